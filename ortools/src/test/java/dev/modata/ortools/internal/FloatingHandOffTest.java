package dev.modata.ortools.internal;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.ortools.Loader;
import dev.modata.logic.Rational;
import dev.modata.solver.Options;
import dev.modata.solver.Status;
import dev.modata.solver.internal.model.LinearForm;
import dev.modata.solver.internal.model.Linears;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.Objective;
import dev.modata.solver.internal.model.Run;
import dev.modata.solver.internal.search.Contender;
import dev.modata.solver.internal.search.Scheduler;
import dev.modata.solver.internal.search.Search;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class FloatingHandOffTest {
  private final List<String> warnings = new ArrayList<>();

  /** Sites that ship to customers, with a fee for each that is open if it has fees. */
  private static Model shipping(int seed, boolean hasFees) {
    Random random = new Random(seed);
    Model model = new Model();
    LinearForm.Builder cost = new LinearForm.Builder();
    LinearForm[] received = new LinearForm[6];
    Arrays.fill(received, LinearForm.ZERO);
    for (int site = 0; site < 4; site++) {
      LinearForm open =
          hasFees ? LinearForm.literal(model.addLiteral()) : LinearForm.constant(Rational.ONE);
      LinearForm over = open.times(Rational.of(-70 - random.nextInt(50), 3));
      cost.add(open.times(Rational.of(random.nextInt(90))));
      for (int customer = 0; customer < received.length; customer++) {
        LinearForm amount = LinearForm.variable(model.addVariable(false, Rational.ZERO, null));
        over = over.plus(amount);
        received[customer] = received[customer].plus(amount);
        cost.add(amount.times(Rational.of(1 + random.nextInt(9))));
      }
      Linears.addAtMostZero(model, Literals.TRUE, over, false);
    }
    for (LinearForm amount : received) {
      Linears.addZero(model, Literals.TRUE, amount.plus(Rational.of(-1 - random.nextInt(90), 7)));
    }
    LinearForm total = cost.build();
    model.minimize(new Objective(total.variables(), total.coefficients(), total.offset()));
    return model;
  }

  private static Run run() {
    return Run.of(Options.defaults().withThreads(1));
  }

  @Test
  void aBasisGivesAProofAndIntegersOnlyASolution() {
    for (int seed = 0; seed < 30; seed++) {
      boolean hasFees = seed % 2 == 0;
      Model model = shipping(seed, hasFees);
      Scheduler scheduler = new Scheduler(model, run());
      Contender rival =
          new FloatingHandOff(0, Loader::loadNativeLibraries).entry(warnings::add).enter(scheduler);
      rival.takeTurn();
      rival.close();
      assertThat(scheduler.found().status()).isEqualTo(hasFees ? Status.FEASIBLE : Status.OPTIMAL);
      assertThat(model.objective().valueAt(scheduler.found().best().values()))
          .isEqualTo(new Search().solve(model, run()).bound());
    }
    assertThat(warnings).isEmpty();
  }

  @Test
  void aLibraryThatDoesNotLoadCostsOnlyAWarning() {
    Runnable broken =
        () -> {
          throw new UnsatisfiedLinkError("no such library");
        };
    Search search =
        new Search().against(List.of(new FloatingHandOff(0, broken).entry(warnings::add)));
    assertThat(search.solve(shipping(1, true), run()).status()).isEqualTo(Status.OPTIMAL);
    assertThat(warnings).singleElement().asString().contains("no such library");
  }
}
