package dev.modata.solver.internal.ground.row;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.normal.Conjuncts;
import dev.modata.logic.internal.normal.Expr;
import dev.modata.logic.internal.normal.Expr.Op;
import dev.modata.logic.internal.normal.Exprs;
import dev.modata.logic.internal.normal.Rewriter;
import dev.modata.logic.internal.normal.Row;
import dev.modata.solver.internal.data.Frame;
import dev.modata.solver.internal.data.Source;
import dev.modata.solver.internal.ground.state.DerivedColumns.Narrow;
import dev.modata.solver.internal.ground.state.Lazy;
import dev.modata.solver.internal.ground.state.Polarity;
import dev.modata.solver.internal.ground.state.Scan;
import dev.modata.solver.internal.ground.state.ScanPlan;
import dev.modata.solver.internal.ground.state.Terms;
import dev.modata.solver.internal.ground.state.Workspace;
import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.Constraint.SymbolicRow;
import dev.modata.solver.internal.model.LinearForm;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.Rows;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Fresh variables that a membership constraint ties to some row of a source. The search may pick
 * any row, so this serves only to show that one exists.
 *
 * <p>A column may have patches, {@code IF(position = p, cell, column)}. Rows with one become the
 * constraint's symbolic rows, if each of their cells is a variable plus a constant.
 */
public final class WitnessRow extends StandIn {
  private static final int MOST_GROUPS = 1_000; // A key with more values is never listed.
  private static final int MOST_MEMBERSHIPS = 100_000; // Of a row in a group; each is a variable.

  private final Terms terms;

  private WitnessRow(Source source, Workspace workspace, Terms terms) {
    super(source, workspace);
    this.terms = terms;
  }

  public static ScanPlan plan(Scan scan, Workspace workspace, Terms terms) {
    return new StandInPlan(new Lazy<>(() -> options(scan, workspace, terms)), false, terms);
  }

  private static List<StandIn> options(Scan scan, Workspace workspace, Terms terms) {
    List<StandIn> options = new ArrayList<>();
    if (scan.isSymbolic(scan.each.rows()) || workspace.nonlinear.wantsRowsOf(scan.each)) {
      return options;
    }
    for (Source source : scan.sources.get()) {
      if (source.estimate() >= workspace.thresholds.witness() && !listsGroups(scan, source)) {

        WitnessRow patched = new WitnessRow(source, workspace, terms);
        if (patched.rewrite(scan, scan.leftOver(source), node -> patched.isPatched(node, scan))
            && !patched.columns.stream().allMatch(Expr::isKnown)) {
          options.add(patched);
        }
        WitnessRow plain = new WitnessRow(source, workspace, terms);
        if (plain.rewrite(scan, scan.leftOver(source), node -> false)) {
          options.add(plain);
        }
      }
    }
    return options;
  }

  /**
   * Tells whether the source lists the few values of some rows' key. Asking for each whether a row
   * has it takes the literals that grouping needs anyway, where a witness would be compared with
   * each key.
   */
  private static boolean listsGroups(Scan scan, Source source) {
    if (source.estimate() > MOST_GROUPS) {
      return false;
    }
    for (Expr part : scan.conjuncts) {
      for (Expr match :
          part.op() == Op.EXISTS ? Conjuncts.of(part.arg(0).where()) : List.<Expr>of()) {
        for (int side = 0; side < 2 && match.op() == Op.EQUAL; side++) {
          Expr key = match.arg(side);
          if (key.op() == Op.UNKNOWN
              && Rewriter.reads(key, part.arg(0).rows())
              && source.estimate() <= 2.0 * key.family().size()
              && source.estimate() * key.family().size() <= MOST_MEMBERSHIPS
              && Scan.isColumnOf(match.arg(1 - side), source.base())) {
            return true;
          }
        }
      }
    }
    return false;
  }

  private boolean isPatched(Expr node, Scan scan) {
    if (source.rows().size() != 1 || patchedPosition(node) < 0) {
      return false;
    }
    Expr below = node;
    while (patchedPosition(below) >= 0) {
      if (!below.arg(1).freeRows().isEmpty()) {
        return false;
      }
      below = below.arg(2);
    }
    return Scan.isColumnOf(below, source.base()) && !scan.isSymbolic(source.rows());
  }

