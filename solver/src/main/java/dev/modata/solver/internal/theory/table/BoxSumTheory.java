package dev.modata.solver.internal.theory.table;

import static dev.modata.solver.internal.table.RowIndex.NO_ROW;

import dev.modata.solver.internal.kernel.Kernel;
import dev.modata.solver.internal.kernel.Reason;
import dev.modata.solver.internal.kernel.Theory;
import dev.modata.solver.internal.kernel.Trail;
import dev.modata.solver.internal.kernel.Views;
import dev.modata.solver.internal.model.Constraint.BoxSum;
import dev.modata.solver.internal.model.Constraint.Side;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.table.Box;
import dev.modata.solver.internal.table.RowIndex;

/**
 * Where the guard holds, a total is the weight of the rows in a box whose sides are variables.
 *
 * <p>A side's <em>reach</em> is the view of its variable that grows the box. Weights are positive,
 * so the total is monotone in every reach, and lies between the weights of the inner box (all
 * reaches least) and the outer (all greatest). All else is one question: given the other reaches,
 * at what reach of this side does the box first weigh so much? It bounds a side from below (outer
 * box, least total) and from above (inner box, greatest total plus one), and it weakens each fact
 * of an explanation. Sides that share a variable are treated as independent, which only loses
 * strength.
 */
final class BoxSumTheory implements Theory {
  // Any other tag is the number of a side.
  private static final int TOTAL = -1;
  private static final int TOO_HEAVY = -2;
  private static final int TOO_LIGHT = -3;
  private static final int NO_SIDE = -1;

  private final Kernel kernel;
  private final Trail trail;
  private final Directions directions;
  private final RowIndex index;
  private final int id;
  private final int guard;
  private final int total;
  private final Side[] sides;
  private final Box box;
  private final long[] inner;
  private final long[] outer;
  private final long[] explained;

  BoxSumTheory(Kernel kernel, Directions directions, BoxSum sum, RowIndex index) {
    this.kernel = kernel;
    this.directions = directions;
    this.index = index;
    trail = kernel.trail();
    guard = sum.guard();
    total = sum.total();
    sides = sum.sides();
    box = new Box(sum.rows().width());
    inner = new long[sides.length];
    outer = new long[sides.length];
    explained = new long[sides.length];
    id = kernel.register(this, Kernel.Cost.MODERATE);
    kernel.watch(id, guard, 0);
    kernel.watchBoth(id, total, 0);
    kernel.rank(total, -1);
    for (Side side : sides) {
      kernel.watchBoth(id, side.variable(), 0);
      kernel.guide(id, side.variable());
    }
  }

  private int reachView(int side) {
    return Views.plus(sides[side].variable()) + (sides[side].atMost() ? 0 : 1);
  }

  private int boxSide(int side) {
    return 2 * sides[side].column() + (sides[side].atMost() ? 1 : 0);
  }

  private long cellAt(int side, long reach) {
    return (sides[side].atMost() ? reach : -reach) + sides[side].offset();
  }

  private long reachOf(int side, long cell) {
    return sides[side].atMost() ? cell - sides[side].offset() : sides[side].offset() - cell;
  }

  private Box boxOf(long[] reaches, int leftOut) {
    for (int boxSide = 0; boxSide < 2 * box.width(); boxSide++) {
      box.open(boxSide);
    }
    for (int side = 0; side < sides.length; side++) {
      if (side != leftOut) {
        narrow(boxSide(side), cellAt(side, reaches[side]));
      }
    }
    return box;
  }

  private void narrow(int boxSide, long cell) {
    long old = box.side(boxSide);
    box.setSide(boxSide, Box.isHigh(boxSide) ? Math.min(old, cell) : Math.max(old, cell));
  }

  /** Returns the least reach up to the limit that gives the weight, or else the limit plus one. */
  private long reachFor(long weight, int side, long limit, long[] reaches) {
    boxOf(reaches, side);
    narrow(boxSide(side), cellAt(side, limit));
    long cell = index.select(box, boxSide(side) ^ 1, weight);
    return Math.abs(cell) == Box.FAR ? limit + 1 : reachOf(side, cell);
  }

  private void loadReaches() {
    for (int side = 0; side < sides.length; side++) {
      inner[side] = trail.bound(reachView(side));
      outer[side] = -trail.bound(reachView(side) ^ 1);
    }
  }

