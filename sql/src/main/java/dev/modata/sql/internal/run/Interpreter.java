package dev.modata.sql.internal.run;

import dev.modata.logic.internal.LimitExceededException;
import dev.modata.logic.internal.StoppedException;
import dev.modata.logic.internal.normal.NormalProblem;
import dev.modata.logic.internal.normal.Written;
import dev.modata.solver.Cancellation;
import dev.modata.solver.Options;
import dev.modata.solver.Status;
import dev.modata.solver.internal.drive.Answer;
import dev.modata.solver.internal.drive.Driver;
import dev.modata.solver.internal.model.MemoryReserve;
import dev.modata.sql.Assertion;
import dev.modata.sql.QueryResult;
import dev.modata.sql.Report;
import dev.modata.sql.Script;
import dev.modata.sql.ScriptException;
import dev.modata.sql.internal.bind.Binder;
import dev.modata.sql.internal.bind.Bound;
import dev.modata.sql.internal.catalog.Catalog;
import dev.modata.sql.internal.catalog.Field;
import dev.modata.sql.internal.catalog.Goal;
import dev.modata.sql.internal.catalog.SymbolicTable;
import dev.modata.sql.internal.db.Database;
import dev.modata.sql.internal.db.DatabaseException;
import dev.modata.sql.internal.db.Import;
import dev.modata.sql.internal.db.Sandbox;
import dev.modata.sql.internal.db.Watchdog;
import dev.modata.sql.internal.disk.DatabaseFile;
import dev.modata.sql.internal.pushdown.Pushdown;
import dev.modata.sql.internal.source.SourceException;
import dev.modata.sql.internal.store.Preview;
import dev.modata.sql.internal.store.Snapshots;
import dev.modata.sql.internal.store.Tables;
import dev.modata.sql.internal.syntax.Lexer;
import dev.modata.sql.internal.syntax.Place;
import dev.modata.sql.internal.syntax.Slips;
import dev.modata.sql.internal.syntax.Span;
import dev.modata.sql.internal.syntax.Sql;
import dev.modata.sql.internal.syntax.SqlText;
import dev.modata.sql.internal.syntax.Tokens;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Runs scripts on a thread with a deep stack, while the caller's thread watches the limit. */
public final class Interpreter {
  private static final long STACK_BYTES = 512L << 20;
  private static final long PATROL_MILLIS = 20;

  private final long start = System.nanoTime();
  private final Database database = new Database();
  private final Catalog catalog = new Catalog(database);
  private final Snapshots snapshots = new Snapshots(database);
  private final Pushdown pushdown = new Pushdown(catalog, snapshots);
  private final Statements statements;
  private final SessionSolver solver;
  private @Nullable DatabaseFile file;
  private @Nullable Sandbox sandbox;
  private Settings settings = Settings.PLAIN;
  private Duration opening;

  public Interpreter() {
    this(Driver::solve);
  }

  /** Creates an interpreter that takes its answers from the given solver. */
  public Interpreter(BiFunction<NormalProblem, Options, Answer> driver) {
    Tables tables = new Tables(catalog, snapshots);
    solver = new SessionSolver(catalog, tables, snapshots, pushdown, driver);
    statements = new Statements(catalog, snapshots, tables, pushdown, solver);
    opening = Duration.ofNanos(System.nanoTime() - start);
  }

  /** Runs a script up to its first solve, and returns the problem instead of solving it. */
  public static NormalProblem problemOf(Script script, Options options, @Nullable Path sandbox) {
    return insteadOfSolving(script, options, sandbox, true, (problem, goals) -> problem);
  }

  /** Runs a script up to its first solve, and returns how each goal would be solved. */
  public static List<PlannedGoal> planOf(Script script, Options options, @Nullable Path sandbox) {
    return insteadOfSolving(
        script,
        options,
        sandbox,
        false,
        (problem, goals) -> PlannedGoal.of(goals, Driver.plan(problem, options)));
  }

