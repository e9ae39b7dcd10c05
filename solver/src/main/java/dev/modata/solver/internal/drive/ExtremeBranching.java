package dev.modata.solver.internal.drive;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.normal.Assignment;
import dev.modata.logic.internal.normal.Bindings;
import dev.modata.logic.internal.normal.Column;
import dev.modata.logic.internal.normal.Conjuncts;
import dev.modata.logic.internal.normal.Expr;
import dev.modata.logic.internal.normal.Expr.Op;
import dev.modata.logic.internal.normal.Exprs;
import dev.modata.logic.internal.normal.NormalProblem;
import dev.modata.logic.internal.normal.NormalProblem.Assertion;
import dev.modata.logic.internal.normal.NormalProblem.Objective;
import dev.modata.logic.internal.normal.Rewriter;
import dev.modata.logic.internal.normal.Unknowns;
import dev.modata.solver.Status;
import dev.modata.solver.internal.data.Calculator;
import dev.modata.solver.internal.data.ColumnSpan;
import dev.modata.solver.internal.data.Frame;
import dev.modata.solver.internal.ground.Grounding;
import dev.modata.solver.internal.ground.PickedRows;
import dev.modata.solver.internal.ground.rewrite.CellBounds;
import dev.modata.solver.internal.ground.rewrite.FewerRows;
import dev.modata.solver.internal.ground.rewrite.Normalizer;
import dev.modata.solver.internal.ground.state.Thresholds;
import dev.modata.solver.internal.ground.state.Workspace;
import dev.modata.solver.internal.model.Bounds;
import dev.modata.solver.internal.model.GoalPlan;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.pricing.CostFloor;
import dev.modata.solver.internal.pricing.PricingLoop;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Branches on the greatest known values among the picked rows of a large table, where smaller ones
 * are better: deliveries within a week of each other, or a charge for the latest. As numbers they
 * would need a variable for each row.
 *
 * <p>A branch holds the solutions whose maxima lie in some ranges. Rows above a range are left out,
 * and each maximum counts as the least of its range, which relaxes the branch. If the rows that
 * this picks reach higher and that matters, the range is split below them.
 */
final class ExtremeBranching implements Steps {
  /** Each further maximum multiplies the branches. */
  private static final int MOST_MAXIMA = 4;

  /** A member's value in a maximum that none of its rows is in. */
  private static final long NONE = Long.MIN_VALUE;

  /**
   * The problem on the rows of a branch, with stand-ins for the maxima.
   *
   * @param members the original of each of the family's members
   * @param values by maximum and member
   */
  private record Narrowed(
      NormalProblem problem,
      Unknowns family,
      int[] members,
      long[][] values,
      long[] lows,
      long[] highs) {}

  /** A branch whose relaxation is solved, and the maxima of that solution if it is to be split. */
  private record Relaxed(Narrowed rows, CostFloor floor, long @Nullable [] reached) {}

  private final Unknowns family;
  private final Unknowns standIns;
  private final long[] denominators;

  /** By maximum, its value with no row picked, if the assertions may allow that. */
  private final long[] empty;

  private final Narrowed whole;
  private final Function<NormalProblem, Answer> solver;

  /** The conditions that read nothing but maxima. */
  private final List<Expr> limits = new ArrayList<>();

  private ExtremeBranching(
      Narrowed whole,
      Unknowns family,
      Unknowns standIns,
      long[] denominators,
      long[] empty,
      Function<NormalProblem, Answer> solver) {
    this.empty = empty;
    this.whole = whole;
    this.family = family;
    this.standIns = standIns;
    this.denominators = denominators;
    this.solver = solver;
    for (Assertion assertion : whole.problem.assertions()) {
      Conjuncts.of(assertion.condition()).stream()
          .filter(part -> !part.isKnown() && at(whole.lows).apply(part).isKnown())
          .forEach(limits::add);
    }
  }

