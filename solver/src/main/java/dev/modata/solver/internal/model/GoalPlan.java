package dev.modata.solver.internal.model;

import java.util.List;

/**
 * How one assertion or objective is grounded, and what that adds to the model. What several share
 * counts for the first of them.
 *
 * @param methods in the order of their first use
 * @param tableRows the size of the largest table that it reads
 * @param writtenRows how many rows, and combinations of rows, are written out one by one
 * @param terms the occurrences of variables in its constraints, or in the objective
 * @param advice a better wording, or ""
 */
public record GoalPlan(
    Key key,
    List<String> methods,
    long tableRows,
    long writtenRows,
    long variables,
    long constraints,
    long terms,
    String advice) {
  /** The assertions of one name, or else the objective at an index. */
  public record Key(String assertion, int objective) {
    public static Key of(String assertion) {
      return new Key(assertion, -1);
    }

    public static Key ofObjective(int index) {
      return new Key("", index);
    }
  }
}
