package dev.modata.sql.generate.internal.schema;

import dev.modata.sql.generate.internal.schema.PgConstraint.Role;
import dev.modata.sql.generate.internal.schema.PgConstraint.Target;
import dev.modata.sql.internal.syntax.Span;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;

/** Reads the columns and constraints of CREATE TABLE, ALTER TABLE and CREATE INDEX. */
final class ConstraintReader {
  private static final String[] AFTER_DEFAULT = {
    "not", "null", "constraint", "check", "unique", "primary", "references", "collate", "generated"
  };

  private final Schema schema;
  private final PgTable table;

  /** A constraint may name columns that come after it, so it is added when all are known. */
  private final List<Supplier<PgConstraint>> pending = new ArrayList<>();

  ConstraintReader(Schema schema, PgTable table) {
    this.schema = schema;
    this.table = table;
  }

  static boolean startsConstraint(DdlCursor in) {
    return in.seesAny("constraint", "check", "unique", "primary", "foreign")
        || in.sees("exclude", "using")
        || in.sees("exclude", "(")
        || in.sees("not", "null");
  }

  void finish() {
    pending.forEach(constraint -> table.add(named(constraint.get())));
    pending.clear();
  }

  /** Gives a constraint without a name the one that PostgreSQL would. */
  private PgConstraint named(PgConstraint constraint) {
    if (!constraint.name().isEmpty()) {
      return constraint;
    }
    String columns = "_" + String.join("_", constraint.columns());
    String stem =
        table.name
            + switch (constraint.role()) {
              case PRIMARY_KEY -> "_pkey";
              case CHECK -> (constraint.columns().size() == 1 ? columns : "") + "_check";
              case FOREIGN_KEY -> columns + "_fkey";
              case EXCLUSION -> columns + "_excl";
              default -> columns + "_key";
            };
    List<String> taken = table.constraints.stream().map(PgConstraint::name).toList();
    String name = stem;
    for (int number = 1; taken.contains(name); number++) {
      name = stem + number;
    }
    return constraint.as(constraint.role(), name);
  }

  void column(DdlCursor in) {
    Span place = in.here();
    String name = in.name();
    if (!in.peek().isName()) {
      throw in.expected("the type of " + name);
    }
    boolean serial = TypeReader.isSerial(in.peek());
    PgType type = TypeReader.read(in, schema);
    PgColumn column = table.find(name).orElseGet(() -> new PgColumn(name, type, place));
    if (!table.columns.contains(column)) {
      table.columns.add(column);
    }
    column.serial = serial;
    column.notNull |= serial;
    options(column, in);
  }

  /** Reads what follows a column's type. */
  void options(PgColumn column, DdlCursor in) {
    while (!in.done()) {
      Span place = in.here();
      String name = in.accept("constraint") ? in.name() : "";
      if (in.accept("not", "null")) {
        column.notNull = true;
      } else if (in.accept("default")) {
        column.byDefault = byDefault(in, schema);
      } else if (in.accept("generated")) {
        generated(column, in);
      } else if (in.acceptAny("collate", "compression", "storage")) {
        in.path();
      } else if (!in.accept("null")) {
        constraint(name, place, List.of(PgExpr.column(column.name)), in);
      }
      skipAttributes(in);
    }
  }

  static PgExpr byDefault(DdlCursor in, Schema schema) {
    if (in.accept("null")) {
      in.until(AFTER_DEFAULT);
      return PgExpr.call("null");
    }
    return ExpressionReader.read(in.until(AFTER_DEFAULT), schema);
  }

  void generated(PgColumn column, DdlCursor in) {
    boolean always = in.accept("always");
    in.accept("by", "default");
    in.expect("as");
    if (in.accept("identity")) {
      column.serial = true;
      column.notNull = true;
      column.alwaysIdentity = always;
      if (in.sees("(")) {
        in.skip();
        table.counters.put(column, GivenRows.UNPREDICTABLE);
      }
    } else {
      column.generated = ExpressionReader.read(in.group(), schema);
      in.acceptAny("stored", "virtual");
    }
  }

  void tableConstraint(DdlCursor in) {
    Span place = in.here();
    String name = in.accept("constraint") ? in.name() : "";
    if (in.accept("not", "null")) {
      List<PgExpr> present = List.of(PgExpr.call("is null", PgExpr.column(in.name())).not());
      pending.add(() -> PgConstraint.of(Role.CHECK, name, place, present));
    } else {
      constraint(name, place, List.of(), in);
    }
    skipAttributes(in);
    in.expectEnd("a comma");
  }

  private void constraint(String name, Span place, List<PgExpr> own, DdlCursor in) {
    if (in.accept("check")) {
      List<PgExpr> condition = List.of(ExpressionReader.read(in.group(), schema));
      pending.add(() -> PgConstraint.of(Role.CHECK, name, place, condition));
    } else if (in.accept("primary", "key")) {
      key(Role.PRIMARY_KEY, name, place, own, in);
    } else if (in.accept("unique")) {
      key(Role.UNIQUE, name, place, own, in);
    } else if (in.accept("exclude")) {
      exclusion(name, place, in);
    } else if (in.accept("foreign", "key")) {
      foreignKey(name, place, in.names().stream().map(PgExpr::column).toList(), in);
    } else if (in.sees("references") && !own.isEmpty()) {
      foreignKey(name, place, own, in);
    } else {
      throw in.expected("a constraint or a comma");
    }
  }

  private static boolean nullsAreEqual(DdlCursor in) {
    in.accept("nulls", "distinct");
    return in.accept("nulls", "not", "distinct");
  }

