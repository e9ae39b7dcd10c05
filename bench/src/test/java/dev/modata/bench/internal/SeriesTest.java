package dev.modata.bench.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.modata.bench.internal.families.Series;
import dev.modata.bench.internal.peers.Peer;
import dev.modata.solver.Options;
import dev.modata.solver.Status;
import dev.modata.sql.Report;
import dev.modata.sql.Script;
import dev.modata.sql.Session;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** On a tiny instance of each series, the peers' models and the script give one answer. */
class SeriesTest {
  /** Sizes at which every solver is quick, where a series' first is not. */
  private static final Map<String, Integer> TINY =
      Map.of(
          "emp-keys-sat",
          8,
          "emp-keys-unsat",
          6,
          "birds-box-sat",
          30,
          "birds-box-unsat",
          20,
          "order-h1",
          30,
          "order-h7",
          20,
          "machine",
          24,
          "per-supplier",
          80,
          "portfolio-6-of",
          12,
          "portfolio-10-of",
          9);

  private static final int TINY_RULES = 30;

  @TempDir Path folder;

  static List<String> names() {
    return Series.all().stream().filter(series -> !series.hasReals()).map(Series::name).toList();
  }

  static List<String> namesWithReals() {
    return Series.all().stream().filter(Series::hasReals).map(Series::name).toList();
  }

  @ParameterizedTest
  @MethodSource("namesWithReals")
  void scipAndHighsComeNearTheExactOptimum(String name) throws Exception {
    Series series = Series.named(name);
    series.generate(series.sizes().get(0), 1, folder);
    Report report;
    try (Session session = new Session()) {
      report = session.run(Script.read(folder.resolve(Series.SCRIPT)), Options.defaults());
    }
    assertThat(report.status()).isEqualTo(Status.OPTIMAL);
    Measurement exact =
        new Measurement(
            "optimal", String.valueOf(report.objectives().get(0).doubleValue()), 0, 0, 0, "");
    for (Peer peer : List.of(Peer.SCIP, Peer.HIGHS)) {
      assertThat(PeerProcess.measure(peer, series, folder, 1))
          .matches(exact::isNear, "near " + exact);
    }
  }

  @ParameterizedTest
  @MethodSource("names")
  void allAgree(String name) throws Exception {
    Series series = Series.named(name);
    series.generate(
        TINY.getOrDefault(
            name, series.group().equals("rules") ? TINY_RULES : series.sizes().get(0)),
        1,
        folder);
    Set<String> answers = new HashSet<>();
    // The peers take turns, in pairs that are given different encodings where there are two.
    int turn = names().indexOf(name);
    Peer first =
        series.script().contains("IMIZE") ? Peer.CP_SAT : turn % 2 == 0 ? Peer.Z3 : Peer.CVC5;
    for (Peer peer :
        List.of(
            first,
            List.of(Peer.SCIP, Peer.HIGHS, Peer.CP_SAT)
                .get(turn % (first == Peer.CP_SAT ? 2 : 3)))) {
      answers.add(PeerProcess.measure(peer, series, folder, 1).answer());
    }
    try (Session session = new Session()) {
      Report report =
          session.run(
              Script.read(folder.resolve(Series.SCRIPT)),
              Options.defaults().withTimeLimit(Duration.ofMinutes(1)));
      StringBuilder answer = new StringBuilder(report.status().name().toLowerCase(Locale.ROOT));
      report.objectives().forEach(value -> answer.append(' ').append(value));
      answers.add(answer.toString());
    }
    assertThat(answers).as(name).hasSize(1);
    if (name.endsWith("sat")) {
      assertThat(answers).containsExactly(name.endsWith("unsat") ? "infeasible" : "feasible");
    }
  }

  @Test
  void z3OptimisesAndCvc5SaysThatItCannot() throws Exception {
    Series series = Series.named("mknap");
    series.generate(8, 1, folder);
    assertThat(PeerProcess.measure(Peer.Z3, series, folder, 1).answer())
        .startsWith("optimal")
        .isEqualTo(PeerProcess.measure(Peer.CP_SAT, series, folder, 1).answer());
    assertThat(PeerProcess.measure(Peer.CVC5, series, folder, 1).status()).isEqualTo("unsupported");
  }

  @Test
  void thePapersFamiliesHave166InstancesThatTheSeedFixes() throws Exception {
    assertThat(
            Series.all().stream()
                .filter(series -> series.group().equals("paper"))
                .flatMap(series -> series.sizes().stream()))
        .hasSize(166)
        .allMatch(size -> size >= 60 && size <= 640_000);
    long[] seeds = {1, 1, 2};
    for (int i = 0; i < seeds.length; i++) {
      Series.named("fit").generate(50, seeds[i], folder.resolve("run" + i));
    }
    assertThat(Files.readString(folder.resolve("run0/points.csv")))
        .isEqualTo(Files.readString(folder.resolve("run1/points.csv")))
        .isNotEqualTo(Files.readString(folder.resolve("run2/points.csv")));
  }
}
