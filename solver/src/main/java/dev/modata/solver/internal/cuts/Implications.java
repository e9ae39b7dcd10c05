package dev.modata.solver.internal.cuts;

import dev.modata.solver.internal.kernel.Reason;
import dev.modata.solver.internal.kernel.Trail;
import dev.modata.solver.internal.kernel.Views;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.theory.linear.NarrowRow;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * What literals are known to imply, and the use that the LP makes of it. Of literals that are
 * equal, only one has a column. A bound that a literal implies is a row; literals that exclude each
 * other are a clique.
 */
public final class Implications {
  private static final int MOST_FACTS = 1_000_000;
  private static final double TRACE = 1e-3;
  private static final long LARGEST_STEP = 1L << 30;

  private final Trail trail;
  private final Reason facts = new Reason();

  /** By literal, where its facts are, and the literal that stands for it; empty until needed. */
  private int[] starts = new int[0];

  private int[] ends = new int[0];
  private int[] standIns = new int[0];

  public Implications(Trail trail) {
    this.trail = trail;
  }

  private void allocate() {
    if (starts.length == 0) {
      starts = new int[2 * trail.variableCount()];
      ends = new int[starts.length];
      standIns = new int[starts.length];
      for (int view = 0; view < standIns.length; view++) {
        standIns[view] = view;
      }
    }
  }

  /** Notes the facts that follow from a literal. */
  public void add(int literal, Reason implied) {
    allocate();
    if (facts.size() + implied.size() <= MOST_FACTS) {
      starts[literal] = facts.size();
      facts.addAll(implied);
      ends[literal] = facts.size();
    }
  }

  /** Notes that two literals are equal, and tells whether that is news. */
  public boolean equate(int first, int second) {
    allocate();
    int kept = standIn(first);
    int dropped = standIn(second);
    if (Views.variable(kept) == Views.variable(dropped)) {
      return false;
    }
    standIns[dropped] = kept;
    standIns[dropped ^ 1] = kept ^ 1;
    return true;
  }

  private int standIn(int view) {
    int current = view;
    while (current < standIns.length && standIns[current] != current) {
      standIns[current] = standIns[standIns[current]];
      current = standIns[current];
    }
    return current;
  }

  /** Tells whether the view is a literal that is open at the root. */
  public boolean isOpenLiteral(int view) {
    return trail.rootBound(view & ~1) == 0 && trail.rootBound(view | 1) == -1;
  }

  /** Adds a row's terms to a sum, each literal as the one that stands for it. */
  void addTerms(NarrowRow row, RowSum sum) {
    for (int i = 0; i < row.size(); i++) {
      int view = Views.plus(row.variables()[i]);
      int standIn = isOpenLiteral(view) ? standIn(view) : view;
      sum.addShifted(standIn, Literals.isPositive(standIn) ? 0 : -1, row.coefficients()[i]);
    }
  }

  boolean isEmpty() {
    return starts.length == 0;
  }

  /** Returns rows that the LP's point seems to break. */
  List<NarrowRow> cuts(Columns columns, RowSum sum) {
    List<NarrowRow> cuts = new ArrayList<>();
    int[] votes = new int[starts.length];
    for (int literal = 0; literal < starts.length; literal++) {
      if (ends[literal] > 0 && isFractional(standIn(literal), columns)) {
        addBounds(literal, columns, sum, cuts);
        addClique(literal, columns, sum, votes, cuts);
      }
    }
    return cuts;
  }

  private boolean isFractional(int literal, Columns columns) {
    return isOpenLiteral(literal)
        && columns.has(Views.variable(literal))
        && Math.abs(value(literal, columns) - 0.5) < 0.5 - TRACE;
  }

  private static double value(int literal, Columns columns) {
    return columns.above(literal, Views.truth(literal) - 1);
  }

  /** Adds {@code view >= root bound + step * literal} for each implied bound. */
  private void addBounds(int literal, Columns columns, RowSum sum, List<NarrowRow> cuts) {
    int cause = standIn(literal);
    for (int i = starts[literal]; i < ends[literal]; i++) {
      long step = facts.bound(i) - trail.rootBound(facts.view(i));
      int view = isOpenLiteral(facts.view(i)) ? standIn(facts.view(i)) : facts.view(i);
      boolean comparable = view == facts.view(i) || isOpenLiteral(view);
      if (step > 0
          && step <= LARGEST_STEP
          && comparable
          && columns.has(Views.variable(view))
          && columns.above(view, trail.rootBound(view))
              < (double) step * (value(cause, columns) - TRACE)) {
        sum.clear();
        sum.addShifted(view, trail.rootBound(view), -1);
        sum.addShifted(cause, trail.rootBound(cause), step);
        cuts.add(sum.toRow());
      }
    }
  }

  /**
   * Grows a clique greedily, fullest literal first. A vote says that a member excludes a literal.
   */
  private void addClique(int seed, Columns columns, RowSum sum, int[] votes, List<NarrowRow> cuts) {
    long[] order = new long[ends[seed] - starts[seed]];
    int count = 0;
    double reachable = value(standIn(seed), columns);
    for (int i = starts[seed]; i < ends[seed]; i++) {
      int excluded = facts.view(i) ^ 1;
      if (excludes(i)
          && isOpenLiteral(standIn(excluded))
          && columns.has(Views.variable(standIn(excluded)))) {
        float value = (float) Math.max(0, value(standIn(excluded), columns));
        order[count++] = (long) -Float.floatToRawIntBits(value) << 32 | excluded;
        reachable += value;
      }
    }
    if (reachable < 1 + TRACE) {
      return;
    }
    Arrays.sort(order, 0, count);
    IntArrayList members = new IntArrayList();
    double total = value(standIn(seed), columns);
    for (int k = 0; k < count; k++) {
      int candidate = (int) order[k];
      double value = value(standIn(candidate), columns);
      if (value < TRACE && total < 1 + TRACE) {
        break;
      }
      if (votes[candidate] == members.size()) {
        members.add(candidate);
        vote(candidate, votes, 1);
        total += value;
      }
    }
    sum.clear();
    sum.limit = 1;
    sum.addShifted(standIn(seed), Views.truth(standIn(seed)) - 1, 1);
    for (int k = 0; k < members.size(); k++) {
      int member = members.getInt(k);
      vote(member, votes, -1);
      sum.addShifted(standIn(member), Views.truth(standIn(member)) - 1, 1);
    }
    if (total > 1 + TRACE && members.size() > 1) {
      cuts.add(sum.toRow());
    }
  }

  private boolean excludes(int fact) {
    return isOpenLiteral(facts.view(fact)) && facts.bound(fact) == Views.truth(facts.view(fact));
  }

  private void vote(int member, int[] votes, int change) {
    for (int i = starts[member]; i < ends[member]; i++) {
      votes[facts.view(i) ^ 1] += excludes(i) ? change : 0;
    }
  }
}
