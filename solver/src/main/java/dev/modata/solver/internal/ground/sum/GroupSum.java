package dev.modata.solver.internal.ground.sum;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.normal.Column;
import dev.modata.logic.internal.normal.Expr;
import dev.modata.logic.internal.normal.Expr.Op;
import dev.modata.logic.internal.normal.Exprs;
import dev.modata.solver.internal.data.Calculator;
import dev.modata.solver.internal.data.Frame;
import dev.modata.solver.internal.data.KeyLink;
import dev.modata.solver.internal.data.Source;
import dev.modata.solver.internal.ground.state.Polarity;
import dev.modata.solver.internal.ground.state.Scan;
import dev.modata.solver.internal.ground.state.ScanPlan;
import dev.modata.solver.internal.ground.state.Terms;
import dev.modata.solver.internal.ground.state.Workspace;
import dev.modata.solver.internal.model.LinearForm;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A sum of {@code base + weight * used} over groups, where a group is used if one of its rows is
 * picked: a fee for each supplier, or a count of distinct values. Each group becomes a gate of the
 * pool, so neither the rows nor the groups get variables.
 *
 * @param members the picked table's rows that can make a group used
 */
public record GroupSum(
    Frame groups,
    Frame members,
    KeyLink link,
    Expr cell,
    Expr base,
    Expr weight,
    Workspace workspace)
    implements ScanPlan {
  public static @Nullable GroupSum plan(Scan scan, Workspace workspace, Terms unused) {
    Source source = scan.onlySource();
    if (source == null) {
      return null;
    }
    Expr body =
        Exprs.ifThenElse(Exprs.and(scan.leftOverFromBase(source)), scan.value(), Exprs.ZERO);
    Expr used = PoolSum.only(Op.EXISTS, body, source);
    if (used == null || !scan.hasValue() || !source.rows().containsAll(body.freeRows())) {
      return null;
    }
    Scan inner = workspace.scan(used.arg(0));
    Source rows = inner.onlySource();
    KeyLink link =
        rows == null ? null : KeyLink.of(inner.leftOverFromBase(rows), rows.rows(), source.rows());
    if (rows == null || link == null) {
      return null;
    }
    List<Expr> onGroup =
        link.rest().stream().filter(part -> KeyLink.isOf(part, source.rows())).toList();
    List<Expr> onRow = link.rest().stream().filter(part -> !onGroup.contains(part)).toList();
    Expr cell = onRow.size() == 1 ? PoolSum.pickedCell(onRow.get(0), workspace) : null;
    Expr base = PoolSum.at(body, used, Exprs.FALSE);
    Expr weight = Exprs.subtract(PoolSum.at(body, used, Exprs.and(onGroup)), base);
    return cell != null
            && rows.rows().containsAll(onRow.get(0).freeRows())
            && cell.family().size() >= workspace.thresholds.pool()
            && weight.isKnown()
        ? new GroupSum(source.base(), rows.base(), link, cell, base, weight, workspace)
        : null;
  }

  @Override
  public @Nullable LinearForm sum(Polarity polarity) {
    Calculator calculator = workspace.calculator;
    KeyLink.Pairing pairing = link.pair(calculator, members, groups);
    if (pairing == null || !(calculator.column(weight, groups) instanceof Column.Scaled weights)) {
      return null;
    }
    int[] groupOf = new int[cell.family().size()];
    Arrays.fill(groupOf, -1);
    long[] indexes =
        ((Column.Scaled) calculator.column(Exprs.floor(cell.arg(0)), members)).numerators();
    for (int i = 0; i < indexes.length; i++) {
      int member = (int) indexes[i];
      int group = pairing.groups().groupOf(i);
      if (groupOf[member] >= 0 && groupOf[member] != group) {
        return null;
      }
      groupOf[member] = group;
    }
    long[] byGroup = new long[pairing.groups().count()];
    try {
      for (int i = 0; i < groups.size(); i++) {
        int group = pairing.partners()[i];
        if (group >= 0) {
          byGroup[group] = Math.addExact(byGroup[group], weights.numerators()[i]);
        }
      }
    } catch (ArithmeticException overflow) {
      return null;
    }
    LinearForm total = workspace.pools.groupTotal(cell.family(), groupOf, byGroup);
    return total == null
        ? null
        : total
            .times(Rational.of(1, weights.denominator()))
            .plus(Calculator.total(calculator.column(base, groups)));
  }
}
