package dev.modata.solver.internal.pricing;

/**
 * Finds a unit of which most cells are nearly small multiples, as with a few tax rates on similar
 * prices. A sum of such cells has gaps that its LP cannot see, and that branching row by row takes
 * exponentially long to find. One branch on the whole number of units finds them (Krishnamoorthy
 * and Pataki, "Column basis reduction and decomposable knapsack problems", 2009). Any integer
 * multiples give a valid variable to branch on, so this is only advice.
 */
final class NearMultiples {
  /** With more multiples, or a smaller unit, the gaps between them are too narrow to matter. */
  private static final int MOST_MULTIPLES = 24;

  private static final int LEAST_UNIT = 4;

  /** Fewer cells may lie near the multiples of some unit by chance. */
  private static final int LEAST_EVIDENCE = 16;

  /** The root mean square distance to a multiple, in units. By chance it is 0.29. */
  private static final double CLOSE = 0.15;

  /** This many of the cheapest rows show what a good solution is made of. */
  static final int LEADING_ROWS = 100;

  private NearMultiples() {}

  /** Returns the unit of some cells, or 0 if they have none, or an exact one. */
  static double unit(long[] cells) {
    double largest = 0;
    for (long cell : cells) {
      largest = Math.max(largest, Math.abs((double) cell));
    }
    for (int multiple = 1;
        multiple <= MOST_MULTIPLES && LEAST_UNIT * multiple < largest;
        multiple++) {
      double unit = refine(cells, refine(cells, largest / multiple));
      double distance = distance(cells, unit);
      if (distance < CLOSE) {
        return distance == 0 ? 0 : unit;
      }
    }
    return 0;
  }

  /** Returns each cell's nearest multiple of a unit. */
  static long[] multiples(long[] cells, double unit) {
    long[] multiples = new long[cells.length];
    for (int i = 0; i < cells.length; i++) {
      multiples[i] = Math.round((double) cells[i] / unit);
    }
    return multiples;
  }

  /** Fits the unit by least squares, with each cell's multiple as it is now. */
  private static double refine(long[] cells, double unit) {
    double products = 0;
    double squares = 0;
    for (long cell : cells) {
      double multiple = Math.rint((double) cell / unit);
      products += multiple * (double) cell;
      squares += multiple * multiple;
    }
    return products / squares;
  }

  /** Cells near zero fit any large unit, so they count only against one. */
  private static double distance(long[] cells, double unit) {
    double squares = 0;
    int evidence = 0;
    for (long cell : cells) {
      double multiple = Math.rint((double) cell / unit);
      double rest = (double) cell / unit - multiple;
      squares += rest * rest;
      evidence += multiple == 0 ? 0 : 1;
    }
    return evidence < LEAST_EVIDENCE ? 1 : Math.sqrt(squares / evidence);
  }
}
