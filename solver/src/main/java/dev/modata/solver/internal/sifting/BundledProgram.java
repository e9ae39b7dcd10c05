package dev.modata.solver.internal.sifting;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.certify.Certifier;
import dev.modata.solver.internal.certify.ExactProgram;
import dev.modata.solver.internal.certify.ExactProgram.Range;
import dev.modata.solver.internal.certify.LpVerdict;
import dev.modata.solver.internal.certify.ScaledVector;
import dev.modata.solver.internal.lp.Simplex;
import dev.modata.solver.internal.lp.Simplex.Standing;
import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.LinearForm;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.Objective;
import dev.modata.solver.internal.model.RealRows;
import dev.modata.solver.internal.sifting.Bundles.Place;
import dev.modata.solver.internal.sifting.CellTable.Span;
import it.unimi.dsi.fastutil.doubles.DoubleArrayList;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The linear program in which each bundle is one column, so that its solutions are the whole
 * problem's. Columns are the model's variables, two errors for each sum, then the bundles. Rows are
 * the model's, then one that defines each sum. The errors are 0, except in the <em>elastic</em>
 * program, which minimises them in place of the cost.
 */
final class BundledProgram {
  private final Model model;
  private final CellTable cells;
  private final Bundles bundles;
  private final Place[] pins;
  private final int firstSum;
  private final int firstError;
  private final int firstBundle;

  /** For each sum, what its exact row is multiplied by to have whole coefficients. */
  private final Rational[] scales;

  private final List<Constraint.Linear> definitions = new ArrayList<>();

  /** The first bundles stay at the given places, unless those are inside. */
  BundledProgram(Model model, CellTable cells, Bundles bundles, Place... pins) {
    this.pins = pins;
    this.model = model;
    this.cells = cells;
    this.bundles = bundles;
    firstSum = model.constraints().size();
    firstError = model.variableCount();
    firstBundle = firstError + 2 * cells.sums.size();
    scales = new Rational[cells.sums.size()];
  }

  /** Returns the model with the errors' and bundles' variables, and without the sums' rows. */
  private Model frame(boolean elastic) {
    Model frame = model.copy();
    LinearForm.Builder errors = new LinearForm.Builder();
    while (frame.variableCount() < firstBundle) {
      errors.add(
          frame.addVariable(false, Rational.ZERO, elastic ? null : Rational.ZERO), Rational.ONE);
    }
    for (int bundle = 0; bundle < bundles.count(); bundle++) {
      Span span = bundles.span(bundle);
      if (bundle < pins.length && pins[bundle] != Place.INSIDE) {
        Rational t = pins[bundle] == Place.HIGH ? Rational.ONE : Rational.ZERO;
        frame.addVariable(false, t, t);
      } else {
        frame.addVariable(
            false,
            span == Span.LINE ? null : Rational.ZERO,
            span == Span.UNIT ? Rational.ONE : null);
      }
    }
    if (elastic) {
      LinearForm total = errors.build();
      frame.minimize(new Objective(total.variables(), total.coefficients(), Rational.ZERO));
    }
    return frame;
  }

  /** Returns the closure of a model of linear rows. */
  private static ExactProgram programOf(Model linear) {
    Rational[] costs = new Rational[linear.variableCount()];
    Rational[] lows = new Rational[costs.length];
    Rational[] highs = new Rational[costs.length];
    Arrays.fill(costs, Rational.ZERO);
    Arrays.setAll(lows, linear::low);
    Arrays.setAll(highs, linear::high);
    Objective objective = linear.objective();
    for (int i = 0; objective != null && i < objective.variables().length; i++) {
      costs[objective.variables()[i]] = objective.coefficients()[i];
    }
    List<Range> rows = new ArrayList<>();
    for (Constraint constraint : linear.constraints()) {
      Constraint.Linear row = (Constraint.Linear) constraint;
      rows.add(new Range(row.variables(), row.coefficients(), row.low(), row.high()));
    }
    return new ExactProgram(costs, lows, highs, rows);
  }

  /** Returns the part of a sum's row that no bundle has a share in; the whole row is 0. */
  private LinearForm.Builder withoutBundles(int k) {
    RealRows.Sum sum = cells.sums.get(k);
    return new LinearForm.Builder()
        .add(sum.others())
        .add(cells.atBases(k))
        .add(sum.variable(), Rational.MINUS_ONE)
        .add(firstError + 2 * k, Rational.ONE)
        .add(firstError + 2 * k + 1, Rational.MINUS_ONE);
  }

  /** Returns the program with its slopes added up in floating point. */
  Simplex estimate(boolean elastic) {
    Simplex simplex = programOf(frame(elastic)).toSimplex();
    for (int k = 0; k < scales.length; k++) {
      LinearForm rest = withoutBundles(k).build();
      IntArrayList columns = new IntArrayList(rest.variables());
      DoubleArrayList entries = new DoubleArrayList(ExactProgram.nearest(rest.coefficients()));
      double[] slopes = cells.floatSlopes(k, bundles.bundleOf(), bundles.count());
      for (int bundle = 0; bundle < slopes.length; bundle++) {
        if (slopes[bundle] != 0) {
          columns.add(firstBundle + bundle);
          entries.add(slopes[bundle]);
        }
      }
      double side = -rest.offset().doubleValue();
      simplex.addRow(side, side, columns.toIntArray(), entries.toDoubleArray());
    }
    return simplex;
  }

