package dev.modata.solver.internal.theory.exact;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.kernel.TheoryObjective;
import dev.modata.solver.internal.kernel.Trail;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Objective;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An objective that the simplex minimises.
 *
 * <p>It is unbounded if there is a solution and the constraints in force there have a ray that
 * lowers it: the data are rational, so a multiple of the ray is whole. Atoms that were invented for
 * branching do not count as constraints, or they could cut every ray short for ever.
 */
final class LinearGoal implements TheoryObjective {
  private final ExactSimplex simplex;
  private final Atoms atoms;
  private final BoundPropagator bounds;
  private final Trail trail;
  private final Form form;
  private final Rational offset;
  private final ExactVariable target;
  private final PrimalSimplex optimizer;

  /** The simplex's count of work when its values were last optimal. */
  private long optimalAt = -1;

  private boolean onRay;
  private boolean sawRay;
  private boolean unbounded;
  private EpsilonNumber reached = EpsilonNumber.ZERO;

  LinearGoal(
      Objective objective, ExactSimplex simplex, Atoms atoms, BoundPropagator bounds, Trail trail) {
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
    optimizer = new PrimalSimplex(simplex, target, form.signAt(0) < 0);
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
    reached = target.value().times(ExactTableau.factor(form, target));
    unbounded = sawRay && hasRay();
  }

  boolean isUnbounded() {
    return unbounded;
  }

  private boolean hasRay() {
    ExactSimplex cone = simplex.sibling();
    List<ExactVariable> variables = simplex.tableau.variables();
    for (ExactVariable variable : variables) {
      ExactVariable twin =
          variable.slack
              ? cone.tableau.variableFor(variable.definition)
              : cone.tableau.addVariable(false);
      for (boolean upper : new boolean[] {false, true}) {
        if (isConstrained(variable, upper)) {
          cone.tighten(GuardedBound.given(twin, upper, EpsilonNumber.ZERO));
        }
      }
    }
    boolean falls = form.signAt(0) > 0;
    EpsilonNumber step = EpsilonNumber.of(falls ? Rational.MINUS_ONE : Rational.ONE);
    return cone.tighten(GuardedBound.given(cone.tableau.variables().get(target.index), falls, step))
        && cone.check();
  }

  private boolean isConstrained(ExactVariable variable, boolean upper) {
    if (atoms.hasOwnBound(variable, upper)) {
      return true;
    }
    for (GuardedBound atom : upper ? variable.highAtoms : variable.lowAtoms) {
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
