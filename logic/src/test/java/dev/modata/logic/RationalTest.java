package dev.modata.logic;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.util.Random;
import org.junit.jupiter.api.Test;

class RationalTest {
  private static BigInteger nearAnEdge(Random random) {
    int[] edges = {0, 3, 31, 32, 62, 63, 64, 90};
    BigInteger value =
        BigInteger.ONE
            .shiftLeft(edges[random.nextInt(edges.length)])
            .add(BigInteger.valueOf(random.nextInt(5) - 2));
    return random.nextBoolean() ? value : value.negate();
  }

  private static void assertIs(Rational value, BigInteger numerator, BigInteger denominator) {
    assertThat(value.numerator().multiply(denominator))
        .isEqualTo(numerator.multiply(value.denominator()));
    assertThat(value.numerator().gcd(value.denominator())).isEqualTo(BigInteger.ONE);
    assertThat(value.denominator().signum()).isOne();
    assertThat(value).isEqualTo(Rational.of(numerator, denominator));
    assertThat(value.signum()).isEqualTo(value.numerator().signum());
  }

  @Test
  void longFractionsAreInLowestTerms() {
    Random random = new Random(2);
    for (int i = 0; i < 500; i++) {
      BigInteger common = new BigInteger(random.nextInt(900), random).add(BigInteger.ONE);
      BigInteger a = new BigInteger(random.nextInt(1500), random).multiply(common);
      BigInteger b =
          new BigInteger(random.nextInt(1500), random).add(BigInteger.ONE).multiply(common);
      assertThat(LehmerGcd.of(a.negate(), b)).isEqualTo(a.gcd(b));
      assertIs(
          Rational.of(a, b).add(Rational.of(b, common)),
          a.multiply(common).add(b.multiply(b)),
          b.multiply(common));
    }
  }

  @Test
  void agreesWithBigIntegersAtTheEdgesOfLongs() {
    Random random = new Random(1);
    for (int i = 0; i < 20_000; i++) {
      BigInteger a = nearAnEdge(random);
      BigInteger c = nearAnEdge(random);
      BigInteger b =
          random.nextBoolean() ? BigInteger.ONE : nearAnEdge(random).abs().max(BigInteger.ONE);
      BigInteger d =
          random.nextBoolean() ? BigInteger.ONE : nearAnEdge(random).abs().max(BigInteger.ONE);
      Rational x = Rational.of(a, b);
      Rational y = Rational.of(c, d);
      assertIs(x.add(y), a.multiply(d).add(c.multiply(b)), b.multiply(d));
      assertIs(x.subtract(y), a.multiply(d).subtract(c.multiply(b)), b.multiply(d));
      assertIs(x.multiply(y), a.multiply(c), b.multiply(d));
      if (c.signum() != 0) {
        assertIs(x.divide(y), a.multiply(d), b.multiply(c));
      }
      assertIs(x.floor(), a.subtract(a.mod(b)), b);
      assertThat(Integer.signum(x.compareTo(y))).isEqualTo(a.multiply(d).compareTo(c.multiply(b)));
    }
  }

  @Test
  void readsAndWritesText() {
    assertThat(Rational.parse("-1.25")).isEqualTo(Rational.of(-5, 4));
    assertThat(Rational.parse("2/6")).hasToString("1/3");
    assertThat(Rational.of(3, 8).toDecimal()).contains(new BigDecimal("0.375"));
    assertThat(Rational.of(1, 3).toDecimal()).isEmpty();
    assertThat(Rational.of(Long.MIN_VALUE).longValueExact()).isEqualTo(Long.MIN_VALUE);
    assertThat(Rational.of(1, 4).gcd(Rational.of(1, 6))).isEqualTo(Rational.of(1, 12));
    assertThatThrownBy(() -> Rational.of(1, 0)).isInstanceOf(ArithmeticException.class);
  }
}
