package dev.modata.solver.internal.presolve;

import static dev.modata.solver.internal.theory.table.TableModels.linear;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.Hull;
import dev.modata.solver.internal.model.LinearForm;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.Objective;
import dev.modata.solver.internal.model.Rows;
import dev.modata.solver.internal.model.Variables;
import dev.modata.solver.internal.theory.table.TableModels;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.LongStream;

/** Draws models that are small enough to enumerate, in shapes that invite presolve's rules. */
final class PresolveModels {
  enum Shape {
    ARITHMETIC,
    /** Enough constraints for the rules that start only at size. */
    LONG,
    OPEN_RANGES,
    SLOTS,
    GRID,
    REALS
  }

  private static final int LONG_MODEL = 2_000;

  final Model model = new Model();
  final List<Hull> hulls = new ArrayList<>();
  private final Random random;
  private final List<Integer> variables = new ArrayList<>();
  private final int[] literals = {model.addLiteral(), model.addLiteral()};
  private final LinearForm.Builder cost = new LinearForm.Builder();

  PresolveModels(Shape shape, Random random) {
    this.random = random;
    if (shape == Shape.SLOTS) {
      slots();
    } else if (shape == Shape.GRID) {
      grid();
    } else {
      arithmetic(shape);
    }
    if (shape == Shape.ARITHMETIC && random.nextInt(3) == 0) {
      apart();
    }
    if (shape == Shape.OPEN_RANGES) {
      openRanges();
    }
    for (int i = 0; shape == Shape.LONG && i < LONG_MODEL; i++) {
      model.add(new Constraint.Clause(new int[] {Literals.TRUE}));
    }
    LinearForm sum = cost.build();
    if (random.nextInt(6) > 0) {
      model.minimize(new Objective(sum.variables(), sum.coefficients(), Rational.of(1, 3)));
    }
  }

  private void arithmetic(Shape shape) {
    for (int i = 0; i < (shape == Shape.OPEN_RANGES ? 2 : 4); i++) {
      int low = random.nextInt(-2, 1);
      boolean real = shape == Shape.REALS && i < 2;
      variables.add(
          model.addVariable(!real, Rational.of(low), Rational.of(low + random.nextInt(1, 4))));
    }
    Arrays.stream(literals).forEach(literal -> variables.add(Literals.variable(literal)));
    for (int variable : variables) {
      cost.add(variable, Rational.of(random.nextInt(-2, 3)));
    }
    for (int i = random.nextInt(1, 5); i > 0; i--) {
      switch (random.nextInt(shape == Shape.LONG ? 24 : 7)) {
        case 0 -> model.add(new Constraint.Clause(new int[] {literal(), literal()}));
        case 1 -> model.add(linear(guard(), some(2), new long[] {1, -1}, 0L, 0L));
        case 2 -> {
          int[] terms = some(random.nextInt(2, 5));
          long side = random.nextInt(-1, 2);
          model.add(linear(Literals.TRUE, terms, weights(terms.length, 2), side, side));
        }
        case 3 -> {
          int[] terms = some(3);
          long[] weights = weights(3, 3);
          int guard = guard();
          row(guard, terms, weights);
          row(guard, terms, weights);
        }
        case 4 -> row(guard(), Variables.rename(literals, Literals::variable), weights(2, 2));
        case 5, 6 -> row(guard(), some(3), weights(3, 3));
        default ->
            row(
                literal(),
                new int[] {Collections.max(variables) - random.nextInt(4)},
                new long[] {1});
      }
    }
  }

  /** Adds limits on the rows and columns of a grid, and a total that needs about all of them. */
  private void grid() {
    int[] cells = TableModels.variables(model, 6, 0, 1);
    for (int[] line : new int[][] {{0, 1}, {2, 3}, {4, 5}, {0, 2, 4}, {1, 3, 5}}) {
      int[] own = Arrays.stream(line).map(cell -> cells[cell]).toArray();
      if (!rarely()) {
        model.add(linear(Literals.TRUE, own, ones(own), null, random.nextLong(1, 3)));
      }
    }
    long least = random.nextInt(2, 5);
    model.add(
        linear(
            rarely() ? literal() : Literals.TRUE,
            cells,
            ones(cells),
            least,
            random.nextBoolean() ? null : least));
    Arrays.stream(cells).forEach(cell -> cost.add(cell, Rational.of(random.nextInt(-3, 4))));
  }

  private static long[] ones(int[] terms) {
    return Arrays.stream(terms).mapToLong(term -> 1).toArray();
  }

