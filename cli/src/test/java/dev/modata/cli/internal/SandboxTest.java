package dev.modata.cli.internal;

import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.DisabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@DisabledOnOs(value = OS.WINDOWS, disabledReason = "it makes symbolic links")
class SandboxTest {
  @TempDir Path folder;
  private Path box;
  private Path outside;

  @BeforeEach
  void layOutFiles() throws IOException {
    box = Files.createDirectory(folder.resolve("box"));
    outside = Files.createDirectory(folder.resolve("box2"));
    // Semicolons and UTF-16 are read from Java, and not by DuckDB.
    Files.writeString(outside.resolve("a.csv"), "n;word\n1,5;hidden\n", UTF_16);
    Files.writeString(outside.resolve("plain.csv"), "word\nhidden\n");
    Files.createSymbolicLink(box.resolve("link.csv"), outside.resolve("a.csv"));
    Files.createSymbolicLink(box.resolve("door"), outside);
  }

  private Path script(String sql) throws IOException {
    return Files.writeString(box.resolve("model.sql"), sql);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "FROM '../box2/a.csv'",
        "FROM 'link.csv'",
        "FROM 'door/a.csv'",
        "FROM 'li*.csv'",
        "FROM '../box2/a*.csv'",
        "FROM read_csv('../box2/plain.csv')",
        "DECLARE x TEXT; ASSERT x IN (SELECT word FROM 'link.csv')",
        "COPY (SELECT 1) TO 'door/new.csv'",
        "ATTACH '../box2/new.db'",
        "EXPORT DATABASE '../box2/dump'",
      })
  void whatWorksWithoutItIsRefusedInIt(String sql) throws IOException {
    Invocation run = Invocation.solve(script(sql), "--sandbox", box.toString());
    assertThat(run.exit()).isEqualTo(2);
    assertThat(run.err()).contains("model.sql:1:", "outside the sandbox").doesNotContain("hidden");
    assertThat(outside.toFile().list()).containsExactlyInAnyOrder("a.csv", "plain.csv");
    assertThat(Invocation.solve(script(sql)).exit()).isZero();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "SET enable_external_access = true",
        "RESET allowed_directories",
        "SET lock_configuration = false",
      })
  void aScriptCannotLiftIt(String sql) throws IOException {
    assertThat(Invocation.solve(script(sql), "--sandbox", box.toString()).err()).contains("locked");
  }

  @Test
  void everythingWorksInsideIt() throws IOException {
    Files.writeString(box.resolve("b.json"), "[{\"n\": 3}, {\"n\": 8}]", UTF_16);
    Files.copy(outside.resolve("a.csv"), box.resolve("a.csv"));
    Path script =
        script(
            """
            SET TimeZone = 'UTC';
            PICK p AS SELECT n FROM 'b.json' UNION ALL SELECT n FROM 'a.csv';
            ASSERT (SELECT sum(n) FROM p) <= 10;
            MAXIMIZE (SELECT sum(n) FROM p);
            COPY (SELECT count(*) AS picked FROM p) TO 'out.csv';
            """);
    Invocation run =
        Invocation.solve(script, "--sandbox=" + box, "--threads=1", "--db=" + box.resolve("p.db"));
    assertThat(run).isEqualTo(new Invocation(0, "optimal; objective 9.5\n", ""));
    assertThat(box.resolve("out.csv")).hasContent("picked\n2");
    assertThat(box.resolve("p.db")).isNotEmptyFile();
  }

  @Test
  void itCoversExportTheShellAndTheDatabase() throws IOException {
    String flag = "--sandbox=" + box;
    assertThat(Invocation.of("export", script("FROM 'link.csv'").toString(), flag).err())
        .contains("outside the sandbox");
    assertThat(Invocation.withInput(".read " + box.resolve("link.csv"), "shell", flag).err())
        .contains("in the sandbox");
    assertThat(Invocation.solve(script("SELECT 1"), flag, "--db=" + outside.resolve("p.db")).err())
        .contains("must be inside the sandbox");
    assertThat(Invocation.solve(script("SELECT 1"), flag + "3").err())
        .contains("a folder that exists");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "FROM glob('*/*')",
        "FROM '*/plain*.csv'",
        "SELECT filename FROM read_blob(['d??r/*'])",
        "FROM glob(replace('BOX/%/%', '%', chr(42)))",
        "FROM query(replace('FROM glob(''BOX/%/%'')', '%', chr(42)))",
      })
  void noWildcardListsAFolderBehindALink(String sql) throws IOException {
    Path script = script(sql.replace("BOX", box.toString()));
    Invocation run = Invocation.solve(script, "--sandbox=" + box);
    assertThat(run.err()).contains("outside the sandbox");
    assertThat(run.out() + run.err()).doesNotContain("plain.csv");
    Files.delete(box.resolve("door"));
    Files.move(outside, box.resolve("door"));
    assertThat(Invocation.solve(script, "--sandbox=" + box).exit()).isZero();
  }
}
