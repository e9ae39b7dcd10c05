package dev.modata.sql.internal.catalog;

import dev.modata.sql.internal.tree.Rel;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * A table that may hold unknowns. Its rows are those of its parts, and in DuckDB its name is a view
 * of them in the current solution.
 */
public final class SymbolicTable {
  private final String name;
  private final List<Field> fields;
  private final Map<String, Goal> constraints = new LinkedHashMap<>();
  private final List<Revision> revisions = new ArrayList<>();
  private List<String> primaryKey = List.of();
  private List<Rel> parts = List.of();

  public SymbolicTable(String name, List<Field> fields) {
    this.name = name;
    this.fields = List.copyOf(fields);
  }

  public String name() {
    return name;
  }

  public List<Field> fields() {
    return fields;
  }

  /** Returns relations that are either stored with their unknowns, or read one snapshot. */
  public List<Rel> parts() {
    return parts;
  }

  public void setParts(List<Rel> parts) {
    this.parts = List.copyOf(parts);
  }

  public Collection<Goal> constraints() {
    return constraints.values();
  }

  public void constrain(Goal constraint) {
    constraints.putIfAbsent(constraint.query().sql(), constraint);
  }

  public List<String> primaryKey() {
    return primaryKey;
  }

  public void setPrimaryKey(List<String> primaryKey) {
    this.primaryKey = primaryKey;
  }

  /** Returns the updates and deletions that depend on unknowns, in order. */
  public List<Revision> revisions() {
    return revisions;
  }
}
