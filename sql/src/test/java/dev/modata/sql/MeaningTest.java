package dev.modata.sql;

import static org.assertj.core.api.Assertions.assertThat;

import dev.modata.solver.Options;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;

/**
 * Runs the cases of meaning.sql and analytic.sql. Those with an error give its start, and may give
 * its hint.
 */
class MeaningTest {
  @TempDir Path folder;

  @TestFactory
  Stream<DynamicTest> cases() throws IOException {
    return casesOf("meaning.sql");
  }

  @TestFactory
  Stream<DynamicTest> analyticCases() throws IOException {
    return casesOf("analytic.sql");
  }

  private Stream<DynamicTest> casesOf(String file) throws IOException {
    try (InputStream in = MeaningTest.class.getResourceAsStream(file)) {
      String all = new String(in.readAllBytes(), StandardCharsets.UTF_8);
      return Stream.of(all.split("(?m)^(?=-- # )"))
          .skip(1)
          .map(
              text ->
                  DynamicTest.dynamicTest(text.lines().findFirst().orElseThrow(), () -> run(text)));
    }
  }

  private void run(String text) {
    List<String> expected =
        text.lines()
            .filter(line -> line.startsWith("--> "))
            .map(line -> line.substring(4))
            .toList();
    List<String> warnings = new ArrayList<>();
    Options options = Options.defaults().withWarnings(warnings::add);
    try (Session session = new Session()) {
      List<String> lines = Transcript.of(session.run(Script.of("m", text, folder), options));
      warnings.forEach(warning -> lines.add("warning:" + warning.split(":", -1)[3]));
      assertThat(lines).as(text).isEqualTo(expected);
    } catch (ScriptException error) {
      assertThat(error.getMessage()).as(text).startsWith("m:" + expected.get(0));
      assertThat(error.describe()).contains(expected).doesNotContain("modata$", "coalesce");
    }
  }
}
