package dev.modata.sql.generate.internal.schema;

import dev.modata.sql.ScriptException;
import dev.modata.sql.internal.syntax.Token;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/** Reads PostgreSQL's expressions by precedence climbing. */
public final class ExpressionReader {
  private static final int DEEPEST = 300;
  private static final int OR = 1;
  private static final int AND = 2;
  private static final int NOT = 3;
  private static final int IS = 4;
  private static final int COMPARISON = 5;
  private static final int MEMBERSHIP = 6;
  private static final int OPERATOR = 7;
  private static final int SUM = 8;
  private static final int PRODUCT = 9;
  private static final int POWER = 10;
  private static final int SIGN = 11;
  private static final Set<String> CONSTANTS =
      Set.of(
          "true",
          "false",
          "null",
          "current_date",
          "current_timestamp",
          "localtimestamp",
          "current_time",
          "current_user",
          "session_user");

  private final DdlCursor in;
  private final Schema schema;
  private int depth;

  private ExpressionReader(DdlCursor in, Schema schema, int depth) {
    this.in = in;
    this.schema = schema;
    this.depth = depth;
  }

  /** Reads all the tokens. What it cannot read is a fault only if a row comes to depend on it. */
  public static PgExpr read(DdlCursor in, Schema schema) {
    try {
      return new ExpressionReader(in, schema, 0).whole(in);
    } catch (ScriptException unreadable) {
      return PgExpr.leaf(PgExpr.UNREADABLE, unreadable.reason());
    }
  }

  private PgExpr whole(DdlCursor part) {
    PgExpr syntax = new ExpressionReader(part, schema, depth).above(0);
    part.expectEnd("an operator");
    return syntax;
  }

  private List<PgExpr> list(DdlCursor group) {
    return group.split(",").stream().map(this::whole).toList();
  }

  private PgExpr above(int level) {
    int outer = depth;
    deepen();
    PgExpr left = prefixed();
    for (int next = level(); next > level; next = level()) {
      deepen();
      left = infix(left, next);
    }
    depth = outer;
    return left;
  }

  private void deepen() {
    if (++depth > DEEPEST) {
      throw in.here().error("the expression is nested too deeply");
    }
  }

  private int level() {
    Token token = in.sees("not") ? in.peek(1) : in.peek();
    if (token.type() != Token.Type.WORD && token.type() != Token.Type.SYMBOL) {
      return 0;
    }
    return switch (token.value()) {
      case "or" -> OR;
      case "and" -> AND;
      case "is", "isnull", "notnull" -> IS;
      case "=", "<>", "!=", "<", "<=", ">", ">=" -> COMPARISON;
      case "between", "in", "like", "ilike", "similar" -> MEMBERSHIP;
      case "operator" -> OPERATOR;
      case "+", "-" -> SUM;
      case "*", "/", "%" -> PRODUCT;
      case "^" -> POWER;
      default -> token.value().matches("[-+*/<>=~!@#%^&|?]+") ? OPERATOR : 0;
    };
  }

  private PgExpr infix(PgExpr left, int level) {
    if (in.accept("not")) {
      return infix(left, level).not();
    }
    String op = in.next().value();
    switch (op) {
      case "and", "or" -> {
        List<PgExpr> operands = new ArrayList<>(List.of(left));
        do {
          operands.add(above(level));
        } while (in.accept(op));
        return PgExpr.call(op, operands);
      }
      case "is" -> {
        return in.accept("not") ? test(left).not() : test(left);
      }
      case "isnull", "notnull" -> {
        PgExpr test = PgExpr.call("is null", left);
        return op.equals("isnull") ? test : test.not();
      }
      case "between" -> {
        PgExpr low = PgExpr.call(">=", left, above(level));
        in.expect("and");
        return PgExpr.call("and", low, PgExpr.call("<=", left, above(level)));
      }
      case "in" -> {
        PgExpr values = PgExpr.call("array", list(in.group()));
        return new PgExpr("any", "=", List.of(left, values), null);
      }
      case "similar" -> {
        in.expect("to");
        return PgExpr.call("~", left, PgExpr.call("similar_to_escape", above(level)));
      }
      case "operator" -> {
        List<Token> name = in.group().rest();
        op = name.isEmpty() ? op : name.get(name.size() - 1).value();
      }
      case "like" -> op = "~~";
      case "ilike" -> op = "~~*";
      case "!=" -> op = "<>";
      default -> {}
    }
    if (in.seesAny("any", "some", "all") && in.peek(1).is("(")) {
      String quantifier = in.next().is("all") ? "all" : "any";
      return new PgExpr(quantifier, op, List.of(left, whole(in.group())), null);
    }
    PgExpr right = above(level);
    return PgExpr.call(
        op, left, in.accept("escape") ? PgExpr.call("like_escape", right, above(level)) : right);
  }

