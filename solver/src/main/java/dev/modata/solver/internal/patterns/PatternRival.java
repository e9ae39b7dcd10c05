package dev.modata.solver.internal.patterns;

import dev.modata.logic.Rational;
import dev.modata.solver.Status;
import dev.modata.solver.internal.model.Linears;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.ModelSolver;
import dev.modata.solver.internal.model.Outcome;
import dev.modata.solver.internal.model.Solution;
import dev.modata.solver.internal.patterns.PatternLp.Pattern;
import dev.modata.solver.internal.search.Contender;
import dev.modata.solver.internal.search.Scheduler;
import dev.modata.solver.internal.search.Subsearch;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.SplittableRandom;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The turns of patterns on a model with alike groups. First their LP gives a bound. Then dives look
 * for a solution that meets it, in turns with a complete search that sees no two namings of the
 * groups: over counts of patterns if those that matter can be listed, and else over ordered groups.
 */
public final class PatternRival implements Contender {
  /** Finding groups costs about this for each variable and constraint, so it waits as long. */
  private static final long HEAD_START_PER_PART = 200;

  private static final long TURN = 5_000_000; // Some tens of milliseconds.

  /** Patterns do this many times the plain search's work, which seldom ends where they apply. */
  private static final int WORK_RATIO = 4;

  /** After some seconds without an end, the two share evenly. */
  private static final long PREFERRED_WORK = 300_000_000;

  /** Most bounds that can be met are met by then, and the complete search begins. */
  private static final int DIVES_ALONE = 4;

  private static final double NOISE = 0.5; // Lets any pattern that is half used come first.

  /** From filling exactly, with large items only to break ties, to much preferring them. */
  private static final double[] GREEDY_POWERS = {1.0001, 1.02, 1.1, 1.3};

  /** Where a greedy fill leaves items over, so many of its last groups are searched afresh. */
  private static final int GROUPS_REFILLED = 3;

  private final Scheduler scheduler;
  private final Model model;
  private final Subsearch search;
  private final boolean byDiagram;
  private final SplittableRandom random;
  private long due;
  private @Nullable AlikeGroups groups;
  private @Nullable PatternLp lp;
  private boolean hasBound;

  /** Whether the relaxation is solved. If that does not settle the model, nothing here will. */
  private boolean isSpent;

  private int dives;
  private int orderedSearches;
  private PatternLp.@Nullable Proof proof;
  private long allowance = TURN;
  private long nextSearch;

  /** How far above the bound the counts look. It grows with each proof that nothing is there. */
  private long reach;

  /** Takes a solver for models on the side, which must not bring patterns in again. */
  public static Contender.Entry entry(ModelSolver solver) {
    return scheduler -> {
      Model model = scheduler.model();
      long parts = (long) model.variableCount() + model.constraints().size();
      return new PatternRival(scheduler, solver, HEAD_START_PER_PART * parts, true);
    };
  }

  PatternRival(Scheduler scheduler, ModelSolver solver, long headStart, boolean byDiagram) {
    this.scheduler = scheduler;
    this.byDiagram = byDiagram;
    model = scheduler.model();
    search = new Subsearch(solver, scheduler.run());
    random = new SplittableRandom(scheduler.run().seed());
    due = headStart;
  }

  @Override
  public long due() {
    return due;
  }

  @Override
  public boolean takeTurn() {
    long before = search.work();
    try {
      groups = groups == null ? AlikeGroups.of(model) : groups;
      if (groups == null) {
        due = NEVER;
        return true;
      }
      if (lp == null) {
        lp = new PatternLp(groups, search, byDiagram);
        start(groups, lp);
      } else if (!isQuick(lp) && before >= nextSearch && !hasBound) {
        searchOrdered(groups);
      } else if (!hasBound) {
        hasBound = bound(groups, lp, before + TURN);
      } else if ((isQuick(lp) && dives < DIVES_ALONE) || before < nextSearch) {
        dive(groups, lp);
      } else if (!searchCounts(groups, lp)) {
        searchOrdered(groups);
      }
      long wait = 1 + (search.work() - before) / (before < PREFERRED_WORK ? WORK_RATIO : 1);
      due = isSpent ? NEVER : due + wait;
    } catch (ArithmeticException tooLarge) {
      due = NEVER;
    }
    return true;
  }

  /** Without diagrams each pattern takes a search, so the ordered search does not wait for them. */
  private static boolean isQuick(PatternLp lp) {
    return lp.pricers().stream().allMatch(pricer -> pricer.hasDiagram() || !pricer.kind.isGroup());
  }

  private void start(AlikeGroups groups, PatternLp lp) {
    hasBound = !lp.start();
    if (!isQuick(lp)) {
      isSpent = groups.kinds().stream().allMatch(kind -> kind.count() == 1);
      return;
    }
    GreedyFill best =
        Arrays.stream(GREEDY_POWERS)
            .mapToObj(power -> GreedyFill.of(groups, lp, power))
            .min(
                Comparator.comparingLong(GreedyFill::owed)
                    .thenComparingInt(fill -> fill.patterns().size()))
            .orElseThrow();
    int kept = best.patterns().size() - (best.owed() == 0 ? 0 : GROUPS_REFILLED);
    if (kept > 0) {
      complete(groups, best.patterns().subList(0, kept));
    }
  }

