package dev.modata.sql.internal.tree;

import dev.modata.logic.Rational;
import dev.modata.sql.ScriptException;
import dev.modata.sql.internal.tree.Scalar.Op;
import dev.modata.sql.internal.tree.SqlType.Kind;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Builds {@link Scalar} nodes from operands whose types already agree. */
public final class Scalars {
  public static final Scalar TRUE = constant(true, SqlType.BOOLEAN);
  public static final Scalar FALSE = constant(false, SqlType.BOOLEAN);
  public static final Scalar UNKNOWN = constant(null, SqlType.BOOLEAN);

  private Scalars() {}

  public static Scalar constant(@Nullable Object value, SqlType type) {
    return leaf(Op.CONSTANT, type, value, List.of());
  }

  public static Scalar integer(long value) {
    return constant(Rational.of(value), value == (int) value ? SqlType.INTEGER : SqlType.BIGINT);
  }

  private static Scalar leaf(Op op, SqlType type, @Nullable Object payload, List<Scalar> args) {
    return new Scalar(op, type, args, payload, null, null);
  }

  public static Scalar ref(Var column) {
    return leaf(Op.REF, column.type(), column, List.of());
  }

  public static List<Scalar> refs(List<Var> columns) {
    List<Scalar> refs = new ArrayList<>();
    for (Var column : columns) {
      refs.add(ref(column));
    }
    return refs;
  }

  public static Scalar call(Template template, SqlType type, List<Scalar> args) {
    return leaf(Op.CALL, type, template, args);
  }

  /** Returns a {@code ?} whose unknowns will be like those of the pattern. */
  public static Scalar fresh(Family pattern) {
    return leaf(Op.FRESH, pattern.type(), pattern, List.of());
  }

  /** Returns a value that may be passed on, but that raises the error when it is needed. */
  public static Scalar refused(ScriptException error, SqlType type) {
    return leaf(Op.REFUSED, type, error, List.of());
  }

  public static Scalar member(Family family, Scalar index) {
    return leaf(Op.MEMBER, family.type(), family, List.of(index));
  }

  public static Scalar apply(Family results, List<Scalar> args) {
    return leaf(Op.APPLY, results.type(), results, args);
  }

  public static Scalar of(Op op, SqlType type, Scalar... args) {
    return of(op, type, List.of(args));
  }

  public static Scalar of(Op op, SqlType type, List<Scalar> args) {
    return leaf(op, type, null, args);
  }

  public static Scalar test(Op op, Scalar... args) {
    return of(op, SqlType.BOOLEAN, args);
  }

  public static Scalar isNull(Scalar value) {
    if (value.is(Op.CONSTANT) || value.is(Op.MEMBER)) {
      return value.isNull() ? TRUE : FALSE;
    }
    return test(Op.IS_NULL, value);
  }

  public static Scalar isNotNull(Scalar value) {
    return not(isNull(value));
  }

  /** Returns whether a condition is false or NULL. */
  public static Scalar isNotTrue(Scalar condition) {
    return not(of(Op.COALESCE, SqlType.BOOLEAN, condition, FALSE));
  }

  public static Scalar not(Scalar condition) {
    if (condition.is(Op.CONSTANT)) {
      return condition.isNull() ? UNKNOWN : condition.isTrue() ? FALSE : TRUE;
    }
    return condition.is(Op.NOT) ? condition.arg(0) : test(Op.NOT, condition);
  }

  public static Scalar and(List<Scalar> conditions) {
    return junction(Op.AND, TRUE, conditions);
  }

  public static Scalar or(List<Scalar> conditions) {
    return junction(Op.OR, FALSE, conditions);
  }

  private static Scalar junction(Op op, Scalar neutral, List<Scalar> conditions) {
    List<Scalar> open = new ArrayList<>();
    for (Scalar condition : conditions) {
      if (condition.is(op)) {
        open.addAll(condition.args());
      } else if (!condition.is(Op.CONSTANT) || condition.isNull()) {
        open.add(condition);
      } else if (condition.isTrue() != neutral.isTrue()) {
        return condition;
      }
    }
    return open.isEmpty()
        ? neutral
        : open.size() == 1 ? open.get(0) : of(op, SqlType.BOOLEAN, open);
  }

