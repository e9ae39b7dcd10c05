package dev.modata.sql.internal.translate;

import dev.modata.sql.internal.db.Database;
import dev.modata.sql.internal.print.Precision;
import dev.modata.sql.internal.print.Printer;
import dev.modata.sql.internal.tree.Failures;
import dev.modata.sql.internal.tree.Rel;
import dev.modata.sql.internal.tree.Rewrite;
import dev.modata.sql.internal.tree.Scalar;
import dev.modata.sql.internal.tree.Scalar.Op;
import dev.modata.sql.internal.tree.Scalars;
import dev.modata.sql.internal.tree.Var;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.StringJoiner;
import java.util.function.Function;

/**
 * Decides what DuckDB does for a block. It joins two sources where a known equality links them
 * without multiplying their rows, or where an expression that only it can evaluate reads both, and
 * applies every known condition that stays within the result.
 */
final class Planner {
  /** A side this small cannot multiply the other's rows by much. */
  private static final int TINY = 8;

  /** A block whose sources are units; its conditions are those that no unit applies. */
  record Plan(List<Unit> units, List<Scalar> where, List<Scalar> copies, List<Scalar> cells) {}

  private final Database database;
  private final Map<String, Boolean> keys = new HashMap<>();

  Planner(Database database) {
    this.database = database;
  }

  /** Tells whether the solver cannot evaluate a known operation from the values of its operands. */
  static boolean isOpaque(Scalar s) {
    return !s.isSymbolic()
        && (s.is(Op.CALL)
            || Failures.roundsDouble(s)
            || (s.hasRel() && !(s.rel() instanceof Rel.Blocks)));
  }

  /** Plans a block, given the unit of each outer column. */
  Plan plan(Rel.Select flat, Function<Var, Unit> outer) {
    Rel.Select block = importing((Rel.Select) new Choices(flat.where()).apply(flat), outer);
    List<Unit> units = new ArrayList<>(block.inputs().stream().map(Unit::of).toList());
    if (units.size() > 1) {
      opaque(block).forEach(value -> Unit.merge(units, value.free()));
      for (boolean joined = true; joined && units.size() > 1; ) {
        joined = joinOnKey(units, block.where());
      }
    }
    units.replaceAll(unit -> unit.filteredBy(block.where()));
    List<Scalar> where = new ArrayList<>(Certainty.withoutImplied(block.where()));
    units.forEach(unit -> where.removeAll(unit.filters()));
    return new Plan(units, where, block.copies(), block.cells());
  }

  /** Returns the opaque expressions in a block that read no source of a subquery of it. */
  private static List<Scalar> opaque(Rel.Select block) {
    Set<Var> inReach = new HashSet<>(block.free());
    block.inputs().forEach(source -> inReach.addAll(source.columns()));
    List<Scalar> found = Rewrite.find(block.scalars(), Planner::isOpaque);
    found.removeIf(value -> !inReach.containsAll(value.free()));
    return found;
  }

  /**
   * Where an opaque expression reads an outer unit and something else, gives the block a source of
   * that unit's distinct values to read instead, matched with the outer row.
   */
  private static Rel.Select importing(Rel.Select block, Function<Var, Unit> outer) {
    if (block.free().isEmpty()) {
      return block;
    }
    Map<Unit, Set<Var>> imports = new LinkedHashMap<>();
    for (Scalar value : opaque(block)) {
      List<Var> read = value.free().stream().filter(block.free()::contains).toList();
      if (!read.isEmpty() && !outer.apply(read.get(0)).decides(value)) {
        read.forEach(
            column ->
                imports
                    .computeIfAbsent(outer.apply(column), unused -> new LinkedHashSet<>())
                    .add(column));
      }
    }
    if (imports.isEmpty()) {
      return block;
    }
    // With the columns of the known conditions imported too, DuckDB applies those in its join.
    for (Scalar condition : block.where()) {
      imports.forEach(
          (unit, columns) ->
              condition.free().stream()
                  .filter(
                      column ->
                          !condition.isSymbolic()
                              && block.free().contains(column)
                              && unit.has(column))
                  .forEach(columns::add));
    }
    List<Rel> sources = new ArrayList<>(block.inputs());
    List<Scalar> matches = new ArrayList<>();
    Map<Var, Scalar> copies = new HashMap<>();
    imports.forEach(
        (unit, columns) -> {
          List<Scalar> read = Scalars.refs(List.copyOf(columns));
          Rel values = Rel.distinct(unit.rows(read));
          sources.add(values);
          matches.add(Scalars.same(values.refs(), read));
          copies.putAll(Flattener.bindings(List.copyOf(columns), values.refs()));
        });
    Rewrite inside = Rewrite.substitution(copies);
    return new Rel.Select(
            sources,
            inside.apply(block.where()),
            inside.apply(block.copies()),
            List.of(),
            List.of())
        .refine(matches, inside.apply(block.cells()));
  }

  private static boolean isEquality(Scalar condition) {
    return condition.is(Op.EQUAL) || condition.is(Op.SAME);
  }

  /** Joins one pair of units, if there is one to join. Those that are looked up stay apart. */
  private boolean joinOnKey(List<Unit> units, List<Scalar> where) {
    List<Unit> free = units.stream().filter(unit -> !isLookedUp(unit, where)).toList();
    for (int i = 0; i < free.size(); i++) {
      for (Unit b : free.subList(i + 1, free.size())) {
        Unit a = free.get(i);
        List<Scalar> left = new ArrayList<>();
        List<Scalar> right = new ArrayList<>();
        for (Scalar condition : where) {
          for (int side = 0; side < 2 && isEquality(condition); side++) {
            if (a.decides(condition.arg(side)) && b.decides(condition.arg(1 - side))) {
              left.add(condition.arg(side));
              right.add(condition.arg(1 - side));
            }
          }
        }
        if (!left.isEmpty()
            && (isTiny(a)
                || isTiny(b)
                || isKey(b.filteredBy(where), right)
                || isKey(a.filteredBy(where), left))) {
          Set<Var> read = new HashSet<>(left.get(0).free());
          read.addAll(right.get(0).free());
          Unit.merge(units, read);
          return true;
        }
      }
    }
    return false;
  }

  static boolean isLookedUp(Unit unit, List<Scalar> where) {
    return where.stream()
        .anyMatch(
            condition ->
                isEquality(condition)
                    && condition.isSymbolic()
                    && condition.args().stream().anyMatch(unit::decides));
  }

  private static boolean isTiny(Unit unit) {
    Rel.Frozen frozen = unit.whole();
    return frozen != null && frozen.size() <= TINY;
  }

  /** Estimates whether the values tell a unit's rows apart, or it has very few. */
  private boolean isKey(Unit unit, List<Scalar> values) {
    return Precision.attempt(
        precision -> {
          Printer printer = new Printer(precision);
          String clauses = printer.clauses(unit.sources(), unit.filters());
          StringJoiner hash = new StringJoiner(", ", "hash(", ")");
          values.forEach(value -> hash.add(printer.exact(value)));
          String sql =
              "SELECT count(*) <= greatest("
                  + TINY
                  + ", 1.25 * approx_count_distinct("
                  + hash
                  + "))"
                  + clauses;
          return keys.computeIfAbsent(sql, query -> Objects.equals(database.value(query), true));
        });
  }
}
