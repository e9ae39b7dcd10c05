package dev.modata.sql.internal.pushdown;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.normal.Unknowns;
import dev.modata.solver.Options;
import dev.modata.solver.Status;
import dev.modata.solver.internal.model.Rows;
import dev.modata.solver.internal.table.Box;
import dev.modata.solver.internal.table.RowIndex;
import dev.modata.solver.internal.table.Score;
import dev.modata.sql.Report;
import dev.modata.sql.Script;
import dev.modata.sql.Session;
import dev.modata.sql.internal.bind.Binder;
import dev.modata.sql.internal.catalog.Catalog;
import dev.modata.sql.internal.db.Database;
import dev.modata.sql.internal.source.Versions;
import dev.modata.sql.internal.store.Snapshots;
import dev.modata.sql.internal.syntax.Lexer;
import dev.modata.sql.internal.syntax.Node;
import dev.modata.sql.internal.syntax.SqlText;
import dev.modata.sql.internal.syntax.Tokens;
import dev.modata.sql.internal.tree.Var;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.StringJoiner;
import java.util.function.Supplier;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;

/**
 * What every kind of source must do: answer as the in-memory index does, and give each script the
 * result that it has with all rows at hand. Set {@code -Dscripts} and {@code -Dseed} for more.
 */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
public abstract class SourceContract {
  private static final String ITEMS =
      "id INT, kind INT, a INT, b BIGINT, cost DECIMAL(6,2), weight DOUBLE, tag VARCHAR(9)";
  private static final String KINDS = "kind INT, bonus INT";
  private static final String KIND_ROWS = "(0, 10), (1, 50), (2, 0), (4, 30)";
  protected static final Options ONE_THREAD = Options.defaults().withThreads(1);

  /** Makes a table at the source, from the columns and rows of portable SQL. */
  protected abstract void create(String name, String columns, String rows) throws Exception;

  /** Returns the statements with which a script reaches the source. */
  protected abstract String prelude();

  /** Returns what a script writes after FROM. */
  protected abstract String table(String name);

  /** Returns how many scripts to try, for a source whose queries are slow. */
  protected int scripts() {
    return 16;
  }

  @BeforeAll
  void createTables() throws Exception {
    create("items", ITEMS, RandomGoals.items());
    create("kinds", KINDS, KIND_ROWS);
  }

  /** Runs a step in which even a few rows count as too many to fetch. */
  protected static <T> T withLocalRows(int rows, Supplier<T> step) {
    System.setProperty("modata.localRows", Integer.toString(rows));
    try {
      return step.get();
    } finally {
      System.clearProperty("modata.localRows");
    }
  }

  protected static Report run(Session session, String script) {
    return session.run(Script.of(script), ONE_THREAD);
  }

  protected static Report run(String script, int solutions) {
    try (Session session = new Session()) {
      session.setSolutions(solutions);
      return run(session, script);
    }
  }

  protected Report atSource(String script, int solutions) {
    String named = script.replace("{items}", table("items")).replace("{kinds}", table("kinds"));
    return withLocalRows(6, () -> run(prelude() + named, solutions));
  }

  protected static Report atHand(String script, int solutions) {
    return run(
        "CREATE TABLE items (%s); INSERT INTO items VALUES %s; CREATE TABLE kinds (%s); INSERT INTO kinds VALUES %s;%n"
                .formatted(ITEMS, RandomGoals.items(), KINDS, KIND_ROWS)
            + script.replaceAll("[{}]", ""),
        solutions);
  }

  private static String summary(Report report) {
    return report.status()
        + " "
        + report.objectives()
        + report.alternatives().stream().map(Report::objectives).toList();
  }

  @Test
  void scriptsGiveWhatTheyGiveWithAllRowsAtHand() {
    long first = Long.getLong("seed", 0);
    int spared = 0;
    for (long seed = first; seed < first + Long.getLong("scripts", scripts()); seed++) {
      RandomGoals goals = new RandomGoals(seed);
      String script =
          seed % 4 == 1 ? goals.universal() : seed % 12 == 2 ? goals.lookup() : goals.pick();
      int solutions = seed % 8 == 3 ? 3 : 1;
      Report remote = atSource(script, solutions);
      assertThat(summary(remote))
          .as("seed %s%n%s", seed, script)
          .isEqualTo(summary(atHand(script, solutions)));
      spared += remote.rowsFetched() < 200 ? 1 : 0;
    }
    assertThat(spared).as("scripts that left most rows at the source").isGreaterThan(scripts() / 3);
  }

  @Test
  void aConflictNamesWhatRulesOutTheRowsThatWereNotFetched() {
    Report report =
        atSource(
            """
            PICK p AS FROM {items};
            ASSERT few: (SELECT count(*) FROM p) <= 2;
            ASSERT harmless: (SELECT sum(a) FROM p) >= -100;
            ASSERT much: (SELECT sum(b) FROM p) >= 2001;
            """,
            1);
    assertThat(report.status()).isEqualTo(Status.INFEASIBLE);
    assertThat(report.conflict()).containsExactly("few", "much");
    assertThat(report.rowsFetched()).isLessThan(100);
  }

  @Test
  void theDefaultOrderChangesNothing() {
    String script =
        "PICK p AS FROM {items}; ASSERT (SELECT count(*) FROM p) = 3; MAXIMIZE (SELECT sum(b + id) FROM p);";
    Report report =
        atSource("SET default_order = 'DESC'; SET default_null_order = 'NULLS_FIRST';" + script, 1);
    assertThat(summary(report)).isEqualTo(summary(atHand(script, 1)));
    assertThat(report.rowsFetched()).isLessThan(100);
  }

