package dev.modata.cli.internal;

import dev.modata.cli.internal.Timeline.Sample;
import dev.modata.solver.Status;
import dev.modata.sql.Assertion;
import dev.modata.sql.Change;
import dev.modata.sql.QueryResult;
import dev.modata.sql.Report;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * A run as one page that needs nothing else. All text from the script or its data passes through
 * {@link #escaped}, and the page's policy forbids scripts and requests besides.
 */
final class HtmlReport {
  private static final int MOST_ROWS = 1000;
  private static final int MOST_PRICES = 100;
  private static final String HEAD =
      """
      <!DOCTYPE html>
      <html lang="en">
      <meta charset="utf-8">
      <meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
      <meta name="viewport" content="width=device-width, initial-scale=1">
      <style>
      :root { color-scheme: light dark; --line: #8884; --good: #1a8a4a; --bad: #d1452e; --bound: #3b82d6; }
      body { font: 15px/1.5 system-ui, sans-serif; max-width: 60rem; margin: 2rem auto; padding: 0 1rem; }
      h1 { margin-bottom: 0; overflow-wrap: anywhere; }
      h2 { font-size: 1.1rem; margin: 2rem 0 .5rem; }
      .solved, .unsolved { font-size: 1.2rem; font-weight: 600; margin: .25rem 0; color: var(--good); }
      .unsolved { color: var(--bad); }
      .note { opacity: .7; margin: .25rem 0; }
      .rows { overflow: auto; max-height: 32rem; }
      table { border-collapse: collapse; }
      th, td { padding: .25rem .75rem; border-bottom: 1px solid var(--line); text-align: left; vertical-align: top; white-space: pre-wrap; unicode-bidi: isolate; }
      th { position: sticky; top: 0; background: Canvas; }
      .number { text-align: right; font-variant-numeric: tabular-nums; }
      svg { max-width: 48rem; font-size: 12px; }
      text { fill: currentColor; }
      path { fill: none; stroke: currentColor; stroke-width: 2; }
      .grid { stroke: var(--line); stroke-width: 1; }
      .best { color: var(--good); }
      .bound { color: var(--bound); stroke-dasharray: 6 3; }
      </style>
      """;

  private final StringBuilder page = new StringBuilder(HEAD);

  private HtmlReport() {}

  /** Refuses a target before the solve, and so never overwrites a model or its data. */
  static void check(Path target) {
    if (!target.toString().toLowerCase(Locale.ROOT).matches("(?s).*\\.html?")) {
      throw Failure.usage("--report takes a file that ends in .html, not '" + target + "'");
    }
    if (Files.isDirectory(target)
        || !Files.isWritable(target.toAbsolutePath().resolveSibling("."))) {
      throw new Failure(Exit.BAD_INPUT, target + " cannot be written; does its folder exist?");
    }
  }

  /** Replaces the target whole or not at all. */
  static void write(Path target, String title, Report report, List<Sample> samples)
      throws IOException {
    HtmlReport html = new HtmlReport();
    html.describe(title, report, samples);
    Path next = Path.of(target + "." + ProcessHandle.current().pid() + ".tmp");
    try {
      Files.write(next, html.page.toString().getBytes(StandardCharsets.UTF_8));
      Files.move(next, target, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(next);
    }
  }

  private void describe(String title, Report report, List<Sample> samples) {
    element("title", "", title);
    element("h1", "", title);
    element(
        "p",
        Exit.of(report.status()) == Exit.SOLVED ? "solved" : "unsolved",
        TableOutput.summary(report, Cells::rounded),
        TableOutput.summary(report, Cells::text));
    if (!report.engine().isEmpty()) {
      element(
          "p",
          "note",
          String.format(
              Locale.ROOT,
              "Answered by %s in %.2f s after loading, with %,d branches and %,d rows fetched.",
              report.engine(),
              report.solveTime().toNanos() / 1e9,
              report.nodes(),
              report.rowsFetched()));
    }
    solution("", report);
    assertions(report);
    PriceTable prices = PriceTable.of(report, MOST_PRICES);
    if (!prices.remark().isEmpty()) {
      table(PriceTable.TITLE, prices.rows().columns(), prices.rows().rows());
      element("p", "note", "With the integers fixed at the solution; " + prices.remark() + ".");
    }
    for (int i = 0; i < report.alternatives().size(); i++) {
      Report alternative = report.alternatives().get(i);
      element(
          "h2",
          "",
          TableOutput.alternativeTitle(i, alternative, Cells::rounded),
          TableOutput.alternativeTitle(i, alternative, Cells::text));
      solution("Solution " + (i + 2) + ": ", alternative);
    }
    String plot = ProgressPlot.of(samples);
    if (!plot.isEmpty()) {
      element("h2", "", "Best and bound over time");
      page.append(
          "<p class='note'><b class='best'>Best solution</b> (solid) and <b class='bound'>bound</b>");
      page.append(" (dashed), for the objective that was being worked on. The scale is");
      page.append(" logarithmic in the distance from the final value.</p>\n").append(plot);
    }
    if (report.rowsFetched() > 0) {
      stages(report.rowsFetched(), samples);
    }
  }

  private void solution(String prefix, Report report) {
    for (int i = 0; i < report.results().size(); i++) {
      QueryResult result = report.results().get(i);
      table(prefix + "Query " + (i + 1), result.columns(), result.rows());
    }
    List<List<?>> unknowns = new ArrayList<>();
    report.unknowns().forEach((name, value) -> unknowns.add(List.of(name, value)));
    if (!unknowns.isEmpty()) {
      table(prefix + "Unknowns", List.of("Name", "Value"), unknowns);
    }
    for (Change change : report.changes()) {
      table(
          prefix + TableOutput.changeTitle(change), change.rows().columns(), change.rows().rows());
    }
  }

  private void assertions(Report report) {
    boolean infeasible = report.status() == Status.INFEASIBLE;
    List<List<?>> rows = new ArrayList<>();
    for (Assertion assertion : report.assertions()) {
      List<String> part = new ArrayList<>(List.of("in the conflict"));
      part.addAll(TableOutput.explanation(assertion));
      boolean conflicts = report.conflict().contains(assertion.name());
      Object state =
          conflicts
              ? String.join("\n", part)
              : assertion.slack().isPresent()
                  ? assertion.slack().get()
                  : Exit.of(report.status()) == Exit.SOLVED ? "holds" : "";
      rows.add(List.of(assertion.name(), assertion.line(), assertion.source(), state));
    }
    if (!rows.isEmpty()) {
      table(
          "Assertions", List.of("Name", "Line", "Source", infeasible ? "Conflict" : "Slack"), rows);
    }
  }

  /** The search first reports the rows that it starts from, and then what each bound leaves. */
  private void stages(long fetched, List<Sample> samples) {
    List<List<?>> rows =
        new ArrayList<>(List.of(List.of("Fetched from the database", "", "", fetched)));
    long before = fetched;
    for (Sample sample : samples) {
      if (sample.rowsLeft() > 0 && (rows.size() == 1 || sample.rowsLeft() != before)) {
        boolean fewer = sample.rowsLeft() <= before;
        rows.add(
            List.of(
                rows.size() == 1 || !fewer ? "Left for pricing" : "Left by the bound",
                BigDecimal.valueOf(sample.time().toMillis(), 3),
                fewer ? (Object) (before - sample.rowsLeft()) : "",
                sample.rowsLeft()));
        before = sample.rowsLeft();
      }
    }
    table("Rows ruled out at each stage", List.of("Stage", "Seconds", "Ruled out", "Rows"), rows);
    if (rows.size() == 1) {
      element("p", "note", "The search had no need to rule rows out by their price.");
    }
  }

  private void table(String title, List<String> columns, List<? extends List<?>> all) {
    element("h2", "", title);
    List<? extends List<?>> rows = all.subList(0, Math.min(all.size(), MOST_ROWS));
    String[] styles = new String[columns.size()];
    page.append("<div class='rows'><table><tr>");
    for (int i = 0; i < styles.length; i++) {
      int column = i;
      styles[i] = rows.stream().anyMatch(row -> Cells.isNumber(row.get(column))) ? "number" : "";
      element("th", styles[i], columns.get(i));
    }
    for (List<?> row : rows) {
      page.append("</tr><tr>");
      for (int i = 0; i < styles.length; i++) {
        element("td", styles[i], row.get(i));
      }
    }
    page.append("</tr></table></div>\n");
    if (rows.size() < all.size()) {
      element("p", "note", "The first " + rows.size() + " rows of " + all.size() + ".");
    }
  }

  private void element(String tag, String style, @Nullable Object content) {
    element(tag, style, Cells.rounded(content), Cells.text(content));
  }

  /** Where the full text differs from the one shown, the pointer brings it up. */
  private void element(String tag, String style, String shown, String full) {
    page.append('<').append(tag).append(style.isEmpty() ? "" : " class='" + style + "'");
    page.append(shown.equals(full) ? "" : " title='" + escaped(full).replace("'", "&#39;") + "'");
    page.append('>').append(escaped(shown)).append("</").append(tag).append(">\n");
  }

  private static String escaped(String text) {
    return text.replace("&", "&amp;")
        .replace("<", "&lt;")
        .replace(">", "&gt;")
        .replace('\0', '\uFFFD');
  }
}
