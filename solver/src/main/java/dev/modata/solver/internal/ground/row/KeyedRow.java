package dev.modata.solver.internal.ground.row;

import dev.modata.logic.internal.normal.Expr;
import dev.modata.solver.internal.data.Source;
import dev.modata.solver.internal.ground.state.DerivedColumns.Limb;
import dev.modata.solver.internal.ground.state.Lazy;
import dev.modata.solver.internal.ground.state.Lookups;
import dev.modata.solver.internal.ground.state.Scan;
import dev.modata.solver.internal.ground.state.ScanPlan;
import dev.modata.solver.internal.ground.state.Terms;
import dev.modata.solver.internal.ground.state.Workspace;
import dev.modata.solver.internal.model.LinearForm;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The one row of a source that has an unknown key. It is a function of the key, so it is exact. */
public final class KeyedRow extends StandIn {
  private final KeyMatch match;

  private KeyedRow(Source source, KeyMatch match, Workspace workspace) {
    super(source, workspace);
    this.match = match;
  }

  public static @Nullable ScanPlan plan(Scan scan, Workspace workspace, Terms terms) {
    if (workspace.nonlinear.wantsRowsOf(scan.each)) {
      return null;
    }
    return new StandInPlan(new Lazy<>(() -> options(scan, workspace, terms)), true, terms);
  }

  private static List<StandIn> options(Scan scan, Workspace workspace, Terms terms) {
    List<StandIn> options = new ArrayList<>();
    for (Source source : scan.sources.get()) {
      if (!scan.isSymbolic(source.rows())) {
        addOption(scan, source, scan.leftOver(source), workspace, terms, options);
        // One key may meet too many different selections to have a table for each.
        List<Expr> all = scan.leftOverFromBase(source);
        if (all.size() > scan.leftOver(source).size()) {
          Source whole = new Source(workspace.calculator, source.base(), List.of());
          addOption(scan, whole, all, workspace, terms, options);
        }
      }
    }
    return options;
  }

  private static void addOption(
      Scan scan,
      Source source,
      List<Expr> conditions,
      Workspace workspace,
      Terms terms,
      List<StandIn> options) {
    List<KeyMatch.Equality> key = uniqueKey(KeyMatch.find(scan, source), source, workspace);
    if (!key.isEmpty()) {
      key.forEach(equality -> conditions.remove(equality.conjunct()));
      KeyedRow row = new KeyedRow(source, new KeyMatch(source, key, workspace, terms), workspace);
      if (row.rewrite(scan, conditions, node -> false)) {
        options.add(row);
      }
    }
  }

  /** Prefers a key of one column, which other lookups are likelier to share. */
  static List<KeyMatch.Equality> uniqueKey(
      List<KeyMatch.Equality> equalities, Source source, Workspace workspace) {
    for (KeyMatch.Equality equality : equalities) {
      if (KeyMatch.isUnique(List.of(equality), source, workspace)) {
        return List.of(equality);
      }
    }
    return equalities.size() > 1 && KeyMatch.isUnique(equalities, source, workspace)
        ? equalities
        : List.of();
  }

  @Override
  @Nullable Integer choose(List<LinearForm> values) {
    Lookups.Use use = match.open();
    if (use == null) {
      return null;
    }
    for (Expr column : columns) {
      List<Limb> limbs = workspace.columns.limbs(column, use.table.frame);
      if (limbs.isEmpty()) {
        return null;
      }
      LinearForm.Builder value = new LinearForm.Builder();
      for (Limb limb : limbs) {
        value.add(limb.column().form(use.variable(limb.column())).times(limb.weight()));
      }
      values.add(value.build());
    }
    return use.hit;
  }
}
