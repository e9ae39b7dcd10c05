package dev.modata.solver.internal.ground.row;

import dev.modata.logic.internal.normal.Expr;
import dev.modata.logic.internal.normal.Expr.Op;
import dev.modata.logic.internal.normal.Exprs;
import dev.modata.logic.internal.normal.Rewriter;
import dev.modata.logic.internal.normal.Row;
import dev.modata.logic.internal.normal.Unknowns;
import dev.modata.solver.internal.data.Source;
import dev.modata.solver.internal.ground.state.Scan;
import dev.modata.solver.internal.ground.state.Workspace;
import dev.modata.solver.internal.model.LinearForm;
import dev.modata.solver.internal.model.Literals;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Variables that stand for one row of a source. What is left of the comprehension is rewritten once
 * to read parameters in place of the row's columns. Each use gives the parameters a new meaning, as
 * the next member of their families.
 */
abstract class StandIn {
  private static final int MOST_USES = Integer.MAX_VALUE;

  final Source source;
  final Workspace workspace;

  /** What each parameter replaces. */
  final List<Expr> columns = new ArrayList<>();

  private final Row use = new Row(MOST_USES);
  private final Unknowns present = newFamily();
  private final List<Unknowns> parameters = new ArrayList<>();
  private Expr rest = Exprs.FALSE;

  StandIn(Source source, Workspace workspace) {
    this.source = source;
    this.workspace = workspace;
  }

  private static Unknowns newFamily() {
    return new Unknowns("witness", MOST_USES, Unknowns.Range.REALS);
  }

  /**
   * Rewrites the comprehension, and tells whether the result is linear.
   *
   * @param conditions the conjuncts that remain
   * @param alsoColumn tells which nodes that are not known may be parameters too
   */
  final boolean rewrite(Scan scan, List<Expr> conditions, Predicate<Expr> alsoColumn) {
    Rewriter rewriter =
        new Rewriter(
            source.rows(),
            node -> isColumn(node, scan) || alsoColumn.test(node) ? parameter(node) : null);
    List<Expr> all = new ArrayList<>(conditions);
    all.add(0, isOne(present));
    rest = rewriter.apply(scan.without(source, all));
    return rewriter.stayedLinear();
  }

  /** Takes the largest known parts, but leaves out what differs from one use to the next. */
  private boolean isColumn(Expr node, Scan scan) {
    if (!node.isKnown() || node.op() == Op.EACH) {
      return false;
    }
    if (node.op() == Op.MULTIPLY && node.args().stream().anyMatch(this::isApart)) {
      return false;
    }
    if (source.rows().containsAll(node.freeRows())) {
      return true;
    }
    for (Row row : node.freeRows()) {
      if (!source.rows().contains(row) && !scan.each.freeRows().contains(row)) {
        return false;
      }
    }
    return switch (node.op()) {
      case ADD, AT_MOST, EQUAL, NOT, AND, OR -> false;
      default -> true;
    };
  }

  private boolean isApart(Expr node) {
    return !Rewriter.reads(node, source.rows());
  }

  private Expr parameter(Expr node) {
    Unknowns family = newFamily();
    columns.add(node);
    parameters.add(family);
    return node.isCondition() ? isOne(family) : Exprs.unknown(family, Exprs.position(use));
  }

  private Expr isOne(Unknowns family) {
    return Exprs.atMost(Exprs.ONE, Exprs.unknown(family, Exprs.position(use)));
  }

  /** Returns the comprehension over the other rows, which reads the latest use. */
  final Expr rest() {
    return rest;
  }

  /**
   * Adds the variables for one use, and returns the literal that says that there is such a row, or
   * null if the data does not allow this method.
   *
   * @param values receives each column's value at that row
   */
  abstract @Nullable Integer choose(List<LinearForm> values);

  /** Starts a use, and tells whether it could. */
  final boolean bind() {
    List<LinearForm> values = new ArrayList<>();
    Integer literal = choose(values);
    if (literal == null) {
      return false;
    }
    int index = workspace.cells.addParameter(present, LinearForm.literal(literal));
    for (int i = 0; i < parameters.size(); i++) {
      workspace.cells.addParameter(
          parameters.get(i), literal == Literals.FALSE ? LinearForm.ZERO : values.get(i));
    }
    workspace.bindings.bind(use, index);
    return true;
  }
}
