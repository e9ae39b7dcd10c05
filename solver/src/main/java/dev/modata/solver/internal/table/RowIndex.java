package dev.modata.solver.internal.table;

import dev.modata.solver.internal.model.Rows;
import dev.modata.solver.internal.table.KdTree.Overlap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Answers the four questions from a {@link KdTree}, and also their narrower forms that propagation
 * asks many times over. Asking builds the tree, so an index belongs to one thread.
 */
public final class RowIndex implements RowQueries {
  /** Stands for the row that does not exist. */
  public static final int NO_ROW = -1;

  private static final int FEW = 48; // So many rows are quicker to list than to ask about.

  private final Rows rows;
  private final KdTree tree;

  /** The part of the box in which a better row than {@code found} would lie. */
  private final Box probe;

  private int found;
  private final Box slab;
  private final int[] few = new int[FEW];

  public RowIndex(Rows rows) {
    this(rows, null);
  }

  /** Gives each row a positive weight for {@link #weight} and {@link #select}; null means 1. */
  public RowIndex(Rows rows, long @Nullable [] weights) {
    this.rows = rows;
    tree = new KdTree(rows, weights);
    probe = new Box(rows.width());
    slab = new Box(rows.width());
  }

  public Rows rows() {
    return rows;
  }

  /** Returns that side of the hull of the whole table. */
  public long hull(int side) {
    return tree.hull(KdTree.ROOT, side);
  }

  /** Returns a row of the box that is nearest to the given side, or {@link #NO_ROW}. */
  public int extreme(Box box, int side) {
    tree.hear(box);
    probe.set(box);
    found = NO_ROW;
    seekExtreme(KdTree.ROOT, side);
    return found;
  }

  private void seekExtreme(int node, int side) {
    Overlap overlap = tree.overlap(node, probe);
    if (overlap == Overlap.NONE) {
      return;
    }
    if (overlap == Overlap.ALL || probe.contains(rows, tree.hullRow(node, side))) {
      improve(tree.hullRow(node, side), side);
      return;
    }
    int child = tree.open(node, probe);
    if (child != 0) {
      long first = tree.hull(child, side);
      long second = tree.hull(child + 1, side);
      int nearer = (Box.isHigh(side) ? second > first : second < first) ? 1 : 0;
      seekExtreme(child + nearer, side);
      seekExtreme(child + 1 - nearer, side);
      return;
    }
    long[] cells = rows.column(side >> 1);
    long sign = Box.isHigh(side) ? 1 : -1;
    int end = tree.end(node);
    for (int at = tree.start(node); (at = tree.nextMatch(node, probe, at)) < end; at++) {
      int row = tree.rowAt(at);
      if (found == NO_ROW || sign * cells[row] > sign * cells[found]) {
        improve(row, side);
        if (cells[row] == probe.side(side)) {
          return;
        }
      }
    }
  }

  private void improve(int row, int side) {
    found = row;
    probe.setSide(side ^ 1, rows.column(side >> 1)[row] + (Box.isHigh(side) ? 1 : -1));
  }

  /** Fills the array with rows of the box, as far as there are any, and returns their number. */
  public int collect(Box box, int[] into) {
    tree.hear(box);
    return collect(KdTree.ROOT, box, into, 0);
  }

  private int collect(int node, Box box, int[] into, int filled) {
    if (filled == into.length || tree.overlap(node, box) == Overlap.NONE) {
      return filled;
    }
    int child = tree.open(node, box);
    if (child != 0) {
      return collect(child + 1, box, into, collect(child, box, into, filled));
    }
    int count = filled;
    int end = tree.end(node);
    int at = tree.start(node);
    while (count < into.length && (at = tree.nextMatch(node, box, at)) < end) {
      into[count++] = tree.rowAt(at++);
    }
    return count;
  }

  /** Returns the weight of the rows in the box, or any part of it that is at least enough. */
  public long weight(Box box, long enough) {
    tree.hear(box);
    return weight(KdTree.ROOT, box, enough);
  }

  private long weight(int node, Box box, long enough) {
    Overlap overlap = enough <= 0 ? Overlap.NONE : tree.overlap(node, box);
    if (overlap != Overlap.PART) {
      return overlap == Overlap.ALL ? tree.weight(node) : 0;
    }
    int child = tree.open(node, box);
    if (child != 0) {
      long first = weight(child, box, enough);
      return first + weight(child + 1, box, enough - first);
    }
    long sum = 0;
    int end = tree.end(node);
    int at = tree.start(node);
    while (sum < enough && (at = tree.nextMatch(node, box, at)) < end) {
      sum += tree.weightOfRow(tree.rowAt(at++));
    }
    return sum;
  }

