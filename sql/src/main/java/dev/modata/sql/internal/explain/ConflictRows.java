package dev.modata.sql.internal.explain;

import dev.modata.logic.internal.normal.Exprs;
import dev.modata.logic.internal.normal.NormalProblem;
import dev.modata.logic.internal.normal.Unknowns;
import dev.modata.solver.Options;
import dev.modata.solver.internal.drive.Conflicts;
import dev.modata.sql.ScriptException;
import dev.modata.sql.internal.bind.BoundGoal;
import dev.modata.sql.internal.catalog.Catalog;
import dev.modata.sql.internal.catalog.Goal;
import dev.modata.sql.internal.translate.Translation;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;

/**
 * Narrows a conflict to rows. An assertion NOT EXISTS (query) forbids each row of its query apart,
 * so it is split into one assertion for each value of the known columns, and those are shrunk.
 */
public final class ConflictRows {
  private static final int MOST_ROWS = 20_000;
  private static final int MOST_COLUMNS = 3;

  private final Catalog catalog;
  private final RowSplit.Splitter splitter;

  public ConflictRows(Catalog catalog, RowSplit.Splitter splitter) {
    this.catalog = catalog;
    this.splitter = splitter;
  }

  /** Returns, for the goals of a minimal conflict that have rows, the few that it needs. */
  public Map<Goal, List<String>> find(List<BoundGoal> conflict, Supplier<Options> remaining) {
    List<BoundGoal> goals = new ArrayList<>();
    List<RowSplit> splits = new ArrayList<>();
    for (BoundGoal goal : conflict) {
      RowSplit split = splitter.byFirst(goal, MOST_COLUMNS, MOST_ROWS);
      goals.add(split == null ? goal : split.goal());
      if (split != null) {
        splits.add(split);
      }
    }
    Map<Goal, List<String>> rows = new HashMap<>();
    if (splits.isEmpty()) {
      return rows;
    }
    Translation translation;
    try {
      translation = Translation.apart(catalog, goals);
    } catch (ScriptException boundsAreGone) {
      return rows;
    }
    List<NormalProblem.Assertion> assertions = new ArrayList<>();
    translation
        .problem()
        .assertions()
        .forEach(always -> assertions.add(new NormalProblem.Assertion("", always.condition())));
    for (int s = 0; s < splits.size(); s++) {
      Unknowns switches = translation.members().unknowns(splits.get(s).switches());
      for (int row = 0; row < switches.size(); row++) {
        assertions.add(
            new NormalProblem.Assertion(
                s + " " + row,
                Exprs.atMost(Exprs.ONE, Exprs.unknown(switches, Exprs.constant(row)))));
      }
    }
    for (String name :
        Conflicts.shrink(new NormalProblem(assertions, List.of()), remaining.get(), true)) {
      int space = name.indexOf(' ');
      if (space > 0) {
        RowSplit split = splits.get(Integer.parseInt(name.substring(0, space)));
        rows.computeIfAbsent(split.goal().goal(), unused -> new ArrayList<>())
            .add(
                Objects.requireNonNull(
                    split.labels().get(Integer.parseInt(name.substring(space + 1)))));
      }
    }
    return rows;
  }
}
