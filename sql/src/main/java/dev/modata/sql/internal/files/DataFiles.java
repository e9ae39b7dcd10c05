package dev.modata.sql.internal.files;

import dev.modata.sql.internal.db.Database;
import dev.modata.sql.internal.db.DatabaseException;
import dev.modata.sql.internal.files.FileReference.Format;
import dev.modata.sql.internal.syntax.Sql;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Predicate;

/** Turns the text of {@code FROM 'file'} into SQL that reads the file. One for each database. */
public final class DataFiles {
  private static final AtomicLong TABLES = new AtomicLong();

  private final Database database;
  private final Path directory;
  private final Consumer<String> warnings;
  private final Map<String, FileRows> rowsByVersion = new HashMap<>();

  /** Names are relative to the directory. Temporary tables may be made in the database. */
  public DataFiles(Database database, Path directory, Consumer<String> warnings) {
    this.database = database;
    this.directory = directory.toAbsolutePath();
    this.warnings = warnings;
  }

  /**
   * Returns SQL that can follow {@code FROM} and take an alias. It fails if it reads an ambiguous
   * column.
   *
   * @param mayStayText tells by its name whether an ambiguous column is text instead
   * @throws DataFileException if the file is missing or damaged
   */
  public String tableExpression(String reference, Predicate<String> mayStayText) {
    FileReference file = FileReference.parse(reference, warnings);
    try {
      Path path = resolve(directory, file.name());
      return Files.isRegularFile(path)
          ? cached(file, path).guarded(file, mayStayText)
          : union(file, path, mayStayText);
    } catch (AccessDeniedException denied) {
      throw file.error("there is no permission to read it");
    } catch (IOException | UncheckedIOException | InvalidPathException failure) {
      throw file.unreadable(String.valueOf(failure.getMessage()));
    } catch (DatabaseException refused) {
      throw file.unreadable(refused.reason());
    }
  }

  static Path resolve(Path directory, String name) {
    return name.startsWith("~/")
        ? Path.of(System.getProperty("user.home"), name.substring(2))
        : directory.resolve(name);
  }

  /** Has DuckDB refuse a path outside the sandbox, before Java opens it. */
  static void requireAccess(Database database, Path path) {
    database.execute("FROM glob(" + Sql.string(escapeWildcards(path)) + ")");
  }

  /** Reads every file that a name with wildcards matches, and lines their columns up by name. */
  private String union(FileReference file, Path path, Predicate<String> mayStayText)
      throws IOException {
    String pattern =
        path.startsWith(directory)
            ? escapeWildcards(directory) + path.toString().substring(directory.toString().length())
            : path.toString();
    List<String> matches =
        database.strings("FROM glob(" + Sql.string(pattern) + ") ORDER BY 1 ASC");
    if (matches.isEmpty()) {
      throw file.error(
          file.name().contains("://")
              ? "only local files are read; download it first"
              : "no such file (looked for " + path.normalize() + ")");
    }
    if (file.format() == Format.PARQUET) {
      return parquet(pattern);
    }
    StringJoiner union = new StringJoiner(" UNION ALL BY NAME FROM ", "(FROM ", ")");
    Map<String, String> types = new HashMap<>();
    for (String match : matches) {
      FileReference part = file.named(directory.relativize(Path.of(match)).toString());
      String expression = cached(part, Path.of(match)).guarded(part, mayStayText);
      warnOfRetyping(part, expression, types);
      union.add(expression);
    }
    return union.toString();
  }

  private void warnOfRetyping(FileReference part, String expression, Map<String, String> types) {
    String describe =
        "SELECT column_type || '|' || lower(column_name) FROM (DESCRIBE FROM " + expression + ")";
    for (String column : database.strings(describe)) {
      String[] typeAndName = column.split("\\|", 2);
      String earlier = types.put(typeAndName[1], typeAndName[0]);
      if (earlier != null && earlier.equals("VARCHAR") != typeAndName[0].equals("VARCHAR")) {
        part.warn(
            "column %s is %s here but %s in the file before, so it is read as text"
                .formatted(Sql.name(typeAndName[1]), typeAndName[0], earlier));
      }
    }
  }

  private FileRows cached(FileReference file, Path path) throws IOException {
    requireAccess(database, path);
    BasicFileAttributes state = Files.readAttributes(path, BasicFileAttributes.class);
    String version =
        path.toString()
            + file.options()
            + state.size()
            + " "
            + state.lastModifiedTime().to(TimeUnit.NANOSECONDS);
    FileRows rows = rowsByVersion.get(version);
    if (rows == null || wasRolledBack(rows.table())) {
      rows = read(file, path);
      rowsByVersion.put(version, rows);
    }
    return rows;
  }

  /** A temporary table goes with the transaction that made it. */
  private boolean wasRolledBack(String table) {
    return !table.isEmpty()
        && database
            .strings("FROM duckdb_tables() WHERE table_name = " + Sql.string(table))
            .isEmpty();
  }

  private FileRows read(FileReference file, Path path) throws IOException {
    String table = Database.PREFIX + "rows" + TABLES.incrementAndGet();
    return switch (file.format()) {
      case PARQUET -> FileRows.inPlace(parquet(escapeWildcards(path)));
      case JSON -> JsonLoader.load(file, path, database, table);
      case WORKBOOK -> {
        Lines lines = new SheetLines(file, path);
        yield new TableLoader(database, file, lines, new Layout(file, lines), false).load(table);
      }
      case CSV -> csv(file, path, table);
    };
  }

  private String parquet(String pattern) {
    String expression = "read_parquet(" + Sql.string(pattern) + ", union_by_name = true)";
    // A damaged file should fail here, where the message can name it.
    database.execute("DESCRIBE FROM " + expression);
    return expression;
  }

  private FileRows csv(FileReference file, Path path, String table) throws IOException {
    TextFile text = new TextFile(file, path);
    CsvLines lines = CsvLines.of(file, text);
    Layout layout = new Layout(file, lines);
    if (text.isPlainUtf8()
        && file.option("missing").isEmpty()
        && !file.option("decimal").equals(",")) {
      Optional<String> inPlace =
          new PlainCsv(path, text.markLength(), lines.separator(), layout)
              .tableExpression(parts(path));
      if (inPlace.isPresent()) {
        return FileRows.inPlace(inPlace.get());
      }
    }
    return new TableLoader(database, file, lines, layout, lines.separator() == ';').load(table);
  }

  /** Scans with as many threads as the database may use. */
  private int parts(Path path) throws IOException {
    long most = Files.size(path) / PlainCsv.SMALLEST_PART;
    if (most < 2) {
      return 1;
    }
    String threads = database.strings("SELECT current_setting('threads')").get(0);
    return (int) Math.min(most, Long.parseLong(threads));
  }

  /** Returns a pattern for DuckDB that matches this path alone. */
  static String escapeWildcards(Path path) {
    return path.toString().replace("[", "[[]").replace("*", "[*]").replace("?", "[?]");
  }
}
