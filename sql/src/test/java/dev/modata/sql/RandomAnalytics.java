package dev.modata.sql;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;

/**
 * Writes random windows, limits, recursions and functions, for {@link RandomQueries}. What stands
 * in single angle quotes is for plain SQL alone: it spells out the order in which ties are to rank.
 */
final class RandomAnalytics {
  private final Random random;
  private final RandomQueries queries;
  private final List<String> tables;

  /**
   * For each table with unknowns, the columns that break its ties. DuckDB breaks a known table's.
   */
  private final Map<String, List<String>> ties = new HashMap<>(Map.of("picked", List.of("a", "b")));

  private int aliases;

  /** A function of a recursion's own values has no bounds before it is looked up. */
  private boolean inStep;

  RandomAnalytics(Random random, RandomQueries queries, List<String> tables) {
    this.random = random;
    this.queries = queries;
    this.tables = tables;
  }

  void setTies(String table, List<String> columns) {
    ties.put(table, columns);
  }

  private String any(String... choices) {
    return choices[random.nextInt(choices.length)];
  }

  private String table(String... allowed) {
    List<String> choices = tables.stream().filter(List.of(allowed)::contains).toList();
    return choices.get(random.nextInt(choices.size()));
  }

  /** Returns an integer function of two integers. */
  String function(String first, String second) {
    String x = "(" + first + ")::INT";
    String y = "(" + second + ")::INT";
    String moment =
        "(TIMESTAMP '"
            + any("2024-03-03", "1969-12-31")
            + " 23:59:10' + "
            + x
            + " * INTERVAL 40 SECOND)";
    return switch (random.nextInt(inStep ? 3 : 8)) {
      case 0 ->
          any("date_diff", "date_sub")
              + "('"
              + any("minute", "day", "hour")
              + "', TIMESTAMP '2024-03-03 23:58:30', "
              + moment
              + ") % 5";
      case 1 -> "minute(TIME '23:58' + to_minutes(" + x + ")) % 4";
      case 2 ->
          "(epoch(date_trunc('" + any("minute", "week") + "', " + moment + "))::BIGINT // 60 % 3)";
      case 3 -> "gcd(" + x + ", " + y + ")";
      case 4 -> "[3, 0, 2][" + x + "]";
      case 5 -> "CASE WHEN " + x + " >= 0 THEN floor(sqrt(" + x + "))::INT END";
      case 6 -> "length(concat(" + x + " - 1, 'x'))";
      default ->
          any("isodow(", "dayofweek(", "day(") + any(moment, "DATE '2025-01-01' + " + x) + ")";
    };
  }

  /** Returns a subquery that adds up the least or greatest of some values. */
  String topSum(int depth) {
    Rows rows = rows(depth, List.of());
    return "(SELECT "
        + queries.summed("sum(v)")
        + any("", " - count(*)")
        + " FROM (SELECT "
        + rows.own.get(0)
        + " + "
        + queries.number(0, rows.own)
        + " AS v"
        + rows.from
        + " ORDER BY v"
        + any("", " DESC")
        + " LIMIT "
        + any("1", "2")
        + "))";
  }

  /** Returns a query with the integer columns a and b. */
  String query(int depth, List<String> outer) {
    return switch (random.nextInt(inStep ? 8 : 11)) {
      case 0, 1, 2, 3, 4 -> window(depth, outer);
      case 5 -> limit(depth, outer);
      case 6 -> rowPicker();
      case 7 -> unnest();
      case 8, 9 -> reached();
      default -> unrolled();
    };
  }

  /** Rows, and the keys that put them in one order. */
  private record Rows(String from, List<String> own, String ties) {
    String column(Random random) {
      return own.get(random.nextInt(own.size()));
    }
  }

