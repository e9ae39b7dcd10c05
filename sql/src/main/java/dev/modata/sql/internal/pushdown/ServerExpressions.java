package dev.modata.sql.internal.pushdown;

import dev.modata.logic.Rational;
import dev.modata.sql.internal.source.Dialect;
import dev.modata.sql.internal.syntax.Sql;
import dev.modata.sql.internal.tree.Scalar;
import dev.modata.sql.internal.tree.Scalar.Op;
import dev.modata.sql.internal.tree.SqlType;
import dev.modata.sql.internal.tree.SqlType.Kind;
import dev.modata.sql.internal.tree.Var;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Puts known expressions into a server's words. It takes only what means the same there as in
 * DuckDB, for every value: exact arithmetic is done in decimals that are wide enough, and text is
 * compared by its bytes.
 */
final class ServerExpressions {
  private static final Set<String> COMPARISONS = Set.of("=", "<", "<=");
  private static final Set<String> ARITHMETIC = Set.of("+", "-", "*");

  /** What follows the text in a LIKE with a constant pattern, as DuckDB prints it. */
  private static final Pattern LIKE = Pattern.compile(" (!?)~~ '((?:[^'\\\\]|'')*+)'\\)");

  private static final DateTimeFormatter ISO =
      DateTimeFormatter.ofPattern("uuuu-MM-dd HH:mm:ss.SSSSSS", Locale.ROOT);
  private static final long FIRST_DAY = LocalDate.of(1, 1, 1).toEpochDay();
  private static final long LAST_DAY = LocalDate.of(9999, 12, 31).toEpochDay();

  /** Every engine turns a decimal of so few digits into the same double. */
  private static final int SHORT_DECIMAL = 15;

  /** SQL, and for an exact number how many digits it may have before and after the point. */
  private record SizedSql(String sql, int whole, int scale) {
    SizedSql(String sql) {
      this(sql, 0, 0);
    }
  }

  /** Some part of the expression has no exact counterpart. */
  private static final class Declined extends RuntimeException {
    private static final long serialVersionUID = 1;
  }

  private final Dialect dialect;
  private final Map<Var, String> columns;
  private final BooleanSupplier collations;

  ServerExpressions(Dialect dialect, Map<Var, String> columns, BooleanSupplier collations) {
    this.dialect = dialect;
    this.columns = columns;
    this.collations = collations;
  }

  /** Returns the server's SQL, or null. */
  @Nullable String of(Scalar value) {
    try {
      return sql(value);
    } catch (Declined declined) {
      return null;
    }
  }

  private static <T> T given(@Nullable T offer) {
    if (offer == null) {
      throw new Declined();
    }
    return offer;
  }

  private static void require(boolean condition) {
    if (!condition) {
      throw new Declined();
    }
  }

  private String sql(Scalar s) {
    return term(s).sql;
  }

  private SizedSql term(Scalar s) {
    return switch (s.op()) {
      case CONSTANT -> constant(s);
      case REF -> new SizedSql(given(columns.get(s.column())), whole(s.type()), s.type().scale());
      case ADD, SUBTRACT, MULTIPLY -> arithmetic(s);
      case QUOTIENT, REMAINDER -> division(s);
      case ABS -> widened(s.args(), args -> "abs(" + args.get(0) + ")");
      case LEAST, GREATEST -> widened(s.args(), args -> s.op() + list(args, ", "));
      case CONVERT -> widened(s.args(), args -> args.get(0));
      case COALESCE -> alternatives(s, s.args(), args -> "COALESCE" + list(args, ", "));
      case CASE -> choice(s);
      case EQUAL -> compare(s, " = ");
      case LESS -> compare(s, " < ");
      case AT_MOST -> compare(s, " <= ");
      case SAME -> compare(s, " IS NOT DISTINCT FROM ");
      case IS_NULL -> new SizedSql("(" + sql(s.arg(0)) + " IS NULL)");
      case NOT -> new SizedSql("(NOT " + sql(s.arg(0)) + ")");
      case AND, OR ->
          new SizedSql(list(s.args().stream().map(this::sql).toList(), " " + s.op() + " "));
      case CALL -> call(s);
      default -> throw new Declined();
    };
  }

