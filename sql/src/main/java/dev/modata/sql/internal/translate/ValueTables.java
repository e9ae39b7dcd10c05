package dev.modata.sql.internal.translate;

import dev.modata.logic.Rational;
import dev.modata.sql.ScriptException;
import dev.modata.sql.internal.syntax.Place;
import dev.modata.sql.internal.tree.Failures;
import dev.modata.sql.internal.tree.Rel;
import dev.modata.sql.internal.tree.Rewrite;
import dev.modata.sql.internal.tree.Scalar;
import dev.modata.sql.internal.tree.Scalar.Op;
import dev.modata.sql.internal.tree.Scalars;
import dev.modata.sql.internal.tree.SqlType;
import dev.modata.sql.internal.tree.SqlType.Kind;
import dev.modata.sql.internal.tree.Var;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;

/**
 * Turns each function that only DuckDB computes, where it reads unknowns, into a lookup in a table
 * of its values. The table has a row for every combination of values that its operands can have in
 * a solution, as far as the other conditions show. Where the function fails there is no solution,
 * unless a condition around it keeps it from being needed.
 */
final class ValueTables {
  private static final int MOST_COMBINATIONS = 1_000_000;

  /** An unknown value, at each row of the units that it reads. */
  record Operand(Scalar value, List<Unit> units) {
    Rel.Select rows() {
      List<Rel> sources = new ArrayList<>();
      List<Scalar> filters = new ArrayList<>();
      units.forEach(
          unit -> {
            sources.addAll(unit.sources());
            filters.addAll(unit.filters());
          });
      return Rel.select(sources, filters, List.of(value));
    }
  }

  /** The values of an operand: those listed, or else every step of its type between two codes. */
  record Domain(Rational low, Rational high, List<Scalar> listed) {
    double size(SqlType type) {
      return listed.isEmpty()
          ? high.subtract(low).divide(type.unit()).doubleValue() + 1
          : listed.size();
    }
  }

  /** The rows in reach of an expression, and the conditions under which it is needed. */
  private record Context(List<Unit> units, List<Scalar> guards) {
    Context under(List<Scalar> more) {
      return new Context(
          units, Rel.concat(guards, more.stream().filter(guard -> !isNeededBy(guard)).toList()));
    }
  }

  private record Lookup(Scalar value, Scalar fails) {}

  private final Place goal;
  private final Map<Scalar, Boolean> needs = new HashMap<>();
  private final Map<List<Object>, Lookup> lookups = new HashMap<>();
  private final Set<Operand> asked = new LinkedHashSet<>();
  private final List<Scalar> tabulated = new ArrayList<>();
  private final List<Scalar> strays = new ArrayList<>();
  private Map<Operand, Domain> domains = Map.of();
  private boolean givesUp;
  private Scalar root;
  private boolean done;

  /** Takes a flat, closed expression. */
  ValueTables(Scalar flat, Place goal) {
    this.goal = goal;
    Scalar resolved = isNeededBy(flat) ? resolved(flat) : flat;
    root = isNeededBy(resolved) ? resolved : flat;
    done = !isNeededBy(resolved);
  }

  static boolean isFunction(Scalar s) {
    return s.isSymbolic() && (s.is(Op.CALL) || Failures.roundsDouble(s));
  }

  private static boolean isNeededBy(Scalar s) {
    return s.isSymbolic() && !Rewrite.find(List.of(s), ValueTables::isFunction).isEmpty();
  }

  /** Applies the {@link Choices} that lowering would, which need no table. */
  private static Scalar resolved(Scalar flat) {
    return new Rewrite() {
      @Override
      protected Rel change(Rel rel) {
        return !rel.isSymbolic()
            ? rel
            : descend(
                rel instanceof Rel.Select block ? new Choices(block.where()).apply(block) : rel);
      }
    }.apply(new Choices(List.of()).apply(flat));
  }

  boolean isDone() {
    return done;
  }

  Scalar value() {
    return root;
  }

