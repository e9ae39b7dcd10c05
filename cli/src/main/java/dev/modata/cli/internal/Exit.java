package dev.modata.cli.internal;

import dev.modata.solver.Status;

/** The exit codes. */
enum Exit {
  SOLVED(0),
  NO_BEST_SOLUTION(1),
  BAD_INPUT(2),
  UNKNOWN(3),
  FAULT(4);

  private final int code;

  Exit(int code) {
    this.code = code;
  }

  static Exit of(Status status) {
    return switch (status) {
      case OPTIMAL, FEASIBLE -> SOLVED;
      case INFEASIBLE, UNBOUNDED -> NO_BEST_SOLUTION;
      case UNKNOWN -> UNKNOWN;
    };
  }

  int code() {
    return code;
  }
}
