package dev.modata.solver.internal.drive;

import dev.modata.logic.Rational;
import dev.modata.solver.Progress;
import dev.modata.solver.internal.model.Run;
import java.util.Optional;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Passes the engines' progress on one objective to the user, in that objective's own terms. */
final class Reporter implements Run.Observer {
  private record State(Optional<Rational> best, Optional<Rational> bound, long nodes, long rowsLeft)
      implements Progress {}

  private final Consumer<Progress> listener;
  private final Rational factor;
  private final LongAdder nodes;
  private final BooleanSupplier isRelaxed;
  private @Nullable Rational best;
  private @Nullable Rational bound;
  private long rowsLeft;

  Reporter(
      Consumer<Progress> listener, Rational factor, LongAdder nodes, BooleanSupplier isRelaxed) {
    this.listener = listener;
    this.factor = factor;
    this.nodes = nodes;
    this.isRelaxed = isRelaxed;
  }

  @Override
  public synchronized void solution(Rational objective) {
    // A solution of a relaxation may be no solution at all.
    if (!isRelaxed.getAsBoolean() && (best == null || objective.compareTo(best) < 0)) {
      best = objective;
      report();
    }
  }

  @Override
  public synchronized void bound(Rational least) {
    if (bound == null || least.compareTo(bound) > 0) {
      bound = least;
      report();
    }
  }

  @Override
  public synchronized void rowsLeft(long rows) {
    rowsLeft = rows;
    report();
  }

  private void report() {
    listener.accept(
        new State(
            Optional.ofNullable(best).map(factor::multiply),
            Optional.ofNullable(bound).map(factor::multiply),
            nodes.sum(),
            rowsLeft));
  }
}
