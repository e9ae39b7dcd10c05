package dev.modata.solver;

import dev.modata.logic.Rational;
import java.util.Optional;

/** The state of a running solve, for the objective that it is working on. */
public interface Progress {
  /** Returns the value of the best solution so far. */
  Optional<Rational> best();

  /** Returns the value that no solution can beat. */
  Optional<Rational> bound();

  /** Returns the number of branches taken. */
  long nodes();

  /** Returns the number of table rows that are not yet ruled out. */
  long rowsLeft();
}
