package dev.modata.sql.internal.generate.terms;

import dev.modata.sql.internal.generate.schema.Type;
import dev.modata.sql.internal.generate.schema.Type.Family;
import dev.modata.sql.internal.generate.values.Line;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The operators and functions whose results DuckDB can give as PostgreSQL does. */
final class Functions {
  private static final Set<String> DATE_FIELDS =
      Set.of(
          "year", "quarter", "month", "week", "day", "dow", "isodow", "doy", "hour", "minute",
          "second", "epoch");

  private final Casts casts;
  private final List<Term> guards;

  Functions(Casts casts, List<Term> guards) {
    this.casts = casts;
    this.guards = guards;
  }

  Term apply(String op, List<Term> args) {
    Term term = null;
    if (op.equals("num_nonnulls") || op.equals("num_nulls")) {
      String one =
          "CASE WHEN %s IS " + (op.equals("num_nulls") ? "" : "NOT ") + "NULL THEN 1 ELSE 0 END";
      List<Term> ones =
          args.stream().map(arg -> Term.format("count", one, Type.INTEGER, arg)).toList();
      term = Term.of("count", "(" + Term.join(ones, " + ") + ")", Type.INTEGER, ones);
    } else if (op.equals("evaluates")) {
      String sql = "(length(coalesce(CAST(%s AS VARCHAR), '')) >= 0)";
      term = Term.format(op, sql, Type.BOOLEAN, args.get(0));
    } else if (!args.isEmpty()) {
      term = byOperands(op, args);
    }
    if (term == null) {
      String types = args.stream().map(arg -> arg.type().name()).collect(Collectors.joining(", "));
      throw Untranslatable.use(
          (op.matches("\\w.*") ? op : "the operator " + op + " ") + "(" + types + ")");
    }
    return term;
  }

  private @Nullable Term byOperands(String op, List<Term> args) {
    if (op.matches("[-+*/%]")) {
      return arithmetic(op, args.get(0), args.get(1));
    } else if (op.matches("(int[48]|num|date|ts|tstz)range") && args.size() >= 2) {
      guards.add(Term.format("<=", "(%s <= %s)", Type.BOOLEAN, args.get(0), args.get(1)));
      return Term.call(
          op,
          "concat_ws",
          Type.of(Family.OTHER, "bounds", 0, 0),
          List.of(text(","), args.get(0), args.get(1)));
    } else if (op.matches("date_part|date_trunc|timezone") && args.size() == 2) {
      return calendar(
          op, String.valueOf(args.get(0).literal()).toLowerCase(Locale.ROOT), args.get(1));
    }
    Term first = args.get(0);
    return switch (first.type().family()) {
      case INTEGER, DECIMAL, FLOAT -> numeric(op, args);
      case TEXT -> textual(op, args);
      case DATE, TIMESTAMP -> op.equals("date") ? casts.cast(first, Type.DATE) : null;
      case JSON -> json(op, args);
      case ARRAY -> array(op, args);
      case OTHER -> args.size() == 1 ? other(op, first) : null;
      default -> null;
    };
  }

  private static Term text(String text) {
    return Term.constant(Duck.string(text), Type.TEXT, text);
  }

  private @Nullable Term arithmetic(String op, Term first, Term second) {
    Type known = Binder.common(List.of(first, second));
    Type guess = known.isNumber() ? known : Type.INTERVAL;
    Term left = casts.coerce(first, guess);
    Term right = casts.coerce(second, guess);
    Type a = left.type();
    Type b = right.type();
    Type type;
    if (a.isNumber() && b.isNumber()) {
      type = known.family() == Family.DECIMAL ? Type.NUMERIC : known;
    } else if (!a.isLinear() || !b.isLinear() || op.equals("%")) {
      return null;
    } else if (op.equals("-") && a.family() == Family.TIME && b.family() == Family.TIME) {
      return Term.format(op, "to_seconds(epoch(%s) - epoch(%s))", Type.INTERVAL, left, right);
    } else if (a.isMoment() && b.isMoment()) {
      type = known.family() == Family.DATE ? Type.INTEGER : Type.INTERVAL;
    } else if (a.isNumber() || b.isNumber()) {
      type = a.isNumber() ? b : a;
    } else {
      type = a.isMoment() || b.isMoment() ? Type.TIMESTAMP : a.family() == Family.INTERVAL ? b : a;
    }
    if (op.matches("[/%]") && (right.literal() == null || right.literal().matches("0[.0]*"))) {
      guards.add(Term.format("<>", "(%s <> %s)", Type.BOOLEAN, right, Casts.number("0")));
    }
    String symbol = op.equals("/") && type.family() == Family.INTEGER ? "//" : op;
    String sql = "(" + widened(left, op) + " " + symbol + " " + widened(right, op) + ")";
    return Term.of(op, sql, type, List.of(left, right));
  }

