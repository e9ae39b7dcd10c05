package dev.modata.sql.internal.translate;

import dev.modata.logic.Rational;
import dev.modata.sql.internal.tree.Rel;
import dev.modata.sql.internal.tree.Rewrite;
import dev.modata.sql.internal.tree.Scalar;
import dev.modata.sql.internal.tree.Scalar.Op;
import dev.modata.sql.internal.tree.Scalars;
import dev.modata.sql.internal.tree.SqlType;
import dev.modata.sql.internal.tree.Template;
import dev.modata.sql.internal.tree.Var;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Flat blocks as one table of all the rows that they may have, each with the condition under which
 * it is there. DuckDB can then sort and number those rows, and a helper unknown can belong to each.
 */
final class ListedRows {
  private final Scaffolding scaffolding;
  private Rel.Frozen table;
  private final List<Scalar> presence = new ArrayList<>();
  private final List<Scalar> cells = new ArrayList<>();

  /** Lists blocks that have no copies, of which there is at least one. */
  ListedRows(Scaffolding scaffolding, List<Rel.Select> given) {
    this.scaffolding = scaffolding;
    List<Rel.Select> blocks =
        given.stream().map(block -> (Rel.Select) new Choices(block.where()).apply(block)).toList();
    List<Var> columns = new ArrayList<>(List.of(new Var(SqlType.INTEGER, false)));
    List<Map<Var, Scalar>> contents = new ArrayList<>();
    blocks.forEach(
        block ->
            contents.add(new HashMap<>(Map.of(columns.get(0), Scalars.integer(contents.size())))));
    Scalar kind = Scalars.ref(columns.get(0));
    List<Rewrite> readers = new ArrayList<>();
    List<Scalar> conditions = new ArrayList<>();
    for (Rel.Select block : blocks) {
      Map<Var, Scalar> moved = new HashMap<>();
      for (Var column : readByUnknowns(block)) {
        Var copy = new Var(column.type(), false);
        columns.add(copy);
        contents.get(readers.size()).put(copy, Scalars.ref(column));
        moved.put(column, Scalars.ref(copy));
      }
      Rewrite reader = Rewrite.substitution(moved);
      readers.add(reader);
      conditions.add(
          reader.apply(
              Scalars.and(block.where().stream().filter(test -> !isKnown(test, block)).toList())));
    }
    Scalars.addConjuncts(byKind(kind, conditions), presence);
    for (int i = 0; i < blocks.get(0).cells().size(); i++) {
      List<Scalar> options = new ArrayList<>();
      Var shared = new Var(blocks.get(0).cells().get(i).type(), false);
      for (Rel.Select block : blocks) {
        Scalar cell = block.cells().get(i);
        Scalar same = blocks.size() == 1 ? earlier(block, i) : null;
        if (same != null || (cell.is(Op.CONSTANT) && blocks.size() == 1) || !isKnown(cell, block)) {
          options.add(same != null ? same : readers.get(options.size()).apply(cell));
        } else {
          contents.get(options.size()).put(shared, cell);
          options.add(Scalars.ref(shared));
        }
      }
      if (options.stream().anyMatch(option -> option.free().contains(shared))) {
        columns.add(shared);
      }
      cells.add(byKind(kind, options));
    }
    List<Rel> branches = new ArrayList<>();
    for (Rel.Select block : blocks) {
      Map<Var, Scalar> own = contents.get(branches.size());
      branches.add(
          Rel.select(
              block.inputs(),
              block.where().stream().filter(test -> isKnown(test, block)).toList(),
              columns.stream()
                  .map(column -> own.getOrDefault(column, Scalars.constant(null, column.type())))
                  .toList()));
    }
    Rel.Frozen rows = scaffolding.freeze(Rel.union(branches));
    table =
        new Rel.Frozen(
            rows.snapshot(), rows.size(), Rel.concat(rows.columns().subList(0, 1), columns));
  }

  private @Nullable Scalar earlier(Rel.Select block, int cell) {
    for (int i = 0; i < cell; i++) {
      if (block.cells().get(i).matches(block.cells().get(cell))) {
        return cells.get(i);
      }
    }
    return null;
  }

  /** Tells whether a block's own sources decide a value. */
  static boolean isKnown(Scalar value, Rel.Select block) {
    return !value.isSymbolic() && Collections.disjoint(value.free(), block.free());
  }

  private static Set<Var> readByUnknowns(Rel.Select block) {
    Set<Var> read = new LinkedHashSet<>();
    block.scalars().stream()
        .filter(value -> !isKnown(value, block))
        .forEach(value -> read.addAll(value.free()));
    read.removeAll(block.free());
    return read;
  }

  /** Returns the option of the block that a row comes from. */
  private static Scalar byKind(Scalar kind, List<Scalar> options) {
    Scalar last = options.get(options.size() - 1);
    List<Scalar> args = new ArrayList<>();
    for (int i = 0; i < options.size(); i++) {
      if (!options.get(i).matches(last)) {
        args.addAll(List.of(Scalars.test(Op.EQUAL, kind, Scalars.integer(i)), options.get(i)));
      }
    }
    return args.isEmpty()
        ? last
        : Scalars.of(Op.CASE, last.type(), Rel.concat(args, List.of(last)));
  }

