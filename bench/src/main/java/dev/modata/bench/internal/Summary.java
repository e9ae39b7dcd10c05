package dev.modata.bench.internal;

import dev.modata.bench.internal.ResultsFile.Row;
import dev.modata.bench.internal.families.Series;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The results as Markdown: a section for each part that has any. */
final class Summary {
  /** A peer wins only by this many seconds as well as by a factor of two, since less is noise. */
  private static final double CLEAR_MARGIN = 0.5;

  private final ResultsFile results;
  private final double limit;
  private final StringBuilder text = new StringBuilder();

  private Summary(ResultsFile results, double limit) {
    this.results = results;
    this.limit = limit;
  }

  static String of(ResultsFile results, BenchSettings settings) {
    Summary summary = new Summary(results, settings.limit);
    summary.text.append("# Benchmark\n\nConditions: ").append(settings.conditions()).append(".\n");
    summary.matrix();
    summary.losses();
    summary.load();
    summary.margin();
    summary.orlib();
    summary.growth();
    List<List<String>> problems = results.problems().stream().map(List::of).toList();
    summary.table("Disagreements and faults", List.of("Problem"), problems);
    return summary.text.toString();
  }

  private void table(String title, List<String> header, List<List<String>> rows) {
    if (!rows.isEmpty()) {
      text.append("\n## ").append(title).append("\n\n");
      Stream.concat(Stream.of(header, Collections.nCopies(header.size(), "---")), rows.stream())
          .forEach(row -> text.append("| ").append(String.join(" | ", row)).append(" |\n"));
    }
  }

  private static String figure(double value) {
    return String.format(Locale.ROOT, value < 0.1 ? "%.3f" : value < 100 ? "%.2f" : "%.0f", value);
  }

  private static String cell(Optional<Measurement> run, ToDoubleFunction<Measurement> value) {
    return run.map(one -> one.isAnswer() ? figure(value.applyAsDouble(one)) : one.status())
        .orElse("-");
  }

  private List<Row> rows(Part part, Predicate<Row> wanted) {
    return results.rows(part).stream().filter(wanted).toList();
  }

  private List<Row> ours(Part part) {
    return rows(part, row -> row.solver().equals(Plan.AUTO));
  }

  private void matrix() {
    List<String> solvers =
        Plan.SOLVERS.stream()
            .filter(solver -> !rows(Part.MATRIX, row -> row.solver().equals(solver)).isEmpty())
            .toList();
    List<String> header = new ArrayList<>(List.of("Series"));
    header.addAll(solvers);
    header.add("auto answered by");
    for (String group : Series.all().stream().map(Series::group).distinct().toList()) {
      List<List<String>> lines = new ArrayList<>();
      List<Row> all = new ArrayList<>();
      for (Series series : Series.all()) {
        List<Row> some = rows(Part.MATRIX, row -> row.series().equals(series.name()));
        if (series.group().equals(group) && !some.isEmpty()) {
          lines.add(line(series.name(), solvers, some, Summary::reach));
          all.addAll(some);
        }
      }
      if (!all.isEmpty()) {
        lines.add(line("**Solved**", solvers, all, Summary::total));
      }
      table(
          "The " + group + " series: largest size solved (seconds), and what stopped it",
          header,
          lines);
    }
  }

  private static List<String> line(
      String label, List<String> solvers, List<Row> rows, Function<List<Row>, String> cell) {
    List<String> line = new ArrayList<>(List.of(label));
    for (String solver : solvers) {
      List<Row> own = rows.stream().filter(row -> row.solver().equals(solver)).toList();
      line.add(own.isEmpty() ? "-" : cell.apply(own));
    }
    Map<String, Long> engines =
        rows.stream()
            .filter(row -> row.solver().equals(Plan.AUTO) && row.run().isAnswer())
            .collect(
                Collectors.groupingBy(
                    row -> row.run().engine(), TreeMap::new, Collectors.counting()));
    line.add(engines.toString().replaceAll("[{}]", "").replace('=', ' '));
    return line;
  }

  private static String reach(List<Row> rows) {
    Stream<String> largest =
        rows.stream()
            .filter(row -> row.run().isAnswer())
            .max(Comparator.comparing(Row::size))
            .stream()
            .map(
                row ->
                    String.format(
                        Locale.ROOT, "%,d (%s)", row.size(), figure(row.run().seconds())));
    Stream<String> stop =
        rows.stream().filter(row -> !row.run().isAnswer()).limit(1).map(row -> row.run().status());
    return Stream.concat(largest, stop).collect(Collectors.joining(", "));
  }

  private static String total(List<Row> rows) {
    var solved =
        rows.stream()
            .map(Row::run)
            .filter(Measurement::isAnswer)
            .mapToDouble(Measurement::seconds)
            .summaryStatistics();
    return "**%d of %d**%s"
        .formatted(
            solved.getCount(),
            rows.size(),
            solved.getCount() == 0 ? "" : ", slowest " + figure(solved.getMax()));
  }

