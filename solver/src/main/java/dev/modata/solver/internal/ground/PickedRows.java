package dev.modata.solver.internal.ground;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.normal.Column;
import dev.modata.logic.internal.normal.Comparison;
import dev.modata.logic.internal.normal.Conjuncts;
import dev.modata.logic.internal.normal.Expr;
import dev.modata.logic.internal.normal.Expr.Op;
import dev.modata.logic.internal.normal.Exprs;
import dev.modata.logic.internal.normal.Unknowns;
import dev.modata.solver.internal.data.Calculator;
import dev.modata.solver.internal.data.Frame;
import dev.modata.solver.internal.ground.state.Polarity;
import dev.modata.solver.internal.ground.state.Pools;
import dev.modata.solver.internal.ground.state.Terms;
import dev.modata.solver.internal.ground.state.Workspace;
import dev.modata.solver.internal.ground.sum.PoolSum;
import dev.modata.solver.internal.model.LinearForm;
import dev.modata.solver.internal.model.Model;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A comprehension that yields a known value for each picked row.
 *
 * @param members the unknown of each row that passes the known conditions
 * @param values the value of each such row
 * @param caps how often each member of the family can be picked
 */
public record PickedRows(Unknowns family, long[] members, Column values, long[] caps) {
  /** That the members, each times its weight, add up to at most so much. No such sum overflows. */
  public record MemberLimit(long[] weights, long most) {}

  /** Returns null if the comprehension is more than that. */
  public static @Nullable PickedRows of(Expr each, Workspace workspace) {
    List<Expr> known = new ArrayList<>();
    List<Expr> open = new ArrayList<>();
    Conjuncts.of(each.where()).forEach(part -> (part.isKnown() ? known : open).add(part));
    Expr cell =
        each.rows().size() == 1 && each.arg(1).isKnown() && open.size() == 1
            ? PoolSum.pickedCell(open.get(0), workspace)
            : null;
    if (cell == null || workspace.pools.total(cell.family(), null) == null) {
      return null;
    }
    Calculator calculator = workspace.calculator;
    Frame rows = calculator.filter(Frame.all(each.rows().get(0)), known);
    long[] caps = new long[cell.family().size()];
    Arrays.setAll(caps, workspace.cells.family(cell.family())::high);
    return new PickedRows(
        cell.family(),
        ((Column.Scaled) calculator.column(Exprs.floor(cell.arg(0)), rows)).numerators(),
        calculator.column(each.arg(1), rows),
        caps);
  }

  /** Returns the limits that assertions put on sums over a family. */
  static List<MemberLimit> limits(
      Unknowns family, List<Expr> assertions, Pools pools, Terms terms) {
    List<Expr> inequalities = new ArrayList<>();
    for (Expr assertion : assertions) {
      inequalities.addAll(
          assertion.op() == Op.EQUAL
              ? List.of(
                  Exprs.atMost(assertion.arg(0), assertion.arg(1)),
                  Exprs.atMost(assertion.arg(1), assertion.arg(0)))
              : List.of(assertion));
    }
    List<MemberLimit> limits = new ArrayList<>();
    for (Expr inequality : inequalities) {
      Expr excess = Comparison.excess(inequality);
      LinearForm form = excess == null ? LinearForm.ZERO : terms.number(excess, Polarity.NEGATIVE);
      if (!form.isConstant()) {
        form = form.times(Rational.ONE.divide(form.scale().abs()));
        Rational room = form.offset().negate();
        Rational most =
            Comparison.isStrict(inequality) ? room.ceiling().subtract(Rational.ONE) : room.floor();
        long[] weights = Model.isNarrow(most) ? pools.weightsIn(form, family) : null;
        if (weights != null) {
          limits.add(new MemberLimit(weights, most.longValueExact()));
        }
      }
    }
    return limits;
  }
}