  /**
   * Returns the expression, or while tables are missing, a condition that follows from it and needs
   * none.
   */
  Scalar settledPart() {
    return done ? root : assuming(root, true);
  }

  /** Returns a condition that is no less true than the given one, or else no more. */
  private static Scalar assuming(Scalar s, boolean best) {
    if (!isNeededBy(s)) {
      return s;
    }
    Scalar extreme = best ? Scalars.TRUE : Scalars.FALSE;
    return switch (s.op()) {
      case NOT -> Scalars.not(assuming(s.arg(0), !best));
      case AND, OR ->
          Scalars.fold(s.with(s.args().stream().map(arg -> assuming(arg, best)).toList(), null));
      case EXISTS ->
          Flattener.exists(
              ((Rel.Blocks) s.rel())
                  .blocks().stream()
                      .map(
                          block ->
                              new Rel.Select(
                                      block.inputs(),
                                      List.of(),
                                      block.copies(),
                                      List.of(),
                                      List.of())
                                  .refine(
                                      block.where().stream()
                                          .map(test -> assuming(test, best))
                                          .toList(),
                                      List.of()))
                      .toList(),
              cells -> Scalars.TRUE);
      default -> extreme;
    };
  }

  /** Returns the conditions under which an operand is outside its table, as no solution has it. */
  List<Scalar> strays() {
    return strays;
  }

  /** Returns each function's values at all the rows that it may be needed for. */
  List<Scalar> lookups() {
    return tabulated;
  }

  /** Returns the operands whose values the next tables need. */
  Set<Operand> operands() {
    replace(Map.of());
    return asked;
  }

  /** Makes the tables that these values allow, and tells whether there were any. */
  boolean replace(Map<Operand, Domain> found) {
    domains = found;
    asked.clear();

    Scalar before = root;
    root = done ? root : walk(root, new Context(List.of(), List.of()));
    done = done || !isNeededBy(root);
    return !root.equals(before);
  }

  /**
   * Turns the functions that still have no table into errors, which count only where a row needs
   * them.
   */
  void giveUp() {
    givesUp = true;
    while (!done) {
      replace(domains);
    }
  }

  private Scalar walk(Scalar s, Context context) {
    if (!needs.computeIfAbsent(s, ValueTables::isNeededBy)) {
      return s;
    }
    if (isFunction(s) && operands(s, false).stream().noneMatch(ValueTables::isNeededBy)) {
      return lookUp(s, context);
    }
    if (s.hasRel()) {
      List<Rel.Select> blocks =
          ((Rel.Blocks) s.rel()).blocks().stream().map(block -> walk(block, context)).toList();
      return s.with(
          s.args(),
          blocks.equals(s.rel().inputs()) ? s.rel() : new Rel.Blocks(blocks, s.rel().columns()));
    }
    List<Scalar> args = new ArrayList<>();
    for (int i = 0; i < s.args().size(); i++) {
      args.add(walk(s.arg(i), context.under(whereNeeded(s, args))));
    }
    return s.with(args, null);
  }

  private Rel.Select walk(Rel.Select block, Context outer) {
    Context context =
        new Context(Rel.concat(Unit.linked(block), outer.units), outer.guards)
            .under(Flattener.presence(block));
    List<Scalar> where = block.where().stream().map(condition -> walk(condition, context)).toList();
    List<Scalar> cells = block.cells().stream().map(cell -> walk(cell, context)).toList();
    return where.equals(block.where()) && cells.equals(block.cells())
        ? block
        : new Rel.Select(block.inputs(), where, block.copies(), cells, block.columns());
  }

