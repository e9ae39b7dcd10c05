package dev.modata.sql.generate.internal.schema;

import dev.modata.sql.generate.internal.schema.PgConstraint.Role;
import dev.modata.sql.internal.syntax.Span;
import java.util.ArrayList;
import java.util.List;

/**
 * A table's partitions, as constraints on the table itself: a row must fall into one of them, and
 * meet its checks. Their keys are applied to the whole table, which asks for more than is needed.
 */
final class Partitions {
  private record Part(PgTable table, PgExpr bound, int modulus) {}

  private final Span place;
  private final List<PgExpr> key;
  private final List<Part> parts = new ArrayList<>();

  /** Reads what follows PARTITION BY. */
  Partitions(DdlCursor in, Schema schema) {
    place = in.here();
    in.next();
    key = ConstraintReader.elements(in.group(), schema);
  }

  /** Reads a partition's bound. */
  void attach(PgTable table, DdlCursor in, Schema schema) {
    PgExpr bound = PgExpr.TRUE;
    int modulus = 0;
    if (!in.accept("default")) {
      in.expect("for", "values");
      if (in.accept("in")) {
        bound = listed(values(in, schema));
      } else if (in.accept("from")) {
        PgExpr from = compare(values(in, schema), 0, ">", PgExpr.TRUE);
        in.expect("to");
        bound = PgExpr.call("and", from, compare(values(in, schema), 0, "<", PgExpr.FALSE));
      } else {
        in.expect("with");
        DdlCursor options = in.group();
        options.skipPast("modulus");
        if (!options.peek().value().matches("[1-9]\\d{0,8}")) {
          throw options.expected("a modulus");
        }
        modulus = Integer.parseInt(options.peek().value());
      }
    }
    parts.add(new Part(table, bound, modulus));
  }

  void detach(PgTable table) {
    parts.removeIf(part -> part.table == table);
  }

  private static List<PgExpr> values(DdlCursor in, Schema schema) {
    return in.group().split(",").stream().map(item -> ExpressionReader.read(item, schema)).toList();
  }

  private PgExpr listed(List<PgExpr> values) {
    List<PgExpr> known = values.stream().filter(value -> !value.is("null")).toList();
    return known.isEmpty()
        ? PgExpr.FALSE
        : new PgExpr("any", "=", List.of(key.get(0), PgExpr.call("array", known)), null);
  }

  /** Compares the key with a bound in dictionary order, from one of its parts on. */
  private PgExpr compare(List<PgExpr> bound, int from, String op, PgExpr onTie) {
    if (from >= Math.min(key.size(), bound.size())) {
      return onTie;
    }
    PgExpr value = bound.get(from);
    if (value.is(PgExpr.COLUMN)) {
      return value.text().equals("minvalue") == op.equals(">") ? PgExpr.TRUE : PgExpr.FALSE;
    } else if (from == key.size() - 1) {
      return PgExpr.call(onTie.is("true") ? op + "=" : op, key.get(from), value);
    }
    PgExpr tie = PgExpr.call("=", key.get(from), value);
    return PgExpr.call(
        "or",
        PgExpr.call(op, key.get(from), value),
        PgExpr.call("and", tie, compare(bound, from + 1, op, onTie)));
  }

  List<PgConstraint> constraints() {
    List<PgConstraint> all = new ArrayList<>();
    List<PgExpr> bounds = new ArrayList<>(List.of(PgExpr.FALSE));
    double hashed = 0;
    for (Part part : parts) {
      hashed += part.modulus == 0 ? 0 : 1.0 / part.modulus;
      bounds.add(part.bound);
      for (PgConstraint own : part.table.constraints()) {
        all.add(
            own.role() == Role.CHECK || own.role() == Role.PARTITIONS
                ? own.withParts(List.of(PgExpr.call("or", part.bound.not(), own.parts().get(0))))
                : own);
      }
      for (PgColumn column : part.table.columns) {
        if (column.notNull) {
          PgExpr present = PgExpr.call("is null", PgExpr.column(column.name)).not();
          all.add(PgConstraint.of(Role.CHECK, "NOT NULL", column.place, List.of(present)));
        }
      }
    }
    List<PgExpr> routed = new ArrayList<>();
    key.forEach(part -> routed.add(PgExpr.call("is null", part).not()));
    routed.add(
        hashed > 0 && hashed < 1 - 1e-10
            ? PgExpr.leaf(PgExpr.UNREADABLE, "some hash values have no partition")
            : PgExpr.call("or", bounds));
    all.add(PgConstraint.of(Role.PARTITIONS, "", place, List.of(PgExpr.call("and", routed))));
    return all;
  }
}
