package dev.modata.solver.internal.ground.sum;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.normal.Affine;
import dev.modata.logic.internal.normal.Column;
import dev.modata.logic.internal.normal.Expr;
import dev.modata.logic.internal.normal.Expr.Op;
import dev.modata.logic.internal.normal.Exprs;
import dev.modata.logic.internal.normal.Rewriter;
import dev.modata.solver.internal.data.Calculator;
import dev.modata.solver.internal.data.Frame;
import dev.modata.solver.internal.data.Source;
import dev.modata.solver.internal.ground.state.Polarity;
import dev.modata.solver.internal.ground.state.Scan;
import dev.modata.solver.internal.ground.state.ScanPlan;
import dev.modata.solver.internal.ground.state.Terms;
import dev.modata.solver.internal.ground.state.Workspace;
import dev.modata.solver.internal.model.LinearForm;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A sum that is linear in real cells of its rows.
 *
 * @param pooled the parts whose factor is such a cell
 * @param rest the parts whose factor is the same in every row
 */
public record RealPoolSum(List<Affine.Part> pooled, PlainSum rest, Workspace workspace)
    implements ScanPlan {

  public static @Nullable RealPoolSum plan(Scan scan, Workspace workspace, Terms terms) {
    Source source = workspace.realPools.isOpen() && scan.hasValue() ? scan.onlySource() : null;
    if (source == null || !scan.leftOver(source).isEmpty()) {
      return null;
    }
    List<Affine.Part> pooled = new ArrayList<>();
    List<Affine.Part> shared = new ArrayList<>();
    for (Affine.Part part : Affine.split(scan.value(), source.rows())) {
      Expr factor = part.factor();
      if (!Rewriter.reads(factor, source.rows())) {
        shared.add(part);
      } else if (factor.op() == Op.UNKNOWN && workspace.realPools.has(factor.family())) {
        pooled.add(part);
      } else {
        return null;
      }
    }
    PlainSum rest = new PlainSum(source, shared, workspace.calculator, terms);
    return pooled.isEmpty() ? null : new RealPoolSum(pooled, rest, workspace);
  }

  @Override
  public LinearForm sum(Polarity polarity) {
    Calculator calculator = workspace.calculator;
    Frame frame = rest.source().select();
    LinearForm total = rest.sum(polarity);
    for (Affine.Part part : pooled) {
      Rational scale = calculator.value(part.scale());
      if (frame.size() > 0 && scale.signum() != 0) {
        Expr cell = part.factor();
        long[] members =
            ((Column.Scaled) calculator.column(Exprs.floor(cell.arg(0)), frame)).numerators();
        Column weights = calculator.column(part.column(), frame);
        total = total.plus(workspace.realPools.total(cell.family(), members, weights).times(scale));
      }
    }
    return total;
  }
}
