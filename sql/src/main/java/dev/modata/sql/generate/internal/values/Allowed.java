package dev.modata.sql.generate.internal.values;

import dev.modata.sql.generate.internal.schema.PgType;
import dev.modata.sql.generate.internal.schema.PgType.Family;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What is known about the values that a cell may take. It only ever narrows. */
public final class Allowed {
  final PgType type;
  boolean nullable;
  boolean onlyNull;

  /** On a line, the values are low, low + step, and so on up to high. */
  BigDecimal low = BigDecimal.ZERO;

  BigDecimal high = BigDecimal.ZERO;
  BigDecimal step = BigDecimal.ONE;

  /** The only values, or an array's only elements. */
  @Nullable List<String> choices;

  Set<String> excluded = Set.of();
  int shortest;
  int longest = Integer.MAX_VALUE;
  List<String> patterns = List.of();
  UnaryOperator<String> spelling = UnaryOperator.identity();
  @Nullable String jsonType;
  List<String> jsonKeys = List.of();

  /** Allows all of a type. */
  public Allowed(PgType type, boolean nullable) {
    this.type = type;
    this.nullable = nullable;
    if (type.isLinear()) {
      low = NumberLine.lowest(type);
      high = NumberLine.highest(type);
      step = NumberLine.unit(type);
    } else if (type.family() == Family.ENUM || type.family() == Family.BOOLEAN) {
      choices = type.family() == Family.ENUM ? type.labels() : List.of("false", "true");
    } else if (type.family() == Family.TEXT && type.size() > 0) {
      longest = type.size();
    }
  }

  public Allowed copy() {
    Allowed copy = new Allowed(type, nullable);
    copy.onlyNull = onlyNull;
    copy.low = low;
    copy.high = high;
    copy.step = step;
    copy.choices = choices;
    copy.excluded = excluded;
    copy.shortest = shortest;
    copy.longest = longest;
    copy.patterns = patterns;
    copy.spelling = spelling;
    copy.jsonType = jsonType;
    copy.jsonKeys = jsonKeys;
    return copy;
  }

  public Allowed withoutPatterns() {
    Allowed copy = copy();
    copy.patterns = List.of();
    return copy;
  }

  /** Tells whether NULL is both demanded and allowed. */
  public boolean isOnlyNull() {
    return onlyNull && nullable;
  }

  public boolean nullable() {
    return nullable;
  }

  public BigDecimal low() {
    return low;
  }

  public BigDecimal high() {
    return high;
  }

  public void requireNull(boolean isNull) {
    onlyNull |= isNull;
    nullable &= isNull;
  }

  /** Keeps the values whose place on the line compares so with a bound. */
  public void compare(String op, BigDecimal bound) {
    if (op.equals("<>")) {
      if (bound.compareTo(low) >= 0 && bound.compareTo(high) <= 0) {
        exclude(List.of(NumberLine.text(type, bound)));
      }
      return;
    }
    BigDecimal below = atOrBelow(bound);
    BigDecimal above = below.compareTo(bound) == 0 ? below : below.add(step);
    if (!op.startsWith(">")) {
      high = high.min(op.equals("<") ? above.subtract(step) : below);
    }
    if (!op.startsWith("<")) {
      low = low.max(op.equals(">") ? below.add(step) : above);
    }
    filter();
  }

  BigDecimal atOrBelow(BigDecimal position) {
    return low.add(position.subtract(low).divide(step, 0, RoundingMode.FLOOR).multiply(step));
  }

  /** Keeps the values that leave a remainder, unless a like rule is already in force. */
  public void congruent(BigDecimal modulus, BigDecimal remainder) {
    if (modulus.signum() > 0
        && step.compareTo(NumberLine.unit(type)) == 0
        && modulus.remainder(step).signum() == 0) {
      BigDecimal floor = low;
      BigDecimal ceiling = high;
      step = modulus;
      low = remainder;
      high = atOrBelow(ceiling);
      BigDecimal first = atOrBelow(floor);
      low = first.compareTo(floor) < 0 ? first.add(step) : first;
      filter();
    }
  }

  public void compareLength(String op, BigDecimal bound) {
    Allowed length = new Allowed(PgType.INTEGER, false);
    length.compare(">=", BigDecimal.valueOf(shortest));
    length.compare("<=", BigDecimal.valueOf(longest));
    length.compare(op, bound);
    onlyNull |= length.low.compareTo(length.high) > 0;
    if (!onlyNull) {
      shortest = length.low.intValue();
      longest = length.high.intValue();
      filter();
    }
  }

  public void oneOf(List<String> values) {
    choices = values.stream().distinct().filter(this::admitsElement).toList();
  }

  public void exclude(List<String> values) {
    excluded = new HashSet<>(excluded);
    excluded.addAll(values);
    filter();
  }

  public void match(String regex) {
    patterns = Stream.concat(patterns.stream(), Stream.of(regex)).distinct().toList();
  }

  /** Has text pass through a function, such as one that puts it in lower case. */
  public void spell(UnaryOperator<String> function) {
    UnaryOperator<String> before = spelling;
    spelling = text -> function.apply(before.apply(text));
  }

  public void requireJsonType(String name) {
    jsonType = name;
  }

  public void requireJsonKey(String key) {
    jsonKeys = Stream.concat(jsonKeys.stream(), Stream.of(key)).distinct().toList();
  }

  private void filter() {
    if (choices != null) {
      choices =
          choices.stream().filter(value -> type.family() == Family.ARRAY || fits(value)).toList();
    }
  }

  private boolean admitsElement(String value) {
    return type.family() == Family.ARRAY || admits(value);
  }

  /** Tells whether a value is allowed, as far as can be told without trying the patterns. */
  public boolean admits(String value) {
    return (choices == null || type.family() == Family.ARRAY || choices.contains(value))
        && fits(value);
  }

  private boolean fits(String value) {
    if (onlyNull || excluded.contains(value)) {
      return false;
    } else if (type.isLinear()) {
      return NumberLine.position(type, value)
          .filter(at -> at.compareTo(low) >= 0 && at.compareTo(high) <= 0)
          .filter(at -> atOrBelow(at).compareTo(at) == 0)
          .isPresent();
    }
    int length = value.codePointCount(0, value.length());
    return type.family() != Family.TEXT || (length >= shortest && length <= longest);
  }

  /** Returns no fewer than the number of values other than NULL, or Long.MAX_VALUE. */
  public long count() {
    if (onlyNull || (type.isLinear() && low.compareTo(high) > 0)) {
      return 0;
    } else if (choices != null && type.family() != Family.ARRAY) {
      return choices.size();
    } else if (!type.isLinear()) {
      return Long.MAX_VALUE;
    }
    BigDecimal count = high.subtract(low).divide(step, 0, RoundingMode.FLOOR).add(BigDecimal.ONE);
    return count.min(BigDecimal.valueOf(Long.MAX_VALUE)).longValue();
  }

  public boolean isImpossible() {
    return !nullable && count() == 0;
  }

  /** Returns one of the values that {@link #count} counts, if they are not countless. */
  public String value(long index) {
    return choices != null
        ? choices.get((int) index)
        : NumberLine.text(type, low.add(step.multiply(BigDecimal.valueOf(index))));
  }
}
