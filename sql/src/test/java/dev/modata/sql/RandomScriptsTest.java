package dev.modata.sql;

import static org.assertj.core.api.Assertions.assertThat;

import dev.modata.logic.Rational;
import dev.modata.solver.Engine;
import dev.modata.solver.Options;
import dev.modata.solver.Status;
import dev.modata.solver.internal.drive.Answer;
import dev.modata.solver.internal.drive.Driver;
import dev.modata.sql.internal.run.Interpreter;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Properties;
import org.duckdb.DuckDBDriver;
import org.junit.jupiter.api.Test;

/**
 * Random scripts must have, on each engine, the status and optimum that trying every assignment in
 * plain SQL gives. Set {@code -Dscripts} and {@code -Dseed} for a longer run.
 */
class RandomScriptsTest {
  @Test
  void agreesWithTryingEveryAssignment() throws SQLException {
    long first = Long.getLong("seed", 0);
    try (Connection plain = new DuckDBDriver().connect("jdbc:duckdb:;threads=1", new Properties());
        Statement settings = plain.createStatement()) {
      // This rewrite of DuckDB's loses the value of a parameter under a window, as at seed 22165.
      settings.execute("SET disabled_optimizers = 'window_self_join'");
      for (long seed = first; seed < first + Long.getLong("scripts", 30); seed++) {
        compare(seed, plain);
      }
    }
  }

  static Status compare(long seed, Connection plain) throws SQLException {
    RandomScript model = new RandomScript(seed);
    List<World> worlds = worlds(model, plain);
    // Mostly the assertions are what holds under some assignment, so that few are infeasible.
    List<Boolean> wanted = new ArrayList<>(worlds.get((int) (seed % worlds.size())).conditions);
    if (seed % 4 == 0) {
      wanted.replaceAll(unused -> true);
    }
    Long best =
        worlds.stream()
            .filter(world -> world.legal && world.conditions.equals(wanted))
            .map(World::objective)
            .reduce(model.maximizes() ? Math::max : Math::min)
            .orElse(null);
    String script = model.script(wanted);
    Status status =
        best == null ? Status.INFEASIBLE : model.hasObjective() ? Status.OPTIMAL : Status.FEASIBLE;
    List<Rational> optimum = status == Status.OPTIMAL ? List.of(Rational.of(best)) : List.of();
    String description = "seed " + seed + "\n" + script;
    // Every engine solves the one translation, and they take turns to have their answer checked.
    Interpreter interpreter =
        new Interpreter(
            (problem, options) -> {
              List<Answer> answers = new ArrayList<>();
              for (Engine engine : Engine.values()) {
                Answer answer = Driver.solve(problem, options.withEngine(engine));
                assertThat(answer.status()).as("%s, %s", engine, description).isEqualTo(status);
                assertThat(answer.objectives())
                    .as("%s, %s", engine, description)
                    .isEqualTo(optimum);
                answers.add(answer);
              }
              return answers.get((int) (seed % answers.size()));
            });
    try {
      Report report =
          interpreter.run(Script.of(script + "SOLVE;"), Options.defaults().withThreads(1), true);
      assertThat(report.status()).as(description).isEqualTo(status);
    } catch (RuntimeException failure) {
      throw new AssertionError(description, failure);
    } finally {
      interpreter.close();
    }
    return status;
  }

  /** What plain SQL gives under one assignment. */
  private record World(long objective, boolean legal, List<Boolean> conditions) {}

  private static List<World> worlds(RandomScript model, Connection plain) throws SQLException {
    int[] values = new int[model.sizes().size()];
    List<World> worlds = new ArrayList<>();
    try (PreparedStatement query = plain.prepareStatement(model.plainQuery())) {
      do {
        for (int i = 0; i < values.length; i++) {
          query.setInt(i + 1, values[i]);
        }
        try (ResultSet row = query.executeQuery()) {
          row.next();
          List<Boolean> conditions = new ArrayList<>();
          for (int i = 3; i <= row.getMetaData().getColumnCount(); i++) {
            conditions.add((Boolean) row.getObject(i));
          }
          worlds.add(
              new World(row.getLong(1), row.getObject(1) != null && row.getBoolean(2), conditions));
        }
      } while (advance(values, model.sizes()));
    }
    return worlds;
  }

  private static boolean advance(int[] values, List<Integer> sizes) {
    for (int i = 0; i < values.length; i++) {
      if (++values[i] < sizes.get(i)) {
        return true;
      }
      values[i] = 0;
    }
    return false;
  }
}
