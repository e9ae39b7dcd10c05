package dev.modata.sql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.modata.solver.Options;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.CellType;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.Row;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** What statements do with files, beyond what the readers do alone. */
class FileStatementsTest {
  @TempDir Path folder;
  private final List<String> warnings = new ArrayList<>();
  private final Session session = new Session();

  @AfterEach
  void close() {
    session.close();
  }

  private List<String> run(String text) {
    Script script = Script.of("m", text, folder).withParameter("out", "named.xlsx");
    return Transcript.of(session.run(script, Options.defaults().withWarnings(warnings::add)));
  }

  private List<Row> rowsOf(String name) throws IOException {
    try (ReadableWorkbook book = new ReadableWorkbook(folder.resolve(name).toFile())) {
      return book.getFirstSheet().read();
    }
  }

  @Test
  void anAmbiguousColumnStopsOnlyWhatReadsIt() throws IOException {
    Files.writeString(folder.resolve("t.csv"), "lots,Due by\n2,1/2/2021\n5,3/4/2021\n");
    assertThat(run("SELECT sum(lots) FROM 't.csv'")).containsExactly("feasible", "7");
    for (String reading :
        List.of(
            "FROM 't.csv'",
            "SELECT lots FROM 't.csv' ORDER BY \"due by\"",
            "PICK p AS FROM 't.csv'; MAXIMIZE (SELECT max(\"Due by\") FROM p)")) {
      assertThatThrownBy(() -> run(reading)).hasMessageContainingAll("ambiguous", "dates=dmy");
    }
    assertThat(warnings).isEmpty();
    assertThat(run("PICK p AS FROM 't.csv'; MAXIMIZE (SELECT sum(lots - 3) FROM p); FROM p"))
        .containsExactly("optimal 2", "5 | 3/4/2021");
    assertThat(warnings).singleElement().asString().contains("ambiguous", "stays text");
  }

  @Test
  void aWorkbookReadsBackAsItWasWritten() {
    String cells =
        "'007' AS a, 1.25 AS b, x, DATE '2024-02-29' AS d, TIMESTAMP '2024-02-29 13:14:15.25' AS e,"
            + " TIME '09:30:01' AS f, true AS g, NULL AS h, 'a<&\"é😀' || chr(1) || '_x0041_' || chr(13) || 'b' AS i";
    List<String> written = run("DECLARE x INT BETWEEN 0 AND 9; MAXIMIZE x; SELECT " + cells);
    assertThat(run("COPY (SELECT " + cells + ") TO 'a.xlsx'; FROM 'a.xlsx'")).isEqualTo(written);
    assertThat(warnings).isEmpty();
  }

  @Test
  void textStaysTextAndNoDigitIsLost() throws IOException {
    run(
        """
        COPY (SELECT '=1+1' AS "=A2", '12', 1234567890123456789, 'inf'::DOUBLE, DATE '1850-01-01')
        TO 'a.xlsx'""");
    List<Row> rows = rowsOf("a.xlsx");
    assertThat(rows.get(1).stream().map(Cell::getText))
        .containsExactly("=1+1", "12", "1234567890123456789", "Infinity", "1850-01-01");
    assertThat(rows.stream().flatMap(Row::stream).map(Cell::getType)).containsOnly(CellType.STRING);
    assertThat(warnings).hasSize(3);
  }

  @Test
  void aTableItsColumnsAndOptions() throws IOException {
    run("CREATE TABLE t AS SELECT 1 AS a, ?::INT AS b; ASSERT (SELECT b FROM t) = 4");
    run("COPY main.t (b, a) TO $out WITH (HEADER false, SHEET 'P&L'); COPY t TO 'b.XLSX'");
    assertThat(run("FROM 'named.xlsx#header=none&sheet=P&L'; FROM 'b.XLSX'"))
        .containsExactly("feasible", "4 | 1", "1 | 4");
    run("COPY t TO 'c.xlsx' (FORMAT csv)");
    assertThat(folder.resolve("c.xlsx")).hasContent("a,b\n1,4");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '~',
      quoteCharacter = '"',
      value = {
        "(SELECT error('late')) TO 'a.xlsx' ~ late",
        "(SELECT repeat('x', 32768)) TO 'a.xlsx' ~ at most 32767",
        "(FROM range(1048576)) TO 'a.xlsx' ~ at most 1048576 rows",
        "(SELECT 1) TO 'a.xlsx' (SHEET 'a/b') ~ a sheet's name",
        "(SELECT 1) TO 'a.xlsx' (DELIMITER ';') ~ expected SHEET",
        "(SELECT 1) TO 'gone/a.xlsx' ~ folder does not exist",
      })
  void aFailureLeavesTheOldFile(String rest, String words) throws IOException {
    Path old = Files.writeString(folder.resolve("a.xlsx"), "old");
    assertThatThrownBy(() -> run("COPY " + rest))
        .isInstanceOf(ScriptException.class)
        .hasMessageContaining(words);
    assertThat(folder.toFile().list()).containsExactly("a.xlsx");
    assertThat(old).hasContent("old");
  }

  @Test
  void aWorkbookStaysInsideTheSandbox() throws IOException {
    Path inside = Files.createDirectory(folder.resolve("in"));
    Files.createSymbolicLink(inside.resolve("door"), folder);
    session.confine(inside);
    run("COPY (SELECT 1) TO 'in/a.xlsx'");
    for (String name : List.of("a.xlsx", "in/../a.xlsx", "in/door/a.xlsx")) {
      assertThatThrownBy(() -> run("COPY (SELECT 1) TO '" + name + "'"))
          .hasMessageContaining("outside the sandbox");
    }
    assertThat(folder.toFile().list()).containsExactly("in");
  }
}
