package dev.modata.cli.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class JavaApiPageTest {
  static final Pattern EXAMPLE = Pattern.compile("(?s)```java\n(.*?)```\\s*```text\n(.*?)```");

  @Test
  void eachExamplePrintsWhatThePageShows(@TempDir Path folder) throws IOException {
    List<MatchResult> examples =
        EXAMPLE.matcher(Files.readString(Path.of("..", "docs", "java-api.md"))).results().toList();
    assertThat(examples).hasSize(2);
    for (MatchResult example : examples) {
      Path source = Files.writeString(folder.resolve("Example.java"), example.group(1));
      Invocation run = Invocation.ofJava(folder, source.toString());
      assertThat(run.out()).as(run.err()).isEqualToNormalizingNewlines(example.group(2));
    }
  }
}
