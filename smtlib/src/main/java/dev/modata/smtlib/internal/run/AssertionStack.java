package dev.modata.smtlib.internal.run;

import dev.modata.logic.internal.normal.Expr;
import dev.modata.logic.internal.normal.NormalProblem;
import dev.modata.smtlib.internal.read.Sexp;
import dev.modata.smtlib.internal.read.Sort;
import dev.modata.smtlib.internal.read.SortedTerm;
import dev.modata.smtlib.internal.read.TermReader;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The declarations, assertions and objectives in force, by level. */
final class AssertionStack {
  /** An assertion or an assumption, and its name if a core may report it. */
  record Claim(Sexp text, Expr condition, @Nullable String name) {}

  record Aim(Sexp text, SortedTerm value, boolean maximize) {}

  /** Where {@code count} levels begin that were pushed at once. */
  private record Levels(
      int count, TermReader.Mark names, int claims, int aims, boolean incomplete) {}

  final TermReader terms = new TermReader();
  final List<Claim> claims = new ArrayList<>();
  final List<Aim> aims = new ArrayList<>();
  private final List<Levels> levels = new ArrayList<>();
  private final Levels bottom = here(0);
  private long depth;

  /** Whether an assertion was refused, so that a model of the rest says nothing of the script. */
  boolean incomplete;

  /** Whether declarations outlive their level. */
  boolean globalDeclarations;

  private Levels here(int count) {
    return new Levels(count, terms.mark(), claims.size(), aims.size(), incomplete);
  }

  long depth() {
    return depth;
  }

  void push(int count) {
    if (count > 0) {
      levels.add(here(count));
      depth += count;
    }
  }

  /** There must be that many levels. */
  void pop(int count) {
    for (int left = count; left > 0; ) {
      Levels top = levels.remove(levels.size() - 1);
      restore(top);
      depth -= top.count;
      push(top.count - left);
      left -= top.count;
    }
  }

  void clear() {
    levels.clear();
    depth = 0;
    restore(bottom);
  }

  private void restore(Levels start) {
    if (!globalDeclarations) {
      terms.undo(start.names);
    }
    claims.subList(start.claims, claims.size()).clear();
    aims.subList(start.aims, aims.size()).clear();
    incomplete = start.incomplete;
  }

  void addAssertion(Sexp text) {
    Expr condition = terms.read(text, Sort.BOOL).expr();
    Sexp label = TermReader.label(text);
    claims.add(new Claim(text, condition, label == null ? null : label.toString()));
  }

  void addObjective(Sexp text, boolean maximize) {
    SortedTerm value = terms.read(text);
    if (!value.sort().isNumber()) {
      throw text.expected("a number");
    }
    aims.add(new Aim(text, value, maximize));
  }

  /** Returns the problem that is in force, with some assumptions. */
  NormalProblem problem(List<Claim> assumptions) {
    List<NormalProblem.Assertion> assertions = new ArrayList<>();
    for (List<Claim> group : List.of(claims, assumptions)) {
      for (Claim claim : group) {
        assertions.add(
            new NormalProblem.Assertion(claim.name == null ? "" : claim.name, claim.condition));
      }
    }
    List<NormalProblem.Objective> objectives = new ArrayList<>();
    for (Aim aim : aims) {
      objectives.add(new NormalProblem.Objective(aim.value.expr(), aim.maximize));
    }
    return new NormalProblem(assertions, objectives);
  }
}
