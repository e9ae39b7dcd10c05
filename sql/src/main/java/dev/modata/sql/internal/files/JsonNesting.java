package dev.modata.sql.internal.files;

import dev.modata.sql.internal.db.Database;
import dev.modata.sql.internal.db.Database.Heading;
import dev.modata.sql.internal.syntax.Sql;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/** Reaches the rows that a JSON file wraps in objects, as a web service's answer does. */
final class JsonNesting {
  /** Wrappers are shallow, and each level that is searched costs a query for each object. */
  private static final int DEEPEST = 3;

  private static final int MOST_OBJECTS = 10;

  private record Found(String path, long rows) {}

  private final FileReference file;
  private final Database database;

  JsonNesting(FileReference file, Database database) {
    this.file = file;
    this.database = database;
  }

  /** Returns the query of the rows at a path of keys, below those of another query. */
  String descend(String query, String path) {
    List<Heading> columns = database.describe(query);
    Heading step =
        columns.stream()
            .filter(column -> Sql.fold(path + ".").startsWith(Sql.fold(column.name() + ".")))
            .max(Comparator.comparingInt(column -> column.name().length()))
            .orElseThrow(
                () ->
                    file.error(
                        "there is no key %s among %s"
                            .formatted(
                                FileReference.quoted(path),
                                columns.stream().map(Heading::name).toList())));
    String inner = inside(query, step);
    return path.length() == step.name().length()
        ? inner
        : descend(inner, path.substring(step.name().length() + 1));
  }

  private static String inside(String query, Heading column) {
    String name = Sql.name(column.name());
    boolean list = column.type().endsWith("[]");
    String items =
        "SELECT "
            + (list ? "unnest(" + name + ")" : name)
            + " AS "
            + name
            + " FROM ("
            + query
            + ")";
    return column.type().startsWith("STRUCT(") && !column.type().endsWith("[][]")
        ? "SELECT unnest(" + name + ") FROM (" + items + ")"
        : items;
  }

  /** Warns if the file is one object that holds a list of objects, and names the longest. */
  void warnOfWrapper(String query) {
    if (database.count("SELECT count(*) FROM (" + query + ")") == 1) {
      lists(query, "", DEEPEST)
          .max(Comparator.comparingLong(Found::rows))
          .ifPresent(
              longest ->
                  file.warn(
                      "read as one row; for the %d in %s write %s"
                          .formatted(
                              longest.rows(),
                              FileReference.quoted(longest.path()),
                              file.with("rows", longest.path()))));
    }
  }

  private Stream<Found> lists(String query, String prefix, int depth) {
    List<Heading> nested =
        database.describe(query).stream()
            .filter(column -> column.type().startsWith("STRUCT("))
            .toList();
    Stream<Found> here =
        nested.stream()
            .filter(column -> column.type().endsWith(")[]"))
            .map(
                column ->
                    new Found(
                        prefix + column.name(),
                        database.count("SELECT count(*) FROM (" + inside(query, column) + ")")));
    Stream<Found> below =
        nested.stream()
            .filter(column -> depth > 1 && column.type().endsWith(")"))
            .limit(MOST_OBJECTS)
            .flatMap(
                column -> lists(inside(query, column), prefix + column.name() + ".", depth - 1));
    return Stream.concat(here, below);
  }
}
