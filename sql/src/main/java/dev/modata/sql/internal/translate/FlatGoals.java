package dev.modata.sql.internal.translate;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.normal.Expr;
import dev.modata.logic.internal.normal.Exprs;
import dev.modata.logic.internal.normal.NormalProblem;
import dev.modata.logic.internal.normal.Unknowns;
import dev.modata.solver.internal.drive.ImpliedRanges;
import dev.modata.sql.internal.bind.BoundGoal;
import dev.modata.sql.internal.catalog.Catalog;
import dev.modata.sql.internal.catalog.Goal;
import dev.modata.sql.internal.db.DatabaseException;
import dev.modata.sql.internal.syntax.Place;
import dev.modata.sql.internal.tree.Family;
import dev.modata.sql.internal.tree.Rel;
import dev.modata.sql.internal.tree.Scalar;
import dev.modata.sql.internal.tree.Scalars;
import dev.modata.sql.internal.tree.SqlType.Kind;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiConsumer;

/** Goals in flat form, with the definitions of their helpers, on their way to the normal form. */
final class FlatGoals {
  /** How far a goal may rely on the bounds that others set, for its tables of values. */
  enum Reliance {
    /** All the goals hold. */
    FULL,
    /** Any goal may be left out, so one holds wherever an operand has left its table. */
    NONE,
    /** Only consequences of the goals are wanted, so what needs a table is left out. */
    RELAXED
  }

  /** A goal. That of a key is an EXISTS over the tuples that must differ. */
  private record Flat(Goal goal, ValueTables tables, boolean isKey) {}

  /** More candidates than this are better joined as a table. */
  private static final int MOST_TEXTS = 100_000;

  private final Catalog catalog;
  private final Scaffolding scaffolding;
  private final List<Flat> goals = new ArrayList<>();
  private final Map<Family, ValueTables> definitions = new LinkedHashMap<>();

  FlatGoals(
      Catalog catalog, Scaffolding scaffolding, List<BoundGoal> bound, Flattener.Domains domains) {
    this.catalog = catalog;
    this.scaffolding = scaffolding;
    for (BoundGoal each : bound) {
      Place place = each.goal().query();
      Flattener flattener = new Flattener(place, domains, scaffolding);
      Rel key = each.key();
      try {
        Scalar flat =
            key == null
                ? flattener.flatten(each.value())
                : Scalars.exists(Flattener.blocks(flattener.flatten(key, Flattener.Need.BAG)));
        goals.add(new Flat(each.goal(), new ValueTables(flat, place), key != null));
        for (Family helpers : scaffolding.under(flat)) {
          definitions.computeIfAbsent(
              helpers, unused -> new ValueTables(scaffolding.definition(helpers), place));
        }
      } catch (DatabaseException failure) {
        throw failure.at(place);
      }
    }
  }

  private List<ValueTables> unfinished() {
    return Rel.concat(goals.stream().map(Flat::tables).toList(), List.copyOf(definitions.values()))
        .stream()
        .filter(tables -> !tables.isDone())
        .toList();
  }

  boolean needsTables() {
    return !unfinished().isEmpty();
  }

  /** Returns a warning for each function whose table has a double that loses digits. */
  Set<String> warnings() {
    List<BoundGoal> tabled = new ArrayList<>();
    for (Flat flat : goals) {
      List<Scalar> lookups = new ArrayList<>(flat.tables.lookups());
      scaffolding
          .under(flat.tables.value())
          .forEach(
              helpers ->
                  lookups.addAll(Objects.requireNonNull(definitions.get(helpers)).lookups()));
      lookups.forEach(lookup -> tabled.add(new BoundGoal(flat.goal, lookup, null, null)));
    }
    return LostDigits.find(catalog.database(), tabled);
  }

  /** Makes the tables of values. Those that are made may bound the operands of more. */
  private void makeTables() {
    for (List<ValueTables> open = unfinished(); !open.isEmpty(); open = unfinished()) {
      Set<ValueTables.Operand> operands = new LinkedHashSet<>();
      open.forEach(tables -> operands.addAll(tables.operands()));
      Map<ValueTables.Operand, ValueTables.Domain> domains = domains(List.copyOf(operands));
      boolean progress = false;
      for (ValueTables tables : open) {
        progress |= tables.replace(domains);
      }
      if (!progress) {
        open.forEach(ValueTables::giveUp);
      }
    }
  }

  private Map<ValueTables.Operand, ValueTables.Domain> domains(List<ValueTables.Operand> operands) {
    List<List<Expr>> values = new ArrayList<>();
    Translation relaxed =
        lower(
            Reliance.RELAXED,
            catalog.families().keySet(),
            0,
            (pass, assertions) -> {
              values.clear();
              for (ValueTables.Operand operand : operands) {
                Lowering lowering = pass.lowering(goals.get(0).goal.query());
                Expr tuples = lowering.distinct(List.of(operand.rows()));
                values.add(tuples.args());
                assertions.add(
                    new NormalProblem.Assertion(
                        "", pass.definitionsFor(operand.value(), List.of(tuples), lowering)));
              }
            });
    ImpliedRanges implied =
        new ImpliedRanges(relaxed.problem(), catalog.database().watchdog()::isExpired);
    List<Unknowns.Range> ranges = implied.of(values);
    Map<ValueTables.Operand, ValueTables.Domain> domains = new HashMap<>();
    for (int i = 0; i < operands.size(); i++) {
      Scalar value = operands.get(i).value();
      Rational unit = value.type().unit();
      Rational low = ranges.get(i).low();
      Rational high = ranges.get(i).high();
      List<Scalar> texts =
          value.type().is(Kind.TEXT)
              ? KeyDomains.find(value.family(), relaxed.members(), implied, MOST_TEXTS)
              : List.of();
      if (low != null && high != null && texts.isEmpty() != value.type().is(Kind.TEXT)) {
        domains.put(
            operands.get(i),
            new ValueTables.Domain(
                low.divide(unit).floor().multiply(unit),
                high.max(low).divide(unit).ceiling().multiply(unit),
                texts));
      }
    }
    return domains;
  }

