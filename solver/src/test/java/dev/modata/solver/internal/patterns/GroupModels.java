package dev.modata.solver.internal.patterns;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.LinearForm;
import dev.modata.solver.internal.model.Linears;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.Objective;
import java.util.Arrays;
import java.util.SplittableRandom;

/** Small random models that put items into groups, of which most are alike. */
final class GroupModels {
  private final SplittableRandom random;
  private final Model model = new Model();
  private final LinearForm.Builder cost = new LinearForm.Builder().add(Rational.of(7, 2));

  /** By group and item, how many of the item the group takes. */
  private final int[][] takes;

  private final long[] weights;

  /** Whether each item has a row of its own in each group, so that lone groups count too. */
  private final boolean isLinkedByItem;

  private GroupModels(long seed) {
    isLinkedByItem = seed % 3 == 0;
    random = new SplittableRandom(seed);
    weights = random.longs(random.nextInt(3, 7), 1, 9).toArray();
    takes = new int[random.nextInt(2, 5)][weights.length];
    int most = random.nextInt(3) == 0 ? 2 : 1;
    for (int[] group : takes) {
      Arrays.setAll(group, item -> model.addInteger(0, most));
    }
    LinearForm highest = LinearForm.variable(model.addInteger(0, 30));
    long rules = random.nextLong();
    int firstUnlike = random.nextInt(3) == 0 ? 2 : takes.length;
    for (int group = 0; group < takes.length; group++) {
      // Groups that draw from one seed are alike.
      fill(takes[group], highest, new SplittableRandom(rules + (group < firstUnlike ? 0 : 1)));
    }
    for (int item = 0; item < weights.length; item++) {
      place(item, most);
    }
    LinearForm sum = cost.add(highest).build();
    if (random.nextInt(6) > 0) {
      model.minimize(new Objective(sum.variables(), sum.coefficients(), sum.offset()));
    }
  }

  static Model of(long seed) {
    return new GroupModels(seed).model;
  }

  private void fill(int[] group, LinearForm highest, SplittableRandom rules) {
    int open = model.addLiteral();
    LinearForm.Builder sum = new LinearForm.Builder();
    for (int item = 0; item < group.length; item++) {
      sum.add(group[item], Rational.of(weights[item]));
      cost.add(group[item], Rational.of(rules.nextInt(4) == 0 ? rules.nextInt(-2, 3) : 0));
    }
    LinearForm load = sum.build();
    cost.add(LinearForm.literal(open).times(Rational.of(rules.nextInt(1, 5))));
    atMostZero(Literals.not(open), load);
    atMostZero(Literals.TRUE, load.plus(Rational.of(-rules.nextInt(7, 18))));
    for (int item = 0; isLinkedByItem && item < group.length; item++) {
      atMostZero(Literals.not(open), LinearForm.variable(group[item]));
    }
    if (rules.nextInt(3) == 0) {
      atMostZero(open, load.negate().plus(Rational.of(rules.nextInt(2, 8))));
    }
    if (rules.nextInt(4) == 0) {
      atMostZero(Literals.TRUE, load.minus(highest));
    }
    if (rules.nextInt(4) == 0) {
      Linears.addZero(
          model, Literals.TRUE, LinearForm.variable(group[0]).minus(LinearForm.variable(group[2])));
    }
    if (rules.nextBoolean() && model.isBoolean(group[0])) {
      int both = model.addLiteral();
      int[] apart = {absent(group[0]), absent(group[1]), both};
      model.add(new Constraint.Clause(apart));
      cost.add(LinearForm.literal(both).times(Rational.of(rules.nextInt(1, 4))));
    }
  }

  private static int absent(int variable) {
    return Literals.not(Literals.positive(variable));
  }

  private void place(int item, int most) {
    LinearForm.Builder count = new LinearForm.Builder();
    LinearForm.Builder number = new LinearForm.Builder();
    for (int group = 0; group < takes.length; group++) {
      count.add(takes[group][item], Rational.ONE);
      number.add(takes[group][item], Rational.of(group));
    }
    if (most > 1) {
      atMostZero(Literals.TRUE, count.build().negate().plus(Rational.of(random.nextInt(1, 3))));
      return;
    }
    Linears.addZero(model, Literals.TRUE, count.add(Rational.MINUS_ONE).build());
    if (random.nextBoolean()) {
      // A key names the group, and now and then a rule or the cost tells groups apart by it.
      LinearForm key = LinearForm.variable(model.addInteger(0, takes.length - 1));
      Linears.addZero(model, Literals.TRUE, number.build().minus(key));
      if (random.nextInt(8) == 0) {
        atMostZero(Literals.TRUE, key.negate().plus(Rational.ONE));
      } else if (random.nextInt(12) == 0) {
        cost.add(key.negate());
      }
    }
  }

  private void atMostZero(int guard, LinearForm form) {
    Linears.addAtMostZero(model, guard, form, false);
  }
}
