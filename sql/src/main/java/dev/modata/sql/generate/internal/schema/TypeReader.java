package dev.modata.sql.generate.internal.schema;

import dev.modata.sql.generate.internal.schema.PgType.Family;
import dev.modata.sql.internal.syntax.Token;
import java.util.ArrayList;
import java.util.List;

/** Reads the name of a type. */
final class TypeReader {
  private TypeReader() {}

  static boolean isSerial(Token token) {
    return token.isName() && token.value().matches("(small|big)?serial[248]?");
  }

  static PgType read(DdlCursor in, Schema schema) {
    boolean quoted = in.peek().type() == Token.Type.QUOTED;
    List<String> path = in.path();
    String name = path.get(path.size() - 1);
    if (name.equals("national")) {
      name = in.name();
    }
    if (name.equals("double")) {
      in.accept("precision");
    } else if (in.accept("varying")) {
      name = name.equals("bit") ? "varbit" : "varchar";
    } else if (name.equals("interval")) {
      while (in.acceptAny("year", "month", "day", "hour", "minute", "second", "to")) {
        name = "interval of fields";
      }
    } else if (quoted && name.equals("char")) {
      name = "one byte";
    }
    List<Integer> sizes = in.sees("(") ? sizes(in.group()) : List.of();
    if (in.accept("with", "time", "zone")) {
      name += "tz";
    }
    in.accept("without", "time", "zone");
    PgType declared = schema.types().find(path);
    PgType builtIn = builtIn(name, sizes);
    boolean shadowed = path.size() == 1 && builtIn.family() != Family.OTHER;
    PgType type = declared == null || shadowed ? builtIn : declared;
    while (in.accept("array") || in.sees("[")) {
      type = type.array();
      if (in.sees("[")) {
        in.skip();
      }
    }
    return type;
  }

  private static List<Integer> sizes(DdlCursor group) {
    List<Integer> sizes = new ArrayList<>();
    for (DdlCursor item : group.split(",")) {
      String text = item.place().text();
      if (text.matches("-?\\d{1,8}")) {
        sizes.add(Integer.valueOf(text));
      }
    }
    return sizes;
  }

  private static PgType builtIn(String name, List<Integer> sizes) {
    int size = sizes.isEmpty() ? 0 : sizes.get(0);
    return switch (name) {
      case "bool", "boolean" -> PgType.BOOLEAN;
      case "smallint", "int2", "smallserial", "serial2" ->
          PgType.of(Family.INTEGER, "smallint", 2, 0);
      case "int", "integer", "int4", "serial", "serial4" -> PgType.INTEGER;
      case "bigint", "int8", "bigserial", "serial8" -> PgType.BIGINT;
      case "numeric", "decimal", "dec" ->
          size == 0
              ? PgType.NUMERIC
              : PgType.of(Family.DECIMAL, "numeric", size, sizes.size() > 1 ? sizes.get(1) : 0);
      case "money" -> PgType.of(Family.DECIMAL, name, 18, 2);
      case "real", "float4" -> PgType.of(Family.FLOAT, "real", 4, 3);
      case "float", "float8", "double" ->
          size > 0 && size <= 24 ? builtIn("real", sizes) : PgType.DOUBLE;
      case "text", "citext", "varchar", "bpchar" -> PgType.of(Family.TEXT, name, size, 0);
      case "char", "character", "nchar" -> PgType.of(Family.TEXT, "bpchar", Math.max(1, size), 0);
      case "one byte" -> PgType.of(Family.TEXT, "varchar", 1, 0);
      case "name" -> PgType.of(Family.TEXT, "varchar", 63, 0);
      case "date" -> PgType.DATE;
      case "timestamp" -> PgType.TIMESTAMP;
      case "timestamptz" -> PgType.TIMESTAMPTZ;
      case "time" -> PgType.of(Family.TIME, name, 0, 0);
      case "interval" -> PgType.INTERVAL;
      case "uuid" -> PgType.of(Family.UUID, name, 0, 0);
      case "json", "jsonb" -> PgType.of(Family.JSON, name, 0, 0);
      default -> PgType.of(Family.OTHER, name, size, 0);
    };
  }
}
