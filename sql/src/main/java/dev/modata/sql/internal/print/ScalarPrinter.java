package dev.modata.sql.internal.print;

import dev.modata.logic.Rational;
import dev.modata.sql.internal.db.Fractions;
import dev.modata.sql.internal.syntax.Sql;
import dev.modata.sql.internal.tree.Scalar;
import dev.modata.sql.internal.tree.Scalar.Op;
import dev.modata.sql.internal.tree.Scalars;
import dev.modata.sql.internal.tree.SqlType;
import dev.modata.sql.internal.tree.SqlType.Kind;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;

/** Prints expressions in their exact form. */
final class ScalarPrinter {
  private final Printer printer;
  private final Forms forms;

  ScalarPrinter(Printer printer, Forms forms) {
    this.printer = printer;
    this.forms = forms;
  }

  String print(Scalar s) {
    return switch (s.op()) {
      case CONSTANT -> forms.constant(s);
      case REF -> printer.name(s.column());
      case CALL -> forms.fromPlain("(" + fill(s) + ")", s.type());
      case RECODE ->
          s.type().isExactNumber()
              ? forms.fromPlain(Forms.code(print(s.arg(0)), s.arg(0).type()), s.type())
              : forms.decode(forms.toText(print(s.arg(0)), s.arg(0).type()), s.type());
      case ROOT -> Fractions.call("root", text(s.arg(0)));
      case FRESH, REFUSED, WINDOW, REACHES, TOTAL, PARTIAL ->
          throw new IllegalStateException(s.op() + " has no value to print");
      case MEMBER -> member(s);
      case APPLY -> application(s);
      case ADD -> arithmetic("+", s);
      case SUBTRACT -> arithmetic("-", s);
      case MULTIPLY -> arithmetic("*", s);
      case DIVIDE, MEAN -> arithmetic("/", s);
      case QUOTIENT -> arithmetic("//", s);
      case REMAINDER -> arithmetic("%", s);
      case ABS ->
          forms.isText(s.type())
              ? Fractions.call("abs", text(s.arg(0)))
              : "abs(" + widened(s.arg(0)) + ")";
      case LEAST -> extreme("least", "min", s);
      case GREATEST -> extreme("greatest", "max", s);
      case CONVERT -> convert(s.arg(0), s.type());
      case ROUND -> round(s.arg(0), s.type());
      case FLOOR ->
          forms.isText(s.arg(0).type())
              ? forms.fromText(Fractions.call("floor", text(s.arg(0))), s.type())
              : "floor(" + print(s.arg(0)) + ")";
      case CASE -> choice(s.args());
      case COALESCE -> "coalesce" + list(s.args(), ", ");
      case EQUAL -> compare("=", s.arg(0), s.arg(1));
      case AT_MOST -> compare("<=", s.arg(0), s.arg(1));
      case LESS -> compare("<", s.arg(0), s.arg(1));
      case SAME -> compare("IS NOT DISTINCT FROM", s.arg(0), s.arg(1));
      case IS_NULL -> "(" + print(s.arg(0)) + " IS NULL)";
      case NOT -> "(NOT " + print(s.arg(0)) + ")";
      case AND -> list(s.args(), " AND ");
      case OR -> list(s.args(), " OR ");
      case EXISTS -> "(EXISTS (" + printer.query(s.rel()) + "))";
      case IN -> "(" + print(s.arg(0)) + " IN (" + printer.query(s.rel()) + "))";
      case ONLY -> "(" + printer.query(s.rel()) + ")";
      case SUM, MIN, MAX -> {
        String from = printer.from(s.rel());
        String column = printer.name(s.rel().columns().get(0));
        yield "(SELECT "
            + printer.fold(Sql.fold(s.op().name()), column, "", s.type())
            + " FROM "
            + from
            + ")";
      }
    };
  }

  String plain(Scalar s) {
    if (s.is(Op.CALL)) {
      return "(" + fill(s) + ")";
    }
    // A literal stays one, for DuckDB lets a literal take the type that a function needs.
    boolean literal = s.is(Op.CONSTANT) && !s.type().standsForDouble();
    return literal ? new Forms(Precision.MACHINE).constant(s) : forms.toPlain(print(s), s.type());
  }

  /** Returns a call's template with its arguments in it. */
  String fill(Scalar call) {
    List<String> arguments = new ArrayList<>();
    call.args().forEach(arg -> arguments.add(plain(arg)));
    return call.template().fill(arguments);
  }

  private String list(List<Scalar> args, String separator) {
    StringJoiner list = new StringJoiner(separator, "(", ")");
    args.forEach(arg -> list.add(print(arg)));
    return list.toString();
  }

  private String text(Scalar s) {
    return s.is(Op.CONSTANT) && !s.isNull()
        ? "'" + s.number() + "'"
        : forms.toText(print(s), s.type());
  }

  private String widened(Scalar s) {
    return forms.precision() == Precision.WIDE
        ? Sql.cast(print(s), forms.widest(s.type()))
        : print(s);
  }