  private static String list(List<String> items, String separator) {
    return "(" + String.join(separator, items) + ")";
  }

  private static int whole(SqlType type) {
    if (type.is(Kind.INTEGER)) {
      return Long.toString(1L << (Math.min(type.bits(), 63) - 1)).length();
    }
    String sql = type.sql();
    return type.is(Kind.DECIMAL)
        ? Integer.parseInt(sql.substring(sql.indexOf('(') + 1, sql.indexOf(','))) - type.scale()
        : 0;
  }

  private SizedSql constant(Scalar s) {
    Object value = s.payload();
    if (value == null) {
      return new SizedSql(
          s.type().is(Kind.BOOLEAN)
              ? Sql.cast("NULL", "BOOLEAN")
              : given(s.type().isExactNumber() ? dialect.toDecimal("NULL", 1, 0) : null));
    }
    if (!(value instanceof Rational number)) {
      return new SizedSql(
          value instanceof String text ? given(dialect.text(text)) : value.toString());
    }
    if (s.type().isExactNumber()) {
      BigDecimal digits = new BigDecimal(given(number.toDecimal().orElse(null)).toPlainString());
      int whole = Math.max(1, digits.precision() - digits.scale());
      given(dialect.toDecimal("0", whole + digits.scale(), digits.scale()));
      return new SizedSql("(" + digits.toPlainString() + ")", whole, digits.scale());
    }
    if (s.type().is(Kind.FLOATING)) {
      require(s.type().equals(SqlType.DOUBLE) && Double.isFinite(number.doubleValue()));
      return new SizedSql(dialect.toDouble("'" + given(number.toDecimal().orElse(null)) + "'"));
    }
    require(s.type().is(Kind.DATE) || s.type().is(Kind.TIMESTAMP));
    long code = number.longValueExact();
    long day = s.type().is(Kind.DATE) ? code : Math.floorDiv(code, 86_400_000_000L);
    require(day >= FIRST_DAY && day <= LAST_DAY);
    LocalDateTime epoch = LocalDateTime.ofEpochSecond(0, 0, ZoneOffset.UTC);
    return new SizedSql(
        s.type().is(Kind.DATE)
            ? "DATE '" + LocalDate.ofEpochDay(day) + "'"
            : dialect.timestamp(ISO.format(epoch.plus(code, ChronoUnit.MICROS))));
  }

  private SizedSql number(Scalar s) {
    require(s.type().isExactNumber());
    return term(s);
  }

  private String decimal(SizedSql term, int whole, int scale) {
    return given(dialect.toDecimal(term.sql, Math.max(1, whole + scale), scale));
  }

  private String decimal(SizedSql term) {
    return decimal(term, term.whole, term.scale);
  }

  private SizedSql arithmetic(Scalar s) {
    SizedSql a = number(s.arg(0));
    SizedSql b = number(s.arg(1));
    boolean product = s.is(Op.MULTIPLY);
    String operator = product ? " * " : s.is(Op.ADD) ? " + " : " - ";
    SizedSql result =
        new SizedSql(
            "(" + decimal(a) + operator + decimal(b) + ")",
            1 + (product ? a.whole + b.whole : Math.max(a.whole, b.whole)),
            product ? a.scale + b.scale : Math.max(a.scale, b.scale));
    return new SizedSql(decimal(result), result.whole, result.scale);
  }

  private SizedSql division(Scalar s) {
    Rational divisor = given(s.arg(1).payload() instanceof Rational known ? known : null);
    require(s.type().is(Kind.INTEGER) && divisor.signum() > 0 && divisor.isLong());
    SizedSql a = number(s.arg(0));
    boolean fitsLong = a.whole <= 18 || s.arg(0).is(Op.REF);
    return new SizedSql(
        s.is(Op.QUOTIENT)
            ? given(dialect.quotient(a.sql, fitsLong, divisor.longValueExact()))
            : "(" + decimal(a) + " % " + decimal(number(s.arg(1))) + ")",
        a.whole,
        0);
  }

