package dev.modata.bench.internal;

import dev.modata.bench.internal.families.Series;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Future;
import picocli.CommandLine;

/** Runs the benchmark. It exits with 1 on a disagreement or a fault, and 2 if it cannot run. */
public final class Bench {
  private Bench() {}

  public static void main(String[] words) throws InterruptedException {
    BenchSettings settings = new BenchSettings();
    CommandLine line = new CommandLine(settings).setCaseInsensitiveEnumValuesAllowed(true);
    try {
      line.parseArgs(words);
      if (settings.help) {
        line.usage(System.out);
        return;
      }
      settings.complete();
      System.exit(run(settings) ? 0 : 1);
    } catch (CommandLine.ParameterException | IllegalArgumentException badInput) {
      System.err.println("bench: " + badInput.getMessage());
    } catch (IOException | SQLException | ExecutionException failure) {
      System.err.println("bench: " + failure);
    }
    System.exit(2);
  }

  private static boolean run(BenchSettings settings)
      throws IOException, SQLException, InterruptedException, ExecutionException {
    Path out = Files.createDirectories(settings.out());
    ResultsFile results =
        new ResultsFile(out.resolve("results.tsv"), settings.conditions(), settings.redo);
    String summary = "";
    for (Part part : Part.values()) {
      List<Plan.Job> jobs =
          settings.parts.contains(part) ? new Plan(settings).jobs(part) : List.of();
      for (Plan.Job job : jobs) {
        for (Instance instance : job.instances()) {
          instance.series().generate(instance.size(), settings.seed, instance.folder());
        }
      }
      runAll(jobs, part == Part.MATRIX ? settings.jobs : 1, settings, results);
      summary = report(out, results, settings);
    }
    System.out.print(summary);
    System.err.println("Saved in " + out);
    return results.problems().isEmpty();
  }

  private static void runAll(
      List<Plan.Job> jobs, int atATime, BenchSettings settings, ResultsFile results)
      throws InterruptedException, ExecutionException {
    ExecutorService pool = Executors.newFixedThreadPool(atATime);
    try {
      List<Future<?>> running = new ArrayList<>();
      for (Plan.Job job : jobs) {
        running.add(
            pool.submit(
                () -> {
                  new Runner(settings, results, job).run();
                  return null;
                }));
      }
      for (Future<?> job : running) {
        job.get();
      }
    } finally {
      pool.shutdownNow();
    }
  }

  private static String report(Path out, ResultsFile results, BenchSettings settings)
      throws IOException {
    List<String> paper =
        Series.all().stream()
            .filter(series -> series.group().equals("paper"))
            .map(Series::name)
            .toList();
    List<ResultsFile.Row> plotted =
        results.rows(Part.MATRIX).stream().filter(row -> paper.contains(row.series())).toList();
    Files.writeString(out.resolve("cactus.svg"), CactusPlot.of(plotted, settings.limit));
    String summary = Summary.of(results, settings);
    Files.writeString(out.resolve("results.md"), summary);
    return summary;
  }
}
