package dev.modata.sql.internal.pushdown;

import dev.modata.sql.internal.db.Database;
import dev.modata.sql.internal.print.Precision;
import dev.modata.sql.internal.print.Printer;
import dev.modata.sql.internal.syntax.Sql;
import dev.modata.sql.internal.tree.Rel;
import dev.modata.sql.internal.tree.Scalar;
import dev.modata.sql.internal.tree.Scalars;
import dev.modata.sql.internal.tree.SqlType;
import dev.modata.sql.internal.tree.Template;
import dev.modata.sql.internal.tree.Var;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/**
 * A selection whose tables stay at a site, and the questions that it answers there, in SQL and for
 * every dialect. Rows that arrive get the rest of the selection from DuckDB, and join the core.
 */
final class SourceRows {
  /** A request for more rows than this is streamed. */
  private static final long FEW = 100_000;

  /** The limit of a request for every row. */
  static final long ALL = Long.MAX_VALUE;

  /**
   * A selection, divided.
   *
   * @param filters the conditions that the site applies, in its words
   * @param others tables that DuckDB joins to the site's rows
   * @param declined the conditions that DuckDB applies
   */
  record Plan(
      Site site,
      List<String> filters,
      List<Rel> others,
      List<Scalar> declined,
      List<Scalar> cells) {}

  /**
   * What a request brought.
   *
   * @param sent how many rows the site sent
   * @param added how many rows are new in the core
   * @param last the highest score among those sent
   */
  record Batch(long sent, int added, double last) {}

  private final Database database;
  private final Plan plan;
  private final Core core;
  private final List<Var> columns;
  private long sent;

  SourceRows(Database database, Plan plan, Core core) {
    this.database = database;
    this.plan = plan;
    this.core = core;
    Set<Var> read = new LinkedHashSet<>();
    Rel.concat(plan.cells, plan.declined).forEach(scalar -> read.addAll(scalar.free()));
    columns = read.stream().filter(plan.site::has).toList();
  }

  Plan plan() {
    return plan;
  }

  /** Returns how many rows DuckDB has handed over, as a site, since this was last asked. */
  long takeRowCount() {
    long count = plan.site instanceof DuckSite ? sent : 0;
    sent = 0;
    return count;
  }

  private String clauses(List<String> more) {
    StringJoiner where = new StringJoiner(" AND ", " WHERE ", "").setEmptyValue("");
    Rel.concat(plan.filters, more).forEach(where::add);
    return " FROM " + plan.site.from() + where;
  }

  /** How many rows are there, and how large do these doubles get? Returns the count first. */
  double[] summarize(List<String> doubles) {
    List<String> aggregates = new ArrayList<>(List.of(plan.site.toDouble("count(*)")));
    doubles.forEach(value -> aggregates.add("max(abs(" + value + "))"));
    return database
        .rows(plan.site.rows(List.of(), aggregates, clauses(List.of()), true))
        .get(0)
        .stream()
        .mapToDouble(value -> value == null ? 0 : Double.parseDouble(value.toString()))
        .toArray();
  }

  /**
   * Which rows meet more conditions, and score lowest? Adds them to the core.
   *
   * @param score a double that is not NULL in such a row; with none, any rows will do
   */
  Batch fetch(List<String> conditions, @Nullable String score, long limit) {
    String clauses =
        clauses(conditions)
            + (score == null || limit == ALL ? "" : " ORDER BY " + score)
            + (limit == ALL ? "" : " LIMIT " + limit);
    String scored = score == null ? plan.site.toDouble("0") : score;
    String arrivals = database.newName();
    long count =
        database.create(arrivals, plan.site.rows(columns, List.of(scored), clauses, limit <= FEW));
    sent += count;
    Object last = database.value("SELECT max(c" + columns.size() + ") FROM " + arrivals);
    int added = core.add(finished(arrivals));
    database.execute("DROP TABLE " + arrivals);
    return new Batch(count, added, last == null ? 0 : Double.parseDouble(last.toString()));
  }

  private String finished(String arrivals) {
    Scalar table = Scalars.call(Template.of(arrivals), SqlType.NULL, List.of());
    List<Var> all = Rel.concat(columns, List.of(new Var(SqlType.DOUBLE, false)));
    List<Rel> inputs =
        Rel.concat(List.of(new Rel.Scan(table, all, List.of(), List.of())), plan.others);
    Printer printer = new Printer(Precision.WIDE);
    StringJoiner select = new StringJoiner(", ", "SELECT ", printer.clauses(inputs, plan.declined));
    List<Var> targets = core.rows().columns();
    for (int i = 0; i < plan.cells.size(); i++) {
      String type = targets.get(i + 1).type().sql();
      select.add(Sql.cast(printer.exact(plan.cells.get(i)), type) + " AS c" + i);
    }
    return select.toString();
  }
}
