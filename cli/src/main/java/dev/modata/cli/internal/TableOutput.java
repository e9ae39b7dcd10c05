package dev.modata.cli.internal;

import dev.modata.logic.Rational;
import dev.modata.solver.Status;
import dev.modata.sql.Assertion;
import dev.modata.sql.Change;
import dev.modata.sql.QueryResult;
import dev.modata.sql.Report;
import dev.modata.sql.internal.run.PlannedGoal;
import java.io.PrintStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.StringJoiner;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** For people: each query as aligned columns, then the declared unknowns and the status. */
final class TableOutput implements Output {
  private static final int MOST_CHANGES = 40;
  private static final int MOST_PRICES = 20;

  private final PrintStream out;

  TableOutput(PrintStream out) {
    this.out = out;
  }

  @Override
  public void report(Report report, Duration loadTime) {
    printSolution(report);
    PriceTable prices = PriceTable.of(report, MOST_PRICES);
    if (!prices.remark().isEmpty()) {
      out.println((report.unknowns().isEmpty() ? "" : System.lineSeparator()) + PriceTable.TITLE);
      print(prices.rows(), Integer.MAX_VALUE, prices.remark(), true);
    }
    out.println(summary(report, Cells::text));
    for (Assertion assertion : conflicting(report)) {
      out.println("  line " + assertion.line() + ": " + shown(oneLine(assertion.source())));
      explanation(assertion).forEach(sentence -> out.println("    " + shown(sentence)));
    }
    for (int i = 0; i < report.alternatives().size(); i++) {
      // A table already ends in an empty line.
      if (i == 0 || report.results().isEmpty() || !report.unknowns().isEmpty()) {
        out.println();
      }
      out.println(alternativeTitle(i, report.alternatives().get(i), Cells::text));
      printSolution(report.alternatives().get(i));
    }
  }

  @Override
  public void plan(List<PlannedGoal> plan) {
    print(PlanTable.of(plan, false));
    for (PlannedGoal goal : plan) {
      if (!goal.advice().isEmpty()) {
        out.println("line " + goal.line() + ": " + goal.advice());
      }
    }
  }

  private void printSolution(Report report) {
    for (Change change : report.changes()) {
      out.println(shown(changeTitle(change)));
      print(change.rows(), MOST_CHANGES, "and more rows, which --format json lists");
    }
    report.results().forEach(this::print);
    report.unknowns().forEach((name, value) -> out.println(shown(name) + " = " + shown(value)));
  }

  static List<Assertion> conflicting(Report report) {
    Set<String> names = new HashSet<>(report.conflict());
    return report.assertions().stream()
        .filter(assertion -> names.contains(assertion.name()))
        .toList();
  }

  /** Returns the rows at which an assertion conflicts, and what would end the conflict. */
  static List<String> explanation(Assertion assertion) {
    List<String> sentences = new ArrayList<>();
    assertion.rows().forEach(row -> sentences.add("at " + row));
    sentences.addAll(assertion.remedies());
    return sentences;
  }

  static String oneLine(String source) {
    return source.strip().replaceAll("\\s+", " ");
  }

  static String changeTitle(Change change) {
    int rows = change.rows().rows().size();
    return (change.isDeletion() ? "Deleted from " : "Updated in ")
        + change.table()
        + " by line "
        + change.line()
        + ": "
        + rows
        + (rows == 1 ? " row" : " rows");
  }

  static String alternativeTitle(
      int index, Report alternative, Function<Rational, String> spelling) {
    String title = "Solution " + (index + 2);
    if (!alternative.objectives().isEmpty()) {
      title += "; objective " + ObjectiveText.of(alternative, alternative.objectives(), spelling);
    }
    if (isUnproven(alternative)) {
      title += "; not proven next best";
      title +=
          alternative.bounds().isEmpty()
              ? ""
              : "; bound " + ObjectiveText.of(alternative, alternative.bounds(), spelling);
    }
    return title;
  }

  static boolean isUnproven(Report alternative) {
    return alternative.status() != Status.OPTIMAL && !alternative.objectives().isEmpty();
  }

  /** Returns the status, with the objectives, their bounds or the conflict. */
  static String summary(Report report, Function<Rational, String> spelling) {
    String summary = report.status().name().toLowerCase(Locale.ROOT);
    if (!report.objectives().isEmpty()) {
      summary += "; objective " + ObjectiveText.of(report, report.objectives(), spelling);
    }
    if (report.status() != Status.OPTIMAL && !report.bounds().isEmpty()) {
      summary += "; bound " + ObjectiveText.of(report, report.bounds(), spelling);
    }
    if (!report.conflict().isEmpty()) {
      summary += "; conflict: " + shown(String.join(", ", report.conflict()));
    }
    return report.runaway().isEmpty() ? summary : summary + "; " + shown(report.runaway().get());
  }

  void print(QueryResult result) {
    print(result, Integer.MAX_VALUE, "");
  }

  /** Prints at most so many rows, and the remark if there are more. */
  void print(QueryResult result, int most, String remark) {
    print(result, most, remark, result.rows().size() > most);
  }

  private void print(QueryResult result, int most, String remark, boolean remarks) {
    int[] widths = new int[result.columns().size()];
    boolean[] numeric = new boolean[widths.length];
    List<List<?>> rows = new ArrayList<>();
    rows.add(result.columns());
    rows.addAll(result.rows().subList(0, Math.min(most, result.rows().size())));
    List<String[]> lines = new ArrayList<>();
    for (List<?> row : rows) {
      String[] line = new String[widths.length];
      for (int i = 0; i < widths.length; i++) {
        line[i] = shown(row.get(i));
        widths[i] = Math.max(widths[i], width(line[i]));
        numeric[i] |= row.get(i) instanceof Number;
      }
      lines.add(line);
    }
    String[] rule = new String[widths.length];
    for (int i = 0; i < widths.length; i++) {
      rule[i] = "-".repeat(widths[i]);
    }
    lines.add(1, rule);
    for (String[] line : lines) {
      StringJoiner text = new StringJoiner("  ");
      for (int i = 0; i < widths.length; i++) {
        String padding = " ".repeat(widths[i] - width(line[i]));
        text.add(numeric[i] ? padding + line[i] : line[i] + padding);
      }
      out.println(text.toString().stripTrailing());
    }
    out.println(remarks ? remark + System.lineSeparator() : "");
  }

  /** Escapes control characters, so that data can neither break a row nor steer the terminal. */
  static String shown(@Nullable Object cell) {
    String text = Cells.text(cell);
    StringBuilder shown = new StringBuilder(text.length());
    for (int i = 0; i < text.length(); i++) {
      char c = text.charAt(i);
      switch (c) {
        case '\n' -> shown.append("\\n");
        case '\r' -> shown.append("\\r");
        case '\t' -> shown.append("\\t");
        default -> shown.append(Character.isISOControl(c) ? String.format("\\x%02x", (int) c) : c);
      }
    }
    return shown.toString();
  }

  /** Returns the terminal columns that the text takes: none for an accent, two for 漢. */
  private static int width(String text) {
    int width = 0;
    for (int i = 0; i < text.length(); i = text.offsetByCodePoints(i, 1)) {
      int c = text.codePointAt(i);
      boolean wide =
          (c >= 0x2E80 && c <= 0xD7A3)
              || (c >= 0xFF01 && c <= 0xFF60)
              || (c >= 0x1F300 && c <= 0x3FFFF);
      int type = Character.getType(c);
      width += type == Character.NON_SPACING_MARK || type == Character.FORMAT ? 0 : wide ? 2 : 1;
    }
    return width;
  }
}
