package dev.modata.bench.internal;

import dev.modata.bench.internal.families.Series;
import dev.modata.bench.internal.peers.Peer;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** Which solver meets which instances in each part. */
final class Plan {
  static final String AUTO = "auto";
  static final String LOAD_ONLY = "load-only";
  static final String BARE_DUCKDB = "duckdb";
  static final List<String> ENGINES = List.of(AUTO, "lazy", "eager");
  static final List<String> SOLVERS =
      Stream.concat(ENGINES.stream(), Arrays.stream(Peer.values()).map(Peer::label)).toList();

  private static final List<String> ON_REALS = List.of(AUTO, "lazy", "scip", "highs");
  private static final int LARGE = 100_000;
  private static final Map<String, List<Integer>> GROWTH =
      Map.of("order-h1", List.of(1_000_000, 10_000_000));
  private static final Map<String, List<Integer>> MARGIN =
      Map.of(
          "portfolio-5-of",
          List.of(4000),
          "portfolio-6-of",
          List.of(2000),
          "order-h7",
          List.of(LARGE));

  /** One solver on the instances of one series, smallest first. */
  record Job(Part part, String solver, List<Instance> instances) {}

  private final BenchSettings settings;

  Plan(BenchSettings settings) {
    this.settings = settings;
  }

  List<Job> jobs(Part part) throws IOException {
    List<Job> jobs = new ArrayList<>();
    for (Series series : Series.all()) {
      List<Instance> instances = isChosen(series) ? instances(part, series) : List.of();
      for (String solver : instances.isEmpty() ? List.<String>of() : solvers(part)) {
        if (settings.solvers.contains(SOLVERS.contains(solver) ? solver : AUTO)
            && (!series.hasReals() || ON_REALS.contains(solver))) {
          jobs.add(new Job(part, solver, instances));
        }
      }
    }
    if (part == Part.MATRIX) {
      jobs.sort(Comparator.comparing(job -> !job.solver().equals(AUTO)));
    }
    return jobs;
  }

  private boolean isChosen(Series series) {
    return settings.families.isEmpty()
        || settings.families.contains(series.group())
        || settings.families.stream().anyMatch(series.name()::startsWith);
  }

  private static List<String> solvers(Part part) {
    return switch (part) {
      case LOAD -> List.of(AUTO, LOAD_ONLY, BARE_DUCKDB);
      case GROWTH -> List.of(AUTO);
      case MARGIN -> List.of(AUTO, "cp-sat", "scip", "highs");
      case ORLIB -> List.of(AUTO, "cp-sat");
      case MATRIX -> SOLVERS;
    };
  }

  private List<Instance> instances(Part part, Series series) throws IOException {
    Map<String, List<Integer>> named = part == Part.GROWTH ? GROWTH : MARGIN;
    List<Integer> sizes =
        part == Part.GROWTH || part == Part.MARGIN
            ? named.getOrDefault(series.name(), List.of())
            : series.sizes();
    Path data = settings.root.resolve("target/bench/seed-" + settings.seed);
    List<Instance> available =
        settings.instances == null
            ? sizes.stream()
                .map(size -> new Instance(series, size, data.resolve(series.name() + "-" + size)))
                .toList()
            : given(settings.instances, series);
    List<Instance> all = available.stream().filter(one -> one.size() <= settings.largest).toList();
    boolean orlib = series.group().equals("orlib");
    return switch (part) {
      case GROWTH, MARGIN -> all.stream().filter(one -> sizes.contains(one.size())).toList();
      case LOAD ->
          all.stream()
              .skip(Math.max(0, all.size() - 1))
              .filter(one -> series.group().equals("paper") && one.size() >= LARGE)
              .toList();
      case ORLIB -> orlib ? all : List.of();
      case MATRIX ->
          orlib ? List.of() : all.stream().limit(settings.quick ? 1 : all.size()).toList();
    };
  }

  /** A given folder's name starts with its series' name and ends with its size. */
  private static List<Instance> given(Path parent, Series series) throws IOException {
    try (Stream<Path> folders = Files.list(parent)) {
      return folders
          .filter(folder -> Files.exists(folder.resolve(Series.SCRIPT)))
          .flatMap(
              folder ->
                  sizeOf(folder, series).map(size -> new Instance(series, size, folder)).stream())
          .sorted(Comparator.comparing(Instance::size).thenComparing(Instance::name))
          .toList();
    }
  }

  private static Optional<Integer> sizeOf(Path folder, Series series) {
    String name = String.valueOf(folder.getFileName());
    String digits = name.replaceFirst(".*\\D", "");
    return name.startsWith(series.name()) && digits.matches("\\d{1,9}")
        ? Optional.of(Integer.valueOf(digits))
        : Optional.empty();
  }
}
