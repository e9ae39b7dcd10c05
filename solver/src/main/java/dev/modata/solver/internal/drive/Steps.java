package dev.modata.solver.internal.drive;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.normal.Expr;
import dev.modata.logic.internal.normal.Exprs;
import dev.modata.logic.internal.normal.NormalProblem;
import dev.modata.solver.internal.ground.state.Thresholds;
import dev.modata.solver.internal.model.Bounds;
import dev.modata.solver.internal.model.GoalPlan;
import java.util.function.BiConsumer;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A way to solve a problem with at most one objective by a series of easier problems. */
interface Steps {
  /** Returns the way that fits the problem, or null. */
  static @Nullable Steps of(
      NormalProblem problem,
      Thresholds thresholds,
      BooleanSupplier stop,
      Function<NormalProblem, Answer> solver) {
    Steps steps = null;
    if (!problem.objectives().isEmpty()) {
      steps = TwoExtremes.of(problem, thresholds, stop, solver);
      steps = steps != null ? steps : FewestChanges.of(problem, thresholds, stop, solver);
    }
    return steps != null ? steps : ExtremeBranching.of(problem, thresholds, stop, solver);
  }

  /** Adds to the findings until they are within the gap, or a step ends without an answer. */
  void solve(Bounds<Answer> found, double gap, BooleanSupplier stop);

  /** Names the method for the goals that it takes, and returns the problem that shows the rest. */
  NormalProblem plan(BiConsumer<GoalPlan.Key, String> method);

  /**
   * Returns a condition that every solution of at most this cost meets, and that rules rows out.
   */
  default Expr narrowing(Rational cost) {
    return Exprs.TRUE;
  }
}
