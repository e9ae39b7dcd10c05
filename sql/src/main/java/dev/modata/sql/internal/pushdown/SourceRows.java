package dev.modata.sql.internal.pushdown;

import dev.modata.sql.internal.db.Database;
import dev.modata.sql.internal.db.DatabaseException;
import dev.modata.sql.internal.print.Precision;
import dev.modata.sql.internal.print.Printer;
import dev.modata.sql.internal.source.SourceException;
import dev.modata.sql.internal.syntax.Sql;
import dev.modata.sql.internal.tree.Rel;
import dev.modata.sql.internal.tree.Rewrite;
import dev.modata.sql.internal.tree.Scalar;
import dev.modata.sql.internal.tree.Scalar.Op;
import dev.modata.sql.internal.tree.Scalars;
import dev.modata.sql.internal.tree.SqlType;
import dev.modata.sql.internal.tree.SqlType.Kind;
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
   * @param others tables that DuckDB joins to the site's rows
   * @param where the site applies those that it takes, and DuckDB the rest
   */
  record DividedQuery(Site site, List<Rel> others, List<Scalar> where, List<Scalar> cells) {
    /** Returns the plan that takes all of a site's rows. */
    static DividedQuery of(Site site, List<Scalar> cells) {
      return new DividedQuery(site, List.of(), List.of(), cells);
    }

    /** Tells whether a setting, such as the time zone or the collation, may change the rows. */
    boolean readsSettings() {
      return !Rewrite.find(
              Rel.concat(where, cells),
              s -> s.is(Op.CALL) || s.args().stream().anyMatch(arg -> arg.type().is(Kind.TEXT)))
          .isEmpty();
    }
  }

  /**
   * What a request brought.
   *
   * @param sent how many rows the site sent
   * @param added how many rows are new in the core
   * @param last the highest score among those sent
   */
  record Batch(long sent, int added, double last) {}

  private final Database database;
  private final DividedQuery plan;
  private final FetchedCore core;

  /** The conditions that the site applies, in its words. */
  private final List<String> filters = new ArrayList<>();

  private final List<Scalar> declined = new ArrayList<>();
  private long sent;
  private boolean complete;

  SourceRows(Database database, DividedQuery plan, FetchedCore core) {
    this.database = database;
    this.plan = plan;
    this.core = core;
    for (Scalar condition : plan.where) {
      String sql = plan.site.exact(condition);
      if (sql == null) {
        declined.add(condition);
      } else {
        filters.add(sql);
      }
    }
  }

  /** Tells whether the core holds the whole selection. */
  boolean isComplete() {
    return complete;
  }

  DividedQuery plan() {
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
    Rel.concat(filters, more).forEach(where::add);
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
   * Which rows meet more conditions, and score lowest? Adds them to the core. If the site cannot
   * compute that for some row, the core gets every row instead.
   *
   * @param score a double that is not NULL in such a row; with none, any rows will do
   */
  Batch fetch(List<String> conditions, @Nullable String score, long limit) {
    try {
      return complete ? new Batch(0, 0, 0) : request(conditions, score, limit);
    } catch (SourceException.OutOfRange whereDuckDbGoesOn) {
      filters.clear();
      declined.clear();
      declined.addAll(plan.where);
      return request(List.of(), null, ALL);
    } catch (DatabaseException refused) {
      // DuckDB as a site has 38 digits, and the solver any number.
      if (!refused.mayBeOverflow() || conditions.isEmpty()) {
        throw refused;
      }
      return request(List.of(), null, ALL);
    }
  }

  private Batch request(List<String> conditions, @Nullable String score, long limit) {
    Set<Var> read = new LinkedHashSet<>();
    Rel.concat(plan.cells, declined).forEach(scalar -> read.addAll(scalar.free()));
    List<Var> columns = read.stream().filter(plan.site::has).toList();
    String clauses =
        clauses(conditions)
            + (score == null || limit == ALL ? "" : " ORDER BY " + score + " ASC NULLS LAST")
            + (limit == ALL ? "" : " LIMIT " + limit);
    String scored = score == null ? plan.site.toDouble("0") : score;
    String arrivals = database.newName();
    long count =
        database.create(arrivals, plan.site.rows(columns, List.of(scored), clauses, limit <= FEW));
    sent += count;
    Object last = database.value("SELECT max(c" + columns.size() + ") FROM " + arrivals);
    int added = core.add(finished(arrivals, columns));
    complete = conditions.isEmpty() && count < limit;
    database.execute("DROP TABLE " + arrivals);
    return new Batch(count, added, last == null ? 0 : Double.parseDouble(last.toString()));
  }

  private String finished(String arrivals, List<Var> columns) {
    Scalar table = Scalars.call(Template.of(arrivals), SqlType.NULL, List.of());
    List<Var> all = Rel.concat(columns, List.of(new Var(SqlType.DOUBLE, false)));
    List<Rel> inputs =
        Rel.concat(List.of(new Rel.Scan(table, all, List.of(), List.of())), plan.others);
    Printer printer = new Printer(Precision.WIDE);
    StringJoiner select = new StringJoiner(", ", "SELECT ", printer.clauses(inputs, declined));
    List<Var> targets = core.rows().columns();
    for (int i = 0; i < plan.cells.size(); i++) {
      String type = targets.get(i + 1).type().sql();
      select.add(Sql.cast(printer.exact(plan.cells.get(i)), type) + " AS c" + i);
    }
    return select.toString();
  }
}
