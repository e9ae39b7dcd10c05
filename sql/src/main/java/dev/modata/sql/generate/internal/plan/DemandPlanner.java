package dev.modata.sql.generate.internal.plan;

import dev.modata.sql.ScriptException;
import dev.modata.sql.generate.internal.plan.Demand.Presence;
import dev.modata.sql.generate.internal.plan.Demand.Reference;
import dev.modata.sql.generate.internal.plan.Demand.Rule;
import dev.modata.sql.generate.internal.plan.Demand.Unique;
import dev.modata.sql.generate.internal.schema.PgColumn;
import dev.modata.sql.generate.internal.schema.PgConstraint;
import dev.modata.sql.generate.internal.schema.PgConstraint.Role;
import dev.modata.sql.generate.internal.schema.PgConstraint.Target;
import dev.modata.sql.generate.internal.schema.PgExpr;
import dev.modata.sql.generate.internal.schema.PgTable;
import dev.modata.sql.generate.internal.schema.PgType.Domain;
import dev.modata.sql.generate.internal.schema.PgType.Family;
import dev.modata.sql.generate.internal.schema.Problems;
import dev.modata.sql.generate.internal.terms.Hazards;
import dev.modata.sql.generate.internal.terms.NullPasses;
import dev.modata.sql.generate.internal.terms.RowTerm;
import dev.modata.sql.generate.internal.terms.TermBinder;
import dev.modata.sql.generate.internal.terms.Untranslatable;
import dev.modata.sql.generate.internal.values.Sampler;
import dev.modata.sql.internal.syntax.Span;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** Turns a schema's constraints into demands, and refuses those that cannot be honoured. */
public final class DemandPlanner {
  private final Map<PgTable, Sheet> sheets = new LinkedHashMap<>();
  private final Scratch scratch;
  private final Problems problems;

  private DemandPlanner(Scratch scratch, Problems problems) {
    this.scratch = scratch;
    this.problems = problems;
  }

  /**
   * Returns a sheet for each table, given how many new rows it is to have. Those with a problem
   * have failed.
   */
  public static List<Sheet> plan(Map<PgTable, Integer> counts, Scratch scratch, Problems problems) {
    DemandPlanner planner = new DemandPlanner(scratch, problems);
    counts.forEach((table, count) -> planner.sheets.put(table, new Sheet(table, count)));
    planner.sheets.values().stream()
        .filter(sheet -> sheet.table().isUnreadable())
        .forEach(Sheet::fail);
    List<Sheet> filled = planner.sheets.values().stream().filter(s -> s.wanted() > 0).toList();
    filled.forEach(planner::addDemands);
    filled.forEach(planner::warnOfCode);
    return List.copyOf(planner.sheets.values());
  }

  /** Returns the error for a constraint that cannot be honoured. */
  private static ScriptException refusal(Sheet sheet, String title, Span place, String reason) {
    return place.error(
        "cannot honour the " + title + ": " + reason,
        "Take it out of the schema while the rows load, or leave the table alone with --rows "
            + sheet
            + "=0.");
  }

  private void addDemands(Sheet sheet) {
    List<Runnable> steps = new ArrayList<>();
    sheet.table().columns().forEach(column -> steps.add(() -> addColumn(sheet, column)));
    sheet.table().constraints().forEach(constraint -> steps.add(() -> add(sheet, constraint)));
    for (Runnable step : steps) {
      if (!problems.attempt(step)) {
        sheet.fail();
      }
    }
  }

  private void add(Sheet sheet, PgConstraint constraint) {
    String title = constraint.title(sheet.table());
    try {
      switch (constraint.role()) {
        case CHECK -> addCheck(sheet, title, constraint.place(), constraint.parts().get(0));
        case PARTITIONS -> addRule(sheet, title, constraint.place(), constraint.parts().get(0));
        case PRIMARY_KEY, UNIQUE, EXCLUSION -> {
          addKey(sheet, constraint);
          addHazards(sheet, constraint);
        }
        case FOREIGN_KEY -> addReference(sheet, constraint);
        case INDEX -> addHazards(sheet, constraint);
        case RULE, POLICY, TRIGGER -> {}
      }
    } catch (Untranslatable refused) {
      throw refusal(sheet, title, constraint.place(), String.valueOf(refused.getMessage()));
    }
  }

