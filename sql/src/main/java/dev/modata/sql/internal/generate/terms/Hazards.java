package dev.modata.sql.internal.generate.terms;

import dev.modata.sql.internal.generate.schema.Syntax;
import dev.modata.sql.internal.generate.schema.Type;
import dev.modata.sql.internal.generate.schema.Type.Family;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/** Finds where computing an index's or a generated column's expression could fail an INSERT. */
public final class Hazards {
  private static final Pattern NEVER_FAILS =
      Pattern.compile(
          "<\\w+>|[=<>!~@#&|?*-]{2,}|[=<>~?]|and|or|not|is \\w+|any|all|array|true|false|null|case"
              + "|coalesce|nullif|lower|upper|[blr]trim|md5|reverse|to_tsvector|setweight|unaccent"
              + "|soundex|date|date_trunc|timezone|left|right|(char_)?length");

  private Hazards() {}

  /** Returns a condition that fails, or is false, where the expressions could raise an error. */
  public static Syntax absent(List<Syntax> expressions) {
    List<Syntax> tests = new ArrayList<>();
    expressions.forEach(expression -> collect(expression, tests));
    return tests.isEmpty() ? Syntax.TRUE : Syntax.call("and", tests);
  }

  private static void collect(Syntax syntax, List<Syntax> tests) {
    Type target = syntax.type();
    boolean safe =
        target == null
            ? NEVER_FAILS.matcher(syntax.op()).matches() && !syntax.is(Syntax.UNREADABLE)
            : target.family() == Family.TEXT || syntax.columns().isEmpty();
    if (safe) {
      syntax.args().forEach(arg -> collect(arg, tests));
    } else {
      tests.add(Syntax.call("evaluates", syntax));
    }
  }
}
