package dev.modata.bench.internal;

import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** The command line. */
@Command(name = "bench/run", showDefaultValues = true, sortOptions = false)
final class BenchSettings {
  private static final double QUICK_LIMIT = 2;

  @Option(names = "--quick", description = "Only the matrix, at each series' first size, for 2 s.")
  boolean quick;

  @Option(names = "--parts", split = ",", description = "What to measure.")
  List<Part> parts = List.of(Part.values());

  @Option(names = "--solvers", split = ",", description = "Who runs.")
  List<String> solvers = Plan.SOLVERS;

  @Option(names = "--families", split = ",", description = "Groups, or starts of series' names.")
  List<String> families = List.of();

  @Option(names = "--largest", description = "Leave out larger sizes.")
  int largest = Integer.MAX_VALUE;

  @Option(names = "--limit", description = "Seconds for each run.")
  double limit = 20;

  @Option(names = "--memory", description = "Resident megabytes for each run.")
  int memory = 6000;

  @Option(names = "--jobs", description = "Runs of the matrix at a time. They share the cores out.")
  int jobs = 1;

  @Option(names = "--seed", description = "Seeds the generators.")
  long seed = 1;

  @Option(names = "--instances", description = "A folder of instances, in place of generated ones.")
  @Nullable Path instances;

  @Option(names = "--redo", split = ",", description = "Solvers whose saved results are dropped.")
  List<String> redo = List.of();

  @Option(names = "--out", description = "Results go here; a run resumes from them.")
  @Nullable Path out;

  @Option(names = "--help", usageHelp = true, description = "Print this.")
  boolean help;

  final Path root = Path.of(System.getProperty("modata.root", "."));

  /** Applies {@code --quick}, and checks what the parser cannot. */
  void complete() {
    if (quick) {
      parts = List.of(Part.MATRIX);
      limit = QUICK_LIMIT;
    }
    if (!Plan.SOLVERS.containsAll(solvers) || !Plan.SOLVERS.containsAll(redo)) {
      throw new IllegalArgumentException("the solvers are " + String.join(", ", Plan.SOLVERS));
    }
    if (!(limit > 0) || jobs < 1 || memory < 1) {
      throw new IllegalArgumentException("--limit, --jobs and --memory must be positive");
    }
  }

  Path out() {
    String name = instances != null ? "given" : quick ? "quick" : "full";
    return out != null ? out : root.resolve("target/bench").resolve(name);
  }

  int threads(Part part) {
    return Math.max(
        1, Runtime.getRuntime().availableProcessors() / (part == Part.MATRIX ? jobs : 1));
  }

  /** Returns what results must share to be compared. */
  String conditions() {
    return "limit %s s, memory %d MB, %d cores, %d at a time in the matrix, %s"
        .formatted(
            limit,
            memory,
            Runtime.getRuntime().availableProcessors(),
            jobs,
            instances == null ? "seed " + seed : "given instances");
  }
}
