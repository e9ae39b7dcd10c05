package dev.modata.sql.internal.db;

import dev.modata.sql.internal.syntax.Sql;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * Confines a database to one folder for good. DuckDB alone judges each path, with links resolved;
 * the readers that open files from Java ask it first.
 */
public final class Sandbox implements AutoCloseable {
  /** The settings that modata changes as it works, and those that only change how SQL is read. */
  private static final String OPEN_SETTINGS =
      "['threads', 'errors_as_json', 'preserve_insertion_order', 'disabled_optimizers', 'TimeZone', 'Calendar',"
          + " 'default_order', 'default_null_order', 'default_collation', 'schema', 'search_path']";

  private final Path spill;

  /** DuckDB lets scripts into its spill folder too, so that is a new and private one. */
  public Sandbox(Database database, Path folder) throws IOException {
    spill = Files.createTempDirectory("modata");
    try {
      database.execute(
          String.join(
              "; SET ",
              "SET temp_directory = " + Sql.string(spill.toString()),
              "allowed_directories = [" + Sql.string(folder.toString()) + "]",
              "allowed_configs = " + OPEN_SETTINGS,
              "enable_external_access = false",
              "lock_configuration = true"));
    } catch (DatabaseException refused) {
      close();
      throw refused;
    }
  }

  /** Puts DuckDB's refusal of a path in the user's terms. */
  public static String reword(String message) {
    return message.replace(
        " - file system operations are disabled by configuration", ": it is outside the sandbox");
  }

  @Override
  public void close() {
    delete(spill.toFile());
  }

  private static void delete(File file) {
    File[] children = file.listFiles();
    for (File child : children == null ? new File[0] : children) {
      delete(child);
    }
    file.delete();
  }
}
