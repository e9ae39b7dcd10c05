package dev.modata.sql.internal.files;

import dev.modata.sql.internal.db.Database;
import dev.modata.sql.internal.db.Database.Heading;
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
  /** So many strings tell whether a column holds numbers. */
  private static final int SAMPLE = 100;

  private JsonLoader() {}

  /** Makes the temporary table and returns its rows. */
  static FileRows load(FileReference file, Path path, Database database, String table)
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
    JsonNesting nesting = new JsonNesting(file, database);
    if (file.option("rows").isEmpty()) {
      nesting.warnOfWrapper("FROM " + name);
    } else {
      String rows = nesting.descend("FROM " + name, file.option("rows"));
      database.execute("CREATE OR REPLACE TEMP TABLE " + table + " AS " + rows);
    }
    List<Heading> columns = database.describe("FROM " + name);
    List<String> asText =
        file.listOption("text").stream().map(each -> Sql.fold(each.strip())).toList();
    List<String> names = columns.stream().map(Heading::name).toList();
    for (String wanted : asText) {
      if (names.stream().noneMatch(wanted::equalsIgnoreCase)) {
        throw file.error("there is no column " + FileReference.quoted(wanted) + " among " + names);
      }
    }
    for (Heading column : columns) {
      if (asText.contains(Sql.fold(column.name()))) {
        makeText(database, name, column);
      } else if (column.type().equals("JSON")) {
        reviewMixture(file, database, name, column);
      } else if (column.type().equals("VARCHAR")) {
        reviewStrings(file, database, name, column.name());
      }
    }
    return new FileRows("(FROM " + name + ")", table, List.of());
  }

  /** A cast would leave a JSON string its quotes. */
  private static void makeText(Database database, String table, Heading column) {
    String name = Sql.name(column.name());
    String using = column.type().equals("JSON") ? " USING (" + name + " ->> '$')" : "";
    database.execute("ALTER TABLE " + table + " ALTER " + name + " TYPE VARCHAR" + using);
  }

  private static void reviewMixture(
      FileReference file, Database database, String table, Heading column) {
    String name = Sql.name(column.name());
    List<String> kinds =
        database.strings(
            "SELECT DISTINCT json_type("
                + name
                + ") FROM "
                + table
                + " WHERE "
                + name
                + " IS NOT NULL");
    if (kinds.contains("OBJECT") || kinds.contains("ARRAY")) {
      file.warn("column " + name + " mixes kinds of value, so its type is JSON");
    } else if (!kinds.isEmpty()) {
      makeText(database, table, column);
      file.warn(
          "column %s mixes kinds of value, so it is read as text; to say so write %s"
              .formatted(name, file.withAnother("text", column.name())));
    }
  }

  /** Returns a folder for temporary files that DuckDB may read, even in a sandbox. */
  private static Path scratchFolder(Database database) {
    String spill =
        "SELECT current_setting('temp_directory') WHERE NOT current_setting('enable_external_access')";
    List<String> confined = database.strings(spill);
    return Path.of(confined.isEmpty() ? System.getProperty("java.io.tmpdir") : confined.get(0));
  }

  /** Gives a column of ISO timestamps its type, and warns of a type that may surprise. */
  private static void reviewStrings(
      FileReference file, Database database, String table, String name) {
    String column = Sql.name(name);
    String values =
        "SELECT " + column + " AS v FROM " + table + " WHERE " + column + " IS NOT NULL";
    List<String> sample = database.strings(values + " AND " + column + " <> '' LIMIT " + SAMPLE);
    String first = sample.isEmpty() ? "" : sample.get(0);
    if (!sample.isEmpty()
        && sample.stream()
            .allMatch(cell -> Numbers.read(cell, '.') != null || Numbers.read(cell, ',') != null)) {
      file.warn(
          "column %s has numbers in strings, such as %s, so it is text; cast it, or write %s"
              .formatted(column, FileReference.quoted(first), file.withAnother("text", name)));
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
