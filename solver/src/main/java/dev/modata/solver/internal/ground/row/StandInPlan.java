package dev.modata.solver.internal.ground.row;

import dev.modata.solver.internal.ground.state.Circuit;
import dev.modata.solver.internal.ground.state.DistinctTuples.Tuple;
import dev.modata.solver.internal.ground.state.Lazy;
import dev.modata.solver.internal.ground.state.Polarity;
import dev.modata.solver.internal.ground.state.Scan;
import dev.modata.solver.internal.ground.state.ScanPlan;
import dev.modata.solver.internal.ground.state.Terms;
import dev.modata.solver.internal.model.LinearForm;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Lets the first stand-in that the data allows take the place of its source.
 *
 * @param exact whether it stands for the only row that can pass, and not just for some row
 */
record StandInPlan(Lazy<List<StandIn>> options, boolean exact, Terms terms) implements ScanPlan {
  /** Starts a use, and returns what is left of the comprehension. */
  private @Nullable Scan rest() {
    for (StandIn standIn : options.get()) {
      if (standIn.bind()) {
        return standIn.workspace.scan(standIn.rest());
      }
    }
    return null;
  }

  @Override
  public @Nullable Integer exists(Polarity polarity, Circuit circuit) {
    Scan rest = exact || polarity == Polarity.POSITIVE ? rest() : null;
    return rest == null ? null : terms.literal(rest.exists.get(), polarity);
  }

  @Override
  public @Nullable LinearForm sum(Polarity polarity) {
    Scan rest = exact ? rest() : null;
    return rest == null ? null : terms.number(rest.sum.get(), polarity);
  }

  @Override
  public boolean addTuples(Polarity polarity, List<Tuple> tuples) {
    Scan rest = exact ? rest() : null;
    if (rest != null) {
      terms.addTuples(rest.each, polarity, tuples);
    }
    return rest != null;
  }
}
