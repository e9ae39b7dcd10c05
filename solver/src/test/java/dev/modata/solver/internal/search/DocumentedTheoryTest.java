package dev.modata.solver.internal.search;

import static org.assertj.core.api.Assertions.assertThat;

import dev.modata.logic.Rational;
import dev.modata.solver.Status;
import dev.modata.solver.internal.kernel.Kernel;
import dev.modata.solver.internal.kernel.Reason;
import dev.modata.solver.internal.kernel.Theory;
import dev.modata.solver.internal.kernel.Trail;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.Outcome;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

/** Runs the theory that docs/theories.md shows. */
class DocumentedTheoryTest {
  /** {@code x * y = z}, for factors from 0 to 2^30. */
  record Product(Trail trail, int x, int y, int z) implements Theory {
    static void install(Kernel kernel, int x, int y, int z) {
      int id = kernel.register(new Product(kernel.trail(), x, y, z), Kernel.Cost.CHEAP);
      kernel.watchBoth(id, x, 0);
      kernel.watchBoth(id, y, 0);
    }

    @Override
    public boolean propagate() {
      Reason lows = trail.reason().atLeast(x, trail.low(x)).atLeast(y, trail.low(y));
      if (!trail.setLow(z, trail.low(x) * trail.low(y), lows)) {
        return false;
      }
      Reason highs = trail.reason().atMost(x, trail.high(x)).atMost(y, trail.high(y));
      return trail.setHigh(z, trail.high(x) * trail.high(y), highs);
    }
  }

  private static Outcome factor(long number) {
    Model model = new Model();
    int x = model.addInteger(2, 1000);
    int y = model.addInteger(2, 1000);
    int z = model.addInteger(number, number);
    Loader.Loaded loaded = new Loader(model, Models.run(0), null).load();
    Product.install(loaded.propagation(), x, y, z);
    Incumbent incumbent = new Incumbent(loaded);
    Ending ending = new LearningSearch(loaded, incumbent).search(Long.MAX_VALUE, null);
    return incumbent.outcome(ending == Ending.EXHAUSTED);
  }

  @Test
  void factorsANumberAndRefutesAPrime() {
    assertThat(factor(89 * 97).solution().values()).contains(Rational.of(89), Rational.of(97));
    assertThat(factor(7919).status()).isEqualTo(Status.INFEASIBLE);
  }

  @Test
  void isTheCodeOnThePage() throws IOException {
    String page = Files.readString(Path.of("../docs/theories.md"));
    int start = page.indexOf("```java") + "```java".length();
    Path source = Path.of("src/test/java", getClass().getName().replace('.', '/') + ".java");
    assertThat(Files.readString(source))
        .containsIgnoringWhitespaces(page.substring(start, page.indexOf("```", start)));
  }
}
