package dev.modata.cli.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SmtLibCommandsTest {
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({"true, sat, 0", "false, unsat, 1", "nothing, unknown, 2"})
  void theExitCodeFollowsTheResponses(String term, String response, int exit) {
    Invocation run = Invocation.withInput("(assert " + term + ")(check-sat)", "solve", "-");
    assertThat(run.out().lines()).endsWith(response);
    assertThat(run.exit()).isEqualTo(exit);
  }

  @Test
  void aSqlModelKeepsItsOptimumAndItsNamesInSmtLib() throws IOException {
    String sql =
        "DECLARE crates INT BETWEEN 0 AND 9; ASSERT 7 * crates <= $room; MAXIMIZE 2 * crates;";
    String model = Files.writeString(folder.resolve("model.sql"), sql).toString();
    Invocation export = Invocation.of("export", model, "--to", "smt2", "--param", "room=30");
    Invocation run = Invocation.withInput(export.out() + "(get-value (crates))", "solve", "-");
    assertThat(run.out()).startsWith("sat").contains(" 8)", "((crates 4))");
    assertThat(Invocation.of("export", model, "--to", "mps", "--param", "room=30").out())
        .contains("crates objective -2");
  }

  @Test
  void anExportThatFailsWritesNothingAndSaysWhy() throws IOException {
    String file = Files.writeString(folder.resolve("a.smt2"), "\n(assert x)").toString();
    Invocation run = Invocation.of("export", file, "--to", "mps");
    assertThat(run.out()).isEmpty();
    assertThat(run.err()).startsWith(file + ":2:9: x is not declared");
    assertThat(run.exit()).isEqualTo(Exit.BAD_INPUT.code());
    assertThat(Invocation.of("solve", file + ".smt2").err()).contains("there is no such file");
  }
}
