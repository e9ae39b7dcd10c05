package dev.modata.cli.internal;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class LinearCommandsTest {
  private static final String MPS =
      "NAME\nROWS\n N cost\n G need\nCOLUMNS\n =x cost 2 need 3\n y cost 5 need 1\nRHS\n b need 1\nENDATA\n";

  @TempDir Path folder;

  private Path compressed(String name, String text) throws IOException {
    try (OutputStream out = new GZIPOutputStream(Files.newOutputStream(folder.resolve(name)))) {
      out.write(text.getBytes(UTF_8));
    }
    return folder.resolve(name);
  }

  @Test
  void aCompressedFileIsAnsweredInEachFormat() throws IOException {
    Path file = compressed("diet.mps.gz", MPS);
    assertThat(Invocation.solve(file, "--format", "json").out())
        .startsWith("{\"status\":\"optimal\",\"objective\":[0.6666666666666666]")
        .contains("\"unknowns\":{\"=x\":0.3333333333333333,\"y\":0},\"results\":[]");
    assertThat(Invocation.solve(file, "--format", "csv").out())
        .isEqualTo("variable,value\n'=x,0.3333333333333333\ny,0\n");
    assertThat(Invocation.of("export", file.toString(), "--to", "smt2").out())
        .contains("(minimize");
  }

  @Test
  void exitCodesAreThoseOfAScript() throws IOException {
    Path none = Files.writeString(folder.resolve("none.lp"), "Min\n x\nst\n c: x <= -1\nEnd\n");
    assertThat(Invocation.solve(none))
        .isEqualTo(new Invocation(1, "infeasible; conflict: c\n  line 4: c: x <= -1\n", ""));
    assertThat(Invocation.solve(none, "--param", "a=1").exit()).isEqualTo(2);
    Path cut = compressed("cut.mps.gz", MPS);
    Files.write(cut, Arrays.copyOf(Files.readAllBytes(cut), 30));
    Invocation run = Invocation.solve(cut);
    assertThat(run.err()).contains("the compressed file is cut short");
    assertThat(run.exit()).isEqualTo(2);
  }

  @Test
  void whatIsExportedIsReadBack() throws IOException {
    Path model =
        Files.writeString(
            folder.resolve("m.sql"),
            "DECLARE name INT; DECLARE y INT; ASSERT name >= 0 AND y >= 0 AND abs(name - y) >= 7; MINIMIZE name + y + 30");
    Path mps =
        Files.writeString(
            folder.resolve("m.mps"),
            Invocation.of("export", model.toString(), "--to", "mps").out());
    assertThat(Invocation.solve(mps).out()).endsWith("optimal; objective 37\n");
  }
}
