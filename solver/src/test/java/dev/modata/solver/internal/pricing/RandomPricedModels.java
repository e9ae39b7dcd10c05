package dev.modata.solver.internal.pricing;

import static dev.modata.solver.internal.model.Literals.TRUE;

import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.RowGroups;
import dev.modata.solver.internal.model.Rows;
import dev.modata.solver.internal.theory.table.TableModels;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.Random;

/** Draws models in which pools and memberships feed sums, most of them solvable. */
final class RandomPricedModels {
  private static final long WIDE = 1L << 40;

  private final Random random;
  private final int size;
  private final long reach;
  private final Model model = new Model();

  /** The variables that sums may use, each with its value in one possible solution. */
  private final List<long[]> terms = new ArrayList<>();

  private RandomPricedModels(Random random, int size) {
    this.random = random;
    this.size = size;
    reach = new long[] {2, 20, 1000, 1_000_000_000}[random.nextInt(4)];
  }

  static Model draw(Random random, int size) {
    return draw(random, size, true);
  }

  static Model draw(Random random, int size, boolean gated) {
    RandomPricedModels models = new RandomPricedModels(random, size);
    int kind = random.nextInt(3);
    for (int id = kind == 0 ? 0 : random.nextInt(1, 3); id > 0; id--) {
      models.addPool(id, gated);
    }
    if (kind != 1) {
      models.addSlots();
    }
    return models.finish();
  }

  private Rows rows(int width) {
    int count = random.nextInt(12) == 0 ? random.nextInt(3) : random.nextInt(size / 2, size);
    long[][] columns = new long[width][];
    Arrays.setAll(
        columns,
        j -> {
          long factor = random.nextInt(5) == 0 ? 3 : 1;
          long low = random.nextInt(3) == 0 ? -reach : 0;
          return random.longs(count, low, reach + 1).map(cell -> factor * cell).toArray();
        });
    return new Rows(count, columns);
  }

  private void addPool(int id, boolean gated) {
    Rows rows = rows(random.nextInt(1, 4));
    long cap = random.nextInt(3) == 0 ? 3 : 1;
    long[] caps = random.nextBoolean() ? null : random.longs(rows.size(), 0, cap + 1).toArray();
    int[] taken =
        rows.size() == 0 ? new int[0] : random.ints(3, 0, rows.size()).distinct().toArray();
    int[] totals = new int[rows.width()];
    for (int j = 0; j < totals.length; j++) {
      long[] cells = rows.column(j);
      totals[j] = term(Arrays.stream(taken).mapToLong(row -> cells[row]).sum(), reach);
    }
    int count = model.addInteger(random.nextInt(3), random.nextInt(3, 5));
    terms.add(new long[] {count, taken.length});
    List<RowGroups> groupings = new ArrayList<>();
    for (int more = gated ? random.nextInt(4) - 1 : 0; more > 0; more--) {
      groupings.add(groups(rows.size(), taken));
    }
    model.add(new Constraint.Pool(id, rows, caps, cap, count, totals, groupings));
  }

  /** Returns groups whose gates and limits let the planted rows be taken. */
  private RowGroups groups(int rows, int[] taken) {
    int[] gates = new int[random.nextInt(1, 5)];
    int[] groupOf = random.ints(rows, -1, gates.length).toArray();
    List<RowGroups.GroupLimit> limits = new ArrayList<>();
    for (int more = random.nextInt(3); more > 0; more--) {
      RowGroups.GroupLimit limit =
          new RowGroups.GroupLimit(
              random.nextInt(4) == 0 ? null : random.longs(rows, -6, 7).toArray(),
              random.longs(gates.length, -1, 3).toArray());
      Arrays.stream(taken)
          .filter(row -> groupOf[row] >= 0)
          .forEach(row -> limit.most()[groupOf[row]] += limit.weight(row));
      if (random.nextBoolean()) {
        limit.most()[0] = RowGroups.GroupLimit.NONE;
      }
      limits.add(limit);
    }
    for (int group = 0; group < gates.length; group++) {
      int own = group;
      long used = Arrays.stream(taken).anyMatch(row -> groupOf[row] == own) ? 1 : 0;
      gates[group] = random.nextInt(6) == 0 ? model.addInteger(used, used) : model.addInteger(0, 1);
      terms.add(new long[] {gates[group], used});
    }
    return new RowGroups(groupOf, gates, random.nextBoolean(), limits);
  }

