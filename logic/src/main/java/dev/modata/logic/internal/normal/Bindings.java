package dev.modata.logic.internal.normal;

import dev.modata.logic.internal.StoppedException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * The position of each bound row. Bindings nest: whoever binds rows saves them first and restores
 * them after. Every binding has its own stamp, so the newest stamp among a node's free rows
 * identifies the values of them all.
 */
public final class Bindings {
  private static final int POLL_MASK = 1023;

  private static final class Slot {
    int position;
    long stamp;
  }

  private final Map<Row, Slot> slots = new HashMap<>();
  private final BooleanSupplier stop;
  private long clock;

  /** Takes a condition that is polled as rows are bound, and throws {@link StoppedException}. */
  public Bindings(BooleanSupplier stop) {
    this.stop = stop;
  }

  private Slot slot(Row row) {
    Slot slot = slots.get(row);
    if (slot == null) {
      slot = new Slot();
      slots.put(row, slot);
    }
    return slot;
  }

  public void bind(Row row, int position) {
    Slot slot = slot(row);
    slot.position = position;
    slot.stamp = ++clock;
    if ((clock & POLL_MASK) == 0) {
      poll();
    }
  }

  public void bind(List<Row> rows, int[] positions) {
    for (int i = 0; i < positions.length; i++) {
      bind(rows.get(i), positions[i]);
    }
  }

  public int[] positions(List<Row> rows) {
    int[] positions = new int[rows.size()];
    for (int i = 0; i < positions.length; i++) {
      positions[i] = position(rows.get(i));
    }
    return positions;
  }

  public void poll() {
    if (stop.getAsBoolean()) {
      throw new StoppedException();
    }
  }

  public int position(Row row) {
    Slot slot = slot(row);
    if (slot.stamp == 0) {
      throw new IllegalStateException("a row is read outside its comprehension");
    }
    return slot.position;
  }

  public long[] save(List<Row> rows) {
    long[] saved = new long[2 * rows.size()];
    for (int i = 0; i < rows.size(); i++) {
      Slot slot = slot(rows.get(i));
      saved[2 * i] = slot.position;
      saved[2 * i + 1] = slot.stamp;
    }
    return saved;
  }

  public void restore(List<Row> rows, long[] saved) {
    for (int i = 0; i < rows.size(); i++) {
      Slot slot = slot(rows.get(i));
      slot.position = (int) saved[2 * i];
      slot.stamp = saved[2 * i + 1];
    }
  }

  private long stamp(Expr node) {
    long newest = 0;
    List<Row> free = node.freeRows();
    for (int i = 0; i < free.size(); i++) {
      newest = Math.max(newest, slot(free.get(i)).stamp);
    }
    return newest;
  }

  private static final class Stamped<T> {
    long stamp;
    T value;

    Stamped(T value) {
      this.value = value;
    }
  }

  /** One result for each node, forgotten when a row that the node reads is bound anew. */
  public final class Memo<T> {
    private final Map<Expr, Stamped<T>> results = new HashMap<>();

    public @Nullable T get(Expr node) {
      Stamped<T> entry = results.get(node);
      return entry != null && entry.stamp == stamp(node) ? entry.value : null;
    }

    public void put(Expr node, T value) {
      Stamped<T> entry = results.get(node);
      if (entry == null) {
        entry = new Stamped<>(value);
        results.put(node, entry);
      }
      entry.value = value;
      entry.stamp = stamp(node);
    }
  }
}
