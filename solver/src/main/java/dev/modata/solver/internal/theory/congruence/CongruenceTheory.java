package dev.modata.solver.internal.theory.congruence;

import dev.modata.solver.internal.kernel.Kernel;
import dev.modata.solver.internal.kernel.Theory;
import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.Literals;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Congruence, combined with arithmetic through its model (de Moura and Bjørner, "Model-based Theory
 * Combination", 2008). Where two applications of a function have equal arguments and different
 * results in a full assignment, it adds the clause that says they must not. There are finitely many
 * pairs, and an assignment that breaks none defines the function, so this is sound and complete.
 */
public final class CongruenceTheory implements Theory {
  private final Kernel kernel;
  private final Arithmetic arithmetic;
  private final List<Constraint.Application> applications;

  /** By pair of variables, the literal that says the first is at most the second. */
  private final Map<Long, Integer> orders = new HashMap<>();

  /** The pairs of applications that have their clauses. */
  private final Set<Long> linked = new HashSet<>();

  private CongruenceTheory(
      Kernel kernel, Arithmetic arithmetic, List<Constraint.Application> applications) {
    this.kernel = kernel;
    this.arithmetic = arithmetic;
    this.applications = applications;
  }

  /** Installs the theory, after arithmetic so that its final check comes later. */
  public static void install(
      Kernel kernel, Arithmetic arithmetic, List<Constraint.Application> applications) {
    IntArrayList variables = new IntArrayList();
    for (Constraint.Application application : applications) {
      variables.add(application.result());
      variables.addElements(variables.size(), application.arguments());
    }
    arithmetic.share(variables.toIntArray());
    kernel.register(new CongruenceTheory(kernel, arithmetic, applications), Kernel.Cost.CHEAP);
  }

  @Override
  public boolean propagate() {
    return true;
  }

  @Override
  public Verdict finalCheck() {
    Map<List<Object>, Integer> firstAt = new HashMap<>();
    int known = linked.size();
    for (int i = 0; i < applications.size(); i++) {
      Constraint.Application application = applications.get(i);
      Integer first = firstAt.putIfAbsent(point(application), i);
      if (first != null) {
        Constraint.Application other = applications.get(first);
        // Along a ray, arguments that differ here meet at most once, but equal results may part.
        boolean needed =
            arithmetic.claimsRay()
                || !arithmetic
                    .valueOf(application.result())
                    .equals(arithmetic.valueOf(other.result()));
        if (needed && linked.add(pair(first, i))) {
          link(other, application);
        }
      }
    }
    return linked.size() > known ? Verdict.CONTINUE : Verdict.ACCEPT;
  }

  private List<Object> point(Constraint.Application application) {
    List<Object> point = new ArrayList<>();
    point.add(application.function());
    for (int argument : application.arguments()) {
      point.add(arithmetic.valueOf(argument));
    }
    return point;
  }

  private void link(Constraint.Application first, Constraint.Application second) {
    IntArrayList clause = new IntArrayList();
    for (int i = 0; i < first.arguments().length; i++) {
      clause.add(Literals.not(atMost(first.arguments()[i], second.arguments()[i])));
      clause.add(Literals.not(atMost(second.arguments()[i], first.arguments()[i])));
    }
    clause.add(atMost(first.result(), second.result()));
    kernel.addClause(clause.toIntArray());
    clause.set(clause.size() - 1, atMost(second.result(), first.result()));
    kernel.addClause(clause.toIntArray());
  }

  private int atMost(int first, int second) {
    if (first == second) {
      return Literals.TRUE;
    }
    Integer literal = orders.get(pair(first, second));
    if (literal == null) {
      literal = arithmetic.atMost(first, second);
      orders.put(pair(first, second), literal);
      Integer converse = orders.get(pair(second, first));
      if (converse != null) {
        kernel.addClause(literal, converse);
      }
    }
    return literal;
  }

  /** Numbers a pair, scrambled so that hash codes spread. */
  private static long pair(int first, int second) {
    return ((long) first << 32 | second) * 0x9E3779B97F4A7C15L;
  }
}
