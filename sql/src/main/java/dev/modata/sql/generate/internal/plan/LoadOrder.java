package dev.modata.sql.generate.internal.plan;

import dev.modata.sql.generate.internal.plan.Demand.Reference;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Orders tables so that each comes after those it refers to, or together with them in a cycle. */
public final class LoadOrder {
  /**
   * What it costs a foreign key to wait for its parent: a nullable one 1, and these far more, since
   * they cannot be left NULL, or cannot change at all once others refer to them.
   */
  private static final int REQUIRED_COST = 10;

  private static final int PINNED_COST = 100;

  private LoadOrder() {}

  /** Returns the tables that get rows, in groups that refer only to themselves and earlier ones. */
  public static List<List<Sheet>> groups(List<Sheet> sheets) {
    List<Sheet> filled = sheets.stream().filter(sheet -> sheet.wanted() > 0).toList();
    Map<Sheet, Set<Sheet>> needs = new HashMap<>();
    filled.forEach(sheet -> needs.put(sheet, reach(sheet)));
    // The tables of a cycle reach the same tables, and strictly more than any that they need.
    Map<Set<Sheet>, List<Sheet>> groups = new LinkedHashMap<>();
    for (Sheet sheet : filled) {
      groups.computeIfAbsent(needs.get(sheet), reached -> new ArrayList<>()).add(sheet);
    }
    return groups.entrySet().stream()
        .sorted(Comparator.comparingInt(group -> group.getKey().size()))
        .map(group -> withinCycle(group.getValue()))
        .toList();
  }

  private static Set<Sheet> reach(Sheet start) {
    Set<Sheet> reached = new HashSet<>(Set.of(start));
    Deque<Sheet> open = new ArrayDeque<>(reached);
    while (!open.isEmpty()) {
      for (Reference reference : open.pop().demands(Reference.class)) {
        if (reached.add(reference.parent())) {
          open.push(reference.parent());
        }
      }
    }
    return reached;
  }

  /** Puts first the tables whose foreign keys can best wait for their parents. */
  private static List<Sheet> withinCycle(List<Sheet> cycle) {
    List<Sheet> left = new ArrayList<>(cycle);
    List<Sheet> order = new ArrayList<>();
    while (!left.isEmpty()) {
      Sheet next =
          Collections.min(left, Comparator.comparingInt(sheet -> costOfWaiting(sheet, left)));
      left.remove(next);
      order.add(next);
    }
    return order;
  }

  private static int costOfWaiting(Sheet sheet, List<Sheet> left) {
    int cost = 0;
    for (Reference reference : sheet.demands(Reference.class)) {
      if (reference.parent() != sheet && left.contains(reference.parent())) {
        boolean pinned = Arrays.stream(reference.from()).allMatch(sheet.referenced()::get);
        boolean required = Arrays.stream(reference.from()).allMatch(c -> sheet.column(c).notNull());
        cost += pinned ? PINNED_COST : required ? REQUIRED_COST : 1;
      }
    }
    return cost;
  }
}
