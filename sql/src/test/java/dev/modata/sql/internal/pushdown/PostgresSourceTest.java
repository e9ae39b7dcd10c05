package dev.modata.sql.internal.pushdown;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.modata.logic.Rational;
import dev.modata.solver.Cancellation;
import dev.modata.solver.Status;
import dev.modata.sql.Report;
import dev.modata.sql.Script;
import dev.modata.sql.ScriptException;
import dev.modata.sql.Session;
import dev.modata.sql.internal.source.Cursor;
import dev.modata.sql.internal.source.Server;
import dev.modata.sql.internal.source.postgres.PostgresConnector;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Runs against the PostgreSQL that .ci/with-servers starts, in a schema that it makes and drops.
 */
@EnabledIfEnvironmentVariable(named = "MODATA_TEST_POSTGRES", matches = "1")
class PostgresSourceTest extends ServerContract {
  private static final String BEST_TWO =
      "ASSERT (SELECT count(*) FROM p) <= 2; MAXIMIZE (SELECT sum(id) FROM p);";

  private final String schema = "modata_test_" + ProcessHandle.current().pid();
  private final String server =
      "jdbc:postgresql://%s:%s/%s"
          .formatted(System.getenv("PGHOST"), System.getenv("PGPORT"), System.getenv("PGDATABASE"));
  private final String address = server + "?currentSchema=" + schema + "&ApplicationName=" + schema;
  private final String ours = " FROM pg_stat_activity WHERE application_name = '" + schema + "'";
  private Connection admin;

  private long sql(String sql) throws SQLException {
    if (admin == null) {
      admin =
          DriverManager.getConnection(server, System.getenv("PGUSER"), System.getenv("PGPASSWORD"));
      sql("CREATE SCHEMA " + schema + "; SET search_path = " + schema);
    }
    try (Statement statement = admin.createStatement()) {
      ResultSet row = statement.execute(sql) ? statement.getResultSet() : null;
      return row != null && row.next() ? row.getLong(1) : 0;
    }
  }

  @AfterAll
  void dropSchema() throws SQLException {
    sql("DROP SCHEMA " + schema + " CASCADE");
    admin.close();
  }

  @Override
  protected void create(String name, String columns, String rows) throws SQLException {
    // This collation puts 'a' before 'B', as most databases' do.
    String declared = columns.replaceAll("VARCHAR\\(\\d+\\)", "$0 COLLATE \"und-x-icu\"");
    sql(
        "CREATE TABLE %1$s (%2$s); INSERT INTO %1$s VALUES %3$s"
            .formatted(name, declared, rows)
            .replace("DOUBLE", "float8"));
  }

  @Override
  protected String prelude() {
    return "ATTACH '" + address + "' AS shop;";
  }

  @Test
  void aMillionOrderLinesTakeAFewScans() throws Exception {
    sql(
        "CREATE UNLOGGED TABLE lines AS "
            + orderLines("SELECT generate_series(0::int8, 999999) AS i", "/"));
    Report report = run(documentedOrder(), 1);
    assertBestOrder(report);
    // A backend hands in its counts as it ends.
    await(() -> sql("SELECT count(*)" + ours) == 0);
    String read = "SELECT seq_tup_read FROM pg_stat_user_tables WHERE relid = 'lines'::regclass";
    await(() -> sql(read) > 2_000_000);
    assertThat(sql(read)).isLessThanOrEqualTo(30_000_000);
  }

  @Test
  void typesAndNamesArriveAsTheyAre() throws SQLException {
    sql(
        """
        CREATE TYPE mood AS ENUM ('sad', 'glad'); CREATE DOMAIN amount AS numeric(5,2);
        CREATE TABLE "Odd ""name"";" (id serial, "a b""?" real, c char(3), m mood, e amount, n numeric,
          t timestamp, z timestamptz, d date, u uuid, j jsonb, h time);
        INSERT INTO "Odd ""name"";" VALUES
          (1, 0.1, 'x', 'glad', 1.5, 0.000000001, '1969-12-31 23:59:59.000001', '2020-01-01 01:00+01',
           'infinity', 'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11', '{"k": [1]}', '10:11:12.5')
        """);
    Report report =
        run(
            prelude()
                + "SET TimeZone = 'UTC'; SELECT COLUMNS(*)::TEXT FROM shop."
                + schema
                + ".\"odd \"\"NAME\"\";\";",
            1);
    assertThat(report.results().get(0).columns()).contains("a b\"?");
    assertThat(report.results().get(0).rows().get(0))
        .containsExactly(
            "1",
            "0.1",
            "x",
            "glad",
            "1.50",
            "0.000000001",
            "1969-12-31 23:59:59.000001",
            "2020-01-01 00:00:00+00",
            "infinity",
            "a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11",
            "{\"k\": [1]}",
            "10:11:12.5");
  }

