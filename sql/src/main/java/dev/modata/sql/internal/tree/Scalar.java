package dev.modata.sql.internal.tree;

import dev.modata.logic.Rational;
import dev.modata.sql.internal.syntax.Place;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** An immutable bound expression. {@link Scalars} builds them. Compared by identity. */
public final class Scalar {
  /** What an expression is. Arithmetic is exact, and NULL when it divides by zero. */
  public enum Op {
    /** A rational (a date, timestamp or enum by its code), a boolean, a string or NULL. */
    CONSTANT,
    REF,
    /** A template that only DuckDB can evaluate, over arguments of their plain types. */
    CALL,
    /** A {@code ?}, until its statement gives it a member of a family for each row. */
    FRESH,
    /** The member of a family at a known index. */
    MEMBER,
    /** An unknown function, whose results are a family, at the arguments. */
    APPLY,
    ADD,
    SUBTRACT,
    MULTIPLY,
    DIVIDE,
    /** A sum divided by its count. */
    MEAN,
    /** The quotient of integers, rounded towards zero. */
    QUOTIENT,
    REMAINDER,
    ABS,
    LEAST,
    GREATEST,
    /** The same value in another type; a double is rounded, and a timestamp cut to its date. */
    CONVERT,
    /** The nearest number of the type. A tie goes away from zero, or from a double to even. */
    ROUND,
    /** The greatest whole number that is no larger. */
    FLOOR,
    /** What the solver cannot compute, which is an error once a goal reads it. */
    REFUSED,
    /** Conditions and results in turn, and last the result if no condition is true. */
    CASE,
    COALESCE,
    EQUAL,
    AT_MOST,
    LESS,
    /** Equality under which NULL is a value like any other. */
    SAME,
    IS_NULL,
    NOT,
    AND,
    OR,
    EXISTS,
    /** Whether the argument is in the one column of a relation. */
    IN,
    /** The cell of a relation that may have no more than one row. */
    ONLY,
    /** The sum of a relation's one column. */
    SUM,
    MIN,
    MAX,
    /** A {@link Window} function, which is a whole cell of {@link Rel.Ordered}. */
    WINDOW,
    /** A date as its days from 1970, a timestamp, time or interval as its microseconds, or back. */
    RECODE,
    /** The square root, or the nearest double if that is irrational. */
    ROOT,
    /**
     * Whether the nodes in blocks of one cell are reached from node -1, over the links in blocks of
     * two.
     */
    REACHES,
    /** The first argument if the second holds. Otherwise it is NULL, and the first is 0. */
    TOTAL,
    /** The first argument, on which SQL fails where the second holds. */
    PARTIAL
  }

  private final Op op;
  private final SqlType type;
  private final List<Scalar> args;
  private final @Nullable Object payload;
  private final @Nullable Rel rel;
  private final @Nullable Place place;
  private final Set<Var> free;
  private final boolean symbolic;

  /** Creates a node as it is given. */
  public Scalar(
      Op op,
      SqlType type,
      List<Scalar> args,
      @Nullable Object payload,
      @Nullable Rel rel,
      @Nullable Place place) {
    this.op = op;
    this.type = type;
    this.args = List.copyOf(args);
    this.payload = payload;
    this.rel = rel;
    this.place = place;
    boolean unknowns = op == Op.FRESH || op == Op.MEMBER || op == Op.APPLY || op == Op.REFUSED;
    Set<Var> read = rel != null ? rel.free() : payload instanceof Var v ? Set.of(v) : Set.of();
    for (Scalar arg : args) {
      unknowns |= arg.symbolic;
      read = union(read, arg.free);
    }
    this.free = read;
    this.symbolic = unknowns || (rel != null && rel.isSymbolic());
  }

  private static Set<Var> union(Set<Var> a, Set<Var> b) {
    if (a.isEmpty() || a.containsAll(b)) {
      return a.isEmpty() ? b : a;
    }
    Set<Var> both = new LinkedHashSet<>(a);
    both.addAll(b);
    return both;
  }

  public Op op() {
    return op;
  }

  public boolean is(Op other) {
    return op == other;
  }

  public SqlType type() {
    return type;
  }

  public List<Scalar> args() {
    return args;
  }

  public Scalar arg(int index) {
    return args.get(index);
  }

  /** Returns a constant's value, or what else the operation carries. */
  public @Nullable Object payload() {
    return payload;
  }

  public Rational number() {
    return (Rational) Objects.requireNonNull(payload);
  }

  public Var column() {
    return (Var) Objects.requireNonNull(payload);
  }

  public Family family() {
    return (Family) Objects.requireNonNull(payload);
  }

  public Template template() {
    return (Template) Objects.requireNonNull(payload);
  }

  public Window window() {
    return (Window) Objects.requireNonNull(payload);
  }

  public boolean hasRel() {
    return rel != null;
  }

  public Rel rel() {
    return Objects.requireNonNull(rel);
  }

  /** Returns where the user wrote this, or else the given place. */
  public Place place(Place otherwise) {
    return place == null ? otherwise : place;
  }

  public Scalar at(Place where) {
    return new Scalar(op, type, args, payload, rel, where);
  }

  /** Returns the columns that this reads from the queries around it. */
  public Set<Var> free() {
    return free;
  }

  /** Tells whether an unknown occurs in this tree. */
  public boolean isSymbolic() {
    return symbolic;
  }

  /** Tells whether the value may depend on an unknown, in this tree or through a column. */
  public boolean varies() {
    for (Var column : free) {
      if (column.varies()) {
        return true;
      }
    }
    return symbolic;
  }

  public boolean isNull() {
    return op == Op.CONSTANT && payload == null;
  }

  public boolean isTrue() {
    return op == Op.CONSTANT && payload instanceof Boolean truth && truth;
  }

  /** Tells whether this is a constant other than TRUE. */
  public boolean isNeverTrue() {
    return op == Op.CONSTANT && !isTrue();
  }

  /** Tells whether two expressions are written alike. */
  public boolean matches(Scalar other) {
    boolean alike =
        op == other.op
            && type.equals(other.type)
            && args.size() == other.args.size()
            && Objects.equals(payload, other.payload)
            && Objects.equals(rel, other.rel);
    for (int i = 0; alike && i < args.size(); i++) {
      alike = arg(i).equals(other.arg(i)) || arg(i).matches(other.arg(i));
    }
    return alike;
  }

  /** Returns the same operation on other operands, or this if they are the same. */
  public Scalar with(List<Scalar> newArgs, @Nullable Rel newRel) {
    boolean same = newArgs.equals(args) && Objects.equals(newRel, rel);
    return same ? this : new Scalar(op, type, newArgs, payload, newRel, place);
  }
}