  /** Returns the conditions under which the argument after some earlier ones is needed. */
  private static List<Scalar> whereNeeded(Scalar s, List<Scalar> earlier) {
    List<Scalar> guards = new ArrayList<>();
    switch (s.op()) {
      case AND -> s.args().forEach(arg -> guards.add(Scalars.isNotTrue(Scalars.not(arg))));
      case OR -> s.args().forEach(arg -> guards.add(Scalars.isNotTrue(arg)));
      case COALESCE -> earlier.forEach(arg -> guards.add(Scalars.isNull(arg)));
      case CASE -> {
        for (int i = 0; i < earlier.size(); i += 2) {
          guards.add(i == earlier.size() - 1 ? earlier.get(i) : Scalars.isNotTrue(earlier.get(i)));
        }
      }
      default -> {}
    }
    return guards;
  }

  private static boolean hasSteps(SqlType type) {
    return type.is(Kind.DECIMAL)
        || (!type.is(Kind.FRACTION)
            && !type.is(Kind.FLOATING)
            && !type.is(Kind.TEXT)
            && type.range() != null);
  }

  /**
   * Returns what an expression is a function of: its unknowns and subqueries, or else its largest
   * parts that the solver computes. No interval is such a part, since DuckDB tells its days from
   * its hours.
   */
  private static List<Scalar> operands(Scalar call, boolean largest) {
    List<Scalar> operands = new ArrayList<>();
    for (Scalar part :
        Rewrite.find(
            List.of(call),
            s ->
                !s.isSymbolic()
                    || s.hasRel()
                    || Set.of(Op.MEMBER, Op.APPLY, Op.REFUSED, Op.TOTAL, Op.PARTIAL)
                        .contains(s.op())
                    || (largest
                        && hasSteps(s.type())
                        && !s.type().is(Kind.INTERVAL)
                        && !isNeededBy(s)))) {

      if (part.isSymbolic() && operands.stream().noneMatch(part::matches)) {
        operands.add(part);
      }
    }
    return operands;
  }

  private Operand operand(Scalar value, Context context) {
    Set<Unit> units = new LinkedHashSet<>();
    value
        .free()
        .forEach(
            column ->
                units.add(
                    context.units.stream()
                        .filter(unit -> unit.has(column))
                        .findFirst()
                        .orElseThrow()));
    return new Operand(value, List.copyOf(units));
  }

  private double combinations(List<Operand> operands) {
    double product = 1;
    for (Operand operand : operands) {
      Domain domain = domains.get(operand);
      product *= domain == null ? Double.POSITIVE_INFINITY : domain.size(operand.value.type());
      if ((hasSteps(operand.value.type()) && !operand.value.is(Op.REFUSED))
          || (operand.value.type().is(Kind.TEXT) && operand.value.is(Op.MEMBER))) {
        asked.add(operand);
      }
    }
    return product;
  }

  private Scalar lookUp(Scalar call, Context context) {
    List<Operand> large =
        operands(call, true).stream().map(value -> operand(value, context)).toList();
    List<Operand> small =
        operands(call, false).stream().map(value -> operand(value, context)).toList();
    List<Operand> operands = combinations(large) <= combinations(small) ? large : small;
    if (combinations(operands) > MOST_COMBINATIONS) {
      return givesUp ? Scalars.refused(tooWide(call, small), call.type()) : call;
    }
    Lookup lookup =
        lookups.computeIfAbsent(List.of(call, operands), unused -> table(call, operands, context));
    return Scalars.of(
        Op.PARTIAL,
        call.type(),
        lookup.value,
        Scalars.and(Rel.concat(List.of(lookup.fails), context.guards)));
  }

  private ScriptException tooWide(Scalar call, List<Operand> operands) {
    Place at = (call.is(Op.CALL) ? call : call.arg(0)).place(goal);
    String cause = at.quote() + " is looked up in a table of its values, but ";
    for (Operand operand : operands) {
      Scalar value = operand.value;
      String name =
          value.is(Op.MEMBER) && !value.family().name().equals("?") && value.free().isEmpty()
              ? value.family().name()
              : "an unknown in it";
      if (value.is(Op.REFUSED)) {
        return (ScriptException) Objects.requireNonNull(value.payload());
      }
      if (!domains.containsKey(operand)) {
        return value.type().is(Kind.TEXT)
            ? at.error(
                cause + name + " may be any text",
                "Assert that it is IN a table of the candidates.")
            : hasSteps(value.type())
                ? at.error(
                    cause + name + " is not bounded",
                    "Give it bounds, in its DECLARE, a CHECK or an assertion, such as BETWEEN 0 AND 1000.")
                : at.error(cause + name + " is a real number", "Make it a bounded INT or DECIMAL.");
      }
    }
    return at.error(
        cause + "its unknowns have more than a million combinations",
        "Give them narrower bounds, or a type with coarser steps.");
  }

