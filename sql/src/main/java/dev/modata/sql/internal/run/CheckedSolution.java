package dev.modata.sql.internal.run;

import dev.modata.solver.internal.drive.Answer;
import dev.modata.sql.Change;
import dev.modata.sql.QueryResult;
import dev.modata.sql.internal.store.SolvedTables;
import java.util.List;
import java.util.Map;

/** One checked solution, and the results of a script's queries under it. */
record CheckedSolution(
    Answer answer,
    SolvedTables solution,
    Map<String, Object> unknowns,
    List<Change> changes,
    List<GoalReport> findings,
    List<QueryResult> results) {}
