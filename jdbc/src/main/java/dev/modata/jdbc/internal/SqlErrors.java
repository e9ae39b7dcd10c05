package dev.modata.jdbc.internal;

import dev.modata.sql.Assertion;
import dev.modata.sql.Report;
import dev.modata.sql.ScriptException;
import java.sql.SQLClientInfoException;
import java.sql.SQLDataException;
import java.sql.SQLException;
import java.sql.SQLFeatureNotSupportedException;
import java.sql.SQLIntegrityConstraintViolationException;
import java.sql.SQLNonTransientException;
import java.sql.SQLSyntaxErrorException;
import java.sql.SQLTimeoutException;
import java.sql.SQLTransactionRollbackException;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;

/** Gives each failure the exception and SQLState by which clients tell its kind. */
final class SqlErrors {
  static final String INFEASIBLE = "MD001";
  static final String UNBOUNDED = "MD002";
  static final String UNPROVEN = "01MD1";

  /** An error's cause is only text, so the first pattern found in it gives the state. */
  private static final List<Map.Entry<Pattern, String>> STATES =
      List.of(
          state("^Duplicate key|^PRIMARY KEY or UNIQUE constraint violation", "23505"),
          state("^NOT NULL constraint failed", "23502"),
          state("^Violates foreign key", "23503"),
          state("^CHECK constraint failed", "23514"),
          state("^the transaction is rolled back", "40000"),
          state("cannot be part of a transaction$|^Current transaction is aborted", "25000"),
          state("^Could not (convert|cast)|^Overflow|^invalid \\w+ field|can't be cast", "22000"),
          state("^the database cannot be saved", "58030"));

  private SqlErrors() {}

  private static Map.Entry<Pattern, String> state(String pattern, String state) {
    return Map.entry(Pattern.compile(pattern), state);
  }

  static SQLException of(ScriptException refused) {
    String state =
        STATES.stream()
            .filter(entry -> entry.getKey().matcher(refused.reason()).find())
            .map(Map.Entry::getValue)
            .findFirst()
            .orElse("42000");
    String message = refused.describe();
    return switch (state.substring(0, 2)) {
      case "22" -> new SQLDataException(message, state, refused);
      case "23" -> new SQLIntegrityConstraintViolationException(message, state, refused);
      case "40" -> new SQLTransactionRollbackException(message, state, refused);
      case "42" -> new SQLSyntaxErrorException(message, state, refused);
      default -> new SQLException(message, state, refused);
    };
  }

  /** Throws if the report has no solution. */
  static void requireSolution(Report report, boolean stopped) throws SQLException {
    switch (report.status()) {
      case INFEASIBLE -> throw new SQLNonTransientException(conflict(report), INFEASIBLE);
      case UNBOUNDED ->
          throw new SQLNonTransientException(
              "unbounded" + report.runaway().map(reason -> "; " + reason).orElse(""), UNBOUNDED);
      case UNKNOWN ->
          throw stopped
              ? stopped()
              : new SQLException("unknown; memory or a limit came before any answer", "53000");
      case OPTIMAL, FEASIBLE -> {}
    }
  }

  static SQLException stopped() {
    return new SQLTimeoutException(
        "unknown; the statement was cancelled or timed out before any answer", "57014");
  }

  private static String conflict(Report report) {
    StringBuilder text = new StringBuilder("infeasible");
    if (!report.conflict().isEmpty()) {
      text.append("; conflict: ").append(String.join(", ", report.conflict()));
    }
    for (Assertion assertion : report.assertions()) {
      if (report.conflict().contains(assertion.name())) {
        text.append("\n  ").append(assertion.source().strip().replaceAll("\\s+", " "));
        assertion.rows().forEach(row -> text.append("\n    at ").append(row));
        assertion.remedies().forEach(remedy -> text.append("\n    ").append(remedy));
      }
    }
    return text.toString();
  }

  static SQLFeatureNotSupportedException unsupported(String what) {
    return new SQLFeatureNotSupportedException("modata does not support " + what, "0A000");
  }

  static SQLClientInfoException clientInfo(String reason) {
    return new SQLClientInfoException(reason, Map.of());
  }

  static int requireNotNegative(String what, int value) throws SQLException {
    if (value < 0) {
      throw new SQLException(what + " cannot be " + value, "HY024");
    }
    return value;
  }

  /** Returns the position in a list of a column or parameter, which JDBC counts from 1. */
  static int position(String what, int number, int count) throws SQLException {
    if (number < 1 || number > count) {
      throw new SQLException("there is no " + what + " " + number + " among " + count, "07009");
    }
    return number - 1;
  }
}
