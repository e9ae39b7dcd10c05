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
import dev.modata.sql.generate.internal.terms.Hazards;
import dev.modata.sql.generate.internal.terms.RowTerm;
import dev.modata.sql.generate.internal.terms.TermBinder;
import dev.modata.sql.generate.internal.terms.Untranslatable;
import dev.modata.sql.generate.internal.values.Sampler;
import dev.modata.sql.internal.syntax.Span;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Consumer;

/** Turns a schema's constraints into demands, and refuses those that cannot be honoured. */
public final class DemandPlanner {
  private final Map<PgTable, Sheet> sheets = new LinkedHashMap<>();
  private final Scratch scratch;
  private final Consumer<String> warnings;

  private DemandPlanner(Scratch scratch, Consumer<String> warnings) {
    this.scratch = scratch;
    this.warnings = warnings;
  }

  /** Returns a sheet for each table, given how many new rows it is to have. */
  public static List<Sheet> plan(
      Map<PgTable, Integer> counts, Scratch scratch, Consumer<String> warnings) {
    DemandPlanner planner = new DemandPlanner(scratch, warnings);
    counts.forEach((table, count) -> planner.sheets.put(table, new Sheet(table, count)));
    List<Sheet> filled = planner.sheets.values().stream().filter(s -> s.wanted() > 0).toList();
    filled.forEach(planner::addDemands);
    filled.forEach(planner::judgeTriggers);
    return List.copyOf(planner.sheets.values());
  }

  /** Returns the error for a constraint that cannot be honoured. */
  public static ScriptException refusal(Sheet sheet, String title, Span place, String reason) {
    return place.error(
        "cannot honour the " + title + ": " + reason,
        "Take it out of the schema while the rows load, or leave the table alone with --rows "
            + sheet
            + "=0.");
  }

  private void addDemands(Sheet sheet) {
    PgTable table = sheet.table();
    table.columns().forEach(column -> addColumn(sheet, column));
    for (PgConstraint constraint : table.constraints()) {
      String title = constraint.title(table);
      try {
        switch (constraint.role()) {
          case CHECK, PARTITIONS ->
              addRule(sheet, title, constraint.place(), constraint.parts().get(0));
          case PRIMARY_KEY, UNIQUE, EXCLUSION -> {
            addHazards(sheet, constraint);
            addKey(sheet, constraint);
          }
          case FOREIGN_KEY -> addReference(sheet, constraint);
          case INDEX -> addHazards(sheet, constraint);
          case RULE, POLICY ->
              throw refusal(
                  sheet, title, constraint.place(), "it may refuse or redirect an INSERT");
          case TRIGGER -> {}
        }
      } catch (Untranslatable refused) {
        throw refusal(sheet, title, constraint.place(), String.valueOf(refused.getMessage()));
      }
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
        warn(column.place(), "the " + title + " stays NULL: " + reason);
      }
      if (column.notNull()) {
        sheet
            .demands()
            .add(new Presence("NOT NULL on the " + title, column.place(), Sheet.bits(index)));
      }
    } else {
      // Only values of some types can be too large for their column; the rest need no computing.
      boolean computed = column.type().isLinear() || column.type().size() > 0;
      List<PgExpr> tests = new ArrayList<>();
      tests.add(computed ? PgExpr.call("evaluates", itself) : Hazards.absent(List.of(generated)));
      if (column.notNull() && column.type().family() == Family.OTHER) {
        generated.columns().forEach(name -> tests.add(present(PgExpr.column(name))));
      } else if (column.notNull()) {
        tests.add(present(itself));
      }
      addRule(sheet, "generated " + title, column.place(), PgExpr.call("and", tests));
    }
    for (Domain domain : column.type().domains()) {
      for (PgConstraint check : domain.checks()) {
        PgExpr condition = check.withColumn("value", column.name()).parts().get(0);
        addRule(sheet, "check " + check.name() + " on the " + title, check.place(), condition);
      }
    }
  }

  private static PgExpr present(PgExpr value) {
    return PgExpr.call("is null", value).not();
  }

  private void addHazards(Sheet sheet, PgConstraint index) {
    List<PgExpr> expressions = new ArrayList<>(index.parts());
    expressions.add(index.where());
    addRule(sheet, index.title(sheet.table()), index.place(), Hazards.absent(expressions));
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
        String reason = "only running this statement would tell what it puts in " + column.name();
        throw refusal(sheet, title, unknown.getValue(), reason);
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
    Target target = Objects.requireNonNull(constraint.target());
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
    parent.referenced().or(Sheet.bits(to));
    if (to.length > 1) {
      parent.handedOn().or(Sheet.bits(to));
    }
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

  /** A trigger is harmless if all it does is to stamp columns on which nothing depends. */
  private void judgeTriggers(Sheet sheet) {
    PgTable table = sheet.table();
    for (PgConstraint trigger : table.constraints()) {
      if (trigger.role() != Role.TRIGGER) {
        continue;
      }
      BitSet stamped = Sheet.bits(indexes(table, List.copyOf(trigger.columns()), trigger.place()));
      if (stamped.isEmpty()
          || sheet.demands().stream()
              .anyMatch(d -> !(d instanceof Presence) && d.columns().intersects(stamped))) {
        throw refusal(
            sheet, trigger.title(table), trigger.place(), "its code may refuse or change a row");
      }
      warn(
          trigger.place(),
          "the "
              + trigger.title(table)
              + " will overwrite "
              + String.join(", ", trigger.columns()));
    }
  }

  private void warn(Span place, String warning) {
    warnings.accept(place.error(warning).getMessage());
  }
}
