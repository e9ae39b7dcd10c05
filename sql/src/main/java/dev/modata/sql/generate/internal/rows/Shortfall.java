package dev.modata.sql.generate.internal.rows;

import dev.modata.sql.ScriptException;
import dev.modata.sql.generate.internal.plan.Demand;

/** One way of filling the tables failed. Another may not; the error is for when none is left. */
public final class Shortfall extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final ScriptException error;

  public Shortfall(ScriptException error) {
    super(error);
    this.error = error;
  }

  Shortfall(Demand demand, String reason, String hint) {
    this(demand.place().error("cannot honour the " + demand.title() + ": " + reason, hint));
  }

  public ScriptException error() {
    return error;
  }
}
