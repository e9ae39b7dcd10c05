package dev.modata.sql;

import static org.assertj.core.api.Assertions.assertThat;

import dev.modata.logic.Rational;
import dev.modata.solver.Options;
import dev.modata.solver.Status;
import dev.modata.sql.linear.internal.LinearFile;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Function;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Compares shadow prices with solving again after the bound has moved. */
class SensitivityTest {
  private static final String STEP = "0.001";
  private static final String TABLES =
      """
      CREATE TABLE sites AS FROM (VALUES ('east', 7, 2), ('west', 9, 3), (NULL, 4, 5)) t(site, room, cost);
      CREATE TABLE work AS SELECT site, day, cost + day * day AS cost, ?::DOUBLE AS x FROM sites, range(3) t(day);
      DECLARE a DOUBLE; DECLARE b DOUBLE; DECLARE n INT; DECLARE choice TEXT;
      ASSERT NOT EXISTS (FROM work WHERE x < 0);
      """;

  private final List<String> warnings = new ArrayList<>();
  private final Options options = Options.defaults().withThreads(1).withWarnings(warnings::add);

  private Report solve(String model, boolean priced) {
    try (Session session = new Session()) {
      session.setSensitivity(priced);
      return session.run(Script.of(TABLES + model), options);
    }
  }

