package dev.modata.solver.internal.certify;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.certify.ExactProgram.Range;
import dev.modata.solver.internal.certify.LpVerdict.Optimum;
import dev.modata.solver.internal.certify.LpVerdict.Pointless;
import dev.modata.solver.internal.lp.Simplex;
import dev.modata.solver.internal.lp.Simplex.Result;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Proves what a floating simplex says of a program. A point is optimal if it is within all bounds,
 * and every member with a price is at the bound that the price asks for. Where a basis just misses
 * that, its errors are magnified and the simplex goes on (Gleixner, Steffy and Wolter).
 */
public final class Certifier {
  /** Each round gains about eight digits, so a basis that needs more is not converging. */
  private static final int MOST_ROUNDS = 12;

  private static final int ITERATIONS_PER_POLL = 100;

  /** The simplex needs a few iterations for each member; so many more mean that it cycles. */
  private static final int ITERATIONS_PER_MEMBER = 50;

  private final BooleanSupplier stop;
  private long work;

  public Certifier(BooleanSupplier stop) {
    this.stop = stop;
  }

  public long work() {
    return work;
  }

  /** Runs a simplex to its end, unless told to stop. */
  public Result finish(Simplex simplex) {
    long start = simplex.work();
    long polls =
        10
            + (long) ITERATIONS_PER_MEMBER
                * (simplex.rowCount() + simplex.columnCount())
                / ITERATIONS_PER_POLL;
    Result result;
    do {
      result = simplex.solve(ITERATIONS_PER_POLL);
    } while (result == Result.UNFINISHED && --polls > 0 && !stop.getAsBoolean());
    work += simplex.work() - start;
    return result;
  }

  public LpVerdict solve(ExactProgram program) {
    Simplex simplex = program.toSimplex();
    return certify(program, simplex, finish(simplex));
  }

  /** Decides a program, given how a simplex that holds it has just ended. */
  public LpVerdict certify(ExactProgram program, Simplex first, Result firstResult) {
    Simplex simplex = first;
    Result result = firstResult;
    boolean mayBeEndless = true;
    for (int round = 0; round < MOST_ROUNDS && result != Result.UNFINISHED; round++) {
      if (result == Result.INFEASIBLE && isInfeasible(program, simplex)) {
        return Pointless.INFEASIBLE;
      }
      if (result == Result.UNBOUNDED && mayBeEndless) {
        mayBeEndless = false;
        if (solve(directions(program)) instanceof Optimum ray && ray.value().signum() < 0) {
          LpVerdict any = solve(program.withoutCosts());
          return any instanceof Optimum some ? new LpVerdict.Endless(some.point()) : any;
        }
      }
      BasisEquations equations = new BasisEquations(program, simplex, stop);
      ScaledVector point = equations.point();
      ScaledVector prices = point == null ? null : equations.prices();
      work += equations.work();
      if (point == null || prices == null) {
        break;
      }
      MagnifiedErrors errors = new MagnifiedErrors(program, point, prices);
      if (errors.isOptimal()) {
        Range costs = new Range(allColumns(program), program.costs(), null, null);
        return new Optimum(point, prices, costs.sumAt(point.columns()).divide(point.denominator()));
      }
      simplex = errors.toSimplex(simplex);
      result = finish(simplex);
    }
    return Pointless.UNDECIDED;
  }

  private static int[] allColumns(ExactProgram program) {
    int[] all = new int[program.columnCount()];
    Arrays.setAll(all, j -> j);
    return all;
  }

  /** Tells whether the row at which a simplex has just ended as infeasible does prove that. */
  public boolean isInfeasible(ExactProgram program, Simplex simplex) {
    int member = simplex.infeasibleMember();
    BasisEquations equations = new BasisEquations(program, simplex, stop);
    ScaledVector rates = equations.tableauRow(member);
    work += equations.work();
    for (int sign = -1; sign <= 1 && rates != null; sign += 2) {
      Rational least = least(program, rates, sign);
      if (least != null && least.signum() > 0) {
        return true;
      }
    }
    return false;
  }

  /** Returns the bound that a basis's exact duals prove, if they prove any. */
  public @Nullable Rational bound(ExactProgram program, Simplex simplex) {
    BasisEquations equations = new BasisEquations(program, simplex, stop);
    ScaledVector prices = equations.prices();
    work += equations.work();
    return prices == null ? null : least(program, prices, 1);
  }

  /** Returns the least of {@code sign * rates * values} within the members' bounds, if any. */
  private static @Nullable Rational least(ExactProgram program, ScaledVector rates, int sign) {
    Rational sum = Rational.ZERO;
    for (int member = -program.rows().size(); member < program.columnCount(); member++) {
      Rational rate = rates.numerator(member);
      if (rate.signum() != 0) {
        Rational bound = rate.signum() == sign ? program.low(member) : program.high(member);
        if (bound == null) {
          return null;
        }
        sum = sum.add(rate.multiply(bound));
      }
    }
    return (sign > 0 ? sum : sum.negate()).divide(rates.denominator());
  }

  /** Returns the program over the directions that no bound stops, cut off at length one. */
  private static ExactProgram directions(ExactProgram program) {
    Rational[] lows = new Rational[program.columnCount()];
    Rational[] highs = new Rational[lows.length];
    for (int j = 0; j < lows.length; j++) {
      lows[j] = program.low(j) == null ? Rational.MINUS_ONE : Rational.ZERO;
      highs[j] = program.high(j) == null ? Rational.ONE : Rational.ZERO;
    }
    List<Range> rows = new ArrayList<>();
    for (Range row : program.rows()) {
      rows.add(
          row.between(
              row.low() == null ? null : Rational.ZERO, row.high() == null ? null : Rational.ZERO));
    }
    return new ExactProgram(program.costs(), lows, highs, rows);
  }
}
