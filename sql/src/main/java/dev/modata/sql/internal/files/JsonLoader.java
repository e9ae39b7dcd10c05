package dev.modata.sql.internal.files;

import dev.modata.sql.internal.db.Database;
import dev.modata.sql.internal.db.DatabaseException;
import dev.modata.sql.internal.syntax.Sql;
import java.io.IOException;
import java.io.Reader;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Has DuckDB read JSON with types taken from every record, and with no dates but ISO's. */
final class JsonLoader {
  private JsonLoader() {}

  /** Makes the temporary table and returns the SQL that reads it. */
  static String load(FileReference file, Path path, Database database, String table)
      throws IOException {
    TextFile text = new TextFile(file, path);
    try (Reader reader = text.open()) {
      if (reader.transferTo(Writer.nullWriter()) == 0) {
        throw file.error("there is nothing in it");
      }
    }
    if (text.isPlainUtf8() && text.markLength() == 0) {
      copy(file, path, database, table);
    } else {
      Path recoded = Files.createTempFile(scratchFolder(database), "modata", ".json");
      try {
        try (Reader reader = text.open();
            Writer writer = Files.newBufferedWriter(recoded)) {
          reader.transferTo(writer);
        }
        copy(file, recoded, database, table);
      } finally {
        Files.delete(recoded);
      }
    }
    String name = "temp.main." + table;
    for (String type : List.of("JSON", "VARCHAR")) {
      String ofType = "FROM (DESCRIBE " + name + ") WHERE column_type = '" + type + "'";
      for (String column : database.strings(ofType)) {
        review(file, database, name, Sql.name(column), type);
      }
    }
    return "(FROM " + name + ")";
  }

  /** Returns a folder for temporary files that DuckDB may read, even in a sandbox. */
  private static Path scratchFolder(Database database) {
    String spill =
        "SELECT current_setting('temp_directory') WHERE NOT current_setting('enable_external_access')";
    List<String> confined = database.strings(spill);
    return Path.of(confined.isEmpty() ? System.getProperty("java.io.tmpdir") : confined.get(0));
  }

  /** Gives a column of ISO timestamps its type, and warns of a type that may surprise. */
  private static void review(
      FileReference file, Database database, String table, String column, String type) {
    String values =
        "SELECT " + column + " AS v FROM " + table + " WHERE " + column + " IS NOT NULL";
    String first = String.join("", database.strings(values + " LIMIT 1"));
    if (type.equals("JSON") && !first.isEmpty()) {
      file.warn("column " + column + " mixes kinds of value, so its type is JSON");
    } else if (Dates.read(first, true) != null || Dates.read(first, false) != null) {
      String isoType = timestampType(database, values);
      if (isoType.isEmpty()) {
        file.warn(
            "column %s has dates such as %s, but not all in ISO form, so it is text; convert it with strptime"
                .formatted(column, FileReference.quoted(first)));
      } else {
        database.execute("ALTER TABLE " + table + " ALTER " + column + " TYPE " + isoType);
      }
    }
  }

  /** Returns the type of values that are all ISO timestamps, and otherwise the empty string. */
  private static String timestampType(Database database, String values) {
    String query =
        """
        SELECT CASE WHEN NOT bool_and(v GLOB '????-??-??*' AND TRY_CAST(v AS TIMESTAMPTZ) IS NOT NULL) THEN ''
                    WHEN bool_or(regexp_matches(v[11:], '[-+Z]')) THEN 'TIMESTAMPTZ'
                    ELSE 'TIMESTAMP' END
        """;
    return database.strings(query + "FROM (" + values + ")").get(0);
  }

  private static void copy(FileReference file, Path path, Database database, String table) {
    try {
      database.execute(
          "CREATE TEMP TABLE "
              + table
              + " AS FROM read_json("
              + Sql.string(DataFiles.escapeWildcards(path))
              + ", sample_size = -1, dateformat = 'iso', timestampformat = 'iso'"
              + ", map_inference_threshold = -1, field_appearance_threshold = 0"
              + ", hive_partitioning = false, compression = 'none', maximum_object_size = "
              + Math.min(Integer.MAX_VALUE, Math.max(1 << 20, path.toFile().length()))
              + ")");
    } catch (DatabaseException refused) {
      throw file.unreadable(refused.reason().replace(" in file \"" + path + "\"", ""));
    }
  }
}
