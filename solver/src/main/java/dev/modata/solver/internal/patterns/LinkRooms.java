package dev.modata.solver.internal.patterns;

import dev.modata.solver.internal.model.LinearForm;
import java.util.stream.IntStream;

/** What some fixed patterns leave of the links, and so to each variable of a further pattern. */
final class LinkRooms {
  private final AlikeGroups groups;

  /** For a link that only ever grows, what is left of it; else infinity. */
  private final double[] rooms;

  LinkRooms(AlikeGroups groups) {
    this.groups = groups;
    rooms = new double[groups.links().size()];
    for (int link = 0; link < rooms.length; link++) {
      boolean grows = true;
      for (GroupKind kind : groups.kinds()) {
        LinearForm share = kind.shares().get(link);
        for (int i = 0; i < share.size(); i++) {
          grows &=
              share.coefficients()[i].signum() > 0
                  && kind.bounds().narrowLow(share.variables()[i]) >= 0;
        }
      }
      rooms[link] =
          grows
              ? -groups.links().get(link).form().offset().doubleValue()
              : Double.POSITIVE_INFINITY;
    }
  }

  void take(int kind, long[] pattern, long times) {
    for (int link = 0; link < rooms.length; link++) {
      rooms[link] -=
          (double) times * PatternLp.valueAt(groups.kinds().get(kind).shares().get(link), pattern);
    }
  }

  /** Tells whether further patterns must add to a link, as they must to place an item. */
  boolean isOwed(int link) {
    return groups.links().get(link).isEquation() && rooms[link] > 0 && Double.isFinite(rooms[link]);
  }

  /** Returns, for each kind, the highest value that is left to each variable. */
  long[][] highs() {
    return groups.kinds().stream().map(this::highs).toArray(long[][]::new);
  }

  long[] highs(GroupKind kind) {
    long[] highs = IntStream.range(0, kind.size()).mapToLong(kind.bounds()::narrowHigh).toArray();
    for (int link = 0; link < rooms.length; link++) {
      LinearForm share = kind.shares().get(link);
      for (int i = 0; i < share.size() && Double.isFinite(rooms[link]); i++) {
        long most = (long) Math.floor(rooms[link] / share.coefficients()[i].doubleValue());
        highs[share.variables()[i]] = Math.min(highs[share.variables()[i]], most);
      }
    }
    return highs;
  }
}