  /** Returns the exact program, with its strict rows. */
  Model exact(boolean elastic) {
    for (int k = definitions.size(); k < scales.length; k++) {
      LinearForm.Builder builder = withoutBundles(k);
      Rational[] slopes = cells.slopes(k, bundles.bundleOf(), bundles.count());
      for (int bundle = 0; bundle < slopes.length; bundle++) {
        builder.add(firstBundle + bundle, slopes[bundle]);
      }
      LinearForm form = builder.build();
      scales[k] = Rational.ONE.divide(form.scale().abs());
      LinearForm whole = form.times(scales[k]);
      Rational side = whole.offset().negate();
      definitions.add(
          new Constraint.Linear(
              Literals.TRUE, whole.variables(), whole.coefficients(), side, side, false));
    }
    Model exact = frame(elastic);
    definitions.forEach(exact::add);
    return exact;
  }

  /** Decides the exact program's closure, from the basis of an estimate if there is one. */
  LpVerdict decide(boolean elastic, @Nullable Simplex estimate, Certifier certifier) {
    ExactProgram program = programOf(exact(elastic));
    if (estimate == null) {
      return certifier.solve(program);
    }
    Simplex simplex = program.toSimplex();
    Standing[] columns = new Standing[simplex.columnCount()];
    Standing[] rows = new Standing[simplex.rowCount()];
    Arrays.setAll(columns, estimate::standing);
    Arrays.setAll(rows, row -> estimate.standing(~row));
    simplex.restore(columns, rows);
    LpVerdict verdict = certifier.certify(program, simplex, certifier.finish(simplex));
    return verdict == LpVerdict.Pointless.UNDECIDED ? certifier.solve(program) : verdict;
  }

  /** Returns about what a unit more of each sum would cost. */
  double[] prices(Simplex estimate) {
    double[] prices = new double[scales.length];
    Arrays.setAll(prices, k -> -estimate.dual(firstSum + k));
    return prices;
  }

  Rational[] prices(LpVerdict.Optimum optimum) {
    Rational[] prices = new Rational[scales.length];
    Arrays.setAll(prices, k -> optimum.prices().get(~(firstSum + k)).multiply(scales[k]).negate());
    return prices;
  }

  /**
   * Returns how much the cells would gain in all at an optimum's prices, if each moved alone; or
   * null if there is no end to that. No solution costs less than the optimum by more.
   */
  @Nullable Rational gainAlone(LpVerdict.Optimum optimum) {
    Rational[] prices = prices(optimum);
    double[] rates = cells.rates(prices);
    int[] rises = new int[rates.length];
    for (int cell = 0; cell < rates.length; cell++) {
      Span span = cells.span(cell);
      if (span == Span.LINE ? rates[cell] != 0 : span == Span.RAY && rates[cell] < 0) {
        return null;
      }
      rises[cell] = rates[cell] < 0 ? 1 : 0;
    }
    Rational gain = Rational.ZERO;
    for (int k = 0; k < prices.length; k++) {
      gain = gain.subtract(prices[k].multiply(cells.slopes(k, rises, 2)[1]));
    }
    // That is the gain from where every t is 0, of which the bundles have had a part.
    for (int column = firstBundle; column < firstBundle + bundles.count(); column++) {
      gain = gain.add(optimum.prices().get(column).multiply(optimum.point().get(column)));
    }
    return gain;
  }

  Place[] places(Simplex estimate) {
    Place[] places = new Place[bundles.count()];
    for (int bundle = 0; bundle < places.length; bundle++) {
      double t = estimate.value(firstBundle + bundle);
      boolean isLine = bundles.span(bundle) == Span.LINE;
      places[bundle] = place(bundle, isLine ? t == 0 : t <= 0, t >= 1);
    }
    return places;
  }

  Place[] places(ScaledVector point) {
    Place[] places = new Place[bundles.count()];
    for (int bundle = 0; bundle < places.length; bundle++) {
      int column = firstBundle + bundle;
      places[bundle] =
          place(
              bundle,
              point.compare(column, Rational.ZERO) == 0,
              point.compare(column, Rational.ONE) == 0);
    }
    return places;
  }

  private Place place(int bundle, boolean atZero, boolean atOne) {
    Span span = bundles.span(bundle);
    if (atZero) {
      return span == Span.LINE ? Place.ORIGIN : Place.LOW;
    }
    return atOne && span == Span.UNIT ? Place.HIGH : Place.INSIDE;
  }

  /** Returns the values of the model's variables and then of the cells, given the columns'. */
  Rational[] spreadOut(Rational[] columns) {
    Rational[] values = Arrays.copyOf(columns, firstError + cells.size());
    int[] bundleOf = bundles.bundleOf();
    for (int cell = 0; cell < bundleOf.length; cell++) {
      values[firstError + cell] = cells.value(cell, columns[firstBundle + bundleOf[cell]]);
    }
    return values;
  }
}
