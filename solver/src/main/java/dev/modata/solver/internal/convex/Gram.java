package dev.modata.solver.internal.convex;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.model.LinearForm;
import dev.modata.solver.internal.model.Variables;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Multiplies products of forms out into a symmetric matrix of integers, a row at a time. */
final class Gram {
  /** Sums are kept in two longs while they are sure to have no more bits than this. */
  private static final int SUM_BITS = 126;

  /** A term with its left factor's coefficients multiplied by its weight. */
  private record Pair(
      Rational[] left, int[] places, Rational[] right, long @Nullable [] narrowRight) {}

  final int[] variables;
  final LinearForm[] rows;

  /** The products' quadratic part is this times that of the matrix. */
  final Rational scale;

  private final List<Pair> pairs = new ArrayList<>();

  /** For each row, the pairs whose left factor has its variable, each followed by the place. */
  private final IntArrayList[] uses;

  private final long[] highs;
  private final long[] lows;
  private final Rational[] wide;

  Gram(List<WeightedProduct> given) {
    List<WeightedProduct> terms =
        given.stream()
            .filter(term -> !term.left().isConstant() && !term.right().isConstant())
            .map(Gram::whole)
            .toList();
    BitSet read = new BitSet();
    Rational unit = Rational.ZERO;
    for (WeightedProduct term : terms) {
      unit = unit.gcd(term.weight());
      Variables.visit(term.left().variables(), read::set);
      Variables.visit(term.right().variables(), read::set);
    }
    unit = unit.signum() == 0 ? Rational.ONE : unit;
    scale = unit.divide(Rational.of(2));
    variables = read.stream().toArray();
    uses = new IntArrayList[variables.length];
    Arrays.setAll(uses, unused -> new IntArrayList());
    int room = SUM_BITS - BigInteger.valueOf(2L * terms.size()).bitLength();
    for (WeightedProduct term : terms) {
      Rational weight = term.weight().divide(unit);
      if (term.left().equals(term.right())) {
        addPair(term.left().times(weight.add(weight)), term.right(), room);
      } else {
        addPair(term.left().times(weight), term.right(), room);
        addPair(term.right().times(weight), term.left(), room);
      }
    }
    highs = new long[variables.length];
    lows = new long[variables.length];
    wide = new Rational[variables.length];
    Arrays.fill(wide, Rational.ZERO);
    rows = new LinearForm[variables.length];
    int[] lastRow = new int[variables.length];
    Arrays.fill(lastRow, -1);
    Arrays.setAll(rows, row -> row(row, lastRow));
  }

  private static WeightedProduct whole(WeightedProduct term) {
    if (isWhole(term.left()) && isWhole(term.right())) {
      return term;
    }
    Rational weight = term.weight().multiply(term.left().scale()).multiply(term.right().scale());
    return new WeightedProduct(weight, term.left().primitive(), term.right().primitive());
  }

  private static boolean isWhole(LinearForm form) {
    return Arrays.stream(form.coefficients()).allMatch(Rational::isInteger);
  }

  private void addPair(LinearForm left, LinearForm right, int room) {
    for (int k = 0; k < left.size(); k++) {
      IntArrayList own = uses[Arrays.binarySearch(variables, left.variables()[k])];
      own.add(pairs.size());
      own.add(k);
    }
    int[] places =
        Variables.rename(right.variables(), variable -> Arrays.binarySearch(variables, variable));
    long[] narrow =
        bits(left) + bits(right) > room
            ? null
            : Arrays.stream(right.coefficients()).mapToLong(Rational::longValueExact).toArray();
    pairs.add(new Pair(left.coefficients(), places, right.coefficients(), narrow));
  }

  private static int bits(LinearForm form) {
    long all = 0;
    for (Rational coefficient : form.coefficients()) {
      if (!coefficient.isLong()) {
        return SUM_BITS;
      }
      all |= Math.abs(coefficient.longValueExact());
    }
    return Long.SIZE - Long.numberOfLeadingZeros(all);
  }

  private LinearForm row(int row, int[] lastRow) {
    IntArrayList touched = new IntArrayList();
    for (int use = 0; use < uses[row].size(); use += 2) {
      Pair pair = pairs.get(uses[row].getInt(use));
      accumulate(pair.left[uses[row].getInt(use + 1)], pair);
      for (int k = 0; k < pair.places.length && touched.size() < variables.length; k++) {
        if (lastRow[pair.places[k]] != row) {
          lastRow[pair.places[k]] = row;
          touched.add(pair.places[k]);
        }
      }
    }
    LinearForm.Builder entries = new LinearForm.Builder();
    for (int place : touched.toIntArray()) {
      long low = lows[place];
      Rational narrow =
          highs[place] == low >> 63
              ? Rational.of(low)
              : Rational.of(
                  BigInteger.valueOf(highs[place] - (low >> 63))
                      .shiftLeft(Long.SIZE)
                      .add(BigInteger.valueOf(low)));
      entries.add(variables[place], narrow.add(wide[place]));
      highs[place] = 0;
      lows[place] = 0;
      wide[place] = Rational.ZERO;
    }
    return entries.build();
  }

  private void accumulate(Rational factor, Pair pair) {
    int[] places = pair.places;
    long[] right = pair.narrowRight;
    if (right == null) {
      for (int k = 0; k < places.length; k++) {
        wide[places[k]] = wide[places[k]].add(factor.multiply(pair.right[k]));
      }
      return;
    }
    long left = factor.longValueExact();
    for (int k = 0; k < places.length; k++) {
      long before = lows[places[k]];
      long term = left * right[k];
      long sum = before + term;
      long carry = ((before & term) | ((before | term) & ~sum)) >>> 63;
      lows[places[k]] = sum;
      highs[places[k]] += Math.multiplyHigh(left, right[k]) + carry;
    }
  }
}
