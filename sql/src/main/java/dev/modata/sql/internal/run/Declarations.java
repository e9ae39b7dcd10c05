package dev.modata.sql.internal.run;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.normal.Unknowns;
import dev.modata.sql.internal.bind.Binder;
import dev.modata.sql.internal.catalog.Catalog;
import dev.modata.sql.internal.catalog.Goal;
import dev.modata.sql.internal.catalog.Origin;
import dev.modata.sql.internal.db.Database;
import dev.modata.sql.internal.db.DatabaseException;
import dev.modata.sql.internal.db.FractionText;
import dev.modata.sql.internal.print.Forms;
import dev.modata.sql.internal.print.Precision;
import dev.modata.sql.internal.print.Printer;
import dev.modata.sql.internal.store.SolvedTables;
import dev.modata.sql.internal.syntax.Span;
import dev.modata.sql.internal.syntax.Sql;
import dev.modata.sql.internal.syntax.SqlText;
import dev.modata.sql.internal.syntax.Token;
import dev.modata.sql.internal.syntax.Tokens;
import dev.modata.sql.internal.tree.Family;
import dev.modata.sql.internal.tree.Scalar;
import dev.modata.sql.internal.tree.SqlType;
import dev.modata.sql.internal.tree.SqlType.Kind;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Carries out DECLARE, ASSERT, MAXIMIZE and MINIMIZE. */
final class Declarations {
  private static final String DECLARE = "DECLARE name type [BETWEEN low AND high];";
  private static final String FUNCTION = "DECLARE FUNCTION name(type, ...) RETURNS type;";

  private final Catalog catalog;
  private final Database database;
  private final StatementSql texts;
  private final SessionSolver solver;

  Declarations(Catalog catalog, StatementSql texts, SessionSolver solver) {
    this.catalog = catalog;
    this.database = catalog.database();
    this.texts = texts;
    this.solver = solver;
  }

  void goal(Tokens statement, Goal.Sense sense) {
    String name = "line " + statement.line();
    for (int number = 2; isFromAnotherScript(catalog.goal(name), statement); number++) {
      name = "line " + statement.line() + " (" + number + ")";
    }
    String form = sense == Goal.Sense.HOLD ? "ASSERT [name:] condition;" : sense + " expression;";
    if (statement.peek(0).isName() && statement.peek(1).is(":")) {
      Token label = statement.next();
      statement.next();
      name = label.value();
      if (catalog.goal(name) != null) {
        throw statement
            .span(label)
            .error("there already is an assertion or objective named " + name);
      }
    }
    Tokens expression = statement.required("an expression", form);
    boolean bare = expression.peek(0).isAny(Set.of("select", "from", "with"));
    SqlText query =
        texts
            .loaded(expression, SqlText.Context.GOAL)
            .wrap(bare ? "SELECT (" : "SELECT ", bare ? ")" : "");
    Binder.item(solver.tree(query));
    solver.invalidate();
    catalog.addGoal(new Goal(name, sense, query, null, Origin.of(statement)));
  }

  private static boolean isFromAnotherScript(@Nullable Goal goal, Tokens statement) {
    return goal != null && !goal.query().span().script().equals(statement.script());
  }

