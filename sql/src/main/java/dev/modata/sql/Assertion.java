package dev.modata.sql;

import dev.modata.logic.Rational;
import java.util.List;
import java.util.Optional;

/** An assertion, table constraint or objective, with what a solve found out about it. */
public interface Assertion {
  /** Returns the name by which a conflict lists it. */
  String name();

  /** Returns the name of the script that stated it. */
  String file();

  /** Returns the line on which its statement starts. */
  int line();

  /** Returns its statement as it was written. */
  String source();

  /**
   * Returns how far the solution is from breaking it, if slack is measured and it compares numbers.
   * For NOT EXISTS it is that of the nearest row or group.
   */
  Optional<Rational> slack();

  /**
   * Returns, if sensitivity is on, a price for each of its comparisons of real unknowns, in each
   * row or group. Alternatives have none.
   */
  List<ShadowPrice> prices();

  /** Returns its rows or groups that an explained conflict needs, such as "sector = Energy". */
  List<String> rows();

  /** Returns, for an explained conflict, a sentence for each bound that would end it by moving. */
  List<String> remedies();
}
