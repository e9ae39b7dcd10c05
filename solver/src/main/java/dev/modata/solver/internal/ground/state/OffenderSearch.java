package dev.modata.solver.internal.ground.state;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.normal.Assignment;
import dev.modata.logic.internal.normal.Bindings;
import dev.modata.logic.internal.normal.Column;
import dev.modata.logic.internal.normal.Expr;
import dev.modata.logic.internal.normal.Row;
import dev.modata.solver.internal.data.Calculator;
import dev.modata.solver.internal.data.Frame;
import dev.modata.solver.internal.model.Run;
import dev.modata.solver.internal.model.Threads;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.LongAdder;

/**
 * Finds the bindings that pass a filter under one assignment. The largest table is searched in
 * partitions, in parallel. Whether any binding passes is exact; only their ranking is approximate.
 */
public final class OffenderSearch {
  private static final int PARTITION_ROWS = 1 << 15; // Its columns stay in the cache.

  /** The other tables of a product are indexed anew for each partition, so those are few. */
  private static final int MOST_PARTITIONS_OF_A_PRODUCT = 4;

  /** A product may have no end of offenders, so each partition ranks only this many. */
  private static final int MOST_RANKED = 1 << 18;

  /** Fine enough to rank offenders, and coarse enough that sums over data still fit longs. */
  private static final Rational ROUGH_STEP = Rational.of(1, 1L << 30);

  private record Offender(IntArrayList positions, double margin) {}

  private static final Comparator<Offender> MILDEST_FIRST =
      Comparator.comparingDouble(Offender::margin)
          .thenComparing(Offender::positions, Comparator.reverseOrder());

  /** The worst offenders, and how many were seen in all. */
  public record Found(List<IntArrayList> worst, long seen) {}

  private record Worker(Bindings bindings, Calculator calculator) {}

  private final Assignment assignment;
  private final Run run;
  private final Queue<Worker> idle = new ConcurrentLinkedQueue<>();

  public OffenderSearch(Assignment assignment, Run run) {
    this.assignment = assignment;
    this.run = run;
  }

  /**
   * Returns some bindings, those with the greatest margin first. One at least passes, and the rest
   * do or nearly do; there are none only if all that pass are among the known ones.
   *
   * @param outer the positions of the comprehension's free rows
   */
  public Found worst(Expr each, int[] outer, Expr margin, Set<IntArrayList> known, int wanted) {
    // Long fractions are slow, so a rounded assignment names suspects, and only those are checked.
    Assignment rounded = assignment.shortened(ROUGH_STEP);
    if (rounded != null) {
      Found suspects = new OffenderSearch(rounded, run).worst(each, outer, margin, known, wanted);
      Worker worker = worker();
      worker.bindings.bind(each.freeRows(), outer);
      idle.add(worker);
      for (IntArrayList suspect : suspects.worst) {
        worker.bindings.bind(each.rows(), suspect.toIntArray());
        if (worker.calculator.holds(each.where())) {
          return suspects;
        }
      }
    }
    Row largest = Collections.max(each.rows(), Comparator.comparingInt(Row::size));
    int most = each.rows().size() == 1 ? Integer.MAX_VALUE : MOST_PARTITIONS_OF_A_PRODUCT;
    int partitions = Math.min(most, 1 + largest.size() / PARTITION_ROWS);
    AtomicInteger taken = new AtomicInteger();
    LongAdder seen = new LongAdder();
    List<Offender> found = Collections.synchronizedList(new ArrayList<>());
    Threads.runAll(
        Math.min(run.threads(), partitions),
        () -> {
          Worker worker = worker();
          worker.bindings.bind(each.freeRows(), outer);
          for (long i = taken.getAndIncrement(); i < partitions; i = taken.getAndIncrement()) {
            int from = (int) (i * largest.size() / partitions);
            Frame part =
                Frame.all(largest).slice(from, (int) ((i + 1) * largest.size() / partitions));
            found.addAll(worst(worker, each, part, margin, known, wanted, seen));
          }
          idle.add(worker);
        });
    found.sort(MILDEST_FIRST.reversed());
    return new Found(found.stream().limit(wanted).map(Offender::positions).toList(), seen.sum());
  }

  /** Returns a calculator at the assignment, with some rows bound. */
  public Calculator calculator(List<Row> rows, int[] positions) {
    Worker worker = worker();
    worker.bindings.bind(rows, positions);
    idle.add(worker);
    return worker.calculator;
  }

  private Worker worker() {
    Worker worker = idle.poll();
    if (worker != null) {
      return worker;
    }
    Bindings bindings = new Bindings(run.stop());
    return new Worker(bindings, new Calculator(assignment, bindings));
  }

  private static Queue<Offender> worst(
      Worker worker,
      Expr each,
      Frame part,
      Expr margin,
      Set<IntArrayList> known,
      int wanted,
      LongAdder seen) {
    Queue<Offender> worst = new PriorityQueue<>(MILDEST_FIRST);
    int[] ranked = {0};
    worker.calculator.forEachBatch(
        each,
        part,
        frame -> {
          Column margins = worker.calculator.column(margin, frame);
          for (int i = 0; i < frame.size(); i++) {
            double by = approximate(margins, i);
            if (worst.size() < wanted || by > worst.element().margin) {
              frame.bind(worker.bindings, i);
              IntArrayList positions = IntArrayList.wrap(worker.bindings.positions(each.rows()));
              if (!known.contains(positions)) {
                worst.add(new Offender(positions, by));
              }
              if (worst.size() > wanted) {
                worst.remove();
              }
            }
          }
          ranked[0] += frame.size();
          return worst.size() < wanted || ranked[0] < MOST_RANKED;
        });
    seen.add(ranked[0]);
    return worst;
  }

  private static double approximate(Column column, int row) {
    return column instanceof Column.Scaled scaled
        ? (double) scaled.numerators()[row] / (double) scaled.denominator()
        : column.get(row).doubleValue();
  }
}
