package dev.modata.sql.generate.internal.schema;

import dev.modata.sql.internal.syntax.Lexer;
import dev.modata.sql.internal.syntax.Span;
import dev.modata.sql.internal.syntax.Token;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads the rows that the file itself inserts, so that new rows can avoid and refer to them. */
final class GivenRows {
  /** The counter of a column whose sequence may not give 1, 2, 3 and so on. */
  static final long UNPREDICTABLE = -1;

  private static final Pattern AGGREGATE =
      Pattern.compile("count|sum|min|max|avg|every|bool_(and|or)|\\w+_agg");
  private static final PgExpr DEFAULT = PgExpr.column("default");

  private final Schema schema;
  private final Problems problems;
  private boolean sequencesMoved;

  GivenRows(Schema schema, Problems problems) {
    this.problems = problems;
    this.schema = schema;
  }

  void noteSequenceMoved() {
    sequencesMoved = true;
  }

  /** Gives the rows so far their value in a new column. */
  static void extend(PgTable table, PgColumn column) {
    table.givenRows.forEach(row -> put(table, row, column, DEFAULT, column.place));
  }

  void insert(DdlCursor in) {
    Span place = in.here();
    if (schema.unlisted().find(in.copy().path()) != null) {
      return;
    } else if (schema.tables().find(in.copy().path()) == null) {
      problems.warn(
          place, "generate cannot tell what this INSERT does: its target is no known table");
      return;
    }
    PgTable target = schema.table(in);
    if (in.accept("as")) {
      in.name();
    }
    List<PgColumn> columns = columns(target, in);
    if (in.accept("overriding")) {
      in.skipPast("value");
    }
    if (in.accept("default", "values")) {
      add(target.root(), columns, List.of(), place);
      return;
    } else if (!in.accept("values")) {
      if (!readsNothing(in)) {
        addUnknownRows(target, place);
      }
      return;
    }
    do {
      Span at = in.here();
      List<PgExpr> values =
          in.group().split(",").stream().map(item -> ExpressionReader.read(item, schema)).toList();
      add(target.root(), columns, values, at);
    } while (in.accept(","));
    if (in.skipPast("update")) {
      overwrite(target.root(), in, place);
    }
  }

  /**
   * Tells whether a query surely gives no row: it is one plain SELECT, first from an empty table.
   */
  private boolean readsNothing(DdlCursor query) {
    DdlCursor in = query.sees("(") ? query.copy().group() : query.copy();
    boolean combined =
        query.copy().skipPast("union")
            || Stream.of("union", "right", "full", "rollup", "cube", "grouping", "having")
                .anyMatch(word -> in.copy().skipPast(word));
    if (combined || !in.accept("select")) {
      return false;
    }
    List<Token> cells = in.until("from").rest();
    // An aggregate gives a row even so, unless there are groups.
    boolean aggregates =
        cells.stream()
            .anyMatch(token -> token.isName() && AGGREGATE.matcher(token.value()).matches());
    if (!in.accept("from") || !in.peek().isName() || (aggregates && !in.copy().skipPast("group"))) {
      return false;
    }
    PgTable source = schema.tables().find(in.path());
    return source != null && source.isSurelyEmpty();
  }

  private void addUnknownRows(PgTable table, Span place) {
    table.root().columns.forEach(column -> table.root().unknownCells.put(column, place));
  }

  void copy(DdlCursor in) {
    Span place = in.here();
    if (!in.copy().skipPast("from")) {
      return;
    }
    PgTable table = schema.table(in);
    List<PgColumn> columns = columns(table, in);
    if (!in.accept("from", "stdin") || in.peek().type() != Token.Type.STRING) {
      addUnknownRows(table, place);
      return;
    }
    for (String line : in.peek().value().lines().toList()) {
      List<PgExpr> values = new ArrayList<>();
      for (String cell : line.split("\t", -1)) {
        values.add(
            cell.equals("\\N")
                ? PgExpr.call("null")
                : PgExpr.leaf(PgExpr.STRING, Lexer.unescape(cell)));
      }
      add(table.root(), columns, values, place);
    }
  }

