package dev.modata.ortools.internal;

import static dev.modata.solver.internal.model.Literals.TRUE;
import static dev.modata.solver.internal.model.Literals.not;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.LinearForm;
import dev.modata.solver.internal.model.Linears;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.Objective;
import java.util.SplittableRandom;

/** Tasks in one room or in either of two, of which most pairs may not overlap in a room. */
final class RandomSchedules {
  private final SplittableRandom random;
  private final Model model = new Model();
  private final long[] lengths;
  private final LinearForm[] starts;

  /** For each task, the literal that puts it in the first room. */
  private final int[] rooms;

  private RandomSchedules(long seed) {
    random = new SplittableRandom(seed);
    lengths = random.longs(random.nextInt(3, 7), 1, 7).toArray();
    starts = new LinearForm[lengths.length];
    rooms = new int[lengths.length];
    LinearForm end = LinearForm.variable(model.addInteger(0, 60));
    LinearForm cost = end;
    for (int task = 0; task < starts.length; task++) {
      starts[task] =
          LinearForm.variable(model.addInteger(random.nextInt(6), random.nextInt(8, 25)));
      rooms[task] = seed % 2 == 0 || random.nextInt(5) == 0 ? TRUE : model.addLiteral();
      cost = cost.plus(starts[task].times(Rational.of(seed % 3 == 0 ? random.nextInt(-1, 4) : 0)));
      if (random.nextInt(6) > 0) {
        precede(TRUE, task, task > 0 && random.nextInt(5) == 0 ? starts[task - 1] : end);
      }
      for (int other = 0; other < task; other++) {
        keepApart(task, other);
      }
    }
    model.minimize(new Objective(cost.variables(), cost.coefficients(), Rational.ZERO));
  }

  static Model of(long seed) {
    return new RandomSchedules(seed).model;
  }

  private void keepApart(int task, int other) {
    int first = model.addLiteral();
    boolean together = rooms[task] == TRUE && rooms[other] == TRUE;
    int second = together && random.nextBoolean() ? not(first) : model.addLiteral();
    precede(first, task, starts[other]);
    precede(second, other, starts[task]);
    if (random.nextInt(12) == 0) {
      addClause(first, second, model.addLiteral());
    } else if (together) {
      addClause(first, second);
    } else if (random.nextBoolean()) {
      addClause(first, second, not(rooms[task]), not(rooms[other]));
      addClause(first, second, rooms[task], rooms[other]);
    } else {
      int differ = model.addLiteral();
      addClause(first, second, differ);
      addClause(not(differ), not(rooms[task]), not(rooms[other]));
      addClause(not(differ), rooms[task], rooms[other]);
    }
  }

  private void precede(int guard, int task, LinearForm later) {
    long gap = lengths[task] + (random.nextInt(6) == 0 ? random.nextInt(-3, 3) : 0);
    Linears.addAtMostZero(model, guard, starts[task].minus(later).plus(Rational.of(gap)), false);
  }

  private void addClause(int... literals) {
    model.add(new Constraint.Clause(literals));
  }
}
