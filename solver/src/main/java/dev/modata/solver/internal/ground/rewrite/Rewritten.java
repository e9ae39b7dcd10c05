package dev.modata.solver.internal.ground.rewrite;

import dev.modata.logic.internal.normal.Expr;
import dev.modata.logic.internal.normal.Exprs;
import dev.modata.solver.internal.ground.state.Circuit;
import dev.modata.solver.internal.ground.state.Polarity;
import dev.modata.solver.internal.ground.state.Scan;
import dev.modata.solver.internal.ground.state.ScanPlan;
import dev.modata.solver.internal.ground.state.Terms;
import dev.modata.solver.internal.ground.state.Workspace;
import dev.modata.solver.internal.model.LinearForm;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A comprehension that is grounded as an equivalent expression with smaller ones.
 *
 * @param onlyToRefute whether that pays only where it may have to show that no row exists
 */
public record Rewritten(Expr equivalent, boolean onlyToRefute, Terms terms) implements ScanPlan {
  public static @Nullable ScanPlan simpler(Scan scan, Workspace unused, Terms terms) {
    Expr simpler = scan.hasValue() ? simplerSum(scan) : ExistsRules.simplify(scan);
    return simpler == null ? null : new Rewritten(simpler, false, terms);
  }

  /** Each case of a disjunction may have a box to itself, where the whole has none. */
  public static @Nullable ScanPlan cases(Scan scan, Workspace workspace, Terms terms) {
    boolean fits = !scan.hasValue() && scan.estimate() >= workspace.thresholds.box();
    Expr cases = fits ? ExistsRules.cases(scan) : null;
    return cases == null ? null : new Rewritten(cases, true, terms);
  }

  private static @Nullable Expr simplerSum(Scan scan) {
    if (scan.outer.isEmpty()) {
      List<Expr> inverted = SemiJoins.invert(scan);
      return inverted == null ? null : Exprs.sum(inverted);
    }
    Expr inner = Exprs.sum(scan.each.rows(), Exprs.and(scan.conjuncts), scan.value());
    return Exprs.ifThenElse(Exprs.and(scan.outer), inner, Exprs.ZERO);
  }

  @Override
  public boolean forbid(Circuit circuit) {
    terms.require(equivalent, false);
    return true;
  }

  @Override
  public LinearForm sum(Polarity polarity) {
    return terms.number(equivalent, polarity);
  }

  @Override
  public @Nullable Integer exists(Polarity polarity, Circuit circuit) {
    return onlyToRefute && !polarity.hasNegative() ? null : terms.literal(equivalent, polarity);
  }
}
