package dev.modata.solver.internal.ground.sum;

import dev.modata.logic.internal.normal.Column;
import dev.modata.logic.internal.normal.Expr;
import dev.modata.logic.internal.normal.Exprs;
import dev.modata.solver.internal.data.Calculator;
import dev.modata.solver.internal.data.Frame;
import dev.modata.solver.internal.data.KeyLink;
import dev.modata.solver.internal.data.Source;
import dev.modata.solver.internal.ground.state.FamilyVariables;
import dev.modata.solver.internal.ground.state.Scan;
import dev.modata.solver.internal.ground.state.Workspace;
import java.util.List;
import java.util.function.IntUnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A subquery that adds up multiples of a large family's cells, none of them negative, over the rows
 * whose key is that of an outer row. With no value, its sum is positive exactly if a row exists.
 */
record KeyedCells(Source source, KeyLink link, Expr cell, Expr weight) {
  /** Groups of fewer rows than this, on average, are as well written out. */
  static final int LEAST_GROUP = 4;

  static @Nullable KeyedCells of(Scan scan, Workspace workspace) {
    Source source =
        scan.each.freeRows().isEmpty() || !scan.isSymbolic(scan.each.rows())
            ? null
            : scan.onlySource();
    KeyLink link =
        source == null
            ? null
            : KeyLink.of(scan.leftOverFromBase(source), source.rows(), scan.each.freeRows());
    if (source == null
        || link == null
        || !link.rest().stream().allMatch(part -> source.rows().containsAll(part.freeRows()))) {
      return null;
    }
    PoolSum sum = PoolSum.of(scan, source, link.rest(), workspace);
    boolean fits =
        sum != null
            && sum.base().isFalse()
            && source.rows().containsAll(sum.weight().freeRows())
            && workspace.cells.family(sum.cell().family()).isWithin(0, FamilyVariables.NO_HIGH);
    return sum != null && fits ? new KeyedCells(source, link, sum.cell(), sum.weight()) : null;
  }

  /** Returns the member at each binding of the source's rows. */
  long[] members(Frame frame, Calculator calculator) {
    return ((Column.Scaled) calculator.column(Exprs.floor(cell.arg(0)), frame)).numerators();
  }

  /** Returns the bindings at which the cell counts. */
  Frame counted(Frame frame, Calculator calculator) {
    return calculator.filter(frame, List.of(Exprs.not(Exprs.equal(weight, Exprs.ZERO))));
  }

  /** Puts members in the groups of their bindings, or -1, and tells whether none is then in two. */
  static boolean assign(long[] members, IntUnaryOperator groupOfBinding, int[] groupOf) {
    for (int i = 0; i < members.length; i++) {
      int member = (int) members[i];
      int group = groupOfBinding.applyAsInt(i);
      if (group >= 0 && groupOf[member] >= 0 && groupOf[member] != group) {
        return false;
      }
      groupOf[member] = Math.max(groupOf[member], group);
    }
    return true;
  }
}
