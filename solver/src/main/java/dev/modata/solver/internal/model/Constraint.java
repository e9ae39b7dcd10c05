package dev.modata.solver.internal.model;

import dev.modata.logic.Rational;
import java.util.List;
import java.util.function.IntConsumer;
import java.util.function.IntUnaryOperator;
import org.jspecify.annotations.Nullable;

/** A constraint of a {@link Model}. A guard is a literal; where it is false nothing is required. */
public interface Constraint {
  default int guard() {
    return Literals.TRUE;
  }

  /** Visits each occurrence of a variable but the guard. */
  void forEachOperand(IntConsumer visitor);

  /** Returns the constraint on other variables. The caller keeps distinct what must be. */
  Constraint renamed(IntUnaryOperator to);

  /** Visits each occurrence of a variable. Variable 0 may be among them. */
  default void forEachVariable(IntConsumer visitor) {
    visitor.accept(Literals.variable(guard()));
    forEachOperand(visitor);
  }

  /** Removes the constraints of one kind from a list, and returns them. */
  static <T extends Constraint> List<T> take(List<Constraint> from, Class<T> kind) {
    List<T> taken = from.stream().filter(kind::isInstance).map(kind::cast).toList();
    from.removeIf(kind::isInstance);
    return taken;
  }

  /** At least one literal holds. */
  record Clause(int[] literals) implements Constraint {
    @Override
    public void forEachOperand(IntConsumer visitor) {
      for (int literal : literals) {
        visitor.accept(Literals.variable(literal));
      }
    }

    @Override
    public Constraint renamed(IntUnaryOperator to) {
      return new Clause(Variables.rename(literals, literal -> Literals.rename(literal, to)));
    }
  }

  /**
   * {@code low <= sum of coefficients * variables <= high}, with a null side open. The variables
   * are distinct and the coefficients are non-zero integers. If all variables are integers, so are
   * the sides, and it is not strict.
   *
   * @param strict whether the sides themselves are excluded
   */
  record Linear(
      int guard,
      int[] variables,
      Rational[] coefficients,
      @Nullable Rational low,
      @Nullable Rational high,
      boolean strict)
      implements Constraint {
    public LinearForm form() {
      return LinearForm.of(variables, coefficients);
    }

    @Override
    public void forEachOperand(IntConsumer visitor) {
      Variables.visit(variables, visitor);
    }

    @Override
    public Constraint renamed(IntUnaryOperator to) {
      int[] others = Variables.rename(variables, to);
      return new Linear(Literals.rename(guard, to), others, coefficients, low, high, strict);
    }
  }

  /**
   * The witness equals a row of the table, or one of the symbolic rows. All variables are narrow,
   * and those of the witness are distinct.
   */
  record Membership(int guard, int[] witness, Rows rows, SymbolicRow[] symbolicRows)
      implements Constraint {
    @Override
    public void forEachOperand(IntConsumer visitor) {
      Variables.visit(witness, visitor);
      for (SymbolicRow row : symbolicRows) {
        Variables.visit(row.variables, visitor);
      }
    }

    @Override
    public Constraint renamed(IntUnaryOperator to) {
      SymbolicRow[] others = symbolicRows.clone();
      for (int i = 0; i < others.length; i++) {
        others[i] = new SymbolicRow(Variables.rename(others[i].variables, to), others[i].offsets);
      }
      return new Membership(
          Literals.rename(guard, to), Variables.rename(witness, to), rows, others);
    }
  }

  /** A row whose cell {@code j} is {@code variables[j] + offsets[j]}. */
  record SymbolicRow(int[] variables, long[] offsets) {}

  /**
   * Each row is taken a whole number of times, from 0 to its cap. {@code count} is the number taken
   * in all, and {@code totals[j]} the sum of column j over what is taken. The rows have no
   * variables: a solution lists them under {@code id}. Taking every row to its cap keeps each sum
   * of magnitudes narrow.
   *
   * @param caps each row's cap, or null if every row has {@code cap}
   * @param cap the greatest cap
   * @param groupings ways in which the rows fall into groups that have gates
   */
  record Pool(
      int id,
      Rows rows,
      long @Nullable [] caps,
      long cap,
      int count,
      int[] totals,
      List<RowGroups> groupings)
      implements Constraint {
    /** Creates a pool with no groups. */
    public Pool(int id, Rows rows, long @Nullable [] caps, long cap, int count, int[] totals) {
      this(id, rows, caps, cap, count, totals, List.of());
    }

    @Override
    public void forEachOperand(IntConsumer visitor) {
      visitor.accept(count);
      Variables.visit(totals, visitor);
      groupings.forEach(groups -> groups.forEachVariable(visitor));
    }

    @Override
    public Constraint renamed(IntUnaryOperator to) {
      return new Pool(
          id,
          rows,
          caps,
          cap,
          to.applyAsInt(count),
          Variables.rename(totals, to),
          groupings.stream().map(groups -> groups.renamed(to)).toList());
    }
  }

  /**
   * {@code total} is the sum of the weights of the rows that lie in a box. The variables are
   * integers, and need not be narrow; one may set several sides.
   *
   * @param weights positive, with a narrow sum; null if each is 1
   */
  record BoxSum(int guard, Rows rows, Side[] sides, long @Nullable [] weights, int total)
      implements Constraint {
    @Override
    public void forEachOperand(IntConsumer visitor) {
      visitor.accept(total);
      for (Side side : sides) {
        visitor.accept(side.variable);
      }
    }

    @Override
    public Constraint renamed(IntUnaryOperator to) {
      Side[] others = sides.clone();
      for (int i = 0; i < others.length; i++) {
        Side side = sides[i];
        others[i] = new Side(side.column, side.atMost, to.applyAsInt(side.variable), side.offset);
      }
      return new BoxSum(Literals.rename(guard, to), rows, others, weights, to.applyAsInt(total));
    }
  }

  /** A side of a box: a row is inside it if its cell is at most (or least) variable + offset. */
  record Side(int column, boolean atMost, int variable, long offset) {}

  /**
   * The integer variables differ from each other and from every one of {@code taken}, which is
   * sorted. They need not be narrow.
   */
  record AllDifferent(int[] variables, long[] taken) implements Constraint {
    @Override
    public void forEachOperand(IntConsumer visitor) {
      Variables.visit(variables, visitor);
    }

    @Override
    public Constraint renamed(IntUnaryOperator to) {
      return new AllDifferent(Variables.rename(variables, to), taken);
    }
  }

  /** Applications of one function whose arguments are equal have equal results. */
  record Application(int function, int[] arguments, int result) implements Constraint {
    @Override
    public void forEachOperand(IntConsumer visitor) {
      visitor.accept(result);
      Variables.visit(arguments, visitor);
    }

    @Override
    public Constraint renamed(IntUnaryOperator to) {
      return new Application(function, Variables.rename(arguments, to), to.applyAsInt(result));
    }
  }
}
