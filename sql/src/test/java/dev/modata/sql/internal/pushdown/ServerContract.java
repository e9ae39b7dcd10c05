package dev.modata.sql.internal.pushdown;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.modata.logic.Rational;
import dev.modata.solver.Status;
import dev.modata.sql.Report;
import dev.modata.sql.Script;
import dev.modata.sql.ScriptException;
import dev.modata.sql.Session;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What an attached server must do besides. A script knows it as {@code shop}. */
public abstract class ServerContract extends SourceContract {
  private static final String ODD_COLUMNS =
      "i INT, n BIGINT, d DECIMAL(12,3), f DOUBLE, s VARCHAR(20), day DATE, yes BOOLEAN";
  private static final String ODD_ROWS =
      """
      (-7, -9223372036854775807, -0.125, CAST('NaN' AS DOUBLE), 'a', DATE '1600-03-01', true),
      (7, 9223372036854775807, 999999999.999, CAST('-0.0' AS DOUBLE), 'B', DATE '2024-02-29', false),
      (2147483647, 9007199254740993, 0.001, 0.1e0, 'a ', DATE '1969-12-31', NULL),
      (0, 9007199254740992, 0, 1e30, '', DATE '1970-01-01', true),
      (NULL, NULL, NULL, NULL, NULL, NULL, NULL),
      (-1, 0, 2.5, 0.30000000000000004e0, 'é😀', DATE '9999-12-31', false),
      (3, 3, 3, 2.5e0, 'Ａ_%', DATE '2000-01-01', true)
      """;

  /** Each way in which a script reads a table with a column id. */
  protected static final List<String> READS =
      List.of(
          "SELECT id FROM %s;",
          "CREATE TABLE copy AS FROM %s;",
          "PICK p AS FROM %s; ASSERT (SELECT count(*) FROM p) = 1; MAXIMIZE (SELECT sum(id) FROM p);",
          "DECLARE x INT; ASSERT x IN (SELECT id FROM %s); MAXIMIZE x;",
          "DECLARE x INT; ASSERT x IN (SELECT max(id) FROM %s GROUP BY id); MAXIMIZE x;",
          "DECLARE x INT; ASSERT NOT EXISTS (FROM %s WHERE id > x); MINIMIZE x;");

  @Override
  protected String table(String name) {
    return "shop." + name;
  }

  /** Returns the script that docs/sources.md shows, for this server. */
  protected String documentedOrder() throws IOException {
    String page = Files.readString(Path.of("../docs/sources.md"));
    int start = page.indexOf("PICK", page.indexOf("```sql"));
    return prelude() + page.substring(start, page.indexOf("```", start));
  }

  /** Returns a query for a million order lines, given one for the numbers i from 0 to 999999. */
  protected static String orderLines(String numbers, String quotient) {
    return """
        SELECT id, quantity, price, price * d %1$s 100 AS discount, price * t %1$s 100 AS tax
        FROM (SELECT id, quantity, quantity * unit AS price, d, t
          FROM (SELECT i AS id, 1 + %3$s %% 50 AS quantity, 90100 + %4$s %% 119900 AS unit,
            %5$s %% 11 AS d, %6$s %% 9 AS t FROM (%2$s) a) b) c
        """
        .formatted(quotient, numbers, noise(1), noise(2), noise(3), noise(4));
  }

  private static String noise(int salt) {
    String seed = "((i * 48271 + " + salt * 1000003 + ") % 2147483647)";
    String once = "((" + seed + " * " + seed + " + " + salt + ") % 2147483647)";
    return "((" + once + " * " + once + " + i) % 2147483647)";
  }

  protected static void assertBestOrder(Report report) {
    assertThat(report.status()).isEqualTo(Status.OPTIMAL);
    assertThat(report.objectives()).containsExactly(Rational.of(468_492_969));
    assertThat(report.rowsFetched()).isLessThanOrEqualTo(10_000);
  }

  /** Waits for something that the server will do; the deadline only ends a test that has failed. */
  protected static void await(Callable<Boolean> condition) throws Exception {
    long deadline = System.nanoTime() + Duration.ofMinutes(3).toNanos();
    while (!condition.call()) {
      assertThat(deadline - System.nanoTime()).as("time left to wait").isPositive();
      Thread.sleep(20);
    }
  }

