package dev.modata.sql.internal.files;

import dev.modata.sql.internal.syntax.Sql;
import java.util.List;
import java.util.StringJoiner;
import java.util.function.Predicate;

/**
 * The rows of a file that was read.
 *
 * @param sql what follows FROM; in it, an ambiguous column is text
 * @param table the temporary table that holds the rows, or nothing if they stay in the file
 */
record FileRows(String sql, String table, List<Ambiguity> ambiguities) {
  /** A column with two readings, the type of one, and the message that tells them apart. */
  record Ambiguity(String column, String type, String message) {}

  static FileRows inPlace(String sql) {
    return new FileRows(sql, "", List.of());
  }

  /** Returns SQL in which reading an ambiguous column fails, unless it may stay text. */
  String guarded(FileReference file, Predicate<String> mayStayText) {
    StringJoiner guards = new StringJoiner(", ", "(SELECT * REPLACE (", ") FROM " + sql + ")");
    guards.setEmptyValue(sql);
    for (Ambiguity ambiguity : ambiguities) {
      String name = Sql.name(ambiguity.column());
      if (mayStayText.test(ambiguity.column())) {
        file.warn(ambiguity.message() + "; the script does not name it, so it stays text");
      } else {
        String reason = Sql.string(file.name() + ": " + ambiguity.message());
        String failing = "if(" + name + " IS NULL, NULL, error(" + reason + "))";
        guards.add(Sql.cast(failing, ambiguity.type()) + " AS " + name);
      }
    }
    return guards.toString();
  }
}
