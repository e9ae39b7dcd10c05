package dev.modata.solver.internal.drive;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.normal.Unknowns;
import dev.modata.solver.internal.certify.Certifier;
import dev.modata.solver.internal.certify.ExactProgram;
import dev.modata.solver.internal.certify.LpVerdict;
import dev.modata.solver.internal.drive.ShadowPrices.Mark;
import dev.modata.solver.internal.drive.ShadowPrices.Unpriced;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** A linear program whose rows remember how their bounds follow each move. */
final class MovingRows {
  /** A constant, and multiples of columns and of moves. */
  static final class Combination {
    final Map<Integer, Rational> terms = new LinkedHashMap<>();
    final Map<Integer, Rational> moves = new LinkedHashMap<>();
    Rational constant = Rational.ZERO;

    void addConstant(Rational more) {
      constant = constant.add(more);
    }

    void add(int column, Rational factor) {
      if (terms.merge(column, factor, Rational::add).signum() == 0) {
        terms.remove(column);
      }
    }

    void add(Combination other, Rational factor) {
      addConstant(other.constant.multiply(factor));
      other.terms.forEach((column, each) -> add(column, each.multiply(factor)));
    }

    Combination minus(Combination other) {
      Combination difference = new Combination();
      difference.add(this, Rational.ONE);
      difference.add(other, Rational.MINUS_ONE);
      return difference;
    }

    /** Returns the positive number that divides the factors of the columns into whole ones. */
    private Rational unit() {
      return terms.values().stream().reduce(Rational::gcd).orElse(Rational.ONE).abs();
    }
  }

  /** A bound, and how far it rises with each mark's move. */
  private record MovingBound(@Nullable Rational value, Map<Mark, Rational> rates) {}

  private final List<MovingBound> lows = new ArrayList<>();
  private final List<MovingBound> highs = new ArrayList<>();
  private final List<ExactProgram.Range> rows = new ArrayList<>();
  private final List<Map<Mark, Rational>> rowRates = new ArrayList<>();
  private final Map<Mark, Rational> prices = new LinkedHashMap<>();

  int addColumn(Unknowns.Range range) {
    lows.add(new MovingBound(binding(range.low(), range), Map.of()));
    highs.add(new MovingBound(binding(range.high(), range), Map.of()));
    return lows.size() - 1;
  }

  /** An optimum never rests on the end of a machine type, unless that is zero. */
  private static @Nullable Rational binding(@Nullable Rational end, Unknowns.Range range) {
    return end != null && range.softEnds() && end.signum() != 0 ? null : end;
  }

  /** Adds that a sum is zero, or at most that. A row of one column becomes its bound. */
  void addRow(Combination sum, boolean equal, int row) {
    if (sum.terms.isEmpty()) {
      return;
    }
    int[] columns = sum.terms.keySet().stream().mapToInt(Integer::intValue).toArray();
    Rational unit = columns.length == 1 ? sum.terms.values().iterator().next() : sum.unit();
    Map<Mark, Rational> rates = new LinkedHashMap<>();
    sum.moves.forEach((move, rate) -> rates.put(new Mark(move, row), rate.divide(unit).negate()));
    rates.keySet().forEach(mark -> prices.putIfAbsent(mark, Rational.ZERO));
    Rational side = sum.constant.divide(unit).negate();
    if (columns.length > 1) {
      Rational[] factors =
          sum.terms.values().stream().map(each -> each.divide(unit)).toArray(Rational[]::new);
      rows.add(new ExactProgram.Range(columns, factors, equal ? side : null, side));
      rowRates.add(rates);
      return;
    }
    if (equal || unit.signum() < 0) {
      tighten(lows, columns[0], 1, side, rates);
    }
    if (equal || unit.signum() > 0) {
      tighten(highs, columns[0], -1, side, rates);
    }
  }

  /** Of equal bounds, the first that can move gets the price. */
  private static void tighten(
      List<MovingBound> bounds, int column, int inward, Rational side, Map<Mark, Rational> rates) {
    MovingBound old = bounds.get(column);
    int gain = old.value == null ? 1 : inward * side.compareTo(old.value);
    if (gain > 0 || (gain == 0 && old.rates.isEmpty())) {
      bounds.set(column, new MovingBound(side, rates));
    }
  }

  /**
   * Returns how fast the least cost rises with each mark's move.
   *
   * @param reached the cost of the solution, which must be the least
   */
  Map<Mark, Rational> prices(Combination cost, Rational reached, BooleanSupplier stop) {
    if (lows.isEmpty()) {
      throw new Unpriced(
          "every unknown is whole or DECIMAL, and so is fixed; use DOUBLE for amounts");
    }
    Rational unit = cost.unit();
    Rational[] costs = new Rational[lows.size()];
    Arrays.setAll(costs, j -> cost.terms.getOrDefault(j, Rational.ZERO).divide(unit));
    ExactProgram program = new ExactProgram(costs, values(lows), values(highs), rows);
    if (!(new Certifier(stop).solve(program) instanceof LpVerdict.Optimum optimum)) {
      throw new Unpriced("the linear program at the solution was not solved within the limits");
    } else if (!optimum.value().multiply(unit).add(cost.constant).equals(reached)) {
      throw new Unpriced("the solution is not the best for its integers");
    }
    for (int member = -rows.size(); member < costs.length; member++) {
      Rational price = optimum.prices().get(member).multiply(unit);
      Map<Mark, Rational> rates =
          member < 0
              ? rowRates.get(~member)
              : (price.signum() > 0 ? lows : highs).get(member).rates;
      rates.forEach((mark, rate) -> prices.merge(mark, rate.multiply(price), Rational::add));
    }
    return prices;
  }

  private static @Nullable Rational[] values(List<MovingBound> bounds) {
    return bounds.stream().map(MovingBound::value).toArray(Rational[]::new);
  }
}
