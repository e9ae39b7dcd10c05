package dev.modata.solver.internal.convex;

import dev.modata.logic.Rational;
import dev.modata.solver.Status;
import dev.modata.solver.internal.mixed.relaxation.Directed;
import dev.modata.solver.internal.model.Bounds;
import dev.modata.solver.internal.model.LinearForm;
import dev.modata.solver.internal.model.Linears;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.Outcome;
import dev.modata.solver.internal.model.Solution;
import dev.modata.solver.internal.model.Variables;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Solves a continuous program that has curved rows, whose optimum is seldom rational. A floating
 * optimum, found with a little room in those rows, is moved onto the linear ones for an exact
 * solution. Tangents and prices taken there give exact relaxations, and so bounds. The two meet if
 * the optimum has short fractions, or if the curved rows play no part in it.
 */
final class CurvedSolver {
  /** The room in each curved row, for as long as rounding eats it up. */
  private static final double[] MARGINS = {1e-11, 1e-9, 1e-6};

  /** The share of the margin by which a value may move to get onto the linear rows. */
  private static final double MOVE = 1e-2;

  /** How far a floating value is taken to be from a short fraction, in turn. */
  private static final double[] SIMPLICITIES = {1e-5, 1e-8};

  /** Tangents at the relaxation's own points converge slowly, and are only a last resort. */
  private static final int MOST_ROUNDS = 40;

  private static final int TANGENT_BITS = 44;

  private final QuadraticSolver solver;
  private final ContinuousProgram program;
  private final Bounds<Solution> found = new Bounds<>(true);
  private final int[] bent;

  /** The linear rows, and the tangents so far. */
  private final Model outer;

  private CurvedSolver(QuadraticSolver solver, ContinuousProgram program) {
    this.solver = solver;
    this.program = program;
    BitSet variables = new BitSet();
    program.curved().forEach(row -> row.forEachBent(variables::set));
    bent = variables.stream().toArray();
    outer = program.model().copy();
  }

  static Outcome solve(QuadraticSolver solver, ContinuousProgram program) {
    Outcome relaxed = solver.minimize(program.model(), program.cost());
    return program.curved().isEmpty() || relaxed.solution() == null
        ? relaxed
        : new CurvedSolver(solver, program).solve(relaxed);
  }

  private Outcome solve(Outcome relaxed) {
    learn(relaxed);
    for (int i = 0; i < MARGINS.length && !isOver() && (i == 0 || found.best() == null); i++) {
      InteriorPoint.Estimate estimate =
          InteriorPoint.estimate(program, MARGINS[i], solver.run().stop());
      if (estimate.converged()) {
        follow(estimate, MARGINS[i]);
      }
    }
    if (!isOver()
        && relaxed.status() == Status.OPTIMAL
        && Objects.equals(relaxed.bound(), found.bound())
        && !(program.cost().isLinear() && program.cost().linear().isConstant())) {
      Model face = program.model().copy();
      program.cost().keepToLeast(face, Objects.requireNonNull(relaxed.solution()).values());
      offer(
          solve(
                  solver,
                  new ContinuousProgram(face, Quadratic.of(LinearForm.ZERO), program.curved()))
              .solution());
    }
    for (int i = 0; i < program.curved().size() && !isOver() && found.best() == null; i++) {
      Outcome decided = solveIfRowHasNoRoom(program.curved().get(i));
      if (decided != null) {
        return decided;
      }
    }
    Solution best = found.best();
    if (best != null && found.bound() == null && solver.fallsWithoutEnd(program, best)) {
      found.runAway();
    }
    for (int round = 0; round < MOST_ROUNDS && !isOver() && !isClose(); round++) {
      Outcome outcome = solver.minimize(outer, program.cost());
      learn(outcome);
      if (outcome.solution() != null) {
        addTangents(outcome.solution().values());
      }
    }
    return Outcome.of(found, Outcome.OWN_SEARCH);
  }

  private boolean isOver() {
    return found.isSettled(0) || solver.run().shouldStop();
  }

  private boolean isClose() {
    return found.isSettled(Math.sqrt(Approximations.CLOSE));
  }

  /** Takes what the optimum of a relaxation shows. */
  private void learn(Outcome relaxed) {
    offer(relaxed.solution());
    found.raise(relaxed.bound());
    if (relaxed.status() == Status.INFEASIBLE) {
      found.exhaustBelow(null);
    }
  }

