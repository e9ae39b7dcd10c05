package dev.modata.jdbc.internal;

import dev.modata.logic.Rational;
import dev.modata.solver.Cancellation;
import dev.modata.solver.Options;
import dev.modata.solver.Status;
import dev.modata.sql.AnswerCheckException;
import dev.modata.sql.QueryResult;
import dev.modata.sql.Report;
import dev.modata.sql.Script;
import dev.modata.sql.ScriptException;
import dev.modata.sql.Session;
import java.math.BigDecimal;
import java.math.MathContext;
import java.sql.SQLException;
import java.sql.SQLWarning;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** One call that runs statements, with its time limit, its cancellation and its warnings. */
final class Execution {
  private final Options options;
  private final JdbcObject warned;
  private final long start = System.nanoTime();

  Execution(Options options, JdbcObject warned) {
    this.options =
        options
            .withCancellation(new Cancellation())
            .withWarnings(text -> warned.warn(new SQLWarning(text, "01000")));
    this.warned = warned;
  }

  void cancel() {
    options.cancellation().cancel();
  }

  boolean isStopped() {
    return options.cancellation().isCancelled() || timeLeft().filter(Duration::isZero).isPresent();
  }

  private Optional<Duration> timeLeft() {
    return options
        .timeLimit()
        .map(limit -> limit.minusNanos(System.nanoTime() - start))
        .map(left -> left.isNegative() ? Duration.ZERO : left);
  }

  /** Runs a script to its end, or throws. */
  Report run(Session session, Script script) throws SQLException {
    try {
      Report report = execute(session, script);
      SqlErrors.requireSolution(
          report, options.cancellation().isCancelled() || options.timeLimit().isPresent());
      return report;
    } catch (SQLException failure) {
      // What came before the failure stands, and only a script that ends well saves a file.
      try {
        session.execute(Script.of(""), Options.defaults().withThreads(options.threads()));
      } catch (ScriptException unsaved) {
        failure.setNextException(SqlErrors.of(unsaved));
      }
      throw failure;
    }
  }

  private Report execute(Session session, Script script) throws SQLException {
    try {
      return session.execute(script, timeLeft().map(options::withTimeLimit).orElse(options));
    } catch (ScriptException refused) {
      throw SqlErrors.of(refused);
    } catch (AnswerCheckException wrong) {
      throw new SQLException("internal error: " + wrong.getMessage(), "XX000", wrong);
    }
  }

  /** Returns the rows that a script's queries gave, and then those of its closing SOLVE. */
  List<QueryResult> results(Report report, boolean endsInSolve) {
    List<QueryResult> results = new ArrayList<>(report.results());
    boolean readUnknowns = !results.isEmpty() && !report.solveTime().isZero();
    if ((endsInSolve || readUnknowns)
        && report.status() == Status.FEASIBLE
        && !report.objectives().isEmpty()) {
      String text = "the solution is not proven best; objective " + joined(report.objectives());
      text += report.bounds().isEmpty() ? "" : "; bound " + joined(report.bounds());
      warned.warn(new SQLWarning(text, SqlErrors.UNPROVEN));
    }
    if (endsInSolve) {
      results.add(outcome(report));
    }
    return results;
  }

  private static QueryResult outcome(Report report) {
    List<String> names = new ArrayList<>(List.of("status"));
    List<String> types = new ArrayList<>(List.of("VARCHAR"));
    List<@Nullable Object> row = new ArrayList<>();
    row.add(report.status().name().toLowerCase(Locale.ROOT));
    for (int i = 0; i < Math.max(1, report.objectives().size()); i++) {
      String suffix = i == 0 ? "" : "_" + (i + 1);
      names.addAll(List.of("objective" + suffix, "bound" + suffix));
      types.addAll(List.of("DECIMAL", "DECIMAL"));
      for (List<Rational> values : List.of(report.objectives(), report.bounds())) {
        row.add(i < values.size() ? decimal(values.get(i)) : null);
      }
    }
    return new QueryResult(names, types, List.of(row));
  }

  private static String joined(List<Rational> values) {
    return String.join(", ", values.stream().map(each -> decimal(each).toPlainString()).toList());
  }

  private static BigDecimal decimal(Rational value) {
    return value
        .toDecimal()
        .orElseGet(
            () ->
                new BigDecimal(value.numerator())
                    .divide(new BigDecimal(value.denominator()), MathContext.DECIMAL128));
  }
}
