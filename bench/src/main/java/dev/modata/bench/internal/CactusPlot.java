package dev.modata.bench.internal;

import dev.modata.bench.internal.ResultsFile.Row;
import java.math.BigDecimal;
import java.util.List;
import java.util.Locale;

/** An SVG of how many instances each solver answers within a time, on a logarithmic scale. */
final class CactusPlot {
  private static final int LEFT = 60;
  private static final int RIGHT = 600;
  private static final int TOP = 20;
  private static final int BOTTOM = 360;
  private static final int SHORTEST_EXPONENT = -2;

  /** Okabe and Ito's colours, which stay apart for the colour-blind. */
  private static final List<String> COLOURS =
      List.of(
          "#D55E00", "#E69F00", "#000000", "#0072B2", "#56B4E9", "#009E73", "#CC79A7", "#999999");

  private final StringBuilder svg = new StringBuilder();
  private final long instances;
  private final double limit;

  private CactusPlot(long instances, double limit) {
    this.instances = Math.max(1, instances);
    this.limit = limit;
  }

  static String of(List<Row> rows, double limit) {
    CactusPlot plot = new CactusPlot(rows.stream().map(Row::instance).distinct().count(), limit);
    plot.add(
        "<svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 740 410' font-family='sans-serif' font-size='13'>");
    plot.add("<rect width='740' height='410' fill='white'/>");
    plot.axes();
    for (int i = 0; i < Plan.SOLVERS.size(); i++) {
      String solver = Plan.SOLVERS.get(i);
      List<Measurement> runs =
          rows.stream().filter(row -> row.solver().equals(solver)).map(Row::run).toList();
      if (!runs.isEmpty()) {
        plot.curve(
            i,
            runs.stream()
                .filter(Measurement::isAnswer)
                .mapToDouble(Measurement::seconds)
                .sorted()
                .toArray());
      }
    }
    return plot.svg.append("</svg>\n").toString();
  }

  private void axes() {
    for (int exponent = SHORTEST_EXPONENT; Math.pow(10, exponent) <= limit; exponent++) {
      long y = y(Math.pow(10, exponent));
      add("<path d='M" + LEFT + " " + y + "H" + RIGHT + "' stroke='#ddd'/>");
      label(
          LEFT - 8,
          y + 4,
          "end",
          BigDecimal.ONE.scaleByPowerOfTen(exponent).toPlainString() + " s");
    }
    long step = instances > 50 ? 20 : 5;
    for (long count = 0; count <= instances; count += step) {
      label(x(count), BOTTOM + 18, "middle", Long.toString(count));
    }
    add(
        "<path d='M"
            + LEFT
            + " "
            + TOP
            + "V"
            + BOTTOM
            + "H"
            + RIGHT
            + "' stroke='black' fill='none'/>");
    label((LEFT + RIGHT) / 2, BOTTOM + 40, "middle", "instances answered, of " + instances);
  }

  private void curve(int solver, double[] seconds) {
    StringBuilder points = new StringBuilder();
    for (int i = 0; i < seconds.length; i++) {
      points.append(x(i + 1)).append(',').append(y(seconds[i])).append(' ');
    }
    String stroke = "stroke='" + COLOURS.get(solver) + "' stroke-width='2' fill='none'/>";
    add("<polyline points='" + points.toString().strip() + "' " + stroke);
    int y = TOP + 10 + 20 * solver;
    add(String.format(Locale.ROOT, "<path d='M%d %dh20' %s", RIGHT + 12, y, stroke));
    label(RIGHT + 38, y + 4, "start", Plan.SOLVERS.get(solver) + " (" + seconds.length + ")");
  }

  private long x(long count) {
    return LEFT + (RIGHT - LEFT) * count / instances;
  }

  private long y(double seconds) {
    double height =
        (Math.log10(seconds) - SHORTEST_EXPONENT) / (Math.log10(limit) - SHORTEST_EXPONENT);
    return Math.round(BOTTOM - (BOTTOM - TOP) * Math.max(0, Math.min(1, height)));
  }

  private void label(long x, long y, String anchor, String text) {
    add("<text x='" + x + "' y='" + y + "' text-anchor='" + anchor + "'>" + text + "</text>");
  }

  private void add(String element) {
    svg.append(element).append('\n');
  }
}
