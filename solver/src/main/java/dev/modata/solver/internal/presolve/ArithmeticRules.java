package dev.modata.solver.internal.presolve;

import static dev.modata.solver.internal.model.Literals.FALSE;
import static dev.modata.solver.internal.model.Literals.TRUE;
import static dev.modata.solver.internal.model.Literals.not;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.Constraint.Clause;
import dev.modata.solver.internal.model.Constraint.Linear;
import dev.modata.solver.internal.model.Hull;
import dev.modata.solver.internal.model.LinearForm;
import dev.modata.solver.internal.model.Linears;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.Variables;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Simplifies clauses and linear constraints. A rule gives null for one that the bounds imply. */
final class ArithmeticRules {
  /** The least or greatest value of a sum, apart from its terms that have no such end. */
  private record Activity(Rational finite, int infinite) {}

  private final Domains domains;
  private final Model model;

  ArithmeticRules(Domains domains) {
    this.domains = domains;
    this.model = domains.model;
  }

  @Nullable Constraint simplify(Clause clause) {
    int[] literals = Variables.rename(clause.literals(), domains::resolve);
    Arrays.sort(literals);
    int count = 0;
    for (int literal : literals) {
      if (literal == TRUE || (count > 0 && literals[count - 1] == not(literal))) {
        return null;
      }
      if (literal != FALSE && (count == 0 || literals[count - 1] != literal)) {
        literals[count++] = literal;
      }
    }
    if (count > 1) {
      return new Clause(count == literals.length ? literals : Arrays.copyOf(literals, count));
    }
    domains.require(count == 1 ? literals[0] : FALSE);
    return null;
  }

  @Nullable Constraint simplify(Linear given) {
    int guard = domains.resolve(given.guard());
    if (guard == FALSE) {
      return null;
    }
    LinearForm sum = domains.resolve(given.variables(), given.coefficients());
    Constraint normal =
        Linears.between(model, guard, sum, given.low(), given.high(), given.strict());
    if (normal instanceof Linear linear) {
      return guard == TRUE && isAbsorbed(linear) ? null : bySides(linear);
    }
    return normal == null ? null : simplify((Clause) normal);
  }

  /** Takes over a bound on one variable, or an equality of two. */
  private boolean isAbsorbed(Linear linear) {
    int[] variables = linear.variables();
    if (variables.length == 1) {
      domains.restrict(variables[0], linear.low(), linear.high());
      return !linear.strict();
    }
    return variables.length == 2
        && Rational.ZERO.equals(linear.low())
        && Rational.ZERO.equals(linear.high())
        && linear.coefficients()[0].equals(linear.coefficients()[1].negate())
        && domains.merge(variables[0], variables[1]);
  }

  private @Nullable Constraint bySides(Linear linear) {
    Activity least = activity(linear, -1);
    Activity most = activity(linear, 1);
    Rational low = linear.low();
    Rational high = linear.high();
    int tie = linear.strict() ? 0 : 1;
    if ((high != null && least.infinite == 0 && least.finite.compareTo(high) >= tie)
        || (low != null && most.infinite == 0 && low.compareTo(most.finite) >= tie)) {
      domains.require(not(linear.guard()));
      return null;
    }
    boolean lowBinds = low != null && (least.infinite > 0 || low.compareTo(least.finite) >= tie);
    boolean highBinds = high != null && (most.infinite > 0 || most.finite.compareTo(high) >= tie);
    int before = domains.clock();
    if (linear.guard() == TRUE && high != null && highBinds) {
      push(linear, 1, high, least);
    }
    if (linear.guard() == TRUE && low != null && lowBinds) {
      push(linear, -1, low, domains.clock() == before ? most : activity(linear, 1));
    }
    domains.note(PresolveRule.TIGHTEN_BOUND, domains.clock() != before);
    if (lowBinds == highBinds || (low != null && low.equals(high) && !allBoolean(linear))) {
      return lowBinds || highBinds ? linear : null;
    }
    Clause clause =
        domains.clock() != before
            ? null
            : high != null && highBinds
                ? asClause(linear, 1, most.finite.subtract(high))
                : low == null ? null : asClause(linear, -1, low.subtract(least.finite));
    return clause != null
        ? simplify(clause)
        : new Linear(
            linear.guard(),
            linear.variables(),
            linear.coefficients(),
            lowBinds ? low : null,
            highBinds ? high : null,
            linear.strict());
  }

  /** Returns the bound of a term's variable that takes the term furthest in a direction. */
  private @Nullable Rational end(Linear linear, int term, int direction) {
    int variable = linear.variables()[term];
    return linear.coefficients()[term].signum() == direction
        ? model.high(variable)
        : model.low(variable);
  }

  private Activity activity(Linear linear, int direction) {
    Rational finite = Rational.ZERO;
    int infinite = 0;
    for (int i = 0; i < linear.variables().length; i++) {
      Rational end = end(linear, i, direction);
      if (end == null) {
        infinite++;
      } else {
        finite = finite.add(linear.coefficients()[i].multiply(end));
      }
    }
    return new Activity(finite, infinite);
  }

