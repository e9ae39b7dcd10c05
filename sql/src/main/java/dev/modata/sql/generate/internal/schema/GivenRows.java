package dev.modata.sql.generate.internal.schema;

import dev.modata.sql.internal.syntax.Lexer;
import dev.modata.sql.internal.syntax.Span;
import dev.modata.sql.internal.syntax.Token;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Reads the rows that the file itself inserts, so that new rows can avoid and refer to them. */
final class GivenRows {
  /** The counter of a column whose sequence may not give 1, 2, 3 and so on. */
  static final long UNPREDICTABLE = -1;

  private static final PgExpr DEFAULT = PgExpr.column("default");

  private final Schema schema;
  private boolean sequencesMoved;

  GivenRows(Schema schema) {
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
    if (schema.tables().find(in.copy().path()) == null) {
      throw place.error("generate cannot tell what this INSERT does: its target is no known table");
    }
    PgTable target = schema.table(in);
    List<PgColumn> columns = columns(target, in);
    if (in.accept("overriding")) {
      in.until("values");
    }
    if (!in.accept("values")) {
      target.root().columns.forEach(column -> target.root().unknownCells.put(column, place));
      return;
    }
    do {
      Span at = in.here();
      List<PgExpr> values =
          in.group().split(",").stream().map(item -> ExpressionReader.read(item, schema)).toList();
      add(target.root(), columns, values, at);
    } while (in.accept(","));
  }

  void copy(DdlCursor in) {
    Span place = in.here();
    if (!in.copy().skipPast("from")) {
      return;
    }
    PgTable table = schema.table(in);
    List<PgColumn> columns = columns(table, in);
    if (!in.accept("from", "stdin") || in.peek().type() != Token.Type.STRING) {
      table.root().columns.forEach(column -> table.root().unknownCells.put(column, place));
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

  /** Notes that a statement removes or changes rows of the table that it names next. */
  void change(DdlCursor in, boolean empties) {
    Span place = in.here();
    in.accept("only");
    PgTable table = schema.tables().find(in.path());
    if (table == null || table.root().givenRows.isEmpty()) {
      return;
    }
    if (!empties || table.partitionOf != null) {
      throw place.error(
          "generate cannot tell which rows this statement leaves in " + table,
          "Use the output of pg_dump, which lists the rows as they are.");
    }
    table.givenRows.clear();
    sequencesMoved = true;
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
