package dev.modata.sql.generate.internal.terms;

import dev.modata.sql.generate.internal.schema.PgColumn;
import dev.modata.sql.generate.internal.schema.PgExpr;
import dev.modata.sql.generate.internal.schema.PgTable;
import dev.modata.sql.generate.internal.schema.PgType;
import dev.modata.sql.generate.internal.schema.PgType.Family;
import dev.modata.sql.internal.syntax.Sql;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/**
 * Types an expression over a table's columns.
 *
 * <p>A condition comes with guards, conjuncts that keep a row away from where PostgreSQL raises an
 * error or where its collation decides. It is also read twice, with the clock and the time zone at
 * their two extremes, and both readings must hold.
 */
public final class TermBinder {
  private static final String EARLIEST_LOAD = "2025-01-01";
  private static final String LATEST_LOAD = "2060-01-01";
  private static final Set<String> COMPARISONS = Set.of("=", "<>", "<", "<=", ">", ">=");

  /** More than a schema nests, so that only a function that calls itself gets there. */
  private static final int MOST_EXPANSIONS = 40;

  private final PgTable table;
  private final boolean late;
  private final List<RowTerm> guards = new ArrayList<>();
  private final Casts casts;
  private final Set<PgColumn> expanding = new HashSet<>();
  private int expansions;

  private TermBinder(PgTable table, boolean late) {
    this.table = table;
    this.late = late;
    this.casts = new Casts(late, guards);
  }

  /** Returns a term that is not false only where PostgreSQL is sure to pass the condition. */
  public static RowTerm condition(PgExpr syntax, PgTable table) {
    Map<String, RowTerm> conjuncts = new LinkedHashMap<>();
    for (boolean late : List.of(false, true)) {
      TermBinder binder = new TermBinder(table, late);
      List<RowTerm> terms = new ArrayList<>();
      syntax.conjuncts().forEach(conjunct -> terms.add(binder.truth(conjunct)));
      terms.addAll(binder.guards);
      terms.forEach(term -> conjuncts.putIfAbsent(term.sql(), term));
    }
    return RowTerm.connect("and", List.copyOf(conjuncts.values()));
  }

  /** Returns a value, in a form in which equal values are written alike. */
  public static RowTerm key(PgExpr syntax, PgTable table) {
    return folded(value(syntax, table));
  }

  /** Returns a value without its guards, which {@link Hazards} collects. */
  public static RowTerm value(PgExpr syntax, PgTable table) {
    RowTerm term = new TermBinder(table, false).bind(syntax);
    return term.bare().is("column") && syntax.is(PgExpr.COLUMN)
        ? RowTerm.column(term.column(), table.columns().get(term.column()).type())
        : term;
  }

  private RowTerm truth(PgExpr syntax) {
    RowTerm term = casts.coerce(bind(syntax), PgType.BOOLEAN);
    if (term.type().family() != Family.BOOLEAN) {
      throw Untranslatable.use("a value of type " + term.type().name() + " as a condition");
    }
    return term;
  }

  private RowTerm bind(PgExpr syntax) {
    String op = syntax.op();
    List<PgExpr> args = syntax.args();
    return switch (op) {
      case PgExpr.UNREADABLE -> throw new Untranslatable(syntax.text());
      case PgExpr.COLUMN -> column(syntax.text());
      case PgExpr.NUMBER -> Casts.number(syntax.text());
      case PgExpr.STRING ->
          RowTerm.constant(Sql.string(syntax.text()), RowTerm.UNTYPED, syntax.text());
      case PgExpr.CAST -> casts.cast(bind(syntax.arg(0)), Objects.requireNonNull(syntax.type()));
      case "null" -> RowTerm.constant("NULL", RowTerm.UNTYPED, null);
      case "true", "false" -> RowTerm.constant(op, PgType.BOOLEAN, op);
      case "current_date" -> clock(PgType.DATE);
      case "now", "current_timestamp", "localtimestamp", "clock_timestamp", "statement_timestamp" ->
          clock(PgType.TIMESTAMP);
      case "and", "or" -> RowTerm.connect(op, args.stream().map(this::truth).toList());
      case "not" -> truth(syntax.arg(0)).not();
      case "is true" ->
          RowTerm.format(op, "coalesce(%s, false)", PgType.BOOLEAN, truth(syntax.arg(0)));
      case "is null" -> RowTerm.format(op, "(%s IS NULL)", PgType.BOOLEAN, bind(syntax.arg(0)));
      case "any", "all" -> quantified(syntax);
      case "case" -> choice(args);
      case "~", "~*", "!~", "!~*", "~~", "~~*", "!~~", "!~~*" ->
          pattern(op, bind(syntax.arg(0)), syntax.arg(1));
      default -> call(syntax);
    };
  }

