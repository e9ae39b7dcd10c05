package dev.modata.solver.internal.search;

import dev.modata.solver.internal.kernel.Trail;
import dev.modata.solver.internal.kernel.Views;
import java.util.Arrays;
import java.util.SplittableRandom;

/**
 * Chooses decisions: the most active open variable, moved towards a target value. The target is the
 * variable's value in a model assignment if there is one (the best solution, or the longest trail),
 * else the value it last had, and at first the value nearest zero.
 */
final class Brancher {
  private static final long NONE = Long.MIN_VALUE;

  /** Ranks order the variables only until conflicts, each worth 1 or more, take over. */
  private static final double RANK_WEIGHT = 1e-10;

  /** A variable met in this many conflicts is bisected rather than tried value by value. */
  private static final int BISECT_AFTER = 4;

  private static final int SMALL_DOMAIN = 4; // Bisecting so few values saves nothing.
  private static final double RESTLESS_DECAY = 0.92; // Follows the latest conflicts closely.
  private static final double STEADY_DECAY = 0.95; // MiniSat's.

  private final Trail trail;
  private final VariableOrder order;
  private final SplittableRandom random;
  private final boolean shuffled;
  private long[] saved;
  private long[] pattern;
  private byte[] conflicts;
  private boolean[] branchable;
  private boolean followPattern;
  private double decay = RESTLESS_DECAY;

  Brancher(Trail trail, int capacity, long seed) {
    this.trail = trail;
    order = new VariableOrder(capacity);
    random = new SplittableRandom(seed);
    shuffled = seed != 0;
    saved = new long[capacity];
    pattern = new long[capacity];
    conflicts = new byte[capacity];
    branchable = new boolean[capacity];
  }

  /** Takes in the trail's newest variable; one that is not branchable may stay open for ever. */
  void add(int variable, boolean isBranchable) {
    if (variable == saved.length) {
      int capacity = 2 * variable;
      order.grow(capacity);
      saved = Arrays.copyOf(saved, capacity);
      pattern = Arrays.copyOf(pattern, capacity);
      conflicts = Arrays.copyOf(conflicts, capacity);
      branchable = Arrays.copyOf(branchable, capacity);
    }
    pattern[variable] = NONE;
    branchable[variable] = isBranchable;
    if (isBranchable && !trail.isFixed(variable)) {
      rank(variable, 0);
      order.insert(variable);
    }
  }

  /** Within a rank, two-valued variables come first: they switch constraints on and off. */
  void rank(int variable, int rank) {
    double bonus = trail.high(variable) - trail.low(variable) == 1 ? 0.5 : 0;
    double noise = shuffled ? random.nextDouble() / 4 : 0;
    order.setActivity(variable, (rank + bonus + noise) * RANK_WEIGHT);
  }

  void prefer(int variable, long value) {
    saved[variable] = value;
  }

  void bump(int variable) {
    order.bump(variable);
    if (conflicts[variable] < BISECT_AFTER) {
      conflicts[variable]++;
    }
  }

  void decay() {
    order.decay(decay);
  }

  /** A steady search forgets slowly and returns to the model assignment. */
  void setSteady(boolean steady) {
    followPattern = steady;
    decay = steady ? STEADY_DECAY : RESTLESS_DECAY;
  }

  /** Makes the values now fixed the model assignment. */
  void rememberAssignment() {
    for (int variable = 0; variable < trail.variableCount(); variable++) {
      if (trail.isFixed(variable)) {
        pattern[variable] = trail.low(variable);
      }
    }
  }

  /** Saves the values that a jump back to this position is about to undo. */
  void beforeBacktrack(int position) {
    for (int entry = trail.size() - 1; entry >= position; entry--) {
      int variable = Views.variable(trail.viewAt(entry));
      if (branchable[variable] && trail.isFixed(variable)) {
        saved[variable] = trail.low(variable);
        order.insert(variable);
      }
    }
  }

  /** Returns the most active open variable, or -1 if all are fixed. */
  int nextVariable() {
    while (!order.isEmpty()) {
      if (!trail.isFixed(order.top())) {
        return order.top();
      }
      order.pop();
    }
    return -1;
  }

  int mostActive(int[] variables, int count) {
    int best = variables[0];
    for (int i = 1; i < count; i++) {
      best = order.precedes(variables[i], best) ? variables[i] : best;
    }
    return best;
  }

  long target(int variable) {
    return followPattern && pattern[variable] != NONE ? pattern[variable] : saved[variable];
  }

  /** Opens a level that narrows an open variable towards a value. */
  void split(int variable, long towards) {
    long low = trail.low(variable);
    long high = trail.high(variable);
    long value = Math.max(low, Math.min(high, towards));
    if (conflicts[variable] >= BISECT_AFTER && high - low > SMALL_DOMAIN) {
      long middle = (low + high) >> 1;
      if (value <= middle) {
        trail.decide(Views.minus(variable), -middle);
      } else {
        trail.decide(Views.plus(variable), middle + 1);
      }
    } else if (value > low) {
      trail.decide(Views.plus(variable), value);
    } else {
      trail.decide(Views.minus(variable), -value);
    }
  }
}
