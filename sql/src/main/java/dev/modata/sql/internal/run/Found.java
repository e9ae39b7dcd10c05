package dev.modata.sql.internal.run;

import dev.modata.solver.internal.drive.Answer;
import dev.modata.sql.Change;
import dev.modata.sql.QueryResult;
import dev.modata.sql.internal.store.Solution;
import java.util.List;
import java.util.Map;

/** One checked solution, and the results of a script's queries under it. */
record Found(
    Answer answer,
    Solution solution,
    Map<String, Object> unknowns,
    List<Change> changes,
    List<Finding> findings,
    List<QueryResult> results) {}