  @Test
  void aNumberThatWouldLoseDigitsIsRefusedAndTheSessionGoesOn() throws SQLException {
    sql("CREATE TABLE thirds AS SELECT 1::numeric / 3 AS n");
    try (Session session = new Session()) {
      assertThatThrownBy(() -> run(session, prelude() + "FROM shop.thirds;"))
          .isInstanceOf(ScriptException.class)
          .hasMessageContaining("the column n needs a declared precision")
          .hasMessageEndingWith("0.33333333333333333333");
      assertThat(run(session, "SELECT count(*) FROM shop.kinds;").results().get(0).rows().get(0))
          .containsExactly(4L);
    }
  }

  @Test
  void aSolveSeesOneSnapshotAndCannotWrite() throws SQLException {
    sql("CREATE TABLE moving AS SELECT generate_series(1, 5000) AS id");
    sql("CREATE SEQUENCE counter; CREATE VIEW writes AS SELECT nextval('counter')");
    try (Session session = new Session()) {
      session.execute(Script.of(prelude() + "PICK p AS FROM shop.moving;"), ONE_THREAD);
      sql("DELETE FROM moving WHERE id > 4000; INSERT INTO moving VALUES (9999)");
      assertThatThrownBy(() -> run(session, "FROM shop.writes;"))
          .hasMessageContaining("read-only transaction");
      assertThat(run(session, BEST_TWO).objectives()).containsExactly(Rational.of(5000 + 4999));
    }
  }

  /** Picks from a view whose scans wait for as long as the gate is shut, and then shuts it. */
  private void pickBehindGate(Session session) throws SQLException {
    sql(
        """
        CREATE OR REPLACE FUNCTION gate() RETURNS bool STABLE LANGUAGE sql AS
          'SELECT pg_advisory_lock_shared(7); SELECT pg_advisory_unlock_shared(7)';
        CREATE OR REPLACE VIEW gated AS SELECT id FROM generate_series(1, 5000) id WHERE (SELECT gate())
        """);
    session.execute(Script.of(prelude() + "PICK p AS FROM shop.gated;"), ONE_THREAD);
    sql("SELECT count(pg_advisory_lock(7))");
  }

  private long waiting() throws SQLException {
    return sql("SELECT count(*)" + ours + " AND wait_event = 'advisory'");
  }

  @Test
  void aBackendKilledInMidSolveIsAnError() throws Exception {
    try (Session session = new Session()) {
      pickBehindGate(session);
      CompletableFuture<Report> solve = CompletableFuture.supplyAsync(() -> run(session, BEST_TWO));
      await(() -> waiting() == 1);
      sql("SELECT count(pg_terminate_backend(pid))" + ours);
      assertThatThrownBy(solve::join)
          .cause()
          .isInstanceOf(ScriptException.class)
          .hasMessageContaining("the connection to PostgreSQL was lost");
      assertThatThrownBy(() -> run(session, "SOLVE;")).hasMessageContaining("was lost");
    } finally {
      sql("SELECT count(pg_advisory_unlock_all())");
    }
  }

