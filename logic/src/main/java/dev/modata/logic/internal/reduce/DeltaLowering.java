package dev.modata.logic.internal.reduce;

import dev.modata.logic.Formula;
import dev.modata.logic.FunctionSymbol;
import dev.modata.logic.Problem;
import dev.modata.logic.Rational;
import dev.modata.logic.Table;
import dev.modata.logic.Term;
import dev.modata.logic.Type;
import dev.modata.logic.Variable;
import dev.modata.logic.internal.LimitExceededException;
import dev.modata.logic.internal.normal.Column;
import dev.modata.logic.internal.normal.Expr;
import dev.modata.logic.internal.normal.Exprs;
import dev.modata.logic.internal.normal.NormalProblem;
import dev.modata.logic.internal.normal.Row;
import dev.modata.logic.internal.normal.UnknownFunction;
import dev.modata.logic.internal.normal.Unknowns;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;

/**
 * Lowers the public trees to the normal form. A term becomes the list of the numbers in it, and a
 * table a union of comprehensions, since selection and product distribute over union.
 */
public final class DeltaLowering {
  /** Past this many, a literal's symbolic rows are separate comprehensions instead of patches. */
  private static final int MOST_PATCHES = 64;

  private final Map<Variable, Unknowns> families = new HashMap<>();
  private final Map<FunctionSymbol, UnknownFunction> functions = new HashMap<>();
  private final Map<Term.Bound, List<Expr>> bound = new HashMap<>();
  private final Map<Table.Data, List<Column>> data = new HashMap<>();

  // Shared subtrees stay shared. These hold only under the rows that are bound now.
  private IdentityHashMap<Formula, Expr> formulas = new IdentityHashMap<>();
  private IdentityHashMap<Term, List<Expr>> terms = new IdentityHashMap<>();

  public NormalProblem lower(Problem problem) {
    List<NormalProblem.Objective> objectives = new ArrayList<>();
    for (Problem.Objective objective : problem.objectives()) {
      objectives.add(new NormalProblem.Objective(number(objective.term()), objective.maximize()));
    }
    return new NormalProblem(
        List.of(new NormalProblem.Assertion("formula", lower(problem.formula()))), objectives);
  }

  /** Returns the family of one that stands for the variable. */
  public Unknowns family(Variable variable) {
    return families.computeIfAbsent(
        variable,
        v ->
            new Unknowns(
                v.name(),
                1,
                new Unknowns.Range(
                    v.isInteger(), v.low().orElse(null), v.high().orElse(null), false)));
  }

  public UnknownFunction function(FunctionSymbol symbol) {
    return functions.computeIfAbsent(
        symbol,
        f ->
            new UnknownFunction(
                f.name(), f.isInteger() ? Unknowns.Range.INTEGERS : Unknowns.Range.REALS));
  }

  private Expr lower(Formula formula) {
    Expr lowered = formulas.get(formula);
    if (lowered != null) {
      return lowered;
    }
    List<Expr> options = new ArrayList<>();
    if (formula instanceof Formula.AtMost atom) {
      options.add(Exprs.atMost(number(atom.lesser()), number(atom.greater())));
    } else if (formula instanceof Formula.Not not) {
      options.add(Exprs.not(lower(not.negated())));
    } else if (formula instanceof Formula.Or or) {
      or.options().forEach(option -> options.add(lower(option)));
    } else {
      for (Expr each : comprehensions(((Formula.NotEmpty) formula).table())) {
        options.add(Exprs.exists(each.rows(), each.where()));
      }
    }
    lowered = Exprs.or(options);
    formulas.put(formula, lowered);
    return lowered;
  }

  private Expr number(Term term) {
    return numbers(term).get(0);
  }

  private List<Expr> numbers(Term term) {
    List<Expr> numbers = terms.get(term);
    if (numbers == null) {
      numbers = flatten(term);
      terms.put(term, numbers);
    }
    return numbers;
  }

  private List<Expr> flatten(Term term) {
    if (term instanceof Term.Constant constant) {
      return List.of(Exprs.constant(constant.value()));
    }
    if (term instanceof Variable variable) {
      return List.of(Exprs.unknown(family(variable)));
    }
    if (term instanceof Term.Plus) {
      // A chain of plus is one sum; an addition for each link would copy all that is before it.
      Deque<Term> summands = new ArrayDeque<>();
      Term rest = term;
      while (rest instanceof Term.Plus plus && !terms.containsKey(rest)) {
        summands.push(plus.second());
        rest = plus.first();
      }
      summands.push(rest);
      return List.of(Exprs.add(summands.stream().map(this::number).toList()));
    }
    if (term instanceof Term.Times times) {
      return List.of(Exprs.multiply(Exprs.constant(times.factor()), number(times.term())));
    }
    if (term instanceof Term.Pair pair) {
      return concat(numbers(pair.first()), numbers(pair.second()));
    }
    if (term instanceof Term.Left left) {
      return numbers(left.pair()).subList(0, width(term.type()));
    }
    if (term instanceof Term.Right right) {
      List<Expr> both = numbers(right.pair());
      return both.subList(both.size() - width(term.type()), both.size());
    }
    if (term instanceof Term.Call call) {
      List<Expr> arguments = call.arguments().stream().map(this::number).toList();
      return List.of(Exprs.apply(function(call.function()), arguments));
    }
    List<Expr> row = bound.get((Term.Bound) term);
    if (row == null) {
      throw new IllegalArgumentException("a selection's row is used outside its condition");
    }
    return row;
  }

