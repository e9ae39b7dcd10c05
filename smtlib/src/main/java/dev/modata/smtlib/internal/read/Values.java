package dev.modata.smtlib.internal.read;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.normal.Assignment;
import dev.modata.logic.internal.normal.Evaluator;
import dev.modata.logic.internal.normal.Exprs;
import java.util.Arrays;
import java.util.Collection;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Writes values, and models, in SMT-LIB's notation. */
public final class Values {
  private Values() {}

  /** Writes a scalar. A value of a declared sort gets an abstract name. */
  public static String write(Rational value, Sort sort) {
    if (sort.equals(Sort.BOOL)) {
      return value.signum() != 0 ? "true" : "false";
    }
    if (!sort.isNumber()) {
      return "(as " + Sexp.quoteSymbol("@" + sort.name() + "_" + value) + " " + sort + ")";
    }
    String point = sort.equals(Sort.REAL) ? ".0" : "";
    String top = value.abs().numerator() + point;
    String size = value.isInteger() ? top : "(/ " + top + " " + value.denominator() + point + ")";
    return value.signum() < 0 ? "(- " + size + ")" : size;
  }

  /** Writes a term's value. */
  public static String write(SortedTerm term, Evaluator model) {
    if (term.sort().isSet()) {
      return writeSet(term, model);
    }
    if (!term.sort().isTuple()) {
      return write(model.value(term.expr()), term.sort());
    }
    StringBuilder text = new StringBuilder("(tuple");
    for (SortedTerm field : term.fields()) {
      text.append(' ').append(write(field, model));
    }
    return text.append(')').toString();
  }

  private static String writeSet(SortedTerm set, Evaluator model) {
    Set<String> elements = new LinkedHashSet<>();
    for (Relation.Branch branch : set.relation().open()) {
      model.forEach(
          Exprs.each(branch.rows(), branch.where(), branch.element().scalars()),
          (positions, values) -> {
            Iterator<Rational> next = Arrays.asList(values).iterator();
            Sort sort = set.sort().parts().get(0);
            elements.add(
                write(SortedTerm.assemble(sort, unused -> Exprs.constant(next.next())), model));
          });
    }
    String empty = "(as set.empty " + set.sort() + ")";
    return elements.isEmpty()
        ? empty
        : "(set.insert " + String.join(" ", elements) + " " + empty + ")";
  }

  /** Writes a definition for each declared name. */
  public static String model(Collection<Symbol> symbols, Assignment assignment) {
    Evaluator model = new Evaluator(assignment);
    StringBuilder text = new StringBuilder("(\n");
    for (Symbol symbol : symbols) {
      String start = "  (define-fun " + Sexp.quoteSymbol(symbol.name());
      if (symbol instanceof Symbol.Constant constant
          && constant.origin() == Symbol.Origin.DECLARED) {
        text.append(start).append(" () ").append(constant.term().sort()).append(' ');
        text.append(write(constant.term(), model)).append(")\n");
      } else if (symbol instanceof Symbol.Uninterpreted function) {
        writeFunction(function, assignment.points(function.function()), text.append(start));
      }
    }
    return text.append(')').toString();
  }

  private static void writeFunction(
      Symbol.Uninterpreted function, Map<List<Rational>, Rational> points, StringBuilder text) {
    List<Sort> domain = function.domain();
    for (int i = 0; i < domain.size(); i++) {
      text.append(i == 0 ? " ((x" : " (x").append(i).append(' ').append(domain.get(i)).append(')');
    }
    text.append(") ").append(function.result());
    points.forEach(
        (arguments, result) -> {
          text.append(domain.size() > 1 ? "\n    (ite (and" : "\n    (ite");
          for (int i = 0; i < domain.size(); i++) {
            text.append(" (= x").append(i).append(' ');
            text.append(write(arguments.get(i), domain.get(i))).append(')');
          }
          text.append(domain.size() > 1 ? ") " : " ").append(write(result, function.result()));
        });
    text.append(' ').append(write(function.function().range().plainest(), function.result()));
    text.append(")".repeat(points.size())).append(")\n");
  }
}
