package dev.modata.bench.internal;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import dev.modata.bench.internal.Child.NoAnswer;
import dev.modata.bench.internal.families.Data;
import dev.modata.bench.internal.families.Series;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Runs one job: what is not yet measured of it, up to the solver's first failure to answer. */
final class Runner {
  private static final double START_SECONDS = 60;
  private static final int LOAD_RUNS = 5;

  private final BenchSettings settings;
  private final ResultsFile results;
  private final Plan.Job job;
  private final Path log;
  private final String threads;
  private @Nullable Child peer;

  Runner(BenchSettings settings, ResultsFile results, Plan.Job job) {
    this.settings = settings;
    this.results = results;
    this.job = job;
    log = settings.out().resolve("stderr.log");
    threads = Integer.toString(settings.threads(job.part()));
  }

  void run() throws IOException, InterruptedException {
    // The peers unpack native libraries, which a killed process would leave behind.
    Path scratch = Files.createTempDirectory("modata-bench");
    try {
      boolean skipping = false;
      for (Instance instance : job.instances()) {
        Optional<Measurement> saved = results.find(job.part(), job.solver(), instance.name());
        Measurement run =
            saved.isPresent()
                ? saved.get()
                : skipping ? Measurement.without("skipped") : median(instance, scratch);
        if (saved.isEmpty()) {
          var row =
              new ResultsFile.Row(
                  job.part(),
                  job.solver(),
                  instance.series().name(),
                  instance.name(),
                  instance.size(),
                  run);
          results.add(row);
          System.err.println(row.line());
        }
        skipping |=
            job.part() == Part.MATRIX
                && !job.solver().equals(Plan.AUTO)
                && !run.isAnswer()
                && !run.status().equals("inexact");
      }
    } finally {
      endPeer();
      try (Stream<Path> files = Files.walk(scratch)) {
        for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
          Files.delete(file);
        }
      }
    }
  }

  /** The load part divides times of under a second, which one run each would leave to chance. */
  private Measurement median(Instance instance, Path scratch)
      throws IOException, InterruptedException {
    List<Measurement> runs = new ArrayList<>();
    while (runs.size() < (job.part() == Part.LOAD ? LOAD_RUNS : 1)) {
      Measurement run = measure(instance, scratch);
      if (!run.isAnswer()) {
        return run;
      }
      runs.add(run);
    }
    runs.sort(Comparator.comparingDouble(Measurement::seconds));
    return runs.get(runs.size() / 2);
  }

  private Measurement measure(Instance instance, Path scratch)
      throws IOException, InterruptedException {
    Path folder = instance.folder().toAbsolutePath();
    try {
      if (Plan.ENGINES.contains(job.solver())) {
        return whole(modata(folder.resolve(Series.SCRIPT), job.solver()));
      } else if (job.solver().equals(Plan.LOAD_ONLY)) {
        String script = Data.locate(Data.loadScript(folder), folder);
        return whole(modata(Files.writeString(scratch.resolve("load.sql"), script), Plan.AUTO));
      } else if (job.solver().equals(Plan.BARE_DUCKDB)) {
        return whole(java(scratch, BareLoad.class, folder.toString()));
      }
      return byPeer(instance, scratch);
    } catch (NoAnswer none) {
      endPeer();
      return Measurement.without(String.valueOf(none.getMessage()));
    }
  }

  private Measurement byPeer(Instance instance, Path scratch)
      throws IOException, InterruptedException, NoAnswer {
    Child child = peer;
    if (child == null) {
      List<String> command =
          java(scratch, PeerProcess.class, job.solver(), instance.series().name(), threads);
      child = new Child(command, PeerProcess.TAG, settings.memory, log);
      peer = child;
      child.await(START_SECONDS);
    }
    child.send(instance.folder().toAbsolutePath().toString());
    return Measurement.parse(child.await(settings.limit).substring(PeerProcess.TAG.length()));
  }

  private void endPeer() {
    if (peer != null) {
      peer.close();
      peer = null;
    }
  }

  private List<String> modata(Path script, String engine) {
    String launcher = settings.root.resolve("modata").toString();
    return List.of(
        launcher,
        "solve",
        script.toString(),
        "--format=json",
        "--engine=" + engine,
        "--threads=" + threads);
  }

  /** Starts another JVM like this one. */
  private List<String> java(Path scratch, Class<?> main, String... words) {
    List<String> command = new ArrayList<>();
    command.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    command.addAll(ManagementFactory.getRuntimeMXBean().getInputArguments());
    command.addAll(
        List.of("-Xmx" + settings.memory + "m", "-Xss256m", "-Djava.io.tmpdir=" + scratch));
    command.addAll(List.of("-cp", System.getProperty("java.class.path"), main.getName()));
    command.addAll(List.of(words));
    return command;
  }

  /** Times a process that prints modata's JSON, from its start to its exit. */
  private Measurement whole(List<String> command)
      throws IOException, InterruptedException, NoAnswer {
    long start = System.nanoTime();
    try (Child child = new Child(command, "{", settings.memory, log)) {
      String json = child.await(settings.limit);
      int exit = child.awaitExit();
      double seconds = (System.nanoTime() - start) / 1e9;
      Map<String, String> fields = scalars(json);
      return new Measurement(
          switch (exit) {
            case 0, 1 -> fields.getOrDefault("status", "fault");
            case 2 -> "refused";
            case 3 -> "memory";
            default -> "fault";
          },
          fields.getOrDefault("objective", ""),
          seconds,
          Double.parseDouble(fields.getOrDefault("solve_seconds", "0")),
          child.peakMb(),
          fields.getOrDefault("engine", ""));
    }
  }

  /** Returns the first value under each key, at any depth. */
  private static Map<String, String> scalars(String json) throws IOException {
    Map<String, String> fields = new HashMap<>();
    try (JsonParser parser = new JsonFactory().createParser(json)) {
      String key = "";
      for (JsonToken token = parser.nextToken(); token != null; token = parser.nextToken()) {
        if (token == JsonToken.FIELD_NAME) {
          key = parser.currentName();
        } else if (token.isScalarValue()) {
          fields.putIfAbsent(key, parser.getText());
        }
      }
    }
    return fields;
  }
}
