package dev.modata.solver.internal.data;

import dev.modata.logic.internal.normal.Expr;
import dev.modata.logic.internal.normal.Expr.Op;
import dev.modata.logic.internal.normal.Row;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The known equalities that tie some inner rows to outer ones.
 *
 * @param inner each equality's side that reads only the inner rows
 * @param outer its other side, which reads only the outer rows
 * @param rest the conditions that are no such equality
 */
public record KeyLink(List<Expr> inner, List<Expr> outer, List<Expr> rest) {
  /**
   * The inner bindings, grouped by their key.
   *
   * @param partners for each outer binding, the group with its key, or -1
   */
  public record Pairing(Groups groups, int[] partners) {}

  /** Returns null if no condition is such an equality. */
  public static @Nullable KeyLink of(
      List<Expr> conditions, List<Row> innerRows, List<Row> outerRows) {
    KeyLink link = new KeyLink(new ArrayList<>(), new ArrayList<>(), new ArrayList<>());
    for (Expr condition : conditions) {
      int side = isEquality(condition) && isOf(condition.arg(1), innerRows) ? 1 : 0;
      if (isEquality(condition)
          && isOf(condition.arg(side), innerRows)
          && isOf(condition.arg(1 - side), outerRows)) {
        link.inner.add(condition.arg(side));
        link.outer.add(condition.arg(1 - side));
      } else {
        link.rest.add(condition);
      }
    }
    return link.inner.isEmpty() ? null : link;
  }

  /**
   * That two keys are both NULL or neither is an equality of conditions, which has a form of its
   * own.
   */
  private static boolean isEquality(Expr node) {
    return node.op() == Op.EQUAL
        || (node.op() == Op.IF
            && node.arg(2).op() == Op.NOT
            && node.arg(2).arg(0).equals(node.arg(1)));
  }

  /** Tells whether a node is known, and reads some of the rows and no others. */
  public static boolean isOf(Expr node, List<Row> rows) {
    return node.isKnown() && !node.freeRows().isEmpty() && rows.containsAll(node.freeRows());
  }

  /** Pairs the bindings of two frames, or gives null if the keys do not fit longs. */
  public @Nullable Pairing pair(Calculator calculator, Frame innerFrame, Frame outerFrame) {
    long[][] innerKeys = new long[inner.size()][];
    long[][] outerKeys = new long[inner.size()][];
    for (int j = 0; j < innerKeys.length; j++) {
      List<long[]> keys =
          Calculator.comparable(
              calculator.column(inner.get(j), innerFrame),
              calculator.column(outer.get(j), outerFrame));
      if (keys.isEmpty()) {
        return null;
      }
      innerKeys[j] = keys.get(0);
      outerKeys[j] = keys.get(1);
    }
    Groups groups = new Groups(innerFrame.size(), innerKeys);
    int[] partners = new int[outerFrame.size()];
    for (int i = 0; i < partners.length; i++) {
      partners[i] = groups.find(outerKeys, i);
    }
    return new Pairing(groups, partners);
  }
}
