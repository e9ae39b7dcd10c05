package dev.modata.sql.internal.translate;

import dev.modata.sql.internal.syntax.Place;
import dev.modata.sql.internal.tree.Aggregate;
import dev.modata.sql.internal.tree.Rel;
import dev.modata.sql.internal.tree.Scalar;
import dev.modata.sql.internal.tree.Scalar.Op;
import dev.modata.sql.internal.tree.Scalars;
import dev.modata.sql.internal.tree.SqlType;
import dev.modata.sql.internal.tree.SqlType.Kind;
import java.util.List;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * States the sum of some rows' squared distances from their mean. Unknown values keep that convex
 * form. Where only the choice of rows is unknown, the squares are data, less one square of their
 * sum.
 */
record Deviations(
    Flattener flattener, List<Rel.Select> rows, Grouping.@Nullable Tag tag, Place place) {
  /** Takes the type of the rows' cells. */
  Scalar total(SqlType type) {
    List<Rel.Select> defined =
        rows.stream()
            .map(
                block ->
                    block.refine(List.of(Scalars.isNotNull(block.cells().get(0))), block.cells()))
            .toList();
    Scalar count =
        Grouping.folded(
            flattener,
            Aggregate.Type.COUNT,
            false,
            defined,
            SqlType.BIGINT,
            tag == null ? null : new Grouping.Tag(tag.group(), true),
            place);
    Scalar sum =
        sum(
            value -> value,
            type.is(Kind.INTEGER)
                ? SqlType.HUGEINT
                : type.is(Kind.DECIMAL)
                    ? SqlType.decimal(type.scale(), type.standsForDouble())
                    : type);
    if (rows.stream().anyMatch(block -> block.cells().get(0).isSymbolic())) {
      Scalar mean = fraction(Op.MEAN, sum, count);
      return sum(value -> square(fraction(Op.SUBTRACT, value, mean)), SqlType.FRACTION);
    }
    return fraction(
        Op.SUBTRACT, sum(this::square, SqlType.FRACTION), fraction(Op.MEAN, square(sum), count));
  }

  private Scalar sum(UnaryOperator<Scalar> cell, SqlType type) {
    List<Rel.Select> mapped =
        rows.stream()
            .map(block -> block.refine(List.of(), List.of(cell.apply(block.cells().get(0)))))
            .toList();
    return Grouping.folded(flattener, Aggregate.Type.SUM, false, mapped, type, tag, place);
  }

  private Scalar square(Scalar value) {
    return fraction(Op.MULTIPLY, value, value);
  }

  private Scalar fraction(Op op, Scalar left, Scalar right) {
    return Scalars.of(op, SqlType.FRACTION, left, right).at(place);
  }
}
