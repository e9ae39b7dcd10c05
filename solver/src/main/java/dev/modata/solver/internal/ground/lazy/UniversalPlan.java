package dev.modata.solver.internal.ground.lazy;

import dev.modata.logic.internal.normal.Conjuncts;
import dev.modata.logic.internal.normal.Expr;
import dev.modata.solver.internal.data.KeyLink;
import dev.modata.solver.internal.data.Source;
import dev.modata.solver.internal.ground.state.Circuit;
import dev.modata.solver.internal.ground.state.Polarity;
import dev.modata.solver.internal.ground.state.RealCells;
import dev.modata.solver.internal.ground.state.Scan;
import dev.modata.solver.internal.ground.state.ScanPlan;
import dev.modata.solver.internal.ground.state.Terms;
import dev.modata.solver.internal.ground.state.Thresholds;
import dev.modata.solver.internal.ground.state.Workspace;
import dev.modata.solver.internal.ground.sum.GroupGate;
import dev.modata.solver.internal.model.Literals;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Leaves "no binding passes" out of the model, to a {@link Universal}.
 *
 * @param weight about how many terms each binding gives
 */
public record UniversalPlan(Scan scan, double weight, Workspace workspace, Terms terms)
    implements ScanPlan {
  /** About what a heap of 2 GB holds beside the search. */
  private static final int MOST_TERMS_AT_ONCE = 2_000_000;

  /** Mending one group mends no other, so a round adds all that are broken, up to so many terms. */
  private static final int MOST_TERMS_OF_GROUPS = 200_000;

  public static @Nullable ScanPlan plan(Scan scan, Workspace workspace, Terms terms) {
    if (scan.hasValue()) {
      return null;
    }
    double weight = weightOf(scan.each.where(), workspace, new HashMap<>());
    return pays(scan, weight, workspace.thresholds)
        ? new UniversalPlan(scan, weight, workspace, terms)
        : null;
  }

  /** Returns about how many terms a node gives if its comprehensions are written out. */
  private static double weightOf(Expr node, Workspace workspace, Map<Expr, Double> known) {
    Double weight = node.isKnown() || !node.scans() ? Double.valueOf(1) : known.get(node);
    if (weight == null) {
      weight =
          node.args().stream().mapToDouble(arg -> weightOf(arg, workspace, known)).max().orElse(1);
      if (node.op() == Expr.Op.EACH && !GroupGate.fits(workspace.scan(node), workspace)) {
        weight *= Math.max(1, workspace.scan(node).estimate());
      }
      known.put(node, weight);
    }
    return weight;
  }

  /** Tells whether there are enough bindings, and looping over some would open no better way. */
  private static boolean pays(Scan scan, double weight, Thresholds thresholds) {
    List<Source> sources = scan.sources.get();
    if (scan.isSymbolic(scan.each.rows())) {
      boolean isProduct =
          sources.size() > 1
              && sources.stream().allMatch(source -> scan.isSymbolic(source.rows()))
              && scan.conjuncts.stream().noneMatch(c -> c.isKnown() && c.op() == Expr.Op.EQUAL);
      boolean ofPicks =
          sources.size() == 1
              && scan.conjuncts.stream().filter(UniversalPlan::isPicked).count() > 1;
      return (isProduct || ofPicks) && scan.estimate() >= thresholds.lazyTerms();
    }
    if (isNested(scan)
        && scan.estimate() < thresholds.rowsPerReal() * RealCells.countIn(scan.each)) {
      return false;
    }
    return isNested(scan)
        ? scan.estimate() >= thresholds.box() && scan.estimate() * weight >= thresholds.lazyTerms()
        : scan.estimate() >= thresholds.lazy();
  }

  /** Few rows of a large table tend to be picked, so few bindings can pass such a condition. */
  private static boolean isPicked(Expr condition) {
    return condition.op() == Expr.Op.AT_MOST
        && condition.arg(0).isTrue()
        && condition.arg(1).op() == Expr.Op.UNKNOWN;
  }

  private static boolean isNested(Scan scan) {
    return scan.conjuncts.stream().anyMatch(part -> !part.isKnown() && part.scans());
  }

  /** Tells whether a subquery reads unknowns of the rows that have each binding's key. */
  private boolean hasOwnUnknowns(Expr node, Set<Expr> seen) {
    if (node.isKnown() || !node.scans() || !seen.add(node)) {
      return false;
    }
    return (node.op() == Expr.Op.EACH && !node.rows().isEmpty())
        ? workspace.scan(node).isSymbolic(node.rows())
            && KeyLink.of(Conjuncts.of(node.where()), node.rows(), scan.each.rows()) != null
        : node.args().stream().anyMatch(arg -> hasOwnUnknowns(arg, seen));
  }

  @Override
  public @Nullable Integer exists(Polarity polarity, Circuit circuit) {
    if (!polarity.hasNegative()) {
      return null;
    }
    Expr each = scan.each;
    int some = polarity.hasPositive() ? terms.exists(each, Polarity.POSITIVE) : Literals.FALSE;
    boolean combinatorial = isNested(scan) || scan.isSymbolic(each.rows());
    long affordable = combinatorial ? (long) (MOST_TERMS_AT_ONCE / weight) : 0;
    int atOnce =
        hasOwnUnknowns(each.where(), new HashSet<>()) ? (int) (MOST_TERMS_OF_GROUPS / weight) : 0;
    int[] outer = workspace.bindings.positions(each.freeRows());
    return circuit.literal(
        (guard, value) -> {
          if (value) {
            circuit.clause(guard, some);
          } else {
            workspace.deferred.add(
                new Universal(each, guard, outer, affordable, atOnce, workspace, terms));
          }
        });
  }
}
