package dev.modata.solver.internal.drive;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.normal.Assignment;
import dev.modata.logic.internal.normal.Column;
import dev.modata.logic.internal.normal.Conjuncts;
import dev.modata.logic.internal.normal.Expr;
import dev.modata.logic.internal.normal.Expr.Op;
import dev.modata.logic.internal.normal.Exprs;
import dev.modata.logic.internal.normal.Row;
import dev.modata.logic.internal.normal.Unknowns;
import dev.modata.solver.internal.data.Calculator;
import dev.modata.solver.internal.data.Frame;
import dev.modata.solver.internal.data.KeyLink;
import dev.modata.solver.internal.ground.state.FamilyVariables;
import dev.modata.solver.internal.ground.state.Workspace;
import dev.modata.solver.internal.model.Model;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A family of unknowns each of which has an old value, and two ways to restate expressions over it.
 * One frees only some cells. The other keeps of each cell only whether it changes, and lets a
 * changed cell take at each place the value that suits best there, so it allows all that the
 * original does.
 */
final class EditedCells {
  /** Some number over the cells has no bound in this way. */
  static final class NoBound extends RuntimeException {
    private static final long serialVersionUID = 1;
  }

  /** Whether each cell differs from its old value. */
  final Unknowns changes;

  private final Unknowns family;
  private final long[] old;
  private final long @Nullable [] lows;
  private final long @Nullable [] highs;
  private final Calculator calculator;
  private final Map<Expr, Set<Expr>> cells = new HashMap<>();
  private final Map<List<Object>, Expr> gathered = new HashMap<>();
  private final List<Map<Expr, Expr>> bounds = List.of(new HashMap<>(), new HashMap<>());

  EditedCells(Unknowns family, long[] old, Workspace workspace) {
    this.family = family;
    this.old = old;
    calculator = workspace.calculator;
    changes = new Unknowns(family.name(), family.size(), Unknowns.Range.BOOLEAN);
    FamilyVariables members = workspace.cells.family(family);
    lows =
        members.isWithin(-Model.NARROW, FamilyVariables.NO_HIGH)
            ? IntStream.range(0, old.length).mapToLong(members::low).toArray()
            : null;
    highs =
        members.isWithin(FamilyVariables.NO_LOW, Model.NARROW)
            ? IntStream.range(0, old.length).mapToLong(members::high).toArray()
            : null;
  }

  /** Returns the cells that a node reads; of more than two, only two. */
  private Set<Expr> cellsIn(Expr node) {
    if (node.isKnown() || node.op() == Op.UNKNOWN) {
      return !node.isKnown() && node.family().equals(family) ? Set.of(node) : Set.of();
    }
    Set<Expr> found = cells.get(node);
    if (found == null) {
      found =
          node.args().stream()
              .flatMap(arg -> cellsIn(arg).stream())
              .distinct()
              .limit(2)
              .collect(Collectors.toSet());
      cells.put(node, found);
    }
    return found;
  }

  /** Returns the cell of a comprehension that reads just one, through its own rows. */
  private @Nullable Expr ownCell(Expr each) {
    Expr cell = cellsIn(each).size() == 1 ? cellsIn(each).iterator().next() : null;
    return cell != null && KeyLink.isOf(cell.arg(0), each.rows()) ? cell : null;
  }

  /** Returns the number that belongs to a cell. */
  private Expr of(Expr cell, long[] byMember) {
    Expr index = cell.arg(0);
    if (index.freeRows().size() > 1) {
      throw new NoBound();
    }
    if (index.freeRows().isEmpty()) {
      return Exprs.constant(byMember[(int) calculator.value(index).longValueExact()]);
    }
    Row row = index.freeRows().get(0);
    return gathered.computeIfAbsent(
        List.of(index, byMember),
        unused -> {
          long[] members =
              ((Column.Scaled) calculator.column(Exprs.floor(index), Frame.all(row))).numerators();
          return Exprs.field(
              row,
              Column.of(Arrays.stream(members).map(member -> byMember[(int) member]).toArray()));
        });
  }