  private void key(Role role, String name, Span place, List<PgExpr> own, DdlCursor in) {
    boolean strict = nullsAreEqual(in);
    if (own.isEmpty() && in.accept("using", "index")) {
      String index = in.name();
      PgConstraint existing =
          table.constraints.stream()
              .filter(each -> each.name().equals(index))
              .findFirst()
              .orElseThrow(() -> place.error(table + " has no unique index " + index));
      table.constraints.remove(existing);
      pending.add(() -> existing.as(role, name.isEmpty() ? index : name));
      return;
    }
    List<PgExpr> parts = own.isEmpty() ? elements(in.group(), schema) : own;
    pending.add(() -> new PgConstraint(role, name, place, parts, PgExpr.TRUE, strict, null));
  }

  /** Reads an index from its method on. */
  void index(boolean unique, String name, Span place, DdlCursor in) {
    in.until("(");
    List<PgExpr> parts = elements(in.group(), schema);
    in.until("nulls", "where");
    boolean strict = nullsAreEqual(in);
    PgExpr where = in.skipPast("where") ? ExpressionReader.read(in, schema) : PgExpr.TRUE;
    String given = name.isEmpty() ? table.name + "_idx" : name;
    table.add(
        new PgConstraint(
            unique ? Role.UNIQUE : Role.INDEX, given, place, parts, where, strict, null));
  }

  /** Reads the columns and expressions of an index, without their ordering and operator classes. */
  static List<PgExpr> elements(DdlCursor group, Schema schema) {
    if (group.done()) {
      throw group.expected("a column");
    }
    return group.split(",").stream().map(item -> element(item, schema)).toList();
  }

  private static PgExpr element(DdlCursor in, Schema schema) {
    DdlCursor ahead = in.copy();
    if (!ahead.sees("(")) {
      ahead.path();
    }
    if (ahead.sees("(")) {
      ahead.skip();
    }
    return ExpressionReader.read(in.upTo(ahead), schema);
  }

  /**
   * Rows do not conflict if they differ in a part compared with =, or in a range column compared
   * with &&, since generated ranges are equal or disjoint. A range made from two times is kept
   * within one week or month, and rows must differ in that.
   */
  private void exclusion(String name, Span place, DdlCursor in) {
    in.until("(");
    List<DdlCursor> items = in.group().split(",");
    skipAttributes(in);
    PgExpr where = in.accept("where") ? ExpressionReader.read(in.group(), schema) : PgExpr.TRUE;
    List<PgExpr> all = items.stream().map(item -> element(item.until("with"), schema)).toList();
    List<PgExpr> distinct = new ArrayList<>();
    pending.add(() -> PgConstraint.of(Role.INDEX, name, place, all));
    for (int i = 0; i < all.size(); i++) {
      PgExpr part = all.get(i);
      boolean overlap = items.get(i).sees("with", "&&") && table.givenRows.isEmpty();
      if (items.get(i).sees("with", "=")) {
        distinct.add(part);
      } else if (overlap && part.op().matches("(date|ts|tstz)range") && part.args().size() > 1) {
        String period = part.is("daterange") ? "month" : "week";
        PgExpr start = PgExpr.call("date_trunc", PgExpr.leaf(PgExpr.STRING, period), part.arg(0));
        PgExpr end = PgExpr.call("+", start, PgExpr.leaf(PgExpr.STRING, "1 " + period));
        PgExpr within = PgExpr.call("is true", PgExpr.call("<", part.arg(1), end));
        distinct.add(start);
        pending.add(() -> PgConstraint.of(Role.CHECK, name, place, List.of(within)));
      } else if (overlap && part.is(PgExpr.COLUMN)) {
        if (table
            .find(part.text())
            .filter(column -> column.type.name().endsWith("range"))
            .isPresent()) {
          distinct.add(part);
        }
      }
    }
    pending.add(() -> new PgConstraint(Role.EXCLUSION, name, place, distinct, where, false, null));
  }

  private void foreignKey(String name, Span place, List<PgExpr> columns, DdlCursor in) {
    in.expect("references");
    if (schema.isOutside(in.copy().path())) {
      Span start = in.here();
      in.path();
      Span parent = Span.of(start.script(), start.start(), in.peek(-1).end());
      if (in.sees("(")) {
        in.skip();
      }
      pending.add(() -> PgConstraint.of(Role.FOREIGN_KEY, name, parent, columns));
      return;
    }
    PgTable parent = schema.table(in);
    List<String> referenced = in.sees("(") ? in.names() : List.of();
    boolean full = in.accept("match", "full");
    pending.add(
        () -> {
          Target target =
              new Target(parent, referenced.stream().map(c -> parent.column(c, place)).toList());
          return new PgConstraint(
              Role.FOREIGN_KEY, name, place, columns, PgExpr.TRUE, full, target);
        });
  }

  /** Passes the clauses of a constraint that have no bearing on an INSERT. */
  private static void skipAttributes(DdlCursor in) {
    while (true) {
      if (in.accept("on", "delete") || in.accept("on", "update")) {
        boolean sets = in.accept("set");
        in.accept("no");
        in.name();
        if (sets && in.sees("(")) {
          in.skip();
        }
      } else if (in.acceptAny("initially", "match", "include", "with")
          || in.accept("using", "index", "tablespace")) {
        in.skip();
      } else if (!in.acceptAny("deferrable", "enforced")
          && !in.accept("not", "deferrable")
          && !in.accept("not", "valid")
          && !in.accept("not", "enforced")
          && !in.accept("no", "inherit")) {
        return;
      }
    }
  }
}
