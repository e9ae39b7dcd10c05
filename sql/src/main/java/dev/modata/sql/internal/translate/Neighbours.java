package dev.modata.sql.internal.translate;

import dev.modata.sql.internal.tree.Rel;
import dev.modata.sql.internal.tree.Scalar;
import dev.modata.sql.internal.tree.Scalar.Op;
import dev.modata.sql.internal.tree.Scalars;
import dev.modata.sql.internal.tree.SqlType;
import java.util.List;
import java.util.Objects;

/**
 * The row before or after each row that is there, as a helper for each pair of candidates that says
 * whether they are neighbours. No row has two links on one side, and in each partition all rows but
 * one have a link, so the links are the one path through the rows in order. These are a flow's
 * constraints, under which a rule or a cost on the gaps is a shortest path.
 */
final class Neighbours {
  /** With more pairs, the search gains less from the flow than its size costs. */
  static final int MOST_PAIRS = 20_000;

  private Neighbours() {}

  /**
   * Returns a known value at a row's neighbour.
   *
   * @param pairs the position of a row, and the place of a candidate for its neighbour
   * @param place a row's place in the order
   * @param partition the first place of a row's partition
   */
  static Scalar value(
      Flattener flattener,
      ListedRows rows,
      Rel.Frozen pairs,
      Scalar place,
      Scalar partition,
      Scalar operand) {
    Scaffolding scaffolding = Objects.requireNonNull(flattener.scaffolding());
    Scalar linked =
        Scalars.member(Scaffolding.helpers(SqlType.BOOLEAN, pairs.size()), pairs.position());
    Rel.Select links = Rel.select(List.of(pairs), List.of(linked), pairs.data());
    Scalar own = Scalars.test(Op.EQUAL, pairs.data().get(0), rows.table().position());
    Scalar outward = Grouping.count(links.refine(List.of(own), List.of()));
    Scalar inward =
        Grouping.count(
            links.refine(List.of(Scalars.test(Op.EQUAL, pairs.data().get(1), place)), List.of()));
    Scalar there = Scalars.bit(rows.present());
    Rel.Select member =
        flattener.copy(
            Rel.select(
                List.of(rows.table()),
                List.of(),
                List.of(partition, Scalars.of(Op.SUBTRACT, SqlType.BIGINT, there, outward))));
    Rel.Select unlinked =
        member.refine(
            List.of(Scalars.test(Op.EQUAL, member.cells().get(0), partition)),
            member.cells().subList(1, 2));
    Scalar ends =
        Scalars.over(Op.SUM, SqlType.BIGINT, Flattener.blocks(List.of(unlinked), SqlType.BIGINT));
    scaffolding.define(
        linked.family(),
        Scalars.and(
            List.of(
                rows.none(Scalars.test(Op.LESS, there, outward)),
                rows.none(Scalars.test(Op.LESS, there, inward)),
                rows.none(
                    Scalars.and(
                        List.of(
                            Scalars.test(Op.EQUAL, place, partition),
                            Scalars.test(Op.LESS, Scalars.integer(1), ends)))))));
    Rel.Select other =
        flattener.copy(Rel.select(List.of(rows.table()), List.of(), List.of(place, operand)));
    Rel.Select neighbour =
        Rel.select(
            Rel.concat(List.of(pairs), other.inputs()),
            List.of(own, Scalars.test(Op.EQUAL, pairs.data().get(1), other.cells().get(0)), linked),
            other.cells().subList(1, 2));
    Scalar only = Certainty.ONE_LINK.only(List.of(flattener.copy(neighbour)), operand.type());
    return only.with(rows.block().where(), only.rel());
  }
}
