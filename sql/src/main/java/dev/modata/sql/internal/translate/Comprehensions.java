package dev.modata.sql.internal.translate;

import dev.modata.logic.internal.normal.Assignment;
import dev.modata.logic.internal.normal.Expr;
import dev.modata.logic.internal.normal.Exprs;
import dev.modata.logic.internal.normal.Row;
import dev.modata.solver.internal.drive.Driver;
import dev.modata.sql.internal.db.DatabaseException;
import dev.modata.sql.internal.syntax.Place;
import dev.modata.sql.internal.tree.Rel;
import dev.modata.sql.internal.tree.Rewrite;
import dev.modata.sql.internal.tree.Scalar;
import dev.modata.sql.internal.tree.Scalar.Op;
import dev.modata.sql.internal.tree.Scalars;
import dev.modata.sql.internal.tree.SqlType.Kind;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;

/** Lowers subqueries: each block becomes a comprehension with a row for each of its units. */
final class Comprehensions {
  /** A lowered block. Each of its rows stands for as many as the product of the copies. */
  private record Each(
      List<Row> rows, Expr where, List<Expr> copies, List<Integer> most, List<Value> cells) {
    Expr present(Expr condition) {
      List<Expr> all = new ArrayList<>(List.of(where, condition));
      copies.forEach(count -> all.add(Exprs.atMost(Exprs.ONE, count)));
      return Exprs.and(all);
    }

    /** Returns a comprehension that yields the values once for each copy but for those of one. */
    Expr expand(int except, Expr condition, List<Expr> values) {
      List<Row> all = new ArrayList<>(rows);
      List<Expr> conditions = new ArrayList<>(List.of(where, condition));
      for (int i = 0; i < copies.size(); i++) {
        if (i != except && most.get(i) == 1) {
          conditions.add(Exprs.atMost(Exprs.ONE, copies.get(i)));
        } else if (i != except) {
          Row copy = new Row(most.get(i));
          all.add(copy);
          conditions.add(Exprs.less(Exprs.position(copy), copies.get(i)));
        }
      }
      return Exprs.each(all, Exprs.and(conditions), values);
    }

    Expr total(Expr condition, Expr value) {
      int factor = value.isKnown() && !most.isEmpty() ? most.indexOf(Collections.max(most)) : -1;
      return expand(
          factor,
          condition,
          List.of(factor < 0 ? value : Exprs.multiply(value, copies.get(factor))));
    }
  }

  private final Lowering lowering;
  private final Sources sources;
  private final Planner planner;
  private final Place goal;

  Comprehensions(Lowering lowering, Sources sources, Planner planner, Place goal) {
    this.lowering = lowering;
    this.sources = sources;
    this.planner = planner;
    this.goal = goal;
  }

  Value lower(Scalar s, BoundRows frame) {
    if (s.is(Op.REACHES)) {
      return Value.certain(Exprs.reached(tuples(((Rel.Blocks) s.rel()).blocks(), frame)));
    }
    List<Each> blocks = new ArrayList<>();
    for (Rel.Select block : ((Rel.Blocks) s.rel()).blocks()) {
      open(summarized(s, block, frame), frame, blocks);
    }
    return lowering.guarded(() -> fold(s, blocks, frame));
  }

  /** Lets DuckDB reduce a known block to its one row of the result, if it can do so alone. */
  private static Rel.Select summarized(Scalar s, Rel.Select block, BoundRows frame) {
    if (block.isSymbolic()
        || block.inputs().isEmpty()
        || s.is(Op.ONLY)
        || s.type().is(Kind.FRACTION)) {
      return block;
    }
    Scalar part =
        s.is(Op.EXISTS)
            ? Scalars.exists(OuterTerms.hoisted(block))
            : Scalars.over(s.op(), s.type(), block);
    if (!part.free().isEmpty() && frame.decider(part) == null) {
      return block;
    }
    return s.is(Op.EXISTS)
        ? Rel.select(List.of(), List.of(part), List.of())
        : Rel.select(List.of(), List.of(), List.of(part));
  }

