package dev.modata.solver.internal.ground.rewrite;

import dev.modata.logic.internal.normal.Column;
import dev.modata.logic.internal.normal.Conjuncts;
import dev.modata.logic.internal.normal.Expr;
import dev.modata.logic.internal.normal.Expr.Op;
import dev.modata.logic.internal.normal.Exprs;
import dev.modata.logic.internal.normal.Rewriter;
import dev.modata.logic.internal.normal.Row;
import dev.modata.solver.internal.data.Calculator;
import dev.modata.solver.internal.data.Frame;
import dev.modata.solver.internal.data.KeyLink;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Takes out of a subquery the table that it reads through a key of that table. Each outer row then
 * has at most one partner there, whose columns become the outer table's own. So IN, EXISTS, an
 * anti-join and a scalar subquery all come to read the outer row's own unknown, as a flag would.
 */
final class Decorrelation {
  /** What decides the partners. The same subquery is mostly written in several goals. */
  private record LinkedColumns(List<Column> inner, List<Column> outer) {}

  /**
   * The outer rows are often a filtered part of the inner table, so they may be this much fewer.
   */
  private static final int SMALLER_OUTER = 4;

  private final Calculator calculator;
  private final int leastRows;
  private final Map<LinkedColumns, Optional<int[]>> known = new HashMap<>();

  Decorrelation(Calculator calculator, int leastRows) {
    this.calculator = calculator;
    this.leastRows = leastRows;
  }

  /** Returns an equivalent comprehension with fewer tables inside it, or null. */
  @Nullable Expr apply(Expr each) {
    for (Row outer : each.rows()) {
      if ((long) outer.size() * SMALLER_OUTER < leastRows
          || each.args().stream().noneMatch(Expr::scans)) {
        continue;
      }
      boolean[] changed = {false};
      Rewriter rewriter =
          new Rewriter(
              List.of(outer),
              node -> {
                Expr simpler = node.op() == Op.EACH && !node.isKnown() ? joined(node, outer) : null;
                changed[0] |= simpler != null;
                return node.isKnown() || !node.scans() ? node : simpler;
              });
      List<Expr> args = each.args().stream().map(rewriter::apply).toList();
      if (changed[0]) {
        return Exprs.rebuild(each, args);
      }
    }
    return null;
  }

  private @Nullable Expr joined(Expr subquery, Row outer) {
    for (Row inner : subquery.rows()) {
      KeyLink link =
          inner.size() < leastRows
              ? null
              : KeyLink.of(Conjuncts.of(subquery.where()), List.of(inner), List.of(outer));
      int[] partners = link == null ? null : partners(link, inner, outer);
      if (link != null && partners != null) {
        Rewriter onOuter = onOuter(inner, outer, partners);
        List<Expr> where = new ArrayList<>(List.of(hasPartner(outer, partners)));
        link.rest().forEach(condition -> where.add(onOuter.apply(condition)));
        List<Row> rows = new ArrayList<>(subquery.rows());
        rows.remove(inner);
        return Exprs.each(
            rows, Exprs.and(where), subquery.values().stream().map(onOuter::apply).toList());
      }
    }
    return null;
  }

  /** Returns each outer row's partner or -1, unless the inner key repeats. */
  private int @Nullable [] partners(KeyLink link, Row inner, Row outer) {
    Frame innerFrame = Frame.all(inner);
    Frame outerFrame = Frame.all(outer);
    LinkedColumns columns =
        new LinkedColumns(
            link.inner().stream().map(key -> calculator.column(key, innerFrame)).toList(),
            link.outer().stream().map(key -> calculator.column(key, outerFrame)).toList());
    return known
        .computeIfAbsent(
            columns,
            unused ->
                Optional.ofNullable(link.pair(calculator, innerFrame, outerFrame))
                    .filter(pairing -> pairing.groups().isUnique())
                    .map(KeyLink.Pairing::partners))
        .orElse(null);
  }

  private static Expr hasPartner(Row outer, int[] partners) {
    if (Arrays.stream(partners).allMatch(partner -> partner >= 0)) {
      return Exprs.TRUE;
    }
    return Exprs.atMost(
        Exprs.ZERO,
        Exprs.field(outer, Column.of(Arrays.stream(partners).asLongStream().toArray())));
  }

  /** A row with no partner reads the first inner row, so that an index there is still in range. */
  private Rewriter onOuter(Row inner, Row outer, int[] partners) {
    boolean inOrder = inner.size() == outer.size();
    for (int i = 0; inOrder && i < partners.length; i++) {
      inOrder = partners[i] == i;
    }
    if (inOrder) {
      return Rewriter.moving(inner, outer);
    }
    Frame gathered =
        Frame.all(inner)
            .take(Arrays.stream(partners).map(partner -> Math.max(0, partner)).toArray());
    return new Rewriter(
        List.of(inner),
        node ->
            node.args().isEmpty() ? Exprs.field(outer, calculator.column(node, gathered)) : null);
  }
}
