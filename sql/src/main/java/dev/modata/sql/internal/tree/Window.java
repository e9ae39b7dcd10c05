package dev.modata.sql.internal.tree;

import dev.modata.sql.internal.tree.Scalar.Op;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a window function computes. The arguments of its scalar are one operand, the partition's
 * keys, the order's keys, and last the keys that break ties, ascending with NULL last.
 *
 * @param skipsNulls whether the first or last value is that of a row where it is not NULL
 */
public record Window(
    Verb verb,
    boolean distinct,
    boolean skipsNulls,
    int partitions,
    List<Direction> order,
    Extent frame) {
  /** What is computed over the frame. A dense rank counts its groups of peers. */
  public enum Verb {
    COUNT,
    SUM,
    MIN,
    MAX,
    FIRST_VALUE,
    LAST_VALUE,
    DENSE_RANK
  }

  /** How one key orders rows. */
  public record Direction(boolean descending, boolean nullsFirst) {
    public static final Direction PLAIN = new Direction(false, false);
  }

  /** What the distance between two rows is counted in. A range counts in the one whole key. */
  public enum Measure {
    ROWS,
    RANGE,
    GROUPS
  }

  /** The rows that a frame leaves out. */
  public enum Exclusion {
    NO_OTHERS,
    CURRENT_ROW,
    GROUP,
    TIES
  }

  /** The rows whose distance after the current one is between two ends; a null end is open. */
  public record Extent(
      Measure measure, @Nullable Long start, @Nullable Long end, Exclusion exclusion) {
    public static final Extent ALL = of(Measure.RANGE, null, null);

    /** The rows up to the current one, whose count is its number. */
    public static final Extent SO_FAR = of(Measure.ROWS, null, 0L);

    public static Extent of(Measure measure, @Nullable Long start, @Nullable Long end) {
      return new Extent(measure, start, end, Exclusion.NO_OTHERS);
    }

    /** Tells whether an end is some distance from the current row. */
    public boolean hasOffset() {
      return (start != null && start != 0) || (end != null && end != 0);
    }

    /** Tells whether an end, unless it is of a range, depends on which other rows there are. */
    public boolean countsRows() {
      return (start != null && start != 0 && start != 1) || (end != null && end != 0 && end != -1);
    }

    public boolean isOneRow() {
      return measure == Measure.ROWS
          && start != null
          && start.equals(end)
          && exclusion == Exclusion.NO_OTHERS;
    }

    public boolean holdsCurrentRow() {
      return (start == null || start <= 0)
          && (end == null || end >= 0)
          && (exclusion == Exclusion.NO_OTHERS || exclusion == Exclusion.TIES);
    }
  }

  /** Returns a call whose ties are not yet broken. */
  public static Scalar call(
      Verb verb,
      SqlType type,
      Scalar operand,
      List<Scalar> partition,
      List<Scalar> keys,
      List<Direction> order,
      Extent frame) {
    return new Window(verb, false, false, partition.size(), order, frame)
        .over(type, Rel.concat(List.of(operand), partition, keys));
  }

  /** Returns each row's number in its partition, from 1. */
  public static Scalar rowNumber(List<Scalar> partition, List<Scalar> keys, List<Direction> order) {
    return call(Verb.COUNT, SqlType.BIGINT, Scalars.TRUE, partition, keys, order, Extent.SO_FAR);
  }

  public static boolean isRowNumber(Scalar call) {
    return call.is(Op.WINDOW)
        && call.window().verb == Verb.COUNT
        && !call.window().distinct
        && call.arg(0).isTrue()
        && call.window().frame.equals(Extent.SO_FAR);
  }

  public Scalar over(SqlType type, List<Scalar> args) {
    return new Scalar(Op.WINDOW, type, args, this, null, null);
  }

  public boolean picksRow() {
    return verb == Verb.FIRST_VALUE || verb == Verb.LAST_VALUE;
  }

  /** Tells whether the result may depend on the order of rows that tie. */
  public boolean seesTies() {
    return picksRow()
        || (frame.measure == Measure.ROWS && (frame.start != null || frame.end != null));
  }

  /** Returns a call with its ties broken by columns, the known ones first, if they matter to it. */
  public static Scalar breakingTies(Scalar call, List<Scalar> columns) {
    if (!call.is(Op.WINDOW) || !call.window().seesTies()) {
      return call;
    }
    List<Scalar> args = new ArrayList<>(call.args());
    for (Scalar column : columns.stream().sorted(Comparator.comparing(Scalar::varies)).toList()) {
      if (call.args().stream().skip(1).noneMatch(column::matches)) {
        args.add(column);
      }
    }
    return call.with(args, null);
  }

  public <T> List<T> partition(List<T> args) {
    return args.subList(1, 1 + partitions);
  }

  /** Returns the order's keys, and then those that break ties. */
  public <T> List<T> keys(List<T> args) {
    return args.subList(1 + partitions, args.size());
  }

  public Direction direction(int key) {
    return key < order.size() ? order.get(key) : Direction.PLAIN;
  }
}