  private void addColumn(Sheet sheet, PgColumn column) {
    String title = "column " + column.name() + " of " + sheet;
    PgExpr generated = column.generated();
    PgExpr itself = PgExpr.column(column.name());
    if (generated == null) {
      int index = sheet.table().columns().indexOf(column);
      if (!Sampler.knows(column.type())) {
        String reason =
            "modata has no values of "
                + (column.type().name().startsWith("type ") ? "" : "type ")
                + column.type().name();
        if (column.notNull()) {
          throw refusal(sheet, title, column.place(), reason);
        }
        problems.warn(column.place(), "the " + title + " stays NULL: " + reason);
      }
      if (column.notNull()) {
        sheet
            .demands()
            .add(new Presence("NOT NULL on the " + title, column.place(), Sheet.bits(index)));
      }
    } else {
      // Only values of some types can be too large for their column; the rest need no computing.
      boolean computed = column.type().isLinear() || column.type().size() > 0;
      avoidFailure(
          sheet,
          "generated " + title,
          column.place(),
          computed ? PgExpr.call("evaluates", itself) : Hazards.absent(List.of(generated)));
      List<PgExpr> tests = new ArrayList<>();
      if (column.notNull() && column.type().family() == Family.OTHER) {
        generated.columns().forEach(name -> tests.add(present(PgExpr.column(name))));
      } else if (column.notNull()) {
        tests.add(present(itself));
      }
      tests.forEach(test -> addRule(sheet, "generated " + title, column.place(), test));
    }
    for (Domain domain : column.type().domains()) {
      for (PgConstraint check : domain.checks()) {
        PgExpr condition = check.withColumn("value", column.name()).parts().get(0);
        addCheck(sheet, "check " + check.name() + " on the " + title, check.place(), condition);
      }
    }
  }

  private static PgExpr present(PgExpr value) {
    return PgExpr.call("is null", value).not();
  }

  private void addHazards(Sheet sheet, PgConstraint index) {
    List<PgExpr> expressions = new ArrayList<>(index.parts());
    expressions.add(index.where());
    avoidFailure(sheet, index.title(sheet.table()), index.place(), Hazards.absent(expressions));
  }

  /** An expression that is merely computed is no constraint, so one that is unknown only warns. */
  private void avoidFailure(Sheet sheet, String title, Span place, PgExpr succeeds) {
    try {
      addRule(sheet, title, place, succeeds);
    } catch (ScriptException unknown) {
      problems.warn(
          place,
          unknown
              .reason()
              .replaceFirst(
                  "^cannot honour the", "generate cannot tell whether a row would fail the"));
    }
  }

  /** A part of a check that cannot be evaluated is still met where a NULL passes it. */
  private void addCheck(Sheet sheet, String title, Span place, PgExpr condition) {
    try {
      addRule(sheet, title, place, condition);
    } catch (ScriptException unknown) {
      List<PgExpr> parts = condition.conjuncts();
      if (parts.size() > 1) {
        parts.forEach(part -> addCheck(sheet, title, place, part));
        return;
      }
      String column = NullPasses.column(condition, sheet.table()).orElseThrow(() -> unknown);
      addRule(sheet, title, place, PgExpr.call("is null", PgExpr.column(column)));
      problems.warn(place, column + " stays NULL, as generate otherwise " + unknown.reason());
    }
  }

  private void addRule(Sheet sheet, String title, Span place, PgExpr condition) {
    try {
      RowTerm term = TermBinder.condition(condition, sheet.table());
      if (!term.sql().equals("true")) {
        requireRunnable(sheet, title, place, term);
        sheet.demands().add(new Rule(title, place, term));
      }
    } catch (Untranslatable refused) {
      throw refusal(sheet, title, place, String.valueOf(refused.getMessage()));
    }
  }

  private void requireRunnable(Sheet sheet, String title, Span place, RowTerm term) {
    Optional<String> fault = term.is("column") ? Optional.empty() : scratch.fault(sheet, term);
    if (fault.isPresent()) {
      throw refusal(sheet, title, place, "modata cannot evaluate it (" + fault.get() + ")");
    }
  }

  private void addKey(Sheet sheet, PgConstraint constraint) {
    PgTable table = sheet.table();
    String title = constraint.title(table);
    Span place = constraint.place();
    if (constraint.parts().isEmpty()) {
      throw refusal(sheet, title, place, "it has no part with = and none with && on a range");
    }
    for (Map.Entry<PgColumn, Span> unknown : table.unknownCells().entrySet()) {
      PgColumn column = unknown.getKey();
      if (constraint.columns().contains(column.name()) && column.type().family() != Family.UUID) {
        problems.warn(
            unknown.getValue(),
            "only running this statement would tell what it puts in "
                + column.name()
                + ", so a new row may break the "
                + title);
      }
    }
    List<RowTerm> parts =
        constraint.parts().stream().map(part -> TermBinder.key(part, table)).toList();
    parts.forEach(part -> requireRunnable(sheet, title, place, part));
    RowTerm filter = TermBinder.value(constraint.where(), table);
    if (!filter.sql().equals("true")) {
      requireRunnable(sheet, title, place, filter);
    }
    Unique key = new Unique(title, place, parts, filter, constraint.strict());
    if (sheet.demands(Unique.class).stream()
        .noneMatch(
            k ->
                k.parts().equals(parts)
                    && k.filter().equals(filter)
                    && k.strict() == key.strict())) {
      sheet.demands().add(key);
    }
  }

