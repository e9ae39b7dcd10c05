package dev.modata.solver.internal.mixed.relaxation;

/**
 * A valid inequality {@code sum of c * x <= limit} under construction. Each coefficient is known to
 * within a radius, which holds all its rounding errors, and the limit is rounded up.
 */
public final class SafeInequality {
  /** Covers the rounding of the radii themselves. */
  private static final double INFLATION = 1 + 0x1p-20;

  /** Covers the error of a product that underflows. */
  private static final double UNDERFLOW = 0x1p-900;

  private final MixedBox box;
  private final double[] middles;
  private final double[] radii;
  private final boolean[] listed;
  private final int[] columns;
  private int size;
  private double limit;
  private long work;

  public SafeInequality(MixedBox box) {
    this.box = box;
    middles = new double[box.columnCount()];
    radii = new double[middles.length];
    listed = new boolean[middles.length];
    columns = new int[middles.length];
  }

  public void clear() {
    for (int k = 0; k < size; k++) {
      middles[columns[k]] = 0;
      radii[columns[k]] = 0;
      listed[columns[k]] = false;
    }
    work += 4L * size;
    size = 0;
    limit = 0;
  }

  public int size() {
    return size;
  }

  public int column(int place) {
    return columns[place];
  }

  public double limit() {
    return limit;
  }

  public long work() {
    return work;
  }

  public void addToLimit(double a, double b) {
    limit = Directed.addUp(limit, Directed.timesUp(a, b));
  }

  /** Adds {@code a * b} to a coefficient. */
  public void add(int column, double a, double b) {
    if (!listed[column]) {
      listed[column] = true;
      columns[size++] = column;
    }
    double product = a * b;
    double sum = middles[column] + product;
    radii[column] +=
        Math.abs(Math.fma(a, b, -product))
            + Math.abs(Directed.errorOfSum(middles[column], product, sum))
            + (Math.abs(product) < UNDERFLOW && a != 0 && b != 0 ? UNDERFLOW : 0);
    middles[column] = sum;
  }

  /** Adds a multiple of a row's terms, and of none of its sides. */
  public void addTerms(MixedRow row, double times) {
    for (int k = 0; k < row.columns.length; k++) {
      add(row.columns[k], times, row.entries[k]);
      if (row.isRounded) {
        radii[row.columns[k]] += MixedRow.ROUNDING * Math.abs(times * row.entries[k]);
      }
    }
    work += 4L * row.columns.length;
  }

  public double estimate(int column) {
    return middles[column];
  }

  public double lowCoefficient(int column) {
    return radii[column] == 0
        ? middles[column]
        : Directed.addDown(middles[column], -radii[column] * INFLATION);
  }

  public double highCoefficient(int column) {
    return radii[column] == 0
        ? middles[column]
        : Directed.addUp(middles[column], radii[column] * INFLATION);
  }

  /** Returns a number that {@code (c - less) * x} is not below in the box. */
  private double leastTerm(int column, double less) {
    double low = Directed.addDown(lowCoefficient(column), -less);
    double high = Directed.addUp(highCoefficient(column), -less);
    double from = box.lows[column];
    double to = box.highs[column];
    double atLow = Directed.timesDown(from < 0 ? high : low, from);
    return low >= 0 ? atLow : Math.min(atLow, Directed.timesDown(to < 0 ? high : low, to));
  }

  /** Returns a number that the left side less the limit is not below, anywhere in the box. */
  public double leastExcess() {
    double least = -limit;
    for (int k = 0; k < size; k++) {
      int column = columns[k];
      if (box.lows[column] != 0 || middles[column] <= 2 * radii[column]) {
        least = Directed.addDown(least, leastTerm(column, 0));
      }
    }
    work += 6L * size;
    return least;
  }

  /**
   * Gives a column a definite coefficient, and returns it. The limit pays for the doubt, and is
   * infinite if the column has no bound to charge it to.
   */
  public double settle(int column) {
    if (radii[column] != 0) {
      boolean hasLow = Math.abs(box.lows[column]) <= Math.abs(box.highs[column]);
      replace(column, hasLow ? lowCoefficient(column) : highCoefficient(column));
    }
    return middles[column];
  }

  /** Removes a column if the limit then rises by at most so much, and tells whether it did. */
  public boolean drop(int column, double affordable) {
    boolean cheap = -leastTerm(column, 0) <= affordable;
    if (cheap) {
      replace(column, 0);
    }
    return cheap;
  }

  /** Gives a column this coefficient, at the expense of the limit. */
  public void replace(int column, double coefficient) {
    limit = Directed.addUp(limit, -leastTerm(column, coefficient));
    middles[column] = coefficient;
    radii[column] = 0;
    work += 10;
  }
}
