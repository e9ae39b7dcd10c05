package dev.modata.cli.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.modata.logic.Formula;
import dev.modata.logic.Problem;
import dev.modata.logic.Term;
import dev.modata.logic.Variable;
import dev.modata.solver.Engine;
import dev.modata.solver.Options;
import dev.modata.solver.Result;
import dev.modata.solver.Solver;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FullHeapTest {
  @Test
  void aSearchThatRunsOutOfHeapGivesItsBestAnswer(@TempDir Path folder) throws IOException {
    Invocation run = Invocation.ofJava(folder, "-Xmx128m", Hog.class.getName());
    assertThat(run.out()).as(run.err()).containsSubsequence("out of memory", "FEASIBLE true");
  }

  /** Fills the heap during a search that has a solution, and would take years to prove the best. */
  static final class Hog {
    private Hog() {}

    /** Asks for 80 items whose weights come close to half of the total in each of 8 measures. */
    private static Problem marketSplit() {
      Random random = new Random(1);
      List<Term> items = new ArrayList<>();
      while (items.size() < 80) {
        items.add(Variable.integer("x" + items.size(), 0, 1));
      }
      Term all = Term.of(0);
      Formula[] limits = new Formula[8];
      for (int i = 0; i < limits.length; i++) {
        Term measure = Term.of(0);
        for (Term item : items) {
          measure = measure.plus(item.times(random.nextInt(1000)));
        }
        limits[i] = measure.atMost(20_000);
        all = all.plus(measure);
      }
      return Problem.of(limits).maximize(all);
    }

    public static void main(String[] words) throws InterruptedException {
      CountDownLatch solved = new CountDownLatch(1);
      Options options =
          Options.defaults()
              .withEngine(Engine.LAZY)
              .withTimeLimit(Duration.ofMinutes(1))
              .withProgress(progress -> progress.best().ifPresent(best -> solved.countDown()))
              .withWarnings(System.out::println);
      Problem problem = marketSplit();
      CompletableFuture<Result> result =
          CompletableFuture.supplyAsync(() -> Solver.solve(problem, options));
      solved.await();
      byte[][] held = new byte[7000][10_000];
      while (!result.isDone()) {
        Thread.sleep(100);
        try {
          held[0] = new byte[100 << 20];
        } catch (OutOfMemoryError expected) {
          // Java has cleared its soft references, as it does when the search itself is refused.
        }
      }
      System.out.println(result.join().status() + " " + result.join().satisfies(problem.formula()));
    }
  }
}
