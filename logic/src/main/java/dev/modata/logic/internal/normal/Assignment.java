package dev.modata.logic.internal.normal;

import dev.modata.logic.Rational;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Values for unknowns. It is sparse: whatever was not set has its range's plainest value. */
public final class Assignment {
  private final Map<Unknowns, Map<Integer, Rational>> members = new HashMap<>();
  private final Map<UnknownFunction, Map<List<Rational>, Rational>> points = new HashMap<>();

  public void set(Unknowns family, int index, Rational value) {
    if (value.equals(family.range().plainest())) {
      Map<Integer, Rational> known = members.get(family);
      if (known != null) {
        known.remove(index);
      }
    } else {
      members.computeIfAbsent(family, unused -> new HashMap<>()).put(index, value);
    }
  }

  public void set(UnknownFunction function, List<Rational> arguments, Rational value) {
    points.computeIfAbsent(function, unused -> new LinkedHashMap<>()).put(arguments, value);
  }

  public Rational get(Unknowns family, int index) {
    Map<Integer, Rational> known = members.get(family);
    Rational value = known == null ? null : known.get(index);
    return value == null ? family.range().plainest() : value;
  }

  public Rational get(UnknownFunction function, List<Rational> arguments) {
    return points(function).getOrDefault(arguments, function.range().plainest());
  }

  /** Returns a copy with its fractions rounded down to a grid, or null if none of them is long. */
  public @Nullable Assignment shortened(Rational step) {
    if (members.values().stream()
        .flatMap(values -> values.values().stream())
        .noneMatch(FractionSum::isLong)) {
      return null;
    }
    Assignment copy = new Assignment();
    copy.points.putAll(points);
    members.forEach(
        (family, values) ->
            values.forEach(
                (index, value) ->
                    copy.set(family, index, value.divide(step).floor().multiply(step))));
    return copy;
  }

  /** Returns, by index, the members whose value is not the plainest: the picked rows, for one. */
  public Map<Integer, Rational> notPlain(Unknowns family) {
    return Collections.unmodifiableMap(members.getOrDefault(family, Map.of()));
  }

  /** Returns the arguments at which the function was given a value. */
  public Map<List<Rational>, Rational> points(UnknownFunction function) {
    return Collections.unmodifiableMap(points.getOrDefault(function, Map.of()));
  }
}
