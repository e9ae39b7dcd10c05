package dev.modata.smtlib.internal.read;

import dev.modata.logic.internal.normal.Unknowns;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A sort. The values of a declared sort are numbered, so it is solved for as the integers. */
public final class Sort {
  public static final Sort BOOL = new Sort("Bool", List.of());
  public static final Sort INT = new Sort("Int", List.of());
  public static final Sort REAL = new Sort("Real", List.of());
  static final String TUPLE = "Tuple";
  static final String SET = "Set";

  private final String name;
  private final List<Sort> parts;

  /** A script may declare a sort with the name of a built-in one that its logic lacks. */
  private final boolean builtIn;

  private Sort(String name, List<Sort> parts) {
    this(name, parts, true);
  }

  Sort(String name, List<Sort> parts, boolean builtIn) {
    this.builtIn = builtIn;
    this.name = name;
    this.parts = List.copyOf(parts);
  }

  static Sort tupleOf(List<Sort> fields) {
    return new Sort(TUPLE, fields);
  }

  static Sort setOf(Sort element) {
    return new Sort(SET, List.of(element));
  }

  public String name() {
    return name;
  }

  List<Sort> parts() {
    return parts;
  }

  public boolean isNumber() {
    return equals(INT) || equals(REAL);
  }

  boolean isTuple() {
    return builtIn && name.equals(TUPLE);
  }

  boolean isSet() {
    return builtIn && name.equals(SET);
  }

  boolean hasSet() {
    return isSet() || (isTuple() && parts.stream().anyMatch(Sort::hasSet));
  }

  Unknowns.Range range() {
    if (equals(BOOL)) {
      return Unknowns.Range.BOOLEAN;
    }
    return equals(REAL) ? Unknowns.Range.REALS : Unknowns.Range.INTEGERS;
  }

  /** Returns the sort that takes the values of both, where an Int may stand for a Real. */
  @Nullable Sort join(Sort other) {
    if (equals(other)) {
      return this;
    }
    if (isNumber() && other.isNumber()) {
      return REAL;
    }
    if (!(isTuple() || isSet())
        || !other.builtIn
        || !name.equals(other.name)
        || parts.size() != other.parts.size()) {
      return null;
    }
    List<Sort> joined = new ArrayList<>();
    for (int i = 0; i < parts.size(); i++) {
      Sort part = parts.get(i).join(other.parts.get(i));
      if (part == null) {
        return null;
      }
      joined.add(part);
    }
    return new Sort(name, joined);
  }

  @Override
  public boolean equals(@Nullable Object object) {
    return this == object
        || (object instanceof Sort other
            && builtIn == other.builtIn
            && name.equals(other.name)
            && parts.equals(other.parts));
  }

  @Override
  public int hashCode() {
    return 31 * name.hashCode() + parts.hashCode();
  }

  @Override
  public String toString() {
    StringBuilder text = new StringBuilder(Sexp.quoteSymbol(name));
    for (Sort part : parts) {
      text.append(' ').append(part);
    }
    return parts.isEmpty() ? text.toString() : "(" + text + ")";
  }
}