  /** Rebuilds a node from the top down, with a rule that gives null to look further inside. */
  private Expr rewrite(Expr node, Function<Expr, @Nullable Expr> rule, Map<Expr, Expr> done) {
    Expr result = cellsIn(node).isEmpty() ? node : done.get(node);
    if (result == null) {
      result = rule.apply(node);
      if (result == null) {
        result =
            Exprs.rebuild(node, node.args().stream().map(arg -> rewrite(arg, rule, done)).toList());
      }
      done.put(node, result);
    }
    return result;
  }

  private Expr unchanged(Expr node) {
    return rewrite(node, part -> part.op() == Op.UNKNOWN ? of(part, old) : null, new HashMap<>());
  }

  /** Returns the node with every cell at its old value, but for those whose flag is 1. */
  Expr freeing(long[] flags, Expr node) {
    return rewrite(
        node,
        part -> {
          if (part.op() == Op.UNKNOWN) {
            return Exprs.ifThenElse(Exprs.atMost(Exprs.ONE, of(part, flags)), part, of(part, old));
          }
          Expr cell = part.op() == Op.SUM || part.op() == Op.EXISTS ? ownCell(part.arg(0)) : null;
          if (cell == null) {
            return null;
          }
          // With the other rows apart, they stay data.
          Expr free = Exprs.atMost(Exprs.ONE, of(cell, flags));
          Expr known = where(Exprs.not(free), part);
          return part.op() == Op.SUM
              ? Exprs.add(where(free, part), unchanged(known))
              : Exprs.or(where(free, part), unchanged(known));
        },
        new HashMap<>());
  }

  private static Expr where(Expr condition, Expr aggregate) {
    Expr each = aggregate.arg(0);
    return Exprs.rebuild(
        aggregate,
        List.of(Exprs.each(each.rows(), Exprs.and(condition, each.where()), each.values())));
  }

  /** Gives the cells whose flag is 0 their old values. */
  void restore(long[] flags, Assignment assignment) {
    for (int member = 0; member < old.length; member++) {
      if (flags[member] == 0) {
        assignment.set(family, member, Rational.of(old[member]));
      }
    }
  }

  private Expr isChanged(Expr cell) {
    return Exprs.atMost(Exprs.ONE, Exprs.unknown(changes, cell.arg(0)));
  }

  /**
   * Returns a node over {@link #changes} that is never below this one, or never above it. So a
   * condition may hold, or must. Throws {@link NoBound} if it knows none.
   */
  Expr bound(Expr node, boolean upper) {
    Map<Expr, Expr> done = bounds.get(upper ? 1 : 0);
    Expr result = cellsIn(node).isEmpty() ? node : done.get(node);
    if (result == null) {
      result = node.isCondition() ? boundCondition(node, upper) : boundNumber(node, upper);
      done.put(node, result);
    }
    return result;
  }

  private List<Expr> boundAll(List<Expr> nodes, boolean upper) {
    return nodes.stream().map(node -> bound(node, upper)).toList();
  }

  private Expr boundCondition(Expr node, boolean upper) {
    return switch (node.op()) {
      case NOT -> Exprs.not(bound(node.arg(0), !upper));
      case AND, OR -> Exprs.rebuild(node, boundAll(node.args(), upper));
      case AT_MOST -> Exprs.atMost(bound(node.arg(0), !upper), bound(node.arg(1), upper));
      case EQUAL -> boundEquality(node.arg(0), node.arg(1), upper);
      case IF ->
          bound(
              Exprs.or(
                  Exprs.and(node.arg(0), node.arg(1)),
                  Exprs.and(Exprs.not(node.arg(0)), node.arg(2))),
              upper);
      case EXISTS -> {
        Expr each = node.arg(0);
        Expr cell = ownCell(each);
        if (cell == null || upper) {
          yield Exprs.exists(each.rows(), bound(each.where(), upper));
        }
        // Whatever a row's own cell must avoid, a change may avoid it.
        yield Exprs.exists(
            each.rows(), Exprs.and(unchanged(each.where()), Exprs.not(isChanged(cell))));
      }
      default -> Exprs.truth(upper);
    };
  }

