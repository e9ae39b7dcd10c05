package dev.modata.solver.internal.patterns;

import dev.modata.solver.internal.model.LinearForm;
import dev.modata.solver.internal.patterns.PatternLp.Pattern;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Heads for whole uses of patterns, by fixing the fullest and pricing what is left (Joncour and
 * others, 2010).
 */
final class PatternDive {
  private final AlikeGroups groups;
  private final PatternLp lp;
  private final Subsearch search;
  private final Map<Pattern, Long> fixed = new LinkedHashMap<>();

  /** For a link that only ever grows, what the fixed patterns leave of it; else infinity. */
  private final double[] rooms;

  PatternDive(AlikeGroups groups, PatternLp lp, Subsearch search) {
    this.groups = groups;
    this.lp = lp;
    this.search = search;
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

  /** Returns each kind's variables' own highest values. */
  static long[][] ownHighs(AlikeGroups groups) {
    return groups.kinds().stream()
        .map(kind -> IntStream.range(0, kind.size()).mapToLong(kind.bounds()::narrowHigh).toArray())
        .toArray(long[][]::new);
  }

  /**
   * Returns a pattern for each group that has a twin, or null if the cost passes the ceiling.
   *
   * @param noise how far chance may reorder the choices, from 0 to 1
   */
  @Nullable List<Pattern> run(double ceiling, double noise, SplittableRandom random) {
    try {
      while (converge(ceiling)) {
        Pattern fullest = null;
        double bestScore = Double.NEGATIVE_INFINITY;
        boolean whole = true;
        for (Pattern pattern : lp.patterns()) {
          double uses = lp.uses(pattern);
          double open = uses - (double) fixed.getOrDefault(pattern, 0L);
          if (open > PatternLp.TOLERANCE && groups.kinds().get(pattern.kind()).count() > 1) {
            whole &= Math.abs(uses - Math.rint(uses)) < PatternLp.TOLERANCE;
            double score =
                (pattern.isIdle() ? -1 : Math.min(open, 2)) + noise * random.nextDouble();
            fullest = score > bestScore ? pattern : fullest;
            bestScore = Math.max(score, bestScore);
          }
        }
        if (whole || fullest == null) {
          return used();
        }
        fix(fullest, noise > 0 && random.nextBoolean());
      }
      return null;
    } finally {
      fixed.keySet().forEach(pattern -> lp.useAtLeast(pattern, 0));
    }
  }

  private boolean converge(double ceiling) {
    long[][] highs = ownHighs(groups);
    for (int k = 0; k < highs.length; k++) {
      for (int link = 0; link < rooms.length; link++) {
        LinearForm share = groups.kinds().get(k).shares().get(link);
        for (int i = 0; i < share.size() && rooms[link] != Double.POSITIVE_INFINITY; i++) {
          long most = (long) Math.floor(rooms[link] / share.coefficients()[i].doubleValue());
          highs[k][share.variables()[i]] = Math.min(highs[k][share.variables()[i]], most);
        }
      }
    }
    do {
      lp.restart();
      if (search.shouldStop() || !lp.solve()) {
        return false;
      }
    } while (lp.price(highs));
    return !lp.breaksARow() && lp.value() <= ceiling;
  }

  private void fix(Pattern pattern, boolean justOnce) {
    long before = fixed.getOrDefault(pattern, 0L);
    long times =
        Math.max(before + 1, justOnce ? 0 : (long) (lp.uses(pattern) + PatternLp.TOLERANCE));
    fixed.put(pattern, times);
    lp.useAtLeast(pattern, times);
    for (int link = 0; link < rooms.length; link++) {
      LinearForm share = groups.kinds().get(pattern.kind()).shares().get(link);
      rooms[link] -= (double) (times - before) * PatternLp.valueAt(share, pattern.values());
    }
  }

  private List<Pattern> used() {
    List<Pattern> used = new ArrayList<>();
    for (Pattern pattern : lp.patterns()) {
      if (groups.kinds().get(pattern.kind()).count() > 1) {
        used.addAll(Collections.nCopies((int) Math.round(lp.uses(pattern)), pattern));
      }
    }
    return used;
  }
}
