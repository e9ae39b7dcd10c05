package dev.modata.solver.internal.theory.table;

import static dev.modata.solver.internal.model.Literals.TRUE;
import static dev.modata.solver.internal.theory.table.TableModels.linear;
import static dev.modata.solver.internal.theory.table.TableModels.member;
import static dev.modata.solver.internal.theory.table.TableModels.variables;
import static org.assertj.core.api.Assertions.assertThat;

import dev.modata.logic.Rational;
import dev.modata.solver.Status;
import dev.modata.solver.internal.kernel.Auditor;
import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.Constraint.AllDifferent;
import dev.modata.solver.internal.model.Constraint.BoxSum;
import dev.modata.solver.internal.model.Constraint.Side;
import dev.modata.solver.internal.model.Constraint.SymbolicRow;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.Outcome;
import dev.modata.solver.internal.model.Rows;
import dev.modata.solver.internal.model.Run;
import dev.modata.solver.internal.search.PlantedSolution;
import dev.modata.solver.internal.search.Search;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class TableTheoriesTest {
  private static final int SEEDS = Integer.getInteger("seeds", 200);
  private static final long[] NONE_TAKEN = {};
  private static final long WIDE = 1L << 40;

  @ParameterizedTest
  @EnumSource(RandomTableModels.Kind.class)
  void agreesWithEnumerationAndCutsOffNoSolution(RandomTableModels.Kind kind) {
    Set<Status> seen = EnumSet.noneOf(Status.class);
    for (int seed = 0; seed < SEEDS; seed++) {
      Random random = new Random(seed);
      Model model = RandomTableModels.draw(random, kind);
      List<Rational[]> solutions = TableModels.solutions(model);
      Auditor auditor = new AllSolutions(model, solutions);
      Outcome outcome = new Search(auditor).solve(model, TableModels.run(seed % 3));
      seen.add(outcome.status());
      if (solutions.isEmpty()) {
        assertThat(outcome.status()).as("seed %d", seed).isEqualTo(Status.INFEASIBLE);
        continue;
      }
      assertThat(outcome.solution()).as("seed %d", seed).isNotNull();
      assertThat(TableModels.satisfies(model, outcome.solution())).as("seed %d", seed).isTrue();
      if (model.objective() != null) {
        assertThat(outcome.status()).as("seed %d", seed).isEqualTo(Status.OPTIMAL);
        assertThat(
                solutions.stream().map(model.objective()::valueAt).min(Comparator.naturalOrder()))
            .as("seed %d", seed)
            .contains(model.objective().valueAt(outcome.solution().values()));
      }
    }
    assertThat(seen).containsExactly(Status.OPTIMAL, Status.FEASIBLE, Status.INFEASIBLE);
  }

  @Test
  void refutesTheInterleavingExampleWithNoBranch() {
    Model model = new Model();
    int[] pair = variables(model, 2, -WIDE, WIDE);
    model.add(linear(TRUE, pair, new long[] {1, -1}, 0L, 0L));
    model.add(member(new Rows(4, new long[] {1, 2, 3, 4}, new long[] {2, 4, 6, 8}), pair));
    assertThat(solveWithin(0, model).status()).isEqualTo(Status.INFEASIBLE);
  }

  @Test
  void aUniqueMatchFixesTheWitnessAndNoMatchFalsifiesTheGuard() {
    Model model = new Model();
    Rows rows = new Rows(3, new long[] {1, 2, 3}, new long[] {30, 10, 20});
    int key = model.addInteger(2, 2);
    int value = model.addInteger(-WIDE, WIDE);
    int guard = model.addLiteral();
    model.add(member(rows, key, value));
    model.add(new Constraint.Membership(guard, new int[] {value, key}, rows, new SymbolicRow[0]));
    assertThat(solveWithin(0, model).solution().values())
        .isEqualTo(TableModels.rationals(1, 2, 10, 0));
  }

  /** With many symbolic cells in the model, the equalities are added only in mid-search. */
  @ParameterizedTest
  @ValueSource(ints = {0, 6000})
  void branchesOnEqualitiesWithWideSymbolicCells(int otherCells) {
    Model model = new Model();
    int witness = model.addInteger(-WIDE, WIDE);
    int[] cells = variables(model, 3, -WIDE, WIDE);
    SymbolicRow[] rows = new SymbolicRow[6];
    Arrays.setAll(rows, i -> new SymbolicRow(new int[] {cells[i % 3]}, new long[] {i % 2}));
    model.add(new Constraint.Membership(TRUE, new int[] {witness}, new Rows(0, NONE_TAKEN), rows));
    SymbolicRow[] others = new SymbolicRow[otherCells];
    Arrays.fill(others, rows[0]);
    int[] other = {model.addInteger(0, 0)};
    model.add(new Constraint.Membership(TRUE ^ 1, other, new Rows(0, NONE_TAKEN), others));
    for (int cell : cells) {
      int below = model.addLiteral();
      model.add(linear(below, new int[] {witness, cell}, new long[] {1, -1}, null, -1L));
      model.add(linear(below ^ 1, new int[] {witness, cell}, new long[] {1, -1}, 2L, null));
    }
    assertThat(solveWithin(1000, model).status()).isEqualTo(Status.INFEASIBLE);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 7})
  void fillsEveryValueAndRefutesOneVariableMoreAtOnce(int spacing) {
    int size = 3000;
    Rows values = new Rows(size, LongStream.range(0, size).map(i -> spacing * i).toArray());
    for (int extra = 0; extra <= 1; extra++) {
      Model model = new Model();
      int[] variables = variables(model, size + extra, -WIDE, WIDE);
      Arrays.stream(variables).forEach(variable -> model.add(member(values, variable)));
      model.add(new AllDifferent(variables, NONE_TAKEN));
      Outcome outcome = solveWithin(extra == 0 ? 2 * size : 0, model);
      assertThat(outcome.status()).isEqualTo(extra == 0 ? Status.FEASIBLE : Status.INFEASIBLE);
      assertThat(extra == 1 || TableModels.satisfies(model, outcome.solution())).isTrue();
    }
  }

  @Test
  void neverCutsOffAPlantedPermutationOfManyVariables() {
    for (int seed = 0; seed < 20; seed++) {
      Random random = new Random(seed);
      List<Rational> planted = new ArrayList<>();
      LongStream.rangeClosed(-70, 70).forEach(value -> planted.add(Rational.of(value)));
      Collections.shuffle(planted, random);
      long[] taken = {planted.remove(0).longValueExact()};
      Model model = new Model();
      int[] variables = new int[planted.size()];
      for (int i = 0; i < variables.length; i++) {
        long value = planted.get(i).longValueExact();
        long low = Math.max(-70, value - random.nextInt(6));
        variables[i] = model.addInteger(low, Math.min(70, value + random.nextInt(6)));
      }
      model.add(new AllDifferent(variables, taken));
      planted.add(0, Rational.ONE);
      Auditor auditor = new PlantedSolution(model, planted.toArray(Rational[]::new));
      Outcome outcome = new Search(auditor).solve(model, TableModels.run(seed));
      assertThat(TableModels.satisfies(model, outcome.solution())).isTrue();
    }
  }

  @Test
  void findsTheOnlyGapAmongManyPointsInFewBranches() {
    Random random = new Random(5);
    long[][] points =
        LongStream.range(0, 20_000)
            .mapToObj(i -> random.longs(2, 0, 100_001).toArray())
            .filter(p -> Math.abs(p[0] - 71_000) >= 2000 || Math.abs(p[1] - 43_000) >= 2000)
            .toArray(long[][]::new);
    long[] xs = Arrays.stream(points).mapToLong(point -> point[0]).toArray();
    long[] ys = Arrays.stream(points).mapToLong(point -> point[1]).toArray();
    Model model = new Model();
    int[] centre = variables(model, 2, 2000, 98_000);
    Side[] sides = new Side[4];
    Arrays.setAll(
        sides, i -> new Side(i / 2, i % 2 == 0, centre[i / 2], i % 2 == 0 ? 1999 : -1999));
    model.add(new BoxSum(TRUE, new Rows(xs.length, xs, ys), sides, null, model.addInteger(0, 0)));
    assertThat(TableModels.satisfies(model, solveWithin(10_000, model).solution())).isTrue();
  }

  private static Outcome solveWithin(long mostNodes, Model model) {
    Run run = TableModels.run(0);
    Outcome outcome = new Search().solve(model, run.orUntil(() -> run.nodes().sum() > mostNodes));
    assertThat(run.nodes().sum()).isLessThanOrEqualTo(mostNodes);
    return outcome;
  }
}
