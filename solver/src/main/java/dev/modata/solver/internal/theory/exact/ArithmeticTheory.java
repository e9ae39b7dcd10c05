package dev.modata.solver.internal.theory.exact;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.StoppedException;
import dev.modata.solver.internal.kernel.Kernel;
import dev.modata.solver.internal.kernel.Reason;
import dev.modata.solver.internal.kernel.Theory;
import dev.modata.solver.internal.kernel.TheoryObjective;
import dev.modata.solver.internal.kernel.Trail;
import dev.modata.solver.internal.kernel.Views;
import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.Objective;
import dev.modata.solver.internal.theory.congruence.Arithmetic;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Linear arithmetic as a theory. Propagation keeps the relaxation feasible. The final check moves
 * to the objective's optimum and then on to whole values, by adding atoms that the search splits
 * on. Decisions follow the values of the simplex, so that most of them cost no pivot.
 */
final class ArithmeticTheory implements Theory, Arithmetic {
  /** A narrow variable split this often since a solution is bisected, not tried value by value. */
  private static final int BISECT_AFTER = 16;

  private static final Rational TENTH = Rational.of(1, 10);

  private final Kernel kernel;
  private final Trail trail;
  private final Model model;
  private final int id;
  private final ExactSimplex simplex;
  private final Atoms atoms;
  private final BoundPropagator bounds;
  private final IntegerSearch integers;
  private final List<ExactVariable> shared = new ArrayList<>();
  private final int[] splits;
  private @Nullable LinearGoal goal;
  private long charged;

  ArithmeticTheory(Kernel kernel, Model model) {
    this.kernel = kernel;
    this.model = model;
    trail = kernel.trail();
    simplex = new ExactSimplex(kernel.run().stop());
    id = kernel.register(this, Kernel.Cost.MODERATE);
    atoms = new Atoms(kernel, model, simplex, id);
    bounds = new BoundPropagator(trail, simplex, atoms);
    integers = new IntegerSearch(simplex, kernel.run().seed());
    splits = new int[model.variableCount()];
  }

  void add(Constraint.Linear linear) {
    atoms.add(linear);
  }

  TheoryObjective minimize(Objective objective) {
    goal = new LinearGoal(objective, simplex, atoms, bounds, trail);
    return goal;
  }

  @Override
  public void wake(int view) {
    atoms.pending.add(view);
  }

  @Override
  public void backtrack(int level) {
    bounds.backtrack(level);
    if (goal != null) {
      goal.forgetOptimum();
    }
  }

  @Override
  public boolean propagate() {
    kernel.charge(simplex.tableau.work - charged);
    charged = simplex.tableau.work;
    int size = trail.size();
    if (!bounds.assertPending() || !bounds.propagateDefinitions()) {
      return false;
    }
    if (trail.size() > size) {
      kernel.schedule(id);
      return true;
    }
    try {
      return simplex.check() || bounds.fail(simplex.conflict);
    } catch (StoppedException stopped) {
      return true;
    }
  }

  @Override
  public boolean branch(int variable) {
    ExactVariable mirror = atoms.existing(variable);
    try {
      if (goal != null && simplex.check()) {
        goal.optimize();
      }
      if (trail.rootBound(Views.plus(variable)) == 0
          && trail.rootBound(Views.minus(variable)) == -1) {
        return branchOnLiteral(Literals.positive(variable), mirror);
      }
      return mirror != null && branchOnNumber(mirror);
    } catch (StoppedException stopped) {
      return false;
    }
  }

  private boolean branchOnLiteral(int literal, @Nullable ExactVariable mirror) {
    boolean broken = atoms.isBroken(literal);
    if (broken != atoms.isBroken(Literals.not(literal))) {
      return decide(broken ? Literals.not(literal) : literal);
    }
    if (mirror != null) {
      return decide(mirror.value().round().signum() > 0 ? literal : Literals.not(literal));
    }
    // Bounds that hold already satisfy clauses for free; but they would hem in an objective.
    return !broken
        && model.objective() == null
        && !atoms.isInvented(literal)
        && decide(atoms.of(literal).isEmpty() ? Literals.not(literal) : literal);
  }

  private boolean decide(int literal) {
    kernel.decide(literal, Views.truth(literal));
    return true;
  }

  /** Makes all values whole before fixing any, since a fixed variable hides why others are not. */
  private boolean branchOnNumber(ExactVariable mirror) {
    Step step = integers.step(goal);
    if (step instanceof Step.Split split) {
      int view = learn(split);
      ExactVariable subject = simplex.tableau.variableFor(split.form());
      if (subject.mirrored == ExactVariable.NOT_ON_TRAIL) {
        return decide(view);
      }
      long floor = subject.value().floor().longValueExact();
      kernel.decide(view, view == Views.plus(subject.mirrored) ? floor + 1 : -floor);
      return true;
    }
    if (step instanceof Step.Lemma lemma) {
      learn(lemma);
      return false;
    }
    int variable = mirror.mirrored;
    long value = mirror.value().floor().longValueExact();
    long low = trail.low(variable);
    long high = trail.high(variable);
    long last = ++splits[variable] > BISECT_AFTER ? (low + high) >> 1 : Math.max(low, value - 1);
    if (value <= last) {
      kernel.decide(Views.minus(variable), -last);
    } else {
      kernel.decide(Views.plus(variable), last + 1);
    }
    return true;
  }

