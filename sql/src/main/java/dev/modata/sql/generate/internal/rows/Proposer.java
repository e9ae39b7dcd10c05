package dev.modata.sql.generate.internal.rows;

import dev.modata.sql.generate.internal.plan.Demand;
import dev.modata.sql.generate.internal.plan.Demand.Rule;
import dev.modata.sql.generate.internal.plan.Demand.Unique;
import dev.modata.sql.generate.internal.plan.Sheet;
import dev.modata.sql.generate.internal.rows.Candidate.Aim;
import dev.modata.sql.generate.internal.rows.Subgoal.Move;
import dev.modata.sql.generate.internal.rows.Subgoal.Test;
import dev.modata.sql.generate.internal.values.Allowed;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Proposes rows: a first version, or one that changes the cells to blame for a row's faults. */
final class Proposer {
  /** The rounds that follow the checks closely. Rows that outlast them need more chance. */
  private static final int TIDY_ROUNDS = 3;

  /** Each step of effort widens a range fourfold, so this many reach any free value. */
  private static final int MOST_EFFORT = 8;

  private static final int KEY_TRIES = 12;
  private static final double NOISE = 0.1;

  private final Sheet sheet;
  private final BitSet free;
  private final Allowed[] base;
  private final Allowed[] unpatterned;
  private final List<Aim> aims;
  private final List<KeyRegister> plainKeys;
  private final CellDrawer drawer;
  private final SplittableRandom random;

  Proposer(
      Sheet sheet,
      BitSet free,
      Allowed[] base,
      List<Aim> aims,
      List<KeyRegister> keys,
      CellDrawer drawer,
      SplittableRandom random) {
    this.sheet = sheet;
    this.free = free;
    this.base = base;
    this.unpatterned = Arrays.stream(base).map(Allowed::withoutPatterns).toArray(Allowed[]::new);
    this.aims = aims;
    this.plainKeys = keys.stream().filter(KeyRegister::isPlain).toList();
    this.drawer = drawer;
    this.random = random;
  }

  /** Plausible text often matches a pattern anyway, and looks better than text made from it. */
  @Nullable String[] first(int row, BitSet columns) {
    Sketch sketch = new Sketch(row, sheet.rows().get(row), unpatterned, new BitSet());
    drawer.draw(sketch, columns, 0);
    avoidTakenKeys(sketch);
    return sketch.cells();
  }

  /** Copies the cells of failed checks from a row that passes them. */
  @Nullable String[] borrow(Candidate current, @Nullable String[] donor) {
    @Nullable String[] cells = current.cells().clone();
    for (Aim aim : current.unmet()) {
      aim.columns().stream().filter(free::get).forEach(c -> cells[c] = donor[c]);
    }
    return cells;
  }

  /**
   * Changes a column of each failed test, and the columns of each other fault.
   *
   * @param age how many rounds there have been; later ones take more liberties
   */
  @Nullable String[] next(Candidate current, List<Demand> faults, int age) {
    Sketch sketch = new Sketch(current.row(), current.cells().clone(), base.clone(), new BitSet());
    BitSet changed = new BitSet();
    List<Test> kept = new ArrayList<>();
    List<Test> failed = new ArrayList<>();
    for (Aim aim : aims) {
      if (aim.rows().test(current.row() - sheet.given())) {
        List<Test> tests = new ArrayList<>();
        aim.goal().choose(current.facts(), random, tests);
        int before = failed.size();
        boolean unmet = current.unmet().stream().anyMatch(each -> each.probe() == aim.probe());
        for (Test test : tests) {
          (unmet && !test.holds(current.facts()) ? failed : kept).add(test);
        }
        if (unmet && failed.size() == before) {
          scramble(aim.columns(), sketch, changed);
        }
      }
    }
    failed.forEach(test -> mend(test, current.facts(), sketch, changed, age));
    int effort = 0;
    for (Demand fault : faults) {
      if (!(fault instanceof Rule)) {
        changed.or(fault.columns());
        effort = fault instanceof Unique ? 1 + random.nextInt(Math.min(age, MOST_EFFORT)) : effort;
      }
    }
    for (Test test : kept) {
      for (Move move : test.moves()) {
        if (changed.get(move.column()) && !move.reads().intersects(changed)) {
          narrow(sketch, List.of(move), current.facts());
        }
      }
    }
    drawer.draw(sketch, changed, age > TIDY_ROUNDS && effort == 0 ? random.nextInt(2) : effort);
    avoidTakenKeys(sketch);
    return sketch.cells();
  }

