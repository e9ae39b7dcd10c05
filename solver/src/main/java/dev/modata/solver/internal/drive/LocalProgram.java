package dev.modata.solver.internal.drive;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.normal.Assignment;
import dev.modata.logic.internal.normal.Bindings;
import dev.modata.logic.internal.normal.Evaluator;
import dev.modata.logic.internal.normal.Expr;
import dev.modata.logic.internal.normal.Expr.Op;
import dev.modata.logic.internal.normal.NestedLoops;
import dev.modata.logic.internal.normal.Unknowns;
import dev.modata.solver.internal.drive.MovingRows.Combination;
import dev.modata.solver.internal.drive.ShadowPrices.Unpriced;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Writes out, a row at a time, the linear program that is left of a problem once a solution's
 * discrete choices are fixed: its integers, the branch of each IF, the alternative that makes each
 * OR true, and which rows pass each filter. Each point of the program, short of a strict side, is a
 * solution with no worse an objective, and the given solution is one of them. A product or a
 * quotient of reals becomes its tangent; then that holds only to first order, and the duals are the
 * Lagrange multipliers.
 */
final class LocalProgram {
  /** The row of a condition that only keeps a choice as it is, and so has no price of its own. */
  private static final int CHOICE = -2;

  /** A shared sum of more terms gets a column, so that the rows which read it stay short. */
  private static final int LONGEST_COPY = 8;

  /** On which side of a number its linear stand-in may lie. */
  private enum Slant {
    ABOVE,
    EXACT,
    BELOW;

    Slant times(Rational factor) {
      return factor.signum() >= 0 || this == EXACT ? this : this == ABOVE ? BELOW : ABOVE;
    }
  }

  private final MovingRows program;
  private final Unknowns moves;
  private final Set<Unknowns> tags;
  private final Bindings bindings;
  private final Evaluator solution;
  private final NestedLoops loops;
  private final Map<Expr, Boolean> readsReals = new HashMap<>();
  private final Map<List<Object>, Integer> columns = new HashMap<>();
  private final Bindings.Memo<Boolean> kept;
  private final Map<Slant, Bindings.Memo<Combination>> shared = new EnumMap<>(Slant.class);

  LocalProgram(
      MovingRows program, Assignment at, Unknowns moves, Set<Unknowns> tags, BooleanSupplier stop) {
    this.program = program;
    this.moves = moves;
    this.tags = tags;
    bindings = new Bindings(stop);
    solution = new Evaluator(at, bindings);
    loops = new NestedLoops(bindings, test -> !readsReals(test), solution::value);
    kept = bindings.new Memo<>();
  }

  void assume(Expr assertion) {
    require(assertion, true, ShadowPrices.NO_ROW);
  }

  /** Returns what stands for a number that is to be made least. */
  Combination cost(Expr number) {
    Combination sum = new Combination();
    add(number, Rational.ONE, Slant.ABOVE, sum);
    return sum;
  }

  private boolean readsReals(Expr node) {
    Boolean reads = node.isKnown() ? Boolean.FALSE : readsReals.get(node);
    if (reads == null) {
      reads =
          (node.op() == Op.UNKNOWN && !node.family().range().integer())
              || (node.op() == Op.APPLY && !node.function().range().integer());
      for (Expr arg : node.args()) {
        reads |= readsReals(arg);
      }
      readsReals.put(node, reads);
    }
    return reads;
  }

  /** Returns a condition's truth at the solution, and adds the rows that keep it so. */
  private boolean keep(Expr condition) {
    boolean truth = solution.holds(condition);
    if (readsReals(condition) && kept.get(condition) == null) {
      kept.put(condition, truth);
      require(condition, truth, CHOICE);
    }
    return truth;
  }

