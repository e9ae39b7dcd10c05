package dev.modata.sql.internal.translate;

import dev.modata.logic.Rational;
import dev.modata.sql.internal.tree.Aggregate;
import dev.modata.sql.internal.tree.Rel;
import dev.modata.sql.internal.tree.Rewrite;
import dev.modata.sql.internal.tree.Scalar;
import dev.modata.sql.internal.tree.Scalar.Op;
import dev.modata.sql.internal.tree.Scalars;
import dev.modata.sql.internal.tree.SqlType;
import dev.modata.sql.internal.tree.Var;
import dev.modata.sql.internal.tree.Window;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BinaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A selection that keeps the first rows of an order, or of each partition: a LIMIT, or a QUALIFY on
 * {@code row_number}.
 *
 * @param number the index of the rows' number among the columns of the windows
 * @param test the condition that the number is at most the count
 */
record TopRows(Rel.Select select, Rel.Ordered windows, int number, Scalar test, long count) {
  /** Returns the selection as such, or null if it is none. */
  static @Nullable TopRows of(Rel.Select select) {
    if (select.inputs().size() != 1
        || !(select.inputs().get(0) instanceof Rel.Ordered windows)
        || !windows.isSymbolic()
        || !windows.free().isEmpty()) {
      return null;
    }
    for (Scalar test : select.where()) {
      if ((test.is(Op.AT_MOST) || test.is(Op.LESS) || test.is(Op.EQUAL))
          && test.arg(0).is(Op.REF)
          && test.arg(1).payload() instanceof Rational bound
          && bound.isLong()) {
        int number = windows.columns().indexOf(test.arg(0).column());
        long count = bound.longValueExact() - (test.is(Op.LESS) ? 1 : 0);
        if (number >= 0
            && Window.isRowNumber(windows.cells().get(number))
            && (test.is(Op.EQUAL) ? count == 1 : count > 0)) {
          return new TopRows(select, windows, number, test, count);
        }
      }
    }
    return null;
  }

  /** Returns the same rows, from windows that have one more column: whether a row is kept. */
  Rel.Select flagged() {
    Var kept = new Var(SqlType.BOOLEAN, true);
    Scalar flag = Scalars.test(Op.AT_MOST, windows.cells().get(number), Scalars.integer(count));
    Rel more =
        new Rel.Ordered(
            windows.inputs().get(0),
            Rel.concat(windows.cells(), List.of(flag)),
            windows.ending(),
            Rel.concat(windows.columns(), List.of(kept)));
    List<Scalar> where =
        select.where().stream().map(each -> each.equals(test) ? Scalars.ref(kept) : each).toList();
    return new Rel.Select(List.of(more), where, select.copies(), select.cells(), select.columns());
  }

  /**
   * Returns the one block of a group that only counts the first rows of an unknown order and adds
   * up their key, or else null. For any t between the last key that is kept and the next, the k
   * greatest add up to k t plus the excess of every key over t. That is convex, and ranks no row.
   */
  static Rel.@Nullable Select totals(Flattener flattener, Rel.Group group) {
    Scaffolding scaffolding = flattener.scaffolding();
    Rel rows = group.inputs().get(0);
    List<Scalar> cells = rows.refs();
    while (rows instanceof Rel.Select projection
        && projection.inputs().size() == 1
        && projection.scalars().size() == projection.columns().size()) {
      cells =
          Rewrite.substitution(Flattener.bindings(rows.columns(), projection.cells())).apply(cells);
      rows = rows.inputs().get(0);
    }
    TopRows top =
        rows instanceof Rel.Select select && select.where().size() == 1 ? of(select) : null;
    if (scaffolding == null || top == null || !group.keys().isEmpty() || !group.free().isEmpty()) {
      return null;
    }
    Scalar call = top.windows.cells().get(top.number);
    if (call.window().partitions() > 0
        || call.window().order().isEmpty()
        || !call.arg(1).varies()
        || !call.arg(1).type().isExactNumber()) {
      return null;
    }
    Scalar key = call.arg(1);
    Map<Var, Scalar> read =
        Flattener.bindings(
            group.inputs().get(0).columns(),
            Rewrite.substitution(Flattener.bindings(rows.columns(), top.select.cells()))
                .apply(cells));
    for (Aggregate aggregate : group.aggregates()) {
      Scalar filter = Objects.requireNonNull(read.get(aggregate.filter()));
      boolean adds =
          aggregate.type() == Aggregate.Type.SUM
              && key.matches(Objects.requireNonNull(read.get(aggregate.operands().get(0))));
      if (aggregate.distinct()
          || !(adds || aggregate.type() == Aggregate.Type.COUNT)
          || !(filter.isTrue() || filter.matches(Scalars.isNotNull(key)))) {
        return null;
      }
    }
    return top.totals(flattener, scaffolding, group, call);
  }

