package dev.modata.sql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.modata.solver.Options;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Loads rows from H2, whose driver shares nothing with DuckDB's. */
class LoadTest {
  private final Session session = new Session();

  @AfterEach
  void close() {
    session.close();
  }

  private void load(String table, String query) throws SQLException {
    try (Connection h2 = DriverManager.getConnection("jdbc:h2:mem:");
        Statement statement = h2.createStatement()) {
      session.load(table, statement.executeQuery(query));
    }
  }

  private List<String> run(String sql) {
    return Transcript.of(session.run(Script.of(sql), Options.defaults()));
  }

  @Test
  void valuesNullsAndNamesArriveUnchanged() throws SQLException {
    load(
        "my \"rows\"; --",
        """
        SELECT * FROM (VALUES
          (TRUE, -9223372036854775808, CAST(-0.5 AS DECIMAL(30, 2)), CAST(0.1 AS DOUBLE PRECISION), 'Zürich''s 🦆',
           DATE '1500-02-28', TIME '23:59:58', TIMESTAMP '1969-03-31 02:30:00.123456',
           TIMESTAMP WITH TIME ZONE '2024-01-01 12:00:00+02'),
          (NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL)) t(a, "b c", c, d, e, f, g, h, i)
        """);
    assertThat(
            run(
                "SELECT * REPLACE (h::TEXT AS h, timezone('UTC', i) AS i) FROM \"my \"\"rows\"\"; --\""))
        .containsExactly(
            "feasible",
            "true | -9223372036854775808 | -0.50 | 0.1 | Zürich's 🦆 | 1500-02-28 | 23:59:58"
                + " | 1969-03-31 02:30:00.123456 | 2024-01-01T10:00",
            "null | ".repeat(8) + "null");
  }

  @Test
  void loadingAgainChangesTheProblemAndAFailureDoesNot() throws SQLException {
    load("t", "SELECT X AS n FROM SYSTEM_RANGE(1, 5000)");
    assertThat(run("DECLARE v INT; ASSERT v IN (FROM t); MAXIMIZE v;"))
        .containsExactly("optimal 5000");
    load("t", "SELECT 7 AS n");
    assertThatThrownBy(() -> load("t", "SELECT CAST(1 AS DECIMAL(60, 2)) AS wide"))
        .isInstanceOf(SQLException.class)
        .hasMessageContainingAll("WIDE", "38 digits");
    assertThatThrownBy(() -> load("t", "SELECT 1 AS n, 2 AS n"))
        .isInstanceOf(ScriptException.class);
    assertThat(run("SELECT v")).containsExactly("optimal 7", "7");
    assertThat(session.columns()).containsOnlyKeys("t");
  }
}
