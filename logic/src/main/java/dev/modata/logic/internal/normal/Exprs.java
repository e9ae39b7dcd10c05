package dev.modata.logic.internal.normal;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.normal.Expr.Op;
import java.util.ArrayList;
import java.util.List;

/** Builds {@link Expr} nodes, checking their sorts and folding constants. */
public final class Exprs {
  public static final Expr ZERO = new Expr(Op.CONSTANT, List.of(), Rational.ZERO, List.of());
  public static final Expr ONE = new Expr(Op.CONSTANT, List.of(), Rational.ONE, List.of());
  public static final Expr FALSE = ZERO;
  public static final Expr TRUE = ONE;

  private Exprs() {}

  private static Expr node(Op op, List<Expr> args) {
    return new Expr(op, args, null, List.of());
  }

  private static void require(boolean holds, String fault) {
    if (!holds) {
      throw new IllegalArgumentException(fault);
    }
  }

  public static Expr constant(Rational value) {
    return new Expr(Op.CONSTANT, List.of(), value, List.of());
  }

  public static Expr constant(long value) {
    return constant(Rational.of(value));
  }

  public static Expr truth(boolean value) {
    return value ? TRUE : FALSE;
  }

  public static Expr position(Row row) {
    return new Expr(Op.POSITION, List.of(), null, List.of(row));
  }

  public static Expr field(Row row, Column column) {
    require(column.size() == row.size(), "a column must be as long as its table");
    return new Expr(Op.FIELD, List.of(), column, List.of(row));
  }

  /** Returns a member of the family. The index must be in range at every binding. */
  public static Expr unknown(Unknowns family, Expr index) {
    require(index.isKnown(), "an index must be known");
    return new Expr(Op.UNKNOWN, List.of(index), family, List.of());
  }

  /** Returns the first member of the family. */
  public static Expr unknown(Unknowns family) {
    return unknown(family, ZERO);
  }

  public static Expr apply(UnknownFunction function, List<Expr> arguments) {
    return new Expr(Op.APPLY, arguments, function, List.of());
  }

  public static Expr add(Expr... terms) {
    return add(List.of(terms));
  }

  public static Expr add(List<Expr> terms) {
    Rational total = Rational.ZERO;
    List<Expr> rest = new ArrayList<>();
    for (Expr term : terms) {
      if (term.isConstant()) {
        total = total.add(term.constant());
      } else {
        rest.add(term);
      }
    }
    if (rest.isEmpty() || total.signum() != 0) {
      rest.add(constant(total));
    }
    return rest.size() == 1 ? rest.get(0) : node(Op.ADD, rest);
  }

  public static Expr negate(Expr term) {
    return multiply(constant(-1), term);
  }

  public static Expr subtract(Expr left, Expr right) {
    return add(left, negate(right));
  }

  /** Returns the product, with a known factor first. */
  public static Expr multiply(Expr left, Expr right) {
    require(left.isKnown() || right.isKnown(), "a product needs a known factor");
    if (!left.isKnown() || (right.isConstant() && !left.isConstant())) {
      return multiply(right, left);
    }
    if (left.isConstant()) {
      if (right.isConstant()) {
        return constant(left.constant().multiply(right.constant()));
      }
      if (left.isFalse() || left.isTrue()) {
        return left.isTrue() ? right : ZERO;
      }
      if (right.op() == Op.MULTIPLY && right.arg(0).isConstant()) {
        return multiply(multiply(left, right.arg(0)), right.arg(1));
      }
    }
    return node(Op.MULTIPLY, List.of(left, right));
  }

  public static Expr divide(Expr dividend, Expr divisor) {
    require(divisor.isKnown(), "a divisor must be known");
    if (divisor.isConstant()) {
      return divisor.isFalse()
          ? ZERO
          : multiply(constant(Rational.ONE.divide(divisor.constant())), dividend);
    }
    return node(Op.DIVIDE, List.of(dividend, divisor));
  }

  /** Returns the product of any two numbers. */
  public static Expr product(Expr left, Expr right, Written written) {
    return left.isKnown() || right.isKnown()
        ? multiply(left, right)
        : new Expr(Op.PRODUCT, List.of(left, right), written, List.of());
  }

