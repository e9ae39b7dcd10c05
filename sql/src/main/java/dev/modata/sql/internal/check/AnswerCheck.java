package dev.modata.sql.internal.check;

import dev.modata.logic.Rational;
import dev.modata.sql.AnswerCheckException;
import dev.modata.sql.internal.bind.BoundGoal;
import dev.modata.sql.internal.catalog.Goal;
import dev.modata.sql.internal.db.Database;
import dev.modata.sql.internal.db.DatabaseException;
import dev.modata.sql.internal.db.FractionText;
import dev.modata.sql.internal.print.Forms;
import dev.modata.sql.internal.print.Precision;
import dev.modata.sql.internal.print.Printer;
import dev.modata.sql.internal.print.Solved;
import dev.modata.sql.internal.syntax.SqlText;
import dev.modata.sql.internal.tree.Failures;
import dev.modata.sql.internal.tree.Rewrite;
import dev.modata.sql.internal.tree.Scalar;
import dev.modata.sql.internal.tree.Scalar.Op;
import dev.modata.sql.internal.tree.SqlType;
import dev.modata.sql.internal.tree.SqlType.Kind;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Runs each goal on the solved tables. Where plain DuckDB is exact for a goal, that is the user's
 * own text; where it would round or overflow, it is the exact rendering of the bound goal.
 */
public final class AnswerCheck {
  private final Database database;
  private final Solved solution;

  public AnswerCheck(Database database, Solved solution) {
    this.database = database;
    this.solution = solution;
  }

  /** Throws unless every assertion is true, and the objectives have the claimed values. */
  public void check(List<BoundGoal> goals, List<Rational> objectives) {
    int next = 0;
    for (BoundGoal bound : goals) {
      Goal goal = bound.goal();
      Rational claimed = goal.sense() == Goal.Sense.HOLD ? Rational.ONE : objectives.get(next++);
      Rational value = evaluate(bound);
      if (!claimed.equals(value)) {
        String found =
            goal.sense() == Goal.Sense.HOLD
                ? "it does not hold"
                : "it is " + (value == null ? "NULL" : value) + ", not " + claimed;
        throw new AnswerCheckException(
            "the solver's answer fails its check at " + goal.name() + ": " + found);
      }
    }
  }

  /** Returns how far the solution is from breaking an assertion, if that can be measured. */
  public Optional<Rational> slack(BoundGoal bound) {
    return Slack.of(bound.value()).map(slack -> exactly(slack, bound));
  }

  private @Nullable Rational evaluate(BoundGoal bound) {
    Scalar value = bound.value();
    Scalar reduced = Extremes.reduce(value);
    SqlText original = bound.original();
    if (original != null
        && reduced.equals(value)
        && Rewrite.find(List.of(value), s -> departs(s) || Witnesses.isWitness(s)).isEmpty()) {
      try {
        return number("(" + original.sql() + ")", value.type());
      } catch (DatabaseException overflowOrUnsupported) {
        // The exact rendering decides.
      }
    }
    return exactly(reduced, bound);
  }

  private @Nullable Rational exactly(Scalar value, BoundGoal bound) {
    try {
      try {
        return printed(value);
      } catch (DatabaseException failure) {
        // DuckDB may call a function at a row that a condition beside it rules out.
        return printed(new Failures(Scalar::varies).apply(value));
      }
    } catch (DatabaseException failure) {
      throw failure.at(bound.goal().query());
    }
  }

  private @Nullable Rational printed(Scalar value) {
    return Precision.attempt(
        precision -> number(new Printer(precision, solution).exact(value), value.type()));
  }

  /** Tells whether plain DuckDB would round here. It may cut decimal places where scales mix. */
  private static boolean departs(Scalar s) {
    return s.type().standsForDouble()
        || s.type().sql().equals("UHUGEINT")
        || (s.is(Op.CONSTANT)
            && s.type().is(Kind.INTEGER)
            && !s.isNull()
            && s.number().numerator().bitLength() > 126)
        || (s.is(Op.CONVERT)
            && s.arg(0).type().is(Kind.DECIMAL)
            && s.arg(0).type().scale() != s.type().scale());
  }

  private @Nullable Rational number(String sql, SqlType type) {
    Object code = database.value("SELECT " + Forms.code(sql, type));
    return code == null ? null : FractionText.parse(code.toString());
  }
}
