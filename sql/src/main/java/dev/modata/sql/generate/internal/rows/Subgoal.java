package dev.modata.sql.generate.internal.rows;

import dev.modata.sql.generate.internal.values.Allowed;
import java.util.BitSet;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** A condition with its negations pushed inwards, and with ways to make each test come true. */
sealed interface Subgoal {
  /** Tells whether it holds on a row, given the row's {@link Probes}. */
  boolean holds(@Nullable String[] facts);

  /** Collects tests that together would make it hold, and keeps to alternatives that already do. */
  void choose(@Nullable String[] facts, SplittableRandom random, List<Test> tests);

  /** A way to narrow a column; with a probe, it takes that probe's value on the row. */
  record Move(int column, int probe, BitSet reads, BiConsumer<Allowed, String> narrowing) {
    static final int NO_PROBE = -1;

    void apply(Allowed allowed, @Nullable String[] facts) {
      String value = probe == NO_PROBE ? "" : facts[probe];
      if (value != null) {
        narrowing.accept(allowed, value);
      }
    }
  }

  /** One test, which a NULL passes unless it is strict. */
  record Test(int probe, boolean wanted, boolean strict, BitSet columns, List<Move> moves)
      implements Subgoal {
    @Override
    public boolean holds(@Nullable String[] facts) {
      return facts[probe] == null ? !strict : facts[probe].equals("true") == wanted;
    }

    @Override
    public void choose(@Nullable String[] facts, SplittableRandom random, List<Test> tests) {
      tests.add(this);
    }
  }

  /** A conjunction. */
  record All(List<Subgoal> goals) implements Subgoal {
    @Override
    public boolean holds(@Nullable String[] facts) {
      return goals.stream().allMatch(goal -> goal.holds(facts));
    }

    @Override
    public void choose(@Nullable String[] facts, SplittableRandom random, List<Test> tests) {
      goals.forEach(goal -> goal.choose(facts, random, tests));
    }
  }

  /** A disjunction. */
  record Any(List<Subgoal> goals) implements Subgoal {
    @Override
    public boolean holds(@Nullable String[] facts) {
      return goals.stream().anyMatch(goal -> goal.holds(facts));
    }

    @Override
    public void choose(@Nullable String[] facts, SplittableRandom random, List<Test> tests) {
      List<Subgoal> holding = goals.stream().filter(goal -> goal.holds(facts)).toList();
      List<Subgoal> open = holding.isEmpty() ? goals : holding;
      if (!open.isEmpty()) {
        open.get(random.nextInt(open.size())).choose(facts, random, tests);
      }
    }
  }
}