  /** Returns the quotient of any two numbers, which is 0 if the divisor is. */
  public static Expr quotient(Expr dividend, Expr divisor, Written written) {
    return divisor.isKnown()
        ? divide(dividend, divisor)
        : new Expr(Op.QUOTIENT, List.of(dividend, divisor), written, List.of());
  }

  public static Expr root(Expr square, Written written) {
    return square.isConstant()
        ? constant(SquareRoots.nearest(square.constant()))
        : new Expr(Op.ROOT, List.of(square), written, List.of());
  }

  public static Expr floor(Expr term) {
    return term.isConstant() ? constant(term.constant().floor()) : node(Op.FLOOR, List.of(term));
  }

  /** Returns a number, or a condition if both branches are conditions. */
  @SuppressWarnings("ReferenceEquality") // Nodes are compared by identity.
  public static Expr ifThenElse(Expr condition, Expr then, Expr otherwise) {
    require(condition.isCondition(), "IF needs a condition");
    if (condition.isConstant() || then == otherwise) {
      return condition.isTrue() ? then : otherwise;
    }
    if (then.isCondition() && otherwise.isCondition()) {
      if (then.isConstant()) {
        return then.isTrue() ? or(condition, otherwise) : and(not(condition), otherwise);
      }
      if (otherwise.isConstant()) {
        return otherwise.isTrue() ? or(not(condition), then) : and(condition, then);
      }
    }
    return node(Op.IF, List.of(condition, then, otherwise));
  }

  /** Returns the greatest of one or more numbers. */
  public static Expr greatest(List<Expr> terms) {
    List<Expr> singles = new ArrayList<>();
    for (Expr term : terms) {
      singles.add(each(List.of(), TRUE, term));
    }
    return max(singles);
  }

  /** Returns the least of one or more numbers. */
  public static Expr least(List<Expr> terms) {
    List<Expr> negated = new ArrayList<>();
    for (Expr term : terms) {
      negated.add(negate(term));
    }
    return negate(greatest(negated));
  }

  public static Expr abs(Expr term) {
    return greatest(List.of(term, negate(term)));
  }

  public static Expr atMost(Expr left, Expr right) {
    return left.isConstant() && right.isConstant()
        ? truth(left.constant().compareTo(right.constant()) <= 0)
        : node(Op.AT_MOST, List.of(left, right));
  }

  public static Expr less(Expr lesser, Expr greater) {
    return not(atMost(greater, lesser));
  }

  /** Returns whether two numbers are equal, or two conditions equivalent. */
  public static Expr equal(Expr left, Expr right) {
    if (left.isConstant() && right.isConstant()) {
      return truth(left.constant().equals(right.constant()));
    }
    if (left.isCondition() && right.isCondition()) {
      return left.isConstant()
          ? ifThenElse(left, right, not(right))
          : ifThenElse(right, left, not(left));
    }
    return node(Op.EQUAL, List.of(left, right));
  }

  public static Expr not(Expr condition) {
    require(condition.isCondition(), "NOT needs a condition");
    if (condition.isConstant()) {
      return truth(condition.isFalse());
    }
    return condition.op() == Op.NOT ? condition.arg(0) : node(Op.NOT, List.of(condition));
  }

  public static Expr and(Expr... conditions) {
    return and(List.of(conditions));
  }

  public static Expr and(List<Expr> conditions) {
    return junction(Op.AND, conditions);
  }

  public static Expr or(Expr... conditions) {
    return or(List.of(conditions));
  }

  public static Expr or(List<Expr> conditions) {
    return junction(Op.OR, conditions);
  }

  private static Expr junction(Op op, List<Expr> conditions) {
    boolean neutral = op == Op.AND;
    List<Expr> open = new ArrayList<>();
    for (Expr condition : conditions) {
      require(condition.isCondition(), "AND and OR need conditions");
      if (!condition.isConstant()) {
        open.add(condition);
      } else if (condition.isTrue() != neutral) {
        return condition;
      }
    }
    return open.isEmpty() ? truth(neutral) : open.size() == 1 ? open.get(0) : node(op, open);
  }

  public static Expr each(List<Row> rows, Expr where, Expr... values) {
    return each(rows, where, List.of(values));
  }

