package dev.modata.sql.internal.check;

import dev.modata.logic.internal.normal.Unknowns;
import dev.modata.sql.internal.bind.BoundGoal;
import dev.modata.sql.internal.catalog.Goal;
import dev.modata.sql.internal.db.Database;
import dev.modata.sql.internal.print.Precision;
import dev.modata.sql.internal.print.Printer;
import dev.modata.sql.internal.tree.Family;
import dev.modata.sql.internal.tree.Rel;
import dev.modata.sql.internal.tree.Scalar;
import dev.modata.sql.internal.tree.Scalar.Op;
import dev.modata.sql.internal.tree.Scalars;
import dev.modata.sql.internal.tree.SqlType.Kind;
import dev.modata.sql.internal.tree.Var;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * Has the solver name the rows that make an assertion's {@code EXISTS} true, where DuckDB would
 * have to try all pairs of two large tables to find them again. Each compared column is set equal
 * to a new unknown. That loses no solution, since a compared column is not NULL, and the stricter
 * assertion implies the user's.
 */
public final class Witnesses {
  /** No declared unknown can have this name. */
  private static final String NAME = "";

  private static final long LARGE = 10_000;

  private final Database database;

  public Witnesses(Database database) {
    this.database = database;
  }

  static boolean isWitness(Scalar s) {
    return s.is(Op.MEMBER) && s.family().name().equals(NAME);
  }

  /** Returns the goal, or one that holds for the same values of the script's unknowns. */
  public BoundGoal name(BoundGoal bound) {
    if (bound.goal().sense() != Goal.Sense.HOLD || bound.key() != null) {
      return bound;
    }
    List<Scalar> conjuncts = new ArrayList<>();
    Scalars.addConjuncts(bound.value(), conjuncts);
    List<Scalar> named = conjuncts.stream().map(this::name).toList();
    return named.equals(conjuncts) ? bound : bound.with(Scalars.and(named));
  }

  private Scalar name(Scalar s) {
    if (!s.is(Op.EXISTS) || !s.isSymbolic() || !(s.rel() instanceof Rel.Select top)) {
      return s;
    }
    List<Rel> tables = new ArrayList<>();
    List<Scalar> where = new ArrayList<>();
    Extremes.inline(top, tables, where);
    List<Rel> loose = new ArrayList<>(tables);
    loose.removeIf(table -> where.stream().anyMatch(condition -> pins(condition, table)));
    // One inequality is left to Extremes. The tables are counted only if there are more.
    if (tables.stream().anyMatch(table -> !table.free().isEmpty())
        || links(where, loose).size() < 2) {
      return s;
    }
    loose.removeIf(table -> size(table) < LARGE);
    List<Scalar> links = links(where, loose);
    if (links.size() < 2) {
      return s;
    }
    for (Var column : compared(links)) {
      Family value = new Family(NAME, column.type(), Unknowns.Range.INTEGERS, 1);
      where.add(
          Scalars.test(Op.EQUAL, Scalars.ref(column), Scalars.member(value, Scalars.integer(0))));
    }
    return Scalars.exists(Rel.select(tables, where, List.of()));
  }

  private static boolean reads(Scalar s, Rel table) {
    return !Collections.disjoint(s.free(), table.columns());
  }

  /** Tells whether a condition already sets a column of the table to an unknown. */
  private static boolean pins(Scalar condition, Rel table) {
    return condition.is(Op.EQUAL)
        && condition.isSymbolic()
        && condition.free().size() == 1
        && reads(condition, table);
  }

  /** Returns the inequalities that read two of the tables. */
  private static List<Scalar> links(List<Scalar> where, List<Rel> tables) {
    return where.stream()
        .filter(test -> test.is(Op.LESS) || test.is(Op.AT_MOST))
        .filter(test -> tables.stream().filter(table -> reads(test, table)).count() > 1)
        .toList();
  }

  /** Returns the whole numbers, decimals and dates with which an inequality would be NULL. */
  private static Set<Var> compared(List<Scalar> links) {
    Set<Var> columns = new LinkedHashSet<>();
    for (Scalar link : links) {
      for (Var column : link.free()) {
        if ((column.type().is(Kind.INTEGER)
                || column.type().is(Kind.DECIMAL)
                || column.type().is(Kind.DATE))
            && link.args().stream().anyMatch(side -> Extremes.isNullWith(side, column))) {
          columns.add(column);
        }
      }
    }
    return columns;
  }

  /** Returns the number of known rows that a table is made from. */
  private long size(Rel table) {
    if (table instanceof Rel.Frozen frozen) {
      return frozen.size();
    }
    if (table instanceof Rel.Stored stored) {
      return size(stored.definition());
    }
    return table.inputs().isEmpty() && table.isClosedAndKnown()
        ? database.count("SELECT count(*) FROM " + new Printer(Precision.MACHINE).from(table))
        : table.inputs().stream().mapToLong(this::size).sum();
  }
}
