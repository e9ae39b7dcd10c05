package dev.modata.bench.internal.peers;

/** A status as modata names it, or why there is none, and the optimum if there is one. */
public record Verdict(String status, String objective) {
  static final Verdict INFEASIBLE = new Verdict("infeasible", "");
  static final Verdict UNKNOWN = new Verdict("unknown", "");
}
