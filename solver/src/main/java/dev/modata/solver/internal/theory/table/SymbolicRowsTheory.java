package dev.modata.solver.internal.theory.table;

import dev.modata.solver.internal.kernel.Kernel;
import dev.modata.solver.internal.kernel.Reason;
import dev.modata.solver.internal.kernel.Theory;
import dev.modata.solver.internal.kernel.Trail;
import dev.modata.solver.internal.kernel.Views;
import dev.modata.solver.internal.model.Constraint.Membership;
import dev.modata.solver.internal.model.Constraint.SymbolicRow;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.table.Box;
import java.util.Arrays;
import java.util.BitSet;

/**
 * Where the guard holds, the witness is one of the rows of {@code v + c} cells, or else the literal
 * {@code known} holds, which puts it among the table's constant rows.
 *
 * <p>A row matches while each cell's range meets the witness's, and the witness shrinks to the hull
 * of what matches; the constant rows count as one row that spans their hull. Only rows that have
 * supported a bound are watched. That decides the constraint once all is fixed, but a wide cell
 * survives every split of a value. So each row also gets a literal that equates it with the
 * witness, for the search to branch on: at once if they are few, else when conflicts show the need.
 */
final class SymbolicRowsTheory implements Theory {
  private static final int GUARD = -1;
  private static final int CONFLICTS_BEFORE_EQUALITIES = 3;

  /** In a cycle with linear rows the hull creeps. Pushes are optional, so they are rationed. */
  private static final int PUSHES_PER_LEVEL = 64;

  private final Kernel kernel;
  private final Trail trail;
  private final int id;
  private final int guard;
  private final int[] witness;
  private final SymbolicRow[] rows;
  private final Box knownHull;

  /** For each row, and last for the constant rows, a literal without which it is not chosen. */
  private final int[] chosen;

  private final int[] supports;
  private final BitSet watched = new BitSet();
  private boolean hasEqualities;
  private int conflicts;
  private int level;
  private int pushesAtLevel;

  SymbolicRowsTheory(Kernel kernel, Membership membership, int known, Box knownHull) {
    this.kernel = kernel;
    this.knownHull = knownHull;
    trail = kernel.trail();
    guard = membership.guard();
    witness = membership.witness();
    rows = membership.symbolicRows();
    chosen = new int[rows.length + 1];
    Arrays.fill(chosen, Literals.TRUE);
    chosen[rows.length] = known;
    supports = new int[2 * witness.length];
    id = kernel.register(this, Kernel.Cost.MODERATE);
    kernel.watch(id, guard, 0);
    kernel.watch(id, Literals.not(known), 0);
    for (int variable : witness) {
      kernel.watchBoth(id, variable, 0);
    }
  }

  /** Adds, for each row, a literal that makes the witness equal to it, and requires one of them. */
  void addEqualities() {
    hasEqualities = true;
    for (int row = 0; row < rows.length; row++) {
      int literal = kernel.newLiteral();
      chosen[row] = literal;
      kernel.watch(id, Literals.not(literal), 0);
      kernel.rank(Literals.variable(literal), 1);
      for (int column = 0; column < witness.length; column++) {
        int[] pair = {witness[column], rows[row].variables()[column]};
        long offset = rows[row].offsets()[column];
        if (pair[0] != pair[1]) {
          kernel.addLinear(literal, pair, new long[] {1, -1}, offset);
          kernel.addLinear(literal, pair, new long[] {-1, 1}, -offset);
        } else if (offset != 0) {
          kernel.addClause(Literals.not(literal));
        }
      }
    }
    int[] clause = Arrays.copyOf(chosen, chosen.length + 1);
    clause[chosen.length] = Literals.not(guard);
    kernel.addClause(clause);
  }

  private int view(int side) {
    return Views.plus(witness[side >> 1]) + (side & 1);
  }

  private int cellView(int row, int side) {
    return Views.plus(rows[row].variables()[side >> 1]) + (side & 1);
  }

  private long offset(int row, int side) {
    long offset = rows[row].offsets()[side >> 1];
    return Box.isHigh(side) ? -offset : offset;
  }

  /** Returns the bound that choosing the row would put on the side's view. */
  private long cellBound(int row, int side, int position) {
    if (row == rows.length) {
      return Box.isHigh(side) ? -knownHull.side(side) : knownHull.side(side);
    }
    return trail.boundBefore(cellView(row, side), position) + offset(row, side);
  }

  private boolean isRefused(int row, int position) {
    int refusal = Literals.not(chosen[row]);
    return trail.boundBefore(refusal, position) >= Views.truth(refusal);
  }

  /** Returns a side on which the row lies past the witness's far bound, or -1. */
  private int missedSide(int row, int position) {
    for (int side = 0; side < supports.length; side++) {
      if (cellBound(row, side, position) > -trail.boundBefore(view(side ^ 1), position)) {
        return side;
      }
    }
    return -1;
  }

  @Override
  public boolean propagate() {
    if (level != trail.level()) {
      level = trail.level();
      pushesAtLevel = 0;
    }
    boolean creeping = pushesAtLevel > PUSHES_PER_LEVEL;
    if (!hasEqualities && (creeping || conflicts >= CONFLICTS_BEFORE_EQUALITIES)) {
      addEqualities();
    }
    boolean pushing = trail.isTrue(guard) && !creeping;
    int sides = pushing ? supports.length : trail.isFalse(guard) ? 0 : 1;
    for (int side = 0; side < sides; side++) {
      long enough = pushing ? trail.bound(view(side)) : Box.FAR;
      long least = findSupport(side, enough);
      if (least == Long.MAX_VALUE) {
        conflicts++;
        return trail.push(Literals.not(guard), Views.truth(Literals.not(guard)), id, GUARD);
      }
      watch(supports[side]);
      if (least > enough) {
        pushesAtLevel++;
        if (!trail.push(view(side), least, id, side)) {
          return false;
        }
      }
    }
    return true;
  }

  /** Returns the least bound of a matching row, or any that is at most enough. */
  private long findSupport(int side, long enough) {
    int now = trail.size();

    long least = Long.MAX_VALUE;
    int row = supports[side];
    for (int tried = 0; tried < chosen.length && least > enough; tried++) {
      long bound = cellBound(row, side, now);
      if (bound < least && !isRefused(row, now) && missedSide(row, now) < 0) {
        least = bound;
        supports[side] = row;
      }
      row = row == rows.length ? 0 : row + 1;
    }
    return least;
  }

  private void watch(int row) {
    if (row < rows.length && !watched.get(row)) {
      watched.set(row);
      for (int variable : rows[row].variables()) {
        kernel.watchBoth(id, variable, 0);
      }
    }
  }

  @Override
  public void explain(int tag, int view, long bound, int position, Reason into) {
    for (int row = 0; row < chosen.length; row++) {
      if (tag != GUARD && cellBound(row, tag, position) >= bound) {
        addCellBound(row, tag, bound, into);
      } else if (isRefused(row, position)) {
        into.literal(Literals.not(chosen[row]));
      } else {
        int side = missedSide(row, position);
        long far = trail.boundBefore(view(side ^ 1), position);
        into.add(view(side ^ 1), far);
        addCellBound(row, side, 1 - far, into);
      }
    }
    if (tag != GUARD) {
      into.literal(guard);
    }
  }

  private void addCellBound(int row, int side, long bound, Reason into) {
    if (row < rows.length) {
      into.add(cellView(row, side), bound - offset(row, side));
    }
  }
}