  /** A function of the schema counts only where no built-in one fits, as those are found first. */
  private RowTerm call(PgExpr syntax) {
    List<RowTerm> args = syntax.args().stream().map(this::bind).toList();
    try {
      return apply(syntax.op(), args);
    } catch (Untranslatable unknown) {
      PgExpr body = table.routines().expand(syntax).orElseThrow(() -> unknown);
      if (++expansions > MOST_EXPANSIONS) {
        throw unknown;
      }
      return bind(body);
    }
  }

  private RowTerm clock(PgType type) {
    return casts.coerce(
        RowTerm.constant("", RowTerm.UNTYPED, late ? LATEST_LOAD : EARLIEST_LOAD), type);
  }

  private RowTerm column(String name) {
    PgColumn column = table.find(name).orElseThrow(() -> Untranslatable.use("the name " + name));
    PgType type = column.type();
    PgExpr generated = column.generated();
    if (generated == null) {
      RowTerm term = RowTerm.column(table.columns().indexOf(column), type);
      // PostgreSQL compares a real with a constant in double precision.
      return type.is("real") ? casts.cast(term, PgType.DOUBLE) : term;
    } else if (!expanding.add(column)) {
      throw new Untranslatable(name + " is generated from itself");
    }
    RowTerm value = bind(generated);
    expanding.remove(column);
    if (type.family() == Family.TEXT && type.size() > 0) {
      RowTerm length = apply("length", List.of(casts.cast(value, PgType.TEXT)));
      guards.add(compare("<=", length, Casts.number(String.valueOf(type.size()))));
    }
    return casts.cast(value, type);
  }

  private RowTerm apply(String op, List<RowTerm> args) {
    if (op.equals("array")) {
      return casts.array(args, common(args));
    } else if (args.size() == 2 && (COMPARISONS.contains(op) || op.equals("is distinct"))) {
      return compare(op, args.get(0), args.get(1));
    } else if (Set.of("coalesce", "least", "greatest", "nullif").contains(op)) {
      List<RowTerm> alike = alike(args);
      if (op.matches("least|greatest") && common(alike).family() == Family.TEXT) {
        guardOrder(alike);
      }
      return RowTerm.call(op, op, common(alike), alike);
    }
    return new Functions(casts, guards).apply(op, args);
  }

  /** Returns the widest type among terms. */
  static PgType common(List<RowTerm> terms) {
    return terms.stream()
        .map(RowTerm::type)
        .filter(type -> !type.equals(RowTerm.UNTYPED))
        .max(Comparator.comparing(PgType::family))
        .map(
            type -> type.family() == Family.TEXT ? PgType.of(Family.TEXT, type.name(), 0, 0) : type)
        .orElse(RowTerm.UNTYPED);
  }

  private List<RowTerm> alike(List<RowTerm> terms) {
    PgType type = common(terms);
    return terms.stream().map(term -> casts.coerce(term, type)).toList();
  }

  private static RowTerm folded(RowTerm term) {
    return term.type().is("citext")
        ? new RowTerm(
            "lower",
            "lower(" + term.sql() + ")",
            PgType.TEXT,
            List.of(term),
            term.columns(),
            term.literal())
        : term;
  }

  private RowTerm compare(String op, RowTerm left, RowTerm right) {
    List<RowTerm> sides = alike(List.of(left, right)).stream().map(TermBinder::folded).toList();
    PgType type = common(sides);
    if (op.equals("is distinct")) {
      return RowTerm.format(
          "distinct", "(%s IS DISTINCT FROM %s)", PgType.BOOLEAN, sides.get(0), sides.get(1));
    }
    boolean ordering = !op.equals("=") && !op.equals("<>");
    if (ordering && type.family() == Family.TEXT) {
      guardOrder(sides);
    } else if (ordering
        && EnumSet.of(Family.JSON, Family.ARRAY, Family.OTHER).contains(type.family())) {
      throw Untranslatable.use("the order of " + type.name());
    }
    return RowTerm.format(op, "(%s " + op + " %s)", PgType.BOOLEAN, sides.get(0), sides.get(1));
  }

  /** Texts must be ordered alike by their bytes, without case, and without punctuation as well. */
  private void guardOrder(List<RowTerm> texts) {
    for (int i = 0; i < texts.size(); i++) {
      for (RowTerm other : texts.subList(0, i)) {
        for (String fold : List.of("lower(@)", "regexp_replace(lower(@), '[^a-z0-9]', '', 'g')")) {
          String a = fold.replace("@", "%1$s");
          String b = fold.replace("@", "%2$s");
          String agree = "((%1$s < %2$s) = (A < B) AND (%1$s > %2$s) = (A > B))";
          String sql = agree.replace(" B)", " " + b + ")").replace("(A ", "(" + a + " ");
          guards.add(RowTerm.format("collation", sql, PgType.BOOLEAN, texts.get(i), other));
        }
      }
    }
  }

