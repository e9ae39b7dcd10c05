package dev.modata.solver.internal.search;

/**
 * Says when to restart. Two moods alternate in ever longer spells: a restless one, good at proofs,
 * restarts when recent clauses are worse than usual; a steady one, good at finding solutions,
 * follows the Luby sequence.
 */
final class Restarts {
  private static final int FIRST_SPELL = 2000;
  private static final int LUBY_UNIT = 256;
  private static final int SHORTEST_RUN = 8;

  private long conflicts;
  private long sinceRestart;
  private double recentGlue;
  private double usualGlue;
  private boolean steady;
  private long spell = FIRST_SPELL;
  private long spellEnd = FIRST_SPELL;
  private long lubyIndex = 1;
  private long luby = 1;

  void conflict(int glue) {
    conflicts++;
    sinceRestart++;
    recentGlue += (glue - recentGlue) / Math.min(conflicts, 32);
    usualGlue += (glue - usualGlue) / Math.min(conflicts, 8192);
  }

  long conflicts() {
    return conflicts;
  }

  boolean isSteady() {
    return steady;
  }

  boolean isDue() {
    if (conflicts >= spellEnd) {
      return true;
    }
    return steady
        ? sinceRestart >= luby * LUBY_UNIT
        : sinceRestart >= LUBY_UNIT
            || (sinceRestart >= SHORTEST_RUN && recentGlue > 1.1 * usualGlue);
  }

  void restarted() {
    sinceRestart = 0;
    if (conflicts >= spellEnd) {
      spell += steady ? spell / 2 : 0;
      spellEnd = conflicts + spell;
      steady = !steady;
    } else if (steady && (lubyIndex & -lubyIndex) == luby) {
      lubyIndex++;
      luby = 1;
    } else if (steady) {
      luby *= 2;
    }
  }
}
