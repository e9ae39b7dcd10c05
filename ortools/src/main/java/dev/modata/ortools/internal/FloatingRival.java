package dev.modata.ortools.internal;

import com.google.ortools.linearsolver.MPConstraint;
import com.google.ortools.linearsolver.MPConstraintProto;
import com.google.ortools.linearsolver.MPModelProto;
import com.google.ortools.linearsolver.MPSolver;
import com.google.ortools.linearsolver.MPSolver.BasisStatus;
import com.google.ortools.linearsolver.MPSolver.ResultStatus;
import com.google.ortools.linearsolver.MPSolverParameters;
import com.google.ortools.linearsolver.MPVariable;
import dev.modata.solver.internal.mixed.FloatingAdvice;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.Outcome;
import dev.modata.solver.internal.model.Run;
import dev.modata.solver.internal.search.Contender;
import dev.modata.solver.internal.search.Scheduler;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Floating solvers' turns on a model with reals: GLOP suggests the basis of a linear program, and
 * SCIP the integers of a mixed one. Their statuses and bounds are never believed. With threads to
 * spare they run beside our search; on one, SCIP's turns are limited by nodes and grow with ours.
 */
final class FloatingRival implements Contender {
  /** About the time that loading the library takes, in our search's work. */
  static final long HEAD_START = 30_000_000;

  /** SCIP's root takes far longer than loading, and only our search can end a mixed program. */
  private static final int MIXED_HEAD_START = 8;

  /** A solution comes only at the end of a turn, so the first ends soon after SCIP's root. */
  private static final long FIRST_NODES = 10;

  /** Each turn starts afresh, so they grow fast. */
  private static final int NODE_GROWTH = 20;

  /** On one thread, our search's work grows so much between turns, as it alone can prove. */
  private static final int WORK_GROWTH = 8;

  private final Scheduler scheduler;
  private final Run run;
  private final NativeLibrary library;
  private final NativeTask task;
  private long due;
  private long nodes = FIRST_NODES;
  private @Nullable MPSolver running;
  private volatile boolean finished;

  FloatingRival(Scheduler scheduler, long headStart, NativeLibrary library) {
    this.scheduler = scheduler;
    this.library = library;
    run = scheduler.run();
    task = new NativeTask(library, run, this::interrupt);
    Model model = scheduler.model();
    boolean mixed = IntStream.range(1, model.variableCount()).anyMatch(model::isInteger);
    due = !FloatingAdvice.suits(model) ? NEVER : mixed ? MIXED_HEAD_START * headStart : headStart;
  }

  @Override
  public long due() {
    return due;
  }

  @Override
  public boolean takeTurn() {
    boolean alone = run.threads() == 1;

    task.start("modata-floating", () -> advise(alone));
    if (alone) {
      task.await();
    }
    due = alone && !finished && !library.isBroken() ? WORK_GROWTH * Math.max(1, due) : NEVER;
    return true;
  }

  private void advise(boolean once) {
    finished = true;
    FloatingAdvice advice = FloatingAdvice.on(scheduler.model());
    if (advice == null) {
      return;
    }
    MPModelProto encoded = encode(advice);
    do {
      MPSolver solver = MPSolver.createSolver(advice.hasIntegers() ? "SCIP" : "GLOP");
      try {
        finished = !solver.loadModelFromProto(encoded).isEmpty() || !attempt(solver, advice);
      } finally {
        setRunning(null);
        solver.delete();
      }
      nodes *= NODE_GROWTH;
    } while (!once && !finished && !run.shouldStop());
  }

  private static MPModelProto encode(FloatingAdvice advice) {
    MPModelProto.Builder model = MPModelProto.newBuilder();
    double[] costs = advice.costs();
    for (int j = 0; j < advice.columnCount(); j++) {
      model
          .addVariableBuilder()
          .setLowerBound(advice.low(j))
          .setUpperBound(advice.high(j))
          .setIsInteger(advice.isInteger(j))
          .setObjectiveCoefficient(costs[j]);
    }
    for (FloatingAdvice.Line line : advice.rows()) {
      MPConstraintProto.Builder row =
          MPConstraintProto.newBuilder().setLowerBound(line.low()).setUpperBound(line.high());
      for (int k = 0; k < line.columns().length; k++) {
        row.addVarIndex(line.columns()[k]).addCoefficient(line.entries()[k]);
      }
      model.addConstraint(row);
    }
    return model.build();
  }

  /** Solves once, reports what follows exactly, and tells whether a longer turn may do better. */
  private boolean attempt(MPSolver solver, FloatingAdvice advice) {
    MPSolverParameters parameters = new MPSolverParameters();
    if (advice.hasIntegers()) {
      parameters.setDoubleParam(MPSolverParameters.DoubleParam.RELATIVE_MIP_GAP, 0);
      solver.setSolverSpecificParametersAsString(
          "misc/catchctrlc = FALSE\nlimits/totalnodes = " + nodes + "\n");
    }
    setRunning(solver);
    ResultStatus status = run.shouldStop() ? ResultStatus.ABNORMAL : solver.solve(parameters);
    parameters.delete();
    boolean hasPoint = status == ResultStatus.OPTIMAL || status == ResultStatus.FEASIBLE;
    if (hasPoint && !scheduler.found().isSettled(run.gap())) {
      MPVariable[] variables = solver.variables();
      double[] values = Arrays.stream(variables).mapToDouble(MPVariable::solutionValue).toArray();
      if (advice.hasIntegers()) {
        // A solution that SCIP has at the limit is still worth the moment that its repair takes.
        scheduler.report(Outcome.OWN_SEARCH, advice.repair(values, task::isAbandoned));
      } else if (status == ResultStatus.OPTIMAL) {
        BitSet columns = new BitSet();
        BitSet rows = new BitSet();
        MPConstraint[] constraints = solver.constraints();
        for (int j = 0; j < variables.length; j++) {
          columns.set(j, variables[j].basisStatus() == BasisStatus.BASIC);
        }
        for (int i = 0; i < constraints.length; i++) {
          rows.set(i, constraints[i].basisStatus() == BasisStatus.BASIC);
        }
        scheduler.report(Outcome.OWN_SEARCH, advice.certify(columns, rows, values, run.stop()));
      }
    }
    return advice.hasIntegers()
        && (status == ResultStatus.FEASIBLE || status == ResultStatus.NOT_SOLVED);
  }

  private synchronized void setRunning(@Nullable MPSolver solver) {
    running = solver;
  }

  private synchronized void interrupt() {
    if (running != null) {
      running.interruptSolve();
    }
  }

  @Override
  public void close() {
    task.await();
  }
}
