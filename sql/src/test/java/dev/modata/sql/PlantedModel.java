package dev.modata.sql;

import dev.modata.logic.Rational;
import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.stream.Stream;

/**
 * A seeded model over a large table, in which one planted row decides the optimum, and a plain
 * query for the values that add up to that optimum.
 */
final class PlantedModel {
  /**
   * A type of column.
   *
   * @param usual the value of row i
   * @param high values above all usual ones
   * @param low values below them
   */
  private record Column(String type, String usual, List<String> high, List<String> low) {
    boolean isNumber() {
      return type.matches(".*INT|UINTEGER|DECIMAL.*|DOUBLE|REAL");
    }
  }

  private static final int LEAST_ROWS = 3_000;

  /** The higher this power of a uniform number, the rarer are the large tables. */
  private static final int SKEW = 6;

  /** The ends of the first sample, of a DuckDB vector and of a row group. */
  private static final List<Integer> BORDERS = List.of(400, 2_048, 4_096, 122_880, 245_760);

  private static final List<Column> COLUMNS =
      List.of(
          integers("TINYINT", 7, true),
          integers("SMALLINT", 15, true),
          integers("INT", 31, true),
          integers("BIGINT", 63, true),
          integers("HUGEINT", 127, true),
          integers("UTINYINT", 8, false),
          integers("USMALLINT", 16, false),
          integers("UINTEGER", 32, false),
          integers("UBIGINT", 64, false),
          integers("UHUGEINT", 127, false),
          signed("DECIMAL(4, 1)", "i % 71 / 10", "999.9"),
          signed("DECIMAL(18, 3)", "i * 7919 % 10007 / 1000", "2147483.648", "999999999999999.999"),
          signed("DECIMAL(32, 16)", "i % 7", "922.3372036854775808", "5000"),
          signed("DECIMAL(38, 2)", "i % 701 / 100", "92233720368547758.08", "9".repeat(36) + ".99"),
          signed(
              "DOUBLE",
              "i % 7",
              "7.000000001",
              "9223372036.854776",
              "2e10",
              "9007199254740994",
              "1e25"),
          signed(
              "DOUBLE",
              "i * 7919 % 10007 / 3e3",
              "3.3356666672",
              "999999.9999999999",
              "31415926535.89793"),
          signed("REAL", "i % 29 / 4", "7.25", "17179869184"),
          new Column(
              "DATE",
              "DATE '2024-01-01' + (i % 7)::INT",
              List.of("9999-12-31"),
              List.of("0001-01-01", "1969-12-31")),
          new Column(
              "TIMESTAMP",
              "TIMESTAMP '2024-01-01' + INTERVAL (i % 7) HOUR",
              List.of("2024-01-01 06:00:00.000001", "9999-12-31"),
              List.of("1969-12-31 23:59:59.999999")),
          new Column("BOOLEAN", "false", List.of("true"), List.of("true")),
          new Column(
              "ENUM('low', 'a', 'b', 'high')",
              "if(i % 2 = 0, 'a', 'b')",
              List.of("high"),
              List.of("low")),
          new Column("TEXT", "'n' || i % 7", List.of("n6 ", "é"), List.of("N0", "")));

  private final Random random;
  private final Column column;
  private final boolean most;
  private final String planted;

  private final String table;
  private final String filter;
  private final String goals;

  /** The query for the values, over the rows that pass the filter. */
  private String oracle = "";

  PlantedModel(long seed, int mostRows) {
    random = new Random(new SplittableRandom(seed).nextLong());
    column = COLUMNS.get((int) (seed % COLUMNS.size()));
    most = random.nextBoolean();
    planted = "'" + any(most ? column.high : column.low) + "'::" + column.type;
    int rows =
        (int)
            (LEAST_ROWS
                * Math.pow((double) mostRows / LEAST_ROWS, Math.pow(random.nextDouble(), SKEW)));
    int border = any(BORDERS.stream().filter(end -> end < rows).toList());
    int place = any(List.of(0, rows - 1, border - 1, border, random.nextInt(rows)));
    // A script with a collation takes no unknown text.
    boolean collated = !column.type.equals("TEXT") && random.nextInt(4) == 0;
    filter = collated ? "tag = 'kept'" : any(List.of("true", "true", "tag <> 'other'"));
    table =
        """
        CREATE TABLE t (id BIGINT, g INT, w INT, tag TEXT %s, v %s);
        INSERT INTO t SELECT i, i %% 5, if(i = %3$s, 1000, i %% 11),
          CASE WHEN i = %3$s THEN 'KEPT' WHEN i %% 3 = 0 THEN 'other' ELSE 'kept' END,
          CASE WHEN i = %3$s THEN %4$s WHEN %5$s THEN (%6$s)::%2$s END FROM range(%7$s) r(i);
        """
            .formatted(
                collated ? "COLLATE NOCASE" : "",
                column.type,
                place,
                planted,
                any(List.of("true", "true", "i % 13 <> 0", "i < 1000")),
                column.usual,
                rows);
    goals = column.isNumber() && random.nextInt(4) > 0 ? overValues() : overKeys();
  }

