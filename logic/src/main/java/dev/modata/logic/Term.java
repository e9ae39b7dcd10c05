package dev.modata.logic;

import java.util.List;

/** A number or a pair of terms. A tuple is pairs nested to the right: {@code (a, (b, c))}. */
public sealed interface Term
    permits Variable,
        Term.Constant,
        Term.Plus,
        Term.Times,
        Term.Pair,
        Term.Left,
        Term.Right,
        Term.Call,
        Term.Bound {

  /** A known number. */
  record Constant(Rational value) implements Term {}

  /** The sum of two numbers. */
  record Plus(Term first, Term second) implements Term {
    /** Checks that both are numbers. */
    public Plus {
      Types.requireNumber(first);
      Types.requireNumber(second);
    }
  }

  /** A known multiple of a number. */
  record Times(Rational factor, Term term) implements Term {
    /** Checks that the term is a number. */
    public Times {
      Types.requireNumber(term);
    }
  }

  /** Two terms together. */
  record Pair(Term first, Term second) implements Term {
    @Override
    public Type type() {
      return new Type.PairOf(first.type(), second.type());
    }
  }

  /** The first half of a pair. */
  record Left(Term pair) implements Term {
    /** Checks that the term is a pair. */
    public Left {
      Types.pairType(pair);
    }

    @Override
    public Type type() {
      return Types.pairType(pair).left();
    }
  }

  /** The second half of a pair. */
  record Right(Term pair) implements Term {
    /** Checks that the term is a pair. */
    public Right {
      Types.pairType(pair);
    }

    @Override
    public Type type() {
      return Types.pairType(pair).right();
    }
  }

  /** An unknown function's result. */
  record Call(FunctionSymbol function, List<Term> arguments) implements Term {
    /** Checks that the function has as many numbers as it takes. */
    public Call {
      arguments = List.copyOf(arguments);
      arguments.forEach(Types::requireNumber);
      if (arguments.size() != function.arity()) {
        throw new IllegalArgumentException(
            function + " takes " + function.arity() + " arguments, not " + arguments.size());
      }
    }
  }

  /** The row that a selection is testing. It has a meaning only in that selection's condition. */
  final class Bound implements Term {
    private final Type type;

    Bound(Type type) {
      this.type = type;
    }

    @Override
    public Type type() {
      return type;
    }
  }

  /** Returns the constant. */
  static Term of(long value) {
    return of(Rational.of(value));
  }

  /** Returns the constant. */
  static Term of(Rational value) {
    return new Constant(value);
  }

  /** Returns the tuple of one or more terms. A tuple of one is that term. */
  static Term tuple(Term... parts) {
    if (parts.length == 0) {
      throw new IllegalArgumentException("a tuple needs a term");
    }
    Term tuple = parts[parts.length - 1];
    for (int i = parts.length - 2; i >= 0; i--) {
      tuple = new Pair(parts[i], tuple);
    }
    return tuple;
  }

  /** Returns the type. */
  default Type type() {
    return Type.NUMBER;
  }

  /** Returns the first half of this pair. */
  default Term left() {
    return new Left(this);
  }

  /** Returns the second half of this pair. */
  default Term right() {
    return new Right(this);
  }

  /** Returns a part of this tuple, counting from 0. */
  default Term at(int index) {
    if (index < 0) {
      throw new IllegalArgumentException("a tuple has no part " + index);
    }
    Term rest = this;
    for (int i = 0; i < index; i++) {
      rest = rest.right();
    }
    return rest.type() instanceof Type.PairOf ? rest.left() : rest;
  }

  /** Returns {@code this + other}. */
  default Term plus(Term other) {
    return new Plus(this, other);
  }

  /** Returns {@code this + constant}. */
  default Term plus(long constant) {
    return plus(of(constant));
  }

  /** Returns {@code this - other}. */
  default Term minus(Term other) {
    return plus(other.times(-1));
  }

  /** Returns {@code factor * this}. */
  default Term times(long factor) {
    return new Times(Rational.of(factor), this);
  }

  /** Returns {@code this <= other}, on numbers. */
  default Formula atMost(Term other) {
    return new Formula.AtMost(this, other);
  }

  /** Returns {@code this <= constant}. */
  default Formula atMost(long constant) {
    return atMost(of(constant));
  }

  /** Returns {@code this >= other}, on numbers. */
  default Formula atLeast(Term other) {
    return other.atMost(this);
  }

  /** Returns {@code this >= constant}. */
  default Formula atLeast(long constant) {
    return atLeast(of(constant));
  }

  /** Returns {@code this < other}. Pairs are ordered by their first halves, then their second. */
  default Formula lessThan(Term other) {
    Types.requireSame(type(), other.type());
    if (type() instanceof Type.PairOf) {
      Formula tie = left().equalTo(other.left());
      return left().lessThan(other.left()).or(tie.and(right().lessThan(other.right())));
    }
    return atLeast(other).not();
  }

  /** Returns {@code this = other}, on terms of one type. */
  default Formula equalTo(Term other) {
    Types.requireSame(type(), other.type());
    return type() instanceof Type.PairOf
        ? left().equalTo(other.left()).and(right().equalTo(other.right()))
        : atMost(other).and(atLeast(other));
  }

  /** Returns {@code this = constant}. */
  default Formula equalTo(long constant) {
    return equalTo(of(constant));
  }

  /** Returns that this is a row of the table. */
  default Formula in(Table table) {
    return table.exists(this::equalTo);
  }
}
