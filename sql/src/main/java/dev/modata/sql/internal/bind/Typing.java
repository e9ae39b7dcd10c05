package dev.modata.sql.internal.bind;

import dev.modata.logic.Rational;
import dev.modata.sql.ScriptException;
import dev.modata.sql.internal.syntax.Node;
import dev.modata.sql.internal.syntax.Place;
import dev.modata.sql.internal.tree.Scalar;
import dev.modata.sql.internal.tree.Scalar.Op;
import dev.modata.sql.internal.tree.Scalars;
import dev.modata.sql.internal.tree.SqlType;
import dev.modata.sql.internal.tree.SqlType.Kind;
import dev.modata.sql.internal.tree.Template;
import java.math.BigDecimal;
import java.time.DateTimeException;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Brings operands to one type. This is where a double from the data becomes an exact number. */
final class Typing {
  private static final Pattern ISO_DATE = Pattern.compile("[1-9]\\d{3}-\\d\\d-\\d\\d");

  private final Calls calls;
  private final Doubles doubles;

  Typing(Calls calls, Doubles doubles) {
    this.calls = calls;
    this.doubles = doubles;
  }

  static boolean anyVaries(List<Scalar> values) {
    return values.stream().anyMatch(Scalar::varies);
  }

  static boolean isStringLiteral(Scalar value) {
    return value.is(Op.CONSTANT) && value.payload() instanceof String;
  }

  /** Returns an exact constant of the narrowest kind that holds it. */
  static Scalar number(Rational value, SqlType type) {
    if (!type.is(Kind.FRACTION)) {
      return Scalars.constant(value, type);
    }
    Optional<BigDecimal> digits = value.toDecimal();
    int scale = digits.isEmpty() ? Integer.MAX_VALUE : Math.max(0, digits.get().scale());
    return Scalars.constant(value, SqlType.decimal(scale, true));
  }

  /** Returns the exact number for a double, and leaves any other value alone. */
  Scalar exact(Scalar value) {
    if (!value.type().is(Kind.FLOATING)) {
      return value;
    }
    if (!value.is(Op.CONSTANT)) {
      return doubles.round(value);
    }
    return value.isNull()
        ? Scalars.constant(null, SqlType.ROUNDED)
        : number(value.number(), SqlType.FRACTION);
  }

  /** Returns a value as it is told apart from others, or put in order, in a query. */
  Scalar key(Scalar value, Node query) {
    return query.isExact() || value.varies() ? exact(value) : value;
  }

  Scalar condition(Scalar value, Place place) {
    if (!value.type().is(Kind.BOOLEAN)
        && !value.type().is(Kind.NULL)
        && !value.type().isNumber()
        && value.varies()) {
      throw place.error(place.quote() + " is of type " + value.type().sql() + ", not a condition");
    }
    return cast(value, SqlType.BOOLEAN, false, place);
  }

  /** Returns the type that holds all the values, or null if only DuckDB could tell. */
  static @Nullable SqlType common(List<Scalar> values, boolean exact) {
    boolean rounds = exact || anyVaries(values);
    SqlType common = SqlType.NULL;
    for (Scalar value : values) {
      SqlType type = value.type().is(Kind.FLOATING) && rounds ? SqlType.ROUNDED : value.type();
      if (!isStringLiteral(value) && common != null) {
        common = join(common, type);
      }
    }
    for (Scalar value : values) {
      if (isStringLiteral(value)
          && common != null
          && (common.is(Kind.NULL)
              || (common.is(Kind.ENUM) && !common.labels().contains(value.payload())))) {
        common = SqlType.TEXT;
      }
    }
    return common;
  }

  private static @Nullable SqlType join(SqlType a, SqlType b) {
    if (a.equals(b) || a.is(Kind.NULL) || b.is(Kind.NULL)) {
      return a.is(Kind.NULL) ? b : a;
    }
    if (a.isNumber() && b.isNumber()) {
      return a.isExactNumber() && b.isExactNumber() ? a.widen(b) : SqlType.DOUBLE;
    }
    if (a.is(Kind.BOOLEAN) || b.is(Kind.BOOLEAN)) {
      return a.isNumber() ? a : b.isNumber() ? b : null;
    }
    Set<Kind> kinds = new HashSet<>(List.of(a.kind(), b.kind()));
    if (Set.of(Kind.DATE, Kind.TIMESTAMP).containsAll(kinds)) {
      return SqlType.TIMESTAMP;
    }
    return Set.of(Kind.ENUM, Kind.TEXT).containsAll(kinds) ? SqlType.TEXT : null;
  }

  /** Returns the values in one type. */
  List<Scalar> unify(List<Scalar> given, boolean exact, Place place) {
    List<Scalar> values =
        exact || anyVaries(given) ? given.stream().map(this::exact).toList() : given;
    SqlType type = common(values, exact);
    if (type == null) {
      if (anyVaries(values)) {
        throw mismatch(values, place);
      }
      type = calls.call(Template.list("coalesce(", values.size(), ")"), values, place).type();
    }
    List<Scalar> unified = new ArrayList<>();
    for (Scalar value : values) {
      unified.add(widen(value, type, place));
    }
    return unified;
  }

