package dev.modata.solver.internal.model;

import dev.modata.logic.Rational;
import dev.modata.solver.Options;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.BooleanSupplier;
import java.util.function.LongConsumer;
import java.util.function.UnaryOperator;

/**
 * The limits of one call to a {@link ModelSolver}, and where it reports.
 *
 * @param stop polled every few milliseconds of work; once true, return the best there is
 * @param nodes counts branches, over all calls
 * @param meter hears, between the turns of a search, how much work each took
 */
public record Run(
    BooleanSupplier stop,
    int threads,
    long seed,
    double gap,
    Observer observer,
    LongAdder nodes,
    LongConsumer meter) {

  /** Hears of progress on the model that was passed with this run, in its objective's terms. */
  public interface Observer {
    Observer NONE = new Observer() {};

    default void solution(Rational objective) {}

    default void bound(Rational bound) {}

    default void rowsLeft(long rows) {}

    /** Returns an observer of costs from which this one's follow by an increasing function. */
    default Observer mapped(UnaryOperator<Rational> restate) {
      Observer outer = this;
      return new Observer() {
        @Override
        public void solution(Rational objective) {
          outer.solution(restate.apply(objective));
        }

        @Override
        public void bound(Rational bound) {
          outer.bound(restate.apply(bound));
        }

        @Override
        public void rowsLeft(long rows) {
          outer.rowsLeft(rows);
        }
      };
    }
  }

  /** Starts the clock. */
  public static Run of(Options options) {
    return of(options, new Deadline(options, System::nanoTime));
  }

  public static Run of(Options options, BooleanSupplier stop) {
    return new Run(
        stop,
        options.threads(),
        options.seed(),
        options.gap(),
        Observer.NONE,
        new LongAdder(),
        work -> {});
  }

  public boolean shouldStop() {
    return stop.getAsBoolean();
  }

  /** Tells whether a solution of this value is close enough to the bound to stop. */
  public boolean withinGap(Rational value, Rational bound) {
    return Bounds.isWithin(gap, value, bound);
  }

  public Run orUntil(BooleanSupplier also) {
    return new Run(
        () -> shouldStop() || also.getAsBoolean(), threads, seed, gap, observer, nodes, meter);
  }

  public Run alsoMetered(LongConsumer also) {
    return new Run(stop, threads, seed, gap, observer, nodes, meter.andThen(also));
  }

  public Run withThreads(int threads) {
    return new Run(stop, threads, seed, gap, observer, nodes, meter);
  }

  public Run withGap(double gap) {
    return new Run(stop, threads, seed, gap, observer, nodes, meter);
  }

  public Run withObserver(Observer observer) {
    return new Run(stop, threads, seed, gap, observer, nodes, meter);
  }
}