  private static Column integers(String type, int bits, boolean signed) {
    List<String> high = new ArrayList<>();
    List<String> low = new ArrayList<>(List.of("0"));
    for (int edge : List.of(7, 31, 32, 53, 63, 64, bits)) {
      BigInteger power = BigInteger.ONE.shiftLeft(edge);
      for (int step = -1; edge <= bits && step < (edge < bits ? 2 : 0); step++) {
        high.add(power.add(BigInteger.valueOf(step)).toString());
        low.add(signed ? power.add(BigInteger.valueOf(step + 1L)).negate().toString() : "0");
      }
    }
    return new Column(type, "1 + i % 7", high, low);
  }

  private static Column signed(String type, String usual, String... high) {
    return new Column(
        type, usual, List.of(high), Stream.of(high).map(value -> "-" + value).toList());
  }

  private <T> T any(List<T> options) {
    return options.get(random.nextInt(options.size()));
  }

  /** Returns the statements that make a table p of some of the rows that pass the filter. */
  private String pick() {
    return random.nextBoolean()
        ? "PICK p AS FROM {t} WHERE v IS NOT NULL AND " + filter + ";\n"
        : "PICK q AS FROM {t}; CREATE VIEW p AS FROM q WHERE v IS NOT NULL AND " + filter + ";\n";
  }

  /** Returns goals whose objective is made of the column's values. */
  private String overValues() {
    String sense = most ? "MAXIMIZE" : "MINIMIZE";
    String best = "SELECT v::TEXT FROM kept ORDER BY v " + (most ? "DESC" : "ASC") + " LIMIT ";
    oracle = best + 1;
    switch (random.nextInt(4)) {
      case 0 -> {
        int count = 1 + random.nextInt(5);
        oracle = best + count;
        return pick()
            + "ASSERT (SELECT count(*) FROM p) = %s; %s (SELECT sum(v) FROM p);"
                .formatted(count, sense);
      }
      case 1 -> {
        oracle = "SELECT " + (most ? "max" : "min") + "(v)::TEXT FROM kept GROUP BY g";
        return pick()
            + "ASSERT NOT EXISTS (SELECT g FROM p GROUP BY g HAVING count(*) > 1);"
            + "ASSERT (SELECT count(*) FROM p) = 5; %s (SELECT sum(v) FROM p);".formatted(sense);
      }
      case 2 -> {
        return "DECLARE k BIGINT; %s (SELECT v FROM {t} WHERE id = k AND %s);"
            .formatted(sense, filter);
      }
      default -> {
        return "DECLARE x DOUBLE; ASSERT NOT EXISTS (FROM {t} WHERE v %s x AND %s); %s x;"
            .formatted(most ? ">" : "<", filter, most ? "MINIMIZE" : "MAXIMIZE");
      }
    }
  }

  /** Returns goals in which the column's value only finds the row. */
  private String overKeys() {
    oracle = "SELECT max(w)::TEXT FROM kept";
    // A double from the data is rounded, and a constant is not.
    String key =
        column.type.matches("DOUBLE|REAL") ? "(SELECT v FROM {t} WHERE w = 1000)" : planted;
    return switch (random.nextInt(3)) {
      case 0 ->
          "DECLARE k %s; MAXIMIZE (SELECT max(w) FROM {t} WHERE v = k AND %s);"
              .formatted(column.type, filter);
      case 1 ->
          "DECLARE x INT; ASSERT NOT EXISTS (FROM {t} WHERE v = %s AND w > x AND %s); MINIMIZE x;"
              .formatted(key, filter);
      default ->
          pick()
              + "ASSERT (SELECT count(*) FROM p) = 1; MAXIMIZE (SELECT sum(w) FILTER (v = %s) FROM p);"
                  .formatted(key);
    };
  }

  /** Tells whether a Parquet file holds the table as it is. */
  boolean fitsParquet() {
    return !table.contains("COLLATE") && !column.type.matches(".*HUGEINT|ENUM.*");
  }

  /** Returns the statements that make the table t, and then the plain query. */
  String table() {
    // The text of a large REAL would lose the last digits of its value.
    String query =
        column.type.equals("REAL")
            ? oracle.replaceAll("(v\\)?)::TEXT", "$1::DOUBLE::TEXT")
            : oracle;
    return table + "WITH kept AS (FROM t WHERE v IS NOT NULL AND " + filter + ") " + query + ";\n";
  }

  /** Returns the model, over t or a copy of it. */
  String goals(String source) {
    return goals.replace("{t}", source);
  }

  /** Returns the optimum, given the plain query's rows. */
  Rational optimum(List<List<Object>> values) {
    Rational sum = Rational.ZERO;
    for (List<Object> row : values) {
      BigDecimal value = new BigDecimal(row.get(0).toString());
      sum =
          sum.add(
              Rational.of(
                  column.type.matches("DOUBLE|REAL")
                      ? value.setScale(9, RoundingMode.HALF_UP)
                      : value));
    }
    return sum;
  }
}