  private PgExpr test(PgExpr operand) {
    if (in.accept("distinct", "from")) {
      return PgExpr.call("is distinct", operand, above(IS));
    } else if (in.acceptAny("null", "unknown")) {
      return PgExpr.call("is null", operand);
    } else if (in.accept("true")) {
      return PgExpr.call("is true", operand);
    }
    in.expect("false");
    return PgExpr.call("is true", operand.not());
  }

  private PgExpr prefixed() {
    if (in.accept("not")) {
      return above(NOT).not();
    } else if (in.accept("+")) {
      return above(SIGN);
    } else if (in.accept("-")) {
      PgExpr operand = above(SIGN);
      return operand.is(PgExpr.NUMBER) && !operand.text().startsWith("-")
          ? PgExpr.leaf(PgExpr.NUMBER, "-" + operand.text())
          : PgExpr.call("negate", operand);
    }
    PgExpr syntax = primary();
    while (true) {
      if (in.accept("::")) {
        syntax = syntax.cast(TypeReader.read(in, schema));
      } else if (in.accept("collate")) {
        in.path();
      } else if (in.accept("at", "time", "zone")) {
        syntax = PgExpr.call("timezone", above(SIGN), syntax);
      } else {
        return syntax;
      }
      deepen();
    }
  }

  private PgExpr primary() {
    Token token = in.peek();
    if (token.type() == Token.Type.STRING || token.type() == Token.Type.NUMBER) {
      return PgExpr.leaf(
          token.type() == Token.Type.STRING ? PgExpr.STRING : PgExpr.NUMBER, in.next().value());
    } else if (token.is("(")) {
      List<PgExpr> items = list(in.group());
      return items.size() == 1 ? items.get(0) : PgExpr.call("row", items);
    } else if (!token.isName() || token.is("select")) {
      throw in.expected("an expression");
    } else if (in.accept("case")) {
      return choice();
    } else if (in.accept("array")) {
      return PgExpr.call("array", list(in.group()));
    } else if (token.type() == Token.Type.WORD && CONSTANTS.contains(token.value())) {
      return PgExpr.call(in.next().value());
    } else if (in.peek(1).type() == Token.Type.STRING
        || (token.is("timestamp") && in.peek(2).is("time"))) {
      PgType type = TypeReader.read(in, schema);
      String value = in.string();
      if (in.seesAny("year", "month", "day", "hour", "minute", "second")) {
        value += " " + in.next().value();
      }
      return PgExpr.leaf(PgExpr.STRING, value).cast(type);
    }
    String name = in.lastName();
    return in.sees("(") ? function(name, in.group()) : PgExpr.column(name);
  }

  /** A CASE has pairs of condition and value, and then its ELSE. */
  private PgExpr choice() {
    PgExpr subject = in.sees("when") ? null : above(0);
    List<PgExpr> args = new ArrayList<>();
    in.expect("when");
    do {
      args.add(subject == null ? above(0) : PgExpr.call("=", subject, above(0)));
      in.expect("then");
      args.add(above(0));
    } while (in.accept("when"));
    args.add(in.accept("else") ? above(0) : PgExpr.call("null"));
    in.expect("end");
    return PgExpr.call("case", args);
  }

  private PgExpr function(String name, DdlCursor args) {
    switch (name) {
      case "cast" -> {
        PgExpr operand = whole(args.until("as"));
        args.expect("as");
        return operand.cast(TypeReader.read(args, schema));
      }
      case "extract" -> {
        PgExpr field = PgExpr.leaf(PgExpr.STRING, args.next().value());
        args.expect("from");
        return PgExpr.call("date_part", field, whole(args));
      }
      case "normalize" -> {
        // Its second argument is a keyword. Drawn text is ASCII, which every form leaves as it is.
        return whole(args.until(","));
      }
      case "regexp_like" -> {
        List<PgExpr> operands = list(args);
        return PgExpr.call(operands.size() == 2 ? "~" : name, operands);
      }
      case "position" -> {
        PgExpr part = whole(args.until("in"));
        args.expect("in");
        return PgExpr.call("strpos", whole(args), part);
      }
      case "trim" -> {
        String side = args.accept("leading") ? "l" : args.accept("trailing") ? "r" : "b";
        args.accept("both");
        List<PgExpr> operands = new ArrayList<>(list(args.until("from")));
        if (args.accept("from")) {
          operands.addAll(0, list(args));
        }
        return PgExpr.call(side + "trim", operands);
      }
      case "substring" -> {
        List<PgExpr> operands = new ArrayList<>(list(args.until("from")));
        if (args.accept("from")) {
          args.split("for").forEach(operand -> operands.add(whole(operand)));
        }
        return PgExpr.call("substr", operands);
      }
      default -> {
        return PgExpr.call(name, list(args));
      }
    }
  }
}