  /** Adds a small knapsack that shares no variable with the rest. */
  private void apart() {
    int[] items = TableModels.variables(model, 2, 0, 2);
    model.add(linear(Literals.TRUE, items, new long[] {2, 3}, null, random.nextLong(4, 9)));
    Arrays.stream(items).forEach(item -> cost.add(item, Rational.of(-random.nextInt(1, 4))));
  }

  private void row(int guard, int[] terms, long[] weights) {
    long side = random.nextInt(-2, 2);
    int kind = random.nextInt(3);
    Rational low = kind == 0 ? null : Rational.of(side);
    Rational high = kind == 1 ? null : Rational.of(side + 2);
    boolean strict = !Arrays.stream(terms).allMatch(model::isInteger) && random.nextBoolean();
    model.add(
        new Constraint.Linear(guard, terms, TableModels.rationals(weights), low, high, strict));
  }

  /** Adds a variable with no range: one of two sums by cases, or a costly greatest of two. */
  private void openRanges() {
    int open = model.addVariable(true, null, null);
    int[] options = some(2);
    boolean byCases = random.nextBoolean();
    for (int i = 0; i < 2; i++) {
      long offset = byCases ? random.nextInt(-3, 4) : 0;
      int guard = byCases ? literals[0] ^ i : Literals.TRUE;
      Long high = byCases ? Long.valueOf(offset + random.nextInt(2)) : null;
      model.add(linear(guard, new int[] {open, options[i]}, new long[] {1, -1}, offset, high));
    }
    cost.add(open, Rational.of(byCases ? random.nextInt(-2, 3) : 1));
    if (!byCases) {
      hulls.add(new Hull(open, Arrays.stream(options).mapToObj(LinearForm::variable).toList()));
    }
  }

  /** Adds slots over one table of a key, a group and a price, which mostly stand alike. */
  private void slots() {
    int size = random.nextInt(3, 8);
    long[] keys = random.nextInt(4) > 0 ? LongStream.range(0, size).toArray() : cells(size, size);
    Rows rows = new Rows(size, keys, cells(size, 3), cells(size, random.nextInt(2, 4)));
    int[] key = new int[random.nextInt(2, 4)];
    int[] price = new int[key.length];
    int sharedGroup = random.nextBoolean() ? model.addInteger(0, 2) : 0;
    int unitCost = random.nextInt(-1, 2);
    for (int k = 0; k < key.length; k++) {
      key[k] = model.addInteger(rarely() ? 1 : 0, size - 1);
      price[k] = model.addInteger(0, rarely() ? 1 : 2);
      int[] witness = {key[k], sharedGroup > 0 ? sharedGroup : model.addInteger(0, 2), price[k]};
      int guard = rarely() ? literal() : Literals.TRUE;
      model.add(new Constraint.Membership(guard, witness, rows, new Constraint.SymbolicRow[0]));
      cost.add(price[k], Rational.of(rarely() ? 2 : unitCost));
    }
    if (random.nextInt(3) > 0) {
      model.add(new Constraint.AllDifferent(key, rarely() ? new long[] {1} : new long[0]));
    } else {
      for (int k = 1; k < key.length; k++) {
        int[] pair = {key[k - 1], key[k]};
        model.add(linear(Literals.TRUE, pair, new long[] {1, -1}, null, rarely() ? 0L : -1L));
      }
    }
    if (random.nextBoolean()) {
      long[] weights = random.longs(key.length, 1, rarely() ? 3 : 2).toArray();
      long low = random.nextInt(4);
      model.add(linear(Literals.TRUE, price, weights, low, low + random.nextInt(3)));
    }
    // Fixing one literal halves the enumeration.
    model.add(new Constraint.Clause(new int[] {literals[1]}));
    cost.add(Literals.variable(literals[0]), Rational.of(random.nextInt(-1, 2)));
  }

  private long[] cells(int size, int values) {
    return random.longs(size, 0, values).toArray();
  }

  private boolean rarely() {
    return random.nextInt(12) == 0;
  }

  private int literal() {
    return literals[random.nextInt(2)] ^ random.nextInt(2);
  }

  private int guard() {
    return random.nextInt(3) > 0 ? Literals.TRUE : literal();
  }

  private int[] some(int count) {
    Collections.shuffle(variables, random);
    return variables.stream().limit(count).mapToInt(variable -> variable).toArray();
  }

  private long[] weights(int count, int most) {
    return random
        .longs(count, -most, most)
        .map(weight -> weight < 0 ? weight : weight + 1)
        .toArray();
  }
}
