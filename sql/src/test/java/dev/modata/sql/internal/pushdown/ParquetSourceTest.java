package dev.modata.sql.internal.pushdown;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.modata.logic.Rational;
import dev.modata.solver.Status;
import dev.modata.sql.Report;
import dev.modata.sql.Script;
import dev.modata.sql.ScriptException;
import dev.modata.sql.Session;
import dev.modata.sql.internal.syntax.Sql;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Parquet files and DuckDB's own tables, when they have too many rows for the heap. */
class ParquetSourceTest extends SourceContract {
  private static final String BEST_TWO =
      "ASSERT (SELECT count(*) FROM p) <= 2; MAXIMIZE (SELECT sum(n) FROM p);";

  @TempDir static Path folder;

  @Override
  protected void create(String name, String columns, String rows) {
    run(
        "CREATE TABLE t (%s); INSERT INTO t VALUES %s; COPY t TO %s;"
            .formatted(columns, rows, table(name)),
        1);
  }

  @Override
  protected String prelude() {
    return "";
  }

  @Override
  protected String table(String name) {
    return Sql.string(folder.resolve(name + ".parquet").toString());
  }

  @Override
  protected String reach(TableSites sites, String name) {
    assertThat(
            sites.leaveInPlace(
                name, name, "read_parquet(" + table(name) + ", union_by_name = true)"))
        .isTrue();
    return name;
  }

  @Test
  void aLargeTableStaysInDuckDbAsItWasWhenPicked() {
    Report report =
        withLocalRows(
            50,
            () ->
                run(
                    "CREATE TABLE t AS FROM range(5000) r(n); PICK p AS FROM t; UPDATE t SET n = 0;"
                        + BEST_TWO,
                    1));
    assertThat(report.objectives()).containsExactly(Rational.of(4999 + 4998));
    assertThat(report.rowsFetched()).isLessThan(500);
  }

  @Test
  void aLargeTableIsSearchedForTheRowsThatBreakAnAssertion() {
    String script =
        """
        CREATE TABLE t AS FROM range(5000) r(n); DECLARE x INT;
        ASSERT NOT EXISTS (FROM t WHERE 3 * n > 2 * x); MINIMIZE x;
        """;
    Report report = withLocalRows(50, () -> run(script, 1));
    assertThat(report.objectives()).containsExactly(Rational.of(7499));
    assertThat(report.rowsFetched()).isLessThan(500);
  }

  @Test
  void rowsThatEachRuleOutOneValueDoNotTakeARoundEach() {
    String script =
        """
        CREATE TABLE t AS FROM range(3000) r(n) WHERE n <> 2900; DECLARE x INT BETWEEN 0 AND 5000;
        ASSERT NOT EXISTS (FROM t WHERE abs(n - x) < 1); MINIMIZE x;
        """;
    assertThat(withLocalRows(50, () -> run(script, 1)).objectives())
        .containsExactly(Rational.of(2900));
  }

  @Test
  void whatCouldChangeAfterThePickIsComputedByIt() {
    run("COPY (FROM range(300) r(n)) TO " + table("numbers") + ";", 1);
    String script =
        """
        SET VARIABLE most = 100; CREATE MACRO f(n) AS n * 2;
        PICK p AS SELECT f(n) + getvariable('most') AS n FROM %s WHERE n < getvariable('most');
        SET VARIABLE most = 200; CREATE OR REPLACE MACRO f(n) AS n * 3;
        """
            .formatted(table("numbers"));
    assertThat(withLocalRows(5, () -> run(script + BEST_TWO, 1)).objectives())
        .containsExactly(Rational.of(298 + 296));
  }

  @Test
  void rowsInPlaceKeepTheirCollationAndStayApartUnderIt() {
    String table =
        "CREATE TABLE t (n INT, k TEXT %s); INSERT INTO t SELECT i // 2, if(i %% 2 = 1, 'X', 'x') FROM range(600) r(i);";
    for (String start :
        List.of(
            table.formatted("COLLATE NOCASE"),
            "SET default_collation = 'nocase';" + table.formatted(""))) {
      String rule =
          "DECLARE y INT; ASSERT NOT EXISTS (FROM t WHERE k = 'x' AND n + ascii(k) % 2 > y + ascii(k)); MINIMIZE y;";
      assertThat(withLocalRows(5, () -> run(start + rule, 1)).objectives())
          .containsExactly(Rational.of(299 - 'X'));
      String pick =
          "PICK p AS FROM t; ASSERT (SELECT count(*) FROM p WHERE k = 'X') = 2;"
              + BEST_TWO
              + "SELECT ascii(k) FROM p ORDER BY 1;";
      Report report = withLocalRows(1, () -> run(start + pick, 1));
      assertThat(report.objectives()).containsExactly(Rational.of(2 * 299));
      assertThat(report.results().get(0).rows())
          .containsExactly(List.of((long) 'X'), List.of((long) 'x'));
    }
  }

