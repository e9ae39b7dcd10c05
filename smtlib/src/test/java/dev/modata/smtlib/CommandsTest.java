package dev.modata.smtlib;

import static dev.modata.smtlib.Solvers.modata;
import static org.assertj.core.api.Assertions.assertThat;

import dev.modata.logic.internal.Release;
import dev.modata.solver.Cancellation;
import dev.modata.solver.Options;
import dev.modata.solver.Status;
import java.io.Reader;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CommandsTest {
  private static final String XY = "(declare-const x Int)(declare-const y Int)\n";

  private static List<String> lines(String script) {
    return modata(script).lines().toList();
  }

  @Test
  void popForgetsAssertionsAndNames() {
    assertThat(
            lines(
                XY
                    + "(push 3)(declare-const z Int)(assert (< x z x))(check-sat)(pop 2)(check-sat)"
                    + "(get-info :assertion-stack-levels)(declare-const z Bool)(assert z)(pop 2)"))
        .containsExactly(
            "unsat",
            "sat",
            "(:assertion-stack-levels 1)",
            "(error \"2:143: cannot pop 2 of 1 levels\")");
  }

  @Test
  void aNameDefinedAgainAfterAPopHasItsNewMeaning() {
    String round =
        "(push 1)(define-fun f ((a Int)) Int (+ a %d))(check-sat)(get-value ((f 1)))(pop 1)";
    assertThat(lines(round.formatted(1) + round.formatted(2)))
        .containsExactly("sat", "(((f 1) 2))", "sat", "(((f 1) 3))");
  }

  @Test
  void globalDeclarationsOutliveTheirLevel() {
    assertThat(
            modata(
                "(set-option :global-declarations true)(push)"
                    + XY
                    + "(assert false)(pop)(reset-assertions)(assert (< x y))(check-sat)"))
        .isEqualTo("sat");
  }

  @Test
  void assumptionsHoldForOneCheck() {
    assertThat(
            lines(
                "(declare-const a Bool)(declare-const b Bool)(declare-const c Bool)"
                    + "(assert (! (=> a b) :named |a b|))(assert (! c :named other))"
                    + "(check-sat-assuming (c a (not b)))(get-unsat-assumptions)(get-unsat-core)"
                    + "(check-sat)(get-assignment)"))
        .containsExactly("unsat", "(a (not b))", "(|a b|)", "sat", "((|a b| true) (other true))");
  }

  @Test
  void letBindsInParallelAndAFunctionSeesNoCallersVariables() {
    assertThat(
            lines(
                XY
                    + "(define-fun plus-y ((a Int)) Int (+ a y))(define-fun times ((a Int) (b Int)) Int (* a b))"
                    + "(assert (and (= x 1) (= y 10)))(check-sat)"
                    + "(get-value ((let ((x y) (y x)) (times 2 (plus-y (- x y))))))"))
        .endsWith("(((let ((x y) (y x)) (times 2 (plus-y (- x y)))) 38))");
  }

  @Test
  void valuesAreExact() {
    assertThat(
            lines(
                XY
                    + "(declare-const r Real)(assert (= (* 3 r) (- 1)))(assert (= (* 2 x) 36893488147419103232))"
                    + "(check-sat)(get-value (r x (div (- 7) (- 2)) (mod (- 7) 2) ((_ divisible 4) x)))"))
        .endsWith(
            "((r (- (/ 1.0 3.0))) (x 18446744073709551616) ((div (- 7) (- 2)) 4) ((mod (- 7) 2) 1)"
                + " (((_ divisible 4) x) true))");
  }

  @Test
  void divisionByZeroIsSomeFunction() {
    assertThat(
            lines(
                XY
                    + "(assert (= (div x 0) 7))(check-sat)(assert (= x y))(assert (= (div y 0) 8))(check-sat)"))
        .containsExactly("sat", "unsat");
  }

  @Test
  void aDeclaredSortHasAsManyValuesAsAreNeeded() {
    StringBuilder script =
        new StringBuilder("(declare-sort U 0)(define-sort Same (T) T)(declare-fun f ((Same U)) U)");
    StringBuilder all = new StringBuilder();
    for (int i = 0; i < 70; i++) {
      script.append("(declare-const u").append(i).append(" U)");
      all.append(" u").append(i);
    }
    script.append("(assert (distinct").append(all).append("))(check-sat)(get-value (u0))");
    assertThat(
            modata(
                script
                    + "(assert (= (f (f (f u0))) (f (f u0)) u0))(assert (= (f u0) u1))(check-sat)"))
        .matches("sat\n\\(\\(u0 \\(as @U_-?\\d+ U\\)\\)\\)\nunsat");
  }

  @Test
  void objectivesAreTakenInOrder() {
    String limits =
        XY + "(declare-const r Real)(assert (<= 0 x 5))(assert (<= y x))(assert (< r 2))";
    assertThat(lines(limits + "(minimize x)(maximize y)(minimize r)(check-sat)(get-objectives)"))
        .containsExactly("sat", "(objectives", "  (x 0)", "  (y 0)", "  (r (- oo))", ")");
    assertThat(modata(limits + "(maximize r)(check-sat)(get-objectives)"))
        .contains("(r (interval ", " 2.0))");
  }

  @Test
  void setsAndTuplesHaveValues() {
    assertThat(
            lines(
                "(declare-const t (Tuple Int Bool))"
                    + "(define-fun s () (Relation Int Bool) (set.insert (tuple 1 false) (set.singleton (tuple 2 true))))"
                    + "(define-fun flagged ((u (Tuple Int Bool))) Bool ((_ tuple.select 1) u))"
                    + "(define-fun kept () (Relation Int Bool) (set.filter flagged s))"
                    + "(assert (= kept (set.singleton t)))(check-sat)(get-value (t kept))"))
        .endsWith(
            "((t (tuple 2 true)) (kept (set.insert (tuple 2 true) (as set.empty (Set (Tuple Int Bool))))))");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '~',
      value = {
        "(assert (> (* x y) 1)) ~ 2:12: this * multiplies two unknowns",
        "(assert (> (div 1 y) 1)) ~ 2:12: this div divides by a term that is not a constant",
        "(assert (> z 1)) ~ 2:12: z is not declared",
        "(assert (and x true)) ~ 2:14: expected a term of sort Bool and not Int",
        "(assert (not)) ~ 2:9: expected a term",
        "(assert (not true false)) ~ 2:9: not takes 1 argument, not 2",
        "(assert (= x #b01)) ~ 2:14: bit-vectors are not supported",
        "(assert (= x 1e3)) ~ 2:14: 1e3 is no symbol",
        "(assert (forall ((a Int)) (> a x))) ~ 2:9: forall is not supported",
        "(assert (= 1 (set.card (set.singleton x)))) ~ 2:14: set.card is not supported",
        "(assert (set.all (lambda ((a Int)) a) (as set.empty (Set Int)))) ~ 2:36: expected a term of sort Bool"
      })
  void aRefusedAssertionIsNamedAndNeverIgnored(String command, String message) {
    List<String> lines =
        lines(XY + command + "(check-sat)(get-info :reason-unknown)(assert false)(check-sat)");
    assertThat(lines.get(0)).startsWith("(error \"" + message);
    assertThat(lines.subList(1, lines.size()))
        .containsExactly("unknown", "(:reason-unknown incomplete)", "unsat");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '~',
      value = {
        "(declare-const x Bool) ~ 2:16: x is already declared",
        "(declare-const a (Array Int Int)) ~ 2:18: the sort Array is not declared",
        "(declare-const s (Set Int)) ~ 2:18: unknown sets are not supported",
        "(define-fun f ((a Int)) Bool a) ~ 2:30: expected a term of sort Bool",
        "(get-model) ~ 2:1: get-model must follow a check that answered sat",
        "(frobnicate) ~ 2:1: there is no command frobnicate",
        "(assert (> x 1) ~ 2:1: this parenthesis is never closed",
        "(echo \"a) ~ 2:7: this \"\" is never closed",
        ") ~ 2:1: this parenthesis closes nothing"
      })
  void aBadCommandGetsItsPlaceAndCause(String command, String message) {
    assertThat(modata(XY + command)).startsWith("(error \"" + message).hasLineCount(1);
  }

  @Test
  void damagedScriptsGetErrorsAndNothingWorse() {
    int errors = 0;
    for (int seed = 0; seed < Integer.getInteger("seeds", 300); seed++) {
      Random random = new Random(seed);
      String script =
          XY
              + "(declare-sort U 1)(define-sort V (T) (U T))(declare-fun f (Int (V Real)) Bool)(declare-const u (V Real))"
              + "(define-fun s ((a Int)) (Relation Int) (set.insert (tuple a) (as set.empty (Relation Int))))(push 1)"
              + "(assert (! (set.some (lambda ((t (Tuple Int))) (f ((_ tuple.select 0) t) u)) (s x)) :named n))"
              + "(assert (let ((a (mod y 3))) (set.member (tuple a 1) (rel.product (s 2) (ite n (s y) (s 1))))))"
              + "(set-option :random-seed 1)(minimize (abs x))(check-sat-assuming (n))(get-value (u (s y)))(get-model)";
      List<String> words =
          new ArrayList<>(
              List.of(script.replace("(", " ( ").replace(")", " ) ").strip().split("\\s+", -1)));
      int place = random.nextInt(words.size());
      String other = words.get(random.nextInt(words.size()));
      if (!"()".contains(words.get(place))) {
        words.set(place, other.equals("(") ? "()" : other.equals(")") ? "" : other);
      }
      errors +=
          SmtLib.run(
                  new StringReader(String.join(" ", words)),
                  new StringBuilder(),
                  Options.defaults())
              .errors();
    }
    assertThat(errors).isGreaterThan(100);
  }

  @Test
  void otherCommandsAnswerAsTheStandardSays() {
    assertThat(
            lines(
                "(set-option :print-success true)(set-logic QF_BV)(set-option :unheard-of 1) ; note\n"
                    + "(get-option :print-success)(echo \"a \"\"b\"\"\")(get-proof)(exit)(check-sat)"))
        .containsExactly(
            "success",
            "unsupported",
            "unsupported",
            "true",
            "\"a \"\"b\"\"\"",
            "unsupported",
            "success");
  }

  @Test
  void sharedTermsStaySharedAndDeepOnesFit() {
    int depth = 8000;
    String doubling = "(let ((a (and (or a (> y 0)) (or a (< y 0)))))".repeat(depth);
    assertThat(
            modata(
                XY
                    + "(assert (let ((a (> x 0))) "
                    + doubling
                    + " (and a (< x 0))"
                    + ")".repeat(depth)
                    + "))(check-sat)"))
        .isEqualTo("unsat");
    assertThat(
            modata(
                XY
                    + "(assert (= x "
                    + "(+ 1 ".repeat(depth)
                    + "0"
                    + ")".repeat(depth)
                    + "))(check-sat)(get-value (x))"))
        .isEqualTo("sat\n((x 8000))");
    assertThat(modata("(".repeat(300_000))).contains("nested more than");
  }

  @Test
  void answersACommandBeforeReadingTheNext() {
    StringBuilder responses = new StringBuilder();
    Iterator<String> commands = List.of("(check-sat)", "(exit)").iterator();
    List<String> seen = new ArrayList<>();
    Reader pipe =
        new Reader() {
          @Override
          public int read(char[] buffer, int offset, int length) {
            seen.add(responses.toString());
            String command = commands.next();
            command.getChars(0, command.length(), buffer, offset);
            return command.length();
          }

          @Override
          public void close() {}
        };
    assertThat(SmtLib.run(pipe, responses, Options.defaults()).status()).contains(Status.FEASIBLE);
    assertThat(seen).containsExactly("", "sat\n");
  }

  @Test
  void aCancelledCheckIsUnknown() {
    Cancellation cancellation = new Cancellation();
    cancellation.cancel();
    String script = XY + "(assert (= (+ (* 7 x) (* 11 y)) 1))(check-sat)";
    assertThat(modata(script, Options.defaults().withCancellation(cancellation)))
        .isEqualTo("unknown");
  }

  @Test
  void aClientsOpeningCommandsSucceed() {
    assertThat(
            lines(
                "(set-option :print-success true)(set-option :diagnostic-output-channel \"stdout\")"
                    + "(set-option :regular-output-channel \"stdout\")(get-option :diagnostic-output-channel)"
                    + "(set-option :regular-output-channel \"log.txt\")(get-info :version)(get-info :authors)"))
        .containsExactly(
            "success",
            "success",
            "success",
            "\"stdout\"",
            "unsupported",
            "(:version \"" + Release.VERSION + "\")",
            "(:authors \"The modata project\")");
  }

  @ParameterizedTest
  @CsvSource({
    "QF_UF, (declare-sort Set 0)(declare-const a Set)(declare-const b Set)(assert (distinct a b)), sat",
    "QF_UF, (declare-sort Tuple 1)(declare-const a (Tuple Bool))(assert (distinct a a)), unsat",
    "QF_UF, (declare-sort Int 0)(declare-fun < (Int Int) Bool)(declare-const a Int)(assert (< a a)), sat",
    "QF_UFLRA, (declare-fun abs (Real) Real)(assert (< (abs 1) 0)), sat",
    "QF_LIA, (define-sort Real () Int)(declare-const r Real)(assert (< 0 r 1)), unsat",
    "QF_UFLIA, (declare-fun set.all (Int Int) Bool)(assert (set.all 1 2)), sat"
  })
  void namesOutsideTheLogicAreFree(String logic, String commands, String answer) {
    assertThat(modata("(set-logic " + logic + ")" + commands + "(check-sat)")).isEqualTo(answer);
  }

  @ParameterizedTest
  @CsvSource({
    "QF_LIA, (declare-sort Int 0), already declared",
    "QF_UFLIAFS, (declare-sort Set 0), already declared",
    "ALL, (declare-const abs Int), already declared",
    "QF_UFLRA, (define-fun f ((r Real)) Real (abs r))(declare-const abs Real), already declared",
    "QF_UF, (declare-sort Int 0)(declare-const a Int)(assert (= a 1)), error"
  })
  void namesOfTheLogicOrInUseKeepTheirMeaning(String logic, String commands, String error) {
    assertThat(modata("(set-logic " + logic + ")" + commands)).contains(error);
  }
}
