package dev.modata.solver.internal.convex;

import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.Model;
import java.util.ArrayList;
import java.util.List;

/** A convex cost over reals, within a model of unguarded linear rows and within curved rows. */
record ContinuousProgram(Model model, Quadratic cost, List<CurvedRow> curved) {
  /**
   * Returns the rows, of which there may be fewer than constraints only if one is the empty clause.
   */
  List<Constraint.Linear> rows() {
    return Constraint.take(new ArrayList<>(model.constraints()), Constraint.Linear.class);
  }

  boolean isContradictory() {
    return model.constraints().stream().anyMatch(Constraint.Clause.class::isInstance);
  }

  ContinuousProgram with(Model other) {
    return new ContinuousProgram(other, cost, curved);
  }
}
