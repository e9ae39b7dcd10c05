package dev.modata.smtlib;

import static dev.modata.smtlib.Solvers.modata;
import static dev.modata.smtlib.Solvers.z3Check;
import static dev.modata.smtlib.Solvers.z3Decide;
import static org.assertj.core.api.Assertions.assertThat;

import dev.modata.smtlib.RandomScripts.Logic;
import dev.modata.smtlib.internal.read.Sexp;
import dev.modata.smtlib.internal.read.SexpReader;
import dev.modata.solver.Options;
import java.io.StringReader;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Z3 decides the same scripts, and checks our models, optima and cores. */
class AgainstZ3Test {
  private static final int FIRST = Integer.getInteger("seed", 0);
  private static final int SEEDS = Integer.getInteger("seeds", 60);

  private static Sexp second(String responses) {
    return new SexpReader(new StringReader(responses.substring(responses.indexOf('\n')))).next();
  }

  @ParameterizedTest
  @EnumSource
  void agreesAndGivesModels(Logic logic) {
    Set<String> seen = new HashSet<>();
    for (int seed = FIRST; seed < FIRST + SEEDS; seed++) {
      RandomScripts scripts = new RandomScripts(logic, seed);
      String assertions = (seed % 4 == 0 ? scripts.box(9) : "") + scripts.assertions();
      String script = scripts.declarations() + assertions;
      String responses = solve("(set-logic " + logic + ")" + script + "(check-sat)(get-model)");
      String status = responses.lines().findFirst().orElseThrow();
      seen.add(status);
      if (status.equals("sat")) {
        String model =
            second(responses).items().stream().map(Sexp::toString).collect(Collectors.joining());
        assertThat(z3Check(model + assertions)).as("seed %d: %s", seed, script).isEqualTo("sat");
      } else {
        assertThat(status).as("seed %d: %s", seed, script).isEqualTo(z3Check(script));
      }
    }
    assertThat(seen).containsExactlyInAnyOrder("sat", "unsat");
  }

  /** The limit only turns a search that never ends into a failure. */
  private static String solve(String script) {
    return modata(
        script,
        Options.defaults().withTimeLimit(Duration.ofSeconds(Integer.getInteger("limit", 120))));
  }

  @ParameterizedTest
  @EnumSource
  void findsOptima(Logic logic) {
    Set<String> seen = new HashSet<>();
    for (int seed = FIRST; seed < FIRST + SEEDS; seed++) {
      RandomScripts scripts = new RandomScripts(logic, -seed);
      String script =
          scripts.declarations() + (seed % 2 == 0 ? scripts.box(20) : "") + scripts.assertions();
      String aim = scripts.objective();
      String responses = solve(script + "(maximize " + aim + ")(check-sat)(get-objectives)");
      String context = "seed " + seed + ": " + script + "(maximize " + aim + ")\n" + responses;
      if (!responses.startsWith("sat")) {
        assertThat(responses).as(context).startsWith(z3Check(script));
        continue;
      }
      Sexp value = second(responses).get(1).get(1);
      String above = script + "(assert (> " + aim + " %s))";
      String reaches = script + "(assert (>= " + aim + " %s))";
      if (value.text().equals("oo")) {
        seen.add("unbounded");
        assertThat(z3Check(above.formatted("100000"))).as(context).isEqualTo("sat");
      } else if (value.head().equals("interval")) {
        assertThat(value.get(2).text()).as(context).isNotEqualTo("oo");
        assertThat(z3Check(reaches.formatted(value.get(2)))).as(context).isEqualTo("unsat");
        assertThat(z3Check(above.formatted("(- " + value.get(2) + " 0.000001)")))
            .as(context)
            .isEqualTo("sat");
      } else {
        seen.add("optimal");
        assertThat(z3Check(above.formatted(value))).as(context).isEqualTo("unsat");
        assertThat(z3Check(reaches.formatted(value))).as(context).isEqualTo("sat");
      }
    }
    assertThat(seen).containsExactlyInAnyOrder("optimal", "unbounded");
  }

  /** Dense rows with few connectives, where the work is in the integers and not in the cases. */
  @ParameterizedTest
  @EnumSource(names = {"QF_LIA", "QF_LIRA"})
  void agreesOnThinPolyhedra(Logic logic) {
    Set<String> seen = new HashSet<>();
    for (int seed = FIRST; seed < FIRST + SEEDS; seed++) {
      RandomScripts scripts = new RandomScripts(logic, seed);
      String script = scripts.declarations() + scripts.strips();
      String status = solve(script + "(check-sat)");
      assertThat(status).as("seed %d: %s", seed, script).isIn("sat", "unsat");
      // We check each model, so only a refutation needs Z3. The strips read i3 only as a shift
      // of the other integers, so any solution can be shifted to one where it is 0. No bound is
      // added.
      if (status.equals("unsat")) {
        assertThat(z3Decide(script + "(assert (= i3 0))"))
            .as("seed %d: %s", seed, script)
            .isEqualTo("unsat");
      }
      seen.add(status);
    }
    assertThat(seen).containsExactlyInAnyOrder("sat", "unsat");
  }

  @Test
  void coresAreMinimalConflicts() {
    int cores = 0;
    for (int seed = FIRST; seed < FIRST + SEEDS; seed++) {
      RandomScripts scripts = new RandomScripts(Logic.QF_IDL, seed);
      List<String> conditions = scripts.conditions();
      String background = scripts.declarations() + "(assert " + conditions.get(0) + ")";
      StringBuilder script = new StringBuilder(background);
      for (int i = 1; i < conditions.size(); i++) {
        script
            .append("(assert (! ")
            .append(conditions.get(i))
            .append(" :named n")
            .append(i)
            .append("))");
      }
      String responses = solve(script + "(check-sat)(get-unsat-core)");
      if (responses.startsWith("unsat")) {
        cores++;
        List<Sexp> core = second(responses).items();
        for (int skipped = -1; skipped < core.size(); skipped++) {
          StringBuilder part = new StringBuilder(background);
          for (int i = 0; i < core.size(); i++) {
            String condition = conditions.get(Integer.parseInt(core.get(i).text().substring(1)));
            part.append(i == skipped ? "" : "(assert " + condition + ")");
          }
          assertThat(z3Check(part.toString()))
              .as("seed %d", seed)
              .isEqualTo(skipped < 0 ? "unsat" : "sat");
        }
      }
    }
    assertThat(cores).isGreaterThan(5);
  }
}
