package dev.modata.smtlib;

import static dev.modata.smtlib.Solvers.modata;
import static dev.modata.smtlib.Solvers.z3;
import static dev.modata.smtlib.Solvers.z3Check;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.google.ortools.Loader;
import com.google.ortools.modelbuilder.ModelBuilder;
import com.google.ortools.modelbuilder.ModelSolver;
import com.google.ortools.modelbuilder.SolveStatus;
import dev.modata.logic.Rational;
import dev.modata.logic.internal.normal.Expr;
import dev.modata.logic.internal.normal.Exprs;
import dev.modata.logic.internal.normal.NormalProblem;
import dev.modata.logic.internal.normal.Unknowns;
import dev.modata.smtlib.RandomScripts.Logic;
import dev.modata.smtlib.internal.run.SmtLibInterpreter;
import dev.modata.smtlib.internal.write.ExportException;
import dev.modata.smtlib.internal.write.MpsWriter;
import dev.modata.smtlib.internal.write.SmtLibWriter;
import dev.modata.solver.Options;
import dev.modata.solver.Status;
import dev.modata.solver.internal.drive.Answer;
import dev.modata.solver.internal.drive.Driver;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class ExportTest {
  private static final int SEEDS = Integer.getInteger("seeds", 25);

  private static NormalProblem problem(String script) {
    return SmtLibInterpreter.problemOf(new StringReader(script));
  }

  private final List<String> warnings = new ArrayList<>();

  private String mps(NormalProblem problem) {
    return MpsWriter.write(problem, warnings::add);
  }

  /** Returns the least value of an export, as HiGHS finds it. */
  private static double minimum(String mps) {
    Loader.loadNativeLibraries();
    ModelBuilder model = new ModelBuilder();
    assertThat(model.importFromMpsString(mps)).isTrue();
    ModelSolver highs = new ModelSolver("highs");
    highs.setSolverSpecificParameters("output_flag=false");
    assertThat(highs.solve(model)).isEqualTo(SolveStatus.OPTIMAL);
    return highs.getObjectiveValue();
  }

  @ParameterizedTest
  @EnumSource
  void z3AndWeDecideTheExportAsTheOriginal(Logic logic) {
    for (int seed = 0; seed < SEEDS; seed++) {
      RandomScripts scripts = new RandomScripts(logic, seed);
      String script = scripts.declarations() + scripts.assertions();
      String export = SmtLibWriter.write(problem(script));
      assertThat(z3Check(export.replace("(check-sat)", "")))
          .as("seed %d: %s", seed, export)
          .isEqualTo(z3Check(script))
          .isEqualTo(modata(export));
    }
  }

  @Test
  void z3AndScipFindOurOptimum() {
    Loader.loadNativeLibraries();
    int optima = 0;
    for (int seed = 0; seed < 2 * SEEDS; seed++) {
      RandomScripts scripts = new RandomScripts(Logic.QF_LIA, seed);
      String aim = (seed % 2 == 0 ? "(minimize " : "(maximize ") + scripts.objective() + ")";
      NormalProblem problem =
          problem(scripts.declarations() + scripts.box(9) + scripts.assertions() + aim);
      Answer answer = Driver.solve(problem, Options.defaults());
      ModelBuilder model = new ModelBuilder();
      assertThat(model.importFromMpsString(mps(problem))).isTrue();
      ModelSolver scip = new ModelSolver("scip");
      SolveStatus status = scip.solve(model);
      if (answer.status() == Status.INFEASIBLE) {
        assertThat(status).as("seed %d", seed).isEqualTo(SolveStatus.INFEASIBLE);
        continue;
      }
      optima++;
      Rational optimum = answer.objectives().get(0);
      assertThat(status).as("seed %d", seed).isEqualTo(SolveStatus.OPTIMAL);
      assertThat(scip.getObjectiveValue())
          .as("seed %d", seed)
          .isCloseTo(optimum.doubleValue() * (seed % 2 == 0 ? 1 : -1), within(1e-4));
      String written = optimum.signum() < 0 ? "(- " + optimum.abs() + ")" : optimum.toString();
      assertThat(z3(SmtLibWriter.write(problem)))
          .as("seed %d", seed)
          .endsWith(" " + written + ")\n)");
    }
    assertThat(optima).isGreaterThan(10);
  }

  @Test
  void fractionsWithNoDecimalStayExactInMps() {
    String mps =
        mps(
            problem(
                "(declare-const x Real)(assert (<= (/ 1 7) x (/ 2 3)))(maximize (+ 1 (/ x 3)))"));
    assertThat(mps).startsWith("* The objective is multiplied by -3.");
    assertThat(minimum(mps)).isCloseTo(-3 - 2.0 / 3, within(1e-6));
  }

  @Test
  void aMaximumIsWrittenAsAMinimumWithAWarning() {
    String mps = mps(problem("(declare-const x Int)(assert (<= 2 x 7))(maximize x)"));
    assertThat(mps).startsWith("* The objective is multiplied by -1.").doesNotContain("OBJSENSE");
    assertThat(minimum(mps)).isEqualTo(-7);
    assertThat(warnings).singleElement().asString().contains("negated");
  }

  @Test
  void theObjectivesConstantIsAFixedColumn() {
    String mps = mps(problem("(declare-const x Int)(assert (<= 2 x 7))(minimize (+ x 40))"));
    assertThat(mps).contains("aux0 objective 40").doesNotContain("rhs objective");
    assertThat(minimum(mps)).isEqualTo(42);
    assertThat(warnings).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"name", "bound", "ObjSense", "RHS", "max", "endata", "ranges", "sos"})
  void aColumnIsNotNamedLikeAKeyword(String name) {
    String mps =
        mps(
            problem(
                "(declare-const %1$s Int)(assert (<= 2 %1$s 7))(minimize %1$s)".formatted(name)));
    assertThat(mps).contains("    " + name + "_ objective 1");
    assertThat(minimum(mps)).isEqualTo(2);
  }

  @Test
  void aLargeBigMIsClimbedInSafeStepsWithAWarning() {
    String mps =
        mps(
            problem(
                "(declare-const x Int)(declare-const y Int)(assert (<= 0 x 2000000000))(assert (<= 0 y 2000000000))"
                    + "(assert (or (>= (- x y) 7) (>= (- y x) 7)))(minimize (+ x y))"));
    assertThat(mps.substring(0, mps.indexOf("RHS"))).doesNotContainPattern(" -?[0-9]{6,}\n");
    assertThat(minimum(mps)).isCloseTo(7, within(1e-6));
    assertThat(warnings).singleElement().asString().contains("big-M of 2000000007");
  }

  @Test
  void namesStayTextAndStayApart() {
    List<Expr> unknowns = new ArrayList<>();
    for (String name :
        List.of("a b", "a_b", "a b", "x|) (exit)\n\\", "and", "aux0", "*", "", "Zürich")) {
      unknowns.add(Exprs.unknown(new Unknowns(name, 1, Unknowns.Range.integers(0, 3))));
    }
    NormalProblem problem =
        new NormalProblem(
            List.of(), List.of(new NormalProblem.Objective(Exprs.add(unknowns), true)));
    String export = SmtLibWriter.write(problem);
    assertThat(export).contains("|a b|", "|Zürich|");
    assertThat(modata(export)).endsWith(" 27)\n)");
    assertThat(minimum(mps(problem))).isEqualTo(-27);
  }

  @ParameterizedTest
  @CsvSource({
    "(assert (< r 1.0)), strict inequality",
    "(assert (= (f i) 1)), unknown function",
    "(assert (distinct i 1)), a condition on i",
    "(minimize i)(minimize r), more than one objective"
  })
  void mpsRefusesWhatItCannotSay(String commands, String cause) {
    NormalProblem problem =
        problem("(declare-const i Int)(declare-const r Real)(declare-fun f (Int) Int)" + commands);
    assertThatThrownBy(() -> mps(problem))
        .isInstanceOf(ExportException.class)
        .hasMessageContaining(cause);
  }
}
