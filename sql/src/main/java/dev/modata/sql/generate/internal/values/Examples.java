package dev.modata.sql.generate.internal.values;

import dev.modata.sql.generate.internal.schema.PgColumn;
import dev.modata.sql.generate.internal.schema.PgType.Family;
import java.math.BigDecimal;
import java.math.RoundingMode;
import org.jspecify.annotations.Nullable;

/** Draws what a column's default, or the name of a flag, shows to be usual. */
final class Examples {
  /** How often a cell is just its default. */
  private static final double DEFAULT_SHARE = 0.6;

  /** How often a flag has its usual value. */
  private static final double USUAL_SHARE = 0.9;

  private static final String SWITCHED_ON = "active|enabled|visible|verified|confirmed|valid";
  private static final String LISTS = "tags|labels|roles|scopes|permissions|items|ids|list";

  private final PgColumn column;
  private final String name;
  private final @Nullable String example;

  Examples(PgColumn column, String name) {
    this.column = column;
    this.name = name;
    example =
        column
            .byDefault()
            .literal()
            .map(text -> NumberLine.canonical(column.type(), text))
            .orElse(null);
  }

  /** Returns "array", or else "object", for a JSON column on which no check decides. */
  String jsonType() {
    boolean array =
        example == null
            ? column.byDefault().op().endsWith("build_array") || Sampler.says(name, LISTS)
            : example.strip().startsWith("[");
    return array ? "array" : "object";
  }

  /** Returns a usual value, or null if any of the column's style will do. */
  @Nullable String draw(Draw draw) {
    double chance = draw.random().nextDouble();
    if (column.type().family() == Family.BOOLEAN) {
      boolean on = Sampler.says(name, SWITCHED_ON);
      boolean off = Sampler.says(name, Sampler.MISHAPS + "|admin|superuser");
      boolean usual = on != off ? on : "true".equals(example);
      return on || off || example != null ? String.valueOf(usual == (chance < USUAL_SHARE)) : null;
    } else if (example == null || example.isEmpty()) {
      return null;
    }
    return switch (column.type().family()) {
      case TEXT -> chance < DEFAULT_SHARE ? example : draw.pick(Words.like(example));
      // Only the default shows which keys the application reads.
      case JSON -> example.matches("(?s)\\s*\\{.*\\S.*}\\s*") ? example : null;
      case ENUM -> chance < DEFAULT_SHARE / 2 ? example : null;
      case INTEGER, DECIMAL, FLOAT -> near(example, chance, draw);
      default -> null;
    };
  }

  /** Zero says only where a count starts. Any other default gives the size of the values. */
  private @Nullable String near(String usual, double chance, Draw draw) {
    BigDecimal number = NumberLine.number(usual).orElse(BigDecimal.ZERO);
    if (number.signum() == 0) {
      return chance < DEFAULT_SHARE / 2 ? usual : null;
    }
    BigDecimal factor =
        BigDecimal.valueOf(chance < DEFAULT_SHARE ? 100 : draw.random().nextInt(50, 200), 2);
    int decimals = Math.min(2, NumberLine.decimals(column.type()));
    return NumberLine.text(
        column.type(),
        number.multiply(factor).setScale(Math.max(decimals, number.scale()), RoundingMode.HALF_UP));
  }
}
