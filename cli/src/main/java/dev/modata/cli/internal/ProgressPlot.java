package dev.modata.cli.internal;

import dev.modata.cli.internal.Timeline.Sample;
import dev.modata.logic.Rational;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;

/** An SVG of the best value and the bound over time, as two staircases that close on each other. */
final class ProgressPlot {
  private static final int LEFT = 110;
  private static final int RIGHT = 720;
  private static final int TOP = 16;
  private static final int BOTTOM = 236;
  private static final int TICKS = 4;

  private final List<Sample> samples;
  private final double start;
  private final double duration;
  private final double low;
  private final double range;

  private ProgressPlot(List<Sample> samples, DoubleSummaryStatistics values) {
    this.samples = samples;
    start = seconds(samples.get(0));
    duration = Math.max(0.001, 1.05 * (seconds(samples.get(samples.size() - 1)) - start));
    boolean flat = values.getMin() == values.getMax();
    range = flat ? Math.max(2, Math.abs(values.getMin()) / 8) : values.getMax() - values.getMin();
    low = flat ? values.getMin() - range / 2 : values.getMin();
  }

  /** Returns the plot, or the empty string if there is no value to show. */
  static String of(List<Sample> all) {
    List<Sample> samples =
        all.stream()
            .filter(sample -> sample.best().isPresent() || sample.bound().isPresent())
            .toList();
    DoubleSummaryStatistics values =
        samples.stream()
            .flatMap(sample -> Stream.concat(sample.best().stream(), sample.bound().stream()))
            .mapToDouble(Rational::doubleValue)
            .summaryStatistics();
    return Double.isFinite(values.getMax() - values.getMin())
        ? new ProgressPlot(samples, values).svg()
        : "";
  }

  private static double seconds(Sample sample) {
    return sample.time().toNanos() / 1e9;
  }

  private String svg() {
    StringBuilder svg =
        new StringBuilder(
            "<svg viewBox='0 0 760 265' role='img' aria-label='Best value and bound over time'>");
    // Enough digits to tell the ticks apart.
    int digits = 3 + (int) Math.log10(1 + Math.abs(low) / range);
    for (int tick = 0; tick <= TICKS; tick++) {
      double value = low + range * tick / TICKS;
      double time = start + duration * tick / TICKS;
      BigDecimal rounded =
          BigDecimal.valueOf(value).round(new MathContext(digits)).stripTrailingZeros();
      String label = Math.abs(value) < 1e12 ? rounded.toPlainString() : rounded.toString();
      svg.append(
          String.format(
              Locale.ROOT,
              "<path class='grid' d='M%d %.1fH%d'/><text x='%d' y='%.1f' text-anchor='end'>%s</text>"
                  + "<text x='%.1f' y='%d' text-anchor='middle'>%.3f s</text>",
              LEFT,
              y(value),
              RIGHT,
              LEFT - 8,
              y(value) + 4,
              label,
              x(time),
              BOTTOM + 22,
              time));
    }
    return svg + stairs("bound", Sample::bound) + stairs("best", Sample::best) + "</svg>";
  }

  private String stairs(String name, Function<Sample, Optional<Rational>> series) {
    StringBuilder path = new StringBuilder();
    for (Sample sample : samples) {
      Optional<Rational> value = series.apply(sample);
      if (value.isPresent()) {
        path.append(path.isEmpty() ? "M" : "H").append(Math.round(x(seconds(sample))));
        path.append(path.indexOf(" ") < 0 ? " " : "V")
            .append(Math.round(y(value.get().doubleValue())));
      }
    }
    return path.isEmpty() ? "" : "<path class='" + name + "' d='" + path + "H" + RIGHT + "'/>";
  }

  private double x(double seconds) {
    return LEFT + (RIGHT - LEFT) * (seconds - start) / duration;
  }

  private double y(double value) {
    return BOTTOM - (BOTTOM - TOP) * (value - low) / range;
  }
}
