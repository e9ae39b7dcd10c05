package dev.modata.sql.internal.print;

import dev.modata.logic.Rational;
import dev.modata.sql.internal.tree.Family;
import dev.modata.sql.internal.tree.Rel;
import java.util.Map;

/** What a printer needs to know of a solution. Values are counted in their type's units. */
public interface Solved {
  /** Returns SQL for the member at an index, in a form that {@link Forms#decode} takes. */
  String member(Family family, String index);

  /** Returns the members whose value is not the plainest. */
  Map<Integer, Rational> others(Family family);

  /** Returns the string that a code stands for. */
  String text(Rational code);

  /** Returns the name of a table that holds the rows of a stored relation. */
  String table(Rel definition);
}
