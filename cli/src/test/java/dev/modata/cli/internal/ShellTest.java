package dev.modata.cli.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ShellTest {
  @TempDir Path folder;

  @Test
  void assertionsCanBeListedDroppedAndSolvedAgain() {
    Invocation run =
        Invocation.withInput(
            """
            CREATE TABLE t (k TEXT, n INT CHECK (n BETWEEN 0 AND 9));
            INSERT INTO t
              VALUES ('a;', ?);
            .tables
            .show t
            ASSERT small: (SELECT sum(n) FROM t) <= 4;
            MAXIMIZE (SELECT sum(n) FROM t);
            SOLVE;
            .assertions
            .drop small
            SELECT n FROM t;
            .quit
            SELECT 'too late';
            """,
            "shell");
    assertThat(run.err()).isEmpty();
    assertThat(run.out())
        .containsSubsequence(
            "t (k, n)",
            "a;  ?",
            "optimal; objective 4",
            "small  ASSERT small:",
            "optimal; objective 9")
        .doesNotContain("feasible", "too late");
  }

  @Test
  void anErrorEndsOnlyItsEntry() {
    Invocation run =
        Invocation.withInput(
            "SELECT nothing;\n.drop x\n.fly\n.show\nSELECT $n + 1 AS m",
            "shell",
            "--param",
            "n=41");
    assertThat(run.exit()).isEqualTo(2);
    assertThat(run.err())
        .containsSubsequence("input:1:8:", "no assertion 'x'", "no command .fly", ".show TABLE");
    assertThat(run.out()).isEqualTo(" m\n--\n42\n\n");
  }

  @Test
  void theNextRunGoesOnFromTheDatabase() {
    String db = folder.resolve("plan.db").toString();
    assertThat(
            Invocation.withInput(
                    "DECLARE x INT;\nASSERT x > 0;\nASSERT x * 2 = 14;\n", "shell", "--db", db)
                .exit())
        .isZero();
    assertThat(Invocation.withInput("SOLVE;", "shell", "--db", db).out()).contains("x = 7");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "",
        "-- a",
        "SELECT 1; -- it's",
        "SELECT ';''' /* ' */;",
        "a; /* b */ ",
        ".read it's"
      })
  void wholeEntries(String entry) {
    assertThat(Prompt.isWhole(entry)).isTrue();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"SELECT 1", "SELECT ';", "a -- b;", "a; /* b;", "SELECT $$;", "a; \"b;\""})
  void unfinishedEntries(String entry) {
    assertThat(Prompt.isWhole(entry)).isFalse();
  }
}
