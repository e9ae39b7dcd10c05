package dev.modata.solver.internal.pricing;

import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.Constraint.Clause;
import dev.modata.solver.internal.model.Constraint.Linear;
import dev.modata.solver.internal.model.Constraint.Membership;
import dev.modata.solver.internal.model.Constraint.SymbolicRow;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.Objective;
import dev.modata.solver.internal.model.Rows;
import dev.modata.solver.internal.model.Variables;
import dev.modata.solver.internal.pricing.LocalLogic.Wish;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Turns the literals that a membership's row decides, such as {@code agent = 3}, into columns of
 * its table. In the LP such a literal is then the sum of the rows that make it true, where its
 * clauses and big-Ms would have said next to nothing. An integer with few values counts as a
 * membership.
 *
 * <p>For each row, the constraints over only the witness and those literals are solved so that the
 * rest of the model is served best. Any solution can be changed to these values without getting
 * worse, so the optimum stays, and those constraints can go. A literal for which no value is best
 * is left out.
 */
final class RowLiterals {
  private static final int FEW_VALUES = 64;

  /** The work allowed in all, counted in constraints looked at for a row. */
  private static final long BUDGET = 5_000_000;

  private final Model model;
  private final List<@Nullable Constraint> constraints;

  /** By variable: the clauses and linears that have it. */
  private final @Nullable IntArrayList[] occurrences;

  /** By literal: how many constraints, and the objective, its being true may help. */
  private final int[] helps;

  private final BitSet inSums = new BitSet();

  /** Variables that are a witness already, or have been found to be a real choice. */
  private final BitSet barred = new BitSet();

  /** By variable: its number in the logic being gathered, or 0. */
  private final int[] localNumbers;

  private long budget = BUDGET;
  private boolean changed;

  /** Returns a model with the same variables and optimum, all of whose solutions are this one's. */
  static Model absorb(Model model) {
    Objective objective = model.objective();
    boolean anyGuard = false;
    for (Constraint constraint : model.constraints()) {
      anyGuard |= constraint instanceof Linear linear && linear.guard() != Literals.TRUE;
    }
    return objective == null || !anyGuard ? model : new RowLiterals(model, objective).absorb();
  }

  private RowLiterals(Model model, Objective objective) {
    this.model = model;
    constraints = new ArrayList<>(model.constraints());
    occurrences = new IntArrayList[model.variableCount()];
    helps = new int[2 * model.variableCount()];
    localNumbers = new int[model.variableCount()];
    for (int i = 0; i < objective.variables().length; i++) {
      int literal = Literals.positive(objective.variables()[i]);
      helps[objective.coefficients()[i].signum() > 0 ? Literals.not(literal) : literal]++;
      inSums.set(objective.variables()[i]);
    }
    for (int index = 0; index < constraints.size(); index++) {
      note(model.constraints().get(index), index);
    }
  }

  private void note(Constraint constraint, int index) {
    countHelp(constraint, helps, 1);
    if (constraint instanceof Clause || constraint instanceof Linear) {
      Variables.forEach(constraint, variable -> occurrencesOf(variable).add(index));
    } else if (constraint instanceof Membership membership) {
      for (int variable : membership.witness()) {
        barred.set(variable);
      }
    }
    if (constraint instanceof Linear linear && linear.guard() == Literals.TRUE) {
      Variables.forEachOperand(linear, inSums::set);
    }
  }

  private IntArrayList occurrencesOf(int variable) {
    IntArrayList list = occurrences[variable];
    if (list == null) {
      list = new IntArrayList(2);
      occurrences[variable] = list;
    }
    return list;
  }

  private static void countHelp(Constraint constraint, int[] counts, int step) {
    counts[Literals.not(Variables.guard(constraint))] += step;
    if (constraint instanceof Clause clause) {
      for (int literal : clause.literals()) {
        counts[literal] += step;
      }
    } else if (constraint instanceof Linear linear) {
      for (int i = 0; i < linear.variables().length; i++) {
        int raises = Literals.positive(linear.variables()[i]);
        raises = linear.coefficients()[i].signum() > 0 ? raises : Literals.not(raises);
        counts[raises] += linear.low() == null ? 0 : step;
        counts[Literals.not(raises)] += linear.high() == null ? 0 : step;
      }
    } else {
      Variables.forEachOperand(
          constraint,
          variable -> {
            counts[Literals.positive(variable)] += step;
            counts[Literals.not(Literals.positive(variable))] += step;
          });
    }
  }

  private Model absorb() {
    for (int index = 0; index < model.constraints().size(); index++) {
      if (constraints.get(index) instanceof Membership membership
          && membership.guard() == Literals.TRUE
          && membership.symbolicRows().length == 0) {
        Membership wider = widen(membership.witness(), membership.rows(), 1);
        constraints.set(index, wider == null ? membership : wider);
      }
    }
    for (int variable = 1; variable < model.variableCount(); variable++) {
      long count = valueCount(variable);
      if (!barred.get(variable) && count > 2 && count <= FEW_VALUES) {
        long[] values = new long[(int) count];
        long low = model.narrowLow(variable);
        Arrays.setAll(values, i -> low + i);
        constraints.add(widen(new int[] {variable}, new Rows(values.length, values), 2));
      }
    }
    if (!changed) {
      return model;
    }
    Model absorbed = model.copyOfVariables();
    absorbed.minimize(model.objective());
    for (Constraint constraint : constraints) {
      if (constraint != null) {
        absorbed.add(constraint);
      }
    }
    return absorbed;
  }

