package dev.modata.bench.internal;

/** The measurements, in the order that they run. All but the matrix have the machine alone. */
enum Part {
  /** A whole run against a script that only loads the same files, and against bare DuckDB. */
  LOAD,
  /** Time and memory from one to ten million rows. */
  GROWTH,
  /** Solving time against the 0/1 solvers, on three hard choices. */
  MARGIN,
  /** Solving time against CP-SAT, with little data and hard arithmetic. */
  ORLIB,
  /** Every solver on every series. */
  MATRIX
}