  private void addReference(Sheet sheet, PgConstraint constraint) {
    PgTable table = sheet.table();
    String title = constraint.title(table);
    Span place = constraint.place();
    Target target = constraint.target();
    if (target == null) {
      referToNothing(sheet, constraint);
      return;
    } else if (target.table().isUnreadable()) {
      sheet.fail();
      return;
    }
    Sheet parent = sheets.get(target.table());
    if (parent == null) {
      throw refusal(sheet, title, place, "it refers to a single partition");
    }
    List<String> referenced =
        target.columns().isEmpty()
            ? primaryKey(parent.table(), place)
            : target.columns().stream().map(PgColumn::name).toList();
    List<String> own = constraint.parts().stream().map(PgExpr::text).toList();
    if (own.size() != referenced.size()) {
      throw place.error(
          "the "
              + title
              + " has "
              + own.size()
              + " columns, and the key that it refers to has "
              + referenced.size());
    }
    int[] from = indexes(table, own, place);
    int[] to = indexes(parent.table(), referenced, place);
    if (!Arrays.stream(from).allMatch(sheet.stored()::get)
        || !Arrays.stream(to).allMatch(parent.stored()::get)) {
      throw refusal(sheet, title, place, "it involves a generated column");
    }
    if (constraint.strict() && own.size() > 1) {
      List<PgExpr> all = constraint.parts().stream().map(DemandPlanner::present).toList();
      PgExpr none = PgExpr.call("or", all).not();
      addRule(sheet, title, place, PgExpr.call("or", PgExpr.call("and", all), none));
    }
    if (sheet.demands(Reference.class).stream()
        .noneMatch(
            r ->
                r.parent() == parent
                    && Arrays.equals(r.from(), from)
                    && Arrays.equals(r.to(), to))) {
      sheet.demands().add(new Reference(title, place, from, parent, to));
    }
    if (Arrays.stream(to)
        .mapToObj(parent::column)
        .anyMatch(parent.table().overwritten()::contains)) {
      parent.doubtful().set(0, parent.given());
    }
    parent.referenced().or(Sheet.bits(to));
    if (to.length > 1) {
      parent.handedOn().or(Sheet.bits(to));
    }
  }

  /** The rows of a table outside the file are unknown, so a key to it can only be NULL. */
  private void referToNothing(Sheet sheet, PgConstraint key) {
    String title = key.title(sheet.table());
    String parent = key.place().quote();
    List<PgExpr> optional =
        key.parts().stream()
            .filter(part -> !sheet.table().column(part.text(), key.place()).notNull())
            .toList();
    if (optional.isEmpty()) {
      throw key.place()
          .error(
              "cannot honour the " + title + ": there is no table " + parent + " in the file",
              "Put a CREATE TABLE "
                  + parent
                  + " with its key first. It then gets rows too; to refer to those it has, INSERT them after it and add --rows "
                  + parent
                  + "=0.");
    }
    optional.forEach(part -> addRule(sheet, title, key.place(), PgExpr.call("is null", part)));
    problems.warn(
        key.place(), "the " + title + " stays NULL: there is no table " + parent + " in the file");
  }

  private static List<String> primaryKey(PgTable table, Span place) {
    return table.constraints().stream()
        .filter(constraint -> constraint.role() == Role.PRIMARY_KEY)
        .map(constraint -> List.copyOf(constraint.columns()))
        .findFirst()
        .orElseThrow(() -> place.error(table + " has no primary key to refer to"));
  }

  private static int[] indexes(PgTable table, List<String> names, Span place) {
    return names.stream()
        .mapToInt(name -> table.columns().indexOf(table.column(name, place)))
        .toArray();
  }

  /** Code that runs on an INSERT is not judged, but for a trigger that only sets idle columns. */
  private void warnOfCode(Sheet sheet) {
    PgTable table = sheet.table();
    for (PgConstraint code : table.constraints()) {
      if (EnumSet.of(Role.TRIGGER, Role.RULE, Role.POLICY).contains(code.role())) {
        BitSet stamped = Sheet.bits(indexes(table, List.copyOf(code.columns()), code.place()));
        boolean harmless =
            !stamped.isEmpty()
                && sheet.demands().stream()
                    .noneMatch(d -> !(d instanceof Presence) && d.columns().intersects(stamped));
        problems.warn(
            code.place(),
            "the "
                + code.title(table)
                + (harmless
                    ? " will overwrite " + String.join(", ", code.columns())
                    : " may refuse or change a row, which generate cannot judge"));
      }
    }
  }
}
