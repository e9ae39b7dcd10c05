package dev.modata.solver.internal.ground.rewrite;

import dev.modata.logic.internal.normal.Column;
import dev.modata.logic.internal.normal.Conjuncts;
import dev.modata.logic.internal.normal.Expr;
import dev.modata.logic.internal.normal.Expr.Op;
import dev.modata.logic.internal.normal.Exprs;
import dev.modata.logic.internal.normal.Rewriter;
import dev.modata.logic.internal.normal.Row;
import dev.modata.solver.internal.data.Calculator;
import dev.modata.solver.internal.data.ColumnSpan;
import dev.modata.solver.internal.data.Frame;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Parts a large table from the few unknowns that its rows share, such as a fee for each region. The
 * unknowns get a table of their own, joined on their index. Each binding has exactly one partner
 * there, so the meaning is the same, and the large table is plain data that an index can answer
 * for.
 */
final class SharedCells {
  private SharedCells() {}

  /** Returns the comprehension with one table parted, if each unknown has so many rows there. */
  static @Nullable Expr separate(Expr each, int leastRows, Calculator calculator) {
    for (Row row : each.rows()) {
      Map<Expr, Row> members = members(each, row);
      double combinations = 1;
      for (Row member : members.values()) {
        combinations *= member.size();
      }
      if (!members.isEmpty()
          && combinations * leastRows <= row.size()
          && members.entrySet().stream()
              .allMatch(index -> isWithin(index.getKey(), row, index.getValue(), calculator))) {
        Expr separated = separate(each, row, members);
        if (separated != null) {
          return separated;
        }
      }
    }
    return null;
  }

  private static @Nullable Expr separate(Expr each, Row row, Map<Expr, Row> members) {
    List<Row> own = List.of(row);
    Rewriter rewriter =
        new Rewriter(
            own,
            node -> {
              Row member = node.op() == Op.UNKNOWN ? members.get(node.arg(0)) : null;
              return member != null
                  ? Exprs.unknown(node.family(), Exprs.position(member))
                  : node.isKnown() ? node : null;
            });
    List<Expr> conditions = new ArrayList<>(Conjuncts.of(rewriter.apply(each.where())));
    if (conditions.stream().noneMatch(part -> !part.isKnown() && Rewriter.reads(part, own))) {
      return null;
    }
    members.forEach((index, member) -> conditions.add(Exprs.equal(index, Exprs.position(member))));
    List<Row> rows = new ArrayList<>(each.rows());
    rows.addAll(members.values());
    return Exprs.each(
        rows, Exprs.and(conditions), each.values().stream().map(rewriter::apply).toList());
  }

  /**
   * Returns a new row for each index that reads the row, as long as the shortest of its families.
   */
  private static Map<Expr, Row> members(Expr each, Row row) {
    Map<Expr, Row> members = new LinkedHashMap<>();
    Rewriter visitor =
        new Rewriter(
            List.of(row),
            node -> {
              if (node.op() == Op.UNKNOWN) {
                members.merge(
                    node.arg(0),
                    new Row(node.family().size()),
                    (a, b) -> a.size() < b.size() ? a : b);
              }
              return node.op() == Op.UNKNOWN || node.isKnown() ? node : null;
            });
    each.args().forEach(visitor::apply);
    return members;
  }

  private static boolean isWithin(Expr index, Row row, Row member, Calculator calculator) {
    if (index.op() == Op.POSITION
        || index.freeRows().size() > 1
        || !(calculator.column(index, Frame.all(row)) instanceof Column.Scaled values)) {
      return false;
    }
    ColumnSpan span = ColumnSpan.of(values.numerators());
    return values.denominator() == 1 && span.low() >= 0 && span.high() < member.size();
  }
}
