package dev.modata.sql;

import static org.assertj.core.api.Assertions.assertThat;

import dev.modata.solver.Engine;
import dev.modata.solver.Options;
import dev.modata.solver.Status;
import dev.modata.solver.internal.drive.Driver;
import dev.modata.solver.internal.model.GoalPlan;
import dev.modata.sql.internal.run.Interpreter;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.function.Function;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Random choices among many rows, each said in several ways. Every wording must reach the optimum
 * of the plainest, with a first model of about its size, and none may write the rows out.
 */
class WordingsTest {
  private static final int MODELS = Integer.getInteger("models", 12);
  private static final int FIRST_SEED = Integer.getInteger("seed", 0);
  private static final int ROWS = 2400;

  /** Each makes {@code chosen}, with at most twelve of the offers where a model asks for that. */
  private static final List<String> CHOICES =
      List.of(
          "PICK chosen AS FROM offers;",
          "CREATE TABLE t AS SELECT *, ?::BOOLEAN AS yes FROM offers; CREATE VIEW chosen AS FROM t WHERE yes;",
          "CREATE TABLE t AS SELECT *, ?::INT AS n FROM offers; ASSERT NOT EXISTS (FROM t WHERE n NOT IN (0, 1)); CREATE VIEW chosen AS FROM t WHERE n = 1;",
          "CREATE TABLE t (id BIGINT, n TINYINT CHECK (n BETWEEN 0 AND 1)); INSERT INTO t SELECT id, ? FROM offers; CREATE VIEW chosen AS FROM offers JOIN t USING (id) WHERE n > 0;",
          "CREATE TABLE chosen AS FROM offers; DELETE FROM chosen WHERE ?;",
          "CREATE TABLE t AS SELECT *, false AS yes FROM offers; UPDATE t SET yes = ?; CREATE VIEW chosen AS FROM t WHERE yes;",
          "PICK t AS SELECT id FROM offers; CREATE VIEW chosen AS FROM t JOIN offers USING (id);",
          "PICK t AS SELECT id FROM offers; CREATE VIEW chosen AS FROM offers WHERE id IN (FROM t);",
          "PICK t AS SELECT id FROM offers; CREATE VIEW chosen AS FROM offers o WHERE EXISTS (FROM t WHERE t.id = o.id);",
          "PICK t AS SELECT id FROM offers; CREATE VIEW chosen AS SELECT o.* FROM offers o LEFT JOIN t ON t.id = o.id WHERE t.id IS NOT NULL;",
          "PICK t AS SELECT id FROM offers; CREATE VIEW chosen AS FROM offers ANTI JOIN t USING (id);",
          "CREATE TABLE t (id BIGINT UNIQUE); INSERT INTO t SELECT ? FROM range(12); CREATE VIEW chosen AS FROM t JOIN offers USING (id);");

  private static final List<String> TOTALS =
      List.of(
          "(SELECT sum(%1$s) FROM chosen)",
          "(SELECT sum(part) FROM (SELECT sum(%1$s) AS part FROM chosen GROUP BY supplier %% 7))",
          "(SELECT sum(%1$s) FILTER (id %% 2 = 0) + sum(CASE WHEN id %% 2 = 1 THEN %1$s ELSE 0 END) FROM chosen)",
          "(SELECT sum((SELECT sum(%1$s) FROM chosen c WHERE c.supplier = s.supplier)) FROM suppliers s)");

  private static final List<String> FEES =
      List.of(
          "(SELECT sum(%1$s) FROM suppliers WHERE supplier IN (SELECT supplier FROM chosen))",
          "(SELECT sum(%1$s) FROM (SELECT DISTINCT supplier, fee FROM chosen JOIN suppliers USING (supplier)))",
          "(SELECT sum(%1$s) FROM (SELECT supplier FROM chosen GROUP BY supplier) JOIN suppliers USING (supplier))",
          "(SELECT sum(CASE WHEN EXISTS (FROM chosen c WHERE c.supplier = s.supplier) THEN %1$s ELSE 0 END) FROM suppliers s)",
          "(SELECT sum(%1$s) FROM suppliers s WHERE (SELECT count(*) FROM chosen c WHERE c.supplier = s.supplier) > 0)");

