package dev.modata.solver.internal.mixed;

import dev.modata.solver.internal.lp.Simplex;
import dev.modata.solver.internal.lp.Simplex.Result;
import dev.modata.solver.internal.mixed.relaxation.MixedModel;
import dev.modata.solver.internal.mixed.relaxation.MixedRow;
import dev.modata.solver.internal.model.Bounds;
import dev.modata.solver.internal.model.Run;
import dev.modata.solver.internal.model.Solution;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Solves a model that {@link MixedModel#suits}, in steps of counted work. */
public final class MixedSearch {
  private static final int ITERATIONS_PER_STEP = 200;

  /** The simplex needs a few iterations for each row and column; so many mean that it cycles. */
  private static final int ITERATIONS_PER_MEMBER = 50;

  private final MixedModel model;
  private final Run run;
  private final Bounds<Solution> found;
  private final Consumer<MixedRow> auditor;
  private @Nullable FixedIntegers onlyLeaf;
  private @Nullable MixedFindings findings;
  private @Nullable MixedBranchAndCut search;
  private boolean stuck;

  /** The auditor sees every cut. */
  public MixedSearch(
      MixedModel model, Run run, Bounds<Solution> found, Consumer<MixedRow> auditor) {
    this.model = model;
    this.run = run;
    this.found = found;
    this.auditor = auditor;
  }

  public long work() {
    if (onlyLeaf != null) {
      return onlyLeaf.simplex().work() + onlyLeaf.work();
    }
    return search == null || findings == null ? 0 : search.work() + findings.work();
  }

  /** Tells whether the search has ended without a proof, as floating point could not find one. */
  public boolean isStuck() {
    return stuck;
  }

  /**
   * Tells whether some rows have guards that no bound turns into terms, so the LP is blind to them.
   */
  public boolean hasGuardedRows() {
    return search != null && search.hasGuardedRows();
  }

  /** Takes a step, and tells whether there are more. */
  public boolean step() {
    if (onlyLeaf == null && search == null && model.openIntegers().length == 0) {
      onlyLeaf = new FixedIntegers(model, run.stop());
      if (model.model().hasHints()) {
        HintedBasis.restore(model, onlyLeaf.simplex());
      }
    }
    if (onlyLeaf != null) {
      return stepThroughProgram(onlyLeaf);
    }
    if (search == null || findings == null) {
      findings = new MixedFindings(model, run, found, auditor);
      search = new MixedBranchAndCut(findings);
    }
    search.step();
    if (search.stage() == MixedBranchAndCut.Stage.EXHAUSTED) {
      findings.exhaust();
    }
    stuck = search.stage() == MixedBranchAndCut.Stage.STUCK;
    return !search.isOver() && !found.isSettled(run.gap());
  }

  private boolean stepThroughProgram(FixedIntegers program) {
    Simplex simplex = program.simplex();
    Result result = simplex.solve(ITERATIONS_PER_STEP);
    long members = (long) simplex.rowCount() + simplex.columnCount();
    if (result == Result.UNFINISHED
        && simplex.iterations() < ITERATIONS_PER_STEP + ITERATIONS_PER_MEMBER * members) {
      return true;
    }
    FixedIntegers.Leaf leaf = program.decide(result);
    leaf.concludeIn(found, model);
    stuck = !leaf.decided();
    return false;
  }
}