  @Test
  void conditionsMeanThereWhatTheyMeanHere() throws Exception {
    create("odd", ODD_COLUMNS, ODD_ROWS);
    List<String> pushed =
        List.of(
            "i // 2 = -3 OR i % 2 = -1 OR n // 10 = 922337203685477580",
            "n = 9007199254740993 OR d * 2.5 + i < 0",
            "abs(d) <= 0.125 AND least(i, n, NULL) <> 0",
            "i NOT IN (7, 3) AND coalesce(yes, true)",
            "NOT (i IN (7, NULL)) OR yes IS NULL",
            "CASE WHEN yes THEN i ELSE d END IS DISTINCT FROM 2.5",
            "s < 'a' OR s = 'a '",
            "s > 'é' AND s < '😀'",
            "s LIKE '__' OR s NOT LIKE '%_%'",
            "s <> 'x''; \\\" ${env:HOME} {fn now()} ? --\\' AND s <> 'a'",
            "f > 1e29 OR f = 0 OR i / 2 = -0.5",
            "f * 3 > 0.3 AND f / 2 < i",
            "day < DATE '1600-03-02' OR day = DATE '2024-01-01' + 59");
    List<String> declined = List.of("upper(s) = 'A'", "n // -2 < 0", "s LIKE 'a\\'");
    try (Session session = new Session()) {
      run(
          session,
          "%s CREATE TABLE here (%s); INSERT INTO here VALUES %s;"
              .formatted(prelude(), ODD_COLUMNS, ODD_ROWS));
      assertThat(run(session, "SELECT t::TEXT FROM shop.odd t ORDER BY i;").results().get(0).rows())
          .isEqualTo(
              run(session, "SELECT t::TEXT FROM here t ORDER BY i;").results().get(0).rows());
      for (String condition : Stream.concat(pushed.stream(), declined.stream()).toList()) {
        String picked =
            "PICK p AS FROM shop.odd WHERE %1$s; MAXIMIZE (SELECT count(*) FROM p);"
                + " SELECT i FROM p ORDER BY i; SELECT i FROM here WHERE %1$s ORDER BY i;";
        Report report = run(session, picked.formatted(condition));
        List<List<Object>> expected = report.results().get(1).rows();
        assertThat(report.results().get(0).rows()).as(condition).isEqualTo(expected);
        assertThat(report.rowsFetched())
            .as(condition)
            .isEqualTo(pushed.contains(condition) ? expected.size() : 7);
        session.dropAssertion("line 1");
        session.execute(Script.of("DROP TABLE p;"), ONE_THREAD);
      }
    }
  }

  @Test
  void aJoinOnAKeyRunsOnTheServer() {
    Report report =
        atSource(
            """
            PICK p AS FROM {items} JOIN {kinds} USING (kind) WHERE bonus = 50 AND id < 20;
            MAXIMIZE (SELECT count(*) FROM p);
            """,
            1);
    long rows = report.objectives().get(0).longValueExact();
    assertThat(report.rowsFetched()).isBetween(rows, 2 * rows).isPositive();
  }

  @Test
  void aLookupFetchesOnlyTheRowsThatItsFiltersLeave() {
    String script =
        """
        DECLARE x INT;
        ASSERT x IN (SELECT b FROM {items} WHERE id < 10) OR x IN (SELECT b FROM {items} WHERE id >= 395);
        MAXIMIZE x;
        """;
    Report report = atSource(script, 1);
    assertThat(report.objectives()).isEqualTo(atHand(script, 1).objectives());
    assertThat(report.rowsFetched()).isEqualTo(15);
  }

  @Test
  void aPickOutlivesItsServer() {
    Report report =
        atSource(
            """
            PICK p AS FROM {items}; DETACH shop;
            ASSERT (SELECT count(*) FROM p) = 1; MAXIMIZE (SELECT sum(id) FROM p);
            """,
            1);
    assertThat(report.objectives()).containsExactly(Rational.of(399));
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "INSERT INTO shop.kinds VALUES (1, 1);",
        "UPDATE shop.kinds SET bonus = ?;",
        "DELETE FROM shop.kinds;",
        "DROP VIEW shop.kinds;",
        "CREATE TABLE shop.more AS SELECT 1;"
      })
  void nothingIsWritten(String statement) {
    assertThatThrownBy(() -> atSource(statement, 1))
        .isInstanceOf(ScriptException.class)
        .hasMessageEndingWith("shop is attached read-only");
  }

  @Test
  void aMissingTableIsNamed() {
    assertThatThrownBy(() -> atSource("PICK p AS FROM shop.nothing;", 1))
        .hasMessageContaining("there is no table \"nothing\"");
  }
}
