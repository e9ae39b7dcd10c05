package dev.modata.smtlib;

import com.microsoft.z3.Context;
import com.microsoft.z3.Native;
import dev.modata.solver.Options;
import java.io.StringReader;

/** Runs a script through modata or Z3, and returns the responses. */
final class Solvers {
  private static final Context Z3 = new Context();

  private Solvers() {}

  static String modata(String script) {
    return modata(script, Options.defaults());
  }

  static String modata(String script, Options options) {
    StringBuilder responses = new StringBuilder();
    SmtLib.run(new StringReader(script), responses, options);
    return responses.toString().strip();
  }

  static String z3(String script) {
    return Native.evalSmtlib2String(Z3.nCtx(), "(reset)" + script).strip();
  }

  /** Checks with Z3's plain incremental core, which starts far faster than its tactics. */
  static String z3Check(String script) {
    return z3(script + "(push 1)(check-sat)");
  }
}
