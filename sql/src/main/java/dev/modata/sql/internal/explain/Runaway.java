package dev.modata.sql.internal.explain;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.normal.Assignment;
import dev.modata.logic.internal.normal.Evaluator;
import dev.modata.logic.internal.normal.Expr;
import dev.modata.logic.internal.normal.Exprs;
import dev.modata.logic.internal.normal.NormalProblem;
import dev.modata.logic.internal.normal.Unknowns;
import dev.modata.solver.Options;
import dev.modata.solver.Status;
import dev.modata.solver.internal.drive.Answer;
import dev.modata.solver.internal.drive.Driver;
import dev.modata.sql.internal.translate.FamilyUnknowns;
import dev.modata.sql.internal.translate.Translation;
import dev.modata.sql.internal.tree.Family;
import dev.modata.sql.internal.tree.Rel;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Supplier;

/**
 * Names the unknown behind an unbounded objective: the one that moves furthest between some
 * solution and one whose objective is far better.
 */
public final class Runaway {
  /** So far beyond usual values that only an unknown with no bound moves this much. */
  private static final long FARTHEST_STEP = 1_000_000_000_000L;

  private static final Duration BUDGET = Duration.ofSeconds(2);

  private Runaway() {}

  /** Returns a sentence such as "x can rise without limit", unless time runs out. */
  public static Optional<String> find(
      Translation translation, Map<Family, String> names, Supplier<Options> remaining) {
    List<NormalProblem.Assertion> assertions = new ArrayList<>(translation.problem().assertions());
    List<NormalProblem.Objective> objectives = translation.problem().objectives();
    for (NormalProblem.Objective objective : objectives) {
      boolean last = objective.equals(objectives.get(objectives.size() - 1));
      Answer alone = last ? null : solve(assertions, List.of(objective), remaining);
      if (alone == null || alone.status() != Status.OPTIMAL) {
        return find(assertions, objective, translation.members(), names, remaining);
      }
      Expr best = Exprs.constant(alone.objectives().get(0));
      assertions.add(
          new NormalProblem.Assertion(
              "",
              objective.maximize()
                  ? Exprs.atMost(best, objective.value())
                  : Exprs.atMost(objective.value(), best)));
    }
    return Optional.empty();
  }

  private static Optional<String> find(
      List<NormalProblem.Assertion> assertions,
      NormalProblem.Objective objective,
      FamilyUnknowns members,
      Map<Family, String> names,
      Supplier<Options> remaining) {
    Assignment near = solve(assertions, List.of(), remaining).assignment();
    if (near == null) {
      return Optional.empty();
    }
    Expr gain = objective.maximize() ? objective.value() : Exprs.negate(objective.value());
    Rational start = new Evaluator(near).value(gain);
    // The ranges of machine types still bind here, so a smaller step may be all that fits.
    for (long step = FARTHEST_STEP; step > 0; step /= 1000) {
      Expr better = Exprs.atMost(Exprs.constant(start.add(Rational.of(step))), gain);
      Assignment far =
          solve(
                  Rel.concat(assertions, List.of(new NormalProblem.Assertion("", better))),
                  List.of(),
                  remaining)
              .assignment();
      if (far != null) {
        return furthest(near, far, members, names);
      }
    }
    return Optional.empty();
  }

  private static Optional<String> furthest(
      Assignment near, Assignment far, FamilyUnknowns members, Map<Family, String> names) {
    Rational most = Rational.ZERO;
    String sentence = null;
    for (Map.Entry<Family, String> family : names.entrySet()) {
      Unknowns unknowns = members.unknowns(family.getKey());
      Unknowns.Range range = unknowns.range();
      Set<Integer> moved = new TreeSet<>(near.notPlain(unknowns).keySet());
      moved.addAll(far.notPlain(unknowns).keySet());
      for (int index : range.softEnds() || range.high() == null ? moved : Set.<Integer>of()) {
        Rational change = far.get(unknowns, index).subtract(near.get(unknowns, index));
        if (change.abs().compareTo(most) > 0) {
          most = change.abs();
          sentence =
              family.getValue()
                  + " can "
                  + (change.signum() > 0 ? "rise" : "fall")
                  + " without limit";
        }
      }
    }
    return Optional.ofNullable(sentence);
  }

  private static Answer solve(
      List<NormalProblem.Assertion> assertions,
      List<NormalProblem.Objective> objectives,
      Supplier<Options> remaining) {
    return Driver.solve(
        new NormalProblem(assertions, objectives), Remedies.within(BUDGET, remaining.get()));
  }
}
