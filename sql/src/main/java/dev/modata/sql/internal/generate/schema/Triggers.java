package dev.modata.sql.internal.generate.schema;

import dev.modata.sql.internal.generate.schema.Constraint.Role;
import java.util.ArrayList;
import java.util.List;

/** Reads triggers and rules, and records those that may refuse or change an inserted row. */
final class Triggers {
  private Triggers() {}

  static void readTrigger(Tokens in, Schema schema) {
    Place place = in.peek().place();
    String name = in.name();
    boolean onInsert = in.until("on").skipPast("insert");
    in.expect("on");
    Table table = schema.tables().find(in.path());
    if (table == null) {
      return;
    }
    table.constraints.removeIf(each -> each.role() == Role.TRIGGER && each.name().equals(name));
    if (onInsert) {
      in.skipPast("execute");
      in.next();
      List<String> function = in.path();
      List<Syntax> set = columnsSet(function, in.group(), schema);
      boolean known = set.stream().allMatch(column -> table.find(column.text()).isPresent());
      table.add(Constraint.of(Role.TRIGGER, name, place, known ? set : List.of()));
    }
  }

  /**
   * Returns the columns that a trigger's function sets, if all it does is to stamp them with the
   * time or to index text in them. For any other function it returns none.
   */
  private static List<Syntax> columnsSet(List<String> function, Tokens args, Schema schema) {
    if (function.get(function.size() - 1).equals("tsvector_update_trigger")) {
      return List.of(Syntax.column(args.peek().text()));
    }
    Token body = schema.functions().find(function);
    List<Syntax> columns = new ArrayList<>();
    for (Tokens step : body == null ? List.<Tokens>of() : Lexer.inside(body).statements()) {
      step.accept("begin");
      if (step.accept("return", "new") && step.done()) {
        return columns;
      } else if (!step.accept("new", ".")) {
        break;
      }
      columns.add(Syntax.column(step.next().text()));
      if (!step.acceptAny("=", ":=")
          || !step.place()
              .text()
              .matches("(?i)(now|clock_timestamp)\\(\\)|current_timestamp|localtimestamp")) {
        break;
      }
    }
    return List.of();
  }

  static void readRule(Tokens in, Schema schema) {
    Place place = in.peek().place();
    String name = in.name();
    if (in.accept("as", "on", "insert", "to")) {
      Table table = schema.tables().find(in.path());
      if (table != null) {
        table.add(Constraint.of(Role.RULE, name, place, List.of()));
      }
    }
  }
}
