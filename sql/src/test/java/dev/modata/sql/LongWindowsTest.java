package dev.modata.sql;

import static org.assertj.core.api.Assertions.assertThat;

import dev.modata.solver.Options;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Chains of helpers start only at frames wider than the random scripts have. Here assertions fix
 * every unknown, so the least and the greatest total of a window must both be what plain SQL gives.
 */
class LongWindowsTest {
  private static final String ROWS =
      """
      CREATE TABLE data AS SELECT i, i * 37 %% 101 AS k, i // 460 AS g, i * i %% 23 - 9 AS v, i * 7 %% 5 > 1 AS there,
        nullif(i * 11 %% 7, 3) AS w FROM range(%d) t(i);
      """;

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      textBlock =
          """
      150; false; sum(x) OVER (ORDER BY k DESC)
      150; false; sum(x * w) OVER (ORDER BY k, i ROWS BETWEEN 70 PRECEDING AND 2 PRECEDING)
      150; false; sum(x + w) OVER (PARTITION BY i % 2 ORDER BY k RANGE BETWEEN 1 FOLLOWING AND 80 FOLLOWING)
      150; true; sum(x) OVER (PARTITION BY i % 2)
      150; true; sum(w) OVER (ORDER BY i ROWS BETWEEN UNBOUNDED PRECEDING AND 1 PRECEDING)
      150; true; rank() OVER (ORDER BY w DESC NULLS FIRST) + count(w) OVER (ORDER BY k GROUPS CURRENT ROW)
      150; false; count(*) FILTER (x > 0) OVER (ORDER BY k GROUPS 60 PRECEDING)
      480; false; max(x + w + i // 9) OVER (PARTITION BY g ORDER BY i)
      480; true; min(x + i // 9) OVER (PARTITION BY g ORDER BY i ROWS BETWEEN 1 FOLLOWING AND UNBOUNDED FOLLOWING)
      480; true; lag(w, 1, 50) OVER (PARTITION BY g ORDER BY i)
      """)
  void hasTheValueOfPlainSql(int size, boolean filtered, String window) {
    String total =
        "(SELECT sum(coalesce(r, 1000) * (1 + i % 13)) FROM (SELECT i, "
            + window
            + " AS r FROM t"
            + (filtered ? " WHERE kept" : "")
            + "))";
    String expected =
        run(ROWS.formatted(size)
                + "CREATE VIEW t AS SELECT *, v AS x, there AS kept FROM data; SELECT "
                + total)
            .get(1);
    assertThat(
            run(
                ROWS.formatted(size)
                    + """
        CREATE TABLE t AS SELECT *, ?::INT AS x, ?::BOOLEAN AS kept FROM data;
        ASSERT NOT EXISTS (FROM t WHERE x <> v OR kept <> there);
        CREATE VIEW total AS SELECT %s AS total;
        DECLARE lowest INT; DECLARE highest INT;
        ASSERT lowest >= (FROM total) AND highest <= (FROM total);
        MINIMIZE lowest - highest; SELECT lowest;
        """
                        .formatted(total)))
        .containsExactly("optimal 0", expected);
  }

  private static List<String> run(String script) {
    try (Session session = new Session()) {
      return Transcript.of(session.run(Script.of(script), Options.defaults().withThreads(1)));
    }
  }
}
