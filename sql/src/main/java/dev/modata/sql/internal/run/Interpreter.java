package dev.modata.sql.internal.run;

import dev.modata.logic.internal.LimitExceededException;
import dev.modata.logic.internal.NormalProblem;
import dev.modata.logic.internal.StoppedException;
import dev.modata.solver.Options;
import dev.modata.solver.Status;
import dev.modata.solver.internal.Answer;
import dev.modata.solver.internal.Driver;
import dev.modata.sql.QueryResult;
import dev.modata.sql.Report;
import dev.modata.sql.Script;
import dev.modata.sql.ScriptException;
import dev.modata.sql.internal.db.Database;
import dev.modata.sql.internal.db.DatabaseException;
import dev.modata.sql.internal.db.Watchdog;
import dev.modata.sql.internal.syntax.Lexer;
import dev.modata.sql.internal.syntax.Place;
import dev.modata.sql.internal.syntax.Slips;
import dev.modata.sql.internal.syntax.Span;
import dev.modata.sql.internal.syntax.Tokens;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;

/** Runs scripts on a thread with a deep stack, while the caller's thread watches the limit. */
public final class Interpreter {
  private static final long STACK_BYTES = 512L << 20;
  private static final long PATROL_MILLIS = 20;

  private final BiFunction<NormalProblem, Options, Answer> driver;
  private @Nullable Database database;
  private @Nullable Statements statements;
  private boolean minimalConflicts;
  private boolean closed;

  public Interpreter() {
    this(Driver::solve);
  }

  /** Creates an interpreter that takes its answers from the given solver. */
  public Interpreter(BiFunction<NormalProblem, Options, Answer> driver) {
    this.driver = driver;
  }

  /** Runs a script up to its first solve, and returns the problem instead of solving it. */
  public static NormalProblem problemOf(Script script, Options options) {
    List<NormalProblem> problems = new ArrayList<>();
    Interpreter interpreter =
        new Interpreter(
            (problem, unused) -> {
              problems.add(problem);
              return Solver.without(Status.UNKNOWN);
            });
    try {
      if (interpreter.run(script, options, true).status() == Status.UNKNOWN && problems.isEmpty()) {
        throw new StoppedException();
      }
      return problems.isEmpty() ? new NormalProblem(List.of(), List.of()) : problems.get(0);
    } finally {
      interpreter.close();
    }
  }

  public void setMinimalConflicts(boolean minimal) {
    minimalConflicts = minimal;
  }

  public Report run(Script script, Options options, boolean solveAtEnd) {
    if (closed) {
      throw new IllegalStateException("the session is closed");
    }
    Clock clock = new Clock(options);
    if (database == null || statements == null) {
      database = new Database();
      statements = new Statements(database, driver);
    }
    Database open = database;
    Statements session = statements;
    FutureTask<Report> task =
        new FutureTask<>(() -> interpret(open, session, script, options, clock, solveAtEnd));
    Thread worker = new Thread(null, task, "modata-script", STACK_BYTES);
    worker.setDaemon(true);
    worker.start();
    return await(task, open.watchdog(), options);
  }

  private static Report await(FutureTask<Report> task, Watchdog watchdog, Options options) {
    boolean interrupted = false;
    try {
      while (true) {
        try {
          return task.get(PATROL_MILLIS, TimeUnit.MILLISECONDS);
        } catch (TimeoutException running) {
          watchdog.patrol();
        } catch (InterruptedException stop) {
          interrupted = true;
          options.cancellation().cancel();
        } catch (ExecutionException failed) {
          if (failed.getCause() instanceof Error error) {
            throw error;
          }
          throw (RuntimeException) Objects.requireNonNull(failed.getCause());
        }
      }
    } finally {
      if (interrupted) {
        Thread.currentThread().interrupt();
      }
    }
  }

  private Report interpret(
      Database open,
      Statements session,
      Script script,
      Options options,
      Clock clock,
      boolean solveAtEnd) {
    List<QueryResult> results = session.begin(clock, options);
    Solver solver = session.solver();
    solver.setMinimalConflicts(minimalConflicts);
    Place place = Span.of(script, 0, 0);
    try {
      open.setThreads(options.threads());
      open.watchdog().stopWhen(clock::isUp);
      boolean going = true;
      for (Tokens statement : Lexer.statements(script)) {
        if (going) {
          place = statement;
          going = run(session, statement);
        }
      }
      if (going && solveAtEnd && solver.isChanged()) {
        session.solve(place);
      }
    } catch (Watchdog.Expired | StoppedException limit) {
      solver.giveUp();
    } catch (DatabaseException refused) {
      throw refused.at(place);
    } catch (LimitExceededException tooLarge) {
      throw place.error(String.valueOf(tooLarge.getMessage()));
    } catch (StackOverflowError tooDeep) {
      throw place.error("this is nested too deeply");
    } finally {
      open.watchdog().stopWhen(() -> false);
    }
    return solver.report(results, clock);
  }

  private static boolean run(Statements session, Tokens statement) {
    try {
      return session.run(statement);
    } catch (ScriptException refused) {
      throw Slips.explain(statement, refused);
    }
  }

  public void close() {
    closed = true;
    if (database != null) {
      database.close();
    }
  }
}
