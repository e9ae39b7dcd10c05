package dev.modata.logic.internal.normal;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.normal.Expr.Op;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Binds a comprehension's rows in every way that passes its decidable conjuncts. Each conjunct is
 * tested as soon as its rows are bound, and an equality on a field goes through a hash index.
 */
public final class NestedLoops {
  private static final int LEAST_INDEXED = 16;

  private record Probe(Column column, Expr key) {}

  private record Loop(Row row, @Nullable Probe probe, List<Expr> tests) {}

  private record Plan(List<Expr> first, List<Loop> loops) {}

  private final Bindings bindings;
  private final Predicate<Expr> decidable;
  private final Function<Expr, Rational> values;
  private final Map<Expr, Plan> plans = new HashMap<>();
  private final Map<Column, Map<Rational, List<Integer>>> indexes = new HashMap<>();

  public NestedLoops(
      Bindings bindings, Predicate<Expr> decidable, Function<Expr, Rational> values) {
    this.bindings = bindings;
    this.decidable = decidable;
    this.values = values;
  }

  /** Calls the body at each binding until it returns false, and tells whether it never did. */
  public boolean run(Expr each, BooleanSupplier body) {
    Plan plan = plans.computeIfAbsent(each, this::plan);
    if (!allHold(plan.first)) {
      return true;
    }
    long[] saved = bindings.save(each.rows());
    boolean finished = run(plan.loops, 0, body);
    bindings.restore(each.rows(), saved);
    return finished;
  }

  private boolean run(List<Loop> loops, int depth, BooleanSupplier body) {
    if (depth == loops.size()) {
      return body.getAsBoolean();
    }
    Loop loop = loops.get(depth);
    List<Integer> candidates = loop.probe == null ? null : matches(loop.probe);
    int count = candidates == null ? loop.row.size() : candidates.size();
    for (int i = 0; i < count; i++) {
      bindings.bind(loop.row, candidates == null ? i : candidates.get(i));
      if (allHold(loop.tests) && !run(loops, depth + 1, body)) {
        return false;
      }
    }
    return true;
  }

  private boolean allHold(List<Expr> tests) {
    for (Expr test : tests) {
      if (values.apply(test).signum() == 0) {
        return false;
      }
    }
    return true;
  }

  private List<Integer> matches(Probe probe) {
    return indexes
        .computeIfAbsent(probe.column, NestedLoops::index)
        .getOrDefault(values.apply(probe.key), List.of());
  }

  private static Map<Rational, List<Integer>> index(Column column) {
    Map<Rational, List<Integer>> index = new HashMap<>();
    for (int row = 0; row < column.size(); row++) {
      index.computeIfAbsent(column.get(row), unused -> new ArrayList<>(1)).add(row);
    }
    return index;
  }

  private Plan plan(Expr each) {
    List<Expr> waiting = Conjuncts.of(each.where());
    waiting.removeIf(decidable.negate());
    List<Row> unbound = new ArrayList<>(each.rows());
    unbound.sort(Comparator.comparingInt(Row::size));
    List<Expr> first = takeReady(waiting, unbound);
    List<Loop> loops = new ArrayList<>();
    while (!unbound.isEmpty()) {
      Row next = unbound.get(0);
      Probe probe = null;
      for (int i = 0; i < unbound.size() && probe == null; i++) {
        probe = probe(unbound.get(i), waiting, unbound);
        next = probe == null ? next : unbound.get(i);
      }
      unbound.remove(next);
      loops.add(new Loop(next, probe, takeReady(waiting, unbound)));
    }
    return new Plan(first, loops);
  }

  private static List<Expr> takeReady(List<Expr> waiting, List<Row> unbound) {
    List<Expr> ready = new ArrayList<>();
    for (Expr test : waiting) {
      if (Collections.disjoint(test.freeRows(), unbound)) {
        ready.add(test);
      }
    }
    waiting.removeAll(ready);
    ready.sort(Comparator.comparing(Expr::scans));
    return ready;
  }

  private static @Nullable Probe probe(Row row, List<Expr> tests, List<Row> unbound) {
    for (Expr test : row.size() < LEAST_INDEXED ? List.<Expr>of() : tests) {
      for (int side = 0; side < 2 && test.op() == Op.EQUAL; side++) {
        Expr field = test.arg(side);
        Expr key = test.arg(1 - side);
        // A key with no free row is probed only once, which a scan does faster.
        if (field.op() == Op.FIELD
            && field.row().equals(row)
            && !key.freeRows().isEmpty()
            && Collections.disjoint(key.freeRows(), unbound)) {
          return new Probe(field.column(), key);
        }
      }
    }
    return null;
  }
}
