package dev.modata.solver.internal.data;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.normal.Assignment;
import dev.modata.logic.internal.normal.Bindings;
import dev.modata.logic.internal.normal.Column;
import dev.modata.logic.internal.normal.Conjuncts;
import dev.modata.logic.internal.normal.Evaluator;
import dev.modata.logic.internal.normal.Expr;
import dev.modata.logic.internal.normal.FractionSum;
import dev.modata.logic.internal.normal.Row;
import dev.modata.logic.internal.normal.Unknowns;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** An {@link Evaluator} that works a column at a time. The evaluator is its oracle. */
public final class Calculator extends Evaluator {
  private static final Vector TRUE = Vector.of(Rational.ONE);
  private static final Vector FALSE = Vector.of(Rational.ZERO);

  /** Below this many bindings, a comprehension is faster a row at a time. */
  private static final int LEAST_BATCH = 16;

  /** The last rows of a comprehension are filtered in pieces, so that a search can end early. */
  private static final int PIECE = 1 << 14;

  private record Loops(List<Expr> first, List<Source> sources) {}

  private final Assignment assignment;
  private final Bindings bindings;
  private final Map<Expr, Loops> plans = new HashMap<>();
  private final Map<Unknowns, Column> families = new HashMap<>();

  public Calculator(Assignment assignment, Bindings bindings) {
    super(assignment, bindings);
    this.assignment = assignment;
    this.bindings = bindings;
  }

  /** Returns the node's value at each binding of the frame. Its other free rows must be bound. */
  public Column column(Expr node, Frame frame) {
    if (frame.size() == 0) {
      return Column.of();
    }
    try {
      return vector(node, frame, new HashMap<>()).toColumn(frame.size());
    } catch (ArithmeticException overflow) {
      return rowByRow(node, frame);
    }
  }

  /** Returns the bindings at which every condition holds. */
  public Frame filter(Frame frame, List<Expr> conditions) {
    for (int pass = 0; pass < 2; pass++) {
      for (Expr condition : conditions) {
        if (condition.scans() == (pass == 1)) {
          frame = frame.where(((Column.Scaled) column(condition, frame)).numerators());
        }
      }
    }
    return frame;
  }

  private Column rowByRow(Expr node, Frame frame) {
    Rational[] values = new Rational[frame.size()];
    long[] saved = bindings.save(frame.rows());
    for (int i = 0; i < values.length; i++) {
      frame.bind(bindings, i);
      values[i] = value(node);
    }
    bindings.restore(frame.rows(), saved);
    return Column.of(values);
  }

  private Vector vector(Expr node, Frame frame, Map<Expr, Vector> done) {
    if (Collections.disjoint(node.freeRows(), frame.rows())) {
      return Vector.of(value(node));
    }
    Vector result = done.get(node);
    if (result == null) {
      if (frame.size() > PIECE) {
        bindings.poll();
      }
      result = compute(node, frame, done);
      done.put(node, result);
    }
    return result;
  }

  private Vector compute(Expr node, Frame frame, Map<Expr, Vector> done) {
    return switch (node.op()) {
      case POSITION -> {
        long[] positions = new long[frame.size()];
        int row = frame.rows().indexOf(node.row());
        for (int i = 0; i < positions.length; i++) {
          positions[i] = frame.position(row, i);
        }
        yield new Vector(positions, -1, 1);
      }
      case FIELD -> {
        Vector whole = Vector.of(node.column());
        yield new Vector(frame.gather(node.row(), whole.values()), -1, whole.denominator());
      }
      case UNKNOWN ->
          Vector.of(families.computeIfAbsent(node.family(), this::members))
              .at(vector(node.arg(0), frame, done));
      case MULTIPLY, PRODUCT ->
          vector(node.arg(0), frame, done).times(vector(node.arg(1), frame, done));
      case FLOOR -> vector(node.arg(0), frame, done).floor();
      case NOT -> vector(node.arg(0), frame, done).choose(FALSE, TRUE);
      case IF ->
          vector(node.arg(0), frame, done)
              .choose(vector(node.arg(1), frame, done), vector(node.arg(2), frame, done));
      case AT_MOST, EQUAL ->
          vector(node.arg(0), frame, done)
              .compare(vector(node.arg(1), frame, done), node.op() == Expr.Op.AT_MOST);
      case ADD, AND, OR -> {
        Vector result = vector(node.arg(0), frame, done);
        for (Expr arg : node.args().subList(1, node.args().size())) {
          Vector next = vector(arg, frame, done);
          result =
              node.op() == Expr.Op.ADD
                  ? result.plus(next)
                  : node.op() == Expr.Op.AND
                      ? result.choose(next, FALSE)
                      : result.choose(TRUE, next);
        }
        yield result;
      }
      case MAX -> node.scans() ? Vector.of(rowByRow(node, frame)) : greatest(node, frame, done);
      default -> Vector.of(rowByRow(node, frame));
    };
  }

  private Vector greatest(Expr node, Frame frame, Map<Expr, Vector> done) {
    Vector best = FALSE;
    Vector any = FALSE;
    for (Expr each : node.args()) {
      Vector here = vector(each.where(), frame, done);
      Vector value = vector(each.arg(1), frame, done);
      best = here.choose(any.choose(best.compare(value, true), TRUE).choose(value, best), best);
      any = here.choose(TRUE, any);
    }
    return best;
  }

  private Column members(Unknowns family) {
    Rational[] values = new Rational[family.size()];
    Arrays.fill(values, family.range().plainest());
    assignment.notPlain(family).forEach((index, value) -> values[index] = value);
    return Column.of(values);
  }

