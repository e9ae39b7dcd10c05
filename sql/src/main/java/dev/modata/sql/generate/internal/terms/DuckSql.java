package dev.modata.sql.generate.internal.terms;

import dev.modata.sql.generate.internal.schema.PgType;
import dev.modata.sql.generate.internal.schema.PgType.Family;
import dev.modata.sql.generate.internal.values.NumberLine;
import dev.modata.sql.internal.syntax.Sql;
import java.util.UUID;
import java.util.stream.Collectors;

/** How types and checks are written for DuckDB. */
public final class DuckSql {
  private DuckSql() {}

  public static String type(PgType type) {
    return switch (type.family()) {
      case BOOLEAN, DATE, TIMESTAMP, TIME, INTERVAL -> type.family().name();
      case INTEGER -> type.name();
      case DECIMAL -> {
        int whole = NumberLine.wholeDigits(type);
        int scale = Math.max(0, NumberLine.decimals(type));
        yield "DECIMAL(" + Math.max(1, Math.max(0, whole) + scale) + ", " + scale + ")";
      }
      case FLOAT -> type.size() == 4 ? "FLOAT" : "DOUBLE";
      case ENUM ->
          type.labels().isEmpty()
              ? "VARCHAR"
              : type.labels().stream()
                  .map(Sql::string)
                  .collect(Collectors.joining(", ", "ENUM(", ")"));
      case ARRAY -> type(type.parts().get(0)) + "[]";
      case TEXT, UUID, JSON, OTHER -> "VARCHAR";
    };
  }

  /** Returns the SQL that turns a cell's text into its value, or into NULL if it is none. */
  public static String typed(String text, PgType type) {
    String source = type.family() == Family.ARRAY ? "'[' || " + text + "[2:-2] || ']'" : text;
    return "TRY_CAST(" + source + " AS " + type(type) + ")";
  }

  /** Returns a condition that is TRUE where PostgreSQL passes a check, and FALSE elsewhere. */
  public static String passes(RowTerm check) {
    return "coalesce(TRY(coalesce(" + check.sql() + ", true)), false)";
  }
}