  private RowTerm quantified(PgExpr syntax) {
    String op = syntax.text();
    boolean any = syntax.is("any");
    RowTerm left = bind(syntax.arg(0));
    RowTerm array = bind(syntax.arg(1));
    array = casts.coerce(array, common(List.of(left)).array());
    boolean membership = op.equals(any ? "=" : "<>");
    if (!array.is("array")) {
      if (!membership || array.type().family() != Family.ARRAY) {
        throw Untranslatable.use(op + " " + syntax.op() + " over an array that is not listed");
      }
      RowTerm element = casts.coerce(left, array.type().parts().get(0));
      RowTerm contains =
          RowTerm.format("contains", "list_contains(%s, %s)", PgType.BOOLEAN, array, element);
      return any ? contains : contains.not();
    } else if (array.args().isEmpty()) {
      return bind(any ? PgExpr.FALSE : PgExpr.TRUE);
    } else if (membership) {
      List<RowTerm> all = new ArrayList<>(List.of(left));
      all.addAll(array.args());
      all = alike(all).stream().map(TermBinder::folded).toList();
      String sql =
          "(" + all.get(0).sql() + " IN (" + RowTerm.join(all.subList(1, all.size()), ", ") + "))";
      RowTerm in = RowTerm.of("in", sql, PgType.BOOLEAN, all);
      return any ? in : in.not();
    }
    List<RowTerm> tests = new ArrayList<>();
    for (RowTerm element : array.args()) {
      if (COMPARISONS.contains(op)) {
        tests.add(compare(op, left, element));
      } else if (op.matches("!?~~?\\*?") && element.literal() != null) {
        tests.add(pattern(op, left, PgExpr.leaf(PgExpr.STRING, element.literal())));
      } else {
        throw Untranslatable.use(op + " " + syntax.op());
      }
    }
    return RowTerm.connect(any ? "or" : "and", tests);
  }

  private RowTerm choice(List<PgExpr> args) {
    List<RowTerm> results = new ArrayList<>();
    for (int i = 0; i < args.size(); i += 2) {
      results.add(bind(args.get(Math.min(i + 1, args.size() - 1))));
    }
    results = alike(results);
    List<RowTerm> all = new ArrayList<>();
    StringBuilder sql = new StringBuilder("CASE");
    for (int i = 0; i < results.size() - 1; i++) {
      RowTerm when = truth(args.get(2 * i));
      all.addAll(List.of(when, results.get(i)));
      sql.append(" WHEN ").append(when.sql()).append(" THEN ").append(results.get(i).sql());
    }
    RowTerm otherwise = results.get(results.size() - 1);
    all.add(otherwise);
    return RowTerm.of("case", sql + " ELSE " + otherwise.sql() + " END", common(results), all);
  }

  private static RowTerm pattern(String op, RowTerm subject, PgExpr pattern) {
    boolean similar = pattern.is("similar_to_escape") || pattern.is("similar_escape");
    boolean wrapped = (similar || pattern.is("like_escape")) && !pattern.args().isEmpty();
    String text =
        (wrapped ? pattern.arg(0) : pattern)
            .literal()
            .orElseThrow(() -> Untranslatable.use("a pattern that is not a constant"));
    if (subject.type().family() != Family.TEXT) {
      throw Untranslatable.use(op + " on " + subject.type().name());
    }
    String escape =
        wrapped && pattern.args().size() > 1 ? pattern.arg(1).literal().orElse("\\") : "\\";
    String regex =
        similar || op.contains("~~")
            ? Patterns.fromLike(text, escape, similar)
            : Patterns.fromPosix(text);
    RowTerm match = match(subject, regex, op.endsWith("*") || subject.type().is("citext"));
    return op.startsWith("!") ? match.not() : match;
  }

  /** A pattern sees the blanks that pad a CHAR(n). */
  static RowTerm match(RowTerm subject, String regex, boolean anyCase) {
    PgType type = subject.type();
    String text =
        type.is("bpchar") && type.size() > 0
            ? "rpad(" + subject.sql() + ", " + type.size() + ", ' ')"
            : subject.sql();
    String sql =
        "regexp_matches(" + text + ", " + Sql.string(regex) + (anyCase ? ", 'si')" : ", 's')");
    return new RowTerm("match", sql, PgType.BOOLEAN, List.of(subject), subject.columns(), regex);
  }
}
