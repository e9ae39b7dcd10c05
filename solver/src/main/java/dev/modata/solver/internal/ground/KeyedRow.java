package dev.modata.solver.internal.ground;

import dev.modata.logic.internal.Expr;
import dev.modata.solver.internal.data.Source;
import dev.modata.solver.internal.ground.DerivedColumns.Narrow;
import dev.modata.solver.internal.model.LinearForm;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The one row of a source that has an unknown key. It is a function of the key, so it is exact. */
final class KeyedRow extends StandIn {
  private final KeyMatch match;

  private KeyedRow(Source source, KeyMatch match, Workspace workspace) {
    super(source, workspace);
    this.match = match;
  }

  static List<StandIn> plan(Scan scan, Workspace workspace, Terms terms) {
    List<StandIn> options = new ArrayList<>();
    for (Source source : scan.sources.get()) {
      List<KeyMatch.Equality> key =
          scan.isSymbolic(source.rows())
              ? List.of()
              : uniqueKey(KeyMatch.find(scan, source), source, workspace);
      if (!key.isEmpty()) {
        List<Expr> conditions = scan.leftOver(source);
        key.forEach(equality -> conditions.remove(equality.conjunct()));
        KeyedRow row = new KeyedRow(source, new KeyMatch(source, key, workspace, terms), workspace);
        if (row.rewrite(scan, conditions, node -> false)) {
          options.add(row);
        }
      }
    }
    return options;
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
      Narrow narrow = workspace.columns.of(column, use.table.frame);
      if (narrow == null) {
        return null;
      }
      values.add(narrow.form(use.variable(narrow)));
    }
    return use.hit;
  }
}
