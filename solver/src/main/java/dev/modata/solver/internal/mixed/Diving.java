package dev.modata.solver.internal.mixed;

import dev.modata.solver.internal.lp.Simplex;
import dev.modata.solver.internal.mixed.relaxation.BoxPropagator;
import dev.modata.solver.internal.mixed.relaxation.MixedBox;
import dev.modata.solver.internal.mixed.relaxation.MixedRow;
import dev.modata.solver.internal.mixed.relaxation.NodeLp;
import dev.modata.solver.internal.mixed.relaxation.NodeLp.State;
import dev.modata.solver.internal.model.Literals;
import it.unimi.dsi.fastutil.ints.IntArrayList;

/** Looks for a solution by rounding a few integers at a time, and solving the LP again. */
final class Diving {
  /** Which way to round. Each suits other models, so dives take them in turn. */
  enum Leaning {
    /** The way that breaks fewer rows, which keeps a dive feasible. */
    SAFE,
    NEAREST,
    /** Towards the best solution. */
    GUIDED
  }

  /** One step rounds this share of the undecided integers, so that a dive needs few solves. */
  private static final int STEPS = 12;

  private final MixedFindings findings;
  private final NodeLp lp;
  private final BoxPropagator propagator;

  /** By view, how many rows tightening it may break. */
  private final int[] locks;

  private final double[] doubts;
  private final IntArrayList undecided = new IntArrayList();

  Diving(MixedFindings findings, NodeLp lp, BoxPropagator propagator) {
    this.findings = findings;
    this.lp = lp;
    this.propagator = propagator;
    locks = new int[2 * lp.point.length];
    doubts = new double[lp.point.length];
    for (MixedRow row : lp.rows()) {
      for (int k = 0; k < row.columns.length && !row.isCut; k++) {
        boolean positive = row.entries[k] > 0;
        locks[MixedBox.view(row.columns[k], !positive)] += Double.isFinite(row.high) ? 1 : 0;
        locks[MixedBox.view(row.columns[k], positive)] += Double.isFinite(row.low) ? 1 : 0;
      }
      locks[MixedBox.view(Literals.variable(row.guard), !Literals.isPositive(row.guard))]++;
    }
  }

  /** Dives from the LP's point for about so much work, and then returns to its box and basis. */
  void dive(Leaning leaning, long allowance) {
    int start = lp.box.mark();
    Simplex.Basis basis = lp.simplex().basis();
    long limit = lp.work() + allowance;
    State state = State.SOLVED;
    while (state == State.SOLVED && lp.work() < limit && !findings.shouldStop()) {
      lp.findUndecided(undecided);
      if (undecided.isEmpty()) {
        findings.propose(lp.point);
        break;
      }
      lp.fixByReducedCosts();
      state = step(leaning, limit);
    }
    propagator.undo(start);
    lp.send();
    lp.simplex().restore(basis);
  }

  /** Rounds the surest integers; failing that only the first, and failing that the other way. */
  private State step(Leaning leaning, long limit) {
    for (int k = 0; k < undecided.size(); k++) {
      int column = undecided.getInt(k);
      doubts[column] = BranchScores.distance(view(column, leaning), lp.point[column]);
    }
    undecided.unstableSort((a, b) -> Double.compare(doubts[a], doubts[b]));
    int mark = lp.box.mark();
    int first = view(undecided.getInt(0), leaning);
    double value = lp.point[first >> 1];
    int count = 1 + undecided.size() / STEPS;
    boolean possible = true;
    for (int k = 0; k < count && possible; k++) {
      int column = undecided.getInt(k);
      possible = lp.box.isFixed(column) || round(view(column, leaning), lp.point[column]);
    }
    State state = possible ? lp.solve(limit) : State.CLOSED;
    for (int retry = count > 1 ? 0 : 1; retry < 2 && state == State.CLOSED; retry++) {
      propagator.undo(mark);
      state = round(first ^ retry, value) ? lp.solve(limit) : State.CLOSED;
    }
    return state;
  }

  private boolean round(int view, double value) {
    return lp.box.tighten(view, BranchScores.bound(view, value)) && propagator.propagate();
  }

  private int view(int column, Leaning leaning) {
    double value = lp.point[column];
    double[] best = findings.best();
    int moreUp = locks[2 * column] - locks[2 * column + 1];
    boolean down = value - Math.floor(value) < 0.5;
    if (leaning == Leaning.SAFE && moreUp != 0) {
      down = moreUp > 0;
    } else if (leaning == Leaning.GUIDED && best != null) {
      down = best[column] < value;
    }
    return MixedBox.view(column, down);
  }
}
