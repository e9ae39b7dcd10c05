package dev.modata.bench.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;

/** A process that answers in lines of JSON or tagged text, under limits of time and memory. */
final class Child implements AutoCloseable {
  private static final String ENDED = "ended";
  private static final long WATCH_MILLIS = 20;

  /** The process gave no answer. The message is the status to record. */
  static final class NoAnswer extends Exception {
    private static final long serialVersionUID = 1L;

    NoAnswer(String status) {
      super(status);
    }
  }

  private final Process process;
  private final int memoryMb;
  private final BlockingQueue<String> lines = new LinkedBlockingQueue<>();
  private final Thread reaper;
  private long peakMb;

  /** Only lines that start with the tag are answers: solvers print banners too. */
  Child(List<String> command, String tag, int memoryMb, Path log) throws IOException {
    this.memoryMb = memoryMb;
    var builder =
        new ProcessBuilder(command).redirectError(ProcessBuilder.Redirect.appendTo(log.toFile()));
    builder.environment().merge("MODATA_JAVA_OPTS", "-Xmx" + memoryMb + "m", (a, b) -> a + " " + b);
    process = builder.start();
    reaper = new Thread(process::destroyForcibly);
    Runtime.getRuntime().addShutdownHook(reaper);
    Thread reader = new Thread(() -> collect(tag));
    reader.setDaemon(true);
    reader.start();
  }

  private void collect(String tag) {
    try (BufferedReader out = process.inputReader(UTF_8)) {
      for (String line = out.readLine(); line != null; line = out.readLine()) {
        if (line.startsWith(tag)) {
          lines.add(line);
        }
      }
      lines.add(ENDED);
    } catch (IOException closed) {
      lines.add(ENDED);
    }
  }

  void send(String line) throws IOException {
    process.getOutputStream().write((line + "\n").getBytes(UTF_8));
    process.getOutputStream().flush();
  }

  String await(double seconds) throws NoAnswer, InterruptedException {
    long start = System.nanoTime();
    while (System.nanoTime() - start < seconds * 1e9) {
      String line = lines.poll(WATCH_MILLIS, TimeUnit.MILLISECONDS);
      if (peakMb() > memoryMb) {
        throw new NoAnswer("memory");
      }
      if (ENDED.equals(line)) {
        throw new NoAnswer("fault");
      }
      if (line != null) {
        return line;
      }
    }
    throw new NoAnswer("timeout");
  }

  int awaitExit() throws InterruptedException {
    return process.waitFor();
  }

  /** Returns the most memory that was resident when last seen. Only Linux tells; elsewhere 0. */
  long peakMb() {
    try {
      for (String line : Files.readAllLines(Path.of("/proc/" + process.pid() + "/status"))) {
        if (line.startsWith("VmHWM:")) {
          peakMb = Long.parseLong(line.replaceAll("\\D", "")) / 1024;
        }
      }
      return peakMb;
    } catch (IOException ended) {
      return peakMb;
    }
  }

  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
    Runtime.getRuntime().removeShutdownHook(reaper);
  }
}