  @Test
  void aCancellationAndATimeLimitStopTheQuery() throws Exception {
    try (Session session = new Session()) {
      pickBehindGate(session);
      Cancellation cancellation = new Cancellation();
      CompletableFuture<Report> solve =
          CompletableFuture.supplyAsync(
              () -> session.run(Script.of(BEST_TWO), ONE_THREAD.withCancellation(cancellation)));
      await(() -> waiting() == 1);
      cancellation.cancel();
      assertThat(solve.join().status()).isEqualTo(Status.UNKNOWN);
      assertThat(waiting()).isZero();

      Report late =
          session.run(Script.of("SOLVE;"), ONE_THREAD.withTimeLimit(Duration.ofSeconds(1)));
      assertThat(late.status()).isEqualTo(Status.UNKNOWN);
      assertThat(waiting()).isZero();

      sql("SELECT count(pg_advisory_unlock_all())");
      assertThat(run(session, "SOLVE;").objectives()).containsExactly(Rational.of(5000 + 4999));
    } finally {
      sql("SELECT count(pg_advisory_unlock_all())");
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "random()",
        "(SELECT noise FROM noisy WHERE noisy.id = 1)",
        "row_number() OVER ()"
      })
  void aViewThatMayDifferFromScanToScanIsReadOnce(String cell) throws SQLException {
    sql(
        "DROP VIEW IF EXISTS noisy CASCADE; DROP VIEW IF EXISTS shaky; CREATE VIEW noisy AS SELECT 1 AS id, random() AS noise");
    sql("CREATE VIEW shaky AS SELECT id, " + cell + " AS tag FROM generate_series(1, 5000) id");
    Report picked = run(prelude() + "PICK p AS FROM shop.shaky;" + BEST_TWO, 1);
    assertThat(picked.objectives()).containsExactly(Rational.of(5000 + 4999));
    assertThat(picked.rowsFetched()).isGreaterThanOrEqualTo(5000);
    String sum = "(SELECT sum(hash(tag) % 1000000) FROM shop.shaky)";
    Report total =
        run(prelude() + "DECLARE x BIGINT; ASSERT x = " + sum + "; SELECT x = " + sum + ";", 1);
    assertThat(total.results().get(0).rows()).containsExactly(List.of(true));
  }

  @Test
  void aViewOfJoinsAndExactSumsStaysInPlace() throws SQLException {
    sql(
        "CREATE VIEW steady AS SELECT id, sum(bonus) FROM generate_series(1, 5000) id, kinds GROUP BY id");
    assertThat(run(prelude() + "PICK p AS FROM shop.steady;" + BEST_TWO, 1).rowsFetched())
        .isLessThan(2000);
  }

  @Test
  void namesThatDifferOnlyInCaseAreNeverMistaken() throws SQLException {
    sql(
        "CREATE TABLE \"Twin\" AS SELECT 70 AS id; CREATE TABLE twin AS SELECT 3 AS id, 8 AS \"Cost\", 9 AS cost");
    assertThat(run(prelude() + "PICK p AS FROM shop.twin;" + BEST_TWO, 1).objectives())
        .containsExactly(Rational.of(3));
    for (String reads : List.of("FROM shop.\"Twin\"; FROM shop.twin;", "FROM shop.TWIN;")) {
      assertThatThrownBy(() -> run(prelude() + reads, 1))
          .hasMessageContaining("differ only in case");
    }
    assertThatThrownBy(
            () ->
                run(prelude() + "PICK p AS FROM shop.twin; MAXIMIZE (SELECT sum(cost) FROM p);", 1))
        .hasMessageContaining("cost");
    assertThat(
            run(prelude() + "SELECT \"cost:3\" FROM shop.twin; FROM shop.kinds, shop.KINDS k;", 1)
                .results()
                .get(0)
                .rows())
        .containsExactly(List.of(9L));
  }

  @Test
  void aNumberOutOfTheServersRangeIsComputedHere() throws SQLException {
    sql(
        "CREATE TABLE odds AS SELECT id, CASE id WHEN 900 THEN 1e-190 ELSE 0.5 END::float8 AS q FROM generate_series(1, 5000) id");
    String weighted =
        "PICK p AS FROM shop.odds; ASSERT (SELECT count(*) FROM p) = 2; MAXIMIZE (SELECT sum(id * q * q) FROM p);";
    assertThat(run(prelude() + weighted, 1).objectives())
        .containsExactly(Rational.of(5000 + 4999, 4));
    assertThat(
            run(prelude() + "PICK p AS FROM shop.odds WHERE q * q < 0.1 OR id < 500;" + BEST_TWO, 1)
                .objectives())
        .containsExactly(Rational.of(900 + 499));
    String rule =
        "DECLARE x INT; ASSERT NOT EXISTS (FROM shop.odds WHERE q * q = 0 AND id > x); MINIMIZE x;";
    assertThat(run(prelude() + rule, 1).objectives()).containsExactly(Rational.of(900));
  }

