package dev.modata.sql.internal.pushdown;

import dev.modata.sql.ScriptException;
import dev.modata.sql.internal.bind.Binder;
import dev.modata.sql.internal.catalog.Catalog;
import dev.modata.sql.internal.db.Database;
import dev.modata.sql.internal.source.Attachments.Attached;
import dev.modata.sql.internal.source.Versions;
import dev.modata.sql.internal.store.Snapshots;
import dev.modata.sql.internal.syntax.Node;
import dev.modata.sql.internal.syntax.Sql;
import dev.modata.sql.internal.translate.Flattener;
import dev.modata.sql.internal.tree.Rel;
import dev.modata.sql.internal.tree.Rewrite;
import dev.modata.sql.internal.tree.Scalar;
import dev.modata.sql.internal.tree.Scalar.Op;
import dev.modata.sql.internal.tree.SqlType;
import dev.modata.sql.internal.tree.Template;
import dev.modata.sql.internal.tree.Var;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.StringJoiner;
import java.util.TreeSet;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Divides the query of a PICK between DuckDB and the site of its tables. The rows are read later
 * than the statement runs, so all that could change meanwhile is fixed now: other tables are
 * snapshots, and the site's have their versions noted.
 */
final class PickPlanner {
  private static final Pattern WORD = Pattern.compile("[\\p{L}\\p{N}_$]+");
  private static final Set<String> READS_SESSION =
      Set.of("getvariable", "current_setting", "select", "current_timestamp", "localtimestamp");

  private final Catalog catalog;
  private final Database database;
  private final Snapshots snapshots;
  private final TableSites sites;
  private final ConstantFolding constants;
  private final Versions versions;

  PickPlanner(Catalog catalog, Snapshots snapshots, TableSites sites, Versions versions) {
    this.catalog = catalog;
    this.database = catalog.database();
    this.snapshots = snapshots;
    this.sites = sites;
    this.versions = versions;
    this.constants = new ConstantFolding(database, null);
  }

  /**
   * Returns a plan, or null if the query must run now.
   *
   * @param columns the columns that DuckDB gives the query
   */
  SourceRows.@Nullable DividedQuery plan(Node query, List<Var> columns) {
    Rel.Select block = block(query, columns);
    if (block == null) {
      return null;
    }
    Rel first =
        block.inputs().stream()
            .filter(input -> sites.attached(input) != null || sites.file(input) != null)
            .findFirst()
            .orElse(null);
    if (first == null
        || block.inputs().stream()
            .map(sites::attached)
            .anyMatch(table -> table != null && !table.table().isRepeatable())) {
      return null;
    }
    List<Scalar> where = constants.apply(block.where());
    if (!isRepeatable(Rel.concat(where, block.cells()))) {
      return null;
    }
    List<Rel> others = new ArrayList<>(block.inputs());
    Site site = sites.file(first) != null ? duckSite(others) : serverSite(first, others, where);
    others.replaceAll(this::frozen);
    return new SourceRows.DividedQuery(site, others, where, block.cells());
  }

  /** Returns the query as one selection from a product, if it is that. */
  private Rel.@Nullable Select block(Node query, List<Var> columns) {
    List<Rel.Select> blocks;
    try {
      blocks =
          new Flattener(query).flatten(Binder.opened(catalog, query).rel(), Flattener.Need.BAG);
    } catch (ScriptException onlyDuckDbCan) {
      return null;
    }
    if (blocks.size() != 1
        || blocks.get(0).cells().size() != columns.size()
        || Template.anyVolatile(blocks.get(0).scalars())) {
      return null;
    }
    for (int i = 0; i < columns.size(); i++) {
      SqlType plain = columns.get(i).type();
      SqlType modelled = blocks.get(0).cells().get(i).type();
      boolean same =
          plain.isExactNumber()
              ? plain.kind() == modelled.kind() && plain.scale() == modelled.scale()
              : plain.equals(modelled);
      if (!same) {
        return null;
      }
    }
    return blocks.get(0);
  }

  /** Tells whether expressions depend on their row alone, and so will give the same later. */
  private boolean isRepeatable(List<Scalar> scalars) {
    if (!Rewrite.find(scalars, Scalar::hasRel).isEmpty()) {
      return false;
    }
    Set<String> words = new TreeSet<>();
    new Rewrite() {
      @Override
      protected Scalar change(Scalar s) {
        if (s.is(Op.CALL)) {
          String text = Sql.fold(String.join(" ", s.template().pieces()));
          WORD.matcher(text).results().forEach(word -> words.add(word.group()));
        }
        return descend(s);
      }
    }.apply(scalars);
    StringJoiner names = new StringJoiner(", ");
    words.forEach(word -> names.add(Sql.string(word)));
    return words.isEmpty()
        || (Collections.disjoint(words, READS_SESSION)
            && database.count(
                    "SELECT count(*) FROM duckdb_functions() WHERE lower(function_name) IN ("
                        + names
                        + ") AND (stability <> 'CONSISTENT' OR NOT internal)")
                == 0);
  }

  private Rel frozen(Rel table) {
    Rel.Frozen rows = snapshots.of(Objects.requireNonNullElse(TableSites.tableUnder(table), table));
    return new Rel.Select(List.of(rows), List.of(), List.of(), rows.data(), table.columns());
  }

  /** Takes all the tables. */
  private Site duckSite(List<Rel> tables) {
    List<Rel> held = new ArrayList<>();
    for (Rel table : tables) {
      Versions.Changeable file = sites.file(table);
      if (file != null) {
        versions.note(file);
      }
      held.add(file == null ? frozen(table) : table);
    }
    tables.clear();
    return new DuckSite(held);
  }

  /** Takes the first table, and those of its server that an equality links to it there. */
  private Site serverSite(Rel first, List<Rel> tables, List<Scalar> where) {
    List<Rel> taken = new ArrayList<>(List.of(first));
    tables.remove(first);
    for (int i = 0; i < tables.size(); i++) {
      if (isLinked(tables.get(i), taken, where)) {
        taken.add(tables.remove(i));
        i = -1;
      }
    }
    taken.forEach(table -> versions.note(attached(table).data()));
    return siteOf(taken);
  }

  private boolean isLinked(Rel table, List<Rel> taken, List<Scalar> where) {
    Attached attached = sites.attached(table);
    if (attached == null || !attached.server().equals(attached(taken.get(0)).server())) {
      return false;
    }
    Site joined = siteOf(Rel.concat(taken, List.of(table)));
    return where.stream()
        .anyMatch(
            condition ->
                condition.is(Op.EQUAL)
                    && !Collections.disjoint(condition.free(), table.columns())
                    && !table.columns().containsAll(condition.free())
                    && joined.exact(condition) != null);
  }

  private Attached attached(Rel table) {
    return Objects.requireNonNull(sites.attached(table));
  }

  private Site siteOf(List<Rel> tables) {
    ServerSite site = sites.siteOf(attached(tables.get(0)));
    tables.forEach(table -> site.add(attached(table).table(), table.columns()));
    return site;
  }
}
