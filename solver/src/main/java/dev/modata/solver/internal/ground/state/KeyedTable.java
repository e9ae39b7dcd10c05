package dev.modata.solver.internal.ground.state;

import dev.modata.logic.internal.normal.Column;
import dev.modata.solver.internal.data.Frame;
import dev.modata.solver.internal.data.Groups;
import dev.modata.solver.internal.ground.state.DerivedColumns.Narrow;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A frame seen as one entry for each different key. Compared by identity. */
public final class KeyedTable {
  /** A 0/1 column, and what it counts for. */
  public record Digit(long weight, Narrow column) {}

  private static final int MOST_VALUES_APART = 12; // Beyond this, binary digits are fewer.

  public final Frame frame;
  final Groups groups;

  /** The key of each entry, by column. */
  final long[][] keys;

  private final Map<Narrow, Optional<Narrow>> totals = new HashMap<>();
  private final Map<Narrow, List<Digit>> digits = new HashMap<>();

  public KeyedTable(Frame frame, long[][] rowKeys) {
    this.frame = frame;
    this.groups = new Groups(frame.size(), rowKeys);
    this.keys = rowKeys.clone();
    if (!groups.isUnique()) {
      int[] firsts = groups.firstRows();
      for (int j = 0; j < keys.length; j++) {
        keys[j] = Frame.pick(rowKeys[j], firsts);
      }
    }
  }

  int size() {
    return groups.count();
  }

  /** Returns each entry's sum of a column of the frame, or null if that is not narrow. */
  public @Nullable Narrow total(Narrow column) {
    return groups.isUnique() ? column : totals.computeIfAbsent(column, this::add).orElse(null);
  }

  private Optional<Narrow> add(Narrow column) {
    long[] sums = new long[size()];
    try {
      for (int row = 0; row < frame.size(); row++) {
        int entry = groups.groupOf(row);
        sums[entry] = Math.addExact(sums[entry], column.values()[row]);
      }
    } catch (ArithmeticException overflow) {
      return Optional.empty();
    }
    return Optional.ofNullable(Narrow.of(new Column.Scaled(sums, column.denominator())));
  }

  /**
   * Writes a column's numerators as a weighted sum of 0/1 columns: by value if few, else binary.
   */
  public List<Digit> digits(Narrow column) {
    return digits.computeIfAbsent(column, KeyedTable::split);
  }

  private static List<Digit> split(Narrow column) {
    long[] values = column.values();
    Groups alike = new Groups(values.length, values);
    boolean byValue = alike.count() <= MOST_VALUES_APART;
    List<Long> weights = new ArrayList<>();
    for (int group = 0; byValue && group < alike.count(); group++) {
      weights.add(values[alike.firstRow(group)]);
    }
    for (long bit = 1; !byValue && bit <= column.span().high(); bit *= 2) {
      weights.add(bit);
    }
    for (long bit = 1; !byValue && bit <= -column.span().low(); bit *= 2) {
      weights.add(-bit);
    }
    List<Digit> parts = new ArrayList<>();
    for (long weight : weights) {
      long[] flags = new long[values.length];
      for (int i = 0; i < flags.length; i++) {
        long value = values[i];
        boolean hasBit = (value < 0) == (weight < 0) && (Math.abs(value) & Math.abs(weight)) != 0;
        flags[i] = (byValue ? value == weight : hasBit) ? 1 : 0;
      }
      Narrow digit = Narrow.of(Column.of(flags));
      if (weight != 0 && digit != null && digit.span().high() == 1) {
        parts.add(new Digit(weight, digit));
      }
    }
    return parts;
  }
}
