package dev.modata.cli.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** How changes, conflicts and alternatives are shown: as a table, as JSON and as a page. */
class WorkflowsTest {
  private static final String HOSTILE =
      "</td><script>alert(1)</script><img src=x onerror=alert(2)>&amp;";

  @TempDir Path folder;

  private Invocation solve(String sql, String... flags) throws IOException {
    return Invocation.solve(Files.writeString(folder.resolve("model.sql"), sql), flags);
  }

  private String page(String sql) throws IOException {
    Path page = folder.resolve("run.html");
    assertThat(solve(sql, "--explain", "--report", page.toString()).err()).isEmpty();
    return Files.readString(page);
  }

  @Test
  void changesShowOldBesideNew() throws IOException {
    String sql =
        """
        CREATE TABLE pay AS FROM (VALUES ('a', 10), ('b', 20)) t(who, n);
        UPDATE pay SET n = ? WHERE who = 'b';
        ASSERT (SELECT sum(n) FROM pay) = 35;
        """;
    assertThat(solve(sql).out())
        .containsSubsequence("Updated in pay by line 2: 1 row", "new n", "20", "25");
    assertThat(solve(sql, "--format=json").out())
        .contains("\"kind\":\"update\"", "\"rows\":[[\"b\",20,25]]");
    assertThat(page(sql)).contains("Updated in pay", ">25</td>");
  }

  @Test
  void aConflictShowsItsSource() throws IOException {
    String sql = "DECLARE x INT;\nASSERT low: x < 3;\nASSERT odd: x <> 0;\nASSERT high:\n  x > 5;";
    assertThat(solve(sql).out())
        .contains("line 2: ASSERT low: x < 3", "line 4: ASSERT high: x > 5")
        .doesNotContain("odd");
    assertThat(solve(sql, "--format=json", "--explain").out())
        .contains("\"explanation\":[{\"name\":\"low\",\"line\":2", "\"remedies\"");
    assertThat(page(sql))
        .containsSubsequence("x &lt; 3", "in the conflict", "odd", "high", "in the conflict");
  }

  @Test
  void alternativesComeInOrder() throws IOException {
    String sql = "DECLARE x INT BETWEEN 1 AND 2; MAXIMIZE x; SELECT x AS y;";
    assertThat(solve(sql, "--solutions=5").out())
        .containsSubsequence("x = 2", "Solution 2; objective 1", "x = 1")
        .doesNotContain("Solution 3");
    assertThat(solve(sql, "--solutions=2", "--format=csv").out()).isEqualTo("y\n2\ny\n1\n");
    assertThat(solve(sql, "--solutions=2", "--format=json").out())
        .contains("\"alternatives\":[{\"status\":\"optimal\",\"objective\":[1]");
  }

  @Test
  void anAlternativeThatIsNotProvenNextBestSaysSo() throws IOException {
    // Below 1 there is no greatest real, so the search for the second best ends with no proof.
    String sql = "DECLARE x DOUBLE BETWEEN 0 AND 1; MAXIMIZE x; SELECT 7 AS y;";
    assertThat(solve(sql, "--solutions=2").out())
        .containsSubsequence("optimal; objective 1", "Solution 2", "not proven next best; bound 1");
    assertThat(solve(sql, "--solutions=2", "--format=csv").err()).contains("not proven next best");
    assertThat(solve(sql, "--solutions=2", "--format=json").out())
        .contains("\"alternatives\":[{\"status\":\"feasible\"");
  }

  @Test
  void thePageHasSlackAndAPlotAndKeepsTextAsText() throws IOException {
    String page =
        page(
            """
            PICK bag AS FROM (VALUES (5, 6), (4, 4), (7, 9)) t(kg, worth);
            ASSERT (SELECT sum(kg) FROM bag) <= 15.5 /* TEXT */;
            MAXIMIZE (SELECT sum(worth) FROM bag);
            SELECT 'TEXT' AS "TEXT";
            """
                .replace("TEXT", HOSTILE));
    assertThat(page)
        .contains(
            "optimal; objective 15",
            ">3.5</td>",
            "<path class='best'",
            "&lt;script&gt;",
            "&amp;amp;")
        .doesNotContain("<script", "<img", "http:", "https:");
  }

  @Test
  void thePageRoundsWhatHasNoEndAndKeepsItsDigitsAtHand() throws IOException {
    String page =
        page(
            """
            DECLARE x DOUBLE; ASSERT 3 * x <= 100; ASSERT x <= 7654355; MAXIMIZE x;
            SELECT 0.1::DOUBLE + 0.2, 1.23456789, 2.5::DOUBLE, x / 1e9;
            """);
    assertThat(page)
        .contains(
            "objective 33.3333</p>",
            "title='33.333333333333336'>33.3333<",
            ">7654321.67<",
            ">0.300000<",
            ">1.23456789<",
            ">2.5<",
            ">3.33333E-8<");
  }

  @Test
  void thePageHasTheSlackOfGroupsAndTheRowsThatTheBoundLeaves() throws IOException {
    String page =
        page(
            """
            PICK bag AS SELECT i % 2 AS side, i AS worth FROM range(5000) t(i);
            ASSERT (SELECT count(*) FROM bag) = 2;
            ASSERT NOT EXISTS (SELECT side FROM bag GROUP BY side HAVING sum(worth) > 5076);
            MAXIMIZE (SELECT sum(worth) FROM bag);
            """);
    assertThat(page)
        .containsSubsequence(
            "GROUP BY side", ">77</td>", "Fetched from the database", "Left by the bound");
  }

  @Test
  void aBadTargetIsRefusedBeforeTheSolve() throws IOException {
    Path model = folder.resolve("model.sql");
    assertThat(solve("SELECT 1;", "--report", model.toString()).err()).contains(".html");
    assertThat(model).hasContent("SELECT 1;");
    Invocation run = solve("SELECT 1;", "--report", folder.resolve("gone/run.html").toString());
    assertThat(run.exit()).isEqualTo(2);
    assertThat(run.out()).isEmpty();
  }
}
