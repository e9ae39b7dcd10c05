package dev.modata.smtlib.internal.read;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.normal.Expr;
import dev.modata.logic.internal.normal.Exprs;
import dev.modata.logic.internal.normal.UnknownFunction;
import dev.modata.logic.internal.normal.Unknowns;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The operators of the core theory and of arithmetic. */
final class SmtOperators {
  static final Set<String> NAMES =
      Set.of(
          "true",
          "false",
          "not",
          "and",
          "or",
          "=>",
          "xor",
          "=",
          "distinct",
          "ite",
          "+",
          "-",
          "*",
          "/",
          "div",
          "mod",
          "abs",
          "<=",
          "<",
          ">=",
          ">",
          "to_real",
          "to_int",
          "is_int");

  /** More terms than this are told apart by one constraint instead of pair by pair. */
  private static final int MOST_PAIRED = 64;

  /** The standard leaves division by zero to the model: each operator has an unknown function. */
  private final Map<String, UnknownFunction> byZero = new HashMap<>();

  /** Stands in for products and quotients while a definition's parameters have no values. */
  private final Expr placeholder = Exprs.unknown(new Unknowns("", 1, Unknowns.Range.REALS));

  /** If only {@code checking} sorts, what is not linear is let through. */
  SortedTerm apply(Call call, boolean checking) {
    return switch (call.name) {
      case "true", "false" -> SortedTerm.bool(Exprs.truth(call.exactly(0).name.equals("true")));
      case "not" -> SortedTerm.bool(Exprs.not(call.exactly(1).all(Sort.BOOL).get(0)));
      case "and" -> SortedTerm.bool(Exprs.and(call.all(Sort.BOOL)));
      case "or" -> SortedTerm.bool(Exprs.or(call.all(Sort.BOOL)));
      case "=>" -> SortedTerm.bool(implication(call.atLeast(2).all(Sort.BOOL)));
      case "xor" -> SortedTerm.bool(parity(call.atLeast(2).all(Sort.BOOL)));
      case "=" -> SortedTerm.bool(allEqual(call.atLeast(2)));
      case "distinct" -> SortedTerm.bool(distinct(call.atLeast(2)));
      case "ite" -> choice(call.exactly(3));
      case "<=", "<", ">=", ">" ->
          SortedTerm.bool(chain(call.name, call.atLeast(2).all(Sort.REAL)));
      case "is_int" -> {
        Expr number = call.exactly(1).all(Sort.REAL).get(0);
        yield SortedTerm.bool(Exprs.atMost(number, Exprs.floor(number)));
      }
      case "to_real" -> call.exactly(1).get(0, Sort.REAL);
      case "to_int" ->
          SortedTerm.scalar(Sort.INT, Exprs.floor(call.exactly(1).all(Sort.REAL).get(0)));
      case "/" -> SortedTerm.scalar(Sort.REAL, quotient(call.atLeast(2), Sort.REAL, checking));
      case "div" -> SortedTerm.scalar(Sort.INT, quotient(call.atLeast(2), Sort.INT, checking));
      case "mod" -> SortedTerm.scalar(Sort.INT, quotient(call.exactly(2), Sort.INT, checking));
      default -> {
        Expr number = arithmetic(call.atLeast(1), checking);
        yield SortedTerm.scalar(call.commonSort(0), number);
      }
    };
  }

  private static Expr implication(List<Expr> parts) {
    for (int i = 0; i < parts.size() - 1; i++) {
      parts.set(i, Exprs.not(parts.get(i)));
    }
    return Exprs.or(parts);
  }

  private static Expr parity(List<Expr> parts) {
    Expr odd = Exprs.FALSE;
    for (Expr part : parts) {
      odd = Exprs.not(Exprs.equal(odd, part));
    }
    return odd;
  }

  private static Expr allEqual(Call call) {
    call.commonSort(0);
    List<Expr> links = new ArrayList<>();
    for (int i = 1; i < call.size(); i++) {
      links.add(equal(call.get(i - 1), call.get(i)));
    }
    return Exprs.and(links);
  }

  /** Returns whether two terms whose sorts join are equal. */
  static Expr equal(SortedTerm first, SortedTerm second) {
    if (first.sort().isSet()) {
      return Exprs.and(Relations.subset(first, second), Relations.subset(second, first));
    }
    if (!first.sort().isTuple()) {
      return Exprs.equal(first.expr(), second.expr());
    }
    List<Expr> fields = new ArrayList<>();
    for (int i = 0; i < first.fields().size(); i++) {
      fields.add(equal(first.fields().get(i), second.fields().get(i)));
    }
    return Exprs.and(fields);
  }

