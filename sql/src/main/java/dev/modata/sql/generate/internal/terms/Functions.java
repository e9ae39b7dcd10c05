package dev.modata.sql.generate.internal.terms;

import dev.modata.sql.generate.internal.schema.PgType;
import dev.modata.sql.generate.internal.schema.PgType.Family;
import dev.modata.sql.generate.internal.values.NumberLine;
import dev.modata.sql.internal.syntax.Sql;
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
  private final List<RowTerm> guards;

  Functions(Casts casts, List<RowTerm> guards) {
    this.casts = casts;
    this.guards = guards;
  }

  RowTerm apply(String op, List<RowTerm> args) {
    RowTerm term = null;
    if (op.equals("num_nonnulls") || op.equals("num_nulls")) {
      String one =
          "CASE WHEN %s IS " + (op.equals("num_nulls") ? "" : "NOT ") + "NULL THEN 1 ELSE 0 END";
      List<RowTerm> ones =
          args.stream().map(arg -> RowTerm.format("count", one, PgType.INTEGER, arg)).toList();
      term = RowTerm.of("count", "(" + RowTerm.join(ones, " + ") + ")", PgType.INTEGER, ones);
    } else if (op.equals("evaluates")) {
      String sql = "(length(coalesce(CAST(%s AS VARCHAR), '')) >= 0)";
      term = RowTerm.format(op, sql, PgType.BOOLEAN, args.get(0));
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

  private @Nullable RowTerm byOperands(String op, List<RowTerm> args) {
    if (op.matches("[-+*/%]")) {
      return arithmetic(op, args.get(0), args.get(1));
    } else if (op.matches("(int[48]|num|date|ts|tstz)range") && args.size() >= 2) {
      guards.add(RowTerm.format("<=", "(%s <= %s)", PgType.BOOLEAN, args.get(0), args.get(1)));
      return RowTerm.call(
          op,
          "concat_ws",
          PgType.of(Family.OTHER, "bounds", 0, 0),
          List.of(text(","), args.get(0), args.get(1)));
    } else if (op.matches("date_part|date_trunc|timezone") && args.size() == 2) {
      return calendar(
          op, String.valueOf(args.get(0).literal()).toLowerCase(Locale.ROOT), args.get(1));
    }
    RowTerm first = args.get(0);
    return switch (first.type().family()) {
      case INTEGER, DECIMAL, FLOAT -> numeric(op, args);
      case TEXT -> textual(op, args);
      case DATE, TIMESTAMP -> op.equals("date") ? casts.cast(first, PgType.DATE) : null;
      case JSON -> json(op, args);
      case ARRAY -> array(op, args);
      case OTHER -> args.size() == 1 ? other(op, first) : null;
      default -> null;
    };
  }

  private static RowTerm text(String text) {
    return RowTerm.constant(Sql.string(text), PgType.TEXT, text);
  }

  private @Nullable RowTerm arithmetic(String op, RowTerm first, RowTerm second) {
    PgType known = TermBinder.common(List.of(first, second));
    PgType guess = known.isNumber() ? known : PgType.INTERVAL;
    RowTerm left = casts.coerce(first, guess);
    RowTerm right = casts.coerce(second, guess);
    PgType a = left.type();
    PgType b = right.type();
    PgType type;
    if (a.isNumber() && b.isNumber()) {
      type = known.family() == Family.DECIMAL ? PgType.NUMERIC : known;
    } else if (!a.isLinear() || !b.isLinear() || op.equals("%")) {
      return null;
    } else if (op.equals("-") && a.family() == Family.TIME && b.family() == Family.TIME) {
      return RowTerm.format(op, "to_seconds(epoch(%s) - epoch(%s))", PgType.INTERVAL, left, right);
    } else if (a.isMoment() && b.isMoment()) {
      type = known.family() == Family.DATE ? PgType.INTEGER : PgType.INTERVAL;
    } else if (a.isNumber() || b.isNumber()) {
      type = a.isNumber() ? b : a;
    } else {
      type =
          a.isMoment() || b.isMoment() ? PgType.TIMESTAMP : a.family() == Family.INTERVAL ? b : a;
    }
    if (op.matches("[/%]") && (right.literal() == null || right.literal().matches("0[.0]*"))) {
      guards.add(RowTerm.format("<>", "(%s <> %s)", PgType.BOOLEAN, right, Casts.number("0")));
    }
    String symbol = op.equals("/") && type.family() == Family.INTEGER ? "//" : op;
    String sql = "(" + widened(left, op) + " " + symbol + " " + widened(right, op) + ")";
    return RowTerm.of(op, sql, type, List.of(left, right));
  }

  /** DuckDB may keep a product of decimals in 18 digits. */
  private static String widened(RowTerm term, String op) {
    boolean narrow = term.type().family() == Family.DECIMAL && term.is("column") && op.equals("*");
    int scale = Math.max(0, NumberLine.decimals(term.type()));
    return narrow ? "CAST(" + term.sql() + " AS DECIMAL(38, " + scale + "))" : term.sql();
  }

  private @Nullable RowTerm numeric(String op, List<RowTerm> args) {
    RowTerm first = args.get(0);
    PgType type = first.type();
    return switch (op + "/" + args.size()) {
      case "negate/1" -> arithmetic("-", Casts.number("0"), first);
      case "mod/2" -> arithmetic("%", first, args.get(1));
      case "abs/1" -> RowTerm.call(op, op, type, args);
      case "sign/1",
          "floor/1",
          "ceil/1",
          "ceiling/1",
          "trunc/1",
          "round/1",
          "round/2",
          "trunc/2" -> {
        boolean toEven = op.equals("round") && type.family() == Family.FLOAT;
        yield RowTerm.call(
            op,
            toEven ? "round_even" : op,
            type.family() == Family.FLOAT ? type : PgType.NUMERIC,
            toEven ? List.of(first, Casts.number("0")) : args);
      }
      case "sqrt/1", "ln/1", "exp/1", "power/2", "pow/2" ->
          RowTerm.call(op, op, PgType.DOUBLE, args);
      case "^/2" -> RowTerm.call("power", "power", PgType.DOUBLE, args);
      case "&/2", "|/2" -> RowTerm.format(op, "(%s " + op + " %s)", type, first, args.get(1));
      default -> null;
    };
  }

  private @Nullable RowTerm textual(String op, List<RowTerm> args) {
    RowTerm first = args.get(0);
    RowTerm last = args.get(args.size() - 1);
    boolean padded = first.type().is("bpchar") && first.type().size() > 0;
    return switch (op + "/" + args.size()) {
      case "length/1", "char_length/1", "character_length/1" ->
          RowTerm.call("length", "length", PgType.INTEGER, args);
      case "octet_length/1" ->
          padded ? null : RowTerm.call("length", "strlen", PgType.INTEGER, args);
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
          RowTerm.call(op, Sql.name(op), PgType.TEXT, args);
      case "btrim/1", "btrim/2", "ltrim/1", "ltrim/2", "rtrim/1", "rtrim/2" ->
          RowTerm.call("trim", op.equals("btrim") ? "trim" : op, PgType.TEXT, args);
      case "substr/2", "substr/3" ->
          String.valueOf(args.get(1).literal()).matches("[1-9]\\d*") && last.type().isNumber()
              ? RowTerm.call(op, op, PgType.TEXT, args)
              : null;
      case "strpos/2" -> RowTerm.call(op, op, PgType.INTEGER, args);
      case "starts_with/2" ->
          last.literal() == null
              ? RowTerm.call(op, op, PgType.BOOLEAN, args)
              : TermBinder.match(
                  casts.cast(first, PgType.TEXT), "^" + Patterns.quote(last.literal()), false);
      case "||/2" ->
          RowTerm.format(op, "(%s || %s)", PgType.TEXT, first, casts.cast(last, PgType.TEXT));
      default -> null;
    };
  }

  /** The output sets the session's time zone to UTC, in which DuckDB's timestamps are as well. */
  private static @Nullable RowTerm calendar(String op, String field, RowTerm moment) {
    if (op.equals("timezone")) {
      return field.equals("utc") ? RowTerm.format("same", "%s", PgType.TIMESTAMP, moment) : null;
    } else if (!DATE_FIELDS.contains(field) || !moment.type().isLinear()) {
      return null;
    } else if (moment.type().family() == Family.INTERVAL && !field.equals("epoch")) {
      return null;
    }
    String call = op + "('" + field + "', %s)";
    return op.equals("date_part")
        ? RowTerm.format("part " + field, call, PgType.NUMERIC, moment)
        : RowTerm.format(
            "trunc " + field, "CAST(" + call + " AS TIMESTAMP)", PgType.TIMESTAMP, moment);
  }

  private @Nullable RowTerm json(String op, List<RowTerm> args) {
    RowTerm first = args.get(0);
    String key = args.get(args.size() - 1).literal();
    if (op.matches("jsonb?_typeof")) {
      String sql =
          "regexp_replace(replace(lower(json_type(%s)), 'varchar', 'string'), 'u?bigint|double', 'number')";
      return RowTerm.format("json type", sql, PgType.TEXT, first);
    } else if (op.matches("jsonb?_array_length")) {
      RowTerm type = Objects.requireNonNull(json("json_typeof", args));
      guards.add(RowTerm.format("=", "(%s = %s)", PgType.BOOLEAN, type, text("array")));
      return RowTerm.call(op, "json_array_length", PgType.INTEGER, args);
    } else if (key == null || args.size() != 2 || args.get(1).type().family() != Family.TEXT) {
      return null;
    }
    List<RowTerm> path = List.of(first, text("/" + key.replace("~", "~0").replace("/", "~1")));
    return switch (op) {
      case "?" ->
          RowTerm.of(
              "has key",
              RowTerm.call(op, "json_exists", PgType.BOOLEAN, path).sql(),
              PgType.BOOLEAN,
              args);
      case "->" ->
          RowTerm.of(
              "field",
              "CAST(" + RowTerm.call(op, "json_extract", first.type(), path).sql() + " AS VARCHAR)",
              first.type(),
              args);
      case "->>" ->
          RowTerm.of(
              "field",
              RowTerm.call(op, "json_extract_string", PgType.TEXT, path).sql(),
              PgType.TEXT,
              args);
      default -> null;
    };
  }

  private @Nullable RowTerm array(String op, List<RowTerm> args) {
    RowTerm first = args.get(0);
    RowTerm last = args.get(args.size() - 1);
    return switch (op + "/" + args.size()) {
      case "cardinality/1" -> RowTerm.format("length", "len(%s)", PgType.INTEGER, first);
      case "array_length/2", "array_upper/2" ->
          "1".equals(last.literal())
              ? RowTerm.format("length", "nullif(len(%s), 0)", PgType.INTEGER, first)
              : null;
      case "<@/2" ->
          RowTerm.format(
              "within",
              "list_has_all(%2$s, %1$s)",
              PgType.BOOLEAN,
              first,
              casts.cast(last, first.type()));
      case "@>/2" ->
          RowTerm.format(
              op, "list_has_all(%s, %s)", PgType.BOOLEAN, first, casts.cast(last, first.type()));
      default -> null;
    };
  }

  /** A generated range has two bounds, the first included; bytes are written in hexadecimal. */
  private static @Nullable RowTerm other(String op, RowTerm value) {
    if (value.type().is("bytea") && op.matches("(octet_)?length")) {
      return RowTerm.format("length", "(length(%s) // 2 - 1)", PgType.INTEGER, value);
    } else if (!value.is("column") || !value.type().name().endsWith("range")) {
      return null;
    }
    return switch (op) {
      case "isempty", "lower_inf", "upper_inf", "upper_inc" ->
          RowTerm.format(op, "(%s = '')", PgType.BOOLEAN, value);
      case "lower", "upper" -> {
        String name = value.type().name();
        PgType end =
            name.startsWith("date")
                ? PgType.DATE
                : name.startsWith("ts") ? PgType.TIMESTAMP : PgType.BIGINT;
        String text = "split_part(%s[2:-2], ',', " + (op.equals("lower") ? 1 : 2) + ")";
        yield RowTerm.format(
            "range end", "CAST(" + text + " AS " + DuckSql.type(end) + ")", end, value);
      }
      case "lower_inc" -> RowTerm.format(op, "(%s <> '')", PgType.BOOLEAN, value);
      default -> null;
    };
  }
}
