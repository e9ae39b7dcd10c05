package dev.modata.cli.internal;

import dev.modata.sql.QueryResult;
import dev.modata.sql.internal.run.PlannedGoal;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A plan as rows, one for each goal, under the same column names in every format. */
final class PlanTable {
  private static final List<String> COLUMNS =
      List.of(
          "line",
          "name",
          "method",
          "table_rows",
          "row_by_row",
          "variables",
          "constraints",
          "terms");

  private PlanTable() {}

  static QueryResult of(List<PlannedGoal> plan, boolean withAdvice) {
    List<String> columns = new ArrayList<>(COLUMNS);
    List<List<@Nullable Object>> rows = new ArrayList<>();
    for (PlannedGoal goal : plan) {
      rows.add(
          new ArrayList<>(
              List.of(
                  (long) goal.line(),
                  goal.name(),
                  goal.methods().isEmpty() ? "direct" : String.join(", ", goal.methods()),
                  goal.tableRows(),
                  goal.writtenRows(),
                  goal.variables(),
                  goal.constraints(),
                  goal.terms())));
      if (withAdvice) {
        rows.get(rows.size() - 1).add(goal.advice().isEmpty() ? null : goal.advice());
      }
    }
    if (withAdvice) {
      columns.add("advice");
    }
    return new QueryResult(columns, rows);
  }
}
