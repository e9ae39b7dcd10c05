package dev.modata.solver.internal.table;

import dev.modata.solver.internal.model.Rows;
import it.unimi.dsi.fastutil.HashCommon;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * A k-d tree that grows where it is asked. A node is a range of {@code order} with the exact hull
 * and weight of its rows. It is split only once scanning it has cost as much as a split would, on
 * the column in which it is widest against the boxes asked. So a table that is asked once is read
 * once, and one that is asked often becomes sorted along the edges of the questions. Early
 * questions shape the top of the tree, so if later ones find it slow it is grown afresh.
 */
final class KdTree {
  static final int ROOT = 0;

  /** How a node's hull lies to a box. */
  enum Overlap {
    NONE,
    PART,
    ALL
  }

  private static final int LEAF = 24; // Fewer rows are scanned faster than they are split.
  private static final int SAMPLE = 15; // Its median splits evenly enough.

  /** Questions that visit more nodes than this, on average, suggest a tree of the wrong shape. */
  private static final int VISITS_WHEN_ILL_SHAPED = 100;

  private static final int QUESTIONS_REMEMBERED = 256; // Follows a drifting search.
  private static final int REVIEW_GROWTH = 4; // Keeps rebuilding a small share.

  private final long[][] columns;
  private final long @Nullable [] weights;
  private final int sides;

  /** Rows ascend within an unsplit node, so that a scan moves through memory one way. */
  private final int[] order;

  private int[] spill = new int[0];
  private final long[] sample = new long[SAMPLE];

  private int nodes;
  private int[] starts = new int[4];
  private int[] ends = new int[4];
  private int[] children = new int[4];
  private int[] scanned = new int[4];
  private long[] totals = new long[4];
  private long[] hulls;
  private int[] hullRows;

  /** The columns in which the box of the current scan cuts its node. */
  private final int[] cuts;

  private int cutCount;

  /** By column, a running mean of the binary digits in the width of the boxes asked about. */
  private final double[] askedDigits;

  private long questions;
  private long questionsAtReview;
  private long visits;
  private long visitsBeforeReview;

  KdTree(Rows rows, long @Nullable [] weights) {
    this.weights = weights;
    columns = new long[rows.width()][];
    for (int column = 0; column < columns.length; column++) {
      columns[column] = rows.column(column);
    }
    sides = 2 * columns.length;
    cuts = new int[columns.length];
    hulls = new long[starts.length * sides];
    hullRows = new int[hulls.length];
    order = new int[rows.size()];
    for (int row = 0; row < order.length; row++) {
      order[row] = row;
    }
    addNode(0, order.length);
    askedDigits = new double[columns.length];
    visitsBeforeReview = order.length + 10_000L;
  }

  /** Must precede each descent. It may forget every node but the root. */
  void hear(Box box) {
    double rate = 1.0 / Math.min(++questions, QUESTIONS_REMEMBERED);
    for (int column = 0; column < columns.length; column++) {
      askedDigits[column] += rate * (digits(ROOT, column, box) - askedDigits[column]);
    }
    if (visits > visitsBeforeReview) {
      if (visits > VISITS_WHEN_ILL_SHAPED * (questions - questionsAtReview)) {
        Arrays.fill(children, 0, nodes, 0);
        Arrays.fill(scanned, 0, nodes, 0);
        nodes = 1;
      }
      visitsBeforeReview *= REVIEW_GROWTH;
      visits = 0;
      questionsAtReview = questions;
    }
  }

  private int digits(int node, int column, Box box) {
    long low = Math.max(hull(node, 2 * column), box.low(column));
    long high = Math.min(hull(node, 2 * column + 1), box.high(column));
    return high < low ? 0 : digits(high - low);
  }

  private static int digits(long width) {
    return Long.SIZE - Long.numberOfLeadingZeros(width);
  }

  int start(int node) {
    return starts[node];
  }

  int end(int node) {
    return ends[node];
  }

  int rowAt(int position) {
    return order[position];
  }

  long weight(int node) {
    return totals[node];
  }

  long weightOfRow(int row) {
    return weights == null ? 1 : weights[row];
  }

  long hull(int node, int side) {
    return hulls[node * sides + side];
  }

  /** Returns a row of the node that lies on that side of its hull. */
  int hullRow(int node, int side) {
    return hullRows[node * sides + side];
  }

  Overlap overlap(int node, Box box) {
    visits++;
    if (starts[node] == ends[node]) {
      return Overlap.NONE;
    }
    boolean all = true;
    for (int side = 0, at = node * sides; side < sides; side += 2, at += 2) {
      long low = box.side(side);
      long high = box.side(side + 1);
      if (low > hulls[at + 1] || high < hulls[at] || low > high) {
        return Overlap.NONE;
      }
      all &= low <= hulls[at] && high >= hulls[at + 1];
    }
    return all ? Overlap.ALL : Overlap.PART;
  }

