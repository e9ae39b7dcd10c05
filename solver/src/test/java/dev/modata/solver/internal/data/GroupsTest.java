package dev.modata.solver.internal.data;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class GroupsTest {
  @Test
  void aKeyIsFoundWhereAScanFindsIt() {
    for (int seed = 0; seed < 400; seed++) {
      Random random = new Random(seed);
      long[] column = values(random);
      long[] keys = values(random);
      Groups groups = new Groups(column.length, column);
      List<Long> scanned = Arrays.stream(column).boxed().toList();
      for (int row = 0; row < keys.length; row++) {
        int group = groups.find(new long[][] {keys}, row);
        assertThat(group < 0 ? -1 : groups.firstRow(group))
            .as("seed %d", seed)
            .isEqualTo(scanned.indexOf(keys[row]));
      }
    }
  }

  @Test
  void aRepeatIsSeenEarlyOrLate() {
    for (int repeat : new int[] {0, 5, 20_000, 49_999}) {
      long[] column = new long[50_000];
      Arrays.setAll(column, row -> row == repeat ? 0 : -7L * row);
      assertThat(Groups.areDistinct(column.length, column)).isEqualTo(repeat == 0);
    }
  }

  private static long[] values(Random random) {
    int reach = 1 + random.nextInt(80);
    long[] values = random.longs(random.nextInt(60), -reach, reach).toArray();
    return random.nextInt(3) == 0 ? values : Arrays.stream(values).sorted().distinct().toArray();
  }
}
