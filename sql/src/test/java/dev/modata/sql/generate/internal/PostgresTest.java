package dev.modata.sql.generate.internal;

import static dev.modata.sql.generate.internal.Fixtures.file;
import static dev.modata.sql.generate.internal.Fixtures.inserts;
import static dev.modata.sql.generate.internal.Fixtures.request;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.modata.sql.ScriptException;
import dev.modata.sql.TestData;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledIfEnvironmentVariable;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * Loads rows into the PostgreSQL that the PG* variables name, in a database that it makes and
 * drops. Run it as: MODATA_TEST_POSTGRES=1 pg_virtualenv mvn verify
 */
@EnabledIfEnvironmentVariable(named = "MODATA_TEST_POSTGRES", matches = "1")
class PostgresTest {
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({
    "shop, 300",
    "keys, 300",
    "keys, 1",
    "migrations, 50",
    "arithmetic, 5",
    "application, 20"
  })
  void rowsLoadForASchemaAndForItsDump(String name, int rows) throws Exception {
    loads(file(name).text(), rows);
  }

  @Test
  void rowsLoadForRandomSchemas() throws Exception {
    for (int seed = 100; seed < 100 + Integer.getInteger("schemas", 5); seed++) {
      loads(RandomSchema.of(seed), 30);
    }
  }

  private static String address(String database) {
    return "jdbc:postgresql://"
        + System.getenv("PGHOST")
        + ":"
        + System.getenv("PGPORT")
        + "/"
        + database;
  }

  /** The second round must avoid the keys of the first, whose rows only the server has. */
  @ParameterizedTest
  @CsvSource({"shop", "keys", "migrations", "application"})
  void rowsLoadForALiveServerAgainAndAgain(String name) throws Exception {
    inDatabase(
        file(name).text(),
        database -> {
          for (int round = 0; round < 2; round++) {
            String before = rowsOf(database);
            String inserts = inserts(TestData.ofServer(address(database), 10), 0);
            assertThat(rowsOf(database)).isEqualTo(before);
            psql(database, inserts);
            assertThat(rowsOf(database).lines().count()).isGreaterThan(before.lines().count() + 19);
          }
        });
  }

  @Test
  void aServersOwnRowsAreParentsAndItsBookkeepingIsLeftAlone() throws Exception {
    String schema =
        """
        CREATE SCHEMA auth;
        CREATE TABLE auth.users (id text PRIMARY KEY, created_at timestamptz);
        INSERT INTO auth.users VALUES (E'a\\t\\\\.\\n''; --', '2031-05-06'), ('', '2031-05-06');
        CREATE TABLE schema_migrations (version text PRIMARY KEY);
        DO $$BEGIN EXECUTE 'CREATE TABLE "Odd ""one"" ; --" (who text PRIMARY KEY REFERENCES auth.users, created_at timestamptz)'; END$$;
        """;
    inDatabase(
        schema,
        database -> {
          String inserts =
              inserts(TestData.ofServer(address(database) + "?currentSchema=public", 5), 0);
          assertThat(inserts)
              .doesNotContain("schema_migrations", "INTO \"auth\"")
              .contains("'2031-05-06 00:0");
          psql(
              database,
              inserts
                  + "DO $$BEGIN ASSERT (SELECT count(*) = 2 FROM \"Odd \"\"one\"\" ; --\"); END$$");
        });
  }

  @Test
  void aServerThatCannotBeReadIsBadInput() {
    assertThatThrownBy(() -> inserts(TestData.ofServer(address("modata_absent"), 1), 0))
        .isInstanceOf(ScriptException.class)
        .hasMessageContaining("cannot connect to PostgreSQL");
    assertThatThrownBy(() -> inserts(TestData.ofServer(address("x?password=sesame"), 1), 0))
        .hasMessageContaining("must not hold a password")
        .hasMessageNotContaining("sesame");
  }

  private interface DatabaseUse {
    void accept(String database) throws Exception;
  }

  private void inDatabase(String schema, DatabaseUse use) throws Exception {
    String database = "modata_live_" + ProcessHandle.current().pid();
    run("createdb", "--encoding=UTF8", "--template=template0", database);
    try {
      psql(database, schema);
      use.accept(database);
    } finally {
      run("dropdb", database);
    }
  }

  /** Leaves out psql's commands, of which some differ from dump to dump. */
  private static String rowsOf(String database) throws Exception {
    return run("pg_dump", "--encoding=UTF8", database).replaceAll("(?m)^\\\\.*\\n", "");
  }

  private void loads(String schema, int rows) throws Exception {
    String database = "modata_test_" + ProcessHandle.current().pid();
    String text = schema;
    for (int trip = 0; trip < 2; trip++) {
      run("createdb", "--encoding=UTF8", "--template=template0", database);
      try {
        psql(database, text);
        String dump = run("pg_dump", "--encoding=UTF8", database);
        psql(database, inserts(request(text, rows), trip));
        assertThat(run("pg_dump", "--encoding=UTF8", database).lines().count())
            .isGreaterThan(dump.lines().count() + rows - 1);
        if (schema.contains("\"status\"")) {
          psql(database, "INSERT INTO status (label) VALUES ('takes the next id')");
        }
        text = dump;
      } finally {
        run("dropdb", database);
      }
    }
  }

  private void psql(String database, String sql) throws Exception {
    Path script = Files.writeString(folder.resolve("script.sql"), sql);
    run("psql", "-X", "-q", "-v", "ON_ERROR_STOP=1", "-d", database, "-f", script.toString());
  }

  private static String run(String... command) throws Exception {
    ProcessBuilder builder = new ProcessBuilder(command).redirectErrorStream(true);
    builder.environment().put("PGCLIENTENCODING", "UTF8");
    Process process = builder.start();
    String output = new String(process.getInputStream().readAllBytes(), StandardCharsets.UTF_8);
    assertThat(process.waitFor()).as(output).isZero();
    return output;
  }
}
