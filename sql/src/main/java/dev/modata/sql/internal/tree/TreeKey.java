package dev.modata.sql.internal.tree;

import dev.modata.sql.internal.tree.Scalar.Op;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Gives equal keys to relations that are written alike, as one view is wherever it is read. */
public final class TreeKey {
  private final Map<Object, Integer> numbers = new HashMap<>();
  private final List<Object> key = new ArrayList<>();

  private TreeKey() {}

  /** Returns the key of a closed relation. */
  public static Object of(Rel rel) {
    TreeKey walk = new TreeKey();
    walk.add(rel);
    return walk.key;
  }

  /** Notes a part by the order in which it first came, and tells whether that is now. */
  private boolean isNew(Object part) {
    boolean first = numbers.putIfAbsent(part, numbers.size()) == null;
    key.add(numbers.get(part));
    return first;
  }

  private void add(List<Var> columns) {
    key.add(columns.size());
    for (Var column : columns) {
      if (isNew(column)) {
        key.add(column.type());
      }
    }
  }

  private void add(Scalar s) {
    if (!isNew(s)) {
      return;
    }
    key.add(Arrays.asList(s.op(), s.type(), s.args().size(), s.is(Op.REF) ? null : s.payload()));
    add(s.is(Op.REF) ? List.of(s.column()) : List.of());
    s.args().forEach(this::add);
    if (s.hasRel()) {
      add(s.rel());
    }
  }

  private void add(Rel rel) {
    if (!isNew(rel)) {
      return;
    }
    key.add(List.of(rel.getClass(), rel.inputs().size(), rel.scalars().size()));
    add(rel.columns());
    rel.inputs().forEach(this::add);
    rel.scalars().forEach(this::add);
    if (rel instanceof Rel.Frozen frozen) {
      key.add(List.of(frozen.snapshot(), frozen.size()));
    } else if (rel instanceof Rel.Stored stored) {
      key.add(stored.definition());
    } else if (rel instanceof Rel.Select select) {
      key.add(select.where().size());
    } else if (rel instanceof Rel.Outer join) {
      key.add(join.isFull());
    } else if (rel instanceof Rel.Recursive recursion) {
      key.add(recursion.keepsAll());
      add(recursion.previous());
    } else if (rel instanceof Rel.Group group) {
      add(group.keys());
      for (Aggregate aggregate : group.aggregates()) {
        key.add(List.of(aggregate.type(), aggregate.distinct(), aggregate.template()));
        add(Rel.concat(aggregate.operands(), List.of(aggregate.filter())));
      }
    }
  }
}
