package dev.modata.smtlib.internal.read;

import dev.modata.logic.internal.normal.UnknownFunction;
import java.util.List;

/** What a script has made a name stand for. */
public sealed interface Symbol {
  String name();

  /** Where the name of a constant comes from. */
  enum Origin {
    DECLARED,
    DEFINED,
    LABEL
  }

  record Constant(String name, SortedTerm term, Origin origin) implements Symbol {}

  record Uninterpreted(String name, List<Sort> domain, Sort result, UnknownFunction function)
      implements Symbol {}

  /** A defined function or a lambda. Its body is read again for each list of arguments. */
  record Macro(String name, List<String> parameters, List<Sort> domain, Sort result, Sexp body)
      implements Symbol {}
}