  /** Bounds each variable by one side, given the current activity that is furthest from it. */
  private void push(Linear linear, int direction, Rational side, Activity from) {
    if (from.infinite > 1) {
      return;
    }
    Rational slack = side.subtract(from.finite);
    for (int i = 0; i < linear.variables().length; i++) {
      Rational start = end(linear, i, -direction);
      if ((start == null) != (from.infinite == 1)) {
        continue;
      }
      int variable = linear.variables()[i];
      Rational coefficient = linear.coefficients()[i];
      Rational old = end(linear, i, direction);
      if (start != null
          && old != null
          && old.subtract(start).multiply(coefficient).abs().compareTo(slack.abs()) <= 0) {
        continue;
      }
      Rational bound = slack.divide(coefficient).add(start == null ? Rational.ZERO : start);
      // Tighter bounds on reals, or beyond longs, would only make the numbers grow.
      if (model.isInteger(variable) ? bound.floor().isLong() : old == null) {
        boolean isHigh = coefficient.signum() == direction;
        // Along a chain, as of interest, each bound would have a longer fraction than the last.
        if (!model.isInteger(variable) && bound.denominator().bitLength() >= Long.SIZE) {
          bound = isHigh ? bound.ceiling() : bound.floor();
        }
        domains.restrict(variable, isHigh ? null : bound, isHigh ? bound : null);
      }
    }
  }

  private boolean allBoolean(Linear linear) {
    for (int variable : linear.variables()) {
      if (!model.isBoolean(variable)) {
        return false;
      }
    }
    return true;
  }

  /** A side is a clause if any one of its 0/1 variables can make up the whole excess. */
  private @Nullable Clause asClause(Linear linear, int direction, Rational excess) {
    int[] variables = linear.variables();
    int[] literals = new int[variables.length + 1];
    for (int i = 0; i < variables.length; i++) {
      Rational coefficient = linear.coefficients()[i];
      if (coefficient.abs().compareTo(excess) < 0 || !model.isBoolean(variables[i])) {
        return null;
      }
      literals[i] = Literals.positive(variables[i]) | (coefficient.signum() == direction ? 1 : 0);
    }
    literals[variables.length] = not(linear.guard());
    domains.fired.add(PresolveRule.ROW_TO_CLAUSE);
    return new Clause(literals);
  }

  void apply(Hull hull) {
    Rational low = null;
    Rational high = null;
    boolean first = true;
    for (LinearForm option : hull.options()) {
      LinearForm form =
          domains.resolve(option.variables(), option.coefficients()).plus(option.offset());
      Rational least = form.low(model);
      Rational most = form.high(model);
      low = first ? least : low == null || least == null ? null : low.min(least);
      high = first ? most : high == null || most == null ? null : high.max(most);
      first = false;
    }
    int before = domains.clock();
    domains.restrict(hull.variable(), low, high);
    domains.note(PresolveRule.BOUND_BY_HULL, domains.clock() != before);
  }

  private record Shape(Linear linear) {
    @Override
    public boolean equals(@Nullable Object object) {
      return object instanceof Shape other
          && linear.guard() == other.linear.guard()
          && Arrays.equals(linear.variables(), other.linear.variables())
          && Arrays.equals(linear.coefficients(), other.linear.coefficients());
    }

    @Override
    public int hashCode() {
      return (Arrays.hashCode(linear.variables()) * 0x9E3779B1 + linear.guard()) * 31
          + Arrays.hashCode(linear.coefficients());
    }
  }

  /** Joins constraints on the same sum under the same guard, and tells whether any were. */
  boolean joinParallel(@Nullable Constraint[] constraints) {
    Map<Shape, Integer> seen = new HashMap<>();
    boolean joined = false;
    for (int i = 0; i < constraints.length; i++) {
      if (constraints[i] instanceof Linear linear && !linear.strict()) {
        Integer earlier = seen.put(new Shape(linear), i);
        if (earlier != null && constraints[earlier] instanceof Linear other) {
          constraints[earlier] = null;
          constraints[i] = simplify(intersection(linear, other));
          joined = true;
          if (!(constraints[i] instanceof Linear now && new Shape(now).equals(new Shape(linear)))) {
            seen.remove(new Shape(linear));
          }
        }
      }
    }
    return domains.note(PresolveRule.JOIN_PARALLEL_ROWS, joined);
  }

  private static Linear intersection(Linear a, Linear b) {
    Rational low = a.low();
    Rational high = a.high();
    if (b.low() != null) {
      low = low == null ? b.low() : low.max(b.low());
    }
    if (b.high() != null) {
      high = high == null ? b.high() : high.min(b.high());
    }
    return new Linear(a.guard(), a.variables(), a.coefficients(), low, high, false);
  }
}