  private Lookup table(Scalar call, List<Operand> operands, Context context) {
    List<Rel> sources = new ArrayList<>();
    List<Scalar> matches = new ArrayList<>();
    for (Operand operand : operands) {
      Scalar value = operand.value;
      Rel values = values(Objects.requireNonNull(domains.get(operand)), value.type());
      if (!value.is(Op.MEMBER)) {
        values =
            Rel.union(
                List.of(
                    values,
                    Rel.select(
                        List.of(), List.of(), List.of(Scalars.constant(null, value.type())))));
      }
      sources.add(values);
      matches.add(
          Scalars.test(value.is(Op.MEMBER) ? Op.EQUAL : Op.SAME, values.refs().get(0), value));
      Rel.Select all =
          Rel.select(
              List.of(values), matches.subList(matches.size() - 1, matches.size()), List.of());
      strays.add(
          Flattener.exists(
              List.of(operand.rows()),
              cells -> Scalars.not(Flattener.exists(List.of(all), none -> Scalars.TRUE))));
    }
    Scalar known =
        new Rewrite() {
          @Override
          protected Scalar change(Scalar s) {
            for (int i = 0; i < operands.size(); i++) {
              if (s.matches(operands.get(i).value)) {
                return sources.get(i).refs().get(0);
              }
            }
            return s.isSymbolic() ? descend(s) : s;
          }
        }.apply(call);
    Failures failures =
        new Failures(
            s -> sources.stream().anyMatch(source -> s.free().containsAll(source.columns())));
    Rel.Select row = Rel.select(sources, matches, List.of(failures.apply(known)));
    List<Rel> read = new ArrayList<>(sources);
    context.units.stream()
        .filter(unit -> unit.hasAny(known.free()))
        .forEach(unit -> read.addAll(unit.sources()));
    tabulated.add(Scalars.exists(Rel.select(read, List.of(), List.of(known))));
    return new Lookup(
        Certainty.EXACTLY_ONE.only(List.of(row), call.type()).at(call.place(goal)),
        Flattener.exists(List.of(row), cells -> failures.condition(known)));
  }

  private static Rel values(Domain domain, SqlType type) {
    long size = Math.round(domain.size(type));
    List<Scalar> listed = new ArrayList<>(domain.listed);
    for (int i = 0; i < size && (type.is(Kind.BOOLEAN) || type.is(Kind.ENUM)); i++) {
      Rational code = domain.low.add(Rational.of(i));
      listed.add(
          Scalars.constant(type.is(Kind.BOOLEAN) ? (Object) (code.signum() != 0) : code, type));
    }
    if (!listed.isEmpty()) {
      return new Rel.Values(listed, List.of(new Var(type, false)));
    }
    Rel steps = Flattener.range(size);
    SqlType number = type.is(Kind.DECIMAL) ? SqlType.decimal(type.scale(), false) : SqlType.HUGEINT;
    Scalar code =
        Scalars.of(
            Op.ADD,
            number,
            Scalars.constant(domain.low, number),
            Scalars.of(
                Op.MULTIPLY, number, Scalars.constant(type.unit(), number), steps.refs().get(0)));
    return Rel.select(
        List.of(steps),
        List.of(),
        List.of(Scalars.of(type.isExactNumber() ? Op.CONVERT : Op.RECODE, type, code)));
  }
}
