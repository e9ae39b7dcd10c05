package dev.modata.sql.generate.internal.schema;

import dev.modata.sql.generate.internal.schema.PgConstraint.Role;
import dev.modata.sql.generate.internal.schema.PgType.Domain;
import dev.modata.sql.generate.internal.schema.PgType.Family;
import dev.modata.sql.internal.syntax.Span;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** Reads the statements that make and change enums, composite types and domains. */
final class UserTypes {
  private UserTypes() {}

  static void createType(DdlCursor in, Schema schema) {
    List<String> path = in.path();
    List<String> labels = new ArrayList<>();
    List<PgType> fields = new ArrayList<>();
    boolean isEnum = in.accept("as", "enum");
    if (isEnum) {
      in.group().split(",").forEach(label -> labels.add(label.string()));
    } else if (in.accept("as") && in.sees("(")) {
      for (DdlCursor field : in.group().split(",")) {
        field.name();
        fields.add(TypeReader.read(field, schema));
      }
    }
    String name = "type " + String.join(".", path);
    schema
        .types()
        .put(
            path,
            new PgType(isEnum ? Family.ENUM : Family.OTHER, name, 0, 0, labels, fields, List.of()));
  }

  static void createDomain(DdlCursor in, Schema schema) {
    List<String> path = in.path();
    in.accept("as");
    Domain domain = new Domain(path.get(path.size() - 1), new ArrayList<>());
    schema.types().put(path, TypeReader.read(in, schema).within(domain));
    addChecks(domain, in, schema);
  }

  private static void addChecks(Domain domain, DdlCursor in, Schema schema) {
    while (!in.done()) {
      Span place = in.here();
      String name = in.accept("constraint") ? in.name() : domain.name() + "_check";
      if (in.accept("check")) {
        List<PgExpr> condition = List.of(ExpressionReader.read(in.group(), schema));
        domain.checks().add(PgConstraint.of(Role.CHECK, name, place, condition));
      } else if (in.accept("not", "null")) {
        List<PgExpr> present = List.of(PgExpr.call("is null", PgExpr.column("value")).not());
        domain
            .checks()
            .add(PgConstraint.of(Role.CHECK, domain.name() + "_not_null", place, present));
      } else {
        in.skip();
      }
    }
  }

  /** Reads ALTER TYPE or ALTER DOMAIN. */
  static void alter(DdlCursor in, Schema schema) {
    List<String> path = in.path();
    PgType type = schema.types().find(path);
    if (type == null) {
      return;
    }
    if (in.accept("rename", "to")) {
      List<String> renamed = new ArrayList<>(path);
      renamed.set(path.size() - 1, in.name());
      schema.types().remove(type);
      schema.types().put(renamed, type);
    } else if (in.accept("set", "schema")) {
      schema.types().put(List.of(in.name(), path.get(path.size() - 1)), type);
    } else if (!type.domains().isEmpty()) {
      Domain domain = type.domains().get(type.domains().size() - 1);
      if (in.accept("drop", "constraint")) {
        in.accept("if", "exists");
        String name = in.name();
        domain.checks().removeIf(check -> check.name().equals(name));
      } else if (in.acceptAny("add", "set")) {
        addChecks(domain, in, schema);
      }
    } else if (type.family() == Family.ENUM) {
      alterEnum(type.labels(), in);
    } else if (in.seesAny("add", "drop", "alter")) {
      type.parts().clear();
    }
  }

  private static void alterEnum(List<String> labels, DdlCursor in) {
    if (in.accept("add", "value")) {
      in.accept("if", "not", "exists");
      String label = in.string();
      boolean after = in.sees("after");
      int at = in.acceptAny("before", "after") ? labels.indexOf(in.string()) : -1;
      if (!labels.contains(label)) {
        labels.add(at < 0 ? labels.size() : after ? at + 1 : at, label);
      }
    } else if (in.accept("rename", "value")) {
      String from = in.string();
      in.expect("to");
      Collections.replaceAll(labels, from, in.string());
    }
  }
}
