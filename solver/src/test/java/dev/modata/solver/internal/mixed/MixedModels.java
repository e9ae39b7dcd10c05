package dev.modata.solver.internal.mixed;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.LinearForm;
import dev.modata.solver.internal.model.Linears;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.Objective;
import dev.modata.solver.internal.model.Solution;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;

/** Seeded models with reals, each built around a planted point unless it is made infeasible. */
final class MixedModels {
  final Model model = new Model();
  final List<Rational> planted = new ArrayList<>(List.of(Rational.ONE));
  private final Random random;
  private final LinearForm.Builder cost = new LinearForm.Builder();

  private MixedModels(long seed) {
    random = new Random(seed);
  }

  /** Small enough for the exact tableau: open, degenerate, badly scaled, strict and guarded. */
  static MixedModels small(long seed, boolean withIntegers) {
    MixedModels made = new MixedModels(seed);
    Random random = made.random;
    int spread = seed % 4 == 0 ? 7 : 0;
    List<LinearForm> columns = new ArrayList<>();
    List<Integer> guards = new ArrayList<>(List.of(Literals.TRUE));
    for (int j = 0, count = 2 + random.nextInt(8); j < count; j++) {
      Rational unit = made.power(spread);
      Rational value = Rational.of(random.nextInt(9) - 2, 1 + random.nextInt(3)).multiply(unit);
      Rational low = random.nextInt(5) == 0 ? null : value.subtract(made.slack().multiply(unit));
      Rational high = random.nextInt(3) == 0 ? null : value.add(made.slack().multiply(unit));
      columns.add(made.column(false, low, high, value).times(Rational.ONE.divide(unit)));
    }
    for (int j = 0, count = withIntegers ? 1 + random.nextInt(6) : 0; j < count; j++) {
      int high = random.nextBoolean() ? 1 : 2 + random.nextInt(5);
      LinearForm column =
          made.column(
              true, Rational.ZERO, Rational.of(high), Rational.of(random.nextInt(high + 1)));
      columns.add(column);
      if (high == 1) {
        guards.add(Literals.positive(column.variables()[0]) ^ random.nextInt(2));
      }
    }
    for (int i = 0, count = 2 + random.nextInt(9); i < count; i++) {
      int guard =
          random.nextInt(3) == 0 ? guards.get(random.nextInt(guards.size())) : Literals.TRUE;
      LinearForm sum = made.someOf(columns);
      Rational shift = Rational.of(seed % 5 == 0 ? random.nextInt(9) : 0);
      LinearForm excess = sum.plus(made.at(sum).negate()).plus(shift);
      if (random.nextInt(5) == 0) {
        Linears.addZero(made.model, guard, excess);
      } else {
        Linears.addAtMostZero(
            made.model,
            guard,
            excess.plus(made.slack().negate()),
            seed % 7 == 0 && random.nextBoolean());
      }
    }
    made.cost.add(made.someOf(columns));
    return made.finish();
  }

  /**
   * Products that share a line, with stocks as columns or running totals, set-ups and loose or
   * tight bounds on what is made.
   */
  static MixedModels lots(long seed, int products, int weeks) {
    MixedModels made = new MixedModels(seed);
    Random random = made.random;
    Rational grain = Rational.of(1, seed % 2 == 0 ? 1 : 7);
    LinearForm[] loads = new LinearForm[weeks];
    Arrays.fill(loads, LinearForm.ZERO);
    for (int product = 0; product < products; product++) {
      LinearForm stock = LinearForm.ZERO;
      for (int week = 0; week < weeks; week++) {
        boolean runs = made.at(stock).signum() == 0 || random.nextInt(3) == 0;
        Rational amount = grain.multiply(Rational.of(runs ? 10 + random.nextInt(90) : 0));
        Rational held = made.at(stock).add(amount);
        Rational demand = held.min(grain.multiply(Rational.of(5 + random.nextInt(50))));
        LinearForm make = made.column(false, Rational.ZERO, null, amount);
        LinearForm total = stock.plus(make).plus(demand.negate());
        LinearForm next =
            seed % 5 < 2 ? total : made.column(false, Rational.ZERO, null, held.subtract(demand));
        Linears.addAtMostZero(made.model, Literals.TRUE, next.negate(), false);
        boolean inverted = random.nextBoolean();
        LinearForm flag =
            made.column(true, Rational.ZERO, Rational.ONE, Rational.of(runs != inverted ? 1 : 0));
        LinearForm setUp = inverted ? flag.negate().plus(Rational.ONE) : flag;
        Linears.addZero(made.model, Literals.TRUE, total.minus(next));
        Linears.addAtMostZero(
            made.model,
            Literals.TRUE,
            make.minus(setUp.times(grain.multiply(Rational.of(seed % 3 == 0 ? 100 : 5_000)))),
            false);
        made.cost.add(next).add(setUp.times(grain.multiply(Rational.of(30 + random.nextInt(100)))));
        loads[week] = loads[week].plus(make).plus(setUp.times(grain));
        stock = next;
      }
    }
    for (LinearForm load : loads) {
      Linears.addAtMostZero(
          made.model,
          Literals.TRUE,
          load.plus(made.at(load).add(Rational.of(random.nextInt(60))).negate()),
          false);
    }
    return made.finish();
  }

  private Rational power(int spread) {
    Rational power = Rational.of(BigInteger.TEN.pow(random.nextInt(spread + 1)));
    return random.nextBoolean() ? power : Rational.ONE.divide(power);
  }

  /** Often none, so that many sides meet in the planted point. */
  private Rational slack() {
    return Rational.of(Math.max(0, random.nextInt(12) - 4), 1 + random.nextInt(2));
  }

  private LinearForm column(boolean integer, Rational low, Rational high, Rational value) {
    planted.add(value);
    return LinearForm.variable(model.addVariable(integer, low, high));
  }

  private LinearForm someOf(List<LinearForm> columns) {
    LinearForm.Builder sum = new LinearForm.Builder();
    for (LinearForm column : columns) {
      sum.add(column.times(Rational.of(random.nextBoolean() ? 0 : random.nextInt(19) - 9)));
    }
    return sum.build();
  }

  private Rational at(LinearForm form) {
    return form.valueAt(planted.toArray(Rational[]::new));
  }

  private MixedModels finish() {
    LinearForm whole = cost.build().primitive();
    whole = cost.build().scale().signum() < 0 ? whole.negate() : whole;
    model.minimize(new Objective(whole.variables(), whole.coefficients(), Rational.ZERO));
    return this;
  }

  boolean isSolvedBy(Rational[] values) {
    for (int j = 0; j < values.length; j++) {
      if (!within(values[j], model.low(j), model.high(j), false)
          || (model.isInteger(j) && !values[j].isInteger())) {
        return false;
      }
    }
    Solution solution = new Solution(values);
    return model.constraints().stream()
        .allMatch(
            constraint ->
                constraint instanceof Constraint.Linear row
                    ? !solution.holds(row.guard())
                        || within(
                            new Objective(row.variables(), row.coefficients(), Rational.ZERO)
                                .valueAt(values),
                            row.low(),
                            row.high(),
                            row.strict())
                    : Arrays.stream(((Constraint.Clause) constraint).literals())
                        .anyMatch(solution::holds));
  }

  private static boolean within(Rational value, Rational low, Rational high, boolean strict) {
    int tie = strict ? 0 : 1;
    return (low == null || low.compareTo(value) < tie)
        && (high == null || value.compareTo(high) < tie);
  }
}
