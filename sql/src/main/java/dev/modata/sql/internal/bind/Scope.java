package dev.modata.sql.internal.bind;

import dev.modata.sql.internal.catalog.Field;
import dev.modata.sql.internal.syntax.Node;
import dev.modata.sql.internal.syntax.Place;
import dev.modata.sql.internal.tree.Aggregate;
import dev.modata.sql.internal.tree.Scalar;
import dev.modata.sql.internal.tree.Scalar.Op;
import dev.modata.sql.internal.tree.Scalars;
import dev.modata.sql.internal.tree.Template;
import dev.modata.sql.internal.tree.Var;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The names that one query can see, and what its expressions ask of that query. */
final class Scope {
  /** A column in reach; one that USING has merged is reached only through its table. */
  record Name(String table, String name, Scalar value, boolean merged) {}

  /** An aggregate whose group is not yet built. */
  record Pending(
      Aggregate.Type type,
      List<Scalar> operands,
      Scalar filter,
      boolean distinct,
      Template template,
      Var result,
      Place place) {}

  /** The least or greatest of a value, in a group. */
  record Extreme(Op op, Scalar value) {}

  final @Nullable Scope parent;
  final List<Name> names;
  final Map<String, Node> aliases = new HashMap<>();
  final Map<Node, Scalar> items = new HashMap<>();
  final Set<Node> unfinished = new HashSet<>();
  final List<Pending> aggregates = new ArrayList<>();
  final List<Scalar> windows = new ArrayList<>();
  final List<Var> windowResults = new ArrayList<>();

  /** The calls that make rows from lists, by the column that will hold their values. */
  final Map<Var, Scalar> unnests = new LinkedHashMap<>();

  /** For the result of each {@code arg_min} and {@code arg_max}, the value that picks its row. */
  final Map<Var, Extreme> extremes = new HashMap<>();

  /** An entry of a WITH clause, and its rows once they are bound. */
  @Nullable Node cte;

  @Nullable Bound cteRows;

  /** The group's keys while HAVING is bound, where an alias hides any other column. */
  @Nullable List<Scalar> havingKeys;

  /** The numeric column that is being computed, whose type a {@code ?} takes. */
  @Nullable Field target;

  /** Where an alias of a {@code ?} was used. */
  @Nullable Place reusedFresh;

  boolean mayAggregate;

  /** Whether it is unknown which rows the query has. */
  boolean uncertain;

  Scope(@Nullable Scope parent, List<Name> names) {
    this.parent = parent;
    this.names = names;
  }

  static Scope empty() {
    return new Scope(null, List.of());
  }

  /** Returns the column of this query with the name; the table may be "". */
  @Nullable Name find(String table, String name, Place place) {
    Name found = null;
    for (Name column : names) {
      boolean reached = table.isEmpty() ? !column.merged : column.table.equalsIgnoreCase(table);
      if (reached && column.name.equalsIgnoreCase(name)) {
        if (found != null) {
          throw place.error(
              name + " is ambiguous: more than one table has such a column",
              "Write " + found.table + "." + name + " or " + column.table + "." + name + ".");
        }
        found = column;
      }
    }
    return found;
  }

  /** Returns the column that will hold a window function's values. */
  Scalar addWindow(Scalar call, Place place) {
    Var result = new Var(call.type(), uncertain || call.varies());
    windows.add(call);
    windowResults.add(result);
    return Scalars.ref(result).at(place);
  }

  boolean ownsAny(Set<Var> columns) {
    return names.stream().anyMatch(name -> !Collections.disjoint(name.value.free(), columns));
  }

  /** Returns the scope that holds the WITH entry of this name. */
  @Nullable Scope findCte(List<String> path) {
    for (Scope scope = this; scope != null && path.size() == 1; scope = scope.parent) {
      if (scope.cte != null && scope.cte.string("key").equalsIgnoreCase(path.get(0))) {
        return scope;
      }
    }
    return null;
  }
}