  /** Prefers to move the last column of a test, so that chains of comparisons settle in order. */
  private void mend(Test test, @Nullable String[] facts, Sketch sketch, BitSet changed, int age) {
    int[] columns =
        test.moves().stream()
            .mapToInt(Move::column)
            .filter(free::get)
            .distinct()
            .sorted()
            .toArray();
    if (columns.length > 0 && (age < TIDY_ROUNDS || random.nextDouble() > NOISE)) {
      int column = columns[age < TIDY_ROUNDS ? columns.length - 1 : random.nextInt(columns.length)];
      if (narrow(
          sketch, test.moves().stream().filter(move -> move.column() == column).toList(), facts)) {
        changed.set(column);
        return;
      }
    }
    scramble(test.columns(), sketch, changed);
  }

  /** Applies moves on one column, unless they leave it no value. */
  private static boolean narrow(Sketch sketch, List<Move> moves, @Nullable String[] facts) {
    int column = moves.get(0).column();
    Allowed narrowed = sketch.allowed()[column].copy();
    moves.forEach(move -> move.apply(narrowed, facts));
    boolean possible = narrowed.count() > 0 || narrowed.isOnlyNull();
    if (possible) {
      sketch.allowed()[column] = narrowed;
    }
    return possible;
  }

  private void scramble(BitSet columns, Sketch sketch, BitSet changed) {
    int[] open = columns.stream().filter(free::get).toArray();
    int surely = open.length == 0 ? 0 : random.nextInt(open.length);
    for (int i = 0; i < open.length; i++) {
      if (i == surely || random.nextBoolean()) {
        changed.set(open[i]);
        sketch.wild().set(open[i]);
      }
    }
  }

  /** Draws a taken key again with growing effort, and then counts through its values. */
  private void avoidTakenKeys(Sketch sketch) {
    for (int tries = 1; tries <= KEY_TRIES; tries++) {
      KeyRegister taken =
          plainKeys.stream().filter(key -> !key.isFree(sketch)).findFirst().orElse(null);
      if (taken == null) {
        break;
      }
      BitSet columns = taken.key().columns();
      if (tries < KEY_TRIES) {
        drawer.draw(
            sketch, columns, tries / 2 + (tries > KEY_TRIES / 2 ? tries - KEY_TRIES / 2 : 0));
      } else {
        countOn(taken, sketch, columns);
      }
    }
    plainKeys.forEach(key -> key.promise(sketch));
  }

  private void countOn(KeyRegister key, Sketch sketch, BitSet columns) {
    @Nullable String[] cells = sketch.cells();
    @Nullable String[] before = cells.clone();
    BooleanSupplier suits =
        () ->
            columns.stream().allMatch(c -> cells[c] == null || sketch.allowed()[c].admits(cells[c]))
                && drawer.complete(sketch, columns)
                && plainKeys.stream()
                    .allMatch(
                        other ->
                            !other.key().columns().intersects(columns) || other.isFree(sketch));
    if (!key.advance(sketch, suits)) {
      System.arraycopy(before, 0, cells, 0, cells.length);
      columns.stream()
          .filter(c -> free.get(c) && sketch.allowed()[c].nullable())
          .forEach(c -> cells[c] = null);
    }
  }
}
