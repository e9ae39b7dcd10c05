package dev.modata.solver.internal.ground.rewrite;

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
import dev.modata.logic.internal.normal.Row;
import dev.modata.logic.internal.normal.Unknowns;
import dev.modata.solver.internal.data.Calculator;
import dev.modata.solver.internal.data.Frame;
import dev.modata.solver.internal.data.KeyLink;
import dev.modata.solver.internal.ground.state.DerivedColumns.Narrow;
import dev.modata.solver.internal.ground.state.FamilyVariables;
import dev.modata.solver.internal.ground.state.Workspace;
import dev.modata.solver.internal.model.Model;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.LongStream;

/**
 * Turns assertions that only bound each row's own unknown, such as most {@code CHECK}s, into bounds
 * on the family's members. Those then need no variables, and may go into a pool.
 */
public final class CellBounds {
  /** A larger table of allowed values is better left to a lookup. */
  private static final int MOST_LISTED = 1_000;

  /** A sum over a million members that stay below this has room for any usual weights. */
  private static final long NEEDS_NO_BOUND = 1_000;

  /** For some families, whole numbers among which every member is. */
  private final Map<Unknowns, long[]> listed = new HashMap<>();

  private final Workspace workspace;
  private final Calculator calculator;

  public CellBounds(Workspace workspace) {
    this.workspace = workspace;
    this.calculator = workspace.calculator;
  }

  /** Takes the bounds that a problem's assertions imply. */
  public static CellBounds of(NormalProblem problem, Workspace workspace) {
    Normalizer normalizer = new Normalizer(workspace.calculator, workspace.thresholds);
    CellBounds bounds = new CellBounds(workspace);
    problem
        .assertions()
        .forEach(
            each -> Conjuncts.of(normalizer.normalize(each.condition())).forEach(bounds::absorb));
    return bounds;
  }

  /**
   * Returns, in ascending order, all the values that the members have left; or none, if too many.
   */
  public long[] fewValues(Unknowns family, int most) {
    FamilyVariables members = workspace.cells.family(family);
    long[] values = listed.get(family);
    if (values == null && members.isWithin(-Model.NARROW, Model.NARROW)) {
      long low = IntStream.range(0, family.size()).mapToLong(members::low).min().orElse(0);
      long high = IntStream.range(0, family.size()).mapToLong(members::high).max().orElse(0);
      values = high - low < most ? LongStream.rangeClosed(low, high).toArray() : null;
    }
    return values == null || values.length > most ? new long[0] : values;
  }

  /**
   * Bounds the members from above by a top-level bound on a sum of positive multiples of them,
   * where none is negative and some have no such bound yet. The condition is still needed.
   */
  public void boundBySum(Expr condition) {
    if (condition.op() == Op.EQUAL) {
      boundBySum(Exprs.atMost(condition.arg(0), condition.arg(1)));
      boundBySum(Exprs.atMost(condition.arg(1), condition.arg(0)));
      return;
    }
    Expr atom = Comparison.isStrict(condition) ? condition.arg(0) : condition;
    int lesser = Comparison.isStrict(condition) ? 1 : 0;
    if (atom.op() != Op.AT_MOST
        || atom.arg(lesser).op() != Op.SUM
        || !atom.arg(1 - lesser).isKnown()) {
      return;
    }
    Expr each = atom.arg(lesser).arg(0);
    List<Affine.Part> parts = Affine.split(each.arg(1), each.rows());
    Expr cell = parts.size() == 1 ? parts.get(0).factor() : Exprs.ONE;
    if (cell.op() != Op.UNKNOWN
        || each.rows().size() != 1
        || !each.where().isKnown()
        || cell.family().size() < workspace.thresholds.pool()) {
      return;
    }
    FamilyVariables members = workspace.cells.family(cell.family());
    if (!members.isWithin(0, FamilyVariables.NO_HIGH) || members.isWithin(0, NEEDS_NO_BOUND)) {
      return;
    }
    Expr weight = Exprs.multiply(parts.get(0).scale(), parts.get(0).column());
    Frame rows = calculator.filter(Frame.all(each.rows().get(0)), List.of(each.where()));
    if (calculator.filter(rows, List.of(Exprs.less(weight, Exprs.ZERO))).size() == 0
        && calculator.column(weight, rows) instanceof Column.Scaled weights) {
      Rational room =
          calculator
              .value(atom.arg(1 - lesser))
              .multiply(Rational.of(weights.denominator()))
              .floor();
      Frame counted = rows.where(weights.numerators());
      if (room.signum() >= 0 && room.isLong() && counted.size() > 0) {
        long[] most =
            Arrays.stream(weights.numerators())
                .filter(one -> one > 0)
                .map(one -> room.longValueExact() / one)
                .toArray();
        restrict(cell, Column.of(most), false, counted);
      }
    }
  }

