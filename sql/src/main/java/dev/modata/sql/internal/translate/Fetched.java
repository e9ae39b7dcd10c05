package dev.modata.sql.internal.translate;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.normal.Column;
import dev.modata.sql.internal.db.FractionText;
import dev.modata.sql.internal.print.Forms;
import dev.modata.sql.internal.print.Precision;
import dev.modata.sql.internal.print.Printer;
import dev.modata.sql.internal.syntax.Place;
import dev.modata.sql.internal.syntax.Sql;
import dev.modata.sql.internal.tree.Scalar;
import dev.modata.sql.internal.tree.Scalar.Op;
import dev.modata.sql.internal.tree.SqlType;
import dev.modata.sql.internal.tree.SqlType.Kind;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.duckdb.DuckDBReadableVector;
import org.jspecify.annotations.Nullable;

/** One known column on its way from DuckDB to the solver. A NULL is a 0 with a flag. */
final class Fetched {

  private final Unit unit;
  private final Scalar value;
  private final Place place;
  private long[] longs = {};
  private long @Nullable [] flags;
  private @Nullable List<Rational> wide;
  private Column numbers = Column.of(0);
  private @Nullable Column nulls = Column.of(0);

  Fetched(Unit unit, Scalar value, Place place) {
    this.unit = unit;
    this.value = value;
    this.place = place;
  }

  Place place() {
    return place;
  }

  Column numbers() {
    return numbers;
  }

  /** Returns the flags, if any value is NULL. */
  @Nullable Column nulls() {
    return nulls;
  }

  private boolean isText() {
    SqlType type = value.type();
    return type.is(Kind.TEXT) || type.is(Kind.OTHER) || type.is(Kind.FLOATING);
  }

  /** Prepares to read, and returns the SQL to select. */
  String start(Precision precision, int expectedRows) {
    Printer printer = new Printer(precision);
    printer.clauses(unit.sources(), unit.filters());
    SqlType type = value.type();
    longs = new long[expectedRows];
    flags = null;
    wide = null;
    if (!type.isExactNumber()) {
      return Forms.code(printer.exact(value), type);
    }
    if (precision != Precision.MACHINE
        || type.is(Kind.FRACTION)
        || type.scale() > Forms.LONG_DIGITS) {
      wide = new ArrayList<>();
      return Sql.cast(printer.exact(value), "VARCHAR");
    }
    if (value.is(Op.CONVERT) && value.arg(0).type().is(Kind.FLOATING)) {
      return Forms.units(printer.exact(value.arg(0)), value.arg(0).type(), type.scale());
    }
    return Sql.cast(
        printer.exact(value) + (type.scale() == 0 ? "" : " * " + type.unit().denominator()),
        "BIGINT");
  }

  void read(DuckDBReadableVector vector, int start, int end, Dictionary dictionary) {
    if (end > longs.length) {
      longs = Arrays.copyOf(longs, Math.max(end, 2 * longs.length));
      flags = flags == null ? null : Arrays.copyOf(flags, longs.length);
    }
    boolean text = isText();
    for (int row = start; row < end; row++) {
      boolean missing = vector.isNull(row - start);
      if (missing) {
        flags = flags == null ? new long[longs.length] : flags;
        flags[row] = 1;
      }
      if (wide != null) {
        wide.add(missing ? Rational.ZERO : FractionText.parse(vector.getString(row - start)));
      } else if (!missing) {
        longs[row] =
            text ? dictionary.code(vector.getString(row - start)) : vector.getLong(row - start);
      }
    }
  }

  /** Makes the columns, and lists the array if it holds a dictionary's codes. */
  void finish(int size, List<long[]> codes) {
    nulls = flags == null ? null : Column.of(Arrays.copyOf(flags, size));
    flags = null;
    longs = longs.length == size ? longs : Arrays.copyOf(longs, size);
    if (wide != null) {
      numbers = Column.of(wide.toArray(new Rational[0]));
      wide = null;
    } else {
      numbers = scaled(longs, value.type().unit().denominator().longValueExact());
    }
    if (isText()) {
      codes.add(longs);
    }
  }

  /** Returns the quotients over their least denominator. */
  private static Column scaled(long[] numerators, long denominator) {
    long common = denominator;
    for (long numerator : numerators) {
      if (numerator == Long.MIN_VALUE) {
        Rational[] values = new Rational[numerators.length];
        Arrays.setAll(values, row -> Rational.of(numerators[row], denominator));
        return new Column.Wide(values);
      }
      for (long rest = common == 1 ? 0 : Math.abs(numerator) % common; rest != 0; ) {
        long next = common % rest;
        common = rest;
        rest = next;
      }
    }
    for (int row = 0; common > 1 && row < numerators.length; row++) {
      numerators[row] /= common;
    }
    return new Column.Scaled(numerators, denominator / common);
  }
}
