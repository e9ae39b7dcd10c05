package dev.modata.sql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.modata.logic.Rational;
import dev.modata.solver.Cancellation;
import dev.modata.solver.Options;
import dev.modata.solver.Status;
import java.time.Duration;
import java.time.LocalDate;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class SessionTest {
  private static final String ENDLESS = "SELECT sum(hash(i)) FROM range(1000000000000) r(i)";

  private static Report run(Session session, String text) {
    return session.run(Script.of(text), Options.defaults());
  }

  private static Assertion named(Report report, String name) {
    return report.assertions().stream()
        .filter(each -> each.name().equals(name))
        .findFirst()
        .orElseThrow();
  }

  @Test
  void parametersAreValues() {
    Script script =
        Script.of("DECLARE x INT; ASSERT x = 1 -$n; SELECT x, $Text, $day + 1")
            .withParameter("n", -4)
            .withParameter("text", "'; DROP TABLE t; --")
            .withParameter("day", LocalDate.of(2024, 2, 28));
    try (Session session = new Session()) {
      assertThat(Transcript.of(session.run(script, Options.defaults())))
          .containsExactly("feasible", "5 | '; DROP TABLE t; -- | 2024-02-29");
    }
  }

  @Test
  void theLimitAndCancellationInterruptTheDatabase() {
    try (Session session = new Session()) {
      Options limited = Options.defaults().withTimeLimit(Duration.ofMillis(300));
      assertThat(session.run(Script.of(ENDLESS), limited).status()).isEqualTo(Status.UNKNOWN);
      Options cancelled = Options.defaults().withCancellation(new Cancellation());
      cancelled.cancellation().cancel();
      assertThat(session.run(Script.of(ENDLESS), cancelled).status()).isEqualTo(Status.UNKNOWN);
      assertThat(Transcript.of(run(session, "SELECT 1"))).containsExactly("feasible", "1");
    }
  }

  @Test
  void goesOnStatementByStatement() {
    try (Session session = new Session()) {
      for (String statement :
          List.of("DECLARE x INT", "ASSERT x < 9", "ASSERT x < 5", "MAXIMIZE x")) {
        assertThat(session.execute(Script.of(statement), Options.defaults()).engine()).isEmpty();
      }
      assertThat(session.assertions())
          .extracting(Assertion::name)
          .containsExactly("line 1", "line 1 (2)", "line 1 (3)");
      assertThat(Transcript.of(run(session, "SELECT x"))).containsExactly("optimal 4", "4");
      assertThat(session.dropAssertion("line 1 (2)")).isTrue();
      assertThat(Transcript.of(run(session, "SELECT x"))).containsExactly("optimal 8", "8");
    }
  }

  @Test
  void theCommitOfAFailedTransactionIsAnError() {
    try (Session session = new Session()) {
      run(session, "CREATE TABLE t (k INT PRIMARY KEY); BEGIN; INSERT INTO t VALUES (1)");
      assertThatThrownBy(() -> run(session, "INSERT INTO t VALUES (1)"))
          .hasMessageContaining("key");
      assertThatThrownBy(() -> run(session, "COMMIT")).hasMessageContaining("rolled back");
      assertThat(session.isInTransaction()).isFalse();
      assertThat(run(session, "INSERT INTO t VALUES (1), (2); FROM t").rowsChanged())
          .containsExactly(2L, 0L);
    }
  }

  @Test
  void showsTablesWithoutSolving() {
    try (Session session = new Session()) {
      session.execute(
          Script.of(
              "CREATE TABLE t (k INT, v INT); INSERT INTO t VALUES (1, 5), (2, ?); PICK p AS SELECT 'a' AS s"),
          Options.defaults());
      assertThat(session.columns()).isEqualTo(Map.of("t", List.of("k", "v"), "p", List.of("s")));
      assertThat(Transcript.rows(session.preview("t", 9))).containsExactly("1 | 5", "2 | ?");
      assertThat(Transcript.rows(session.preview("p", 9))).containsExactly("a | ?");
    }
  }

  @Test
  void listsTheNextBestSolutionsWithTheirOwnResults() {
    try (Session session = new Session()) {
      session.setSolutions(9);
      Report report =
          run(
              session,
              "SELECT 'all'; PICK p AS FROM range(1, 3) t(v); MAXIMIZE (SELECT sum(v) FROM p); FROM p ORDER BY v; SELECT count(*) FROM p");
      assertThat(Transcript.of(report)).containsExactly("optimal 3", "all", "1", "2", "2");
      assertThat(report.alternatives())
          .extracting(each -> Transcript.of(each).subList(1, Transcript.of(each).size()))
          .containsExactly(List.of("all", "2", "1"), List.of("all", "1", "1"), List.of("all", "0"));
    }
  }

  @Test
  void explainsAConflictByItsGroupsAndBounds() {
    try (Session session = new Session()) {
      session.setMinimalConflicts(true);
      Report report =
          run(
              session,
              """
              PICK p AS FROM (VALUES ('gas', 30), ('gas', 25), ('sun', 10)) t(kind, cost);
              ASSERT everything: (SELECT count(*) FROM p) >= 3;
              ASSERT caps: NOT EXISTS (SELECT kind FROM p GROUP BY kind HAVING sum(cost) > 100 / 3);
              """);
      assertThat(report.conflict()).containsExactly("everything", "caps");
      assertThat(named(report, "caps").line()).isEqualTo(3);
      assertThat(named(report, "caps").rows()).containsExactly("kind = gas");
      assertThat(named(report, "caps").remedies())
          .containsExactly("in sum(cost) > 100 / 3, the bound must rise from 100/3 to 55");
      assertThat(named(report, "everything").remedies())
          .containsExactly("in (SELECT count(*) FROM p) >= 3, the bound must fall from 3 to 2");
    }
  }

  @Test
  void measuresSlack() {
    try (Session session = new Session()) {
      session.setSlackMeasured(true);
      Report report =
          run(
              session,
              "DECLARE x INT; ASSERT a: x BETWEEN 0 AND 7.5; ASSERT b: x > 2; ASSERT c: x <> 1; MAXIMIZE x");
      assertThat(report.assertions())
          .extracting(each -> each.slack().map(Rational::toString).orElse("none"))
          .containsExactly("1/2", "5", "none");
    }
  }

  @Test
  void refusesEndlessNestingWithAPlace() {
    try (Session session = new Session()) {
      String deep =
          "DECLARE x INT; ASSERT " + "abs(".repeat(3000) + "x" + ")".repeat(3000) + " > 0";
      assertThatThrownBy(() -> run(session, deep)).isInstanceOf(ScriptException.class);
    }
  }
}
