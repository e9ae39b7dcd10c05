package dev.modata.sql.internal.translate;

import dev.modata.sql.internal.tree.Rel;
import dev.modata.sql.internal.tree.Scalar;
import dev.modata.sql.internal.tree.Scalar.Op;
import dev.modata.sql.internal.tree.Scalars;
import dev.modata.sql.internal.tree.SqlType;
import java.util.ArrayList;
import java.util.List;

/**
 * What is sure of the number of rows under a subquery that stands for a value, so needs no test.
 */
enum Certainty {
  AT_MOST_ONE,
  /**
   * At most one, by a helper for each row, so what is computed from its known value is best
   * computed row by row. The arguments are conditions without which there is none.
   */
  ONE_LINK,
  EXACTLY_ONE;

  Scalar only(List<Rel.Select> blocks, SqlType type) {
    return new Scalar(Op.ONLY, type, List.of(), this, Flattener.blocks(blocks, type), null);
  }

  /** Returns the conditions without those that a test of a link implies. */
  static List<Scalar> withoutImplied(List<Scalar> conditions) {
    List<Scalar> implied = conditions.stream().flatMap(test -> unlessNull(test).stream()).toList();
    return conditions.stream().filter(test -> implied.stream().noneMatch(test::matches)).toList();
  }

  private static List<Scalar> unlessNull(Scalar test) {
    if (!test.is(Op.NOT) && !test.is(Op.AND) && !test.is(Op.OR)) {
      return ONE_LINK.equals(test.payload()) ? test.args() : List.of();
    }
    List<Scalar> common = new ArrayList<>(unlessNull(test.arg(0)));
    test.args().stream()
        .skip(1)
        .map(Certainty::unlessNull)
        .forEach(own -> common.removeIf(condition -> own.stream().noneMatch(condition::matches)));
    return common;
  }

  /** Returns a subquery like the given one over other blocks with the same rows. */
  static Scalar like(Scalar subquery, List<Rel.Select> blocks, SqlType type) {
    return subquery.payload() instanceof Certainty certainty
        ? certainty.only(blocks, type).with(subquery.args(), Flattener.blocks(blocks, type))
        : Scalars.over(subquery.op(), type, Flattener.blocks(blocks, type));
  }
}
