package dev.modata.jdbc;

import static dev.modata.jdbc.Tabulated.rows;
import static dev.modata.jdbc.Tabulated.run;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import java.io.StringReader;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.BatchUpdateException;
import java.sql.Connection;
import java.sql.Date;
import java.sql.DriverManager;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.SQLFeatureNotSupportedException;
import java.sql.SQLTimeoutException;
import java.sql.SQLWarning;
import java.sql.Statement;
import java.sql.Time;
import java.sql.Timestamp;
import java.sql.Types;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.util.Calendar;
import java.util.List;
import java.util.Objects;
import java.util.TimeZone;
import java.util.UUID;
import java.util.concurrent.FutureTask;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StatementsTest {
  /** Any pick is a solution, but no search proves the best: six sums must each be met closely. */
  private static final String HARD =
      """
      CREATE TABLE w AS SELECT i, j, (hash(i * 7 + j) % 1000)::INT AS v FROM range(60) a(i), range(6) b(j);
      PICK p AS FROM range(60) r(i);
      MINIMIZE (SELECT sum(abs(miss)) FROM (
        SELECT (SELECT sum(v) FROM p JOIN w USING (i) WHERE w.j = b.j) - 15000 AS miss FROM range(6) b(j)));
      """;

  @TempDir Path folder;
  private Connection connection;
  private Statement statement;

  @BeforeEach
  void connect() throws SQLException {
    connection = DriverManager.getConnection("jdbc:modata:?threads=1&folder=" + folder, "me", "");
    statement = connection.createStatement();
  }

  @AfterEach
  void disconnect() throws SQLException {
    connection.close();
  }

  private SQLException failure(String sql) {
    return catchThrowableOfType(SQLException.class, () -> statement.execute(sql));
  }

  private List<String> warningStates() throws SQLException {
    return Stream.iterate(statement.getWarnings(), Objects::nonNull, SQLWarning::getNextWarning)
        .map(SQLWarning::getSQLState)
        .toList();
  }

  @Test
  void aQueryThatReadsUnknownsSolves() throws SQLException {
    statement.execute("CREATE TABLE t (k TEXT, v DECIMAL(4, 1) CHECK (v <= 7.5), day DATE)");
    assertThat(statement.executeUpdate("INSERT INTO t VALUES ('a', ?, ?), ('b', ?, ?)"))
        .isEqualTo(2);
    statement.execute("ASSERT NOT EXISTS (FROM t WHERE day <> DATE '2024-02-29')");
    statement.execute("MAXIMIZE (SELECT sum(v) FROM t)");
    ResultSet result = statement.executeQuery("FROM t ORDER BY k");
    assertThat(result.getMetaData().getColumnType(2)).isEqualTo(Types.DECIMAL);
    assertThat(result.getMetaData().getScale(2)).isEqualTo(1);
    assertThat(result.next()).isTrue();
    assertThat(result.getObject("V")).isEqualTo(new BigDecimal("7.5"));
    assertThat(result.getObject(3)).isEqualTo(Date.valueOf("2024-02-29"));
    assertThat(warningStates()).isEmpty();
  }

  @Test
  void eachQueryAndSolveOfAScriptGivesAResult() throws SQLException {
    statement.execute(
        """
        DECLARE x INT BETWEEN 0 AND 9; DECLARE y DOUBLE; SOLVE;
        ASSERT 3 * y >= 1; MAXIMIZE x; MINIMIZE y; SOLVE; SELECT x""");
    assertThat(rows(statement.getResultSet())).containsExactly("feasible|null|null");
    assertThat(statement.getMoreResults()).isTrue();
    assertThat(rows(statement.getResultSet(), "status", "objective", "bound", "objective_2"))
        .containsExactly("optimal|9|9|0." + "3".repeat(34));
    assertThat(statement.getMoreResults()).isTrue();
    assertThat(statement.getResultSet().getMetaData().getColumnType(1)).isEqualTo(Types.INTEGER);
    assertThat(statement.getMoreResults()).isFalse();
    assertThat(statement.getUpdateCount()).isEqualTo(-1);
    assertThat(failure("SOLVE;\nSOLVE; SELECT nothing").getMessage())
        .startsWith("statement:2:15: ");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '~',
      value = {
        "DECLARE x INT; ASSERT low: x < 1; ASSERT x > 4; SELECT x ~ MD001 ~ ASSERT low: x < 1",
        "DECLARE x INT; MAXIMIZE x; SOLVE ~ MD002 ~ x can rise",
        "SELEC 1 ~ 42000 ~ statement:1:",
        "SELECT $a ~ 42000 ~ PreparedStatement",
        "SELECT 'a'::INT ~ 22000 ~ convert",
        "CREATE TABLE t (k INT PRIMARY KEY); INSERT INTO t VALUES (1), (1) ~ 23505 ~ key",
        "CREATE TABLE t (k INT UNIQUE); INSERT INTO t VALUES (1); INSERT INTO t VALUES (1) ~ 23505 ~ key",
        "CREATE TABLE t (k INT NOT NULL); INSERT INTO t VALUES (NULL) ~ 23502 ~ NOT NULL",
        "CREATE TABLE t (k INT CHECK (k > 0)); INSERT INTO t VALUES (0) ~ 23514 ~ CHECK",
        "CREATE TABLE t (k INT UNIQUE, r INT REFERENCES t (k)); INSERT INTO t VALUES (1, 2) ~ 23503 ~ foreign",
      },
      quoteCharacter = '"')
  void eachFailureHasItsState(String sql, String state, String words) throws SQLException {
    SQLException failure = failure(sql);
    assertThat(failure.getMessage()).contains(words);
    assertThat(failure.getSQLState()).isEqualTo(state);
    assertThat(run(connection, "SELECT 1")).containsExactly("1");
  }

  @Test
  void aWarningIsTheStatementsUntilItRunsAgain() throws Exception {
    Files.writeString(folder.resolve("t.csv"), "item,cost\nfan,$5\n");
    assertThat(rows(statement.executeQuery("FROM 't.csv'"))).containsExactly("fan|5");
    assertThat(statement.getWarnings().getMessage()).contains("without the $");
    statement.execute("SELECT 1");
    assertThat(warningStates()).isEmpty();
  }

  @Test
  void aPreparedStatementHasParametersAndUnknowns() throws SQLException {
    PreparedStatement model =
        connection.prepareStatement(
            """
            CREATE TABLE t AS SELECT ? AS "a?", ??::INT AS v, '?' AS mark; -- ?
            PICK p UP TO ? TIMES AS SELECT 1; DECLARE x INT BETWEEN ? AND ?;
            ASSERT (SELECT max(v) FROM t) = 1 -? + x;
            MAXIMIZE x + (SELECT count(*) FROM p); SELECT *, (SELECT count(*) FROM p) FROM t LIMIT ?""");
    assertThat(model.getParameterMetaData().getParameterCount()).isEqualTo(6);
    assertThatThrownBy(model::execute).hasMessageContaining("parameter 1 has no value");
    List<Object> values = List.of("'; DROP TABLE t; -- ?", 3, -2, 10L, -4, 5);
    for (int i = 0; i < values.size(); i++) {
      model.setObject(i + 1, values.get(i));
    }
    assertThat(rows(model.executeQuery())).containsExactly("'; DROP TABLE t; -- ?|15|?|3");
  }

  @ParameterizedTest
  @CsvSource({"FROM ?", "SELECT 1 AS ?", "DESCRIBE ?", "CREATE TABLE ? (v INT)", "PIVOT ? ON v"})
  void aParameterIsNeverANameOrAFile(String sql) throws Exception {
    Path file = Files.writeString(folder.resolve("t.csv"), "v\n1\n");
    PreparedStatement prepared = connection.prepareStatement(sql);
    prepared.setString(1, file.toString());
    assertThatThrownBy(prepared::execute).hasMessageFindingMatch("syntax error|names no table");
  }

  @Test
  void valuesComeBackAsTheyWentIn() throws Exception {
    List<Object> values =
        List.of(
            true,
            7,
            1L << 40,
            new BigDecimal("-1.50"),
            0.1,
            -1.2345678901234567e-200,
            Double.POSITIVE_INFINITY,
            "a'\0\\b",
            new byte[] {0, -1, 39},
            Date.valueOf("1500-03-01"),
            Time.valueOf("09:30:00"),
            Timestamp.valueOf("2024-01-31 12:00:00.123456"),
            Timestamp.valueOf("2024-01-31 12:00:00"),
            new UUID(3, 4),
            List.of("x", "y"));
    PreparedStatement echo = connection.prepareStatement("SELECT ?");
    for (Object value : values) {
      echo.setObject(1, value);
      ResultSet result = echo.executeQuery();
      assertThat(result.next()).isTrue();
      assertThat(result.getObject(1)).isEqualTo(value);
      assertThat(value).isInstanceOf(Class.forName(result.getMetaData().getColumnClassName(1)));
    }
    echo.setNull(1, Types.INTEGER);
    ResultSet result = echo.executeQuery();
    assertThat(result.next()).isTrue();
    assertThat(result.getInt(1)).isZero();
    assertThat(result.wasNull()).isTrue();
    echo.setCharacterStream(1, new StringReader("abcdef"), 2);
    assertThat(rows(echo.executeQuery())).containsExactly("ab");
    echo.setObject(1, "2024-02-29", Types.DATE);
    assertThat(echo.executeQuery().getMetaData().getColumnTypeName(1)).isEqualTo("DATE");
  }

  @Test
  void aCalendarGivesTheZoneOfALocalTime() throws SQLException {
    Calendar tokyo = Calendar.getInstance(TimeZone.getTimeZone("Asia/Tokyo"));
    Instant moment = Instant.parse("2024-01-31T20:00:00Z");
    PreparedStatement echo = connection.prepareStatement("SELECT ?, ?");
    echo.setTimestamp(1, Timestamp.from(moment), tokyo);
    echo.setObject(2, moment);
    ResultSet result = echo.executeQuery();
    assertThat(result.next()).isTrue();
    assertThat(result.getObject(1, LocalDateTime.class)).isEqualTo("2024-02-01T05:00");
    assertThat(result.getObject(1, LocalDate.class)).isEqualTo("2024-02-01");
    assertThat(result.getTimestamp(1, tokyo).toInstant()).isEqualTo(moment);
    assertThat(result.getObject(2, OffsetDateTime.class).toInstant()).isEqualTo(moment);
  }

  @Test
  void aGetterConvertsOrRefuses() throws SQLException {
    ResultSet result =
        statement.executeQuery("SELECT sum(5000000000), '12', 'x', 'infinity'::DATE");
    assertThatThrownBy(() -> result.getInt(1)).hasMessageContaining("not on a row");
    assertThat(result.next()).isTrue();
    assertThat(result.getLong(1)).isEqualTo(5_000_000_000L);
    assertThat(result.getShort(2)).isEqualTo((short) 12);
    assertThat(result.getObject(4)).isEqualTo("infinity");
    assertThatThrownBy(() -> result.getInt(1)).hasMessageContaining("does not fit int");
    assertThatThrownBy(() -> result.getDouble(3)).hasMessageContaining("is no double");
    assertThatThrownBy(() -> result.getDate(4)).hasMessageContaining("is no Date");
    assertThatThrownBy(() -> result.getInt(5)).hasMessageContaining("no column 5");
    assertThatThrownBy(result::previous).hasMessageContaining("FORWARD_ONLY");
    assertThatThrownBy(() -> result.updateInt(1, 2))
        .isInstanceOf(SQLFeatureNotSupportedException.class);
    statement.close();
    assertThatThrownBy(result::next).hasMessageContaining("closed");
  }

  @Test
  void aResultScrollsWithinItsLimit() throws SQLException {
    Statement scrolling =
        connection.createStatement(ResultSet.TYPE_SCROLL_INSENSITIVE, ResultSet.CONCUR_READ_ONLY);
    scrolling.setMaxRows(4);
    ResultSet result = scrolling.executeQuery("FROM range(9)");
    assertThat(result.last()).isTrue();
    assertThat(result.getRow()).isEqualTo(4);
    assertThat(result.relative(-2)).isTrue();
    assertThat(rows(result)).containsExactly("2", "3");
  }

  @Test
  void aBatchOfRowsIsInserted() throws SQLException {
    statement.execute("CREATE TABLE t (k INT, name TEXT, v INT CHECK (v <= 2))");
    PreparedStatement insert = connection.prepareStatement("INSERT INTO t VALUES (?, ?, ??);");
    for (int i = 0; i < 300; i++) {
      insert.setInt(1, i);
      insert.setString(2, i % 2 == 0 ? null : "v");
      insert.addBatch();
    }
    assertThat(insert.executeBatch()).hasSize(300).containsOnly(1);
    assertThat(
            run(
                connection,
                "MAXIMIZE (SELECT sum(v) FROM t); SELECT sum(k), count(name), sum(v) FROM t"))
        .containsExactly("44850|150|600");
  }

  @Test
  void aBatchLargerThanOneScriptLosesNoRow() throws SQLException {
    statement.execute("CREATE TABLE t (k INT)");
    PreparedStatement insert = connection.prepareStatement("INSERT INTO t VALUES (?)");
    for (int i = 1; i <= 10_002; i++) {
      insert.setInt(1, i);
      insert.addBatch();
    }
    assertThat(insert.executeBatch()).hasSize(10_002).containsOnly(1);
    assertThat(run(connection, "SELECT count(DISTINCT k), count(*) FROM t"))
        .containsExactly("10002|10002");
  }

  @Test
  void aBatchCountsEachEntryAndStopsAtAFailure() throws SQLException {
    statement.addBatch("CREATE TABLE t (k INT PRIMARY KEY, boss INT REFERENCES t (k)) -- staff");
    statement.addBatch("INSERT INTO t VALUES (1, NULL); INSERT INTO t VALUES (2, 1), (3, 1);");
    statement.addBatch("DELETE FROM t WHERE k > 2");
    assertThat(statement.executeBatch()).containsExactly(0, 3, 1);
    PreparedStatement insert = connection.prepareStatement("INSERT INTO t\r\nVALUES (?, ? - 1)");
    for (int key : new int[] {3, 4, 4, 5}) {
      insert.setInt(1, key);
      insert.setInt(2, key);
      insert.addBatch();
    }
    assertThat(
            catchThrowableOfType(BatchUpdateException.class, insert::executeBatch)
                .getUpdateCounts())
        .hasSize(2);
    assertThat(run(connection, "SELECT max(k) FROM t")).containsExactly("4");
  }

  @Test
  void aTimeoutGivesTheBestSoFarOrAnError() throws SQLException {
    statement.execute(HARD);
    statement.setQueryTimeout(1);
    assertThatThrownBy(
            () -> statement.execute("SELECT sum(hash(i)) FROM range(1000000000000) r(i)"))
        .isInstanceOf(SQLTimeoutException.class);
    // A busy machine may need longer for the first solution.
    while (failure("SOLVE") instanceof SQLTimeoutException) {
      statement.setQueryTimeout(2 * statement.getQueryTimeout());
    }
    assertThat(rows(statement.getResultSet(), "status")).containsExactly("feasible");
    assertThat(warningStates()).contains("01MD1");
    statement.executeQuery("FROM p");
    assertThat(warningStates()).containsExactly("01MD1");
  }

  @Test
  void cancelGivesTheBestSoFar() throws Exception {
    statement.execute(HARD);
    SQLException failure = new SQLTimeoutException();
    for (int millis = 500; failure instanceof SQLTimeoutException; millis *= 2) {
      FutureTask<SQLException> query = new FutureTask<>(() -> failure("SELECT count(*) FROM p"));
      Thread thread = new Thread(query);
      thread.start();
      for (thread.join(millis); thread.isAlive(); thread.join(millis)) {
        statement.cancel();
      }
      failure = query.get();
    }
    assertThat(rows(statement.getResultSet())).hasSize(1);
    assertThat(warningStates()).contains("01MD1");
  }

  @Test
  void solveSearchesAgainIfItsAnswerIsUnproven() throws SQLException {
    try (Connection loose = DriverManager.getConnection("jdbc:modata::memory:again?gap=1000");
        Connection exact = DriverManager.getConnection("jdbc:modata::memory:again")) {
      String model = HARD.replace("range(60)", "range(14)").replace("15000", "3500");
      assertThat(run(loose, model + "SOLVE").get(0)).startsWith("feasible");
      assertThat(run(exact, "SOLVE").get(0)).startsWith("optimal");
    }
  }
}
