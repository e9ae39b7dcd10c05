package dev.modata.cli.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CommandsTest {
  @TempDir Path folder;

  private Invocation solve(String sql, String... flags) throws IOException {
    return Invocation.solve(Files.writeString(folder.resolve("model.sql"), sql), flags);
  }

  @Test
  void jsonHasExactNumbersAndIsoDates() throws IOException {
    Invocation run =
        solve(
            """
            DECLARE x DECIMAL(4, 2) BETWEEN 0 AND 1.25;
            MAXIMIZE x / 2;
            SELECT 'Zürich 🦆' AS s, 2::HUGEINT << 100 AS big, 0.10 AS d, 'nan'::DOUBLE AS n, NULL AS z,
                   TIMESTAMP '2024-01-31 12:00' AS t, [x] AS l;
            """,
            "--format",
            "json");
    assertThat(run.exit()).isZero();
    assertThat(run.out())
        .hasLineCount(1)
        .startsWith(
            "{\"status\":\"optimal\",\"objective\":[0.625],\"bound\":[0.625],\"unknowns\":{\"x\":1.25},")
        .contains(
            "[[\"Zürich 🦆\",2535301200456458802993406410752,0.10,\"NaN\",null,\"2024-01-31T12:00:00\",[1.25]]]",
            "\"stats\":{\"load_seconds\":");
  }

  @Test
  void valuesThatJavaHasNoFormForAreText() throws IOException {
    String sql =
        """
        SELECT 'infinity'::DATE, '-infinity'::TIMESTAMP, 'infinity'::TIMESTAMPTZ, ['-infinity'::DATE],
               TIME '24:00', ['a'::BLOB, ''::BLOB, NULL];
        FROM (SELECT * EXCLUDE (time_tz) FROM test_all_types());
        """;
    assertThat(solve(sql, "--format=json").out())
        .contains(
            """
            [["infinity","-infinity","infinity",["-infinity"],"24:00:00",["\\\\x61","",null]]]\
            """);
    assertThat(solve("SELECT {a: TIME '24:00'};").err())
        .contains("model.sql:1:", "cast it to TEXT");
  }

  @Test
  void csvKeepsTextFromBecomingAFormula() throws IOException {
    Invocation run =
        solve(
            "SELECT '=1+1' AS \"@a\", -5 AS b, '-5' AS c, ' +cmd' AS d, 'x,\"y' AS e, '' AS f, NULL AS g;",
            "--format=csv");
    assertThat(run)
        .isEqualTo(
            new Invocation(
                0, "'@a,b,c,d,e,f,g\n'=1+1,-5,-5,' +cmd,\"x,\"\"y\",\"\",\n", "feasible\n"));
  }

  @Test
  void aTableAlignsWideLettersAndEscapesControls() throws IOException {
    assertThat(solve("FROM (VALUES ('東京', 5), ('a' || chr(27) || chr(10), 120)) t(city, n);").out())
        .isEqualTo(
            """
            city       n
            -------  ---
            東京       5
            a\\x1b\\n  120

            feasible
            """);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '"',
      value = {
        "5 | 5",
        "-0.50 | -0.50",
        "TRUE | true",
        "007 | \"\"\"007\"\"\"",
        "'5' | \"\"\"5\"\"\"",
        "a=b'); -- | \"\"\"a=b'); --\"\"\""
      })
  void aParameterIsAValue(String value, String json) throws IOException {
    assertThat(solve("SELECT $p;", "--param", "P=" + value, "--format=json").out())
        .contains("[[" + json + "]]");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "ASSERT no: 1 = 2; | 1 | infeasible; conflict: no",
        "DECLARE x INT; MAXIMIZE x; | 1 | unbounded",
        "DECLARE x INT; ASSERT x = 3; | 0 | feasible",
      })
  void theStatusGivesTheExitCode(String sql, int exit, String status) throws IOException {
    Invocation run = solve(sql, "--explain", "--threads", "1", "--seed", "-3", "--engine", "lazy");
    assertThat(run.exit()).isEqualTo(exit);
    assertThat(run.out()).contains(status);
  }

  @Test
  void theTimeLimitCoversTheDatabase() throws IOException {
    Invocation run =
        solve(
            "SELECT sum(hash(i)) FROM range(1000000000000) r(i);",
            "--time-limit=0.2",
            "--format=json");
    assertThat(run.exit()).isEqualTo(3);
    assertThat(run.out()).startsWith("{\"status\":\"unknown\"").hasLineCount(1);
  }

  @ParameterizedTest
  @CsvSource({"(, ), 1000", "'CASE WHEN true THEN ', ' END', 1000", "[, ], 100"})
  void nestingHasALimit(String open, String close, int limit) throws IOException {
    int below = limit * 9 / 10;
    assertThat(solve("SELECT " + open.repeat(below) + "1" + close.repeat(below)).exit()).isZero();
    assertThat(solve("SELECT " + open.repeat(limit + 1) + "1" + close.repeat(limit + 1)).err())
        .contains("nested more than " + limit + " deep");
  }

  @Test
  void aCopyThatFailsLeavesNoPartOfAFile() throws IOException {
    Path old = Files.writeString(folder.resolve("old.csv"), "kept");
    String failing = "COPY (SELECT if(i < 300000, i, error('late')) FROM range(400000) r(i)) TO ";
    assertThat(solve(failing + "'old.csv'").err()).contains("late");
    assertThat(solve(failing + "'new.csv'").err()).contains("late");
    assertThat(old).hasContent("kept");
    assertThat(folder.toFile().list()).containsExactlyInAnyOrder("model.sql", "old.csv");
  }

  @Test
  void badSqlGetsItsPlaceAndACaret() throws IOException {
    Invocation run = solve("DECLARE x INT;\nASSERT x * x = 4;", "--format=json");
    assertThat(run.exit()).isEqualTo(2);
    assertThat(run.err())
        .contains("model.sql:2:", "ASSERT x * x = 4;", "^")
        .doesNotContain("Exception");
    assertThat(run.out()).startsWith("{\"status\":\"error\",\"error\":\"").hasLineCount(1);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "solve | name the file",
        "solve a.sql b.sql | name one file",
        "solve gone.sql | no such file",
        "slove a.sql | no command",
        "solve a.sql --fast | no option --fast",
        "solve a.sql --gap | --gap needs a value",
        "solve a.sql --gap -1 | --gap takes a fraction",
        "solve a.sql --time-limit NaN | number of seconds",
        "solve a.sql --threads 0 | from 1 to",
        "solve a.sql --engine quick | auto, lazy, eager",
        "solve a.sql --explain=yes | takes no value",
        "solve a.sql --param 5 | NAME=VALUE",
      })
  void badUsageIsStillOneJsonObject(String line, String message) {
    Invocation run = Invocation.of((line + " --format json").split(" "));
    assertThat(run.exit()).isEqualTo(2);
    assertThat(run.err()).contains(message);
    assertThat(run.out()).startsWith("{\"status\":\"error\"").contains(message).hasLineCount(1);
  }

  @Test
  void helpIsAResultOnlyWhenAskedFor() {
    Invocation help = Invocation.of("solve", "--help");
    assertThat(help.exit()).isZero();
    assertThat(Invocation.of()).isEqualTo(new Invocation(2, "", help.out()));
  }
}
