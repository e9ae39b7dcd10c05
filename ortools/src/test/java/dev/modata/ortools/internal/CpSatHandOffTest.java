package dev.modata.ortools.internal;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.ortools.Loader;
import dev.modata.logic.Rational;
import dev.modata.solver.Options;
import dev.modata.solver.Status;
import dev.modata.solver.internal.model.Machines;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.ModelSolver;
import dev.modata.solver.internal.model.Objective;
import dev.modata.solver.internal.model.Outcome;
import dev.modata.solver.internal.model.Run;
import dev.modata.solver.internal.model.Solution;
import dev.modata.solver.internal.presolve.MachineLoads;
import dev.modata.solver.internal.search.Contender;
import dev.modata.solver.internal.search.HandOff;
import dev.modata.solver.internal.search.Scheduler;
import dev.modata.solver.internal.search.Search;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;

class CpSatHandOffTest {
  /** Finds nothing, so whatever the scheduler gives is CP-SAT's. */
  private static final class Idle implements Contender {
    private long work;

    @Override
    public long due() {
      return work;
    }

    @Override
    public boolean takeTurn() {
      LockSupport.parkNanos(100_000);
      work += CpSatRival.HEAD_START / 10;
      return true;
    }
  }

  private final List<String> warnings = new ArrayList<>();

  private Contender.Entry atOnce() {
    return new CpSatHandOff(0, Loader::loadNativeLibraries).entry(warnings::add);
  }

  private static Outcome alone(Contender.Entry entry, Scheduler scheduler) {
    return scheduler.solve(List.of(entry.enter(scheduler), new Idle()));
  }

  private Outcome alone(Model model, Run run) {
    return alone(atOnce(), new Scheduler(model, run));
  }

  private static Run run(int threads) {
    return Run.of(Options.defaults().withThreads(threads).withTimeLimit(Duration.ofMinutes(1)));
  }

  private static Rational value(Model model, Outcome outcome) {
    return model.objective() == null || outcome.solution() == null
        ? null
        : model.objective().valueAt(outcome.solution().values());
  }

  @Test
  void agreesWithOurOwnSearch() {
    int models = Integer.getInteger("models", 150);
    int infeasible = 0;
    for (int seed = 0; seed < models; seed++) {
      Model model = RandomModels.small(seed);
      Outcome expected = new Search().solve(model, run(1));
      Outcome alone = alone(model, run(1 + seed % 3));
      Outcome raced = new Search().against(List.of(atOnce())).solve(model, run(1 + seed % 2));
      assertThat(alone.engine()).isEqualTo("cp-sat");
      for (Outcome outcome : List.of(alone, raced)) {
        assertThat(outcome.status()).as("seed %d", seed).isEqualTo(expected.status());
        assertThat(value(model, outcome)).as("seed %d", seed).isEqualTo(value(model, expected));
      }
      infeasible += expected.status() == Status.INFEASIBLE ? 1 : 0;
    }
    assertThat(infeasible).isBetween(models / 10, models * 7 / 10);
    assertThat(warnings).isEmpty();
  }

  @Test
  void schedulesAsIntervalsKeepTheirOptimum() {
    int models = Integer.getInteger("models", 150);
    int withMachines = 0;
    int withLoads = 0;
    for (int seed = 0; seed < models; seed++) {
      Model model = RandomSchedules.of(seed);
      Outcome expected = new Search().solve(model, run(1));
      Outcome outcome = alone(model, run(1));
      assertThat(outcome.status()).as("seed %d", seed).isEqualTo(expected.status());
      assertThat(value(model, outcome)).as("seed %d", seed).isEqualTo(value(model, expected));
      Model loaded = MachineLoads.addedTo(model);
      assertThat(new Search().solve(loaded, run(1)).bound())
          .as("seed %d", seed)
          .isEqualTo(expected.bound());
      withLoads += loaded.constraints().size() > model.constraints().size() ? 1 : 0;
      withMachines += Machines.of(model).isEmpty() ? 0 : 1;
    }
    assertThat(withLoads).isGreaterThan(models / 4);
    assertThat(withMachines).isGreaterThan(models / 2);
    assertThat(warnings).isEmpty();
  }