  private static Expr distinct(Call call) {
    List<Expr> parts = new ArrayList<>();
    if (!call.commonSort(0).hasSet() && call.size() > MOST_PAIRED) {
      for (SortedTerm term : call.arguments) {
        parts.add(Exprs.each(List.of(), Exprs.TRUE, term.scalars()));
      }
      return Exprs.distinct(parts);
    }
    for (int i = 0; i < call.size(); i++) {
      for (int j = 0; j < i; j++) {
        parts.add(Exprs.not(equal(call.get(j), call.get(i))));
      }
    }
    return Exprs.and(parts);
  }

  private static SortedTerm choice(Call call) {
    Sort sort = call.commonSort(1);
    return choice(call.get(0, Sort.BOOL).expr(), call.get(1, sort), call.get(2, sort));
  }

  private static SortedTerm choice(Expr test, SortedTerm then, SortedTerm otherwise) {
    if (then.sort().isSet()) {
      return Relations.choice(test, then, otherwise);
    }
    if (!then.sort().isTuple()) {
      return SortedTerm.scalar(then.sort(), Exprs.ifThenElse(test, then.expr(), otherwise.expr()));
    }
    List<SortedTerm> fields = new ArrayList<>();
    for (int i = 0; i < then.fields().size(); i++) {
      fields.add(choice(test, then.fields().get(i), otherwise.fields().get(i)));
    }
    return SortedTerm.tuple(fields);
  }

  private static Expr chain(String relation, List<Expr> numbers) {
    List<Expr> links = new ArrayList<>();
    for (int i = 1; i < numbers.size(); i++) {
      boolean ascending = relation.startsWith("<");
      Expr lesser = numbers.get(ascending ? i - 1 : i);
      Expr greater = numbers.get(ascending ? i : i - 1);
      links.add(
          relation.endsWith("=") ? Exprs.atMost(lesser, greater) : Exprs.less(lesser, greater));
    }
    return Exprs.and(links);
  }

  private Expr arithmetic(Call call, boolean checking) {
    List<Expr> numbers = call.all(Sort.REAL);
    switch (call.name) {
      case "abs" -> {
        Expr number = numbers.get(call.exactly(1).size() - 1);
        return Exprs.ifThenElse(Exprs.atMost(Exprs.ZERO, number), number, Exprs.negate(number));
      }
      case "*" -> {
        Expr product = Exprs.ONE;
        for (Expr factor : numbers) {
          if (!product.isKnown() && !factor.isKnown()) {
            return notLinear(call, checking, "multiplies two unknowns");
          }
          product = Exprs.multiply(product, factor);
        }
        return product;
      }
      case "-" -> {
        for (int i = numbers.size() == 1 ? 0 : 1; i < numbers.size(); i++) {
          numbers.set(i, Exprs.negate(numbers.get(i)));
        }
        return Exprs.add(numbers);
      }
      default -> {
        return Exprs.add(numbers);
      }
    }
  }

  private Expr quotient(Call call, Sort sort, boolean checking) {
    List<Expr> numbers = call.all(sort);
    Expr result = numbers.get(0);
    for (Expr divisor : numbers.subList(1, numbers.size())) {
      if (!divisor.isConstant()) {
        return notLinear(call, checking, "divides by a term that is not a constant");
      }
      if (divisor.isFalse()) {
        UnknownFunction function =
            byZero.computeIfAbsent(
                call.name, name -> new UnknownFunction(name + "0", sort.range()));
        result = Exprs.apply(function, List.of(result));
      } else {
        result =
            call.name.equals("/")
                ? Exprs.divide(result, divisor)
                : divide(result, divisor.constant(), call.name.equals("mod"));
      }
    }
    return result;
  }

  /** Divides so that the remainder is never negative. */
  static Expr divide(Expr dividend, Rational divisor, boolean remainder) {
    Expr floor = Exprs.floor(Exprs.divide(dividend, Exprs.constant(divisor.abs())));
    return remainder
        ? Exprs.subtract(dividend, Exprs.multiply(Exprs.constant(divisor.abs()), floor))
        : Exprs.multiply(Exprs.constant(divisor.signum()), floor);
  }

  private Expr notLinear(Call call, boolean checking, String fault) {
    if (!checking) {
      throw call.place.error(
          "this " + call.name + " " + fault + "; only linear terms are supported");
    }
    return placeholder;
  }
}
