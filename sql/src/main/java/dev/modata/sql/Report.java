package dev.modata.sql;

import dev.modata.logic.Rational;
import dev.modata.solver.Status;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** What a script gave: its last solve, and all its queries. Immutable, and made only by modata. */
public interface Report {
  /** Returns how the last solve ended; with nothing to solve it is feasible. */
  Status status();

  /**
   * Returns each objective's value, or none without a solution. A date counts days, and a timestamp
   * microseconds, from the start of 1970. A time or interval counts microseconds.
   */
  List<Rational> objectives();

  /** Returns the SQL type of each objective of the last solve, such as {@code TIMESTAMP}. */
  List<String> objectiveTypes();

  /** Returns proven bounds for the first objectives, as far as there are any. */
  List<Rational> bounds();

  /** Returns the declared unknowns in order, with values as in a {@link QueryResult}. */
  Map<String, Object> unknowns();

  /** Returns the top-level queries' rows, in order. */
  List<QueryResult> results();

  /**
   * Returns, for each statement that ran, how many rows it inserted, updated or deleted. Rows that
   * depend on the solution do not count, nor do an UPDATE's or DELETE's with unknowns.
   */
  List<Long> rowsChanged();

  /** Returns what each UPDATE and DELETE with unknowns changes in the solution. */
  List<Change> changes();

  /** Returns the table constraints and the assertions of the last solve. */
  List<Assertion> assertions();

  /**
   * Returns the further solutions in order, if more than one was asked for. Under an objective, one
   * is proven next best only if its status is {@link Status#OPTIMAL}. A limit or the gap may leave
   * the last {@link Status#FEASIBLE}, and its bounds then say how good the true next best could be.
   */
  List<Report> alternatives();

  /** Returns, if unbounded, a sentence that names an unknown which runs away. */
  Optional<String> runaway();

  /** Returns assertions and table constraints that cannot hold together, if infeasible. */
  List<String> conflict();

  /** Returns the time spent opening the database and on statements that read no unknown. */
  Duration loadTime();

  /** Returns the rest of the time, from translation to the check of the answer. */
  Duration solveTime();

  /** Returns the number of branches that the last solve took. */
  long nodes();

  /** Returns who answered: {@code lazy}, {@code eager}, {@code cp-sat}, or "" with no solve. */
  String engine();

  /** Returns the number of rows that the solver took out of the database. */
  long rowsFetched();
}