  /**
   * Sweeps the box from one side to the other, and returns the cell at which the rows met so far
   * first weigh {@code target}, which is positive. If they never do, returns the open value of the
   * far side.
   */
  public long select(Box box, int side, long target) {
    long[] cells = rows.column(side >> 1);
    long step = Box.isHigh(side) ? -1 : 1;
    slab.set(box);
    long missing = target;
    while (true) {
      int first = extreme(slab, side);
      if (first == NO_ROW) {
        return step * Box.FAR;
      }
      if (tree.weightOfRow(first) >= missing) {
        return cells[first];
      }
      int count = collect(slab, few);
      if (count < FEW) {
        return selectAmongFew(count, cells, step, missing);
      }
      long near = cells[first];
      long far = step * Math.min(step * slab.side(side ^ 1), step * hull(side ^ 1));
      long middle = near + (far - near) / 2;
      slab.setSide(side, near);
      slab.setSide(side ^ 1, middle);
      long weight = weight(slab, missing);
      if (weight < missing) {
        missing -= weight;
        slab.setSide(side, middle + step);
        slab.setSide(side ^ 1, far);
      } else if (middle == near) {
        return near;
      }
    }
  }

  private long selectAmongFew(int count, long[] cells, long step, long target) {
    for (int i = 1; i < count; i++) {
      int row = few[i];
      int at = i;
      for (; at > 0 && step * cells[few[at - 1]] > step * cells[row]; at--) {
        few[at] = few[at - 1];
      }
      few[at] = row;
    }
    long missing = target;
    for (int i = 0; i < count; i++) {
      missing -= tree.weightOfRow(few[i]);
      if (missing <= 0) {
        return cells[few[i]];
      }
    }
    return step * Box.FAR;
  }

  @Override
  public Summary summarize(Box box) {
    Box hull = Box.empty(rows.width());
    long count = weight(box, Long.MAX_VALUE);
    for (int side = 0; count > 0 && side < 2 * rows.width(); side++) {
      hull.setSide(side, rows.column(side >> 1)[extreme(box, side)]);
    }
    return new Summary(count, hull);
  }

  @Override
  public long median(Box box, int column) {
    return select(box, 2 * column, (weight(box, Long.MAX_VALUE) + 1) / 2);
  }

  @Override
  public int[] best(Box box, Score score, int limit) {
    BestRows best = new BestRows(Math.min(limit, rows.size()));
    tree.hear(box);
    seekBest(KdTree.ROOT, box, score, best);
    return best.drain();
  }

  private void seekBest(int node, Box box, Score score, BestRows best) {
    if (tree.overlap(node, box) == Overlap.NONE || leastScore(node, score) > best.threshold()) {
      return;
    }
    int child = tree.open(node, box);
    if (child != 0) {
      int better = leastScore(child + 1, score) < leastScore(child, score) ? 1 : 0;
      seekBest(child + better, box, score, best);
      seekBest(child + 1 - better, box, score, best);
      return;
    }
    int end = tree.end(node);
    for (int at = tree.start(node); (at = tree.nextMatch(node, box, at)) < end; at++) {
      best.offer(tree.rowAt(at), score.of(rows, tree.rowAt(at)));
    }
  }

  @Override
  public int[] passing(Box box, Score score, double threshold) {
    IntArrayList passing = new IntArrayList();
    tree.hear(box);
    seekPassing(KdTree.ROOT, box, score, threshold, passing);
    int[] sorted = passing.toIntArray();
    Arrays.sort(sorted);
    return sorted;
  }

  private void seekPassing(int node, Box box, Score score, double threshold, IntArrayList into) {
    if (tree.overlap(node, box) == Overlap.NONE || leastScore(node, score) > threshold) {
      return;
    }
    int child = tree.open(node, box);
    if (child != 0) {
      seekPassing(child, box, score, threshold, into);
      seekPassing(child + 1, box, score, threshold, into);
      return;
    }
    int end = tree.end(node);
    for (int at = tree.start(node); (at = tree.nextMatch(node, box, at)) < end; at++) {
      if (score.of(rows, tree.rowAt(at)) <= threshold) {
        into.add(tree.rowAt(at));
      }
    }
  }

  /** Scores the hull's best corner. Rounding is monotone, so no row of the node scores lower. */
  private double leastScore(int node, Score score) {
    double sum = score.offset();
    for (int column = 0; column < rows.width(); column++) {
      double weight = score.weights()[column];
      sum += weight * (double) tree.hull(node, 2 * column + (weight < 0 ? 1 : 0));
    }
    return sum;
  }
}
