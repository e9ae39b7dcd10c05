package dev.modata.sql.internal.generate.schema;

import dev.modata.sql.internal.generate.schema.Type.Family;
import java.util.ArrayList;
import java.util.List;

/** Reads the name of a type. */
final class TypeReader {
  private TypeReader() {}

  static boolean isSerial(Token token) {
    return token.isName() && token.text().matches("(small|big)?serial[248]?");
  }

  static Type read(Tokens in, Schema schema) {
    boolean quoted = in.peek().sort() == Token.Sort.QUOTED;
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
    Type declared = schema.types().find(path);
    Type builtIn = builtIn(name, sizes);
    boolean shadowed = path.size() == 1 && builtIn.family() != Family.OTHER;
    Type type = declared == null || shadowed ? builtIn : declared;
    while (in.accept("array") || in.sees("[")) {
      type = type.array();
      if (in.sees("[")) {
        in.skip();
      }
    }
    return type;
  }

  private static List<Integer> sizes(Tokens group) {
    List<Integer> sizes = new ArrayList<>();
    for (Tokens item : group.split(",")) {
      String text = item.place().text();
      if (text.matches("-?\\d{1,8}")) {
        sizes.add(Integer.valueOf(text));
      }
    }
    return sizes;
  }

  private static Type builtIn(String name, List<Integer> sizes) {
    int size = sizes.isEmpty() ? 0 : sizes.get(0);
    return switch (name) {
      case "bool", "boolean" -> Type.BOOLEAN;
      case "smallint", "int2", "smallserial", "serial2" ->
          Type.of(Family.INTEGER, "smallint", 2, 0);
      case "int", "integer", "int4", "serial", "serial4" -> Type.INTEGER;
      case "bigint", "int8", "bigserial", "serial8" -> Type.BIGINT;
      case "numeric", "decimal", "dec" ->
          size == 0
              ? Type.NUMERIC
              : Type.of(Family.DECIMAL, "numeric", size, sizes.size() > 1 ? sizes.get(1) : 0);
      case "money" -> Type.of(Family.DECIMAL, name, 18, 2);
      case "real", "float4" -> Type.of(Family.FLOAT, "real", 4, 3);
      case "float", "float8", "double" ->
          size > 0 && size <= 24 ? builtIn("real", sizes) : Type.DOUBLE;
      case "text", "citext", "varchar", "bpchar" -> Type.of(Family.TEXT, name, size, 0);
      case "char", "character", "nchar" -> Type.of(Family.TEXT, "bpchar", Math.max(1, size), 0);
      case "one byte" -> Type.of(Family.TEXT, "varchar", 1, 0);
      case "name" -> Type.of(Family.TEXT, "varchar", 63, 0);
      case "date" -> Type.DATE;
      case "timestamp" -> Type.TIMESTAMP;
      case "timestamptz" -> Type.TIMESTAMPTZ;
      case "time" -> Type.of(Family.TIME, name, 0, 0);
      case "interval" -> Type.INTERVAL;
      case "uuid" -> Type.of(Family.UUID, name, 0, 0);
      case "json", "jsonb" -> Type.of(Family.JSON, name, 0, 0);
      default -> Type.of(Family.OTHER, name, size, 0);
    };
  }
}
