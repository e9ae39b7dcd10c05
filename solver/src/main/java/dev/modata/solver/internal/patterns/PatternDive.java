package dev.modata.solver.internal.patterns;

import dev.modata.solver.internal.patterns.PatternLp.Pattern;
import dev.modata.solver.internal.search.Subsearch;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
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

  private final LinkRooms rooms;

  /** The cost at the last full convergence, without its offset and rounded up. */
  private double level = Double.NEGATIVE_INFINITY;

  PatternDive(AlikeGroups groups, PatternLp lp, Subsearch search) {
    this.groups = groups;
    this.lp = lp;
    this.search = search;
    rooms = new LinkRooms(groups);
  }

  /**
   * Returns a pattern for each group, or null if the cost passes the ceiling.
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
          if (open > PatternLp.TOLERANCE && groups.kinds().get(pattern.kind()).isGroup()) {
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
    long[][] highs = rooms.highs();
    lp.restart();
    while (!search.shouldStop()) {
      if (!lp.solve()) {
        return false;
      }
      boolean fits = !lp.breaksARow() && lp.value() <= ceiling;
      // While the cost rounds up as it did, better patterns would hardly change the next choice.
      if (fits && Math.ceil(lp.cost() - PatternLp.TOLERANCE) <= level) {
        return true;
      }
      if (!lp.improve(highs)) {
        level = Math.ceil(lp.cost() - PatternLp.TOLERANCE);
        return fits;
      }
      PatternLp.Proof proof = lp.proof();
      if (proof != null && proof.bound().doubleValue() > ceiling) {
        return false;
      }
    }
    return false;
  }

  private void fix(Pattern pattern, boolean justOnce) {
    long before = fixed.getOrDefault(pattern, 0L);
    long times =
        Math.max(before + 1, justOnce ? 0 : (long) (lp.uses(pattern) + PatternLp.TOLERANCE));
    fixed.put(pattern, times);
    lp.useAtLeast(pattern, times);
    rooms.take(pattern.kind(), pattern.values(), times - before);
  }

  private List<Pattern> used() {
    List<Pattern> used = new ArrayList<>();
    for (Pattern pattern : lp.patterns()) {
      if (groups.kinds().get(pattern.kind()).isGroup()) {
        used.addAll(Collections.nCopies((int) Math.round(lp.uses(pattern)), pattern));
      }
    }
    return used;
  }
}
