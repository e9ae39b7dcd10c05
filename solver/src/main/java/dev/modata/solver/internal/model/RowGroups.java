package dev.modata.solver.internal.model;

import dev.modata.logic.Rational;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntConsumer;
import java.util.function.IntUnaryOperator;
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
   * @param share a tighter limit that follows a variable. Pricing reads only the most, and cores
   *     both
   */
  public record GroupLimit(long @Nullable [] weights, long[] most, @Nullable GroupShare share) {
    public GroupLimit(long @Nullable [] weights, long[] most) {
      this(weights, most, null);
    }

    /** Returns the limit for other groups, given for each the one here that it is, or -1. */
    public GroupLimit regrouped(int[] groups) {
      return new GroupLimit(
          weights,
          pick(most, groups),
          share == null
              ? null
              : new GroupShare(
                  share.variable, pick(share.factors, groups), pick(share.most, groups)));
    }

    private static long[] pick(long[] byGroup, int[] groups) {
      return Arrays.stream(groups).mapToLong(group -> group < 0 ? NONE : byGroup[group]).toArray();
    }

    GroupLimit renamed(IntUnaryOperator to) {
      return share == null
          ? this
          : new GroupLimit(
              weights,
              most,
              new GroupShare(to.applyAsInt(share.variable), share.factors, share.most));
    }

    /** What a group with no such limit has for its most. */
    public static final long NONE = Long.MAX_VALUE;

    public long weight(int row) {
      return weights == null ? 1 : weights[row];
    }
  }

  /** That a group's sum, plus a multiple of a variable, is at most so much. Both are by group. */
  public record GroupShare(int variable, long[] factors, long[] most) {}

  void forEachVariable(IntConsumer visitor) {
    Variables.visit(gates, visitor);
    for (GroupLimit limit : limits) {
      if (limit.share != null) {
        visitor.accept(limit.share.variable);
      }
    }
  }

  RowGroups renamed(IntUnaryOperator to) {
    return new RowGroups(
        groupOf,
        Variables.rename(gates, to),
        covering,
        limits.stream().map(limit -> limit.renamed(to)).toList());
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
        LinearForm.Builder taken = new LinearForm.Builder();
        for (int i = 0; i < rows.length; i++) {
          taken.add(variables[i], Rational.of(limit.weight(rows[i])));
        }
        LinearForm sum = taken.build();
        Linears.addAtMostZero(
            model, Literals.TRUE, sum.minus(gate.times(Rational.of(limit.most[group]))), false);
        GroupShare share = limit.share;
        if (share != null) {
          LinearForm ifEmpty =
              LinearForm.variable(share.variable)
                  .times(Rational.of(share.factors[group]))
                  .plus(Rational.of(share.most[group]).negate());
          Rational worst = ifEmpty.high(model);
          boolean needsGate = worst == null || worst.signum() > 0;
          if (needsGate || rows.length > 0) {
            Linears.addAtMostZero(
                model,
                needsGate ? Literals.positive(gates[group]) : Literals.TRUE,
                sum.plus(ifEmpty),
                false);
          }
        }
      }
    }
  }
}
