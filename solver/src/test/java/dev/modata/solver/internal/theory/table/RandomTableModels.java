package dev.modata.solver.internal.theory.table;

import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.Constraint.Side;
import dev.modata.solver.internal.model.Constraint.SymbolicRow;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.Rows;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;

/** Draws a model of table constraints that is small enough to enumerate. */
final class RandomTableModels {
  enum Kind {
    MEMBERSHIP,
    SYMBOLIC_ROWS,
    BOX_SUM,
    ALL_DIFFERENT,
    MIXED
  }

  private final Random random;
  private final Model model = new Model();
  private final List<Integer> variables = new ArrayList<>();
  private final int literal = model.addLiteral();

  private RandomTableModels(Random random) {
    this.random = random;
  }

  static Model draw(Random random, Kind kind) {
    return new RandomTableModels(random).draw(kind);
  }

  private Model draw(Kind kind) {
    int count = kind == Kind.ALL_DIFFERENT ? 6 : 4;
    for (int i = 0; i < count; i++) {
      long low = random.nextInt(-3, 1);
      variables.add(model.addInteger(low, low + random.nextInt(1, count == 6 ? 5 : 8)));
    }
    for (int i = random.nextInt(1, 4); i > 0; i--) {
      model.add(constraint(kind == Kind.MIXED ? Kind.values()[random.nextInt(4)] : kind));
    }
    for (int i = random.nextInt(3); i > 0; i--) {
      long low = random.nextInt(-4, 3);
      model.add(TableModels.linear(guard(), some(2), weights(2), low, low + random.nextInt(6)));
    }
    if (kind == Kind.ALL_DIFFERENT && random.nextBoolean()) {
      Rows values = rows(5, 1);
      variables.forEach(variable -> model.add(TableModels.member(values, variable)));
    }
    if (random.nextInt(4) > 0) {
      int[] costly = Arrays.copyOf(some(3), 4);
      costly[3] = Literals.variable(literal);
      TableModels.minimize(model, costly, weights(4));
    }
    return model;
  }

  private Constraint constraint(Kind kind) {
    if (kind == Kind.BOX_SUM) {
      return boxSum();
    }
    if (kind == Kind.ALL_DIFFERENT) {
      long[] taken = random.longs(random.nextInt(3), -3, 4).distinct().sorted().toArray();
      return new Constraint.AllDifferent(some(random.nextInt(variables.size() + 1)), taken);
    }
    int width = random.nextInt(8) == 0 ? 0 : random.nextInt(1, 4);
    SymbolicRow[] symbolic = new SymbolicRow[kind == Kind.MEMBERSHIP ? 0 : random.nextInt(1, 4)];
    Arrays.setAll(
        symbolic,
        i ->
            new SymbolicRow(
                random.ints(width, 0, model.variableCount()).toArray(),
                random.longs(width, -2, 3).toArray()));
    int size = random.nextInt(kind == Kind.MEMBERSHIP ? 4 << (2 * width) : 4);
    return new Constraint.Membership(guard(), some(width), rows(size, width), symbolic);
  }

  private Constraint boxSum() {
    Rows rows = rows(random.nextInt(random.nextInt(4) == 0 ? 120 : 12), 2);
    Side[] sides = new Side[random.nextInt(5)];
    Arrays.setAll(
        sides,
        i -> new Side(random.nextInt(2), random.nextBoolean(), some(1)[0], random.nextInt(-1, 2)));
    long[] weights = random.nextBoolean() ? null : random.longs(rows.size(), 1, 4).toArray();
    long least = random.nextInt(1 + rows.size() / 3);
    int total = random.nextBoolean() ? some(1)[0] : model.addInteger(least, least + 1);
    return new Constraint.BoxSum(guard(), rows, sides, weights, total);
  }

  private Rows rows(int size, int width) {
    long[][] columns = new long[width][];
    Arrays.setAll(columns, j -> random.longs(size, -4, 5).toArray());
    return new Rows(size, columns);
  }

  private int guard() {
    return random.nextBoolean() ? Literals.TRUE : (literal ^ random.nextInt(2));
  }

  private int[] some(int count) {
    Collections.shuffle(variables, random);
    return variables.stream().limit(count).mapToInt(variable -> variable).toArray();
  }

  private long[] weights(int count) {
    return random.longs(count, -3, 3).map(weight -> weight < 0 ? weight : weight + 1).toArray();
  }
}
