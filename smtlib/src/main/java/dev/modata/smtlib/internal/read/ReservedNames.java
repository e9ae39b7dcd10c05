package dev.modata.smtlib.internal.read;

import java.util.HashSet;
import java.util.Set;

/**
 * The names of sorts and operators that a script may not declare: those of its logic. It may use
 * the other built-in names too, or give them a meaning of its own, whichever it does first.
 */
final class ReservedNames {
  private static final Set<String> CORE =
      Set.of("Bool", "true", "false", "not", "and", "or", "=>", "xor", "=", "distinct", "ite");
  private static final Set<String> OF_INTEGERS = Set.of("Int", "div", "mod", "abs");
  private static final Set<String> OF_REALS = Set.of("Real", "/");
  private static final Set<String> OF_BOTH = Set.of("to_real", "to_int", "is_int");
  private static final Set<String> OF_EITHER = Set.of("+", "-", "*", "<", "<=", ">", ">=");

  private final Set<String> used = new HashSet<>();
  private String logic = "ALL";

  void setLogic(String logic) {
    this.logic = logic;
  }

  /** Notes that the script relies on a name's built-in meaning. */
  void use(String builtIn) {
    used.add(builtIn);
  }

  boolean contains(String builtIn) {
    if (logic.endsWith("ALL") || CORE.contains(builtIn) || used.contains(builtIn)) {
      return true;
    }
    boolean both = logic.contains("LIRA");
    boolean integers = both || logic.contains("LIA") || logic.contains("IDL");
    boolean reals = both || logic.contains("LRA") || logic.contains("RDL");
    if (OF_INTEGERS.contains(builtIn) || OF_REALS.contains(builtIn)) {
      return OF_INTEGERS.contains(builtIn) ? integers : reals;
    }
    if (OF_BOTH.contains(builtIn) || OF_EITHER.contains(builtIn)) {
      return OF_BOTH.contains(builtIn) ? both : integers || reals;
    }
    return logic.endsWith("FS");
  }
}
