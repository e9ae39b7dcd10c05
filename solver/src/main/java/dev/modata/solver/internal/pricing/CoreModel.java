package dev.modata.solver.internal.pricing;

import static dev.modata.solver.internal.pricing.BlockModel.NO_BLOCK;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.Constraint.AllDifferent;
import dev.modata.solver.internal.model.Constraint.Linear;
import dev.modata.solver.internal.model.Constraint.Membership;
import dev.modata.solver.internal.model.Constraint.Pool;
import dev.modata.solver.internal.model.Constraint.SymbolicRow;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.Objective;
import dev.modata.solver.internal.model.Rows;
import dev.modata.solver.internal.model.Solution;
import dev.modata.solver.internal.table.ValueSet;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * A model restricted to some rows of each block, written as the ordinary strong model: a variable
 * for each row, sums over them in place of the blocks' variables, and at-most-one rows in place of
 * all-different. Its solutions are exactly the model's solutions that keep to the selection.
 */
final class CoreModel {
  /** Beyond this many rows in all, memberships stay memberships, of smaller tables. */
  private static final int MOST_EXPANDED_ROWS = 60_000;

  /** Among so few memberships halving tables beats an LP that has not closed on these many rows. */
  private static final int FEW_BLOCKS = 3;

  private static final int MOST_EXPANDED_ROWS_OF_FEW = 1_000;

  /** A variable in more sums than this is cheaper to keep than to substitute. */
  private static final int MOST_SUBSTITUTIONS = 3;

  final Model model;

  private final BlockModel whole;
  private final @Nullable RowVariables[] expansions;

  /** The blocks' variables that the core needs as variables. */
  private final BitSet kept = new BitSet();

  /** By variable, the number of sums that have it. */
  private final int[] uses;

  CoreModel(BlockModel whole, List<RowSelection> selections, List<Linear> extra) {
    this.whole = whole;
    model = whole.rest.copyOfVariables();
    uses = new int[model.variableCount()];
    expansions = new RowVariables[selections.size()];
    long membershipRows = 0;
    for (int i = 0; i < expansions.length; i++) {
      membershipRows += whole.blocks.get(i).isPool() ? 0 : selections.get(i).open().length;
    }
    int most = expansions.length <= FEW_BLOCKS ? MOST_EXPANDED_ROWS_OF_FEW : MOST_EXPANDED_ROWS;
    for (int i = 0; i < expansions.length; i++) {
      Block block = whole.blocks.get(i);
      if (block.isPool() || membershipRows <= most) {
        expansions[i] = new RowVariables(block, selections.get(i), model);
      } else {
        Rows rows = restrict(block, selections.get(i).open());
        model.add(new Membership(Literals.TRUE, block.variables(), rows, new SymbolicRow[0]));
      }
    }
    List<Linear> sums = new ArrayList<>(extra);
    for (Constraint constraint : whole.rest.constraints()) {
      if (writeOverRows(constraint)) {
        continue;
      }
      if (constraint instanceof Linear linear) {
        sums.add(linear);
        kept.set(Literals.variable(linear.guard()));
      } else {
        constraint.forEachVariable(kept::set);
        model.add(constraint);
      }
    }
    writeSums(sums);
    for (RowVariables expansion : expansions) {
      for (int term = 0; expansion != null && term < expansion.block.variables().length; term++) {
        define(expansion, term);
      }
    }
  }

  /** Shares the table, and so its index, unless that leaves out rows that the bounds let in. */
  private static Rows restrict(Block block, int[] open) {
    if (open.length >= block.size() || open.length == block.allRows().length) {
      return block.rows();
    }
    long[][] columns = new long[block.rows().width()][open.length];
    for (int column = 0; column < columns.length; column++) {
      for (int i = 0; i < open.length; i++) {
        columns[column][i] = block.cell(column, open[i]);
      }
    }
    return new Rows(open.length, columns);
  }

  private @Nullable RowVariables expansionOf(int variable) {
    int block = whole.blockOf(variable);
    return block == NO_BLOCK ? null : expansions[block];
  }

  private @Nullable RowVariables witnessExpansionOf(int variable) {
    return whole.isWitness(variable) ? expansionOf(variable) : null;
  }

  /** Writes what the constraint says of single rows; true if that is all that it says. */
  private boolean writeOverRows(Constraint constraint) {
    if (constraint instanceof AllDifferent different) {
      return writeAtMostOne(different);
    }
    if (constraint instanceof Linear linear && linear.variables().length > 0) {
      return forbidRows(linear);
    }
    return constraint instanceof Membership membership
        && membership.witness().length == 1
        && membership.symbolicRows().length == 0
        && forbidRows(membership);
  }

  private boolean forbidRows(Linear linear) {
    RowVariables expansion = witnessExpansionOf(linear.variables()[0]);
    for (int variable : linear.variables()) {
      if (expansionOf(variable) != expansion) {
        return false;
      }
    }
    if (expansion == null) {
      return false;
    }
    LinearSum breaches = guardOf(linear.guard());
    for (int index = 0; index < expansion.rows.length; index++) {
      Rational value = Rational.ZERO;
      for (int i = 0; i < linear.variables().length; i++) {
        long cell = cell(expansion, linear.variables()[i], index);
        value = value.add(linear.coefficients()[i].multiply(Rational.of(cell)));
      }
      if (!LinearSum.isWithin(value, linear.low(), linear.high(), linear.strict())) {
        breaches.add(expansion.variable(index), Rational.ONE);
      }
    }
    breaches.require(model, null, Rational.ONE);
    return true;
  }