  private String arithmetic(String operator, Scalar s) {
    Scalar a = s.arg(0);
    Scalar b = s.arg(1);
    if (!a.type().isExactNumber() || !b.type().isExactNumber()) {
      return forms.fromPlain(
          "(" + calendar(a) + " " + operator + " " + calendar(b) + ")", s.type());
    }
    if (forms.isText(s.type())) {
      String formula = FormulaPrinter.print(s, forms, this::print);
      if (formula != null) {
        return formula;
      }
      String result = Fractions.call(operator, text(a), text(b));
      Scalar cell = isFractionColumn(a) ? a : b;
      Scalar other = isFractionColumn(a) ? b : a;
      other = other.is(Op.CONVERT) && other.arg(0).type().isExactNumber() ? other.arg(0) : other;
      return operator.equals("*") && isFractionColumn(cell) && other.is(Op.REF)
          ? unlessZero(cell, " AND " + print(other) + " IS NOT NULL", "'0'", result)
          : result;
    }
    boolean divides = s.is(Op.QUOTIENT) || s.is(Op.REMAINDER);
    String right = divides && !b.is(Op.CONSTANT) ? "nullif(" + widened(b) + ", 0)" : widened(b);
    return "(" + widened(a) + " " + operator + " " + right + ")";
  }

  private String calendar(Scalar s) {
    return s.type().is(Kind.INTEGER) ? Sql.cast(print(s), "INTEGER") : print(s);
  }

  private String extreme(String function, String fold, Scalar s) {
    return forms.isText(s.type())
        ? Fractions.call(fold, "concat_ws(' ', " + list(s.args(), ", ").substring(1))
        : function + list(s.args(), ", ");
  }

  private String convert(Scalar value, SqlType type) {
    if (value.type().is(Kind.FLOATING)) {
      return forms.round(print(value), value.type(), type);
    }
    if (forms.isText(type)) {
      return text(value);
    }
    return type.is(Kind.INTEGER) ? print(value) : Sql.cast(print(value), forms.widest(type));
  }

  private String round(Scalar value, SqlType type) {
    if (value.type().standsForDouble() && type.is(Kind.INTEGER)) {
      return forms.fromText(Fractions.call("even", text(value)), type);
    }
    return forms.isText(value.type())
        ? forms.fromText(Fractions.call("round", text(value), "'" + type.unit() + "'"), type)
        : Sql.cast(print(value), forms.widest(type));
  }

  private String choice(List<Scalar> args) {
    StringBuilder sql = new StringBuilder("(CASE");
    for (int i = 0; i + 1 < args.size(); i += 2) {
      sql.append(" WHEN ")
          .append(print(args.get(i)))
          .append(" THEN ")
          .append(print(args.get(i + 1)));
    }
    return sql.append(" ELSE ").append(print(args.get(args.size() - 1))).append(" END)").toString();
  }

  private String compare(String operator, Scalar a, Scalar b) {
    if (!forms.isText(a.type()) && !forms.isText(b.type())) {
      return "(" + print(a) + " " + operator + " " + print(b) + ")";
    }
    if (!forms.isText(a.type()) && b.payload() instanceof Rational bound) {
      return compare(operator, timesDenominator(a, bound), numerator(bound));
    }
    if (!forms.isText(b.type()) && a.payload() instanceof Rational bound) {
      return compare(operator, numerator(bound), timesDenominator(b, bound));
    }
    if (!operator.startsWith("<")) {
      return "(" + text(a) + " " + operator + " " + text(b) + ")";
    }
    String order = Sql.cast(Fractions.call("compare", text(a), text(b)), "INTEGER");
    if (isFractionColumn(a) && b.payload() instanceof Rational bound) {
      order = unlessZero(a, "", Integer.toString(-bound.signum()), order);
    } else if (isFractionColumn(b) && a.payload() instanceof Rational bound) {
      order = unlessZero(b, "", Integer.toString(bound.signum()), order);
    }
    return "(" + order + " " + operator + " 0)";
  }

  private static boolean isFractionColumn(Scalar s) {
    return s.is(Op.REF) && s.type().is(Kind.FRACTION);
  }

  /** Most cells of a large solution are zero, and DuckDB sees that far sooner than a call does. */
  private String unlessZero(Scalar column, String also, String atZero, String otherwise) {
    return "(CASE WHEN "
        + text(column)
        + " = '0'"
        + also
        + " THEN "
        + atZero
        + " ELSE "
        + otherwise
        + " END)";
  }

  private static Scalar timesDenominator(Scalar value, Rational fraction) {
    Scalar factor = Scalars.constant(Rational.of(fraction.denominator()), SqlType.HUGEINT);
    return Scalars.of(Op.MULTIPLY, value.type(), value, factor);
  }

  private static Scalar numerator(Rational fraction) {
    return Scalars.constant(Rational.of(fraction.numerator()), SqlType.HUGEINT);
  }

  private String member(Scalar s) {
    return forms.decode(printer.solved().member(s.family(), plain(s.arg(0))), s.type());
  }

  private String application(Scalar s) {
    StringJoiner arguments = new StringJoiner(" || ',' || ").setEmptyValue("''");
    for (Scalar arg : s.args()) {
      String code = arg.type().isExactNumber() ? text(arg) : Forms.code(print(arg), arg.type());
      arguments.add(
          arg.type().is(Kind.TEXT) ? "'x' || hex(" + code + ")" : Sql.cast(code, "VARCHAR"));
    }
    String name = Sql.string(s.family().name());
    return forms.decode(Fractions.call("apply", name, arguments.toString()), s.type());
  }
}
