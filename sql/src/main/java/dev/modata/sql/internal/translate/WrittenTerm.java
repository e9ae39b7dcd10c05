package dev.modata.sql.internal.translate;

import dev.modata.logic.internal.normal.Unknowns;
import dev.modata.logic.internal.normal.Written;
import dev.modata.sql.ScriptException;
import dev.modata.sql.internal.syntax.Place;
import java.util.function.Function;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A product, quotient or root in a script, which words the solver's reasons to refuse it.
 *
 * @param names gives the name that users know a family by, or null
 */
record WrittenTerm(Place place, boolean divides, Function<Unknowns, @Nullable String> names)
    implements Written {
  private static final Pattern NAME = Pattern.compile("(?:(\\w+)\\.)?(\\w+)");

  @Override
  public ScriptException error(Obstacle obstacle, @Nullable Unknowns unbounded) {
    String quote = place.quote();
    return switch (obstacle) {
      case UNBOUNDED ->
          place.error(
              quote
                  + (divides
                      ? " divides by an unknown that has no bounds"
                      : " multiplies two unknowns, and no whole factor has bounds"),
              boundToAdd(unbounded == null ? null : names.apply(unbounded)));
      case REAL ->
          divides
              ? place.error(
                  quote
                      + " divides by an unknown real number, so it can only be compared with a known value or be a whole objective",
                  "Give the divisor a DECIMAL or integer type, with bounds.")
              : place.error(
                  quote + " multiplies two unknowns that are real numbers",
                  "Give one of them a DECIMAL or integer type, with bounds.");
      case CONCAVE ->
          place.error(
              quote
                  + " is not used in the convex direction: it can only be minimised, or bounded from above",
              "Squares and variances of unknowns that have a DECIMAL or integer type, with bounds, work in any direction.");
      case INDEFINITE ->
          place.error(
              quote
                  + " multiplies two unknowns that are real numbers, and the sum of such products is not convex",
              "Minimise it or bound it from above, with weights that form a positive semidefinite matrix; or write it as a sum of squares.");
      case CURVED ->
          place.error(quote + " has no form in linear arithmetic, so it cannot be exported");
    };
  }

  private static String boundToAdd(@Nullable String name) {
    Matcher parts = NAME.matcher(name == null ? "" : name);
    if (!parts.matches()) {
      return "Give "
          + (name == null ? "the unknowns in it" : name)
          + " a lower and an upper bound, as in ASSERT x BETWEEN 0 AND 1000.";
    }
    return "Add the bounds that fit, as in ASSERT "
        + (parts.group(1) == null
            ? name + " BETWEEN 0 AND 1000."
            : "NOT EXISTS (FROM "
                + parts.group(1)
                + " WHERE "
                + parts.group(2)
                + " NOT BETWEEN 0 AND 1000).");
  }
}
