package dev.modata.sql.generate.internal.values;

import dev.modata.sql.generate.internal.schema.PgColumn;
import dev.modata.sql.generate.internal.schema.PgType;
import dev.modata.sql.generate.internal.schema.PgType.Family;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Draws the cells of one column. */
public final class Sampler {
  private static final int TRIES = 8;

  private final PgColumn column;
  private final TextStyles texts;
  private final Quantities quantities;
  private final OtherValues oddities;

  public Sampler(PgColumn column, String table) {
    this.column = column;
    String name = words(column.name());
    texts = new TextStyles(name, words(table));
    quantities = new Quantities(name);
    oddities = new OtherValues(this);
  }

  /** Returns a name in lower case, with an underscore around each word: "_first_name_". */
  private static String words(String name) {
    String parted = name.replaceAll("(?<=[a-z])(?=[A-Z])|\\W", "_");
    return "_" + parted.toLowerCase(Locale.ROOT) + "_";
  }

  public static boolean knows(PgType type) {
    return OtherValues.knows(type);
  }

  /** Returns a value, or NULL if only that is allowed. */
  public @Nullable String draw(Allowed allowed, Draw draw) {
    if (allowed.count() == 0 || !knows(column.type())) {
      return null;
    }
    String value = value(allowed, draw);
    for (int tries = 1; tries < TRIES && !allowed.admits(value); tries++) {
      value = value(allowed, draw.withEffort(draw.effort() + tries / 3));
    }
    return allowed.admits(value) ? value : null;
  }

  String value(Allowed allowed, Draw draw) {
    PgType type = allowed.type;
    if (allowed.choices != null && type.family() != Family.ARRAY) {
      return draw.pick(allowed.choices);
    } else if (type.isLinear()) {
      return NumberLine.text(type, quantities.draw(allowed, draw));
    } else if (type.family() == Family.TEXT) {
      return NumberLine.canonical(type, texts.draw(allowed, draw));
    }
    return oddities.draw(allowed, draw);
  }
}
