package dev.modata.sql.internal.explain;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.normal.Assignment;
import dev.modata.logic.internal.normal.Expr;
import dev.modata.logic.internal.normal.Exprs;
import dev.modata.logic.internal.normal.NormalProblem;
import dev.modata.logic.internal.normal.Unknowns;
import dev.modata.solver.Options;
import dev.modata.solver.internal.drive.Answer;
import dev.modata.solver.internal.drive.Driver;
import dev.modata.solver.internal.drive.ShadowPrices;
import dev.modata.solver.internal.drive.ShadowPrices.Mark;
import dev.modata.solver.internal.drive.ShadowPrices.Unpriced;
import dev.modata.sql.ShadowPrice;
import dev.modata.sql.internal.bind.BoundGoal;
import dev.modata.sql.internal.catalog.Catalog;
import dev.modata.sql.internal.catalog.Goal;
import dev.modata.sql.internal.syntax.Node;
import dev.modata.sql.internal.syntax.Place;
import dev.modata.sql.internal.translate.FamilyUnknowns;
import dev.modata.sql.internal.translate.Translation;
import dev.modata.sql.internal.tree.Family;
import dev.modata.sql.internal.tree.Rewrite;
import dev.modata.sql.internal.tree.Scalar;
import dev.modata.sql.internal.tree.Scalar.Op;
import dev.modata.sql.internal.tree.Scalars;
import dev.modata.sql.internal.tree.SqlType;
import dev.modata.sql.internal.tree.SqlType.Kind;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;

/**
 * Prices the comparisons of real numbers in assertions. Each gets a move added to its bound, and
 * each assertion over rows is {@link RowSplit split}, so that a price comes back with its row.
 */
public final class Sensitivity {
  /** With more rows than this, an assertion's rows share one price for each comparison. */
  private static final int MOST_ROWS = 2_000_000;

  /** A comparison, of which one side is moved. */
  private record Moved(Goal goal, String comparison, String bound) {}

  private final Catalog catalog;
  private final RowSplit.Splitter splitter;
  private final Family moves =
      new Family(
          "move",
          SqlType.FRACTION,
          new Unknowns.Range(false, Rational.ZERO, Rational.ZERO, false),
          0);
  private final List<Moved> moved = new ArrayList<>();
  private final Map<Goal, RowSplit> splits = new HashMap<>();
  private final Map<Node, Integer> met = new HashMap<>();

  public Sensitivity(Catalog catalog, RowSplit.Splitter splitter) {
    this.catalog = catalog;
    this.splitter = splitter;
  }

  /**
   * Returns the prices of each goal that has any, by comparison and then by row.
   *
   * @param members the unknowns that the answer is over
   * @throws Unpriced if there are none
   */
  public Map<Goal, List<ShadowPrice>> find(
      List<BoundGoal> goals, FamilyUnknowns members, Answer answer, Supplier<Options> remaining) {
    Translation translation = Translation.apart(catalog, goals.stream().map(this::marked).toList());
    Set<Family> helpers = new HashSet<>(translation.members().families());
    Set<Family> given = new HashSet<>(catalog.families().keySet());
    given.add(moves);
    splits.values().forEach(split -> given.add(split.switches()));
    given.retainAll(helpers);
    helpers.removeAll(given);
    Assignment carried =
        translation.members().carry(members, Objects.requireNonNull(answer.assignment()));
    Set<Unknowns> tags = new HashSet<>();
    for (RowSplit split : splits.values()) {
      Unknowns switches = translation.members().unknowns(split.switches());
      tags.add(switches);
      for (int row = 0; row < switches.size(); row++) {
        carried.set(switches, row, Rational.ONE);
      }
    }
    if (!helpers.isEmpty()) {
      carried = completed(translation, given, carried, remaining.get());
    }
    Map<Mark, Rational> prices =
        ShadowPrices.of(
            translation.problem(),
            carried,
            answer.objectives(),
            translation.members().unknowns(moves),
            tags,
            remaining.get());
    Map<Goal, List<ShadowPrice>> found = new HashMap<>();
    for (int move = 0; move < moved.size(); move++) {
      Moved each = moved.get(move);
      Map<Integer, String> labels = new LinkedHashMap<>(Map.of(ShadowPrices.NO_ROW, ""));
      RowSplit split = splits.get(each.goal);
      labels.putAll(split == null ? Map.of() : split.labels());
      for (Map.Entry<Integer, String> row : labels.entrySet()) {
        Rational price = prices.get(new Mark(move, row.getKey()));
        if (price != null) {
          found
              .computeIfAbsent(each.goal, goal -> new ArrayList<>())
              .add(new ShadowPrice(row.getValue(), each.comparison, each.bound, price));
        }
      }
    }
    return found;
  }

