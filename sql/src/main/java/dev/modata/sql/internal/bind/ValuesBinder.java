package dev.modata.sql.internal.bind;

import dev.modata.sql.internal.catalog.Field;
import dev.modata.sql.internal.syntax.Node;
import dev.modata.sql.internal.tree.Rel;
import dev.modata.sql.internal.tree.Scalar;
import dev.modata.sql.internal.tree.Scalar.Op;
import dev.modata.sql.internal.tree.Scalars;
import dev.modata.sql.internal.tree.SqlType;
import dev.modata.sql.internal.tree.Var;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Binds VALUES. Rows with a {@code ?} in the same columns stay together as one relation. */
final class ValuesBinder {
  private ValuesBinder() {}

  static boolean isValues(Node query) {
    return query.has("from_table") && query.node("from_table").type().equals("EXPRESSION_LIST");
  }

  static Bound bind(Binder binder, Node list, Scope outer, List<Field> targets) {
    Scope scope = new Scope(outer, List.of());
    List<List<Scalar>> rows = new ArrayList<>();
    for (Object items : list.list("values")) {
      List<Scalar> row = new ArrayList<>();
      for (Node item : Node.nodes((List<?>) items)) {
        if (!targets.isEmpty() && row.size() == targets.size()) {
          throw item.error("there are more values than the " + targets.size() + " columns to fill");
        }
        Field target = targets.isEmpty() ? null : targets.get(row.size());
        Scalar value = binder.expressions.value(item, scope, target);
        row.add(target == null ? value : binder.assign(value, target, item));
      }
      rows.add(row);
    }
    binder.queries.unifyColumns(rows, list.isExact(), list);
    Map<Object, List<List<Scalar>>> byShape = new LinkedHashMap<>();
    rows.forEach(row -> byShape.computeIfAbsent(shape(row), unused -> new ArrayList<>()).add(row));
    List<Rel> parts = new ArrayList<>();
    byShape.values().forEach(alike -> parts.add(relation(alike)));
    List<String> names = new ArrayList<>();
    rows.get(0).forEach(unused -> names.add("col" + names.size()));
    return new Bound(Rel.union(parts), names);
  }

  private static boolean isPlain(Scalar cell) {
    return !cell.isSymbolic() && cell.free().isEmpty();
  }

  /** Returns which cells are a {@code ?}; a row with any other unknown is like no other. */
  private static Object shape(List<Scalar> row) {
    List<Boolean> fresh = new ArrayList<>();
    for (Scalar cell : row) {
      if (!cell.is(Op.FRESH) && !isPlain(cell)) {
        return new Object();
      }
      fresh.add(cell.is(Op.FRESH));
    }
    return fresh;
  }

  private static Rel relation(List<List<Scalar>> rows) {
    List<Scalar> cells = new ArrayList<>(rows.get(0));
    if (rows.size() == 1) {
      return Rel.select(List.of(), List.of(), cells);
    }
    // The first column keeps rows that have no known cell.
    List<Var> columns = new ArrayList<>(List.of(new Var(SqlType.BOOLEAN, false)));
    for (int i = 0; i < cells.size(); i++) {
      if (isPlain(cells.get(i))) {
        columns.add(new Var(cells.get(i).type(), false));
        cells.set(i, Scalars.ref(columns.get(columns.size() - 1)));
      }
    }
    List<Scalar> known = new ArrayList<>();
    for (List<Scalar> row : rows) {
      known.add(Scalars.TRUE);
      row.stream().filter(ValuesBinder::isPlain).forEach(known::add);
    }
    return Rel.select(List.of(new Rel.Values(known, columns)), List.of(), cells);
  }
}
