package dev.modata.sql.internal.generate.terms;

import dev.modata.sql.internal.generate.schema.Type;
import dev.modata.sql.internal.generate.schema.Type.Family;
import dev.modata.sql.internal.generate.values.Line;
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
  private final List<Term> guards;

  Casts(boolean late, List<Term> guards) {
    this.late = late;
    this.guards = guards;
  }

  static Term number(String text) {
    BigDecimal value =
        Line.number(text).orElseThrow(() -> Untranslatable.use("the number " + text));
    String plain = value.toPlainString();
    Type type = plain.matches("-?\\d{1,18}") ? Type.BIGINT : Type.NUMERIC;
    return Term.constant("(" + plain + ")", type, plain);
  }

  /** Gives a constant that has no type yet the type of its context. */
  Term coerce(Term term, Type type) {
    if (!term.type().equals(Term.UNTYPED)) {
      return term;
    }
    String text = term.literal();
    if (text == null) {
      return Term.constant("CAST(NULL AS " + Duck.type(type) + ")", type, null);
    } else if (type.isNumber()) {
      Term number = number(text.replaceAll("[$, ]", ""));
      Term typed = Term.constant(number.sql(), type, number.literal());
      return type.family() == Family.FLOAT ? convert(typed, type) : typed;
    } else if (type.family() == Family.ARRAY) {
      return array(elements(text), type.parts().get(0));
    } else if (type.is("timestamptz") && !Line.hasZone(text)) {
      // The schema was loaded in an unknown time zone, so it is read in the two furthest.
      BigDecimal shift = BigDecimal.valueOf(late ? WIDEST_ZONE_SECONDS : -WIDEST_ZONE_SECONDS);
      text = Line.position(type, text).map(at -> Line.text(type, at.add(shift))).orElse(text);
    }
    String value = Line.canonical(type, text);
    String sql = Duck.string(value);
    return Term.constant(
        Duck.type(type).equals("VARCHAR") ? sql : "CAST(" + sql + " AS " + Duck.type(type) + ")",
        type,
        value);
  }

  private static List<Term> elements(String array) {
    List<Term> elements = new ArrayList<>();
    for (Matcher found = ELEMENT.matcher(array); found.find(); ) {
      String text =
          found.group(1) == null
              ? found.group(2).strip()
              : found.group(1).replaceAll("\\\\(.)", "$1");
      boolean isNull = found.group(1) == null && text.equalsIgnoreCase("null");
      elements.add(Term.constant(Duck.string(text), Term.UNTYPED, isNull ? null : text));
    }
    return elements;
  }

  Term array(List<Term> elements, Type element) {
    List<Term> typed = elements.stream().map(each -> cast(each, element)).toList();
    return Term.of("array", "[" + Term.join(typed, ", ") + "]", element.array(), typed);
  }

  Term cast(Term term, Type to) {
    Type from = term.type();
    if (from.equals(Term.UNTYPED)) {
      Term typed = coerce(term, to);
      return to.size() > 0 && to.family() != Family.INTEGER && !typed.type().equals(from)
          ? cast(typed, to)
          : typed;
    } else if (to.family() == Family.ARRAY && term.is("array")) {
      return array(term.args(), to.parts().get(0));
    } else if (to.family() == Family.TEXT) {
      return toText(term, to);
    } else if (to.equals(Type.NUMERIC) && from.isNumber() && from.family() != Family.FLOAT) {
      return same(term, term.sql(), to);
    } else if (from.family() == Family.TEXT && to.isNumber()) {
      String digits = to.family() == Family.INTEGER ? "-?[0-9]+" : "-?[0-9]+(\\.[0-9]{1,6})?";
      guards.add(Binder.match(term, "^" + digits + "$", false));
      return Term.of("parse", convert(term, to).sql(), to, List.of(term));
    } else if (from.family() == to.family() && Duck.type(from).equals(Duck.type(to))) {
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

  private static Term convert(Term term, Type to) {
    return Term.of(
        "convert", "CAST(" + term.sql() + " AS " + Duck.type(to) + ")", to, List.of(term));
  }

  private static Term same(Term term, String sql, Type type) {
    return new Term("same", sql, type, List.of(term), term.columns(), term.literal());
  }

  private static Term toText(Term term, Type to) {
    Term text =
        switch (term.type().family()) {
          case TEXT, UUID -> same(term, term.sql(), to);
          case ENUM -> same(term, convert(term, to).sql(), to);
          case INTEGER, BOOLEAN, DATE ->
              Term.of("print", convert(term, to).sql(), to, List.of(term));
          default -> throw Untranslatable.use("a cast from " + term.type().name() + " to text");
        };
    boolean fits = term.literal() != null && term.literal().length() <= to.size();
    return to.size() == 0 || fits
        ? text
        : Term.format("cut", "left(%s, " + to.size() + ")", to, text);
  }
}
