package dev.modata.solver.internal.mixed.relaxation;

import static dev.modata.solver.internal.mixed.relaxation.Directed.exactly;
import static org.assertj.core.api.Assertions.assertThat;

import dev.modata.logic.Rational;
import java.math.BigDecimal;
import java.util.Random;
import org.junit.jupiter.api.Test;

class DirectedTest {
  private static double any(Random random) {
    return random.nextInt(3) == 0
        ? random.nextInt(2001) - 1000
        : Math.scalb(random.nextGaussian(), random.nextInt(120) - 60);
  }

  private static void assertEncloses(double below, Rational value, double above) {
    assertThat(value).isBetween(exactly(below), exactly(above));
    assertThat(above).isEqualTo(exactly(below).equals(value) ? below : Math.nextUp(below));
  }

  @Test
  void eachResultIsTheNextDoubleInItsDirection() {
    Random random = new Random(1);
    for (int i = 0; i < 5_000; i++) {
      double a = any(random);
      double b = any(random);
      assertThat(exactly(a).toDecimal().orElseThrow()).isEqualByComparingTo(new BigDecimal(a));
      assertEncloses(Directed.addDown(a, b), exactly(a).add(exactly(b)), Directed.addUp(a, b));
      assertEncloses(
          Directed.timesDown(a, b), exactly(a).multiply(exactly(b)), Directed.timesUp(a, b));
      if (b > 0) {
        Rational quotient = exactly(a).divide(exactly(b));
        assertEncloses(Directed.below(quotient), quotient, Directed.above(quotient));
        assertThat(exactly(Directed.divideUp(a, b))).isGreaterThanOrEqualTo(quotient);
      }
    }
  }

  @Test
  void aProductThatUnderflowsIsNotTakenForZero() {
    assertThat(Directed.timesUp(1e-200, 1e-200)).isPositive();
    assertThat(Directed.timesDown(-1e-200, 1e-200)).isNegative();
  }
}
