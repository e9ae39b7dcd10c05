package dev.modata.solver.internal.convex;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.LinearForm;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.Objective;
import dev.modata.solver.internal.model.Outcome;
import dev.modata.solver.internal.model.Run;
import dev.modata.solver.internal.model.Solution;
import dev.modata.solver.internal.model.Variables;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * Finds a quadratic in a linear model that pays for most pairs of some bits, as a sum of
 * covariances over the picked stocks does. With a variable for each pair the relaxation sees almost
 * no cost. As a quadratic, made convex by x^2 = x, it goes to the dense search.
 */
public final class PairCosts {
  /** Fewer pairs than those of 20 bits are quickly searched as they are. */
  private static final int FEWEST_PAIRS = 190;

  /** The diagonal is dense, and found by several factorisations. */
  private static final int MOST_BITS = 600;

  /**
   * A variable that only the cost and two bits' constraints read, and its best values by theirs.
   */
  private record Pair(int variable, int first, int second, int[] values) {
    /** Returns the coefficient of the bits' product in the variable. */
    Rational interaction() {
      return Rational.of(values[3] - values[2] - values[1] + values[0]);
    }
  }

  private PairCosts() {}

  /** Solves a model, or gives null if it has no such cost. */
  public static @Nullable Outcome solve(Model model, LinearSolver linear, Run run) {
    Objective objective = model.objective();
    if (objective == null
        || objective.variables().length < FEWEST_PAIRS
        || objective.variables().length > MOST_BITS * MOST_BITS
        || model.constraints().size() < FEWEST_PAIRS
        || !ConvexSolver.isPlain(model)) {
      return null;
    }
    LinearForm cost =
        LinearForm.of(objective.variables(), objective.coefficients()).plus(objective.offset());
    Int2ObjectOpenHashMap<Pair> pairs = pairs(model, cost);
    BitSet bits = new BitSet();
    pairs.values().forEach(pair -> Variables.visit(new int[] {pair.first, pair.second}, bits::set));
    long size = bits.cardinality();
    if (pairs.size() < FEWEST_PAIRS
        || size > MOST_BITS
        || 3L * pairs.size() < size * size
        || bits.stream().anyMatch(pairs::containsKey)) {
      return null;
    }
    // Where pairs mostly pay off, their variables' relaxation is the stronger one.
    Rational charged = Rational.ZERO;
    for (int k = 0; k < cost.size(); k++) {
      Pair pair = pairs.get(cost.variables()[k]);
      charged =
          pair == null ? charged : charged.add(cost.coefficients()[k].multiply(pair.interaction()));
    }
    if (charged.signum() <= 0) {
      return null;
    }
    Model rest = model.copyOfVariables();
    model.constraints().stream()
        .filter(each -> Arrays.stream(variables(each)).noneMatch(pairs::containsKey))
        .forEach(rest::add);
    ConvexModel convex = new ConvexModel(rest, quadratic(cost, pairs, bits, rest));
    Outcome outcome =
        ConvexSolver.hasFewRows(rest, 0) ? ConvexSolver.searchDensely(convex, linear, run) : null;
    return outcome == null
        ? null
        : outcome.lift(solution -> withPairs(solution.values().clone(), pairs));
  }

  private static int[] variables(Constraint constraint) {
    IntArrayList all = new IntArrayList();
    constraint.forEachVariable(all::add);
    return all.intStream().filter(variable -> variable > 0).distinct().toArray();
  }

  private static Int2ObjectOpenHashMap<Pair> pairs(Model model, LinearForm cost) {
    // A pair's variable is made after its bits, so it is the last in each of its constraints.
    Int2ObjectOpenHashMap<List<Constraint>> own = new Int2ObjectOpenHashMap<>();
    BitSet isRead = new BitSet();
    for (Constraint constraint : model.constraints()) {
      int[] variables = variables(constraint);
      int last = variables.length > 3 ? 0 : Arrays.stream(variables).max().orElse(0);
      own.computeIfAbsent(last, unused -> new ArrayList<>()).add(constraint);
      Arrays.stream(variables).filter(variable -> variable != last).forEach(isRead::set);
    }
    Int2ObjectOpenHashMap<Pair> pairs = new Int2ObjectOpenHashMap<>();
    Rational[] point = new Rational[model.variableCount()];
    point[0] = Rational.ONE;
    for (int k = 0; k < cost.size(); k++) {
      int variable = cost.variables()[k];
      List<Constraint> rows =
          isRead.get(variable) || !hasTwoValues(model, variable)
              ? List.of()
              : own.getOrDefault(variable, List.of());
      int[] bits =
          rows.stream()
              .flatMapToInt(row -> Arrays.stream(variables(row)))
              .filter(other -> other != variable)
              .distinct()
              .toArray();
      if (bits.length > 0 && bits.length <= 2 && Arrays.stream(bits).allMatch(model::isBoolean)) {
        Pair pair = new Pair(variable, bits[0], bits[bits.length - 1], new int[4]);
        int low = (int) model.narrowLow(variable);
        boolean rises = cost.coefficients()[k].signum() < 0;
        if (fill(pair, rows, rises ? low + 1 : low, rises ? low : low + 1, point)) {
          pairs.put(variable, pair);
        }
      }
    }
    return pairs;
  }

