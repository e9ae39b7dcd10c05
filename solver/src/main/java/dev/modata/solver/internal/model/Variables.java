package dev.modata.solver.internal.model;

import dev.modata.solver.internal.model.Constraint.AllDifferent;
import dev.modata.solver.internal.model.Constraint.Application;
import dev.modata.solver.internal.model.Constraint.BoxSum;
import dev.modata.solver.internal.model.Constraint.Clause;
import dev.modata.solver.internal.model.Constraint.Linear;
import dev.modata.solver.internal.model.Constraint.Membership;
import dev.modata.solver.internal.model.Constraint.Pool;
import dev.modata.solver.internal.model.Constraint.Side;
import dev.modata.solver.internal.model.Constraint.SymbolicRow;
import java.util.function.IntConsumer;
import java.util.function.IntUnaryOperator;

/** Visits and renames the variables of any constraint, those of its literals included. */
public final class Variables {
  private Variables() {}

  /** Returns the constraint's guard, which is true for the kinds that have none. */
  public static int guard(Constraint constraint) {
    if (constraint instanceof Linear linear) {
      return linear.guard();
    }
    if (constraint instanceof Membership membership) {
      return membership.guard();
    }
    return constraint instanceof BoxSum box ? box.guard() : Literals.TRUE;
  }

  /** Visits each occurrence. Variable 0 may be among them. */
  public static void forEach(Constraint constraint, IntConsumer visitor) {
    visitor.accept(Literals.variable(guard(constraint)));
    forEachOperand(constraint, visitor);
  }

  /** Visits each occurrence but the guard. */
  public static void forEachOperand(Constraint constraint, IntConsumer visitor) {
    if (constraint instanceof Clause clause) {
      for (int literal : clause.literals()) {
        visitor.accept(Literals.variable(literal));
      }
    } else if (constraint instanceof Linear linear) {
      visit(linear.variables(), visitor);
    } else if (constraint instanceof Membership membership) {
      visit(membership.witness(), visitor);
      for (SymbolicRow row : membership.symbolicRows()) {
        visit(row.variables(), visitor);
      }
    } else if (constraint instanceof Pool pool) {
      visitor.accept(pool.count());
      visit(pool.totals(), visitor);
    } else if (constraint instanceof BoxSum box) {
      visitor.accept(box.total());
      for (Side side : box.sides()) {
        visitor.accept(side.variable());
      }
    } else if (constraint instanceof AllDifferent different) {
      visit(different.variables(), visitor);
    } else if (constraint instanceof Application application) {
      visitor.accept(application.result());
      visit(application.arguments(), visitor);
    }
  }

  private static void visit(int[] variables, IntConsumer visitor) {
    for (int variable : variables) {
      visitor.accept(variable);
    }
  }

  /** Returns the constraint on other variables. The caller keeps distinct what must be. */
  public static Constraint rename(Constraint constraint, IntUnaryOperator to) {
    int guard = renameLiteral(guard(constraint), to);
    if (constraint instanceof Clause clause) {
      return new Clause(rename(clause.literals(), literal -> renameLiteral(literal, to)));
    }
    if (constraint instanceof Linear c) {
      return new Linear(
          guard, rename(c.variables(), to), c.coefficients(), c.low(), c.high(), c.strict());
    }
    if (constraint instanceof Membership c) {
      SymbolicRow[] rows = c.symbolicRows().clone();
      for (int i = 0; i < rows.length; i++) {
        rows[i] = new SymbolicRow(rename(rows[i].variables(), to), rows[i].offsets());
      }
      return new Membership(guard, rename(c.witness(), to), c.rows(), rows);
    }
    if (constraint instanceof Pool c) {
      return new Pool(
          c.id(), c.rows(), c.caps(), c.cap(), to.applyAsInt(c.count()), rename(c.totals(), to));
    }
    if (constraint instanceof BoxSum c) {
      Side[] sides = c.sides().clone();
      for (int i = 0; i < sides.length; i++) {
        Side side = sides[i];
        sides[i] =
            new Side(side.column(), side.atMost(), to.applyAsInt(side.variable()), side.offset());
      }
      return new BoxSum(guard, c.rows(), sides, c.weights(), to.applyAsInt(c.total()));
    }
    if (constraint instanceof AllDifferent c) {
      return new AllDifferent(rename(c.variables(), to), c.taken());
    }
    Application c = (Application) constraint;
    return new Application(c.function(), rename(c.arguments(), to), to.applyAsInt(c.result()));
  }

  public static int[] rename(int[] variables, IntUnaryOperator to) {
    int[] renamed = new int[variables.length];
    for (int i = 0; i < renamed.length; i++) {
      renamed[i] = to.applyAsInt(variables[i]);
    }
    return renamed;
  }

  private static int renameLiteral(int literal, IntUnaryOperator to) {
    return Literals.positive(to.applyAsInt(Literals.variable(literal))) | (literal & 1);
  }
}