  private Rel.@Nullable Select totals(
      Flattener flattener, Scaffolding scaffolding, Rel.Group group, Scalar call) {
    Scalar key = call.arg(1);
    List<Rel.Select> blocks =
        flattener
            .flatten(Rel.select(windows.inputs(), List.of(), List.of(key)), Flattener.Need.BAG)
            .stream()
            .map(flattener::withoutCopies)
            .toList();
    ListedRows rows = blocks.isEmpty() ? null : new ListedRows(scaffolding, blocks);
    if (rows == null
        || !rows.present().isTrue()
        || rows.table().size() <= count
        || !rows.isNull(rows.cells().get(0)).isNeverTrue()) {
      return null;
    }
    boolean greatest = call.window().direction(0).descending();
    SqlType type = key.type().widen(SqlType.HUGEINT);
    Scalar threshold = Scalars.member(Scaffolding.helpers(type, 1), Scalars.integer(0));
    Scalar excess = Scalars.of(Op.SUBTRACT, type, rows.cells().get(0), threshold);
    Scalar zero = Scalars.constant(Rational.ZERO, type);
    Scalar kept = Scalars.constant(Rational.of(count), SqlType.BIGINT);
    Scalar total =
        Scalars.of(
            Op.ADD,
            type,
            Scalars.of(Op.MULTIPLY, type, kept, threshold),
            rows.sum(Scalars.of(greatest ? Op.GREATEST : Op.LEAST, type, excess, zero)));
    Scalar first =
        Scalars.member(
            Scaffolding.helpers(SqlType.BOOLEAN, rows.table().size()), rows.table().position());
    BinaryOperator<Scalar> inOrder =
        (a, b) -> Scalars.test(Op.AT_MOST, greatest ? a : b, greatest ? b : a);
    Scalar misplaced =
        Scalars.not(
            Scalars.choose(first, inOrder.apply(zero, excess), inOrder.apply(excess, zero)));
    Scalar chosen =
        rows.sum(
            Scalars.choose(
                first, rows.cells().get(0), Scalars.constant(Rational.ZERO, key.type())));
    Scalar others = Scalars.of(Op.SUBTRACT, type, rows.sum(rows.cells().get(0)), chosen);
    // The last two conditions follow from the others, and give a search bounds on the threshold.
    scaffolding.define(
        threshold.family(),
        Scalars.and(
            List.of(
                rows.none(misplaced),
                Scalars.test(Op.EQUAL, rows.count(first), kept),
                inOrder.apply(total, chosen),
                inOrder.apply(
                    others,
                    Scalars.of(
                        Op.MULTIPLY,
                        type,
                        Scalars.integer(rows.table().size() - count),
                        threshold)))));
    return Rel.select(
        List.of(),
        List.of(),
        group.aggregates().stream()
            .map(aggregate -> aggregate.type() == Aggregate.Type.SUM ? total : kept)
            .toList());
  }
}