  /** Each says that no supplier in use has a total that compares so with a number. */
  private static final List<String> GROUP_RULES =
      List.of(
          "NOT EXISTS (SELECT supplier FROM chosen GROUP BY supplier HAVING %1$s %2$s %3$d)",
          "NOT EXISTS (FROM chosen c WHERE (SELECT %1$s FROM chosen d WHERE d.supplier = c.supplier) %2$s %3$d)",
          "NOT EXISTS (FROM suppliers JOIN (SELECT supplier, %1$s AS total FROM chosen GROUP BY supplier) USING (supplier) WHERE total %2$s %3$d)",
          "(SELECT bool_and(NOT total %2$s %3$d) FROM (SELECT %1$s AS total FROM chosen GROUP BY supplier))",
          "(SELECT count(*) FROM (SELECT supplier FROM chosen GROUP BY supplier HAVING %1$s %2$s %3$d)) = 0");

  private record Solution(Report report, long variables) {}

  /** Draws the model from one source of chance, and its words from another. */
  private static String script(int seed, int choice, IntUnaryOperator word) {
    Random model = new Random(new SplittableRandom(seed).nextLong());
    Function<List<String>, String> any = ways -> ways.get(word.applyAsInt(ways.size()));
    String type = List.of("BIGINT", "DECIMAL(12, 2)", "DOUBLE").get(model.nextInt(3));
    String script =
        """
        CREATE MACRO draw(i, salt, k) AS (hash(i * 8 + salt, %d) >> 1)::BIGINT %% k;
        CREATE TABLE suppliers AS SELECT i AS supplier, draw(i, 0, 900) AS fee FROM range(60) r(i);
        CREATE TABLE offers AS
          SELECT 3 * i AS id, draw(i, 1, 60) AS supplier, 1 + i %% 2 AS size, (draw(i, 2, 40000) / 4)::%s AS worth,
                 CASE WHEN draw(i, 3, 50) > 0 THEN 1 + draw(i, 4, 30) END AS weight
          FROM range(%d) r(i);
        %s
        ASSERT (SELECT count(*) FROM chosen) BETWEEN 6 AND 12;
        ASSERT %s <= %d;
        """
            .formatted(
                seed,
                type,
                ROWS,
                CHOICES.get(choice),
                any.apply(TOTALS).formatted("weight"),
                150 + model.nextInt(100));
    if (model.nextBoolean()) {
      script += "ASSERT " + any.apply(FEES).formatted("1") + " <= " + model.nextInt(2, 7) + ";\n";
    }
    if (model.nextInt(3) > 0) {
      boolean counts = model.nextBoolean();
      String rule =
          any.apply(GROUP_RULES)
              .formatted(
                  counts ? "count(*)" : "sum(size)",
                  model.nextBoolean() ? ">" : "<",
                  counts ? 3 : 5);
      script += "ASSERT " + rule + ";\n";
    }
    String fees = model.nextBoolean() ? " - " + any.apply(FEES).formatted("fee") : "";
    return script + "MAXIMIZE " + any.apply(TOTALS).formatted("worth") + fees + ";";
  }

  private static Solution solve(String script) {
    List<GoalPlan> plans = new ArrayList<>();
    Interpreter interpreter =
        new Interpreter(
            (problem, options) -> {
              plans.addAll(Driver.plan(problem, options));
              assertThat(plans.stream().mapToLong(GoalPlan::writtenRows).sum())
                  .as(script)
                  .isLessThan(ROWS / 4);
              return Driver.solve(problem, options);
            });
    try {
      Report report =
          interpreter.run(
              Script.of(script), Options.defaults().withEngine(Engine.LAZY).withThreads(1), true);
      assertThat(report.status()).as(script).isEqualTo(Status.OPTIMAL);
      return new Solution(report, plans.stream().mapToLong(GoalPlan::variables).sum());
    } finally {
      interpreter.close();
    }
  }

  static IntStream seeds() {
    return IntStream.range(FIRST_SEED, FIRST_SEED + MODELS);
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void equivalentWordingsHaveOneOptimumAndOneSize(int seed) {
    Solution plain = solve(script(seed, 0, ways -> 0));
    String script =
        script(
            seed,
            seed % CHOICES.size(),
            new Random(new SplittableRandom(~seed).nextLong())::nextInt);
    Solution other = solve(script);
    assertThat(other.report.objectives()).as(script).isEqualTo(plain.report.objectives());
    assertThat(other.variables).as(script).isLessThanOrEqualTo(2 * plain.variables + 10);
  }
}
