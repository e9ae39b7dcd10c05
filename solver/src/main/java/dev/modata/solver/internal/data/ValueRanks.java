package dev.modata.solver.internal.data;

import it.unimi.dsi.fastutil.longs.LongArrays;
import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Some numbers in order.
 *
 * @param values the distinct ones, ascending
 * @param ranks for each of the numbers, its place among those
 */
public record ValueRanks(long[] values, int[] ranks) {
  public static ValueRanks of(long[] numbers) {
    Groups groups = new Groups(numbers.length, numbers);
    long[] values = Frame.pick(numbers, groups.firstRows());
    int[] order = IntStream.range(0, values.length).toArray();
    LongArrays.radixSortIndirect(order, values, false);
    int[] rankOfGroup = new int[order.length];
    for (int rank = 0; rank < order.length; rank++) {
      rankOfGroup[order[rank]] = rank;
    }
    int[] ranks = new int[numbers.length];
    Arrays.setAll(ranks, row -> rankOfGroup[groups.groupOf(row)]);
    return new ValueRanks(Frame.pick(values, order), ranks);
  }
}
