package dev.modata.sql.internal.db;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.modata.solver.Options;
import dev.modata.sql.Report;
import dev.modata.sql.Script;
import dev.modata.sql.ScriptException;
import dev.modata.sql.Session;
import dev.modata.sql.internal.files.DataFiles;
import dev.modata.sql.internal.syntax.Sql;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

/** Each way of calling DuckDB meets each fault, long after its first rows have been handed over. */
class FaultsTest {
  private static final int ROWS = 200_000;

  enum Call {
    CHUNKS,
    ROWS,
    CREATE,
    CHANGE
  }

  private final Database database = new Database();

  @AfterEach
  void isUsableAfterwards() {
    database.watchdog().stopWhen(() -> false);
    assertThat(streamed("SELECT " + Fractions.call("+", "i::TEXT") + " FROM range(9) r(i)"))
        .isEqualTo(9);
    database.close();
  }

  private long streamed(String query) {
    AtomicLong rows = new AtomicLong();
    database.chunks(query, chunk -> rows.addAndGet(chunk.rowCount()));
    return rows.get();
  }

  private void call(Call call, String late) {
    run(call, "SELECT if(i = 195000, %s, i) FROM range(%d) r(i)".formatted(late, ROWS));
  }

  private void run(Call call, String query) {
    database.execute("CREATE OR REPLACE TABLE target (i BIGINT)");
    switch (call) {
      case CHUNKS -> streamed(query);
      case ROWS -> database.rows(query);
      case CREATE -> database.create("made", query);
      case CHANGE -> database.change("INSERT INTO target " + query);
    }
  }

  /** Returns SQL that runs the step when DuckDB evaluates it. */
  private String calling(Runnable step) {
    database
        .fractions()
        .setApplications(
            (function, arguments) -> {
              step.run();
              return "0";
            });
    return Fractions.call("apply", "i::TEXT") + "::BIGINT";
  }

  @ParameterizedTest
  @EnumSource
  void anErrorIsReported(Call call) {
    assertThatThrownBy(() -> call(call, "error('late')"))
        .isInstanceOf(DatabaseException.class)
        .hasMessageContaining("late");
    assertThat(database.count("SELECT count(*) FROM target")).isZero();
  }

  @ParameterizedTest
  @EnumSource
  void aFullDatabaseIsReported(Call call) {
    database.execute("SET memory_limit = '30MB'; SET temp_directory = ''");
    String query =
        "FROM range(" + ROWS + ") UNION ALL SELECT count(DISTINCT i) FROM range(100000000) r(i)";
    assertThatThrownBy(() -> run(call, query)).isInstanceOf(Database.Full.class);
  }

  @ParameterizedTest
  @EnumSource
  void aFullHeapInsideAFunctionIsReported(Call call) {
    String full =
        calling(
            () -> {
              throw new OutOfMemoryError("Java heap space");
            });
    assertThatThrownBy(() -> call(call, full)).isInstanceOf(OutOfMemoryError.class);
  }

  @ParameterizedTest
  @EnumSource
  void anInterruptionIsReported(Call call) {
    AtomicBoolean up = new AtomicBoolean();
    database.watchdog().stopWhen(up::get);
    String interrupting =
        calling(
            () -> {
              up.set(true);
              database.watchdog().patrol();
            });
    assertThatThrownBy(() -> call(call, interrupting)).isInstanceOf(Watchdog.Expired.class);
  }

  @Test
  void aStreamThatFailsOnlyOnceIsNotTakenForWhole() {
    AtomicBoolean failed = new AtomicBoolean();
    String once =
        calling(
            () -> {
              if (!failed.getAndSet(true)) {
                throw new IllegalStateException("once");
              }
            });
    assertThatThrownBy(() -> call(Call.CHUNKS, once)).isInstanceOf(DatabaseException.class);
  }

  /** Without the remedy, one in some dozens hangs on a busy machine. */
  @Test
  void aCopyThatFailsEnds(@TempDir Path folder) {
    assertThat(database.count("SELECT current_setting('async_threads')")).isZero();
    String copy =
        "COPY (SELECT if(i < 300000, i, error('late')) FROM range(400000) r(i)) TO "
            + Sql.string(folder.resolve("x.csv").toString());
    for (int i = 0; i < Integer.getInteger("copies", 3); i++) {
      assertThatThrownBy(() -> database.execute(copy)).hasMessageContaining("late");
    }
  }

  private static Report dearest(String price) {
    try (Session session = new Session()) {
      return session.run(
          Script.of(
              """
              CREATE VIEW goods AS SELECT i, %s AS price FROM range(%d) r(i);
              DECLARE x HUGEINT;
              ASSERT NOT EXISTS (FROM goods WHERE price > x);
              MINIMIZE x
              """
                  .formatted(price, ROWS)),
          Options.defaults());
    }
  }

  @ParameterizedTest
  @CsvSource({
    "2e10::DOUBLE, 20000000000",
    "17179869184::REAL, 17179869184",
    "10000000000000000000::HUGEINT, 10000000000000000000"
  })
  void aLateValueBeyondSixtyFourBitsIsFound(String late, String best) {
    assertThat(dearest("if(i = 195000, " + late + ", i % 7)").objectives())
        .hasToString("[" + best + "]");
  }

  @Test
  void aLateErrorInTheDataStopsTheScript() {
    assertThatThrownBy(() -> dearest("if(i = 195000, error('late'), i % 7)"))
        .isInstanceOf(ScriptException.class)
        .hasMessageContaining("late");
  }

  @Test
  void anAppenderThatRunsOutOfMemorySaysSo() {
    database.execute(
        "SET memory_limit = '8MB'; SET temp_directory = ''; CREATE TEMP TABLE t (s TEXT)");
    String text = "x".repeat(20_000);
    assertThatThrownBy(
            () ->
                database.append(
                    "t",
                    appender -> {
                      for (int row = 0; row < 2000; row++) {
                        appender.beginRow().append(text + row).endRow();
                      }
                    }))
        .isInstanceOf(Database.Full.class);
  }

  @ParameterizedTest
  @CsvSource({"t.csv, 'a;b|1,5;2'", "t.json, '[{\"a\": 1}]'"})
  void theTimeLimitReachesTheReadersOfFiles(String name, String text, @TempDir Path folder)
      throws IOException {
    Files.writeString(folder.resolve(name), text.replace('|', '\n'));
    AtomicLong checks = new AtomicLong();
    // The first check comes before the file is opened.
    database.watchdog().stopWhen(() -> checks.incrementAndGet() > 1);
    assertThatThrownBy(
            () ->
                new DataFiles(database, folder, warning -> {})
                    .tableExpression(name, column -> false))
        .isInstanceOf(Watchdog.Expired.class);
  }
}
