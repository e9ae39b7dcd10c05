package dev.modata.solver;

import java.time.Duration;
import java.util.Optional;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Immutable settings for a solve. Start from {@link #defaults}. */
public final class Options {
  private Engine engine = Engine.AUTO;
  private @Nullable Duration timeLimit;
  private double gap;
  private int threads = Runtime.getRuntime().availableProcessors();
  private long seed;
  private Cancellation cancellation = new Cancellation();
  private Consumer<Progress> progress = unused -> {};
  private Consumer<String> warnings = unused -> {};

  private Options() {}

  /** Returns the automatic engine on every core, with no limit, no gap and seed 0. */
  public static Options defaults() {
    return new Options();
  }

  private Options with(Consumer<Options> change) {
    Options copy = new Options();
    copy.engine = engine;
    copy.timeLimit = timeLimit;
    copy.gap = gap;
    copy.threads = threads;
    copy.seed = seed;
    copy.cancellation = cancellation;
    copy.progress = progress;
    copy.warnings = warnings;
    change.accept(copy);
    return copy;
  }

  /** Chooses the method. */
  public Options withEngine(Engine engine) {
    return with(copy -> copy.engine = engine);
  }

  /** Ends the solve this long after its start. */
  public Options withTimeLimit(Duration timeLimit) {
    return with(copy -> copy.timeLimit = timeLimit);
  }

  /** Ends the search once the bound is within this fraction of the best value's magnitude. */
  public Options withGap(double gap) {
    if (!(gap >= 0) || Double.isInfinite(gap)) {
      throw new IllegalArgumentException("the gap must be zero or more, not " + gap);
    }
    return with(copy -> copy.gap = gap);
  }

  /** Uses at most this many threads. With one, a seed always gives the same answer. */
  public Options withThreads(int threads) {
    if (threads < 1) {
      throw new IllegalArgumentException("at least one thread is needed, not " + threads);
    }
    return with(copy -> copy.threads = threads);
  }

  /** Seeds the search's random choices. */
  public Options withSeed(long seed) {
    return with(copy -> copy.seed = seed);
  }

  /** Lets the given switch end the solve. */
  public Options withCancellation(Cancellation cancellation) {
    return with(copy -> copy.cancellation = cancellation);
  }

  /** Reports each better solution or bound, from any of the solve's threads but one at a time. */
  public Options withProgress(Consumer<Progress> progress) {
    return with(copy -> copy.progress = progress);
  }

  /** Reports what the user should know but does not stop the solve. */
  public Options withWarnings(Consumer<String> warnings) {
    return with(copy -> copy.warnings = warnings);
  }

  /** Returns the method. */
  public Engine engine() {
    return engine;
  }

  /** Returns the time limit, if there is one. */
  public Optional<Duration> timeLimit() {
    return Optional.ofNullable(timeLimit);
  }

  /** Returns the relative gap at which to stop. */
  public double gap() {
    return gap;
  }

  /** Returns the most threads to use. */
  public int threads() {
    return threads;
  }

  /** Returns the seed. */
  public long seed() {
    return seed;
  }

  /** Returns the switch that ends the solve. */
  public Cancellation cancellation() {
    return cancellation;
  }

  /** Returns the receiver of progress. */
  public Consumer<Progress> progress() {
    return progress;
  }

  /** Returns the receiver of warnings. */
  public Consumer<String> warnings() {
    return warnings;
  }
}