  /** Adds rows under which a condition has the truth that it has at the solution. */
  private void require(Expr node, boolean truth, int row) {
    if (!readsReals(node)) {
      return;
    }
    switch (node.op()) {
      case NOT -> require(node.arg(0), !truth, row);
      case AND, OR -> {
        if (truth == (node.op() == Op.AND)) {
          node.args().forEach(arg -> require(arg, truth, row));
        } else {
          require(decisive(node.args(), truth), truth, row);
        }
      }
      case IF -> require(node.arg(keep(node.arg(0)) ? 1 : 2), truth, row);
      case AT_MOST -> compare(node.arg(truth ? 0 : 1), node.arg(truth ? 1 : 0), false, row);
      case EQUAL -> {
        // To differ rules out no more than a strict side does.
        if (truth) {
          compare(node.arg(0), node.arg(1), true, row);
        }
      }
      case EXISTS -> requireRows(node.arg(0), truth, row);
      case DISTINCT -> {
        if (!truth) {
          throw new Unpriced("real unknowns are compared in a key");
        }
      }
      default -> throw notLinear();
    }
  }

  private static Unpriced notLinear() {
    return new Unpriced("the model takes a root or an unknown function of real unknowns");
  }

  /** Returns an operand that has the given truth: if there is one, one that needs no row. */
  private Expr decisive(List<Expr> operands, boolean truth) {
    Expr found = null;
    for (Expr operand : operands) {
      if ((found == null || !readsReals(operand)) && solution.holds(operand) == truth) {
        found = operand;
      }
    }
    if (found == null) {
      throw new Unpriced("the solution cannot be traced through the assertions");
    }
    return found;
  }

  private void requireRows(Expr each, boolean some, int row) {
    Expr tag = row == CHOICE ? null : tag(each.where());
    loops.run(
        each,
        () -> {
          if (some && !solution.holds(each.where())) {
            return true;
          }
          require(each.where(), some, tag == null ? row : index(tag));
          return !some;
        });
  }

  private @Nullable Expr tag(Expr filter) {
    if (filter.op() == Op.UNKNOWN) {
      return tags.contains(filter.family()) ? filter : null;
    }
    Expr found = null;
    for (int i = 0; filter.op() != Op.EACH && i < filter.args().size() && found == null; i++) {
      found = filter.op() == Op.AND || filter.op() == Op.AT_MOST ? tag(filter.arg(i)) : null;
    }
    return found;
  }

  private int index(Expr unknown) {
    return Math.toIntExact(solution.value(unknown.arg(0)).longValueExact());
  }

  private void compare(Expr lesser, Expr greater, boolean equal, int row) {
    Combination excess = new Combination();
    add(lesser, Rational.ONE, equal ? Slant.EXACT : Slant.ABOVE, excess);
    add(greater, Rational.MINUS_ONE, equal ? Slant.EXACT : Slant.ABOVE, excess);
    if (row == CHOICE) {
      excess.moves.clear();
    }
    program.addRow(excess, equal, row);
  }

  /** Adds a stand-in for {@code factor * node}; the slant is that of the product. */
  private void add(Expr node, Rational factor, Slant slant, Combination sum) {
    if (factor.signum() == 0) {
      return;
    } else if (!readsReals(node)) {
      sum.addConstant(factor.multiply(solution.value(node)));
      return;
    } else if (node.isCondition()) {
      sum.addConstant(keep(node) ? factor : Rational.ZERO);
      return;
    }
    switch (node.op()) {
      case UNKNOWN -> {
        if (node.family().equals(moves)) {
          sum.moves.merge(index(node), factor, Rational::add);
        } else {
          sum.add(column(node.family(), index(node), node.family().range()), factor);
        }
      }
      case APPLY -> {
        if (node.args().stream().anyMatch(this::readsReals)) {
          throw notLinear();
        }
        sum.add(
            column(node.function(), solution.values(node.args()), node.function().range()), factor);
      }
      case ADD -> node.args().forEach(term -> add(term, factor, slant, sum));
      case MULTIPLY, PRODUCT -> addProduct(node, factor, slant, sum);
      case DIVIDE, QUOTIENT -> addQuotient(node, factor, slant, sum);
      case FLOOR -> sum.addConstant(factor.multiply(floor(node)));
      case IF, SUM, MAX -> sum.add(shared(node, slant.times(factor)), factor);
      default -> throw notLinear();
    }
  }