  /**
   * A translation's own helpers have no values yet. They follow from those of the other unknowns.
   */
  private static Assignment completed(
      Translation translation, Set<Family> given, Assignment values, Options options) {
    List<NormalProblem.Assertion> assertions = new ArrayList<>(translation.problem().assertions());
    for (Family family : given) {
      Unknowns members = translation.members().unknowns(family);
      for (int i = 0; i < members.size(); i++) {
        Expr member = Exprs.unknown(members, Exprs.constant(i));
        assertions.add(
            new NormalProblem.Assertion(
                "", Exprs.equal(member, Exprs.constant(values.get(members, i)))));
      }
    }
    Assignment all =
        Driver.solve(new NormalProblem(assertions, List.of()), options.withProgress(unused -> {}))
            .assignment();
    if (all == null) {
      throw new Unpriced("a limit came first");
    }
    return all;
  }

  private BoundGoal marked(BoundGoal bound) {
    if (bound.goal().sense() != Goal.Sense.HOLD
        || bound.key() != null
        || Rewrite.find(List.of(bound.value()), Sensitivity::comparesReals).isEmpty()) {
      return bound;
    }
    RowSplit split = splitter.byKey(bound, MOST_ROWS);
    if (split != null) {
      splits.put(bound.goal(), split);
    }
    return bound.with(
        new Rewrite() {
          @Override
          protected Scalar change(Scalar s) {
            return comparesReals(s) ? withMove(s, bound.goal()) : descend(s);
          }
        }.apply(split == null ? bound.value() : split.goal().value()));
  }

  private static boolean isReal(Scalar side) {
    return side.varies() && side.type().is(Kind.FRACTION);
  }

  private static boolean comparesReals(Scalar s) {
    return (s.is(Op.AT_MOST) || s.is(Op.LESS) || s.is(Op.EQUAL))
        && (isReal(s.arg(0)) || isReal(s.arg(1)));
  }

  /** The bound is the side that is not real, or else the one that was written last. */
  private Scalar withMove(Scalar comparison, Goal goal) {
    Place whole = comparison.place(goal.query());
    List<Place> written = sides(comparison, whole);
    boolean swapped = written.get(0).span().start() > written.get(1).span().start();
    int side = !isReal(comparison.arg(0)) || (isReal(comparison.arg(1)) && swapped) ? 0 : 1;
    Scalar bound = comparison.arg(side);
    String text =
        !written.get(side).equals(whole)
            ? written.get(side).quote()
            : bound.payload() instanceof Rational number ? Remedies.digits(number) : "its limit";
    Scalar move = Scalars.member(moves, Scalars.integer(moved.size()));
    moves.grow(1);
    moved.add(new Moved(goal, whole.quote(), text));
    List<Scalar> sides = new ArrayList<>(comparison.args());
    sides.set(side, Scalars.of(Op.ADD, SqlType.FRACTION, bound, move));
    return comparison.with(sides, null);
  }

  /**
   * Returns where the operands stand. BETWEEN is two comparisons, of which the lower comes first.
   */
  private List<Place> sides(Scalar comparison, Place whole) {
    if (whole instanceof Node node && node.category().equals("BETWEEN")) {
      return met.merge(node, 1, Integer::sum) % 2 == 1
          ? List.of(node.node("lower"), node.node("input"))
          : List.of(node.node("input"), node.node("upper"));
    } else if (whole instanceof Node node && node.category().equals("COMPARISON")) {
      return node.type().contains("GREATER")
          ? List.of(node.node("right"), node.node("left"))
          : List.of(node.node("left"), node.node("right"));
    }
    return List.of(comparison.arg(0).place(whole), comparison.arg(1).place(whole));
  }
}