  /**
   * Returns null unless the problem has such maxima, and rows that are not picked count nowhere.
   */
  static @Nullable ExtremeBranching of(
      NormalProblem given,
      Thresholds thresholds,
      BooleanSupplier stop,
      Function<NormalProblem, Answer> solver) {
    if (!mayHaveMaxima(given, thresholds.pool())) {
      return null;
    }
    Workspace workspace = new Workspace(thresholds, stop);
    Normalizer normalizer = new Normalizer(workspace.calculator, thresholds);
    List<Objective> cost =
        given.objectives().isEmpty()
            ? List.of()
            : List.of(new Objective(Driver.costOf(given), false));
    NormalProblem problem = new NormalProblem(given.assertions(), cost).map(normalizer::normalize);
    List<Expr> conditions =
        problem.assertions().stream()
            .flatMap(each -> Conjuncts.of(each.condition()).stream())
            .toList();
    Map<Expr, Boolean> lesserIsBetter = new LinkedHashMap<>();
    conditions.forEach(
        condition -> findMaxima(condition, false, thresholds.pool(), lesserIsBetter));
    problem
        .objectives()
        .forEach(each -> findMaxima(each.value(), true, thresholds.pool(), lesserIsBetter));
    List<Expr> maxima = List.copyOf(lesserIsBetter.keySet());
    if (maxima.isEmpty() || maxima.size() > MOST_MAXIMA || lesserIsBetter.containsValue(false)) {
      return null;
    }
    CellBounds bounds = new CellBounds(workspace);
    conditions.forEach(bounds::absorb);
    List<PickedRows> picked = new ArrayList<>();
    long[] empty = new long[maxima.size()];
    for (Expr maximum : maxima) {
      Expr each = maximum.arg(0);
      PickedRows rows = PickedRows.of(each, workspace);

      boolean inhabited =
          conditions.stream()
              .anyMatch(
                  part ->
                      part.op() == Op.EXISTS
                          && part.arg(0).rows().equals(each.rows())
                          && part.arg(0).where().equals(each.where()));
      // The maximum of no rows is 0, which keeps the order only if no value is below it.
      if (rows == null
          || !(rows.values() instanceof Column.Scaled values)
          || (!inhabited && ColumnSpan.of(values.numerators()).low() < 0)) {
        return null;
      }
      empty[picked.size()] = inhabited ? NONE : 0;
      picked.add(rows);
    }
    return picked.stream().map(PickedRows::family).distinct().count() == 1
        ? start(problem, maxima, picked, empty, solver)
        : null;
  }

  /**
   * Tells, without the cost of normalising, whether any maximum is neither absent nor a mere
   * filter.
   */
  private static boolean mayHaveMaxima(NormalProblem problem, int leastRows) {
    Map<Expr, Boolean> found = new HashMap<>();
    problem.objectives().forEach(each -> findMaxima(each.value(), true, leastRows, found));
    boolean inObjective = !found.isEmpty();
    problem.assertions().forEach(each -> findMaxima(each.condition(), false, leastRows, found));
    return inObjective || found.size() > 1;
  }

  /**
   * Notes of each maximum whether it is better lower wherever it stands in plain sight.
   *
   * @param lesser whether the node is better lower, or false
   */
  private static void findMaxima(
      Expr node, boolean lesser, int leastRows, Map<Expr, Boolean> found) {
    findMaxima(node, lesser, leastRows, found, new HashSet<>());
  }

  private static void findMaxima(
      Expr node, boolean lesser, int leastRows, Map<Expr, Boolean> found, Set<List<Object>> seen) {
    if (node.isKnown() || !node.scans() || !seen.add(List.of(node, lesser))) {
      return;
    }
    if (node.op() == Op.MAX
        && node.args().size() == 1
        && node.arg(0).arg(1).isKnown()
        && node.arg(0).rows().size() == 1
        && node.arg(0).rows().get(0).size() >= leastRows) {
      found.merge(node, lesser, Boolean::logicalAnd);
    }
    for (int i = 0; i < node.args().size(); i++) {
      int sign =
          switch (node.op()) {
            case ADD, AND, OR -> 1;
            case NOT -> -1;
            case AT_MOST -> i == 0 ? -1 : 1;
            case MULTIPLY -> node.arg(0).isConstant() ? node.arg(0).constant().signum() : 0;
            default -> 0;
          };
      if (sign != 0) {
        findMaxima(node.arg(i), lesser == (sign > 0), leastRows, found, seen);
      }
    }
  }

