package dev.modata.solver.internal.ground.sum;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.normal.Column;
import dev.modata.logic.internal.normal.Comparison;
import dev.modata.logic.internal.normal.Expr;
import dev.modata.logic.internal.normal.Exprs;
import dev.modata.logic.internal.normal.Rewriter;
import dev.modata.solver.internal.data.Calculator;
import dev.modata.solver.internal.data.Frame;
import dev.modata.solver.internal.data.Source;
import dev.modata.solver.internal.ground.state.DerivedColumns.Narrow;
import dev.modata.solver.internal.ground.state.Lazy;
import dev.modata.solver.internal.ground.state.Polarity;
import dev.modata.solver.internal.ground.state.Scan;
import dev.modata.solver.internal.ground.state.ScanPlan;
import dev.modata.solver.internal.ground.state.Terms;
import dev.modata.solver.internal.ground.state.Workspace;
import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.Constraint.Side;
import dev.modata.solver.internal.model.LinearForm;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.Rows;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A sum of known weights over the known rows that lie between unknown bounds. */
public final class BoxSum implements ScanPlan {
  private record Box(Rows rows, List<Side> sides, @Nullable Narrow weights) {}

  private final Source source;
  private final List<Comparison> comparisons;
  private final Expr weight;
  private final Workspace workspace;
  private final Terms terms;
  private final Map<Box, Integer> totals = new HashMap<>();
  private final Lazy<Source> gains;
  private final Lazy<Source> losses;

  private BoxSum(
      Scan scan, List<Comparison> comparisons, Expr weight, Workspace workspace, Terms terms) {
    this.source = scan.sources.get().get(0);
    this.comparisons = comparisons;
    this.weight = weight;
    this.workspace = workspace;
    this.terms = terms;
    gains = new Lazy<>(() -> where(scan, Exprs.less(Exprs.ZERO, weight)));
    losses = new Lazy<>(() -> where(scan, Exprs.less(weight, Exprs.ZERO)));
  }

  private Source where(Scan scan, Expr condition) {
    List<Expr> conditions = new ArrayList<>(scan.conjuncts);
    conditions.removeAll(scan.leftOver(source));
    conditions.add(condition);
    return new Source(workspace.calculator, source.base(), conditions);
  }

  public static @Nullable BoxSum plan(Scan scan, Workspace workspace, Terms terms) {
    Source source = scan.onlySource();
    Expr weight = scan.value();
    if (source == null || !weight.isKnown() || source.estimate() < workspace.thresholds.box()) {
      return null;
    }
    List<Comparison> comparisons = new ArrayList<>();
    for (Expr conjunct : scan.leftOver(source)) {
      List<Expr> inequalities =
          conjunct.op() == Expr.Op.EQUAL
              ? List.of(
                  Exprs.atMost(conjunct.arg(0), conjunct.arg(1)),
                  Exprs.atMost(conjunct.arg(1), conjunct.arg(0)))
              : List.of(conjunct);
      for (Expr inequality : inequalities) {
        Comparison comparison = Comparison.of(inequality, source.rows());
        if (comparison == null) {
          return null;
        }
        comparisons.add(comparison);
      }
    }
    return comparisons.isEmpty() ? null : new BoxSum(scan, comparisons, weight, workspace, terms);
  }

  @Override
  public @Nullable LinearForm sum(Polarity polarity) {
    if (!Rewriter.reads(weight, source.rows())) {
      LinearForm count = total(source.selectShared(), null);
      return count == null ? null : count.times(workspace.calculator.value(weight));
    }
    LinearForm gained = total(gains.get().selectShared(), weight);
    LinearForm lost = total(losses.get().selectShared(), Exprs.negate(weight));
    return gained == null || lost == null ? null : gained.minus(lost);
  }

  private @Nullable LinearForm total(Frame frame, @Nullable Expr positiveWeight) {
    if (frame.size() == 0) {
      return LinearForm.ZERO;
    }
    Narrow weights = positiveWeight == null ? null : workspace.columns.of(positiveWeight, frame);
    Rational most =
        weights == null ? Rational.of(frame.size()) : Calculator.total(Column.of(weights.values()));
    if ((positiveWeight != null && weights == null) || !Model.isNarrow(most)) {
      return null;
    }
    List<Narrow> columns = new ArrayList<>();
    List<Side> sides = new ArrayList<>();
    for (Comparison comparison : comparisons) {
      Side side = side(comparison, frame, columns);
      if (side == null) {
        return null;
      }
      sides.add(side);
    }
    int total =
        totals.computeIfAbsent(
            new Box(workspace.columns.table(columns), sides, weights), box -> add(box, most));
    return weights == null ? LinearForm.variable(total) : weights.form(total);
  }

  private int add(Box box, Rational most) {
    int total = workspace.model.addVariable(true, Rational.ZERO, most);
    long[] weights = box.weights == null ? null : box.weights.values();
    workspace.model.add(
        new Constraint.BoxSum(
            Literals.TRUE, box.rows, box.sides.toArray(new Side[0]), weights, total));
    return total;
  }

  /** Solves the comparison for its column's numerator, adding that column to the list. */
  private @Nullable Side side(Comparison comparison, Frame frame, List<Narrow> columns) {
    Rational scale = comparison.scale().constant();
    LinearForm limit =
        terms.times(Rational.MINUS_ONE.divide(scale), comparison.rest(), Polarity.BOTH);
    Narrow column = workspace.columns.of(comparison.column(), frame);
    if (column == null || !limit.hasOnlyIntegers(workspace.model)) {
      return null;
    }
    limit = limit.times(Rational.of(column.denominator()));
    Rational finer = Rational.of(limit.scale().denominator());
    if (!finer.equals(Rational.ONE)) {
      Expr whole = Exprs.constant(finer.multiply(Rational.of(column.denominator())));
      column = workspace.columns.of(Exprs.floor(Exprs.multiply(whole, comparison.column())), frame);
      limit = limit.times(finer);
    }
    boolean atMost = scale.signum() > 0;
    Rational offset = limit.offset();
    Rational rounded = atMost == comparison.strict() ? offset.ceiling() : offset.floor();
    if (comparison.strict()) {
      rounded = rounded.add(atMost ? Rational.MINUS_ONE : Rational.ONE);
    }
    if (column == null || !Model.isNarrow(rounded)) {
      return null;
    }
    if (!columns.contains(column)) {
      columns.add(column);
    }
    int variable = workspace.definitions.variableFor(limit.plus(offset.negate()));
    return new Side(columns.indexOf(column), atMost, variable, rounded.longValueExact());
  }
}
