package dev.modata.sql.generate.internal;

import static dev.modata.sql.generate.internal.Fixtures.file;
import static dev.modata.sql.generate.internal.Fixtures.inserts;
import static dev.modata.sql.generate.internal.Fixtures.request;
import static org.assertj.core.api.Assertions.assertThat;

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
  @CsvSource({"shop, 300", "keys, 300", "keys, 1", "migrations, 50", "arithmetic, 5"})
  void rowsLoadForASchemaAndForItsDump(String name, int rows) throws Exception {
    loads(file(name).text(), rows);
  }

  @Test
  void rowsLoadForRandomSchemas() throws Exception {
    for (int seed = 100; seed < 100 + Integer.getInteger("schemas", 5); seed++) {
      loads(RandomSchema.of(seed), 30);
    }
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