  private static boolean hasTwoValues(Model model, int variable) {
    return model.isNarrow(variable)
        && Math.abs(model.narrowLow(variable) + model.narrowHigh(variable)) == 1
        && model.narrowHigh(variable) - model.narrowLow(variable) == 1;
  }

  /** Finds the best value for each of the bits' four, and tells whether there always is one. */
  private static boolean fill(
      Pair pair, List<Constraint> rows, int cheaper, int dearer, Rational[] point) {
    for (int index = 0; index < pair.values.length; index++) {
      point[pair.first] = Rational.of(index & 1);
      point[pair.second] = Rational.of(index >> 1);
      IntPredicate fits =
          value -> {
            point[pair.variable] = Rational.of(value);
            return rows.stream().allMatch(row -> holds(row, new Solution(point)));
          };
      pair.values[index] = fits.test(cheaper) ? cheaper : dearer;
      if (!fits.test(pair.values[index])) {
        return false;
      }
    }
    return true;
  }

  private static boolean holds(Constraint constraint, Solution point) {
    if (!(constraint instanceof Constraint.Linear row)) {
      return Arrays.stream(((Constraint.Clause) constraint).literals()).anyMatch(point::holds);
    }
    Rational sum = row.form().valueAt(point.values());
    return !point.holds(row.guard())
        || ((row.low() == null || sum.compareTo(row.low()) >= 0)
            && (row.high() == null || sum.compareTo(row.high()) <= 0));
  }

  private static Solution withPairs(Rational[] values, Int2ObjectOpenHashMap<Pair> pairs) {
    pairs
        .values()
        .forEach(
            pair ->
                values[pair.variable] =
                    Rational.of(
                        pair.values[
                            values[pair.first].signum() + 2 * values[pair.second].signum()]));
    return new Solution(values);
  }

  private static Quadratic quadratic(
      LinearForm cost, Int2ObjectOpenHashMap<Pair> pairs, BitSet bits, Model model) {
    List<WeightedProduct> terms = new ArrayList<>();
    LinearForm.Builder linear = new LinearForm.Builder().add(cost.offset());
    Rational largest = Rational.ONE;
    for (int k = 0; k < cost.size(); k++) {
      Rational factor = cost.coefficients()[k];
      Pair pair = pairs.get(cost.variables()[k]);
      if (pair == null) {
        linear.add(cost.variables()[k], factor);
        continue;
      }
      int[] at = pair.values;
      linear.add(factor.multiply(Rational.of(at[0])));
      linear
          .add(pair.first, factor.multiply(Rational.of(at[1] - at[0])))
          .add(pair.second, factor.multiply(Rational.of(at[2] - at[0])));
      terms.add(
          new WeightedProduct(
              factor.multiply(pair.interaction()),
              LinearForm.variable(pair.first),
              LinearForm.variable(pair.second)));
      largest = largest.max(factor.abs());
    }
    // The square of a fixed count is 0, and spares the diagonal the directions that the count
    // forbids.
    for (Constraint constraint : model.constraints()) {
      if (constraint instanceof Constraint.Linear row
          && row.guard() == Literals.TRUE
          && row.low() != null
          && row.low().equals(row.high())
          && Arrays.stream(row.variables()).allMatch(bits::get)
          && Quadratic.bits(row.form()) == 1) {
        LinearForm zero = row.form().plus(row.low().negate());
        terms.add(new WeightedProduct(largest, zero, zero));
      }
    }
    Rational shift = Definiteness.shift(Quadratic.of(terms), largest.doubleValue());
    bits.stream()
        .mapToObj(LinearForm::variable)
        .forEach(bit -> terms.add(new WeightedProduct(shift, bit, bit.plus(Rational.MINUS_ONE))));
    return Quadratic.of(terms).plus(linear.build());
  }
}
