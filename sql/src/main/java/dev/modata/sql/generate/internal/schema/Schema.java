package dev.modata.sql.generate.internal.schema;

import dev.modata.sql.internal.syntax.Span;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The tables and types that a file leaves behind. */
public final class Schema {
  /** Things of one sort by their qualified names, found through the search path. */
  final class Names<T> {
    private final Map<List<String>, T> things = new LinkedHashMap<>();

    @Nullable T find(List<String> path) {
      if (path.size() > 1) {
        return things.get(key(path));
      }
      return searchPath.stream()
          .map(schema -> things.get(List.of(schema, path.get(0))))
          .filter(Objects::nonNull)
          .findFirst()
          .orElse(null);
    }

    boolean has(List<String> path) {
      return things.containsKey(key(path));
    }

    void put(List<String> path, T thing) {
      things.put(key(path), thing);
    }

    Map<List<String>, T> all() {
      return things;
    }

    void remove(T thing) {
      things.values().removeIf(each -> each == thing);
    }
  }

  private static final List<String> DEFAULT_PATH = List.of("public");

  private final Names<PgTable> tables = new Names<>();
  private final Names<PgType> types = new Names<>();
  private final Names<DdlCursor> functions = new Names<>();
  private final Names<Span> unlisted = new Names<>();
  private final Routines routines = new Routines();
  private List<String> searchPath = DEFAULT_PATH;

  private Schema() {}

  public static Schema empty() {
    return new Schema();
  }

  /** Returns the tables that take rows, in the order of the file: all but partitions. */
  public List<PgTable> roots() {
    return all().stream().filter(table -> table.partitionOf == null).toList();
  }

  List<PgTable> all() {
    return List.copyOf(tables.things.values());
  }

  Names<PgTable> tables() {
    return tables;
  }

  Names<PgType> types() {
    return types;
  }

  /** Returns, for each function, a cursor at its body. */
  Names<DdlCursor> functions() {
    return functions;
  }

  /** Returns the names of the tables whose columns are not known, each with where it was made. */
  Names<Span> unlisted() {
    return unlisted;
  }

  Routines routines() {
    return routines;
  }

  List<String> searchPath() {
    return searchPath;
  }

  /** Tells whether a name is unlisted, or lies in a schema in which the file has made no table. */
  boolean isOutside(List<String> path) {
    return unlisted.has(path)
        || (path.size() > 1
            && tables.things.keySet().stream()
                .noneMatch(key -> key.get(0).equals(key(path).get(0))));
  }

  void setSearchPath(List<String> schemas) {
    searchPath = schemas.isEmpty() ? DEFAULT_PATH : schemas;
  }

  private List<String> key(List<String> path) {
    return path.size() > 1
        ? List.copyOf(path.subList(path.size() - 2, path.size()))
        : List.of(searchPath.get(0), path.get(0));
  }

  /** Returns the schema that a new table goes to, or "" if the file never says. */
  String schemaOf(List<String> path) {
    return path.size() == 1 && searchPath.equals(DEFAULT_PATH) ? "" : key(path).get(0);
  }

  /** Reads the name of a table that must exist. */
  PgTable table(DdlCursor in) {
    Span place = in.here();
    List<String> path = in.path();
    PgTable table = tables.find(path);
    if (table == null) {
      throw place.error("there is no table " + String.join(".", path));
    }
    return table;
  }

  void drop(PgTable table) {
    tables.remove(table);
    PgTable parent = table.partitionOf;
    if (parent != null && parent.partitions != null) {
      parent.partitions.detach(table);
    }
    for (PgTable other : all()) {
      other.constraints.removeIf(each -> each.target() != null && each.target().table() == table);
      if (other.partitionOf == table || table.heirs.contains(other)) {
        drop(other);
      }
    }
  }
}
