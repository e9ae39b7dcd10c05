package dev.modata.ortools.internal;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.Objective;
import dev.modata.solver.internal.model.Rows;
import java.util.Arrays;
import java.util.Random;

/** Seeded models with each kind of constraint that CP-SAT is given. */
final class RandomModels {
  private static final int FLAGS = 3;
  private static final int VARIABLES = 9;

  private final Random random;

  private RandomModels(long seed) {
    random = new Random(seed * 104_729);
  }

  static Model small(long seed) {
    return new RandomModels(seed).small();
  }

  /** A knapsack with several rows, which takes many nodes once it has some dozens of items. */
  static Model knapsack(int items, int rows) {
    Random random = new Random(1);
    Model model = new Model();
    int[] taken = new int[items];
    Arrays.setAll(taken, i -> model.addInteger(0, 1));
    long[] loss = random.longs(items, -300, 0).toArray();
    for (int row = 0; row < rows; row++) {
      long[] weights = random.longs(items, 1, 1000).toArray();
      Arrays.setAll(loss, i -> loss[i] - weights[i] / rows);
      Rational capacity = Rational.of(Arrays.stream(weights).sum() / 3);
      model.add(new Constraint.Linear(Literals.TRUE, taken, exact(weights), null, capacity, false));
    }
    model.minimize(new Objective(taken, exact(loss), Rational.ZERO));
    return model;
  }

  private static Rational[] exact(long[] numbers) {
    return Arrays.stream(numbers).mapToObj(Rational::of).toArray(Rational[]::new);
  }

  private Model small() {
    Model model = new Model();
    for (int v = 1; v < VARIABLES; v++) {
      model.addInteger(v <= FLAGS ? 0 : -random.nextInt(5), v <= FLAGS ? 1 : random.nextInt(7));
    }
    for (int count = 2 + random.nextInt(5); count > 0; count--) {
      model.add(constraint());
    }
    if (random.nextInt(4) > 0) {
      int[] variables = variables();
      Rational offset = Rational.of(random.nextInt(20) - 10, 3);
      model.minimize(new Objective(variables, coefficients(variables.length), offset));
    }
    return model;
  }

  private Constraint constraint() {
    int guard = random.nextBoolean() ? Literals.TRUE : random.nextInt(2 * FLAGS + 2);
    int[] variables = variables();
    int width = variables.length;
    switch (random.nextInt(5)) {
      case 0 -> {
        return new Constraint.Clause(random.ints(2, 1, 2 * FLAGS + 2).toArray());
      }
      case 1 -> {
        return new Constraint.AllDifferent(
            variables, random.longs(random.nextInt(4), -3, 4).sorted().distinct().toArray());
      }
      case 2 -> {
        int size = random.nextInt(12);
        long[][] columns = new long[width][];
        Arrays.setAll(columns, j -> random.longs(size, -2, 4).toArray());
        var symbolic = new Constraint.SymbolicRow[random.nextInt(3)];
        Arrays.setAll(
            symbolic,
            i ->
                new Constraint.SymbolicRow(
                    random.ints(width, 0, VARIABLES).toArray(),
                    random.longs(width, -1, 2).toArray()));
        return new Constraint.Membership(guard, variables, new Rows(size, columns), symbolic);
      }
      default -> {
        long low = random.nextLong(-10, 6);
        Rational high = random.nextBoolean() ? null : Rational.of(low + random.nextInt(6));
        return new Constraint.Linear(
            guard, variables, coefficients(width), Rational.of(low), high, false);
      }
    }
  }

  private int[] variables() {
    return random.ints(1, VARIABLES).distinct().limit(1 + random.nextInt(3)).toArray();
  }

  private Rational[] coefficients(int count) {
    return exact(random.longs(-6, 7).filter(c -> c != 0).limit(count).toArray());
  }
}
