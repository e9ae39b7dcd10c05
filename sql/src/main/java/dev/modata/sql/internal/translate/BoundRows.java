package dev.modata.sql.internal.translate;

import dev.modata.logic.internal.normal.Expr;
import dev.modata.logic.internal.normal.Row;
import dev.modata.sql.internal.tree.Scalar;
import dev.modata.sql.internal.tree.Var;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The rows that one comprehension binds, and what has been lowered in their terms. */
final class BoundRows {
  /** A unit and the row that ranges over it. */
  record Binding(Sources.Reading reading, Row row) {}

  final @Nullable BoundRows parent;
  final List<Binding> bindings = new ArrayList<>();
  final Map<Scalar, Value> lowered = new HashMap<>();

  /**
   * Conditions under which SQL would fail here, as a subquery gives several rows or a function an
   * error.
   */
  final List<Expr> faults = new ArrayList<>();

  /** For each group, the expressions that are 0 if it has no rows. */
  final Map<Object, Set<Expr>> zeroIfEmpty = new HashMap<>();

  BoundRows(@Nullable BoundRows parent) {
    this.parent = parent;
  }

  List<Row> rows() {
    return bindings.stream().map(Binding::row).toList();
  }

  Binding binding(Var column) {
    for (Binding binding : bindings) {
      if (binding.reading.unit().has(column)) {
        return binding;
      }
    }
    return Objects.requireNonNull(parent, "a column is out of reach").binding(column);
  }

  /** Returns the innermost frame that binds any of the columns, or else the outermost. */
  BoundRows home(Set<Var> columns) {
    for (Binding binding : bindings) {
      if (binding.reading.unit().hasAny(columns)) {
        return this;
      }
    }
    return parent == null ? this : parent.home(columns);
  }

  /** Returns the one binding that decides a known value, if there is one. */
  @Nullable Binding decider(Scalar value) {
    if (value.isSymbolic() || value.free().isEmpty()) {
      return null;
    }
    Binding first = binding(value.free().iterator().next());
    return value.free().stream().allMatch(column -> binding(column).row().equals(first.row()))
        ? first
        : null;
  }
}