  /** Peers' times leave out start-up, so they are set against our time after loading. */
  private void losses() {
    List<List<String>> lines = new ArrayList<>();
    for (Row row : ours(Part.MATRIX)) {
      double ours = row.run().isAnswer() ? row.run().solveSeconds() : limit;
      bestPeer(Part.MATRIX, row, Measurement::seconds)
          .filter(
              peer -> 2 * peer.run().seconds() < ours && peer.run().seconds() + CLEAR_MARGIN < ours)
          .ifPresent(
              peer ->
                  lines.add(
                      List.of(
                          row.instance(),
                          cell(Optional.of(row.run()), Measurement::solveSeconds),
                          peer.solver(),
                          figure(peer.run().seconds()))));
    }
    table(
        "Where a peer is faster by two times and half a second",
        List.of("Instance", "auto, after loading", "Peer", "Its seconds"),
        lines);
  }

  private Optional<Row> bestPeer(Part part, Row ours, ToDoubleFunction<Measurement> time) {
    return rows(part, row -> row.instance().equals(ours.instance()) && row.run().isAnswer())
        .stream()
        .filter(row -> !Plan.ENGINES.contains(row.solver()))
        .min(Comparator.comparingDouble(row -> time.applyAsDouble(row.run())));
  }

  private void load() {
    List<List<String>> lines = new ArrayList<>();
    List<Double> ratios = new ArrayList<>();
    for (Row row : ours(Part.LOAD)) {
      Optional<Measurement> load = results.find(Part.LOAD, Plan.LOAD_ONLY, row.instance());
      double whole = row.run().isAnswer() ? row.run().seconds() : Double.POSITIVE_INFINITY;
      load.filter(Measurement::isAnswer).ifPresent(run -> ratios.add(whole / run.seconds()));
      lines.add(
          List.of(
              row.instance(),
              cell(Optional.of(row.run()), Measurement::seconds),
              cell(load, Measurement::seconds),
              cell(results.find(Part.LOAD, Plan.BARE_DUCKDB, row.instance()), Measurement::seconds),
              cell(load, run -> whole / run.seconds())));
    }
    if (!ratios.isEmpty()) {
      Collections.sort(ratios);
      double median = (ratios.get(ratios.size() / 2) + ratios.get((ratios.size() - 1) / 2)) / 2;
      lines.add(List.of("**Median**", "", "", "", figure(median)));
      lines.add(List.of("**Worst**", "", "", "", figure(ratios.get(ratios.size() - 1))));
    }
    table(
        "Seconds for the whole process, against loading alone",
        List.of("Instance", "Solve", "Load only", "Bare DuckDB", "Solve / load"),
        lines);
  }

  private void margin() {
    List<List<String>> lines = new ArrayList<>();
    List<String> solvers = List.of(Plan.AUTO, "cp-sat", "scip", "highs");
    for (Row row : ours(Part.MARGIN)) {
      List<String> line = new ArrayList<>(List.of(row.instance()));
      solvers.forEach(
          solver ->
              line.add(
                  cell(
                      results.find(Part.MARGIN, solver, row.instance()),
                      Measurement::solveSeconds)));
      Optional<Double> best =
          bestPeer(Part.MARGIN, row, Measurement::solveSeconds)
              .map(peer -> peer.run().solveSeconds());
      boolean timedOut = line.subList(2, line.size()).contains("timeout");
      String ratio = cell(Optional.of(row.run()), run -> best.orElse(limit) / run.solveSeconds());
      line.add(
          !row.run().isAnswer()
              ? "-"
              : best.isPresent() ? ratio : timedOut ? "about " + ratio + " or more" : "-");
      lines.add(line);
    }
    table(
        "Seconds of solving, against the 0/1 solvers",
        List.of("Instance", "auto", "cp-sat", "scip", "highs", "Best peer / auto"),
        lines);
  }

  private void orlib() {
    List<List<String>> lines = new ArrayList<>();
    for (Row row : ours(Part.ORLIB)) {
      lines.add(
          List.of(
              row.instance(),
              cell(Optional.of(row.run()), Measurement::solveSeconds),
              row.run().engine(),
              cell(results.find(Part.ORLIB, "cp-sat", row.instance()), Measurement::solveSeconds)));
    }
    table(
        "Seconds of solving, with little data and hard arithmetic",
        List.of("Instance", "auto", "Answered by", "cp-sat alone"),
        lines);
  }

  private void growth() {
    List<Row> rows = ours(Part.GROWTH);
    List<List<String>> lines = new ArrayList<>();
    for (Row row : rows) {
      Optional<Measurement> run = Optional.of(row.run());
      lines.add(
          List.of(
              row.instance(),
              cell(run, Measurement::seconds),
              cell(run, one -> (double) one.peakMb())));
    }
    if (rows.size() == 2 && rows.stream().allMatch(row -> row.run().isAnswer())) {
      Measurement small = rows.get(0).run();
      Measurement large = rows.get(1).run();
      lines.add(
          List.of(
              "**Ratio**",
              figure(large.seconds() / small.seconds()),
              figure((double) large.peakMb() / small.peakMb())));
    }
    table("Growth with ten times the rows", List.of("Instance", "Seconds", "Peak MB"), lines);
  }
}
