package dev.modata.cli.internal;

import dev.modata.sql.QueryResult;
import dev.modata.sql.Report;
import dev.modata.sql.internal.run.PlannedGoal;
import java.time.Duration;
import java.util.List;
import java.util.StringJoiner;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** The queries' headers and rows alone. The status goes to standard error. */
final class CsvOutput implements Output {
  private static final Pattern FORMULA = Pattern.compile("[\t\r]|\\s*[-=+@]");
  private static final Pattern SIGNED_NUMBER = Pattern.compile("[-+]\\d+(\\.\\d+)?");
  private static final Pattern NEEDS_QUOTES = Pattern.compile("[,;\"\t\r\n]|^ | $|^$");

  private final Console console;

  CsvOutput(Console console) {
    this.console = console;
  }

  @Override
  public void report(Report report, Duration loadTime) {
    printResults(report);
    report.alternatives().forEach(this::printResults);
    PriceTable prices = PriceTable.of(report, Integer.MAX_VALUE);
    if (!prices.remark().isEmpty()) {
      print(prices.rows().columns());
      prices.rows().rows().forEach(this::print);
    }
    console.out().flush();
    console.tell(TableOutput.summary(report, Cells::text));
    for (int i = 0; i < report.alternatives().size(); i++) {
      if (TableOutput.isUnproven(report.alternatives().get(i))) {
        console.tell(TableOutput.alternativeTitle(i, report.alternatives().get(i), Cells::text));
      }
    }
  }

  @Override
  public void plan(List<PlannedGoal> plan) {
    QueryResult table = PlanTable.of(plan, true);
    print(table.columns());
    table.rows().forEach(this::print);
  }

  private void printResults(Report report) {
    for (QueryResult result : report.results()) {
      print(result.columns());
      result.rows().forEach(this::print);
    }
  }

  private void print(List<?> cells) {
    StringJoiner line = new StringJoiner(",", "", "\n");
    cells.forEach(cell -> line.add(field(cell)));
    console.out().print(line);
  }

  /** NULL is an empty field. Text that a spreadsheet would run gets a leading apostrophe. */
  private static String field(@Nullable Object cell) {
    if (cell == null) {
      return "";
    }
    String text = Cells.text(cell);
    if (cell instanceof Number) {
      return text;
    }
    if (FORMULA.matcher(text).lookingAt() && !SIGNED_NUMBER.matcher(text).matches()) {
      text = "'" + text;
    }
    return NEEDS_QUOTES.matcher(text).find() ? '"' + text.replace("\"", "\"\"") + '"' : text;
  }
}