  private Value fold(Scalar s, List<Each> blocks, BoundRows frame) {
    if (s.is(Op.EXISTS)) {
      return Value.certain(exists(blocks, each -> Exprs.TRUE));
    }
    Place place = s.place(goal);

    Expr any = exists(blocks, each -> Exprs.not(each.cells.get(0).isNull()));
    Set<Expr> zeroIfEmpty = new HashSet<>();
    if (s.payload() instanceof Grouping.Tag tag) {
      zeroIfEmpty = frame.zeroIfEmpty.computeIfAbsent(tag.group(), unused -> new HashSet<>());
      if (!tag.filtered() && blocks.stream().noneMatch(each -> each.cells.get(0).mayBeNull())) {
        any = Exprs.TRUE;
      }
    }
    if (Certainty.EXACTLY_ONE.equals(s.payload())
        && blocks.stream().noneMatch(each -> each.cells.get(0).mayBeNull())) {
      any = Exprs.TRUE;
    }
    zeroIfEmpty.add(any);
    if (s.is(Op.ONLY) && !(s.payload() instanceof Certainty)) {
      Expr count =
          Exprs.sum(blocks.stream().map(each -> each.total(Exprs.TRUE, Exprs.ONE)).toList());
      Expr several = Exprs.less(Exprs.ONE, count);
      if (sources.isFetched()
          && several.isKnown()
          && several.freeRows().isEmpty()
          && frame.parent == null
          && Driver.evaluate(several, new Assignment()).signum() != 0) {
        throw place.error(
            place.quote() + " stands for one value, but gives several rows",
            "Aggregate them, or compare each with ALL or ANY.");
      }
      frame.faults.add(several);
    }
    if (s.type().is(Kind.BOOLEAN)) {
      boolean all = s.is(Op.MIN);
      Expr decided =
          exists(blocks, each -> all ? each.cells.get(0).isFalse() : each.cells.get(0).number());
      zeroIfEmpty.add(decided);
      Expr other = Exprs.and(any, Exprs.not(decided));
      return new Value(all ? other : decided, Exprs.not(any), all ? decided : other, true, null);
    }
    boolean adds = s.is(Op.SUM) || s.is(Op.ONLY);
    if (!adds) {
      lowering.requireOrder(s, place);
    }
    List<Expr> parts = new ArrayList<>();
    for (Each each : blocks) {
      Value cell = each.cells.get(0);
      Expr defined = Exprs.not(cell.isNull());
      parts.add(
          adds
              ? each.total(cell.zeroIfNull() ? Exprs.TRUE : defined, cell.number())
              : Exprs.each(
                  each.rows,
                  each.present(defined),
                  s.is(Op.MIN) ? Exprs.negate(cell.number()) : cell.number()));
    }
    Expr number = adds ? Exprs.sum(parts) : Exprs.max(parts);
    zeroIfEmpty.add(number);
    return Value.of(s.is(Op.MIN) ? Exprs.negate(number) : number, Exprs.not(any), true);
  }

  private static Expr exists(List<Each> blocks, Function<Each, Expr> condition) {
    List<Expr> any = new ArrayList<>();
    blocks.forEach(each -> any.add(Exprs.exists(each.rows, each.present(condition.apply(each)))));
    return Exprs.or(any);
  }

  Expr distinct(List<Rel.Select> blocks, BoundRows frame) {
    return Exprs.distinct(tuples(blocks, frame));
  }

  /** Returns comprehensions of the rows that have no NULL. */
  private List<Expr> tuples(List<Rel.Select> blocks, BoundRows frame) {
    List<Each> opened = new ArrayList<>();
    blocks.forEach(block -> open(block, frame, opened));
    List<Expr> tuples = new ArrayList<>();
    for (Each each : opened) {
      Expr anyNull = Exprs.or(each.cells.stream().map(Value::isNull).toList());
      List<Expr> numbers = each.cells.stream().map(Value::number).toList();
      tuples.add(each.expand(-1, Exprs.not(anyNull), numbers));
    }
    return tuples;
  }

