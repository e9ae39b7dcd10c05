package dev.modata.sql.internal.run;

import dev.modata.solver.Options;
import dev.modata.sql.Report;
import dev.modata.sql.Script;
import dev.modata.sql.ScriptException;

/** Runs scripts. */
public class Interpreter {
  public void setMinimalConflicts(boolean minimal) {}

  public Report run(Script script, Options options, boolean solveAtEnd) {
    throw new ScriptException(script.name(), 1, 1, "", 0, "scripts are not supported", "");
  }

  public void close() {}
}
