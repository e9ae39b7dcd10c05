package dev.modata.sql.generate.internal.schema;

import java.util.ArrayList;
import java.util.List;

/**
 * A column's type.
 *
 * @param name PostgreSQL's name for the base type
 * @param size the bytes of an integer or a float, the digits of a number, or the most characters; 0
 *     for no limit
 * @param labels an enum's values, which ALTER TYPE changes in place
 * @param parts an array's element, or a composite's fields
 * @param domains the domains that the base type is wrapped in
 */
public record PgType(
    Family family,
    String name,
    int size,
    int scale,
    List<String> labels,
    List<PgType> parts,
    List<Domain> domains) {
  public static final PgType BOOLEAN = of(Family.BOOLEAN, "boolean", 0, 0);
  public static final PgType INTEGER = of(Family.INTEGER, "integer", 4, 0);
  public static final PgType BIGINT = of(Family.INTEGER, "bigint", 8, 0);
  public static final PgType NUMERIC = of(Family.DECIMAL, "numeric", 0, 6);
  public static final PgType DOUBLE = of(Family.FLOAT, "float8", 8, 6);
  public static final PgType TEXT = of(Family.TEXT, "text", 0, 0);
  public static final PgType DATE = of(Family.DATE, "date", 0, 0);
  public static final PgType TIMESTAMP = of(Family.TIMESTAMP, "timestamp", 0, 0);
  public static final PgType TIMESTAMPTZ = of(Family.TIMESTAMP, "timestamptz", 0, 0);
  public static final PgType INTERVAL = of(Family.INTERVAL, "interval", 0, 0);

  /** The families of types. Values of OTHER types are only ever tested for NULL and equality. */
  public enum Family {
    BOOLEAN,
    INTEGER,
    DECIMAL,
    FLOAT,
    DATE,
    TIMESTAMP,
    TIME,
    INTERVAL,
    ENUM,
    TEXT,
    UUID,
    JSON,
    ARRAY,
    OTHER
  }

  /** A domain's checks, on the column "value". ALTER DOMAIN changes them in place. */
  public record Domain(String name, List<PgConstraint> checks) {}

  public static PgType of(Family family, String name, int size, int scale) {
    return new PgType(family, name, size, scale, List.of(), List.of(), List.of());
  }

  public PgType array() {
    return family == Family.ARRAY
        ? this
        : new PgType(Family.ARRAY, name + "[]", 0, 0, List.of(), List.of(this), List.of());
  }

  PgType within(Domain domain) {
    List<Domain> all = new ArrayList<>(domains);
    all.add(domain);
    return new PgType(family, name, size, scale, labels, parts, all);
  }

  public boolean is(String other) {
    return name.equals(other);
  }

  public boolean isNumber() {
    return family == Family.INTEGER || family == Family.DECIMAL || family == Family.FLOAT;
  }

  public boolean isMoment() {
    return family == Family.DATE || family == Family.TIMESTAMP;
  }

  /** Tells whether the values lie on a line, as numbers and times do. */
  public boolean isLinear() {
    return isNumber() || isMoment() || family == Family.TIME || family == Family.INTERVAL;
  }
}
