package dev.modata.logic;

import java.util.ArrayList;
import java.util.List;

/** A formula to satisfy, and objectives of which each breaks the ties of those before it. */
public record Problem(Formula formula, List<Objective> objectives) {
  /** A number to make greatest or least. */
  public record Objective(Term term, boolean maximize) {
    /** Checks that the term is a number. */
    public Objective {
      Types.requireNumber(term);
    }
  }

  /** Copies the list. */
  public Problem {
    objectives = List.copyOf(objectives);
  }

  /** Returns the problem of making all the formulas hold. */
  public static Problem of(Formula... formulas) {
    return new Problem(Formula.all(List.of(formulas)), List.of());
  }

  /** Returns this problem with a further objective. */
  public Problem maximize(Term term) {
    return then(new Objective(term, true));
  }

  /** Returns this problem with a further objective. */
  public Problem minimize(Term term) {
    return then(new Objective(term, false));
  }

  private Problem then(Objective objective) {
    List<Objective> all = new ArrayList<>(objectives);
    all.add(objective);
    return new Problem(formula, all);
  }
}