  private static int width(Type type) {
    return type instanceof Type.PairOf pair ? width(pair.left()) + width(pair.right()) : 1;
  }

  private static <T> List<T> concat(List<T> first, List<T> second) {
    List<T> both = new ArrayList<>(first);
    both.addAll(second);
    return both;
  }

  private List<Expr> comprehensions(Table table) {
    if (table instanceof Table.Literal literal) {
      return written(literal);
    }
    if (table instanceof Table.Data known) {
      Row row = new Row(known.size());
      List<Column> columns = data.computeIfAbsent(known, DeltaLowering::columns);
      List<Expr> cells = columns.stream().map(column -> Exprs.field(row, column)).toList();
      return List.of(Exprs.each(List.of(row), Exprs.TRUE, cells));
    }
    if (table instanceof Table.Union union) {
      return concat(comprehensions(union.left()), comprehensions(union.right()));
    }
    List<Expr> parts = new ArrayList<>();
    if (table instanceof Table.Selection selection) {
      for (Expr each : comprehensions(selection.source())) {
        Expr where = Exprs.and(each.where(), condition(selection, each.values()));
        parts.add(Exprs.each(each.rows(), where, each.values()));
      }
      return parts;
    }
    List<Expr> rights = comprehensions(((Table.Product) table).right());
    for (Expr left : comprehensions(((Table.Product) table).left())) {
      for (Expr right : rights) {
        LimitExceededException.checkExpansion(parts.size());
        parts.add(
            Exprs.each(
                concat(left.rows(), right.rows()),
                Exprs.and(left.where(), right.where()),
                concat(left.values(), right.values())));
      }
    }
    return parts;
  }

  private Expr condition(Table.Selection selection, List<Expr> row) {
    IdentityHashMap<Formula, Expr> outerFormulas = formulas;
    IdentityHashMap<Term, List<Expr>> outerTerms = terms;
    formulas = new IdentityHashMap<>();
    terms = new IdentityHashMap<>();
    bound.put(selection.row(), row);
    Expr condition = lower(selection.condition());
    bound.remove(selection.row());
    formulas = outerFormulas;
    terms = outerTerms;
    return condition;
  }

  private static List<Column> columns(Table.Data table) {
    List<Column> columns = new ArrayList<>();
    for (int column = 0; column < table.width(); column++) {
      long[] cells = new long[table.size()];
      for (int row = 0; row < cells.length; row++) {
        cells[row] = table.cell(row, column);
      }
      columns.add(Column.of(cells));
    }
    return columns;
  }

  /** A symbolic cell is a patch on its column: {@code IF(position = p, cell, field)}. */
  private List<Expr> written(Table.Literal literal) {
    List<Expr> parts = new ArrayList<>();
    List<List<Expr>> rows = new ArrayList<>();
    int patched = 0;
    for (Term term : literal.rows()) {
      List<Expr> cells = numbers(term);
      if (cells.stream().allMatch(Expr::isConstant) || ++patched <= MOST_PATCHES) {
        rows.add(cells);
      } else {
        parts.add(Exprs.each(List.of(), Exprs.TRUE, cells));
      }
    }
    Row row = new Row(rows.size());
    List<Expr> tuple = new ArrayList<>();
    for (int column = 0; column < width(literal.rowType()); column++) {
      Rational[] known = new Rational[rows.size()];
      for (int at = 0; at < known.length; at++) {
        Expr cell = rows.get(at).get(column);
        known[at] = cell.isConstant() ? cell.constant() : Rational.ZERO;
      }
      Expr value = Exprs.field(row, Column.of(known));
      for (int at = 0; at < known.length; at++) {
        Expr cell = rows.get(at).get(column);
        if (!cell.isConstant()) {
          Expr here = Exprs.equal(Exprs.position(row), Exprs.constant(at));
          value = Exprs.ifThenElse(here, cell, value);
        }
      }
      tuple.add(value);
    }
    parts.add(Exprs.each(List.of(row), Exprs.TRUE, tuple));
    return parts;
  }
}