  void update(DdlCursor in) {
    Span place = in.here();
    PgTable table = named(in);
    if (table != null) {
      overwrite(table.root(), in, place);
    }
  }

  /** Reads a SET clause. Its columns may now hold anything, in any of the rows so far. */
  private static void overwrite(PgTable table, DdlCursor in, Span place) {
    if (table.isSurelyEmpty() || !in.skipPast("set")) {
      return;
    }
    for (DdlCursor assignment : in.until("where", "returning").split(",")) {
      for (Token name : assignment.until("=").rest()) {
        table
            .find(name.value())
            .ifPresent(
                column -> {
                  table.unknownCells.put(column, place);
                  table.overwritten.add(column);
                });
      }
    }
  }

  /** Notes that a statement removes all or some rows of the table that it names next. */
  void remove(DdlCursor in, boolean all) {
    PgTable table = named(in);
    if (table == null || table.isSurelyEmpty()) {
      return;
    }
    doubtRows(table.root(), new HashSet<>());
    if (all && table.partitionOf == null) {
      table.givenRows.clear();
      table.doubtfulRows.clear();
      table.unknownCells.clear();
      table.overwritten.clear();
      sequencesMoved = true;
    }
  }

  /** A removal may cascade to the rows that refer to these. */
  private void doubtRows(PgTable table, Set<PgTable> seen) {
    if (seen.add(table)) {
      table.doubtfulRows.set(0, table.givenRows.size());
      schema.roots().stream()
          .filter(
              child ->
                  child.constraints.stream()
                      .anyMatch(key -> key.target() != null && key.target().table() == table))
          .forEach(child -> doubtRows(child, seen));
    }
  }

  /** Allows for whatever the data steps anywhere in some code may do. */
  void doubt(DdlCursor code) {
    while (!code.done()) {
      boolean adds = code.accept("into");
      if (adds
          || code.accept("delete", "from")
          || code.accept("truncate", "table")
          || code.accept("truncate")) {
        Span place = code.here();
        PgTable table = named(code);
        if (table != null && adds) {
          addUnknownRows(table, place);
        }
        // Beside INSERT, INTO starts a MERGE, which may do anything.
        if (table != null && (!adds || code.copy().skipPast("using"))) {
          doubtRows(table.root(), new HashSet<>());
        }
      } else if (code.next().is("update")) {
        update(code.copy().until(")"));
      }
    }
  }

  private @Nullable PgTable named(DdlCursor in) {
    in.accept("only");
    return in.peek().isName() ? schema.tables().find(in.path()) : null;
  }

  private static List<PgColumn> columns(PgTable table, DdlCursor in) {
    Span place = in.here();
    List<String> names =
        in.sees("(") && !in.sees("(", "select")
            ? in.names()
            : table.columns.stream().map(PgColumn::name).toList();
    return names.stream().map(name -> table.root().column(name, place)).toList();
  }

  private void add(PgTable table, List<PgColumn> columns, List<PgExpr> values, Span place) {
    if (values.size() > columns.size()) {
      throw place.error("a row has more values than " + table + " has columns");
    }
    Map<PgColumn, String> row = new HashMap<>();
    for (PgColumn column : table.columns) {
      int index = columns.indexOf(column);
      if (sequencesMoved) {
        table.counters.put(column, UNPREDICTABLE);
      }
      put(
          table,
          row,
          column,
          index < 0 || index >= values.size() ? DEFAULT : values.get(index),
          place);
    }
    table.givenRows.add(row);
  }

  private static void put(
      PgTable table, Map<PgColumn, String> row, PgColumn column, PgExpr written, Span place) {
    PgExpr value = written.equals(DEFAULT) ? column.byDefault : written;
    if (written.equals(DEFAULT) && column.serial) {
      if (table.counters.getOrDefault(column, 0L) == UNPREDICTABLE) {
        table.unknownCells.put(column, place);
      } else {
        row.put(column, table.counters.merge(column, 1L, Long::sum).toString());
      }
    } else if (value.literal().isPresent()) {
      row.put(column, value.literal().get());
    } else if (!value.is("null")) {
      table.unknownCells.put(column, place);
    }
  }
}