  private Rows rows(int depth, List<String> outer) {
    String alias = "w" + aliases++;
    List<String> own = List.of(alias + ".a", alias + ".b");
    boolean plain = random.nextInt(3) > 0;
    String table =
        plain
            ? table("plain", "picked", "cells")
            : depth > 0
                ? "(" + queries.query(depth - 1, List.of()) + ")"
                : table("derived", "keyed");
    String order =
        ", "
            + alias
            + "."
            + String.join(", " + alias + ".", ties.getOrDefault(table, List.of("a", "b")));
    String where =
        random.nextInt(3) > 0
            ? ""
            : " WHERE "
                + queries.condition(
                    0, Stream.concat(own.stream(), outer.stream().limit(2)).toList());
    return new Rows(
        " FROM " + table + " " + alias + where,
        own,
        ties.containsKey(table) ? "‹" + order + "›" : order);
  }

  private String key(Rows rows) {
    return rows.column(random)
        + any("", "", " % 2")
        + any("", "", " DESC", " NULLS FIRST", " DESC NULLS FIRST");
  }

  private String frame(String measure) {
    List<String> ends =
        List.of(
            "UNBOUNDED PRECEDING",
            "2 PRECEDING",
            "1 PRECEDING",
            "CURRENT ROW",
            "1 FOLLOWING",
            "2 FOLLOWING",
            "UNBOUNDED FOLLOWING");
    int start = random.nextBoolean() ? 0 : random.nextInt(6);
    int end = Math.max(1, start + random.nextInt(7 - start));
    String exclusion =
        random.nextInt(5) > 0
            ? ""
            : " EXCLUDE "
                + (measure.equals("ROWS") ? "CURRENT ROW" : any("CURRENT ROW", "GROUP", "TIES"));
    return " " + measure + " BETWEEN " + ends.get(start) + " AND " + ends.get(end) + exclusion;
  }

  private String window(int depth, List<String> outer) {
    Rows rows = rows(depth, outer);
    String operand = rows.column(random) + any("", " + " + queries.number(0, rows.own));
    String key = key(rows);
    String over =
        " OVER ("
            + any("", "", "PARTITION BY " + rows.column(random) + any("", " % 2"))
            + " ORDER BY "
            + key;
    String measure = any("ROWS", "RANGE", "GROUPS");
    String framed =
        over
            + (measure.equals("ROWS")
                ? rows.ties + frame(measure)
                : any("", frame(measure), frame(measure)))
            + ")";
    String filter = random.nextInt(6) > 0 ? "" : " FILTER (WHERE " + rows.column(random) + " > 0)";
    String call =
        switch (random.nextInt(10)) {
          case 0 -> "row_number()" + over + rows.ties + ")";
          case 1 -> any("rank()", "dense_rank()") + over + ")";
          case 2, 3 ->
              any("lag(", "lead(")
                  + operand
                  + any("", "", ", 2", ", 1, 7", " IGNORE NULLS")
                  + ")"
                  + over
                  + rows.ties
                  + ")";
          case 4 -> {
            boolean spelt = rows.ties.startsWith("‹");
            String within =
                measure.equals("ROWS") || !spelt
                    ? ""
                    : "‹ ORDER BY " + key + rows.ties.substring(1);
            yield any("first_value(", "last_value(")
                + operand
                + within
                + any("", " IGNORE NULLS")
                + ")"
                + (spelt ? framed : over + rows.ties + frame("ROWS") + ")");
          }
          case 5 ->
              any("count(*)", "count(" + operand + ")", "count(DISTINCT " + operand + ")")
                  + filter
                  + framed;
          case 6 -> any("min(", "max(") + operand + ")" + filter + framed;
          case 7 ->
              "(" + any("bool_and(", "bool_or(") + operand + " > 1)" + filter + framed + ")::INT";
          default -> queries.summed("sum(" + operand + ")" + filter + framed);
        };
    return random.nextInt(4) > 0
        ? "SELECT " + rows.column(random) + " AS a, " + call + " AS b" + rows.from
        : "SELECT "
            + rows.own.get(0)
            + ", "
            + rows.own.get(1)
            + rows.from
            + " QUALIFY "
            + call
            + any(" <= 1", " > 1", " = 2", " IS NULL");
  }

