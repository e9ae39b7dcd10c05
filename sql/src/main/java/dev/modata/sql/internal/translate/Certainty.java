package dev.modata.sql.internal.translate;

import dev.modata.sql.internal.tree.Rel;
import dev.modata.sql.internal.tree.Scalar;
import dev.modata.sql.internal.tree.Scalar.Op;
import dev.modata.sql.internal.tree.Scalars;
import dev.modata.sql.internal.tree.SqlType;
import java.util.List;

/**
 * What is sure of the number of rows under a subquery that stands for a value, so needs no test.
 */
enum Certainty {
  AT_MOST_ONE,
/** At most one, by a helper for each row: so what is computed from its known value is best computed row by row. */
ONE_LINK,
  EXACTLY_ONE;

  Scalar only(List<Rel.Select> blocks, SqlType type) {
    return new Scalar(Op.ONLY, type, List.of(), this, Flattener.blocks(blocks, type), null);
  }

  /** Returns a subquery like the given one over other blocks with the same rows. */
  static Scalar like(Scalar subquery, List<Rel.Select> blocks, SqlType type) {
    return subquery.payload() instanceof Certainty certainty
        ? certainty.only(blocks, type)
        : Scalars.over(subquery.op(), type, Flattener.blocks(blocks, type));
  }
}