  /** Takes a point within the linear rows, if it is within the curved ones too. */
  private void offer(@Nullable Solution point) {
    if (point != null && program.curved().stream().allMatch(row -> row.holdsAt(point.values()))) {
      found.offer(point, program.cost().valueAt(point.values()));
    }
  }

  private void follow(InteriorPoint.Estimate estimate, double margin) {
    Rational[] point = Approximations.exactly(estimate.values());
    double size =
        Arrays.stream(bent).mapToDouble(j -> Math.abs(estimate.values()[j])).max().orElse(0)
            + Approximations.CLOSE;
    completeNear(
        point,
        Rational.of(
            BigDecimal.ONE.scaleByPowerOfTen((int) Math.floor(Math.log10(size * margin * MOVE)))));
    for (double share : SIMPLICITIES) {
      Rational[] simple = point.clone();
      Rational error = Directed.exactly(size * share);
      Variables.visit(
          bent,
          j -> simple[j] = Approximations.simplest(point[j].subtract(error), point[j].add(error)));
      Rational before = found.cost();
      complete(simple);
      Solution best = found.best();
      if (best != null && !Objects.equals(before, found.cost())) {
        program.curved().forEach(row -> addTangent(row, best.values()));
      }
    }
    addTangents(point);
    learn(solver.minimize(outer, program.cost()));
    if (!isOver() && !found.isSettled(Approximations.CLOSE)) {
      found.raise(lagrangianBound(estimate.prices()));
    }
  }

  private void addTangents(Rational[] point) {
    Rational[] near = Approximations.rounded(point, bent, TANGENT_BITS);
    program.curved().forEach(row -> addTangent(row, near));
  }

  private void addTangent(CurvedRow row, Rational[] point) {
    Linears.addAtMostZero(outer, Literals.TRUE, row.tangentAt(point), row.strict());
  }

  /**
   * Any prices give a bound. Unlike tangents, they keep the curvature, which unbounded variables
   * need.
   */
  private @Nullable Rational lagrangianBound(double[] prices) {
    Quadratic priced = program.cost();
    int first = prices.length - program.curved().size();
    for (int i = 0; i < program.curved().size(); i++) {
      Quadratic excess = program.curved().get(i).excess();
      double price = prices[first + i] * (1 - Approximations.CLOSE);
      priced =
          excess != null && price > 0 && Double.isFinite(price)
              ? priced.plus(Directed.exactly(price), excess)
              : priced;
    }
    return solver.minimize(outer, priced).bound();
  }

  /** Looks for a point of the linear rows within a step or two of a decimal grid. */
  private void completeNear(Rational[] point, Rational grid) {
    Model near = program.model().copy();
    for (int variable : bent) {
      Rational below = point[variable].divide(grid).floor().multiply(grid);
      if (!near.restrict(variable, below.subtract(grid), below.add(grid).add(grid))) {
        return;
      }
    }
    Solution onRows = solver.linear().satisfy(near, solver.run()).solution();
    if (onRows != null) {
      complete(onRows.values());
    }
  }

  /** Keeps the bent variables as they are at a point, and makes the best of the others. */
  private void complete(Rational[] point) {
    Model rest = program.model().copy();
    if (Arrays.stream(bent)
        .allMatch(variable -> rest.restrict(variable, point[variable], point[variable]))) {
      program
          .curved()
          .forEach(
              row ->
                  Linears.addAtMostZero(rest, Literals.TRUE, row.ceilingAt(point), row.strict()));
      offer(solver.minimize(rest, program.cost()).solution());
    }
  }

  /**
   * A row whose function is never below 0 holds just where that is least, and those points are
   * given by linear rows. An earlier objective that is held at its optimum is such a row.
   */
  private @Nullable Outcome solveIfRowHasNoRoom(CurvedRow row) {
    Quadratic excess = row.excess();
    if (excess == null) {
      return null;
    }
    Outcome least = solver.minimize(program.model(), excess);
    Rational bound = least.bound();
    Solution point = least.solution();
    offer(point);
    if (bound == null || bound.signum() < 0 || point == null) {
      return null;
    }
    if (bound.signum() > 0 || row.strict()) {
      return Outcome.infeasible();
    }
    if (least.status() != Status.OPTIMAL) {
      return null;
    }
    Model face = program.model().copy();
    excess.keepToLeast(face, point.values());
    return solve(
        solver,
        new ContinuousProgram(
            face,
            program.cost(),
            program.curved().stream().filter(other -> !other.equals(row)).toList()));
  }
}
