package dev.modata.sql.internal.run;

import dev.modata.logic.Rational;
import dev.modata.sql.Assertion;
import dev.modata.sql.ShadowPrice;
import dev.modata.sql.internal.catalog.Goal;
import dev.modata.sql.internal.catalog.Origin;
import java.util.List;
import java.util.Optional;

/** A goal as a report shows it. */
public record GoalReport(
    String name,
    Origin origin,
    Optional<Rational> slack,
    List<String> rows,
    List<String> remedies,
    List<ShadowPrice> prices)
    implements Assertion {
  GoalReport(
      String name,
      Origin origin,
      Optional<Rational> slack,
      List<String> rows,
      List<String> remedies) {
    this(name, origin, slack, rows, remedies, List.of());
  }

  public GoalReport with(List<ShadowPrice> found) {
    return new GoalReport(name, origin, slack, rows, remedies, List.copyOf(found));
  }

  static GoalReport of(Goal goal) {
    return of(goal.name(), goal.origin());
  }

  public static GoalReport of(String name, Origin origin) {
    return new GoalReport(name, origin, Optional.empty(), List.of(), List.of());
  }

  @Override
  public String file() {
    return origin.file();
  }

  @Override
  public int line() {
    return origin.line();
  }

  @Override
  public String source() {
    return origin.source();
  }
}
