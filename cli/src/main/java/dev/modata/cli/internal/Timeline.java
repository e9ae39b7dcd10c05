package dev.modata.cli.internal;

import dev.modata.logic.Rational;
import dev.modata.solver.Progress;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** The progress of a run over time. A long one is thinned, so that it takes bounded memory. */
final class Timeline {
  private static final int MOST_SAMPLES = 2000;

  record Sample(
      Duration time, Optional<Rational> best, Optional<Rational> bound, long nodes, long rowsLeft)
      implements Progress {}

  private final List<Sample> samples = new ArrayList<>();

  synchronized void add(Duration time, Progress progress) {
    if (samples.size() == MOST_SAMPLES) {
      for (int i = 1; i < MOST_SAMPLES / 2; i++) {
        samples.set(i, samples.get(2 * i));
      }
      samples.subList(MOST_SAMPLES / 2, MOST_SAMPLES).clear();
    }
    samples.add(
        new Sample(time, progress.best(), progress.bound(), progress.nodes(), progress.rowsLeft()));
  }

  synchronized List<Sample> samples() {
    return List.copyOf(samples);
  }

  synchronized Optional<Sample> latest() {
    return samples.isEmpty() ? Optional.empty() : Optional.of(samples.get(samples.size() - 1));
  }
}
