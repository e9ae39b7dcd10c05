package dev.modata.solver.internal.pricing;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.Constraint.Linear;
import dev.modata.solver.internal.model.Constraint.Pool;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.Objective;
import dev.modata.solver.internal.model.Rows;
import dev.modata.solver.internal.model.Solution;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Gathers a model's own variables into pools, so that they too are priced. Variables that run from
 * zero up and occur in the same few unguarded sums, and nowhere else, are the rows of one pool;
 * each of those sums, and the objective, then reads one total in their place.
 */
final class ColumnPools {
  /** The pattern of a variable that stays. Any other stands for the set of sums that have it. */
  private static final int STAYS = -1;

  /** A total's sum of magnitudes stays well within the narrow range. */
  private static final double MOST_MAGNITUDE = Model.NARROW / 4.0;

  private static final class Gathered {
    final IntArrayList members = new IntArrayList();
    final List<long[]> columns = new ArrayList<>();
    final IntArrayList totals = new IntArrayList();
    int id;
  }

  final Model pooled = new Model();

  private final Model model;
  private final List<Gathered> pools = new ArrayList<>();

  /** By variable: its pool and its row there, or null and its number in the pooled model. */
  private final @Nullable Gathered[] poolOf;

  private final int[] places;

  /** Returns null unless there are so many variables, and most fall into pools of this size. */
  static @Nullable ColumnPools of(Model model, int leastVariables, int leastSize) {
    if (model.objective() == null || model.variableCount() < leastVariables) {
      return null;
    }
    int[] patterns = patterns(model);
    int most = 0;
    for (int pattern : patterns) {
      most = Math.max(most, pattern);
    }
    int[] sizes = new int[most + 1];
    for (int pattern : patterns) {
      sizes[Math.max(0, pattern)]++;
    }
    int gathered = 0;
    for (int variable = 0; variable < patterns.length; variable++) {
      boolean joins = patterns[variable] > 0 && sizes[patterns[variable]] >= leastSize;
      patterns[variable] = joins ? patterns[variable] : STAYS;
      gathered += joins ? 1 : 0;
    }
    return gathered > patterns.length / 2 ? new ColumnPools(model, patterns, sizes.length) : null;
  }

  private static int[] patterns(Model model) {
    int[] patterns = new int[model.variableCount()];
    double room = MOST_MAGNITUDE / patterns.length;
    for (int variable = 0; variable < patterns.length; variable++) {
      boolean fits = model.isNarrow(variable) && model.narrowLow(variable) == 0;
      long high = fits ? model.narrowHigh(variable) : 0;
      patterns[variable] = high > 0 && (double) high <= room ? 0 : STAYS;
    }
    // Each sum splits every pattern that it meets. Numbers are never reused.
    IntArrayList splitInto = IntArrayList.of(0);
    for (Constraint constraint : model.constraints()) {
      if (!(constraint instanceof Linear linear) || linear.guard() != Literals.TRUE) {
        constraint.forEachVariable(variable -> patterns[variable] = STAYS);
        continue;
      }
      keepLarge(model, linear.variables(), linear.coefficients(), room, patterns);
      int firstNew = splitInto.size();
      for (int variable : linear.variables()) {
        if (patterns[variable] != STAYS) {
          if (splitInto.getInt(patterns[variable]) < firstNew) {
            splitInto.set(patterns[variable], splitInto.size());
            splitInto.add(0);
          }
          patterns[variable] = splitInto.getInt(patterns[variable]);
        }
      }
    }
    Objective objective = model.objective();
    if (objective != null) {
      keepLarge(model, objective.variables(), objective.coefficients(), room, patterns);
    }
    return patterns;
  }

  private static void keepLarge(
      Model model, int[] variables, Rational[] coefficients, double room, int[] patterns) {
    for (int i = 0; i < variables.length; i++) {
      if (patterns[variables[i]] != STAYS
          && Math.abs(coefficients[i].doubleValue()) * (double) model.narrowHigh(variables[i])
              > room) {
        patterns[variables[i]] = STAYS;
      }
    }
  }

  private ColumnPools(Model model, int[] patterns, int patternCount) {
    this.model = model;
    poolOf = new Gathered[patterns.length];
    places = new int[patterns.length];
    @Nullable Gathered[] byPattern = new Gathered[patternCount];
    for (int variable = 1; variable < patterns.length; variable++) {
      if (patterns[variable] == STAYS) {
        places[variable] =
            pooled.addVariable(
                model.isInteger(variable), model.low(variable), model.high(variable));
        continue;
      }
      Gathered pool = byPattern[patterns[variable]];
      if (pool == null) {
        pool = new Gathered();
        byPattern[patterns[variable]] = pool;
        pools.add(pool);
      }
      poolOf[variable] = pool;
      places[variable] = pool.members.size();
      pool.members.add(variable);
    }
    int nextId = 0;
    for (Constraint constraint : model.constraints()) {
      if (constraint instanceof Linear linear && linear.guard() == Literals.TRUE) {
        rewrite(linear.variables(), linear.coefficients())
            .require(pooled, Literals.TRUE, linear.low(), linear.high(), linear.strict());
      } else {
        pooled.add(constraint.renamed(variable -> places[variable]));
        nextId = constraint instanceof Pool pool ? Math.max(nextId, pool.id() + 1) : nextId;
      }
    }
    Objective objective = model.objective();
    if (objective != null) {
      LinearSum sum = rewrite(objective.variables(), objective.coefficients());
      pooled.minimize(sum.toObjective(objective.offset()));
    }
    for (Gathered pool : pools) {
      pool.id = nextId++;
      add(pool);
    }
  }

  private LinearSum rewrite(int[] variables, Rational[] coefficients) {
    LinearSum sum = new LinearSum();
    int firstTotal = pooled.variableCount();
    for (int i = 0; i < variables.length; i++) {
      Gathered pool = poolOf[variables[i]];
      if (pool == null) {
        sum.add(places[variables[i]], coefficients[i]);
        continue;
      }
      if (pool.totals.isEmpty() || pool.totals.topInt() < firstTotal) {
        pool.columns.add(new long[pool.members.size()]);
        pool.totals.add(pooled.addInteger(-Model.NARROW, Model.NARROW));
        sum.add(pool.totals.topInt(), Rational.ONE);
      }
      long[] column = pool.columns.get(pool.columns.size() - 1);
      column[places[variables[i]]] = coefficients[i].longValueExact();
    }
    return sum;
  }

  private void add(Gathered pool) {
    long[] caps = new long[pool.members.size()];
    long cap = 0;

    for (int row = 0; row < caps.length; row++) {
      caps[row] = model.narrowHigh(pool.members.getInt(row));
      cap = Math.max(cap, caps[row]);
    }

    Rows rows = new Rows(caps.length, pool.columns.toArray(new long[0][]));
    int count = pooled.addInteger(0, Model.NARROW);
    pooled.add(new Pool(pool.id, rows, caps, cap, count, pool.totals.toIntArray()));
  }

  /** Turns a solution of the pooled model into one of the model. */
  Solution lift(Solution solution) {
    Rational[] values = new Rational[places.length];
    Arrays.setAll(values, v -> poolOf[v] == null ? solution.values()[places[v]] : Rational.ZERO);
    Map<Integer, Solution.Picks> picks = new HashMap<>(solution.picks());
    for (Gathered pool : pools) {
      Solution.Picks taken = picks.remove(pool.id);
      for (int i = 0; taken != null && i < taken.rows().length; i++) {
        values[pool.members.getInt(taken.rows()[i])] = Rational.of(taken.times()[i]);
      }
    }
    return new Solution(values, picks);
  }
}
