package dev.modata.solver.internal.mixed.relaxation;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Model;
import it.unimi.dsi.fastutil.doubles.DoubleArrayList;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Bounds on the columns within which every sought solution of a node lies, with a trail to undo
 * them. The bounds of integers are whole.
 */
public final class MixedBox {
  /** Integers are branched on only within this, where a double and its neighbours are exact. */
  public static final double WIDEST = 0x1p50;

  public final double[] lows;
  public final double[] highs;
  public final boolean[] isInteger;
  private final Model model;

  /** Each entry is a changed view, {@code 2 * column} or one more for the upper bound. */
  private final IntArrayList views = new IntArrayList();

  private final DoubleArrayList earlier = new DoubleArrayList();

  public MixedBox(Model model) {
    this.model = model;
    lows = new double[model.variableCount()];
    highs = new double[lows.length];
    isInteger = new boolean[lows.length];
    for (int j = 0; j < lows.length; j++) {
      lows[j] = Directed.below(model.low(j));
      highs[j] = Directed.above(model.high(j));
      isInteger[j] = model.isInteger(j);
    }
  }

  /** Copies the present bounds, and no trail. */
  public MixedBox(MixedBox other) {
    model = other.model;
    lows = other.lows.clone();
    highs = other.highs.clone();
    isInteger = other.isInteger;
  }

  public int columnCount() {
    return lows.length;
  }

  public boolean isFixed(int column) {
    return lows[column] == highs[column];
  }

  public boolean isOpenBinary(int column) {
    return isInteger[column] && lows[column] == 0 && highs[column] == 1;
  }

  public boolean holds(int literal) {
    int column = Literals.variable(literal);
    return Literals.isPositive(literal) ? lows[column] > 0 : highs[column] < 1;
  }

  public int[] openIntegers() {
    return IntStream.range(0, lows.length).filter(j -> isInteger[j] && !isFixed(j)).toArray();
  }

  /** Returns the tighter of this bound and the model's own, which a double may only surround. */
  public @Nullable Rational exactLow(int column) {
    Rational own = model.low(column);
    Rational here = Directed.orOpen(lows[column]);
    return own == null || here == null ? own == null ? here : own : own.max(here);
  }

  public @Nullable Rational exactHigh(int column) {
    Rational own = model.high(column);
    Rational here = Directed.orOpen(highs[column]);
    return own == null || here == null ? own == null ? here : own : own.min(here);
  }

  public static int view(int column, boolean upper) {
    return 2 * column + (upper ? 1 : 0);
  }

  public double bound(int view) {
    return (view & 1) == 0 ? lows[view >> 1] : highs[view >> 1];
  }

  /** Moves a bound inwards, if it is not there already; false if that would pass the other. */
  public boolean tighten(int view, double bound) {
    int column = view >> 1;
    boolean upper = (view & 1) == 1;
    if (upper ? bound < lows[column] : bound > highs[column]) {
      return false;
    }
    if (upper ? bound < highs[column] : bound > lows[column]) {
      views.add(view);
      earlier.add(bound(view));
      (upper ? highs : lows)[column] = bound;
    }
    return true;
  }

  public boolean fix(int column, double value) {
    return tighten(view(column, false), value) && tighten(view(column, true), value);
  }

  public boolean require(int literal) {
    return fix(Literals.variable(literal), Literals.isPositive(literal) ? 1 : 0);
  }

  /** Returns the length of the trail, which {@link #undo} takes. */
  public int mark() {
    return views.size();
  }

  public int viewAt(int entry) {
    return views.getInt(entry);
  }

  void undo(int mark) {
    while (views.size() > mark) {
      int view = views.popInt();
      ((view & 1) == 0 ? lows : highs)[view >> 1] = earlier.popDouble();
    }
  }
}