  @Test
  void aLaterObjectiveThatRunsAwayOnlyOverTheFirstRowsIsBounded() {
    String script =
        """
        CREATE TABLE t AS FROM range(300) r(n); PICK p AS FROM t; DECLARE x INT;
        ASSERT (SELECT count(DISTINCT n) FROM p) = 1;
        ASSERT (SELECT count(*) FROM p) <= 1;
        ASSERT EXISTS (FROM p WHERE n < 299 AND n > 290) OR EXISTS (FROM p WHERE n = 0);
        ASSERT x <= 7 OR EXISTS (FROM p WHERE n = 0);
        MAXIMIZE (SELECT sum(n % 291 + 500 * (n < 291 AND n > 0)::INT) FROM p); MAXIMIZE x;
        """;
    assertThat(withLocalRows(2, () -> run(script, 1)).objectives())
        .containsExactly(Rational.of(7), Rational.of(7));
  }

  @Test
  void aPickKeepsTheSettingsOfItsTime() {
    String script =
        """
        SET TimeZone = 'America/Lima';
        COPY (SELECT n, TIMESTAMPTZ '2030-05-01 00:00' + INTERVAL (n) HOUR AS at FROM range(300) r(n)) TO %1$s;
        PICK p AS FROM %1$s WHERE day("at") <= 3;
        SET TimeZone = 'Europe/Oslo';
        """
            .formatted(table("hours"));
    assertThat(withLocalRows(5, () -> run(script + BEST_TWO, 1)).objectives())
        .containsExactly(Rational.of(71 + 70));
  }

  @Test
  void aFileThatChangesAfterThePickIsAnError() {
    run("COPY (FROM range(300) r(n)) TO " + table("moving") + ";", 1);
    try (Session session = new Session()) {
      Script pick = Script.of("PICK p AS FROM " + table("moving") + ";");
      withLocalRows(5, () -> session.execute(pick, ONE_THREAD));
      run("COPY (FROM range(900) r(n)) TO " + table("moving") + ";", 1);
      assertThatThrownBy(() -> run(session, BEST_TWO))
          .isInstanceOf(ScriptException.class)
          .hasMessageContaining("moving.parquet changed while it was in use");
    }
  }

  @Test
  void aBoundIsOneOverAllRowsEvenWhenTheSearchStopsEarly() {
    String script =
        """
        PICK p AS FROM {items};
        ASSERT (SELECT count(*) FROM p) <= 4;
        ASSERT NOT EXISTS (SELECT kind FROM p GROUP BY kind HAVING count(*) > 1);
        ASSERT (SELECT count(*) FROM p WHERE reverse(tag) < 'x') = 0 OR (SELECT sum(a) FROM p) = 61;
        MAXIMIZE (SELECT sum(b) FROM p);
        """;
    Rational optimum = atHand(script, 1).objectives().get(0);
    List<Rational> bounds = new ArrayList<>();
    try (Session session = new Session()) {
      Report report =
          withLocalRows(
              2,
              () ->
                  session.run(
                      Script.of(script.replace("{items}", table("items"))),
                      ONE_THREAD
                          .withGap(0.5)
                          .withProgress(at -> at.bound().ifPresent(bounds::add))));
      assertThat(report.status()).isEqualTo(Status.FEASIBLE);
      assertThat(report.bounds()).hasSize(1);
      bounds.addAll(report.bounds());
    }
    assertThat(bounds).allMatch(bound -> bound.compareTo(optimum) >= 0);
  }

  @Test
  void aDatabaseFileHoldsEveryCandidate() {
    Path file = folder.resolve("kept.db");
    try (Session session = Session.open(file)) {
      Script pick = Script.of("PICK p AS SELECT id AS n FROM " + table("items") + ";");
      withLocalRows(5, () -> session.execute(pick, ONE_THREAD));
    }
    try (Session session = Session.open(file)) {
      assertThat(run(session, BEST_TWO).objectives()).containsExactly(Rational.of(399 + 398));
    }
  }
}
