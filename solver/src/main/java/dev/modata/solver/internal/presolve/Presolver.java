package dev.modata.solver.internal.presolve;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.Hull;
import dev.modata.solver.internal.model.LinearForm;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.ModelSolver;
import dev.modata.solver.internal.model.Objective;
import dev.modata.solver.internal.model.Outcome;
import dev.modata.solver.internal.model.Run;
import dev.modata.solver.internal.model.Solution;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/** Runs the rules on one model until they stop paying, and maps a solution of the rest back. */
public final class Presolver {
  /** Bounds may creep, so rounds that only tighten them are few. */
  private static final int MOST_CREEPING_ROUNDS = 4;

  private static final int MOST_ROUNDS = 60; // Ends long chains, which the search finishes.
  private static final int MOST_REDUCTIONS = 6; // Later passes seldom find anything.
  private static final int POLL_MASK = 4095;

  private final Domains domains;
  private final ArithmeticRules arithmetic;
  private final TableRules tables;
  private final RowReductions reductions;
  private final @Nullable Constraint[] constraints;
  private final int[] seenAt;
  private @Nullable Objective objective;

  /** Each fills in values that a reduction took out of the model. The last goes first. */
  private final Deque<Consumer<Rational[]>> restorers = new ArrayDeque<>();

  private final BooleanSupplier stop;
  private final IntConsumer noteChange = this::noteChange;
  private int latestChange;
  private boolean stopped;

  Presolver(Model model, BooleanSupplier stop) {
    this.stop = stop;
    domains = new Domains(model);
    arithmetic = new ArithmeticRules(domains);
    tables = new TableRules(domains, model.constraints());
    reductions = new RowReductions(domains, tables, restorers);
    constraints = model.constraints().toArray(new Constraint[0]);
    seenAt = new int[constraints.length];
    objective = model.objective();
    for (Constraint constraint : model.constraints()) {
      if (constraint instanceof Constraint.Pool
          || (constraint instanceof Constraint.Membership && !TableRules.isPlain(constraint))) {
        constraint.forEachOperand(domains::keep);
      }
    }
  }

  /** Returns the model's variables with the bounds that its constraints imply. */
  public static Model bounds(Model model, List<Hull> hulls) {
    Presolver presolver = new Presolver(model, () -> false);
    presolver.tables.leaveLargeTables();
    presolver.propagate(hulls);
    Domains found = presolver.domains;
    for (int variable = 0; variable < model.variableCount(); variable++) {
      int same = found.find(variable);
      found.model.setBounds(variable, found.low(same), found.high(same));
    }
    return found.model;
  }

  /** Simplifies the model, and has the next stage solve what is left. */
  public static Outcome solve(Model model, List<Hull> hulls, ModelSolver next, Run run) {
    return new Presolver(model, run.stop()).solve(hulls, next, run);
  }

  Outcome solve(List<Hull> hulls, ModelSolver next, Run run) {
    propagate(hulls);
    reduce();
    if (domains.isInfeasible()) {
      return Outcome.infeasible();
    }
    return stopped ? Outcome.unknown() : solveRest(next, run);
  }

  Set<PresolveRule> fired() {
    return domains.fired;
  }

  private boolean isOver() {
    return stopped || domains.isInfeasible();
  }

  /** As {@link #isOver}, between passes that each take long on a large model. */
  private boolean poll() {
    stopped |= stop.getAsBoolean();
    return isOver();
  }

  private void propagate(List<Hull> hulls) {
    int creeping = 0;
    for (int round = 0; round < MOST_ROUNDS && creeping < MOST_CREEPING_ROUNDS; round++) {
      int start = domains.clock();
      sweep(round % 2 == 1);
      for (int i = 0; i < hulls.size() && !isOver(); i++) {
        arithmetic.apply(hulls.get(i));
      }
      if (!poll() && (round < 2 || domains.lastBreakthrough() > start)) {
        CaseBounds.apply(domains, constraints);
      }
      boolean reshaped = round < 2 && !poll() && arithmetic.joinParallel(constraints);
      reshaped |= !poll() && tables.filterRows(constraints);
      if (isOver() || (!reshaped && domains.clock() == start)) {
        return;
      }
      creeping = domains.lastBreakthrough() > start ? 0 : creeping + 1;
    }
    settle();
  }

  /** Puts every constraint on representatives, with no variable repeated in a witness. */
  private void settle() {
    for (int merges = -1; merges != domains.merges() && !isOver(); ) {
      merges = domains.merges();
      sweep(false);
      if (!isOver()) {
        tables.filterRows(constraints);
      }
    }
  }

