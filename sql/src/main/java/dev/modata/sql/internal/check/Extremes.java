package dev.modata.sql.internal.check;

import dev.modata.logic.Rational;
import dev.modata.sql.Script;
import dev.modata.sql.internal.syntax.Span;
import dev.modata.sql.internal.tree.Aggregate;
import dev.modata.sql.internal.tree.Rel;
import dev.modata.sql.internal.tree.Rewrite;
import dev.modata.sql.internal.tree.Scalar;
import dev.modata.sql.internal.tree.Scalar.Op;
import dev.modata.sql.internal.tree.Scalars;
import dev.modata.sql.internal.tree.SqlType.Kind;
import dev.modata.sql.internal.tree.Template;
import dev.modata.sql.internal.tree.Var;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Spares DuckDB the pairs of a join that only has to exist. If a table is read through equalities
 * and one inequality, only its least or greatest value for each key can matter. This is applied
 * where at least two tables are read that way, as the join might then have very many pairs.
 */
final class Extremes extends Rewrite {
  private Extremes() {}

  static Scalar reduce(Scalar goal) {
    return new Extremes().apply(goal);
  }

  @Override
  protected Scalar change(Scalar scalar) {
    Scalar s = descend(scalar);
    if (!s.is(Op.EXISTS) || !(s.rel() instanceof Rel.Select top)) {
      return s;
    }
    List<Rel> tables = new ArrayList<>();
    List<Scalar> where = new ArrayList<>();
    inline(top, tables, where);
    boolean lateral = tables.stream().anyMatch(table -> !table.free().isEmpty());
    int reduced = 0;
    for (int i = 0; i < tables.size() && !lateral && tables.size() > 1; i++) {
      Rel extremes = extremes(tables.get(i), where);
      if (extremes != null) {
        tables.set(i, extremes);
        reduced += isKnownTable(extremes) ? 1 : 0;
      }
    }
    return reduced < 2 ? s : Scalars.exists(Rel.select(tables, where, List.of()));
  }

  private static boolean isKnownTable(Rel table) {
    return !table.isSymbolic();
  }

  /** Lists the tables and conditions of nested selections, and returns the cells in their terms. */
  static List<Scalar> inline(Rel.Select select, List<Rel> tables, List<Scalar> where) {
    Map<Var, Scalar> values = new HashMap<>();
    for (Rel input : select.inputs()) {
      if (input instanceof Rel.Select inner
          && inner.inputs().size() > 1
          && inner.free().isEmpty()) {
        List<Scalar> cells = inline(inner, tables, where);
        for (int i = 0; i < cells.size(); i++) {
          values.put(input.columns().get(i), cells.get(i));
        }
      } else {
        tables.add(Rewrite.substitution(values).apply(input));
      }
    }
    Rewrite inlined = Rewrite.substitution(values);
    where.addAll(inlined.apply(select.where()));
    return inlined.apply(select.cells());
  }

  /** Returns the table with one row for each key, or null if more rows may matter. */
  private static @Nullable Rel extremes(Rel table, List<Scalar> where) {
    Set<Var> keys = new LinkedHashSet<>();
    List<Scalar> own = new ArrayList<>();
    List<Scalar> others = new ArrayList<>();
    for (Scalar condition : where) {
      List<Var> read = condition.free().stream().filter(table.columns()::contains).toList();
      if (read.size() == condition.free().size() && !read.isEmpty()) {
        own.add(condition);
      } else if (condition.is(Op.EQUAL) && !read.isEmpty()) {
        keys.addAll(read);
      } else if (!read.isEmpty()) {
        others.add(condition);
      }
    }
    if (others.size() != 1 || !(others.get(0).is(Op.LESS) || others.get(0).is(Op.AT_MOST))) {
      return null;
    }
    Scalar inequality = others.get(0);
    List<Var> loose =
        inequality.free().stream()
            .filter(column -> table.columns().contains(column) && !keys.contains(column))
            .toList();
    if (loose.size() != 1 || loose.get(0).type().is(Kind.OTHER)) {
      return null;
    }
    Var column = loose.get(0);
    int slope =
        combine(slope(inequality.arg(1), column), opposite(slope(inequality.arg(0), column)));
    if (slope == MIXED) {
      return null;
    }
    List<Var> columns = Rel.concat(List.copyOf(keys), loose);
    Rel rows =
        Rel.select(List.of(table), own, Rel.concat(Scalars.refs(columns), List.of(Scalars.TRUE)));
    where.removeAll(own);
    List<Var> cells = rows.columns();
    Aggregate extreme =
        new Aggregate(
            slope > 0 ? Aggregate.Type.MAX : Aggregate.Type.MIN,
            List.of(cells.get(keys.size())),
            cells.get(keys.size() + 1),
            false,
            Template.of(""),
            Span.of(Script.of(""), 0, 0));
    return new Rel.Group(rows, cells.subList(0, keys.size()), List.of(extreme), columns);
  }

  private static final int MIXED = 2;

  /**
   * Returns 1 or -1 if a value only rises or falls with the column and is NULL with it, 0 if it
   * does not read it.
   */
  private static int slope(Scalar s, Var column) {
    if (!s.free().contains(column)) {
      return 0;
    }
    return switch (s.op()) {
      case REF -> 1;
      case CONVERT -> s.arg(0).type().isNumber() ? slope(s.arg(0), column) : MIXED;
      case ADD -> combine(slope(s.arg(0), column), slope(s.arg(1), column));
      case SUBTRACT -> combine(slope(s.arg(0), column), opposite(slope(s.arg(1), column)));
      case MULTIPLY -> {
        int factor = s.arg(0).is(Op.CONSTANT) ? 0 : 1;
        if (!(s.arg(factor).payload() instanceof Rational by)) {
          yield MIXED;
        }
        int slope = slope(s.arg(1 - factor), column);
        yield by.signum() < 0 ? opposite(slope) : slope;
      }
      default -> MIXED;
    };
  }

  /** Tells whether a value is sure to be NULL when the column is. */
  static boolean isNullWith(Scalar s, Var column) {
    return Math.abs(slope(s, column)) == 1;
  }

  private static int opposite(int slope) {
    return slope == MIXED ? MIXED : -slope;
  }

  private static int combine(int a, int b) {
    return a == 0 || a == b ? b : b == 0 ? a : MIXED;
  }
}
