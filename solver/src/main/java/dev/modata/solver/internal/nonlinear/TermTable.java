package dev.modata.solver.internal.nonlinear;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.normal.SquareRoots;
import dev.modata.solver.internal.convex.Quadratic;
import dev.modata.solver.internal.convex.WeightedProduct;
import dev.modata.solver.internal.model.LinearForm;
import dev.modata.solver.internal.model.NonlinearTerm;
import dev.modata.solver.internal.model.NonlinearTerm.Kind;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** The nonlinear terms by their variables, and their true values. */
final class TermTable {
  /** From this many products on, a sum is quicker to evaluate as a matrix. */
  private static final int MANY_PRODUCTS = 16;

  private final Int2ObjectOpenHashMap<NonlinearTerm> terms = new Int2ObjectOpenHashMap<>();
  private final IdentityHashMap<LinearForm, Quadratic> matrices = new IdentityHashMap<>();

  TermTable(List<NonlinearTerm> all) {
    all.forEach(term -> terms.put(term.variable(), term));
  }

  @Nullable NonlinearTerm get(int variable) {
    return terms.get(variable);
  }

  boolean isLinear(int[] variables) {
    for (int variable : variables) {
      if (terms.containsKey(variable)) {
        return false;
      }
    }
    return true;
  }

  /** Tells whether a form rests on a term that passes a test. */
  boolean reads(LinearForm form, Predicate<NonlinearTerm> test) {
    return Arrays.stream(form.variables())
        .mapToObj(this::get)
        .anyMatch(
            term ->
                term != null
                    && (test.test(term) || reads(term.left(), test) || reads(term.right(), test)));
  }

  /** Returns a form's value where each term has that which follows from its operands. */
  Rational valueOf(LinearForm form, Rational[] values) {
    List<WeightedProduct> products = new ArrayList<>();
    Rational total = form.offset();
    for (int k = 0; k < form.size(); k++) {
      NonlinearTerm term = terms.get(form.variables()[k]);
      Rational factor = form.coefficients()[k];
      if (term != null
          && term.kind() == Kind.PRODUCT
          && form.size() >= MANY_PRODUCTS
          && isLinear(term.left().variables())
          && isLinear(term.right().variables())) {
        products.add(new WeightedProduct(factor, term.left(), term.right()));
      } else {
        total =
            total.add(
                factor.multiply(
                    term == null ? values[form.variables()[k]] : valueOf(term, values)));
      }
    }
    return products.isEmpty()
        ? total
        : total.add(
            matrices.computeIfAbsent(form, unused -> Quadratic.of(products)).valueAt(values));
  }

  private Rational valueOf(NonlinearTerm term, Rational[] values) {
    Rational left = valueOf(term.left(), values);
    Rational right = term.right().equals(term.left()) ? left : valueOf(term.right(), values);
    return switch (term.kind()) {
      case PRODUCT -> left.multiply(right);
      case QUOTIENT -> right.signum() == 0 ? right : left.divide(right);
      case ROOT -> SquareRoots.nearest(left);
      case TOTAL -> left;
    };
  }
}
