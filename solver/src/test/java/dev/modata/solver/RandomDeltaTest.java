package dev.modata.solver;

import static org.assertj.core.api.Assertions.assertThat;

import dev.modata.logic.Formula;
import dev.modata.logic.Problem;
import dev.modata.logic.Rational;
import dev.modata.logic.Table;
import dev.modata.logic.Term;
import dev.modata.logic.Type;
import dev.modata.logic.Valuation;
import dev.modata.logic.Variable;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** Both engines against trying every assignment, on random trees of the public logic. */
class RandomDeltaTest {
  private static final int PROBLEMS = Integer.getInteger("problems", 700);
  private static final int FIRST_SEED = Integer.getInteger("seed", 0);
  private static final int LOW = -2;
  private static final int VALUES = 6;
  private static final long[] EDGES = {
    Integer.MAX_VALUE,
    Integer.MIN_VALUE,
    1L << 53,
    1L << 60,
    -1L << 60,
    1L << 62,
    Long.MAX_VALUE - 3,
    Long.MIN_VALUE + 2
  };

  private final List<Variable> variables = new ArrayList<>();
  private Random random;

  /** Every number of a problem is moved by this, so that some lie at the edges of the integers. */
  private long origin;

  private Term number(List<Term> scope) {
    Term atom = scope.get(random.nextInt(scope.size()));
    while (atom.type() instanceof Type.PairOf) {
      atom = random.nextBoolean() ? atom.left() : atom.right();
    }
    return switch (random.nextInt(8)) {
      case 0 -> atom.minus(Term.of(origin)).times(random.nextInt(7) - 3).plus(origin);
      case 1 -> atom.plus(number(scope)).minus(Term.of(origin));
      case 2 -> atom.plus(random.nextInt(5) - 2);
      default -> atom;
    };
  }

  private Term cell(List<Term> scope, int symbolicOneIn) {
    return random.nextInt(symbolicOneIn) == 0
        ? number(scope)
        : Term.of(Rational.of(origin).add(Rational.of(random.nextInt(8) - 3)));
  }

  private Table literal(List<Term> scope, boolean pairs) {
    int symbolicOneIn = random.nextBoolean() ? 6 : 1000;
    List<Term> rows = new ArrayList<>();
    for (int i = random.nextInt(8); i > 0; i--) {
      Term first = cell(scope, symbolicOneIn);
      rows.add(pairs ? Term.tuple(first, cell(scope, symbolicOneIn)) : first);
    }
    return new Table.Literal(pairs ? new Type.PairOf(Type.NUMBER, Type.NUMBER) : Type.NUMBER, rows);
  }

  private Table table(List<Term> scope, int depth) {
    boolean pairs = random.nextBoolean();
    Table table = literal(scope, pairs);
    return switch (depth == 0 ? 0 : random.nextInt(8)) {
      case 1 -> table.union(literal(scope, pairs));
      case 2 -> table.times(table(scope, depth - 1));
      case 3 -> table.minus(literal(scope, pairs));
      case 4 -> random.nextBoolean() ? table.min() : table.max();
      case 5 -> where(table, scope, depth - 1);
      default -> table;
    };
  }

  private Table where(Table table, List<Term> scope, int depth) {
    return table.where(
        row -> {
          List<Term> inner = new ArrayList<>(scope);
          inner.addAll(List.of(row, row, row));
          return formula(inner, depth).and(formula(inner, 0));
        });
  }

  private Formula formula(List<Term> scope, int depth) {
    return switch (depth == 0 ? random.nextInt(2) : random.nextInt(11)) {
      case 0 -> number(scope).atMost(number(scope));
      case 1 -> number(scope).equalTo(number(scope));
      case 2, 3 -> formula(scope, depth).not();
      case 4 -> formula(scope, depth - 1).or(formula(scope, depth - 1));
      case 5 -> Term.tuple(number(scope), number(scope)).in(literal(scope, true));
      case 6 -> literal(scope, false).countAtLeast(2 + random.nextInt(2));
      default -> where(table(scope, depth - 1), scope, depth - 1).notEmpty();
    };
  }

  private Rational bestByEnumeration(Formula formula, Term objective) {
    Rational best = null;
    for (int code = 0; code < VALUES * VALUES * VALUES; code++) {
      int[] values = {code % VALUES, code / VALUES % VALUES, code / VALUES / VALUES};
      Valuation valuation =
          variable -> Rational.of(origin + LOW + values[variables.indexOf(variable)]);
      Rational value = valuation.evaluate(objective);
      if ((best == null || value.compareTo(best) > 0) && valuation.satisfies(formula)) {
        best = value;
      }
    }
    return best;
  }

  @Test
  void enginesAgreeWithEnumeration() {
    int solvable = 0;
    for (int seed = FIRST_SEED; seed < FIRST_SEED + PROBLEMS; seed++) {
      random = new Random(seed * 7919L);
      origin = seed % 3 == 0 ? EDGES[seed / 3 % EDGES.length] : 0;
      variables.clear();
      for (String name : List.of("x", "y", "z")) {
        variables.add(Variable.integer(name, origin + LOW, origin + LOW + VALUES - 1));
      }
      List<Term> scope = List.copyOf(variables);
      Formula formula = formula(scope, 2).and(formula(scope, 1));
      Term objective = number(scope).minus(number(scope).times(2));
      Rational best = bestByEnumeration(formula, objective);
      solvable += best == null ? 0 : 1;
      for (Engine engine : List.of(Engine.LAZY, Engine.EAGER)) {
        Options options =
            Options.defaults().withEngine(engine).withThreads(1 + seed % 4).withSeed(seed);
        Result result = Solver.solve(Problem.of(formula).maximize(objective), options);
        String which = "seed " + seed + ", " + engine;
        assertThat(result.status())
            .as(which)
            .isEqualTo(best == null ? Status.INFEASIBLE : Status.OPTIMAL);
        if (best != null) {
          assertThat(result.objectives()).as(which).containsExactly(best);
          assertThat(result.evaluate(objective)).as(which).isEqualTo(best);
          assertThat(result.satisfies(formula)).as(which).isTrue();
        }
      }
    }
    assertThat(solvable).isBetween(PROBLEMS / 5, PROBLEMS * 4 / 5);
  }
}