  private boolean forbidRows(Membership membership) {
    int variable = membership.witness()[0];
    RowVariables expansion = witnessExpansionOf(variable);
    if (expansion == null) {
      return false;
    }
    long[] values = new ValueSet(membership.rows().column(0)).values();
    LinearSum breaches = guardOf(membership.guard());
    for (int index = 0; index < expansion.rows.length; index++) {
      if (Arrays.binarySearch(values, cell(expansion, variable, index)) < 0) {
        breaches.add(expansion.variable(index), Rational.ONE);
      }
    }
    breaches.require(model, null, Rational.ONE);
    return true;
  }

  private LinearSum guardOf(int guard) {
    kept.set(Literals.variable(guard));
    return new LinearSum().addLiteral(guard, Rational.ONE);
  }

  private long cell(RowVariables expansion, int variable, int index) {
    return expansion.block.cell(whole.termOf(variable), expansion.rows[index]);
  }

  private boolean writeAtMostOne(AllDifferent different) {
    boolean complete = true;
    BitSet blocks = new BitSet();
    Map<Long, IntArrayList> takers = new TreeMap<>();
    for (int variable : different.variables()) {
      RowVariables expansion = witnessExpansionOf(variable);
      if (expansion == null || blocks.get(whole.blockOf(variable))) {
        complete = false;
        continue;
      }
      blocks.set(whole.blockOf(variable));
      for (int index = 0; index < expansion.rows.length; index++) {
        takers
            .computeIfAbsent(cell(expansion, variable, index), unused -> new IntArrayList())
            .add(expansion.variable(index));
      }
    }
    for (Map.Entry<Long, IntArrayList> entry : takers.entrySet()) {
      int room = Arrays.binarySearch(different.taken(), entry.getKey()) < 0 ? 1 : 0;
      if (entry.getValue().size() > room) {
        LinearSum sum = new LinearSum();
        for (int variable : entry.getValue().toIntArray()) {
          sum.add(variable, Rational.ONE);
        }
        sum.require(model, null, Rational.of(room));
      }
    }
    return complete;
  }

  private void writeSums(List<Linear> sums) {

    for (Linear linear : sums) {
      for (int variable : linear.variables()) {
        if (++uses[variable] > MOST_SUBSTITUTIONS) {
          kept.set(variable);
        }
      }
    }
    for (Linear linear : sums) {
      substitute(linear.variables(), linear.coefficients())
          .require(model, linear.guard(), linear.low(), linear.high(), linear.strict());
    }
    Objective objective = whole.rest.objective();
    if (objective != null) {
      LinearSum sum = substitute(objective.variables(), objective.coefficients());
      model.minimize(sum.toObjective(objective.offset()));
    }
  }

  private LinearSum substitute(int[] variables, Rational[] coefficients) {
    LinearSum sum = new LinearSum();
    Map<Integer, IntArrayList> byBlock = new TreeMap<>();
    for (int i = 0; i < variables.length; i++) {
      if (kept.get(variables[i]) || expansionOf(variables[i]) == null) {
        sum.add(variables[i], coefficients[i]);
      } else {
        IntArrayList other = byBlock.putIfAbsent(whole.blockOf(variables[i]), IntArrayList.of(i));
        if (other != null) {
          other.add(i);
        }
      }
    }
    for (Map.Entry<Integer, IntArrayList> entry : byBlock.entrySet()) {
      int[] terms = entry.getValue().toIntArray();
      Rational[] weights = new Rational[terms.length];
      for (int i = 0; i < terms.length; i++) {
        weights[i] = coefficients[terms[i]];
        terms[i] = whole.termOf(variables[terms[i]]);
      }
      Objects.requireNonNull(expansions[entry.getKey()]).addTerms(terms, weights, sum);
    }
    return sum;
  }

  /** Ties a kept variable to its rows. Another leaves only its bounds, and a dummy value. */
  private void define(RowVariables expansion, int term) {
    int variable = expansion.block.variables()[term];
    Rational least = expansion.extreme(term, false);
    Rational most = expansion.extreme(term, true);
    Rational low = model.low(variable);
    Rational high = model.high(variable);
    boolean isPool = expansion.block.isPool();
    // A membership's rows all lie within the bounds.
    low = isPool && low != null && low.compareTo(least) > 0 ? low : null;
    high = isPool && high != null && high.compareTo(most) < 0 ? high : null;
    if (kept.get(variable)) {
      model.setBounds(variable, low == null ? least : low, high == null ? most : high);
      LinearSum difference = expansion.term(term).add(variable, Rational.MINUS_ONE);
      difference.require(model, Rational.ZERO, Rational.ZERO);
    } else {
      model.setBounds(variable, Rational.ZERO, Rational.ZERO);
      if (low != null || high != null) {
        expansion.term(term).require(model, low, high);
      }
    }
    if (isPool && (low != null || high != null || uses[variable] > 0)) {
      expansion.countUnits(term, model);
    }
  }

  /** Leaves out, where it can, the solutions of an earlier core that closed rows the same way. */
  void exclude(List<RowSelection> earlier) {
    LinearSum departures = new LinearSum();
    for (int i = 0; i < expansions.length; i++) {
      RowVariables expansion = expansions[i];
      if (expansion == null || !expansion.addDepartures(earlier.get(i), departures)) {
        return;
      }
    }
    departures.require(model, Rational.ONE, null);
  }

  /** Turns a solution of the core into one of a model that has this many variables. */
  Solution lift(Solution solution, int variableCount) {
    Rational[] values = solution.values().clone();
    Map<Integer, Solution.Picks> picks = new HashMap<>();
    for (RowVariables expansion : expansions) {
      if (expansion != null) {
        Solution.Picks taken = expansion.read(values);
        if (expansion.block.source() instanceof Pool pool) {
          picks.put(pool.id(), taken);
        }
      }
    }
    return new Solution(Arrays.copyOf(values, variableCount), picks);
  }
}
