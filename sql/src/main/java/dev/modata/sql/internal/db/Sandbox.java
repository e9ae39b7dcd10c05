package dev.modata.sql.internal.db;

import dev.modata.sql.internal.syntax.Sql;
import dev.modata.sql.internal.syntax.Token;
import dev.modata.sql.internal.syntax.Tokens;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * Confines a database to one folder for good. DuckDB alone judges each path, with links resolved;
 * the readers that open files from Java ask it first.
 */
public final class Sandbox implements AutoCloseable {
  /** The settings that modata changes as it works, and those that only change how SQL is read. */
  private static final String OPEN_SETTINGS =
      "['threads', 'errors_as_json', 'preserve_insertion_order', 'disabled_optimizers', 'TimeZone', 'Calendar',"
          + " 'default_order', 'default_null_order', 'default_collation', 'schema', 'search_path']";

  /** The functions whose first argument may be a pattern of file names, or SQL that holds one. */
  private static final Pattern LISTS_FILES =
      Pattern.compile(
          "(?i)glob|sniff_csv|read_\\w+|parquet_\\w+|query(_table)?|json_execute_serialized_sql");

  /** A name with a wildcard before its last separator. */
  private static final Pattern WILD_FOLDER = Pattern.compile("(?s)[^*?\\[]*+.+[/\\\\].*");

  private final Path folder;
  private final Path spill;

  /** DuckDB lets scripts into its spill folder too, so that is a new and private one. */
  public Sandbox(Database database, Path folder) throws IOException {
    this.folder = folder;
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

  /**
   * Refuses a statement that might list a folder outside. DuckDB judges a pattern only as it is
   * written, and then lets a wildcard pass through a link. So where the sandbox has a link to a
   * folder outside, a name must be written out, with no wildcard among its folders.
   */
  public void admit(Tokens statement) {
    for (int i = 0; i < statement.all().size(); i++) {
      if (mayCrossLinks(statement, i) && hasDoor()) {
        throw statement
            .span(statement.get(i))
            .error(
                "this could follow a link to a folder outside the sandbox",
                "Write the file's name as one string, with no wildcard among its folders, or remove the link.");
      }
    }
  }

  private static boolean mayCrossLinks(Tokens statement, int index) {
    Token token = statement.get(index);
    if (token.isName()
        && LISTS_FILES.matcher(token.value()).matches()
        && statement.get(index + 1).is("(")) {
      Token after = statement.get(index + 3);
      boolean writtenOut =
          statement.get(index + 2).type() == Token.Type.STRING && (after.is(",") || after.is(")"));
      return !writtenOut || Sql.fold(token.value()).matches("query|json_.*");
    }
    boolean quoted = token.type() == Token.Type.STRING || token.type() == Token.Type.QUOTED;
    boolean computedCopy =
        statement.get(0).is("COPY")
            && token.is("FROM")
            && !statement.get(1).is("(")
            && statement.get(index + 1).type() != Token.Type.STRING;
    return (quoted && WILD_FOLDER.matcher(token.value()).matches())
        || computedCopy
        || (index == 0 && token.is("IMPORT"));
  }

  private boolean hasDoor() {
    try (Stream<Path> paths = Files.walk(folder)) {
      for (Path link : paths.filter(Files::isSymbolicLink).filter(Files::isDirectory).toList()) {
        if (!link.toRealPath().startsWith(folder)) {
          return true;
        }
      }
      return false;
    } catch (IOException | UncheckedIOException unknown) {
      return true;
    }
  }

  /** Puts DuckDB's refusal of a path in the user's terms. */
  static String reword(String message) {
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
