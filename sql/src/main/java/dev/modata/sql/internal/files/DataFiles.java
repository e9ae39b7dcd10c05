package dev.modata.sql.internal.files;

import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.util.function.Consumer;
import java.util.regex.Pattern;

/** Turns the text of {@code FROM 'file'} into SQL that reads the file. One for each connection. */
public final class DataFiles {
  private static final Pattern FILE =
      Pattern.compile("(?is).*\\.(csv|tsv|txt|parquet|json|jsonl|ndjson|xlsx)(\\.gz)?(#.*)?");

  private final Path directory;

  /** Names are relative to the directory. Temporary tables may be made on the connection. */
  public DataFiles(Connection connection, Path directory, Consumer<String> warnings) {
    this.directory = directory;
  }

  /** Tells whether a table name, unless the catalog has it, means a file. */
  public static boolean isFile(String reference) {
    return FILE.matcher(reference).matches();
  }

  /** Returns the name that the file goes by in a query that gives it no alias. */
  public static String alias(String reference) {
    String name = reference.substring(reference.lastIndexOf('/') + 1);
    return name.substring(0, Math.max(0, name.indexOf('.')));
  }

  /**
   * Returns SQL that can follow {@code FROM} and take an alias.
   *
   * @throws DataFileException if the file is missing, damaged or ambiguous
   */
  public String tableExpression(String reference) {
    Path path = directory.resolve(reference).toAbsolutePath();
    if (!Files.isRegularFile(path)) {
      throw new DataFileException(reference + ": no such file");
    }
    return "(FROM '" + path.toString().replace("'", "''") + "')";
  }
}
