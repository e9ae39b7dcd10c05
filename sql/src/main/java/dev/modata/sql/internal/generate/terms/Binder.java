package dev.modata.sql.internal.generate.terms;

import dev.modata.sql.internal.generate.schema.Column;
import dev.modata.sql.internal.generate.schema.Syntax;
import dev.modata.sql.internal.generate.schema.Table;
import dev.modata.sql.internal.generate.schema.Type;
import dev.modata.sql.internal.generate.schema.Type.Family;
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
public final class Binder {
  private static final String EARLIEST_LOAD = "2025-01-01";
  private static final String LATEST_LOAD = "2060-01-01";
  private static final Set<String> COMPARISONS = Set.of("=", "<>", "<", "<=", ">", ">=");

  private final Table table;
  private final boolean late;
  private final List<Term> guards = new ArrayList<>();
  private final Casts casts;
  private final Set<Column> expanding = new HashSet<>();

  private Binder(Table table, boolean late) {
    this.table = table;
    this.late = late;
    this.casts = new Casts(late, guards);
  }

  /** Returns a term that is not false only where PostgreSQL is sure to pass the condition. */
  public static Term condition(Syntax syntax, Table table) {
    Map<String, Term> conjuncts = new LinkedHashMap<>();
    for (boolean late : List.of(false, true)) {
      Binder binder = new Binder(table, late);
      List<Term> terms = new ArrayList<>();
      syntax.conjuncts().forEach(conjunct -> terms.add(binder.truth(conjunct)));
      terms.addAll(binder.guards);
      terms.forEach(term -> conjuncts.putIfAbsent(term.sql(), term));
    }
    return Term.connect("and", List.copyOf(conjuncts.values()));
  }

  /** Returns a value, in a form in which equal values are written alike. */
  public static Term key(Syntax syntax, Table table) {
    return folded(value(syntax, table));
  }

  /** Returns a value without its guards, which {@link Hazards} collects. */
  public static Term value(Syntax syntax, Table table) {
    Term term = new Binder(table, false).bind(syntax);
    return term.bare().is("column") && syntax.is(Syntax.COLUMN)
        ? Term.column(term.column(), table.columns().get(term.column()).type())
        : term;
  }

  private Term truth(Syntax syntax) {
    Term term = casts.coerce(bind(syntax), Type.BOOLEAN);
    if (term.type().family() != Family.BOOLEAN) {
      throw Untranslatable.use("a value of type " + term.type().name() + " as a condition");
    }
    return term;
  }

  private Term bind(Syntax syntax) {
    String op = syntax.op();
    List<Syntax> args = syntax.args();
    return switch (op) {
      case Syntax.UNREADABLE -> throw new Untranslatable(syntax.text());
      case Syntax.COLUMN -> column(syntax.text());
      case Syntax.NUMBER -> Casts.number(syntax.text());
      case Syntax.STRING -> Term.constant(Duck.string(syntax.text()), Term.UNTYPED, syntax.text());
      case Syntax.CAST -> casts.cast(bind(syntax.arg(0)), Objects.requireNonNull(syntax.type()));
      case "null" -> Term.constant("NULL", Term.UNTYPED, null);
      case "true", "false" -> Term.constant(op, Type.BOOLEAN, op);
      case "current_date" -> clock(Type.DATE);
      case "now", "current_timestamp", "localtimestamp", "clock_timestamp", "statement_timestamp" ->
          clock(Type.TIMESTAMP);
      case "and", "or" -> Term.connect(op, args.stream().map(this::truth).toList());
      case "not" -> truth(syntax.arg(0)).not();
      case "is true" -> Term.format(op, "coalesce(%s, false)", Type.BOOLEAN, truth(syntax.arg(0)));
      case "is null" -> Term.format(op, "(%s IS NULL)", Type.BOOLEAN, bind(syntax.arg(0)));
      case "any", "all" -> quantified(syntax);
      case "case" -> choice(args);
      case "~", "~*", "!~", "!~*", "~~", "~~*", "!~~", "!~~*" ->
          pattern(op, bind(syntax.arg(0)), syntax.arg(1));
      default -> apply(op, args.stream().map(this::bind).toList());
    };
  }

