package dev.modata.solver.internal.theory.exact;

import dev.modata.logic.Rational;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * The definitions of the slacks, solved for the basic variables, and values that satisfy them.
 *
 * <p>It is free of fractions. A row is a primitive integer form that sums to zero, in which the
 * basic variable's coefficient is minus its denominator and the other terms sum to its numerator.
 * Nonbasic values are mostly whole, so a pivot seldom needs a rational's greatest common divisor.
 *
 * <p>The row of a slack with no bound constrains nothing. Once updating it has cost as much as
 * rebuilding it would, it is dropped until the slack has a bound again.
 */
final class ExactTableau {
  static final class Row {
    Form form = Form.EMPTY;
    ExactVariable basic;
    private long visit;
    private int idlePivots;

    private Row(ExactVariable basic) {
      this.basic = basic;
    }

    /** Returns the value that the basic variable would have if a nonbasic one were shifted. */
    EpsilonNumber valueAfter(ExactVariable variable, EpsilonNumber shift) {
      return basic.numerator.plus(form.get(variable.index), shift).over(basic.denominator);
    }
  }

  private final List<ExactVariable> variables = new ArrayList<>();
  private final Map<Form, ExactVariable> slacks = new HashMap<>();
  private long visits;

  /** Holds every basic variable that breaks a bound. */
  final ExactVariableSet suspects = new ExactVariableSet();

  /** Holds every integer variable of the model whose value is not whole. */
  final ExactVariableSet maybeFractional = new ExactVariableSet();

  /** Grows roughly with the time spent, and whenever a value changes. */
  long work;

  List<ExactVariable> variables() {
    return variables;
  }

  ExactVariable variable(Form form, int position) {
    return variables.get(form.index(position));
  }

  ExactVariable addVariable(boolean integer) {
    ExactVariable variable =
        new ExactVariable(variables.size(), integer, Form.unit(variables.size()), false);
    variables.add(variable);
    return variable;
  }

  /** Returns the variable of which a form, not empty, is a multiple; see {@link #factor}. */
  ExactVariable variableFor(Form form) {
    if (form.size() == 1) {
      return variable(form, 0);
    }
    Form definition = (form.signAt(0) < 0 ? form.negate() : form).primitive();
    ExactVariable slack = slacks.get(definition);
    if (slack == null) {
      boolean integer = true;
      for (int i = 0; i < definition.size(); i++) {
        integer &= variable(definition, i).integer;
      }
      slack = new ExactVariable(variables.size(), integer, definition, true);
      variables.add(slack);
      slacks.put(definition, slack);
      for (int i = 0; i < definition.size(); i++) {
        variable(definition, i).uses.add(slack);
      }
    }
    return slack;
  }

  /** Returns the number by which the form is a multiple of its variable. */
  static Rational factor(Form form, ExactVariable variable) {
    return form.at(0).divide(variable.definition.at(0));
  }

  EpsilonNumber value(ExactVariable variable) {
    return variable.dormant ? value(variable.definition) : variable.value();
  }

  EpsilonNumber value(Form form) {
    EpsilonNumber sum = EpsilonNumber.ZERO;
    for (int i = 0; i < form.size(); i++) {
      sum = sum.plus(form.at(i), variable(form, i).value());
    }
    return sum;
  }

  /** Makes a dormant slack basic. */
  void awaken(ExactVariable slack) {
    Form form = slack.definition.plus(Rational.MINUS_ONE, Form.unit(slack.index));
    for (int i = 0; i < slack.definition.size(); i++) {
      ExactVariable term = variable(slack.definition, i);
      if (term.row != null) {
        Rational weight = form.get(term.index);
        Rational common = weight.gcd(term.denominator);
        form = form.combine(term.denominator.divide(common), weight.divide(common), term.row.form);
        work += form.cost();
      }
    }
    form = form.primitive();
    EpsilonNumber sum = EpsilonNumber.ZERO;
    for (int i = 0; i < form.size(); i++) {
      if (form.index(i) != slack.index) {
        sum = sum.plus(form.at(i), variable(form, i).numerator);
      }
    }
    Row row = new Row(slack);
    slack.row = row;
    slack.dormant = false;
    rewrite(row, form);
    slack.set(sum, form.get(slack.index).negate());
  }

