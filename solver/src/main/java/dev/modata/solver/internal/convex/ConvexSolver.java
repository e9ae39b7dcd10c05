package dev.modata.solver.internal.convex;

import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.LinearForm;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.Outcome;
import dev.modata.solver.internal.model.Run;
import dev.modata.solver.internal.model.Solution;
import dev.modata.solver.internal.model.Variables;
import dev.modata.solver.internal.presolve.Presolver;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Minimises a cost in a model with curves, by the method that fits it. */
public final class ConvexSolver {
  /** A cost ties its variables together if at least one in so many of their pairs is in it. */
  private static final int DENSE = 4;

  /** With more long rows than this and than products, the rows are what makes a model hard. */
  private static final int FEW_ROWS = 16;

  /** Tangents or folds describe fewer squares than this well. */
  private static final int FEW_PRODUCTS = 4;

  private ConvexSolver() {}

  /** Tells whether a cost of these products is better left curved, even if it has a linear form. */
  public static boolean searchesAlone(Model model, List<WeightedProduct> terms) {
    BitSet read = new BitSet();
    long pairs = 0;
    for (WeightedProduct term : terms) {
      Variables.visit(term.left().variables(), read::set);
      Variables.visit(term.right().variables(), read::set);
      pairs += (long) term.left().size() * term.right().size();
    }
    return terms.size() >= FEW_PRODUCTS && isDense(model, read.cardinality(), pairs, terms.size());
  }

  private static boolean isDense(Model model, long variables, long pairs, int products) {
    return DENSE * pairs >= variables * variables && isPlain(model) && hasFewRows(model, products);
  }

  private static boolean isDense(Model model, Quadratic function) {
    int size = function.variables().length;
    return size > 0
        && isDense(
            model,
            size,
            Arrays.stream(function.rows()).mapToLong(LinearForm::size).sum(),
            2 * size);
  }

  static boolean isPlain(Model model) {
    return model.constraints().stream()
        .allMatch(each -> each instanceof Constraint.Linear || each instanceof Constraint.Clause);
  }

  static boolean hasFewRows(Model model, int products) {
    return model.constraints().stream()
            .filter(each -> each instanceof Constraint.Linear row && row.variables().length > 2)
            .count()
        <= Math.max(FEW_ROWS, products);
  }

  /** Returns null if the dense search does not suit the model. */
  static @Nullable Outcome searchDensely(ConvexModel convex, LinearSolver linear, Run run) {
    Switches switches = new Switches(convex);
    return DenseSearch.suits(convex, switches)
        ? new DenseSearch(convex, switches, continuous(linear, run), run).solve()
        : null;
  }

  private static QuadraticSolver continuous(LinearSolver linear, Run run) {
    return new QuadraticSolver(linear.withoutHulls(), LinearSolver.quiet(run));
  }

  /** In the outcome, the curves' variables have no meaning. */
  public static Outcome minimize(
      Model given, LinearForm cost, List<Curve> curves, LinearSolver linear, Run run) {
    Model model = given.copy();
    BitSet chosen = new BitSet();
    linear.hulls().forEach(hull -> chosen.set(hull.variable()));
    Model implied = Presolver.bounds(model, linear.hulls());
    IntStream.range(0, model.variableCount())
        .filter(variable -> model.isInteger(variable) || chosen.get(variable))
        .forEach(
            variable -> model.restrict(variable, implied.low(variable), implied.high(variable)));
    ConvexModel convex = new ConvexModel(model, cost, curves);
    QuadraticSolver continuous = continuous(linear, run);
    if (convex.inTheories.isEmpty()
        && convex.used.stream()
            .allMatch(j -> !model.isInteger(j) || Restriction.isFixed(model, j))) {
      ConvexModel.Slice whole = convex.within(model.copyOfVariables());
      return CurvedSolver.solve(continuous, whole.program())
          .lift(solution -> new Solution(whole.restriction().lift(solution.values())));
    }
    Outcome outcome = null;
    if (convex.curved.isEmpty() && isDense(model, convex.cost)) {
      outcome = searchDensely(convex, linear, run);
    } else if (convex.curved.size() == 1 && convex.cost.isLinear()) {
      CurvedRow row = convex.curved.get(0);
      boolean fits =
          !row.root() && ConvexModel.holds(model, row.guard()) && isDense(model, row.inner());
      outcome = fits ? new RiskLimit(convex, continuous, run).solve() : null;
    }
    return outcome != null
        ? outcome
        : new OuterApproximation(convex, linear, continuous, run).solve();
  }
}
