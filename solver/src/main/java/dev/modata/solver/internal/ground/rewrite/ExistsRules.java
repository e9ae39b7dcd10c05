package dev.modata.solver.internal.ground.rewrite;

import dev.modata.logic.internal.normal.Comparison;
import dev.modata.logic.internal.normal.Conjuncts;
import dev.modata.logic.internal.normal.Expr;
import dev.modata.logic.internal.normal.Exprs;
import dev.modata.logic.internal.normal.Rewriter;
import dev.modata.logic.internal.normal.Row;
import dev.modata.solver.internal.data.Source;
import dev.modata.solver.internal.ground.state.Scan;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Equivalences that take an {@code EXISTS} apart into smaller ones. Each gives null if it fails.
 */
final class ExistsRules {
  private static final int MOST_DISJUNCTS = 4; // Each case scans the rows again.

  private ExistsRules() {}

  static @Nullable Expr simplify(Scan scan) {
    Expr simpler = factors(scan);
    List<Expr> inverted = simpler == null ? SemiJoins.invert(scan) : null;
    if (inverted != null) {
      return Exprs.or(
          inverted.stream().map(each -> Exprs.exists(each.rows(), each.where())).toList());
    }
    return simpler != null ? simpler : extreme(scan);
  }

  /** Rows that share no condition exist independently. */
  private static @Nullable Expr factors(Scan scan) {
    List<Row> linked = new ArrayList<>(scan.each.rows().subList(0, 1));
    List<Row> others = new ArrayList<>(scan.each.rows());
    List<Expr> own = new ArrayList<>();
    List<Expr> rest = new ArrayList<>(scan.conjuncts);
    for (int i = 0; i < rest.size(); i++) {
      if (Rewriter.reads(rest.get(i), linked)) {
        own.add(rest.remove(i));
        for (Row row : own.get(own.size() - 1).freeRows()) {
          if (others.contains(row) && !linked.contains(row)) {
            linked.add(row);
          }
        }
        i = -1;
      }
    }
    others.removeAll(linked);
    if (others.isEmpty() && scan.outer.isEmpty()) {
      return null;
    }
    List<Expr> parts = new ArrayList<>(scan.outer);
    parts.add(Exprs.exists(linked, Exprs.and(own)));
    parts.add(Exprs.exists(others, Exprs.and(rest)));
    return Exprs.and(parts);
  }

  /** Known rows that meet the rest in a single inequality matter only through the best of them. */
  private static @Nullable Expr extreme(Scan scan) {
    for (Source source : scan.sources.get()) {
      List<Row> rows = source.rows();
      List<Expr> rest = scan.leftOver(source);
      List<Expr> links = rest.stream().filter(part -> Rewriter.reads(part, rows)).toList();
      Comparison link = links.size() == 1 ? Comparison.of(links.get(0), rows) : null;
      if (link != null && Source.isLocal(link.column(), rows, scan.each.rows())) {
        List<Expr> own = new ArrayList<>(scan.conjuncts);
        own.removeAll(rest);
        Expr room = Exprs.negate(Exprs.multiply(link.scale(), link.column()));
        Expr most = Exprs.max(List.of(Exprs.each(rows, Exprs.and(own), room)));
        rest.removeAll(links);
        rest.add(link.strict() ? Exprs.less(link.rest(), most) : Exprs.atMost(link.rest(), most));
        Expr others = scan.without(source, rest);
        return Exprs.and(
            Exprs.exists(rows, Exprs.and(own)), Exprs.exists(others.rows(), others.where()));
      }
    }
    return null;
  }

  /** A row meets a short disjunction if a row meets one of its cases. */
  static @Nullable Expr cases(Scan scan) {
    List<Expr> open = scan.conjuncts.stream().filter(part -> !part.isKnown()).toList();
    List<Expr> cases = open.size() == 1 ? Conjuncts.disjuncts(open.get(0)) : List.of();
    if (cases.size() < 2 || cases.size() > MOST_DISJUNCTS || scan.isSymbolic(scan.each.rows())) {
      return null;
    }
    List<Expr> known = new ArrayList<>(scan.conjuncts);
    known.removeAll(open);
    List<Expr> options = new ArrayList<>();
    for (Expr one : cases) {
      options.add(Exprs.exists(scan.each.rows(), Exprs.and(Exprs.and(known), one)));
    }
    return Exprs.or(options);
  }
}
