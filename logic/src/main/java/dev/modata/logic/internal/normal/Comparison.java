package dev.modata.logic.internal.normal;

import dev.modata.logic.internal.normal.Expr.Op;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An inequality {@code scale * column + rest <= 0}, or {@code < 0} if strict, where the column is
 * known and is all that reads some rows, and the scale is known.
 */
public record Comparison(Expr column, Expr scale, Expr rest, boolean strict) {

  /** Returns the condition in this form, or null if it has none. */
  public static @Nullable Comparison of(Expr condition, List<Row> rows) {
    Expr excess = excess(condition);
    if (excess == null) {
      return null;
    }
    List<Affine.Part> own = new ArrayList<>();
    List<Expr> rest = new ArrayList<>();
    for (Affine.Part part : Affine.split(excess, rows)) {
      if (Rewriter.reads(part.column(), rows) && part.factor().isTrue()) {
        own.add(part);
      } else {
        rest.add(Exprs.multiply(Exprs.multiply(part.scale(), part.column()), part.factor()));
      }
    }
    Expr others = Exprs.add(rest);
    if (own.isEmpty() || Rewriter.reads(others, rows)) {
      return null;
    }
    if (own.size() == 1 && own.get(0).scale().isConstant()) {
      return new Comparison(own.get(0).column(), own.get(0).scale(), others, isStrict(condition));
    }
    Expr sum = Exprs.add(own.stream().map(p -> Exprs.multiply(p.scale(), p.column())).toList());
    return new Comparison(sum, Exprs.ONE, others, isStrict(condition));
  }

  /** Returns the number that an inequality says is at most (or below) zero, or null. */
  public static @Nullable Expr excess(Expr condition) {
    Expr atom = isStrict(condition) ? condition.arg(0) : condition;
    if (atom.op() != Op.AT_MOST) {
      return null;
    }
    int lesser = isStrict(condition) ? 1 : 0;
    return Exprs.subtract(atom.arg(lesser), atom.arg(1 - lesser));
  }

  public static boolean isStrict(Expr inequality) {
    return inequality.op() == Op.NOT;
  }
}