  /** Returns a comprehension, for use in {@link #sum}, {@link #max} or {@link #distinct}. */
  public static Expr each(List<Row> rows, Expr where, List<Expr> values) {
    require(where.isCondition(), "a filter must be a condition");
    List<Expr> args = new ArrayList<>();
    args.add(where);
    args.addAll(values);
    for (Row row : rows) {
      if (row.size() == 0) {
        args.set(0, FALSE);
      }
    }
    return new Expr(Op.EACH, args, null, rows);
  }

  public static Expr exists(List<Row> rows, Expr where) {
    Expr each = each(rows, where);
    return rows.isEmpty() || each.where().isConstant()
        ? each.where()
        : node(Op.EXISTS, List.of(each));
  }

  public static Expr sum(List<Row> rows, Expr where, Expr value) {
    return sum(List.of(each(rows, where, value)));
  }

  /** Returns the total over comprehensions that each yield one number. */
  public static Expr sum(List<Expr> comprehensions) {
    List<Expr> terms = new ArrayList<>();
    for (Expr each : inhabited(comprehensions)) {
      terms.add(
          each.rows().isEmpty() || each.arg(1).isFalse()
              ? ifThenElse(each.where(), each.arg(1), ZERO)
              : node(Op.SUM, List.of(each)));
    }
    return add(terms);
  }

  /** Returns the greatest number that the comprehensions yield, or 0. */
  public static Expr max(List<Expr> comprehensions) {
    List<Expr> parts = inhabited(comprehensions);
    if (parts.size() == 1 && parts.get(0).rows().isEmpty()) {
      return ifThenElse(parts.get(0).where(), parts.get(0).arg(1), ZERO);
    }
    Rational best = null;
    for (Expr each : parts) {
      if (!each.where().isTrue() || !each.arg(1).isConstant()) {
        return node(Op.MAX, parts);
      }
      best = best == null ? each.arg(1).constant() : best.max(each.arg(1).constant());
    }
    return best == null ? ZERO : constant(best);
  }

  /** Returns whether no tuple is yielded twice by comprehensions of one width. */
  public static Expr distinct(List<Expr> comprehensions) {
    List<Expr> parts = inhabited(comprehensions);
    return parts.isEmpty() ? TRUE : node(Op.DISTINCT, parts);
  }

  /** Returns {@link Op#REACHED} over comprehensions of links and of nodes. */
  public static Expr reached(List<Expr> comprehensions) {
    List<Expr> parts = inhabited(comprehensions);
    parts.forEach(
        each -> require(each.values().stream().allMatch(Expr::isKnown), "nodes must be known"));
    return parts.stream().anyMatch(each -> each.values().size() == 1)
        ? node(Op.REACHED, parts)
        : TRUE;
  }

  private static List<Expr> inhabited(List<Expr> comprehensions) {
    List<Expr> parts = new ArrayList<>();
    for (Expr each : comprehensions) {
      require(each.op() == Op.EACH, "an aggregate needs comprehensions");
      if (!each.where().isFalse()) {
        parts.add(each);
      }
    }
    return parts;
  }

  /** Returns a node like the given one over other arguments, folded again. */
  public static Expr rebuild(Expr node, List<Expr> args) {
    return switch (node.op()) {
      case CONSTANT, POSITION, FIELD -> node;
      case UNKNOWN -> unknown(node.family(), args.get(0));
      case APPLY -> apply(node.function(), args);
      case ADD -> add(args);
      case MULTIPLY -> multiply(args.get(0), args.get(1));
      case DIVIDE -> divide(args.get(0), args.get(1));
      case PRODUCT -> product(args.get(0), args.get(1), node.written());
      case QUOTIENT -> quotient(args.get(0), args.get(1), node.written());
      case ROOT -> root(args.get(0), node.written());
      case FLOOR -> floor(args.get(0));
      case IF -> ifThenElse(args.get(0), args.get(1), args.get(2));
      case SUM -> sum(args);
      case MAX -> max(args);
      case AT_MOST -> atMost(args.get(0), args.get(1));
      case EQUAL -> equal(args.get(0), args.get(1));
      case NOT -> not(args.get(0));
      case AND -> and(args);
      case OR -> or(args);
      case EXISTS -> exists(args.get(0).rows(), args.get(0).where());
      case DISTINCT -> distinct(args);
      case REACHED -> reached(args);
      case EACH -> each(node.rows(), args.get(0), args.subList(1, args.size()));
    };
  }
}
