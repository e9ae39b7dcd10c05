package dev.modata.sql.internal.explain;

import dev.modata.logic.internal.normal.Unknowns;
import dev.modata.sql.ScriptException;
import dev.modata.sql.internal.bind.Binder;
import dev.modata.sql.internal.bind.Bound;
import dev.modata.sql.internal.bind.BoundGoal;
import dev.modata.sql.internal.catalog.Catalog;
import dev.modata.sql.internal.print.Precision;
import dev.modata.sql.internal.print.Printer;
import dev.modata.sql.internal.store.Snapshots;
import dev.modata.sql.internal.syntax.Node;
import dev.modata.sql.internal.syntax.SqlText;
import dev.modata.sql.internal.translate.Flattener;
import dev.modata.sql.internal.tree.Family;
import dev.modata.sql.internal.tree.Rel;
import dev.modata.sql.internal.tree.Scalar;
import dev.modata.sql.internal.tree.Scalars;
import dev.modata.sql.internal.tree.SqlType;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.StringJoiner;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * An assertion NOT EXISTS (query) that holds for just the rows whose switches are on. There is a
 * switch for each value of some known columns of the query.
 *
 * @param labels each switch's values, such as "sector = Energy", in the order of the values
 */
public record RowSplit(BoundGoal goal, Family switches, Map<Integer, String> labels) {
  /** Splits assertions. It gives null for one of another form, or with too many rows. */
  public static final class Splitter {
    private final Catalog catalog;
    private final Snapshots snapshots;
    private final Function<SqlText, Node> trees;

    public Splitter(Catalog catalog, Snapshots snapshots, Function<SqlText, Node> trees) {
      this.catalog = catalog;
      this.snapshots = snapshots;
      this.trees = trees;
    }

    /** Splits by the first few known columns. */
    @Nullable RowSplit byFirst(BoundGoal goal, int mostColumns, int mostRows) {
      Bound query = query(goal);
      if (query == null) {
        return null;
      }
      List<Integer> known = knownColumns(goal, query);
      return split(goal, query, known.subList(0, Math.min(mostColumns, known.size())), mostRows);
    }

    /** Splits by just those known columns, from the left, that tell more of the rows apart. */
    @Nullable RowSplit byKey(BoundGoal goal, int mostRows) {
      Bound query = query(goal);
      if (query == null) {
        return null;
      }
      List<Integer> known = knownColumns(goal, query);
      long all = known.isEmpty() ? 1 : count(listed(goal, query, known));
      List<Integer> key = new ArrayList<>();
      long apart = 1;
      for (int i = 0; i < known.size() && apart < all; i++) {
        key.add(known.get(i));
        long more = count(listed(goal, query, key));
        if (more == apart) {
          key.remove(known.get(i));
        }
        apart = more;
      }
      return split(goal, query, key, mostRows);
    }

    private long count(Rel rows) {
      String query = new Printer(Precision.MACHINE).shown(rows);
      return catalog.database().count("SELECT count(*) FROM (" + query + ")");
    }

    private @Nullable Bound query(BoundGoal goal) {
      if (goal.key() != null) {
        return null;
      }
      Node item = Binder.item(trees.apply(goal.goal().query()));
      Node inner = item.type().equals("OPERATOR_NOT") ? item.nodes("children").get(0) : item;
      if (inner.equals(item) || !inner.string("subquery_type").equals("EXISTS")) {
        return null;
      }
      try {
        return new Binder(catalog).rows(inner.node("subquery").node("node"));
      } catch (ScriptException noColumnsToShow) {
        return null;
      }
    }

    private static List<Integer> knownColumns(BoundGoal goal, Bound query) {
      List<Rel.Select> blocks =
          new Flattener(goal.goal().query()).flatten(query.rel(), Flattener.Need.BAG);
      return IntStream.range(0, blocks.isEmpty() ? 0 : query.names().size())
          .filter(i -> blocks.stream().noneMatch(block -> block.cells().get(i).isSymbolic()))
          .boxed()
          .toList();
    }

    private static List<Scalar> cells(Bound query, List<Integer> columns) {
      return columns.stream().map(query.rel().refs()::get).toList();
    }

    /** Grouping on known columns lists their values as the source of its one block. */
    private static Rel listed(BoundGoal goal, Bound query, List<Integer> columns) {
      Rel groups = Rel.distinct(Rel.select(List.of(query.rel()), List.of(), cells(query, columns)));
      Rel.Select block =
          new Flattener(goal.goal().query()).flatten(groups, Flattener.Need.BAG).get(0);
      return Rel.select(block.inputs(), List.of(), block.cells());
    }

    private @Nullable RowSplit split(
        BoundGoal goal, Bound query, List<Integer> columns, int mostRows) {
      if (columns.isEmpty() || count(listed(goal, query, columns)) > mostRows) {
        return null;
      }
      Rel.Frozen values = snapshots.of(listed(goal, query, columns));
      Family switches =
          new Family("switch", SqlType.BOOLEAN, Unknowns.Range.BOOLEAN, values.size());
      List<Scalar> where =
          List.of(
              Scalars.same(cells(query, columns), values.data()),
              Scalars.member(switches, values.position()));
      Scalar none =
          Scalars.not(Scalars.exists(Rel.select(List.of(query.rel(), values), where, List.of())));
      List<Scalar> shown = Rel.concat(values.data(), List.of(values.position()));
      String sorted =
          new Printer(Precision.MACHINE).shown(Rel.select(List.of(values), List.of(), shown))
              + " ORDER BY ALL";
      Map<Integer, String> labels = new LinkedHashMap<>();
      for (List<@Nullable Object> row : catalog.database().rows(sorted)) {
        StringJoiner label = new StringJoiner(", ");
        for (int i = 0; i < columns.size(); i++) {
          label.add(
              query.names().get(columns.get(i))
                  + (row.get(i) == null ? " IS NULL" : " = " + row.get(i)));
        }
        labels.put(
            ((Number) Objects.requireNonNull(row.get(columns.size()))).intValue(),
            label.toString());
      }
      return new RowSplit(goal.with(none), switches, labels);
    }
  }
}
