package dev.modata.solver.internal.ground.state;

import static dev.modata.solver.internal.model.Literals.FALSE;
import static dev.modata.solver.internal.model.Literals.TRUE;
import static dev.modata.solver.internal.model.Literals.not;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.LinearForm;
import dev.modata.solver.internal.model.Linears;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Model;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.objects.Object2IntOpenHashMap;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Literals for conditions, shared where the conditions are alike. A literal is tied to its
 * condition only in the directions in which it is used (Plaisted and Greenbaum's encoding).
 */
public final class Circuit {
  /** What a literal stands for. */
  public interface Gate {
    /** Adds the constraints that make the condition have this value where the guard holds. */
    void emit(int guard, boolean value);
  }

  private static final int MOST_PARTS_OF_A_FILTER = 6; // Longer conjunctions range over rows.

  public final ValueLiterals valueLiterals = new ValueLiterals();

  private final Model model;
  private final List<@Nullable Gate> gates = new ArrayList<>();
  private final Object2IntOpenHashMap<Gate> shared = new Object2IntOpenHashMap<>();
  private final BitSet used = new BitSet();
  private final BitSet required = new BitSet();

  Circuit(Model model) {
    this.model = model;
  }

  /** Returns a new literal for the gate. */
  public int literal(Gate gate) {
    int literal = model.addLiteral();
    while (gates.size() < Literals.variable(literal)) {
      gates.add(null);
    }
    gates.add(gate);
    return literal;
  }

  private int share(Gate gate) {
    int literal = shared.getInt(gate);
    if (literal == 0) {
      literal = literal(gate);
      shared.put(gate, literal);
    }
    return literal;
  }

  private @Nullable Gate gate(int literal) {
    int variable = Literals.variable(literal);
    return variable < gates.size() ? gates.get(variable) : null;
  }

  /** Makes the literal imply what it stands for. */
  public void use(int literal) {
    Gate gate = gate(literal);
    if (gate != null && !used.get(literal)) {
      used.set(literal);
      gate.emit(literal, Literals.isPositive(literal));
    }
  }

  public void use(int literal, Polarity polarity) {
    if (polarity.hasPositive()) {
      use(literal);
    }
    if (polarity.hasNegative()) {
      use(not(literal));
    }
  }

  /** Returns the literal as a number. */
  public LinearForm indicator(int literal, Polarity polarity) {
    use(literal, polarity);
    return LinearForm.literal(literal);
  }

  /** Makes what the literal stands for hold in every solution. */
  void require(int literal) {
    if (literal == TRUE || required.get(literal)) {
      return;
    }
    required.set(literal);
    Gate gate = gate(literal);
    if (gate != null) {
      used.set(literal);
      gate.emit(TRUE, Literals.isPositive(literal));
    }
    Rational value = Literals.isPositive(literal) ? Rational.ONE : Rational.ZERO;
    restrict(Literals.variable(literal), value, value);
  }

  /** Returns a constant in place of a literal that is required, or whose negation is. */
  public int settled(int literal) {
    return required.get(literal) ? TRUE : required.get(not(literal)) ? FALSE : literal;
  }

  /** Makes {@code form <= 0} have a value. Only integers gain from a literal that others share. */
  public void requireAtMostZero(LinearForm form, boolean value) {
    if (form.hasOnlyIntegers(model)) {
      require(value ? atMostZero(form) : not(atMostZero(form)));
    } else if (form.size() == 1 && value) {
      Rational bound = form.offset().negate().divide(form.coefficients()[0]);
      boolean isHigh = form.coefficients()[0].signum() > 0;
      restrict(form.variables()[0], isHigh ? null : bound, isHigh ? bound : null);
    } else {
      Linears.addAtMostZero(model, TRUE, value ? form : form.negate(), !value);
    }
  }

  /** As {@link #requireAtMostZero}, for {@code form = 0}. */
  public void requireZero(LinearForm form) {
    if (form.hasOnlyIntegers(model)) {
      require(isZero(form));
    } else {
      Linears.addZero(model, TRUE, form);
    }
  }

  boolean isRequired(int literal) {
    return required.get(literal);
  }

  private void restrict(int variable, @Nullable Rational low, @Nullable Rational high) {
    if (!model.restrict(variable, low, high)) {
      model.add(new Constraint.Clause(new int[0]));
    }
  }

  /** Makes one of the literals hold, with what it stands for, where the guard does. */
  public void clause(int guard, int... literals) {
    if (guard == TRUE && literals.length == 1) {
      require(literals[0]);
      return;
    }
    int[] all = Arrays.copyOf(literals, literals.length + 1);
    all[literals.length] = not(guard);
    if (guard == TRUE) {
      valueLiterals.noteOneOf(literals);
    }
    for (int literal : literals) {
      use(literal);
    }
    model.add(new Constraint.Clause(all));
  }

  public int and(int... literals) {
    int[] sorted = literals.clone();
    Arrays.sort(sorted);
    IntArrayList open = new IntArrayList(sorted.length);
    int last = TRUE;
    for (int literal : sorted) {
      if (literal == not(last)) {
        return FALSE;
      }
      if (literal != last) {
        open.add(literal);
      }
      last = literal;
    }
    if (open.size() <= MOST_PARTS_OF_A_FILTER && !settleByValues(open)) {
      return FALSE;
    }
    return open.size() <= 1 ? (open.isEmpty() ? TRUE : open.getInt(0)) : share(new And(this, open));
  }

  /**
   * Where one part gives a variable's value, drops the others that compare it with a constant, as
   * in "bin is 3 and above 0". Tells whether they all hold.
   */
  private boolean settleByValues(IntArrayList parts) {
    for (int literal : parts.toIntArray()) {
      ValueLiterals.Value given = parts.contains(literal) ? valueLiterals.meaning(literal) : null;
      for (int i = parts.size() - 1; given != null && i >= 0; i--) {
        int truth = parts.getInt(i) == literal ? 0 : truthAt(parts.getInt(i), given);
        if (truth < 0) {
          return false;
        }
        if (truth > 0) {
          parts.removeInt(i);
        }
      }
    }
    return true;
  }

  /** Returns 1 if the literal holds where a variable has a value, -1 if it fails, and else 0. */
  private int truthAt(int literal, ValueLiterals.Value given) {
    Gate gate = gate(literal);
    LinearForm form =
        gate instanceof AtMost bound ? bound.form : gate instanceof Zero zero ? zero.form : null;
    if (form == null || !form.isShiftedVariable() || form.variables()[0] != given.variable()) {
      return 0;
    }
    int sign = form.offset().add(given.value()).signum();
    boolean holds = gate instanceof AtMost ? sign <= 0 : sign == 0;
    return holds == Literals.isPositive(literal) ? 1 : -1;
  }

  public int or(int... literals) {
    return not(and(negated(literals)));
  }

  private static int[] negated(int[] literals) {
    int[] negated = new int[literals.length];
    for (int i = 0; i < negated.length; i++) {
      negated[i] = not(literals[i]);
    }
    return negated;
  }

  /** Returns the literal for {@code form <= 0}. */
  public int atMostZero(LinearForm form) {
    if (form.isConstant()) {
      return form.offset().signum() <= 0 ? TRUE : FALSE;
    }
    Rational scale = form.scale();
    Rational bound = form.offset().negate().divide(scale);
    return scale.signum() > 0
        ? atom(form.primitive(), bound, false)
        : not(atom(form.primitive(), bound, true));
  }

  private int atom(LinearForm sum, Rational bound, boolean strict) {
    if (sum.hasOnlyIntegers(model)) {
      bound = strict ? bound.ceiling().subtract(Rational.ONE) : bound.floor();
      strict = false;
    }
    Rational low = sum.low(model);
    Rational high = sum.high(model);
    if (high != null && high.compareTo(bound) < (strict ? 0 : 1)) {
      return TRUE;
    }
    if (low != null && low.compareTo(bound) >= (strict ? 0 : 1)) {
      return FALSE;
    }
    if (sum.size() == 1 && model.isBoolean(sum.variables()[0])) {
      return not(Literals.positive(sum.variables()[0]));
    }
    return share(new AtMost(this, sum.plus(bound.negate()), strict));
  }

  /** Returns the literal for {@code form = 0}. */
  public int isZero(LinearForm form) {
    if (form.isConstant()) {
      return form.offset().signum() == 0 ? TRUE : FALSE;
    }
    LinearForm normal = form.times(Rational.ONE.divide(form.scale()));
    Rational low = normal.low(model);
    Rational high = normal.high(model);
    if ((normal.hasOnlyIntegers(model) && !normal.offset().isInteger())
        || (low != null && low.signum() > 0)
        || (high != null && high.signum() < 0)) {
      return FALSE;
    }
    int literal =
        low != null && low.signum() == 0
            ? atMostZero(normal)
            : high != null && high.signum() == 0 && !isKeyLike(normal, low)
                ? atMostZero(normal.negate())
                : share(new Zero(this, normal));
    if (normal.size() == 1
        && normal.hasOnlyIntegers(model)
        && gate(literal) != null
        && !model.isBoolean(normal.variables()[0])) {
      valueLiterals.add(normal.variables()[0], normal.offset().negate(), literal);
    }
    return literal;
  }

  /** A key's last value gets a literal like those of the others, so that its groups stay alike. */
  private boolean isKeyLike(LinearForm form, @Nullable Rational low) {
    return form.size() == 1
        && form.hasOnlyIntegers(model)
        && low != null
        && low.compareTo(Rational.MINUS_ONE) < 0;
  }

  /**
   * Tells whether a form is zero wherever a disjunction fails, as a group's total is where the
   * group has no row. It looks only at literals and their conjunctions.
   */
  public boolean vanishesWithout(int some, LinearForm form) {
    Int2IntOpenHashMap truths = new Int2IntOpenHashMap();
    assume(not(some), truths);
    Rational value = form.offset();
    for (int i = 0; i < form.size(); i++) {
      int truth = truth(Literals.positive(form.variables()[i]), truths);
      if (truth == 0) {
        return false;
      }
      value = truth > 0 ? value.add(form.coefficients()[i]) : value;
    }
    return value.signum() == 0;
  }

  private void assume(int literal, Int2IntOpenHashMap truths) {
    int sign = Literals.isPositive(literal) ? 1 : -1;
    if (truths.put(Literals.variable(literal), sign) == 0
        && sign > 0
        && gate(literal) instanceof And and) {
      and.parts.forEach(part -> assume(part, truths));
    }
  }

  /** Returns 1 if the literal follows from the truths, -1 if its negation does, and else 0. */
  private int truth(int literal, Int2IntOpenHashMap truths) {
    int variable = Literals.variable(literal);
    if (!truths.containsKey(variable) && gate(literal) instanceof And and) {
      int least = 1;
      for (int i = 0; i < and.parts.size() && least >= 0; i++) {
        least = Math.min(least, truth(and.parts.getInt(i), truths));
      }
      truths.put(variable, least);
    }
    return Literals.isPositive(literal) ? truths.get(variable) : -truths.get(variable);
  }

  private record And(Circuit circuit, IntArrayList parts) implements Gate {
    @Override
    public void emit(int guard, boolean value) {
      if (value) {
        for (int i = 0; i < parts.size(); i++) {
          circuit.clause(guard, parts.getInt(i));
        }
      } else {
        circuit.clause(guard, negated(parts.toIntArray()));
      }
    }
  }

  private record AtMost(Circuit circuit, LinearForm form, boolean strict) implements Gate {
    @Override
    public void emit(int guard, boolean value) {
      Model model = circuit.model;
      if (guard == TRUE && form.size() == 1 && form.hasOnlyIntegers(model)) {
        Rational most = form.offset().negate();
        circuit.restrict(
            form.variables()[0], value ? null : most.add(Rational.ONE), value ? most : null);
      } else {
        Linears.addAtMostZero(model, guard, value ? form : form.negate(), strict == value);
      }
    }
  }

  private record Zero(Circuit circuit, LinearForm form) implements Gate {
    @Override
    public void emit(int guard, boolean value) {
      if (value) {
        Linears.addZero(circuit.model, guard, form);
      } else {
        int[] sides = {
          not(circuit.atMostZero(form)), not(circuit.atMostZero(form.negate())), not(guard)
        };
        circuit.use(sides[0]);
        circuit.use(sides[1]);
        Constraint.Clause clause = new Constraint.Clause(sides);
        circuit.model.add(clause);
        circuit.valueLiterals.noteDifference(new KeyColumns.Difference(guard, form, clause));
      }
    }
  }
}
