package dev.modata.sql.internal.run;

import dev.modata.sql.internal.catalog.Catalog;
import dev.modata.sql.internal.db.Database;
import dev.modata.sql.internal.db.DatabaseException;
import dev.modata.sql.internal.syntax.Node;
import dev.modata.sql.internal.syntax.Sql;
import dev.modata.sql.internal.syntax.SqlText;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Finds the declared unknowns in SQL that DuckDB runs itself, and gives the edits that make it read
 * them from variables.
 */
final class DeclaredNames {
  private final Catalog catalog;
  private final Node query;
  private final Set<Node> items = new LinkedHashSet<>();
  private final Map<Integer, Node> uses = new TreeMap<>();
  private boolean hasTables;

  private DeclaredNames(Catalog catalog, Node query) {
    this.catalog = catalog;
    this.query = query;
    for (Node node : query.descendants()) {
      items.addAll(node.nodes("select_list"));
      hasTables |= node.has("from_table") && !node.node("from_table").type().equals("EMPTY");
      if (catalog.declaredBy(node) != null) {
        uses.put(node.replacedBy("").start(), node);
      }
    }
  }

  /** Returns the edits for a macro's body, in which a parameter hides a declared name. */
  static List<SqlText.Edit> inMacro(
      Catalog catalog, Node body, List<String> parameters, boolean scalar) {
    DeclaredNames names = new DeclaredNames(catalog, body);
    names
        .uses
        .values()
        .removeIf(use -> parameters.stream().anyMatch(use.bareName()::equalsIgnoreCase));
    if (scalar) {
      body.nodes("select_list").forEach(names.items::remove);
    }
    return names.edits(null);
  }

  /** Returns the edits for a query. If it binds with a name left alone, that is no unknown. */
  static List<SqlText.Edit> inQuery(Catalog catalog, Node query) {
    DeclaredNames names = new DeclaredNames(catalog, query);
    for (Node use : List.copyOf(names.uses.values())) {
      boolean aliased = names.isAliased(use);
      if (!use.bareName().isEmpty() && (names.hasTables || aliased) && names.bindsWithout(use)) {
        if (!aliased) {
          throw Catalog.ambiguous(use, "table");
        }
        names.uses.values().remove(use);
      }
    }
    return names.edits(null);
  }

  private boolean isAliased(Node use) {
    for (Node item : items) {
      if (Sql.fold(item.string("alias")).equals(use.bareName())
          && !item.descendants().contains(use)) {
        return true;
      }
    }
    return false;
  }

  private boolean bindsWithout(Node use) {
    try {
      catalog.database().describe(query.text().edit(edits(use)).sql());
      return true;
    } catch (DatabaseException unbound) {
      return false;
    }
  }

  /** Returns all the edits, which keep the names of columns, or those for a trial without one. */
  private List<SqlText.Edit> edits(@Nullable Node except) {
    List<SqlText.Edit> edits = new ArrayList<>();
    uses.forEach(
        (start, use) -> {
          String name = Objects.requireNonNull(catalog.declaredBy(use)).name();
          boolean bracketed = query.text().sql().substring(0, start).stripTrailing().endsWith("(");
          boolean unnamed =
              except == null && items.contains(use) && use.string("alias").isEmpty() && !bracketed;
          if (!use.equals(except)) {
            edits.add(
                use.replacedBy(Database.variable(name) + (unnamed ? " AS " + Sql.name(name) : "")));
          }
        });
    return edits;
  }
}
