package dev.modata.sql.internal.bind;

import dev.modata.sql.internal.syntax.Place;
import dev.modata.sql.internal.syntax.Sql;
import dev.modata.sql.internal.tree.Rel;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** A bound query and the names of its columns. */
public record Bound(Rel rel, List<String> names) {
  /** Returns this with its first columns under other names. */
  public Bound named(List<String> first, Place place) {
    if (first.size() > names.size()) {
      throw place.error(first.size() + " names are given for " + names.size() + " columns");
    }
    return new Bound(rel, Rel.concat(first, names.subList(first.size(), names.size())));
  }

  /** Returns this with a number after each name that is taken, as DuckDB does. */
  public Bound withDistinctNames() {
    Set<String> taken = new HashSet<>();
    List<String> distinct = new ArrayList<>();
    for (String name : names) {
      String free = name;
      for (int number = 1; !taken.add(Sql.fold(free)); number++) {
        free = name + "_" + number;
      }
      distinct.add(free);
    }
    return new Bound(rel, distinct);
  }
}
