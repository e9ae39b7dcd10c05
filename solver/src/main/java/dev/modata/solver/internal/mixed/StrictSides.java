package dev.modata.solver.internal.mixed;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.certify.Certifier;
import dev.modata.solver.internal.certify.ExactProgram;
import dev.modata.solver.internal.certify.ExactProgram.Range;
import dev.modata.solver.internal.certify.LpVerdict;
import dev.modata.solver.internal.certify.LpVerdict.Optimum;
import dev.modata.solver.internal.certify.ScaledVector;
import dev.modata.solver.internal.mixed.FixedIntegers.Leaf;
import dev.modata.solver.internal.model.Solution;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Gives strict rows their meaning. A further column is the margin by which they all hold. If it can
 * be positive, their solutions approach every point of the closure, so the infimum is the same; and
 * that is reached if the margin can be positive there.
 */
final class StrictSides {
  /** A solution that only approaches the infimum goes this share of the way inside. */
  private static final Rational NEAR = Rational.of(1, 1000);

  private final ExactProgram program;
  private final BitSet strict;
  private final Certifier certifier;

  StrictSides(ExactProgram program, BitSet strict, Certifier certifier) {
    this.program = program;
    this.strict = strict;
    this.certifier = certifier;
  }

  boolean touches(ScaledVector point) {
    return strict.stream()
        .anyMatch(i -> isAt(point, ~i, program.low(~i)) || isAt(point, ~i, program.high(~i)));
  }

  private static boolean isAt(ScaledVector point, int member, @Nullable Rational side) {
    return side != null && point.compare(member, side) == 0;
  }

  /** Takes a best point of the closure, or any if there is no infimum. */
  Leaf moveInside(ScaledVector closed, @Nullable Rational infimum) {
    if (!(widest(infimum) instanceof Optimum best)) {
      return Leaf.UNDECIDED;
    }
    if (best.value().signum() < 0) {
      return new Leaf(true, new Solution(withoutMargin(best)), infimum);
    }
    if (!((infimum == null ? best : widest(null)) instanceof Optimum any)) {
      return Leaf.UNDECIDED;
    }
    if (any.value().signum() == 0) {
      return Leaf.EMPTY;
    }
    Rational[] values = withoutMargin(any);
    Rational[] start = closed.columnValues();
    Arrays.setAll(values, j -> start[j].add(values[j].subtract(start[j]).multiply(NEAR)));
    return new Leaf(true, new Solution(values), infimum);
  }

  private Rational[] withoutMargin(Optimum optimum) {
    return Arrays.copyOf(optimum.point().columnValues(), program.columnCount());
  }

  /** Minimises minus the margin, which is at most 1, among the points that cost at most so much. */
  private LpVerdict widest(@Nullable Rational mostCost) {
    int margin = program.columnCount();
    List<Range> rows = new ArrayList<>();
    for (int i = 0; i < program.rows().size(); i++) {
      Range row = program.rows().get(i);
      if (!strict.get(i)) {
        rows.add(row);
        continue;
      }
      rows.add(withMargin(row, Rational.MINUS_ONE).between(row.low(), null));
      rows.add(withMargin(row, Rational.ONE).between(null, row.high()));
    }
    if (mostCost != null) {
      int[] paid =
          IntStream.range(0, margin).filter(j -> program.costs()[j].signum() != 0).toArray();
      Rational[] rates =
          Arrays.stream(paid).mapToObj(j -> program.costs()[j]).toArray(Rational[]::new);
      rows.add(new Range(paid, rates, null, mostCost));
    }
    Rational[] costs = new Rational[margin + 1];
    Arrays.setAll(costs, j -> j == margin ? Rational.MINUS_ONE : Rational.ZERO);
    return certifier.solve(
        new ExactProgram(
            costs, plus(program.lows(), Rational.ZERO), plus(program.highs(), Rational.ONE), rows));
  }

  private Range withMargin(Range row, Rational sign) {
    int[] columns = Arrays.copyOf(row.columns(), row.columns().length + 1);
    columns[columns.length - 1] = program.columnCount();
    return new Range(columns, plus(row.coefficients(), sign), null, null);
  }

  private static Rational[] plus(Rational[] values, Rational last) {
    Rational[] longer = Arrays.copyOf(values, values.length + 1);
    longer[values.length] = last;
    return longer;
  }
}
