package dev.modata.solver.internal.ground;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.Affine;
import dev.modata.logic.internal.Expr;
import dev.modata.logic.internal.Rewriter;
import dev.modata.solver.internal.data.Calculator;
import dev.modata.solver.internal.data.Frame;
import dev.modata.solver.internal.data.Source;
import dev.modata.solver.internal.model.LinearForm;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A sum over known rows of known multiples of unknowns, which is one multiple of each. */
record PlainSum(Source source, List<Affine.Part> parts, Calculator calculator, Terms terms)
    implements Scans.Total {

  static @Nullable PlainSum plan(Scan scan, Expr value, Workspace workspace, Terms terms) {
    Source source = scan.sources.get().get(0);
    List<Affine.Part> parts = scan.leftOver(source).isEmpty() ? separate(value, source) : null;
    return parts == null ? null : new PlainSum(source, parts, workspace.calculator, terms);
  }

  /** Splits the value, or gives null if an unknown factor reads the source. */
  static @Nullable List<Affine.Part> separate(Expr value, Source source) {
    List<Affine.Part> parts = Affine.split(value, source.rows());
    return parts.stream().anyMatch(part -> Rewriter.reads(part.factor(), source.rows()))
        ? null
        : parts;
  }

  @Override
  public LinearForm ground(Polarity polarity) {
    Frame frame = source.select();
    LinearForm.Builder total = new LinearForm.Builder();
    for (Affine.Part part : parts) {
      Rational weight = Calculator.total(calculator.column(part.column(), frame));
      total.add(
          terms.times(weight.multiply(calculator.value(part.scale())), part.factor(), polarity));
    }
    return total.build();
  }
}
