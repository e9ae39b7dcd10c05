package dev.modata.ortools.internal;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.LinearForm;
import dev.modata.solver.internal.model.Linears;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.Objective;
import java.util.SplittableRandom;

/** Tasks of which most pairs may not overlap, some with gaps of their own or a way out. */
final class RandomSchedules {
  private RandomSchedules() {}

  static Model of(long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    Model model = new Model();
    long[] lengths = random.longs(random.nextInt(3, 7), 1, 7).toArray();
    LinearForm[] starts = new LinearForm[lengths.length];
    LinearForm.Builder cost = new LinearForm.Builder();
    for (int task = 0; task < starts.length; task++) {
      starts[task] =
          LinearForm.variable(model.addInteger(random.nextInt(4), random.nextInt(8, 25)));
      cost.add(starts[task].times(Rational.of(random.nextInt(-1, 4))));
      for (int other = 0; other < task; other++) {
        int first = model.addLiteral();
        int second = random.nextBoolean() ? Literals.not(first) : model.addLiteral();
        int escape = random.nextInt(12) == 0 ? model.addLiteral() : Literals.FALSE;
        model.add(
            new Constraint.Clause(
                escape == Literals.FALSE
                    ? new int[] {first, second}
                    : new int[] {first, second, escape}));
        LinearForm lead = starts[task].minus(starts[other]);
        Linears.addAtMostZero(model, first, lead.plus(gap(lengths[task], random)), false);
        Linears.addAtMostZero(
            model, second, lead.negate().plus(gap(lengths[other], random)), false);
      }
    }
    LinearForm sum = cost.build();
    model.minimize(new Objective(sum.variables(), sum.coefficients(), Rational.ZERO));
    return model;
  }

  private static Rational gap(long length, SplittableRandom random) {
    return Rational.of(length + (random.nextInt(6) == 0 ? random.nextInt(-3, 3) : 0));
  }
}
