package dev.modata.solver.internal.mixed.relaxation;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.certify.ExactProgram.Range;
import dev.modata.solver.internal.model.LinearForm;
import dev.modata.solver.internal.model.Literals;
import it.unimi.dsi.fastutil.doubles.DoubleArrayList;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Restates rows for a box, exactly. Fixed columns go, and sides that the box implies; a guard
 * becomes a term where the box gives it a modest coefficient; and the coefficients of integers are
 * cut down to what matters. Within the box, the same points with whole integers meet the result.
 */
public final class Reformulation {
  /** Beside a larger one, the simplex's tolerances would let the row's other terms go unseen. */
  private static final double LARGEST_BIG_M = 1e6;

  private final MixedBox box;
  private final @Nullable Rational[] lows;
  private final @Nullable Rational[] highs;
  private final List<MixedRow> result = new ArrayList<>();

  private Reformulation(MixedBox box) {
    this.box = box;
    lows = new Rational[box.columnCount()];
    highs = new Rational[lows.length];
    Arrays.setAll(lows, box::exactLow);
    Arrays.setAll(highs, box::exactHigh);
  }

  public static List<MixedRow> of(List<MixedRow> rows, MixedBox box) {
    Reformulation reformulation = new Reformulation(box);
    for (MixedRow row : rows) {
      if (row.isCut) {
        reformulation.restateCut(row);
      } else if (!box.holds(Literals.not(row.guard))) {
        reformulation.restate(row.exact(), box.holds(row.guard) ? Literals.TRUE : row.guard);
      }
    }
    return reformulation.result;
  }

  private void restateCut(MixedRow cut) {
    IntArrayList columns = new IntArrayList();
    DoubleArrayList entries = new DoubleArrayList();
    double high = cut.high;
    for (int k = 0; k < cut.columns.length; k++) {
      if (box.isFixed(cut.columns[k])) {
        high = Directed.addUp(high, Directed.timesUp(-cut.entries[k], box.lows[cut.columns[k]]));
      } else {
        columns.add(cut.columns[k]);
        entries.add(cut.entries[k]);
      }
    }
    if (!columns.isEmpty()) {
      result.add(new MixedRow(columns.toIntArray(), entries.toDoubleArray(), high));
    }
  }

  private void restate(Range row, int guard) {
    LinearForm.Builder builder = new LinearForm.Builder();
    for (int k = 0; k < row.columns().length; k++) {
      int column = row.columns()[k];
      if (box.isFixed(column)) {
        builder.add(row.coefficients()[k].multiply(Directed.exactly(box.lows[column])));
      } else {
        builder.add(column, row.coefficients()[k]);
      }
    }
    LinearForm sum = builder.build();
    LinearForm over = row.high() == null ? null : sum.plus(row.high().negate());
    LinearForm under = row.low() == null ? null : sum.negate().plus(row.low());
    boolean equation = row.low() != null && row.low().equals(row.high()) && !sum.isConstant();
    if (guard == Literals.TRUE && (equation || (binds(over) && binds(under)))) {
      add(sum, row.low(), row.high(), guard);
      return;
    }
    for (LinearForm excess : Arrays.asList(over, under)) {
      if (excess != null && binds(excess)) {
        addAtMostZero(excess, guard);
      }
    }
  }

  private boolean binds(@Nullable LinearForm excess) {
    Rational most = excess == null ? Rational.ZERO : greatest(excess);
    return most == null || most.signum() > 0;
  }

  private @Nullable Rational end(LinearForm form, int term) {
    return (form.coefficients()[term].signum() > 0 ? highs : lows)[form.variables()[term]];
  }

  private @Nullable Rational greatest(LinearForm form) {
    Rational most = form.offset();
    for (int k = 0; k < form.size(); k++) {
      Rational end = end(form, k);
      if (end == null) {
        return null;
      }
      most = most.add(form.coefficients()[k].multiply(end));
    }
    return most;
  }

  private void addAtMostZero(LinearForm excess, int guard) {
    Rational most = greatest(excess);
    if (most == null || (guard != Literals.TRUE && !isModest(most, excess))) {
      add(excess, null, Rational.ZERO, guard);
    } else if (guard != Literals.TRUE) {
      LinearForm relaxed = excess.minus(LinearForm.literal(Literals.not(guard)).times(most));
      if (binds(relaxed)) {
        addAtMostZero(relaxed, Literals.TRUE);
      }
    } else {
      add(tightened(excess, most), null, Rational.ZERO, guard);
    }
  }

  private static boolean isModest(Rational bigM, LinearForm form) {
    double largest = form.isConstant() ? Double.POSITIVE_INFINITY : 0;
    for (Rational coefficient : form.coefficients()) {
      largest = Math.max(largest, Math.abs(coefficient.doubleValue()));
    }
    return bigM.doubleValue() <= LARGEST_BIG_M * largest;
  }

  /** If one step of an integer from its end makes the row slack, a shorter step does as well. */
  private LinearForm tightened(LinearForm excess, Rational most) {
    LinearForm.Builder tight = new LinearForm.Builder().add(excess.offset());
    for (int k = 0; k < excess.size(); k++) {
      Rational coefficient = excess.coefficients()[k];
      if (box.isInteger[excess.variables()[k]] && coefficient.abs().compareTo(most) > 0) {
        Rational smaller = coefficient.signum() > 0 ? most : most.negate();
        tight.add(coefficient.subtract(smaller).multiply(Objects.requireNonNull(end(excess, k))));
        coefficient = smaller;
      }
      tight.add(excess.variables()[k], coefficient);
    }
    return tight.build();
  }

  private void add(LinearForm sum, @Nullable Rational low, @Nullable Rational high, int guard) {
    Rational scale = sum.isConstant() ? Rational.ONE : sum.scale().abs();
    Rational least = low == null ? null : low.subtract(sum.offset()).divide(scale);
    Rational most = high == null ? null : high.subtract(sum.offset()).divide(scale);
    boolean whole = true;
    for (int column : sum.variables()) {
      whole &= box.isInteger[column];
    }
    Rational[] coefficients = sum.times(Rational.ONE.divide(scale)).coefficients();
    Range range = new Range(sum.variables(), coefficients, least, most);
    if (whole) {
      least = least == null ? null : least.ceiling();
      most = most == null ? null : most.floor();
      if (least != null && most != null && least.compareTo(most) > 0) {
        // No sum fits, which two rows say without crossing any row's sides.
        result.add(new MixedRow(range.between(least, null), guard));
        least = null;
      }
    }
    result.add(new MixedRow(range.between(least, most), guard));
  }
}
