package dev.modata.sql.internal.run;

import dev.modata.logic.Rational;
import dev.modata.solver.Status;
import dev.modata.sql.QueryResult;
import dev.modata.sql.Report;
import java.time.Duration;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The report of a script, with everything copied so that it stays as it is. */
record Outcome(
    Status status,
    List<Rational> objectives,
    List<Rational> bounds,
    Map<String, Object> unknowns,
    List<QueryResult> results,
    List<String> conflict,
    Duration loadTime,
    Duration solveTime,
    long nodes,
    String engine,
    long rowsFetched)
    implements Report {
  Outcome {
    objectives = List.copyOf(objectives);
    bounds = List.copyOf(bounds);
    unknowns = Collections.unmodifiableMap(new LinkedHashMap<>(unknowns));
    results = List.copyOf(results);
    conflict = List.copyOf(conflict);
  }
}