  /** Applies an operation to exact numbers, in one type that holds them all. */
  private SizedSql widened(List<Scalar> args, Function<List<String>, String> operation) {
    List<SizedSql> terms = args.stream().map(this::number).toList();
    int whole = terms.stream().mapToInt(SizedSql::whole).max().orElseThrow();
    int scale = terms.stream().mapToInt(SizedSql::scale).max().orElseThrow();
    List<String> wide = terms.stream().map(term -> decimal(term, whole, scale)).toList();
    return new SizedSql(operation.apply(wide), whole, scale);
  }

  private SizedSql alternatives(
      Scalar s, List<Scalar> results, Function<List<String>, String> operation) {
    if (s.type().isExactNumber()) {
      return widened(results, operation);
    }
    require(s.type().is(Kind.BOOLEAN) || s.type().equals(SqlType.DOUBLE));
    return new SizedSql(operation.apply(results.stream().map(this::sql).toList()));
  }

  private SizedSql choice(Scalar s) {
    List<Scalar> results = new ArrayList<>();
    for (int i = 1; i < s.args().size(); i += 2) {
      results.add(s.arg(i));
    }
    results.add(s.arg(s.args().size() - 1));
    return alternatives(
        s,
        results,
        values -> {
          StringBuilder sql = new StringBuilder("(CASE");
          for (int i = 0; i < values.size() - 1; i++) {
            sql.append(" WHEN ").append(sql(s.arg(2 * i))).append(" THEN ").append(values.get(i));
          }
          return sql + " ELSE " + values.get(values.size() - 1) + " END)";
        });
  }

  private SizedSql compare(Scalar s, String operator) {
    SqlType type = s.arg(0).type();
    List<String> sides = new ArrayList<>(s.args().stream().map(this::sql).toList());
    if (type.isExactNumber()) {
      // The server brings both to such a type by itself, and without casts it can use an index.
      widened(s.args(), args -> "");
    } else if (type.is(Kind.TEXT)) {
      require(!collations.getAsBoolean());
      sides.replaceAll(side -> given(dialect.bytes(side)));
    } else {
      require(Set.of(Kind.BOOLEAN, Kind.DATE, Kind.TIMESTAMP).contains(type.kind()));
    }
    return new SizedSql(list(sides, operator));
  }

  /** Takes LIKE, and the operators on doubles, where all follow IEEE 754 and put NaN last. */
  private SizedSql call(Scalar s) {
    List<String> pieces = s.template().pieces();
    Matcher like =
        LIKE.matcher(pieces.size() == 2 && pieces.get(0).equals("(") ? pieces.get(1) : "");
    if (like.matches()) {
      require(!collations.getAsBoolean() && s.arg(0).type().is(Kind.TEXT));
      String pattern = given(dialect.text(like.group(2).replace("''", "'")));
      String matches = given(dialect.like(sql(s.arg(0)), pattern));
      return new SizedSql(like.group(1).isEmpty() ? matches : "(NOT " + matches + ")");
    }
    require(pieces.size() == 3 && (pieces.get(0) + pieces.get(2)).isEmpty());
    String operator = pieces.get(1).strip();
    boolean anyDouble = s.args().stream().anyMatch(arg -> arg.type().equals(SqlType.DOUBLE));
    boolean divides =
        operator.equals("/") && s.arg(1).payload() instanceof Rational by && by.signum() != 0;
    require(
        COMPARISONS.contains(operator)
            ? anyDouble
            : s.type().equals(SqlType.DOUBLE) && (divides || ARITHMETIC.contains(operator)));
    return new SizedSql(list(s.args().stream().map(this::asDouble).toList(), " " + operator + " "));
  }

  private String asDouble(Scalar s) {
    if (s.type().equals(SqlType.DOUBLE)) {
      return sql(s);
    }
    SizedSql term = number(s);
    boolean isShort = s.is(Op.CONSTANT) && term.whole + term.scale <= SHORT_DECIMAL;
    require(isShort || (s.is(Op.REF) && s.type().is(Kind.INTEGER)));
    return dialect.toDouble(term.sql);
  }
}
