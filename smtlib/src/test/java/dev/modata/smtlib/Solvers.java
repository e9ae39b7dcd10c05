package dev.modata.smtlib;

import com.microsoft.z3.Context;
import com.microsoft.z3.Native;
import dev.modata.solver.Options;
import java.io.StringReader;
import java.util.List;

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

  /**
   * Decides integers that have no bounds, where either of Z3's arithmetics may not end. They take
   * turns, by counted work that doubles.
   */
  static String z3Decide(String script) {
    for (int work = 20_000; work < 1 << 22; work *= 2) {
      for (String method : List.of("smt", "(using-params smt :arith.solver 2)")) {
        String answer =
            z3(
                script
                    + "(set-option :rlimit "
                    + work
                    + ")(check-sat-using "
                    + method
                    + ")(set-option :rlimit 0)");
        if (!answer.equals("unknown")) {
          return answer;
        }
      }
    }
    return "unknown";
  }
}
