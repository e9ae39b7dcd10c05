package dev.modata.solver.internal.search;

/**
 * Says when to restart. Two moods alternate in ever longer spells: a restless one, good at proofs,
 * restarts when recent clauses are worse than usual; a steady one, good at finding solutions,
 * follows the Luby sequence.
 */
final class Restarts {
  private static final int FIRST_SPELL = 2000; // Conflicts; easy models end within it.
  private static final int LUBY_UNIT = 256; // Conflicts; long enough to reach a solution.
  private static final int SHORTEST_RUN = 8; // Conflicts; fewer do not repay a restart.
  private static final int RECENT = 32; // Conflicts in the fast average, as in CaDiCaL.
  private static final int USUAL = 8192; // And in the slow one.
  private static final double WORSE = 1.1; // CaDiCaL's margin between the two.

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
    recentGlue += (glue - recentGlue) / Math.min(conflicts, RECENT);
    usualGlue += (glue - usualGlue) / Math.min(conflicts, USUAL);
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
            || (sinceRestart >= SHORTEST_RUN && recentGlue > WORSE * usualGlue);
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
