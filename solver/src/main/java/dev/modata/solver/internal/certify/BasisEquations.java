package dev.modata.solver.internal.certify;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.certify.ExactProgram.Range;
import dev.modata.solver.internal.lp.Simplex;
import dev.modata.solver.internal.lp.Simplex.Standing;
import java.util.Arrays;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The tight rows of a basis over its basic columns, and the exact point and prices that they give.
 * Whatever the basis, a point's row sums and the prices' reduced costs are worked out from the
 * program itself, so checking them trusts nothing else here.
 */
final class BasisEquations {
  private final ExactProgram program;
  private final Simplex simplex;
  private final BooleanSupplier stop;

  /** The pivots' rows and columns, in the order of the floating factors, which is sparse. */
  private final int[] rows;

  private final int[] columns;
  private final int[][] rowPlaces;
  private final Rational[][] rowEntries;
  private final int[][] columnPlaces;
  private final Rational[][] columnEntries;
  private final @Nullable ModularLu lu;
  private long work;

  BasisEquations(ExactProgram program, Simplex simplex, BooleanSupplier stop) {
    this.program = program;
    this.simplex = simplex;
    this.stop = stop;
    rows = Arrays.stream(simplex.pivotOrder()).filter(i -> simplex.basicColumn(i) >= 0).toArray();
    columns = Arrays.stream(rows).map(simplex::basicColumn).toArray();
    rowPlaces = new int[rows.length][];
    rowEntries = new Rational[rows.length][];
    columnPlaces = new int[rows.length][];
    columnEntries = new Rational[rows.length][];
    gather();
    lu = ModularLu.of(columnPlaces, columnEntries);
  }

  private void gather() {
    int[] places = new int[program.columnCount()];
    Arrays.fill(places, -1);
    for (int k = 0; k < columns.length; k++) {
      places[columns[k]] = k;
    }
    int[] counts = new int[rows.length];
    for (int i = 0; i < rows.length; i++) {
      Range row = program.rows().get(rows[i]);
      int[] kept = new int[row.columns().length];
      Rational[] entries = new Rational[kept.length];
      int size = 0;
      for (int k = 0; k < kept.length; k++) {
        int place = places[row.columns()[k]];
        if (place >= 0) {
          counts[place]++;
          kept[size] = place;
          entries[size++] = row.coefficients()[k];
        }
      }
      rowPlaces[i] = Arrays.copyOf(kept, size);
      rowEntries[i] = Arrays.copyOf(entries, size);
      work += 60L * kept.length;
    }
    for (int j = 0; j < rows.length; j++) {
      columnPlaces[j] = new int[counts[j]];
      columnEntries[j] = new Rational[counts[j]];
    }
    for (int i = 0; i < rows.length; i++) {
      for (int k = 0; k < rowPlaces[i].length; k++) {
        int j = rowPlaces[i][k];
        columnPlaces[j][--counts[j]] = i;
        columnEntries[j][counts[j]] = rowEntries[i][k];
      }
    }
    work += 40L * (program.columnCount() + program.rows().size());
  }

  long work() {
    return work;
  }

  private DixonLifting.@Nullable Solved solve(Rational[] rightSide, boolean transposed) {
    if (lu == null) {
      return null;
    }
    DixonLifting lifting =
        transposed
            ? new DixonLifting(lu, true, columnPlaces, columnEntries)
            : new DixonLifting(lu, false, rowPlaces, rowEntries);
    DixonLifting.Solved solved = lifting.solve(rightSide, stop);
    work += lifting.work();
    return solved;
  }

  /** Returns where a member that is not basic stands; zero for one that is. */
  private Rational place(int member) {
    Standing standing = simplex.standing(member);
    Rational bound =
        standing == Standing.LOW
            ? program.low(member)
            : standing == Standing.HIGH ? program.high(member) : null;
    return bound == null ? Rational.ZERO : bound;
  }

  /** Returns the basic solution with each row's sum, or null if there is none or it was stopped. */
  @Nullable ScaledVector point() {
    Rational[] values = new Rational[program.columnCount()];
    Rational[] rightSide = new Rational[rows.length];
    Arrays.setAll(values, this::place);
    Arrays.setAll(rightSide, i -> place(~rows[i]));
    Rational scale = commonDenominator(rightSide, commonDenominator(values, Rational.ONE));
    multiply(values, scale);
    for (int i = 0; i < rows.length; i++) {
      rightSide[i] =
          rightSide[i].multiply(scale).subtract(program.rows().get(rows[i]).sumAt(values));
    }
    DixonLifting.Solved solved = solve(rightSide, false);
    if (solved == null) {
      return null;
    }
    multiply(values, solved.denominator());
    for (int k = 0; k < columns.length; k++) {
      values[columns[k]] = solved.numerators()[k];
    }
    Rational[] sums = new Rational[program.rows().size()];
    Arrays.setAll(sums, i -> program.rows().get(i).sumAt(values));
    return new ScaledVector(values, sums, scale.multiply(solved.denominator()));
  }

  private static Rational commonDenominator(Rational[] values, Rational start) {
    Rational common = start;
    for (Rational value : values) {
      if (!value.isInteger()) {
        common = common.multiply(Rational.of(value.multiply(common).denominator()));
      }
    }
    return common;
  }

  private static void multiply(Rational[] values, Rational factor) {
    for (int j = 0; j < values.length && !factor.equals(Rational.ONE); j++) {
      values[j] = values[j].signum() == 0 ? values[j] : values[j].multiply(factor);
    }
  }

  /**
   * Returns each row's dual and each column's reduced cost. For any point, the objective is the sum
   * of these times the members' values.
   */
  @Nullable ScaledVector prices() {
    return prices(program.costs());
  }

  /** Returns the tableau row of a basic member: rates whose sum over any point's values is zero. */
  @Nullable ScaledVector tableauRow(int member) {
    Rational[] costs = program.withoutCosts().costs();
    if (member >= 0) {
      costs[member] = Rational.ONE;
    } else {
      Range row = program.rows().get(~member);
      for (int k = 0; k < row.columns().length; k++) {
        costs[row.columns()[k]] = row.coefficients()[k];
      }
    }
    ScaledVector rates = prices(costs);
    if (rates != null) {
      Rational own = rates.numerator(member).subtract(rates.denominator());
      (member >= 0 ? rates.columns() : rates.rows())[member >= 0 ? member : ~member] = own;
    }
    return rates;
  }

  private @Nullable ScaledVector prices(Rational[] costs) {
    Rational[] rightSide = new Rational[columns.length];
    Arrays.setAll(rightSide, k -> costs[columns[k]]);
    DixonLifting.Solved solved = solve(rightSide, true);
    if (solved == null) {
      return null;
    }
    Rational[] duals = new Rational[program.rows().size()];
    Arrays.fill(duals, Rational.ZERO);
    Rational[] reduced = costs.clone();
    multiply(reduced, solved.denominator());
    for (int i = 0; i < rows.length; i++) {
      duals[rows[i]] = solved.numerators()[i];
      Rational times = duals[rows[i]].negate();
      Range row = program.rows().get(rows[i]);
      for (int k = 0; k < row.columns().length && times.signum() != 0; k++) {
        int j = row.columns()[k];
        reduced[j] = reduced[j].add(row.coefficients()[k].multiply(times));
      }
    }
    return new ScaledVector(reduced, duals, solved.denominator());
  }
}