  private void addSlots() {
    Rows rows = rows(3);
    int[] keys = new int[random.nextInt(1, 5)];
    int[] witness = new int[3];
    for (int slot = 0; slot < keys.length; slot++) {
      int row = random.nextInt(Math.max(1, rows.size()));
      witness = witness.clone();
      for (int j = 0; j < witness.length; j++) {
        boolean shared = slot > 0 && j > 0 && random.nextInt(10) == 0;
        witness[j] = shared ? witness[j] : term(rows.size() == 0 ? 0 : rows.column(j)[row], reach);
      }
      keys[slot] = witness[0];
      model.add(TableModels.member(rows, witness));
    }
    if (random.nextInt(3) > 0) {
      keys[0] = random.nextInt(6) == 0 ? term(0, 2) : keys[0];
      model.add(new Constraint.AllDifferent(keys, random.longs(random.nextInt(2), 0, 3).toArray()));
    }
    if (random.nextInt(5) == 0) {
      model.add(TableModels.member(rows(1), witness[1]));
    }
    for (int i = random.nextInt(3); i > 0; i--) {
      addConditions(random.nextInt(3) == 0 ? model.addInteger(-2, 3) : keys[i % keys.length]);
    }
  }

  /** Adds literals that follow from a variable, one way or both, and clauses among them. */
  private void addConditions(int variable) {
    int[] literals = new int[random.nextInt(2, 6)];
    for (int i = 0; i < literals.length; i++) {
      literals[i] = model.addLiteral();
      long edge = random.nextLong(reach);
      int[] alone = {variable};
      if (i < 2 || random.nextBoolean()) {
        model.add(TableModels.linear(literals[i], alone, new long[] {1}, null, edge));
        if (random.nextBoolean()) {
          model.add(TableModels.linear(literals[i] ^ 1, alone, new long[] {1}, edge + 1, null));
        }
      } else {
        for (int clauses = random.nextInt(1, 3); clauses > 0; clauses--) {
          int[] clause = {literals[i], literals[i - 1], literals[random.nextInt(i)]};
          Arrays.setAll(clause, k -> clause[k] ^ random.nextInt(2));
          model.add(new Constraint.Clause(clause));
        }
      }
      if (random.nextInt(3) > 0) {
        terms.add(new long[] {Literals.variable(literals[i]), 0});
      }
    }
  }

  private int term(long value, long slack) {
    int variable =
        model.addInteger(
            random.nextInt(3) == 0 ? value - random.nextLong(slack) : -WIDE,
            random.nextInt(3) == 0 ? value + random.nextLong(slack) : WIDE);
    terms.add(new long[] {variable, value});
    return variable;
  }

  private Model finish() {
    int literal = model.addLiteral();
    terms.add(new long[] {Literals.variable(literal), 1});
    terms.add(new long[] {model.addInteger(-3, 3), 0});
    for (int i = random.nextInt(5); i > 0; i--) {
      int[] variables = shuffledTerms(random.nextInt(1, 7));
      long[] weights = weights(variables.length);
      long value = random.nextInt(10) == 0 ? 20 * reach : 0;
      for (int k = 0; k < weights.length; k++) {
        value += weights[k] * terms.get(k)[1];
      }
      Long high = random.nextBoolean() ? null : value + random.nextLong(reach);
      int guard = random.nextInt(4) == 0 ? (literal ^ random.nextInt(2)) : TRUE;
      model.add(
          TableModels.linear(guard, variables, weights, value - random.nextLong(reach), high));
    }
    int[] costly = shuffledTerms(random.nextInt(2, 14));
    if (random.nextInt(5) == 0) {
      minimizeDistance(costly);
    } else if (random.nextInt(6) > 0) {
      TableModels.minimize(model, costly, weights(costly.length));
    }
    return model;
  }

  /**
   * The distance has a vast range or none, and may be real, which tests the repair of the duals.
   */
  private void minimizeDistance(int[] costly) {
    int[] variables = Arrays.copyOf(costly, costly.length + 1);
    int distance =
        random.nextBoolean()
            ? model.addInteger(-WIDE * 1024, WIDE * 1024)
            : model.addVariable(random.nextBoolean(), null, null);
    variables[costly.length] = distance;
    for (int side = 0; side < 2; side++) {
      long[] weights = weights(variables.length);
      weights[costly.length] = 3 + 4L * side;
      model.add(TableModels.linear(TRUE, variables, weights, 0L, null));
    }
    TableModels.minimize(model, new int[] {distance}, 1);
  }

  private int[] shuffledTerms(int count) {
    Collections.shuffle(terms, random);
    return terms.stream().limit(count).mapToInt(term -> (int) term[0]).toArray();
  }

  private long[] weights(int count) {
    return random.longs(count, -4, 4).map(weight -> weight < 0 ? weight : weight + 1).toArray();
  }
}
