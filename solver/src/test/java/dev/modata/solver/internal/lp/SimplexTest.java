package dev.modata.solver.internal.lp;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import dev.modata.solver.internal.lp.Simplex.Result;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Each answer is held against its certificate, computed plainly from a dense copy of the data. */
class SimplexTest {
  private static final double INFINITY = Double.POSITIVE_INFINITY;
  private static final int MOST_COLUMNS = 400;

  private static final class Problem {
    final Random random;
    final double density;
    final int largest;
    final Simplex simplex = new Simplex();
    final List<double[]> rows = new ArrayList<>();
    final List<double[]> sides = new ArrayList<>();
    final double[] costs = new double[MOST_COLUMNS];
    final double[] lows = new double[MOST_COLUMNS];
    final double[] highs = new double[MOST_COLUMNS];
    final double[] point = new double[MOST_COLUMNS];
    int columns;

    Problem(int seed) {
      random = new Random(seed);
      density = seed % 2 == 0 ? 0.1 : 0.7;
      largest = new int[] {1, 9, 100_000}[seed % 3];
    }

    double entry() {
      return random.nextDouble() < density ? random.nextInt(2 * largest + 1) - largest : 0;
    }

    void addColumn() {
      int j = columns++;
      costs[j] = entry();
      lows[j] = -random.nextInt(3);
      highs[j] = random.nextInt(4);
      point[j] = rows.isEmpty() ? lows[j] + random.nextDouble() * (highs[j] - lows[j]) : 0;
      rows.forEach(row -> row[j] = entry());
      double[] entries = rows.stream().mapToDouble(row -> row[j]).toArray();
      simplex.addColumn(
          costs[j], lows[j], highs[j], IntStream.range(0, rows.size()).toArray(), entries);
    }

    void addRow() {
      double[] row = new double[MOST_COLUMNS];
      double sum = 0;
      for (int j = 0; j < columns; j++) {
        row[j] = entry();
        sum += row[j] * point[j];
      }
      int kind = random.nextInt(5);
      double[] side = {
        kind < 2 ? -INFINITY : Math.floor(sum), kind > 2 ? INFINITY : Math.ceil(sum)
      };
      rows.add(row);
      sides.add(side);
      simplex.addRow(side[0], side[1], IntStream.range(0, columns).toArray(), row);
    }

    void change() {
      int j = random.nextInt(columns);
      switch (random.nextInt(8)) {
        case 0 -> addRow();
        case 1 -> addColumn();
        case 2 -> {
          costs[j] = entry();
          simplex.setCost(j, costs[j]);
        }
        case 3 -> removeSlackRows();
        case 4 -> shiftRow();
        default -> {
          lows[j] = random.nextInt(4) - 2;
          highs[j] = lows[j] + random.nextInt(4);
          simplex.setColumnBounds(j, lows[j], highs[j]);
        }
      }
    }

    void shiftRow() {
      if (!rows.isEmpty()) {
        int i = random.nextInt(rows.size());
        double shift = entry();
        sides.set(i, new double[] {sides.get(i)[0] + shift, sides.get(i)[1] + shift});
        simplex.setRowBounds(i, sides.get(i)[0], sides.get(i)[1]);
      }
    }

    void removeSlackRows() {
      boolean[] removed = new boolean[rows.size()];
      for (int i = rows.size() - 1; i >= 0; i--) {
        removed[i] = simplex.isSlack(i) && random.nextInt(4) == 0;
        if (removed[i]) {
          rows.remove(i);
          sides.remove(i);
        }
      }
      simplex.removeRows(removed);
    }

    /** Returns the Lagrangian bound that the duals give, or that the ray gives with no costs. */
    double bound(boolean ray) {
      double[] reduced = ray ? new double[columns] : costs.clone();
      double bound = 0;
      for (int i = 0; i < rows.size(); i++) {
        double multiplier = ray ? simplex.ray(i) : simplex.dual(i);
        double side = sides.get(i)[multiplier > 0 ? 0 : 1];
        if (Double.isFinite(side)) {
          bound += multiplier * side;
          for (int j = 0; j < columns; j++) {
            reduced[j] -= multiplier * rows.get(i)[j];
          }
        }
      }
      for (int j = 0; j < columns; j++) {
        bound += reduced[j] * (reduced[j] > 0 ? lows[j] : highs[j]);
      }
      return bound;
    }

