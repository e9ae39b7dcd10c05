package dev.modata.spark.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.modata.solver.Cancellation;
import dev.modata.solver.Status;
import dev.modata.sql.Report;
import dev.modata.sql.Script;
import dev.modata.sql.ScriptException;
import dev.modata.sql.Session;
import dev.modata.sql.internal.pushdown.ServerContract;
import dev.modata.sql.internal.source.Cursor;
import dev.modata.sql.internal.source.Server;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;

/** Runs against the Spark that .ci/with-servers starts, whose log tells what the cluster did. */
@EnabledIfEnvironmentVariable(named = "MODATA_TEST_SPARK", matches = "sc://.*")
class SparkSourceTest extends ServerContract {
  private static final String SCAN = "FileSourceScanExec: Planning scan";
  private static final String TASK = "TaskSetManager: Starting task";

  private final String address = System.getenv("MODATA_TEST_SPARK");
  private Server admin;

  private void sql(String sql) {
    admin = admin == null ? new SparkConnector().connect(address) : admin;
    try (Cursor rows = admin.query(sql, true)) {
      assertThat(rows.next()).isFalse();
    }
  }

  private void replace(String name, String definition) {
    sql("DROP TABLE IF EXISTS " + name);
    sql("CREATE TABLE " + name + " " + definition);
  }

  @BeforeAll
  void createOrderLines() {
    replace("lines", "USING parquet AS " + orderLines("SELECT id AS i FROM range(1000000)", "div"));
  }

  @AfterAll
  void leave() {
    admin.close();
  }

  @Override
  protected void create(String name, String columns, String rows) {
    replace(name, "(" + columns + ") USING parquet");
    sql("INSERT INTO " + name + " VALUES " + rows);
  }

  @Override
  protected String prelude() {
    return "ATTACH '" + address + "' AS shop;";
  }

  @Override
  protected int scripts() {
    return 4;
  }

  private static long logged(String text) throws IOException {
    Path log = Path.of(System.getenv("MODATA_TEST_SPARK_LOG"));
    return Files.readString(log, StandardCharsets.ISO_8859_1)
        .lines()
        .filter(line -> line.contains(text))
        .count();
  }

  private static List<ProcessHandle> executors() {
    return ProcessHandle.of(Long.parseLong(System.getenv("MODATA_TEST_SPARK_PID")))
        .orElseThrow()
        .children()
        .filter(child -> child.info().command().orElse("").endsWith("java"))
        .toList();
  }

  @Test
  void aMillionOrderLinesTakeAFewScansOnTheExecutors() throws Exception {
    await(() -> executors().size() == 2);
    long tasks = logged(TASK);
    long scans = logged(SCAN);
    assertBestOrder(run(documentedOrder(), 1));
    assertThat(logged(SCAN) - scans).isBetween(3L, 30L);
    assertThat(logged(TASK) - tasks).isGreaterThanOrEqualTo(logged(SCAN) - scans);
    assertThat(executors()).hasSize(2);
  }

  @Test
  void anExecutorKilledInMidSolveChangesNothing() throws Exception {
    try (Session session = new Session()) {
      String script = documentedOrder();
      int goals = script.indexOf("ASSERT");
      session.execute(Script.of(script.substring(0, goals)), ONE_THREAD);
      long tasks = logged(TASK);
      long losses = logged("Lost executor");
      CompletableFuture<Report> solve =
          CompletableFuture.supplyAsync(() -> run(session, script.substring(goals)));
      await(() -> logged(TASK) > tasks);
      assertThat(executors().get(0).destroyForcibly()).isTrue();
      assertThat(solve).isNotDone();
      assertBestOrder(solve.join());
      await(() -> logged("Lost executor") > losses);
    }
  }

  @Test
  void aTableThatChangesAfterThePickIsAnError() {
    sql("CREATE OR REPLACE VIEW moving AS SELECT id FROM range(5000)");
    try (Session session = new Session()) {
      session.execute(Script.of(prelude() + "PICK p AS FROM shop.moving;"), ONE_THREAD);
      sql("CREATE OR REPLACE VIEW moving AS SELECT id FROM range(1, 5001)");
      String goals = "ASSERT (SELECT count(*) FROM p) = 1; MAXIMIZE (SELECT sum(id) FROM p);";
      assertThatThrownBy(() -> run(session, goals))
          .isInstanceOf(ScriptException.class)
          .hasMessageContaining("shop.moving changed while it was in use");
    }
  }

  @Test
  void aCancellationStopsTheJob() throws Exception {
    sql("CREATE OR REPLACE VIEW endless AS SELECT id FROM range(1000000000000000)");
    try (Session session = new Session()) {
      long tasks = logged(TASK);
      long cancelled = logged("was cancelled");
      Cancellation cancellation = new Cancellation();
      Script script = Script.of(prelude() + "PICK p AS FROM shop.endless;");
      CompletableFuture<Report> solve =
          CompletableFuture.supplyAsync(
              () -> session.run(script, ONE_THREAD.withCancellation(cancellation)));
      await(() -> logged(TASK) > tasks);
      cancellation.cancel();
      assertThat(solve.join().status()).isEqualTo(Status.UNKNOWN);
      await(() -> logged("was cancelled") > cancelled);
    }
  }

  @Test
  void typesAndNamesArriveAsTheyAre() {
    sql(
        """
        CREATE OR REPLACE VIEW typed AS SELECT 1Y AS `a ``b`` ${c}`, CAST(0.1 AS FLOAT) AS f,
          CAST(0 AS DECIMAL(20,10)) AS d, TIMESTAMP_NTZ '1969-12-31 23:59:59.000001' AS t,
          TIMESTAMP '2020-01-01 01:00:00+01:00' AS z, array(1, 2) AS l, X'ff00' AS b
        """);
    Report report =
        run(
            prelude()
                + "SET TimeZone = 'UTC'; SELECT COLUMNS(*)::TEXT FROM shop.\"default\".typed;",
            1);
    assertThat(report.results().get(0).columns()).contains("a `b` ${c}");
    assertThat(report.results().get(0).rows().get(0))
        .containsExactly(
            "1",
            "0.1",
            "0.0000000000",
            "1969-12-31 23:59:59.000001",
            "2020-01-01 00:00:00+00",
            "[1, 2]",
            "FF00");
  }
}
