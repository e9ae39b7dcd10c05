package dev.modata.sql.internal.tree;

import dev.modata.sql.internal.syntax.Place;
import java.util.List;

/**
 * An aggregate over columns of a group's input.
 *
 * @param operands what it aggregates; only a count may have none, or several, and it counts every
 *     row that passes the filter
 * @param filter a condition that a row must meet
 * @param template the SQL of an aggregate that only DuckDB computes
 */
public record Aggregate(
    Type type, List<Var> operands, Var filter, boolean distinct, Template template, Place place) {
  /** What is computed. */
  public enum Type {
    COUNT,
    SUM,
    MIN,
    MAX,
    /** The sum of the squared distances from the mean. */
    DEVIATIONS,
    OTHER
  }
}
