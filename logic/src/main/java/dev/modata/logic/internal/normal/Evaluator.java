package dev.modata.logic.internal.normal;

import dev.modata.logic.Rational;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiConsumer;

/** The meaning of the normal form: exact values under one assignment, a row at a time. */
public class Evaluator {
  private final Assignment assignment;
  private final Bindings bindings;
  private final Bindings.Memo<Rational> memo;
  private final NestedLoops loops;

  public Evaluator(Assignment assignment) {
    this(assignment, new Bindings(() -> false));
  }

  /** Evaluates nodes whose free rows the caller binds. */
  public Evaluator(Assignment assignment, Bindings bindings) {
    this.assignment = assignment;
    this.bindings = bindings;
    this.memo = bindings.new Memo<>();
    this.loops = new NestedLoops(bindings, any -> true, this::value);
  }

  public final boolean holds(Expr condition) {
    return value(condition).signum() != 0;
  }

  public final Rational value(Expr node) {
    if (node.args().isEmpty()) {
      return compute(node);
    }
    Rational value = memo.get(node);
    if (value == null) {
      value = compute(node);
      memo.put(node, value);
    }
    return value;
  }

  /** Passes on the positions of the rows and the tuple at each binding that the filter lets by. */
  public final void forEach(Expr comprehension, BiConsumer<int[], Rational[]> receiver) {
    loops.run(
        comprehension,
        () -> {
          int[] positions = bindings.positions(comprehension.rows());
          receiver.accept(positions, values(comprehension.values()).toArray(new Rational[0]));
          return true;
        });
  }

  public final List<Rational> values(List<Expr> nodes) {
    List<Rational> values = new ArrayList<>(nodes.size());
    for (Expr node : nodes) {
      values.add(value(node));
    }
    return values;
  }

  private Rational compute(Expr node) {
    return switch (node.op()) {
      case CONSTANT -> node.constant();
      case POSITION -> Rational.of(bindings.position(node.row()));
      case FIELD -> node.column().get(bindings.position(node.row()));
      case UNKNOWN ->
          assignment.get(node.family(), Math.toIntExact(value(node.arg(0)).longValueExact()));
      case APPLY -> assignment.get(node.function(), values(node.args()));
      case ADD -> {
        Rational total = Rational.ZERO;
        for (Expr term : node.args()) {
          total = total.add(value(term));
        }
        yield total;
      }
      case MULTIPLY, PRODUCT -> value(node.arg(0)).multiply(value(node.arg(1)));
      case ROOT -> SquareRoots.nearest(value(node.arg(0)));
      case DIVIDE, QUOTIENT -> {
        Rational divisor = value(node.arg(1));
        yield divisor.signum() == 0 ? divisor : value(node.arg(0)).divide(divisor);
      }
      case FLOOR -> value(node.arg(0)).floor();
      case IF -> value(node.arg(holds(node.arg(0)) ? 1 : 2));
      case AT_MOST -> truth(value(node.arg(0)).compareTo(value(node.arg(1))) <= 0);
      case EQUAL -> truth(value(node.arg(0)).equals(value(node.arg(1))));
      case NOT -> truth(!holds(node.arg(0)));
      case AND -> truth(!any(node.args(), false));
      case OR -> truth(any(node.args(), true));
      case SUM -> sum(node.arg(0));
      case MAX -> max(node.args());
      case EXISTS -> truth(exists(node.arg(0)));
      case DISTINCT -> truth(distinct(node.args()));
      case REACHED -> truth(reached(node.args()));
      case EACH -> throw new IllegalArgumentException("a comprehension has no single value");
    };
  }

  private static Rational truth(boolean value) {
    return value ? Rational.ONE : Rational.ZERO;
  }

  private boolean any(List<Expr> conditions, boolean wanted) {
    for (Expr condition : conditions) {
      if (holds(condition) == wanted) {
        return true;
      }
    }
    return false;
  }

  /** Tells whether the comprehension yields anything. A subclass may find that faster. */
  protected boolean exists(Expr each) {
    return !loops.run(each, () -> false);
  }

  /** Returns the total of what the comprehension yields. A subclass may find it faster. */
  protected Rational sum(Expr each) {
    Rational[] total = {Rational.ZERO};
    loops.run(
        each,
        () -> {
          total[0] = total[0].add(value(each.arg(1)));
          return true;
        });
    return total[0];
  }

  /** Returns the greatest value that is yielded, or 0. A subclass may find it faster. */
  protected Rational max(List<Expr> comprehensions) {
    List<Rational> best = new ArrayList<>(1);
    for (Expr each : comprehensions) {
      loops.run(
          each,
          () -> {
            Rational value = value(each.arg(1));
            best.add(best.isEmpty() ? value : value.max(best.remove(0)));
            return true;
          });
    }
    return best.isEmpty() ? Rational.ZERO : best.get(0);
  }

  private boolean reached(List<Expr> comprehensions) {
    Map<Rational, List<Rational>> links = new HashMap<>();
    Set<Rational> wanted = new HashSet<>();
    for (Expr each : comprehensions) {
      forEach(
          each,
          (positions, tuple) -> {
            if (tuple.length == 1) {
              wanted.add(tuple[0]);
            } else {
              links.computeIfAbsent(tuple[0], unused -> new ArrayList<>()).add(tuple[1]);
            }
          });
    }
    List<Rational> waiting = new ArrayList<>(List.of(Rational.MINUS_ONE));
    while (!waiting.isEmpty()) {
      Rational node = waiting.remove(waiting.size() - 1);
      wanted.remove(node);
      waiting.addAll(Objects.requireNonNullElse(links.remove(node), List.of()));
    }
    return wanted.isEmpty();
  }

  private boolean distinct(List<Expr> comprehensions) {
    Set<List<Rational>> seen = new HashSet<>();
    for (Expr each : comprehensions) {
      if (!loops.run(each, () -> seen.add(values(each.values())))) {
        return false;
      }
    }
    return true;
  }
}
