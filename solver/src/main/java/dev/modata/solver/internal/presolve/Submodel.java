package dev.modata.solver.internal.presolve;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.Objective;
import dev.modata.solver.internal.model.Variables;
import it.unimi.dsi.fastutil.ints.IntArrayList;

/** A model on some of another's variables, numbered anew in the order in which they are taken. */
final class Submodel {
  final Model model = new Model();
  private final Model whole;
  private final int[] newNumbers;
  private final IntArrayList oldNumbers = IntArrayList.of(0);

  /** Takes an array for the new numbers, which submodels with no variable in common may share. */
  Submodel(Model whole, int[] newNumbers) {
    this.whole = whole;
    this.newNumbers = newNumbers;
  }

  void take(int variable) {
    newNumbers[variable] =
        model.addVariable(whole.isInteger(variable), whole.low(variable), whole.high(variable));
    oldNumbers.add(variable);
    if (whole.hasHints()) {
      model.setHint(newNumbers[variable], whole.hint(variable));
    }
  }

  void add(Constraint constraint) {
    model.add(constraint.renamed(variable -> newNumbers[variable]));
  }

  void minimize(int[] variables, Rational[] coefficients, Rational offset) {
    int[] renamed = Variables.rename(variables, variable -> newNumbers[variable]);
    model.minimize(new Objective(renamed, coefficients, offset));
  }

  /** Copies a solution's values to their places in the whole. */
  void copyBack(Rational[] own, Rational[] all) {
    for (int variable = 0; variable < oldNumbers.size(); variable++) {
      all[oldNumbers.getInt(variable)] = own[variable];
    }
  }
}
