package dev.modata.cli.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.modata.solver.Engine;
import dev.modata.solver.Options;
import dev.modata.sql.Report;
import dev.modata.sql.Script;
import dev.modata.sql.Session;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;

/** Solves in one JVM do not touch each other, and leave nothing running. */
class SideBySideTest {
  /** It has many best answers, and the search must branch to find one. */
  private static final Script MODEL =
      Script.of(
          """
          PICK p AS SELECT i, (i * 7919 % 61 + 20) AS a, (i * i * 31 % 53 + 20) AS b FROM range(60) r(i);
          ASSERT (SELECT sum(a) FROM p) = 701;
          ASSERT (SELECT sum(b) FROM p) = 613;
          MINIMIZE (SELECT count(*) FROM p);
          SELECT list(i ORDER BY i) FROM p;
          """);

  private static String answer(Options options) {
    try (Session session = new Session()) {
      Report report = session.run(MODEL, options);
      return report.status() + " " + report.results() + " after " + report.nodes() + " nodes";
    }
  }

  @Test
  void aSeedGivesOneAnswerWhateverRunsBesideIt() throws InterruptedException {
    Set<Thread> before = Thread.getAllStackTraces().keySet();
    List<Options> cases = new ArrayList<>();
    for (Engine engine : Engine.values()) {
      cases.add(Options.defaults().withEngine(engine).withThreads(1).withSeed(cases.size()));
    }
    List<String> alone = cases.stream().map(SideBySideTest::answer).toList();
    assertThat(alone).allMatch(answer -> answer.startsWith("OPTIMAL"));

    cases.add(Options.defaults().withThreads(3));
    List<CompletableFuture<String>> running =
        cases.stream()
            .map(
                each ->
                    CompletableFuture.supplyAsync(
                        () -> answer(each), work -> new Thread(work).start()))
            .toList();
    assertThat(running.stream().map(CompletableFuture::join).toList().subList(0, alone.size()))
        .isEqualTo(alone);

    for (Thread thread : Thread.getAllStackTraces().keySet()) {
      if (!before.contains(thread) && thread.getName().startsWith("modata")) {
        // A thread may still be on its last steps after it has handed over its result.
        thread.join(60_000);
        assertThat(thread.isAlive()).as(thread.getName()).isFalse();
      }
    }
  }
}
