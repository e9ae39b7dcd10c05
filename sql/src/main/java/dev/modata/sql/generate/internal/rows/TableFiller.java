package dev.modata.sql.generate.internal.rows;

import dev.modata.sql.generate.internal.plan.Demand;
import dev.modata.sql.generate.internal.plan.Demand.Presence;
import dev.modata.sql.generate.internal.plan.Demand.Reference;
import dev.modata.sql.generate.internal.plan.Demand.Rule;
import dev.modata.sql.generate.internal.plan.Demand.Unique;
import dev.modata.sql.generate.internal.plan.Scratch;
import dev.modata.sql.generate.internal.plan.Sheet;
import dev.modata.sql.generate.internal.rows.Candidate.Aim;
import dev.modata.sql.generate.internal.terms.DuckSql;
import dev.modata.sql.generate.internal.terms.RowTerm;
import dev.modata.sql.generate.internal.values.Allowed;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Fills columns of one table by local search. Each round proposes new versions of the rows that
 * have faults, has DuckDB test them all at once, and keeps for each row the best that is no worse.
 * When rounds stop helping, the rows that remain go to the solver.
 */
final class TableFiller {
  private static final int CANDIDATES_PER_ROUND = 2000;
  private static final int MOST_VERSIONS = 200;
  private static final int MOST_ROUNDS = 120;
  private static final int PATIENCE = 5;
  private static final double LEAST_PROGRESS = 0.02;
  private static final int FAULT_WEIGHT = 1000;

  private final Sheet sheet;
  private final List<Demand> demands;
  private final BitSet free;
  private final Probes probes;
  private final List<Aim> aims = new ArrayList<>();
  private final List<KeyRegister> keys = new ArrayList<>();
  private final List<Parents> parents = new ArrayList<>();
  private final List<Candidate> rows = new ArrayList<>();
  private final Proposer proposer;
  private final SplittableRandom random;

  /** Prepares to meet the demands by changing only the free columns. */
  TableFiller(
      Sheet sheet,
      List<Demand> demands,
      List<Wish> wishes,
      BitSet free,
      Scratch scratch,
      Dice dice) {
    this.sheet = sheet;
    this.demands = demands;
    this.free = free;
    this.random = dice.random();
    probes = new Probes(sheet, scratch);
    for (Demand demand : demands) {
      if (demand instanceof Rule rule) {
        aims.add(aim(rule, rule.condition(), row -> true));
      } else if (demand instanceof Unique key) {
        keys.add(new KeyRegister(key, probes));
      }
    }
    wishes.forEach(wish -> aims.add(aim(null, wish.condition(), wish.rows())));
    Allowed[] base = ColumnLimits.of(sheet, aims, free);
    for (Demand demand : demands) {
      if (demand instanceof Reference reference) {
        parents.add(new Parents(sheet, reference, base));
        ColumnLimits.requireParents(parents.get(parents.size() - 1), base);
      }
    }
    for (KeyRegister key : keys.stream().filter(KeyRegister::isPlain).toList()) {
      key.prepare(free, parents, base);
      ColumnLimits.requireRoom(sheet, key, base, free);
    }
    proposer =
        new Proposer(
            sheet, free, base, aims, keys, new CellDrawer(sheet, free, parents, dice), random);
  }

  private Aim aim(@Nullable Rule rule, RowTerm condition, IntPredicate applies) {
    int probe = probes.add(DuckSql.passes(condition), condition.columns());
    return new Aim(rule, new Subgoals(probes).of(condition), probe, condition.columns(), applies);
  }

  /** Draws the given columns of the new rows, and then whatever else it takes. */
  void fill(BitSet columns, Mender mender) {
    enter(sheet.given());
    for (Candidate given : rows) {
      for (KeyRegister key : keys) {
        if (key.rival(key.value(given.cells(), given.facts()), given.row()) >= 0) {
          // A repeated key means that the row was skipped ON CONFLICT, or has changed since.
          sheet.doubtful().set(given.row());
        }
      }
    }
    for (int row = sheet.given(); row < sheet.rows().size(); row++) {
      sheet.rows().set(row, proposer.first(row, columns));
    }
    enter(sheet.rows().size());
    improve(false);
    List<Candidate> faulty = faulty();
    if (!faulty.isEmpty()) {
      List<Integer> mended = faulty.stream().map(Candidate::row).toList();
      mender.mend(sheet, mended, blamed(faulty), demands);
      faulty.forEach(this::release);
      judge(mended, mended.stream().map(sheet.rows()::get).toList()).forEach(this::adopt);
      improve(true);
      faulty = faulty();
    }
    if (!faulty.isEmpty()) {
      Demand fault = faults(faulty.get(0)).get(0);
      int room = sheet.wanted() - faulty.size();
      boolean crowded = room > 0 || (fault instanceof Unique && sheet.given() > 0);
      throw new Shortfall(
          fault, "found no values that meet it", "", crowded ? room : Shortfall.NO_ROOM);
    }
  }

  /** Returns the free columns of the rows' faults, and those that checks tie to them. */
  private BitSet blamed(List<Candidate> faulty) {
    BitSet blamed = new BitSet();
    faulty.forEach(row -> faults(row).forEach(fault -> blamed.or(fault.columns())));
    for (int before = -1; before != blamed.cardinality(); ) {
      before = blamed.cardinality();
      for (Demand demand : demands) {
        if (demand instanceof Rule && demand.columns().intersects(blamed)) {
          blamed.or(demand.columns());
        }
      }
    }
    blamed.and(free);
    return blamed;
  }

