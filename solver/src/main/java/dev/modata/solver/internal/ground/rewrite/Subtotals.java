package dev.modata.solver.internal.ground.rewrite;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.normal.Affine;
import dev.modata.logic.internal.normal.Conjuncts;
import dev.modata.logic.internal.normal.Expr;
import dev.modata.logic.internal.normal.Expr.Op;
import dev.modata.logic.internal.normal.Exprs;
import dev.modata.logic.internal.normal.Rewriter;
import dev.modata.logic.internal.normal.Row;
import dev.modata.solver.internal.data.KeyLink;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Turns a sum of sums by key into one sum over the rows. A group that must have a row to count adds
 * nothing to a subtotal if it has none, so that condition is left to the sum's other terms.
 */
final class Subtotals {
  private Subtotals() {}

  /**
   * Returns an equal number in which the subtotals over large tables are sums of their own, or
   * null.
   *
   * @param normal gives equal nodes as the same object
   */
  static @Nullable Expr flatten(Expr each, int leastRows, UnaryOperator<Expr> normal) {
    if (each.arg(1).isKnown() || !each.arg(1).scans()) {
      return null;
    }
    List<Expr> known = new ArrayList<>();
    List<Expr> guards = new ArrayList<>();
    Conjuncts.of(each.where()).forEach(part -> (part.isKnown() ? known : guards).add(part));
    List<Expr> sums = new ArrayList<>();
    List<Expr> rest = new ArrayList<>();
    for (Affine.Part part : Affine.split(each.arg(1), each.rows())) {
      Expr factor = Exprs.multiply(part.scale(), part.column());
      Expr inner = part.factor().op() == Op.SUM ? part.factor().arg(0) : null;
      if (inner == null
          || inner.rows().size() != 1
          || inner.rows().get(0).size() < leastRows
          || KeyLink.of(Conjuncts.of(inner.where()), inner.rows(), each.rows()) == null
          || !guards.stream().allMatch(guard -> isImplied(guard, inner, normal))) {
        rest.add(Exprs.multiply(factor, part.factor()));
        continue;
      }
      // The outer conditions may bind the inner row too, so the joined sum gets a new one.
      Row row = new Row(inner.rows().get(0).size());
      Rewriter moved = Rewriter.moving(inner.rows().get(0), row);
      List<Row> rows = new ArrayList<>(each.rows());
      rows.add(row);
      sums.add(
          Exprs.sum(
              rows,
              Exprs.and(Exprs.and(known), moved.apply(inner.where())),
              Exprs.multiply(factor, moved.apply(inner.arg(1)))));
    }
    return sums.isEmpty()
        ? null
        : Exprs.add(Exprs.add(sums), Exprs.sum(each.rows(), each.where(), Exprs.add(rest)));
  }

  /**
   * Restates a test of whether a count is zero as an EXISTS, where it counts one group's rows of a
   * large table, or groups by such rows. Else gives null.
   */
  static @Nullable Expr countAsExists(Expr atom, int leastRows) {
    int side = atom.arg(0).op() == Op.SUM ? 0 : 1;
    Expr other = atom.arg(1 - side);
    boolean none = other.isFalse() && (side == 0 || atom.op() == Op.EQUAL);
    boolean some = other.isTrue() && side == 1 && atom.op() == Op.AT_MOST;
    if (atom.arg(side).op() != Op.SUM || atom.isKnown() || !(none || some)) {
      return null;
    }
    Expr each = atom.arg(side).arg(0);
    Expr value = each.arg(1);
    boolean counts = value.isTrue() || isCount(value);
    if (!counts
        || !(isOfOneGroup(each, leastRows) || readsGroups(each.where(), each.rows(), leastRows))) {
      return null;
    }
    Expr exists =
        Exprs.exists(each.rows(), Exprs.and(each.where(), Exprs.atMost(Exprs.ONE, value)));
    return none ? Exprs.not(exists) : exists;
  }

  private static boolean isCount(Expr value) {
    return value.op() == Op.UNKNOWN
        && value.family().range().integer()
        && Rational.ZERO.equals(value.family().range().low());
  }

  private static boolean isOfOneGroup(Expr each, int leastRows) {
    return each.rows().size() == 1
        && each.rows().get(0).size() >= leastRows
        && KeyLink.of(Conjuncts.of(each.where()), each.rows(), each.freeRows()) != null;
  }

  private static boolean readsGroups(Expr node, List<Row> groups, int leastRows) {
    List<Expr> found = new ArrayList<>();
    new Rewriter(
            groups,
            part ->
                part.isKnown()
                        || (part.op() == Op.EACH
                            && isOfOneGroup(part, leastRows)
                            && found.add(part))
                    ? part
                    : null)
        .apply(node);
    return !found.isEmpty();
  }

  /** Restates "some group has a row" of a large table as "some row has a group", or gives null. */
  static @Nullable Expr flattenExists(Expr each, int leastRows) {
    List<Expr> known = new ArrayList<>();
    List<Expr> open = new ArrayList<>();
    Conjuncts.of(each.where()).forEach(part -> (part.isKnown() ? known : open).add(part));
    Expr inner = open.size() == 1 && open.get(0).op() == Op.EXISTS ? open.get(0).arg(0) : null;
    KeyLink link =
        inner == null || inner.rows().size() != 1 || inner.rows().get(0).size() < leastRows
            ? null
            : KeyLink.of(Conjuncts.of(inner.where()), inner.rows(), each.rows());
    if (inner == null
        || link == null
        || link.rest().stream().anyMatch(part -> Rewriter.reads(part, each.rows()))) {
      return null;
    }
    Row row = new Row(inner.rows().get(0).size());
    known.add(Rewriter.moving(inner.rows().get(0), row).apply(inner.where()));
    List<Row> rows = new ArrayList<>(each.rows());
    rows.add(row);
    return Exprs.exists(rows, Exprs.and(known));
  }

  /** Tells whether any row that adds something to the sum is a witness of the guard. */
  private static boolean isImplied(Expr guard, Expr sum, UnaryOperator<Expr> normal) {
    Row row = sum.rows().get(0);
    List<Row> witness = guard.op() == Op.EXISTS ? guard.arg(0).rows() : List.of();
    if (witness.size() != 1 || witness.get(0).size() != row.size()) {
      return false;
    }
    Set<Expr> facts = new HashSet<>(Conjuncts.of(sum.where()));
    Expr value = sum.arg(1);
    while (value.op() == Op.MULTIPLY) {
      value = value.arg(1);
    }
    if (isCount(value)) {
      facts.add(Exprs.atMost(Exprs.ONE, value));
    }
    Set<Expr> given = new HashSet<>();
    facts.forEach(fact -> given.add(normal.apply(fact)));
    return Conjuncts.of(Rewriter.moving(witness.get(0), row).apply(guard.arg(0).where())).stream()
        .allMatch(needed -> given.contains(normal.apply(needed)));
  }
}
