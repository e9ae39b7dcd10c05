package dev.modata.sql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.modata.solver.Engine;
import dev.modata.solver.Options;
import dev.modata.solver.Status;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Properties;
import java.util.Random;
import java.util.StringJoiner;
import org.duckdb.DuckDBDriver;
import org.junit.jupiter.api.Test;

/**
 * Averages, ratios and variances over picked rows and unknown cells, with NULLs and empty groups,
 * must have the optimum that plain SQL finds among all assignments. Set {@code -Dscripts} and
 * {@code -Dseed}.
 */
class RandomSpreadsTest {
  private static final int ROWS = 4;
  private static final List<String> SPREADS =
      List.of("var_pop", "var_samp", "stddev_pop", "stddev_samp");

  @Test
  void agreesWithTryingEveryAssignment() throws SQLException {
    long first = Long.getLong("seed", 0);
    try (Connection plain =
        new DuckDBDriver().connect("jdbc:duckdb:;threads=1", new Properties())) {
      for (long seed = first; seed < first + Long.getLong("scripts", 10); seed++) {
        compare(seed, plain);
      }
    }
  }

  private static void compare(long seed, Connection plain) throws SQLException {
    Random random = new Random(seed * 7919);
    StringJoiner rows = new StringJoiner(", ", "(VALUES ", ") d(id, g, v)");
    for (int id = 0; id < ROWS; id++) {
      rows.add(
          "("
              + id
              + ", "
              + random.nextInt(2)
              + ", "
              + (id > 0 && random.nextInt(6) == 0 ? "NULL" : random.nextInt(15) - 5)
              + ")");
    }
    boolean maximizes = random.nextInt(3) == 0;
    String objective = number(random, maximizes);
    // No value here is as near to such a limit as doubles err.
    boolean atLeast = random.nextInt(3) == 0;
    String condition =
        number(random, atLeast) + (atLeast ? " >= " : " <= ") + (random.nextInt(7) - 1) + ".013";
    String script =
        "CREATE TABLE cells AS SELECT *, ?::BOOLEAN AS held, ?::BOOLEAN::INT AS x FROM "
            + rows
            + "; CREATE VIEW t AS FROM cells WHERE held; ASSERT "
            + condition
            + (maximizes ? "; MAXIMIZE " : "; MINIMIZE ")
            + objective;
    String everyWorld =
        "SELECT "
            + (maximizes ? "max" : "min")
            + "(o) FROM range(1 << "
            + 2 * ROWS
            + ") w(world), LATERAL (WITH t AS NOT MATERIALIZED (SELECT *, world >> (id + "
            + ROWS
            + ") & 1 AS x FROM "
            + rows
            + " WHERE (world >> id & 1) = 1) SELECT "
            + objective
            + " AS o, "
            + condition
            + " AS holds) WHERE holds";
    Object best;
    try (Statement statement = plain.createStatement();
        ResultSet row = statement.executeQuery(everyWorld)) {
      row.next();
      best = row.getObject(1);
    }
    try (Session session = new Session()) {
      Engine engine = List.of(Engine.values()).get((int) (seed % Engine.values().length));
      Report report =
          session.run(Script.of(script), Options.defaults().withThreads(1).withEngine(engine));
      assertThat(report.status())
          .as("seed %d: %s", seed, script)
          .isEqualTo(best == null ? Status.INFEASIBLE : Status.OPTIMAL);
      if (best instanceof Number optimum) {
        assertThat(report.objectives().get(0).doubleValue())
            .as("seed %d: %s", seed, script)
            .isCloseTo(optimum.doubleValue(), within(1e-7));
      }
    } catch (RuntimeException failure) {
      throw new AssertionError("seed " + seed + ": " + script, failure);
    }
  }

  /**
   * A spread of unknown values is used only in the convex direction; one of picked values in both.
   */
  private static String number(Random random, boolean large) {
    String spread = SPREADS.get(random.nextInt(SPREADS.size()));
    String value = large || random.nextBoolean() ? "v" : "v + 3 * x";
    return switch (random.nextInt(8)) {
      case 0 -> "(SELECT avg(v + x) FROM t)";
      case 1 -> "(SELECT sum(v * x) / nullif(sum(v), 0) FROM t)";
      case 2 -> "(SELECT avg(v) - avg(x) FILTER (g = 0) FROM t)";
      case 3 -> "(SELECT max(a) FROM (SELECT avg(v - x) AS a FROM t GROUP BY g))";
      case 4 -> "(SELECT " + spread + "(" + value + ") FILTER (id > 0) FROM t)";
      case 5 ->
          large
              ? "(SELECT sum(var) FROM (SELECT var_pop(v) AS var FROM t GROUP BY g) HAVING count(var) > 0)"
              : "(SELECT "
                  + spread
                  + "(s) FROM (SELECT sum(v + x) AS s FROM (FROM t WHERE v IS NOT NULL) GROUP BY g))";
      default -> "(SELECT " + spread + "(" + value + ") FROM t)";
    };
  }
}
