package dev.modata.sql.internal.files;

import java.io.IOException;
import java.io.Reader;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.SQLException;

/** Has DuckDB read JSON with types taken from every record, and with no dates but ISO's. */
final class JsonLoader {
  private JsonLoader() {}

  /** Makes the temporary table and returns the SQL that reads it. */
  static String load(FileReference file, Path path, Connection connection, String table)
      throws IOException, SQLException {
    TextFile text = new TextFile(file, path);
    try (Reader reader = text.open()) {
      if (reader.transferTo(Writer.nullWriter()) == 0) {
        throw file.error("there is nothing in it");
      }
    }
    if (text.isPlainUtf8() && text.markLength() == 0) {
      copy(file, path, connection, table);
    } else {
      Path recoded = Files.createTempFile("modata", ".json");
      try {
        try (Reader reader = text.open();
            Writer writer = Files.newBufferedWriter(recoded)) {
          reader.transferTo(writer);
        }
        copy(file, recoded, connection, table);
      } finally {
        Files.delete(recoded);
      }
    }
    String name = "temp.main." + table;
    for (String column :
        Sql.strings(
            connection,
            "SELECT column_name FROM (DESCRIBE " + name + ") WHERE column_type = 'JSON'")) {
      String quoted = Sql.identifier(column);
      if (!Sql.strings(
              connection,
              "SELECT " + quoted + " FROM " + name + " WHERE " + quoted + " IS NOT NULL LIMIT 1")
          .isEmpty()) {
        file.warn("column " + quoted + " mixes kinds of value, so its type is JSON");
      }
    }
    return "(FROM " + name + ")";
  }

  private static void copy(FileReference file, Path path, Connection connection, String table) {
    try {
      Sql.execute(
          connection,
          "CREATE TEMP TABLE "
              + table
              + " AS FROM read_json("
              + Sql.literal(Sql.escapeWildcards(path))
              + ", sample_size = -1, dateformat = 'iso', timestampformat = 'iso'"
              + ", map_inference_threshold = -1, field_appearance_threshold = 0"
              + ", hive_partitioning = false, compression = 'none', maximum_object_size = "
              + Math.min(Integer.MAX_VALUE, Math.max(1 << 20, path.toFile().length()))
              + ")");
    } catch (SQLException failure) {
      String place = " in file \"" + path + "\"";
      throw DataFiles.unreadable(
          file, new SQLException(String.valueOf(failure.getMessage()).replace(place, "")));
    }
  }
}