  private static <T> T insteadOfSolving(
      Script script,
      Options options,
      @Nullable Path sandbox,
      boolean withAllRows,
      BiFunction<NormalProblem, List<Goal>, T> use) {
    List<NormalProblem> problems = new ArrayList<>();
    Interpreter interpreter =
        new Interpreter(
            (problem, unused) -> {
              problems.add(problem);
              return SessionSolver.without(Status.UNKNOWN);
            });
    if (withAllRows) {
      interpreter.pushdown.sites().fetchAll();
    }
    try {
      if (sandbox != null) {
        interpreter.confine(sandbox);
      }
      if (interpreter.run(script, options, true).status() == Status.UNKNOWN && problems.isEmpty()) {
        throw new StoppedException();
      }
      return use.apply(
          problems.isEmpty() ? new NormalProblem(List.of(), List.of()) : problems.get(0),
          interpreter.catalog.allGoals());
    } finally {
      interpreter.close();
    }
  }

  /** Fills a new session from a file, which it then keeps up to date. */
  public void open(Path path) {
    file = deep(() -> new DatabaseFile(path, catalog), new Cancellation());
    opening = Duration.ofNanos(System.nanoTime() - start);
  }

  public void confine(Path folder) {
    Place place = Span.of(Script.of(folder.toString(), "", Path.of("")), 0, 0);
    if (!Files.isDirectory(folder)) {
      throw place.error("the sandbox must be a folder that exists");
    }
    try {
      if (file != null && !file.path().startsWith(folder.toRealPath())) {
        throw place.error("the database " + file.path() + " must be inside the sandbox");
      }
      sandbox = new Sandbox(database, folder.toRealPath());
    } catch (IOException failure) {
      throw place.error("the sandbox cannot be set up: " + failure.getMessage());
    } catch (DatabaseException refused) {
      throw refused.at(place);
    }
  }

  public void load(String table, ResultSet rows) throws SQLException {
    String staged = database.newName();
    try {
      Import.copy(rows, database, staged);
      String create = "CREATE OR REPLACE TABLE " + Sql.name(table) + " AS FROM " + staged;
      run(Script.of(table, create, Path.of("")), Options.defaults(), false);
    } catch (DatabaseException refused) {
      throw refused.at(Span.of(Script.of(table, "", Path.of("")), 0, 0));
    } finally {
      database.execute("DROP TABLE IF EXISTS " + staged);
    }
  }

  public Settings settings() {
    return settings;
  }

  public void setSettings(Settings settings) {
    this.settings = settings;
  }

  public void setAutoCommit(boolean autoCommit) {
    statements.transaction().setAutoCommit(autoCommit);
  }

  public boolean isInTransaction() {
    return statements.transaction().isOpen();
  }

  public List<String> tablesWithUnknowns() {
    return catalog.tables().values().stream().map(SymbolicTable::name).toList();
  }

  public Report run(Script script, Options options, boolean solveAtEnd) {
    Clock clock = new Clock(options, opening);
    opening = Duration.ZERO;
    return deep(() -> interpret(script, options, clock, solveAtEnd), options.cancellation());
  }