  /** Sweeps alternate in direction, so that a chain in either order is passed in one. */
  private void sweep(boolean backwards) {
    for (int step = 0; step < constraints.length && !isOver(); step++) {
      int i = backwards ? constraints.length - 1 - step : step;
      Constraint constraint = constraints[i];
      if (constraint != null && (seenAt[i] == 0 || changedSince(constraint, seenAt[i]))) {
        seenAt[i] = domains.clock();
        constraints[i] = simplify(constraint);
      }
      stopped = (step & POLL_MASK) == POLL_MASK && stop.getAsBoolean();
    }
  }

  private boolean changedSince(Constraint constraint, int time) {
    latestChange = 0;
    constraint.forEachVariable(noteChange);
    return latestChange > time;
  }

  private void noteChange(int variable) {
    latestChange = Math.max(latestChange, domains.changedAt(variable));
  }

  private @Nullable Constraint simplify(Constraint constraint) {
    if (constraint instanceof Constraint.Clause clause) {
      return arithmetic.simplify(clause);
    }
    return constraint instanceof Constraint.Linear linear
        ? arithmetic.simplify(linear)
        : tables.simplify(constraint);
  }

  private LinearForm cost() {
    return objective == null
        ? LinearForm.ZERO
        : domains.resolve(objective.variables(), objective.coefficients()).plus(objective.offset());
  }

  private Occurrences occurrences() {
    return new Occurrences(domains.model.variableCount(), constraints, cost());
  }

  /** Applies the rules that may lose solutions, though never all the best ones. */
  private void reduce() {
    if (!poll() && domains.note(PresolveRule.FILL_GROUPS, FullGroups.apply(constraints))) {
      Arrays.fill(seenAt, 0);
      propagate(List.of());
    }
    for (int pass = 0; pass < MOST_REDUCTIONS && !poll(); pass++) {
      int start = domains.clock();
      boolean changed =
          domains.note(
              PresolveRule.DROP_RARE_VALUES, new PigeonholeRule(constraints, tables).apply());
      if (!changed) {
        Occurrences occurrences = occurrences();
        occurrences.fixDominated(domains);
        domains.note(PresolveRule.FIX_DOMINATED, domains.clock() != start);
        changed = reductions.apply(constraints, occurrences);
        changed = changed || (domains.clock() == start && substitute(occurrences));
        changed =
            changed
                || (domains.clock() == start
                    && domains.note(
                        PresolveRule.FOLLOW_IMPLICATION,
                        occurrences.followImplications(domains, constraints)));
      }
      if (!changed && domains.clock() == start) {
        return;
      }
      propagate(List.of());
    }
  }

  private boolean substitute(Occurrences occurrences) {
    Substitutions substitutions = new Substitutions(domains, constraints, occurrences);
    if (substitutions.isEmpty()) {
      return false;
    }
    for (int i = 0; i < constraints.length; i++) {
      if (constraints[i] instanceof Constraint.Linear linear) {
        constraints[i] = substitutions.apply(linear);
        seenAt[i] = linear.equals(constraints[i]) ? seenAt[i] : 0;
      }
    }
    if (objective != null) {
      LinearForm old = cost();
      LinearForm cost = substitutions.apply(old.variables(), old.coefficients()).plus(old.offset());
      objective = new Objective(cost.variables(), cost.coefficients(), cost.offset());
    }
    restorers.push(substitutions::restore);
    return true;
  }

  private Outcome solveRest(ModelSolver next, Run run) {
    Occurrences occurrences = occurrences();
    List<Constraint> rest = new ArrayList<>();
    for (Constraint constraint : constraints) {
      if (constraint != null) {
        rest.add(constraint);
      }
    }
    rest.addAll(SlotOrder.find(constraints, domains, occurrences));
    Rational[] values = new Rational[domains.model.variableCount()];
    Submodel reduced = new Submodel(domains.model, new int[values.length]);
    for (int variable = 1; variable < values.length; variable++) {
      if (occurrences.count(variable) > 0 || occurrences.cost(variable).signum() != 0) {
        reduced.take(variable);
      }
    }
    rest.forEach(reduced::add);
    if (objective != null) {
      LinearForm cost = cost();
      reduced.minimize(cost.variables(), cost.coefficients(), cost.offset());
    }
    Outcome outcome =
        poll()
            ? Outcome.unknown()
            : CoarseGrid.solve(RunningTotals.named(reduced.model), next, run);
    return outcome.lift(solution -> restore(solution, reduced, values));
  }

  private Solution restore(Solution solution, Submodel reduced, Rational[] values) {
    for (int variable = 0; variable < values.length; variable++) {
      values[variable] = domains.plainest(variable);
    }
    reduced.copyBack(solution.values(), values);
    restorers.forEach(restorer -> restorer.accept(values));
    for (int variable = 0; variable < values.length; variable++) {
      values[variable] = values[domains.find(variable)];
    }
    return new Solution(values, solution.picks());
  }
}
