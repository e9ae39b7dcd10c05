package dev.modata.solver.internal.patterns;

import dev.modata.solver.internal.patterns.PatternLp.Pattern;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Fills one group after another as full as it can be, with no regard to cost. That gives the LP
 * patterns that fit together, and often a first solution.
 *
 * @param owed how many links are left short
 */
record GreedyFill(List<Pattern> patterns, long owed) {
  /** Rewards are whole numbers, which at this scale still tell items a gram apart. */
  private static final double SCALE = 0x1p24;

  /** Takes how much a large item counts for more than small ones of its size: a power, from 1. */
  static GreedyFill of(AlikeGroups groups, PatternLp lp, double power) {
    LinkRooms rooms = new LinkRooms(groups);
    int links = groups.links().size();
    List<Pattern> patterns = new ArrayList<>();
    for (int k = 0; k < groups.kinds().size(); k++) {
      GroupKind kind = groups.kinds().get(k);
      double[] bulks = kind.bulks();
      long[] weights = new long[kind.size()];
      for (int link = 0; link < links; link++) {
        for (int item : rooms.isOwed(link) ? kind.shares().get(link).variables() : new int[0]) {
          // An item with a wide range could overflow the sum of weights.
          weights[item] =
              kind.bounds().narrowHigh(item) > SCALE / kind.size()
                  ? 0
                  : -1 - (long) (SCALE * Math.pow(Math.min(bulks[item], kind.size()), power));
        }
      }
      for (int group = 0; kind.isGroup() && group < kind.count(); group++) {
        long[] values = lp.pricers().get(k).cheapest(weights, rooms.highs(kind)).values();
        if (values == null
            || IntStream.range(1, values.length).allMatch(v -> weights[v] * values[v] == 0)) {
          break;
        }
        rooms.take(k, values, 1);
        patterns.add(lp.add(k, values));
      }
    }
    return new GreedyFill(patterns, IntStream.range(0, links).filter(rooms::isOwed).count());
  }
}
