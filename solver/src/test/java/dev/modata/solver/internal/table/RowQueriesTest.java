package dev.modata.solver.internal.table;

import static org.assertj.core.api.Assertions.assertThat;

import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.Rows;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Named;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** The conformance test: every way of answering the four questions is listed in {@link #kinds}. */
class RowQueriesTest {
  static Stream<Named<Function<Rows, RowQueries>>> kinds() {
    return Stream.of(
        Named.of("scan", rows -> new FullScan(rows, 3)), Named.of("index", RowIndex::new));
  }

  @ParameterizedTest
  @MethodSource("kinds")
  void answersAsTheDefinitionsSay(Function<Rows, RowQueries> kind) {
    for (int seed = 0; seed < 60; seed++) {
      Random random = new Random(seed);
      Rows rows = table(random, seed % 6 == 0 ? random.nextInt(3) : random.nextInt(1500));
      RowQueries queries = kind.apply(rows);
      for (int question = 0; question < 30; question++) {
        check(queries, rows, box(random, rows), random);
      }
    }
  }

  @Test
  void aScanInSeveralThreadsGivesWhatTheIndexGives() {
    Random random = new Random(1);
    Rows rows = table(random, 650_000);
    Box box = new Box(rows.width());
    Score score = score(random, rows);
    FullScan scan = new FullScan(rows, 3);
    RowIndex index = new RowIndex(rows);
    int[] best = scan.best(box, score, 500);
    assertThat(best).hasSize(500).isEqualTo(index.best(box, score, 500));
    double threshold = score.of(rows, best[499]);
    assertThat(scan.passing(box, score, threshold)).isEqualTo(index.passing(box, score, threshold));
  }

  @Test
  void theIndexWeighsAndSweepsAsAScanDoes() {
    for (int seed = 0; seed < 60; seed++) {
      Random random = new Random(seed);
      Rows rows = table(random, random.nextInt(1500));
      long[] weights = random.longs(rows.size(), 1, 2 + seed % 5).toArray();
      RowIndex index = new RowIndex(rows, weights);
      for (int question = 0; question < 40; question++) {
        Box box = box(random, rows);
        int[] inside = inside(rows, box);
        long total = Arrays.stream(inside).mapToLong(row -> weights[row]).sum();
        long target = 1 + random.nextLong(total + 2);
        assertThat(index.weight(box, target)).isBetween(Math.min(total, target), total);

        int side = random.nextInt(2 * rows.width());
        long step = Box.isHigh(side) ? -1 : 1;
        long[] cells = rows.column(side >> 1);
        long expected = step * Box.FAR;
        long sum = 0;
        for (int row : sorted(inside, Comparator.comparingLong(row -> step * cells[row]))) {
          expected = sum < target && sum + weights[row] >= target ? cells[row] : expected;
          sum += weights[row];
        }
        assertThat(index.select(box, side, target)).isEqualTo(expected);

        int[] some = new int[20];
        int count = index.collect(box, some);
        assertThat(count).isEqualTo(Math.min(20, inside.length));
        assertThat(Arrays.stream(some, 0, count))
            .doesNotHaveDuplicates()
            .allMatch(row -> box.contains(rows, row));
      }
    }
  }

  @Test
  void aScoreIsWithinItsErrorOfTheExactSum() {
    for (int seed = 0; seed < 50; seed++) {
      Random random = new Random(seed);
      Rows rows = table(random, 50);
      Score score = new Score(0, random.doubles(rows.width(), -1e3, 1e3).toArray());
      double error = score.error(new FullScan(rows, 1).summarize(new Box(rows.width())).hull());
      for (int row = 0; row < rows.size(); row++) {
        BigDecimal off = new BigDecimal(score.of(rows, row));
        for (int column = 0; column < rows.width(); column++) {
          BigDecimal cell = BigDecimal.valueOf(rows.column(column)[row]);
          off = off.subtract(new BigDecimal(score.weights()[column]).multiply(cell));
        }
        assertThat(off.abs()).isLessThanOrEqualTo(new BigDecimal(error));
      }
    }
  }

  private static void check(RowQueries queries, Rows rows, Box box, Random random) {
    int[] inside = inside(rows, box);
    RowQueries.Summary summary = queries.summarize(box);
    assertThat(summary.count()).isEqualTo(inside.length);
    assertThat(summary.hull().isEmpty()).isEqualTo(inside.length == 0);
    for (int column = 0; inside.length > 0 && column < rows.width(); column++) {
      long[] all = rows.column(column);
      long[] cells = Arrays.stream(inside).mapToLong(row -> all[row]).sorted().toArray();
      assertThat(summary.hull().low(column)).isEqualTo(cells[0]);
      assertThat(summary.hull().high(column)).isEqualTo(cells[cells.length - 1]);
      assertThat(queries.median(box, column)).isEqualTo(cells[(cells.length - 1) / 2]);
    }

    Score score = score(random, rows);
    int limit = random.nextInt(40);
    int[] best = queries.best(box, score, limit);
    double[] scores = Arrays.stream(inside).mapToDouble(r -> score.of(rows, r)).sorted().toArray();
    assertThat(Arrays.stream(best)).doesNotHaveDuplicates().allMatch(r -> box.contains(rows, r));
    assertThat(Arrays.stream(best).mapToDouble(row -> score.of(rows, row)).toArray())
        .isEqualTo(Arrays.copyOf(scores, Math.min(limit, scores.length)));

    double threshold = scores.length == 0 ? 0 : scores[random.nextInt(scores.length)];
    assertThat(queries.passing(box, score, threshold))
        .isEqualTo(Arrays.stream(inside).filter(r -> score.of(rows, r) <= threshold).toArray());
  }

  private static int[] inside(Rows rows, Box box) {
    return IntStream.range(0, rows.size()).filter(row -> box.contains(rows, row)).toArray();
  }

  private static int[] sorted(int[] rows, Comparator<Integer> order) {
    return Arrays.stream(rows).boxed().sorted(order).mapToInt(row -> row).toArray();
  }

  private static Score score(Random random, Rows rows) {
    double[] weights = random.ints(rows.width(), -2, 3).mapToDouble(w -> w / 3.0).toArray();
    return new Score(random.nextInt(3), weights, random.nextInt(4) == 0);
  }

  private static Rows table(Random random, int size) {
    long[][] columns = new long[1 + random.nextInt(4)][];
    for (int column = 0; column < columns.length; column++) {
      long reach = new long[] {1, 5, 1000, Model.NARROW}[random.nextInt(4)];
      columns[column] = random.longs(size, -reach, reach + 1).toArray();
      if (random.nextInt(4) == 0) {
        Arrays.sort(columns[column]);
      }
    }
    return new Rows(size, columns);
  }

  private static Box box(Random random, Rows rows) {
    Box box = new Box(rows.width());
    for (int side = 0; rows.size() > 0 && side < 2 * rows.width(); side++) {
      if (random.nextInt(3) == 0) {
        box.setSide(side, rows.column(side >> 1)[random.nextInt(rows.size())] + random.nextInt(2));
      }
    }
    return box;
  }
}