  private Term clock(Type type) {
    return casts.coerce(Term.constant("", Term.UNTYPED, late ? LATEST_LOAD : EARLIEST_LOAD), type);
  }

  private Term column(String name) {
    Column column = table.find(name).orElseThrow(() -> Untranslatable.use("the name " + name));
    Type type = column.type();
    Syntax generated = column.generated();
    if (generated == null) {
      Term term = Term.column(table.columns().indexOf(column), type);
      // PostgreSQL compares a real with a constant in double precision.
      return type.is("real") ? casts.cast(term, Type.DOUBLE) : term;
    } else if (!expanding.add(column)) {
      throw new Untranslatable(name + " is generated from itself");
    }
    Term value = bind(generated);
    expanding.remove(column);
    if (type.family() == Family.TEXT && type.size() > 0) {
      Term length = apply("length", List.of(casts.cast(value, Type.TEXT)));
      guards.add(compare("<=", length, Casts.number(String.valueOf(type.size()))));
    }
    return casts.cast(value, type);
  }

  private Term apply(String op, List<Term> args) {
    if (op.equals("array")) {
      return casts.array(args, common(args));
    } else if (args.size() == 2 && (COMPARISONS.contains(op) || op.equals("is distinct"))) {
      return compare(op, args.get(0), args.get(1));
    } else if (Set.of("coalesce", "least", "greatest", "nullif").contains(op)) {
      List<Term> alike = alike(args);
      if (op.matches("least|greatest") && common(alike).family() == Family.TEXT) {
        guardOrder(alike);
      }
      return Term.call(op, op, common(alike), alike);
    }
    return new Functions(casts, guards).apply(op, args);
  }

  /** Returns the widest type among terms. */
  static Type common(List<Term> terms) {
    return terms.stream()
        .map(Term::type)
        .filter(type -> !type.equals(Term.UNTYPED))
        .max(Comparator.comparing(Type::family))
        .map(type -> type.family() == Family.TEXT ? Type.of(Family.TEXT, type.name(), 0, 0) : type)
        .orElse(Term.UNTYPED);
  }

  private List<Term> alike(List<Term> terms) {
    Type type = common(terms);
    return terms.stream().map(term -> casts.coerce(term, type)).toList();
  }

  private static Term folded(Term term) {
    return term.type().is("citext")
        ? new Term(
            "lower",
            "lower(" + term.sql() + ")",
            Type.TEXT,
            List.of(term),
            term.columns(),
            term.literal())
        : term;
  }

  private Term compare(String op, Term left, Term right) {
    List<Term> sides = alike(List.of(left, right)).stream().map(Binder::folded).toList();
    Type type = common(sides);
    if (op.equals("is distinct")) {
      return Term.format(
          "distinct", "(%s IS DISTINCT FROM %s)", Type.BOOLEAN, sides.get(0), sides.get(1));
    }
    boolean ordering = !op.equals("=") && !op.equals("<>");
    if (ordering && type.family() == Family.TEXT) {
      guardOrder(sides);
    } else if (ordering
        && EnumSet.of(Family.JSON, Family.ARRAY, Family.OTHER).contains(type.family())) {
      throw Untranslatable.use("the order of " + type.name());
    }
    return Term.format(op, "(%s " + op + " %s)", Type.BOOLEAN, sides.get(0), sides.get(1));
  }