  private static @Nullable ExtremeBranching start(
      NormalProblem problem,
      List<Expr> maxima,
      List<PickedRows> picked,
      long[] empty,
      Function<NormalProblem, Answer> solver) {
    Unknowns family = picked.get(0).family();
    Unknowns standIns = new Unknowns("maximum", maxima.size(), Unknowns.Range.REALS);
    long[][] values = new long[maxima.size()][family.size()];
    long[] denominators = new long[values.length];
    long[] lows = new long[values.length];
    long[] highs = new long[values.length];
    for (int j = 0; j < values.length; j++) {
      Column.Scaled column = (Column.Scaled) picked.get(j).values();
      ColumnSpan span = ColumnSpan.of(column.numerators());
      if (column.size() == 0 || span.low() < -Model.NARROW || span.high() > Model.NARROW) {
        return null;
      }
      denominators[j] = column.denominator();
      lows[j] = empty[j] == NONE ? span.low() : 0;
      highs[j] = span.high();
      Arrays.fill(values[j], NONE);
      for (int row = 0; row < column.size(); row++) {
        int member = (int) picked.get(j).members()[row];
        values[j][member] = Math.max(values[j][member], column.numerators()[row]);
      }
    }
    NormalProblem skeleton = problem.map(node -> inSight(node, maxima, standIns, new HashMap<>()));
    int[] all = IntStream.range(0, family.size()).toArray();
    long[] caps = picked.get(0).caps();
    int[] pickable = Arrays.stream(all).filter(member -> caps[member] > 0).toArray();
    Narrowed rows =
        pickable.length == 0
            ? null
            : keep(new Narrowed(skeleton, family, all, values, lows, highs), pickable, lows, highs);
    return rows == null
        ? null
        : new ExtremeBranching(rows, family, standIns, denominators, empty, solver);
  }

  /** Puts stand-ins where the maxima were found. Anywhere else they keep their exact meaning. */
  private static Expr inSight(
      Expr node, List<Expr> maxima, Unknowns standIns, Map<Expr, Expr> done) {
    if (maxima.contains(node)) {
      return Exprs.unknown(standIns, Exprs.constant(maxima.indexOf(node)));
    }
    boolean open =
        switch (node.op()) {
          case ADD, AND, OR, NOT, AT_MOST -> true;
          case MULTIPLY -> node.arg(0).isConstant();
          default -> false;
        };
    Expr result = !open || node.isKnown() || !node.scans() ? node : done.get(node);
    if (result == null) {
      result =
          Exprs.rebuild(
              node, node.args().stream().map(arg -> inSight(arg, maxima, standIns, done)).toList());
      done.put(node, result);
    }
    return result;
  }

  private static @Nullable Narrowed keep(Narrowed from, int[] kept, long[] lows, long[] highs) {
    FewerRows fewer =
        new FewerRows(
            from.family, kept, new Calculator(new Assignment(), new Bindings(() -> false)));
    NormalProblem problem = fewer.apply(from.problem);
    return problem == null
        ? null
        : new Narrowed(
            problem,
            fewer.smaller,
            Arrays.stream(kept).map(member -> from.members[member]).toArray(),
            Arrays.stream(from.values).map(own -> Frame.pick(own, kept)).toArray(long[][]::new),
            lows,
            highs);
  }

  private Rewriter at(long[] maxima) {
    return Rewriter.ofUnknowns(
        node -> {
          if (node.op() != Op.UNKNOWN || !node.family().equals(standIns)) {
            return null;
          }
          int j = (int) node.arg(0).constant().longValueExact();
          return Exprs.constant(Rational.of(maxima[j], denominators[j]));
        });
  }

  private boolean allows(long[] maxima) {
    Rewriter fixed = at(maxima);
    return limits.stream()
        .allMatch(limit -> Grounding.evaluate(fixed.apply(limit), new Assignment()).signum() != 0);
  }

  /** Returns the rows that fit some ranges, with the ranges drawn in; or null if nothing can. */
  private @Nullable Narrowed within(Narrowed from, long[] lows, long[] highs) {
    if (!allows(lows)) {
      return null;
    }
    for (int j = 0; j < lows.length && !limits.isEmpty(); j++) {
      long[] trial = lows.clone();
      for (long low = lows[j]; low < highs[j]; ) {
        trial[j] = (low + highs[j] + 1) >> 1;
        if (allows(trial)) {
          low = trial[j];
        } else {
          highs[j] = trial[j] - 1;
        }
      }
    }
    IntArrayList kept = new IntArrayList();
    long[] least = new long[lows.length];
    Arrays.setAll(least, j -> empty[j] >= lows[j] ? empty[j] : Long.MAX_VALUE);
    for (int member = 0; member < from.members.length; member++) {
      boolean fits = true;
      for (int j = 0; fits && j < lows.length; j++) {
        fits = from.values[j][member] <= highs[j];
      }
      for (int j = 0; fits && j < lows.length; j++) {
        long value = from.values[j][member];
        least[j] = value >= lows[j] && value < least[j] ? value : least[j];
      }
      if (fits) {
        kept.add(member);
      }
    }
    boolean reachable =
        Arrays.stream(least).allMatch(value -> value < Long.MAX_VALUE) && allows(least);
    return reachable ? Objects.requireNonNull(keep(from, kept.toIntArray(), least, highs)) : null;
  }

