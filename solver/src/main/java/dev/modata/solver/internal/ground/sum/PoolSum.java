package dev.modata.solver.internal.ground.sum;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.normal.Affine;
import dev.modata.logic.internal.normal.Column;
import dev.modata.logic.internal.normal.Expr;
import dev.modata.logic.internal.normal.Expr.Op;
import dev.modata.logic.internal.normal.Exprs;
import dev.modata.logic.internal.normal.Rewriter;
import dev.modata.logic.internal.normal.Unknowns;
import dev.modata.solver.internal.data.Calculator;
import dev.modata.solver.internal.data.Frame;
import dev.modata.solver.internal.data.Source;
import dev.modata.solver.internal.ground.state.FamilyVariables;
import dev.modata.solver.internal.ground.state.Polarity;
import dev.modata.solver.internal.ground.state.Scan;
import dev.modata.solver.internal.ground.state.ScanPlan;
import dev.modata.solver.internal.ground.state.Terms;
import dev.modata.solver.internal.ground.state.Workspace;
import dev.modata.solver.internal.model.LinearForm;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A sum of {@code base + weight * cell} over rows that each carry one unknown cell. */
public record PoolSum(Source source, Expr cell, Expr base, Expr weight, Workspace workspace)
    implements ScanPlan {

  /** A sum over less of a family than this is cheaper with variables than with a column. */
  private static final int SPARSEST = 64;

  /** Plans the sum of the value or, with none, a sum that is positive exactly if a row exists. */
  public static @Nullable PoolSum plan(Scan scan, Workspace workspace, Terms unused) {
    Source source = scan.onlySource();
    if (source == null) {
      return null;
    }
    PoolSum sum = of(scan, source, scan.leftOver(source), workspace);
    return sum == null || source.estimate() * SPARSEST < sum.cell.family().size() ? null : sum;
  }

  /** Writes a comprehension over one source in this form, with the given conditions for its own. */
  static @Nullable PoolSum of(
      Scan scan, Source source, List<Expr> conditions, Workspace workspace) {
    Expr value = scan.hasValue() ? scan.value() : null;
    Expr body = Exprs.ifThenElse(Exprs.and(conditions), scan.value(), Exprs.ZERO);
    Expr cell = onlyCell(body, source);
    if (cell == null
        || !cell.family().range().integer()
        || cell.family().size() < workspace.thresholds.pool()) {
      return null;
    }
    // Any function of a 0/1 cell is linear in it. Other cells must be read linearly.
    if (!workspace.cells.family(cell.family()).isWithin(0, 1)) {
      body = value == null ? cell : value;
      boolean filterChangesNothing =
          conditions.isEmpty()
              ? value != null
              : conditions.size() == 1
                  && cell.equals(pickedCell(conditions.get(0), workspace))
                  && at(body, cell, Exprs.ZERO).isFalse();
      if (!filterChangesNothing
          || !Affine.split(body, source.rows()).stream()
              .allMatch(part -> part.factor().isTrue() || part.factor().equals(cell))) {
        return null;
      }
    }
    Expr base = at(body, cell, Exprs.ZERO);
    Expr weight = Exprs.subtract(at(body, cell, Exprs.ONE), base);
    return weight.isKnown() ? new PoolSum(source, cell, base, weight, workspace) : null;
  }

  /** Returns the one cell through which the body reads unknowns by the source's rows. */
  private static @Nullable Expr onlyCell(Expr body, Source source) {
    List<Expr> found = new ArrayList<>();
    new Rewriter(
            source.rows(),
            node -> node.isKnown() || (node.op() == Op.UNKNOWN && found.add(node)) ? node : null)
        .apply(body);
    return found.size() == 1 && source.rows().containsAll(found.get(0).freeRows())
        ? found.get(0)
        : null;
  }

  /**
   * Returns the cell of a condition that holds just where a cell, which is never negative, is not
   * 0.
   */
  public static @Nullable Expr pickedCell(Expr condition, Workspace workspace) {
    List<Expr> cells = new ArrayList<>();
    new Rewriter(
            condition.freeRows(),
            node -> node.isKnown() || (node.op() == Op.UNKNOWN && cells.add(node)) ? node : null)
        .apply(condition);
    if (cells.size() != 1 || condition.scans()) {
      return null;
    }
    Expr cell = cells.get(0);
    FamilyVariables members = workspace.cells.family(cell.family());
    if (!at(condition, cell, Exprs.ZERO).isFalse() || !at(condition, cell, Exprs.ONE).isTrue()) {
      return null;
    }
    // A comparison of the cell with a constant turns at most once.
    Expr atom = condition.op() == Op.NOT ? condition.arg(0) : condition;
    boolean staysTrue =
        (atom.op() == Op.AT_MOST || (atom.op() == Op.EQUAL && condition.op() == Op.NOT))
            && atom.args().stream().allMatch(side -> side.equals(cell) || side.isConstant());
    return members.isWithin(0, staysTrue ? FamilyVariables.NO_HIGH : 1) ? cell : null;
  }

  /** Returns the body with a value in the place of one of its nodes. */
  private static Expr at(Expr body, Expr cell, Expr value) {
    return new Rewriter(
            cell.freeRows(), node -> node.equals(cell) ? value : node.isKnown() ? node : null)
        .apply(body);
  }

  @Override
  public @Nullable LinearForm sum(Polarity polarity) {
    Calculator calculator = workspace.calculator;
    Frame frame = source.select();
    Unknowns family = cell.family();
    boolean inOrder =
        frame.isWholeTable() && frame.size() == family.size() && cell.arg(0).op() == Op.POSITION;
    LinearForm total;
    if (inOrder && weight.isConstant()) {
      total = workspace.pools.total(family, null);
      total = total == null ? null : total.times(weight.constant());
    } else if (calculator.column(weight, frame) instanceof Column.Scaled weights) {
      long[] byMember = inOrder ? weights.numerators() : byMember(weights.numerators(), frame);
      total = byMember == null ? null : workspace.pools.total(family, byMember);
      total = total == null ? null : total.times(Rational.of(1, weights.denominator()));
    } else {
      return null;
    }
    return total == null || base.isFalse()
        ? total
        : total.plus(Calculator.total(calculator.column(base, frame)));
  }

  private long @Nullable [] byMember(long[] weights, Frame frame) {
    Column.Scaled indexes = (Column.Scaled) workspace.calculator.column(cell.arg(0), frame);
    long[] sums = new long[cell.family().size()];
    try {
      for (int i = 0; i < weights.length; i++) {
        int member = (int) (indexes.numerators()[i] / indexes.denominator());
        sums[member] = Math.addExact(sums[member], weights[i]);
      }
      return sums;
    } catch (ArithmeticException overflow) {
      return null;
    }
  }
}
