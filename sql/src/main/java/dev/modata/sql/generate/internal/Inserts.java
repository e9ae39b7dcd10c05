package dev.modata.sql.generate.internal;

import dev.modata.sql.generate.internal.plan.Demand.Reference;
import dev.modata.sql.generate.internal.plan.Sheet;
import dev.modata.sql.generate.internal.schema.PgColumn;
import dev.modata.sql.generate.internal.schema.PgTable;
import dev.modata.sql.generate.internal.schema.PgType;
import dev.modata.sql.generate.internal.schema.PgType.Family;
import dev.modata.sql.generate.internal.values.NumberLine;
import dev.modata.sql.internal.syntax.Sql;
import java.io.IOException;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Writes one transaction of INSERTs. PostgreSQL checks foreign keys at the end of a statement, so
 * rows that refer to each other go into one statement, and no constraint need be deferred.
 */
final class Inserts {
  private static final int ROWS_PER_STATEMENT = 1000;

  private final Appendable out;

  Inserts(Appendable out) {
    this.out = out;
  }

  void write(List<List<Sheet>> groups) throws IOException {
    List<Sheet> sheets = groups.stream().flatMap(List::stream).toList();
    out.append("BEGIN;\n");
    if (!sheets.stream().allMatch(Inserts::isAscii)) {
      out.append("SET LOCAL client_encoding = 'UTF8';\n");
    }
    if (sheets.stream()
        .flatMap(sheet -> sheet.table().columns().stream())
        .anyMatch(column -> column.type().is("timestamptz"))) {
      out.append("SET LOCAL TIME ZONE 'UTC';\n");
    }
    for (List<Sheet> group : groups) {
      Sheet last = group.get(group.size() - 1);
      for (int i = 0; i < group.size() - 1; i++) {
        out.append(i == 0 ? "WITH" : ",").append(" part" + (i + 1) + " AS (\n");
        insert(group.get(i), group.get(i).given(), group.get(i).rows().size());
        out.append(i == group.size() - 2 ? "\n)\n" : "\n)");
      }
      boolean cyclic =
          last.demands(Reference.class).stream().anyMatch(each -> group.contains(each.parent()));
      int step = cyclic ? last.wanted() : ROWS_PER_STATEMENT;
      for (int from = last.given(); from < last.rows().size(); from += step) {
        insert(last, from, Math.min(from + step, last.rows().size()));
        out.append(";\n");
      }
    }
    for (Sheet sheet : sheets) {
      advanceSequences(sheet);
    }
    out.append("COMMIT;\n");
  }

  private static boolean isAscii(Sheet sheet) {
    Stream<String> names =
        Stream.concat(
            Stream.of(name(sheet.table())), sheet.table().columns().stream().map(PgColumn::name));
    return Stream.concat(
            names, sheet.rows().stream().flatMap(Arrays::stream).filter(Objects::nonNull))
        .allMatch(text -> text.chars().allMatch(c -> c < 128));
  }

  private static String name(PgTable table) {
    return (table.schema().isEmpty() ? "" : Sql.name(table.schema()) + ".")
        + Sql.name(table.name());
  }

  private void insert(Sheet sheet, int from, int to) throws IOException {
    int[] stored = sheet.stored().stream().toArray();
    out.append("INSERT INTO ").append(name(sheet.table()));
    if (stored.length == 0) {
      out.append(" SELECT FROM generate_series(1, " + (to - from) + ")");
      return;
    }
    List<PgColumn> columns = Arrays.stream(stored).mapToObj(sheet::column).toList();
    out.append(
        columns.stream()
            .map(column -> Sql.name(column.name()))
            .collect(Collectors.joining(", ", " (", ")")));
    out.append(
        columns.stream().anyMatch(PgColumn::alwaysIdentity)
            ? " OVERRIDING SYSTEM VALUE VALUES"
            : " VALUES");
    for (int row = from; row < to; row++) {
      StringJoiner cells = new StringJoiner(", ", row == from ? "\n  (" : ",\n  (", ")");
      for (int c : stored) {
        cells.add(literal(sheet.column(c).type(), sheet.rows().get(row)[c]));
      }
      out.append(cells.toString());
    }
  }

  private static String literal(PgType type, @Nullable String cell) {
    if (cell == null) {
      return "NULL";
    } else if (type.family() == Family.DECIMAL) {
      BigDecimal number = new BigDecimal(cell);
      int usual = type.size() == 0 ? 0 : Math.min(2, type.scale());
      return number.setScale(Math.max(usual, number.scale())).toPlainString();
    } else if (type.isNumber() || type.family() == Family.BOOLEAN) {
      return cell;
    }
    return string(type.is("timestamptz") ? cell + "+00" : cell);
  }

  /** With E and doubled backslashes, a string reads the same under every setting. */
  private static String string(String text) {
    return text.indexOf('\\') < 0 ? Sql.string(text) : "E" + Sql.string(text.replace("\\", "\\\\"));
  }

  /** Moves each sequence past the new rows, so that the next plain INSERT finds a free number. */
  private void advanceSequences(Sheet sheet) throws IOException {
    for (int c : sheet.stored().stream().toArray()) {
      PgColumn column = sheet.column(c);
      Optional<String> sequence =
          column.serial()
              ? Optional.of(
                  "pg_get_serial_sequence("
                      + string(name(sheet.table()))
                      + ", "
                      + string(column.name())
                      + ")")
              : column.sequence().map(Inserts::string);
      if (sequence.isPresent() && column.type().family() == Family.INTEGER) {
        Optional<BigDecimal> highest =
            sheet.rows().stream()
                .flatMap(row -> NumberLine.number(String.valueOf(row[c])).stream())
                .max(Comparator.naturalOrder());
        if (highest.isPresent()) {
          out.append(
              String.format(
                  Locale.ROOT,
                  "SELECT setval(seqrelid, %1$s) FROM pg_sequence WHERE seqrelid = to_regclass(%2$s)"
                      + " AND %1$s BETWEEN coalesce(pg_sequence_last_value(seqrelid), seqstart) AND seqmax;\n",
                  highest.get().toPlainString(),
                  sequence.get()));
        }
      }
    }
  }
}
