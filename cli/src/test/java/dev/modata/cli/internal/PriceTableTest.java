package dev.modata.cli.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PriceTableTest {
  private static final String MODEL =
      """
      CREATE TABLE t AS SELECT i, ?::DOUBLE AS x FROM range(30) r(i);
      ASSERT cap: NOT EXISTS (FROM t WHERE 3 * x > 1);
      MAXIMIZE (SELECT sum(i * x) FROM t);
      """;

  @TempDir Path folder;

  @Test
  void eachFormatHasThePrices() throws IOException {
    Path model = Files.writeString(folder.resolve("m.sql"), MODEL);
    Path page = folder.resolve("m.html");
    assertThat(Invocation.solve(model, "--sensitivity", "--report", page.toString()).out())
        .containsSubsequence("i = 10", "i = 29", "and 9 smaller prices", "optimal")
        .doesNotContain("i = 9 ");
    assertThat(Files.readString(page))
        .containsSubsequence("Shadow prices", "i = 1<", "3 * x &gt; 1");
    assertThat(Invocation.solve(model, "--sensitivity", "--format", "json").out())
        .contains("\"sensitivity\":[{\"name\":\"cap\",\"line\":2,")
        .contains(
            "\"prices\":[{\"row\":\"i = 0\",\"comparison\":\"3 * x > 1\",\"bound\":\"1\",\"price\":0},");
    assertThat(Invocation.solve(model, "--sensitivity", "--format", "csv").out())
        .startsWith("assertion,row,comparison,bound,price\n")
        .contains("cap,i = 6,3 * x > 1,1,2\n");
  }

  @Test
  void wholeNumbersHaveNoPrices() throws IOException {
    Path model = Files.writeString(folder.resolve("m.sql"), MODEL.replace("DOUBLE", "INT"));
    Invocation run = Invocation.solve(model, "--sensitivity");
    assertThat(run.out()).isEqualTo("optimal; objective 0\n");
    assertThat(run.err()).contains("there are no shadow prices", "use DOUBLE");
  }
}
