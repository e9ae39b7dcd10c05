package dev.modata.sql.internal.translate;

import dev.modata.sql.internal.tree.Rel;
import dev.modata.sql.internal.tree.Rewrite;
import dev.modata.sql.internal.tree.Scalar;
import dev.modata.sql.internal.tree.Scalar.Op;
import dev.modata.sql.internal.tree.Scalars;
import dev.modata.sql.internal.tree.Var;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * Works out, before a block's subqueries, the sums of its columns that they read. DuckDB runs a
 * subquery once for each different tuple of the outer columns in it, and one total has far fewer
 * values than its terms have together.
 */
final class OuterTerms {
  private OuterTerms() {}

  /** Returns a known block that has a row just if this one has. */
  static Rel.Select hoisted(Rel.Select block) {
    Set<Var> own = new LinkedHashSet<>();
    block.inputs().forEach(input -> own.addAll(input.columns()));
    List<Scalar> nested =
        block.where().stream()
            .filter(condition -> !Rewrite.find(List.of(condition), Scalar::hasRel).isEmpty())
            .toList();
    List<Scalar> sums =
        Rewrite.find(
            nested,
            s ->
                (s.is(Op.ADD) || s.is(Op.SUBTRACT))
                    && s.free().size() > 1
                    && own.containsAll(s.free())
                    && isArithmetic(s));
    if (sums.isEmpty() || bindsAgain(nested, own)) {
      return block;
    }
    List<Scalar> cells = new ArrayList<>();
    sums.stream().filter(sum -> cells.stream().noneMatch(sum::matches)).forEachOrdered(cells::add);
    own.stream()
        .filter(column -> nested.stream().anyMatch(condition -> condition.free().contains(column)))
        .forEach(column -> cells.addAll(Scalars.refs(List.of(column))));
    Rel.Select rows =
        Rel.select(
            block.inputs(),
            block.where().stream().filter(condition -> !nested.contains(condition)).toList(),
            cells);
    List<Scalar> worked = rows.refs();
    Rewrite onRows =
        new Rewrite() {
          @Override
          protected Scalar change(Scalar s) {
            for (int i = 0; i < cells.size(); i++) {
              if (s.matches(cells.get(i))) {
                return worked.get(i);
              }
            }
            return descend(s);
          }
        };
    return Rel.select(List.of(rows), onRows.apply(nested), List.of());
  }

  /** A column that a subquery binds again has another meaning there. */
  private static boolean bindsAgain(List<Scalar> conditions, Set<Var> columns) {
    List<Rel> binders = new ArrayList<>();
    new Rewrite() {
      @Override
      protected Rel change(Rel rel) {
        return !Collections.disjoint(rel.columns(), columns) && binders.add(rel)
            ? rel
            : descend(rel);
      }
    }.apply(conditions);
    return !binders.isEmpty();
  }

  /** Nothing in such a term can fail on a row that the subquery would not have read. */
  private static boolean isArithmetic(Scalar s) {
    return (s.is(Op.REF) || s.is(Op.CONSTANT) || s.is(Op.ADD) || s.is(Op.SUBTRACT))
        && s.type().isExactNumber()
        && s.args().stream().allMatch(OuterTerms::isArithmetic);
  }
}
