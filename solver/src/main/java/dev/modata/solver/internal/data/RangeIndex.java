package dev.modata.solver.internal.data;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.normal.Column;
import dev.modata.logic.internal.normal.Comparison;
import dev.modata.logic.internal.normal.Expr;
import dev.modata.logic.internal.normal.Exprs;
import dev.modata.solver.internal.model.Rows;
import dev.modata.solver.internal.table.Box;
import dev.modata.solver.internal.table.RowIndex;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Finds the bindings of a frame whose columns lie between values that outer rows give. */
final class RangeIndex {
  /** Where more than this share of the rows is in range, a scan is as fast. */
  private static final int WIDEST_SHARE = 4;

  private static final Rational FAR = Rational.of(Box.FAR);

  /** The numerators of a column are at most, or at least, the limit. */
  private record Side(int column, boolean atMost, Expr limit) {}

  private final Calculator calculator;
  private final Frame frame;
  private final List<long[]> columns = new ArrayList<>();
  private final List<Side> sides = new ArrayList<>();
  private int[] found = {};
  private @Nullable RowIndex index;

  private RangeIndex(Calculator calculator, Frame frame) {
    this.calculator = calculator;
    this.frame = frame;
  }

  /**
   * Returns an index on all the keys, which must equal their probes, and on those of the conditions
   * that it can take; or null if it can take none.
   */
  static @Nullable RangeIndex of(
      Calculator calculator,
      Frame frame,
      List<Column.Scaled> keys,
      List<Expr> probes,
      List<Expr> conditions) {
    RangeIndex ranges = new RangeIndex(calculator, frame);
    for (int j = 0; j < keys.size(); j++) {
      if (!ranges.add(keys.get(j), true, probes.get(j), false)
          || !ranges.add(keys.get(j), false, probes.get(j), false)) {
        return null;
      }
    }
    boolean any = false;
    for (Expr condition : conditions) {
      Comparison comparison = Comparison.of(condition, frame.rows());
      if (comparison != null
          && frame.rows().containsAll(comparison.column().freeRows())
          && calculator.column(comparison.column(), frame) instanceof Column.Scaled column) {
        Expr limit = Exprs.negate(Exprs.divide(comparison.rest(), comparison.scale()));
        boolean atMost = comparison.scale().constant().signum() > 0;
        any |= ranges.add(column, atMost, limit, comparison.strict());
      }
    }
    return any ? ranges : null;
  }

  private boolean add(Column.Scaled column, boolean atMost, Expr limit, boolean strict) {
    long[] values = column.numerators();
    int place = 0;
    while (place < columns.size() && !Arrays.equals(columns.get(place), values)) {
      place++;
    }
    if (place == columns.size() && (!ColumnSpan.of(values).isNarrow() || !columns.add(values))) {
      return false;
    }
    Expr scaled = Exprs.multiply(Exprs.constant(column.denominator()), limit);
    Expr whole =
        atMost == strict ? Exprs.negate(Exprs.floor(Exprs.negate(scaled))) : Exprs.floor(scaled);
    return sides.add(
        new Side(place, atMost, Exprs.add(whole, Exprs.constant(!strict ? 0 : atMost ? -1 : 1))));
  }

  /** Returns the bindings in range under the rows bound now, in order; or null if they are many. */
  @Nullable Frame probe() {
    if (index == null) {
      index = new RowIndex(new Rows(frame.size(), columns.toArray(new long[0][])));
      found = new int[frame.size() / WIDEST_SHARE];
    }
    Box box = new Box(columns.size());
    for (Side side : sides) {
      long limit = calculator.value(side.limit).min(FAR).max(FAR.negate()).longValueExact();
      long low = box.low(side.column);
      long high = box.high(side.column);
      box.set(
          side.column,
          side.atMost ? low : Math.max(low, limit),
          side.atMost ? Math.min(high, limit) : high);
    }
    int count = box.isEmpty() ? 0 : index.collect(box, found);
    if (count == found.length) {
      return null;
    }
    int[] bindings = Arrays.copyOf(found, count);
    Arrays.sort(bindings);
    return frame.take(bindings);
  }
}
