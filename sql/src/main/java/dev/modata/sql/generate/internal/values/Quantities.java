package dev.modata.sql.generate.internal.values;

import dev.modata.sql.generate.internal.schema.PgType;
import dev.modata.sql.generate.internal.schema.PgType.Family;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.List;

/** Draws numbers and times from a window that suits the column's name, moved to what is allowed. */
final class Quantities {
  private record Window(String words, double from, double to) {}

  private static final List<Window> NUMBERS =
      List.of(
          new Window("lat|latitude", -60, 70),
          new Window("lon|lng|longitude", -170, 170),
          new Window("year", 1990, 2024),
          new Window("month", 1, 12),
          new Window("day|days", 1, 28),
          new Window("age", 18, 85),
          new Window("rating|stars|priority|level|version|rank", 1, 5),
          new Window(
              "qty|quantity|no|position|line|seq|seats|floor|attempts?|retries|retry", 1, 10),
          new Window("ratio|rate|probability|fraction", 0, 1),
          new Window("percent|percentage|pct|discount|score|minutes|hours", 0, 60),
          new Window("salary|budget|income|revenue", 25_000, 150_000),
          new Window("price|cost|fee|tax", 1, 200),
          // An application stores its own enumerations as the first few integers.
          new Window("(status|state|kind|type|role|plan|visibility)(?=_$)", 0, 2),
          new Window("port", 1024, 9000),
          new Window("count", 0, 50),
          new Window("ms|millis|milliseconds", 30_000, 600_000),
          new Window("bytes", 100_000, 20_000_000),
          new Window(".*", 1, 1000));
  private static final List<Window> YEARS =
      List.of(
          new Window("birth\\w*|born|dob", 1950, 2001),
          new Window("created|start\\w*|begin\\w*|from|opened|hired?|issued", 2019, 2022),
          new Window(
              "updated|modified|end\\w*|to|until|closed|deleted|expir\\w*|due|last", 2022, 2025),
          new Window(".*", 2020, 2025));
  private static final Window DISCOUNT = new Window("", 0, 0.3);
  private static final Window WORKING_DAY = new Window("", 7 * 3600, 20 * 3600);
  private static final Window DURATION = new Window("", 300, 8 * 3600);
  private static final BigDecimal CENT = new BigDecimal("0.01");
  private static final BigDecimal QUARTER_HOUR = BigDecimal.valueOf(900);

  private final Window numbers;
  private final Window moments;

  Quantities(String name, PgType type) {
    boolean isShare =
        type.scale() > 0
            && Sampler.says(name, "discount")
            && !Sampler.says(name, "amount|percent\\w*|pct|total|price");
    numbers = isShare ? DISCOUNT : suiting(NUMBERS, name);
    Window years = suiting(YEARS, name);
    moments =
        new Window(
            "",
            NumberLine.year((int) years.from).longValue(),
            NumberLine.year((int) years.to).subtract(NumberLine.DAY).longValue());
  }

  private static Window suiting(List<Window> windows, String name) {
    return windows.stream()
        .filter(window -> Sampler.says(name, window.words))
        .findFirst()
        .orElseThrow();
  }

  BigDecimal draw(Allowed allowed, Draw draw) {
    PgType type = allowed.type;
    Window window =
        type.isNumber()
            ? numbers
            : type.isMoment() ? moments : type.family() == Family.TIME ? WORKING_DAY : DURATION;
    BigDecimal from = BigDecimal.valueOf(window.from);
    BigDecimal width =
        BigDecimal.valueOf(window.to - window.from)
            .max(
                allowed.step.multiply(
                    BigDecimal.valueOf(allowed.step.compareTo(BigDecimal.ONE) > 0 ? 20 : 1)))
            .multiply(BigDecimal.valueOf(type.isMoment() ? 2 : 4).pow(draw.effort()));
    // A window that the bounds cut to a sliver slides inside them, and a far bound widens it.
    if (type.isNumber()) {
      width = width.max(allowed.low.max(allowed.high.negate()));
    }
    from = from.min(allowed.high.subtract(width)).max(allowed.low);
    BigDecimal to = from.add(width).min(allowed.high);
    BigDecimal position = from.add(to.subtract(from).add(allowed.step).multiply(fraction(draw)));
    BigDecimal round = type.isNumber() ? CENT : type.isMoment() ? BigDecimal.ONE : QUARTER_HOUR;
    if (draw.effort() == 0 && to.subtract(from).compareTo(round.movePointRight(1)) >= 0) {
      position = position.divide(round, 0, RoundingMode.FLOOR).multiply(round);
    }
    return allowed.atOrBelow(position).max(allowed.low).min(allowed.high);
  }

  private static BigDecimal fraction(Draw draw) {
    return BigDecimal.valueOf(draw.random().nextLong(1_000_000_000_000L), 12);
  }
}
