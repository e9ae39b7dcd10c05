package dev.modata.solver.internal.theory.exact;

import dev.modata.logic.Rational;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.SplittableRandom;
import org.jspecify.annotations.Nullable;

/**
 * Takes the simplex from values within bounds towards whole ones. Cheap tests of one row come
 * first. The methods that look at a whole component run while they have cost no more than the rest
 * of the simplex's work. What is left is split on, so nothing here assumes a box around the
 * variables; on unbounded integers the search may not end, but it is never wrong.
 */
final class IntegerSearch {
  private static final int CANDIDATES = 16; // Enough to choose a split among.
  private static final long ALLOWANCE = 2_000_000; // Lets small problems use lattices at once.
  private static final int MOST_CUT_BITS = 12; // Larger coefficients swell the tableau.
  private static final int GOMORY_PERIOD = 4; // Cuts alone converge slowly.
  private static final int HERMITE_PERIOD = 4;

  /** How many splits and cuts are tried before any basis is reduced. */
  private static final int REDUCE_AFTER = 12;

  private static final int MOST_PATCH_BITS = 32; // Larger rows need shifts beyond any bound.
  private static final int SHORT_RANGE = 1024; // Splitting so short a range soon ends.

  private final ExactSimplex simplex;
  private final ExactTableau tableau;
  private final SplittableRandom random;
  private long steps;
  private long latticeWork;
  private long cubeFailures;
  private long nextCube;
  private long reductions;
  private long nextReduction = REDUCE_AFTER;

  /** The coordinates of the last reduced basis, thinnest first. */
  private List<Form> thinDirections = List.of();

  IntegerSearch(ExactSimplex simplex, long seed) {
    this.simplex = simplex;
    tableau = simplex.tableau;
    random = new SplittableRandom(seed);
  }

  /** Returns what the search must learn next, or null once the values are whole. */
  @Nullable Step step(@Nullable LinearGoal goal) {
    boolean mayMove = true;
    for (List<ExactVariable> fractional = fractional();
        !fractional.isEmpty();
        fractional = fractional()) {
      boolean patched = false;
      for (ExactVariable variable : fractional) {
        ExactTableau.Row row = Objects.requireNonNull(variable.row);
        if (!variable.value().isInteger()) {
          Step conflict = RowCuts.divisibility(tableau, row.form);
          if (conflict != null) {
            return conflict;
          }
          patched |=
              goal == null && row.form.bits() < MOST_PATCH_BITS && RowCuts.patch(tableau, row);
        }
      }
      if (patched) {
        continue;
      }
      ExactVariable variable = choose(fractional);
      if (2 * latticeWork > tableau.work + ALLOWANCE) {
        return cutOrSplit(variable);
      }
      long before = tableau.work;
      Step step = stepInComponent(variable, goal, mayMove);
      latticeWork += tableau.work - before;
      if (step != null) {
        return step;
      }
      mayMove = goal == null || !goal.isReal();
    }
    if (goal != null) {
      goal.keepValues();
    }
    return null;
  }

  /** Returns null if the variable has become whole instead. */
  private @Nullable Step stepInComponent(
      ExactVariable variable, @Nullable LinearGoal goal, boolean mayMove) {
    Component component = new Component(tableau, variable);
    Lattice lattice = new Lattice(simplex, component);
    Form form = lattice.solveEqualities();
    form = form == null ? lattice.tightening() : form;
    if (form != null) {
      return split(form);
    }
    if (mayMove) {
      if (round(component, lattice, goal)) {
        return null;
      }
      if (goal != null) {
        goal.optimize();
      }
      if (variable.value().isInteger()) {
        return null;
      }
    }
    if (steps % HERMITE_PERIOD == HERMITE_PERIOD - 1 && thinDirections.isEmpty()) {
      form = lattice.hermiteCoordinate();
    }
    return form != null && form.bits() <= mostBits(component) ? split(form) : cutOrSplit(variable);
  }

  /** Tries ever costlier ways to move to a whole point, each less often as it keeps failing. */
  private boolean round(Component component, Lattice lattice, @Nullable LinearGoal goal) {
    LatticeRounding rounding = new LatticeRounding(simplex, component, lattice, goal);
    if (rounding.nearest()) {
      return true;
    }
    if (steps >= nextCube) {
      if (rounding.cubeTest()) {
        return true;
      }
      nextCube = steps + (1L << Math.min(40, cubeFailures++));
    }
    if (steps < nextReduction) {
      return false;
    }
    ThinDirections directions = new ThinDirections(simplex, component, lattice);
    nextReduction = steps + ++reductions;
    double scale = Math.pow(2, mostBits(component));
    if (!directions.reduce(reductions % 2 == 1 ? scale : scale * scale)) {
      thinDirections = List.of();
      return false;
    }
    thinDirections = directions.thinnestFirst();
    List<Rational> coordinates = directions.nearCentre();
    return coordinates != null && rounding.moveTo(rounding.pointAt(coordinates));
  }

  private static int mostBits(Component component) {
    int bits = 0;
    for (ExactVariable slack : component.slacks) {
      bits = Math.max(bits, slack.definition.bits());
    }
    return Math.max(bits, MOST_CUT_BITS);
  }

  /** Returns some of the model's integer variables that have fractional values, if any has. */
  private List<ExactVariable> fractional() {
    ExactVariableSet suspects = tableau.maybeFractional;
    List<ExactVariable> found = new ArrayList<>();
    for (int i = suspects.size() - 1; i >= 0 && found.size() < CANDIDATES; i--) {
      if (suspects.get(i).value().isInteger()) {
        suspects.remove(i);
      } else {
        found.add(suspects.get(i));
      }
    }
    return found;
  }

  /** Prefers a short range, which few splits exhaust, and leaves ties to chance. */
  private ExactVariable choose(List<ExactVariable> fractional) {
    ExactVariable best = fractional.get(random.nextInt(fractional.size()));
    Rational shortest = Rational.of(SHORT_RANGE);
    for (ExactVariable variable : fractional) {
      if (variable.low != null && variable.high != null) {
        Rational range = variable.high.value().minus(variable.low.value()).real();
        if (range.compareTo(shortest) < 0) {
          best = variable;
          shortest = range;
        }
      }
    }
    return best;
  }

  private Step cutOrSplit(ExactVariable variable) {
    for (Form direction : thinDirections) {
      if (!tableau.value(direction).isInteger()) {
        return split(direction);
      }
    }
    if (steps % GOMORY_PERIOD == 1) {
      Step.Lemma cut = RowCuts.gomory(tableau, Objects.requireNonNull(variable.row));
      if (cut != null && cut.form().primitive().bits() <= MOST_CUT_BITS) {
        steps++;
        return cut;
      }
    }
    return split(variable.definition);
  }

  /** Tries the side towards zero first, which keeps an unbounded search from running away. */
  private Step split(Form form) {
    steps++;
    Form primitive = form.primitive();
    Rational floor = tableau.value(primitive).floor();
    return new Step.Split(primitive, floor, floor.signum() >= 0);
  }
}
