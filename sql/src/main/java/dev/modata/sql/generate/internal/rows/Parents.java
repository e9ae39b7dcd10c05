package dev.modata.sql.generate.internal.rows;

import dev.modata.sql.generate.internal.plan.Demand.Reference;
import dev.modata.sql.generate.internal.plan.Demand.Unique;
import dev.modata.sql.generate.internal.plan.Sheet;
import dev.modata.sql.generate.internal.values.Allowed;
import dev.modata.sql.generate.internal.values.Draw;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The rows that one foreign key may refer to, found by the cells that are already settled. */
final class Parents {
  private static final int RANDOM_TRIES = 40;
  private static final int LONGEST_SCAN = 400;
  private static final int FEW_VALUES = 50;

  private final Sheet sheet;
  private final Reference reference;
  private final List<@Nullable String[]> rows;
  private final List<Integer> usable = new ArrayList<>();
  private final Map<BitSet, Map<String, List<Integer>>> indexes = new HashMap<>();

  Parents(Sheet sheet, Reference reference, Allowed[] base) {
    this.sheet = sheet;
    this.reference = reference;
    this.rows = reference.parent().rows();
    BitSet all = reference.columns();
    for (int row = 0; row < rows.size(); row++) {
      if (!reference.parent().doubtful().get(row) && admits(row, all, base)) {
        usable.add(row);
      }
    }
  }

  Reference reference() {
    return reference;
  }

  boolean isEmpty() {
    return usable.isEmpty();
  }

  /** Tells whether a row has NULL for want of a parent, where it must have a value. */
  boolean lacksValue(@Nullable String[] cells) {
    return Arrays.stream(reference.from())
        .anyMatch(c -> cells[c] == null && sheet.column(c).notNull());
  }

  private boolean admits(int row, BitSet columns, Allowed[] allowed) {
    for (int i = 0; i < reference.from().length; i++) {
      String value = rows.get(row)[reference.to()[i]];
      int column = reference.from()[i];
      if (columns.get(column) && (value == null || !allowed[column].admits(value))) {
        return false;
      }
    }
    return true;
  }

  /**
   * Returns the distinct values that parents offer for some of the key's columns, as whole rows.
   */
  List<@Nullable String[]> offers(BitSet columns) {
    int[] indexes = columns.stream().toArray();
    Map<String, @Nullable String[]> offers = new LinkedHashMap<>();
    for (int parent : usable) {
      @Nullable String[] cells = new String[columns.length()];
      copy(parent, cells, columns);
      offers.putIfAbsent(Sheet.tuple(cells, indexes), cells);
    }
    return new ArrayList<>(offers.values());
  }

  private void copy(int parent, @Nullable String[] cells, BitSet columns) {
    for (int i = 0; i < reference.from().length; i++) {
      if (columns.get(reference.from()[i])) {
        cells[reference.from()[i]] = rows.get(parent)[reference.to()[i]];
      }
    }
  }

  /** Returns the row that some cells refer to, if they refer to one. */
  Optional<@Nullable String[]> parentOf(@Nullable String[] cells) {
    return Sheet.hasNull(cells, reference.from())
        ? Optional.empty()
        : matching(cells, new BitSet()).stream().findFirst().map(rows::get);
  }

  boolean holds(@Nullable String[] cells) {
    return Sheet.hasNull(cells, reference.from()) || !matching(cells, new BitSet()).isEmpty();
  }

  /** Returns the parents, in order, that agree with the cells that are neither open nor NULL. */
  private List<Integer> matching(@Nullable String[] cells, BitSet open) {
    BitSet settled = new BitSet();
    for (int i = 0; i < reference.from().length; i++) {
      settled.set(i, !open.get(reference.from()[i]) && cells[reference.from()[i]] != null);
    }
    if (settled.isEmpty()) {
      return usable;
    }
    return indexes
        .computeIfAbsent(settled, this::index)
        .getOrDefault(Sheet.tuple(cells, chosen(reference.from(), settled)), List.of());
  }

  private static int[] chosen(int[] columns, BitSet positions) {
    return positions.stream().map(i -> columns[i]).toArray();
  }

  private Map<String, List<Integer>> index(BitSet positions) {
    int[] columns = chosen(reference.to(), positions);
    Map<String, List<Integer>> index = new HashMap<>();
    for (int parent : usable) {
      index
          .computeIfAbsent(Sheet.tuple(rows.get(parent), columns), tuple -> new ArrayList<>())
          .add(parent);
    }
    return index;
  }

  /** Gives the key's open columns a parent's values, and tells whether there was a parent. */
  boolean refer(Sketch sketch, BitSet open, Draw draw, boolean aligned) {
    List<Integer> parents = matching(sketch.cells(), open);
    if (draw.effort() == 0 && reference.parent() == sheet) {
      // Rows that refer to earlier ones make a forest.
      int found = Collections.binarySearch(parents, sketch.row());
      int earlier = found < 0 ? -found - 1 : found;
      boolean optional =
          open.stream().anyMatch(c -> reference.columns().get(c) && sketch.allowed()[c].nullable());
      parents =
          parents.subList(0, optional ? earlier : Math.min(parents.size(), Math.max(1, earlier)));
    } else if (draw.effort() == 0 && !aligned && parents == usable && isHandedOn()) {
      // Children meet again further down only if they crowd into few parents, as into tenants.
      parents = parents.subList(0, (int) Math.sqrt(parents.size()));
    }
    int size = parents.size();
    int start = size == 0 ? 0 : draw.random().nextInt(size);
    for (int i = 0; i < Math.min(size + RANDOM_TRIES, LONGEST_SCAN) && size > 0; i++) {
      int at =
          i == 0 && aligned && draw.effort() == 0
              ? (sketch.row() - sheet.given()) % size
              : i < RANDOM_TRIES ? draw.random().nextInt(size) : (start + i) % size;
      if (admits(parents.get(at), open, sketch.allowed())) {
        copy(parents.get(at), sketch.cells(), open);
        return true;
      }
    }
    return referByValue(sketch, open, draw, aligned);
  }

  private boolean isHandedOn() {
    BitSet columns = reference.columns();
    return columns.intersects(sheet.handedOn())
        && sheet.demands(Unique.class).stream().noneMatch(key -> key.columns().equals(columns));
  }

  /** Looks a parent up by a column that has so few values left that searching would miss them. */
  private boolean referByValue(Sketch sketch, BitSet open, Draw draw, boolean aligned) {
    for (int column : reference.from()) {
      long count = sketch.allowed()[column].count();
      if (open.get(column) && count > 0 && count <= FEW_VALUES) {
        BitSet rest = (BitSet) open.clone();
        rest.clear(column);
        sketch.cells()[column] = sketch.allowed()[column].value(draw.random().nextLong(count));
        return refer(sketch, rest, draw, aligned);
      }
    }
    return false;
  }
}
