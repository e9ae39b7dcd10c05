package dev.modata.logic.internal.normal;

import dev.modata.logic.Rational;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * An immutable node of the normal form: a number, a condition or a comprehension. Nodes are
 * compared by identity and may be shared; a shared node is worked on once for each binding of its
 * free rows. {@link Exprs} builds them.
 */
public final class Expr {
  /** What a node is. A condition used as a number is 1 or 0. */
  public enum Op {
    /** {@link #constant}. As a condition it is 0 or 1. */
    CONSTANT,
    /** The position of {@link #row}. */
    POSITION,
    /** {@link #column} at the position of {@link #row}. */
    FIELD,
    /** The member of {@link #family} whose index is the argument, which reads no unknown. */
    UNKNOWN,
    /** {@link #function} at the arguments. */
    APPLY,
    ADD,
    /** Two factors, of which at least one reads no unknown. */
    MULTIPLY,
    /** An exact quotient, whose divisor reads no unknown. It is 0 if the divisor is. */
    DIVIDE,
    /** Two factors that both read unknowns, and where that was {@link #written}. */
    PRODUCT,
    /** As {@link #DIVIDE}, but the divisor reads unknowns. */
    QUOTIENT,
    /** The square root, as {@link SquareRoots#nearest} gives it. */
    ROOT,
    FLOOR,
    /** The second argument if the first holds, else the third. */
    IF,
    /** The total of the values that its one comprehension yields. */
    SUM,
    /** The greatest value that its comprehensions yield, or 0 if they yield none. */
    MAX,
    AT_MOST,
    EQUAL,
    NOT,
    AND,
    OR,
    /** Whether its one comprehension yields anything. */
    EXISTS,
    /** Whether the tuples that its comprehensions yield are pairwise different. */
    DISTINCT,
    /**
     * Whether every node that its comprehensions yield alone is reached from node -1, over the
     * links that they yield as pairs. Nodes are known. It stands only where it must hold.
     */
    REACHED,
    /**
     * A comprehension. For each binding of {@link #rows} at which the first argument holds, it
     * yields the tuple of the other arguments. With no rows there is one binding.
     */
    EACH
  }

  private final Op op;
  private final List<Expr> args;
  private final @Nullable Object payload;
  private final List<Row> rows;
  private final List<Row> freeRows;
  private final boolean known;
  private final boolean scans;
  private final boolean products;
  private final boolean condition;

  Expr(Op op, List<Expr> args, @Nullable Object payload, List<Row> rows) {
    this.op = op;
    this.args = List.copyOf(args);
    this.payload = payload;
    this.rows = List.copyOf(rows);
    boolean allKnown = op != Op.UNKNOWN && op != Op.APPLY;
    boolean anyScans = op == Op.EACH && !rows.isEmpty();
    boolean anyProducts = op == Op.PRODUCT;
    List<Row> free = op == Op.EACH ? List.of() : this.rows;
    for (Expr arg : args) {
      allKnown &= arg.known;
      anyScans |= arg.scans;
      anyProducts |= arg.products;
      free = union(free, arg.freeRows);
    }
    if (op == Op.EACH && !free.isEmpty()) {
      free = new ArrayList<>(free);
      free.removeAll(rows);
    }
    this.freeRows = List.copyOf(free);
    this.known = allKnown;
    this.scans = anyScans;
    this.products = anyProducts;
    this.condition =
        switch (op) {
          case AT_MOST, EQUAL, NOT, AND, OR, EXISTS, DISTINCT, REACHED -> true;
          case CONSTANT -> Rational.ZERO.equals(payload) || Rational.ONE.equals(payload);
          case IF -> args.get(1).condition && args.get(2).condition;
          default -> false;
        };
  }

  private static List<Row> union(List<Row> a, List<Row> b) {
    if (b.isEmpty() || a.containsAll(b)) {
      return a;
    }
    if (b.containsAll(a)) {
      return b;
    }
    List<Row> both = new ArrayList<>(a);
    both.removeAll(b);
    both.addAll(b);
    return both;
  }

  public Op op() {
    return op;
  }

  public List<Expr> args() {
    return args;
  }

  public Expr arg(int index) {
    return args.get(index);
  }

  public Rational constant() {
    return (Rational) Objects.requireNonNull(payload);
  }

  public Column column() {
    return (Column) Objects.requireNonNull(payload);
  }

  public Unknowns family() {
    return (Unknowns) Objects.requireNonNull(payload);
  }

  public UnknownFunction function() {
    return (UnknownFunction) Objects.requireNonNull(payload);
  }

  public Written written() {
    return (Written) Objects.requireNonNull(payload);
  }

  /** Returns the constant, column, family, function or place, if this node has one. */
  public @Nullable Object payload() {
    return payload;
  }

  /** Returns the row that a position or a field reads. */
  public Row row() {
    return rows.get(0);
  }

  /** Returns the rows that a comprehension binds. */
  public List<Row> rows() {
    return rows;
  }

  /** Returns the filter of a comprehension. */
  public Expr where() {
    return args.get(0);
  }

  /** Returns the tuple that a comprehension yields. */
  public List<Expr> values() {
    return args.subList(1, args.size());
  }

  /** Returns the rows that this reads and does not bind. */
  public List<Row> freeRows() {
    return freeRows;
  }

  /** Tells whether this reads no unknown, so that it has a value once its free rows are bound. */
  public boolean isKnown() {
    return known;
  }

  /** Tells whether a comprehension in this ranges over a table. */
  public boolean scans() {
    return scans;
  }

  /** Tells whether this multiplies two unknowns anywhere. */
  public boolean hasProducts() {
    return products;
  }

  public boolean isCondition() {
    return condition;
  }

  public boolean isConstant() {
    return op == Op.CONSTANT;
  }

  public boolean isTrue() {
    return op == Op.CONSTANT && Rational.ONE.equals(payload);
  }

  /** Tells whether this is the constant 0, which is also false. */
  public boolean isFalse() {
    return op == Op.CONSTANT && Rational.ZERO.equals(payload);
  }
}
