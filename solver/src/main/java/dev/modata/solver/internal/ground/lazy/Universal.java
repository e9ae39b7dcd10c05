package dev.modata.solver.internal.ground.lazy;

import dev.modata.logic.internal.normal.Comparison;
import dev.modata.logic.internal.normal.Conjuncts;
import dev.modata.logic.internal.normal.Expr;
import dev.modata.logic.internal.normal.Exprs;
import dev.modata.solver.internal.ground.state.Deferred;
import dev.modata.solver.internal.ground.state.OffenderSearch;
import dev.modata.solver.internal.ground.state.Terms;
import dev.modata.solver.internal.ground.state.Workspace;
import dev.modata.solver.internal.model.Solution;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * That no binding of a comprehension passes its filter, where a guard holds, enforced for some
 * bindings at a time.
 */
final class Universal implements Deferred {
  /** Later batches grow with what is there, so that even a full expansion takes few rounds. */
  private static final int FIRST_BATCH = 24;

  private static final int MOST_PATIENT_ROUNDS = 8; // Most converge within these.

  /** After those, each round counts as costing as much as writing out so many bindings. */
  private static final long BINDINGS_PER_ROUND = 10_000;

  /** A solution that breaks one binding in this many shows that most of them matter. */
  private static final int WIDESPREAD = 4;

  private static final int DEAR_ROUND_BATCHES = 8; // Where each round is a hard solve.

  private static final int MOST_SAMPLED_BINDINGS = 20_000; // More are never few terms.
  private static final int SAMPLE_STRIDE = 97; // A prime, to miss the period of a product's rows.
  private static final int SMALL_MULTIPLE = 4; // A term takes about so many steps to ground.

  private final Expr each;
  private final int guard;
  private final int[] outerPositions;

  /** Up to this many bindings are all added at once, if adding a few at a time goes badly. */
  private final long affordable;

  /** A round adds this many of the broken bindings or more, if there are so many. */
  private final int leastBatch;

  private final Workspace workspace;
  private final Terms terms;
  private final Expr margin;
  private final Expr candidates;
  private final Set<IntArrayList> added = new HashSet<>();
  private int rounds;
  private boolean complete;

  Universal(
      Expr each,
      int guard,
      int[] outerPositions,
      long affordable,
      int leastBatch,
      Workspace workspace,
      Terms terms) {
    this.leastBatch = leastBatch;
    this.affordable = affordable;
    this.each = each;
    this.guard = guard;
    this.outerPositions = outerPositions;
    this.workspace = workspace;
    this.terms = terms;
    List<Expr> known = new ArrayList<>();
    List<Expr> margins = new ArrayList<>();
    for (Expr conjunct : Conjuncts.of(each.where())) {
      Expr excess = Comparison.excess(conjunct);
      if (conjunct.isKnown()) {
        known.add(conjunct);
      } else if (excess != null && !excess.scans()) {
        margins.add(Exprs.negate(excess));
      }
    }
    margin = margins.isEmpty() ? Exprs.ZERO : Exprs.least(margins);
    candidates = Exprs.each(each.rows(), Exprs.and(known));
  }

  @Override
  public boolean widen() {
    List<IntArrayList> fresh = missing(Math.max(FIRST_BATCH, added.size()));
    add(fresh);
    return !fresh.isEmpty();
  }

  @Override
  public void seed() {
    if (affordable == 0) {
      widen();
      return;
    }
    // A round is dear, and this was left out on a mere bound. A sample tells its true size.
    long before = workspace.work();
    long count = candidateCount(MOST_SAMPLED_BINDINGS);
    if (count < MOST_SAMPLED_BINDINGS) {
      List<IntArrayList> all = missing(count);
      List<IntArrayList> sample =
          IntStream.range(0, all.size())
              .filter(i -> i % SAMPLE_STRIDE == 0)
              .mapToObj(all::get)
              .toList();
      add(sample);
      complete =
          (workspace.work() - before) * SAMPLE_STRIDE
              <= workspace.thresholds.lazyTerms() * (long) SMALL_MULTIPLE;
      add(complete ? missing(count) : List.of());
    }
  }

  private long candidateCount(long enough) {
    workspace.bindings.bind(each.freeRows(), outerPositions);
    long[] count = {0};
    workspace.calculator.forEachBatch(candidates, frame -> (count[0] += frame.size()) < enough);
    return count[0];
  }

  private List<IntArrayList> missing(long wanted) {
    workspace.bindings.bind(each.freeRows(), outerPositions);
    List<IntArrayList> fresh = new ArrayList<>();
    workspace.calculator.forEachBatch(
        candidates,
        frame -> {
          for (int i = 0; i < frame.size() && fresh.size() < wanted; i++) {
            frame.bind(workspace.bindings, i);
            IntArrayList positions = IntArrayList.wrap(workspace.bindings.positions(each.rows()));
            if (!added.contains(positions)) {
              fresh.add(positions);
            }
          }
          return fresh.size() < wanted;
        });
    return fresh;
  }

  @Override
  public @Nullable Runnable repair(Solution solution, OffenderSearch search) {
    List<IntArrayList> offenders = offenders(solution, search);
    return offenders.isEmpty() ? null : () -> add(offenders);
  }

  private List<IntArrayList> offenders(Solution solution, OffenderSearch search) {
    if (complete || !solution.holds(guard)) {
      return List.of();
    }
    int wanted =
        Math.max(affordable > 0 ? DEAR_ROUND_BATCHES * FIRST_BATCH : FIRST_BATCH, added.size() / 2);
    OffenderSearch.Found found =
        search.worst(each, outerPositions, margin, added, Math.max(wanted, leastBatch));
    if (affordable == 0 || found.worst().isEmpty()) {
      return found.worst();
    }
    long worthIt =
        Math.min(
            affordable,
            Math.max(
                WIDESPREAD * found.seen(),
                ++rounds > MOST_PATIENT_ROUNDS ? rounds * BINDINGS_PER_ROUND : 0));
    complete = candidateCount(worthIt + 1) <= worthIt;
    return complete ? missing(Long.MAX_VALUE) : found.worst();
  }

  @Override
  public boolean isComplete() {
    return complete;
  }

  /** Enforces the condition at these bindings. */
  private void add(List<IntArrayList> bindings) {
    workspace.bindings.bind(each.freeRows(), outerPositions);
    for (IntArrayList positions : bindings) {
      workspace.bindings.bind(each.rows(), positions.toIntArray());
      added.add(positions);
      terms.imply(guard, Exprs.not(each.where()));
    }
  }
}
