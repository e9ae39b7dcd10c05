package dev.modata.solver.internal.theory.table;

import static dev.modata.solver.internal.table.RowIndex.NO_ROW;

import dev.modata.solver.internal.kernel.Kernel;
import dev.modata.solver.internal.kernel.Reason;
import dev.modata.solver.internal.kernel.Theory;
import dev.modata.solver.internal.kernel.Trail;
import dev.modata.solver.internal.kernel.Views;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Rows;
import dev.modata.solver.internal.table.Box;
import dev.modata.solver.internal.table.RowIndex;
import java.util.Arrays;

/**
 * Where the guard holds, the witness is a row of a table of constants ("ILP Modulo Data", Manolios,
 * Papavasileiou and Riedewald, 2014).
 *
 * <p>The witness's bounds are a box, and a row matches while it lies in it. Each side moves in to
 * the nearest matching row, so a single match fixes the witness; with none the guard is false. That
 * row is kept as the side's support, and the index is asked again only once it fails. Supports are
 * checked before use, so nothing is undone on backtracking.
 *
 * <p>Every inference says that some box holds no row. Its explanation grows that box for as long as
 * it stays empty, which drops some sides and weakens the rest.
 */
final class MembershipTheory implements Theory {
  /** The tag of a push on the guard; any other tag is a side. */
  private static final int GUARD = -1;

  private static final int MANY_SIDES = 3; // A listing costs about so many single questions.

  private final Kernel kernel;
  private final Trail trail;
  private final Directions directions;
  private final int id;
  private final int guard;
  private final int[] witness;
  private final SharedTable table;
  private final Rows rows;
  private final int[] supports;
  private boolean metConflict;

  /** The witness has at least one variable. */
  MembershipTheory(
      Kernel kernel, Directions directions, int guard, int[] witness, SharedTable table) {
    this.kernel = kernel;
    this.directions = directions;
    this.guard = guard;
    this.witness = witness;
    this.table = table;
    trail = kernel.trail();
    rows = table.rows;
    supports = new int[2 * witness.length];
    Arrays.fill(supports, NO_ROW);
    id = kernel.register(this, Kernel.Cost.MODERATE);
    kernel.watch(id, guard, 0);
    for (int variable : witness) {
      kernel.watchBoth(id, variable, 0);
      kernel.guide(id, variable);
    }
  }

  private int view(int side) {
    return Views.plus(witness[side >> 1]) + (side & 1);
  }

  /** Converts between a side of a box and the bound of its view. */
  private static long signed(int side, long value) {
    return Box.isHigh(side) ? -value : value;
  }

  private long cell(int row, int side) {
    return rows.column(side >> 1)[row];
  }

  private Box currentBox() {
    for (int column = 0; column < witness.length; column++) {
      table.box.set(column, trail.low(witness[column]), trail.high(witness[column]));
    }
    return table.box;
  }

  @Override
  public boolean propagate() {
    if (trail.isFalse(guard)) {
      return true;
    }
    Box box = currentBox();
    boolean matched = trail.isTrue(guard) ? findSupports(box) : findAnyMatch(box);
    if (!matched) {
      return trail.push(Literals.not(guard), Views.truth(Literals.not(guard)), id, GUARD);
    }
    for (int side = 0; trail.isTrue(guard) && side < supports.length; side++) {
      if (!trail.push(view(side), signed(side, cell(supports[side], side)), id, side)) {
        return false;
      }
    }
    return true;
  }

  private boolean findAnyMatch(Box box) {
    if (supports[0] != NO_ROW && box.contains(rows, supports[0])) {
      return true;
    }
    supports[0] = table.anyRowIn(box);
    return supports[0] != NO_ROW;
  }

  private boolean isSupported(Box box, int side) {
    int row = supports[side];
    return row != NO_ROW && cell(row, side) == box.side(side) && box.contains(rows, row);
  }

  /** Makes each support a matching row nearest to its side; false if no row matches. */
  private boolean findSupports(Box box) {
    int sought = 0;
    for (int side = 0; side < supports.length; side++) {
      if (isSupported(box, side)) {
        continue;
      }
      // When many sides fail, few rows tend to be left, and one question finds them all.
      if (++sought == MANY_SIDES) {
        int count = table.index().collect(box, table.few);
        if (count < table.few.length) {
          chooseSupports(table.few, count);
          return true;
        }
      }
      int row = table.index().extreme(box, side);
      if (row == NO_ROW) {
        return false;
      }
      supports[side] = row;
      box.setSide(side, cell(row, side));
    }
    return true;
  }

  private void chooseSupports(int[] matches, int count) {
    for (int side = 0; side < supports.length; side++) {
      int best = matches[0];
      for (int i = 1; i < count; i++) {
        if (signed(side, cell(matches[i], side)) < signed(side, cell(best, side))) {
          best = matches[i];
        }
      }
      supports[side] = best;
    }
  }

  @Override
  public void explain(int tag, int view, long bound, int position, Reason into) {
    metConflict = true;
    Box empty = new Box(witness.length);
    // Each is a side's place on the trail, then the side. Later facts are the first to be dropped.
    long[] facts = new long[supports.length];
    int count = 0;
    for (int side = 0; side < supports.length; side++) {
      long before = trail.boundBefore(view(side), position);
      if (tag != GUARD && side == (tag ^ 1)) {
        empty.setSide(side, signed(side, 1 - bound));
      } else {
        empty.setSide(side, signed(side, before));
        if (before > trail.rootBound(view(side))) {
          facts[count++] = (long) trail.entryBefore(view(side), position) << 32 | side;
        }
      }
    }
    Arrays.sort(facts, 0, count);
    int[] blockers = new int[count];
    for (int i = count - 1; i >= 0; i--) {
      int side = (int) facts[i];
      long kept = empty.side(side);
      empty.setSide(side, signed(side, trail.rootBound(view(side))));
      blockers[i] = table.anyRowIn(empty);
      if (blockers[i] != NO_ROW) {
        empty.setSide(side, kept);
      }
    }
    for (int i = count - 1; i >= 0; i--) {
      if (blockers[i] != NO_ROW) {
        int side = (int) facts[i];
        empty.setSide(side, cell(blockers[i], side));
        long weakest = signed(side, cell(table.index().extreme(empty, side ^ 1), side)) + 1;
        empty.setSide(side, signed(side, weakest));
        into.add(view(side), weakest);
      }
    }
    if (tag != GUARD) {
      into.literal(guard);
    }
  }

  /** Until a conflict, the search's own guess fixes a row in one step. Then the rows are halved. */
  @Override
  public boolean branch(int variable) {
    if (!metConflict || !trail.isTrue(guard)) {
      return false;
    }
    int column = 0;
    while (witness[column] != variable) {
      column++;
    }
    RowIndex index = table.index();
    long median = index.median(currentBox(), column);
    directions.split(kernel, variable, Math.min(median, trail.high(variable) - 1));
    return true;
  }
}
