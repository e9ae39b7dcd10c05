package dev.modata.sql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.modata.solver.Options;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.List;
import java.util.Properties;
import java.util.zip.GZIPInputStream;
import org.duckdb.DuckDBDriver;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class DatabaseFileTest {
  /** What format-1.db.gz holds: every kind of entry that the format has. */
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

  @Test
  void opensTheFirstFormat() throws IOException {
    try (InputStream in = new GZIPInputStream(getClass().getResourceAsStream("format-1.db.gz"))) {
      Files.copy(in, file());
    }
    assertThat(goOn()).startsWith("optimal -267/2", "1.50 | 127");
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
