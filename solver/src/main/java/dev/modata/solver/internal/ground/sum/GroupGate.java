package dev.modata.solver.internal.ground.sum;

import dev.modata.logic.internal.normal.Column;
import dev.modata.logic.internal.normal.Expr;
import dev.modata.solver.internal.data.Calculator;
import dev.modata.solver.internal.data.Frame;
import dev.modata.solver.internal.data.Groups;
import dev.modata.solver.internal.ground.state.Circuit;
import dev.modata.solver.internal.ground.state.Lazy;
import dev.modata.solver.internal.ground.state.MemberGroups;
import dev.modata.solver.internal.ground.state.Polarity;
import dev.modata.solver.internal.ground.state.Scan;
import dev.modata.solver.internal.ground.state.ScanPlan;
import dev.modata.solver.internal.ground.state.Terms;
import dev.modata.solver.internal.ground.state.Workspace;
import dev.modata.solver.internal.model.Literals;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Whether any row of a large table with a given key is picked, as in a fee for each supplier or a
 * count of distinct values. That is the gate of a group in the pool, so the rows get no variables.
 */
public final class GroupGate implements ScanPlan {
  private final KeyedCells cells;
  private final Workspace workspace;
  private final Lazy<@Nullable MemberGroups> groups = new Lazy<@Nullable MemberGroups>(this::group);

  private GroupGate(KeyedCells cells, Workspace workspace) {
    this.cells = cells;
    this.workspace = workspace;
  }

  public static @Nullable GroupGate plan(Scan scan, Workspace workspace, Terms unused) {
    KeyedCells cells = cellsOf(scan, workspace);
    return cells == null ? null : new GroupGate(cells, workspace);
  }

  /** Tells whether the comprehension is likely to be grounded in this way, as one term. */
  public static boolean fits(Scan scan, Workspace workspace) {
    return cellsOf(scan, workspace) != null;
  }

  private static @Nullable KeyedCells cellsOf(Scan scan, Workspace workspace) {
    KeyedCells cells = scan.hasValue() ? null : KeyedCells.of(scan, workspace);
    return cells == null || cells.source().estimate() < KeyedCells.LEAST_GROUP ? null : cells;
  }

  private @Nullable MemberGroups group() {
    Calculator calculator = workspace.calculator;
    Frame rows = cells.counted(cells.source().base(), calculator);
    List<long[]> keys = new ArrayList<>();
    for (Expr key : cells.link().inner()) {
      if (!(calculator.column(key, rows) instanceof Column.Scaled column)) {
        return null;
      }
      keys.add(column.numerators());
    }
    Groups byKey = new Groups(rows.size(), keys.toArray(new long[0][]));
    int[] groupOf = new int[cells.cell().family().size()];
    Arrays.fill(groupOf, -1);
    return KeyedCells.assign(cells.members(rows, calculator), byKey::groupOf, groupOf)
        ? workspace.pools.groups(cells.cell().family(), groupOf, byKey.count(), true)
        : null;
  }

  @Override
  public @Nullable Integer exists(Polarity polarity, Circuit circuit) {
    MemberGroups all = groups.get();
    if (all == null) {
      return null;
    }
    Frame rows = cells.counted(cells.source().select(), workspace.calculator);
    return rows.size() == 0
        ? Literals.FALSE
        : all.isUsed((int) cells.members(rows.slice(0, 1), workspace.calculator)[0], polarity);
  }
}
