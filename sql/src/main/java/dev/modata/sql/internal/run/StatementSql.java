package dev.modata.sql.internal.run;

import dev.modata.sql.Script;
import dev.modata.sql.internal.db.Database;
import dev.modata.sql.internal.db.DatabaseException;
import dev.modata.sql.internal.files.DataFileException;
import dev.modata.sql.internal.files.DataFiles;
import dev.modata.sql.internal.pushdown.TableSites;
import dev.modata.sql.internal.store.Snapshots;
import dev.modata.sql.internal.syntax.Lexer;
import dev.modata.sql.internal.syntax.Place;
import dev.modata.sql.internal.syntax.SqlText;
import dev.modata.sql.internal.syntax.TokenRewriter;
import dev.modata.sql.internal.syntax.Tokens;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** Turns the tokens of one script into SQL that DuckDB can run. */
final class StatementSql {

  private final Database database;
  private final Snapshots snapshots;
  private final TableSites sites;
  private final Map<Path, DataFiles> readers = new HashMap<>();
  private final Map<Path, Map<String, Loaded>> loaded = new HashMap<>();
  private Consumer<String> warnings = unused -> {};

  /** A file that was copied to a table, and the statement that first named it. */
  private record Loaded(String table, Place place) {}

  StatementSql(Database database, Snapshots snapshots, TableSites sites) {
    this.sites = sites;
    this.database = database;
    this.snapshots = snapshots;
  }

  void setWarnings(Consumer<String> warnings) {
    this.warnings = warnings;
  }

  /** Returns SQL that is run once, and reads its files as it goes. */
  SqlText direct(Tokens tokens) {
    boolean stores = tokens.get(0).is("CREATE");
    return TokenRewriter.rewrite(
        tokens, SqlText.Context.STATEMENT, (file, place) -> read(file, place, stores));
  }

  /** Returns SQL that may be run many times, so its files are loaded into tables first. */
  SqlText loaded(Tokens tokens, SqlText.Context context) {
    return TokenRewriter.rewrite(tokens, context, this::load);
  }

  /**
   * A statement that stores a file copies all its columns, which is not yet reading them. So there
   * an ambiguous column is refused only if the script names it.
   */
  private String read(String file, Place place, boolean stores) {
    Script script = place.span().script();
    Path folder = script.folder();
    DataFiles files =
        readers.computeIfAbsent(
            folder, unused -> new DataFiles(database, folder, warning -> warnings.accept(warning)));
    try {
      return files.tableExpression(file, column -> stores && !names(script, column));
    } catch (DataFileException unreadable) {
      throw place.error(String.valueOf(unreadable.getMessage()));
    }
  }

  private static boolean names(Script script, String column) {
    return Lexer.statements(script).stream()
        .flatMap(statement -> statement.all().stream())
        .anyMatch(
            token ->
                token.is("COLUMNS") || (token.isName() && token.value().equalsIgnoreCase(column)));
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
      String reader = read(file, copy.place, true);
      if (!sites.leaveInPlace(file, copy.table, reader)) {
        database.create(copy.table, "FROM " + reader);
      }
    } catch (DatabaseException unreadable) {
      throw unreadable.at(copy.place);
    }
  }

  /** Forgets the copies that went with a transaction. */
  void forgetRolledBack() {
    List<String> present =
        database.strings(
            "SELECT table_name FROM duckdb_tables() UNION ALL SELECT view_name FROM duckdb_views()");
    loaded
        .values()
        .forEach(files -> files.values().removeIf(copy -> !present.contains(copy.table)));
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
}
