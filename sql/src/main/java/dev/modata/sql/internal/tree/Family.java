package dev.modata.sql.internal.tree;

import dev.modata.logic.internal.normal.Unknowns;
import dev.modata.sql.internal.syntax.Place;
import dev.modata.sql.internal.tree.SqlType.Kind;

/**
 * Numbered unknowns of one type, or the results of an unknown function. It grows when rows of the
 * same shape are inserted. Compared by identity.
 */
public final class Family {
  private final String name;
  private final SqlType type;
  private final Unknowns.Range range;
  private int size;

  /** Creates a family whose range is counted in the type's units. */
  public Family(String name, SqlType type, Unknowns.Range range, int size) {
    this.name = name;
    this.type = type.is(Kind.FLOATING) ? SqlType.FRACTION : type;
    this.range = range;
    this.size = size;
  }

  /** Returns the range of an unknown of the type, or refuses the type. */
  public static Unknowns.Range rangeOf(SqlType type, Place place) {
    Unknowns.Range range = type.range();
    if (range == null) {
      throw place.error(
          "an unknown cannot be of type " + type.sql(),
          "Unknowns are integers, BOOLEAN, DECIMAL, DOUBLE, DATE, TIME, TIMESTAMP, INTERVAL, TEXT or enums.");
    }
    return range;
  }

  public String name() {
    return name;
  }

  public SqlType type() {
    return type;
  }

  public Unknowns.Range range() {
    return range;
  }

  public int size() {
    return size;
  }

  public void grow(int more) {
    size = Math.addExact(size, more);
  }
}
