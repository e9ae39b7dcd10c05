package dev.modata.cli.internal;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;

/**
 * Runs each example, whose output closes it as a comment, and each {@code sql} block of the README
 * and of every page that holds {@code <!-- tested -->}. A block must print the {@code text} block
 * that follows it, or with none must find a solution. It can read the examples' files, and those
 * that its page gives as {@code csv NAME} blocks. A {@code shell} block is typed into the shell, an
 * {@code sh} block on a tested page is a command line, and a {@code sql FILE} block must be a copy
 * of that file.
 */
class DocumentsTest {
  private static final Path ROOT = Path.of("..");
  private static final String TESTED = "<!-- tested -->";
  private static final String OUTPUT = "-- Output:\n";
  private static final Pattern BLOCK = Pattern.compile("(?ms)^```([^\\n]*)\\n(.*?)^```$");

  @TempDir Path folder;

  private static List<Path> files(String directory, String extension) throws IOException {
    try (Stream<Path> files = Files.list(ROOT.resolve(directory))) {
      return files.filter(file -> file.toString().endsWith(extension)).sorted().toList();
    }
  }

  private static String read(Path file) throws IOException {
    return Files.readString(file).replace("\r\n", "\n");
  }

  @TestFactory
  Stream<DynamicTest> examples() throws IOException {
    List<Path> scripts = files("examples", ".sql");
    assertThat(scripts).isNotEmpty();
    return scripts.stream().map(script -> dynamicTest(script.toString(), () -> runExample(script)));
  }

  private static void runExample(Path script) throws IOException {
    String text = read(script);
    assertThat(text).contains(OUTPUT);
    String shown =
        text.substring(text.indexOf(OUTPUT) + OUTPUT.length())
            .lines()
            .map(line -> line.replaceFirst("^-- ?", "") + "\n")
            .collect(Collectors.joining());
    assertThat(Invocation.of("solve", script.toString())).isEqualTo(new Invocation(0, shown, ""));
  }

  @TestFactory
  List<DynamicTest> pages() throws IOException {
    for (Path data : files("examples", ".csv")) {
      Files.copy(data, folder.resolve(data.getFileName()));
    }
    List<Path> pages = new ArrayList<>(files(".", "README.md"));
    for (Path page : files("docs", ".md")) {
      if (read(page).contains(TESTED)) {
        pages.add(page);
      }
    }
    List<DynamicTest> tests = new ArrayList<>();
    for (Path page : pages) {
      String text = read(page);
      List<MatchResult> blocks = BLOCK.matcher(text).results().toList();
      for (int i = 0; i < blocks.size(); i++) {
        int index = i;
        String kind = blocks.get(i).group(1);
        String name = page + ":" + (text.substring(0, blocks.get(i).start()).lines().count() + 1);
        if (kind.matches("(sql|lp) .*")) {
          tests.add(
              dynamicTest(
                  name,
                  () ->
                      assertThat(blocks.get(index).group(2))
                          .isEqualTo(read(ROOT.resolve(kind.substring(kind.indexOf(' ') + 1))))));
        } else if (kind.matches("sql|shell") || (kind.equals("sh") && text.contains(TESTED))) {
          tests.add(dynamicTest(name, () -> runBlock(blocks, index)));
        }
      }
    }
    assertThat(tests).isNotEmpty();
    return tests;
  }

  /** A command reads the checkout's examples, and writes to the test's folder. */
  private String located(String word) {
    return word.startsWith("examples/")
        ? ROOT.resolve(word).toString()
        : word.matches(".*\\.(db|html)") ? folder.resolve(word).toString() : word;
  }

  private void runBlock(List<MatchResult> blocks, int index) throws IOException {
    for (MatchResult earlier : blocks.subList(0, index)) {
      if (earlier.group(1).startsWith("csv ")) {
        Files.writeString(
            folder.resolve(earlier.group(1).substring("csv ".length())), earlier.group(2));
      }
    }
    String sql = blocks.get(index).group(2);
    Path script = Files.writeString(folder.resolve("model.sql"), sql);
    Invocation run =
        switch (blocks.get(index).group(1)) {
          case "shell" -> Invocation.withInput(sql, "shell");
          case "sh" ->
              Invocation.of(
                  Stream.of(sql.strip().split(" "))
                      .skip(1)
                      .map(this::located)
                      .toArray(String[]::new));
          default -> Invocation.of("solve", script.toString());
        };
    if (index + 1 < blocks.size() && blocks.get(index + 1).group(1).equals("text")) {
      String printed =
          run.exit() == Exit.BAD_INPUT.code()
              ? run.err().replace(script.toString(), "model.sql")
              : run.out();
      assertThat(printed).as("%s%s", sql, run.err()).isEqualTo(blocks.get(index + 1).group(2));
    } else {
      assertThat(run.exit()).as("%s%s", sql, run.err()).isZero();
    }
  }
}
