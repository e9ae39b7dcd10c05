package dev.modata.sql.generate.internal.rows;

import dev.modata.sql.ScriptException;
import dev.modata.sql.generate.internal.plan.Demand;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** One way of filling the tables failed. Another may not; the error is for when none is left. */
public final class Shortfall extends RuntimeException {
  private static final long serialVersionUID = 1;

  /** The value of {@link #room} if fewer rows would not help. */
  static final int NO_ROOM = -1;

  private final ScriptException error;
  private final transient @Nullable Demand demand;

  /** How many new rows the table may be able to hold. */
  final int room;

  public Shortfall(ScriptException error) {
    this(error, null, NO_ROOM);
  }

  Shortfall(Demand demand, String reason, String hint, int room) {
    this(
        demand.place().error("cannot honour the " + demand.title() + ": " + reason, hint),
        demand,
        room);
  }

  private Shortfall(ScriptException error, @Nullable Demand demand, int room) {
    super(error);
    this.error = error;
    this.demand = demand;
    this.room = room;
  }

  public ScriptException error() {
    return error;
  }

  /** Returns what a table's rows could not meet. */
  Demand demand() {
    return Objects.requireNonNull(demand);
  }
}
