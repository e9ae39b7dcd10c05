package dev.modata.solver.internal.convex;

import dev.modata.solver.internal.certify.ExactProgram;
import dev.modata.solver.internal.mixed.relaxation.BoxPropagator;
import dev.modata.solver.internal.mixed.relaxation.MixedBox;
import dev.modata.solver.internal.mixed.relaxation.MixedRow;
import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Variables;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The booleans that only turn bounds and rows on and off, such as whether a stock is held. They
 * would double the size of a node's quadratic program and hardly tighten it, so they stay out of it
 * and act through propagation (Bienstock). The other variables are the <em>core</em>.
 */
final class Switches {
  /** A row that misses by less than this share of its terms counts as met. */
  private static final double MET = 1e-7;

  /**
   * At most {@code most} of the literals hold, and a core variable is 0 unless its literal does.
   */
  record Limit(int[] literals, int[] variables, int most) {
    static final Limit NONE = new Limit(new int[0], new int[0], 0);
  }

  final int[] variables;
  final int[] core;
  final List<MixedRow> rows;

  /** The rows of several core variables and no switch, but perhaps as their guard. */
  final List<MixedRow> coreRows;

  /** The rows with one switch, as their guard or beside one core variable. */
  private final List<MixedRow> links;

  private final BitSet isSwitch = new BitSet();
  private final BitSet isSquared = new BitSet();

  /** The literals under which a row is strict, which a point on its side does not suit. */
  private final BitSet excludesSide = new BitSet();

  /** By literal, how far the core's point is from allowing it. */
  private final double[] misses;

  Switches(ConvexModel convex) {
    rows =
        convex.rows.stream()
            .map(
                row ->
                    new MixedRow(
                        new ExactProgram.Range(
                            row.variables(), row.coefficients(), row.low(), row.high()),
                        row.guard()))
            .toList();
    convex.used.stream().filter(convex.model::isBoolean).forEach(isSwitch::set);
    convex.rows.stream()
        .filter(Constraint.Linear::strict)
        .forEach(row -> excludesSide.set(row.guard()));
    Variables.visit(convex.cost.variables(), isSquared::set);
    isSwitch.andNot(isSquared);
    Variables.visit(convex.cost.linear().variables(), isSwitch::clear);
    for (int before = -1; before != isSwitch.cardinality(); ) {
      before = isSwitch.cardinality();
      rows.stream()
          .filter(row -> row.columns.length > 2 && switchesIn(row) < row.columns.length)
          .forEach(row -> Variables.visit(row.columns, isSwitch::clear));
    }
    variables = isSwitch.stream().toArray();
    core =
        convex.used.stream().filter(variable -> variable > 0 && !isSwitch.get(variable)).toArray();
    coreRows = rows.stream().filter(row -> row.columns.length > 1 && switchesIn(row) == 0).toList();
    links =
        rows.stream()
            .filter(
                row ->
                    row.guard == Literals.TRUE
                        ? row.columns.length == 2 && switchesIn(row) == 1
                        : switchesIn(row) == 0)
            .toList();
    misses = new double[2 * convex.model.variableCount()];
  }

  private long switchesIn(MixedRow row) {
    return Arrays.stream(row.columns).filter(isSwitch::get).count();
  }

  /** Finds the row that limits how many of the most core variables are positive. */
  Limit limit(MixedBox box, BoxPropagator propagator) {
    Limit best = Limit.NONE;
    for (MixedRow row : rows) {
      if (box.holds(row.guard)
          && row.columns.length > best.literals.length
          && switchesIn(row) == row.columns.length
          && Arrays.stream(row.entries).allMatch(entry -> Math.abs(entry) == 1)) {
        for (int sign = -1; sign <= 1; sign += 2) {
          Limit limit = limit(row, sign, box, propagator);
          best = covered(limit) > Math.max(limit.most, covered(best)) ? limit : best;
        }
      }
    }
    return best;
  }

  private static long covered(Limit limit) {
    return Arrays.stream(limit.variables).filter(variable -> variable > 0).count();
  }

  private Limit limit(MixedRow row, int sign, MixedBox box, BoxPropagator propagator) {
    double most = sign > 0 ? row.high : -row.low;
    if (Double.isInfinite(most) || row.columns.length < 2) {
      return Limit.NONE;
    }
    int[] literals = new int[row.columns.length];
    int[] shut = new int[literals.length];
    BitSet taken = new BitSet();
    for (int k = 0; k < literals.length; k++) {
      boolean positive = sign * row.entries[k] > 0;
      literals[k] =
          positive
              ? Literals.positive(row.columns[k])
              : Literals.not(Literals.positive(row.columns[k]));
      most += positive ? 0 : 1;
      int mark = box.mark();
      boolean possible = box.require(Literals.not(literals[k])) && propagator.propagate();
      int[] changed =
          IntStream.range(mark, possible ? box.mark() : mark)
              .map(entry -> box.viewAt(entry) >> 1)
              .filter(j -> box.isFixed(j) && box.highs[j] == 0)
              .toArray();
      propagator.undo(mark);
      shut[k] =
          Arrays.stream(changed)
              .filter(j -> isSquared.get(j) && !taken.get(j) && box.lows[j] == 0)
              .findFirst()
              .orElse(0);
      taken.set(shut[k]);
    }
    return new Limit(literals, shut, (int) most);
  }

  /** Works out which values of the switches the core's point allows. */
  void weigh(double[] point) {
    for (int variable : variables) {
      misses[2 * variable] = 0;
      misses[2 * variable + 1] = 0;
    }
    for (MixedRow row : links) {
      if (row.guard != Literals.TRUE) {
        note(row, row.sumAt(point), row.guard, Math.abs(row.entries[0]));
      } else {
        int own = isSwitch.get(row.columns[0]) ? 0 : 1;
        double sum = row.entries[1 - own] * point[row.columns[1 - own]];
        int literal = Literals.positive(row.columns[own]);
        note(row, sum + row.entries[own], literal, Math.abs(row.entries[1 - own]));
        note(row, sum, Literals.not(literal), Math.abs(row.entries[1 - own]));
      }
    }
  }

  private void note(MixedRow row, double sum, int literal, double unit) {
    double miss = Math.max(row.low - sum, sum - row.high) / unit;
    if (miss > MET * (1 + Math.abs(sum) / unit)) {
      misses[literal] = Math.max(misses[literal], miss);
    }
  }

  /** Returns the literal of a switch that suits the weighed point better. */
  int preferred(int variable) {
    int on = Literals.positive(variable);
    double order = misses[Literals.not(on)] - misses[on];
    return order > 0 || (order == 0 && excludesSide.get(Literals.not(on))) ? on : Literals.not(on);
  }

  /** Returns by how much the weighed point rules out the literal that suits it worse. */
  double urgency(int variable) {
    return misses[Literals.not(preferred(variable))];
  }

  /** Fixes the open switches so that they suit the weighed point, and tells whether it could. */
  boolean complete(MixedBox box, BoxPropagator propagator) {
    for (int variable : variables) {
      boolean forced = !box.isFixed(variable) && urgency(variable) > 0;
      if (forced && (misses[preferred(variable)] > 0 || !box.require(preferred(variable)))) {
        return false;
      }
    }
    boolean possible = propagator.propagate();
    for (int k = 0; k < variables.length && possible; k++) {
      possible =
          box.isFixed(variables[k])
              || (box.require(preferred(variables[k])) && propagator.propagate());
    }
    return possible;
  }
}
