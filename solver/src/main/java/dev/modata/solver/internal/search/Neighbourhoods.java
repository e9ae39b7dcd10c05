package dev.modata.solver.internal.search;

import dev.modata.solver.internal.cuts.Columns;
import dev.modata.solver.internal.cuts.Relaxation;
import java.util.SplittableRandom;

/**
 * Looks for solutions in a small part of the problem: where the root LP's point agrees with the
 * best solution (RINS; Danna, Rothberg and Le Pape), or with none yet, where it is integral. A
 * random share of those variables stays free, and grows or shrinks so that the part is just
 * solvable in the work allowed.
 */
final class Neighbourhoods {
  private final Loader.Loaded loaded;
  private final Relaxation relaxation;
  private final Pseudocosts pseudocosts;
  private final Incumbent incumbent;
  private final SplittableRandom random;
  private double freeShare = 0.05;

  Neighbourhoods(
      Loader.Loaded loaded, Relaxation relaxation, Pseudocosts pseudocosts, Incumbent incumbent) {
    this.loaded = loaded;
    this.relaxation = relaxation;
    this.pseudocosts = pseudocosts;
    this.incumbent = incumbent;
    random = new SplittableRandom(loaded.propagation().run().seed());
  }

  /** Searches one neighbourhood, from a root whose LP is solved, and returns to the root. */
  void search(long workLimit) {
    Propagation propagation = loaded.propagation();
    Trail trail = propagation.trail();
    Columns columns = relaxation.columns();
    for (int column = 0; column < columns.count(); column++) {
      int variable = columns.variable(column);
      long value = incumbent.exists() ? incumbent.value(variable) : columns.rounded(variable);
      if (Math.abs(columns.above(Views.plus(variable), value)) < 0.01
          && random.nextDouble() > freeShare) {
        trail.decideValue(variable, value);
      }
    }
    Ending ending = Ending.EXHAUSTED;
    if (trail.level() > 0 && propagation.propagate()) {
      TreeSearch tree = new TreeSearch(loaded, relaxation, pseudocosts, incumbent);
      long cost;
      do {
        cost = incumbent.cost();
        ending = tree.search(workLimit);
      } while (incumbent.cost() < cost && !incumbent.suffices() && incumbent.demandBetter());
    }
    propagation.backtrack(0);
    freeShare =
        ending == Ending.EXHAUSTED ? Math.min(0.8, 0.02 + 1.4 * freeShare) : freeShare / 1.5;
  }
}
