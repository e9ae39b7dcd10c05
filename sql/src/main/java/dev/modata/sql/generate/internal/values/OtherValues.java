package dev.modata.sql.generate.internal.values;

import dev.modata.sql.generate.internal.schema.PgType;
import dev.modata.sql.generate.internal.schema.PgType.Family;
import java.math.BigDecimal;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.StringJoiner;
import java.util.UUID;
import java.util.stream.Collectors;

/** Draws the types that are neither text nor on a line. */
final class OtherValues {
  private static final String HEX = "0123456789abcdef";
  private static final Set<String> KNOWN =
      Set.of(
          "bytea",
          "inet",
          "cidr",
          "macaddr",
          "macaddr8",
          "bit",
          "varbit",
          "xml",
          "tsvector",
          "tsquery",
          "point",
          "line",
          "lseg",
          "box",
          "path",
          "polygon",
          "circle",
          "timetz",
          "oid",
          "interval of fields",
          "ltree",
          "hstore",
          "vector",
          "int4range",
          "int8range",
          "numrange",
          "daterange",
          "tsrange",
          "tstzrange");

  private final Sampler sampler;
  private final String usualJson;

  OtherValues(Sampler sampler, String usualJson) {
    this.usualJson = usualJson;
    this.sampler = sampler;
  }

  static boolean knows(PgType type) {
    return type.family() != Family.OTHER
        || KNOWN.contains(type.name())
        || (!type.parts().isEmpty() && type.parts().stream().allMatch(OtherValues::isFree));
  }

  /** Tells whether any value will do for a part of an array or a composite. */
  private static boolean isFree(PgType part) {
    return knows(part)
        && new Allowed(part, false).count() > 0
        && part.domains().stream().allMatch(domain -> domain.checks().isEmpty());
  }

  String draw(Allowed allowed, Draw draw) {
    PgType type = allowed.type;
    return switch (type.family()) {
      case UUID -> uuid(draw);
      case JSON -> json(allowed, draw);
      case ARRAY -> array(allowed, draw);
      default -> type.parts().isEmpty() ? named(allowed, draw) : composite(type, draw);
    };
  }

  static String uuid(Draw draw) {
    long high = (draw.random().nextLong() & ~0xF000L) | 0x4000L;
    return new UUID(high, (draw.random().nextLong() >>> 2) | Long.MIN_VALUE).toString();
  }

  private String json(Allowed allowed, Draw draw) {
    String text = quoted(TextStyles.title(draw));
    String number = String.valueOf(draw.random().nextInt(1, 100 << draw.effort()));
    Map<String, String> fields = new LinkedHashMap<>();
    allowed.jsonKeys.forEach(key -> fields.put(key, text));
    fields.putIfAbsent("label", text);
    fields.putIfAbsent("weight", number);
    return switch (Objects.requireNonNullElse(
        allowed.jsonType, allowed.jsonKeys.isEmpty() ? usualJson : "object")) {
      case "array" ->
          "["
              + quoted(TextStyles.slug(draw) + draw.digits(draw.effort()))
              + ", "
              + quoted(TextStyles.slug(draw))
              + "]";
      case "string" -> text;
      case "number" -> number;
      case "boolean" -> String.valueOf(draw.random().nextBoolean());
      default ->
          fields.entrySet().stream()
              .map(field -> quoted(field.getKey()) + ": " + field.getValue())
              .collect(Collectors.joining(", ", "{", "}"));
    };
  }

  private static int length(Allowed allowed, int usual) {
    return Math.min(100_000, Math.max(allowed.shortest, Math.min(allowed.longest, usual)));
  }

  private String array(Allowed allowed, Draw draw) {
    PgType element = allowed.type.parts().get(0);
    List<String> choices = allowed.choices;
    boolean drawable = choices == null ? isFree(element) && !element.is("box") : !choices.isEmpty();
    StringJoiner array = new StringJoiner(",", "{", "}");
    for (int i = drawable ? length(allowed, draw.random().nextInt(1, 4)) : 0; i > 0; i--) {
      String value = choices == null ? part(element, draw) : draw.pick(choices);
      array.add(element.isNumber() ? value : quoted(value));
    }
    return array.toString();
  }

  private String composite(PgType type, Draw draw) {
    return type.parts().stream()
        .map(field -> quoted(part(field, draw)))
        .collect(Collectors.joining(",", "(", ")"));
  }

  private String part(PgType type, Draw draw) {
    return sampler.value(new Allowed(type, false), draw.withEffort(Math.max(1, draw.effort())));
  }

  private static String quoted(String text) {
    return '"' + text.replace("\\", "\\\\").replace("\"", "\\\"") + '"';
  }

  private static String named(Allowed allowed, Draw draw) {
    PgType type = allowed.type;
    SplittableRandom random = draw.random();
    int x = random.nextInt(1, 256);
    int y = random.nextInt(1, 256);
    String point = "(" + x + "," + y + ")";
    String word = TextStyles.slug(draw).replace("-", "") + draw.digits(draw.effort());
    return switch (type.name()) {
      case "bytea" -> "\\x" + draw.characters(HEX, 2 * length(allowed, 16));
      case "inet" -> "10." + x + "." + y + "." + random.nextInt(1, 255);
      case "cidr" -> "10." + x + "." + y + ".0/24";
      case "macaddr", "macaddr8" -> "02" + draw.characters(HEX, 10).replaceAll("..", ":$0");
      case "bit" -> draw.characters("01", Math.max(1, type.size()));
      case "varbit" -> draw.characters("01", type.size() == 0 ? 24 : Math.min(type.size(), 24));
      case "xml" -> "<note>" + TextStyles.title(draw) + "</note>";
      case "point" -> point;
      case "line" -> "{" + x + "," + y + ",1}";
      case "lseg", "box" -> "((0,0)," + point + ")";
      case "path", "polygon" -> "((0,0),(" + x + ",0)," + point + ")";
      case "circle" -> "<" + point + "," + random.nextInt(1, 20) + ">";
      case "timetz" ->
          NumberLine.text(PgType.INTERVAL, BigDecimal.valueOf(random.nextInt(86_400))) + "+00";
      case "oid" -> String.valueOf(random.nextInt(1, Integer.MAX_VALUE));
      case "interval of fields" -> x + " years";
      case "hstore" -> "label=>" + word;
      case "vector" ->
          random
              .ints(type.size() == 0 ? 3 : type.size(), 1, 100)
              .mapToObj(cents -> String.valueOf(cents / 100.0))
              .collect(Collectors.joining(",", "[", "]"));
      case "tsvector", "tsquery", "ltree" -> word;
      default -> range(type.name(), random.nextInt(250 << Math.min(10, draw.effort())));
    };
  }

  /** Ranges in different slots are disjoint, and each slot has one range. */
  private static String range(String name, int slot) {
    PgType type =
        name.startsWith("date")
            ? PgType.DATE
            : name.startsWith("ts") ? PgType.TIMESTAMP : PgType.INTEGER;
    BigDecimal origin = type.isNumber() ? BigDecimal.ZERO : NumberLine.year(2020);
    long unit =
        type.isNumber() ? 1 : type.family() == Family.DATE ? NumberLine.DAY.longValue() : 3 * 3600;
    BigDecimal from = origin.add(BigDecimal.valueOf(unit * 7 * slot));
    BigDecimal to = from.add(BigDecimal.valueOf(unit * (1 + slot * 5L % 6)));
    return "[" + NumberLine.text(type, from) + "," + NumberLine.text(type, to) + ")";
  }
}
