package dev.modata.sql.generate.internal.schema;

import dev.modata.sql.generate.internal.schema.PgConstraint.Role;
import dev.modata.sql.internal.syntax.Span;
import java.util.ArrayList;
import java.util.List;

/** Reads triggers and rules, and records those that may refuse or change an inserted row. */
final class Triggers {
  private Triggers() {}

  static void readTrigger(DdlCursor in, Schema schema) {
    Span place = in.here();
    String name = in.name();
    boolean onInsert = in.until("on").skipPast("insert");
    in.expect("on");
    PgTable table = schema.tables().find(in.path());
    if (table == null) {
      return;
    }
    table.constraints.removeIf(each -> each.role() == Role.TRIGGER && each.name().equals(name));
    if (onInsert) {
      in.skipPast("execute");
      in.next();
      List<String> function = in.path();
      List<PgExpr> set = columnsSet(function, in.group(), schema);
      boolean known = set.stream().allMatch(column -> table.find(column.text()).isPresent());
      table.add(PgConstraint.of(Role.TRIGGER, name, place, known ? set : List.of()));
    }
  }

  /**
   * Returns the columns that a trigger's function sets, if that is all it does. For any other
   * function it returns none.
   */
  private static List<PgExpr> columnsSet(List<String> function, DdlCursor args, Schema schema) {
    if (function.get(function.size() - 1).equals("tsvector_update_trigger")) {
      return List.of(PgExpr.column(args.peek().value()));
    }
    DdlCursor body = schema.functions().find(function);
    List<PgExpr> columns = new ArrayList<>();
    for (DdlCursor step : body == null ? List.<DdlCursor>of() : body.copy().code()) {
      step.accept("begin");
      if (step.accept("return", "new") && step.done()) {
        return columns;
      } else if (!step.accept("new", ".")) {
        break;
      }
      columns.add(PgExpr.column(step.next().value()));
      if (!step.acceptAny("=", ":=")) {
        break;
      }
    }
    return List.of();
  }

  static void readRule(DdlCursor in, Schema schema) {
    Span place = in.here();
    String name = in.name();
    if (in.accept("as", "on", "insert", "to")) {
      PgTable table = schema.tables().find(in.path());
      if (table != null) {
        table.add(PgConstraint.of(Role.RULE, name, place, List.of()));
      }
    }
  }
}