  /** Returns the problem, whose separable form is itself. */
  Translation translate(Reliance reliance, Set<Family> more, int spareStrings) {
    if (reliance != Reliance.RELAXED) {
      makeTables();
    }
    return lower(reliance, more, spareStrings, (pass, assertions) -> {});
  }

  private Translation lower(
      Reliance reliance,
      Set<Family> more,
      int spareStrings,
      BiConsumer<Pass, List<NormalProblem.Assertion>> extra) {
    Pass pass = new Pass(reliance);
    pass.problem(extra);
    pass.sources.fetch();
    more.forEach(pass.members::unknowns);
    pass.members.settle(spareStrings);
    NormalProblem problem = pass.problem(extra);
    return new Translation(
        problem, pass.members, pass.sources.rowsFetched(), Set.of(), () -> problem);
  }

  /** Lowers the goals, once before their rows are fetched and once after. */
  private final class Pass {
    final Reliance reliance;
    final Dictionary dictionary = new Dictionary();
    final Sources sources = new Sources(catalog.database(), dictionary);
    final Planner planner = new Planner(catalog.database());
    final FamilyUnknowns members = new FamilyUnknowns(dictionary);

    Pass(Reliance reliance) {
      this.reliance = reliance;
    }

    Lowering lowering(Place place) {
      return new Lowering(catalog, sources, planner, dictionary, members, place);
    }

    NormalProblem problem(BiConsumer<Pass, List<NormalProblem.Assertion>> extra) {
      List<NormalProblem.Assertion> assertions = new ArrayList<>();
      List<NormalProblem.Objective> objectives = new ArrayList<>();
      for (Flat flat : goals) {
        boolean partly =
            flat.goal.sense() == Goal.Sense.HOLD && (flat.tables.isDone() || !flat.isKey);
        if (reliance != Reliance.RELAXED || partly) {
          add(flat, assertions, objectives);
        }
      }
      extra.accept(this, assertions);
      return new NormalProblem(assertions, objectives);
    }

    private void add(
        Flat flat,
        List<NormalProblem.Assertion> assertions,
        List<NormalProblem.Objective> objectives) {
      Goal goal = flat.goal;
      Lowering lowering = lowering(goal.query());
      Scalar whole = flat.tables.settledPart();
      List<Expr> read = new ArrayList<>();
      Expr holds;
      if (flat.isKey) {
        holds = lowering.distinct(((Rel.Blocks) whole.rel()).blocks());
      } else if (goal.sense() == Goal.Sense.HOLD) {
        holds = lowering.lower(whole).number();
      } else {
        Value value = lowering.lower(whole);
        Expr number = value.plain().number();
        objectives.add(new NormalProblem.Objective(number, goal.sense() == Goal.Sense.MAXIMIZE));
        read.add(number);
        holds = Exprs.not(value.isNull());
      }
      List<Scalar> strays = new ArrayList<>(flat.tables.strays());
      scaffolding.under(whole).forEach(helpers -> strays.addAll(definition(helpers).strays()));
      Expr excused =
          reliance == Reliance.NONE ? lowering.lower(Scalars.or(strays)).number() : Exprs.FALSE;
      Expr defined = definitionsFor(whole, Rel.concat(read, List.of(holds, excused)), lowering);
      holds = Exprs.and(Exprs.or(Exprs.and(holds, lowering.isDefined()), excused), defined);
      if (!holds.isTrue()) {
        assertions.add(new NormalProblem.Assertion(goal.name(), holds));
      }
    }

    private ValueTables definition(Family helpers) {
      return Objects.requireNonNull(definitions.get(helpers));
    }

    /**
     * Returns the definitions of those helpers of an expression that its lowered form still reads.
     */
    Expr definitionsFor(Scalar flat, List<Expr> lowered, Lowering lowering) {
      Map<Unknowns, Expr> unread = new HashMap<>();
      for (Family helpers : scaffolding.under(flat)) {
        unread.put(
            members.unknowns(helpers), lowering.lower(definition(helpers).settledPart()).number());
      }
      List<Expr> needed = new ArrayList<>();
      Set<Expr> seen = new HashSet<>();
      Deque<Expr> waiting = new ArrayDeque<>(Rel.concat(lowered, List.of(lowering.isDefined())));
      while (!waiting.isEmpty() && !unread.isEmpty()) {
        Expr node = waiting.pop();
        Expr definition = node.op() == Expr.Op.UNKNOWN ? unread.remove(node.family()) : null;
        if (definition != null) {
          needed.add(definition);
          waiting.add(definition);
        }
        if (!node.isKnown() && seen.add(node)) {
          waiting.addAll(node.args());
        }
      }
      return Exprs.and(needed);
    }
  }
}