  /** Returns the rows that mention a nonbasic variable. */
  List<Row> column(ExactVariable variable) {
    List<Row> column = variable.column;
    if (column.size() > variable.columnSize) {
      long visit = ++visits;
      int kept = 0;
      for (int i = 0; i < column.size(); i++) {
        Row row = column.get(i);
        if (row.visit != visit && row.form.find(variable.index) >= 0) {
          row.visit = visit;
          column.set(kept++, row);
        }
      }
      column.subList(kept, column.size()).clear();
    }
    return column;
  }

  /** Gives a nonbasic variable a value, and the basic ones the values that follow. */
  void move(ExactVariable variable, EpsilonNumber value) {
    EpsilonNumber change = value.minus(variable.numerator);
    variable.set(value, Rational.ONE);
    for (Row row : column(variable)) {
      ExactVariable basic = row.basic;
      setBasic(
          basic, basic.numerator.plus(row.form.get(variable.index), change), basic.denominator);
    }
    work += 1 + 4L * variable.columnSize;
  }

  /** Makes a row's basic variable nonbasic at a value, and solves the row for another. */
  void pivot(Row pivotRow, EpsilonNumber value, ExactVariable entering) {
    ExactVariable leaving = pivotRow.basic;
    EpsilonNumber before = entering.numerator;
    Rational weight = pivotRow.form.get(entering.index);
    EpsilonNumber rest = leaving.numerator.plus(weight.negate(), before);
    rest = rest.plus(leaving.denominator.negate(), value);
    if (weight.signum() > 0) {
      pivotRow.form = pivotRow.form.negate();
      rest = rest.times(Rational.MINUS_ONE);
    }
    leaving.row = null;
    leaving.set(value, Rational.ONE);
    pivotRow.basic = entering;
    pivotRow.idlePivots = 0;
    entering.row = pivotRow;
    setBasic(entering, rest, weight.abs());
    for (Row row : column(entering)) {
      if (row.basic.index != entering.index && !dropIfIdle(row)) {
        substitute(row, pivotRow, before);
      }
    }
    column(entering);
  }

  private boolean dropIfIdle(Row row) {
    ExactVariable basic = row.basic;
    if (!basic.slack || basic.pinned || basic.isBounded()) {
      row.idlePivots = 0;
      return false;
    }
    if (++row.idlePivots < basic.definition.size()) {
      return false;
    }
    rewrite(row, Form.EMPTY);
    basic.row = null;
    basic.dormant = true;
    return true;
  }

  /** Replaces in a row the variable that has become basic, whose value was {@code before}. */
  private void substitute(Row row, Row solved, EpsilonNumber before) {
    ExactVariable entering = solved.basic;
    ExactVariable basic = row.basic;
    Rational weight = row.form.get(entering.index);
    Rational mine = entering.denominator;
    Rational theirs = weight;
    if (mine.isLong() && theirs.isLong() && !mine.equals(Rational.ONE)) {
      Rational common = mine.gcd(theirs);
      mine = mine.divide(common);
      theirs = theirs.divide(common);
    }
    Form sum = row.form.combine(mine, theirs, solved.form);
    Form form = sum.primitive();
    EpsilonNumber numerator =
        basic.numerator.plus(weight.negate(), before).times(mine).plus(theirs, entering.numerator);
    if (form.bits() < sum.bits()) {
      numerator = numerator.over(EpsilonNumber.quotient(sum.at(0), form.at(0)));
    }
    rewrite(row, form);
    setBasic(basic, numerator, form.get(basic.index).negate());
    work += 16 + sum.cost();
  }

  /** Gives a row a new form, and brings the columns up to date. */
  private void rewrite(Row row, Form form) {
    Form old = row.form;
    row.form = form;
    int i = 0;
    int j = 0;
    while (i < old.size() || j < form.size()) {
      int was = i < old.size() ? old.index(i) : Integer.MAX_VALUE;
      int is = j < form.size() ? form.index(j) : Integer.MAX_VALUE;
      if (was == is) {
        i++;
        j++;
      } else if (was < is) {
        variables.get(was).columnSize--;
        i++;
      } else {
        ExactVariable variable = variables.get(is);
        variable.column.add(row);
        if (variable.column.size() > 4 * ++variable.columnSize + 16) {
          column(variable);
        }
        j++;
      }
    }
  }

  private void setBasic(ExactVariable basic, EpsilonNumber numerator, Rational denominator) {
    basic.set(numerator, denominator);
    if (basic.isBounded()) {
      suspects.add(basic);
    }
    if (basic.integer && !basic.slack) {
      maybeFractional.add(basic);
    }
  }
}
