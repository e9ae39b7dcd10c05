package dev.modata.solver.internal.cuts;

import dev.modata.solver.internal.kernel.Kernel;
import dev.modata.solver.internal.kernel.Reason;
import dev.modata.solver.internal.kernel.Theory;
import dev.modata.solver.internal.kernel.Trail;
import dev.modata.solver.internal.kernel.Views;
import dev.modata.solver.internal.theory.linear.Inequalities;
import it.unimi.dsi.fastutil.ints.IntArrayList;

/**
 * Propagates sums of rows, once each, and keeps them for as long as their pushes may need
 * explaining. With the objective in the sum this is the LP's bound and reduced-cost fixing.
 */
final class Deductions implements Theory {
  private static final int UNSTORED = -1;

  private final Trail trail;
  private final int id;
  private final Inequalities stored;
  private final IntArrayList positions = new IntArrayList();
  private boolean learning;
  private int tag;
  private long slack;

  Deductions(Kernel kernel) {
    trail = kernel.trail();
    id = kernel.register(this, Kernel.Cost.COSTLY);
    stored = new Inequalities(trail);
  }

  /** A search that does not learn never asks for a reason, so nothing is kept for it. */
  void setLearning(boolean learning) {
    this.learning = learning;
  }

  @Override
  public boolean propagate() {
    return true;
  }

  /** Returns false on a conflict. The cost variable is -1 if there is none. */
  boolean propagate(RowSum sum, int costVariable) {
    slack = sum.limit;
    for (int i = 0; i < sum.size(); i++) {
      slack -= Math.abs(sum.coefficient(i)) * trail.bound(sum.view(i));
    }
    tag = UNSTORED;
    if (slack < 0) {
      Reason reason = trail.reason();
      if (store(sum)) {
        stored.explainExcess(tag, -1, 0, trail.size(), reason);
      }
      return trail.fail(reason);
    }
    for (int i = 0; i < sum.size(); i++) {
      int view = sum.view(i);
      long weight = Math.abs(sum.coefficient(i));
      long low = trail.bound(view);
      if (weight * (-trail.bound(view ^ 1) - low) > slack
          && !(learning && trail.level() > 0 && Views.variable(view) == costVariable)) {
        store(sum);
        trail.push(view ^ 1, -low - (slack < weight ? 0 : slack / weight), id, tag);
      }
    }
    return true;
  }

  /** Returns the slack that the last sum had. */
  long slack() {
    return slack;
  }

  private boolean store(RowSum sum) {
    if (tag == UNSTORED && ((learning && trail.level() > 0) || trail.auditor() != null)) {
      while (!positions.isEmpty() && (positions.topInt() >= trail.size() || trail.level() == 0)) {
        positions.popInt();
      }
      stored.truncate(positions.size());
      positions.add(trail.size());
      tag = stored.add(sum.toRow(), true);
    }
    return tag != UNSTORED;
  }

  @Override
  public void explain(int tag, int view, long bound, int position, Reason into) {
    stored.explainExcess(tag, view ^ 1, 1 - bound, position, into);
  }
}
