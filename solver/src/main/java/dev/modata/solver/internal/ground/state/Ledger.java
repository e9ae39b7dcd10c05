package dev.modata.solver.internal.ground.state;

import dev.modata.logic.internal.normal.Row;
import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.GoalPlan;
import dev.modata.solver.internal.model.Model;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;

/** What each goal costs, over all the groundings of one solve. It never affects an answer. */
public final class Ledger {
  /** A row that stays data burdens the search about this much less than a term does. */
  private static final int ROWS_PER_TERM = 64;

  /** One goal's part. */
  public static final class Account {
    private final Set<String> methods = new LinkedHashSet<>();
    private final Set<Scan> loops = new LinkedHashSet<>();
    private long tableRows;
    private long writtenRows;
    private long variables;
    private long constraints;
    private long terms;
    private long nanos;

    public void note(String method, List<Row> rows) {
      methods.add(method);
      for (Row row : rows) {
        tableRows = Math.max(tableRows, row.size());
      }
    }

    public void noteLoop(Scan scan, int rows) {
      loops.add(scan);
      writtenRows += rows;
    }

    public void addTerms(int count) {
      terms += count;
    }

    /** Returns the comprehensions that were written out row by row. */
    public Collection<Scan> loops() {
      return loops;
    }

    public long tableRows() {
      return tableRows;
    }

    public long writtenRows() {
      return writtenRows;
    }

    private double weight() {
      return (double) terms + (double) tableRows / ROWS_PER_TERM;
    }
  }

  private final long start = System.nanoTime();
  private final Map<GoalPlan.Key, Account> accounts = new LinkedHashMap<>();
  private Account current = new Account();

  public Account account(GoalPlan.Key key) {
    return accounts.computeIfAbsent(key, unused -> new Account());
  }

  /** Returns the account that is being charged, or between charges one that nobody reads. */
  public Account current() {
    return current;
  }

  /** Runs a step, and charges its time and what it adds to the model, even if it is stopped. */
  public void charge(Account account, Model model, Runnable step) {
    Account outer = current;
    int variables = model.variableCount();
    int constraints = model.constraints().size();
    long before = System.nanoTime();
    current = account;
    try {
      step.run();
    } finally {
      current = outer;
      account.nanos += System.nanoTime() - before;
      account.variables += model.variableCount() - variables;
      for (Constraint added :
          model.constraints().subList(constraints, model.constraints().size())) {
        account.constraints++;
        added.forEachOperand(variable -> account.terms += variable == 0 ? 0 : 1);
      }
    }
  }

  public List<GoalPlan> plans(Function<Account, String> advice) {
    return accounts.entrySet().stream()
        .map(
            entry -> {
              Account own = entry.getValue();
              return new GoalPlan(
                  entry.getKey(),
                  List.copyOf(own.methods),
                  own.tableRows,
                  own.writtenRows,
                  own.variables,
                  own.constraints,
                  own.terms,
                  advice.apply(own));
            })
        .toList();
  }

  /**
   * Returns the goals, the dearest first. Each costs the time charged to it, and of the rest, which
   * the search took, its share of the model.
   */
  public List<GoalPlan.Key> dearestFirst() {
    double weights = 1 + accounts.values().stream().mapToDouble(Account::weight).sum();
    long search =
        System.nanoTime() - start - accounts.values().stream().mapToLong(own -> own.nanos).sum();
    Comparator<Account> byCost =
        Comparator.comparingDouble(
            own -> (double) own.nanos + (double) search * own.weight() / weights);
    return accounts.entrySet().stream()
        .sorted(Map.Entry.comparingByValue(byCost.reversed()))
        .map(Map.Entry::getKey)
        .toList();
  }
}
