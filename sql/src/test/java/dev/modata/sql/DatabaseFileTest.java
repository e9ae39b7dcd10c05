package dev.modata.sql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.modata.solver.Options;
import dev.modata.sql.internal.db.Database;
import dev.modata.sql.internal.syntax.Sql;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Properties;
import java.util.zip.GZIPInputStream;
import org.duckdb.DuckDBDriver;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DatabaseFileTest {
  private static final String FIRST =
      """
      CREATE TYPE size AS ENUM ('small', 'large');
      CREATE TABLE items (id INT PRIMARY KEY, size size, cost DECIMAL(5, 2));
      INSERT INTO items VALUES (1, 'small', 1.5), (2, 'large', 4), (3, 'large', 3);
      CREATE TABLE orders (item INT REFERENCES items (id), n INT CHECK (n BETWEEN 0 AND 3) DEFAULT 1);
      INSERT INTO orders VALUES (?, 2), (1, 0);
      UPDATE orders SET n = n + ? WHERE n = 0;
      PICK sold UP TO 2 TIMES AS FROM items;
      CREATE TABLE totals AS
        SELECT size, count(*) AS n, max(o.n) AS most, ?::BOOLEAN AS flag
        FROM sold LEFT JOIN orders o ON item = id GROUP BY size;
      DECLARE budget INT BETWEEN 0 AND 9;
      DECLARE FUNCTION bonus(INT) RETURNS TINYINT;
      CREATE MACRO spare(spent, kept := 0) AS budget - spent - kept;
      CREATE VIEW bill AS SELECT spare(sum(n * cost)) AS rest FROM orders JOIN items ON item = id;
      ASSERT paid: (SELECT rest FROM bill) >= 0;
      MINIMIZE (SELECT rest FROM bill) - (SELECT sum(n) FROM totals WHERE flag) - bonus(1);
      """;

  @TempDir Path folder;

  private Path file() {
    return folder.resolve("kept.db");
  }

  private List<String> run(String text) {
    try (Session session = Session.open(file())) {
      return Transcript.of(session.run(Script.of(text), Options.defaults()));
    }
  }

  private List<String> goOn() {
    return run("ASSERT budget = 9; SELECT rest, bonus(1) FROM bill");
  }

  private String plain(String sql) throws SQLException {
    try (Connection connection =
            new DuckDBDriver().connect("jdbc:duckdb:" + file(), new Properties());
        Statement statement = connection.createStatement()) {
      ResultSet rows = statement.execute(sql) ? statement.getResultSet() : null;
      return rows != null && rows.next() ? rows.getString(1) : "";
    }
  }

  @Test
  void storedWindowsAndRecursionsStayUnknown() {
    run(
        """
      PICK links AS FROM (VALUES (1, 2, 5), (2, 3, 1), (3, 2, 1), (1, 3, 7)) t(a, b, cost);
      CREATE TABLE fed AS WITH RECURSIVE s(n) AS (SELECT 1 UNION SELECT b FROM s JOIN links ON a = n) FROM s;
      CREATE TABLE spent AS SELECT b, sum(cost) OVER (ORDER BY cost DESC, b ROWS 1 PRECEDING) AS two FROM links ORDER BY two DESC LIMIT 1;
      DECLARE starts TIME BETWEEN '08:00' AND '09:00';
      """);
    assertThat(
            run(
                "ASSERT (SELECT count(*) FROM fed) = 3; MINIMIZE (SELECT two FROM spent); MAXIMIZE hour(starts); MINIMIZE (SELECT count(*) FROM links); FROM spent"))
        .containsExactly("optimal 6, 9, 2", "3 | 6");
  }

  @Test
  void aLaterSessionGoesOnAsOneScriptWould() throws SQLException {
    run(FIRST);
    assertThat(plain("SELECT sum(cost) FROM items")).isEqualTo("8.50");
    try (Session whole = new Session()) {
      Script both = Script.of(FIRST + "ASSERT budget = 9; SELECT rest, bonus(1) FROM bill");
      assertThat(goOn().subList(0, 2))
          .isEqualTo(Transcript.of(whole.run(both, Options.defaults())).subList(0, 2));
    }
    assertThat(run("INSERT INTO orders (item) VALUES (7)").get(0))
        .startsWith("infeasible: orders FOREIGN KEY");
  }

  private String resource(String name) throws IOException {
    try (InputStream in = getClass().getResourceAsStream(name)) {
      return new String(in.readAllBytes(), StandardCharsets.UTF_8);
    }
  }

  /** Release 0.1.0 wrote the file from format-1.sql, and gave these answers from it. */
  @Test
  void opensTheFirstFormat() throws IOException {
    try (InputStream in = new GZIPInputStream(getClass().getResourceAsStream("format-1.db.gz"))) {
      Files.copy(in, file());
    }
    String questions = resource("format-1-questions.sql");
    List<String> answers = resource("format-1-answers.txt").lines().toList();
    assertThat(run(questions)).startsWith(answers.toArray(String[]::new));
    run("CREATE TABLE later AS SELECT 1");
    assertThat(run(questions)).startsWith(answers.toArray(String[]::new));
  }

  @Test
  void keepsTablesThatReferToThemselves() throws SQLException {
    plain(
        """
        CREATE SCHEMA s;
        CREATE TABLE s.units (id INT PRIMARY KEY);
        INSERT INTO s.units VALUES (4);
        CREATE TABLE s.staff (rowid INT, key TEXT, twice INT AS (2 * rowid), boss INT, bosskey TEXT,
          position INT UNIQUE, mentor INT REFERENCES s.staff (position), unit INT REFERENCES s.units (id),
          PRIMARY KEY (rowid, key), FOREIGN KEY (boss, bosskey) REFERENCES s.staff (rowid, key));
        INSERT INTO s.staff VALUES (9, 'a', NULL, NULL, 1, NULL, 4), (3, 'a', NULL, NULL, NULL, NULL, 4);
        INSERT INTO s.staff VALUES (5, 'b', 9, 'a', 2, NULL, 4), (1, 'c', NULL, 'a', 3, 1, NULL);
        INSERT INTO s.staff VALUES (7, 'a', 3, 'a', 4, 3, 4);
        INSERT INTO s.staff SELECT i, 'z', 7, 'a', i, 2, 4 FROM range(10, 5000) r(i);
        CREATE TABLE s.badges (holder INT REFERENCES s.staff (position));
        INSERT INTO s.badges VALUES (4)
        """);
    String all =
        "SELECT md5(string_agg(t::TEXT)) || (SELECT count(*) FROM s.badges) FROM s.staff t";
    String before = plain(all);
    run("DECLARE x INT");
    assertThat(plain(all)).isEqualTo(before);
    assertThatThrownBy(() -> run("INSERT INTO s.staff (rowid, key, mentor) VALUES (0, 'a', -1)"))
        .hasMessageContaining("foreign key");
  }

  @Test
  void keepsTheStorageVersionOrSaysWhyNot() throws SQLException {
    try (Database old = new Database()) {
      old.execute("ATTACH " + Sql.string(file().toString()) + " (STORAGE_VERSION 'v1.0.0')");
    }
    String version =
        "SELECT tags['storage_version'] FROM duckdb_databases() WHERE path IS NOT NULL";
    run(FIRST);
    assertThat(plain(version)).isEqualTo("v1.0.0+");
    List<String> warnings = new ArrayList<>();
    try (Session session = Session.open(file())) {
      session.run(
          Script.of("CREATE TABLE v (v VARIANT)"), Options.defaults().withWarnings(warnings::add));
    }
    assertThat(warnings).singleElement().asString().contains("now needs DuckDB 2.0", "VARIANT");
    assertThat(plain(version)).isEqualTo("v2.0.0+");
  }

  @Test
  void aSaveThatFailsLeavesNothingBehind() throws IOException {
    run("DECLARE x INT");
    byte[] before = Files.readAllBytes(file());
    assertThatThrownBy(() -> run("CREATE TABLE \"modata$state\" (taken INT)"))
        .hasMessageContaining("cannot be saved");
    assertThat(folder.toFile().list()).containsExactly("kept.db");
    assertThat(file()).hasBinaryContent(before);
  }

  @Test
  void aScriptThatFailsOrHasNoSolutionChangesNothing() throws IOException {
    assertThatThrownBy(() -> run("CREATE TABLE t AS SELECT 1; FROM nowhere"))
        .isInstanceOf(ScriptException.class);
    assertThat(file()).doesNotExist();
    run("DECLARE x INT BETWEEN 0 AND 3");
    byte[] before = Files.readAllBytes(file());
    assertThatThrownBy(() -> run("CREATE TABLE t AS SELECT 1; FROM nowhere"))
        .isInstanceOf(ScriptException.class);
    assertThat(run("ASSERT x > 3").get(0)).startsWith("infeasible");
    assertThat(file()).hasBinaryContent(before);
  }

  @Test
  void refusesANewerFormatAndOtherFiles() throws SQLException, IOException {
    run("DECLARE x INT");
    plain("UPDATE \"modata$state\" SET format = 2");
    assertThatThrownBy(() -> run("SELECT 1")).hasMessageContaining("has format 2");
    Files.writeString(file(), "a,b\n1,2\n");
    assertThatThrownBy(() -> run("SELECT 1")).hasMessageContaining("not a DuckDB database");
  }

  /** Saves a large table, in a process that the test kills. */
  public static final class Writer {
    private Writer() {}

    public static void main(String[] arguments) throws IOException {
      try (Session session = Session.open(Path.of(arguments[0]))) {
        System.out.println("open");
        if (System.in.read() >= 0) {
          session.run(
              Script.of(
                  "ASSERT x > 2; CREATE TABLE big AS SELECT hash(i) FROM range(5000000) r(i)"),
              Options.defaults());
        }
      }
    }
  }

  @Test
  void aFileInUseIsRefusedAndAKillInMidWriteChangesNothing() throws Exception {
    run("DECLARE x INT BETWEEN 0 AND 3; MINIMIZE x");
    try (Session unused = Session.open(file())) {
      assertThatThrownBy(() -> run("SELECT 1")).hasMessageContaining("in use");
    }
    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    Process writer =
        new ProcessBuilder(
                java,
                "-Djava.io.tmpdir=" + folder,
                "-Djava.library.path=" + System.getProperty("java.library.path"),
                "-cp",
                System.getProperty("java.class.path"),
                Writer.class.getName(),
                file().toString())
            .start();
    Path draft = folder.resolve("kept.db.saving");
    try {
      assertThat(writer.inputReader().readLine()).isEqualTo("open");
      assertThatThrownBy(() -> run("SELECT 1")).hasMessageContaining("in use");
      writer.getOutputStream().write('\n');
      writer.getOutputStream().flush();
      while (writer.isAlive() && draft.toFile().length() < 1 << 20) {
        Thread.sleep(1);
      }
    } finally {
      writer.destroyForcibly().waitFor();
    }
    assertThat(draft).exists();
    assertThat(run("SELECT x")).containsExactly("optimal 0", "0");
    assertThat(run("ASSERT x > 0; SELECT x")).containsExactly("optimal 1", "1");
    assertThat(draft).doesNotExist();
  }
}
