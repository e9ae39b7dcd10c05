package dev.modata.sql.internal.generate.schema;

import dev.modata.sql.internal.generate.schema.Constraint.Role;
import java.util.ArrayList;
import java.util.List;

/**
 * A table's partitions, as constraints on the table itself: a row must fall into one of them, and
 * meet its checks. Their keys are applied to the whole table, which asks for more than is needed.
 */
final class Partitions {
  private record Part(Table table, Syntax bound, int modulus) {}

  private final Place place;
  private final List<Syntax> key;
  private final List<Part> parts = new ArrayList<>();

  /** Reads what follows PARTITION BY. */
  Partitions(Tokens in, Schema schema) {
    place = in.next().place();
    key = ConstraintReader.elements(in.group(), schema);
  }

  /** Reads a partition's bound. */
  void attach(Table table, Tokens in, Schema schema) {
    Syntax bound = Syntax.TRUE;
    int modulus = 0;
    if (!in.accept("default")) {
      in.expect("for", "values");
      if (in.accept("in")) {
        bound = listed(values(in, schema));
      } else if (in.accept("from")) {
        Syntax from = compare(values(in, schema), 0, ">", Syntax.TRUE);
        in.expect("to");
        bound = Syntax.call("and", from, compare(values(in, schema), 0, "<", Syntax.FALSE));
      } else {
        in.expect("with");
        Tokens options = in.group();
        options.skipPast("modulus");
        if (!options.peek().text().matches("[1-9]\\d{0,8}")) {
          throw options.expected("a modulus");
        }
        modulus = Integer.parseInt(options.peek().text());
      }
    }
    parts.add(new Part(table, bound, modulus));
  }

  void detach(Table table) {
    parts.removeIf(part -> part.table == table);
  }

  private static List<Syntax> values(Tokens in, Schema schema) {
    return in.group().split(",").stream().map(item -> ExpressionReader.read(item, schema)).toList();
  }

  private Syntax listed(List<Syntax> values) {
    List<Syntax> known = values.stream().filter(value -> !value.is("null")).toList();
    return known.isEmpty()
        ? Syntax.FALSE
        : new Syntax("any", "=", List.of(key.get(0), Syntax.call("array", known)), null);
  }

  /** Compares the key with a bound in dictionary order, from one of its parts on. */
  private Syntax compare(List<Syntax> bound, int from, String op, Syntax onTie) {
    if (from >= Math.min(key.size(), bound.size())) {
      return onTie;
    }
    Syntax value = bound.get(from);
    if (value.is(Syntax.COLUMN)) {
      return value.text().equals("minvalue") == op.equals(">") ? Syntax.TRUE : Syntax.FALSE;
    } else if (from == key.size() - 1) {
      return Syntax.call(onTie.is("true") ? op + "=" : op, key.get(from), value);
    }
    Syntax tie = Syntax.call("=", key.get(from), value);
    return Syntax.call(
        "or",
        Syntax.call(op, key.get(from), value),
        Syntax.call("and", tie, compare(bound, from + 1, op, onTie)));
  }

  List<Constraint> constraints() {
    List<Constraint> all = new ArrayList<>();
    List<Syntax> bounds = new ArrayList<>(List.of(Syntax.FALSE));
    double hashed = 0;
    for (Part part : parts) {
      hashed += part.modulus == 0 ? 0 : 1.0 / part.modulus;
      bounds.add(part.bound);
      for (Constraint own : part.table.constraints()) {
        all.add(
            own.role() == Role.CHECK || own.role() == Role.PARTITIONS
                ? own.withParts(List.of(Syntax.call("or", part.bound.not(), own.parts().get(0))))
                : own);
      }
      for (Column column : part.table.columns) {
        if (column.notNull) {
          Syntax present = Syntax.call("is null", Syntax.column(column.name)).not();
          all.add(Constraint.of(Role.CHECK, "NOT NULL", column.place, List.of(present)));
        }
      }
    }
    List<Syntax> routed = new ArrayList<>();
    key.forEach(part -> routed.add(Syntax.call("is null", part).not()));
    routed.add(
        hashed > 0 && hashed < 1 - 1e-10
            ? Syntax.leaf(Syntax.UNREADABLE, "some hash values have no partition")
            : Syntax.call("or", bounds));
    all.add(Constraint.of(Role.PARTITIONS, "", place, List.of(Syntax.call("and", routed))));
    return all;
  }
}
