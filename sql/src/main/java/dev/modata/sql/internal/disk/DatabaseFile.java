package dev.modata.sql.internal.disk;

import dev.modata.sql.Script;
import dev.modata.sql.ScriptException;
import dev.modata.sql.internal.catalog.Catalog;
import dev.modata.sql.internal.db.Database;
import dev.modata.sql.internal.db.DatabaseException;
import dev.modata.sql.internal.store.SolvedTables;
import dev.modata.sql.internal.store.Tables;
import dev.modata.sql.internal.syntax.Place;
import dev.modata.sql.internal.syntax.Span;
import dev.modata.sql.internal.syntax.Sql;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFileAttributeView;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.StringJoiner;
import java.util.function.Consumer;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A session's file. It is copied into memory when opened, and saved by writing a new file and
 * renaming that over the old one, so a crash at any moment leaves one whole version. The current
 * file stays attached, which holds DuckDB's lock on it.
 */
public final class DatabaseFile implements AutoCloseable {
  static final int FORMAT = 1;
  private static final String STATE = Database.PREFIX + "state";
  private static final Pattern OWN_NAME =
      Pattern.compile(Pattern.quote(Database.PREFIX) + "(\\d+)");

  /** The operating system's lock does not keep out this same process. */
  private static final Set<Path> OPEN = Collections.synchronizedSet(new HashSet<>());

  private final Catalog catalog;
  private final Database database;
  private final Path path;
  private final Place place;
  private @Nullable String attached;
  private String storageVersion = "";
  private int attachments;
  private int saves;

  /** Opens a file, which need not exist yet, and fills the catalog from it. */
  public DatabaseFile(Path file, Catalog catalog) {
    this.catalog = catalog;
    this.database = catalog.database();
    this.place = Span.of(Script.of(file.toString(), "", Path.of("")), 0, 0);
    try {
      Path absolute = file.toAbsolutePath();
      path =
          Files.exists(file)
              ? file.toRealPath()
              : absolute.resolveSibling("").toRealPath().resolve(absolute.getFileName());
    } catch (IOException missing) {
      throw place.error("the folder of this database does not exist");
    }
    if (!OPEN.add(path)) {
      throw inUse();
    }
    database.keepOwnTables();
    try {
      if (Files.exists(path)) {
        load();
      }
    } catch (RuntimeException failure) {
      close();
      throw failure;
    }
  }

  /** Returns where the file is, with links resolved. */
  public Path path() {
    return path;
  }

  private ScriptException inUse() {
    return place.error(
        "this database is in use by another session or program", "Close it there first.");
  }

  /** The storage version counts only for a new file; with none it is DuckDB's latest. */
  private String attach(Path file, String version) {
    String name = Database.PREFIX + "file" + ++attachments;
    String options = version.isEmpty() ? "" : ", STORAGE_VERSION " + Sql.string(version);
    database.execute(
        "ATTACH " + Sql.string(file.toString()) + " AS " + name + " (TYPE duckdb" + options + ")");
    return name;
  }

  private void load() {
    try (InputStream in = Files.newInputStream(path)) {
      // DuckDB would take a CSV or Parquet file as a database too, and saving would replace it.
      if (!new String(in.readNBytes(12), StandardCharsets.ISO_8859_1).endsWith("DUCK")) {
        throw place.error("this is not a DuckDB database");
      }
    } catch (IOException unreadable) {
      throw place.error("this database cannot be read: " + unreadable.getMessage());
    }
    try {
      attached = attach(path, "");
    } catch (DatabaseException refused) {
      throw String.valueOf(refused.getMessage()).contains("Could not set lock")
          ? inUse()
          : refused.at(place);
    }
    try {
      String state = attached + "." + STATE;
      boolean ours =
          database.count("SELECT count(*) FROM duckdb_tables() WHERE table_name = '" + STATE + "'")
              > 0;
      long format = ours ? database.count("SELECT max(format) FROM " + state) : FORMAT;
      if (format > FORMAT) {
        throw place.error(
            "this database has format " + format + ", and this modata reads up to " + FORMAT,
            "Use a newer modata.");
      }
      String version = "SELECT rtrim(tags['storage_version'], '+') FROM duckdb_databases()";
      storageVersion =
          database.strings(version + " WHERE database_name = " + Sql.string(attached)).get(0);
      database.execute("CHECKPOINT " + attached);
      DatabaseCopy.run(database, attached, "memory");
      if (ours) {
        restore(String.valueOf(database.value("SELECT state FROM " + state)));
      }
    } catch (DatabaseException refused) {
      throw refused.at(place);
    }
  }

