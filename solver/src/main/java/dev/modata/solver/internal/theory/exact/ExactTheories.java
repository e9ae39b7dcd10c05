package dev.modata.solver.internal.theory.exact;

import dev.modata.solver.internal.kernel.Kernel;
import dev.modata.solver.internal.kernel.TheoryObjective;
import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.Objective;
import dev.modata.solver.internal.theory.congruence.CongruenceTheory;
import dev.modata.solver.internal.theory.linear.NarrowSums;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Installs the theories for what the trail cannot hold. */
public final class ExactTheories {
  /** How many terms of the trail's own rows may be copied into the simplex. */
  private static final int MOST_COPIED_TERMS = 20_000;

  private ExactTheories() {}

  /**
   * Installs applications, and the linear constraints that do not fit the trail.
   *
   * @param objective the model's objective if it does not fit the trail
   * @return the goal that minimises that objective, if one was given
   */
  public static @Nullable TheoryObjective install(
      Kernel kernel, Model model, List<Constraint> constraints, @Nullable Objective objective) {
    ArithmeticTheory arithmetic = new ArithmeticTheory(kernel, model);
    List<Constraint.Application> applications = new ArrayList<>();
    IntArrayList mentioned = new IntArrayList();
    for (Constraint constraint : constraints) {
      if (constraint instanceof Constraint.Linear linear) {
        arithmetic.add(linear);
        mentioned.addElements(mentioned.size(), linear.variables());
      } else {
        applications.add((Constraint.Application) constraint);
      }
    }
    if (objective != null) {
      mentioned.addElements(mentioned.size(), objective.variables());
    }
    for (Constraint.Linear linear : linkedRows(model, mentioned)) {
      arithmetic.add(linear);
    }
    if (!applications.isEmpty()) {
      CongruenceTheory.install(kernel, arithmetic, applications);
    }
    return objective == null ? null : arithmetic.minimize(objective);
  }

  /**
   * Returns the trail's rows that narrow variables link to the given ones, nearest first. The trail
   * enforces them anyway, but bounds alone could refute a mixed cycle only value by value.
   */
  private static List<Constraint.Linear> linkedRows(Model model, IntArrayList queue) {
    Map<Integer, List<Constraint.Linear>> rowsOf = new HashMap<>();
    for (Constraint constraint : model.constraints()) {
      if (constraint instanceof Constraint.Linear linear
          && linear.variables().length > 1
          && NarrowSums.fitsRow(model, linear.variables(), linear.coefficients())) {
        for (int variable : linear.variables()) {
          rowsOf.computeIfAbsent(variable, unused -> new ArrayList<>()).add(linear);
        }
      }
    }
    Set<Constraint.Linear> seen = Collections.newSetFromMap(new IdentityHashMap<>());
    List<Constraint.Linear> linked = new ArrayList<>();
    int terms = 0;
    for (int next = 0; next < queue.size(); next++) {
      List<Constraint.Linear> rows = rowsOf.remove(queue.getInt(next));
      for (Constraint.Linear row : rows == null ? List.<Constraint.Linear>of() : rows) {
        if (terms + row.variables().length <= MOST_COPIED_TERMS && seen.add(row)) {
          terms += row.variables().length;
          linked.add(row);
          queue.addElements(queue.size(), row.variables());
        }
      }
    }
    return linked;
  }
}
