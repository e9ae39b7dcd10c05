package dev.modata.solver.internal.ground.rewrite;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.normal.Column;
import dev.modata.logic.internal.normal.Expr;
import dev.modata.logic.internal.normal.Expr.Op;
import dev.modata.logic.internal.normal.Exprs;
import dev.modata.logic.internal.normal.NormalProblem;
import dev.modata.logic.internal.normal.Rewriter;
import dev.modata.logic.internal.normal.Row;
import dev.modata.logic.internal.normal.Unknowns;
import dev.modata.solver.internal.data.Calculator;
import dev.modata.solver.internal.data.Frame;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Restates a problem for some members of a family, with all others at 0. The rows of those others
 * leave every table, so what follows costs only as much as the rows that stay.
 */
public final class FewerRows {
  private final Unknowns family;
  private final int[] members;
  private final Calculator calculator;
  private final Map<Column, int[]> positions = new HashMap<>();
  private final Map<List<Object>, Column> gathered = new HashMap<>();
  private int @Nullable [] numbers;
  private boolean complete;

  /** Has a member for each that stays, in their order. */
  public final Unknowns smaller;

  /** Takes the members that stay, ascending. There must be some. */
  public FewerRows(Unknowns family, int[] members, Calculator calculator) {
    this.family = family;
    this.members = members;
    this.calculator = calculator;
    complete = family.range().contains(Rational.ZERO);
    smaller = new Unknowns(family.name(), members.length, family.range());
  }

  /**
   * Returns the normalised problem restated, or null unless a row whose cell is 0 counts nowhere.
   */
  public @Nullable NormalProblem apply(NormalProblem problem) {
    NormalProblem fewer = problem.map(Rewriter.ofUnknowns(this::shrunk)::apply);
    return complete ? fewer : null;
  }

  private @Nullable Expr shrunk(Expr node) {
    if (node.op() == Op.UNKNOWN) {
      complete &= !node.family().equals(family);
      return node;
    }
    if (node.op() != Op.SUM
        && node.op() != Op.EXISTS
        && node.op() != Op.MAX
        && node.op() != Op.DISTINCT) {
      return null;
    }
    Rewriter inner = Rewriter.ofUnknowns(this::shrunk);
    return Exprs.rebuild(
        node,
        node.args().stream().map(each -> inner.apply(shrunk(each, node.op() == Op.SUM))).toList());
  }

  private Expr shrunk(Expr each, boolean adds) {
    for (Row row : each.rows()) {
      Set<Expr> cells = new HashSet<>();
      Rewriter atZero =
          new Rewriter(
              List.of(row),
              node -> {
                if (node.op() == Op.UNKNOWN && node.family().equals(family)) {
                  cells.add(node);
                  return Exprs.ZERO;
                }
                return node.isKnown() ? node : null;
              });
      boolean vanishes = atZero.apply(each.where()).isFalse();
      for (Expr value : each.values()) {
        vanishes |= atZero.apply(value).isFalse() && adds;
      }
      Expr cell = cells.size() == 1 ? cells.iterator().next() : null;
      if (cell != null
          && vanishes
          && (cell.arg(0).op() == Op.POSITION || cell.arg(0).op() == Op.FIELD)) {
        each = onFewer(each, row, cell);
      }
    }
    return each;
  }

  private Expr onFewer(Expr each, Row row, Expr cell) {
    boolean byPosition = cell.arg(0).op() == Op.POSITION && row.size() == family.size();
    int[] kept =
        byPosition
            ? members
            : positions.computeIfAbsent(
                calculator.column(Exprs.floor(cell.arg(0)), Frame.all(row)), this::keptRows);
    Row fewer = new Row(kept.length);
    Frame frame = Frame.all(row).take(kept);
    Expr index =
        byPosition
            ? Exprs.position(fewer)
            : Exprs.field(fewer, renumbered(calculator.column(Exprs.floor(cell.arg(0)), frame)));
    Rewriter moved =
        new Rewriter(
            List.of(row),
            node -> {
              if (node.equals(cell)) {
                return Exprs.unknown(smaller, index);
              }
              List<Object> key =
                  List.of(kept, Objects.requireNonNullElse(node.payload(), node.op()));
              return node.args().isEmpty()
                  ? Exprs.field(
                      fewer,
                      gathered.computeIfAbsent(key, unused -> calculator.column(node, frame)))
                  : null;
            });
    return Exprs.each(
        each.rows().stream().map(own -> own.equals(row) ? fewer : own).toList(),
        moved.apply(each.where()),
        each.values().stream().map(moved::apply).toList());
  }

  private int[] numbers() {
    if (numbers == null) {
      numbers = new int[family.size()];
      Arrays.fill(numbers, -1);
      for (int i = 0; i < members.length; i++) {
        numbers[members[i]] = i;
      }
    }
    return numbers;
  }

  private int[] keptRows(Column indexes) {
    long[] own = ((Column.Scaled) indexes).numerators();
    int[] stays = numbers();
    return IntStream.range(0, own.length).filter(row -> stays[(int) own[row]] >= 0).toArray();
  }

  private Column renumbered(Column indexes) {
    int[] stays = numbers();
    return Column.of(
        Arrays.stream(((Column.Scaled) indexes).numerators())
            .map(member -> stays[(int) member])
            .toArray());
  }
}
