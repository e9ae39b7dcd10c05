package dev.modata.solver.internal.cuts;

import dev.modata.solver.internal.kernel.Trail;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.theory.linear.NarrowRow;
import dev.modata.solver.internal.theory.linear.NarrowSums;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.List;

/** Writes clauses and guarded rows as unguarded rows, as tight as the root bounds allow. */
final class Linearization {
  /** A guard's coefficient that is this many times a row's largest says nothing of use. */
  private static final double LARGEST_GUARD_RATIO = 1e6;

  /** Any number of terms this small add up to a narrow sum. */
  private static final double SMALL = 0x1p28;

  private static final int LONGEST_CLIQUE_ROW = 12; // The pairs of a row grow with its square.

  private final Trail trail;
  private final Implications implications;
  private final RowSum sum;
  private final List<NarrowRow> result = new ArrayList<>();

  /** Literals that exclude each other, two by two. */
  private final IntArrayList exclusions = new IntArrayList();

  private Linearization(Trail trail, Implications implications, RowSum sum) {
    this.implications = implications;
    this.trail = trail;
    this.sum = sum;
  }

  static List<NarrowRow> of(
      Trail trail,
      Implications implications,
      RowSum scratch,
      List<NarrowRow> rows,
      List<int[]> clauses) {
    Linearization linearization = new Linearization(trail, implications, scratch);
    for (NarrowRow row : rows) {
      linearization.add(row.reduced(trail));
    }
    for (int[] clause : clauses) {
      linearization.add(clause);
    }
    linearization.addCliques();
    return linearization.result;
  }

  private void add(NarrowRow row) {
    if (trail.isTrue(row.guard())) {
      keep(row);
    } else if (!trail.isFalse(row.guard())) {
      if (row.high() != NarrowRow.NO_HIGH) {
        addGuarded(row, row.high(), 1, row.greatest(trail) - row.high());
      }
      if (row.low() != NarrowRow.NO_LOW) {
        addGuarded(row, row.low(), -1, row.low() - row.least(trail));
      }
    }
  }

  /** The side gives way by {@code excess} where the guard is false. */
  private void addGuarded(NarrowRow row, long side, long sign, long excess) {
    if ((double) excess <= LARGEST_GUARD_RATIO * (double) row.largestCoefficient()
        && row.magnitude(trail) + (double) excess < (double) (NarrowSums.LIMIT / 2)) {
      sum.clear();
      sum.add(row, side, sign);
      addFalsehood(row.guard(), -excess);
      keep(sum.toRow().reduced(trail));
    }
  }

  private void add(int[] clause) {
    sum.clear();
    sum.limit = clause.length - 1L;
    for (int literal : clause) {
      addFalsehood(literal, 1);
    }
    keep(sum.toRow().reduced(trail));
  }

  /** Adds a term that is {@code times} where the literal is false, and else 0. */
  private void addFalsehood(int literal, long times) {
    sum.addShifted(Literals.not(literal), Literals.isPositive(literal) ? -1 : 0, times);
  }

  private NarrowRow withStandIns(NarrowRow row) {
    sum.clear();
    implications.addTerms(row, sum);
    NarrowRow terms = sum.toRow();
    long low = row.low() == NarrowRow.NO_LOW ? NarrowRow.NO_LOW : row.low() + sum.limit;
    long high = row.high() == NarrowRow.NO_HIGH ? NarrowRow.NO_HIGH : row.high() + sum.limit;
    return new NarrowRow(Literals.TRUE, terms.variables(), terms.coefficients(), low, high)
        .reduced(trail);
  }

  private void keep(NarrowRow given) {
    NarrowRow row = implications.isEmpty() ? given : withStandIns(given);
    if (row.size() > 0 && (row.low() != NarrowRow.NO_LOW || row.high() != NarrowRow.NO_HIGH)) {
      NarrowRow tight = tightened(row);
      if (isExclusion(tight)) {
        int side = tight.low() == NarrowRow.NO_LOW ? 0 : 1;
        exclusions.add(tight.view(0) ^ side);
        exclusions.add(tight.view(1) ^ side);
      } else {
        result.add(tight);
      }
    }
  }

  /** Tells whether the row forbids just one of the four corners of two two-valued variables. */
  private boolean isExclusion(NarrowRow row) {
    return row.size() == 2
        && row.largestCoefficient() == 1
        && row.magnitude(trail) < SMALL
        && row.greatest(trail) - row.least(trail) == 2
        && (row.low() == NarrowRow.NO_LOW
            ? row.high() == row.least(trail) + 1
            : row.high() == NarrowRow.NO_HIGH && row.low() == row.least(trail) + 1);
  }

  /** A row that lets one of a few literals hold, such as one shift a day, joins larger cliques. */
  private void addPairsOfShortClique(NarrowRow row) {
    if (row.size() <= LONGEST_CLIQUE_ROW
        && row.largestCoefficient() == 1
        && row.magnitude(trail) < SMALL
        && row.greatest(trail) - row.least(trail) == row.size()
        && row.high() == row.least(trail) + 1) {
      for (int i = 0; i < row.size(); i++) {
        for (int j = 0; j < i; j++) {
          exclusions.add(row.view(i));
          exclusions.add(row.view(j));
        }
      }
    }
  }

  private void addCliques() {
    if (exclusions.isEmpty()) {
      return;
    }
    int needed = exclusions.size();
    result.forEach(this::addPairsOfShortClique);
    for (int[] clique : Cliques.cover(exclusions, needed, 2 * trail.variableCount())) {
      sum.clear();
      sum.limit = 1;
      for (int view : clique) {
        sum.addShifted(view, trail.rootBound(view), 1);
      }
      result.add(sum.toRow());
    }
  }

  /**
   * Lowers each coefficient that is larger than the most by which a one-sided row can be broken: a
   * step of that variable away from its worst value satisfies the row either way.
   */
  private NarrowRow tightened(NarrowRow row) {
    boolean upper = row.low() == NarrowRow.NO_LOW;
    if (!upper && row.high() != NarrowRow.NO_HIGH) {
      return row;
    }
    long excess = upper ? row.greatest(trail) - row.high() : row.low() - row.least(trail);
    if (excess <= 0 || excess >= row.largestCoefficient()) {
      return row;
    }
    sum.clear();
    sum.limit = -excess;
    for (int i = 0; i < row.size(); i++) {
      int view = row.view(i) ^ (upper ? 0 : 1);
      long weight = Math.min(excess, Math.abs(row.coefficients()[i]));
      sum.addShifted(view, -trail.rootBound(view ^ 1), weight);
    }
    return sum.toRow().reduced(trail);
  }
}
