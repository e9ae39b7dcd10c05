package dev.modata.smtlib;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

class ManualTest {
  @Test
  void eachScriptPrintsWhatThePageShows() throws IOException {
    String page = Files.readString(Path.of("../docs/smtlib.md")).replace("\r\n", "\n");
    List<MatchResult> examples =
        Pattern.compile("(?s)```smt2\n(.*?)```\n\n```text\n(.*?)\n```")
            .matcher(page)
            .results()
            .toList();
    assertThat(examples).isNotEmpty().hasSize(page.split("```smt2", -1).length - 1);
    for (MatchResult example : examples) {
      assertThat(Solvers.modata(example.group(1))).isEqualTo(example.group(2));
    }
  }
}
