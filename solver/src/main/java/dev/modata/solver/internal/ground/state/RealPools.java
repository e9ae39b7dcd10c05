package dev.modata.solver.internal.ground.state;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.normal.Assignment;
import dev.modata.logic.internal.normal.Column;
import dev.modata.logic.internal.normal.NormalProblem;
import dev.modata.logic.internal.normal.Unknowns;
import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.LinearForm;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.RealRows;
import dev.modata.solver.internal.model.Solution;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Bounds on, and sums over, large families of reals whose members then need no variables. That pays
 * only if the rest of the model is a small linear program, which is not known until the end; so the
 * methods throw {@link RealRows.Unfit} as soon as it is not.
 */
public final class RealPools {
  /** The rest of the model is solved afresh in each round, so it has at most so many of each. */
  private static final int MOST_VARIABLES_OR_ROWS = 1_000;

  /** The rounds grow in number with the sums. */
  private static final int MOST_SUMS = 256;

  private final Model model;
  private final UnknownCells cells;

  /** The number of each family's first cell. */
  private final Map<Unknowns, Integer> starts = new LinkedHashMap<>();

  private final List<RealRows.Sum> sums = new ArrayList<>();
  private @Nullable Rational[] lows = new Rational[0];
  private @Nullable Rational[] highs = new Rational[0];
  private int mostSums;

  RealPools(Model model, UnknownCells cells) {
    this.model = model;
    this.cells = cells;
  }

  /** Returns the families that are worth a try: the large ones, if all unknowns are reals. */
  public static List<Unknowns> candidates(NormalProblem problem, Thresholds thresholds) {
    Collection<Unknowns> all = RealCells.familiesIn(problem);
    return all.stream().anyMatch(family -> family.range().integer())
            || all.stream().mapToLong(Unknowns::size).sum() > Integer.MAX_VALUE / 2
        ? List.of()
        : all.stream().filter(family -> family.size() >= thresholds.realPool()).toList();
  }

  /** Takes the families, before anything is grounded. */
  public void open(List<Unknowns> families, Thresholds thresholds) {
    int size = families.stream().mapToInt(Unknowns::size).sum();
    lows = new Rational[size];
    highs = new Rational[size];
    mostSums = Math.min(MOST_SUMS, size / thresholds.realsPerSum());
    int start = 0;
    for (Unknowns family : families) {
      starts.put(family, start);
      Arrays.fill(lows, start, start + family.size(), family.range().low());
      Arrays.fill(highs, start, start + family.size(), family.range().high());
      start += family.size();
    }
  }

  public boolean isOpen() {
    return !starts.isEmpty();
  }

  public boolean has(Unknowns family) {
    return starts.containsKey(family);
  }

  /** Tightens one bound of each of the members. */
  public void restrict(Unknowns family, long[] members, Column bounds, boolean isLow) {
    int start = Objects.requireNonNull(starts.get(family));
    @Nullable Rational[] ends = isLow ? lows : highs;
    long[] numerators = bounds instanceof Column.Scaled scaled ? scaled.numerators() : null;
    Rational bound = Rational.ZERO;
    for (int i = 0; i < members.length; i++) {
      // Equal neighbours share one object.
      if (i == 0 || numerators == null || numerators[i] != numerators[i - 1]) {
        bound = bounds.get(i);
      }
      int cell = start + (int) members[i];
      Rational old = ends[cell];
      ends[cell] = old == null ? bound : isLow ? old.max(bound) : old.min(bound);
    }
  }

  /** Returns the sum of the members, each times its weight. */
  public LinearForm total(Unknowns family, long[] members, Column weights) {
    int start = Objects.requireNonNull(starts.get(family));
    int[] read = new int[members.length];
    Arrays.setAll(read, i -> start + (int) members[i]);
    for (RealRows.Sum sum : sums) {
      if (Arrays.equals(sum.cells(), read)) {
        read = sum.cells();
        if (areSame(sum.weights(), weights)) {
          return LinearForm.variable(sum.variable());
        }
      }
    }
    if (sums.size() >= mostSums) {
      throw new RealRows.Unfit("too many sums");
    }
    int variable = model.addVariable(false, null, null);
    sums.add(new RealRows.Sum(variable, LinearForm.ZERO, read, weights));
    return LinearForm.variable(variable);
  }

  private static boolean areSame(Column first, Column second) {
    for (int i = 0; i < first.size(); i++) {
      if (!first.get(i).equals(second.get(i))) {
        return false;
      }
    }
    return true;
  }

  /** Gives up early on a model that is being written out anyway. */
  void checkSize() {
    if (isOpen()
        && Math.max(model.variableCount(), model.constraints().size()) > MOST_VARIABLES_OR_ROWS) {
      throw new RealRows.Unfit("the rest of the model is large");
    }
  }

  /**
   * Returns the cells and their sums, once all is grounded. A member that has a variable, because
   * something else reads it, hands its bounds and weights to that and is itself fixed at 0.
   */
  public RealRows close() {
    checkSize();
    if (sums.isEmpty() || !isLinearProgram()) {
      throw new RealRows.Unfit("the rest of the model is no linear program over sums");
    }
    for (int cell = 0; cell < lows.length; cell++) {
      Rational low = lows[cell];
      Rational high = highs[cell];
      if (low != null && high != null && low.compareTo(high) > 0) {
        throw new RealRows.Unfit("a cell has no value");
      }
    }
    int[] variableOf = new int[lows.length];
    starts.forEach(
        (unknowns, start) -> {
          FamilyVariables family = cells.family(unknowns);
          for (int k = 0; k < family.usedCount(); k++) {
            int cell = start + family.usedIndex(k);
            variableOf[cell] = family.usedVariable(k);
            if (!model.restrict(variableOf[cell], lows[cell], highs[cell])) {
              throw new RealRows.Unfit("a cell has no value");
            }
            lows[cell] = Rational.ZERO;
            highs[cell] = Rational.ZERO;
          }
        });
    return new RealRows(lows, highs, sums.stream().map(sum -> beside(sum, variableOf)).toList());
  }

  private static RealRows.Sum beside(RealRows.Sum sum, int[] variableOf) {
    LinearForm.Builder others = new LinearForm.Builder();
    for (int i = 0; i < sum.cells().length; i++) {
      if (variableOf[sum.cells()[i]] != 0) {
        others.add(variableOf[sum.cells()[i]], sum.weights().get(i));
      }
    }
    return new RealRows.Sum(sum.variable(), others.build(), sum.cells(), sum.weights());
  }

  private boolean isLinearProgram() {
    for (int variable = 1; variable < model.variableCount(); variable++) {
      // The literal of a condition that is required stays behind as a fixed integer.
      Rational low = model.low(variable);
      if (model.isInteger(variable) && (low == null || !low.equals(model.high(variable)))) {
        return false;
      }
    }
    return model.constraints().stream()
        .allMatch(each -> each instanceof Constraint.Linear && each.guard() == Literals.TRUE);
  }

  /** Writes the values of the members that have no variables. */
  public void read(Solution solution, Assignment assignment) {
    int first = solution.values().length - lows.length;
    starts.forEach(
        (unknowns, start) -> {
          FamilyVariables family = cells.family(unknowns);
          Rational plain = unknowns.range().plainest();
          for (int i = 0; i < unknowns.size(); i++) {
            Rational value = solution.values()[first + start + i];
            if (!value.equals(plain) && !family.hasVariable(i)) {
              assignment.set(unknowns, i, value);
            }
          }
        });
  }
}
