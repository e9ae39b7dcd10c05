package dev.modata.sql.generate.internal.rows;

import dev.modata.sql.generate.internal.plan.Demand.Unique;
import dev.modata.sql.generate.internal.plan.Sheet;
import dev.modata.sql.generate.internal.values.Allowed;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.function.ObjLongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Which row holds each value of a key. For a plain key it can also count through the free values.
 */
final class KeyRegister {
  private static final long LONGEST_COUNT = 4_000_000;

  /** One digit of the count: the values of a column, or of the columns of a foreign key. */
  private record Wheel(long size, ObjLongConsumer<@Nullable String[]> setter) {}

  private final Unique key;
  private final int[] parts;
  private final int filter;
  private final Map<String, Integer> holders = new HashMap<>();
  private final Map<String, Integer> promised = new HashMap<>();
  private final List<Wheel> wheels = new ArrayList<>();
  private long capacity = 1;
  private long cursor;
  private boolean exhausted;

  /** A plain key is read from a row's cells, and any other from its facts. */
  KeyRegister(Unique key, Probes probes) {
    this.key = key;
    boolean plain = key.isPlain();
    parts =
        key.parts().stream()
            .mapToInt(part -> plain ? part.column() : probes.add(part.sql(), part.columns()))
            .toArray();
    filter = plain ? -1 : probes.add(key.filter().sql(), key.filter().columns());
  }

  Unique key() {
    return key;
  }

  boolean isPlain() {
    return filter < 0;
  }

  /** Sets up the count over the free columns of a plain key. */
  void prepare(BitSet free, List<Parents> parents, Allowed[] base) {
    BitSet left = key.columns();
    left.and(free);
    for (Parents each : parents) {
      BitSet own = each.reference().columns();
      own.and(left);
      if (!own.isEmpty()) {
        List<@Nullable String[]> offers = each.offers(own);
        wheels.add(
            new Wheel(
                offers.size(),
                (cells, at) -> own.stream().forEach(c -> cells[c] = offers.get((int) at)[c])));
        left.andNot(own);
      }
    }
    left.stream()
        .forEach(
            c ->
                wheels.add(
                    new Wheel(base[c].count(), (cells, at) -> cells[c] = base[c].value(at))));
    for (Wheel wheel : wheels) {
      capacity =
          wheel.size > Long.MAX_VALUE / Math.max(1, capacity)
              ? Long.MAX_VALUE
              : capacity * wheel.size;
    }
  }

  /** Returns no fewer than the number of values of the free columns, NULLs aside. */
  long capacity() {
    return capacity;
  }

  /** Returns a row's value, or null if the key does not apply to the row. */
  @Nullable String value(@Nullable String[] cells, @Nullable String[] facts) {
    @Nullable String[] source = isPlain() ? cells : facts;
    boolean applies =
        (isPlain() || "true".equals(facts[filter]))
            && (key.strict() || !Sheet.hasNull(source, parts));
    return applies ? Sheet.tuple(source, parts) : null;
  }

  /** Returns the other row that holds a value, or -1. */
  int rival(@Nullable String value, int row) {
    int holder = value == null ? row : holders.getOrDefault(value, row);
    return holder == row ? -1 : holder;
  }

  void claim(@Nullable String value, int row) {
    if (value != null) {
      holders.putIfAbsent(value, row);
    }
  }

  void release(@Nullable String value, int row) {
    holders.remove(value, row);
  }

  /** Forgets what was promised to the last round's candidates. */
  void startRound() {
    promised.clear();
    exhausted = false;
  }

  /** Tells whether a plain key's value is neither held by nor promised to another row. */
  boolean isFree(Sketch sketch) {
    String value = value(sketch.cells(), sketch.cells());
    return value == null
        || (rival(value, sketch.row()) < 0
            && promised.getOrDefault(value, sketch.row()) == sketch.row());
  }

  void promise(Sketch sketch) {
    String value = value(sketch.cells(), sketch.cells());
    if (value != null) {
      promised.putIfAbsent(value, sketch.row());
    }
  }

  /**
   * Counts on to a free value that passes a test. After a full turn in vain it rests for the round.
   */
  boolean advance(Sketch sketch, BooleanSupplier suits) {
    for (long step = 0; !exhausted && step < capacity && capacity <= LONGEST_COUNT; step++) {
      cursor = (cursor + 1) % capacity;
      long rest = cursor;
      for (Wheel wheel : wheels) {
        wheel.setter.accept(sketch.cells(), rest % wheel.size);
        rest /= wheel.size;
      }
      if (isFree(sketch) && suits.getAsBoolean()) {
        return true;
      }
    }
    exhausted = true;
    return false;
  }
}
