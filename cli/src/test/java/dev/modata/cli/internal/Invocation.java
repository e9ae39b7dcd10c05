package dev.modata.cli.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.modata.solver.Cancellation;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** A command line that was run in this JVM. */
record Invocation(int exit, String out, String err) {
  static Invocation of(String... words) {
    return withInput("", words);
  }

  static Invocation solve(Path script, String... flags) {
    return of(
        Stream.concat(Stream.of("solve", script.toString()), Stream.of(flags))
            .toArray(String[]::new));
  }

  static Invocation withInput(String input, String... words) {
    var out = new ByteArrayOutputStream();
    var err = new ByteArrayOutputStream();
    var console =
        new Console(
            new ByteArrayInputStream(input.getBytes(UTF_8)),
            new PrintStream(out, false, UTF_8),
            new PrintStream(err, true, UTF_8),
            false);
    Exit exit = new Commands(console, new Cancellation(), System.nanoTime()).run(List.of(words));
    return new Invocation(exit.code(), text(out), text(err));
  }

  /** Runs a command in a folder, with more variables in its environment. */
  static Invocation ofProcess(Path folder, Map<String, String> variables, String... command)
      throws IOException {
    Path out = Files.createTempFile(folder, "out", "");
    Path err = Files.createTempFile(folder, "err", "");
    ProcessBuilder builder =
        new ProcessBuilder(command)
            .directory(folder.toFile())
            .redirectOutput(out.toFile())
            .redirectError(err.toFile());
    builder.environment().remove("MODATA_JAVA_OPTS");
    builder.environment().remove("JAVA_TOOL_OPTIONS");
    builder.environment().putAll(variables);
    int exit = builder.start().onExit().join().exitValue();
    return new Invocation(exit, Files.readString(out), Files.readString(err));
  }

  /** Starts another JVM with this one's class path. */
  static Invocation ofJava(Path folder, String... words) throws IOException {
    String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
    Stream<String> start = Stream.of(java, "-cp", System.getProperty("java.class.path"));
    return ofProcess(
        folder, Map.of(), Stream.concat(start, Stream.of(words)).toArray(String[]::new));
  }

  private static String text(ByteArrayOutputStream bytes) {
    return bytes.toString(UTF_8).replace(System.lineSeparator(), "\n");
  }
}
