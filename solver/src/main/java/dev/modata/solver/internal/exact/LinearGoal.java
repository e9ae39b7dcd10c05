package dev.modata.solver.internal.exact;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Objective;
import dev.modata.solver.internal.search.Goal;
import dev.modata.solver.internal.search.Trail;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An objective that the simplex minimises.
 *
 * <p>It is unbounded if there is a solution and the constraints in force there have a ray that
 * lowers it: the data are rational, so a multiple of the ray is whole. Atoms that were invented for
 * branching do not count as constraints, or they could cut every ray short for ever.
 */
final class LinearGoal implements Goal {
  private final Simplex simplex;
  private final Atoms atoms;
  private final BoundPropagator bounds;
  private final Trail trail;
  private final Form form;
  private final Rational offset;
  private final Var target;
  private final Optimizer optimizer;

  /** The simplex's count of work when its values were last optimal. */
  private long optimalAt = -1;

  private boolean onRay;
  private boolean sawRay;
  private boolean unbounded;
  private Value reached = Value.ZERO;

  LinearGoal(
      Objective objective, Simplex simplex, Atoms atoms, BoundPropagator bounds, Trail trail) {
    this.simplex = simplex;
    this.atoms = atoms;
    this.bounds = bounds;
    this.trail = trail;
    form = atoms.form(objective.variables(), objective.coefficients());
    offset = objective.offset();
    target = simplex.tableau.variableFor(form);
    target.pinned = true;
    if (target.dormant) {
      simplex.tableau.awaken(target);
    }
    optimizer = new Optimizer(simplex, target, form.signAt(0) < 0);
  }

  void forgetOptimum() {
    optimalAt = -1;
  }

  /** Moves values that are within bounds to an optimum of the relaxation, if it has one. */
  void optimize() {
    if (optimalAt != simplex.tableau.work) {
      onRay = !optimizer.run();
      sawRay |= onRay;
      keepValues();
    }
  }

  /** Leaves the values as they are until a bound moves them; but a bound can end a ray unseen. */
  void keepValues() {
    optimalAt = onRay ? -1 : simplex.tableau.work;
  }

  /** Tells whether a solution can be bettered by less than a whole unit. */
  boolean isReal() {
    return !target.integer;
  }

  /** Hears that the values are a solution. */
  void noteSolution() {
    reached = target.value().times(Tableau.factor(form, target));
    unbounded = sawRay && hasRay();
  }

  boolean isUnbounded() {
    return unbounded;
  }

  private boolean hasRay() {
    Simplex cone = simplex.sibling();
    List<Var> variables = simplex.tableau.variables();
    for (Var variable : variables) {
      Var twin =
          variable.slack
              ? cone.tableau.variableFor(variable.definition)
              : cone.tableau.addVariable(false);
      for (boolean upper : new boolean[] {false, true}) {
        if (isConstrained(variable, upper)) {
          cone.tighten(Bound.given(twin, upper, Value.ZERO));
        }
      }
    }
    boolean falls = form.signAt(0) > 0;
    Value step = Value.of(falls ? Rational.MINUS_ONE : Rational.ONE);
    return cone.tighten(Bound.given(cone.tableau.variables().get(target.index), falls, step))
        && cone.check();
  }

  private boolean isConstrained(Var variable, boolean upper) {
    if (atoms.hasOwnBound(variable, upper)) {
      return true;
    }
    for (Bound atom : upper ? variable.highAtoms : variable.lowAtoms) {
      if (trail.isTrue(atom.view()) && !atoms.isInvented(atom.view())) {
        return true;
      }
    }
    return false;
  }

  @Override
  public @Nullable Rational infimum(Rational value) {
    return unbounded ? null : reached.epsilons().signum() > 0 ? reached.real().add(offset) : value;
  }

  @Override
  public void demand(Rational limit, boolean strictly) {
    forgetOptimum();
    bounds.assertBound(atoms.bound(form, true, limit.subtract(offset), strictly, Literals.TRUE));
  }
}
