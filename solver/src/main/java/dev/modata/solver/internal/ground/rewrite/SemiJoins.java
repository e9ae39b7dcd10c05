package dev.modata.solver.internal.ground.rewrite;

import dev.modata.logic.internal.normal.Conjuncts;
import dev.modata.logic.internal.normal.Expr;
import dev.modata.logic.internal.normal.Expr.Op;
import dev.modata.logic.internal.normal.Exprs;
import dev.modata.logic.internal.normal.Rewriter;
import dev.modata.logic.internal.normal.Row;
import dev.modata.solver.internal.ground.state.Scan;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Turns "the rows of a large table whose key is among a few unknowns" inside out, into a lookup for
 * each unknown. An unknown that repeats an earlier one is passed over, so that no row counts twice.
 */
final class SemiJoins {
  /** The rows where {@code where} holds offer a key; with no rows it is offered once. */
  private record Offer(List<Row> rows, Expr where, Expr column, Expr key) {}

  private SemiJoins() {}

  /** Returns comprehensions that together yield what the scan does, or null. */
  static @Nullable List<Expr> invert(Scan scan) {
    for (Expr conjunct : scan.conjuncts) {
      List<Offer> offers = conjunct.isKnown() ? null : offers(conjunct, scan);
      if (offers != null) {
        List<Expr> others = new ArrayList<>(scan.conjuncts);
        others.remove(conjunct);
        others.addAll(scan.outer);
        List<Expr> parts = new ArrayList<>();
        for (int i = 0; i < offers.size(); i++) {
          Offer offer = offers.get(i);
          List<Expr> where = new ArrayList<>(others);
          where.addAll(List.of(offer.where, Exprs.equal(offer.column, offer.key)));
          for (int j = 0; j <= i && !scan.each.values().isEmpty(); j++) {
            where.add(isNew(offer, offers.get(j), j == i));
          }
          List<Row> rows = new ArrayList<>(scan.each.rows());
          rows.addAll(offer.rows);
          parts.add(Exprs.each(rows, Exprs.and(where), scan.each.values()));
        }
        return parts;
      }
    }
    return null;
  }

  private static @Nullable List<Offer> offers(Expr conjunct, Scan scan) {
    if (conjunct.op() == Op.EQUAL) {
      return null;
    }
    List<Offer> offers = new ArrayList<>();
    double keys = 0;
    for (Expr option : Conjuncts.disjuncts(conjunct)) {
      Offer offer =
          option.op() == Op.EXISTS
              ? offer(option.arg(0).rows(), option.arg(0).where(), scan)
              : offer(List.of(), option, scan);
      if (offer == null || (!offers.isEmpty() && !offers.get(0).column.equals(offer.column))) {
        return null;
      }
      offers.add(offer);
      keys += offer.rows.isEmpty() ? 1 : offer.rows.get(0).size();
    }
    return !offers.isEmpty() && keys < offers.get(0).column.freeRows().get(0).size()
        ? offers
        : null;
  }

  private static @Nullable Offer offer(List<Row> rows, Expr where, Scan scan) {
    List<Row> data = scan.each.rows();
    List<Expr> conditions = Conjuncts.of(where);
    List<Expr> links = conditions.stream().filter(part -> Rewriter.reads(part, data)).toList();
    if (rows.size() > 1 || links.size() != 1 || links.get(0).op() != Op.EQUAL) {
      return null;
    }
    conditions.removeAll(links);
    int side = links.get(0).arg(0).isKnown() ? 0 : 1;
    Expr column = links.get(0).arg(side);
    Expr key = links.get(0).arg(1 - side);
    boolean fits =
        column.isKnown()
            && column.freeRows().size() == 1
            && Rewriter.reads(column, data)
            && !scan.isSymbolic(column.freeRows())
            && !key.isKnown()
            && !Rewriter.reads(key, data)
            && rows.stream()
                .noneMatch(row -> data.contains(row) || scan.each.freeRows().contains(row));
    return fits ? new Offer(rows, Exprs.and(conditions), column, key) : null;
  }

  /** Returns that no row of the other offer, or no earlier row of the same, has the offer's key. */
  private static Expr isNew(Offer offer, Offer other, boolean same) {
    if (other.rows.isEmpty()) {
      return same
          ? Exprs.TRUE
          : Exprs.not(Exprs.and(other.where, Exprs.equal(other.key, offer.key)));
    }
    Row row = other.rows.get(0);
    Row copy = new Row(row.size());
    Rewriter onCopy = Rewriter.moving(row, copy);
    Expr earlier = same ? Exprs.less(Exprs.position(copy), Exprs.position(row)) : Exprs.TRUE;
    Expr repeats = Exprs.equal(onCopy.apply(other.key), offer.key);
    return Exprs.not(
        Exprs.exists(List.of(copy), Exprs.and(earlier, onCopy.apply(other.where), repeats)));
  }
}
