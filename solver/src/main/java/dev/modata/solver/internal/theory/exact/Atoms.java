package dev.modata.solver.internal.theory.exact;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.kernel.Kernel;
import dev.modata.solver.internal.kernel.Trail;
import dev.modata.solver.internal.kernel.Views;
import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Model;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Ties the simplex to the trail: the bounds that literals switch on, and mirrored variables. */
final class Atoms {
  private static final Comparator<GuardedBound> BY_VALUE =
      new Comparator<>() {
        @Override
        public int compare(GuardedBound first, GuardedBound second) {
          return first.value().compareTo(second.value());
        }
      };

  private final Kernel kernel;
  private final Trail trail;
  private final Model model;
  private final ExactSimplex simplex;
  private final ExactTableau tableau;
  private final int theory;
  private final @Nullable ExactVariable[] variables;
  private final List<List<GuardedBound>> byLiteral = new ArrayList<>();
  private final BitSet watched = new BitSet();
  private final BitSet openEnds = new BitSet();

  /** The literals that only serve the search for whole values; the model does not need them. */
  private final BitSet invented = new BitSet();

  /** Views whose bounds on the trail may not have reached the simplex yet. */
  final IntArrayList pending = new IntArrayList();

  Atoms(Kernel kernel, Model model, ExactSimplex simplex, int theory) {
    this.kernel = kernel;
    this.model = model;
    this.simplex = simplex;
    this.theory = theory;
    trail = kernel.trail();
    tableau = simplex.tableau;
    variables = new ExactVariable[model.variableCount()];
  }

  /** Returns the simplex's variable for one of the trail or the model, if it has one. */
  @Nullable ExactVariable existing(int variable) {
    return variable < variables.length ? variables[variable] : null;
  }

  /** Returns the simplex's variable for one of the model. Ask first while loading. */
  ExactVariable variable(int variable) {
    ExactVariable known = variables[variable];
    if (known != null) {
      return known;
    }
    ExactVariable added = tableau.addVariable(model.isInteger(variable));
    variables[variable] = added;
    Rational low = model.low(variable);
    Rational high = model.high(variable);
    openEnds.set(2 * added.index, low == null);
    openEnds.set(2 * added.index + 1, high == null);
    if (model.isNarrow(variable)) {
      added.mirrored = variable;
      watch(Views.plus(variable));
      watch(Views.minus(variable));
      return added;
    }
    if (low != null) {
      simplex.tighten(GuardedBound.given(added, false, EpsilonNumber.of(low)));
    }
    if (high != null) {
      simplex.tighten(GuardedBound.given(added, true, EpsilonNumber.of(high)));
    }
    return added;
  }

  /** Tells whether the model's range for a variable has this end. */
  boolean hasOwnBound(ExactVariable variable, boolean upper) {
    return !variable.slack && !openEnds.get(2 * variable.index + (upper ? 1 : 0));
  }

  Form form(int[] modelVariables, Rational[] coefficients) {
    int[] indices = new int[modelVariables.length];
    for (int i = 0; i < indices.length; i++) {
      indices[i] = variable(modelVariables[i]).index;
    }
    return Form.of(indices, coefficients);
  }

  private void watch(int view) {
    if (!watched.get(view)) {
      watched.set(view);
      kernel.watch(theory, view, view);
      kernel.guide(theory, Views.variable(view));
    }
    pending.add(view);
    kernel.schedule(theory);
  }

  void add(Constraint.Linear linear) {
    Form form = form(linear.variables(), linear.coefficients());
    if (linear.low() != null) {
      add(bound(form, false, linear.low(), linear.strict(), linear.guard()));
    }
    if (linear.high() != null) {
      add(bound(form, true, linear.high(), linear.strict(), linear.guard()));
    }
  }

  /** Returns the bound that keeps a form, not empty, to one side of a limit under a literal. */
  GuardedBound bound(Form form, boolean upper, Rational limit, boolean strict, int literal) {
    ExactVariable variable = tableau.variableFor(form);
    Rational factor = ExactTableau.factor(form, variable);
    boolean above = upper == (factor.signum() > 0);
    Rational epsilons = !strict ? Rational.ZERO : above ? Rational.MINUS_ONE : Rational.ONE;
    return GuardedBound.of(
        variable, above, new EpsilonNumber(limit.divide(factor), epsilons), literal);
  }