  /** Takes in the sheet's rows up to a number, as they stand. */
  private void enter(int end) {
    List<Integer> numbers = IntStream.range(rows.size(), end).boxed().toList();
    for (Candidate row : judge(numbers, sheet.rows().subList(rows.size(), end))) {
      rows.add(row);
      adopt(row);
    }
  }

  private List<Candidate> judge(List<Integer> numbers, List<@Nullable String[]> versions) {
    List<@Nullable String[]> facts = versions.isEmpty() ? List.of() : probes.evaluate(versions);
    List<Candidate> judged = new ArrayList<>();
    for (int i = 0; i < versions.size(); i++) {
      judged.add(judge(numbers.get(i), versions.get(i), facts.get(i)));
    }
    return judged;
  }

  private Candidate judge(int row, @Nullable String[] cells, @Nullable String[] facts) {
    List<Demand> faults = new ArrayList<>();
    List<Aim> unmet = new ArrayList<>();
    if (row >= sheet.given()) {
      for (Aim aim : aims) {
        if (aim.rows().test(row - sheet.given()) && !"true".equals(facts[aim.probe()])) {
          unmet.add(aim);
          Optional.ofNullable(aim.rule()).ifPresent(faults::add);
        }
      }
      for (Parents each : parents) {
        if (!each.holds(cells) || each.lacksValue(cells)) {
          faults.add(each.reference());
        }
      }
      for (Demand demand : demands) {
        if (demand instanceof Presence && cells[demand.columns().nextSetBit(0)] == null) {
          faults.add(demand);
        }
      }
    }
    return new Candidate(row, cells, facts, faults, unmet);
  }

  private void adopt(Candidate row) {
    rows.set(row.row(), row);
    sheet.rows().set(row.row(), row.cells());
    keys.forEach(key -> key.claim(key.value(row.cells(), row.facts()), row.row()));
  }

  private void release(Candidate row) {
    keys.forEach(key -> key.release(key.value(row.cells(), row.facts()), row.row()));
  }

  /** Returns what a row breaks, with the keys that other rows hold now. */
  private List<Demand> faults(Candidate row) {
    List<Demand> faults = new ArrayList<>(row.faults());
    for (KeyRegister key : keys) {
      if (key.rival(key.value(row.cells(), row.facts()), row.row()) >= 0) {
        faults.add(key.key());
      }
    }
    return faults;
  }

  private long badness(Candidate row) {
    return (long) FAULT_WEIGHT * faults(row).size()
        + row.unmet().stream().filter(aim -> aim.rule() == null).count();
  }

  private List<Candidate> faulty() {
    return select(row -> !faults(row).isEmpty());
  }

  /** A row whose rival has moved on claims its key first, so that no two rows think it theirs. */
  private List<Candidate> select(Predicate<Candidate> test) {
    List<Candidate> fresh = List.copyOf(rows.subList(sheet.given(), rows.size()));
    fresh.forEach(this::adopt);
    return fresh.stream().filter(test).toList();
  }

  /**
   * Runs rounds while they help. A last resort also copies other rows' cells and takes their keys.
   */
  private void improve(boolean lastResort) {
    long best = Long.MAX_VALUE;
    int idle = 0;
    for (int round = 1; round <= MOST_ROUNDS; round++) {
      List<Candidate> pending = lastResort ? faulty() : select(row -> badness(row) > 0);
      long total = pending.stream().mapToLong(this::badness).sum();
      idle = total < best * (1 - LEAST_PROGRESS) ? 0 : idle + 1;
      best = Math.min(best, total);
      if (pending.isEmpty()
          || idle > (lastResort && pending.size() < MOST_VERSIONS ? MOST_ROUNDS / 3 : PATIENCE)) {
        return;
      }
      runRound(pending, round, lastResort);
    }
  }

  private void runRound(List<Candidate> pending, int round, boolean lastResort) {
    int versions =
        Math.max(
            1,
            Math.min(
                Math.min(MOST_VERSIONS, round * round * round),
                CANDIDATES_PER_ROUND / pending.size()));
    List<Candidate> donors = lastResort ? select(row -> row.unmet().isEmpty()) : List.of();
    keys.forEach(KeyRegister::startRound);
    List<Integer> numbers = new ArrayList<>();
    List<@Nullable String[]> proposals = new ArrayList<>();
    for (int version = 0; version < versions; version++) {
      for (Candidate row : pending) {
        numbers.add(row.row());
        proposals.add(
            !donors.isEmpty() && !row.unmet().isEmpty() && random.nextBoolean()
                ? proposer.borrow(row, donors.get(random.nextInt(donors.size())).cells())
                : proposer.next(row, faults(row), round));
      }
    }
    for (Candidate proposal : judge(numbers, proposals)) {
      Candidate current = rows.get(proposal.row());
      long badness = badness(current);
      if (badness > 0 && badness(proposal) <= badness) {
        release(current);
        adopt(proposal);
      }
    }
    if (lastResort) {
      pending.forEach(row -> evictRivals(rows.get(row.row())));
    }
  }

  /**
   * Hands a row's one fault on to the new row that holds its key, which may have other ways out.
   */
  private void evictRivals(Candidate row) {
    if (row.faults().isEmpty() && faults(row).size() == 1) {
      for (KeyRegister key : keys) {
        String value = key.value(row.cells(), row.facts());
        int rival = key.rival(value, row.row());
        if (rival >= sheet.given()) {
          key.release(value, rival);
          key.claim(value, row.row());
        }
      }
    }
  }
}