  @Test
  void provesOrBeatsOurBestSolution() {
    Model model = RandomModels.knapsack(15, 2);
    Outcome optimum = new Search().solve(model, run(1));
    Rational[] nothing = new Rational[model.variableCount()];
    Arrays.setAll(nothing, model::low);
    for (Solution held : List.of(optimum.solution(), new Solution(nothing))) {
      Scheduler scheduler = new Scheduler(model, run(2));
      scheduler.found().offer(held, model.objective().valueAt(held.values()));
      Outcome outcome = alone(atOnce(), scheduler);
      assertThat(outcome.status()).isEqualTo(Status.OPTIMAL);
      assertThat(value(model, outcome)).isEqualTo(value(model, optimum)).isEqualTo(outcome.bound());
    }
  }

  @Test
  void aGapIsNotAProofAndOneThreadRepeatsItself() {
    Model model = RandomModels.knapsack(150, 10);
    Outcome outcome = alone(model, run(1).withGap(0.2));
    assertThat(outcome.status()).isEqualTo(Status.FEASIBLE);
    assertThat(outcome.bound()).isLessThan(value(model, outcome));
    assertThat(run(1).withGap(0.2).withinGap(value(model, outcome), outcome.bound())).isTrue();
    assertThat(alone(model, run(1).withGap(0.2)).solution().values())
        .isEqualTo(outcome.solution().values());
  }

  @Test
  void aStopKeepsTheBestSolution() {
    AtomicInteger solutions = new AtomicInteger();
    Run.Observer counter =
        new Run.Observer() {
          @Override
          public void solution(Rational objective) {
            solutions.incrementAndGet();
          }
        };
    Run run = run(2).withObserver(counter).orUntil(() -> solutions.get() > 0);
    Outcome outcome = alone(RandomModels.knapsack(150, 10), run);
    assertThat(outcome.status()).isEqualTo(Status.FEASIBLE);
  }

  @Test
  void anEasyModelLoadsNothingAndABrokenLibraryIsOneWarning() {
    Runnable broken =
        () -> {
          throw new UnsatisfiedLinkError("no jniortools");
        };
    Model model = RandomModels.knapsack(12, 2);
    ModelSolver patient =
        new Search()
            .against(List.of(new CpSatHandOff(CpSatRival.HEAD_START, broken).entry(warnings::add)));
    assertThat(patient.solve(model, run(1)).status()).isEqualTo(Status.OPTIMAL);
    assertThat(warnings).isEmpty();
    ModelSolver eager =
        new Search().against(List.of(new CpSatHandOff(0, broken).entry(warnings::add)));
    assertThat(eager.solve(model, run(1)).status()).isEqualTo(Status.OPTIMAL);
    assertThat(eager.solve(model, run(2)).engine()).isEqualTo(Outcome.OWN_SEARCH);
    assertThat(warnings).singleElement().asString().contains("no jniortools");
  }

  @Test
  void sumsThatADoubleWouldRoundStayWithUs() {
    Model model = new Model();
    int[] x = {model.addInteger(0, 1L << 30)};
    model.minimize(new Objective(x, new Rational[] {Rational.of(1L << 20)}, Rational.ZERO));
    assertThat(Suitability.suits(model)).isTrue();
    model.minimize(new Objective(x, new Rational[] {Rational.of(1L << 24)}, Rational.ZERO));
    assertThat(Suitability.suits(model)).isFalse();
    model.minimize(null);
    model.addVariable(false, Rational.ZERO, Rational.ONE);
    assertThat(Suitability.suits(model)).isFalse();
  }

  @Test
  void theCheckRejectsWhatOurSearchRejects() {
    int rejected = 0;
    for (int seed = 0; seed < 200; seed++) {
      Model model = RandomModels.small(seed);
      Rational[] values = new Rational[model.variableCount()];
      for (int v = 0; v < values.length; v++) {
        values[v] = (seed >> v & 1) == 0 ? model.low(v).max(Rational.ZERO) : model.high(v);
        model.setBounds(v, values[v], values[v]);
      }
      boolean holds = SolutionCheck.holds(model, new Solution(values));
      assertThat(holds).isEqualTo(new Search().solve(model, run(1)).solution() != null);
      rejected += holds ? 0 : 1;
    }
    assertThat(rejected).isBetween(20, 195);
  }

  @Test
  void isFoundAsAService() {
    Outcome outcome =
        alone(
            HandOff.installed(warnings::add).get(0),
            new Scheduler(RandomModels.knapsack(8, 1), run(2)));
    assertThat(outcome.engine()).isEqualTo("cp-sat");
  }
}