  private void restore(String state) {
    database.execute("DROP TABLE " + STATE);
    ownTables()
        .forEach(
            name ->
                database.reserveNames(Integer.parseInt(name.substring(Database.PREFIX.length()))));
    try {
      CatalogCodec.read(state, catalog, place);
    } catch (UncheckedIOException
        | ClassCastException
        | IndexOutOfBoundsException
        | IllegalArgumentException damaged) {
      throw place.error("the unknowns stored in this database are damaged");
    }
    catalog
        .declared()
        .values()
        .forEach(unknown -> database.execute(SolvedTables.setVariable(unknown, "NULL")));
    catalog
        .functions()
        .values()
        .forEach(function -> database.execute(SolvedTables.macro(catalog, function)));
  }

  private List<String> ownTables() {
    List<String> names =
        database.strings("SELECT table_name FROM duckdb_tables() WHERE database_name = 'memory'");
    return names.stream().filter(OWN_NAME.asMatchPredicate()).toList();
  }

  /**
   * Replaces the file by the session as it stands, in the storage version that the file had, so
   * that the DuckDB that made it can still read it. No snapshot may be borrowed.
   */
  public void save(Consumer<String> warnings) {
    try {
      try {
        replace(storageVersion);
      } catch (DatabaseException refused) {
        if (!refused.reason().contains("storage version")) {
          throw refused;
        }
        replace("");
        storageVersion = "";
        warnings.accept(path.getFileName() + " now needs DuckDB 2.0 or later: " + refused.reason());
      }
    } catch (IOException failure) {
      throw place.error("the database cannot be saved: " + failure.getMessage());
    } catch (DatabaseException failure) {
      throw place.error("the database cannot be saved: " + failure.reason());
    }
  }

  private void replace(String version) throws IOException {
    if (attached == null && Files.exists(path)) {
      throw inUse();
    }
    // DuckDB still knows the last draft by its old name, and attaches no name twice.
    Path draft =
        path.resolveSibling(path.getFileName() + (saves % 2 == 0 ? ".saving" : ".saving2"));
    String spare = null;
    try {
      discard(draft);
      spare = attach(draft, version);
      if (attached != null
          && Files.getFileAttributeView(path, PosixFileAttributeView.class) != null) {
        Files.setPosixFilePermissions(draft, Files.getPosixFilePermissions(path));
      }
      write(spare);
      Files.move(draft, path, StandardCopyOption.ATOMIC_MOVE);
      saves++;
      String old = attached;
      attached = spare;
      spare = old;
    } finally {
      if (spare != null) {
        database.cleanUp("DETACH " + spare);
      }
      discard(draft);
    }
  }

  private static void discard(Path draft) throws IOException {
    Files.deleteIfExists(draft.resolveSibling(draft.getFileName() + ".wal"));
    Files.deleteIfExists(draft);
  }

  private void write(String copy) {
    String state = CatalogCodec.write(catalog);
    StringBuilder uses = new StringBuilder(state);
    for (List<@Nullable Object> view :
        database.rows(
            "SELECT lower(view_name), sql FROM duckdb_views() WHERE NOT internal AND database_name = 'memory'")) {
      uses.append(catalog.tables().containsKey(String.valueOf(view.get(0))) ? "" : view.get(1));
    }
    Set<String> needed =
        new HashSet<>(OWN_NAME.matcher(uses).results().map(MatchResult::group).toList());
    DatabaseCopy.run(database, "memory", copy);
    StringJoiner steps = new StringJoiner("; ");
    catalog
        .tables()
        .values()
        .forEach(table -> steps.add("CREATE OR REPLACE " + Tables.unsolvedView(copy, table)));
    catalog
        .functions()
        .values()
        .forEach(
            function ->
                steps.add("DROP MACRO " + copy + "." + Sql.name(function.results().name())));
    ownTables().stream()
        .filter(name -> !needed.contains(name))
        .forEach(name -> steps.add("DROP TABLE " + copy + "." + name));
    steps.add(
        "CREATE TABLE "
            + copy
            + "."
            + STATE
            + " AS SELECT "
            + FORMAT
            + " AS format, "
            + Sql.string(state)
            + " AS state");
    database.execute(steps.add("CHECKPOINT " + copy).toString());
  }

  /** Lets others open the file, once the database is closed. */
  @Override
  public void close() {
    OPEN.remove(path);
  }
}
