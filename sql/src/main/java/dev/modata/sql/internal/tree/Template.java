package dev.modata.sql.internal.tree;

import dev.modata.sql.internal.syntax.Place;
import dev.modata.sql.internal.tree.Scalar.Op;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.regex.Pattern;

/** SQL with holes for arguments; there is one more piece than there are holes. */
public record Template(List<String> pieces) {
  /** An interval, which is given four times, unless it counts months. */
  public static final Template FIXED_INTERVAL =
      Template.of(
          "CASE WHEN date_part('year', ",
          ") = 0 AND date_part('month', ",
          ") = 0 THEN ",
          " WHEN ",
          " IS NOT NULL THEN error('months and years differ in length, so they cannot be added to an"
              + " unknown date; use days') END");

  public static Template of(String... pieces) {
    return new Template(List.of(pieces));
  }

  /** Returns the template of a list of arguments between two texts. */
  public static Template list(String before, int arguments, String after) {
    if (arguments == 0) {
      return of(before + after);
    }
    List<String> pieces = new ArrayList<>(Collections.nCopies(arguments + 1, ", "));
    pieces.set(0, before);
    pieces.set(arguments, after);
    return new Template(pieces);
  }

  public String fill(List<String> arguments) {
    StringBuilder sql = new StringBuilder(pieces.get(0));
    for (int i = 0; i < arguments.size(); i++) {
      sql.append(arguments.get(i)).append(pieces.get(i + 1));
    }
    return sql.toString();
  }

  private static final Pattern VOLATILE =
      Pattern.compile("(?i)\\b(random|uuid|uuidv4|uuidv7|gen_random_uuid|nextval)\"?\\s*\\(");

  private static List<Scalar> volatileCalls(List<Scalar> roots) {
    return Rewrite.find(
        roots,
        s ->
            s.is(Op.CALL)
                && s.template().pieces.stream()
                    .anyMatch(piece -> piece.indexOf('(') >= 0 && VOLATILE.matcher(piece).find()));
  }

  /** Tells whether any of the expressions may give another value each time. */
  public static boolean anyVolatile(List<Scalar> roots) {
    return !volatileCalls(roots).isEmpty();
  }

  /** Refuses such an expression in trees that are evaluated more than once. */
  public static void refuseVolatile(List<Scalar> roots, Place otherwise) {
    List<Scalar> calls = volatileCalls(roots);
    if (!calls.isEmpty()) {
      Place place = calls.get(0).place(otherwise);
      throw place.error(
          place.quote() + " gives another value each time, so it cannot be used with unknowns",
          "Store its values in a table first.");
    }
  }
}
