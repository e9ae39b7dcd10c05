package dev.modata.solver.internal.search;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.cuts.Relaxation;
import dev.modata.solver.internal.kernel.Agenda;
import dev.modata.solver.internal.kernel.Auditor;
import dev.modata.solver.internal.kernel.Clauses;
import dev.modata.solver.internal.kernel.Kernel;
import dev.modata.solver.internal.kernel.NewClauses;
import dev.modata.solver.internal.kernel.Reason;
import dev.modata.solver.internal.kernel.Theory;
import dev.modata.solver.internal.kernel.TheoryObjective;
import dev.modata.solver.internal.kernel.Trail;
import dev.modata.solver.internal.model.Run;
import dev.modata.solver.internal.theory.linear.LinearPropagator;
import dev.modata.solver.internal.theory.linear.NarrowRow;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Runs clauses, rows and theories to a common fixpoint, and moves them between levels together. */
final class Propagation implements Kernel {
  private static final int POLL_MASK = 15;
  private static final int WORK_PER_CALL = 50; // A theory's call, in steps of a clause.

  private final Run run;
  private final Trail trail;
  private final Clauses clauses;
  private final LinearPropagator linears;
  private final int linearsId;
  private final Agenda agenda;
  private final Brancher brancher;
  private final NewClauses newClauses;
  private final List<NarrowRow> loadedRows = new ArrayList<>();
  private boolean loading = true;
  private @Nullable TheoryObjective objective;

  /** By variable, the id of the theory that guides it; 0, the id of the clauses, for none. */
  private int[] guides = new int[0];

  private int decidedView;
  private long decidedBound;
  private long theoryCalls;
  private long charged;

  Propagation(int capacity, Run run, @Nullable Auditor auditor) {
    this.run = run;
    trail = new Trail(capacity, auditor);
    clauses = new Clauses(trail);
    linears = new LinearPropagator(trail, run);
    linearsId = trail.addExplainer(linears);
    linears.setId(linearsId);
    agenda = new Agenda(trail);
    brancher = new Brancher(trail, capacity, run.seed());
    newClauses = new NewClauses(trail);
  }

  @Override
  public Trail trail() {
    return trail;
  }

  @Override
  public Run run() {
    return run;
  }

  Clauses clauses() {
    return clauses;
  }

  Brancher brancher() {
    return brancher;
  }

  /** Returns a count that grows roughly with the time spent propagating. */
  long work() {
    return clauses.work() + linears.work() + WORK_PER_CALL * theoryCalls + charged;
  }

  @Override
  public void charge(long work) {
    charged += work;
  }

  @Override
  public int register(Theory theory, Cost cost) {
    return agenda.register(theory, cost);
  }

  @Override
  public void watch(int theory, int view, int tag) {
    agenda.watch(theory, view, tag);
  }

  @Override
  public void schedule(int theory) {
    agenda.schedule(theory);
  }

  void scheduleAll() {
    agenda.scheduleAll();
  }

  @Override
  public int newVariable(long low, long high) {
    int variable = trail.addVariable(low, high);
    brancher.add(variable, true);
    return variable;
  }

  /** Adds a variable that the search never splits, and so need not be fixed in a solution. */
  int newAuxiliary(long low, long high) {
    int variable = trail.addVariable(low, high);
    brancher.add(variable, false);
    return variable;
  }

  @Override
  public void forbid(Reason facts) {
    newClauses.forbid(facts);
  }

  @Override
  public void addClause(int... literals) {
    newClauses.require(literals);
  }

  @Override
  public void addLinear(int guard, int[] variables, long[] coefficients, long high) {
    addRow(new NarrowRow(guard, variables, coefficients, NarrowRow.NO_LOW, high));
  }

  void addRow(NarrowRow row) {
    linears.add(row);
    if (loading) {
      loadedRows.add(row);
    }
  }

  /** Adds a row that the LP has no use for. */
  void addRowOutsideLp(NarrowRow row) {
    linears.add(row);
  }

  /** Ends loading, and returns the rows that were added during it. */
  List<NarrowRow> finishLoading() {
    loading = false;
    return loadedRows;
  }

  @Override
  public void restrict(int variable, long[] values) {
    if (!trail.restrict(variable, values)) {
      trail.fail(trail.reason());
    }
  }

  @Override
  public void minimize(TheoryObjective objective) {
    this.objective = objective;
  }

  @Nullable TheoryObjective objective() {
    return objective;
  }

  @Override
  public void guide(int theory, int variable) {
    if (variable >= guides.length) {
      guides = Arrays.copyOf(guides, Math.max(trail.variableCount(), 2 * variable));
    }
    guides[variable] = theory;
  }

  @Override
  public void prefer(int variable, long value) {
    brancher.prefer(variable, value);
  }