  Rel.Frozen table() {
    return table;
  }

  Scalar present() {
    return Scalars.and(presence);
  }

  List<Scalar> cells() {
    return cells;
  }

  Rel.Select block() {
    return Rel.select(List.of(table), presence, cells);
  }

  /**
   * Adds columns of known expressions or window functions. Rows keep their positions and the old
   * columns their names, so every expression over the table stays valid.
   */
  List<Scalar> extend(List<Scalar> known) {
    List<Var> added = Var.holding(known);
    Scalar order =
        Scalars.call(Template.of("ORDER BY ", " ASC"), SqlType.NULL, List.of(table.position()));
    List<Scalar> all = Rel.concat(table.data(), known);
    Rel.Frozen rows = scaffolding.freeze(new Rel.Ordered(table, all, order, Var.holding(all)));
    table = new Rel.Frozen(rows.snapshot(), rows.size(), Rel.concat(table.columns(), added));
    return Scalars.refs(added);
  }

  /** Returns the same rows and columns, in the order of a known value. */
  Rel sortedBy(Scalar key) {
    Scalar order = Scalars.call(Template.of("ORDER BY ", " ASC"), SqlType.NULL, List.of(key));
    Rel.Frozen rows =
        scaffolding.freeze(
            new Rel.Ordered(table, table.refs(), order, Var.copies(table.columns())));
    return new Rel.Frozen(
        rows.snapshot(), rows.size(), Rel.concat(rows.columns().subList(0, 1), table.columns()));
  }

  /** Returns that no candidate, there or not, meets a condition. */
  Scalar none(Scalar condition) {
    return Scalars.not(
        Flattener.exists(
            List.of(Rel.select(List.of(table), List.of(), List.of())), cells -> condition));
  }

  /** Returns the total of a number over the rows that are there, or 0. */
  Scalar sum(Scalar number) {
    SqlType type = number.type().widen(SqlType.HUGEINT);
    return Scalars.of(
        Op.COALESCE,
        type,
        Scalars.over(
            Op.SUM,
            type,
            Flattener.blocks(List.of(block().refine(List.of(), List.of(number))), type)),
        Scalars.constant(Rational.ZERO, type));
  }

  /** Returns how many of the rows that are there meet a condition. */
  Scalar count(Scalar condition) {
    return Grouping.count(block().refine(List.of(condition), List.of()));
  }

  /** Tells whether no two rows agree in all of some known values. */
  boolean isKey(List<Scalar> values) {
    return scaffolding.count(
            Rel.distinct(
                Rel.select(List.of(table), List.of(), Rel.concat(values, List.of(Scalars.TRUE)))))
        == table.size();
  }

  /**
   * Returns whether a value is NULL, as a known condition or FALSE wherever its form shows that.
   */
  Scalar isNull(Scalar value) {
    if (!value.isSymbolic()) {
      return falseIfNever(Scalars.isNull(value));
    }
    List<Scalar> args = value.args();
    return switch (value.op()) {
      case ADD, SUBTRACT, MULTIPLY, ABS, CONVERT, ROUND, FLOOR, RECODE, NOT, EQUAL, LESS, AT_MOST ->
          Scalars.or(args.stream().map(this::isNull).toList());
      case COALESCE, LEAST, GREATEST -> Scalars.and(args.stream().map(this::isNull).toList());
      case EXISTS, SAME, IS_NULL -> Scalars.FALSE;
      case AND, OR ->
          args.stream().allMatch(arg -> isNull(arg).isNeverTrue())
              ? Scalars.FALSE
              : Scalars.isNull(value);
      case CASE -> choiceIsNull(args);
      case SUM, MIN, MAX, ONLY -> subqueryIsNull(value);
      default -> Scalars.isNull(value);
    };
  }

  private Scalar falseIfNever(Scalar known) {
    boolean never =
        !known.is(Op.CONSTANT)
            && table.columns().containsAll(known.free())
            && scaffolding.count(Rel.select(List.of(table), List.of(known), List.of())) == 0;
    return never ? Scalars.FALSE : known;
  }

  private Scalar subqueryIsNull(Scalar value) {
    Scalar none =
        Scalars.not(
            Flattener.exists(
                ((Rel.Blocks) value.rel()).blocks(), row -> Scalars.not(isNull(row.get(0)))));
    return none.isSymbolic()
            || !table.columns().containsAll(none.free())
            || !falseIfNever(none).isNeverTrue()
        ? Scalars.isNull(value)
        : Scalars.FALSE;
  }

  private Scalar choiceIsNull(List<Scalar> args) {
    // A condition that was cast to a number has no third case unless it is NULL.
    boolean exhaustive =
        args.size() == 5
            && args.get(2).matches(Scalars.not(args.get(0)))
            && isNull(args.get(0)).isNeverTrue();
    int last = exhaustive ? 3 : args.size() - 1;
    Scalar rest = isNull(args.get(last));
    for (int i = (last & ~1) - 2; i >= 0; i -= 2) {
      Scalar then = isNull(args.get(i + 1));
      rest = then.matches(rest) ? rest : Scalars.choose(args.get(i), then, rest);
    }
    return rest;
  }
}
