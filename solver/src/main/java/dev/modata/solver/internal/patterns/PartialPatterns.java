package dev.modata.solver.internal.patterns;

import dev.modata.solver.internal.model.LinearForm;
import dev.modata.solver.internal.model.Model;
import it.unimi.dsi.fastutil.HashCommon;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What the values of a group's first variables leave open for the rest: the excess of each row that
 * has several variables to come, and the bounds that the rows with one to come put on it. So two
 * starts that forbid the same items have one state, whichever rows forbid them.
 *
 * <p>A state's cells are reused from layer to layer, and are zero while they hold nothing.
 */
final class PartialPatterns {
  private static final int NONE = -1;

  /** The excess of a row that holds whatever comes next. */
  private static final long SAFE = Long.MIN_VALUE;

  /** Equal for starts of the same length that have the same completions. */
  record State(long[] cells) {
    @Override
    public boolean equals(Object other) {
      return other instanceof State state && Arrays.equals(cells, state.cells);
    }

    @Override
    public int hashCode() {
      long hash = 0;
      for (long cell : cells) {
        hash = HashCommon.mix(hash + cell + 1);
      }
      return Long.hashCode(hash);
    }
  }

  /** A row while it is open: its terms in the order of the layers, and the cell of its excess. */
  private static final class OpenRow {
    final boolean isEquation;
    final long offset;
    final int[] variables;
    final long[] weights;

    /** The least and most that the terms after each can add. */
    final long[] laterLows;

    final long[] laterHighs;
    int cell = NONE;

    OpenRow(PlainRow row, int[] layerOf, Model bounds) {
      LinearForm form = row.form();
      List<Integer> terms =
          IntStream.range(0, form.size())
              .boxed()
              .sorted(Comparator.comparingInt(i -> layerOf[form.variables()[i]]))
              .toList();
      isEquation = row.isEquation();
      offset = form.offset().longValueExact();
      variables = terms.stream().mapToInt(i -> form.variables()[i]).toArray();
      weights = terms.stream().mapToLong(i -> form.coefficients()[i].longValueExact()).toArray();
      laterLows = new long[variables.length];
      laterHighs = new long[variables.length];
      for (int i = variables.length - 1; i > 0; i--) {
        long first = Math.multiplyExact(weights[i], bounds.narrowLow(variables[i]));
        long last = Math.multiplyExact(weights[i], bounds.narrowHigh(variables[i]));
        laterLows[i - 1] = Math.addExact(laterLows[i], Math.min(first, last));
        laterHighs[i - 1] = Math.addExact(laterHighs[i], Math.max(first, last));
      }
    }
  }

  /** A layer's term in a row. A row's last term is none, unless it is its only one. */
  private record Step(OpenRow row, int term) {
    int termsToCome() {
      return row.variables.length - 1 - term;
    }
  }

  private final Model bounds;
  private final int[] order;
  private final List<List<Step>> steps = new ArrayList<>();
  private final int[][] freed;

  /** By variable, the cells that say how far its low is raised and its high is lowered. */
  private final int[] lowCells;

  private final int[] highCells;
  private int width;

  PartialPatterns(GroupKind kind, int[] order) {
    this.order = order;
    bounds = kind.bounds();
    int[] layerOf = new int[kind.size()];
    for (int depth = 0; depth < order.length; depth++) {
      layerOf[order[depth]] = depth;
      steps.add(new ArrayList<>());
    }
    for (PlainRow plain : kind.rows()) {
      OpenRow row = new OpenRow(plain, layerOf, bounds);
      for (int term = 0; term < Math.max(1, row.variables.length - 1); term++) {
        steps.get(layerOf[row.variables[term]]).add(new Step(row, term));
      }
    }
    lowCells = new int[kind.size()];
    Arrays.fill(lowCells, NONE);
    highCells = lowCells.clone();
    freed = new int[order.length][];
    IntArrayList spare = new IntArrayList();
    for (int depth = 0; depth < order.length; depth++) {
      assignCells(depth, spare);
    }
  }

  private void assignCells(int depth, IntArrayList spare) {
    IntArrayList done = IntArrayList.of(lowCells[order[depth]], highCells[order[depth]]);
    for (Step step : steps.get(depth)) {
      OpenRow row = step.row;
      int last = row.variables.length - 1;
      if (step.termsToCome() > 1 && step.term == 0) {
        row.cell = take(spare);
      } else if (step.termsToCome() == 1) {
        done.add(row.cell);
        int variable = row.variables[last];
        if ((row.isEquation || row.weights[last] < 0) && lowCells[variable] == NONE) {
          lowCells[variable] = take(spare);
        }
        if ((row.isEquation || row.weights[last] > 0) && highCells[variable] == NONE) {
          highCells[variable] = take(spare);
        }
      }
    }
    freed[depth] = done.intStream().filter(cell -> cell != NONE).toArray();
    spare.addAll(IntArrayList.wrap(freed[depth]));
  }

  private int take(IntArrayList spare) {
    return spare.isEmpty() ? width++ : spare.popInt();
  }

  int width() {
    return width;
  }

  State start() {
    return new State(new long[width]);
  }

  /** Returns the least value left to a layer's variable. */
  long low(State state, int depth) {
    return lowOf(order[depth], state.cells);
  }

  long high(State state, int depth) {
    return highOf(order[depth], state.cells);
  }

  private long lowOf(int variable, long[] cells) {
    return bounds.narrowLow(variable)
        + (lowCells[variable] == NONE ? 0 : cells[lowCells[variable]]);
  }

  private long highOf(int variable, long[] cells) {
    return bounds.narrowHigh(variable)
        - (highCells[variable] == NONE ? 0 : cells[highCells[variable]]);
  }

  /** Returns the state once a layer's variable has a value, or null if some row cannot hold. */
  @Nullable State after(State before, int depth, long value) {
    long[] cells = before.cells.clone();
    for (Step step : steps.get(depth)) {
      OpenRow row = step.row;
      long earlier = step.term == 0 ? row.offset : cells[row.cell];
      if (step.term > 0 && earlier == SAFE) {
        continue;
      }
      long excess = Math.addExact(earlier, Math.multiplyExact(row.weights[step.term], value));
      long least = Math.addExact(excess, row.laterLows[step.term]);
      long most = Math.addExact(excess, row.laterHighs[step.term]);
      if (least > 0 || (row.isEquation && most < 0)) {
        return null;
      }
      boolean isSafe = most <= 0 && (least == 0 || !row.isEquation);
      if (step.termsToCome() > 1) {
        cells[row.cell] = isSafe ? SAFE : excess;
      } else if (!isSafe) {
        boundLast(row, Math.negateExact(excess), cells);
      }
    }
    for (int cell : freed[depth]) {
      cells[cell] = 0;
    }
    return new State(cells);
  }

  /** The room lies within what the last term can add, so the new bounds stay narrow. */
  private void boundLast(OpenRow row, long room, long[] cells) {
    int variable = row.variables[row.variables.length - 1];
    long weight = row.weights[row.variables.length - 1];
    if (row.isEquation || weight < 0) {
      cells[lowCells[variable]] +=
          Math.max(0, -Math.floorDiv(-room, weight) - lowOf(variable, cells));
    }
    if (row.isEquation || weight > 0) {
      cells[highCells[variable]] +=
          Math.max(0, highOf(variable, cells) - Math.floorDiv(room, weight));
    }
  }
}
