package dev.modata.solver.internal.drive;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.normal.Affine;
import dev.modata.logic.internal.normal.Column;
import dev.modata.logic.internal.normal.Comparison;
import dev.modata.logic.internal.normal.Conjuncts;
import dev.modata.logic.internal.normal.Expr;
import dev.modata.logic.internal.normal.Expr.Op;
import dev.modata.logic.internal.normal.Exprs;
import dev.modata.logic.internal.normal.NormalProblem;
import dev.modata.logic.internal.normal.Rewriter;
import dev.modata.logic.internal.normal.Unknowns;
import dev.modata.solver.internal.data.Calculator;
import dev.modata.solver.internal.data.Frame;
import dev.modata.solver.internal.data.Source;
import dev.modata.solver.internal.ground.state.Scan;
import dev.modata.solver.internal.ground.state.Thresholds;
import dev.modata.solver.internal.ground.state.Workspace;
import dev.modata.solver.internal.model.LinearForm;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * A linear program over a large family of reals: bounds on each cell, and a few sums over the rows.
 * The sums stay columns of data, and the cells get no variables.
 */
final class RealProgram {
  /** With more sums than this, each is short, and a sparse simplex does as well. */
  private static final int MOST_SUMS = 200;

  /** The problem is more than such a program. */
  private static final class NotLinear extends RuntimeException {
    private static final long serialVersionUID = 1;

    NotLinear() {
      super(null, null, false, false);
    }
  }

  /** Bounds on a form over the columns' totals, whose coefficients are whole and offset zero. */
  record BoundedSum(LinearForm totals, @Nullable Rational low, @Nullable Rational high) {}

  final List<long[]> columns = new ArrayList<>();
  final List<BoundedSum> sums = new ArrayList<>();
  final Unknowns family;
  final @Nullable Rational[] lows;
  final @Nullable Rational[] highs;

  /** Over the columns' totals, which are numbered from 1. */
  LinearForm cost = LinearForm.ZERO;

  private final Workspace workspace;
  private final Calculator calculator;
  private final Map<Expr, LinearForm> forms = new HashMap<>();

  private RealProgram(Unknowns family, Workspace workspace) {
    this.family = family;
    this.workspace = workspace;
    calculator = workspace.calculator;
    lows = new Rational[family.size()];
    highs = new Rational[family.size()];
    if (!family.range().softEnds()) {
      Arrays.fill(lows, family.range().low());
      Arrays.fill(highs, family.range().high());
    }
  }

  /** Returns null unless the problem, with its one objective or none, is such a program. */
  static @Nullable RealProgram of(
      NormalProblem problem, Thresholds thresholds, BooleanSupplier stop) {
    List<Expr> conditions = new ArrayList<>();
    for (NormalProblem.Assertion assertion : problem.assertions()) {
      if (!assertion.condition().scans()) {
        return null;
      }
      conditions.addAll(Conjuncts.of(assertion.condition()));
    }
    if (conditions.size() > MOST_SUMS
        || !conditions.stream()
            .allMatch(
                part -> isOnEachRow(part) || part.op() == Op.AT_MOST || part.op() == Op.EQUAL)) {
      return null;
    }
    Set<Unknowns> families = new HashSet<>();
    Rewriter finder =
        Rewriter.ofUnknowns(
            node -> {
              if (node.op() != Op.UNKNOWN) {
                return null;
              }
              families.add(node.family());
              return node;
            });
    problem.expressions().forEach(finder::apply);
    Unknowns family = families.size() == 1 ? families.iterator().next() : null;
    if (family == null || family.range().integer() || family.size() < thresholds.pool()) {
      return null;
    }
    RealProgram cells = new RealProgram(family, new Workspace(thresholds, stop));
    try {
      conditions.forEach(cells::require);
      cells.cost =
          problem.objectives().isEmpty() ? LinearForm.ZERO : cells.form(Driver.costOf(problem));
      return cells;
    } catch (NotLinear | ArithmeticException unsuited) {
      return null;
    }
  }

  private static boolean isOnEachRow(Expr condition) {
    return condition.op() == Op.NOT
        && condition.arg(0).op() == Op.EXISTS
        && condition.arg(0).arg(0).rows().size() == 1
        && !condition.arg(0).arg(0).where().scans();
  }

  private static void expect(boolean suits) {
    if (!suits) {
      throw new NotLinear();
    }
  }

  private void require(Expr condition) {
    if (isOnEachRow(condition)) {
      Expr each = condition.arg(0).arg(0);
      forbid(each.where(), Frame.all(each.rows().get(0)));
      return;
    }
    LinearForm excess = form(condition.arg(0)).minus(form(condition.arg(1)));
    expect(!excess.isConstant());
    excess = excess.times(Rational.ONE.divide(excess.scale().abs()));
    Rational side = excess.offset().negate();
    sums.add(new BoundedSum(excess.plus(side), condition.op() == Op.EQUAL ? side : null, side));
  }

