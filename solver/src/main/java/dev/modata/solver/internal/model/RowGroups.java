package dev.modata.solver.internal.model;

import dev.modata.logic.Rational;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Some rows of a pool in disjoint groups, each with a 0/1 variable, its gate. A row can be taken
 * only if its gate is 1.
 *
 * @param groupOf each row's group, or -1
 * @param gates each group's variable
 * @param covering whether a gate of 1 also needs one of its rows to be taken
 */
public record RowGroups(int[] groupOf, int[] gates, boolean covering, List<GroupLimit> limits) {
  /**
   * That the rows taken in a group, each times its weight, add up to at most so much if its gate is
   * 1.
   *
   * @param weights by row; all 1 if null
   * @param most by group
   */
  public record GroupLimit(long @Nullable [] weights, long[] most) {
    /** What a group with no such limit has for its most. */
    public static final long NONE = Long.MAX_VALUE;

    public long weight(int row) {
      return weights == null ? 1 : weights[row];
    }
  }

  public RowGroups withGates(int[] others) {
    return new RowGroups(groupOf, others, covering, limits);
  }

  /**
   * Writes out what holds of one group, given a variable for each of its rows that may be taken.
   * Only limits read the rows' numbers.
   */
  public void tie(Model model, int group, int[] rows, int[] variables) {
    LinearForm gate = LinearForm.variable(gates[group]);
    LinearForm.Builder unused = new LinearForm.Builder().add(gate);
    for (int variable : variables) {
      unused.add(variable, Rational.MINUS_ONE);
      LinearForm most = gate.times(Rational.of(model.narrowHigh(variable)));
      Linears.addAtMostZero(model, Literals.TRUE, LinearForm.variable(variable).minus(most), false);
    }
    if (covering) {
      Linears.addAtMostZero(model, Literals.TRUE, unused.build(), false);
    }
    for (GroupLimit limit : limits) {
      if (limit.most[group] != GroupLimit.NONE) {
        LinearForm.Builder excess =
            new LinearForm.Builder().add(gates[group], Rational.of(limit.most[group]).negate());
        for (int i = 0; i < rows.length; i++) {
          excess.add(variables[i], Rational.of(limit.weight(rows[i])));
        }
        Linears.addAtMostZero(model, Literals.TRUE, excess.build(), false);
      }
    }
  }
}