  /** Adds conditions that are all true just when the given one is. */
  public static void addConjuncts(Scalar condition, List<Scalar> conjuncts) {
    if (condition.is(Op.AND)) {
      condition.args().forEach(arg -> addConjuncts(arg, conjuncts));
    } else if (condition.is(Op.NOT) && condition.arg(0).is(Op.OR)) {
      condition.arg(0).args().forEach(arg -> addConjuncts(not(arg), conjuncts));
    } else if (!condition.isTrue()) {
      conjuncts.add(condition);
    }
  }

  /** Returns whether two rows are the same, with NULL like any other value. */
  public static Scalar same(List<Scalar> a, List<Scalar> b) {
    List<Scalar> all = new ArrayList<>();
    for (int i = 0; i < a.size(); i++) {
      all.add(test(Op.SAME, a.get(i), b.get(i)));
    }
    return and(all);
  }

  /** Returns an expression with what its constant operands decide worked out. */
  public static Scalar fold(Scalar s) {
    return switch (s.op()) {
      case NOT -> not(s.arg(0));
      case AND -> and(s.args());
      case OR -> or(s.args());
      case IS_NULL -> isNull(s.arg(0));
      case COALESCE -> s.arg(0).is(Op.MEMBER) ? s.arg(0) : s;
      case EQUAL, AT_MOST, LESS, ADD, SUBTRACT, MULTIPLY, DIVIDE, CONVERT, ABS, RECODE, FLOOR ->
          s.args().stream().anyMatch(Scalar::isNull) ? constant(null, s.type()) : s;
      default -> s;
    };
  }

  public static Scalar exists(Rel rel) {
    return new Scalar(Op.EXISTS, SqlType.BOOLEAN, List.of(), null, rel, null);
  }

  public static Scalar exists(Rel rel, Scalar condition) {
    return exists(Rel.select(List.of(rel), List.of(condition), List.of()));
  }

  public static Scalar in(Scalar value, Rel rel) {
    return new Scalar(Op.IN, SqlType.BOOLEAN, List.of(value), null, rel, null);
  }

  /** Returns the three-valued disjunction of a condition over the rows of a relation. */
  public static Scalar any(Rel rel, Scalar condition) {
    Scalar doubt = and(List.of(exists(rel, isNull(condition)), UNKNOWN));
    return or(List.of(exists(rel, condition), doubt));
  }

  /** Returns {@code ONLY}, {@code SUM}, {@code MIN} or {@code MAX} of a relation's column. */
  public static Scalar over(Op op, SqlType type, Rel rel) {
    return new Scalar(op, type, List.of(), null, rel, null);
  }

  /**
   * Returns an aggregate or {@code EXISTS} marked as ranging over the rows of a group, which it may
   * take to have some.
   */
  public static Scalar inGroup(Scalar aggregate, Object group) {
    return new Scalar(aggregate.op(), aggregate.type(), List.of(), group, aggregate.rel(), null);
  }

  /** Returns one of two values of a type. */
  public static Scalar choose(Scalar condition, Scalar then, Scalar otherwise) {
    return condition.is(Op.CONSTANT)
        ? (condition.isTrue() ? then : otherwise)
        : of(Op.CASE, then.type(), condition, then, otherwise);
  }

  /** Returns the value where the condition is true, and else NULL. */
  public static Scalar when(Scalar condition, Scalar value) {
    return choose(condition, value, constant(null, value.type()));
  }

  /** Returns 1 where a condition is true, and else 0. */
  public static Scalar bit(Scalar condition) {
    return choose(
        condition, constant(Rational.ONE, SqlType.BIGINT), constant(Rational.ZERO, SqlType.BIGINT));
  }

  /** Returns a whole number moved by a constant. */
  public static Scalar plus(Scalar number, long offset) {
    return offset == 0 ? number : of(Op.ADD, SqlType.HUGEINT, number, integer(offset));
  }

  /** Returns a call that is NULL where it would fail, if DuckDB can catch that. */
  public static Scalar attempted(Scalar call) {
    Predicate<Scalar> uncatchable =
        s ->
            s.hasRel()
                || (s.is(Op.CONVERT) && s.arg(0).type().is(Kind.FLOATING))
                || (s.is(Op.CALL) && s.template().equals(Template.FIXED_INTERVAL));
    boolean simple = call.is(Op.CALL) && Rewrite.find(List.of(call), uncatchable).isEmpty();
    return simple ? call(Template.of("TRY(", ")"), call.type(), List.of(call)) : call;
  }
}