  @Override
  public boolean propagate() {
    if (trail.isFalse(guard)) {
      return true;
    }
    loadReaches();
    long least = trail.low(total);
    long most = trail.high(total);
    long innerWeight = index.weight(boxOf(inner, NO_SIDE), most + 1);
    long outerWeight = index.weight(boxOf(outer, NO_SIDE), most + 1);
    if (innerWeight > most || outerWeight < least) {
      int refusal = Literals.not(guard);
      return trail.push(
          refusal, Views.truth(refusal), id, innerWeight > most ? TOO_HEAVY : TOO_LIGHT);
    }
    if (!trail.isTrue(guard)) {
      return true;
    }
    for (int side = 0; side < sides.length; side++) {
      if (inner[side] == outer[side]) {
        continue;
      }
      int view = reachView(side);
      if (innerWeight < least
          && !trail.push(view, reachFor(least, side, outer[side], outer), id, side)) {
        return false;
      }
      if (outerWeight > most
          && !trail.push(view ^ 1, 1 - reachFor(most + 1, side, outer[side], inner), id, side)) {
        return false;
      }
    }
    return trail.push(Views.plus(total), innerWeight, id, TOTAL)
        && trail.push(Views.minus(total), -outerWeight, id, TOTAL);
  }

  @Override
  public void explain(int tag, int view, long bound, int position, Reason into) {
    if (tag == TOTAL) {
      if (view == Views.plus(total)) {
        explainAtLeast(bound, NO_SIDE, 0, position, into);
      } else {
        explainBelow(1 - bound, NO_SIDE, 0, position, into);
      }
    } else if (tag == TOO_HEAVY || (tag >= 0 && view != reachView(tag))) {
      long most = trail.highBefore(total, position);
      explainAtLeast(most + 1, tag, 1 - bound, position, into.atMost(total, most));
    } else {
      long least = trail.lowBefore(total, position);
      explainBelow(least, tag, bound - 1, position, into.atLeast(total, least));
    }
    if (tag >= TOTAL) {
      into.literal(guard);
    }
  }

  /** Adds why the box has this weight or more, if the supposed side, if any, has that reach. */
  private void explainAtLeast(long weight, int supposed, long reach, int position, Reason into) {
    for (int side = 0; side < sides.length; side++) {
      explained[side] = side == supposed ? reach : trail.boundBefore(reachView(side), position);
    }
    for (int side = 0; weight > 0 && side < sides.length; side++) {
      if (side != supposed && explained[side] > trail.rootBound(reachView(side))) {
        explained[side] = reachFor(weight, side, explained[side], explained);
        into.add(reachView(side), explained[side]);
      }
    }
  }

  /** Adds why the box has less than this weight, in the manner of {@link #explainAtLeast}. */
  private void explainBelow(long weight, int supposed, long reach, int position, Reason into) {
    for (int side = 0; side < sides.length; side++) {
      explained[side] =
          side == supposed ? reach : -trail.boundBefore(reachView(side) ^ 1, position);
    }
    for (int side = 0; side < sides.length; side++) {
      long root = -trail.rootBound(reachView(side) ^ 1);
      if (side != supposed && explained[side] < root) {
        explained[side] = reachFor(weight, side, root, explained) - 1;
        into.add(reachView(side) ^ 1, -explained[side]);
      }
    }
  }

  /** Bisects the side on which the rows that it may or may not let in are spread the widest. */
  @Override
  public boolean branch(int variable) {
    if (!trail.isTrue(guard)) {
      return false;
    }
    loadReaches();
    int widest = NO_SIDE;
    long widestSpread = -1;
    long middle = 0;
    for (int side = 0; side < sides.length; side++) {
      if (outer[side] - inner[side] <= widestSpread) {
        continue;
      }
      boxOf(outer, NO_SIDE);
      narrow(boxSide(side) ^ 1, cellAt(side, inner[side] + 1));
      int first = index.extreme(box, boxSide(side) ^ 1);
      if (first != NO_ROW) {
        long[] cells = index.rows().column(sides[side].column());
        long near = reachOf(side, cells[first]);
        long spread = reachOf(side, cells[index.extreme(box, boxSide(side))]) - near;
        if (spread > widestSpread) {
          widest = side;
          widestSpread = spread;
          middle = near + (spread + 1) / 2;
        }
      }
    }
    if (widest == NO_SIDE) {
      return false;
    }
    Side side = sides[widest];
    directions.split(kernel, side.variable(), side.atMost() ? middle - 1 : -middle);
    return true;
  }
}
