package dev.modata.sql.internal.catalog;

import dev.modata.sql.internal.syntax.Place;
import dev.modata.sql.internal.syntax.SqlText;
import org.jspecify.annotations.Nullable;

/**
 * An assertion, a table constraint or an objective.
 *
 * @param query a query that selects the goal's expression
 * @param key for a uniqueness constraint, a query of the tuples that must differ
 */
public record Goal(String name, Sense sense, SqlText query, @Nullable SqlText key, Origin origin) {
  /** What is asked of the expression. */
  public enum Sense {
    HOLD,
    MAXIMIZE,
    MINIMIZE
  }

  /** Returns a constraint that no row of a query's FROM and WHERE clauses exists. */
  public static Goal noRows(String name, String clauses, Place place) {
    String sql = "SELECT NOT EXISTS (SELECT 1 FROM " + clauses + ")";
    return new Goal(name, Sense.HOLD, SqlText.generated(sql, place), null, Origin.of(place));
  }
}
