package dev.modata.solver.internal.table;

import dev.modata.solver.internal.model.Rows;
import java.util.Arrays;

/**
 * A closed range for each column. It is mutable, so that a search can ask without allocating. Side
 * {@code 2c} is the low end of column c and side {@code 2c + 1} its high end.
 */
public final class Box {
  /** Beyond every cell, with room to add an offset. */
  public static final long FAR = 1L << 62;

  private final long[] sides;

  /** Creates the box that holds every row. */
  public Box(int width) {
    sides = new long[2 * width];
    for (int side = 0; side < sides.length; side++) {
      open(side);
    }
  }

  /** Creates a box that holds nothing, to be grown by {@link #include}. */
  public static Box empty(int width) {
    Box box = new Box(width);
    for (int column = 0; column < width; column++) {
      box.set(column, FAR, -FAR);
    }
    return box;
  }

  public static boolean isHigh(int side) {
    return (side & 1) != 0;
  }

  public int width() {
    return sides.length >> 1;
  }

  public long low(int column) {
    return sides[2 * column];
  }

  public long high(int column) {
    return sides[2 * column + 1];
  }

  public long side(int side) {
    return sides[side];
  }

  public void setSide(int side, long value) {
    sides[side] = value;
  }

  public void open(int side) {
    sides[side] = isHigh(side) ? FAR : -FAR;
  }

  public void set(int column, long low, long high) {
    sides[2 * column] = low;
    sides[2 * column + 1] = high;
  }

  public void set(Box other) {
    System.arraycopy(other.sides, 0, sides, 0, sides.length);
  }

  /** Grows the column's range to hold the value. */
  public void include(int column, long value) {
    set(column, Math.min(low(column), value), Math.max(high(column), value));
  }

  public boolean isEmpty() {
    for (int side = 0; side < sides.length; side += 2) {
      if (sides[side] > sides[side + 1]) {
        return true;
      }
    }
    return false;
  }

  public boolean contains(Rows rows, int row) {
    for (int side = 0; side < sides.length; side += 2) {
      long cell = rows.column(side >> 1)[row];
      if (cell < sides[side] || cell > sides[side + 1]) {
        return false;
      }
    }
    return true;
  }

  /** Tells whether no side of the other box lies beyond this one's. */
  public boolean contains(Box other) {
    for (int side = 0; side < sides.length; side += 2) {
      if (other.sides[side] < sides[side] || other.sides[side + 1] > sides[side + 1]) {
        return false;
      }
    }
    return true;
  }

  @Override
  public String toString() {
    return Arrays.toString(sides);
  }
}
