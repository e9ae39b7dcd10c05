package dev.modata.solver.internal.ground.sum;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.normal.Affine;
import dev.modata.logic.internal.normal.Affine.Part;
import dev.modata.logic.internal.normal.Column;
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
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A sum over known rows of products whose factors are known multiples of a few unknowns, such as
 * the squared errors of a fit. Multiplied out, it is one multiple of each pair of those unknowns.
 */
public record GramSum(
    Source source, List<Part> linear, List<Product> products, Calculator calculator, Terms terms)
    implements ScanPlan {
  private static final long LOW_HALF = 0xFFFF_FFFFL;

  /** A part of the value that is a product, with the parts of its two factors. */
  public record Product(Part whole, List<Part> left, List<Part> right) {}

  public static @Nullable GramSum plan(Scan scan, Workspace workspace, Terms terms) {
    Source source = scan.onlySource();
    if (source == null
        || !scan.hasValue()
        || !scan.value().hasProducts()
        || !scan.leftOver(source).isEmpty()
        || source.estimate() < workspace.thresholds.box()) {
      return null;
    }
    List<Part> linear = new ArrayList<>();
    List<Product> products = new ArrayList<>();
    for (Part part : Affine.split(scan.value(), source.rows())) {
      Expr factor = part.factor();
      if (!Rewriter.reads(factor, source.rows())) {
        linear.add(part);
        continue;
      }
      List<Part> left =
          factor.op() == Expr.Op.PRODUCT ? PlainSum.separate(factor.arg(0), source) : null;
      List<Part> right = left == null ? null : PlainSum.separate(factor.arg(1), source);
      if (left == null || right == null) {
        return null;
      }
      products.add(new Product(part, left, right));
    }
    return new GramSum(source, linear, products, workspace.calculator, terms);
  }

  @Override
  public LinearForm sum(Polarity polarity) {
    Frame frame = source.select();
    List<Expr> multiples =
        new ArrayList<>(List.of(new PlainSum(source, linear, calculator, terms).addedUp()));
    products.forEach(product -> multiplyOut(product, frame, multiples));
    return terms.number(Exprs.add(multiples), Polarity.BOTH);
  }

  private void multiplyOut(Product product, Frame frame, List<Expr> multiples) {
    Expr node = product.whole.factor();
    boolean square = node.arg(0).equals(node.arg(1));
    List<Column> columns =
        product.right.stream().map(part -> calculator.column(part.column(), frame)).toList();
    for (int i = 0; i < product.left.size(); i++) {
      Part left = product.left.get(i);
      Column weighted =
          calculator.column(Exprs.multiply(product.whole.column(), left.column()), frame);
      Rational scale =
          calculator.value(product.whole.scale()).multiply(calculator.value(left.scale()));
      for (int j = square ? i : 0; j < columns.size(); j++) {
        Part right = product.right.get(j);
        Rational multiple =
            dot(weighted, columns.get(j)).multiply(scale).multiply(calculator.value(right.scale()));
        multiples.add(
            Exprs.multiply(
                Exprs.constant(square && j > i ? multiple.add(multiple) : multiple),
                Exprs.product(left.factor(), right.factor(), node.written())));
      }
    }
  }

  private static Rational dot(Column first, Column second) {
    if (first instanceof Column.Scaled a && second instanceof Column.Scaled b) {
      return Rational.of(
          dot(a.numerators(), b.numerators()),
          BigInteger.valueOf(a.denominator()).multiply(BigInteger.valueOf(b.denominator())));
    }
    Rational total = Rational.ZERO;
    for (int row = 0; row < first.size(); row++) {
      total = total.add(first.get(row).multiply(second.get(row)));
    }
    return total;
  }

  /** Adds the products' four quarters apart, of which no array has enough to overflow a long. */
  private static BigInteger dot(long[] first, long[] second) {
    long[] quarters = new long[4];
    for (int row = 0; row < first.length; row++) {
      long high = Math.multiplyHigh(first[row], second[row]);
      long low = first[row] * second[row];
      quarters[0] += high >> Integer.SIZE;
      quarters[1] += high & LOW_HALF;
      quarters[2] += low >>> Integer.SIZE;
      quarters[3] += low & LOW_HALF;
    }
    BigInteger total = BigInteger.ZERO;
    for (long quarter : quarters) {
      total = total.shiftLeft(Integer.SIZE).add(BigInteger.valueOf(quarter));
    }
    return total;
  }
}
