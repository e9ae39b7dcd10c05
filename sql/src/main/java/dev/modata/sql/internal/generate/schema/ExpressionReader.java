package dev.modata.sql.internal.generate.schema;

import dev.modata.sql.ScriptException;
import dev.modata.sql.internal.generate.schema.Token.Sort;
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

  private final Tokens in;
  private final Schema schema;
  private int depth;

  private ExpressionReader(Tokens in, Schema schema, int depth) {
    this.in = in;
    this.schema = schema;
    this.depth = depth;
  }

  /** Reads all the tokens. What it cannot read is a fault only if a row comes to depend on it. */
  public static Syntax read(Tokens in, Schema schema) {
    try {
      return new ExpressionReader(in, schema, 0).whole(in);
    } catch (ScriptException unreadable) {
      return Syntax.leaf(Syntax.UNREADABLE, unreadable.reason());
    }
  }

  private Syntax whole(Tokens part) {
    Syntax syntax = new ExpressionReader(part, schema, depth).above(0);
    part.expectEnd("an operator");
    return syntax;
  }

  private List<Syntax> list(Tokens group) {
    return group.split(",").stream().map(this::whole).toList();
  }

  private Syntax above(int level) {
    int outer = depth;
    deepen();
    Syntax left = prefixed();
    for (int next = level(); next > level; next = level()) {
      deepen();
      left = infix(left, next);
    }
    depth = outer;
    return left;
  }

  private void deepen() {
    if (++depth > DEEPEST) {
      throw in.peek().place().error("the expression is nested too deeply");
    }
  }

  private int level() {
    Token token = in.sees("not") ? in.peek(1) : in.peek();
    if (token.sort() != Sort.WORD && token.sort() != Sort.SYMBOL) {
      return 0;
    }
    return switch (token.text()) {
      case "or" -> OR;
      case "and" -> AND;
      case "is", "isnull", "notnull" -> IS;
      case "=", "<>", "!=", "<", "<=", ">", ">=" -> COMPARISON;
      case "between", "in", "like", "ilike", "similar" -> MEMBERSHIP;
      case "operator" -> OPERATOR;
      case "+", "-" -> SUM;
      case "*", "/", "%" -> PRODUCT;
      case "^" -> POWER;
      default -> token.text().matches("[-+*/<>=~!@#%^&|?]+") ? OPERATOR : 0;
    };
  }

  private Syntax infix(Syntax left, int level) {
    if (in.accept("not")) {
      return infix(left, level).not();
    }
    String op = in.next().text();
    switch (op) {
      case "and", "or" -> {
        List<Syntax> operands = new ArrayList<>(List.of(left));
        do {
          operands.add(above(level));
        } while (in.accept(op));
        return Syntax.call(op, operands);
      }
      case "is" -> {
        return in.accept("not") ? test(left).not() : test(left);
      }
      case "isnull", "notnull" -> {
        Syntax test = Syntax.call("is null", left);
        return op.equals("isnull") ? test : test.not();
      }
      case "between" -> {
        Syntax low = Syntax.call(">=", left, above(level));
        in.expect("and");
        return Syntax.call("and", low, Syntax.call("<=", left, above(level)));
      }
      case "in" -> {
        Syntax values = Syntax.call("array", list(in.group()));
        return new Syntax("any", "=", List.of(left, values), null);
      }
      case "similar" -> {
        in.expect("to");
        return Syntax.call("~", left, Syntax.call("similar_to_escape", above(level)));
      }
      case "operator" -> {
        List<Token> name = in.group().rest();
        op = name.isEmpty() ? op : name.get(name.size() - 1).text();
      }
      case "like" -> op = "~~";
      case "ilike" -> op = "~~*";
      case "!=" -> op = "<>";
      default -> {}
    }
    if (in.seesAny("any", "some", "all") && in.peek(1).is("(")) {
      String quantifier = in.next().is("all") ? "all" : "any";
      return new Syntax(quantifier, op, List.of(left, whole(in.group())), null);
    }
    Syntax right = above(level);
    return Syntax.call(
        op, left, in.accept("escape") ? Syntax.call("like_escape", right, above(level)) : right);
  }

  private Syntax test(Syntax operand) {
    if (in.accept("distinct", "from")) {
      return Syntax.call("is distinct", operand, above(IS));
    } else if (in.acceptAny("null", "unknown")) {
      return Syntax.call("is null", operand);
    } else if (in.accept("true")) {
      return Syntax.call("is true", operand);
    }
    in.expect("false");
    return Syntax.call("is true", operand.not());
  }

  private Syntax prefixed() {
    if (in.accept("not")) {
      return above(NOT).not();
    } else if (in.accept("+")) {
      return above(SIGN);
    } else if (in.accept("-")) {
      Syntax operand = above(SIGN);
      return operand.is(Syntax.NUMBER) && !operand.text().startsWith("-")
          ? Syntax.leaf(Syntax.NUMBER, "-" + operand.text())
          : Syntax.call("negate", operand);
    }
    Syntax syntax = primary();
    while (true) {
      if (in.accept("::")) {
        syntax = syntax.cast(TypeReader.read(in, schema));
      } else if (in.accept("collate")) {
        in.path();
      } else if (in.accept("at", "time", "zone")) {
        syntax = Syntax.call("timezone", above(SIGN), syntax);
      } else {
        return syntax;
      }
      deepen();
    }
  }

  private Syntax primary() {
    Token token = in.peek();
    if (token.sort() == Sort.STRING || token.sort() == Sort.NUMBER) {
      return Syntax.leaf(
          token.sort() == Sort.STRING ? Syntax.STRING : Syntax.NUMBER, in.next().text());
    } else if (token.is("(")) {
      List<Syntax> items = list(in.group());
      return items.size() == 1 ? items.get(0) : Syntax.call("row", items);
    } else if (!token.isName() || token.is("select")) {
      throw in.expected("an expression");
    } else if (in.accept("case")) {
      return choice();
    } else if (in.accept("array")) {
      return Syntax.call("array", list(in.group()));
    } else if (token.sort() == Sort.WORD && CONSTANTS.contains(token.text())) {
      return Syntax.call(in.next().text());
    } else if (in.peek(1).sort() == Sort.STRING
        || (token.is("timestamp") && in.peek(2).is("time"))) {
      Type type = TypeReader.read(in, schema);
      String value = in.string();
      if (in.seesAny("year", "month", "day", "hour", "minute", "second")) {
        value += " " + in.next().text();
      }
      return Syntax.leaf(Syntax.STRING, value).cast(type);
    }
    String name = in.lastName();
    return in.sees("(") ? function(name, in.group()) : Syntax.column(name);
  }

  /** A CASE has pairs of condition and value, and then its ELSE. */
  private Syntax choice() {
    Syntax subject = in.sees("when") ? null : above(0);
    List<Syntax> args = new ArrayList<>();
    in.expect("when");
    do {
      args.add(subject == null ? above(0) : Syntax.call("=", subject, above(0)));
      in.expect("then");
      args.add(above(0));
    } while (in.accept("when"));
    args.add(in.accept("else") ? above(0) : Syntax.call("null"));
    in.expect("end");
    return Syntax.call("case", args);
  }

  private Syntax function(String name, Tokens args) {
    switch (name) {
      case "cast" -> {
        Syntax operand = whole(args.until("as"));
        args.expect("as");
        return operand.cast(TypeReader.read(args, schema));
      }
      case "extract" -> {
        Syntax field = Syntax.leaf(Syntax.STRING, args.next().text());
        args.expect("from");
        return Syntax.call("date_part", field, whole(args));
      }
      case "position" -> {
        Syntax part = whole(args.until("in"));
        args.expect("in");
        return Syntax.call("strpos", whole(args), part);
      }
      case "trim" -> {
        String side = args.accept("leading") ? "l" : args.accept("trailing") ? "r" : "b";
        args.accept("both");
        List<Syntax> operands = new ArrayList<>(list(args.until("from")));
        if (args.accept("from")) {
          operands.addAll(0, list(args));
        }
        return Syntax.call(side + "trim", operands);
      }
      case "substring" -> {
        List<Syntax> operands = new ArrayList<>(list(args.until("from")));
        if (args.accept("from")) {
          args.split("for").forEach(operand -> operands.add(whole(operand)));
        }
        return Syntax.call("substr", operands);
      }
      default -> {
        return Syntax.call(name, list(args));
      }
    }
  }
}
