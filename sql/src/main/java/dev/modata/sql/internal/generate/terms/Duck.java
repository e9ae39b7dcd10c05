package dev.modata.sql.internal.generate.terms;

import dev.modata.sql.internal.generate.schema.Type;
import dev.modata.sql.internal.generate.schema.Type.Family;
import dev.modata.sql.internal.generate.values.Line;
import java.util.UUID;
import java.util.stream.Collectors;

/** How names, values and types are written for DuckDB. */
public final class Duck {
  private Duck() {}

  public static String string(String text) {
    return "'" + text.replace("'", "''") + "'";
  }

  public static String name(String name) {
    return '"' + name.replace("\"", "\"\"") + '"';
  }

  public static String type(Type type) {
    return switch (type.family()) {
      case BOOLEAN, DATE, TIMESTAMP, TIME, INTERVAL -> type.family().name();
      case INTEGER -> type.name();
      case DECIMAL -> {
        int whole = Line.wholeDigits(type);
        int scale = Math.max(0, Line.decimals(type));
        yield "DECIMAL(" + Math.max(1, Math.max(0, whole) + scale) + ", " + scale + ")";
      }
      case FLOAT -> type.size() == 4 ? "FLOAT" : "DOUBLE";
      case ENUM ->
          type.labels().isEmpty()
              ? "VARCHAR"
              : type.labels().stream()
                  .map(Duck::string)
                  .collect(Collectors.joining(", ", "ENUM(", ")"));
      case ARRAY -> type(type.parts().get(0)) + "[]";
      case TEXT, UUID, JSON, OTHER -> "VARCHAR";
    };
  }

  /** Returns the SQL that turns a cell's text into its value, or into NULL if it is none. */
  public static String typed(String text, Type type) {
    String source = type.family() == Family.ARRAY ? "'[' || " + text + "[2:-2] || ']'" : text;
    return "TRY_CAST(" + source + " AS " + type(type) + ")";
  }

  /** Returns a condition that is TRUE where PostgreSQL passes a check, and FALSE elsewhere. */
  public static String passes(Term check) {
    return "coalesce(TRY(coalesce(" + check.sql() + ", true)), false)";
  }
}
