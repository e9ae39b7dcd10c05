package dev.modata.sql;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.normal.Assignment;
import dev.modata.logic.internal.normal.Expr;
import dev.modata.logic.internal.normal.Unknowns;
import dev.modata.solver.Options;
import dev.modata.solver.Status;
import dev.modata.solver.internal.drive.Answer;
import dev.modata.sql.internal.run.Interpreter;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;

/** Plants wrong answers in place of the solver's, which the check must reject. */
class AnswerCheckTest {
  /** Gives each member of each unknown family the next value, and claims the objectives. */
  private static Report runWith(String script, List<Rational> objectives, long... values) {
    Interpreter interpreter =
        new Interpreter(
            (problem, options) -> {
              Set<Unknowns> families = new LinkedHashSet<>();
              problem.assertions().forEach(assertion -> collect(assertion.condition(), families));
              problem.objectives().forEach(objective -> collect(objective.value(), families));
              Assignment planted = new Assignment();
              int next = 0;
              for (Unknowns family : families) {
                for (int index = 0; index < family.size(); index++) {
                  planted.set(family, index, Rational.of(values[next++]));
                }
              }
              return new Answer(Status.FEASIBLE, planted, objectives, List.of(), 0, "planted");
            });
    try {
      return interpreter.run(Script.of(script), Options.defaults(), true);
    } finally {
      interpreter.close();
    }
  }

  private static void collect(Expr node, Set<Unknowns> families) {
    if (node.op() == Expr.Op.UNKNOWN) {
      families.add(node.family());
    }
    node.args().forEach(arg -> collect(arg, families));
  }

  private static void check(String script, String broken, long[] right, long... wrong) {
    assertThat(runWith(script, List.of(), right).status()).isEqualTo(Status.FEASIBLE);
    assertThatThrownBy(() -> runWith(script, List.of(), wrong))
        .isInstanceOf(AnswerCheckException.class)
        .hasMessageContaining(broken);
  }

  private static long[] right(long... values) {
    return values;
  }

  @Test
  void rejectsABrokenAssertion() {
    check(
        "PICK p AS FROM range(1, 4) t(v); ASSERT four: (SELECT sum(v) FROM p) = 4",
        "four",
        right(1, 0, 1),
        1,
        1,
        0);
  }

  @Test
  void rejectsAnAssertionThatIsNull() {
    check(
        "PICK p AS FROM range(1) t(v); ASSERT top: (SELECT max(v) FROM p) < 5", "top", right(1), 0);
  }

  @Test
  void rejectsWhatOnlyRoundingWouldAccept() {
    check(
        "DECLARE x BIGINT; ASSERT third: x / 3 <= 9007199254740992",
        "third",
        right(27021597764222976L),
        27021597764222977L);
  }

  @Test
  void rejectsBrokenTableConstraints() {
    String rows = "; INSERT INTO t VALUES (?), (?)";
    check("CREATE TABLE t (v INT UNIQUE)" + rows, "UNIQUE", right(1, 2), 2, 2);
    check("CREATE TABLE t (v INT CHECK (v > 0))" + rows, "CHECK", right(1, 1), 1, 0);
    check(
        "CREATE TABLE k (id INT PRIMARY KEY); INSERT INTO k VALUES (3), (5); CREATE TABLE t (v INT REFERENCES k (id))"
            + rows,
        "FOREIGN KEY",
        right(3, 5),
        3,
        4);
  }

  @Test
  void rejectsAValueOutsideItsRange() {
    check("DECLARE x INT BETWEEN 0 AND 5; ASSERT x > 2", "outside its range", right(5), 6);
  }

  @Test
  void rejectsTheOneBadPairOfAJoin() {
    String script =
        "CREATE TABLE t AS SELECT i % 2 AS k, i * i AS v FROM range(6) r(i); DECLARE gap INT;"
            + " ASSERT near: NOT EXISTS (FROM t a JOIN t b USING (k) WHERE -2 * b.v < -2 * (a.v + gap))";
    check(script, "near", right(24), 23);
  }

  @Test
  void checksALargeJoinAtTheRowsThatTheSolverNames() {
    String script =
        "CREATE TABLE t AS SELECT nullif(3 * i, 3) AS v FROM range(20000) r(i); DECLARE gap INT;"
            + " ASSERT near: EXISTS (FROM t a, t b WHERE a.v < b.v AND b.v <= a.v + gap AND a.v < 5);";
    try (Session session = new Session()) {
      assertThat(session.run(Script.of(script + "MINIMIZE gap"), Options.defaults()).objectives())
          .containsExactly(Rational.of(6));
    }
    assertThatThrownBy(() -> runWith(script, List.of(), 9, 9, 9))
        .isInstanceOf(AnswerCheckException.class)
        .hasMessageContaining("near");
  }

  @Test
  void rejectsAWrongObjective() {
    String script = "DECLARE x INT; MAXIMIZE 2 * x";
    assertThat(runWith(script, List.of(Rational.of(6)), 3).unknowns()).containsEntry("x", 3L);
    assertThatThrownBy(() -> runWith(script, List.of(Rational.of(7)), 3))
        .isInstanceOf(AnswerCheckException.class)
        .hasMessageContaining("it is 6, not 7");
  }
}
