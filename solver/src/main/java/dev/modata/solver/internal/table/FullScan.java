package dev.modata.solver.internal.table;

import dev.modata.solver.internal.model.Rows;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.ForkJoinTask;

/**
 * Answers each question by reading every row. It keeps nothing, so it is safe across threads, and
 * it is the cheapest way to ask a large table a few questions.
 */
public final class FullScan implements RowQueries {
  /** Rows are scored a column at a time, in batches that stay in the processor's cache. */
  private static final int BATCH = 1024;

  private static final int LEAST_ROWS_PER_THREAD = 200_000; // Repays starting a thread.

  private final Rows rows;
  private final int parts;

  public FullScan(Rows rows, int threads) {
    this.rows = rows;
    this.parts = Math.max(1, Math.min(threads, rows.size() / LEAST_ROWS_PER_THREAD));
  }

  @Override
  public Summary summarize(Box box) {
    Box hull = Box.empty(rows.width());
    if (box.contains(new Box(rows.width()))) {
      for (int column = 0; column < rows.width(); column++) {
        for (int from = 0; from < rows.size(); from += BATCH) {
          include(hull, column, from, Math.min(rows.size(), from + BATCH));
        }
      }
      return new Summary(rows.size(), hull);
    }
    long count = 0;
    for (int row = 0; row < rows.size(); row++) {
      if (box.contains(rows, row)) {
        count++;
        for (int column = 0; column < rows.width(); column++) {
          hull.include(column, rows.column(column)[row]);
        }
      }
    }
    return new Summary(count, hull);
  }

  private void include(Box hull, int column, int from, int to) {
    long[] cells = rows.column(column);
    long low = hull.low(column);
    long high = hull.high(column);
    for (int row = from; row < to; row++) {
      low = cells[row] < low ? cells[row] : low;
      high = cells[row] > high ? cells[row] : high;
    }
    hull.set(column, low, high);
  }

  @Override
  public long median(Box box, int column) {
    LongArrayList cells = new LongArrayList();
    for (int row = 0; row < rows.size(); row++) {
      if (box.contains(rows, row)) {
        cells.add(rows.column(column)[row]);
      }
    }
    Arrays.sort(cells.elements(), 0, cells.size());
    return cells.getLong((cells.size() - 1) / 2);
  }

  @Override
  public int[] best(Box box, Score score, int limit) {
    List<Best> passes = new ArrayList<>();
    for (int part = 0; part < parts; part++) {
      passes.add(new Best(part, box, score, Math.min(limit, rows.size())));
    }
    run(passes);
    BestRows best = passes.get(0).best;
    for (int part = 1; part < parts; part++) {
      best.offerAll(passes.get(part).best);
    }
    return best.drain();
  }

  @Override
  public int[] passing(Box box, Score score, double threshold) {
    List<Passing> passes = new ArrayList<>();
    for (int part = 0; part < parts; part++) {
      passes.add(new Passing(part, box, score, threshold));
    }
    run(passes);
    IntArrayList found = passes.get(0).found;
    for (int part = 1; part < parts; part++) {
      found.addAll(passes.get(part).found);
    }
    return found.toIntArray();
  }

  private static void run(List<? extends Pass> passes) {
    List<ForkJoinTask<?>> others = new ArrayList<>();
    for (int part = 1; part < passes.size(); part++) {
      others.add(ForkJoinTask.adapt(passes.get(part)).fork());
    }
    passes.get(0).run();
    for (ForkJoinTask<?> other : others) {
      other.join();
    }
  }

  /** Scores one part of the table, and takes the rows of the box that reach a threshold. */
  private abstract class Pass implements Runnable {
    private final int part;
    private final Box box;
    private final Score score;
    double threshold = Double.POSITIVE_INFINITY;

    Pass(int part, Box box, Score score) {
      this.part = part;
      this.box = box;
      this.score = score;
    }

    abstract void take(int row, double value);

    @Override
    public void run() {
      int start = (int) ((long) rows.size() * part / parts);
      int end = (int) ((long) rows.size() * (part + 1) / parts);
      double[] sums = new double[Math.min(BATCH, end - start)];
      for (int from = start; from < end; from += BATCH) {
        int count = Math.min(BATCH, end - from);
        Arrays.fill(sums, score.offset());
        for (int column = 0; column < rows.width(); column++) {
          if (score.weights()[column] != 0) {
            addColumn(sums, count, score.weights()[column], rows.column(column), from);
          }
        }
        takeBatch(sums, count, from);
      }
    }

    private void takeBatch(double[] sums, int count, int from) {
      boolean magnitude = score.magnitude();
      for (int i = 0; i < count; i++) {
        double value = magnitude ? Math.abs(sums[i]) : sums[i];
        if (value <= threshold && box.contains(rows, from + i)) {
          take(from + i, value);
        }
      }
    }
  }

  private static void addColumn(double[] sums, int count, double weight, long[] cells, int from) {
    for (int i = 0; i < count; i++) {
      sums[i] += weight * (double) cells[from + i];
    }
  }

  private final class Best extends Pass {
    final BestRows best;

    Best(int part, Box box, Score score, int limit) {
      super(part, box, score);
      best = new BestRows(limit);
    }

    @Override
    void take(int row, double value) {
      best.offer(row, value);
      threshold = best.threshold();
    }
  }

  private final class Passing extends Pass {
    final IntArrayList found = new IntArrayList();

    Passing(int part, Box box, Score score, double threshold) {
      super(part, box, score);
      this.threshold = threshold;
    }

    @Override
    void take(int row, double value) {
      found.add(row);
    }
  }
}