  private Relaxed relax(Narrowed from, long[] lows, long[] highs, Bounds<Answer> found) {
    Narrowed rows = within(from, lows, highs);
    Answer answer = rows == null ? null : solver.apply(rows.problem.map(at(rows.lows)::apply));
    if (rows == null || answer == null || answer.status() == Status.INFEASIBLE) {
      return new Relaxed(from, CostFloor.EMPTY, null);
    }
    CostFloor floor = CostFloor.at(answer.bounds().isEmpty() ? null : answer.bounds().get(0));
    Assignment values = answer.assignment();
    if (values == null) {
      return new Relaxed(rows, floor, null);
    }
    long[] reached = new long[lows.length];
    Set<Integer> picked = values.notPlain(rows.family).keySet();
    Arrays.setAll(
        reached,
        j ->
            picked.stream()
                .mapToLong(member -> rows.values[j][member])
                .reduce(empty[j], Math::max));
    NormalProblem exact = rows.problem.map(at(reached)::apply);
    if (allows(reached)
        && exact.assertions().stream()
            .allMatch(each -> Grounding.evaluate(each.condition(), values).signum() != 0)) {
      Rational cost =
          exact.objectives().isEmpty()
              ? Rational.ZERO
              : Grounding.evaluate(Driver.costOf(exact), values);
      values
          .notPlain(rows.family)
          .forEach((member, times) -> values.set(family, rows.members[member], times));
      found.offer(answer, cost);
    }
    return new Relaxed(rows, floor, reached);
  }

  /** Returns a floor of the branch's solutions that are better than the best. */
  private CostFloor search(
      Relaxed branch, CostFloor others, Bounds<Answer> found, double gap, BooleanSupplier stop) {
    found.raise(branch.floor.with(others).least());
    Rational least = branch.floor.least();
    Rational best = found.cost();
    int j = branch.reached == null ? -1 : toSplit(branch.rows.lows, branch.reached);
    if (branch.reached == null
        || j < 0
        || (least != null && best != null && best.compareTo(least) <= 0)
        || found.isSettled(gap)
        || stop.getAsBoolean()) {
      return branch.floor;
    }
    Narrowed rows = branch.rows;
    long[] below = rows.highs.clone();
    long[] above = rows.lows.clone();
    below[j] = (rows.lows[j] + branch.reached[j] - 1) >> 1;
    above[j] = below[j] + 1;
    Relaxed low = relax(rows, rows.lows.clone(), below, found);
    Relaxed high = relax(rows, above, rows.highs.clone(), found);
    boolean lowFirst = low.floor.with(high.floor).equals(low.floor);
    Relaxed second = lowFirst ? high : low;
    CostFloor first = search(lowFirst ? low : high, others.with(second.floor), found, gap, stop);
    return first.with(search(second, others.with(first), found, gap, stop));
  }

  /**
   * Under a broken limit one maximum settles the others, so the first is split for as long as it
   * can be.
   */
  private int toSplit(long[] lows, long[] reached) {
    int best = -1;
    boolean broken = !allows(reached);
    for (int j = 0; j < lows.length && !(broken && best >= 0); j++) {
      if (reached[j] > lows[j]
          && (best < 0 || excess(j, lows, reached) > excess(best, lows, reached))) {
        best = j;
      }
    }
    return best;
  }

  private double excess(int j, long[] lows, long[] reached) {
    return (double) (reached[j] - lows[j]) / (double) (whole.highs[j] - whole.lows[j]);
  }

  @Override
  public void solve(Bounds<Answer> found, double gap, BooleanSupplier stop) {
    Relaxed root = relax(whole, whole.lows.clone(), whole.highs.clone(), found);
    PricingLoop.prove(found, search(root, CostFloor.EMPTY, found, gap, stop));
  }

  @Override
  public NormalProblem plan(BiConsumer<GoalPlan.Key, String> method) {
    Rewriter fixed = at(whole.lows);
    for (Assertion assertion : whole.problem.assertions()) {
      if (Conjuncts.of(assertion.condition()).stream().anyMatch(limits::contains)) {
        method.accept(GoalPlan.Key.of(assertion.name()), "ranges of extremes");
      }
    }
    if (!whole.problem.objectives().isEmpty()) {
      method.accept(GoalPlan.Key.ofObjective(0), "ranges of extremes");
    }
    return whole.problem.map(fixed::apply);
  }
}