  static ScriptException mismatch(List<Scalar> values, Place place) {
    Set<String> types = new LinkedHashSet<>();
    values.forEach(value -> types.add(value.type().sql()));
    return place.error(
        place.quote() + " mixes the types " + String.join(" and ", types),
        "Cast the known value to the type of the unknown one.");
  }

  /** Converts a value to a type that holds it. */
  Scalar widen(Scalar value, SqlType type, Place place) {
    Scalar from = type.isExactNumber() ? exact(value) : value;
    if (from.type().equals(type)) {
      return from;
    }
    if (from.isNull() || from.type().is(Kind.NULL)) {
      return Scalars.constant(null, type);
    }
    if (from.type().isExactNumber() && type.isExactNumber()) {
      return from.is(Op.CONSTANT)
          ? Scalars.constant(from.number(), type)
          : Scalars.of(Op.CONVERT, type, from);
    }
    if (type.standsForDouble()) {
      Scalar number = cast(from, SqlType.DOUBLE, true, place);
      // The type is settled, so a text that is read as a double takes its places.
      boolean rounds = number.type().is(Kind.FLOATING) && type.scale() >= SqlType.ROUNDED.scale();
      return rounds ? Scalars.of(Op.CONVERT, type, number) : widen(number, type, place);
    }
    return cast(from, type, true, place);
  }

  /** Casts a value as SQL does, but without overflow where arithmetic is exact. */
  Scalar cast(Scalar value, SqlType type, boolean exact, Place place) {
    SqlType from = value.type();
    if (from.equals(type) || (from.standsForDouble() && type.is(Kind.FLOATING))) {
      return value;
    }
    if (value.isNull() || from.is(Kind.NULL)) {
      return Scalars.constant(null, type);
    }
    if (isStringLiteral(value)) {
      return literal(value, type, place);
    }
    if (from.isExactNumber() && type.isNumber() && (exact || value.varies() || fits(value, type))) {
      if (type.is(Kind.FLOATING)) {
        return widen(value, SqlType.decimal(from.scale(), true), place);
      }
      boolean rounds = from.is(Kind.FRACTION) || from.scale() > type.scale();
      return rounds ? Scalars.of(Op.ROUND, type, value) : widen(value, type, place);
    }
    if (from.is(Kind.BOOLEAN) && type.isNumber()) {
      Scalar bit =
          Scalars.of(
              Op.CASE,
              SqlType.INTEGER,
              value,
              Scalars.integer(1),
              Scalars.not(value),
              Scalars.integer(0),
              Scalars.constant(null, SqlType.INTEGER));
      return cast(bit, type, exact, place);
    }
    if (from.isExactNumber() && type.is(Kind.BOOLEAN)) {
      return Scalars.not(Scalars.test(Op.EQUAL, value, Scalars.integer(0)));
    }
    if (value.varies() && from.is(Kind.TIMESTAMP) && type.equals(SqlType.TIME)) {
      return TimeFunctions.timeOfDay(TimeFunctions.micros(value));
    }
    boolean calendar =
        Set.of(Kind.DATE, Kind.TIMESTAMP).containsAll(List.of(from.kind(), type.kind()));
    if (calendar || (from.is(Kind.ENUM) && type.is(Kind.TEXT))) {
      return Scalars.of(Op.CONVERT, type, value);
    }
    return opaqueCast(value, type, place);
  }

  /** Tells whether a value is a constant that a cast to an exact type leaves as it is. */
  private static boolean fits(Scalar value, SqlType type) {
    return value.is(Op.CONSTANT)
        && type.isExactNumber()
        && value.type().scale() <= type.scale()
        && Objects.requireNonNull(type.range()).contains(value.number().divide(type.unit()));
  }

  private static Scalar opaqueCast(Scalar value, SqlType type, Place place) {
    return Scalars.call(castTo(type), type, List.of(value)).at(place);
  }

  static Template castTo(SqlType type) {
    return Template.of("CAST(", " AS " + type.sql() + ")");
  }

  private static Scalar literal(Scalar literal, SqlType type, Place place) {
    String text = String.valueOf(literal.payload());
    if (type.is(Kind.ENUM) && type.labels().contains(text)) {
      return Scalars.constant(Rational.of(type.labels().indexOf(text)), type);
    }
    if (type.is(Kind.DATE) && ISO_DATE.matcher(text).matches()) {
      try {
        return Scalars.constant(Rational.of(LocalDate.parse(text).toEpochDay()), type);
      } catch (DateTimeException impossible) {
        throw place.error("there is no date " + text);
      }
    }
    return opaqueCast(literal, type, place);
  }
}
