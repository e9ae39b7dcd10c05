package dev.modata.sql.internal.translate;

import dev.modata.sql.internal.bind.BoundGoal;
import dev.modata.sql.internal.bind.Doubles;
import dev.modata.sql.internal.db.Database;
import dev.modata.sql.internal.syntax.Place;
import dev.modata.sql.internal.tree.Failures;
import dev.modata.sql.internal.tree.Rel;
import dev.modata.sql.internal.tree.Rewrite;
import dev.modata.sql.internal.tree.Scalar;
import dev.modata.sql.internal.tree.SqlType;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** Warns of the doubles that lose digits when they are rounded. */
public final class LostDigits extends Rewrite {
  private final Doubles doubles;
  private final List<Scalar> conversions = new ArrayList<>();

  private LostDigits(Database database) {
    doubles = new Doubles(database);
  }

  /** Returns a warning for each such expression that the goals read. */
  public static Set<String> find(Database database, List<BoundGoal> goals) {
    LostDigits walk = new LostDigits(database);
    Set<String> warnings = new LinkedHashSet<>();
    Set<String> told = new HashSet<>();
    for (BoundGoal goal : goals) {
      walk.conversions.clear();
      walk.apply(goal.value());
      for (Scalar conversion : walk.conversions) {
        Place place = conversion.arg(0).place(goal.goal().query());
        int places = conversion.type().scale();
        String rounded = places == SqlType.ROUNDED.scale() ? "nine" : Integer.toString(places);
        walk.doubles
            .lostBy(conversion)
            .map(
                example ->
                    place.quote()
                        + " loses digits: "
                        + example
                        + " counts as rounded to "
                        + rounded
                        + " decimal places; cast it to DECIMAL to choose another precision")
            .filter(told::add)
            .ifPresent(warning -> warnings.add(place.error(warning).getMessage()));
      }
    }
    return warnings;
  }

  @Override
  protected Scalar change(Scalar s) {
    if (Failures.roundsDouble(s)) {
      conversions.add(s);
    }
    return descend(s);
  }

  @Override
  protected Rel change(Rel rel) {
    doubles.trace(rel);
    if (rel instanceof Rel.Stored stored) {
      apply(stored.definition());
    }
    return descend(rel);
  }
}
