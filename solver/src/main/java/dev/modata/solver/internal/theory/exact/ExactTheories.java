package dev.modata.solver.internal.theory.exact;

import dev.modata.solver.internal.kernel.Kernel;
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

/** Installs the theories for what the trail cannot hold. */
public final class ExactTheories {
  /** How many terms of the trail's own rows may be copied into the simplex. */
  private static final int MOST_COPIED_TERMS = 20_000;

  private ExactTheories() {}

  /** Takes linear constraints, applications, and an objective that does not fit the trail. */
  public static List<Constraint> install(Kernel kernel, Model model, List<Constraint> offered) {
    Objective objective = model.objective();
    if (objective != null
        && NarrowSums.fitsObjective(model, objective.variables(), objective.coefficients())) {
      objective = null;
    }
    List<Constraint> left = new ArrayList<>(offered);
    List<Constraint.Linear> rows = Constraint.take(left, Constraint.Linear.class);
    List<Constraint.Application> applications = Constraint.take(left, Constraint.Application.class);
    if (left.size() == offered.size() && objective == null) {
      return left;
    }
    ArithmeticTheory arithmetic = new ArithmeticTheory(kernel, model);
    IntArrayList mentioned = new IntArrayList();
    for (Constraint.Linear linear : rows) {
      arithmetic.add(linear);
      mentioned.addElements(mentioned.size(), linear.variables());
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
    if (objective != null) {
      kernel.minimize(arithmetic.minimize(objective));
    }
    return left;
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
