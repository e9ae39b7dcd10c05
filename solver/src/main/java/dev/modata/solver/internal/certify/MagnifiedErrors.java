package dev.modata.solver.internal.certify;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.lp.Simplex;
import dev.modata.solver.internal.lp.Simplex.Standing;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * How an exact point and its prices miss the conditions for an optimum. The program that is moved
 * to that point and priced by those prices has the same optimal bases, and can be scaled until the
 * worst errors are of size one.
 */
final class MagnifiedErrors {
  /** Beside errors of size one, a bound this far away is none, and a price this high is enough. */
  private static final double FAR = 1e12;

  private static final double DEAR = 1e7;

  private final ExactProgram program;
  private final ScaledVector point;
  private final ScaledVector prices;

  MagnifiedErrors(ExactProgram program, ScaledVector point, ScaledVector prices) {
    this.program = program;
    this.point = point;
    this.prices = prices;
  }

  boolean isOptimal() {
    for (int member = -program.rows().size(); member < program.columnCount(); member++) {
      if (brokenBound(member) != null || isMispriced(member)) {
        return false;
      }
    }
    return true;
  }

  private @Nullable Rational brokenBound(int member) {
    Rational low = program.low(member);
    Rational high = program.high(member);
    return low != null && point.compare(member, low) < 0
        ? low
        : high != null && point.compare(member, high) > 0 ? high : null;
  }

  private boolean isMispriced(int member) {
    int sign = prices.numerator(member).signum();
    Rational bound = sign > 0 ? program.low(member) : program.high(member);
    return sign != 0 && (bound == null || point.compare(member, bound) != 0);
  }

  /** Returns the magnified program, at the basis of the simplex that gave the point. */
  Simplex toSimplex(Simplex from) {
    Simplex simplex = program.toSimplex();
    double worstExcess = 0;
    double worstPrice = 0;
    for (int member = -program.rows().size(); member < program.columnCount(); member++) {
      Rational broken = brokenBound(member);
      double unit = simplex.unit(member);
      if (broken != null) {
        worstExcess = Math.max(worstExcess, Math.abs(point.above(member, broken)) / unit);
      }
      if (isMispriced(member)) {
        worstPrice = Math.max(worstPrice, Math.abs(prices.above(member, Rational.ZERO)) * unit);
      }
    }
    if (worstPrice > 0) {
      simplex.keepCostsUnscaled();
    }
    for (int member = -program.rows().size(); member < program.columnCount(); member++) {
      double price = prices.above(member, Rational.ZERO);
      double dear = DEAR / simplex.unit(member);
      simplex.setCost(
          member, worstPrice == 0 ? price : Math.max(-dear, Math.min(dear, price / worstPrice)));
      setBounds(simplex, member, worstExcess == 0 ? 1 : worstExcess);
    }
    Standing[] columns = new Standing[program.columnCount()];
    Standing[] rows = new Standing[program.rows().size()];
    Arrays.setAll(columns, from::standing);
    Arrays.setAll(rows, i -> from.standing(~i));
    simplex.restore(columns, rows);
    return simplex;
  }

  private void setBounds(Simplex simplex, int member, double error) {
    double far = error < 1 ? FAR * simplex.unit(member) : Double.POSITIVE_INFINITY;
    Rational exactLow = program.low(member);
    Rational exactHigh = program.high(member);
    double low = exactLow == null ? -far : -point.above(member, exactLow) / error;
    double high = exactHigh == null ? far : -point.above(member, exactHigh) / error;
    low = low <= -far ? Double.NEGATIVE_INFINITY : low;
    high = high >= far ? Double.POSITIVE_INFINITY : high;
    if (member >= 0) {
      simplex.setColumnBounds(member, low, high);
    } else {
      simplex.setRowBounds(~member, low, high);
    }
  }
}
