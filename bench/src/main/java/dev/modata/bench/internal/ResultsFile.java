package dev.modata.bench.internal;

import static java.nio.file.StandardOpenOption.APPEND;

import dev.modata.bench.internal.families.Series;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;

/** The measurements so far, in a file that gains a line for each so that a run can resume. */
final class ResultsFile {
  private static final String COLUMNS =
      "part\tsolver\tseries\tinstance\tsize\tstatus\tobjective\tseconds\tsolve_seconds\tpeak_mb\tengine";

  record Row(Part part, String solver, String series, String instance, int size, Measurement run) {
    static Row parse(String line) {
      String[] cells = line.split("\t", 6);
      return new Row(
          Part.valueOf(cells[0]),
          cells[1],
          cells[2],
          cells[3],
          Integer.parseInt(cells[4]),
          Measurement.parse(cells[5]));
    }

    String line() {
      return String.join(
          "\t", part.name(), solver, series, instance, Integer.toString(size), run.line());
    }
  }

  private final Path file;
  private final List<Row> rows = new ArrayList<>();

  /** Opens or starts the file, without the rows of the solvers that are to run again. */
  ResultsFile(Path file, String conditions, List<String> redo) throws IOException {
    this.file = file;
    List<String> lines = new ArrayList<>(List.of("# " + conditions, COLUMNS));
    if (Files.exists(file)) {
      // What follows the last line feed is an interrupted write, or nothing.
      String[] saved = Files.readString(file).split("\n", -1);
      if (!saved[0].equals(lines.get(0))) {
        throw new IllegalArgumentException(
            file + " was measured under other conditions (" + saved[0] + "); use another --out");
      }
      for (int i = lines.size(); i < saved.length - 1; i++) {
        Row row = Row.parse(saved[i]);
        if (!redo.contains(row.solver().equals(Plan.LOAD_ONLY) ? Plan.AUTO : row.solver())) {
          rows.add(row);
          lines.add(saved[i]);
        }
      }
    }
    Path next = Files.writeString(Path.of(file + ".next"), String.join("\n", lines) + "\n");
    Files.move(next, file, StandardCopyOption.REPLACE_EXISTING);
  }

  synchronized void add(Row row) throws IOException {
    Files.writeString(file, row.line() + "\n", APPEND);
    rows.add(row);
  }

  synchronized List<Row> rows(Part part) {
    return rows.stream().filter(row -> row.part() == part).toList();
  }

  Optional<Measurement> find(Part part, String solver, String instance) {
    return rows(part).stream()
        .filter(row -> row.solver().equals(solver) && row.instance().equals(instance))
        .map(Row::run)
        .findFirst();
  }

  /** Returns each disagreement between answers, and each fault. Any of them fails the run. */
  synchronized List<String> problems() {
    List<String> problems = new ArrayList<>();
    Map<String, Map<String, List<String>>> answers = new LinkedHashMap<>();
    Map<String, Measurement> firsts = new HashMap<>();
    List<String> withReals =
        Series.all().stream().filter(Series::hasReals).map(Series::name).toList();
    for (Row row : rows) {
      if (row.run().status().equals("fault")) {
        problems.add(row.instance() + ": " + row.solver() + " failed");
      } else if (row.run().isAnswer() && Plan.SOLVERS.contains(row.solver())) {
        Measurement first = firsts.computeIfAbsent(row.instance(), instance -> row.run());
        boolean near = withReals.contains(row.series()) && first.isNear(row.run());
        answers
            .computeIfAbsent(row.instance(), instance -> new TreeMap<>())
            .computeIfAbsent((near ? first : row.run()).answer(), answer -> new ArrayList<>())
            .add(row.solver());
      }
    }
    answers.forEach(
        (instance, solvers) -> {
          if (solvers.size() > 1) {
            problems.add(
                solvers.entrySet().stream()
                    .map(entry -> entry.getKey() + " by " + entry.getValue())
                    .collect(Collectors.joining(", but ", instance + ": ", "")));
          }
        });
    return problems;
  }
}
