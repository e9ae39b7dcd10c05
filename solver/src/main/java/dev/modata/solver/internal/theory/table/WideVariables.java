package dev.modata.solver.internal.theory.table;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.LimitExceededException;
import dev.modata.solver.internal.model.Bounds;
import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.Constraint.AllDifferent;
import dev.modata.solver.internal.model.Constraint.BoxSum;
import dev.modata.solver.internal.model.Constraint.Side;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.ModelSolver;
import dev.modata.solver.internal.model.Outcome;
import dev.modata.solver.internal.model.Refinement;
import dev.modata.solver.internal.model.Run;
import dev.modata.solver.internal.model.Solution;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Gives the next engine box sums and all-different constraints over narrow variables only.
 *
 * <p>A box's side is clamped to just outside the data, which changes no sum. A variable that must
 * differ has a stand-in that equals it within {@link #NEAR} of zero, and is a spare value of its
 * own beyond. That is a relaxation: variables that turn out to lie beyond are then told apart pair
 * by pair, and the model is solved again.
 */
public final class WideVariables implements ModelSolver {
  private static final long NEAR = Model.NARROW / 2;

  private final ModelSolver next;

  public WideVariables(ModelSolver next) {
    this.next = next;
  }

  @Override
  public Outcome solve(Model model, Run run) {
    boolean anyWide = false;
    for (Constraint constraint : model.constraints()) {
      anyWide |= hasWideVariable(model, constraint);
    }
    if (!anyWide) {
      return next.solve(model, run);
    }
    Model narrowed = model.copyOfVariables();
    narrowed.minimize(model.objective());
    List<Relaxed> relaxed = new ArrayList<>();
    for (Constraint constraint : model.constraints()) {
      if (!hasWideVariable(model, constraint)) {
        narrowed.add(constraint);
      } else if (constraint instanceof BoxSum sum) {
        addClamped(narrowed, sum);
      } else {
        relaxed.add(new Relaxed(narrowed, (AllDifferent) constraint));
      }
    }
    Refinement refinement =
        new Refinement() {
          @Override
          public Model model() {
            return narrowed;
          }

          @Override
          public boolean tighten(Solution solution, boolean unbounded) {
            boolean refined = false;
            for (Relaxed different : relaxed) {
              refined |= different.refine(solution.values(), unbounded);
            }
            return refined;
          }
        };
    // What a relaxation finds may be no solution, so it is not reported.
    Run quiet = relaxed.isEmpty() ? run : run.withObserver(Run.Observer.NONE);
    return refinement
        .solve(next, quiet, new Bounds<>(model.objective() != null))
        .lift(
            wide ->
                new Solution(Arrays.copyOf(wide.values(), model.variableCount()), wide.picks()));
  }

  private static boolean hasWideVariable(Model model, Constraint constraint) {
    boolean wide = false;
    if (constraint instanceof BoxSum sum) {
      wide = !model.isNarrow(sum.total());
      for (Side side : sum.sides()) {
        wide |= !model.isNarrow(side.variable());
      }
    } else if (constraint instanceof AllDifferent different) {
      for (int variable : different.variables()) {
        wide |= !model.isNarrow(variable);
      }
    }
    return wide;
  }

  private static void addClamped(Model model, BoxSum sum) {
    Side[] sides = sum.sides().clone();
    for (Side side : sum.sides()) {
      if (!model.isNarrow(side.variable())) {
        addStandIn(model, sum, sides, side.variable());
      }
    }
    int total = sum.total();
    if (!model.isNarrow(total)) {
      long[] weights = sum.weights();
      total =
          model.addInteger(0, weights == null ? sum.rows().size() : Arrays.stream(weights).sum());
      model.add(difference(sum.guard(), sum.total(), total, Rational.ZERO, Rational.ZERO));
    }
    model.add(new BoxSum(sum.guard(), sum.rows(), sides, sum.weights(), total));
  }

  /** Replaces the variable in the sides that still have it. */
  private static void addStandIn(Model model, BoxSum sum, Side[] sides, int variable) {
    long low = -1;
    long high = 1;
    int standIn = model.variableCount();
    boolean used = false;
    for (int i = 0; i < sides.length; i++) {
      Side side = sides[i];
      if (side.variable() == variable) {
        for (long cell : sum.rows().column(side.column())) {
          low = Math.min(low, cell - side.offset() - 1);
          high = Math.max(high, cell - side.offset() + 1);
        }
        sides[i] = new Side(side.column(), side.atMost(), standIn, side.offset());
        used = true;
      }
    }
    if (low < -Model.NARROW || high > Model.NARROW) {
      throw new LimitExceededException(
          "rows are counted by comparing an unknown with values beyond 2^60; scale them down");
    }
    if (used) {
      model.addInteger(low, high);
      int below = model.addLiteral();
      int above = model.addLiteral();
      model.add(range(below, standIn, null, Rational.of(low)));
      model.add(range(above, standIn, Rational.of(high), null));
      model.add(difference(Literals.not(below), variable, standIn, Rational.ZERO, null));
      model.add(difference(Literals.not(above), variable, standIn, null, Rational.ZERO));
    }
  }

  /** An all-different constraint of which the model has only a relaxation so far. */
  private static final class Relaxed {
    private final Model model;
    private final AllDifferent different;

    /** Those that have been told apart from each other and from the taken values. */
    private final boolean[] apart;

    Relaxed(Model model, AllDifferent different) {
      this.model = model;
      this.different = different;
      apart = new boolean[different.variables().length];
      int[] standIns = different.variables().clone();
      for (int i = 0; i < standIns.length; i++) {
        if (mayBeFar(standIns[i])) {
          standIns[i] = addStandIn(standIns[i], NEAR + 1 + i);
        }
      }
      long[] taken = Arrays.stream(different.taken()).filter(v -> !isFar(Rational.of(v))).toArray();
      model.add(new AllDifferent(standIns, taken));
    }

    private static boolean isFar(@Nullable Rational value) {
      return value == null || value.abs().compareTo(Rational.of(NEAR)) > 0;
    }

    private boolean mayBeFar(int variable) {
      return isFar(model.low(variable)) || isFar(model.high(variable));
    }

    private int addStandIn(int variable, long spare) {
      int standIn = model.addInteger(-NEAR, spare);
      int far = model.addLiteral();
      int below = model.addLiteral();
      int above = model.addLiteral();
      model.add(difference(Literals.not(far), variable, standIn, Rational.ZERO, Rational.ZERO));
      model.add(range(Literals.not(far), standIn, null, Rational.of(NEAR)));
      model.add(range(far, standIn, Rational.of(spare), null));
      model.add(range(below, variable, null, Rational.of(-NEAR - 1)));
      model.add(range(above, variable, Rational.of(NEAR + 1), null));
      model.add(new Constraint.Clause(new int[] {Literals.not(far), below, above}));
      return standIn;
    }

    /** Tightens the model if these values break the constraint, or in full; tells if it did. */
    boolean refine(Rational[] values, boolean inFull) {
      if (!inFull && holds(values)) {
        return false;
      }
      int[] variables = different.variables();
      boolean refined = false;
      for (int i = 0; i < variables.length; i++) {
        if (!apart[i] && (inFull ? mayBeFar(variables[i]) : isFar(values[variables[i]]))) {
          tellApart(i);
          refined = true;
        }
      }
      return refined;
    }

    private boolean holds(Rational[] values) {
      Set<Rational> seen = new HashSet<>();
      for (long taken : different.taken()) {
        seen.add(Rational.of(taken));
      }
      return Arrays.stream(different.variables()).allMatch(v -> seen.add(values[v]));
    }

    private void tellApart(int index) {
      int[] variables = different.variables();
      LimitExceededException.checkExpansion(model.constraints().size() + 2L * variables.length);
      for (int other = 0; other < variables.length; other++) {
        if (apart[other] && variables[other] == variables[index]) {
          model.add(new Constraint.Clause(new int[] {Literals.FALSE}));
        } else if (apart[other]) {
          int less = model.addLiteral();
          int variable = variables[index];
          model.add(difference(less, variable, variables[other], null, Rational.MINUS_ONE));
          model.add(difference(Literals.not(less), variable, variables[other], Rational.ONE, null));
        }
      }
      for (long taken : different.taken()) {
        Rational value = Rational.of(taken);
        if (isFar(value)) {
          int less = model.addLiteral();
          model.add(range(less, variables[index], null, value.subtract(Rational.ONE)));
          model.add(range(Literals.not(less), variables[index], value.add(Rational.ONE), null));
        }
      }
      apart[index] = true;
    }
  }

  private static Constraint range(
      int guard, int variable, @Nullable Rational low, @Nullable Rational high) {
    Rational[] one = {Rational.ONE};
    return new Constraint.Linear(guard, new int[] {variable}, one, low, high, false);
  }

  private static Constraint difference(
      int guard, int first, int second, @Nullable Rational low, @Nullable Rational high) {
    Rational[] signs = {Rational.ONE, Rational.MINUS_ONE};
    return new Constraint.Linear(guard, new int[] {first, second}, signs, low, high, false);
  }
}
