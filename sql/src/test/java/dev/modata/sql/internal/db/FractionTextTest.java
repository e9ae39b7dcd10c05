package dev.modata.sql.internal.db;

import static org.assertj.core.api.Assertions.assertThat;

import dev.modata.logic.Rational;
import dev.modata.solver.Options;
import dev.modata.sql.Report;
import dev.modata.sql.Script;
import dev.modata.sql.Session;
import java.math.BigInteger;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class FractionTextTest {
  @Test
  void fractionsOfEveryLengthComeBack() {
    Random random = new Random(1);
    for (int bits = 1; bits < 700; bits += 3) {
      Rational value =
          Rational.of(
              new BigInteger(bits, random),
              new BigInteger(random.nextInt(bits), random).add(BigInteger.ONE));
      assertThat(FractionText.parse(FractionText.of(value))).isEqualTo(value);
      assertThat(FractionText.parse(FractionText.of(value.negate()))).isEqualTo(value.negate());
    }
    for (String decimal :
        List.of(
            "-2.50", "0.001", "17", "-0", "1e-9", "999999999999999999", "12345678901234567890.5")) {
      assertThat(FractionText.parse(decimal)).isEqualTo(Rational.parse(decimal));
    }
  }

  /** Each value is two thirds of the one before, so the last has a denominator of 475 bits. */
  @Test
  void theAnswerCheckAddsUpLongFractions() {
    try (Session session = new Session()) {
      Report report =
          session.run(
              Script.of(
                  """
          CREATE TABLE chain AS SELECT i, ?::DOUBLE AS x FROM range(301) t(i);
          ASSERT (SELECT x FROM chain WHERE i = 0) = 1;
          ASSERT NOT EXISTS (FROM chain a JOIN chain b ON b.i = a.i + 1 WHERE 3 * b.x > 2 * a.x);
          MAXIMIZE (SELECT sum(x) FROM chain);
          """),
              Options.defaults());
      Rational rest = Rational.of(BigInteger.TWO.pow(301), BigInteger.valueOf(3).pow(300));
      assertThat(report.objectives()).containsExactly(Rational.of(3).subtract(rest));
    }
  }
}
