package dev.modata.solver.internal.data;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.normal.Column;
import dev.modata.logic.internal.normal.Expr;
import dev.modata.logic.internal.normal.Row;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A frame with conditions on it, to be selected from under many bindings of outer rows. Conditions
 * that read no outer row are applied once, and comparisons with outer rows go through an index.
 */
public final class Source {
  public static final Comparator<Source> SMALLEST_FIRST =
      Comparator.comparingDouble(Source::estimate);

  /** Remembered selections hold at most this many bindings for each one of the base. */
  private static final int REMEMBERED_COPIES = 16;

  /** Inequalities get an index once this many selections have each had to sift this many rows. */
  private static final int SCANS_BEFORE_RANGES = 8;

  private static final int LEAST_FOR_RANGES = 24; // Fewer are sifted as fast.

  private final Calculator calculator;
  private final Frame base;
  private final List<Column.Scaled> keys = new ArrayList<>();
  private final List<Expr> probes = new ArrayList<>();
  private final List<Expr> others = new ArrayList<>();
  private final List<Expr> outerParts;
  private @Nullable Groups index;
  private final Map<List<Rational>, Frame> remembered = new HashMap<>();
  private long rememberedSize;
  private long longScans;
  private @Nullable RangeIndex ranges;

  public Source(Calculator calculator, Frame frame, List<Expr> conditions) {
    this.calculator = calculator;
    List<Row> rows = frame.rows();
    List<Expr> closed = new ArrayList<>();
    List<Expr> open = new ArrayList<>();
    for (Expr condition : conditions) {
      (rows.containsAll(condition.freeRows()) ? closed : open).add(condition);
    }
    base = calculator.filter(frame, closed);
    for (Expr condition : open) {
      if (!addKey(condition, 0) && !addKey(condition, 1)) {
        others.add(condition);
      }
    }
    outerParts = outerParts(open, rows);
  }

  private boolean addKey(Expr condition, int side) {
    return condition.op() == Expr.Op.EQUAL
        && rows().containsAll(condition.arg(side).freeRows())
        && Collections.disjoint(condition.arg(1 - side).freeRows(), rows())
        && calculator.column(condition.arg(side), base) instanceof Column.Scaled key
        && keys.add(key)
        && probes.add(condition.arg(1 - side));
  }

  /** Returns the conditions that read some of {@code own} and no other of the unbound rows. */
  public static List<Expr> local(List<Expr> conditions, List<Row> own, Collection<Row> unbound) {
    List<Expr> local = new ArrayList<>();
    for (Expr condition : conditions) {
      if (!Collections.disjoint(condition.freeRows(), own) && isLocal(condition, own, unbound)) {
        local.add(condition);
      }
    }
    return local;
  }

  /** Tells whether every unbound row that the node reads is one of {@code own}. */
  public static boolean isLocal(Expr node, List<Row> own, Collection<Row> unbound) {
    for (Row row : node.freeRows()) {
      if (unbound.contains(row) && !own.contains(row)) {
        return false;
      }
    }
    return true;
  }

  /**
   * Returns the fields and positions of outer rows that the nodes read. Under equal values of
   * these, the nodes are the same functions of {@code own}.
   */
  public static List<Expr> outerParts(List<Expr> nodes, List<Row> own) {
    Set<Expr> seen = new LinkedHashSet<>();
    Set<Row> outer = new LinkedHashSet<>();
    nodes.forEach(node -> outer.addAll(node.freeRows()));
    own.forEach(outer::remove);
    nodes.forEach(node -> visit(node, outer, seen));
    seen.removeIf(node -> !node.args().isEmpty());
    return new ArrayList<>(seen);
  }

  private static void visit(Expr node, Set<Row> outer, Set<Expr> seen) {
    if (!Collections.disjoint(node.freeRows(), outer) && seen.add(node)) {
      node.args().forEach(arg -> visit(arg, outer, seen));
    }
  }

  public List<Row> rows() {
    return base.rows();
  }

  /** Returns the bindings that pass the conditions that read no outer row. */
  public Frame base() {
    return base;
  }

  /** Returns how many bindings a selection has on average, counting only its equalities. */
  public double estimate() {
    return keys.isEmpty() ? base.size() : (double) base.size() / Math.max(1, index().count());
  }

  /** Tells whether, in every selection, no two bindings agree on all of the given columns. */
  public boolean isUniqueOn(List<Column.Scaled> columns) {
    List<Column.Scaled> all = new ArrayList<>(keys);
    all.addAll(columns);
    return Groups.areDistinct(base.size(), numerators(all));
  }

  private static long[][] numerators(List<Column.Scaled> columns) {
    long[][] numerators = new long[columns.size()][];
    for (int j = 0; j < numerators.length; j++) {
      numerators[j] = columns.get(j).numerators();
    }
    return numerators;
  }

  private Groups index() {
    if (index == null) {
      index = new Groups(base.size(), numerators(keys));
    }
    return index;
  }

  /** Returns the bindings that pass every condition under the outer rows that are bound now. */
  public Frame select() {
    return sift(probe());
  }

  /** Does the same, and returns the same object for equal outer values while memory allows. */
  public Frame selectShared() {
    if (outerParts.isEmpty()) {
      return base;
    }
    List<Rational> outer = calculator.values(outerParts);
    Frame frame = remembered.get(outer);
    if (frame == null) {
      frame = select();
      rememberedSize += frame.size();
      if (rememberedSize <= (long) REMEMBERED_COPIES * base.size()) {
        remembered.put(outer, frame);
      }
    }
    return frame;
  }

  /** Applies the equalities, and perhaps some of the other conditions. */
  Frame probe() {
    Frame candidates = keys.isEmpty() ? base : probeKeys();
    if (candidates.size() < LEAST_FOR_RANGES || others.isEmpty()) {
      return candidates;
    }
    if (++longScans == SCANS_BEFORE_RANGES) {
      ranges = RangeIndex.of(calculator, base, keys, probes, others);
    }
    Frame inRange = ranges == null ? null : ranges.probe();
    return inRange == null ? candidates : inRange;
  }

  private Frame probeKeys() {
    long[][] key = new long[keys.size()][1];
    for (int j = 0; j < key.length; j++) {
      Rational wanted =
          calculator.value(probes.get(j)).multiply(Rational.of(keys.get(j).denominator()));
      if (!wanted.isLong() && !wanted.equals(Rational.of(Long.MIN_VALUE))) {
        return base.take(new int[0]);
      }
      key[j][0] = wanted.longValueExact();
    }
    Groups groups = index();
    int group = groups.find(key, 0);
    int[] members = new int[group < 0 ? 0 : groups.sizeOf(group)];
    for (int i = 0; i < members.length; i++) {
      members[i] = groups.member(group, i);
    }
    return base.take(members);
  }

  /** Applies the other conditions. */
  Frame sift(Frame frame) {
    return calculator.filter(frame, others);
  }
}
