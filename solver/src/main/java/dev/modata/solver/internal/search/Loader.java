package dev.modata.solver.internal.search;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.kernel.Auditor;
import dev.modata.solver.internal.kernel.Installer;
import dev.modata.solver.internal.kernel.TheoryObjective;
import dev.modata.solver.internal.kernel.Trail;
import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.Objective;
import dev.modata.solver.internal.model.Run;
import dev.modata.solver.internal.theory.linear.Divisibility;
import dev.modata.solver.internal.theory.linear.NarrowRow;
import dev.modata.solver.internal.theory.linear.NarrowSums;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Hands each part of a model to the propagator or theory that takes it. */
final class Loader {
  private static final int POLL_MASK = 1023;
  private static final int WORK_PER_TERM = 20; // Loading a term, in steps of propagation.

  /**
   * A loaded model.
   *
   * @param rows the linear rows that fit the trail
   * @param clauses the model's clauses
   * @param cost the objective without its offset, if it fits the trail; its sides mean nothing
   * @param costVariable a variable of the trail that is at least the cost, or -1
   * @param goal the objective, if it does not fit the trail
   * @param linear whether rows and clauses are the only constraints
   * @param size about the work that loading took
   */
  record Loaded(
      Model model,
      Propagation propagation,
      List<NarrowRow> rows,
      List<int[]> clauses,
      @Nullable NarrowRow cost,
      int costVariable,
      @Nullable TheoryObjective goal,
      boolean linear,
      long size) {}

  private final Model model;
  private final Propagation propagation;
  private final Trail trail;
  private final List<int[]> clauses = new ArrayList<>();
  private final List<Constraint> forTheories = new ArrayList<>();
  private long terms;

  Loader(Model model, Run run, @Nullable Auditor auditor) {
    this.model = model;
    propagation = new Propagation(model.variableCount() + 1, run, auditor);
    trail = propagation.trail();
  }

  /** Returns null if the run was stopped. */
  @Nullable Loaded load(List<Installer> theories) {
    for (int variable = 0; variable < model.variableCount(); variable++) {
      addVariable(variable);
    }
    int count = 0;
    for (Constraint constraint : model.constraints()) {
      add(constraint);
      if ((++count & POLL_MASK) == 0 && propagation.run().shouldStop()) {
        return null;
      }
    }
    Objective objective = model.objective();
    NarrowRow cost = null;
    int costVariable = -1;
    if (objective != null
        && NarrowSums.fitsObjective(model, objective.variables(), objective.coefficients())) {
      cost = costOf(objective);
      costVariable = addCostVariable(cost);
    }
    List<Constraint> left = forTheories;
    for (Installer theory : theories) {
      left = trail.hasFailed() ? List.of() : theory.install(propagation, model, left);
    }
    if (!left.isEmpty()) {
      throw new IllegalArgumentException("No theory takes " + left.get(0).getClass());
    }
    TheoryObjective goal = propagation.objective();
    List<NarrowRow> rows = propagation.finishLoading();
    long size = WORK_PER_TERM * (terms + model.variableCount());
    boolean linear = forTheories.isEmpty() && (objective == null || cost != null);
    return new Loaded(model, propagation, rows, clauses, cost, costVariable, goal, linear, size);
  }

  private void addVariable(int variable) {
    Rational low = model.low(variable);
    Rational high = model.high(variable);
    if (low != null && high != null && low.compareTo(high) > 0) {
      trail.fail(trail.reason());
      propagation.newAuxiliary(0, 0);
    } else if (model.isNarrow(variable)) {
      propagation.newVariable(
          Objects.requireNonNull(low).longValueExact(),
          Objects.requireNonNull(high).longValueExact());
    } else {
      propagation.newAuxiliary(0, 0);
    }
  }

  private void add(Constraint constraint) {
    if (constraint instanceof Constraint.Clause clause) {
      propagation.addClause(clause.literals());
      clauses.add(clause.literals());
      terms += clause.literals().length;
    } else if (constraint instanceof Constraint.Linear linear) {
      addLinear(linear);
      terms += linear.variables().length;
    } else {
      forTheories.add(constraint);
    }
  }

  private void addLinear(Constraint.Linear linear) {
    if (!NarrowSums.fitsRow(model, linear.variables(), linear.coefficients())) {
      forTheories.add(linear);
      return;
    }
    long low = side(linear.low(), NarrowRow.NO_LOW);
    long high = side(linear.high(), NarrowRow.NO_HIGH);
    NarrowRow row =
        new NarrowRow(linear.guard(), linear.variables(), longs(linear.coefficients()), low, high);
    row = row.reduced(trail);
    if (row.low() > row.high()) {
      propagation.addClause(Literals.not(row.guard()));
    } else {
      propagation.addRow(row);
      Divisibility.installIfUseful(propagation, row);
    }
  }

  private static long side(@Nullable Rational side, long open) {
    if (side == null) {
      return open;
    }
    return side.isLong() ? side.longValueExact() : side.signum() * NarrowRow.NO_HIGH;
  }

  private static long[] longs(Rational[] values) {
    long[] longs = new long[values.length];
    for (int i = 0; i < longs.length; i++) {
      longs[i] = values[i].longValueExact();
    }
    return longs;
  }

  private static NarrowRow costOf(Objective objective) {
    long[] coefficients = longs(objective.coefficients());
    return new NarrowRow(
        Literals.TRUE, objective.variables(), coefficients, NarrowRow.NO_LOW, NarrowRow.NO_HIGH);
  }

  private int addCostVariable(NarrowRow cost) {
    int size = cost.size();
    int[] variables = Arrays.copyOf(cost.variables(), size + 1);
    long[] coefficients = Arrays.copyOf(cost.coefficients(), size + 1);
    variables[size] = propagation.newAuxiliary(cost.least(trail), cost.greatest(trail));
    coefficients[size] = -1;
    propagation.addRowOutsideLp(
        new NarrowRow(Literals.TRUE, variables, coefficients, NarrowRow.NO_LOW, 0));
    for (int i = 0; i < size; i++) {
      if (coefficients[i] != 0) {
        int variable = variables[i];
        propagation.prefer(
            variable, coefficients[i] > 0 ? trail.low(variable) : trail.high(variable));
      }
    }
    return variables[size];
  }
}
