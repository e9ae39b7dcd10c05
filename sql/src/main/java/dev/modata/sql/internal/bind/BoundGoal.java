package dev.modata.sql.internal.bind;

import dev.modata.sql.internal.catalog.Catalog;
import dev.modata.sql.internal.catalog.Goal;
import dev.modata.sql.internal.syntax.Node;
import dev.modata.sql.internal.syntax.SqlText;
import dev.modata.sql.internal.tree.Rel;
import dev.modata.sql.internal.tree.Scalar;
import dev.modata.sql.internal.tree.SqlType.Kind;
import dev.modata.sql.internal.tree.Template;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A goal over the tables as they stand.
 *
 * @param key for a uniqueness constraint, the tuples that must differ
 * @param original the goal as plain SQL that reads the declared unknowns from variables; null if
 *     the value no longer reads the tables that this text names, or breaks ties that this text
 *     leaves open
 */
public record BoundGoal(Goal goal, Scalar value, @Nullable Rel key, @Nullable SqlText original) {
  /** Binds a goal, given the parse tree of each text. */
  public static BoundGoal of(Catalog catalog, Goal goal, Function<SqlText, Node> trees) {
    Binder binder = new Binder(catalog);
    Node query = trees.apply(goal.query());
    Scalar value =
        goal.sense() == Goal.Sense.HOLD ? binder.condition(query) : binder.expression(query);
    if (value.type().is(Kind.TEXT) || value.type().is(Kind.OTHER)) {
      throw goal.query()
          .error("an objective must be a number, date or time, not " + value.type().sql());
    }
    Template.refuseVolatile(List.of(value), goal.query());
    SqlText key = goal.key();
    Rel tuples = key == null ? null : binder.query(trees.apply(key), List.of()).rel();
    return new BoundGoal(
        goal, value, tuples, binder.breaksTies ? null : binder.substituted(goal.query()));
  }

  /** Returns the goal with another expression. */
  public BoundGoal with(Scalar other) {
    return new BoundGoal(goal, other, key, original);
  }
}
