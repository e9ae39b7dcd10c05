package dev.modata.cli.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

/** Uses the archive as a stranger would: outside the checkout, and through a symlink. */
@DisabledOnOs(OS.WINDOWS)
class ArchiveIT {
  private static final String VERSION = System.getProperty("modata.version");
  private static final Path STEM = Path.of("target", "modata-" + VERSION).toAbsolutePath();

  @TempDir static Path folder;
  private static Path root;
  private static Path link;

  @BeforeAll
  static void unpack() throws IOException {
    Path parent = Files.createDirectory(folder.resolve("my programs"));
    assertThat(run(Map.of(), "tar", "xzf", STEM + ".tar.gz", "-C", parent.toString()).exit())
        .isZero();
    root = parent.resolve(STEM.getFileName());
    link =
        Files.createSymbolicLink(
            folder.resolve("modata"), folder.relativize(root.resolve("bin/modata")));
  }

  private static Invocation run(Map<String, String> variables, String... command)
      throws IOException {
    Path out = Files.createTempFile(folder, "out", "");
    Path err = Files.createTempFile(folder, "err", "");
    ProcessBuilder builder =
        new ProcessBuilder(command)
            .directory(folder.toFile())
            .redirectOutput(out.toFile())
            .redirectError(err.toFile());
    builder.environment().put("JAVA_HOME", System.getProperty("java.home"));
    builder.environment().put("MODATA_CACHE", folder.resolve("cache").toString());
    builder.environment().remove("MODATA_JAVA_OPTS");
    builder.environment().remove("JAVA_TOOL_OPTIONS");
    builder.environment().putAll(variables);
    int exit = builder.start().onExit().join().exitValue();
    return new Invocation(exit, Files.readString(out), Files.readString(err));
  }

  private static List<String> files() throws IOException {
    try (Stream<Path> paths = Files.walk(root)) {
      return paths
          .filter(Files::isRegularFile)
          .map(file -> root.getParent().relativize(file).toString())
          .toList();
    }
  }

  @Test
  void itRunsExamplesAndWritesNothingInItsFolder() throws IOException {
    List<String> before = files();
    for (String name : List.of("portfolio.sql", "bonus.sql", "qbf.smt2")) {
      Path example = root.resolve("examples").resolve(name);
      assertThat(run(Map.of(), link.toString(), "solve", example.toString()))
          .isEqualTo(Invocation.solve(example));
    }
    assertThat(files()).hasSameElementsAs(before);
    assertThat(run(Map.of(), link.toString(), "--version").out())
        .isEqualTo("modata " + VERSION + "\n");
  }

  @Test
  void laterRunsMapTheirClassesFromTheCache() throws IOException {
    Invocation run =
        run(Map.of("MODATA_JAVA_OPTS", "-Xlog:class+load"), link.toString(), "--version");
    assertThat(run.out()).contains("internal.Commands source: shared objects file");
  }

  @Test
  void itRunsWhereNoCacheCanBeWritten() throws IOException {
    Path example = root.resolve("examples/portfolio.sql");
    Map<String, String> unwritable = Map.of("MODATA_CACHE", example.resolve("cache").toString());
    assertThat(run(unwritable, link.toString(), "solve", example.toString()))
        .isEqualTo(Invocation.solve(example));
  }

  @Test
  void theZipHoldsTheSameFiles() throws IOException {
    try (ZipFile zip = new ZipFile(STEM + ".zip")) {
      assertThat(zip.stream().filter(entry -> !entry.isDirectory()).map(ZipEntry::getName))
          .hasSameElementsAs(files())
          .contains(STEM.getFileName() + "/bin/modata.cmd");
    }
  }

  @Test
  void everyLibraryIsCredited() throws IOException {
    List<String> credited = new ArrayList<>(List.of("modata-.*"));
    Pattern.compile("`([\\w*-]+)`")
        .matcher(Files.readString(root.resolve("licenses/README.md")))
        .results()
        .forEach(name -> credited.add(name.group(1).replace("*", ".*") + "-\\d.*"));
    assertThat(root.resolve("lib/libraries").toFile().list())
        .isNotEmpty()
        .allMatch(jar -> credited.stream().anyMatch(jar::matches));
  }

  @Test
  void completionOffersTheOptionsThatEachCommandTakes() throws IOException {
    String complete =
        "source \"$0\"; COMP_WORDS=(modata \"$1\" --); COMP_CWORD=2; _modata; echo ${COMPREPLY[*]}";
    String script = root.resolve("completions/modata.bash").toString();
    for (String command : List.of("solve", "shell", "export", "generate")) {
      String taken = Invocation.of(command, "--none").err().replaceAll("(?s).*takes|\n.*", "");
      assertThat(options(run(Map.of(), "bash", "-c", complete, script, command).out()))
          .isNotEmpty()
          .hasSameElementsAs(options(taken));
    }
  }

  private static List<String> options(String text) {
    return Pattern.compile("--[\\w-]+").matcher(text).results().map(MatchResult::group).toList();
  }
}