  /** Each model has an assertion p, and an @ where the bound of the given row is moved. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      ASSERT p: 3 * a <= 2 + @; MAXIMIZE a | `` | 2 + 0 | 1/3
      ASSERT p: 2 + @ = -4 * a; MINIMIZE a + 9 | `` | 2 + 0 | -1/4
      ASSERT p: a BETWEEN 2 * b + @ AND b + 9; ASSERT b >= 1; MINIMIZE 5 * a | `` | 2 * b + 0 | 5
      ASSERT p: a BETWEEN b AND 2 * b + @; ASSERT b <= 1; MAXIMIZE 7 * a | `` | 2 * b + 0 | 7
      ASSERT n BETWEEN 0 AND 5; ASSERT p: a + 2 * n <= 7.5 + @; ASSERT a >= 0; MAXIMIZE a + 3 * n | `` | 7.5 + 0 | 1
      ASSERT p: abs(a - 1) + abs(b) <= 2 + @; MAXIMIZE a + 3 * b | `` | 2 + 0 | 3
      ASSERT p: a + b = 9 + @; MINIMIZE greatest(a, 2 * b, 1) | `` | 9 + 0 | 2/3
      ASSERT p: a >= 5.5 + @; ASSERT a <= 99; MINIMIZE CASE WHEN a > 4 THEN 10 + 2 * a ELSE a END + floor(a) | `` | 5.5 + 0 | 2
      ASSERT p: a <= -9 OR a >= 3 + @; MINIMIZE 2 * abs(a) | `` | 3 + 0 | 2
      ASSERT p: a <= (SELECT room FROM sites WHERE site = choice) + @; MAXIMIZE a; MINIMIZE abs(b) | `` | (SELECT room FROM sites WHERE site = choice) + 0 | 1
      ASSERT a BETWEEN 0 AND 90; ASSERT p: (WITH RECURSIVE d(t, owed) AS (SELECT 0, 40.0::DOUBLE UNION ALL SELECT t + 1, greatest(0, 2 * owed - a) FROM d WHERE t < 2) SELECT owed FROM d WHERE t = 2) <= 10 + @; MINIMIZE a | `` | 10 + 0 | -1/3
      ASSERT n BETWEEN 1 AND 3 AND a BETWEEN 0 AND 5; ASSERT p: n * a <= 7 + @; MAXIMIZE a + 3 * n | `` | 7 + 0 | 1/3
      ASSERT n BETWEEN 1 AND 2; ASSERT p: (SELECT avg(x) FROM work WHERE day < n) >= 2 + @; MINIMIZE (SELECT sum(cost * x) FROM work) | `` | 2 + 0 | 6
      ASSERT p: (SELECT avg(x) FROM work) >= 2 + @; MINIMIZE (SELECT sum(cost * x) FROM work) | `` | 2 + 0 | 18
      ASSERT p: NOT EXISTS (SELECT day FROM work GROUP BY day HAVING sum(x) < 4 + @ * (day = 2)::INT); MINIMIZE (SELECT sum(cost * x) FROM work) | day = 2 | 4 + 0 * (day = 2)::INT | 6
      ASSERT p: NOT EXISTS (FROM sites s WHERE (SELECT sum(x) FROM work w WHERE w.site IS NOT DISTINCT FROM s.site) > room + @ * (site IS NULL)::INT); MAXIMIZE (SELECT sum(cost * x) FROM work) | site IS NULL | room + 0 * (site IS NULL)::INT | 9
      ASSERT p: NOT EXISTS (FROM work WHERE x > 0.2 * (SELECT sum(x) FROM work) + @ * (cost = 2)::INT); ASSERT (SELECT sum(x) FROM work) = 10; MINIMIZE (SELECT sum((cost + 0.5 * day) * x) FROM work WHERE cost < 5) + (SELECT sum(6 * x) FROM work WHERE cost >= 5) | site = east, day = 0 | 0.2 * (SELECT sum(x) FROM work) + 0 * (cost = 2)::INT | -4
      """)
  void aPriceIsTheRateOfASolveWithTheBoundMoved(
      String model, String row, String bound, String price) {
    Report report = solve(model.replace("@", "0"), true);
    assertThat(warnings).isEmpty();
    assertThat(report.assertions())
        .filteredOn(each -> each.name().equals("p"))
        .flatMap(Assertion::prices)
        .filteredOn(each -> each.row().equals(row) && each.bound().equals(bound))
        .map(each -> each.price().toString())
        .containsExactly(price);
    Rational moved = solve(model.replace("@", STEP), false).objectives().get(0);
    assertThat(moved.subtract(report.objectives().get(0)).divide(Rational.parse(STEP)))
        .hasToString(price);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      ASSERT a >= 1                                | the model has no objective
      ASSERT p: a > 1; MINIMIZE a                  | the solution is not the best for its integers
      """)
  void aSolutionWithNoPricesStandsAndSaysWhy(String model, String reason) {
    Report report = solve(model, true);
    assertThat(report.status()).isEqualTo(Status.FEASIBLE);
    assertThat(report.assertions()).flatMap(Assertion::prices).isEmpty();
    assertThat(warnings).contains("there are no shadow prices: " + reason);
  }

  /** The optimum is a parabola in the bound, so its slope is that of a chord around it. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      ASSERT p: a + b >= 4 + @; MINIMIZE a * a + 3 * b * b | 6
      ASSERT p: a + b <= 7 + @; ASSERT b >= 1; MAXIMIZE (a + 1) / (b + 2) | 1/3
      """)
  void aCurvedObjectiveHasItsSlope(String model, String price) {
    String bounded = "ASSERT a BETWEEN 0 AND 9 AND b BETWEEN 0 AND 9; " + model;
    assertThat(solve(bounded.replace("@", "0"), true).assertions())
        .filteredOn(each -> each.name().equals("p"))
        .flatMap(Assertion::prices)
        .map(each -> each.price().toString())
        .containsExactly(price);
    Rational above = solve(bounded.replace("@", "0.5"), false).objectives().get(0);
    assertThat(above.subtract(solve(bounded.replace("@", "-0.5"), false).objectives().get(0)))
        .hasToString(price);
  }

  private Report solveLp(String text, boolean priced) {
    return new LinearFile(Script.of("t.lp", text, Path.of("")), warnings::add)
        .solve(options, 1, false, priced, false);
  }

  /**
   * The least cost is convex in each side, so a price is right if it is nowhere above the change.
   * Small numbers make many of these programs degenerate.
   */
  @Test
  void pricesOfRandomProgramsBoundEveryMove() {
    int met = 0;
    for (int seed = 0; seed < Integer.getInteger("programs", 25); seed++) {
      SplittableRandom random = new SplittableRandom(seed);
      List<String> rows = new ArrayList<>();
      for (int i = 0; i < 4; i++) {
        String sense = List.of("<=", ">=", "<=", "=").get(random.nextInt(4));
        rows.add("r%d: %s @%d %s %d".formatted(i, sum(random), i, sense, random.nextInt(6)));
      }
      boolean maximize = random.nextBoolean();
      String text =
          "%s\n %s\nst\n %s\nBounds\n -4 <= x0 <= 9\n x1 <= 9\n -9 <= x2 <= 9\n x3 <= 5\nEnd"
              .formatted(maximize ? "Max" : "Min", sum(random), String.join("\n ", rows));
      Function<String, Report> solved = lp -> solveLp(lp.replaceAll("@\\d", ""), lp.equals(text));
      Report report = solved.apply(text);
      for (Assertion row :
          report.status() == Status.OPTIMAL ? report.assertions() : List.<Assertion>of()) {
        for (String step : List.of("0.01", "-0.01")) {
          Report moved = solved.apply(text.replace("@" + row.name().substring(1), "- " + step));
          Rational promised = row.prices().get(0).price().multiply(Rational.parse(step));
          if (moved.status() == Status.OPTIMAL) {
            Rational change = moved.objectives().get(0).subtract(report.objectives().get(0));
            assertThat(change.compareTo(promised) * (maximize ? -1 : 1)).as(text).isNotNegative();
            met += promised.signum() != 0 && change.equals(promised) ? 1 : 0;
          }
        }
      }
    }
    assertThat(warnings).isEmpty();
    assertThat(met).isGreaterThan(30);
  }

  private static String sum(SplittableRandom random) {
    StringBuilder sum = new StringBuilder();
    for (int j = 0; j < 4; j++) {
      sum.append(random.nextInt(3) == 0 ? "" : " + " + random.nextInt(-4, 7) / 2.0 + " x" + j);
    }
    return sum + " + 0 x0";
  }
}
