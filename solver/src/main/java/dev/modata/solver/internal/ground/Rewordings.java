package dev.modata.solver.internal.ground;

import dev.modata.logic.internal.normal.Expr;
import dev.modata.logic.internal.normal.Expr.Op;
import dev.modata.logic.internal.normal.Rewriter;
import dev.modata.logic.internal.normal.Unknowns;
import dev.modata.solver.internal.ground.state.FamilyVariables;
import dev.modata.solver.internal.ground.state.Ledger;
import dev.modata.solver.internal.ground.state.Scan;
import dev.modata.solver.internal.ground.state.Workspace;
import java.util.ArrayList;
import java.util.List;

/** Says how a goal that is written out row by row could be worded to get a cheaper method. */
final class Rewordings {
  private static final int LEAST_ROWS = 1_000; // Fewer cost next to nothing, however worded.

  /** So many written rows for each row of the table show that rows are paired with each other. */
  private static final int PAIRED = 8;

  private Rewordings() {}

  /** Returns a sentence, or "" if no better wording is known. */
  static String advice(Ledger.Account goal, Workspace workspace) {
    if (goal.writtenRows() < LEAST_ROWS) {
      return "";
    }
    boolean pairs = goal.writtenRows() > PAIRED * goal.tableRows();
    if (pairs && goal.loops().stream().anyMatch(Rewordings::comparesKeys)) {
      return "Each row's unknown key is compared with every other's. Limit the key to a few"
          + " values, as with CHECK (k BETWEEN 1 AND 20), and GROUP BY it; or declare it UNIQUE.";
    }
    if (pairs && goal.loops().stream().anyMatch(Rewordings::joinsLikeRows)) {
      return "Rows with unknowns are paired within each group. A rule on the group's total is"
          + " written once: NOT EXISTS (SELECT g FROM t GROUP BY g HAVING count(*) > 1).";
    }
    if (goal.loops().stream().anyMatch(scan -> sumsOpenCells(scan, workspace))) {
      return "The unknown column lacks a bound. With both, as in CHECK (x BETWEEN 0 AND 100),"
          + " its rows need no variables.";
    }
    return "";
  }

  private static boolean comparesKeys(Scan scan) {
    return scan.conjuncts.stream()
        .anyMatch(
            part ->
                part.op() == Op.EQUAL && part.args().stream().allMatch(x -> x.op() == Op.UNKNOWN));
  }

  /** Tells whether it joins two tables that hold one family of unknowns on a known key. */
  private static boolean joinsLikeRows(Scan scan) {
    List<Expr> cells = cells(scan);
    return cells.size() == 2
        && cells.get(0).family().equals(cells.get(1).family())
        && scan.conjuncts.stream()
            .filter(part -> !part.isKnown())
            .allMatch(part -> part.freeRows().size() == 1)
        && scan.conjuncts.stream()
            .anyMatch(
                part -> part.isKnown() && part.op() == Op.EQUAL && part.freeRows().size() == 2);
  }

  private static boolean sumsOpenCells(Scan scan, Workspace workspace) {
    List<Expr> cells = cells(scan);
    if (!scan.hasValue() || cells.size() != 1 || !scan.conjuncts.stream().allMatch(Expr::isKnown)) {
      return false;
    }
    Unknowns family = cells.get(0).family();
    FamilyVariables members = workspace.cells.family(family);
    return family.range().integer()
        && family.size() >= workspace.thresholds.pool()
        && (members.low(0) == FamilyVariables.NO_LOW || members.high(0) == FamilyVariables.NO_HIGH);
  }

  private static List<Expr> cells(Scan scan) {
    List<Expr> cells = new ArrayList<>();
    Rewriter visitor =
        new Rewriter(
            scan.each.rows(),
            node -> node.isKnown() || (node.op() == Op.UNKNOWN && cells.add(node)) ? node : null);
    scan.each.args().forEach(visitor::apply);
    return cells;
  }
}