  /** DuckDB may keep a product of decimals in 18 digits. */
  private static String widened(Term term, String op) {
    boolean narrow = term.type().family() == Family.DECIMAL && term.is("column") && op.equals("*");
    int scale = Math.max(0, Line.decimals(term.type()));
    return narrow ? "CAST(" + term.sql() + " AS DECIMAL(38, " + scale + "))" : term.sql();
  }

  private @Nullable Term numeric(String op, List<Term> args) {
    Term first = args.get(0);
    Type type = first.type();
    return switch (op + "/" + args.size()) {
      case "negate/1" -> arithmetic("-", Casts.number("0"), first);
      case "mod/2" -> arithmetic("%", first, args.get(1));
      case "abs/1" -> Term.call(op, op, type, args);
      case "sign/1",
          "floor/1",
          "ceil/1",
          "ceiling/1",
          "trunc/1",
          "round/1",
          "round/2",
          "trunc/2" -> {
        boolean toEven = op.equals("round") && type.family() == Family.FLOAT;
        yield Term.call(
            op,
            toEven ? "round_even" : op,
            type.family() == Family.FLOAT ? type : Type.NUMERIC,
            toEven ? List.of(first, Casts.number("0")) : args);
      }
      case "sqrt/1", "ln/1", "exp/1", "power/2", "pow/2" -> Term.call(op, op, Type.DOUBLE, args);
      case "^/2" -> Term.call("power", "power", Type.DOUBLE, args);
      case "&/2", "|/2" -> Term.format(op, "(%s " + op + " %s)", type, first, args.get(1));
      default -> null;
    };
  }

  private @Nullable Term textual(String op, List<Term> args) {
    Term first = args.get(0);
    Term last = args.get(args.size() - 1);
    boolean padded = first.type().is("bpchar") && first.type().size() > 0;
    return switch (op + "/" + args.size()) {
      case "length/1", "char_length/1", "character_length/1" ->
          Term.call("length", "length", Type.INTEGER, args);
      case "octet_length/1" -> padded ? null : Term.call("length", "strlen", Type.INTEGER, args);
      case "lower/1",
          "upper/1",
          "md5/1",
          "reverse/1",
          "left/2",
          "right/2",
          "replace/3",
          "translate/3",
          "split_part/3",
          "lpad/3",
          "rpad/3",
          "repeat/2" ->
          Term.call(op, Duck.name(op), Type.TEXT, args);
      case "btrim/1", "btrim/2", "ltrim/1", "ltrim/2", "rtrim/1", "rtrim/2" ->
          Term.call("trim", op.equals("btrim") ? "trim" : op, Type.TEXT, args);
      case "substr/2", "substr/3" ->
          String.valueOf(args.get(1).literal()).matches("[1-9]\\d*") && last.type().isNumber()
              ? Term.call(op, op, Type.TEXT, args)
              : null;
      case "strpos/2" -> Term.call(op, op, Type.INTEGER, args);
      case "starts_with/2" ->
          last.literal() == null
              ? Term.call(op, op, Type.BOOLEAN, args)
              : Binder.match(
                  casts.cast(first, Type.TEXT), "^" + Patterns.quote(last.literal()), false);
      case "||/2" -> Term.format(op, "(%s || %s)", Type.TEXT, first, casts.cast(last, Type.TEXT));
      default -> null;
    };
  }