    void checkOptimum() {
      double tolerance = 1e-6 * largest;
      double objective = 0;
      for (int j = 0; j < columns; j++) {
        assertThat(simplex.value(j)).isBetween(lows[j] - 1e-6, highs[j] + 1e-6);
        objective += costs[j] * simplex.value(j);
      }
      for (int i = 0; i < rows.size(); i++) {
        double sum = 0;
        for (int j = 0; j < columns; j++) {
          sum += rows.get(i)[j] * simplex.value(j);
        }
        assertThat(sum).isBetween(sides.get(i)[0] - tolerance, sides.get(i)[1] + tolerance);
      }
      assertThat(simplex.objective()).isCloseTo(objective, within(tolerance));
      assertThat(bound(false)).isCloseTo(objective, within(tolerance));
    }
  }

  @Test
  void certifiesEveryAnswerThroughChanges() {
    Set<Result> seen = EnumSet.noneOf(Result.class);
    for (int seed = 0; seed < Integer.getInteger("seeds", 200); seed++) {
      Problem problem = new Problem(seed);
      Random random = problem.random;
      boolean large = seed % 11 == 0;
      IntStream.range(0, 1 + random.nextInt(large ? 300 : 25)).forEach(j -> problem.addColumn());
      IntStream.range(0, random.nextInt(large ? 120 : 15)).forEach(i -> problem.addRow());
      Simplex.Basis basis = problem.simplex.basis();
      for (int round = 0; round < 20; round++) {
        double cutoff = round % 5 == 4 ? problem.simplex.objective() : INFINITY;
        Result result = problem.simplex.solve(20_000, cutoff);
        seen.add(result);
        switch (result) {
          case OPTIMAL -> problem.checkOptimum();
          case INFEASIBLE -> assertThat(problem.bound(true)).as("seed %d", seed).isPositive();
          case CUT_OFF ->
              assertThat(problem.bound(false)).isGreaterThan(cutoff - 1e-6 * problem.largest);
          case UNFINISHED, UNBOUNDED -> throw new AssertionError("No end for seed " + seed);
        }
        if (round % 3 == 0) {
          basis = problem.simplex.basis();
        } else if (round % 3 == 2) {
          problem.simplex.restore(basis);
        }
        IntStream.range(0, 1 + random.nextInt(3)).forEach(k -> problem.change());
      }
    }
    assertThat(seen).containsExactly(Result.OPTIMAL, Result.INFEASIBLE, Result.CUT_OFF);
  }

  @Test
  void fillsAKnapsackInOneLongStep() {
    int count = 20_000;
    Simplex simplex = new Simplex();
    simplex.addRow(-INFINITY, 100.5, new int[0], new double[0]);
    for (int j = 0; j < count; j++) {
      simplex.addColumn(-1 - (j * 7919) % count, 0, 1, new int[] {0}, new double[] {1});
    }
    assertThat(simplex.solve(1)).isEqualTo(Result.OPTIMAL);
    double best = IntStream.range(0, 100).map(i -> count - i).sum() + 0.5 * (count - 100);
    assertThat(simplex.objective()).isCloseTo(-best, within(1e-6));
  }

  @Test
  void keepsItsPrecisionInsideHugeBoxes() {
    Simplex simplex = new Simplex();
    int x = simplex.addColumn(-1, -0x1p60, 0x1p60);
    int y = simplex.addColumn(-1, -0x1p60, 0x1p60);
    simplex.addRow(-INFINITY, 7, new int[] {x, y}, new double[] {3, 1});
    simplex.addRow(-INFINITY, 7, new int[] {x, y}, new double[] {1, 3});
    assertThat(simplex.solve(100)).isEqualTo(Result.OPTIMAL);
    assertThat(simplex.value(x)).isCloseTo(1.75, within(1e-9));
    assertThat(simplex.objective()).isCloseTo(-3.5, within(1e-9));
  }

  @Test
  void takesAColumnThatListsANewRowBeforeAnOldOne() {
    Simplex simplex = new Simplex();
    int gate = simplex.addColumn(1, 0, 1);
    int old = simplex.addRow(0, 5, new int[] {gate}, new double[] {1});
    assertThat(simplex.solve(100)).isEqualTo(Simplex.Result.OPTIMAL);
    int limit = simplex.addRow(Double.NEGATIVE_INFINITY, 0, new int[] {gate}, new double[] {-64});
    simplex.addColumn(-1, 0, 1, new int[] {limit, old}, new double[] {1, 1});
    assertThat(simplex.solve(100)).isEqualTo(Simplex.Result.OPTIMAL);
    assertThat(simplex.value(gate)).isEqualTo(1.0 / 64);
  }
}
