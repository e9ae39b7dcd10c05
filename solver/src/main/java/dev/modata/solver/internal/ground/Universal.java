package dev.modata.solver.internal.ground;

import dev.modata.logic.internal.Bindings;
import dev.modata.logic.internal.Column;
import dev.modata.logic.internal.Conjuncts;
import dev.modata.logic.internal.Expr;
import dev.modata.logic.internal.Exprs;
import dev.modata.logic.internal.Row;
import dev.modata.solver.internal.data.Calculator;
import dev.modata.solver.internal.data.Frame;
import dev.modata.solver.internal.data.Source;
import dev.modata.solver.internal.model.Solution;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.PriorityQueue;
import java.util.Set;

/**
 * That no binding of a comprehension passes its filter, where a guard holds, enforced lazily: the
 * model has the condition only for the bindings that some earlier solution broke. So the model is a
 * relaxation, whose bounds and infeasibility carry over, and a solution counts once it breaks none.
 */
final class Universal {
  private static final int FIRST_BATCH = 24;

  /** Finding the worst offenders stops after this many, as a product may have no end of them. */
  private static final int MOST_OFFENDERS_RANKED = 1 << 21;

  private record Offender(IntArrayList positions, double margin) {}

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
    int[] outer = positions(each.freeRows(), workspace.bindings).toIntArray();
    return workspace.circuit.literal(
        (guard, value) -> {
          if (value) {
            workspace.circuit.clause(guard, some);
          } else {
            workspace.universals.add(new Universal(each, guard, outer, workspace, terms));
          }
        });
  }

  private static IntArrayList positions(List<Row> rows, Bindings bindings) {
    IntArrayList positions = new IntArrayList(rows.size());
    for (Row row : rows) {
      positions.add(bindings.position(row));
    }
    return positions;
  }

  private void bindOuterRows() {
    for (int i = 0; i < outerPositions.length; i++) {
      workspace.bindings.bind(each.freeRows().get(i), outerPositions[i]);
    }
  }

  private IntArrayList positionsAt(Frame frame, int binding) {
    frame.bind(workspace.bindings, binding);
    return positions(each.rows(), workspace.bindings);
  }

  /** Batches grow with what is there, so that even a full expansion takes few rounds. */
  private int batch() {
    return Math.max(FIRST_BATCH, added.size() / 2);
  }

  /** Adds a batch of bindings whatever the solution, and tells whether any were left. */
  boolean widen() {
    bindOuterRows();
    List<IntArrayList> fresh = new ArrayList<>();
    int wanted = Math.max(FIRST_BATCH, added.size());
    workspace.calculator.forEachBatch(
        candidates,
        frame -> {
          for (int i = 0; i < frame.size() && fresh.size() < wanted; i++) {
            IntArrayList positions = positionsAt(frame, i);
            if (!added.contains(positions)) {
              fresh.add(positions);
            }
          }
          return fresh.size() < wanted;
        });
    add(fresh);
    return !fresh.isEmpty();
  }

  /** Returns the new bindings that the solution breaks worst. The calculator holds its values. */
  List<IntArrayList> offenders(Solution solution, Calculator solved) {
    if (!solution.holds(guard)) {
      return List.of();
    }
    bindOuterRows();
    PriorityQueue<Offender> worst =
        new PriorityQueue<>(Comparator.comparingDouble(Offender::margin));
    int wanted = batch();
    int[] ranked = {0};
    solved.forEachBatch(
        each,
        frame -> {
          Column margins = solved.column(margin, frame);
          for (int i = 0; i < frame.size(); i++) {
            double by = approximate(margins, i);
            if (worst.size() < wanted || by > worst.element().margin) {
              IntArrayList positions = positionsAt(frame, i);
              if (!added.contains(positions)
                  && worst.add(new Offender(positions, by))
                  && worst.size() > wanted) {
                worst.remove();
              }
            }
          }
          ranked[0] += frame.size();
          return worst.size() < wanted || ranked[0] < MOST_OFFENDERS_RANKED;
        });
    return worst.stream().map(Offender::positions).toList();
  }

  private static double approximate(Column column, int row) {
    return column instanceof Column.Scaled scaled
        ? (double) scaled.numerators()[row] / (double) scaled.denominator()
        : column.get(row).doubleValue();
  }

  /** Enforces the condition at these bindings. */
  void add(List<IntArrayList> bindings) {
    bindOuterRows();
    for (IntArrayList positions : bindings) {
      for (int i = 0; i < positions.size(); i++) {
        workspace.bindings.bind(each.rows().get(i), positions.getInt(i));
      }
      added.add(positions);
      terms.forbid(guard, each.where());
    }
  }
}