  /**
   * Passes on the bindings that the comprehension's filter lets by: its last row as a frame that is
   * never empty, with the others bound. Stops when the receiver returns false, and tells whether it
   * never did.
   */
  public boolean forEachBatch(Expr each, Predicate<Frame> receiver) {
    Loops loops = plans.get(each);
    if (loops == null) {
      loops = plan(each, null);
      plans.put(each, loops);
    }
    return forEachBatch(each, loops, receiver);
  }

  /** Does the same with one of the comprehension's rows kept to a part of its table. */
  public boolean forEachBatch(Expr each, Frame part, Predicate<Frame> receiver) {
    return forEachBatch(each, plan(each, part), receiver);
  }

  private boolean forEachBatch(Expr each, Loops loops, Predicate<Frame> receiver) {
    for (Expr condition : loops.first) {
      if (!holds(condition)) {
        return true;
      }
    }
    long[] saved = bindings.save(each.rows());
    boolean finished = run(loops.sources, 0, receiver);
    bindings.restore(each.rows(), saved);
    return finished;
  }

  private boolean run(List<Source> sources, int depth, Predicate<Frame> receiver) {
    Source source = sources.get(depth);
    if (depth < sources.size() - 1) {
      Frame frame = source.select();
      for (int i = 0; i < frame.size(); i++) {
        frame.bind(bindings, i);
        if (!run(sources, depth + 1, receiver)) {
          return false;
        }
      }
      return true;
    }
    Frame candidates = source.probe();
    for (int from = 0; from < candidates.size(); from += PIECE) {
      bindings.poll();
      Frame piece = source.sift(candidates.slice(from, Math.min(from + PIECE, candidates.size())));
      if (piece.size() > 0 && !receiver.test(piece)) {
        return false;
      }
    }
    return true;
  }

  /** Orders the rows greedily, next the one with the fewest bindings given those before it. */
  private Loops plan(Expr each, @Nullable Frame part) {
    List<Expr> conditions = Conjuncts.of(each.where());
    List<Row> unbound = new ArrayList<>(each.rows());
    List<Expr> first = new ArrayList<>(conditions);
    first.removeIf(condition -> !Collections.disjoint(condition.freeRows(), unbound));
    Map<Row, Frame> filtered = new HashMap<>();
    for (Row row : unbound) {
      List<Expr> own = new ArrayList<>(conditions);
      own.removeIf(condition -> !condition.freeRows().equals(List.of(row)));
      conditions.removeAll(own);
      filtered.put(
          row, filter(part != null && part.rows().contains(row) ? part : Frame.all(row), own));
    }
    List<Source> sources = new ArrayList<>();
    while (!unbound.isEmpty()) {
      List<Source> options = new ArrayList<>();
      for (Row row : unbound) {
        Frame frame = filtered.getOrDefault(row, Frame.all(row));
        options.add(new Source(this, frame, Source.local(conditions, frame.rows(), unbound)));
      }
      sources.add(Collections.min(options, Source.SMALLEST_FIRST));
      unbound.removeAll(sources.get(sources.size() - 1).rows());
    }
    return new Loops(first, sources);
  }

  private static boolean isSmall(Expr each) {
    double bindings = 1;
    for (Row row : each.rows()) {
      bindings *= row.size();
    }
    return bindings < LEAST_BATCH;
  }

  @Override
  protected boolean exists(Expr each) {
    return isSmall(each) ? super.exists(each) : !forEachBatch(each, frame -> false);
  }

  @Override
  protected Rational sum(Expr each) {
    if (isSmall(each)) {
      return super.sum(each);
    }
    Rational[] total = {Rational.ZERO};
    forEachBatch(
        each,
        frame -> {
          total[0] = total[0].add(total(column(each.arg(1), frame)));
          return true;
        });
    return total[0];
  }

  /** Returns the sum of a column. */
  public static Rational total(Column column) {
    if (column instanceof Column.Scaled scaled) {
      Rational total = Rational.ZERO;
      long part = 0;
      for (long value : scaled.numerators()) {
        long next = part + value;
        if (((part ^ next) & (value ^ next)) < 0) {
          total = total.add(Rational.of(part));
          next = value;
        }
        part = next;
      }
      return total.add(Rational.of(part)).divide(Rational.of(scaled.denominator()));
    }
    FractionSum sum = new FractionSum();
    for (int row = 0; row < column.size(); row++) {
      sum.add(column.get(row));
    }
    return sum.value();
  }

  @Override
  protected Rational max(List<Expr> comprehensions) {
    List<Rational> bests = new ArrayList<>();
    for (Expr each : comprehensions) {
      if (!isSmall(each)) {
        forEachBatch(each, frame -> bests.add(greatestOf(column(each.arg(1), frame))));
      } else if (super.exists(each)) {
        bests.add(super.max(List.of(each)));
      }
    }
    return bests.isEmpty() ? Rational.ZERO : Collections.max(bests);
  }

  private static Rational greatestOf(Column column) {
    return column instanceof Column.Scaled scaled
        ? Rational.of(ColumnSpan.of(scaled.numerators()).high(), scaled.denominator())
        : Collections.max(Arrays.asList(((Column.Wide) column).values()));
  }

  /** Returns two columns' numerators over one denominator, or none if they do not fit longs. */
  public static List<long[]> comparable(Column first, Column second) {
    try {
      Vector a = Vector.of(first);
      Vector b = Vector.of(second);
      long common = a.commonDenominator(b);
      return List.of(a.over(common).values(), b.over(common).values());
    } catch (ArithmeticException overflow) {
      return List.of();
    }
  }
}
