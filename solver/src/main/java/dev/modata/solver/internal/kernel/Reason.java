package dev.modata.solver.internal.kernel;

import java.util.Arrays;

/** A reusable conjunction of facts "view >= bound". Repeats and root facts do no harm. */
public final class Reason {
  private int[] views = new int[16];
  private long[] bounds = new long[16];
  private int size;

  public Reason add(int view, long bound) {
    if (size == views.length) {
      views = Arrays.copyOf(views, 2 * size);
      bounds = Arrays.copyOf(bounds, 2 * size);
    }
    views[size] = view;
    bounds[size++] = bound;
    return this;
  }

  public Reason atLeast(int variable, long low) {
    return add(Views.plus(variable), low);
  }

  public Reason atMost(int variable, long high) {
    return add(Views.minus(variable), -high);
  }

  public Reason literal(int literal) {
    return add(literal, Views.truth(literal));
  }

  public Reason addAll(Reason other) {
    for (int i = 0; i < other.size; i++) {
      add(other.views[i], other.bounds[i]);
    }
    return this;
  }

  public Reason clear() {
    return truncate(0);
  }

  public Reason truncate(int size) {
    this.size = size;
    return this;
  }

  public int size() {
    return size;
  }

  public int view(int index) {
    return views[index];
  }

  public long bound(int index) {
    return bounds[index];
  }
}