  /** The output sets the session's time zone to UTC, in which DuckDB's timestamps are as well. */
  private static @Nullable Term calendar(String op, String field, Term moment) {
    if (op.equals("timezone")) {
      return field.equals("utc") ? Term.format("same", "%s", Type.TIMESTAMP, moment) : null;
    } else if (!DATE_FIELDS.contains(field) || !moment.type().isLinear()) {
      return null;
    } else if (moment.type().family() == Family.INTERVAL && !field.equals("epoch")) {
      return null;
    }
    String call = op + "('" + field + "', %s)";
    return op.equals("date_part")
        ? Term.format("part " + field, call, Type.NUMERIC, moment)
        : Term.format("trunc " + field, "CAST(" + call + " AS TIMESTAMP)", Type.TIMESTAMP, moment);
  }

  private @Nullable Term json(String op, List<Term> args) {
    Term first = args.get(0);
    String key = args.get(args.size() - 1).literal();
    if (op.matches("jsonb?_typeof")) {
      String sql =
          "regexp_replace(replace(lower(json_type(%s)), 'varchar', 'string'), 'u?bigint|double', 'number')";
      return Term.format("json type", sql, Type.TEXT, first);
    } else if (op.matches("jsonb?_array_length")) {
      Term type = Objects.requireNonNull(json("json_typeof", args));
      guards.add(Term.format("=", "(%s = %s)", Type.BOOLEAN, type, text("array")));
      return Term.call(op, "json_array_length", Type.INTEGER, args);
    } else if (key == null || args.size() != 2 || args.get(1).type().family() != Family.TEXT) {
      return null;
    }
    List<Term> path = List.of(first, text("/" + key.replace("~", "~0").replace("/", "~1")));
    return switch (op) {
      case "?" ->
          Term.of(
              "has key",
              Term.call(op, "json_exists", Type.BOOLEAN, path).sql(),
              Type.BOOLEAN,
              args);
      case "->" ->
          Term.of(
              "field",
              "CAST(" + Term.call(op, "json_extract", first.type(), path).sql() + " AS VARCHAR)",
              first.type(),
              args);
      case "->>" ->
          Term.of(
              "field",
              Term.call(op, "json_extract_string", Type.TEXT, path).sql(),
              Type.TEXT,
              args);
      default -> null;
    };
  }

  private @Nullable Term array(String op, List<Term> args) {
    Term first = args.get(0);
    Term last = args.get(args.size() - 1);
    return switch (op + "/" + args.size()) {
      case "cardinality/1" -> Term.format("length", "len(%s)", Type.INTEGER, first);
      case "array_length/2", "array_upper/2" ->
          "1".equals(last.literal())
              ? Term.format("length", "nullif(len(%s), 0)", Type.INTEGER, first)
              : null;
      case "<@/2" ->
          Term.format(
              "within",
              "list_has_all(%2$s, %1$s)",
              Type.BOOLEAN,
              first,
              casts.cast(last, first.type()));
      case "@>/2" ->
          Term.format(
              op, "list_has_all(%s, %s)", Type.BOOLEAN, first, casts.cast(last, first.type()));
      default -> null;
    };
  }

  /** A generated range has two bounds, the first included; bytes are written in hexadecimal. */
  private static @Nullable Term other(String op, Term value) {
    if (value.type().is("bytea") && op.matches("(octet_)?length")) {
      return Term.format("length", "(length(%s) // 2 - 1)", Type.INTEGER, value);
    } else if (!value.is("column") || !value.type().name().endsWith("range")) {
      return null;
    }
    return switch (op) {
      case "isempty", "lower_inf", "upper_inf", "upper_inc" ->
          Term.format(op, "(%s = '')", Type.BOOLEAN, value);
      case "lower_inc" -> Term.format(op, "(%s <> '')", Type.BOOLEAN, value);
      default -> null;
    };
  }
}
