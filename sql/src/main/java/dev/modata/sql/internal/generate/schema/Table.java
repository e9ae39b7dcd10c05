package dev.modata.sql.internal.generate.schema;

import dev.modata.sql.internal.generate.schema.Constraint.Role;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A table. Later statements of the schema change it in place. */
public final class Table {
  String schema;
  String name;
  final Place place;
  final List<Column> columns = new ArrayList<>();
  final List<Constraint> constraints = new ArrayList<>();
  final List<Table> heirs = new ArrayList<>();
  final List<Map<Column, String>> givenRows = new ArrayList<>();
  final Map<Column, Place> unknownCells = new LinkedHashMap<>();
  final Map<Column, Long> counters = new HashMap<>();
  @Nullable Partitions partitions;
  @Nullable Table partitionOf;

  Table(String schema, String name, Place place) {
    this.schema = schema;
    this.name = name;
    this.place = place;
  }

  /** Returns its schema, or "" where the file leaves that to the search path. */
  public String schema() {
    return schema;
  }

  public String name() {
    return name;
  }

  public Place place() {
    return place;
  }

  public List<Column> columns() {
    return columns;
  }

  /** Returns its constraints, with those that its partitions put on it. */
  public List<Constraint> constraints() {
    List<Constraint> all = new ArrayList<>(constraints);
    if (partitions != null) {
      all.addAll(partitions.constraints());
    }
    return all;
  }

  /** Returns the rows that the file itself inserts, without their NULL and unknown cells. */
  public List<Map<Column, String>> givenRows() {
    return givenRows;
  }

  /** Returns the columns in which the file puts values that only running it would tell. */
  public Map<Column, Place> unknownCells() {
    return unknownCells;
  }

  /** Returns the table through which its rows are inserted: itself, unless it is a partition. */
  public Table root() {
    return partitionOf == null ? this : partitionOf.root();
  }

  public Optional<Column> find(String column) {
    return columns.stream().filter(each -> each.name.equals(column)).findFirst();
  }

  public Column column(String column, Place at) {
    return find(column).orElseThrow(() -> at.error(this + " has no column " + column));
  }

  void add(Constraint constraint) {
    for (String column : constraint.columns()) {
      column(column, constraint.place()).notNull |= constraint.role() == Role.PRIMARY_KEY;
    }
    constraints.add(constraint);
  }

  @Override
  public String toString() {
    return schema.isEmpty() || schema.equals("public") ? name : schema + "." + name;
  }
}