  @Test
  void aStatementThatStoresPickedRowsSeesEveryCandidate() {
    String script =
        """
        PICK p AS FROM {items};
        CREATE TABLE q AS SELECT b, ?::BOOLEAN AS twice FROM p WHERE kind = 3;
        DELETE FROM p WHERE a < 9;
        ASSERT (SELECT count(*) FROM q) <= 2;
        MAXIMIZE (SELECT sum(b) FROM q) + (SELECT count(*) FROM p);
        """;
    assertThat(summary(atSource(script, 1))).isEqualTo(summary(atHand(script, 1)));
  }

  @Test
  void answersAsTheIndexDoes() throws Exception {
    Random random = new Random(3);
    long[] reach = {3, 1000, 1L << 60};
    long[][] cells = new long[reach.length][];
    Arrays.setAll(cells, column -> random.longs(300, -reach[column], reach[column]).toArray());
    StringJoiner values = new StringJoiner("), (", "(", ")");
    for (int row = 0; row < 300; row++) {
      values.add(cells[0][row] + ", " + cells[1][row] + ", " + cells[2][row]);
    }
    create("points", "c0 BIGINT, c1 BIGINT, c2 BIGINT", values.toString());
    Rows rows = new Rows(300, cells);
    try (Database database = new Database()) {
      Catalog catalog = new Catalog(database);
      Snapshots snapshots = new Snapshots(database);
      try (Pushdown pushdown = new Pushdown(catalog, snapshots)) {
        Lexer.statements(Script.of(prelude())).forEach(pushdown::intercept);
        String table = withLocalRows(0, () -> reach(pushdown.sites(), "points"));
        for (int question = 0; question < scripts() / 2; question++) {
          Box box = new Box(3);
          int column = random.nextInt(3);
          box.setSide(2 * column + random.nextInt(2), cells[column][random.nextInt(300)]);
          String sql =
              "FROM %s WHERE c%s BETWEEN %s AND %s"
                  .formatted(table, column, box.low(column), box.high(column));
          Tokens statement = Lexer.statements(Script.of(sql)).get(0);
          pushdown.intercept(statement);
          Node query = database.parse(SqlText.generated(sql, statement));
          List<Var> columns = new Binder(catalog).query(query, List.of()).rel().columns();
          Versions versions = new Versions();
          SourceRows.DividedQuery plan =
              new PickPlanner(catalog, snapshots, pushdown.sites(), versions).plan(query, columns);
          OpenPick pick =
              new OpenPick(database, plan, columns, "p", Unknowns.Range.BOOLEAN, versions);
          compare(new PickCandidates(database, pick.rows(), 1, pick), pick, rows, box, random);
        }
      }
    }
  }

  /** Returns the name under which DuckDB reads a table of the source. */
  protected String reach(TableSites sites, String name) {
    return table(name);
  }

  private static void compare(
      PickCandidates pool, OpenPick pick, Rows rows, Box box, Random random) {
    pick.rows().data().forEach(column -> pool.indexOf(column, pick.rows()));
    assertThat(pick.measure()).isTrue();
    RowIndex index = new RowIndex(rows);
    assertThat(pool.count()).isEqualTo((double) index.summarize(box).count());

    double[] weights = random.ints(3, -2, 3).mapToDouble(weight -> weight / 3.0).toArray();
    weights[2] *= random.nextBoolean() ? 0 : 1e-16;
    Score score = new Score(0, weights);
    int limit = 1 + random.nextInt(40);
    double ceiling = random.nextBoolean() ? Double.POSITIVE_INFINITY : -300.1;
    double floor = pool.fetchBest(weights, limit, ceiling);

    double[] expected =
        Arrays.stream(index.best(box, score, limit))
            .mapToDouble(row -> score.of(rows, row))
            .filter(value -> value <= ceiling)
            .toArray();
    List<List<Rational>> outside = new ArrayList<>();
    for (int row : index.passing(box, score, Double.MAX_VALUE)) {
      outside.add(List.of(0, 1, 2).stream().map(c -> Rational.of(rows.column(c)[row])).toList());
    }
    double[] fetched = new double[pool.coreSize()];
    for (int row = 0; row < fetched.length; row++) {
      List<Rational> cells = List.of(pool.term(row, 0), pool.term(row, 1), pool.term(row, 2));
      assertThat(outside.remove(cells)).as("a row of the box, no more often than there").isTrue();
      fetched[row] = exactScore(cells, weights).doubleValue();
    }
    Arrays.sort(fetched);
    assertThat(fetched).containsExactly(expected, within(1e-9));
    for (List<Rational> cells : outside) {
      assertThat(exactScore(cells, weights))
          .isGreaterThanOrEqualTo(Rational.of(new BigDecimal(floor)));
    }
    if (!outside.isEmpty()) {
      assertThat(floor)
          .isGreaterThan((fetched.length < limit ? ceiling : expected[limit - 1]) - 1e-6);
    }
  }

  private static Rational exactScore(List<Rational> cells, double[] weights) {
    Rational sum = Rational.ZERO;
    for (int i = 0; i < weights.length; i++) {
      sum = sum.add(cells.get(i).multiply(Rational.of(new BigDecimal(weights[i]))));
    }
    return sum;
  }
}
