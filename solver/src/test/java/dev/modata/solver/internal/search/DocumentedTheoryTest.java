package dev.modata.solver.internal.search;

import static org.assertj.core.api.Assertions.assertThat;

import dev.modata.logic.Rational;
import dev.modata.solver.Status;
import dev.modata.solver.internal.kernel.Kernel;
import dev.modata.solver.internal.kernel.Reason;
import dev.modata.solver.internal.kernel.Theory;
import dev.modata.solver.internal.kernel.Trail;
import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.Outcome;
import dev.modata.solver.internal.presolve.PartSolver;
import dev.modata.solver.internal.presolve.Presolver;
import dev.modata.solver.internal.pricing.PricedSearch;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntConsumer;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Runs the theory that docs/theories.md shows. */
class DocumentedTheoryTest {
  /** {@code x * y = z}, for factors from 0 to 2^30. */
  record Product(int x, int y, int z) implements Constraint {
    @Override
    public void forEachOperand(IntConsumer visitor) {
      IntStream.of(x, y, z).forEach(visitor);
    }

    @Override
    public Constraint renamed(IntUnaryOperator to) {
      return new Product(to.applyAsInt(x), to.applyAsInt(y), to.applyAsInt(z));
    }
  }

  record ProductTheory(Trail trail, int x, int y, int z) implements Theory {
    static List<Constraint> install(Kernel kernel, Model model, List<Constraint> offered) {
      List<Constraint> left = new ArrayList<>(offered);
      for (Product p : Constraint.take(left, Product.class)) {
        int id =
            kernel.register(new ProductTheory(kernel.trail(), p.x, p.y, p.z), Kernel.Cost.CHEAP);
        p.forEachOperand(variable -> kernel.watchBoth(id, variable, 0));
      }
      return left;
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
    model.add(new Product(x, y, model.addInteger(number, number)));
    Search search = new Search(List.of(ProductTheory::install), List.of(), null, 1);
    return Presolver.solve(
        model, List.of(), new PartSolver(new PricedSearch(search)), Models.run(0));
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
