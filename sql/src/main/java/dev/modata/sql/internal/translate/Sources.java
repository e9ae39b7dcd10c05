package dev.modata.sql.internal.translate;

import dev.modata.sql.ScriptException;
import dev.modata.sql.internal.db.Database;
import dev.modata.sql.internal.db.DatabaseException;
import dev.modata.sql.internal.print.Precision;
import dev.modata.sql.internal.print.Printer;
import dev.modata.sql.internal.syntax.Place;
import dev.modata.sql.internal.tree.Rel;
import dev.modata.sql.internal.tree.Scalar;
import dev.modata.sql.internal.tree.Snapshot;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.function.Supplier;

/**
 * Fetches known columns. They are first all asked for, and then each unit is read in one query, so
 * that its columns are in the same order. Units and columns that print alike are the same.
 */
final class Sources {
  /** A unit's rows. Until they are fetched there is one, with a made-up value in each column. */
  static final class Table {
    private final Unit unit;
    private final Map<String, Fetched> columns = new LinkedHashMap<>();
    private final Place place;
    private int size = 1;

    private Table(Unit unit, Place place) {
      this.unit = unit;
      this.place = place;
    }

    int size() {
      return size;
    }
  }

  /** A table under the column names of one unit. */
  record Reading(Table table, Unit unit, Printer printer) {}

  private final Database database;
  private final Dictionary dictionary;
  private final Map<String, Table> tables = new LinkedHashMap<>();
  private boolean fetched;
  private long rows;

  Sources(Database database, Dictionary dictionary) {
    this.database = database;
    this.dictionary = dictionary;
  }

  boolean isFetched() {
    return fetched;
  }

  long rowsFetched() {
    return rows;
  }

  Reading read(Unit unit, Place place) {
    Printer printer = new Printer(Precision.MACHINE);
    String key = printer.clauses(unit.sources(), unit.filters());
    return new Reading(find(tables, key, () -> new Table(unit, place)), unit, printer);
  }

  Fetched column(Reading reading, Scalar value, Place place) {
    String key =
        value.type().kind() + " " + value.type().scale() + reading.printer.fork().exact(value);
    return find(
        reading.table.columns, key, () -> new Fetched(reading.unit, value, value.place(place)));
  }

  private <T> T find(Map<String, T> asked, String key, Supplier<T> request) {
    if (fetched && !asked.containsKey(key)) {
      throw new IllegalStateException("not asked for before the fetch: " + key);
    }
    return asked.computeIfAbsent(key, unused -> request.get());
  }

  void fetch() {
    List<long[]> codes = new ArrayList<>();
    for (Table table : tables.values()) {
      List<Fetched> columns = List.copyOf(table.columns.values());
      try {
        table.size = Precision.attempt(precision -> fetch(table.unit, columns, precision));
      } catch (DatabaseException failure) {
        throw blame(table, failure);
      }
      rows +=
          table.unit.sources().stream().allMatch(Sources::isCounted) || columns.isEmpty()
              ? 0
              : table.size;
      for (Fetched column : columns) {
        column.finish(table.size, codes);
      }
    }
    dictionary.finish(codes);
    fetched = true;
  }

  private static boolean isCounted(Rel source) {
    return source instanceof Rel.Frozen frozen && frozen.snapshot().isFetched();
  }

  /** Finds the expression that DuckDB fails on. */
  private ScriptException blame(Table table, DatabaseException failure) {
    try {
      Precision.attempt(precision -> fetch(table.unit, List.of(), precision));
    } catch (DatabaseException inFilter) {
      return inFilter.at(table.place);
    }
    for (Fetched column : table.columns.values()) {
      try {
        Precision.attempt(precision -> fetch(table.unit, List.of(column), precision));
      } catch (DatabaseException own) {
        return own.at(column.place());
      }
    }
    return failure.at(table.place);
  }

  private int fetch(Unit unit, List<Fetched> columns, Precision precision) {
    Rel.Frozen whole = unit.whole();
    String clauses = new Printer(precision).clauses(unit.sources(), unit.filters());
    if (columns.isEmpty()) {
      return whole != null
          ? whole.size()
          : Snapshot.size(
              unit.sources().isEmpty() ? 1 : database.count("SELECT count(*)" + clauses));
    }
    StringJoiner select = new StringJoiner(", ", "SELECT ", clauses);
    int expected =
        whole != null
            ? whole.size()
            : unit.isQuickToCount()
                ? Snapshot.size(database.count("SELECT count(*)" + clauses))
                : 0;
    columns.forEach(column -> select.add(column.start(precision, expected)));
    int[] size = {0};
    database.chunks(
        select.toString(),
        chunk -> {
          int end = Snapshot.size(size[0] + chunk.rowCount());
          for (int i = 0; i < columns.size(); i++) {
            columns.get(i).read(chunk.vector(i), size[0], end, dictionary);
          }
          size[0] = end;
        });
    return size[0];
  }
}