  /**
   * Returns the first of the node's two children, which are adjacent. Returns 0 if it has none, and
   * then {@link #nextMatch} is ready to scan it.
   */
  int open(int node, Box box) {
    if (children[node] != 0) {
      return children[node];
    }
    cutCount = 0;
    for (int column = 0; column < columns.length; column++) {
      if (box.low(column) > hull(node, 2 * column)
          || box.high(column) < hull(node, 2 * column + 1)) {
        cuts[cutCount++] = column;
      }
    }
    int size = ends[node] - starts[node];
    if (cutCount > 0 && size > LEAF && scanned[node] >= size) {
      split(node, mostSelectiveCut(node, box));
    }
    return children[node];
  }

  /** Returns the first position from this one whose row is in the box, or the node's end. */
  int nextMatch(int node, Box box, int from) {
    int end = ends[node];
    int at = from;
    if (cutCount > 0) {
      long[] cells = columns[cuts[0]];
      long low = box.low(cuts[0]);
      long high = box.high(cuts[0]);
      for (; at < end; at++) {
        long cell = cells[order[at]];
        if (cell >= low && cell <= high && passesOtherCuts(box, order[at])) {
          break;
        }
      }
    }
    scanned[node] = Math.min(scanned[node] + at - from + 1, end);
    return at;
  }

  private boolean passesOtherCuts(Box box, int row) {
    for (int i = 1; i < cutCount; i++) {
      long cell = columns[cuts[i]][row];
      if (cell < box.low(cuts[i]) || cell > box.high(cuts[i])) {
        return false;
      }
    }
    return true;
  }

  /** Returns the cut column in which the node is widest, against the usual box and this one. */
  private int mostSelectiveCut(int node, Box box) {
    int best = cuts[0];
    double most = Double.NEGATIVE_INFINITY;
    for (int i = 0; i < cutCount; i++) {
      int column = cuts[i];
      int own = digits(hull(node, 2 * column + 1) - hull(node, 2 * column));
      double excess = own - askedDigits[column] + (own - digits(node, column, box)) / 8.0;
      if (excess > most) {
        most = excess;
        best = cuts[i];
      }
    }
    return best;
  }

  /** The box meets the hull and cuts this column, so its cells differ and no child is empty. */
  private void split(int node, int column) {
    int start = starts[node];
    int end = ends[node];
    long pivot = Math.min(sampledMedian(column, start, end), hull(node, 2 * column + 1) - 1);
    int middle = partition(columns[column], pivot, start, end);
    int first = addNode(start, middle);
    addNode(middle, end);
    children[node] = first;
  }

  private long sampledMedian(int column, int start, int end) {
    int count = end - start < 40 * SAMPLE ? 5 : SAMPLE;
    int stride = (end - start) / count;
    for (int i = 0; i < count; i++) {
      int jitter = (HashCommon.murmurHash3(nodes + i) >>> 1) % stride;
      long cell = columns[column][order[start + i * stride + jitter]];
      int at = i;
      for (; at > 0 && sample[at - 1] > cell; at--) {
        sample[at] = sample[at - 1];
      }
      sample[at] = cell;
    }
    return sample[count / 2];
  }

  /** Stable, and without a branch that the data decides. */
  private int partition(long[] cells, long pivot, int start, int end) {
    if (spill.length == 0) {
      spill = new int[order.length];
    }
    int kept = start;
    int spilt = 0;
    for (int at = start; at < end; at++) {
      int row = order[at];
      int above = (int) ((pivot - cells[row]) >>> 63);
      order[kept] = row;
      spill[spilt] = row;
      kept += 1 - above;
      spilt += above;
    }
    System.arraycopy(spill, 0, order, kept, spilt);
    return kept;
  }

  private int addNode(int start, int end) {
    if (nodes == starts.length) {
      grow();
    }
    int node = nodes++;
    starts[node] = start;
    ends[node] = end;
    totals[node] = weights == null ? end - start : sum(weights, start, end);
    for (int column = 0; column < columns.length; column++) {
      measure(columns[column], start, end, node * sides + 2 * column);
    }
    return node;
  }

  private long sum(long[] values, int start, int end) {
    long sum = 0;
    for (int at = start; at < end; at++) {
      sum += values[order[at]];
    }
    return sum;
  }

  private void measure(long[] cells, int start, int end, int slot) {
    long low = Box.FAR;
    long high = -Box.FAR;
    int lowRow = -1;
    int highRow = -1;
    for (int at = start; at < end; at++) {
      int row = order[at];
      long cell = cells[row];
      if (cell < low) {
        low = cell;
        lowRow = row;
      }
      if (cell > high) {
        high = cell;
        highRow = row;
      }
    }
    hulls[slot] = low;
    hulls[slot + 1] = high;
    hullRows[slot] = lowRow;
    hullRows[slot + 1] = highRow;
  }

  private void grow() {
    int capacity = 2 * nodes;
    starts = Arrays.copyOf(starts, capacity);
    ends = Arrays.copyOf(ends, capacity);
    children = Arrays.copyOf(children, capacity);
    scanned = Arrays.copyOf(scanned, capacity);
    totals = Arrays.copyOf(totals, capacity);
    hulls = Arrays.copyOf(hulls, capacity * sides);
    hullRows = Arrays.copyOf(hullRows, capacity * sides);
  }
}
