package dev.modata.solver.internal.theory.exact;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.StoppedException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Bounds that can be taken back, and the search for values within them (Dutertre and de Moura, "A
 * Fast Linear-Arithmetic Solver for DPLL(T)", 2006).
 *
 * <p>Nonbasic variables always keep to their bounds. A basic variable that breaks one is swapped
 * with a variable of its row that can move; if none can, the row and those bounds are a proof.
 * Bland's rule takes over from the faster choices in a long check, so every check ends. A variable
 * moves only when a bound forces it, which leaves free ones at zero. Values survive backtracking.
 */
final class ExactSimplex {
  private static final int CANDIDATES = 48; // Looking further seldom finds a sparser row.
  private static final int BLAND_AFTER = 1000; // Bland's rule is sure to end, but slow.
  private static final int COSTLY_RATIO = 16;
  private static final int POLL_WORK = 100_000;

  final ExactTableau tableau = new ExactTableau();

  /** After a failure, bounds that cannot hold together. */
  final List<GuardedBound> conflict = new ArrayList<>();

  private final List<GuardedBound> asserted = new ArrayList<>();
  private final List<@Nullable GuardedBound> replaced = new ArrayList<>();
  private final BooleanSupplier stop;
  private final SplittableRandom random = new SplittableRandom(1);
  private long nextPoll;

  ExactSimplex(BooleanSupplier stop) {
    this.stop = stop;
  }

  /** Returns an empty simplex that stops when this one does. */
  ExactSimplex sibling() {
    return new ExactSimplex(stop);
  }

  /** Counts work, and now and then throws {@link StoppedException} if the run should stop. */
  void spend(long work) {
    tableau.work += work;
    if (tableau.work >= nextPoll) {
      nextPoll = tableau.work + POLL_WORK;
      if (stop.getAsBoolean()) {
        throw new StoppedException();
      }
    }
  }

  int mark() {
    return asserted.size();
  }

  /** Takes back the bounds that were asserted since a mark. */
  void undo(int mark) {
    for (int i = asserted.size() - 1; i >= mark; i--) {
      GuardedBound bound = asserted.remove(i);
      bound.variable().setBound(bound.upper(), replaced.remove(i));
    }
  }

  /** Returns false if the bound crosses the opposite one. */
  boolean tighten(GuardedBound bound) {
    ExactVariable variable = bound.variable();
    GuardedBound old = variable.bound(bound.upper());
    if (old != null && !bound.excludes(old.value())) {
      return true;
    }
    GuardedBound opposite = variable.bound(!bound.upper());
    if (opposite != null && opposite.excludes(bound.value())) {
      conflict.clear();
      conflict.add(bound);
      conflict.add(opposite);
      return false;
    }
    asserted.add(bound);
    replaced.add(old);
    variable.setBound(bound.upper(), bound);
    if (variable.dormant) {
      tableau.awaken(variable);
    }
    if (variable.row != null) {
      tableau.suspects.add(variable);
    } else if (bound.excludes(variable.numerator)) {
      tableau.move(variable, bound.value());
    }
    return true;
  }

  /** Finds values within all bounds, or returns false. */
  boolean check() {
    long patience = BLAND_AFTER + 4L * tableau.variables().size();
    for (long pivots = 0; ; pivots++) {
      boolean bland = pivots > patience;
      ExactVariable leaving = chooseLeaving(bland);
      if (leaving == null) {
        return true;
      }
      ExactTableau.Row row = Objects.requireNonNull(leaving.row);
      GuardedBound broken = Objects.requireNonNull(leaving.broken());
      ExactVariable entering = chooseEntering(row, !broken.upper(), bland);
      if (entering == null) {
        explain(row, broken);
        return false;
      }
      if (bland || !isCostly(row, entering) || !shift(row, broken, entering)) {
        tableau.pivot(row, broken.value(), entering);
      }
      spend(1);
    }
  }

  /** Tells whether a pivot would rewrite far more terms than its own row has. */
  private boolean isCostly(ExactTableau.Row row, ExactVariable entering) {
    long terms = 0;
    for (ExactTableau.Row other : tableau.column(entering)) {
      terms += other.form.size();
    }
    return terms > (long) COSTLY_RATIO * entering.columnSize * row.form.size();
  }

  /** Mends a row by moving a variable without a pivot, if that breaks no other bound. */
  private boolean shift(ExactTableau.Row row, GuardedBound broken, ExactVariable variable) {
    EpsilonNumber lack = broken.value().times(row.basic.denominator).minus(row.basic.numerator);
    EpsilonNumber shift = lack.over(row.form.get(variable.index));
    if (variable.integer) {
      shift =
          EpsilonNumber.of(
              shift.compareTo(EpsilonNumber.ZERO) > 0 ? shift.ceiling() : shift.floor());
    }
    EpsilonNumber target = variable.numerator.plus(Rational.ONE, shift);
    if (!variable.admits(target)) {
      return false;
    }
    for (ExactTableau.Row other : tableau.column(variable)) {
      ExactVariable basic = other.basic;
      if ((basic.index == row.basic.index || basic.broken() == null)
          && !basic.admits(other.valueAfter(variable, shift))) {
        return false;
      }
    }
    tableau.move(variable, target);
    return true;
  }

  /** Returns the variable furthest beyond a bound among the latest, or the first of all. */
  private @Nullable ExactVariable chooseLeaving(boolean bland) {
    ExactVariableSet suspects = tableau.suspects;
    ExactVariable best = null;
    double bestScore = 0;
    int seen = 0;
    for (int i = suspects.size() - 1; i >= 0 && (bland || seen < CANDIDATES); i--) {
      ExactVariable variable = suspects.get(i);
      ExactTableau.Row row = variable.row;
      GuardedBound broken = row == null ? null : variable.broken();
      if (row == null || broken == null) {
        suspects.remove(i);
        continue;
      }
      seen++;
      double score = bland ? -variable.index : steepness(row, broken);
      if (best == null || score > bestScore) {
        best = variable;
        bestScore = score;
      }
    }
    return best;
  }

  /** Returns the square of the distance to the bound, in the space of the nonbasic variables. */
  private static double steepness(ExactTableau.Row row, GuardedBound broken) {
    double denominator = EpsilonNumber.approximate(row.basic.denominator);
    double excess = row.basic.numerator.approximate() - denominator * broken.value().approximate();
    return excess * excess / row.form.squaredLength();
  }

  /** Returns a variable that can move the row's basic one, with few rows to rewrite. */
  private @Nullable ExactVariable chooseEntering(
      ExactTableau.Row row, boolean raise, boolean bland) {
    Form form = row.form;
    ExactVariable best = null;
    int bestScore = Integer.MAX_VALUE;
    int ties = 0;
    for (int i = 0; i < form.size(); i++) {
      ExactVariable variable = tableau.variable(form, i);
      boolean up = raise == (form.signAt(i) > 0);
      if (variable.row != null || variable.isAt(up)) {
        continue;
      }
      if (bland) {
        return variable;
      }
      int score = variable.columnSize + (variable.isBounded() ? 1 << 24 : 0);
      if (score < bestScore) {
        best = variable;
        bestScore = score;
        ties = 1;
      } else if (score == bestScore && random.nextInt(++ties) == 0) {
        best = variable;
      }
    }
    return best;
  }

  private void explain(ExactTableau.Row row, GuardedBound broken) {
    conflict.clear();
    conflict.add(broken);
    for (int i = 0; i < row.form.size(); i++) {
      ExactVariable variable = tableau.variable(row.form, i);
      if (variable.row == null) {
        boolean upper = broken.upper() != (row.form.signAt(i) > 0);
        conflict.add(Objects.requireNonNull(variable.bound(upper)));
      }
    }
  }
}
