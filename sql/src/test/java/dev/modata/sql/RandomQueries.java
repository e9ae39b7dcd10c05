package dev.modata.sql;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;

/**
 * Writes random queries over tables with the columns a and b. The text has two readings: a sum in
 * angle quotes is plain in a goal and coalesced in plain SQL.
 */
final class RandomQueries {
  private static final List<String> COMPARISONS = List.of("=", "<>", "<", "<=", ">", ">=");

  private final Random random;
  private final List<String> tables;
  private final List<String> unknowns;
  private final RandomAnalytics analytics;
  private boolean inGoal;
  private int aliases;

  RandomQueries(Random random, List<String> tables, List<String> unknowns) {
    this.random = random;
    this.tables = tables;
    this.unknowns = unknowns;
    this.analytics = new RandomAnalytics(random, this, tables);
  }

  RandomAnalytics analytics() {
    return analytics;
  }

  /** Marks a sum that a goal takes as 0 where it is NULL. */
  String summed(String sum) {
    return inGoal ? "«" + sum + "»" : sum;
  }

  void setInGoal(boolean inGoal) {
    this.inGoal = inGoal;
  }

  private String any(List<String> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  private String any(String... choices) {
    return any(List.of(choices));
  }

  private String small() {
    return Integer.toString(random.nextInt(4));
  }

  private static List<String> with(List<String> columns, String... aliases) {
    List<String> more = new ArrayList<>(columns);
    for (String alias : aliases) {
      // Listed twice, so that the nearest columns are the likeliest.
      more.addAll(List.of(alias + ".a", alias + ".b", alias + ".a", alias + ".b"));
    }
    return more;
  }

  private String leaf(List<String> columns) {
    int choice = random.nextInt(10);
    if (choice < 7 && !columns.isEmpty()) {
      return any(columns);
    }
    return choice < 9 && !unknowns.isEmpty() ? any(unknowns) : small();
  }

  /** Returns an integer expression. */
  String number(int depth, List<String> columns) {
    if (depth <= 0) {
      return leaf(columns);
    }
    Supplier<String> next = () -> number(depth - 1 - random.nextInt(2), columns);
    if (random.nextInt(12) == 0) {
      return "(" + analytics.function(next.get(), leaf(columns)) + ")";
    }
    return switch (random.nextInt(17)) {
      case 0, 1 -> "(" + next.get() + any(" + ", " - ") + next.get() + ")";
      case 2 -> "(" + any("2", "-1", "3") + " * " + next.get() + ")";
      case 3 -> "(" + next.get() + any(" // ", " % ") + any("2", "-2", "3") + ")";
      case 4 -> "abs(" + next.get() + " - 1)";
      case 5 ->
          any("least(", "greatest(", "coalesce(", "nullif(") + next.get() + ", " + next.get() + ")";
      case 6 ->
          "CASE WHEN "
              + condition(depth - 1, columns)
              + " THEN "
              + next.get()
              + any("", " ELSE " + next.get())
              + " END";
      case 7 -> "(" + condition(depth - 1, columns) + ")::INT";
      case 8 -> "(" + next.get() + any(" / 2", " * 0.5", " / 4") + ")::INT";
      case 9 -> random.nextBoolean() ? lookup(next.get()) : "bit_count(" + lookup(next.get()) + ")";
      case 10, 11, 12, 13 -> total(depth, columns);
      case 14, 15 -> scaled(next.get());
      default -> leaf(columns);
    };
  }

  /** Multiplies or divides by a known column, of values that doubles hold exactly. */
  private String scaled(String value) {
    String alias = "t" + aliases++;
    String term =
        any(
            " * " + alias + ".d",
            " / " + alias + ".d",
            " / " + alias + ".n",
            " // " + alias + ".n",
            " % " + alias + ".n",
            " * " + alias + ".f",
            " - " + alias + ".f");
    String table =
        " FROM (VALUES (2, 0.5, 0.25::DOUBLE), (-4, 2.0, 1.5), (1, NULL, NULL)) "
            + alias
            + "(n, d, f)";
    return "(SELECT (" + any("min", "max") + "(" + value + term + ") * 2)::INT" + table + ")";
  }

  private String lookup(String key) {
    String alias = "t" + aliases++;
    return "(SELECT " + alias + ".b FROM keyed " + alias + " WHERE " + alias + ".a = " + key + ")";
  }

  /** Returns a subquery that aggregates. */
  String total(int depth, List<String> columns) {
    if (random.nextInt(16) == 0) {
      return analytics.topSum(depth - 1);
    }
    From from = from(depth - 1, columns);
    return "(SELECT " + aggregate(from) + from.sql + ")";
  }

  private String aggregate(From from) {
    // The operand reads a column of its own query, or it would be an aggregate of an outer one.
    String operand = any(from.own) + any("", "", " + " + number(random.nextInt(2), from.columns));
    String filter =
        random.nextInt(5) == 0
            ? " FILTER (WHERE "
                + any(from.own)
                + " "
                + any(COMPARISONS)
                + " "
                + leaf(from.columns)
                + ")"
            : "";
    return switch (random.nextInt(9)) {
      case 0, 1 -> "count(*)" + filter;
      case 2 -> "count(" + any("", "DISTINCT ", "DISTINCT ") + operand + ")" + filter;
      case 3, 4 -> any("min(", "max(") + operand + ")" + filter;
      case 5 -> any("bool_and(", "bool_or(") + operand + " > 1)" + filter + "::INT";
      default -> summed("sum(" + any("", "", "", "DISTINCT ") + operand + ")" + filter);
    };
  }

  String condition(int depth, List<String> columns) {
    Supplier<String> number = () -> number(depth - random.nextInt(2), columns);
    Supplier<String> leaf = () -> leaf(columns);
    Supplier<String> next = () -> condition(depth - 1, columns);
    return switch (random.nextInt(depth <= 0 ? 6 : 18)) {
      case 0 ->
          number.get()
              + any(
                  " IS NULL",
                  " IS NOT NULL",
                  " IN (0, 2)",
                  " NOT IN (1, NULL)",
                  " BETWEEN 1 AND 2");
      case 1 ->
          number.get() + any(" IS DISTINCT FROM ", " IS NOT DISTINCT FROM ", " = ") + leaf.get();
      case 6 -> "(" + next.get() + any(" AND ", " OR ") + next.get() + ")";
      case 7 ->
          any(
              "NOT (" + next.get() + ")",
              "(" + next.get() + ") IS " + any("NULL", "NOT TRUE", "FALSE"));
      case 8, 9, 10 -> any("", "NOT ") + "EXISTS (" + query(depth - 1, columns) + ")";
      case 11, 12 ->
          leaf.get()
              + any(" IN", " NOT IN", " " + any(COMPARISONS) + any(" ANY", " ALL"))
              + " (SELECT "
              + any("a", "b")
              + " FROM ("
              + query(depth - 1, columns)
              + "))";
      case 13 ->
          "("
              + leaf.get()
              + ", "
              + leaf.get()
              + ") "
              + any(COMPARISONS)
              + " ("
              + leaf.get()
              + ", "
              + leaf.get()
              + ")";
      case 14 ->
          "("
              + leaf.get()
              + ", "
              + leaf.get()
              + ")"
              + any(" IN", " NOT IN")
              + " (FROM "
              + any(tables)
              + ")";
      case 15 -> {
        From from = from(depth - 1, columns);
        yield "(SELECT avg("
            + any(from.own)
            + ")"
            + from.sql
            + ") "
            + any(COMPARISONS)
            + " "
            + any("1", "1.5", "2");
      }
      default -> number.get() + " " + any(COMPARISONS) + " " + leaf.get();
    };
  }

  private record From(String sql, List<String> own, List<String> columns) {}

  private String table(int depth, List<String> columns) {
    if (depth >= 0 && random.nextInt(4) == 0) {
      return "(" + analytics.query(depth, columns) + ")";
    }
    return depth <= 0 || random.nextInt(3) > 0
        ? any(tables)
        : "(" + query(depth - 1, columns) + ")";
  }

  private From from(int depth, List<String> outer) {
    String first = "t" + aliases++;
    String sql = " FROM " + table(depth, outer) + " " + first;
    List<String> own = with(List.of(), first);
    if (random.nextInt(3) == 0) {
      String second = "t" + aliases++;
      String join = any(" JOIN ", " JOIN ", " LEFT JOIN ", " RIGHT JOIN ", " FULL JOIN ");
      String left = first + any(".a", ".b");
      String right = second + any(".a", ".b");
      own = with(own, second);
      sql +=
          join
              + table(depth, List.of())
              + " "
              + second
              + " ON "
              + left
              + " "
              + any("=", "=", "=", "<", "<>")
              + " "
              + right;
      sql += random.nextInt(4) == 0 ? " AND " + condition(0, own) : "";
    }
    List<String> columns = new ArrayList<>(outer);
    columns.addAll(own);
    return new From(
        sql + (random.nextInt(3) > 0 ? " WHERE " + condition(depth, columns) : ""), own, columns);
  }

  /** Returns a query with the integer columns a and b. */
  String query(int depth, List<String> outer) {
    if (random.nextInt(4) == 0) {
      return analytics.query(depth, outer);
    }
    int choice = random.nextInt(9);
    if (choice == 0) {
      String operation =
          any(
              " UNION ",
              " UNION ALL ",
              " EXCEPT ",
              " INTERSECT ",
              " EXCEPT ALL ",
              " INTERSECT ALL ");
      return "(" + query(depth - 1, outer) + ")" + operation + "(" + query(depth - 1, outer) + ")";
    }
    From from = from(depth, outer);
    if (choice <= 2) {
      String key = any(from.own);
      String having =
          random.nextBoolean()
              ? " HAVING " + aggregate(from) + " " + any(COMPARISONS) + " " + any(leaf(outer), key)
              : "";
      return "SELECT "
          + key
          + " AS a, "
          + aggregate(from)
          + " AS b"
          + from.sql
          + " GROUP BY "
          + key
          + any("", "", ", " + any(from.own))
          + having;
    }
    return "SELECT "
        + (choice == 3 ? "DISTINCT " : "")
        + any(from.own)
        + " AS a, "
        + number(Math.min(1, depth), from.columns)
        + " AS b"
        + from.sql;
  }
}
