package dev.modata.solver.internal.theory.exact;

import dev.modata.logic.Rational;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Looks for a whole point by rounding a lattice's free coordinates. In the cube test (Bromberger
 * and Weidenbach, "Fast Cube Tests for LIA Constraint Solving", 2016) every bound first moves in by
 * the most that rounding can change its variable. The simplex checks each point, and a failure
 * proves nothing.
 */
final class LatticeRounding {
  private static final Rational TWO = Rational.of(2);

  private final ExactSimplex simplex;
  private final ExactTableau tableau;
  private final Component component;
  private final Lattice lattice;
  private final @Nullable LinearGoal goal;

  LatticeRounding(
      ExactSimplex simplex, Component component, Lattice lattice, @Nullable LinearGoal goal) {
    this.simplex = simplex;
    this.component = component;
    this.lattice = lattice;
    this.goal = goal;
    tableau = simplex.tableau;
  }

  /** Tries the whole point nearest to the present one. */
  boolean nearest() {
    return moveTo(roundedPoint());
  }

  /** On failure the values are within bounds again, but may be others. */
  boolean cubeTest() {
    int mark = simplex.mark();
    Map<ExactVariable, EpsilonNumber> point = null;
    try {
      if (shrink() && simplex.check()) {
        if (goal != null) {
          goal.optimize();
        }
        point = roundedPoint();
      }
    } finally {
      simplex.undo(mark);
    }
    if (goal != null) {
      goal.forgetOptimum();
    }
    simplex.check();
    return point != null && moveTo(point);
  }

  private boolean shrink() {
    Map<ExactVariable, Rational> reach = new LinkedHashMap<>();
    for (Lattice.Axis axis : lattice.free) {
      for (int i = 0; i < axis.step.size(); i++) {
        ExactVariable member = tableau.variable(axis.step, i);
        reach.put(member, axis.step.at(i).abs().add(reach.getOrDefault(member, Rational.ZERO)));
      }
    }
    List<GuardedBound> shrunk = new ArrayList<>();
    for (Map.Entry<ExactVariable, Rational> entry : reach.entrySet()) {
      ExactVariable member = entry.getKey();
      // A whole variable that overshoots by less than 1 does not overshoot.
      Rational half = entry.getValue().divide(TWO);
      EpsilonNumber margin =
          EpsilonNumber.of(member.integer ? half.ceiling().subtract(Rational.ONE) : half);
      EpsilonNumber low = member.low == null ? null : member.low.value().plus(Rational.ONE, margin);
      EpsilonNumber high = member.high == null ? null : member.high.value().minus(margin);
      if (low != null && high != null && low.compareTo(high) > 0) {
        return false;
      }
      if (low != null) {
        shrunk.add(GuardedBound.given(member, false, low));
      }
      if (high != null) {
        shrunk.add(GuardedBound.given(member, true, high));
      }
    }
    for (GuardedBound bound : shrunk) {
      simplex.tighten(bound);
    }
    return true;
  }

  private Map<ExactVariable, EpsilonNumber> roundedPoint() {
    List<Rational> coordinates = new ArrayList<>();
    for (Lattice.Axis axis : lattice.free) {
      coordinates.add(tableau.value(axis.coordinate).round());
    }
    return pointAt(coordinates);
  }

  /** Returns the values of the whole members where the free coordinates are these. */
  Map<ExactVariable, EpsilonNumber> pointAt(List<Rational> coordinates) {
    Map<ExactVariable, EpsilonNumber> point = new LinkedHashMap<>();
    for (ExactVariable member : component.members()) {
      if (member.integer) {
        point.put(member, EpsilonNumber.ZERO);
      }
    }
    for (Lattice.Axis axis : lattice.settled) {
      addSteps(point, axis.step, tableau.value(axis.coordinate));
    }
    for (int k = 0; k < coordinates.size(); k++) {
      addSteps(point, lattice.free.get(k).step, EpsilonNumber.of(coordinates.get(k)));
    }
    return point;
  }

  private void addSteps(Map<ExactVariable, EpsilonNumber> point, Form step, EpsilonNumber times) {
    for (int i = 0; i < step.size() && !times.isZero(); i++) {
      ExactVariable member = tableau.variable(step, i);
      EpsilonNumber sum = point.get(member);
      if (sum != null) {
        point.put(member, sum.plus(step.at(i), times));
      }
    }
    simplex.spend(8L * step.size());
  }

  /** Moves the whole members to a point, if the reals can follow. */
  boolean moveTo(Map<ExactVariable, EpsilonNumber> point) {
    for (Map.Entry<ExactVariable, EpsilonNumber> entry : point.entrySet()) {
      if (!entry.getKey().admits(entry.getValue())) {
        return false;
      }
    }
    int mark = simplex.mark();
    try {
      for (Map.Entry<ExactVariable, EpsilonNumber> entry : point.entrySet()) {
        simplex.tighten(GuardedBound.given(entry.getKey(), false, entry.getValue()));
        simplex.tighten(GuardedBound.given(entry.getKey(), true, entry.getValue()));
      }
      if (simplex.check()) {
        if (goal != null && goal.isReal()) {
          goal.optimize();
        }
        return true;
      }
    } finally {
      simplex.undo(mark);
    }
    simplex.check();
    return false;
  }
}