  @Override
  public void rank(int variable, int rank) {
    brancher.rank(variable, rank);
  }

  @Override
  public void decide(int view, long bound) {
    decidedView = view;
    decidedBound = bound;
  }

  /** Lets the variable's guide, if it has one, open a level; tells whether it did. */
  boolean branchByGuide(int variable) {
    if (variable >= guides.length
        || guides[variable] == 0
        || !agenda.call(guides[variable]).branch(variable)) {
      return false;
    }
    trail.decide(decidedView, decidedBound);
    return true;
  }

  /** Returns false on a conflict. It may jump back, and ends early if the run should stop. */
  boolean propagate() {
    while (!trail.hasFailed()) {
      if (!newClauses.isEmpty()) {
        install(newClauses.next());
        continue;
      }
      if (!clauses.propagate()) {
        break;
      }
      int size = trail.size();
      if (!linears.propagate() || trail.size() > size) {
        continue;
      }
      int theory = agenda.nextDue();
      if (theory < 0) {
        return true;
      }
      if (!agenda.call(theory).propagate()) {
        agenda.schedule(theory);
        requireFailure();
      } else if ((++theoryCalls & POLL_MASK) == 0 && run.shouldStop()) {
        return !trail.hasFailed();
      }
    }
    return false;
  }

  /** Propagates and solves the LP by turns until both are quiet, or its work passes a limit. */
  Relaxation.State propagateWith(Relaxation relaxation, long workLimit) {
    while (propagate()) {
      if (relaxation.isCurrent()) {
        return Relaxation.State.SOLVED;
      }
      Relaxation.State state = relaxation.solve(workLimit);
      if (state != Relaxation.State.SOLVED) {
        return state;
      }
    }
    return Relaxation.State.REFUTED;
  }

  private void requireFailure() {
    if (!trail.hasFailed()) {
      throw new IllegalStateException("A theory failed without reporting a conflict");
    }
  }

  /** Attaches a clause whose best two watches come first; null stands for one that always holds. */
  private void install(@Nullable Reason clause) {
    if (clause == null) {
      return;
    }
    if (clause.size() == 0) {
      trail.fail(clause);
      return;
    }
    int first = newClauses.falseLevel(clause.view(0), clause.bound(0));
    int second = clause.size() == 1 ? 0 : newClauses.falseLevel(clause.view(1), clause.bound(1));
    boolean satisfied = clause.size() > 1 && trail.bound(clause.view(0)) >= clause.bound(0);
    if (second == NewClauses.NEVER || satisfied) {
      clauses.add(clause, Clauses.PERMANENT);
    } else if (first == second) {
      backtrack(first - 1);
      clauses.add(clause, Clauses.PERMANENT);
    } else {
      assertClause(clause, second, Clauses.PERMANENT);
    }
  }

  /** Jumps to a level where all but a clause's first fact are false, and pushes that fact. */
  void assertClause(Reason clause, int level, int glue) {
    backtrack(level);
    if (clause.size() == 1) {
      trail.push(clause.view(0), clause.bound(0), Trail.NO_SOURCE, 0);
    } else {
      trail.push(clause.view(0), clause.bound(0), clauses.id(), clauses.add(clause, glue));
    }
  }

  void backtrack(int level) {
    if (level < trail.level()) {
      brancher.beforeBacktrack(trail.levelStart(level + 1));
      trail.backtrack(level);
      clauses.backtrack(level);
      linears.backtrack(level);
      agenda.backtrack(level);
    }
  }

  boolean isCheapToExplain(int entry) {
    int source = trail.sourceAt(entry);
    return source == clauses.id()
        || source == Trail.STORED
        || (source == linearsId && linears.isShort(trail.tagAt(entry)));
  }

  /** Returns about how many terms the explanation of an entry reads. */
  int costToExplain(int entry) {
    return trail.sourceAt(entry) == linearsId ? linears.size(trail.tagAt(entry)) : 1;
  }

  /** Returns the first verdict that is not an acceptance. */
  Theory.Verdict finalCheck() {
    int variables = trail.variableCount();
    for (int i = 0; i < agenda.count(); i++) {
      Theory.Verdict verdict = agenda.call(agenda.idAt(i)).finalCheck();
      if (verdict != Theory.Verdict.ACCEPT) {
        return verdict;
      }
      if (trail.hasFailed() || !newClauses.isEmpty() || trail.variableCount() > variables) {
        return Theory.Verdict.CONTINUE;
      }
    }
    return Theory.Verdict.ACCEPT;
  }

  void addValues(Rational[] values) {
    for (int i = 0; i < agenda.count(); i++) {
      agenda.call(agenda.idAt(i)).addValues(values);
    }
  }
}
