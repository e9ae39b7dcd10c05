package dev.modata.cli.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.modata.solver.Cancellation;
import dev.modata.solver.Options;
import dev.modata.solver.Status;
import dev.modata.sql.Script;
import dev.modata.sql.Session;
import dev.modata.sql.internal.run.Interpreter;
import dev.modata.sql.internal.run.PlannedGoal;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PlanTest {
  private static final String PICK =
      "PICK p AS SELECT i, i % 20 AS g, i % 17 AS w FROM range(2000) r(i);\n";

  @TempDir Path folder;

  private static PlannedGoal last(String script) {
    List<PlannedGoal> plan = Interpreter.planOf(Script.of(script), Options.defaults(), null);
    return plan.get(plan.size() - 1);
  }

  @Test
  void eachFormatListsEachGoalAndNothingIsSolved() throws IOException {
    Path model =
        Files.writeString(
            folder.resolve("m.sql"),
            PICK
                + """
                ASSERT impossible: (SELECT count(*) FROM p) > 5000;
                MAXIMIZE (SELECT sum(w) FROM p);
                COPY (FROM p) TO 'p.csv';
                """);
    Invocation table = Invocation.solve(model, "--plan");
    assertThat(table.exit()).isZero();
    assertThat(table.out()).containsPattern("2 +impossible +pool +2000 +0 ");
    assertThat(Invocation.solve(model, "--plan", "--format", "json").out())
        .startsWith("{\"plan\":{\"columns\":[\"line\",\"name\",\"method\",")
        .contains("[3,\"line 3\",\"pool\",2000,0,1,0,1,null]");
    assertThat(Invocation.solve(model, "--plan", "--format", "csv").out())
        .endsWith("3,line 3,pool,2000,0,1,0,1,\n");
    assertThat(folder.resolve("p.csv")).doesNotExist();
    assertThat(Invocation.solve(model, "--plan", "--explain").err())
        .contains("no option --explain");
  }

  @Test
  void eachAdviceLeadsToASmallerPlan() {
    assertShrinks(
        PICK + "ASSERT (SELECT count(*) FROM p a JOIN p b ON a.g = b.g AND a.i < b.i) = 0",
        "HAVING count(*) > 1",
        PICK + "ASSERT NOT EXISTS (SELECT g FROM p GROUP BY g HAVING count(*) > 1)");
    String column =
        """
        CREATE TABLE u (w INT, x INT %s);
        INSERT INTO u SELECT 1 + i %% 7, ? FROM range(3000) r(i);
        ASSERT (SELECT sum(w * x) FROM u) <= 100
        """;
    assertShrinks(
        column.formatted(""), "lacks a bound", column.formatted("CHECK (x BETWEEN 0 AND 100)"));
    String key =
        """
        CREATE TABLE u (w INT, k INT %s);
        INSERT INTO u SELECT 1 + i %% 7, ? FROM range(80) r(i);
        ASSERT NOT EXISTS (SELECT k FROM u GROUP BY k HAVING sum(w) > 100)
        """;
    assertShrinks(key.formatted(""), "Limit the key", key.formatted("CHECK (k BETWEEN 1 AND 5)"));
  }

  private static void assertShrinks(String slow, String advice, String advised) {
    PlannedGoal before = last(slow);
    PlannedGoal after = last(advised);
    assertThat(before.methods()).contains("row by row");
    assertThat(before.advice()).contains(advice);
    assertThat(after.advice()).isEmpty();
    assertThat(after.terms()).isLessThan(before.terms() / 4);
  }

  @Test
  void aStoppedSearchNamesTheDearestGoal() {
    Script script =
        Script.of(
            """
            CREATE TABLE t AS SELECT i, ?::BOOLEAN AS b FROM range(90) r(i);
            ASSERT few: (SELECT count(*) FROM t WHERE b AND i < 9) <= 5;
            ASSERT split: NOT EXISTS (FROM range(300) r(k) WHERE 2500 <
              (SELECT sum((hash(i, k) % 100)::INT * b::INT) FROM t));
            MAXIMIZE (SELECT sum((100 + i) * b::INT) FROM t);
            """);
    List<String> warnings = new ArrayList<>();
    Cancellation stop = new Cancellation();
    Options options =
        Options.defaults()
            .withThreads(1)
            .withWarnings(warnings::add)
            .withCancellation(stop)
            .withProgress(progress -> progress.best().ifPresent(best -> stop.cancel()));
    try (Session session = new Session()) {
      assertThat(session.run(script, options).status()).isEqualTo(Status.FEASIBLE);
    }
    assertThat(warnings).singleElement().asString().contains("split (line 3) cost most");
  }
}
