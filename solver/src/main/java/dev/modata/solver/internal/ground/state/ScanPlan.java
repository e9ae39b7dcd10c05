package dev.modata.solver.internal.ground.state;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.ground.state.DistinctTuples.Tuple;
import dev.modata.solver.internal.model.LinearForm;
import dev.modata.solver.internal.model.Literals;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One method, prepared for one comprehension, and used once for each binding of the rows around it.
 * It may still decline a use, with null or false, if the data does not allow it.
 */
public interface ScanPlan {
  /** Returns the sum of the values; with none, a whole number that is positive if a row exists. */
  default @Nullable LinearForm sum(Polarity polarity) {
    return null;
  }

  /** Returns the literal for whether a row exists. */
  default @Nullable Integer exists(Polarity polarity, Circuit circuit) {
    LinearForm count = sum(polarity);
    return count == null ? null : circuit.atMostZero(count.negate().plus(Rational.ONE));
  }

  /** Makes sure that no row exists, and tells whether it could. */
  default boolean forbid(Circuit circuit) {
    Integer some = exists(Polarity.NEGATIVE, circuit);
    if (some != null) {
      circuit.clause(Literals.TRUE, Literals.not(some));
    }
    return some != null;
  }

  /** Lists what the comprehension may yield, and tells whether it could. */
  default boolean addTuples(Polarity polarity, List<Tuple> tuples) {
    return false;
  }
}
