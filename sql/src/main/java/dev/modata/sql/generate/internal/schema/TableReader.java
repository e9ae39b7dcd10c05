package dev.modata.sql.generate.internal.schema;

import dev.modata.sql.generate.internal.schema.PgConstraint.Role;
import dev.modata.sql.internal.syntax.Span;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** Reads CREATE TABLE and ALTER TABLE. */
final class TableReader {
  private final Schema schema;

  TableReader(Schema schema) {
    this.schema = schema;
  }

  void create(DdlCursor in) {
    boolean optional = in.accept("if", "not", "exists");
    Span place = in.here();
    List<String> path = in.path();
    PgTable table =
        new PgTable(schema.schemaOf(path), path.get(path.size() - 1), place, schema.routines());
    if (schema.tables().has(path)) {
      if (optional) {
        return;
      }
      throw place.error("there is a table " + table + " already");
    }
    if (in.copy().skipPast("as") || in.sees("of")) {
      schema.unlisted().put(path, place);
      return;
    }
    schema.tables().put(path, table);
    Optional.ofNullable(schema.unlisted().find(path)).ifPresent(schema.unlisted()::remove);
    ConstraintReader reader = new ConstraintReader(schema, table);
    if (in.accept("partition", "of")) {
      partition(table, reader, in);
    } else {
      DdlCursor items = in.group();
      if (in.accept("inherits")) {
        in.group().split(",").forEach(parent -> inherit(table, schema.table(parent)));
      }
      items.split(",").forEach(item -> item(table, reader, item));
    }
    reader.finish();
    if (in.accept("partition", "by")) {
      table.partitions = new Partitions(in, schema);
    }
    while (in.acceptAny("using", "with", "without", "tablespace")) {
      in.skip();
    }
    in.expectEnd("a semicolon");
  }

  private void item(PgTable table, ConstraintReader reader, DdlCursor in) {
    if (in.accept("like")) {
      like(table, schema.table(in), in);
    } else if (ConstraintReader.startsConstraint(in)) {
      reader.tableConstraint(in);
    } else {
      reader.column(in);
    }
  }

  private static void like(PgTable table, PgTable model, DdlCursor in) {
    Set<String> included = new HashSet<>();
    while (!in.done()) {
      boolean including = in.next().is("including");
      String what = in.name();
      List<String> options =
          what.equals("all")
              ? List.of("constraints", "indexes", "generated", "identity", "defaults")
              : List.of(what);
      options.forEach(including ? included::add : included::remove);
    }
    for (PgColumn column : List.copyOf(model.columns)) {
      PgColumn copy = column.copy();
      copy.generated = included.contains("generated") ? column.generated : null;
      copy.byDefault = included.contains("defaults") ? column.byDefault : PgExpr.call("null");
      copy.alwaysIdentity = included.contains("identity") && column.alwaysIdentity;
      copy.serial = included.contains("identity") && column.serial;
      table.counters.put(copy, GivenRows.UNPREDICTABLE);
      table.columns.add(copy);
    }
    for (PgConstraint constraint : List.copyOf(model.constraints)) {
      String option =
          switch (constraint.role()) {
            case CHECK -> "constraints";
            case PRIMARY_KEY, UNIQUE, EXCLUSION, INDEX -> "indexes";
            default -> "";
          };
      if (included.contains(option)) {
        table.add(constraint);
      }
    }
  }

  private static void inherit(PgTable heir, PgTable parent) {
    if (heir == parent) {
      throw heir.place.error(heir + " cannot inherit from itself");
    }
    parent.heirs.add(heir);
    for (PgColumn column : parent.columns) {
      if (heir.find(column.name).isEmpty()) {
        PgColumn copy = column.copy();
        copy.generated = column.generated;
        heir.columns.add(copy);
      }
    }
    parent.constraints.stream().filter(each -> each.role() == Role.CHECK).forEach(heir::add);
  }

  private void partition(PgTable table, ConstraintReader reader, DdlCursor in) {
    PgTable parent = schema.table(in);
    parent.columns.forEach(column -> table.columns.add(column.copy()));
    for (DdlCursor item : in.sees("(") ? in.group().split(",") : List.<DdlCursor>of()) {
      if (ConstraintReader.startsConstraint(item)) {
        reader.tableConstraint(item);
      } else {
        PgColumn column = column(table, item);
        item.accept("with", "options");
        reader.options(column, item);
      }
    }
    attach(table, parent, in);
  }

  private void attach(PgTable table, PgTable parent, DdlCursor in) {
    if (parent.partitions == null || parent.root() == table || table.partitionOf != null) {
      throw in.here().error(table + " cannot be a partition of " + parent);
    }
    parent.partitions.attach(table, in, schema);
    table.partitionOf = parent;
  }

  private static PgColumn column(PgTable table, DdlCursor in) {
    Span place = in.here();
    return table.column(in.name(), place);
  }