  /** Returns the view to raise first: a new literal, or a side of a narrow variable. */
  private int learn(Step.Split split) {
    Form form = split.form();
    int mirrored = simplex.tableau.variableFor(form).mirrored;
    if (mirrored != ExactVariable.NOT_ON_TRAIL) {
      return split.down() == (form.signAt(0) > 0) ? Views.minus(mirrored) : Views.plus(mirrored);
    }
    int literal = atoms.addEquivalent(form, split.floor(), atoms.inventLiteral());
    kernel.prefer(Literals.variable(literal), split.down() ? 1 : 0);
    return split.down() ? literal : Literals.not(literal);
  }

  private void learn(Step.Lemma lemma) {
    Reason nogood = new Reason();
    for (GuardedBound premise : lemma.premises()) {
      premise.addTo(nogood);
    }
    if (lemma.form().size() > 0) {
      int literal = atoms.inventLiteral();
      atoms.add(atoms.bound(lemma.form(), true, lemma.limit(), false, literal));
      nogood.literal(Literals.not(literal));
    }
    kernel.forbid(nogood);
  }

  @Override
  public Verdict finalCheck() {
    try {
      if (!simplex.check()) {
        bounds.fail(simplex.conflict);
        return Verdict.CONTINUE;
      }
      if (goal != null) {
        goal.optimize();
      }
      Step step = integers.step(goal);
      if (step instanceof Step.Split split) {
        learn(split);
      } else if (step instanceof Step.Lemma lemma) {
        learn(lemma);
      } else {
        if (goal != null) {
          goal.noteSolution();
        }
        return Verdict.ACCEPT;
      }
      return Verdict.CONTINUE;
    } catch (StoppedException stopped) {
      return Verdict.GIVE_UP;
    }
  }

  @Override
  public void addValues(Rational[] values) {
    Arrays.fill(splits, 0);
    Rational epsilon = Rational.ONE;
    for (ExactVariable variable : simplex.tableau.variables()) {
      while (!holdsAt(variable, variable.low, epsilon)
          || !holdsAt(variable, variable.high, epsilon)) {
        epsilon = epsilon.multiply(TENTH);
      }
    }
    while (!keepsSharedApart(epsilon)) {
      epsilon = epsilon.multiply(TENTH);
    }
    for (int i = 0; i < values.length; i++) {
      ExactVariable variable = atoms.existing(i);
      if (variable != null && variable.mirrored == ExactVariable.NOT_ON_TRAIL) {
        values[i] = variable.value().at(epsilon);
      }
    }
  }

  /** Tells whether a bound holds for this ε, and so for every smaller one. */
  private static boolean holdsAt(
      ExactVariable variable, @Nullable GuardedBound bound, Rational epsilon) {
    if (bound == null || (variable.numerator.isPlain() && bound.value().isPlain())) {
      return true;
    }
    int order = variable.value().at(epsilon).compareTo(bound.value().at(epsilon));
    return bound.upper() ? order <= 0 : order >= 0;
  }

  private boolean keepsSharedApart(Rational epsilon) {
    Map<Rational, EpsilonNumber> seen = new HashMap<>();
    for (ExactVariable variable : shared) {
      EpsilonNumber value = variable.value();
      EpsilonNumber other = seen.put(value.at(epsilon), value);
      if (other != null && !other.equals(value)) {
        return false;
      }
    }
    return true;
  }

  @Override
  public void share(int[] variables) {
    boolean allNarrow = true;
    for (int variable : variables) {
      allNarrow &= model.isNarrow(variable);
    }
    for (int i = 0; i < variables.length && !allNarrow; i++) {
      shared.add(atoms.variable(variables[i]));
    }
  }

  @Override
  public Object valueOf(int variable) {
    return model.isNarrow(variable)
        ? EpsilonNumber.of(Rational.of(trail.low(variable)))
        : atoms.variable(variable).value();
  }

  @Override
  public int atMost(int first, int second) {
    int[] pair = {first, second};
    if (model.isNarrow(first) && model.isNarrow(second)) {
      int literal = kernel.newLiteral();
      kernel.addLinear(literal, pair, new long[] {1, -1}, 0);
      kernel.addLinear(Literals.not(literal), pair, new long[] {-1, 1}, -1);
      return literal;
    }
    return atoms.atMost(
        atoms.form(pair, new Rational[] {Rational.ONE, Rational.MINUS_ONE}), Rational.ZERO);
  }

  @Override
  public boolean claimsRay() {
    return goal != null && goal.isUnbounded();
  }
}
