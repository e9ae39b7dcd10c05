package dev.modata.sql.internal.db;

import static org.assertj.core.api.Assertions.assertThat;

import dev.modata.logic.Rational;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class FractionFormulaTest {
  @Test
  void agreesWithOneStepAtATimeAsRowsChangeTheirDenominators() {
    Random random = new Random(1);
    FractionFormula formula = new FractionFormula("*0,1 -2,3 +4,0 *5,5", 3);
    String[] texts = {"1", "1", "1"};
    for (int row = 0; row < 300; row++) {
      Rational wide =
          Rational.of(new BigInteger(300, random), new BigInteger(300, random).add(BigInteger.ONE));
      List<String> forms =
          List.of(
              "0",
              "-0.250",
              "." + random.nextInt(1000),
              "1E+3",
              random.nextInt() + "/7",
              FractionText.of(wide));
      texts[random.nextInt(texts.length)] = forms.get(random.nextInt(forms.size()));
      List<Rational> values = Arrays.stream(texts).map(FractionText::parse).toList();
      Rational side =
          values.get(2).subtract(values.get(0).multiply(values.get(1))).add(values.get(0));
      assertThat(FractionText.parse(formula.apply(texts, false))).isEqualTo(side.multiply(side));
      assertThat(formula.apply(texts, true)).isEqualTo(FractionText.of(side.multiply(side)));
    }
  }
}
