package dev.modata.solver.internal.theory.exact;

import static org.assertj.core.api.Assertions.assertThat;

import dev.modata.logic.Rational;
import java.math.BigInteger;
import java.util.Random;
import org.junit.jupiter.api.Test;

class FormTest {
  private static final int LENGTH = 6;

  private static Rational number(Random random) {
    int bits = new int[] {2, 30, 31, 61, 62, 63, 64, 130}[random.nextInt(8)];
    BigInteger magnitude =
        random.nextBoolean()
            ? BigInteger.ONE.shiftLeft(bits)
            : new BigInteger(bits, random).setBit(0);
    return Rational.of(random.nextBoolean() ? magnitude : magnitude.negate());
  }

  private static Form sparse(Rational[] dense) {
    return Form.of(new int[] {0, 1, 2, 3, 4, 5}, dense);
  }

  @Test
  void combinesAndReducesAsDenseRationalsDo() {
    for (int seed = 0; seed < 5000; seed++) {
      Random random = new Random(seed);
      Rational[] first = new Rational[LENGTH];
      Rational[] second = new Rational[LENGTH];
      Rational[] sum = new Rational[LENGTH];
      Rational p = number(random);
      Rational q = random.nextBoolean() ? p.negate() : number(random);
      Rational divisor = Rational.ZERO;
      for (int i = 0; i < LENGTH; i++) {
        first[i] = random.nextInt(3) == 0 ? number(random) : Rational.ZERO;
        second[i] = random.nextInt(3) == 0 ? number(random) : first[i];
        sum[i] = p.multiply(first[i]).add(q.multiply(second[i]));
        divisor = divisor.gcd(sum[i]);
      }
      Form combined = sparse(first).combine(p, q, sparse(second));
      assertThat(combined).isEqualTo(sparse(sum)).hasSameHashCodeAs(sparse(sum));
      for (int i = 0; i < LENGTH; i++) {
        assertThat(combined.primitive().get(i).multiply(divisor)).isEqualTo(sum[i]);
      }
    }
  }

  /** The tableau tells by this length that a row was divided. */
  @Test
  void bitsMeasureTheMagnitudeOfEitherSign() {
    for (int exponent = 0; exponent < 130; exponent++) {
      Form power =
          Form.of(new int[] {0}, new Rational[] {Rational.of(BigInteger.ONE.shiftLeft(exponent))});
      assertThat(power.bits()).isEqualTo(exponent + 1);
      assertThat(power.negate().bits()).isEqualTo(exponent + 1);
    }
  }
}