  /** Adds the tangent at the solution, which is the product itself unless both factors move. */
  private void addProduct(Expr node, Rational factor, Slant slant, Combination sum) {
    for (int side = 0; side < 2; side++) {
      if (readsReals(node.arg(side))) {
        add(node.arg(side), factor.multiply(solution.value(node.arg(1 - side))), slant, sum);
      }
    }
    if (readsReals(node.arg(0)) && readsReals(node.arg(1))) {
      sum.addConstant(factor.multiply(solution.value(node)).negate());
    }
  }

  private void addQuotient(Expr node, Rational factor, Slant slant, Combination sum) {
    Rational divisor = solution.value(node.arg(1));
    if (divisor.signum() != 0) {
      add(node.arg(0), factor.divide(divisor), slant, sum);
    }
    if (divisor.signum() != 0 && readsReals(node.arg(1))) {
      Rational value = factor.multiply(solution.value(node));
      add(node.arg(1), value.divide(divisor).negate(), slant, sum);
      sum.addConstant(value);
    }
  }

  private int column(Object family, Object member, Unknowns.Range range) {
    return columns.computeIfAbsent(List.of(family, member), key -> program.addColumn(range));
  }

  private Rational floor(Expr node) {
    Rational whole = solution.value(node);
    for (Rational sign : List.of(Rational.ONE, Rational.MINUS_ONE)) {
      Combination excess = new Combination();
      add(node.arg(0), sign, Slant.ABOVE, excess);
      excess.addConstant(sign.signum() > 0 ? whole.add(Rational.ONE).negate() : whole);
      program.addRow(excess, false, CHOICE);
    }
    return whole;
  }

  /** Works on a node once for each binding of the rows that it reads. */
  private Combination shared(Expr node, Slant slant) {
    Bindings.Memo<Combination> memo = shared.computeIfAbsent(slant, key -> bindings.new Memo<>());
    Combination known = memo.get(node);
    if (known != null && known.terms.size() <= LONGEST_COPY) {
      return known;
    }
    Combination sum = new Combination();
    if (known != null) {
      sum.add(program.addColumn(Unknowns.Range.REALS), Rational.ONE);
      program.addRow(known.minus(sum), true, CHOICE);
    } else if (node.op() == Op.IF) {
      add(node.arg(keep(node.arg(0)) ? 1 : 2), Rational.ONE, slant, sum);
    } else if (node.op() == Op.SUM) {
      forEach(node.arg(0), () -> add(node.arg(0).arg(1), Rational.ONE, slant, sum));
    } else {
      sum.add(greatest(node, slant), Rational.ONE);
    }
    memo.put(node, sum);
    return sum;
  }

  private void forEach(Expr each, Runnable body) {
    loops.run(
        each,
        () -> {
          if (keep(each.where())) {
            body.run();
          }
          return true;
        });
  }

  /**
   * From above, a maximum is convex and needs no choice: it is a column over all its values.
   * Otherwise it is the value that is greatest at the solution.
   */
  private Combination greatest(Expr node, Slant slant) {
    Rational greatest = solution.value(node);
    List<Combination> values = new ArrayList<>();
    List<Combination> best = new ArrayList<>();
    for (Expr each : node.args()) {
      forEach(
          each,
          () -> {
            Combination value = new Combination();
            add(each.arg(1), Rational.ONE, slant, value);
            values.add(value);
            if (solution.value(each.arg(1)).equals(greatest)) {
              best.add(value);
            }
          });
    }
    Combination top = best.isEmpty() || slant == Slant.ABOVE ? new Combination() : best.get(0);
    if (slant == Slant.ABOVE && !values.isEmpty()) {
      top.add(program.addColumn(Unknowns.Range.REALS), Rational.ONE);
    }
    if (slant != Slant.BELOW) {
      values.forEach(value -> program.addRow(value.minus(top), false, CHOICE));
    }
    return top;
  }
}