  private long valueCount(int variable) {
    return model.isNarrow(variable)
        ? model.narrowHigh(variable) - model.narrowLow(variable) + 1
        : 0;
  }

  /** Returns null, and changes no constraint, unless at least so many new columns feed sums. */
  private @Nullable Membership widen(int[] witness, Rows rows, int leastInSums) {
    while (budget > 0) {
      Group group = new Group(witness);
      int feeding = 0;
      for (int i = witness.length + 1; i < group.variables.size(); i++) {
        feeding += inSums.get(group.variables.getInt(i)) ? 1 : 0;
      }
      long work = (long) rows.size() * (group.renamed.size() + group.variables.size());
      if (feeding < leastInSums || work > budget) {
        return null;
      }
      Membership wider = group.tabulate(rows);
      if (wider != null) {
        for (int i = 0; i < group.indexes.size(); i++) {
          constraints.set(group.indexes.getInt(i), null);
        }
        for (int variable : wider.witness()) {
          barred.set(variable);
        }
        changed = true;
        return wider;
      }
    }
    return null;
  }

  /** A witness, the literals that hang on it alone, and the constraints among them. */
  private final class Group {
    final IntArrayList variables = IntArrayList.of(0);
    final IntArrayList indexes = new IntArrayList();
    final List<Constraint> renamed = new ArrayList<>();
    private final int width;

    Group(int[] witness) {
      width = witness.length;
      for (int variable : witness) {
        include(variable);
      }
      BitSet gathered = new BitSet();
      for (int next = 1; next < variables.size(); next++) {
        IntArrayList candidates = occurrencesOf(variables.getInt(next));
        budget -= candidates.size();
        for (int i = 0; i < candidates.size(); i++) {
          int index = candidates.getInt(i);
          Constraint constraint = constraints.get(index);
          if (constraint != null && !gathered.get(index) && makeLocal(constraint)) {
            gathered.set(index);
            indexes.add(index);
            renamed.add(Variables.rename(constraint, variable -> localNumbers[variable]));
          }
        }
      }
      for (int i = 0; i < variables.size(); i++) {
        localNumbers[variables.getInt(i)] = 0;
      }
    }

    private void include(int variable) {
      localNumbers[variable] = variables.size();
      variables.add(variable);
    }

    /** Tells whether the constraint is local, if need be by taking in one more literal. */
    private boolean makeLocal(Constraint constraint) {
      int[] literals = {Variables.guard(constraint)};
      if (constraint instanceof Linear linear) {
        for (int variable : linear.variables()) {
          if (variable != 0 && (localNumbers[variable] == 0 || localNumbers[variable] > width)) {
            return false;
          }
        }
      } else {
        literals = ((Clause) constraint).literals();
      }
      int stranger = 0;
      for (int literal : literals) {
        int variable = Literals.variable(literal);
        if (variable != 0 && localNumbers[variable] == 0) {
          if (stranger != 0 || barred.get(variable) || valueCount(variable) != 2) {
            return false;
          }
          stranger = variable;
        }
      }
      if (stranger != 0) {
        include(stranger);
      }
      return true;
    }

    private Wish[] wishes() {
      int[] outside = new int[2 * variables.size()];
      Arrays.setAll(outside, literal -> helps[2 * variables.getInt(literal / 2) + literal % 2]);
      for (Constraint constraint : renamed) {
        countHelp(constraint, outside, -1);
      }
      Wish[] wishes = new Wish[variables.size()];
      for (int variable = 0; variable < wishes.length; variable++) {
        boolean no = outside[2 * variable + 1] > 0;
        wishes[variable] =
            outside[2 * variable] > 0
                ? (no ? Wish.BOTH : Wish.TRUE)
                : (no ? Wish.FALSE : Wish.NONE);
      }
      return wishes;
    }

    /** Returns the wider membership, or else bars a literal and returns null. */
    @Nullable Membership tabulate(Rows rows) {
      LocalLogic logic = new LocalLogic(renamed, wishes());
      long[][] columns = new long[variables.size() - 1][rows.size()];
      int kept = 0;
      for (int row = 0; row < rows.size(); row++) {
        budget -= renamed.size() + variables.size();
        int result = logic.solve(rows, row);
        if (result == LocalLogic.SETTLED) {
          for (int column = 0; column < columns.length; column++) {
            columns[column][kept] = logic.value(column + 1);
          }
          kept++;
        } else if (result != LocalLogic.REFUTED) {
          barred.set(variables.getInt(result));
          return null;
        }
      }
      for (int column = 0; column < columns.length; column++) {
        columns[column] = Arrays.copyOf(columns[column], kept);
      }
      int[] witness = Arrays.copyOfRange(variables.elements(), 1, variables.size());
      return new Membership(Literals.TRUE, witness, new Rows(kept, columns), new SymbolicRow[0]);
    }
  }
}
