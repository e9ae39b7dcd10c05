package dev.modata.jdbc;

import static dev.modata.jdbc.Tabulated.rows;
import static dev.modata.jdbc.Tabulated.run;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.modata.sql.Session;
import java.lang.reflect.Method;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.SQLFeatureNotSupportedException;
import java.sql.SQLTimeoutException;
import java.sql.SQLTransactionRollbackException;
import java.sql.Statement;
import java.sql.Types;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ConnectionsTest {
  @TempDir Path folder;

  private static Connection connect(String rest) throws SQLException {
    return DriverManager.getConnection("jdbc:modata:" + rest);
  }

  @Test
  void connectionsToAFileShareItAndLeaveItSaved() throws SQLException {
    String file = folder.resolve("plan.db").toString();
    try (Connection first = connect(file);
        Connection second = connect(folder + "/./plan.db")) {
      run(first, "DECLARE x INT BETWEEN 0 AND 9; ASSERT cap: x < 7");
      assertThatThrownBy(() -> run(second, "MAXIMIZE x; SELECT nothing"))
          .hasMessageContaining("nothing");
    }
    try (Connection later = connect(file);
        Connection apart = connect("")) {
      assertThat(run(later, "SELECT x")).containsExactly("6");
      assertThat(later.unwrap(Session.class).dropAssertion("cap")).isTrue();
      assertThat(run(later, "SELECT x")).containsExactly("9");
      assertThatThrownBy(() -> run(apart, "SELECT x")).hasMessageContaining("no column");
    }
  }

  @ParameterizedTest
  @CsvSource({
    "?gaps=1, NAME=VALUE",
    "?gap=wide, gap cannot be",
    "?threads=0, threads cannot be",
    "?timeLimit=-1, timeLimit cannot be",
    "?explain=yes, explain cannot be",
    "no/such/folder.db, no such folder",
    "pom.xml, not a DuckDB database"
  })
  void aBadAddressIsRefused(String rest, String words) {
    assertThatThrownBy(() -> connect(rest))
        .isInstanceOf(SQLException.class)
        .hasMessageContaining(words);
  }

  @Test
  void aSandboxHoldsForEveryConnection() throws Exception {
    Path inside = Files.createDirectory(folder.resolve("in"));
    Files.writeString(inside.resolve("t.csv"), "v\n1\n");
    Files.writeString(folder.resolve("t.csv"), "v\n2\n");
    try (Connection confined = connect(":memory:box?sandbox=" + inside)) {
      assertThat(run(confined, "FROM 't.csv'")).containsExactly("1");
      assertThatThrownBy(() -> run(confined, "FROM '../t.csv'")).hasMessageContaining("sandbox");
      assertThatThrownBy(() -> connect(":memory:box")).hasMessageContaining("another sandbox");
    }
  }

  @Test
  void aTransactionHoldsKnownData() throws SQLException {
    try (Connection mine = connect(":memory:shop");
        Connection other = connect(":memory:shop")) {
      mine.setAutoCommit(false);
      mine.commit();
      run(mine, "CREATE TABLE t (k INT PRIMARY KEY); INSERT INTO t VALUES (1)");
      mine.commit();
      run(mine, "INSERT INTO t VALUES (2)");
      Statement waiting = other.createStatement();
      waiting.setQueryTimeout(1);
      assertThatThrownBy(() -> waiting.execute("FROM t")).isInstanceOf(SQLTimeoutException.class);
      assertThat(rows(other.getMetaData().getTables(null, null, "t", null))).hasSize(1);
      assertThatThrownBy(() -> run(mine, "PICK p AS FROM t")).hasMessageContaining("COMMIT first");
      mine.rollback();
      assertThat(run(other, "FROM t")).containsExactly("1");

      run(mine, "INSERT INTO t VALUES (3)");
      assertThatThrownBy(() -> run(mine, "INSERT INTO t VALUES (1)")).hasMessageContaining("key");
      assertThatThrownBy(mine::commit).isInstanceOf(SQLTransactionRollbackException.class);
      run(mine, "INSERT INTO t VALUES (4)");
      mine.setAutoCommit(true);
      try (Connection leaving = connect(":memory:shop")) {
        leaving.setAutoCommit(false);
        run(leaving, "DELETE FROM t");
      }
      assertThat(run(other, "FROM t ORDER BY k")).containsExactly("1", "4");
    }
  }

  @Test
  void withoutAutoCommitAModelRunsAndItsAnswerIsLogged() throws SQLException {
    try (Connection connection = connect("")) {
      run(connection, "CREATE TABLE log (v INT)");
      connection.setAutoCommit(false);
      assertThat(run(connection, "DECLARE x INT BETWEEN 0 AND 9; MAXIMIZE x; SELECT x"))
          .containsExactly("9");
      assertThat(run(connection, "INSERT INTO log VALUES (9); SELECT x")).containsExactly("9");
      connection.rollback();
      assertThat(connection.getWarnings().getMessage()).contains("takes back no unknown");
      assertThat(run(connection, "SELECT x, (SELECT count(*) FROM log)")).containsExactly("9|0");
    }
  }

  @Test
  void metadataListsTheUsersTablesAndNoneOfOurs() throws Exception {
    Files.writeString(folder.resolve("parts.csv"), "name;price\nfan;1,5\n");
    try (Connection connection = connect(folder.resolve("a.db") + "?folder=" + folder)) {
      run(
          connection,
          """
          DECLARE table_name INT; CREATE SCHEMA old; CREATE TABLE old.a_b (v INT); CREATE TABLE axb (v INT);
          CREATE TABLE site (land TEXT, town TEXT, rent DECIMAL(7, 2) NOT NULL, PRIMARY KEY (town, land));
          CREATE TABLE "Shop" (t TEXT, l TEXT, FOREIGN KEY (t, l) REFERENCES site (town, land));
          PICK bought AS FROM 'parts.csv'; CREATE VIEW cost AS SELECT sum(price) FROM bought; FROM cost""");
      DatabaseMetaData about = connection.getMetaData();
      assertThat(rows(about.getCatalogs())).containsExactly(connection.getCatalog());
      assertThat(rows(about.getSchemas())).containsExactly("main|memory", "old|memory");
      assertThat(rows(about.getTables(null, null, "%", null), "TABLE_NAME", "TABLE_TYPE"))
          .containsExactly(
              "Shop|TABLE", "axb|TABLE", "bought|TABLE", "site|TABLE", "a_b|TABLE", "cost|VIEW");
      assertThat(rows(about.getTables("memory", "main", null, new String[] {"VIEW"}), "TABLE_NAME"))
          .containsExactly("cost");
      assertThat(rows(about.getTables(null, null, "a\\_b", null), "TABLE_SCHEM"))
          .containsExactly("old");
      assertThat(rows(about.getColumns(null, null, null, null))).hasSize(10);
      assertThat(rows(about.getColumns(null, null, "bought", "%"), "COLUMN_NAME", "DATA_TYPE"))
          .containsExactly("name|" + Types.VARCHAR, "price|" + Types.DOUBLE);
      assertThat(
              rows(
                  about.getColumns(null, null, "site", "rent"),
                  "COLUMN_SIZE",
                  "DECIMAL_DIGITS",
                  "IS_NULLABLE"))
          .containsExactly("7|2|NO");
      assertThat(rows(about.getPrimaryKeys(null, null, "site"), "COLUMN_NAME", "KEY_SEQ"))
          .containsExactly("land|2", "town|1");
      assertThat(rows(about.getIndexInfo(null, null, "site", true, true), "COLUMN_NAME"))
          .containsExactly("town", "land");
      for (ResultSet keys :
          new ResultSet[] {
            about.getImportedKeys(null, null, "Shop"),
            about.getExportedKeys(null, "main", "site"),
            about.getCrossReference(null, null, "site", null, null, "Shop")
          }) {
        assertThat(rows(keys, "FKCOLUMN_NAME", "PKCOLUMN_NAME"))
            .containsExactly("t|town", "l|land");
      }
      assertThat(rows(about.getImportedKeys(null, null, "site"))).isEmpty();
      assertThat(rows(about.getProcedures(null, null, "%"))).isEmpty();
      assertThatThrownBy(() -> connection.prepareCall("f()"))
          .isInstanceOf(SQLFeatureNotSupportedException.class);
    }
  }

  @Test
  void everyPlainQuestionOfMetadataHasAnAnswer() throws Exception {
    try (Connection connection = connect("")) {
      for (Method question : DatabaseMetaData.class.getMethods()) {
        if (question.getParameterCount() == 0) {
          assertThat(question.invoke(connection.getMetaData())).as(question.getName()).isNotNull();
        }
      }
    }
  }
}