  private Expr boundEquality(Expr left, Expr right, boolean upper) {
    Expr cell = left.isKnown() ? right : left;
    Expr value = left.isKnown() ? left : right;
    if (cell.op() != Op.UNKNOWN || !value.isKnown()) {
      return bound(Exprs.and(Exprs.atMost(left, right), Exprs.atMost(right, left)), upper);
    }
    Expr was = Exprs.equal(of(cell, old), value);
    Expr mayBecome =
        Exprs.and(
            Exprs.truth(upper),
            Exprs.not(was),
            lows == null ? Exprs.TRUE : Exprs.atMost(of(cell, lows), value),
            highs == null ? Exprs.TRUE : Exprs.atMost(value, of(cell, highs)));
    return Exprs.ifThenElse(isChanged(cell), mayBecome, was);
  }

  private Expr boundNumber(Expr node, boolean upper) {
    return switch (node.op()) {
      case UNKNOWN -> Exprs.ifThenElse(isChanged(node), end(node, upper), of(node, old));
      case ADD, FLOOR -> Exprs.rebuild(node, boundAll(node.args(), upper));
      case MULTIPLY -> boundMultiple(node.arg(0), node.arg(1), upper);
      case DIVIDE -> boundMultiple(Exprs.divide(Exprs.ONE, node.arg(1)), node.arg(0), upper);
      case IF -> {
        List<Expr> branches = boundAll(node.args().subList(1, 3), upper);
        Expr must = bound(node.arg(0), false);
        Expr either = upper ? Exprs.greatest(branches) : Exprs.least(branches);
        yield Exprs.ifThenElse(
            must,
            branches.get(0),
            cellsIn(node.arg(0)).isEmpty()
                ? branches.get(1)
                : Exprs.ifThenElse(bound(node.arg(0), true), either, branches.get(1)));
      }
      case SUM -> {
        Expr each = node.arg(0);
        List<Expr> fixed = new ArrayList<>();
        List<Expr> open = new ArrayList<>();
        Conjuncts.of(each.where())
            .forEach(part -> (cellsIn(part).isEmpty() ? fixed : open).add(part));
        yield Exprs.sum(
            each.rows(),
            Exprs.and(fixed),
            bound(Exprs.ifThenElse(Exprs.and(open), each.arg(1), Exprs.ZERO), upper));
      }
      case MAX -> {
        if (node.args().stream().anyMatch(each -> !cellsIn(each.where()).isEmpty())) {
          throw new NoBound();
        }
        yield Exprs.max(
            node.args().stream()
                .map(each -> Exprs.each(each.rows(), each.where(), bound(each.arg(1), upper)))
                .toList());
      }
      default -> throw new NoBound();
    };
  }

  private Expr boundMultiple(Expr factor, Expr number, boolean upper) {
    if (factor.isConstant()) {
      return Exprs.multiply(factor, bound(number, upper == (factor.constant().signum() > 0)));
    }
    return Exprs.multiply(
        factor,
        Exprs.ifThenElse(
            Exprs.atMost(Exprs.ZERO, factor), bound(number, upper), bound(number, !upper)));
  }

  private Expr end(Expr cell, boolean upper) {
    long[] own = upper ? highs : lows;
    Rational shared = upper ? family.range().high() : family.range().low();
    if (own == null && shared == null) {
      throw new NoBound();
    }
    return own != null ? of(cell, own) : Exprs.constant(Objects.requireNonNull(shared));
  }
}