  @Test
  void aRoleHasItsPasswordFileItsTimeZoneAndItsColumns(@TempDir Path home) throws Exception {
    sql(
        """
        CREATE ROLE %1$s LOGIN PASSWORD 'open'; GRANT USAGE ON SCHEMA %1$s TO %1$s;
        CREATE TABLE visits AS SELECT 1 AS secret, timestamptz '2030-05-01 02:00+00' AS seen;
        GRANT SELECT (seen) ON visits TO %1$s;
        ALTER ROLE %1$s SET timezone = 'Europe/Oslo';
        ALTER ROLE %1$s IN DATABASE %2$s SET timezone = 'America/Lima'
        """
            .formatted(schema, System.getenv("PGDATABASE")));
    Files.writeString(home.resolve(".pgpass"), "*:*:*:" + schema + ":open\n");
    Map<String, String> psql = Map.of("HOME", home.toString(), "PGUSER", schema);
    String hour = "SELECT extract(hour FROM seen)::int8 FROM visits";
    try (Server role = new PostgresConnector(psql).connect(address)) {
      assertThat(role.table(null, "visits").columns()).hasSize(2);
      assertThat(first(role, hour)).isEqualTo(21);
      assertThatThrownBy(() -> first(role, "SELECT secret FROM visits"))
          .hasMessageContaining("permission denied");
      Map<String, String> zoned = new HashMap<>(psql);
      zoned.put("PGTZ", "Asia/Dubai");
      try (Server chosen = new PostgresConnector(zoned).connect(address)) {
        assertThat(first(chosen, hour)).isEqualTo(6);
      }
    } finally {
      sql("DROP OWNED BY " + schema + "; DROP ROLE " + schema);
    }
  }

  private static long first(Server server, String query) {
    try (Cursor rows = server.query(query, true)) {
      assertThat(rows.next()).isTrue();
      return rows.getLong(0);
    }
  }

  @Test
  void aTableTruncatedAfterTheSnapshotIsAnError() throws SQLException {
    sql(
        "CREATE TABLE reloaded AS SELECT 1 AS id; CREATE VIEW over_reloaded AS SELECT * FROM reloaded");
    try (Session session = new Session()) {
      run(session, prelude());
      sql("TRUNCATE reloaded; INSERT INTO reloaded VALUES (2)");
      assertThatThrownBy(() -> run(session, "PICK p AS FROM shop.over_reloaded;"))
          .hasMessageContaining("truncated or rewritten");
    }
  }

  @Test
  void aBackendThatDiesAfterManyRowsIsAnError() throws SQLException {
    sql(
        """
        CREATE FUNCTION die() RETURNS int STABLE LANGUAGE plpgsql AS
          'BEGIN PERFORM pg_terminate_backend(pg_backend_pid()), pg_sleep(60); RETURN 0; END';
        CREATE VIEW dying AS SELECT CASE WHEN id < 45000 THEN id ELSE die() END AS id FROM generate_series(1, 50000) id
        """);
    for (String read : READS) {
      assertThatThrownBy(() -> run(prelude() + read.formatted("shop.dying"), 1))
          .as(read)
          .hasMessageContaining("the connection to PostgreSQL was lost");
    }
  }

  @Test
  void aQueryThatFailsAfterManyRowsIsAnError() throws SQLException {
    sql(
        "CREATE VIEW failing AS SELECT id + 0 * (1 / (id - 45000)) AS id FROM generate_series(1, 50000) id");
    for (String read : READS) {
      assertThatThrownBy(() -> run(prelude() + read.formatted("shop.failing"), 1))
          .as(read)
          .hasMessageContaining("division by zero");
    }
  }

  @Test
  void aRefusedLoginIsAnErrorWithoutThePassword() {
    assertThatThrownBy(() -> run("ATTACH '" + server + "?user=nobody' AS shop;", 1))
        .isInstanceOfSatisfying(
            ScriptException.class,
            error ->
                assertThat(error.describe())
                    .contains("cannot connect to PostgreSQL: password authentication failed")
                    .doesNotContain(System.getenv("PGPASSWORD")));
  }

  @Test
  void aDatabaseFileKeepsItsGoalsButNoPassword(@TempDir Path folder) throws Exception {
    Path file = folder.resolve("kept.db");
    try (Session session = Session.open(file)) {
      run(
          session,
          prelude()
              + "CREATE VIEW v AS FROM shop.kinds; DECLARE x INT;"
              + "ASSERT x IN (SELECT bonus FROM v); MAXIMIZE x;");
    }
    assertThat(Files.readString(file, StandardCharsets.ISO_8859_1))
        .doesNotContain(System.getenv("PGPASSWORD"));
    try (Session session = Session.open(file)) {
      assertThat(run(session, prelude() + "SOLVE;").objectives()).containsExactly(Rational.of(50));
    }
  }
}