  private <T> T deep(Supplier<T> work, Cancellation cancellation) {
    FutureTask<T> task = new FutureTask<>(work::get);
    Thread worker = new Thread(null, task, "modata-script", STACK_BYTES);
    worker.setDaemon(true);
    worker.start();
    boolean interrupted = false;
    try {
      while (true) {
        try {
          return task.get(PATROL_MILLIS, TimeUnit.MILLISECONDS);
        } catch (TimeoutException running) {
          database.watchdog().patrol();
        } catch (InterruptedException stop) {
          interrupted = true;
          cancellation.cancel();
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

  private Report interpret(Script script, Options options, Clock clock, boolean solveAtEnd) {
    Place place = Span.of(script, 0, 0);
    boolean going = true;
    boolean expired = false;
    try {
      solver.begin(settings);
      statements.begin(clock, options);
      database.setThreads(options.threads());
      database.watchdog().stopWhen(clock::isUp);
      for (Tokens statement : Lexer.statements(script)) {
        if (going) {
          place = statement;
          going = run(statement);
        }
      }
      if (going && solveAtEnd && solver.isChanged()) {
        going = statements.solve(place);
      }
    } catch (Watchdog.Expired | StoppedException limit) {
      expired = true;
    } catch (OutOfMemoryError full) {
      boolean inDatabase = full instanceof Database.Full;
      options
          .warnings()
          .accept(inDatabase ? String.valueOf(full.getMessage()) : MemoryReserve.advice());
      expired = true;
    } catch (DatabaseException refused) {
      throw refused.at(place);
    } catch (Written.Refusal refused) {
      throw refused.error();
    } catch (LimitExceededException tooLarge) {
      throw place.error(String.valueOf(tooLarge.getMessage()));
    } catch (SourceException unreadable) {
      expired = clock.isUp();
      if (!expired) {
        throw place.error(String.valueOf(unreadable.getMessage()));
      }
    } catch (StackOverflowError tooDeep) {
      throw place.error("this is nested too deeply");
    } finally {
      database.watchdog().stopWhen(() -> false);
    }
    if (expired) {
      solver.reset(Status.UNKNOWN);
    } else if (going && statements.takeUnsaved()) {
      save(options);
    }
    return solver.report(clock);
  }

  private boolean run(Tokens statement) {
    if (sandbox != null) {
      sandbox.admit(statement);
    }
    try {
      return statements.run(statement);
    } catch (ScriptException refused) {
      throw Slips.explain(statement, refused);
    }
  }

  private void save(Options options) {
    if (file != null) {
      snapshots.borrowed().forEach(snapshots::release);
      file.save(options.warnings());
    }
  }

  public List<Assertion> assertions() {
    return catalog.goals().stream().<Assertion>map(GoalReport::of).toList();
  }

  public boolean dropAssertion(String name) {
    boolean dropped = catalog.dropGoal(name);
    if (dropped) {
      solver.invalidate();
      deep(
          () -> {
            save(Options.defaults());
            return true;
          },
          new Cancellation());
    }
    return dropped;
  }

  public Map<String, List<String>> columns() {
    Map<String, List<String>> columns = new TreeMap<>();
    String query =
        "SELECT table_name, column_name FROM duckdb_columns() WHERE NOT internal AND NOT contains(database_name || table_name, '"
            + Database.PREFIX
            + "') ORDER BY column_index ASC";
    for (List<@Nullable Object> row : database.rows(query)) {
      columns
          .computeIfAbsent(String.valueOf(row.get(0)), unused -> new ArrayList<>())
          .add(String.valueOf(row.get(1)));
    }
    return columns;
  }

  public QueryResult preview(String name, int most) {
    Place place = Span.of(Script.of(name, name, Path.of("")), 0, name.length());
    SymbolicTable table = catalog.tables().get(Sql.fold(name));
    return deep(
        () -> {
          try {
            if (table != null) {
              return Preview.of(database, Field.names(table.fields()), table.parts(), most, place);
            }
            SqlText all = SqlText.generated("FROM " + Sql.name(name), place);
            if (!catalog.holdsUnknowns(Sql.fold(name))) {
              return database.execute(all.wrap("", " LIMIT " + most)).orElseThrow();
            }
            Bound view = new Binder(catalog).query(database.parse(all), List.of());
            return Preview.of(database, view.names(), List.of(view.rel()), most, place);
          } catch (DatabaseException refused) {
            throw refused.at(place);
          } catch (SourceException unreadable) {
            throw place.error(String.valueOf(unreadable.getMessage()));
          }
        },
        new Cancellation());
  }

  public void close() {
    database.close();
    pushdown.close();
    if (file != null) {
      file.close();
    }
    if (sandbox != null) {
      sandbox.close();
    }
  }
}
