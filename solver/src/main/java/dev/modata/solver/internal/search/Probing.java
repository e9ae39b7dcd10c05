package dev.modata.solver.internal.search;

import dev.modata.solver.internal.cuts.Implications;
import dev.modata.solver.internal.kernel.Reason;
import dev.modata.solver.internal.kernel.Trail;
import dev.modata.solver.internal.kernel.Views;

/**
 * Tries both values of each 0/1 variable at the root. A value that fails is ruled out, a bound that
 * both imply holds, and a literal that follows the variable both ways equals it.
 */
final class Probing {
  private final Propagation propagation;
  private final Trail trail;
  private final Implications implications;

  /** The variables that there are now; a theory may add more meanwhile. */
  private final int variableCount;

  private final Reason ifTrue = new Reason();
  private final Reason ifFalse = new Reason();
  private final Reason common = new Reason();
  private boolean foundEqualLiterals;

  Probing(Propagation propagation, Implications implications, int variableCount) {
    this.propagation = propagation;
    this.implications = implications;
    this.variableCount = variableCount;
    trail = propagation.trail();
  }

  boolean foundEqualLiterals() {
    return foundEqualLiterals;
  }

  /** Probes until the propagation's work passes a limit; false on a conflict at the root. */
  boolean probe(long workLimit) {
    for (int variable = 0; variable < variableCount && propagation.propagate(); variable++) {
      if (propagation.work() > workLimit || propagation.run().shouldStop()) {
        break;
      }
      int literal = Views.plus(variable);
      if (implications.isOpenLiteral(literal) && assume(literal, ifTrue)) {
        propagation.backtrack(0);
        if (propagation.propagate() && !trail.isFixed(variable) && assume(literal ^ 1, ifFalse)) {
          compare(literal);
        }
      }
    }
    return propagation.propagate();
  }

  /** Leaves the literal's consequences on the trail and returns true, or else is at the root. */
  private boolean assume(int literal, Reason implied) {
    trail.decide(literal, Views.truth(literal));
    boolean consistent = propagation.propagate();
    if (trail.level() == 0) {
      return false;
    }
    if (!consistent) {
      propagation.backtrack(0);
      trail.setTrue(literal ^ 1, trail.reason());
      return false;
    }
    implied.clear();
    for (int entry = trail.levelStart(1) + 1; entry < trail.size(); entry++) {
      int view = trail.viewAt(entry);
      if (Views.variable(view) < variableCount && trail.newBoundAt(entry) == trail.bound(view)) {
        implied.add(view, trail.bound(view));
      }
    }
    implications.add(literal, implied);
    return true;
  }

  /** With the literal false on the trail, compares that with what its truth implied. */
  private void compare(int literal) {
    common.clear();
    for (int i = 0; i < ifTrue.size(); i++) {
      int view = ifTrue.view(i);
      long either = Math.min(ifTrue.bound(i), trail.bound(view));
      if (either > trail.rootBound(view)) {
        common.add(view, either);
      } else if (implications.isOpenLiteral(view)
          && ifTrue.bound(i) == Views.truth(view)
          && trail.isFalse(view)
          && implications.equate(literal, view)) {
        foundEqualLiterals = true;
        propagation.addClause(literal, view ^ 1);
        propagation.addClause(literal ^ 1, view);
      }
    }
    propagation.backtrack(0);
    for (int i = 0; i < common.size(); i++) {
      trail.push(common.view(i), common.bound(i), trail.reason());
    }
  }
}
