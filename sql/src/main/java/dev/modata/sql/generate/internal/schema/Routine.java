package dev.modata.sql.generate.internal.schema;

import dev.modata.sql.ScriptException;
import dev.modata.sql.internal.syntax.Token;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** A function of the schema whose body is one expression, so that a check can take that instead. */
final class Routine {
  private final List<String> parameters = new ArrayList<>();
  private final List<PgType> types = new ArrayList<>();
  private final PgType result;
  private final boolean strict;
  private final PgExpr body;

  private Routine(DdlCursor in, Schema schema) {
    for (DdlCursor item : in.group().split(",")) {
      item.accept("in");
      DdlCursor parameter = item.until("default", "=");
      DdlCursor unnamed = parameter.copy();
      TypeReader.read(unnamed, schema);
      parameters.add(unnamed.done() ? "" : parameter.name());
      types.add(type(parameter, schema));
      parameter.expectEnd("a comma");
    }
    in.expect("returns");
    result = type(in, schema);
    strict = isStrict(in);
    body = ExpressionReader.read(positional(expression(in)), schema);
  }

  /** Reads a function from its parameters on, or gives nothing if it does more than compute. */
  static Optional<Routine> read(DdlCursor in, Schema schema) {
    try {
      return Optional.of(new Routine(in, schema))
          .filter(routine -> !routine.body.is(PgExpr.UNREADABLE))
          .filter(routine -> routine.body.columns().stream().allMatch(n -> routine.index(n) >= 0));
    } catch (ScriptException otherForm) {
      return Optional.empty();
    }
  }

  /** Looks ahead for STRICT, or for RETURNS NULL ON NULL INPUT. */
  static boolean isStrict(DdlCursor definition) {
    for (DdlCursor options = definition.copy().until("return", "atomic");
        !options.done();
        options.skip()) {
      if (options.sees("strict") || options.sees("returns", "null")) {
        return true;
      }
    }
    return false;
  }

  /** A function ignores the size of a type, but not the checks of a domain. */
  private static PgType type(DdlCursor in, Schema schema) {
    PgType type = TypeReader.read(in, schema);
    if (!type.domains().isEmpty()) {
      throw in.expected("a base type");
    }
    return switch (type.family()) {
      case TEXT -> PgType.of(type.family(), type.name(), 0, 0);
      case DECIMAL -> PgType.NUMERIC;
      default -> type;
    };
  }

  /** Finds e in RETURN e, in SELECT e, or in BEGIN RETURN e; END. */
  private static DdlCursor expression(DdlCursor in) {
    in.until("as", "return", "atomic");
    if (in.accept("return")) {
      return in;
    }
    List<DdlCursor> steps = in.next().is("as") ? in.code() : in.split(";");
    DdlCursor first = steps.isEmpty() ? in : steps.get(0);
    boolean alone = steps.stream().skip(1).allMatch(step -> step.sees("end"));
    if (!alone || !(first.accept("begin", "return") || first.acceptAny("select", "return"))) {
      throw first.expected("one expression");
    }
    return first.until("as");
  }

  /** Makes a name of each $1, $2 and so on. */
  private static DdlCursor positional(DdlCursor in) {
    List<Token> tokens = new ArrayList<>();
    while (!in.done()) {
      Token token = in.next();
      tokens.add(
          token.type() == Token.Type.PARAMETER
              ? new Token(Token.Type.QUOTED, "$" + token.value(), token.start(), token.end())
              : token);
    }
    return new DdlCursor(tokens, in.here());
  }

  private int index(String name) {
    return name.matches("\\$[1-9]\\d?") && Integer.parseInt(name.substring(1)) <= types.size()
        ? Integer.parseInt(name.substring(1)) - 1
        : parameters.indexOf(name);
  }

  /** Returns what a call means, or nothing if it has another number of arguments. */
  Optional<PgExpr> apply(List<PgExpr> args) {
    if (args.size() != types.size()) {
      return Optional.empty();
    }
    PgExpr value = substitute(body, args);
    value = result.family() == PgType.Family.BOOLEAN ? value : value.cast(result);
    if (!strict || args.isEmpty()) {
      return Optional.of(value);
    }
    PgExpr absent = PgExpr.call("or", args.stream().map(a -> PgExpr.call("is null", a)).toList());
    return Optional.of(PgExpr.call("case", absent, PgExpr.call("null"), value));
  }

  private PgExpr substitute(PgExpr part, List<PgExpr> args) {
    if (part.is(PgExpr.COLUMN)) {
      int index = index(part.text());
      return args.get(index).cast(types.get(index));
    }
    List<PgExpr> operands = part.args().stream().map(arg -> substitute(arg, args)).toList();
    return new PgExpr(part.op(), part.text(), operands, part.type());
  }
}