  /**
   * Takes from a top-level condition what bounds it implies, and tells whether that is all of it.
   */
  public boolean absorb(Expr condition) {
    if (condition.op() != Op.NOT || condition.arg(0).op() != Op.EXISTS || condition.isKnown()) {
      return false;
    }
    Expr each = condition.arg(0).arg(0);
    return each.rows().size() == 1
        && each.rows().get(0).size() >= workspace.thresholds.pool()
        && forbid(each.where(), Frame.all(each.rows().get(0)));
  }

  private boolean forbid(Expr condition, Frame frame) {
    List<Expr> known = new ArrayList<>();
    List<Expr> open = new ArrayList<>();
    Conjuncts.of(condition).forEach(part -> (part.isKnown() ? known : open).add(part));

    Frame rows = calculator.filter(frame, known);
    if (open.isEmpty() || rows.size() == 0) {
      return rows.size() == 0;
    }
    if (open.stream().allMatch(CellBounds::isMismatch)) {
      return requireListed(open, rows);
    }
    if (open.size() > 1) {
      return false;
    }
    List<Expr> cases = Conjuncts.disjuncts(open.get(0));
    if (cases.size() == 1) {
      return forbidInequality(open.get(0), rows);
    }
    boolean all = true;
    for (Expr one : cases) {
      all &= forbid(one, rows);
    }
    return all;
  }

  private static boolean isMismatch(Expr condition) {
    return condition.op() == Op.NOT
        && (condition.arg(0).op() == Op.EQUAL || condition.arg(0).op() == Op.EXISTS);
  }

  /**
   * A cell that may not differ from all of some values lies between the least and the greatest.
   * That is all there is to say if they are the same in every row, and leave no whole number out.
   */
  private boolean requireListed(List<Expr> mismatches, Frame frame) {
    Expr cell = null;
    List<Expr> values = new ArrayList<>();
    for (Expr mismatch : mismatches) {
      boolean inTable = mismatch.arg(0).op() == Op.EXISTS;
      List<Row> table = inTable ? mismatch.arg(0).arg(0).rows() : List.of();
      Expr match = inTable ? mismatch.arg(0).arg(0).where() : mismatch.arg(0);
      int side = match.op() == Op.EQUAL && match.arg(0).isKnown() ? 1 : 0;
      if (match.op() != Op.EQUAL
          || match.arg(side).op() != Op.UNKNOWN
          || Rewriter.reads(match.arg(side), table)
          || !match.arg(1 - side).isKnown()
          || (cell != null && !cell.equals(match.arg(side)))
          || (inTable && (table.size() > 1 || !KeyLink.isOf(match.arg(1 - side), table)))) {
        return false;
      }
      cell = match.arg(side);
      if (!inTable) {
        values.add(match.arg(1 - side));
      } else if (table.get(0).size() > MOST_LISTED) {
        return false;
      } else {
        Column listed = calculator.column(match.arg(1 - side), Frame.all(table.get(0)));
        IntStream.range(0, listed.size()).forEach(i -> values.add(Exprs.constant(listed.get(i))));
      }
    }
    if (cell != null && workspace.realPools.has(cell.family()) && values.size() == 1) {
      restrictReal(cell, values.get(0), true, frame);
      restrictReal(cell, values.get(0), false, frame);
      return true;
    }
    if (cell == null || !cell.family().range().integer()) {
      return false;
    }
    if (values.stream().allMatch(value -> value.isConstant() && value.constant().isLong())
        && isEveryMember(cell, frame)) {
      listed.put(
          cell.family(),
          values.stream()
              .mapToLong(value -> value.constant().longValueExact())
              .sorted()
              .distinct()
              .toArray());
    }
    Expr low = Exprs.negate(Exprs.floor(Exprs.negate(Exprs.least(values))));
    Expr high = Exprs.floor(Exprs.greatest(values));
    boolean bounded = restrict(cell, low, true, frame);
    bounded &= restrict(cell, high, false, frame);
    long whole =
        values.stream()
            .filter(Expr::isConstant)
            .map(Expr::constant)
            .filter(Rational::isInteger)
            .distinct()
            .count();
    return bounded
        && low.isConstant()
        && high.isConstant()
        && high.constant().subtract(low.constant()).equals(Rational.of(whole - 1));
  }

