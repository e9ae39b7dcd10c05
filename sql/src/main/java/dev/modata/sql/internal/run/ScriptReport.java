package dev.modata.sql.internal.run;

import dev.modata.logic.Rational;
import dev.modata.solver.Status;
import dev.modata.sql.Assertion;
import dev.modata.sql.Change;
import dev.modata.sql.QueryResult;
import dev.modata.sql.Report;
import java.time.Duration;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The report of a script. Nothing changes its lists. */
public record ScriptReport(
    Status status,
    List<Rational> objectives,
    List<String> objectiveTypes,
    List<Rational> bounds,
    Map<String, Object> unknowns,
    List<QueryResult> results,
    List<Long> rowsChanged,
    List<Change> changes,
    List<Assertion> assertions,
    List<Report> alternatives,
    List<String> conflict,
    Optional<String> runaway,
    Duration loadTime,
    Duration solveTime,
    long nodes,
    String engine,
    long rowsFetched)
    implements Report {
  public ScriptReport {
    objectives = List.copyOf(objectives);
    objectiveTypes = List.copyOf(objectiveTypes);
    bounds = List.copyOf(bounds);
    unknowns = Collections.unmodifiableMap(new LinkedHashMap<>(unknowns));
    results = List.copyOf(results);
    rowsChanged = List.copyOf(rowsChanged);
    changes = List.copyOf(changes);
    assertions = List.copyOf(assertions);
    alternatives = List.copyOf(alternatives);
    conflict = List.copyOf(conflict);
  }
}
