package dev.modata.sql.internal.db;

import dev.modata.logic.Rational;
import java.math.BigDecimal;
import java.math.BigInteger;

/**
 * Sums, differences and products of a row's fractions, worked out in one call and reduced once. A
 * call for each step would spend nearly all its time on common divisors and on text.
 *
 * <p>The steps are separated by spaces. Each is an operator and the numbers of two earlier values,
 * as in {@code *0,1}; the operands are the first values, and each step gives the next.
 */
final class FractionFormula {
  private final int operandCount;
  private final char[] operators;
  private final int[] lefts;
  private final int[] rights;

  /** The values in the last row, which the next mostly shares its denominators with. */
  private final String[] texts;

  private final BigInteger[] tops;
  private final BigInteger[] bottoms;
  private final boolean[] newBottom;

  /** By step, what brings each side of a sum to the common denominator. */
  private final BigInteger[] leftFactors;

  private final BigInteger[] rightFactors;

  FractionFormula(String steps, int operandCount) {
    String[] each = steps.split(" ", -1);
    this.operandCount = operandCount;
    operators = new char[each.length];
    lefts = new int[each.length];
    rights = new int[each.length];
    for (int k = 0; k < each.length; k++) {
      int comma = each[k].indexOf(',');
      operators[k] = each[k].charAt(0);
      lefts[k] = Integer.parseInt(each[k].substring(1, comma));
      rights[k] = Integer.parseInt(each[k].substring(comma + 1));
    }
    texts = new String[operandCount];
    tops = new BigInteger[operandCount + each.length];
    bottoms = new BigInteger[tops.length];
    newBottom = new boolean[tops.length];
    leftFactors = new BigInteger[each.length];
    rightFactors = new BigInteger[each.length];
  }

  /** Returns the text of the result, which unless reduced may be packed in any terms. */
  String apply(String[] operands, boolean reduced) {
    for (int i = 0; i < operandCount; i++) {
      newBottom[i] = false;
      if (!operands[i].equals(texts[i])) {
        read(i, operands[i]);
      }
    }
    for (int k = 0; k < operators.length; k++) {
      step(k, lefts[k], rights[k], operandCount + k);
    }
    BigInteger top = tops[tops.length - 1];
    BigInteger bottom = bottoms[tops.length - 1];
    return top.signum() == 0
        ? "0"
        : reduced ? FractionText.of(Rational.of(top, bottom)) : FractionText.packed(top, bottom);
  }

  private void read(int index, String text) {
    BigInteger bottom;
    if (FractionText.isPacked(text)) {
      tops[index] = FractionText.part(text, true);
      bottom = FractionText.part(text, false);
    } else if (text.indexOf('/') < 0) {
      BigDecimal decimal = new BigDecimal(text);
      int places = Math.max(0, decimal.scale());
      tops[index] = decimal.setScale(places).unscaledValue();
      bottom = BigInteger.TEN.pow(places);
    } else {
      Rational value = FractionText.parse(text);
      tops[index] = value.numerator();
      bottom = value.denominator();
    }
    newBottom[index] = !bottom.equals(bottoms[index]);
    bottoms[index] = bottom;
    texts[index] = text;
  }

  private void step(int step, int left, int right, int result) {
    newBottom[result] = newBottom[left] || newBottom[right];
    if (operators[step] == '*') {
      tops[result] = tops[left].multiply(tops[right]);
      bottoms[result] =
          newBottom[result] ? bottoms[left].multiply(bottoms[right]) : bottoms[result];
      return;
    }
    if (newBottom[result]) {
      Rational ratio = Rational.of(bottoms[left], bottoms[right]);
      leftFactors[step] = ratio.denominator();
      rightFactors[step] = operators[step] == '-' ? ratio.numerator().negate() : ratio.numerator();
      bottoms[result] = bottoms[left].multiply(ratio.denominator());
    }
    tops[result] =
        tops[left].multiply(leftFactors[step]).add(tops[right].multiply(rightFactors[step]));
  }
}
