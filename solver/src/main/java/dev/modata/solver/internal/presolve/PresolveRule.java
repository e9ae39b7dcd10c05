package dev.modata.solver.internal.presolve;

/** The rules of presolve. Each notes when it fires, so that tests can show that they reach it. */
enum PresolveRule {
  TIGHTEN_BOUND,
  MERGE_VARIABLES,
  ROW_TO_CLAUSE,
  JOIN_PARALLEL_ROWS,
  BOUND_BY_HULL,
  BOUND_BY_CASES,
  FILL_GROUPS,
  FILTER_ROWS,
  DROP_RARE_VALUES,
  FIX_DOMINATED,
  FOLLOW_IMPLICATION,
  DROP_UNREAD_COLUMN,
  THIN_ROWS,
  SUBSTITUTE,
  JUMP_TO_BOUND,
  ORDER_SLOTS
}