  /** Prices until the work passes a limit, and tells whether the bound can rise no further. */
  private boolean bound(AlikeGroups groups, PatternLp lp, long workLimit) {
    long[][] highs = new LinkRooms(groups).highs();
    boolean going = true;
    while (going && search.work() < workLimit && !search.shouldStop()) {
      going = lp.solve() && lp.improve(highs);
      proof = lp.proof();
      if (proof != null) {
        // Costs differ from the offset by integers, and with no objective they are zero.
        Rational offset = groups.cost().offset();
        prove(groups, proof.bound().subtract(offset).ceiling().add(offset));
      }
    }
    return !going;
  }

  private void dive(AlikeGroups groups, PatternLp lp) {
    Rational best = scheduler.found().cost();
    double ceiling =
        best == null ? Double.POSITIVE_INFINITY : best.doubleValue() - 1 + PatternLp.TOLERANCE;
    search.charge(TURN / DIVES_ALONE);
    List<Pattern> used =
        new PatternDive(groups, lp, search).run(ceiling, dives++ == 0 ? 0 : NOISE, random);
    if (used != null) {
      complete(groups, used);
    }
  }

  private void complete(AlikeGroups groups, List<Pattern> used) {
    complete(
        groups, k -> used.stream().filter(pattern -> pattern.kind() == k).map(Pattern::values));
  }

  private boolean searchCounts(AlikeGroups groups, PatternLp lp) {
    if (proof == null) {
      return false;
    }
    Rational offset = groups.cost().offset();
    Rational least = Objects.requireNonNullElse(scheduler.found().bound(), offset);
    Rational toBeat = least.subtract(offset).floor().add(offset).add(Rational.of(reach + 1));
    toBeat = toBeat.min(Objects.requireNonNullElse(scheduler.found().cost(), toBeat));
    PatternCounts counts =
        PatternCounts.of(groups, lp.pricers(), proof, toBeat.subtract(Rational.ONE));
    if (counts == null) {
      proof = reach == 0 ? null : proof;
      reach = 0;
      return false;
    }
    Outcome outcome = searchBelow(counts.model, groups, toBeat);
    reach = outcome.status() == Status.INFEASIBLE ? 2 * reach + 1 : reach;
    Solution solution = outcome.solution();
    if (solution != null) {
      complete(groups, k -> counts.used(k, solution));
    }
    return true;
  }

  /** Solves a relaxation that lacks only the solutions from some cost up, and reports its proof. */
  private Outcome searchBelow(Model relaxed, AlikeGroups groups, @Nullable Rational toBeat) {
    long before = search.work();
    Outcome outcome = search.solve(relaxed, allowance);
    nextSearch = search.work() + (search.work() - before) / WORK_RATIO;
    Rational bound = outcome.bound();
    if (outcome.status() == Status.INFEASIBLE) {
      prove(groups, toBeat);
    } else {
      isSpent =
          outcome.status() == Status.OPTIMAL
              || (model.objective() == null && outcome.solution() != null);
      allowance *= relaxed.objective() == null && outcome.solution() != null ? 1 : 2;
      if (bound != null && relaxed.objective() != null) {
        prove(groups, toBeat == null ? bound : bound.min(toBeat));
      }
    }
    return outcome;
  }

  /** Reports that no solution costs less than this, or with null that there is none. */
  private void prove(AlikeGroups groups, @Nullable Rational least) {
    boolean refutes =
        least == null || least.compareTo(Objects.requireNonNull(groups.cost().high(model))) > 0;
    scheduler.report(Outcome.OWN_SEARCH, found -> found.exhaustBelow(refutes ? null : least));
  }

  private void searchOrdered(AlikeGroups groups) {
    Model ordered = OrderedGroups.of(groups, model);
    Rational toBeat = scheduler.found().cost();
    if (toBeat != null) {
      Linears.addAtMostZero(ordered, Literals.TRUE, groups.cost().plus(toBeat.negate()), true);
      // Every other time any better solution will do, which lets learning lead where the LP is
      // weak.
      ordered.minimize(orderedSearches++ % 2 == 0 ? null : model.objective());
    }
    Solution solution = searchBelow(ordered, groups, toBeat).solution();
    if (solution != null) {
      complete(
          groups,
          k ->
              groups.kinds().get(k).members().stream()
                  .map(
                      member ->
                          IntStream.of(member)
                              .mapToLong(v -> solution.values()[v].longValueExact())
                              .toArray()));
    }
  }

  /** Gives each kind's patterns to its groups, the fullest first, and solves for the rest. */
  private void complete(AlikeGroups groups, IntFunction<Stream<long[]>> patternsOfKind) {
    Model fixed = model.copy();
    for (int k = 0; k < groups.kinds().size(); k++) {
      GroupKind kind = groups.kinds().get(k);
      List<long[]> patterns =
          patternsOfKind
              .apply(k)
              .sorted(
                  Comparator.comparingLong(
                      values -> -Arrays.stream(values, 1, values.length).sum()))
              .toList();
      for (int group = 0;
          kind.isGroup() && group < Math.min(kind.count(), patterns.size());
          group++) {
        for (int own = 1; own < kind.size(); own++) {
          Rational value = Rational.of(patterns.get(group)[own]);
          fixed.restrict(kind.members().get(group)[own], value, value);
        }
      }
    }
    Solution solution = search.solve(fixed, TURN).solution();
    if (solution != null) {
      scheduler.report(
          Outcome.OWN_SEARCH,
          found -> found.offer(solution, groups.cost().valueAt(solution.values())));
    }
  }
}
