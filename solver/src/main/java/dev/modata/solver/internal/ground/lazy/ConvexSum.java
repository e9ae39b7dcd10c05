package dev.modata.solver.internal.ground.lazy;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.normal.Affine;
import dev.modata.logic.internal.normal.Expr;
import dev.modata.logic.internal.normal.Exprs;
import dev.modata.solver.internal.data.Calculator;
import dev.modata.solver.internal.data.Frame;
import dev.modata.solver.internal.data.Source;
import dev.modata.solver.internal.ground.state.Deferred;
import dev.modata.solver.internal.ground.state.OffenderSearch;
import dev.modata.solver.internal.ground.state.Polarity;
import dev.modata.solver.internal.ground.state.RealCells;
import dev.modata.solver.internal.ground.state.Scan;
import dev.modata.solver.internal.ground.state.ScanPlan;
import dev.modata.solver.internal.ground.state.Terms;
import dev.modata.solver.internal.ground.state.Workspace;
import dev.modata.solver.internal.ground.sum.PlainSum;
import dev.modata.solver.internal.model.LinearForm;
import dev.modata.solver.internal.model.Linears;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Solution;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A sum over many known rows that is convex in a few unknowns and may be overestimated, such as the
 * absolute errors of a fit. One variable stands for it, above the tangents at earlier solutions
 * (Kelley's cutting planes), so the rows need no variables.
 */
public final class ConvexSum implements Deferred {
  /** A tangent at any point is valid, and one at a multiple of this is quick to find. */
  private static final Rational GRID = Rational.of(1, 1 << 20);

  /** Tangents converge slowly among many unknowns. After this many, the rows are written out. */
  private static final int MOST_TANGENTS = 600;

  private final Expr each;
  private final Source source;
  private final Expr value;
  private final Workspace workspace;
  private final Terms terms;
  private final int[] outerPositions;
  private final Tangents shapes;
  private final LinearForm total;
  private int tangents;
  private boolean complete;

  private ConvexSum(Expr each, Source source, Expr value, Workspace workspace, Terms terms) {
    this.each = each;
    this.source = source;
    this.value = value;
    this.workspace = workspace;
    this.terms = terms;
    outerPositions = workspace.bindings.positions(each.freeRows());
    shapes = new Tangents(source.rows().get(0), workspace.calculator);
    Rational least = shapes.isNeverNegative(value) ? Rational.ZERO : null;
    total = LinearForm.variable(workspace.model.addVariable(false, least, null));
  }

  public static @Nullable ScanPlan plan(Scan scan, Workspace workspace, Terms terms) {
    Source source = scan.onlySource();
    Expr value = scan.value();
    if (source == null
        || !scan.hasValue()
        || source.rows().size() > 1
        || scan.isSymbolic(source.rows())
        || source.estimate() < workspace.thresholds.lazy()
        || source.estimate()
            < workspace.thresholds.rowsPerSquaredReal() * Math.pow(RealCells.countIn(value), 2)
        || !scan.leftOver(source).isEmpty()) {
      return null;
    }
    Tangents shapes = new Tangents(source.rows().get(0), workspace.calculator);
    int sign = shapes.isConvex(value, 1) ? 1 : shapes.isConvex(value, -1) ? -1 : 0;
    Expr convex = sign > 0 ? value : Exprs.negate(value);
    if (sign == 0 || PlainSum.separate(shapes.at(convex, unknown -> Exprs.ZERO), source) == null) {
      return null;
    }
    return new ScanPlan() {
      @Override
      public @Nullable LinearForm sum(Polarity polarity) {
        if (polarity.times(sign) != Polarity.NEGATIVE) {
          return null;
        }
        ConvexSum sum = new ConvexSum(scan.each, source, convex, workspace, terms);
        workspace.deferred.add(sum);
        return sum.total.times(Rational.of(sign));
      }
    };
  }

  @Override
  public void seed() {
    add(tangent(unknown -> Exprs.ZERO));
  }

  @Override
  public boolean widen() {
    if (complete) {
      return false;
    }
    complete = true;
    workspace.bindings.bind(each.freeRows(), outerPositions);
    Frame frame = source.select();
    LinearForm.Builder sum = new LinearForm.Builder();
    for (int i = 0; i < frame.size(); i++) {
      frame.bind(workspace.bindings, i);
      sum.add(terms.number(value, Polarity.NEGATIVE));
    }
    keepAbove(sum.build());
    return true;
  }

  @Override
  public boolean isComplete() {
    return complete;
  }

  @Override
  public @Nullable Runnable repair(Solution solution, OffenderSearch search) {
    if (complete) {
      return null;
    }
    Calculator solved = search.calculator(each.freeRows(), outerPositions);
    List<UnaryOperator<Expr>> points =
        List.of(
            unknown -> Exprs.constant(solved.value(unknown).divide(GRID).floor().multiply(GRID)),
            unknown -> Exprs.constant(solved.value(unknown)));
    for (UnaryOperator<Expr> point : points) {
      Expr tangent = tangent(point);
      if (solved.value(tangent).compareTo(total.valueAt(solution.values())) > 0) {
        return ++tangents > MOST_TANGENTS ? this::widen : () -> add(tangent);
      }
    }
    return null;
  }

  /** Returns the sum of the rows' tangents. */
  private Expr tangent(UnaryOperator<Expr> point) {
    workspace.bindings.bind(each.freeRows(), outerPositions);
    List<Affine.Part> parts = Affine.split(shapes.at(value, point), source.rows());
    return new PlainSum(source, parts, workspace.calculator, terms).addedUp();
  }

  private void add(Expr tangent) {
    workspace.bindings.bind(each.freeRows(), outerPositions);
    keepAbove(terms.number(tangent, Polarity.NEGATIVE));
  }

  private void keepAbove(LinearForm form) {
    Linears.addAtMostZero(workspace.model, Literals.TRUE, form.minus(total), false);
  }
}
