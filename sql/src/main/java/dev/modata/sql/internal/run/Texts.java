package dev.modata.sql.internal.run;

import dev.modata.sql.internal.catalog.Catalog;
import dev.modata.sql.internal.db.Database;
import dev.modata.sql.internal.db.DatabaseException;
import dev.modata.sql.internal.files.DataFileException;
import dev.modata.sql.internal.files.DataFiles;
import dev.modata.sql.internal.store.Snapshots;
import dev.modata.sql.internal.syntax.Node;
import dev.modata.sql.internal.syntax.Place;
import dev.modata.sql.internal.syntax.Rewriter;
import dev.modata.sql.internal.syntax.Sql;
import dev.modata.sql.internal.syntax.SqlText;
import dev.modata.sql.internal.syntax.Tokens;
import dev.modata.sql.internal.tree.Family;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Turns the tokens of one script into SQL that DuckDB can run. */
final class Texts {
  private final Catalog catalog;
  private final Database database;
  private final Snapshots snapshots;
  private final Map<Path, DataFiles> readers = new HashMap<>();
  private final Map<Path, Map<String, Loaded>> loaded = new HashMap<>();
  private Consumer<String> warnings = unused -> {};

  /** A file that was copied to a table, and the statement that first named it. */
  private record Loaded(String table, Place place) {}

  Texts(Catalog catalog, Snapshots snapshots) {
    this.catalog = catalog;
    this.database = catalog.database();
    this.snapshots = snapshots;
  }

  void setWarnings(Consumer<String> warnings) {
    this.warnings = warnings;
  }

  /** Returns SQL that is run once, and reads its files as it goes. */
  SqlText direct(Tokens tokens) {
    return Rewriter.rewrite(tokens, SqlText.Context.STATEMENT, this::read);
  }

  /** Returns SQL that may be run many times, so its files are loaded into tables first. */
  SqlText loaded(Tokens tokens, SqlText.Context context) {
    return Rewriter.rewrite(tokens, context, this::load);
  }

  private String read(String file, Place place) {
    Path folder = place.span().script().folder();
    DataFiles files =
        readers.computeIfAbsent(
            folder,
            unused ->
                new DataFiles(database.connection(), folder, warning -> warnings.accept(warning)));
    try {
      return database.withPlainErrors(() -> files.tableExpression(file));
    } catch (DataFileException unreadable) {
      throw place.error(String.valueOf(unreadable.getMessage()));
    }
  }

  private String load(String file, Place place) {
    Map<String, Loaded> tables =
        loaded.computeIfAbsent(place.span().script().folder(), unused -> new HashMap<>());
    Loaded copy = tables.get(file);
    if (copy == null) {
      copy = new Loaded(database.newName(), place);
      fill(file, copy);
      tables.put(file, copy);
    }
    return copy.table;
  }

  private void fill(String file, Loaded copy) {
    try {
      database.create(copy.table, "FROM " + read(file, copy.place));
    } catch (DatabaseException unreadable) {
      throw unreadable.at(copy.place);
    }
  }

  /** Loads again the copies of a file that was just written, and tells whether there were any. */
  boolean reload(Path written) {
    boolean any = false;
    for (Map.Entry<Path, Map<String, Loaded>> folder : loaded.entrySet()) {
      for (Map.Entry<String, Loaded> file : folder.getValue().entrySet()) {
        if (folder
            .getKey()
            .resolve(file.getKey().replaceFirst("#[^#/]*=.*", ""))
            .normalize()
            .equals(written.normalize())) {
          snapshots.release(file.getValue().table);
          fill(file.getKey(), file.getValue());
          any = true;
        }
      }
    }
    return any;
  }

  /**
   * Returns the edits that make a query read its declared unknowns from variables.
   *
   * @param parameters the names of a macro's parameters, or null if DuckDB can bind the query
   */
  List<SqlText.Edit> declared(Node query, @Nullable List<String> parameters) {
    List<Node> all = query.descendants();
    Set<String> aliases = new HashSet<>();
    Set<Node> items = new HashSet<>();
    boolean hasTables = false;
    for (Node node : all) {
      aliases.add(node.category().isEmpty() ? "" : Sql.fold(node.string("alias")));
      items.addAll(
          parameters != null && node.equals(query) ? List.of() : node.nodes("select_list"));
      hasTables |= node.has("from_table") && !node.node("from_table").type().equals("EMPTY");
    }
    Map<Integer, SqlText.Edit> edits = new TreeMap<>();
    List<Node> uses = new ArrayList<>();
    for (Node node : all) {
      Family unknown = catalog.declaredBy(node);
      if (unknown != null
          && (parameters == null
              || parameters.stream().noneMatch(node.bareName()::equalsIgnoreCase))) {
        boolean unnamed = items.contains(node) && node.string("alias").isEmpty();
        SqlText.Edit edit = node.replacedBy(Database.variable(unknown.name()));
        String sql = query.text().sql();
        boolean bracketed = sql.substring(0, edit.start()).stripTrailing().endsWith("(");
        if (unnamed && !bracketed) {
          aliases.add(Sql.fold(unknown.name()));
          edit =
              new SqlText.Edit(
                  edit.start(), edit.end(), edit.text() + " AS " + Sql.name(unknown.name()));
        }
        if (edits.put(edit.start(), edit) == null) {
          uses.add(node);
        }
      }
    }
    for (Node use : uses) {
      boolean aliased = aliases.contains(use.bareName());
      if (parameters == null && !use.bareName().isEmpty() && (hasTables || aliased)) {
        // If the query binds with this one name left alone, the name is a column or an alias.
        int start = use.replacedBy("").start();
        SqlText.Edit edit = edits.remove(start);
        if (!binds(query.text().edit(List.copyOf(edits.values())))) {
          edits.put(start, edit);
        } else if (!aliased) {
          throw Catalog.ambiguous(use, "table");
        }
      }
    }
    return List.copyOf(edits.values());
  }

  private boolean binds(SqlText query) {
    try {
      database.describe(query.sql());
      return true;
    } catch (DatabaseException unbound) {
      return false;
    }
  }
}