  void add(GuardedBound atom) {
    while (byLiteral.size() <= atom.view()) {
      byLiteral.add(List.of());
    }
    if (byLiteral.get(atom.view()).isEmpty()) {
      byLiteral.set(atom.view(), new ArrayList<>(2));
      watch(atom.view());
    }
    byLiteral.get(atom.view()).add(atom);
    ExactVariable variable = atom.variable();
    (atom.upper() ? variable.highAtoms : variable.lowAtoms).add(atom);
    variable.atomsSorted = false;
  }

  /** Returns the bounds that a literal switches on. */
  List<GuardedBound> of(int literal) {
    return literal < byLiteral.size() ? byLiteral.get(literal) : List.of();
  }

  /** Returns a literal that holds exactly if {@code form <= limit}. */
  int atMost(Form form, Rational limit) {
    GuardedBound wanted = bound(form, true, limit, false, Literals.TRUE);
    EpsilonNumber beyond = wanted.complement().value();
    for (GuardedBound atom :
        wanted.upper() ? wanted.variable().highAtoms : wanted.variable().lowAtoms) {
      if (atom.value().equals(wanted.value()) && !isInvented(atom.view())) {
        for (GuardedBound other : of(Literals.not(atom.view()))) {
          if (other.variable().index == atom.variable().index
              && other.upper() != atom.upper()
              && other.value().equals(beyond)) {
            return atom.view();
          }
        }
      }
    }
    return addEquivalent(form, limit, kernel.newLiteral());
  }

  /** Makes a new literal hold exactly if {@code form <= limit}, and returns it. */
  int addEquivalent(Form form, Rational limit, int literal) {
    GuardedBound atom = bound(form, true, limit, false, literal);
    add(atom);
    add(atom.complement());
    return literal;
  }

  int inventLiteral() {
    int literal = kernel.newLiteral();
    invented.set(Literals.variable(literal));
    return literal;
  }

  boolean isInvented(int literal) {
    return invented.get(Literals.variable(literal));
  }

  /** Tells whether the values of the simplex break a bound of the literal. */
  boolean isBroken(int literal) {
    for (GuardedBound atom : of(literal)) {
      if (atom.excludes(tableau.value(atom.variable()))) {
        return true;
      }
    }
    return false;
  }

  /** Returns the trail's bound on a view of a mirrored variable. */
  GuardedBound mirror(ExactVariable variable, int view) {
    boolean upper = view == Views.minus(variable.mirrored);
    long threshold = trail.bound(view);
    EpsilonNumber value = EpsilonNumber.of(Rational.of(upper ? -threshold : threshold));
    return new GuardedBound(variable, upper, value, view, threshold);
  }

  /**
   * Adds the literals, not yet false, whose bounds cross a new bound on a variable. Those that
   * cross the old one too are false already.
   */
  void findExcluded(
      ExactVariable variable,
      boolean upper,
      EpsilonNumber value,
      @Nullable GuardedBound old,
      IntArrayList into) {
    List<GuardedBound> atoms = upper ? variable.lowAtoms : variable.highAtoms;
    if (!variable.atomsSorted) {
      variable.lowAtoms.sort(BY_VALUE);
      variable.highAtoms.sort(BY_VALUE);
      variable.atomsSorted = true;
    }
    int from = 0;
    int to = atoms.size();
    while (from < to) {
      int middle = (from + to) >>> 1;
      if (atoms.get(middle).excludes(value) == upper) {
        to = middle;
      } else {
        from = middle + 1;
      }
    }
    for (int i = upper ? from : from - 1; i >= 0 && i < atoms.size(); i += upper ? 1 : -1) {
      GuardedBound atom = atoms.get(i);
      if (old != null && old.excludes(atom.value())) {
        break;
      }
      if (!trail.isFalse(atom.view())) {
        into.add(atom.view());
      }
    }
  }
}
