package dev.modata.cli.internal;

import dev.modata.cli.internal.Timeline.Sample;
import dev.modata.logic.Rational;
import java.math.BigDecimal;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * An SVG of the best value and the bound over time, as two staircases that close on each other.
 *
 * <p>The first gap may be a million times the last. So the height shows the distance from the final
 * value, on a scale that is logarithmic on either side of it.
 */
final class ProgressPlot {
  private static final int LEFT = 130;
  private static final int RIGHT = 720;
  private static final int TOP = 16;
  private static final int BOTTOM = 266;
  private static final int TIME_TICKS = 4;

  /** The labels of so many powers of ten on each side still fit above one another. */
  private static final int MOST_DECADES = 7;

  private final List<Sample> samples;
  private final Rational last;
  private final double start;
  private final double duration;

  /** The power of ten of the nearest lines. */
  private final int finest;

  private final double low;
  private final double high;

  private ProgressPlot(List<Sample> samples, Rational last, double[] distances) {
    this.samples = samples;
    this.last = last;
    start = seconds(samples.get(0));
    duration = Math.max(0.001, 1.05 * (seconds(samples.get(samples.size() - 1)) - start));
    DoubleSummaryStatistics sizes = new DoubleSummaryStatistics();
    DoubleSummaryStatistics signed = new DoubleSummaryStatistics();
    for (double distance : distances) {
      signed.accept(distance);
      if (distance != 0) {
        sizes.accept(Math.abs(distance));
      }
    }
    boolean flat = sizes.getCount() == 0;
    finest = flat ? 0 : Math.max(decade(sizes.getMin()), decade(sizes.getMax()) + 1 - MOST_DECADES);
    low = flat ? -1 : scaled(signed.getMin());
    high = flat ? 1 : scaled(signed.getMax());
  }

  /** Returns the plot, or the empty string if there is no value to show. */
  static String of(List<Sample> all) {
    List<Sample> samples =
        all.stream().filter(sample -> values(sample).findAny().isPresent()).toList();
    if (samples.isEmpty()) {
      return "";
    }
    Rational last = values(samples.get(samples.size() - 1)).findFirst().orElseThrow();
    double[] distances =
        samples.stream()
            .flatMap(ProgressPlot::values)
            .mapToDouble(value -> value.subtract(last).doubleValue())
            .toArray();
    ProgressPlot plot = new ProgressPlot(samples, last, distances);
    return Double.isFinite(plot.high - plot.low) ? plot.svg() : "";
  }

  private static Stream<Rational> values(Sample sample) {
    return Stream.concat(sample.best().stream(), sample.bound().stream());
  }

  private static double seconds(Sample sample) {
    return sample.time().toNanos() / 1e9;
  }

  private static int decade(double size) {
    return (int) Math.floor(Math.log10(Math.min(size, Double.MAX_VALUE)));
  }

  /** Puts the nearest lines at 1 and -1, and each further power of ten about 1 beyond. */
  private double scaled(double distance) {
    return Math.signum(distance) * Math.log10(1 + 9 * (Math.abs(distance) / Math.pow(10, finest)));
  }

  private String svg() {
    StringBuilder svg =
        new StringBuilder(
            "<svg viewBox='0 0 760 295' role='img' aria-label='Best value and bound over time'>");
    svg.append(line(0, Cells.rounded(last)));
    for (int power = finest; power < finest + MOST_DECADES; power++) {
      BigDecimal size = BigDecimal.ONE.scaleByPowerOfTen(power);
      String label = Math.abs(power) <= MOST_DECADES ? size.toPlainString() : "1e" + power;
      svg.append(line(size.doubleValue(), "+" + label))
          .append(line(-size.doubleValue(), "−" + label));
    }
    for (int tick = 0; tick <= TIME_TICKS; tick++) {
      double time = start + duration * tick / TIME_TICKS;
      int decimals = Math.max(0, 1 - decade(duration / TIME_TICKS));
      svg.append(
          String.format(
              Locale.ROOT,
              "<text x='%.1f' y='%d' text-anchor='middle'>%." + decimals + "f s</text>",
              x(time),
              BOTTOM + 22,
              time));
    }
    return svg + stairs("bound", Sample::bound) + stairs("best", Sample::best) + "</svg>";
  }

  private String line(double distance, String label) {
    long y = y(distance);
    return y < TOP || y > BOTTOM
        ? ""
        : "<path class='grid' d='M%s %sH%s'/><text x='%s' y='%s' text-anchor='end'>%s</text>"
            .formatted(LEFT, y, RIGHT, LEFT - 8, y + 4, label);
  }

  private String stairs(String name, Function<Sample, Optional<Rational>> series) {
    StringBuilder path = new StringBuilder();
    for (Sample sample : samples) {
      Optional<Rational> value = series.apply(sample);
      if (value.isPresent()) {
        boolean first = path.isEmpty();
        path.append(first ? "M" : "H").append(Math.round(x(seconds(sample))));
        path.append(first ? " " : "V").append(y(value.get().subtract(last).doubleValue()));
      }
    }
    return path.isEmpty() ? "" : "<path class='" + name + "' d='" + path + "H" + RIGHT + "'/>";
  }

  private double x(double seconds) {
    return LEFT + (RIGHT - LEFT) * (seconds - start) / duration;
  }

  private long y(double distance) {
    return Math.round(BOTTOM - (BOTTOM - TOP) * (scaled(distance) - low) / (high - low));
  }
}
