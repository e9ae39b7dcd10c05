package dev.modata.sql.generate.internal.terms;

import dev.modata.sql.generate.internal.schema.PgExpr;
import dev.modata.sql.generate.internal.schema.PgType;
import dev.modata.sql.generate.internal.schema.PgType.Family;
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
  public static PgExpr absent(List<PgExpr> expressions) {
    List<PgExpr> tests = new ArrayList<>();
    expressions.forEach(expression -> collect(expression, tests));
    return tests.isEmpty() ? PgExpr.TRUE : PgExpr.call("and", tests);
  }

  private static void collect(PgExpr syntax, List<PgExpr> tests) {
    PgType target = syntax.type();
    boolean safe =
        target == null
            ? NEVER_FAILS.matcher(syntax.op()).matches() && !syntax.is(PgExpr.UNREADABLE)
            : target.family() == Family.TEXT || syntax.columns().isEmpty();
    if (safe) {
      syntax.args().forEach(arg -> collect(arg, tests));
    } else {
      tests.add(PgExpr.call("evaluates", syntax));
    }
  }
}
