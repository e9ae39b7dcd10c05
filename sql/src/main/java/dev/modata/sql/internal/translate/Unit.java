package dev.modata.sql.internal.translate;

import dev.modata.sql.internal.tree.Rel;
import dev.modata.sql.internal.tree.Rewrite;
import dev.modata.sql.internal.tree.Scalar;
import dev.modata.sql.internal.tree.Var;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Known sources that DuckDB joins and filters, and whose rows the solver sees as one table. */
public record Unit(List<Rel> sources, List<Scalar> filters) {
  static Unit of(Rel source) {
    return new Unit(List.of(source), List.of());
  }

  /** Returns a block's sources, joined wherever a known condition links them. */
  public static List<Unit> linked(Rel.Select block) {
    List<Unit> units = new ArrayList<>(block.inputs().stream().map(Unit::of).toList());
    for (Scalar condition : block.where()) {
      if (!condition.isSymbolic() && Collections.disjoint(condition.free(), block.free())) {
        merge(units, condition.free());
      }
    }
    units.replaceAll(unit -> unit.filteredBy(block.where()));
    return units;
  }

  /** Replaces the units that have any of the columns by their product. */
  static void merge(List<Unit> units, Set<Var> columns) {
    List<Unit> read = units.stream().filter(unit -> unit.hasAny(columns)).toList();
    if (read.size() > 1) {
      List<Rel> sources = new ArrayList<>();
      read.forEach(unit -> sources.addAll(unit.sources));
      units.set(units.indexOf(read.get(0)), new Unit(sources, List.of()));
      units.removeAll(read);
    }
  }

  boolean has(Var column) {
    for (Rel source : sources) {
      if (source.columns().contains(column)) {
        return true;
      }
    }
    return false;
  }

  boolean hasAny(Set<Var> columns) {
    return columns.stream().anyMatch(this::has);
  }

  /** Tells whether an expression is known, and reads this unit and nothing else. */
  boolean decides(Scalar value) {
    return !value.isSymbolic()
        && !value.free().isEmpty()
        && value.free().stream().allMatch(this::has);
  }

  /** Returns the same sources under those of the conditions that they decide. */
  Unit filteredBy(List<Scalar> conditions) {
    return new Unit(sources, conditions.stream().filter(this::decides).toList());
  }

  /** Returns the snapshot whose rows these are, all of them and in order, if there is one. */
  Rel.@Nullable Frozen whole() {
    return sources.size() == 1 && filters.isEmpty() && sources.get(0) instanceof Rel.Frozen frozen
        ? frozen
        : null;
  }

  /** Tells whether counting the rows first costs less than growing their arrays as they come. */
  boolean isQuickToCount() {
    return sources.size() == 1
        && isPlainRead(sources.get(0))
        && Rewrite.find(filters, Planner::isOpaque).isEmpty();
  }

  private static boolean isPlainRead(Rel rel) {
    if (rel instanceof Rel.Select select) {
      return select.inputs().size() == 1
          && isPlainRead(select.inputs().get(0))
          && select.scalars().stream().allMatch(cell -> cell.is(Scalar.Op.REF));
    }
    return rel instanceof Rel.Frozen || (rel instanceof Rel.Scan scan && !scan.table().isEmpty());
  }

  public Rel rows(List<Scalar> cells) {
    return Rel.select(sources, filters, cells);
  }
}
