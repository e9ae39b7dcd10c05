package dev.modata.solver.internal.theory.exact;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.kernel.Reason;
import dev.modata.solver.internal.kernel.Trail;
import dev.modata.solver.internal.kernel.Views;
import dev.modata.solver.internal.model.Literals;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Passes bounds from the trail to the simplex, and what follows from them back. A bound rules out
 * the atoms of its variable that cross it. In a slack's definition, bounds on all terms but one
 * bound that one, which rules out its atoms or tightens it on the trail.
 */
final class BoundPropagator {
  private static final int LONGEST_DEFINITION = 40; // Longer sums seldom imply a bound.

  /** A narrow variable must lose an eighth of its range, or bounds could creep across 2^60. */
  private static final int SLIGHT_SHARE_BITS = 3;

  /** How often definitions may tighten narrow variables between two decisions. */
  private static final int ROUNDS_PER_LEVEL = 8;

  private final Trail trail;
  private final ExactSimplex simplex;
  private final ExactTableau tableau;
  private final Atoms atoms;
  private final ExactVariableSet touched = new ExactVariableSet();
  private final IntArrayList excluded = new IntArrayList();

  /** For each level above the root, the simplex's mark when it began. */
  private final IntArrayList marks = new IntArrayList();

  private int rounds;

  BoundPropagator(Trail trail, ExactSimplex simplex, Atoms atoms) {
    this.trail = trail;
    this.simplex = simplex;
    this.atoms = atoms;
    tableau = simplex.tableau;
  }

  void backtrack(int level) {
    if (level < marks.size()) {
      simplex.undo(marks.getInt(level));
      marks.size(level);
    }
    while (touched.size() > 0) {
      touched.pop();
    }
    rounds = 0;
  }

  /** Asserts the bounds of the pending views; returns false on a conflict. */
  boolean assertPending() {
    while (marks.size() < trail.level()) {
      marks.add(simplex.mark());
      rounds = 0;
    }
    IntArrayList pending = atoms.pending;
    for (int i = 0; i < pending.size(); i++) {
      if (!assertView(pending.getInt(i))) {
        return false;
      }
    }
    pending.clear();
    return true;
  }

  private boolean assertView(int view) {
    ExactVariable variable = atoms.existing(Views.variable(view));
    if (variable != null && !assertBound(atoms.mirror(variable, view))) {
      return false;
    }
    if (trail.isTrue(view)) {
      for (GuardedBound atom : atoms.of(view)) {
        if (!assertBound(atom)) {
          return false;
        }
      }
    }
    return true;
  }

  /** Asserts a bound whose fact is true; returns false on a conflict. */
  boolean assertBound(GuardedBound bound) {
    ExactVariable variable = bound.variable();
    GuardedBound old = variable.bound(bound.upper());
    int mark = simplex.mark();
    if (!simplex.tighten(bound)) {
      return fail(simplex.conflict);
    }
    if (simplex.mark() == mark) {
      return true;
    }
    if (variable.slack) {
      touched.add(variable);
    }
    for (ExactVariable slack : variable.uses) {
      touched.add(slack);
    }
    excluded.clear();
    atoms.findExcluded(variable, bound.upper(), bound.value(), old, excluded);
    Reason reason = trail.reason();
    bound.addTo(reason);
    return refuteExcluded(reason)
        && (!narrows(variable, bound.upper(), bound.value())
            || push(variable, bound.upper(), bound.value(), reason));
  }

  boolean fail(List<GuardedBound> conflict) {
    Reason reason = trail.reason();
    for (GuardedBound bound : conflict) {
      bound.addTo(reason);
    }
    return trail.fail(reason);
  }

  private boolean refuteExcluded(Reason reason) {
    for (int i = 0; i < excluded.size(); i++) {
      if (!trail.setTrue(Literals.not(excluded.getInt(i)), reason)) {
        return false;
      }
    }
    return true;
  }

  /** Works through the definitions whose bounds have changed; returns false on a conflict. */
  boolean propagateDefinitions() {
    rounds++;
    while (touched.size() > 0) {
      ExactVariable slack = touched.pop();
      if (slack.definition.size() <= LONGEST_DEFINITION
          && !(propagate(slack, true) && propagate(slack, false))) {
        return false;
      }
    }
    return true;
  }

