package dev.modata.sql;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** Writes a report as lines of text, for tests to compare. */
final class Transcript {
  private Transcript() {}

  static List<String> of(Report report) {
    String status = report.status().name().toLowerCase(Locale.ROOT);
    String reason = report.runaway().orElse(String.join(", ", report.conflict()));
    List<String> lines = new ArrayList<>();
    lines.add(
        (status + " " + join(report.objectives(), ", ")).strip()
            + (reason.isEmpty() ? "" : ": " + reason));
    report.results().forEach(result -> lines.addAll(rows(result)));
    for (Change change : report.changes()) {
      String verb = change.isDeletion() ? " deletes " : " updates ";
      lines.add(
          "line "
              + change.line()
              + verb
              + change.table()
              + ": "
              + join(rows(change.rows()).stream().sorted().toList(), ", "));
    }
    return lines;
  }

  static List<String> rows(QueryResult result) {
    return result.rows().stream().map(row -> join(row, " | ")).toList();
  }

  private static String join(List<?> values, String separator) {
    return String.join(separator, values.stream().map(String::valueOf).toList());
  }
}
