package dev.modata.solver.internal.search;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Model;
import java.util.Arrays;
import java.util.Random;

/** Draws a model whose constraints pass close to one point. */
final class RandomModels {
  private final Random random;
  private final Model model = new Model();
  private final int booleans;
  private final long[] point;

  /** The integers have up to {@code range} values each, near zero or near plus or minus centre. */
  RandomModels(Random random, int booleans, int integers, int range, long centre) {
    this.random = random;
    this.booleans = booleans;
    point = new long[1 + booleans + integers];
    point[0] = 1;
    for (int variable = 1; variable < point.length; variable++) {
      boolean binary = variable <= booleans;
      long low = binary ? 0 : centre * (random.nextInt(3) - 1) - random.nextInt(range);
      int values = binary ? 2 : 1 + random.nextInt(range);
      model.addInteger(low, low + values - 1);
      point[variable] = low + random.nextInt(values);
    }
  }

  /** Draws a few tight knapsacks over 0/1 items and one that may be taken several times. */
  static Model knapsacks(Random random, int items, int weight) {
    Model model = new Model();
    int[] variables = new int[items];
    Arrays.setAll(variables, item -> model.addInteger(0, item == 0 ? 3 : 1));
    long[] costs = random.longs(items, -weight, 0).toArray();
    for (int rows = 1 + random.nextInt(4); rows > 0; rows--) {
      long[] weights = random.longs(items, 1, weight).toArray();
      Arrays.setAll(costs, item -> costs[item] - weights[item]);
      Models.add(model, Literals.TRUE, variables, weights, null, Arrays.stream(weights).sum() / 2);
    }
    Models.minimize(model, variables, costs);
    return model;
  }

  Rational[] point() {
    return Models.rationals(point);
  }

  /** If {@code planted}, the point is a solution. */
  Model draw(int constraints, int weight, boolean planted, boolean optimize) {
    for (int i = 0; i < constraints; i++) {
      if (booleans > 0 && random.nextInt(4) == 0) {
        addClause(planted);
      } else {
        addLinear(weight, planted);
      }
    }
    if (optimize) {
      int[] variables = variables(point.length);
      Models.minimize(model, variables, weights(variables.length, weight));
    }
    return model;
  }

  private int literal() {
    return 2 + random.nextInt(2 * booleans);
  }

  private void addClause(boolean planted) {
    int[] literals = random.ints(2 + random.nextInt(3)).map(unused -> literal()).toArray();
    if (planted && point[literals[0] >> 1] == (literals[0] & 1)) {
      literals[0] ^= 1;
    }
    model.add(new Constraint.Clause(literals));
  }

  private void addLinear(int weight, boolean planted) {
    int[] variables = variables(random.nextBoolean() ? 4 : point.length);
    long[] weights = weights(variables.length, random.nextInt(3) == 0 ? 1 : weight);
    int guard = booleans > 0 && random.nextInt(3) == 0 ? literal() : Literals.TRUE;
    long sum = 0;
    for (int i = 0; i < variables.length; i++) {
      sum += weights[i] * point[variables[i]];
    }
    if (!planted || point[guard >> 1] == (guard & 1)) {
      sum += random.nextInt(2 * weight + 1) - weight;
    }
    int kind = random.nextInt(7);
    Long low = kind < 3 ? null : sum - (kind == 6 ? random.nextInt(2) : random.nextInt(weight));
    Long high = kind >= 3 && kind < 6 ? null : sum + (kind == 6 ? 0 : random.nextInt(weight));
    Models.add(model, guard, variables, weights, low, high);
  }

  private int[] variables(int most) {
    return random
        .ints(1 + random.nextInt(2 * most), 0, point.length)
        .distinct()
        .limit(most)
        .toArray();
  }

  private long[] weights(int count, int most) {
    return random.longs(count, 1, most + 1L).map(w -> random.nextBoolean() ? w : -w).toArray();
  }
}