  void declare(Tokens statement) {
    if (statement.peek(0).is("FUNCTION") && statement.peek(2).is("(")) {
      statement.next();
      function(statement);
      return;
    }
    Span at = statement.span(statement.peek(0));
    String name = statement.name(DECLARE);
    if (catalog.declared().containsKey(Sql.fold(name))) {
      throw at.error(name + " is already declared");
    }
    if (statement.peek(0).is(",")) {
      throw statement.expected("a type", DECLARE + " Each unknown has its own DECLARE.");
    }
    Tokens written =
        statement.required("a type", DECLARE, "BETWEEN", "CHECK", "IN", "DEFAULT", "<", ">", "=");
    if (!statement.atEnd() && !statement.peek(0).is("BETWEEN")) {
      throw statement.expected(
          "BETWEEN or a semicolon", DECLARE + " State other conditions with ASSERT.");
    }
    SqlType type = type(written);
    Unknowns.Range range = Family.rangeOf(type, written);
    if (statement.accept("BETWEEN")) {
      Rational low = bound(statement.required("the lower bound", DECLARE, "AND"), type);
      statement.expect("AND", DECLARE);
      Rational high = bound(statement.required("the upper bound", DECLARE), type);
      if (range.integer()) {
        low = low.ceiling().max(Objects.requireNonNull(range.low()));
        high = high.floor().min(Objects.requireNonNull(range.high()));
      }
      if (low.compareTo(high) > 0) {
        catalog.addGoal(
            new Goal(
                "DECLARE " + name,
                Goal.Sense.HOLD,
                SqlText.generated("SELECT false", statement),
                null,
                Origin.of(statement)));
      } else {
        range = new Unknowns.Range(range.integer(), low, high, false);
      }
    }
    Family unknown = new Family(name, type, range, 1);
    database.execute(SolvedTables.setVariable(unknown, "NULL"));
    solver.invalidate();
    catalog.declared().put(Sql.fold(name), unknown);
  }

  private SqlType type(Tokens written) {
    SqlType common = written.all().size() == 1 ? SqlType.common(written.get(0).value()) : null;
    if (common != null) {
      return common;
    }
    SqlText query = texts.direct(written).wrap("SELECT CAST(NULL AS ", ")");
    try {
      return SqlType.of(database.describe(query.sql()).get(0).type());
    } catch (DatabaseException refused) {
      throw refused.in(query);
    }
  }

  /** Returns a known value, counted in the units of a type. */
  Rational bound(Tokens written, SqlType type) {
    if (type.is(Kind.TEXT)) {
      throw written.error(
          "a text unknown has no order, so it takes no BETWEEN",
          "List its values: ASSERT name IN ('a', 'b').");
    }
    Binder binder = new Binder(catalog);
    Scalar value =
        binder.expression(
            database.parse(texts.loaded(written, SqlText.Context.GOAL).wrap("SELECT ", "")));
    if (value.isSymbolic()) {
      throw written.error(
          written.quote() + " must be known here",
          "State a bound that reads unknowns with ASSERT.");
    }
    Scalar typed =
        type.isNumber() && value.type().isNumber() ? value : binder.exactly(value, type, written);
    Object code =
        typed.payload() instanceof Rational number
            ? number
            : Precision.attempt(
                    precision ->
                        database.rows(
                            "SELECT "
                                + Forms.code(new Printer(precision).exact(typed), typed.type())))
                .get(0)
                .get(0);
    if (code == null) {
      throw written.error(written.quote() + " is NULL");
    }
    return FractionText.parse(code.toString()).divide(type.unit());
  }

  private void function(Tokens statement) {
    Span at = statement.span(statement.peek(0));
    String name = statement.name(FUNCTION);
    List<SqlType> parameters = new ArrayList<>();

    for (Tokens written : statement.list(FUNCTION)) {
      SqlType type = type(written);
      Family.rangeOf(type, written);
      parameters.add(type);
    }
    statement.expect("RETURNS", FUNCTION);
    Tokens written = statement.required("a type", FUNCTION);
    SqlType type = type(written);
    Family results = new Family(name, type, Family.rangeOf(type, written), 0);
    if (database.count(
            "SELECT count(*) FROM duckdb_functions() WHERE lower(function_name) = "
                + Sql.string(Sql.fold(name)))
        > 0) {
      throw at.error("there already is a function named " + name);
    }
    Catalog.Signature signature = new Catalog.Signature(parameters, results);
    database.execute(SolvedTables.macro(catalog, signature));
    solver.invalidate();
    catalog.functions().put(Sql.fold(name), signature);
  }
}
