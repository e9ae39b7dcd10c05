package dev.modata.sql.internal.explain;

import dev.modata.logic.internal.normal.Exprs;
import dev.modata.logic.internal.normal.NormalProblem;
import dev.modata.logic.internal.normal.Unknowns;
import dev.modata.solver.Options;
import dev.modata.solver.internal.drive.Conflicts;
import dev.modata.sql.ScriptException;
import dev.modata.sql.internal.bind.Binder;
import dev.modata.sql.internal.bind.Bound;
import dev.modata.sql.internal.bind.BoundGoal;
import dev.modata.sql.internal.catalog.Catalog;
import dev.modata.sql.internal.catalog.Goal;
import dev.modata.sql.internal.print.Precision;
import dev.modata.sql.internal.print.Printer;
import dev.modata.sql.internal.store.Snapshots;
import dev.modata.sql.internal.syntax.Node;
import dev.modata.sql.internal.syntax.Place;
import dev.modata.sql.internal.syntax.SqlText;
import dev.modata.sql.internal.translate.Flattener;
import dev.modata.sql.internal.translate.Translation;
import dev.modata.sql.internal.tree.Family;
import dev.modata.sql.internal.tree.Rel;
import dev.modata.sql.internal.tree.Scalar;
import dev.modata.sql.internal.tree.Scalars;
import dev.modata.sql.internal.tree.SqlType;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Narrows a conflict to rows. An assertion NOT EXISTS (query) forbids each row of its query apart,
 * so it is split into one assertion for each value of the known columns, and those are shrunk.
 */
public final class ConflictRows {
  private static final int MOST_ROWS = 20_000;
  private static final int MOST_COLUMNS = 3;

  /** An assertion that holds for just the rows whose switches are on. */
  private record Split(BoundGoal goal, Family switches, List<String> labels) {}

  private final Catalog catalog;
  private final Snapshots snapshots;
  private final Function<SqlText, Node> trees;

  public ConflictRows(Catalog catalog, Snapshots snapshots, Function<SqlText, Node> trees) {
    this.catalog = catalog;
    this.snapshots = snapshots;
    this.trees = trees;
  }

  /** Returns, for the goals of a minimal conflict that have rows, the few that it needs. */
  public Map<Goal, List<String>> find(List<BoundGoal> conflict, Supplier<Options> remaining) {
    List<BoundGoal> goals = new ArrayList<>();
    List<Split> splits = new ArrayList<>();
    for (BoundGoal goal : conflict) {
      Split split = goal.key() == null ? split(goal) : null;
      goals.add(split == null ? goal : split.goal);
      if (split != null) {
        splits.add(split);
      }
    }
    Map<Goal, List<String>> rows = new HashMap<>();
    if (splits.isEmpty()) {
      return rows;
    }
    Translation translation = Translation.apart(catalog, goals);
    List<NormalProblem.Assertion> assertions = new ArrayList<>();
    translation
        .problem()
        .assertions()
        .forEach(always -> assertions.add(new NormalProblem.Assertion("", always.condition())));
    for (int s = 0; s < splits.size(); s++) {
      Unknowns switches = translation.members().unknowns(splits.get(s).switches);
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
        Split split = splits.get(Integer.parseInt(name.substring(0, space)));
        rows.computeIfAbsent(split.goal.goal(), unused -> new ArrayList<>())
            .add(split.labels.get(Integer.parseInt(name.substring(space + 1))));
      }
    }
    return rows;
  }

  private @Nullable Split split(BoundGoal goal) {
    Node item = Binder.item(trees.apply(goal.goal().query()));
    Node inner = item.type().equals("OPERATOR_NOT") ? item.nodes("children").get(0) : item;
    if (inner.equals(item) || !inner.string("subquery_type").equals("EXISTS")) {
      return null;
    }
    Bound query;
    try {
      query = new Binder(catalog).rows(inner.node("subquery").node("node"));
    } catch (ScriptException noColumnsToShow) {
      return null;
    }
    Place place = goal.goal().query();
    List<Rel.Select> blocks = new Flattener(place).flatten(query.rel(), Flattener.Need.BAG);
    List<Scalar> shown = new ArrayList<>();
    List<String> names = new ArrayList<>();
    for (int i = 0; i < query.names().size() && shown.size() < MOST_COLUMNS; i++) {
      int column = i;
      if (blocks.stream().noneMatch(block -> block.cells().get(column).isSymbolic())) {
        shown.add(query.rel().refs().get(i));
        names.add(query.names().get(i));
      }
    }
    if (shown.isEmpty() || blocks.isEmpty()) {
      return null;
    }
    // Grouping on known columns lists their values as the source of its one block.
    Rel groups = Rel.distinct(Rel.select(List.of(query.rel()), List.of(), shown));
    Rel.Select listed = new Flattener(place).flatten(groups, Flattener.Need.BAG).get(0);
    Rel.Frozen values = snapshots.of(Rel.select(listed.inputs(), List.of(), listed.cells()));
    if (values.size() > MOST_ROWS) {
      return null;
    }
    Family switches = new Family("switch", SqlType.BOOLEAN, Unknowns.Range.BOOLEAN, values.size());
    List<Scalar> where =
        List.of(Scalars.same(shown, values.data()), Scalars.member(switches, values.position()));
    Scalar none =
        Scalars.not(Scalars.exists(Rel.select(List.of(query.rel(), values), where, List.of())));
    return new Split(goal.with(none), switches, labels(values, names));
  }

  private List<String> labels(Rel.Frozen values, List<String> names) {
    List<String> labels = new ArrayList<>();
    String query =
        new Printer(Precision.MACHINE).shown(Rel.select(List.of(values), List.of(), values.data()));
    for (List<@Nullable Object> row : catalog.database().rows(query)) {
      StringJoiner label = new StringJoiner(", ");
      for (int i = 0; i < names.size(); i++) {
        label.add(names.get(i) + (row.get(i) == null ? " IS NULL" : " = " + row.get(i)));
      }
      labels.add(label.toString());
    }
    return labels;
  }
}
