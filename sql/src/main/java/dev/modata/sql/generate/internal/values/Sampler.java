package dev.modata.sql.generate.internal.values;

import dev.modata.sql.generate.internal.schema.PgColumn;
import dev.modata.sql.generate.internal.schema.PgTable;
import dev.modata.sql.generate.internal.schema.PgType;
import dev.modata.sql.generate.internal.schema.PgType.Family;
import java.math.BigDecimal;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Draws the cells of one column. */
public final class Sampler {
  /** What befalls few rows. */
  static final String MISHAPS =
      "delet\\w*|removed|discarded|archived|cancel\\w*|revoked|banned|blocked|suspended|disabled|deactivated|locked|hidden|failed|failure|error|rejected|refunded";

  private static final int TRIES = 8;
  private static final double NULL_SHARE = 0.08;
  private static final double MISHAP_NULL_SHARE = 0.92;

  private final PgColumn column;
  private final TextStyles texts;
  private final Quantities quantities;
  private final OtherValues oddities;
  private final Examples examples;
  private final int stage;
  private final double nullShare;

  public Sampler(PgColumn column, PgTable table) {
    this.column = column;
    String name = words(column.name());
    texts = new TextStyles(column, table);
    quantities = new Quantities(name, column.type());
    examples = new Examples(column, name);
    oddities = new OtherValues(this, examples.jsonType());
    stage = EventTimes.stage(name);
    boolean filledIn = !column.byDefault().is("null") || (column.type().isMoment() && stage == 0);
    boolean rare = says(name, MISHAPS) && column.type().family() != Family.BOOLEAN;
    nullShare = filledIn ? 0 : rare ? MISHAP_NULL_SHARE : NULL_SHARE;
  }

  /** Tells whether a name, as {@link #words} gives it, has one of some words. */
  static boolean says(String name, String words) {
    return name.matches("(?s).*_(" + words + ")_.*");
  }

  /** Returns how many of the cells are NULL, where they may be. */
  public double nullShare() {
    return nullShare;
  }

  /** Returns a time in its turn among a row's events, or null if the column is no such event. */
  public @Nullable String event(@Nullable BigDecimal parentsStart, Draw draw) {
    return stage < 0
        ? null
        : NumberLine.text(column.type(), EventTimes.draw(stage, parentsStart, draw));
  }

  /** Returns a name in lower case, with an underscore around each word: "_first_name_". */
  static String words(String name) {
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
    String usual = draw.effort() == 0 && allowed.patterns.isEmpty() ? examples.draw(draw) : null;
    if (usual != null && allowed.admits(usual)) {
      return usual;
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