  void alter(DdlCursor in) {
    boolean optional = in.accept("if", "exists");
    boolean only = in.accept("only");
    DdlCursor ahead = in.copy();
    List<String> path = ahead.path();
    Span unlisted = schema.unlisted().find(path);
    // ALTER TABLE also applies to views and sequences, but adds nothing to them.
    if (schema.tables().find(path) == null
        && (optional || unlisted != null || !ahead.sees("add"))) {
      if (unlisted != null && ahead.accept("rename", "to")) {
        schema.unlisted().remove(unlisted);
        path.set(path.size() - 1, ahead.name());
        schema.unlisted().put(path, unlisted);
      }
      return;
    }
    PgTable table = schema.table(in);
    in.accept("*");
    for (DdlCursor action : in.split(",")) {
      act(table, action, only);
    }
  }

  private void act(PgTable table, DdlCursor in, boolean only) {
    if (!only && isInherited(in.copy())) {
      for (PgTable other : schema.all()) {
        if (other.partitionOf == table || table.heirs.contains(other)) {
          act(other, in.copy(), false);
        }
      }
    }
    ConstraintReader reader = new ConstraintReader(schema, table);
    Span place = in.place();
    if (in.accept("add")) {
      add(table, reader, in);
    } else if (in.accept("drop", "constraint")) {
      in.accept("if", "exists");
      String name = in.name();
      table.constraints.removeIf(each -> each.name().equals(name));
    } else if (in.accept("drop")) {
      in.accept("column");
      in.accept("if", "exists");
      table.find(in.name()).ifPresent(column -> drop(table, column));
    } else if (in.accept("alter") && !in.sees("constraint")) {
      in.accept("column");
      change(column(table, in), reader, in);
    } else if (in.accept("rename")) {
      rename(table, in);
    } else if (in.accept("set", "schema")) {
      move(table, in.name(), table.name);
    } else if (in.accept("attach", "partition")) {
      attach(schema.table(in), table, in);
    } else if (in.accept("detach", "partition") && table.partitions != null) {
      PgTable part = schema.table(in);
      table.partitions.detach(part);
      part.partitionOf = null;
      table.constraints.forEach(part::add);
    } else if (in.accept("force", "row")) {
      table.add(PgConstraint.of(Role.POLICY, "", place, List.of()));
    } else if (in.accept("no", "force", "row")) {
      table.constraints.removeIf(each -> each.role() == Role.POLICY);
    }
    reader.finish();
  }

  private static boolean isInherited(DdlCursor action) {
    if (action.accept("add")) {
      if (action.accept("constraint")) {
        action.next();
      }
      return action.sees("check") || !ConstraintReader.startsConstraint(action);
    }
    return action.seesAny("drop", "alter") || (action.accept("rename") && !action.sees("to"));
  }

  private static void add(PgTable table, ConstraintReader reader, DdlCursor in) {
    if (ConstraintReader.startsConstraint(in)) {
      reader.tableConstraint(in);
      return;
    }
    in.accept("column");
    in.accept("if", "not", "exists");
    if (table.find(in.peek().value()).isEmpty()) {
      reader.column(in);
      GivenRows.extend(table, table.columns.get(table.columns.size() - 1));
    }
  }

  private void drop(PgTable table, PgColumn column) {
    table.columns.remove(column);
    table.constraints.removeIf(each -> each.columns().contains(column.name));
    for (PgTable other : schema.all()) {
      other.constraints.removeIf(
          each -> each.target() != null && each.target().columns().contains(column));
    }
  }

  private void change(PgColumn column, ConstraintReader reader, DdlCursor in) {
    if (in.accept("set", "data", "type") || in.accept("type")) {
      column.type = TypeReader.read(in, schema);
    } else if (in.accept("set", "default")) {
      column.byDefault = ExpressionReader.read(in, schema);
    } else if (in.accept("drop", "default")) {
      column.byDefault = PgExpr.call("null");
    } else if (in.sees("set", "not", "null") || in.sees("drop", "not", "null")) {
      column.notNull = in.sees("set");
    } else if (in.accept("add", "generated")) {
      reader.generated(column, in);
    } else if (in.accept("set", "expression", "as")) {
      column.generated = ExpressionReader.read(in.group(), schema);
    } else if (in.accept("drop", "expression")) {
      column.generated = null;
    } else if (in.accept("set", "generated")) {
      column.alwaysIdentity = in.sees("always");
    }
  }

  private void rename(PgTable table, DdlCursor in) {
    if (in.accept("to")) {
      move(table, table.schema, in.name());
      return;
    }
    boolean constraint = in.accept("constraint");
    in.accept("column");
    Span place = in.here();
    String from = in.name();
    in.expect("to");
    String to = in.name();
    if (constraint) {
      table.constraints.replaceAll(
          each -> each.name().equals(from) ? each.as(each.role(), to) : each);
      return;
    }
    table.column(from, place).name = to;
    table.constraints.replaceAll(each -> each.withColumn(from, to));
    for (PgColumn column : table.columns) {
      column.generated = column.generated == null ? null : column.generated.renamed(from, to);
    }
  }

  private void move(PgTable table, String newSchema, String newName) {
    schema.tables().remove(table);
    table.schema = newSchema;
    table.name = newName;
    schema.tables().put(List.of(newSchema.isEmpty() ? "public" : newSchema, newName), table);
  }
}
