package dev.modata.bench.internal;

import static java.nio.file.StandardOpenOption.APPEND;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.modata.bench.internal.ResultsFile.Row;
import dev.modata.bench.internal.families.Series;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import javax.xml.parsers.DocumentBuilderFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ResultsTest {
  @TempDir Path folder;

  private ResultsFile open(String... redo) throws IOException {
    return new ResultsFile(folder.resolve("results.tsv"), "limit 20", List.of(redo));
  }

  private static Row row(String solver, int size, String status, String objective) {
    var run = new Measurement(status, objective, size / 100.0, 0.25, 90, "lazy");
    return new Row(Part.MATRIX, solver, "fit", "fit-" + size, size, run);
  }

  @Test
  void aRunResumesFromItsWholeLines() throws IOException {
    ResultsFile first = open();
    first.add(row("auto", 100, "optimal", "5"));
    first.add(row("z3", 100, "optimal", "5"));
    Files.writeString(folder.resolve("results.tsv"), "MATRIX\tscip\tfi", APPEND);
    assertThat(open().rows(Part.MATRIX)).isEqualTo(first.rows(Part.MATRIX));
    assertThat(open("auto").rows(Part.MATRIX)).containsExactly(row("z3", 100, "optimal", "5"));
    assertThatThrownBy(() -> new ResultsFile(folder.resolve("results.tsv"), "limit 5", List.of()))
        .hasMessageContaining("other conditions");
  }

  @Test
  void onlyDifferentAnswersDisagree() throws IOException {
    ResultsFile results = open();
    results.add(row("auto", 100, "optimal", "5.5"));
    results.add(row("scip", 100, "optimal", "5.50000"));
    results.add(row("z3", 100, "timeout", ""));
    assertThat(results.problems()).isEmpty();
    results.add(row("highs", 100, "optimal", "6"));
    assertThat(results.problems())
        .containsExactly("fit-100: optimal 5.5 by [auto, scip], but optimal 6 by [highs]");
  }

  @Test
  void onlyAnswersOverRealsHaveATolerance() throws IOException {
    ResultsFile results = open();
    for (String series : List.of("blend", "fit")) {
      for (String objective : List.of("700", "700.00001")) {
        var run = new Measurement("optimal", objective, 1, 1, 0, "");
        results.add(
            new Row(
                Part.MATRIX,
                objective.equals("700") ? "auto" : "scip",
                series,
                series + "-20",
                20,
                run));
      }
    }
    assertThat(results.problems()).singleElement().asString().startsWith("fit-20");
    results.add(
        new Row(
            Part.MATRIX,
            "highs",
            "blend",
            "blend-20",
            20,
            new Measurement("optimal", "700.01", 1, 1, 0, "")));
    assertThat(results.problems()).hasSize(2);
  }

  @Test
  void largerSizesAreSkippedAfterATimeOut() throws Exception {
    ResultsFile results = open();
    results.add(row("z3", 100, "timeout", ""));
    List<Instance> instances =
        List.of(
            new Instance(Series.named("fit"), 100, Path.of("fit-100")),
            new Instance(Series.named("fit"), 200, Path.of("fit-200")));
    new Runner(new BenchSettings(), results, new Plan.Job(Part.MATRIX, "z3", instances)).run();
    assertThat(results.find(Part.MATRIX, "z3", "fit-200")).contains(Measurement.without("skipped"));
  }

  @Test
  void theTableAndThePlotShowEachSolver() throws Exception {
    ResultsFile results = open();
    results.add(row("auto", 100, "optimal", "5"));
    results.add(row("auto", 200, "optimal", "7"));
    results.add(row("z3", 100, "optimal", "5"));
    results.add(row("z3", 200, "timeout", ""));
    assertThat(Summary.of(results, new BenchSettings()))
        .contains("| fit | 200 (2.00) | 100 (1.00), timeout | lazy 2 |", "**1 of 2**");
    Path svg =
        Files.writeString(folder.resolve("plot.svg"), CactusPlot.of(results.rows(Part.MATRIX), 20));
    var plot = DocumentBuilderFactory.newInstance().newDocumentBuilder().parse(svg.toFile());
    assertThat(plot.getElementsByTagName("polyline").getLength()).isEqualTo(2);
    assertThat(plot.getDocumentElement().getTextContent()).contains("auto (2)", "z3 (1)");
  }
}
