package dev.modata.solver.internal.ground.sum;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.normal.Affine;
import dev.modata.logic.internal.normal.Expr;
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

/** A sum over known rows of known multiples of unknowns, which is one multiple of each. */
public record PlainSum(Source source, List<Affine.Part> parts, Calculator calculator, Terms terms)
    implements ScanPlan {

  public static @Nullable PlainSum plan(Scan scan, Workspace workspace, Terms terms) {
    Source source = scan.onlySource();
    if (source == null || !scan.leftOver(source).isEmpty()) {
      return null;
    }
    List<Affine.Part> parts = separate(scan.value(), source);
    return parts == null ? null : new PlainSum(source, parts, workspace.calculator, terms);
  }

  /** Splits the value, or gives null if an unknown factor reads the source. */
  public static @Nullable List<Affine.Part> separate(Expr value, Source source) {
    List<Affine.Part> parts = Affine.split(value, source.rows());
    return parts.stream().anyMatch(part -> Rewriter.reads(part.factor(), source.rows()))
        ? null
        : parts;
  }

  /**
   * Returns the sum under the outer rows that are bound now, as a number that reads no row of it.
   */
  public Expr addedUp() {
    Frame frame = source.select();
    List<Expr> multiples = new ArrayList<>();
    for (Affine.Part part : parts) {
      Rational weight = Calculator.total(calculator.column(part.column(), frame));
      multiples.add(
          Exprs.multiply(
              Exprs.constant(weight.multiply(calculator.value(part.scale()))), part.factor()));
    }
    return Exprs.add(multiples);
  }

  @Override
  public LinearForm sum(Polarity polarity) {
    return terms.number(addedUp(), polarity);
  }
}
