package dev.modata.sql.internal.translate;

import dev.modata.logic.internal.normal.Column;
import dev.modata.logic.internal.normal.Expr;
import dev.modata.logic.internal.normal.Exprs;
import dev.modata.sql.ScriptException;
import dev.modata.sql.internal.catalog.Catalog;
import dev.modata.sql.internal.syntax.Place;
import dev.modata.sql.internal.tree.Rel;
import dev.modata.sql.internal.tree.Scalar;
import dev.modata.sql.internal.tree.Scalar.Op;
import dev.modata.sql.internal.tree.SqlType;
import dev.modata.sql.internal.tree.SqlType.Kind;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;

/**
 * Lowers flat expressions to the normal form. Everything is lowered twice: once over made-up rows,
 * which only tells the sources what to fetch, and once over the real ones. So the first pass must
 * visit all that the second does, and only the second raises errors.
 */
final class Lowering {
  private static final Unit NO_TABLES = new Unit(List.of(), List.of());

  private final Catalog catalog;
  private final Sources sources;
  private final Dictionary dictionary;
  private final FamilyUnknowns members;
  private final Operations operations;
  private final Comprehensions comprehensions;
  private final Place goal;
  private final BoundRows root = new BoundRows(null);

  Lowering(
      Catalog catalog,
      Sources sources,
      Planner planner,
      Dictionary dictionary,
      FamilyUnknowns members,
      Place goal) {
    this.catalog = catalog;
    this.sources = sources;
    this.dictionary = dictionary;
    this.members = members;
    this.goal = goal;
    this.operations =
        new Operations(dictionary, unknowns -> catalog.families().get(members.familyOf(unknowns)));
    this.comprehensions = new Comprehensions(this, sources, planner, goal);
  }

  /** Returns the value of a closed expression. */
  Value lower(Scalar closed) {
    return value(new Choices(List.of()).apply(closed), root);
  }

  /** Returns whether the tuples that have no NULL are all different. */
  Expr distinct(List<Rel.Select> blocks) {
    return comprehensions.distinct(blocks, root);
  }

  /** Returns whether SQL could evaluate all that was lowered. */
  Expr isDefined() {
    return Exprs.not(Exprs.or(root.faults));
  }

  Value value(Scalar s, BoundRows inner) {
    BoundRows frame = inner.home(s.free());
    Value value = frame.lowered.get(s);
    if (value == null) {
      value = compute(s, frame);
      frame.lowered.put(s, value);
    }
    return value;
  }

  /** Runs a step that may refuse its operands, which before the fetch may have no rows anyway. */
  Value guarded(Supplier<Value> step) {
    try {
      return step.get();
    } catch (ScriptException refused) {
      if (sources.isFetched()) {
        throw refused;
      }
      return Value.NULL;
    }
  }

  void requireOrder(Scalar value, Place place) {
    operations.requireOrder(value, place);
  }

  private Value compute(Scalar s, BoundRows frame) {
    if (s.type().is(Kind.TEXT) && catalog.hasCollations()) {
      throw goal.error(
          "text cannot be compared with unknowns in a script that sets a collation",
          "Use lower(...) on the known text instead of COLLATE.");
    }
    if (s.is(Op.CONSTANT) && (s.isNull() || !s.type().is(Kind.FLOATING))) {
      return constant(s);
    }
    // The solver divides faster than DuckDB calls back to do it.
    boolean fetch =
        s.is(Op.REF) || s.is(Op.CONSTANT) || Planner.isOpaque(s) || !s.type().is(Kind.FRACTION);
    BoundRows.Binding binding = fetch ? frame.decider(s) : null;
    if (binding != null) {
      return field(s, binding);
    }
    if (fetch
        && !s.isSymbolic()
        && s.free().isEmpty()
        && (s.hasRel() || s.is(Op.CONSTANT) || Planner.isOpaque(s))) {
      Fetched column = sources.column(sources.read(NO_TABLES, goal), s, goal);
      Column nulls = column.nulls();
      boolean missing = nulls != null && nulls.get(0).signum() != 0;
      return Value.coded(
          Exprs.constant(column.numbers().get(0)), Exprs.truth(missing), true, s.type());
    }
    catalog.database().watchdog().check();
    if (s.hasRel()) {
      return comprehensions.lower(s, frame);
    }
    List<Value> args = new ArrayList<>();
    s.args().forEach(arg -> args.add(value(arg, frame)));
    if (s.is(Op.PARTIAL)) {
      frame.faults.add(args.get(1).number());
      return args.get(0);
    }
    if (s.is(Op.MEMBER)) {
      return inUnits(
          Exprs.unknown(members.unknowns(s.family()), args.get(0).number()), Exprs.FALSE, s.type());
    }
    return guarded(
        () -> s.is(Op.APPLY) ? application(s, args) : operations.apply(s, args, s.place(goal)));
  }

  private Value constant(Scalar s) {
    Object value = s.payload();
    if (value == null) {
      return Value.NULL;
    }
    if (value instanceof Boolean truth) {
      return Value.certain(Exprs.truth(truth));
    }
    return Value.of(
        value instanceof String text
            ? Exprs.constant(dictionary.code(text))
            : Exprs.constant(s.number()),
        Exprs.FALSE,
        true);
  }

  private Value field(Scalar s, BoundRows.Binding binding) {
    Rel.Frozen whole = binding.reading().unit().whole();
    if (whole != null && s.matches(whole.position())) {
      return Value.of(Exprs.position(binding.row()), Exprs.FALSE, true);
    }
    Fetched column = sources.column(binding.reading(), s, goal);
    Column nulls = column.nulls();
    Expr isNull =
        nulls == null ? Exprs.FALSE : Exprs.atMost(Exprs.ONE, Exprs.field(binding.row(), nulls));
    return Value.coded(Exprs.field(binding.row(), column.numbers()), isNull, true, s.type());
  }

  private static Value inUnits(Expr units, Expr isNull, SqlType type) {
    return Value.coded(Exprs.multiply(Exprs.constant(type.unit()), units), isNull, false, type);
  }

  private Value application(Scalar s, List<Value> args) {
    List<Expr> numbers = new ArrayList<>();
    List<Expr> nulls = new ArrayList<>();
    for (Value arg : args) {
      numbers.add(arg.plain().number());
      nulls.add(arg.isNull());
    }
    return inUnits(Exprs.apply(members.function(s.family()), numbers), Exprs.or(nulls), s.type());
  }
}
