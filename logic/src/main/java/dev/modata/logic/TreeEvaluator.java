package dev.modata.logic;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Evaluates trees by their definitions, sharing no code with any engine. */
final class TreeEvaluator {
  private final Valuation valuation;
  private final Map<Term.Bound, Term> bound = new HashMap<>();

  TreeEvaluator(Valuation valuation) {
    this.valuation = valuation;
  }

  boolean holds(Formula formula) {
    if (formula instanceof Formula.AtMost atom) {
      return number(atom.lesser()).compareTo(number(atom.greater())) <= 0;
    }
    if (formula instanceof Formula.Not not) {
      return !holds(not.negated());
    }
    if (formula instanceof Formula.Or or) {
      for (Formula option : or.options()) {
        if (holds(option)) {
          return true;
        }
      }
      return false;
    }
    return !rows(((Formula.NotEmpty) formula).table()).isEmpty();
  }

  Rational number(Term term) {
    return ((Term.Constant) value(term)).value();
  }

  private Term value(Term term) {
    if (term instanceof Variable variable) {
      return Term.of(valuation.valueOf(variable));
    }
    if (term instanceof Term.Plus) {
      // A chain of plus may be longer than the caller's stack is deep.
      Rational sum = Rational.ZERO;
      Term rest = term;
      while (rest instanceof Term.Plus plus) {
        sum = sum.add(number(plus.second()));
        rest = plus.first();
      }
      return Term.of(sum.add(number(rest)));
    }
    if (term instanceof Term.Times times) {
      return Term.of(times.factor().multiply(number(times.term())));
    }
    if (term instanceof Term.Pair pair) {
      return new Term.Pair(value(pair.first()), value(pair.second()));
    }
    if (term instanceof Term.Left left) {
      return ((Term.Pair) value(left.pair())).first();
    }
    if (term instanceof Term.Right right) {
      return ((Term.Pair) value(right.pair())).second();
    }
    if (term instanceof Term.Call call) {
      List<Rational> arguments = call.arguments().stream().map(this::number).toList();
      return Term.of(valuation.valueOf(call.function(), arguments));
    }
    Term value = term instanceof Term.Bound row ? bound.get(row) : term;
    if (value == null) {
      throw new IllegalArgumentException("a selection's row is used outside its condition");
    }
    return value;
  }

  List<Term> rows(Table table) {
    List<Term> rows = new ArrayList<>();
    if (table instanceof Table.Literal literal) {
      literal.rows().forEach(row -> rows.add(value(row)));
    } else if (table instanceof Table.Data data) {
      for (int row = 0; row < data.size(); row++) {
        Term[] cells = new Term[data.width()];
        for (int column = 0; column < cells.length; column++) {
          cells[column] = Term.of(data.cell(row, column));
        }
        rows.add(Term.tuple(cells));
      }
    } else if (table instanceof Table.Selection selection) {
      for (Term row : rows(selection.source())) {
        bound.put(selection.row(), row);
        if (holds(selection.condition())) {
          rows.add(row);
        }
      }
      bound.remove(selection.row());
    } else if (table instanceof Table.Product product) {
      List<Term> rights = rows(product.right());
      for (Term left : rows(product.left())) {
        rights.forEach(right -> rows.add(new Term.Pair(left, right)));
      }
    } else {
      rows.addAll(rows(((Table.Union) table).left()));
      rows.addAll(rows(((Table.Union) table).right()));
    }
    return rows;
  }
}
