package dev.modata.sql.linear.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.modata.solver.Options;
import dev.modata.solver.Status;
import dev.modata.sql.Assertion;
import dev.modata.sql.Report;
import dev.modata.sql.Script;
import dev.modata.sql.ScriptException;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LinearFileTest {
  private final List<String> warnings = new ArrayList<>();

  /** A semicolon stands for the end of a line. */
  private Report solve(String name, String text) {
    Script script = Script.of(name, text.replace(";", "\n"), Path.of(""));
    return new LinearFile(script, warnings::add)
        .solve(Options.defaults().withThreads(1), 1, true, false, false);
  }

  private static String outcome(Report report) {
    return report.status() == Status.OPTIMAL
        ? report.objectives().get(0).toString()
        : report.status().toString();
  }

  /** One column x of cost 1 or -1, with one row r of a given sense; then the rest. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      1  | G | RHS; b r 0.1                             | 1/10
      1  | G | RHS; r 1.5D+1                            | 15
      1  | G | RHS; b r 2 cost 40                       | -38
      -1 | G | RHS; b r 2;RANGES; w r -3                | -5
      1  | L | RHS; b r 9;RANGES; w r 3                 | 6
      1  | E | RHS; b r 9;RANGES; w r -3                | 6
      -1 | E | RHS; b r 9;RANGES; w r -3                | -9
      -1 | E | RHS; b r 9;RANGES; w r 3                 | -12
      -1 | L | RHS; b r 1e30                            | UNBOUNDED
      1  | N | BOUNDS; LO b x -2.5                      | -5/2
      -1 | N | BOUNDS; UP x 2.5                         | -5/2
      1  | N | BOUNDS; FX b x 7                         | 7
      1  | G | RHS; b r -4;BOUNDS; FR b x               | -4
      1  | G | RHS; b r -4;BOUNDS; MI x                 | -4
      -1 | L | RHS; b r 4;BOUNDS; MI b x                | -4
      -1 | N | BOUNDS; UP b x 3; PL b x                 | UNBOUNDED
      -1 | N | BOUNDS; UP b x Infinity                  | UNBOUNDED
      1  | G | RHS; b r 0.2;BOUNDS; BV b x 1            | 1
      1  | N | BOUNDS; LI b x 1.2                       | 2
      -1 | N | BOUNDS; UI b x 3.9                       | -3
      1  | N | BOUNDS; LO b x 5; SC b x 8               | 0
      1  | G | RHS; b r 1;BOUNDS; LO b x 4.5; SC b x 8  | 9/2
      1  | G | RHS; b r 1;BOUNDS; LO b x 4.5; SI b x 8  | 5
      1  | N | BOUNDS; LO b x 5; UP b x 4               | INFEASIBLE
      1  | N | BOUNDS; LI b x 4.2; UI b x 4.8           | INFEASIBLE
      -1 | L | RHS; b r -1;BOUNDS; BV b x;INDICATORS; IF r x 1 | 0
      """)
  void sidesRangesAndBoundsOfMps(int cost, String sense, String rest, String expected) {
    String mps =
        "NAME t;ROWS; N cost; %s r;COLUMNS; x cost %d r 1;%s;ENDATA".formatted(sense, cost, rest);
    assertThat(outcome(solve("t.mps", mps))).isEqualTo(expected);
    assertThat(warnings).isEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      OBJSENSE;    MAX    | ``                   | 1    | ``
      OBJSENSE MAXIMIZE   | UP b n 9.5           | 6    | ``
      OBJSENSE;MAX        | LO b n 0             | 6    | ``
      OBJNAME other       | UP b n 3             | -6   | ``
      *SENSE:Maximize     | ``                   | 0    | a comment does not set the sense
      OBJSENSE MAX        | UP b n -2            | -2   | taken for minus infinity
      OBJSENSE MAX        | UP b n 2; UP c n 4   | 2    | the set c is ignored
      """)
  void objectivesMarkersAndWarningsOfMps(
      String head, String bounds, String expected, String warning) {
    String mps =
        "NAME;%s;ROWS; N gain; N other; L r;COLUMNS; m 'MARKER' 'INTORG';n gain 1 r 2 $ a remark;\tn\tother\t-2; m 'MARKER' 'INTEND';RHS;RHS r 13;BOUNDS; %s;ENDATA";
    assertThat(outcome(solve("T.MPS", mps.formatted(head, bounds)))).isEqualTo(expected);
    assertThat(String.join("", warnings)).contains(warning);
    assertThat(warnings).hasSize(warning.isEmpty() ? 0 : 1);
  }

  @Test
  void namesInAFixedFileMayHoldSpaces() {
    Report report =
        solve(
            "t.mps",
            """
        NAME          A FIXED FILE
        ROWS
         N  COST
         G  AT LEAST
        COLUMNS
            RED OAK   COST                3.   AT LEAST            .3
            PINE      COST                2.   AT LEAST            .1
        RHS
                      AT LEAST            1.
        BOUNDS
         UP MY SET    RED OAK             2.
        ENDATA
        """);
    assertThat(outcome(report)).isEqualTo("14");
    assertThat(report.unknowns())
        .containsExactly(
            Map.entry("RED OAK", new BigDecimal("2")), Map.entry("PINE", new BigDecimal("4")));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      Minimize; obj: x;Subject To; c: 3 x >= 1;End                                 | 1/3
      MAX; 2x + 3y - x + 10;st; x + y <= 4; -x + y < 1e0;END                       | 19
      min \\\\ cost; o:; - x;s.t.; a: x; + y; <= 2.5 b: y >= 1;end                 | -3/2
      Minimize; x;Subject To; r: -5 <= x - y <= 8;Bounds; x free; y = 2;End        | -3
      Maximize; x;Subject To; r: 8 >= x + 2 >= -5;End                              | 6
      Minimize; x;Subject To; x >= -7;Bounds; -inf <= x <= -1;End                  | -7
      Minimize; x;Subject To;Bounds; x <= -1;End                                   | INFEASIBLE
      Maximize; x[1,2] + b;Such That; x[1,2] =< 2.7;Generals; x[1,2];Binaries; b;End | 3
      Maximize; bin + end;st; bin + end <= 1.5;bin; bin; end;end                   | 1
      Maximize; x + 3 b;st; i: b = 1 -> x <= 2;Bounds; x <= 4;Binary; b;End        | 5
      Minimize; x;st; x >= 1;Bounds; 3 <= x <= 9;Semi-Continuous; x;SOS;End        | 3
      Maximize; obj: x;st; c: 0 >= -1; - x <= 5;End                                | UNBOUNDED
      Minimize; obj:;Subject To; c: x >= 1;End                                     | 0
      """)
  void wordingsOfLp(String text, String expected) {
    assertThat(outcome(solve("t.lp", text))).isEqualTo(expected);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
      t.mps | ROWS; N c;COLUMNS; x c 1                        | 4:7: the file ends before ENDATA
      t.mps | hello world                                     | 1:1: expected NAME or ROWS, not hello
      t.mps | ROWS; N c;COLUMS;ENDATA                         | 3:1: there is no section COLUMS
      t.mps | ROWS; X c;ENDATA                                | 2:1: expected N, E, L or G
      t.mps | ROWS; N c; L c;ENDATA                           | 3:4: there is a row c already
      t.mps | ROWS; N c;COLUMNS; x d 1;ENDATA                 | 4:4: there is no row d
      t.mps | ROWS; N c;COLUMNS; x c 1,5;ENDATA               | 4:6: expected a number
      t.mps | ROWS; N c;COLUMNS; x c 1e999999999;ENDATA       | 4:6: expected a number
      t.mps | ROWS; N c;COLUMNS; x c 1 c 2;ENDATA             | 4:8: x has an entry in this row already
      t.mps | ROWS; N c;COLUMNS; x c 1;BOUNDS; UP b y 1;ENDATA | 6:7: there is no column y
      t.mps | ROWS; N c;COLUMNS; x c 1;BOUNDS; UP b x;ENDATA  | 6:1: expected a number after the column
      t.mps | ROWS; N c;COLUMNS; x c 1;BOUNDS; LO b x 1e30;ENDATA | 6:9: a lower bound cannot be infinity
      t.mps | ROWS; N c;COLUMNS; x c 1;QUADOBJ; x x 1;ENDATA  | 5:1: the section QUADOBJ is not supported
      t.lp  | Min; x\1 + y;End                                | 2:3: this is not plain text
      t.lp  | max: 3x + 2y                                    | 1:1: expected Minimize or Maximize
      t.lp  | Min; x;st; x >= 1                               | 4:8: the file ends before End
      t.lp  | Min; x y;st;End                                 | 2:4: expected + or -
      t.lp  | Min; x;st; x >= 2 y; + z <= 3;End               | 4:9: expected the end of the row
      t.lp  | Min; x;st; x >= y;End                           | 4:7: expected a number, not y
      t.lp  | Min; 2,5 x;End                                  | 2:3: expected a variable
      t.lp  | Min; x + [ x ^ 2 ] / 2;End                      | 2:6: quadratic terms are not supported
      t.lp  | Min; x;st; 1 <= x >= 0;End                      | 4:12: the two comparisons
      t.lp  | Min; x;SOS; s: S1:: x:1;End                     | 3:1: the section SOS is not supported
      t.lp  | Min; x;End; x >= 1                              | 4:2: expected nothing after End
      """)
  void errorsGiveThePlaceAndTheCause(String name, String text, String message) {
    assertThatThrownBy(() -> solve(name, text))
        .isInstanceOf(ScriptException.class)
        .hasMessageStartingWith(name + ":" + message);
  }

  @Test
  void aConflictNamesItsRowsAndLines() {
    Report report =
        solve("t.lp", "Min; x;st; most: x + y <= 3; idle: x - y <= 9; least: 2 x + 2 y >= 7;End");
    assertThat(report.conflict()).containsExactly("most", "least");
    assertThat(report.assertions()).extracting(Assertion::line).containsExactly(4, 6);
    assertThat(report.assertions().get(0).source()).isEqualTo("most: x + y <= 3");
  }

  @Test
  void decimalsAreNotRounded() {
    assertThat(solve("t.lp", "Min; x;st; 0.1 x + 0.2 x = 0.3; x = 1;End").status())
        .isEqualTo(Status.OPTIMAL);
    assertThat(solve("t.lp", "Min; x;st; 3 x = 1; x <= 0.333333333333333333;End").status())
        .isEqualTo(Status.INFEASIBLE);
  }
}
