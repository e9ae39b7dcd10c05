package dev.modata.sql.internal.store;

import dev.modata.sql.internal.bind.Binder;
import dev.modata.sql.internal.catalog.Revision;
import dev.modata.sql.internal.syntax.Place;
import dev.modata.sql.internal.translate.Flattener;
import dev.modata.sql.internal.tree.Rel;
import dev.modata.sql.internal.tree.Rewrite;
import dev.modata.sql.internal.tree.Scalar;
import dev.modata.sql.internal.tree.Scalars;
import dev.modata.sql.internal.tree.Template;
import java.util.ArrayList;
import java.util.List;

/**
 * Applies an UPDATE or DELETE to the parts of a table. Rows that a known condition leaves alone
 * stay apart from the others, so that known rows stay known.
 */
public record Reviser(Tables tables, Binder binder, Revision revision, Place place) {
  /** Returns what becomes of a part, given the new values and then the condition. */
  public List<Rel> apply(Rel part, List<Scalar> bound) {
    List<Integer> assigned = revision.assigned();
    Rel rows = part;
    List<Scalar> old = part.refs();
    List<Scalar> values = bound.subList(0, assigned.size());
    Scalar condition = bound.get(assigned.size());
    if (!assigned.isEmpty() && Template.anyVolatile(List.of(condition))) {
      // Two selections read the condition, so it is drawn once beforehand.
      rows = store(part, Scalars.TRUE, Rel.concat(old, List.of(condition))).get(0);
      condition = rows.refs().get(old.size());
      old = rows.refs().subList(0, old.size());
      values = Rewrite.substitution(Flattener.bindings(part.columns(), old)).apply(values);
    }
    boolean certain = !condition.varies();
    List<Rel> parts = new ArrayList<>();
    if (certain && !condition.isTrue()) {
      parts.addAll(store(rows, Scalars.isNotTrue(condition), old));
    }
    if (certain && assigned.isEmpty()) {
      return parts;
    }
    List<Scalar> cells = new ArrayList<>(old);
    for (int i = 0; i < assigned.size(); i++) {
      cells.add(
          certain
              ? values.get(i)
              : binder.either(condition, values.get(i), old.get(assigned.get(i)), place));
    }
    if (assigned.isEmpty()) {
      cells.add(condition);
    }
    boolean varies = cells.subList(old.size(), cells.size()).stream().anyMatch(Scalar::varies);
    for (Rel both : store(rows, certain ? condition : Scalars.TRUE, cells)) {
      if (varies) {
        revision.parts().add(both);
      }
      parts.addAll(after(both, old.size()));
    }
    return parts;
  }

  /** Returns the new rows, from those that hold the old cells and then the change. */
  private List<Rel> after(Rel both, int width) {
    List<Scalar> cells = new ArrayList<>(both.refs().subList(0, width));
    List<Scalar> change = both.refs().subList(width, both.columns().size());
    for (int i = 0; i < revision.assigned().size(); i++) {
      cells.set(revision.assigned().get(i), change.get(i));
    }
    return store(
        both,
        revision.assigned().isEmpty() ? Scalars.isNotTrue(change.get(0)) : Scalars.TRUE,
        cells);
  }

  private List<Rel> store(Rel rows, Scalar condition, List<Scalar> cells) {
    return tables.store(
        Rel.select(List.of(rows), List.of(), List.of()).refine(List.of(condition), cells), place);
  }
}