  /** Returns a term of {@code definition - slack}, where the slack comes last. */
  private ExactVariable term(ExactVariable slack, int position) {
    Form form = slack.definition;
    return position < form.size() ? tableau.variable(form, position) : slack;
  }

  private static Rational weight(ExactVariable slack, int position) {
    return position < slack.definition.size() ? slack.definition.at(position) : Rational.MINUS_ONE;
  }

  /** Returns the bound that makes a term greatest, or least. */
  private @Nullable GuardedBound extreme(ExactVariable slack, int position, boolean greatest) {
    Form form = slack.definition;
    boolean positive = position < form.size() && form.signAt(position) > 0;
    return term(slack, position).bound(greatest == positive);
  }

  /** The terms sum to zero, so with the others at their greatest (least) each is at its least. */
  private boolean propagate(ExactVariable slack, boolean greatest) {
    int terms = slack.definition.size() + 1;
    int open = -1;
    for (int i = 0; i < terms; i++) {
      if (extreme(slack, i, greatest) == null) {
        if (open >= 0) {
          return true;
        }
        open = i;
      }
    }
    EpsilonNumber total = null;
    for (int i = Math.max(open, 0); i < (open < 0 ? terms : open + 1); i++) {
      ExactVariable variable = term(slack, i);
      Rational weight = weight(slack, i);
      boolean upper = greatest != (weight.signum() > 0);
      if (variable.isFixed()
          || (variable.mirrored == ExactVariable.NOT_ON_TRAIL
              && (upper ? variable.lowAtoms : variable.highAtoms).isEmpty())) {
        continue;
      }
      total = total == null ? total(slack, greatest) : total;
      EpsilonNumber limit = total.over(weight.negate());
      GuardedBound own = extreme(slack, i, greatest);
      limit = own == null ? limit : limit.plus(Rational.ONE, own.value());
      if (!imply(slack, greatest, i, upper, limit)) {
        return false;
      }
    }
    return true;
  }

  private EpsilonNumber total(ExactVariable slack, boolean greatest) {
    EpsilonNumber total = EpsilonNumber.ZERO;
    for (int i = 0; i <= slack.definition.size(); i++) {
      GuardedBound bound = extreme(slack, i, greatest);
      total = bound == null ? total : total.plus(weight(slack, i), bound.value());
    }
    return total;
  }

  private boolean imply(
      ExactVariable slack, boolean greatest, int position, boolean upper, EpsilonNumber limit) {
    ExactVariable variable = term(slack, position);
    GuardedBound old = variable.bound(upper);
    if (old != null && limit.compareTo(old.value()) * (upper ? 1 : -1) >= 0) {
      return true;
    }
    excluded.clear();
    atoms.findExcluded(variable, upper, limit, old, excluded);
    boolean narrows = rounds <= ROUNDS_PER_LEVEL && narrows(variable, upper, limit);
    if (excluded.isEmpty() && !narrows) {
      return true;
    }
    Reason reason = trail.reason();
    for (int i = 0; i <= slack.definition.size(); i++) {
      if (i != position) {
        Objects.requireNonNull(extreme(slack, i, greatest)).addTo(reason);
      }
    }
    return refuteExcluded(reason) && (!narrows || push(variable, upper, limit, reason));
  }

  private boolean narrows(ExactVariable variable, boolean upper, EpsilonNumber limit) {
    int mirrored = variable.mirrored;
    if (mirrored == ExactVariable.NOT_ON_TRAIL) {
      return false;
    }
    long slight = (trail.high(mirrored) - trail.low(mirrored)) >> SLIGHT_SHARE_BITS;
    return upper
        ? limit.floor().compareTo(Rational.of(trail.high(mirrored) - slight)) < 0
        : limit.ceiling().compareTo(Rational.of(trail.low(mirrored) + slight)) > 0;
  }

  /** Tightens a mirrored variable on the trail, at most to just past its opposite bound. */
  private boolean push(ExactVariable variable, boolean upper, EpsilonNumber limit, Reason reason) {
    int view = upper ? Views.minus(variable.mirrored) : Views.plus(variable.mirrored);
    Rational threshold = upper ? limit.floor().negate() : limit.ceiling();
    Rational crossing = Rational.of(1 - trail.bound(view ^ 1));
    return trail.push(view, threshold.min(crossing).longValueExact(), reason);
  }
}
