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
import dev.modata.solver.internal.data.Groups;
import dev.modata.solver.internal.data.KeyLink;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Restates a rule on the rows of a large table that is really one on its groups. "No picked row
 * whose supplier is not hired" asks of each supplier once, and so does a key on the picked rows.
 * Both then read as they would with GROUP BY.
 */
final class KeyGroups {
  /** With fewer rows to a group, on average, nothing is saved. */
  private static final int LEAST_GROUP = 4;

  /** A table with a row for each group, and the first row of each in the large table. */
  private record ByKey(Row group, Frame firsts, Expr inGroup) {}

  private KeyGroups() {}

  /**
   * Returns a comprehension that has a binding just if this one has, and ranges over groups; or
   * null.
   */
  static @Nullable Expr ofExists(Expr each, int leastRows, Calculator calculator) {
    if (each.rows().size() != 1
        || !each.values().isEmpty()
        || each.rows().get(0).size() < leastRows) {
      return null;
    }
    Row row = each.rows().get(0);
    List<Expr> own = new ArrayList<>();
    List<Expr> shared = new ArrayList<>();
    for (Expr part : Conjuncts.of(each.where())) {
      boolean isOwn =
          part.isKnown() || !Rewriter.reads(part, each.rows()) || readsOwnCell(part, row);
      (isOwn ? own : shared).add(part);
    }
    if (shared.isEmpty() || own.stream().noneMatch(part -> readsOwnCell(part, row))) {
      return null;
    }
    Set<Expr> keys = new LinkedHashSet<>();
    shared.forEach(
        new Rewriter(each.rows(), node -> isKey(node, row) ? added(keys, node) : null)::apply);
    ByKey groups = group(row, keys, calculator);
    if (groups == null) {
      return null;
    }
    Rewriter onGroup =
        new Rewriter(
            each.rows(),
            node ->
                isKey(node, row)
                    ? Exprs.field(groups.group, calculator.column(node, groups.firsts))
                    : null);
    own.add(groups.inGroup);
    Row member = new Row(row.size());
    Expr used = Exprs.exists(List.of(member), Rewriter.moving(row, member).apply(Exprs.and(own)));
    return Exprs.each(List.of(groups.group), Exprs.and(used, onGroup.apply(Exprs.and(shared))));
  }

  /** Returns that no two rows share a known key, as a bound on each group's count; or null. */
  static @Nullable Expr ofDistinct(Expr distinct, int leastRows, Calculator calculator) {
    Expr each = distinct.arg(0);
    if (distinct.args().size() != 1
        || each.rows().size() != 1
        || each.rows().get(0).size() < leastRows
        || !each.values().stream().allMatch(key -> KeyLink.isOf(key, each.rows()))) {
      return null;
    }
    ByKey groups = group(each.rows().get(0), each.values(), calculator);
    if (groups == null) {
      return null;
    }
    Expr count = Exprs.sum(each.rows(), Exprs.and(groups.inGroup, each.where()), Exprs.ONE);
    return Exprs.not(Exprs.exists(List.of(groups.group), Exprs.less(Exprs.ONE, count)));
  }

  private static Expr added(Set<Expr> keys, Expr key) {
    keys.add(key);
    return key;
  }

  /** A condition stays one, so it is its numbers that become columns. */
  private static boolean isKey(Expr node, Row row) {
    return !node.isCondition() && KeyLink.isOf(node, List.of(row)) && node.op() != Op.EACH;
  }

  /** Tells whether a node reads, through the row, a family with about a member for each row. */
  private static boolean readsOwnCell(Expr node, Row row) {
    List<Expr> cells = new ArrayList<>();
    new Rewriter(
            List.of(row),
            part -> part.isKnown() || (part.op() == Op.UNKNOWN && cells.add(part)) ? part : null)
        .apply(node);
    return cells.stream().anyMatch(cell -> (long) cell.family().size() * LEAST_GROUP > row.size());
  }

  private static @Nullable ByKey group(Row row, Collection<Expr> keys, Calculator calculator) {
    List<long[]> columns = new ArrayList<>();
    for (Expr key : keys) {
      if (!(calculator.column(key, Frame.all(row)) instanceof Column.Scaled column)) {
        return null;
      }
      columns.add(column.numerators());
    }
    Groups groups = new Groups(row.size(), columns.toArray(new long[0][]));
    if (columns.isEmpty() || (long) groups.count() * LEAST_GROUP > row.size()) {
      return null;
    }
    Row group = new Row(groups.count());
    long[] numbers = new long[row.size()];
    Arrays.setAll(numbers, groups::groupOf);
    return new ByKey(
        group,
        Frame.all(row).take(groups.firstRows()),
        Exprs.equal(Exprs.field(row, Column.of(numbers)), Exprs.position(group)));
  }
}