  private long patchedPosition(Expr node) {
    if (node.op() != Op.IF || node.isKnown() || node.arg(0).op() != Op.EQUAL) {
      return -1;
    }
    Expr position = node.arg(0).arg(0);
    Expr at = node.arg(0).arg(1);
    return position.op() == Op.POSITION
            && source.rows().contains(position.row())
            && at.isConstant()
            && at.constant().isLong()
        ? at.constant().longValueExact()
        : -1;
  }

  @Override
  @Nullable Integer choose(List<LinearForm> values) {
    Frame frame = source.selectShared();
    if (frame.size() == 0 || columns.isEmpty()) {
      return frame.size() == 0 ? Literals.FALSE : Literals.TRUE;
    }
    Set<Long> patches = new HashSet<>();
    List<Expr> known = new ArrayList<>();
    for (Expr column : columns) {
      while (patchedPosition(column) >= 0) {
        patches.add(patchedPosition(column));
        column = column.arg(2);
      }
      known.add(column);
    }
    long[] plain = new long[patches.isEmpty() ? 0 : frame.size()];
    for (int i = 0; i < plain.length; i++) {
      plain[i] = patches.contains((long) frame.position(0, i)) ? 0 : 1;
    }
    Frame knownRows = patches.isEmpty() ? frame : frame.where(plain);
    List<Narrow> parts = new ArrayList<>();
    for (Expr column : known) {
      Narrow part = workspace.columns.of(column, knownRows);
      if (part == null) {
        return null;
      }
      parts.add(part);
    }
    List<SymbolicRow> symbolic = new ArrayList<>();
    for (int i = 0; i < plain.length; i++) {
      if (plain[i] == 0) {
        SymbolicRow row = symbolicRow(frame.position(0, i), parts);
        if (row == null) {
          return null;
        }
        symbolic.add(row);
      }
    }
    return membership(parts, symbolic.toArray(new SymbolicRow[0]), values);
  }

  private @Nullable SymbolicRow symbolicRow(int position, List<Narrow> parts) {
    List<Row> rows = source.rows();
    Rewriter atRow =
        new Rewriter(
            rows,
            node ->
                switch (node.op()) {
                  case POSITION -> Exprs.constant(position);
                  case FIELD -> Exprs.constant(node.column().get(position));
                  default -> null;
                });
    SymbolicRow row = new SymbolicRow(new int[parts.size()], new long[parts.size()]);
    for (int j = 0; j < parts.size(); j++) {
      Rational denominator = Rational.of(parts.get(j).denominator());
      LinearForm cell = terms.times(denominator, atRow.apply(columns.get(j)), Polarity.BOTH);
      if (!(cell.isConstant() || cell.isShiftedVariable())
          || !cell.hasOnlyIntegers(workspace.model)
          || !Model.isNarrow(cell.offset())
          || !Model.isNarrow(cell.low(workspace.model))
          || !Model.isNarrow(cell.high(workspace.model))
          || (!cell.isConstant() && !workspace.model.isNarrow(cell.variables()[0]))) {
        return null;
      }
      // Variable 0 is the constant 1.
      row.variables()[j] = cell.isConstant() ? 0 : cell.variables()[0];
      row.offsets()[j] = cell.offset().longValueExact() - (cell.isConstant() ? 1 : 0);
    }
    return row;
  }

  private int membership(List<Narrow> parts, SymbolicRow[] symbolic, List<LinearForm> values) {
    Model model = workspace.model;
    int[] witness = new int[parts.size()];
    for (int j = 0; j < witness.length; j++) {
      long low = parts.get(j).span().low();
      long high = parts.get(j).span().high();
      for (SymbolicRow row : symbolic) {
        low = Math.min(low, model.narrowLow(row.variables()[j]) + row.offsets()[j]);
        high = Math.max(high, model.narrowHigh(row.variables()[j]) + row.offsets()[j]);
      }
      witness[j] = model.addInteger(low, high);
      values.add(parts.get(j).form(witness[j]));
    }
    Rows rows = workspace.columns.table(parts);
    return workspace.circuit.literal(
        (guard, value) -> {
          if (!value) {
            throw new IllegalStateException("a witness cannot show that there is no row");
          }
          model.add(new Constraint.Membership(guard, witness, rows, symbolic));
        });
  }
}
