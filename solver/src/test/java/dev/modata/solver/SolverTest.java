package dev.modata.solver;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.modata.logic.Formula;
import dev.modata.logic.FunctionSymbol;
import dev.modata.logic.Problem;
import dev.modata.logic.Rational;
import dev.modata.logic.Table;
import dev.modata.logic.Term;
import dev.modata.logic.Variable;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class SolverTest {
  private final Variable x = Variable.integer("x");
  private final Variable y = Variable.integer("y");

  @Test
  void interleavingNeedsNoBranch() {
    Table doubles = Table.ofColumns(new long[] {1, 2, 3, 4}, new long[] {2, 4, 6, 8});
    Result result = Solver.solve(Problem.of(x.equalTo(y), Term.tuple(x, y).in(doubles)));
    assertThat(result.status()).isEqualTo(Status.INFEASIBLE);
    assertThat(result.nodes()).isZero();
    assertThatThrownBy(() -> result.valueOf(x)).isInstanceOf(IllegalStateException.class);
  }

  @Test
  void cyclesAndParityAreRefutedWithNoBranch() {
    Variable a = Variable.integer("a", Long.MIN_VALUE, Long.MAX_VALUE);
    Variable b = Variable.integer("b", Long.MIN_VALUE, Long.MAX_VALUE);
    for (Formula formula :
        List.of(a.lessThan(b).and(b.lessThan(a)), a.times(2).minus(b.times(2)).equalTo(1))) {
      Result result = Solver.solve(Problem.of(formula));
      assertThat(result.status()).isEqualTo(Status.INFEASIBLE);
      assertThat(result.nodes()).isZero();
    }
  }

  @Test
  void productsBeyondLongsAreExact() {
    Table edges =
        Table.ofColumns(new long[] {Long.MAX_VALUE - 1, Long.MAX_VALUE, Long.MIN_VALUE, 0});
    Result result = Solver.solve(Problem.of(x.in(edges)).maximize(x.times(Long.MAX_VALUE)));
    Rational most = Rational.of(Long.MAX_VALUE);
    assertThat(result.objectives()).containsExactly(most.multiply(most));
  }

  @Test
  void laterObjectivesBreakTies() {
    Problem problem = Problem.of(x.plus(y).atMost(10), x.atLeast(2), y.atLeast(3));
    Result result = Solver.solve(problem.maximize(x.plus(y)).minimize(x));
    assertThat(result.objectives()).containsExactly(Rational.of(10), Rational.of(2));
    assertThat(result.bounds()).isEqualTo(result.objectives());
    assertThat(Solver.solve(problem.maximize(x).maximize(Variable.integer("free"))).status())
        .isEqualTo(Status.UNBOUNDED);
  }

  @Test
  void aUniversalOverManyRowsBoundsTheObjective() {
    long[] slopes = LongStream.rangeClosed(-3_000, 3_000).toArray();
    long[] squares = LongStream.of(slopes).map(slope -> slope * slope).toArray();
    Formula near =
        Table.ofColumns(slopes, squares)
            .forAll(
                row -> row.left().atMost(x).or(row.right().minus(x).atMost(y)).or(y.atMost(-1)));
    Result result = Solver.solve(Problem.of(near, y.atLeast(0), x.atMost(100)).minimize(y));
    assertThat(result.objectives()).containsExactly(Rational.of(9_000_000 - 100));
  }

  @Test
  void realsAndFunctionsMixWithTables() {
    Variable share = Variable.real("share");
    FunctionSymbol rate = FunctionSymbol.integer("rate", 1);
    Table table = Table.of(Term.of(1), Term.of(4), y);
    Formula formula =
        Formula.all(
            List.of(
                x.in(table),
                y.equalTo(7),
                rate.apply(y).lessThan(rate.apply(x)),
                share.times(3).atMost(x)));
    Result result = Solver.solve(Problem.of(formula).maximize(share));
    assertThat(result.objectives()).containsExactly(Rational.of(4, 3));
    assertThat(result.satisfies(formula)).isTrue();
  }

  /** Pigeons in one hole too few, which no search by cases refutes in reasonable time. */
  private static Problem pigeons(int count) {
    List<Variable> holes = new ArrayList<>();
    List<Formula> apart = new ArrayList<>();
    for (int i = 0; i < count; i++) {
      Variable hole = Variable.integer("pigeon" + i, 1, count - 1);
      holes.forEach(other -> apart.add(hole.equalTo(other).not()));
      holes.add(hole);
    }
    return Problem.of(Formula.all(apart));
  }

  @Test
  void aLimitOrACancellationGivesUnknown() {
    Cancellation cancellation = new Cancellation();
    cancellation.cancel();
    for (Options options :
        List.of(
            Options.defaults().withTimeLimit(Duration.ofMillis(50)),
            Options.defaults().withCancellation(cancellation))) {
      assertThat(Solver.solve(pigeons(40), options).status()).isEqualTo(Status.UNKNOWN);
    }
  }

  @Test
  void progressEndsAtTheOptimumAndNeverPassesIt() {
    List<Formula> limits = new ArrayList<>();
    Term weight = Term.of(0);
    Term worth = Term.of(0);
    for (int i = 1; i <= 12; i++) {
      Variable take = Variable.integer("take" + i, 0, 1);
      weight = weight.plus(take.times(10 + i * i % 17));
      worth = worth.plus(take.times(6L * (7 + i * 5 % 13)));
    }
    limits.add(weight.atMost(70));
    List<Progress> seen = new ArrayList<>();
    Result result =
        Solver.solve(
            Problem.of(Formula.all(limits)).maximize(worth),
            Options.defaults().withProgress(seen::add));
    Rational optimum = result.objectives().get(0);
    assertThat(seen.get(seen.size() - 1).best()).contains(optimum);
    assertThat(seen).allMatch(state -> state.bound().orElse(optimum).compareTo(optimum) >= 0);
  }

  @Test
  void aSumMayHaveVeryManyTerms() {
    Term total = Term.of(0);
    for (int i = 0; i < 50_000; i++) {
      total = total.plus(Variable.integer("x" + i, 0, i % 2));
    }
    Result result =
        Solver.solve(Problem.of(total.atMost(30_000)).maximize(total), Options.defaults());
    assertThat(result.objectives()).containsExactly(Rational.of(25_000));
    assertThat(result.satisfies(total.equalTo(25_000))).isTrue();
  }
}
