package dev.modata.sql.generate.internal.schema;

import dev.modata.sql.generate.internal.schema.PgConstraint.Role;
import dev.modata.sql.internal.syntax.Span;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A table. Later statements of the schema change it in place. */
public final class PgTable {
  private static final Pattern BOOKKEEPING =
      Pattern.compile(
          "(?i)flyway_schema_history|databasechangelog(lock)?|alembic_version|ar_internal_metadata|goose_db_version"
              + "|sequelizemeta|__efmigrationshistory|_*((schema|django|prisma|drizzle|knex|sqlx|diesel_schema|typeorm|pg)_?)?migrations(_lock)?");

  String schema;
  String name;
  final Span place;
  private final Routines routines;
  final List<PgColumn> columns = new ArrayList<>();
  final List<PgConstraint> constraints = new ArrayList<>();
  final List<PgTable> heirs = new ArrayList<>();
  final List<Map<PgColumn, String>> givenRows = new ArrayList<>();
  final Map<PgColumn, Span> unknownCells = new LinkedHashMap<>();
  final BitSet doubtfulRows = new BitSet();
  final Set<PgColumn> overwritten = new HashSet<>();
  final Map<PgColumn, Long> counters = new HashMap<>();
  @Nullable Partitions partitions;
  @Nullable PgTable partitionOf;
  boolean unreadable;

  PgTable(String schema, String name, Span place, Routines routines) {
    this.routines = routines;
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

  /** Returns the functions that its expressions may call. */
  public Routines routines() {
    return routines;
  }

  public List<PgColumn> columns() {
    return columns;
  }

  /** Returns its constraints, with those that its partitions put on it. */
  public List<PgConstraint> constraints() {
    List<PgConstraint> all = new ArrayList<>(constraints);
    if (partitions != null) {
      all.addAll(partitions.constraints());
    }
    return all;
  }

  /** Returns the rows that the file itself inserts, without their NULL and unknown cells. */
  public List<Map<PgColumn, String>> givenRows() {
    return givenRows;
  }

  /** Returns the columns in which the file puts values that only running it would tell. */
  public Map<PgColumn, Span> unknownCells() {
    return unknownCells;
  }

  /**
   * Returns the given rows that may be gone. New rows avoid their keys, but never refer to them.
   */
  public BitSet doubtfulRows() {
    return doubtfulRows;
  }

  /** Returns the columns in which a later statement may have replaced the given rows' values. */
  public Set<PgColumn> overwritten() {
    return overwritten;
  }

  /** Tells whether a statement about it was refused, so that nothing more can be said of it. */
  public boolean isUnreadable() {
    return unreadable;
  }

  /** Tells whether a migration tool keeps its state here, which made-up rows would wreck. */
  public boolean isBookkeeping() {
    return BOOKKEEPING.matcher(name).matches();
  }

  public Span place() {
    return place;
  }

  boolean isSurelyEmpty() {
    return root().givenRows.isEmpty()
        && root().unknownCells.isEmpty()
        && heirs.stream().allMatch(PgTable::isSurelyEmpty);
  }

  /** Returns the table through which its rows are inserted: itself, unless it is a partition. */
  public PgTable root() {
    return partitionOf == null ? this : partitionOf.root();
  }

  public Optional<PgColumn> find(String column) {
    return columns.stream().filter(each -> each.name.equals(column)).findFirst();
  }

  public PgColumn column(String column, Span at) {
    return find(column).orElseThrow(() -> at.error(this + " has no column " + column));
  }

  void add(PgConstraint constraint) {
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
