package dev.modata.sql.internal.translate;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.normal.Assignment;
import dev.modata.logic.internal.normal.UnknownFunction;
import dev.modata.logic.internal.normal.Unknowns;
import dev.modata.sql.internal.tree.Family;
import dev.modata.sql.internal.tree.SqlType.Kind;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The solver's unknowns for each family, and their values once there is an assignment. */
public final class FamilyUnknowns {
  /** How many new strings an unknown function may give. */
  private static final long MANY = 1L << 30;

  private final Dictionary dictionary;
  private final Map<Family, Unknowns> unknowns = new HashMap<>();
  private final Map<Family, UnknownFunction> functions = new HashMap<>();
  private long newStrings;

  FamilyUnknowns(Dictionary dictionary) {
    this.dictionary = dictionary;
  }

  /** Starts afresh, with enough made-up strings for all the text unknowns met so far to differ. */
  void settle(int spare) {
    newStrings = spare;
    unknowns
        .keySet()
        .forEach(family -> newStrings += family.type().is(Kind.TEXT) ? family.size() : 0);
    functions.keySet().forEach(family -> newStrings += family.type().is(Kind.TEXT) ? MANY : 0);
    unknowns.clear();
    functions.clear();
  }

  private Unknowns.Range range(Family family) {
    return family.type().is(Kind.TEXT)
        ? Unknowns.Range.integers(0, dictionary.size() - 1 + newStrings)
        : family.range();
  }

  public Unknowns unknowns(Family family) {
    return unknowns.computeIfAbsent(
        family, unused -> new Unknowns(family.name(), family.size(), range(family)));
  }

  /** Returns the families that have been given unknowns so far. */
  public Set<Family> families() {
    return Set.copyOf(unknowns.keySet());
  }

  public UnknownFunction function(Family results) {
    return functions.computeIfAbsent(
        results, unused -> new UnknownFunction(results.name(), range(results)));
  }

  @Nullable Family familyOf(Unknowns members) {
    return unknowns.keySet().stream()
        .filter(family -> members.equals(unknowns.get(family)))
        .findAny()
        .orElse(null);
  }

  /** Returns a family that has a member outside its range, if there is one. */
  public Optional<Family> outOfRange(Assignment assignment) {
    for (Map.Entry<Family, Unknowns> family : unknowns.entrySet()) {
      Unknowns members = family.getValue();
      if (!assignment.notPlain(members).values().stream().allMatch(members.range()::contains)) {
        return Optional.of(family.getKey());
      }
    }
    return Optional.empty();
  }

  /** Returns the same solution over these unknowns, given it over those of another translation. */
  public Assignment carry(FamilyUnknowns other, Assignment solution) {
    Assignment carried = new Assignment();
    other.unknowns.forEach(
        (family, members) ->
            solution
                .notPlain(members)
                .forEach(
                    (index, value) ->
                        carried.set(unknowns(family), index, recoded(family, other, value))));
    other.functions.forEach(
        (family, function) ->
            solution
                .points(function)
                .forEach(
                    (point, value) ->
                        carried.set(function(family), point, recoded(family, other, value))));
    return carried;
  }

  /** A string that has no code here gets one past all those that do. */
  private Rational recoded(Family family, FamilyUnknowns other, Rational value) {
    if (!family.type().is(Kind.TEXT)) {
      return value;
    }
    Rational code = other.isMadeUp(value) ? Rational.MINUS_ONE : code(other.text(value));
    return code.signum() >= 0 ? code : value.add(Rational.of(dictionary.size()));
  }

  boolean isMadeUp(Rational code) {
    return code.longValueExact() >= dictionary.size();
  }

  public String text(Rational code) {
    return dictionary.text(code.longValueExact());
  }

  /** Returns the code of a string, or -1 if it has none. */
  public Rational code(String text) {
    return Rational.of(dictionary.find(text));
  }
}