  /** Lowers a block and adds it to the list, unless one of its units has no rows. */
  private void open(Rel.Select block, BoundRows outer, List<Each> opened) {
    Planner.Plan plan;
    try {
      plan = planner.plan(block, column -> outer.binding(column).reading().unit());
    } catch (DatabaseException failure) {
      throw failure.at(goal);
    }
    BoundRows frame = new BoundRows(outer);
    for (Unit unit : plan.units()) {
      Sources.Reading reading = sources.read(unit, goal);
      if (reading.table().size() == 0) {
        return;
      }
      frame.bindings.add(new BoundRows.Binding(reading, new Row(reading.table().size())));
    }
    List<Expr> where = new ArrayList<>();
    plan.where().forEach(condition -> where.add(lowering.value(condition, frame).number()));
    List<Expr> copies = new ArrayList<>();
    List<Integer> most = new ArrayList<>();
    for (Scalar count : plan.copies()) {
      copies.add(lowering.value(count, frame).number());
      most.add((int) Objects.requireNonNull(count.family().range().high()).longValueExact());
    }
    List<Value> cells = new ArrayList<>();
    plan.cells().forEach(cell -> cells.add(lowering.value(cell, frame).plain()));
    if (!frame.faults.isEmpty()) {
      // A subquery must give at most one row wherever the conditions that have none let a row by.
      List<Expr> reached = new ArrayList<>();
      for (int i = 0; i < where.size(); i++) {
        boolean safe =
            Rewrite.find(plan.where().subList(i, i + 1), s -> s.is(Op.ONLY) && s.isSymbolic())
                .isEmpty();
        reached.add(safe ? where.get(i) : Exprs.TRUE);
      }
      Each rows = new Each(frame.rows(), Exprs.and(reached), copies, most, cells);
      outer.faults.add(Exprs.exists(rows.rows, rows.present(Exprs.or(frame.faults))));
    }
    weakenInhabited(plan.where(), where, frame);
    opened.add(new Each(frame.rows(), Exprs.and(where), copies, most, cells));
  }

  /**
   * Drops the test that a group has rows wherever another condition, such as a sum above a limit,
   * is known to fail on an empty group. That leaves a plain linear constraint for each group.
   */
  private static void weakenInhabited(List<Scalar> conditions, List<Expr> where, BoundRows frame) {
    for (int i = 0; i < where.size(); i++) {
      if (conditions.get(i).is(Op.EXISTS)
          && conditions.get(i).payload() instanceof Grouping.Tag tag) {
        Map<Expr, Expr> emptied = new HashMap<>();
        for (Expr total : frame.zeroIfEmpty.getOrDefault(tag.group(), Set.of())) {
          emptied.put(total, total.isConstant() ? total : Exprs.ZERO);
        }
        List<Expr> known = new ArrayList<>();
        for (int other = 0; other < where.size(); other++) {
          Expr ifEmpty =
              conditions.get(other).payload() instanceof Grouping.Tag
                  ? Exprs.TRUE
                  : substitute(where.get(other), emptied);
          known.add(ifEmpty.isKnown() && !where.get(other).isKnown() ? ifEmpty : Exprs.TRUE);
        }
        where.set(i, Exprs.or(Exprs.not(Exprs.and(known)), where.get(i)));
      }
    }
  }

  private static Expr substitute(Expr node, Map<Expr, Expr> done) {
    Expr result = done.get(node);
    if (result == null) {
      boolean leaf = node.isKnown() || node.op() == Expr.Op.EACH;
      List<Expr> args = new ArrayList<>(node.args());
      args.replaceAll(arg -> leaf ? arg : substitute(arg, done));
      result = args.equals(node.args()) ? node : Exprs.rebuild(node, args);
      done.put(node, result);
    }
    return result;
  }
}
