package dev.modata.sql.internal.tree;

import dev.modata.sql.internal.tree.Scalar.Op;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Traces columns back to the known rows that they come from. Conditions on the way are left out, so
 * the rows found hold every value that an expression can have, and maybe more.
 */
public final class Origins {
  /** A product of tables is only sampled, since the join that was meant may be far smaller. */
  private static final int MOST_PAIRS = 1_000_000;

  private final Map<Var, Rel> owners = new HashMap<>();
  private final List<Rel> waiting = new ArrayList<>();
  private final Rewrite indexer =
      new Rewrite() {
        @Override
        protected Rel change(Rel rel) {
          if (rel instanceof Rel.Stored stored) {
            apply(stored.definition());
          }
          descend(rel);
          // A relation that passes columns on as they are comes after the one that made them.
          rel.columns().forEach(column -> owners.putIfAbsent(column, rel));
          return rel;
        }
      };

  /** Makes the columns of a relation, and of all beneath it, traceable. */
  public void add(Rel rel) {
    waiting.add(rel);
  }

  private @Nullable Rel owner(Var column) {
    waiting.forEach(indexer::apply);
    waiting.clear();
    return owners.get(column);
  }

  /** Tells whether a value comes out of a function, and is not just copied from a table. */
  public boolean isComputed(Scalar value) {
    if (value.is(Op.ONLY)) {
      add(value.rel());
      return isComputed(value.rel().refs().get(0));
    }
    if (!value.is(Op.REF)) {
      return value.is(Op.CALL) || value.args().stream().anyMatch(this::isComputed);
    }
    Rel owner = owner(value.column());
    if (owner == null) {
      return true;
    }
    int index = owner.columns().indexOf(value.column());
    return definitions(owner).stream().anyMatch(cells -> isComputed(cells.get(index)));
  }

  /** Returns the expressions that a relation's columns hold, in each of its branches. */
  private static List<List<Scalar>> definitions(Rel rel) {
    if (rel instanceof Rel.Stored stored) {
      return List.of(stored.definition().refs());
    }
    if (rel instanceof Rel.Select select) {
      return List.of(select.cells());
    }
    return rel instanceof Rel.Union ? rel.inputs().stream().map(Rel::refs).toList() : List.of();
  }

  /** Returns closed, known rows with the expression's values; what cannot be traced is NULL. */
  public Rel values(Scalar value) {
    return over(List.of(), List.of(value));
  }

  private Rel over(List<Rel> lateral, List<Scalar> wanted) {
    List<Scalar> cells = new ArrayList<>(wanted);
    // A function may fail on a row that the query's conditions keep from it.
    cells.replaceAll(
        cell -> cell.isSymbolic() ? Scalars.constant(null, cell.type()) : Scalars.attempted(cell));
    Map<Rel, List<Var>> read = new LinkedHashMap<>();
    for (Var column : Rel.select(lateral, List.of(), cells).free()) {
      Rel owner = owner(column);
      read.computeIfAbsent(
              owner == null ? nulls(List.of(column)) : owner, unused -> new ArrayList<>())
          .add(column);
    }
    List<Rel> sources = new ArrayList<>();
    read.forEach((owner, columns) -> sources.add(rows(owner, columns)));
    Rel rows = Rel.select(Rel.concat(sources, lateral), List.of(), cells);
    if (sources.size() < 2) {
      return rows;
    }
    Scalar limit = Scalars.call(Template.of("LIMIT " + MOST_PAIRS), SqlType.NULL, List.of());
    return new Rel.Ordered(rows, rows.refs(), limit, rows.columns());
  }

  private Rel rows(Rel owner, List<Var> columns) {
    List<Rel> branches = new ArrayList<>();
    for (List<Scalar> cells : definitions(owner)) {
      branches.add(
          over(
              List.of(),
              columns.stream().map(c -> cells.get(owner.columns().indexOf(c))).toList()));
    }
    if (branches.isEmpty()) {
      branches.add(
          owner.isSymbolic()
              ? nulls(Var.copies(columns))
              : over(List.of(owner), Scalars.refs(columns)));
    }
    return new Rel.Union(branches, columns);
  }

  private static Rel nulls(List<Var> columns) {
    return new Rel.Values(
        columns.stream().map(column -> Scalars.constant(null, column.type())).toList(), columns);
  }
}
