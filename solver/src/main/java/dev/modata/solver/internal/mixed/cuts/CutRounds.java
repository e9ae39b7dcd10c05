package dev.modata.solver.internal.mixed.cuts;

import dev.modata.solver.internal.lp.Simplex;
import dev.modata.solver.internal.mixed.cuts.VariableBounds.Dependent;
import dev.modata.solver.internal.mixed.relaxation.MixedRow;
import dev.modata.solver.internal.mixed.relaxation.NodeLp;
import dev.modata.solver.internal.mixed.relaxation.SafeInequality;
import dev.modata.solver.internal.mixed.relaxation.WholeMultiples;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.Consumer;

/** Adds cuts to the root's LP, a round at a time. Those that go slack wait in a pool. */
public final class CutRounds {
  private static final int MOST_CUTS = 500;
  private static final int MOST_TABLEAU_ROWS = 200;
  private static final int MOST_POOLED = 5000;

  /** A round may add so many terms, or as many as the LP first had. */
  private static final long TERMS_PER_ROUND = 5000;

  /** Multipliers this far below the largest are noise. */
  private static final double NOISE = 1e-10;

  private static final double LEAST_FRACTION = 0.005;

  private final NodeLp lp;
  private final VariableBounds known;
  private final SafeInequality scratch;
  private final SplittableRandom random;
  private final Consumer<MixedRow> auditor;
  private final List<MixedRow> pool = new ArrayList<>();
  private final long mostTerms;
  private long work;

  /** The auditor sees every cut that is derived. */
  public CutRounds(
      NodeLp lp, VariableBounds known, SplittableRandom random, Consumer<MixedRow> auditor) {
    this.lp = lp;
    this.known = known;
    this.random = random;
    this.auditor = auditor;
    scratch = new SafeInequality(lp.box);
    mostTerms =
        Math.max(TERMS_PER_ROUND, lp.rows().stream().mapToLong(row -> row.columns.length).sum());
  }

  public long work() {
    return work + scratch.work();
  }

  /**
   * After a solve at the root, adds cuts for about so much work, and tells whether it found any.
   */
  public boolean addRound(long allowance, boolean exactOnly) {
    NearestBounds nearest = new NearestBounds(lp, known);
    MirCutter cutter = new MirCutter(lp, nearest, scratch);
    CutChoice cuts = new CutChoice(lp, nearest, cutter, auditor, exactOnly);
    pool.forEach(cuts::offer);
    offerDependentBounds(cuts);
    RowPaths paths = new RowPaths(lp, nearest, cutter, random);
    SupplyPaths supplies = new SupplyPaths(lp, known, paths, cutter, scratch);
    int rows = lp.rows().size();
    long limit = scratch.work() + allowance;
    for (int k = 0, first = random.nextInt(rows + 1);
        k < rows && scratch.work() + cutter.work() + paths.work() + supplies.work() < limit;
        k++) {
      paths.cutFrom((first + k) % rows, cuts);
      supplies.cutFrom((first + k) % rows, cuts);
    }
    offerTableauRows(cutter, cuts, allowance);
    List<MixedRow> chosen = cuts.choose(MOST_CUTS, mostTerms);
    work += cutter.work() + paths.work() + supplies.work() + cuts.work() + 10 * mostTerms;
    pool.removeAll(Set.copyOf(chosen));
    dropSlackCuts();
    chosen.forEach(lp::add);
    return !chosen.isEmpty();
  }

  public void dropSlackCuts() {
    pool.addAll(lp.removeSlackCuts());
    pool.subList(0, Math.max(0, pool.size() - MOST_POOLED)).clear();
  }

  private void offerDependentBounds(CutChoice cuts) {
    for (int view = 0; view < 2 * lp.point.length; view++) {
      Dependent bound = known.tightest(view, lp.point);
      double sign = (view & 1) == 1 ? 1 : -1;
      if (bound != null && sign * (lp.point[view >> 1] - bound.at(lp.point)) > NodeLp.INTEGRAL) {
        cuts.offer(
            new MixedRow(
                new int[] {view >> 1, bound.binary()},
                new double[] {sign, -sign * bound.slope()},
                sign * bound.base()));
      }
    }
  }

  private void offerTableauRows(MirCutter cutter, CutChoice cuts, long allowance) {
    Simplex simplex = lp.simplex();
    IntArrayList fractional = new IntArrayList();
    double[] merits = new double[lp.point.length];
    for (int position = 0; position < simplex.rowCount(); position++) {
      int column = simplex.basicColumn(position);
      if (column >= 0 && lp.box.isInteger[column]) {
        double fraction = Math.abs(simplex.value(column) - Math.rint(simplex.value(column)));
        merits[column] = fraction * (1 + random.nextDouble());
        if (fraction > LEAST_FRACTION) {
          fractional.add(column);
        }
      }
    }
    fractional.unstableSort((a, b) -> Double.compare(merits[b], merits[a]));
    double[] byRow = new double[simplex.rowCount()];
    int[] rows = new int[byRow.length];
    double[] multiples = new double[byRow.length];
    long limit = scratch.work() + cutter.work() + allowance;
    for (int k = 0;
        k < Math.min(fractional.size(), MOST_TABLEAU_ROWS)
            && scratch.work() + cutter.work() < limit;
        k++) {
      simplex.tableauMultipliers(fractional.getInt(k), byRow);
      int count = 0;
      for (int i = 0; i < byRow.length; i++) {
        if (byRow[i] != 0 && Math.abs(byRow[i]) * simplex.unit(~i) > NOISE) {
          rows[count] = i;
          multiples[count++] = byRow[i];
        }
      }
      work += 2L * byRow.length;
      WholeMultiples.scale(multiples, count);
      cuts.offer(cutter.cut(rows, multiples, count, 1));
      cuts.offer(cutter.cut(rows, multiples, count, -1));
    }
  }
}