  private String limit(int depth, List<String> outer) {
    Rows rows = rows(depth, outer);
    return "FROM (SELECT "
        + rows.own.get(0)
        + ", "
        + rows.own.get(1)
        + rows.from
        + " ORDER BY "
        + key(rows)
        + rows.ties
        + any(" LIMIT 1", " LIMIT 2", " LIMIT 1 OFFSET 1", " OFFSET 2")
        + ")";
  }

  private String rowPicker() {
    String table = table("picked", "cells", "plain");
    String by = any("b", "b % 2");
    boolean least = random.nextBoolean();
    String group = any("1", "a % 2");
    // Of the rows that tie, the one with the least value counts. Rows of known tables do not tie
    // here.
    String key =
        !ties.containsKey(table) ? by + " * 9 + a" : by + "‹ * 9 " + (least ? "+" : "-") + " a›";
    return "SELECT "
        + group
        + " AS a, arg_"
        + (least ? "min" : "max")
        + "(a, "
        + key
        + ") AS b FROM "
        + table
        + " GROUP BY 1";
  }

  private String unnest() {
    String list =
        any(
            "[a, b, 1]",
            "list_filter([a, b, 3], lambda v: v > 1)",
            "list_transform(range(a), lambda v: v + b)");
    return "SELECT a, unnest(" + list + ")::INT AS b FROM " + table("picked", "plain");
  }

  private String step(List<String> columns, boolean condition) {
    inStep = true;
    String sql =
        condition ? queries.condition(random.nextInt(2), columns) : queries.number(1, columns);
    inStep = false;
    return sql;
  }

  private String reached() {
    String name = "r" + aliases++;
    String link = "w" + aliases++;
    String start =
        any(
            "SELECT " + random.nextInt(4) + ", 0",
            "SELECT min(a), 0 FROM " + table("picked", "keyed"),
            "FROM " + table("picked", "keyed") + " WHERE a < 2");
    List<String> columns = List.of(name + ".a", link + ".a", link + ".b");
    return "FROM (WITH RECURSIVE "
        + name
        + "(a, b) AS ("
        + start
        + " UNION SELECT "
        + link
        + ".b, "
        + any(name + ".b", name + ".a", "1")
        + " FROM "
        + name
        + any(" JOIN ", " JOIN ", " LEFT JOIN ")
        + table("picked", "plain")
        + " "
        + link
        + " ON "
        + link
        + ".a "
        + any("=", "=", "<>")
        + " "
        + name
        + ".a"
        + (random.nextBoolean() ? "" : " WHERE " + step(columns, true))
        + ") FROM "
        + name
        + ")";
  }

  private String unrolled() {
    String name = "r" + aliases++;
    String link = "w" + aliases++;
    boolean joins = random.nextBoolean();
    List<String> columns =
        joins ? List.of(name + ".b", link + ".b") : List.of(name + ".b", name + ".a");
    return "FROM (WITH RECURSIVE "
        + name
        + "(a, b) AS (SELECT 0, "
        + queries.number(0, List.of())
        + any(" UNION ALL", " UNION ALL", " UNION")
        + " SELECT "
        + name
        + ".a + 1, ("
        + name
        + ".b + "
        + step(columns, false)
        + ")::INT FROM "
        + name
        + (joins
            ? " JOIN "
                + table("picked", "cells", "keyed")
                + " "
                + link
                + " ON "
                + link
                + ".a = "
                + name
                + ".a"
            : "")
        + " WHERE "
        + name
        + ".a < 2"
        + (random.nextInt(3) > 0 ? "" : " AND " + step(columns, true))
        + ") FROM "
        + name
        + ")";
  }
}
