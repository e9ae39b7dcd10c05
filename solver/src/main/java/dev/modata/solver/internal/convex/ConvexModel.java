package dev.modata.solver.internal.convex;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.Constraint.Linear;
import dev.modata.solver.internal.model.LinearForm;
import dev.modata.solver.internal.model.Linears;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.Variables;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** A model with curves, seen with each quadratic in the place of its variable. */
final class ConvexModel {
  /** A row that fixes its one open variable may do that for another; longer chains are rare. */
  private static final int BOUNDING_PASSES = 3;

  final Model model;
  final List<Curve> curves;

  /** The cost in terms of the curves' variables. */
  final LinearForm linearCost;

  final Quadratic cost;

  /** The rows and clauses that read no quadratic. */
  final List<Linear> rows = new ArrayList<>();

  final List<CurvedRow> curved = new ArrayList<>();

  /** The variables of the constraints that are neither rows nor clauses. */
  final BitSet inTheories = new BitSet();

  /** The variables that the rows, the curved rows and the cost read. */
  final BitSet used = new BitSet();

  private final Int2ObjectOpenHashMap<Curve> quadratics = new Int2ObjectOpenHashMap<>();

  /** Takes a cost that no curve stands for, which only the dense search can minimise. */
  ConvexModel(Model model, Quadratic cost) {
    this(model, LinearForm.ZERO, List.of(), cost);
  }

  ConvexModel(Model model, LinearForm cost, List<Curve> curves) {
    this(model, cost, curves, null);
  }

  private ConvexModel(Model model, LinearForm cost, List<Curve> curves, @Nullable Quadratic whole) {
    this.model = model;
    this.curves = curves;
    this.linearCost = cost;
    for (Curve curve : curves) {
      if (curve.root()) {
        curved.add(
            new CurvedRow(
                Literals.TRUE,
                Quadratic.of(curve.terms()),
                true,
                LinearForm.variable(curve.variable()).negate(),
                false));
      } else {
        quadratics.put(curve.variable(), curve);
      }
    }
    this.cost = whole == null ? expand(cost) : whole;
    model.constraints().forEach(this::sort);
    rows.forEach(row -> row.forEachVariable(used::set));
    for (CurvedRow row : curved) {
      used.set(Literals.variable(row.guard()));
      Variables.visit(row.outer().variables(), used::set);
      noteUse(row.inner());
    }
    noteUse(this.cost);
  }

  private void noteUse(Quadratic function) {
    Variables.visit(function.variables(), used::set);
    Variables.visit(function.linear().variables(), used::set);
  }

  private void sort(Constraint constraint) {
    if (constraint instanceof Constraint.Clause clause) {
      LinearForm.Builder holding = new LinearForm.Builder();
      Variables.visit(clause.literals(), literal -> holding.add(LinearForm.literal(literal)));
      LinearForm form = holding.build();
      rows.add(
          new Linear(
              Literals.TRUE,
              form.variables(),
              form.coefficients(),
              Rational.ONE.subtract(form.offset()),
              null,
              false));
    } else if (!(constraint instanceof Linear row)) {
      constraint.forEachVariable(inTheories::set);
    } else if (Arrays.stream(row.variables()).noneMatch(quadratics::containsKey)) {
      rows.add(row);
    } else {
      LinearForm excess =
          row.high() != null
              ? row.form().plus(row.high().negate())
              : row.form().negate().plus(Objects.requireNonNull(row.low()));
      curved.add(new CurvedRow(row.guard(), expand(excess), false, LinearForm.ZERO, row.strict()));
    }
  }

  private Quadratic expand(LinearForm form) {
    List<WeightedProduct> terms = new ArrayList<>();
    LinearForm.Builder rest = new LinearForm.Builder().add(form.offset());
    for (int k = 0; k < form.size(); k++) {
      Rational factor = form.coefficients()[k];
      Curve curve = quadratics.get(form.variables()[k]);
      if (curve == null) {
        rest.add(form.variables()[k], factor);
      } else {
        curve.terms().forEach(term -> terms.add(term.times(factor)));
      }
    }
    return Quadratic.of(terms).plus(rest.build());
  }

  /** A part of the model with its integers relaxed, and the way back to the model's variables. */
  record Slice(ContinuousProgram program, Restriction restriction) {}

  /**
   * Returns the model within bounds, which it tightens. A row counts if they make its guard hold.
   */
  Slice within(Model box) {
    List<Linear> inForce = rows.stream().filter(row -> holds(box, row.guard())).toList();
    for (int pass = 0; pass < BOUNDING_PASSES; pass++) {
      inForce = inForce.stream().filter(row -> !becomesBound(row, box)).toList();
    }
    Restriction restriction = new Restriction(box, used);
    Model part = restriction.model();
    for (Linear row : inForce) {
      Constraint rest =
          Linears.between(
              part,
              Literals.TRUE,
              restriction.apply(row.form()),
              row.low(),
              row.high(),
              row.strict());
      if (rest != null) {
        part.add(rest);
      }
    }
    List<CurvedRow> bent = new ArrayList<>();
    for (CurvedRow row : curved) {
      CurvedRow rest = holds(box, row.guard()) ? row.under(restriction) : null;
      if (rest != null && !rest.root() && rest.inner().isLinear()) {
        Linears.addAtMostZero(
            part, Literals.TRUE, rest.inner().linear().plus(rest.outer()), rest.strict());
      } else if (rest != null) {
        bent.add(rest);
      }
    }
    return new Slice(new ContinuousProgram(part, cost.under(restriction), bent), restriction);
  }

  static boolean holds(Model box, int literal) {
    int variable = Literals.variable(literal);
    return Literals.isPositive(literal)
        ? Rational.ONE.equals(box.low(variable))
        : Rational.ZERO.equals(box.high(variable));
  }

  private static boolean becomesBound(Linear row, Model box) {
    int open = -1;
    Rational rest = Rational.ZERO;
    for (int k = 0; k < row.variables().length; k++) {
      int variable = row.variables()[k];
      if (Restriction.isFixed(box, variable)) {
        rest = rest.add(row.coefficients()[k].multiply(Objects.requireNonNull(box.low(variable))));
      } else if (open >= 0) {
        return false;
      } else {
        open = k;
      }
    }
    if (open < 0 || row.strict()) {
      return false;
    }
    Rational factor = row.coefficients()[open];
    Rational low = row.low() == null ? null : row.low().subtract(rest).divide(factor);
    Rational high = row.high() == null ? null : row.high().subtract(rest).divide(factor);
    return factor.signum() > 0
        ? box.restrict(row.variables()[open], low, high)
        : box.restrict(row.variables()[open], high, low);
  }
}
