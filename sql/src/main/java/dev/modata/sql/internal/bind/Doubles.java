package dev.modata.sql.internal.bind;

import dev.modata.logic.Rational;
import dev.modata.sql.internal.db.Database;
import dev.modata.sql.internal.db.DatabaseException;
import dev.modata.sql.internal.db.Fractions;
import dev.modata.sql.internal.print.Forms;
import dev.modata.sql.internal.print.Precision;
import dev.modata.sql.internal.print.Printer;
import dev.modata.sql.internal.tree.Origins;
import dev.modata.sql.internal.tree.Rel;
import dev.modata.sql.internal.tree.Rewrite;
import dev.modata.sql.internal.tree.Scalar;
import dev.modata.sql.internal.tree.Scalar.Op;
import dev.modata.sql.internal.tree.Scalars;
import dev.modata.sql.internal.tree.Snapshot;
import dev.modata.sql.internal.tree.SqlType;
import dev.modata.sql.internal.tree.SqlType.Kind;
import dev.modata.sql.internal.tree.Template;
import java.math.BigDecimal;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;

/**
 * Decides which exact number a double stands for. The decision is the type of a {@code CONVERT}, so
 * that the translation, the answer check, sources and stored tables all round alike.
 */
public final class Doubles {
  private static final int PLACES = SqlType.ROUNDED.scale();

  /** Values that are all below this keep significant digits in place of decimal places. */
  private static final String TINY = "0.001";

  private final Database database;
  private final Origins origins = new Origins();
  private final Map<String, Optional<String>> answers = new HashMap<>();

  public Doubles(Database database) {
    this.database = database;
  }

  /** Lets the values of a relation's columns be measured. */
  public void trace(Rel rel) {
    origins.add(rel);
  }

  /** Returns the exact number for a double that is no constant. */
  Scalar round(Scalar value) {
    if (Template.anyVolatile(List.of(value))) {
      return Scalars.of(Op.CONVERT, SqlType.ROUNDED, value);
    }
    Optional<Rational> whole = readsNoRow(value) ? evaluate(value) : Optional.empty();
    return whole
        .map(number -> Typing.number(number, SqlType.FRACTION))
        .orElseGet(() -> Scalars.of(Op.CONVERT, SqlType.rounded(places(value)), value));
  }

  private static boolean readsNoRow(Scalar value) {
    return !value.isSymbolic()
        && value.free().isEmpty()
        && Rewrite.find(List.of(value), Scalar::hasRel).isEmpty();
  }

  private Optional<Rational> evaluate(Scalar value) {
    // Each literal in a column of doubles is such a cast, and needs no query.
    boolean cast = value.is(Op.CALL) && value.template().equals(Typing.castTo(SqlType.DOUBLE));
    if (cast
        && value.arg(0).type().isNumber()
        && value.arg(0).payload() instanceof Rational number
        && number
            .toDecimal()
            .filter(digits -> digits.precision() <= Forms.DOUBLE_DIGITS)
            .isPresent()) {
      return Optional.of(number);
    }
    return ask(origins.values(value), "SELECT v::VARCHAR FROM t WHERE isfinite(v)")
        .map(Rational::parse);
  }

  private int places(Scalar value) {
    if (inAnyRow(value, "abs(v) >= " + TINY)) {
      return PLACES;
    }
    return ask(origins.values(value), "SELECT max(abs(v))::VARCHAR FROM t WHERE v <> 0")
        .map(BigDecimal::new)
        .map(largest -> PLACES + largest.scale() - largest.precision())
        .orElse(PLACES);
  }

  /** Tells whether a value is a computed double that nine places would not hold. */
  boolean isInexact(Scalar value) {
    return value.type().is(Kind.FLOATING)
        && !value.is(Op.CONSTANT)
        && origins.isComputed(value)
        && !Template.anyVolatile(List.of(value))
        && inAnyRow(value, loses(PLACES));
  }

  /** Rows that were left at their source are fetched only if those at hand do not settle it. */
  private boolean inAnyRow(Scalar value, String condition) {
    Rel rows = origins.values(value);
    String query = "SELECT v::VARCHAR FROM t WHERE " + condition + " LIMIT 1";
    if (ask(rows, query).isPresent()) {
      return true;
    }
    Set<Snapshot> snapshots = Snapshot.under(rows);
    long before = snapshots.stream().mapToLong(Snapshot::size).sum();
    snapshots.forEach(Snapshot::complete);
    if (snapshots.stream().mapToLong(Snapshot::size).sum() == before) {
      return false;
    }
    answers.clear();
    return ask(rows, query).isPresent();
  }

  /** Returns a value, among the rows at hand, that a conversion of doubles changes. */
  public Optional<String> lostBy(Scalar conversion) {
    String condition = loses(conversion.type().scale());
    return ask(
        origins.values(conversion.arg(0)), "SELECT min(v)::VARCHAR FROM t WHERE " + condition);
  }

  private static String loses(int places) {
    // From 1e7 up a double has no tenth place, and past 1e22 a power of ten is no double.
    return places <= 22
        ? "abs(v) < 1e7 AND round(v, " + places + ") <> v"
        : "v <> " + Fractions.call("decimal", Forms.roundedText("v", places)) + "::DOUBLE";
  }

  /** Returns the one cell of a query over the values {@code t(v)}, unless it is NULL or missing. */
  private Optional<String> ask(Rel rows, String query) {
    Printer printer = new Printer(Precision.WIDE);
    String from = printer.from(rows);
    Scalar value = rows.refs().get(0);
    String sql =
        "SELECT ("
            + query.replace(
                "FROM t",
                "FROM (SELECT " + printer.exact(asDouble(value)) + " AS v FROM " + from + ")")
            + ")";
    try {
      return answers.computeIfAbsent(
          sql, unused -> Optional.ofNullable((String) database.value(sql)));
    } catch (DatabaseException failure) {
      // The rows that fail may be ones that no goal reads. If not, the error comes where one does.
      return Optional.empty();
    }
  }

  /** Returns a number as a double. A FLOAT keeps the digits that it stands for. */
  static Scalar asDouble(Scalar value) {
    return value.type().sql().equals("FLOAT")
        ? Scalars.call(Forms.FLOAT_AS_DOUBLE, SqlType.DOUBLE, List.of(value, value, value))
        : Scalars.call(Typing.castTo(SqlType.DOUBLE), SqlType.DOUBLE, List.of(value));
  }
}
