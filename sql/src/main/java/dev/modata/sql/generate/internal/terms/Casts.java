package dev.modata.sql.generate.internal.terms;

import dev.modata.sql.generate.internal.schema.PgType;
import dev.modata.sql.generate.internal.schema.PgType.Family;
import dev.modata.sql.generate.internal.values.NumberLine;
import dev.modata.sql.internal.syntax.Sql;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Constants and casts. */
final class Casts {
  private static final int WIDEST_ZONE_SECONDS = 15 * 3600;
  private static final Pattern ELEMENT =
      Pattern.compile("\"((?:[^\"\\\\]++|\\\\.)*+)\"|([^,{}\\s][^,{}]*)");

  private final boolean late;
  private final List<RowTerm> guards;

  Casts(boolean late, List<RowTerm> guards) {
    this.late = late;
    this.guards = guards;
  }

  static RowTerm number(String text) {
    BigDecimal value =
        NumberLine.number(text).orElseThrow(() -> Untranslatable.use("the number " + text));
    String plain = value.toPlainString();
    PgType type = plain.matches("-?\\d{1,18}") ? PgType.BIGINT : PgType.NUMERIC;
    return RowTerm.constant("(" + plain + ")", type, plain);
  }

  /** Gives a constant that has no type yet the type of its context. */
  RowTerm coerce(RowTerm term, PgType type) {
    if (!term.type().equals(RowTerm.UNTYPED)) {
      return term;
    }
    String text = term.literal();
    if (text == null) {
      return RowTerm.constant("CAST(NULL AS " + DuckSql.type(type) + ")", type, null);
    } else if (type.isNumber()) {
      RowTerm number = number(text.replaceAll("[$, ]", ""));
      RowTerm typed = RowTerm.constant(number.sql(), type, number.literal());
      return type.family() == Family.FLOAT ? convert(typed, type) : typed;
    } else if (type.family() == Family.ARRAY) {
      return array(elements(text), type.parts().get(0));
    } else if (type.is("timestamptz") && !NumberLine.hasZone(text)) {
      // The schema was loaded in an unknown time zone, so it is read in the two furthest.
      BigDecimal shift = BigDecimal.valueOf(late ? WIDEST_ZONE_SECONDS : -WIDEST_ZONE_SECONDS);
      text =
          NumberLine.position(type, text)
              .map(at -> NumberLine.text(type, at.add(shift)))
              .orElse(text);
    }
    String value = NumberLine.canonical(type, text);
    String sql = Sql.string(value);
    return RowTerm.constant(
        DuckSql.type(type).equals("VARCHAR")
            ? sql
            : "CAST(" + sql + " AS " + DuckSql.type(type) + ")",
        type,
        value);
  }

  private static List<RowTerm> elements(String array) {
    List<RowTerm> elements = new ArrayList<>();
    for (Matcher found = ELEMENT.matcher(array); found.find(); ) {
      String text =
          found.group(1) == null
              ? found.group(2).strip()
              : found.group(1).replaceAll("\\\\(.)", "$1");
      boolean isNull = found.group(1) == null && text.equalsIgnoreCase("null");
      elements.add(RowTerm.constant(Sql.string(text), RowTerm.UNTYPED, isNull ? null : text));
    }
    return elements;
  }

  RowTerm array(List<RowTerm> elements, PgType element) {
    List<RowTerm> typed = elements.stream().map(each -> cast(each, element)).toList();
    return RowTerm.of("array", "[" + RowTerm.join(typed, ", ") + "]", element.array(), typed);
  }

  RowTerm cast(RowTerm term, PgType to) {
    PgType from = term.type();
    if (from.equals(RowTerm.UNTYPED)) {
      RowTerm typed = coerce(term, to);
      return to.size() > 0 && to.family() != Family.INTEGER && !typed.type().equals(from)
          ? cast(typed, to)
          : typed;
    } else if (to.family() == Family.ARRAY && term.is("array")) {
      return array(term.args(), to.parts().get(0));
    } else if (to.family() == Family.TEXT) {
      return toText(term, to);
    } else if (to.equals(PgType.NUMERIC) && from.isNumber() && from.family() != Family.FLOAT) {
      return same(term, term.sql(), to);
    } else if (from.family() == Family.TEXT && to.isNumber()) {
      String digits = to.family() == Family.INTEGER ? "-?[0-9]+" : "-?[0-9]+(\\.[0-9]{1,6})?";
      guards.add(TermBinder.match(term, "^" + digits + "$", false));
      return RowTerm.of("parse", convert(term, to).sql(), to, List.of(term));
    } else if (from.family() == to.family() && DuckSql.type(from).equals(DuckSql.type(to))) {
      if (to.family() != Family.OTHER || to.is(from.name())) {
        return same(term, term.sql(), to);
      }
    } else if ((from.isNumber() && to.isNumber()) || (from.isMoment() && to.isMoment())) {
      boolean narrows =
          (to.family() == Family.INTEGER || to.family() == Family.DATE)
              && from.family() != to.family();
      return narrows ? convert(term, to) : same(term, convert(term, to).sql(), to);
    } else if ((from.family() == Family.BOOLEAN && to.family() == Family.INTEGER)
        || (from.family() == Family.TIMESTAMP && to.family() == Family.TIME)) {
      return convert(term, to);
    }
    throw Untranslatable.use("a cast from " + from.name() + " to " + to.name());
  }

  private static RowTerm convert(RowTerm term, PgType to) {
    return RowTerm.of(
        "convert", "CAST(" + term.sql() + " AS " + DuckSql.type(to) + ")", to, List.of(term));
  }

  private static RowTerm same(RowTerm term, String sql, PgType type) {
    return new RowTerm("same", sql, type, List.of(term), term.columns(), term.literal());
  }

  private static RowTerm toText(RowTerm term, PgType to) {
    RowTerm text =
        switch (term.type().family()) {
          case TEXT, UUID -> same(term, term.sql(), to);
          case ENUM -> same(term, convert(term, to).sql(), to);
          case INTEGER, BOOLEAN, DATE ->
              RowTerm.of("print", convert(term, to).sql(), to, List.of(term));
          default -> throw Untranslatable.use("a cast from " + term.type().name() + " to text");
        };
    boolean fits = term.literal() != null && term.literal().length() <= to.size();
    return to.size() == 0 || fits
        ? text
        : RowTerm.format("cut", "left(%s, " + to.size() + ")", to, text);
  }
}
