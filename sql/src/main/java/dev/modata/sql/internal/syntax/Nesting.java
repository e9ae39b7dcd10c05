package dev.modata.sql.internal.syntax;

import dev.modata.sql.Script;

/**
 * Refuses a statement that nests too deeply. DuckDB would refuse it too, but only after its parser
 * has taken gigabytes, and its time on nested lists grows much faster than their depth.
 */
final class Nesting {
  private static final int DEEPEST = 1000;
  private static final int DEEPEST_LIST = 100;

  private final Script script;
  private int depth;
  private int listDepth;

  Nesting(Script script) {
    this.script = script;
  }

  /** Takes the statement's next token. */
  void enter(Token token) {
    if (token.nesting() != 0 && !token.is("(") && !token.is(")")) {
      listDepth += token.nesting();
    } else {
      depth += token.is("CASE") ? 1 : token.is("END") ? -1 : token.nesting();
    }
    if (depth > DEEPEST || listDepth > DEEPEST_LIST) {
      throw Span.of(script, token.start(), token.end())
          .error(
              depth > DEEPEST
                  ? "parentheses and CASE are nested more than " + DEEPEST + " deep"
                  : "lists and structs are nested more than " + DEEPEST_LIST + " deep");
    }
  }
}
