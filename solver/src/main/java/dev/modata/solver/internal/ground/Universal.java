package dev.modata.solver.internal.ground;

import dev.modata.logic.internal.Comparison;
import dev.modata.logic.internal.Conjuncts;
import dev.modata.logic.internal.Expr;
import dev.modata.logic.internal.Exprs;
import dev.modata.solver.internal.data.Source;
import dev.modata.solver.internal.model.Solution;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * That no binding of a comprehension passes its filter, where a guard holds, enforced lazily: the
 * model has the condition only for the bindings that some earlier solution broke. So the model is a
 * relaxation, whose bounds and infeasibility carry over, and a solution counts once it breaks none.
 */
final class Universal {
  /** Later batches grow with what is there, so that even a full expansion takes few rounds. */
  private static final int FIRST_BATCH = 24;

  private final Expr each;
  private final int guard;
  private final int[] outerPositions;
  private final Workspace workspace;
  private final Terms terms;
  private final Expr margin;
  private final Expr candidates;
  private final Set<IntArrayList> added = new HashSet<>();

  private Universal(Expr each, int guard, int[] outerPositions, Workspace workspace, Terms terms) {
    this.each = each;
    this.guard = guard;
    this.outerPositions = outerPositions;
    this.workspace = workspace;
    this.terms = terms;
    List<Expr> known = new ArrayList<>();
    List<Expr> margins = new ArrayList<>();
    for (Expr conjunct : Conjuncts.of(each.where())) {
      Expr excess = Comparison.excess(conjunct);
      if (conjunct.isKnown()) {
        known.add(conjunct);
      } else if (excess != null && !excess.scans()) {
        margins.add(Exprs.negate(excess));
      }
    }
    margin = margins.isEmpty() ? Exprs.ZERO : Exprs.least(margins);
    candidates = Exprs.each(each.rows(), Exprs.and(known));
  }

  /** Tells whether there are enough bindings, and looping over some would open no better way. */
  static boolean pays(Scan scan, Thresholds thresholds) {
    List<Source> sources = scan.sources.get();
    if (scan.isSymbolic(scan.each.rows())) {
      return sources.size() > 1
          && sources.stream().allMatch(source -> scan.isSymbolic(source.rows()))
          && scan.conjuncts.stream().noneMatch(c -> c.isKnown() && c.op() == Expr.Op.EQUAL)
          && scan.estimate() >= thresholds.lazyPairs();
    }
    boolean nested = scan.conjuncts.stream().anyMatch(part -> !part.isKnown() && part.scans());
    return scan.estimate() >= (nested ? thresholds.lazyPairs() : thresholds.lazy());
  }

  /** Returns a literal for "some binding passes", given one that implies it. */
  static int literal(Expr each, int some, Workspace workspace, Terms terms) {
    int[] outer = workspace.bindings.positions(each.freeRows());
    return workspace.circuit.literal(
        (guard, value) -> {
          if (value) {
            workspace.circuit.clause(guard, some);
          } else {
            workspace.universals.add(new Universal(each, guard, outer, workspace, terms));
          }
        });
  }

  /** Adds a batch of bindings whatever the solution, and tells whether any were left. */
  boolean widen() {
    workspace.bindings.bind(each.freeRows(), outerPositions);
    List<IntArrayList> fresh = new ArrayList<>();
    int wanted = Math.max(FIRST_BATCH, added.size());
    workspace.calculator.forEachBatch(
        candidates,
        frame -> {
          for (int i = 0; i < frame.size() && fresh.size() < wanted; i++) {
            frame.bind(workspace.bindings, i);
            IntArrayList positions = IntArrayList.wrap(workspace.bindings.positions(each.rows()));
            if (!added.contains(positions)) {
              fresh.add(positions);
            }
          }
          return fresh.size() < wanted;
        });
    add(fresh);
    return !fresh.isEmpty();
  }

  /** Returns the new bindings that a solution breaks worst. */
  List<IntArrayList> offenders(Solution solution, OffenderSearch search) {
    return solution.holds(guard)
        ? search.worst(each, outerPositions, margin, added, Math.max(FIRST_BATCH, added.size() / 2))
        : List.of();
  }

  /** Enforces the condition at these bindings. */
  void add(List<IntArrayList> bindings) {
    workspace.bindings.bind(each.freeRows(), outerPositions);
    for (IntArrayList positions : bindings) {
      workspace.bindings.bind(each.rows(), positions.toIntArray());
      added.add(positions);
      terms.forbid(guard, each.where());
    }
  }
}
