package dev.modata.solver.internal.certify;

import static org.assertj.core.api.Assertions.assertThat;

import dev.modata.logic.Rational;
import java.math.BigInteger;
import org.junit.jupiter.api.Test;

class DixonLiftingTest {
  /** Cuts have such entries, and their residues look like those of small fractions. */
  @Test
  void dividesByNumbersThatAreRelatedToThePrime() {
    for (int bits = 0; bits < 260; bits++) {
      for (BigInteger divisor :
          new BigInteger[] {
            BigInteger.TWO.pow(bits), ModularLu.BIG_PRIME.pow(1 + bits % 5).subtract(BigInteger.ONE)
          }) {
        int[][] places = {{0}};
        Rational[][] entries = {{Rational.of(divisor)}};
        Rational side = Rational.of(-3 - bits);
        DixonLifting.Solved solved =
            new DixonLifting(ModularLu.of(places, entries), false, places, entries)
                .solve(new Rational[] {side}, () -> false);
        assertThat(solved.numerators()[0].divide(solved.denominator()))
            .isEqualTo(side.divide(entries[0][0]));
      }
    }
  }
}
