package dev.modata.sql.internal.pushdown;

import dev.modata.sql.internal.bind.BoundGoal;
import dev.modata.sql.internal.catalog.Catalog;
import dev.modata.sql.internal.db.Database;
import dev.modata.sql.internal.print.Solved;
import dev.modata.sql.internal.pushdown.TableUses.TableUse;
import dev.modata.sql.internal.source.Attachments.Attached;
import dev.modata.sql.internal.source.Versions;
import dev.modata.sql.internal.syntax.Sql;
import dev.modata.sql.internal.tree.Rel;
import dev.modata.sql.internal.tree.Rewrite;
import dev.modata.sql.internal.tree.Scalar;
import dev.modata.sql.internal.tree.Var;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/**
 * The mirrors of one solve: one for each attached table that the goals name, and for each large
 * table of DuckDB's whose rows they only forbid. A use that this does not see, such as one inside a
 * view that groups, reads the table itself.
 */
final class Mirrors {
  private final Database database;
  private final Map<List<String>, Mirror> mirrors = new LinkedHashMap<>();

  private final Rewrite standIns =
      new Rewrite() {
        @Override
        protected Rel change(Rel rel) {
          if (rel instanceof Rel.Scan scan && mirrors.containsKey(TableUses.key(scan))) {
            return Objects.requireNonNull(mirrors.get(TableUses.key(scan))).standIn(scan);
          }
          return descend(rel);
        }
      };

  Mirrors(Database database) {
    this.database = database;
  }

  /** Makes and fills the mirrors, and returns the goals over them. */
  List<BoundGoal> open(List<BoundGoal> goals, TableSites sites, Versions versions) {
    Set<String> large = largeTables(goals);
    if (sites.fetchesAll() || (large.isEmpty() && !sites.isAnyOutside())) {
      return goals;
    }
    TableUses.of(
            goals,
            scan ->
                sites.attached(scan) != null
                    || sites.file(scan) != null
                    || large.contains(Catalog.key(scan.table())))
        .forEach((key, uses) -> add(key, uses, sites, versions));
    mirrors.values().forEach(Mirror::fill);
    List<BoundGoal> mirrored = new ArrayList<>();
    for (BoundGoal bound : goals) {
      Scalar value = standIns.apply(bound.value());
      mirrored.add(
          value.equals(bound.value())
              ? bound
              : new BoundGoal(bound.goal(), value, bound.key(), null));
    }
    return mirrored;
  }

  /** Returns the keys of DuckDB's tables that are too large for the heap, if the goals scan any. */
  private Set<String> largeTables(List<BoundGoal> goals) {
    Set<String> named = new HashSet<>();
    Rewrite walk =
        new Rewrite() {
          @Override
          protected Rel change(Rel rel) {
            if (rel instanceof Rel.Scan scan && !scan.table().isEmpty()) {
              named.add(Catalog.key(scan.table()));
            }
            return descend(rel);
          }
        };
    goals.forEach(bound -> walk.apply(bound.value()));
    Set<String> large = new HashSet<>();
    if (!named.isEmpty()) {
      database
          .rows(
              "SELECT table_name FROM duckdb_tables() WHERE database_name IN ('memory', 'temp')"
                  + " AND schema_name = 'main' AND estimated_size > "
                  + TableSites.mostLocalRows())
          .forEach(row -> large.add(Sql.fold(String.valueOf(row.get(0)))));
    }
    large.retainAll(named);
    return large;
  }

  private void add(List<String> key, List<TableUse> uses, TableSites sites, Versions versions) {
    Rel.Scan scan = uses.get(0).table();
    List<Var> columns = Var.copies(scan.columns());
    Attached attached = sites.attached(scan);
    Site site;
    if (attached != null) {
      ServerSite server = sites.siteOf(attached);
      server.add(attached.table(), columns);
      versions.note(attached.data());
      site = server;
    } else if (uses.stream().allMatch(TableUse::forbids)) {
      site = new DuckSite(List.of(new Rel.Scan(scan.call(), columns, scan.names(), scan.table())));
    } else {
      return;
    }
    mirrors.put(key, new Mirror(database, site, columns, uses, TableSites.firstRows()));
  }

  boolean isEmpty() {
    return mirrors.isEmpty();
  }

  boolean fits(long rows) {
    return mirrors.values().stream().allMatch(mirror -> mirror.fits(rows));
  }

  boolean isRelaxed() {
    return mirrors.values().stream().anyMatch(Mirror::isRelaxed);
  }

  /** Adds rows that may break an assertion in a solution, and tells whether there were any. */
  boolean addBreaches(Solved solution) {
    ConstantFolding values = new ConstantFolding(database, solution);
    boolean any = false;
    for (Mirror mirror : mirrors.values()) {
      any |= mirror.addBreaches(condition -> values.apply(standIns.apply(condition)));
    }
    return any;
  }

  void widen() {
    mirrors.values().forEach(Mirror::widen);
  }

  long takeRowCount() {
    return mirrors.values().stream().mapToLong(Mirror::takeRowCount).sum();
  }

  void drop() {
    mirrors.values().forEach(Mirror::drop);
  }
}
