package dev.modata.cli.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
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
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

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
    Map<String, String> all = new HashMap<>(variables);
    all.put("JAVA_HOME", System.getProperty("java.home"));
    all.putIfAbsent("MODATA_CACHE", folder.resolve("cache").toString());
    return Invocation.ofProcess(folder, all, command);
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
  void theJdbcPagesProgramRunsWithOnlyLibOnItsClassPath() throws IOException {
    MatchResult example =
        JavaApiPageTest.EXAMPLE
            .matcher(Files.readString(root.resolve("docs/jdbc.md")))
            .results()
            .findFirst()
            .orElseThrow();
    Path source = Files.writeString(folder.resolve("Purchase.java"), example.group(1));
    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    Invocation run = run(Map.of(), java, "-cp", root + "/lib/*", source.toString());
    assertThat(run.out()).as(run.err()).isEqualTo(example.group(2));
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

  private static Invocation solveInASmallHeap(String sql, String... flags) throws IOException {
    Path script = Files.writeString(folder.resolve("big.sql"), sql);
    List<String> words = new ArrayList<>(List.of(link.toString(), "solve", script.toString()));
    words.addAll(List.of(flags));
    return run(Map.of("MODATA_JAVA_OPTS", "-Xmx64m"), words.toArray(String[]::new));
  }

  @Test
  void whatCannotFitASmallHeapIsRefusedAtOnce() throws IOException {
    Invocation large = solveInASmallHeap("SELECT 1;".repeat(200_000));
    assertThat(large.exit()).isEqualTo(2);
    assertThat(large.err()).contains("the script is larger than");
    Invocation wide =
        solveInASmallHeap(
            """
            CREATE TABLE t AS SELECT i, ?::INT AS v FROM range(3000) r(i);
            ASSERT NOT EXISTS (FROM t a, t b WHERE a.i < b.i AND a.v + b.v = a.i);
            """,
            "--engine=eager");
    assertThat(wide.exit()).isEqualTo(2);
    assertThat(wide.err()).contains("the problem expands to more than").doesNotContain("\tat ");
  }

  @Test
  void aFullHeapEndsAsUnknownWithAdvice() throws IOException {
    Invocation run =
        solveInASmallHeap("SELECT repeat('x', 1000) FROM range(200000);", "--format=json");
    assertThat(run.exit()).isEqualTo(3);
    assertThat(run.out()).startsWith("{\"status\":\"unknown\"");
    assertThat(run.err()).contains("out of memory", "-Xmx").hasLineCount(1);
  }

  @Test
  void theZipHoldsTheSameFiles() throws IOException {
    try (ZipFile zip = new ZipFile(STEM + ".zip")) {
      assertThat(zip.stream().filter(entry -> !entry.isDirectory()).map(ZipEntry::getName))
          .hasSameElementsAs(files())
          .contains(STEM.getFileName() + "/bin/modata.cmd");
    }
  }

  @ParameterizedTest
  @CsvSource({"logic, Term", "solver, Solver", "sql, Session", "smtlib, SmtLib"})
  void eachLibraryHasSourcesAndJavadoc(String module, String type) throws IOException {
    String stem = "../" + module + "/target/modata-" + module + "-" + VERSION;
    try (ZipFile sources = new ZipFile(stem + "-sources.jar");
        ZipFile javadoc = new ZipFile(stem + "-javadoc.jar")) {
      assertThat(sources.getEntry("dev/modata/" + module + "/" + type + ".java")).isNotNull();
      assertThat(javadoc.stream().map(ZipEntry::getName))
          .contains("dev/modata/" + module + "/" + type + ".html")
          .noneMatch(name -> name.contains("/internal/"));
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
