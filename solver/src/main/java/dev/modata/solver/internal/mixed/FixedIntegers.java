package dev.modata.solver.internal.mixed;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.certify.Certifier;
import dev.modata.solver.internal.certify.ExactProgram;
import dev.modata.solver.internal.certify.ExactProgram.Range;
import dev.modata.solver.internal.certify.LpVerdict;
import dev.modata.solver.internal.certify.LpVerdict.Optimum;
import dev.modata.solver.internal.certify.LpVerdict.Pointless;
import dev.modata.solver.internal.certify.ScaledVector;
import dev.modata.solver.internal.lp.Simplex;
import dev.modata.solver.internal.lp.Simplex.Result;
import dev.modata.solver.internal.mixed.relaxation.Directed;
import dev.modata.solver.internal.mixed.relaxation.MixedModel;
import dev.modata.solver.internal.mixed.relaxation.MixedRow;
import dev.modata.solver.internal.model.Bounds;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Solution;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The model with its integers fixed, which is a linear program. Whoever proposes their values, what
 * comes out is exact, so this is both how the search closes a leaf and how advice is repaired.
 */
public final class FixedIntegers {
  /**
   * What is proven of one choice of the integers.
   *
   * @param solution null if there is none, or nothing is decided
   * @param infimum the least cost that solutions reach or approach, without the objective's offset;
   *     null if they fall without end
   */
  public record Leaf(boolean decided, @Nullable Solution solution, @Nullable Rational infimum) {
    static final Leaf UNDECIDED = new Leaf(false, null, null);
    static final Leaf EMPTY = new Leaf(true, null, null);

    /** Adds the solution, if there is one, to the findings on the model. */
    public void offerTo(Bounds<Solution> found, MixedModel model) {
      if (solution != null) {
        Rational cost = model.cost().exact().sumAt(solution.values());
        found.offer(solution, cost.add(model.offset()));
        if (infimum == null) {
          found.runAway();
        }
      }
    }

    /** Adds all that follows if there is no other choice of the integers. */
    public void concludeIn(Bounds<Solution> found, MixedModel model) {
      offerTo(found, model);
      if (decided && (solution == null || infimum != null)) {
        found.exhaustBelow(infimum == null ? null : infimum.add(model.offset()));
      }
    }
  }

  private final MixedModel model;
  private final Certifier certifier;
  private final int[] integers;
  private final ExactProgram program;
  private final Simplex simplex;

  /** Starts with the integers within their bounds and no guarded row in force. */
  public FixedIntegers(MixedModel model, BooleanSupplier stop) {
    this.model = model;
    certifier = new Certifier(stop);
    integers = model.openIntegers();
    Rational[] lows = new Rational[model.columnCount()];
    Rational[] highs = new Rational[lows.length];
    Arrays.setAll(lows, model.model()::low);
    Arrays.setAll(highs, model.model()::high);
    List<Range> rows = new ArrayList<>();
    program = new ExactProgram(model.costs(), lows, highs, rows);
    model.rows().forEach(row -> rows.add(inForce(row)));
    simplex = program.toSimplex();
  }

  private Range inForce(MixedRow row) {
    int column = Literals.variable(row.guard);
    Rational on = Literals.isPositive(row.guard) ? Rational.ONE : Rational.ZERO;
    return on.equals(program.low(column)) && on.equals(program.high(column))
        ? row.exact()
        : row.exact().between(null, null);
  }

  public Simplex simplex() {
    return simplex;
  }

  public long work() {
    return certifier.work();
  }

  /** Fixes each integer at the whole number nearest its value; false if that is out of bounds. */
  public boolean fix(double[] values) {
    for (int j : integers) {
      Rational value = Directed.exactly(Math.rint(values[j]));
      Rational low = model.model().low(j);
      Rational high = model.model().high(j);
      if ((low != null && value.compareTo(low) < 0)
          || (high != null && value.compareTo(high) > 0)) {
        return false;
      }
      program.lows()[j] = value;
      program.highs()[j] = value;
      simplex.setColumnBounds(j, Math.rint(values[j]), Math.rint(values[j]));
    }
    for (int i = 0; i < model.rows().size(); i++) {
      if (model.rows().get(i).guard != Literals.TRUE) {
        Range row = inForce(model.rows().get(i));
        program.rows().set(i, row);
        simplex.setRowBounds(
            i, ExactProgram.floatLow(row.low()), ExactProgram.floatHigh(row.high()));
      }
    }
    return true;
  }

  /** Runs the simplex to its end. */
  public Result estimate() {
    return certifier.finish(simplex);
  }

  /** Decides the program, given how the simplex has just ended. */
  public Leaf decide(Result result) {
    LpVerdict verdict = certifier.certify(program, simplex, result);
    if (verdict instanceof Optimum optimum) {
      return interior(optimum.point(), optimum.value());
    }
    if (verdict instanceof LpVerdict.Endless endless) {
      return interior(endless.point(), null);
    }
    return verdict == Pointless.INFEASIBLE ? Leaf.EMPTY : Leaf.UNDECIDED;
  }

  /** The program is the closure of the leaf, so its point may touch a side that is excluded. */
  private Leaf interior(ScaledVector point, @Nullable Rational infimum) {
    StrictSides strict = new StrictSides(program, model.strict(), certifier);
    return strict.touches(point)
        ? strict.moveInside(point, infimum)
        : new Leaf(true, new Solution(point.columnValues()), infimum);
  }
}
