package dev.modata.sql.generate.internal.rows;

import dev.modata.sql.generate.internal.plan.Demand;
import dev.modata.sql.generate.internal.plan.Demand.Rule;
import java.util.BitSet;
import java.util.List;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * A version of a row, with what DuckDB found out about it.
 *
 * @param faults what it breaks by itself, keys aside
 * @param unmet the checks and wishes that it fails
 */
record Candidate(
    int row,
    @Nullable String[] cells,
    @Nullable String[] facts,
    List<Demand> faults,
    List<Aim> unmet) {

  /**
   * A check, or a wish if it has no rule.
   *
   * @param probe where the facts say whether a row passes
   * @param rows the new rows that it applies to
   */
  record Aim(@Nullable Rule rule, Subgoal goal, int probe, BitSet columns, IntPredicate rows) {}
}