  /** Texts must be ordered alike by their bytes, without case, and without punctuation as well. */
  private void guardOrder(List<Term> texts) {
    for (int i = 0; i < texts.size(); i++) {
      for (Term other : texts.subList(0, i)) {
        for (String fold : List.of("lower(@)", "regexp_replace(lower(@), '[^a-z0-9]', '', 'g')")) {
          String a = fold.replace("@", "%1$s");
          String b = fold.replace("@", "%2$s");
          String agree = "((%1$s < %2$s) = (A < B) AND (%1$s > %2$s) = (A > B))";
          String sql = agree.replace(" B)", " " + b + ")").replace("(A ", "(" + a + " ");
          guards.add(Term.format("collation", sql, Type.BOOLEAN, texts.get(i), other));
        }
      }
    }
  }

  private Term quantified(Syntax syntax) {
    String op = syntax.text();
    boolean any = syntax.is("any");
    Term left = bind(syntax.arg(0));
    Term array = bind(syntax.arg(1));
    array = casts.coerce(array, common(List.of(left)).array());
    boolean membership = op.equals(any ? "=" : "<>");
    if (!array.is("array")) {
      if (!membership || array.type().family() != Family.ARRAY) {
        throw Untranslatable.use(op + " " + syntax.op() + " over an array that is not listed");
      }
      Term element = casts.coerce(left, array.type().parts().get(0));
      Term contains =
          Term.format("contains", "list_contains(%s, %s)", Type.BOOLEAN, array, element);
      return any ? contains : contains.not();
    } else if (array.args().isEmpty()) {
      return bind(any ? Syntax.FALSE : Syntax.TRUE);
    } else if (membership) {
      List<Term> all = new ArrayList<>(List.of(left));
      all.addAll(array.args());
      all = alike(all).stream().map(Binder::folded).toList();
      String sql =
          "(" + all.get(0).sql() + " IN (" + Term.join(all.subList(1, all.size()), ", ") + "))";
      Term in = Term.of("in", sql, Type.BOOLEAN, all);
      return any ? in : in.not();
    }
    List<Term> tests = new ArrayList<>();
    for (Term element : array.args()) {
      if (COMPARISONS.contains(op)) {
        tests.add(compare(op, left, element));
      } else if (op.matches("!?~~?\\*?") && element.literal() != null) {
        tests.add(pattern(op, left, Syntax.leaf(Syntax.STRING, element.literal())));
      } else {
        throw Untranslatable.use(op + " " + syntax.op());
      }
    }
    return Term.connect(any ? "or" : "and", tests);
  }

  private Term choice(List<Syntax> args) {
    List<Term> results = new ArrayList<>();
    for (int i = 0; i < args.size(); i += 2) {
      results.add(bind(args.get(Math.min(i + 1, args.size() - 1))));
    }
    results = alike(results);
    List<Term> all = new ArrayList<>();
    StringBuilder sql = new StringBuilder("CASE");
    for (int i = 0; i < results.size() - 1; i++) {
      Term when = truth(args.get(2 * i));
      all.addAll(List.of(when, results.get(i)));
      sql.append(" WHEN ").append(when.sql()).append(" THEN ").append(results.get(i).sql());
    }
    Term otherwise = results.get(results.size() - 1);
    all.add(otherwise);
    return Term.of("case", sql + " ELSE " + otherwise.sql() + " END", common(results), all);
  }

  private static Term pattern(String op, Term subject, Syntax pattern) {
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
    Term match = match(subject, regex, op.endsWith("*") || subject.type().is("citext"));
    return op.startsWith("!") ? match.not() : match;
  }

  /** A pattern sees the blanks that pad a CHAR(n). */
  static Term match(Term subject, String regex, boolean anyCase) {
    Type type = subject.type();
    String text =
        type.is("bpchar") && type.size() > 0
            ? "rpad(" + subject.sql() + ", " + type.size() + ", ' ')"
            : subject.sql();
    String sql =
        "regexp_matches(" + text + ", " + Duck.string(regex) + (anyCase ? ", 'si')" : ", 's')");
    return new Term("match", sql, Type.BOOLEAN, List.of(subject), subject.columns(), regex);
  }
}
