package dev.modata.sql.internal.check;

import dev.modata.sql.internal.tree.Rel;
import dev.modata.sql.internal.tree.Scalar;
import dev.modata.sql.internal.tree.Scalar.Op;
import dev.modata.sql.internal.tree.Scalars;
import dev.modata.sql.internal.tree.SqlType;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** States the least distance between the numbers that a condition compares and their bounds. */
final class Slack {
  private Slack() {}

  /** Returns nothing unless the condition only compares numbers, or forbids rows that do. */
  static Optional<Scalar> of(Scalar condition) {
    List<Scalar> conjuncts = new ArrayList<>();
    Scalars.addConjuncts(condition, conjuncts);
    List<Scalar> distances = new ArrayList<>();
    conjuncts.forEach(test -> ofTest(test).ifPresent(distances::add));
    return distances.isEmpty() || distances.size() < conjuncts.size()
        ? Optional.empty()
        : Optional.of(Scalars.of(Op.LEAST, SqlType.FRACTION, distances));
  }

  private static Optional<Scalar> ofTest(Scalar test) {
    boolean negated = test.is(Op.NOT);
    Scalar inner = negated ? test.arg(0) : test;
    if (negated && inner.is(Op.EXISTS) && inner.rel() instanceof Rel.Select rows) {
      return ofNoRows(rows);
    }
    boolean compares =
        inner.is(Op.AT_MOST) || inner.is(Op.LESS) || (inner.is(Op.EQUAL) && !negated);
    return compares && inner.arg(0).type().isExactNumber()
        ? Optional.of(
            Scalars.of(
                Op.SUBTRACT,
                SqlType.FRACTION,
                inner.arg(negated ? 0 : 1),
                inner.arg(negated ? 1 : 0)))
        : Optional.empty();
  }

  /** The rows of one table are measured by the one condition that depends on unknowns. */
  private static Optional<Scalar> ofNoRows(Rel.Select rows) {
    List<Scalar> open = rows.where().stream().filter(Scalar::varies).toList();
    if (open.size() != 1 || rows.inputs().size() != 1) {
      return Optional.empty();
    }
    List<Scalar> known = rows.where().stream().filter(condition -> !condition.varies()).toList();
    return of(Scalars.not(open.get(0)))
        .map(
            slack ->
                Scalars.over(
                    Op.MIN, SqlType.FRACTION, Rel.select(rows.inputs(), known, List.of(slack))));
  }
}