  /** Takes a condition that no row may meet, and that puts a row's cell strictly beyond a bound. */
  private void forbid(Expr condition, Frame frame) {
    List<Expr> known = new ArrayList<>();
    List<Expr> open = new ArrayList<>();
    Conjuncts.of(condition).forEach(part -> (part.isKnown() ? known : open).add(part));
    Frame rows = calculator.filter(frame, known);
    if (rows.size() == 0) {
      return;
    }
    expect(open.size() == 1);
    List<Expr> cases = Conjuncts.disjuncts(open.get(0));
    if (cases.size() > 1) {
      cases.forEach(one -> forbid(one, rows));
      return;
    }
    expect(Comparison.isStrict(open.get(0)) && open.get(0).arg(0).op() == Op.AT_MOST);
    Expr kept = open.get(0).arg(0);
    boolean isLow = kept.arg(0).isKnown();
    Expr cell = kept.arg(isLow ? 1 : 0);
    Expr bound = kept.arg(isLow ? 0 : 1);
    expect(cell.op() == Op.UNKNOWN && bound.isKnown());
    long[] members = members(cell, rows);
    Column bounds = calculator.column(bound, bound.isConstant() ? rows.slice(0, 1) : rows);
    Rational first = bounds.get(0);
    for (int i = 0; i < members.length; i++) {
      int member = (int) members[i];
      Rational value = bound.isConstant() ? first : bounds.get(i);
      Rational low = lows[member];
      Rational high = highs[member];
      expect(
          isLow
              ? high == null || value.compareTo(high) <= 0
              : low == null || value.compareTo(low) >= 0);
      if (isLow) {
        lows[member] = low == null ? value : value.max(low);
      } else {
        highs[member] = high == null ? value : value.min(high);
      }
    }
  }

  private long[] members(Expr cell, Frame rows) {
    return ((Column.Scaled) calculator.column(Exprs.floor(cell.arg(0)), rows)).numerators();
  }

  private LinearForm form(Expr number) {
    LinearForm form =
        number.isKnown() ? LinearForm.constant(calculator.value(number)) : forms.get(number);
    if (form == null) {
      form =
          switch (number.op()) {
            case ADD ->
                number.args().stream().map(this::form).reduce(LinearForm.ZERO, LinearForm::plus);
            case MULTIPLY -> form(number.arg(1)).times(calculator.value(number.arg(0)));
            case SUM -> total(workspace.scan(number.arg(0)));
            default -> throw new NotLinear();
          };
      forms.put(number, form);
    }
    return form;
  }

  private LinearForm total(Scan scan) {
    Source source = scan.onlySource();
    if (source == null || !scan.leftOver(source).isEmpty()) {
      throw new NotLinear();
    }
    Frame rows = source.base();
    LinearForm total = LinearForm.ZERO;
    for (Affine.Part part : Affine.split(scan.value(), rows.rows())) {
      Column weights = calculator.column(Exprs.multiply(part.scale(), part.column()), rows);
      if (part.factor().isTrue()) {
        total = total.plus(Calculator.total(weights));
        continue;
      }
      if (part.factor().op() != Op.UNKNOWN || !(weights instanceof Column.Scaled scaled)) {
        throw new NotLinear();
      }
      long[] members = members(part.factor(), rows);
      long[] column = new long[family.size()];
      for (int i = 0; i < members.length; i++) {
        column[(int) members[i]] = Math.addExact(column[(int) members[i]], scaled.numerators()[i]);
      }
      expect(
          columns.size() < MOST_SUMS
              && (long) Long.BYTES * column.length * columns.size()
                  < Runtime.getRuntime().maxMemory() / 4);
      columns.add(column);
      total =
          total.plus(
              LinearForm.variable(columns.size()).times(Rational.of(1, scaled.denominator())));
    }
    return total;
  }

  /** Returns the value nearest to zero that a member's bounds allow. */
  Rational plainest(int member) {
    Rational low = lows[member];
    Rational high = highs[member];
    return low != null && low.signum() > 0
        ? low
        : high != null && high.signum() < 0 ? high : Rational.ZERO;
  }

  /** Returns what one unit of a member adds to a form over the totals. */
  Rational weight(LinearForm totals, int member) {
    Rational weight = Rational.ZERO;
    for (int k = 0; k < totals.size(); k++) {
      weight =
          weight.add(
              totals.coefficients()[k].multiply(
                  Rational.of(columns.get(totals.variables()[k] - 1)[member])));
    }
    return weight;
  }
}
