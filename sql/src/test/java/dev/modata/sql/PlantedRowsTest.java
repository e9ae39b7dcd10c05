package dev.modata.sql;

import static org.assertj.core.api.Assertions.assertThat;

import dev.modata.logic.Rational;
import dev.modata.solver.Options;
import dev.modata.solver.Status;
import dev.modata.sql.internal.syntax.Sql;
import java.nio.file.Path;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Large tables, fetched and left in place, against plain SQL. For a longer run, set {@code
 * -Dscripts}, {@code -Dseed} and {@code -Drows=3000000}.
 */
class PlantedRowsTest {
  private static final Options OPTIONS = Options.defaults().withThreads(2);

  static LongStream seeds() {
    long first = Long.getLong("seed", 0);
    return LongStream.range(first, first + Long.getLong("scripts", 22));
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void thePlantedRowDecidesTheOptimum(long seed, @TempDir Path folder) {
    PlantedModel model = new PlantedModel(seed, Integer.getInteger("rows", 150_000));
    check(model, "", "t");
    String file = Sql.string(folder.resolve("t.parquet").toString());
    boolean inFile = seed % 3 == 0 && model.fitsParquet();
    System.setProperty("modata.localRows", "1000");
    try {
      check(model, inFile ? "COPY t TO " + file + ";" : "", inFile ? file : "t");
    } finally {
      System.clearProperty("modata.localRows");
    }
  }

  @Test
  void aComparisonThatOverflowsInPlaceIsMadeByTheSolver() {
    String most = "9".repeat(36) + ".99";
    String script =
        """
        CREATE TABLE t AS SELECT if(i = 1700, '%s'::DECIMAL(38, 2), i %% 9) AS v FROM range(3000) r(i);
        DECLARE x DOUBLE; ASSERT NOT EXISTS (FROM t WHERE v > x); MINIMIZE x;"""
            .formatted(most);
    System.setProperty("modata.localRows", "1000");
    try (Session session = new Session()) {
      assertThat(session.run(Script.of(script), OPTIONS).objectives())
          .containsExactly(Rational.parse(most));
    } finally {
      System.clearProperty("modata.localRows");
    }
  }

  private static void check(PlantedModel model, String copy, String source) {
    String script = model.table() + copy + model.goals(source);
    String description = "localRows " + System.getProperty("modata.localRows") + "\n" + script;
    try (Session session = new Session()) {
      Report report = session.run(Script.of(script), OPTIONS);
      assertThat(report.status()).as("%s", description).isEqualTo(Status.OPTIMAL);
      assertThat(report.objectives())
          .as("%s", description)
          .containsExactly(model.optimum(report.results().get(0).rows()));
    } catch (RuntimeException failure) {
      throw new AssertionError(description, failure);
    }
  }
}