  private static boolean isEveryMember(Expr cell, Frame frame) {
    return cell.arg(0).op() == Op.POSITION && frame.size() == cell.family().size();
  }

  private boolean forbidInequality(Expr inequality, Frame frame) {
    Expr excess = Comparison.excess(inequality);
    if (excess == null) {
      return false;
    }
    List<Row> rows = frame.rows();
    List<Affine.Part> open = new ArrayList<>();
    List<Expr> known = new ArrayList<>();
    for (Affine.Part part : Affine.split(excess, rows)) {
      if (part.factor().isTrue()) {
        known.add(Exprs.multiply(part.scale(), part.column()));
      } else {
        open.add(part);
      }
    }
    if (open.size() != 1) {
      return false;
    }
    Expr cell = open.get(0).factor();
    Expr factor = Exprs.multiply(open.get(0).scale(), open.get(0).column());
    if (cell.op() == Op.UNKNOWN && workspace.realPools.has(cell.family())) {
      return Comparison.isStrict(inequality) && boundReal(cell, factor, Exprs.add(known), frame);
    }
    if (cell.op() != Op.UNKNOWN || !cell.family().range().integer() || !factor.isConstant()) {
      return false;
    }
    // factor * cell + known must be above 0, or may also be 0 if the forbidden one was strict.
    Rational size = factor.constant().abs();
    Expr room = Exprs.divide(Exprs.add(known), Exprs.constant(size));
    Expr least =
        Comparison.isStrict(inequality)
            ? Exprs.negate(Exprs.floor(room))
            : Exprs.add(Exprs.floor(Exprs.negate(room)), Exprs.ONE);
    boolean isLow = factor.constant().signum() > 0;
    return size.signum() != 0 && restrict(cell, isLow ? least : Exprs.negate(least), isLow, frame);
  }

  /** Requires {@code factor * cell + known >= 0}, and tells whether bounds say all of that. */
  private boolean boundReal(Expr cell, Expr factor, Expr known, Frame frame) {
    Expr bound = Exprs.divide(Exprs.negate(known), factor);
    restrictReal(
        cell, bound, true, calculator.filter(frame, List.of(Exprs.less(Exprs.ZERO, factor))));
    restrictReal(
        cell, bound, false, calculator.filter(frame, List.of(Exprs.less(factor, Exprs.ZERO))));
    List<Expr> broken = List.of(Exprs.equal(factor, Exprs.ZERO), Exprs.less(known, Exprs.ZERO));
    return calculator.filter(frame, broken).size() == 0;
  }

  private void restrictReal(Expr cell, Expr bound, boolean isLow, Frame frame) {
    long[] members =
        ((Column.Scaled) calculator.column(Exprs.floor(cell.arg(0)), frame)).numerators();
    workspace.realPools.restrict(cell.family(), members, calculator.column(bound, frame), isLow);
  }

  private boolean restrict(Expr cell, Expr bound, boolean isLow, Frame frame) {
    return restrict(cell, calculator.column(bound, frame), isLow, frame);
  }

  private boolean restrict(Expr cell, Column bound, boolean isLow, Frame frame) {
    Narrow bounds = Narrow.of(bound);
    Unknowns.Range range = cell.family().range();
    // A family checks its members' bounds only against ends that are hard and narrow.
    boolean checked =
        !range.softEnds() && Model.isNarrow(range.low()) && Model.isNarrow(range.high());
    if (bounds == null
        || !(checked
            || (range.contains(Rational.of(bounds.span().low()))
                && range.contains(Rational.of(bounds.span().high()))))) {
      return false;
    }
    long[] members =
        ((Column.Scaled) calculator.column(Exprs.floor(cell.arg(0)), frame)).numerators();
    FamilyVariables family = workspace.cells.family(cell.family());
    boolean all = true;
    for (int i = 0; i < members.length; i++) {
      long value = bounds.values()[i];
      all &=
          family.restrict(
              (int) members[i],
              isLow ? value : FamilyVariables.NO_LOW,
              isLow ? FamilyVariables.NO_HIGH : value);
    }
    return all;
  }
}
