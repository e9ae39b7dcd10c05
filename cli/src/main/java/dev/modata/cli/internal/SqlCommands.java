package dev.modata.cli.internal;

import dev.modata.logic.internal.StoppedException;
import dev.modata.solver.Options;
import dev.modata.sql.Report;
import dev.modata.sql.Script;
import dev.modata.sql.ScriptException;
import dev.modata.sql.Session;
import dev.modata.sql.internal.run.Interpreter;
import dev.modata.sql.linear.internal.LinearFile;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** The commands that run SQL in a session. */
final class SqlCommands {
  private static final List<String> SESSION_FLAGS =
      List.of(
          "--time-limit",
          "--gap",
          "--threads",
          "--seed",
          "--engine",
          "--param",
          "--explain",
          "--sensitivity",
          "--solutions",
          "--db",
          "--sandbox");
  private static final int MOST_SOLUTIONS = 1_000_000;

  private final Console console;
  private final Arguments arguments;
  private final Options options;
  private final Map<String, Object> parameters;
  private final int solutions;

  private SqlCommands(Console console, Arguments arguments, String command, String... ownFlags) {
    List<String> flags = new ArrayList<>(List.of(ownFlags));
    flags.addAll(SESSION_FLAGS);
    arguments.allowOnly(command, flags);
    this.console = console;
    this.arguments = arguments;
    options = arguments.options();
    parameters = arguments.parameters();
    solutions =
        arguments.has("--solutions")
            ? (int) arguments.integer("--solutions", 1, MOST_SOLUTIONS)
            : 1;
  }

  static Exit solve(Arguments arguments, Console console, Supervisor supervisor, Output output) {
    return new SqlCommands(console, arguments, "solve", "--format", "--plan", "--report")
        .solve(supervisor, output);
  }

  static Exit shell(Arguments arguments, Console console) {
    if (!arguments.files().isEmpty()) {
      throw Failure.usage("shell takes no file; run one from inside with .read FILE");
    }
    SqlCommands commands = new SqlCommands(console, arguments, "shell");
    try (Session session = commands.open();
        Prompt prompt = Prompt.open(console)) {
      return new Shell(session, prompt, console, commands.options, commands::bind, commands::read)
          .run();
    }
  }

  private Exit solve(Supervisor supervisor, Output output) {
    arguments.choice("--format", "table", "json", "csv");
    Path file = Path.of(arguments.file());
    boolean linear = LinearFile.isLinear(arguments.file());
    if (linear && (arguments.has("--db") || arguments.has("--param"))) {
      throw Failure.usage("an MPS or LP file takes neither --db nor --param");
    }
    if (arguments.has("--plan")) {
      if (linear) {
        throw Failure.usage("--plan takes a SQL script");
      }
      return plan(file, supervisor, output);
    }
    Path page = Path.of(arguments.value("--report"));
    if (arguments.has("--report")) {
      HtmlReport.check(page);
    }
    Report report =
        supervisor.run(
            options,
            running -> {
              Script script = bind(Script.read(file));
              if (linear) {
                return new LinearFile(script, running.warnings())
                    .solve(
                        running,
                        solutions,
                        arguments.has("--explain"),
                        arguments.has("--sensitivity"),
                        arguments.value("--format").equals("csv"));
              }
              Rehearsal.startFor(script, options);
              try (Session session = open()) {
                return session.run(script, running);
              }
            });
    output.report(report, supervisor.elapsed().minus(report.solveTime()));
    if (arguments.has("--report")) {
      try {
        HtmlReport.write(
            page, String.valueOf(file.getFileName()), report, supervisor.timeline().samples());
      } catch (IOException failure) {
        console.tell("modata: " + page + " cannot be written: " + failure.getMessage());
        return Exit.BAD_INPUT;
      }
    }
    return Exit.of(report.status());
  }

  private Exit plan(Path file, Supervisor supervisor, Output output) {
    arguments.allowOnly(
        "solve --plan",
        List.of(
            "--plan",
            "--format",
            "--time-limit",
            "--threads",
            "--seed",
            "--gap",
            "--engine",
            "--param",
            "--sandbox"));
    output.plan(
        supervisor.run(
            options,
            running -> {
              try {
                return Interpreter.planOf(
                    bind(Script.read(file)), running, arguments.sandbox().orElse(null));
              } catch (StoppedException stopped) {
                throw new Failure(Exit.UNKNOWN, "a limit came before the plan was made");
              }
            }));
    return Exit.SOLVED;
  }

  private Session open() {
    Session session =
        arguments.has("--db") ? Session.open(Path.of(arguments.value("--db"))) : new Session();
    try {
      arguments.sandbox().ifPresent(session::confine);
    } catch (ScriptException refused) {
      session.close();
      throw refused;
    }
    session.setMinimalConflicts(arguments.has("--explain"));
    session.setSlackMeasured(arguments.has("--report"));
    session.setSensitivity(arguments.has("--sensitivity"));
    session.setSolutions(solutions);
    return session;
  }

  /** Reads a script that the shell's input names, which may be as untrusted as the rest of it. */
  private Script read(Path file) {
    if (!arguments.sandbox().map(folder -> isUnder(file, folder)).orElse(true)) {
      throw new Failure(Exit.BAD_INPUT, "there is no " + file + " in the sandbox");
    }
    return bind(Script.read(file));
  }

  private static boolean isUnder(Path file, Path folder) {
    try {
      return file.toRealPath().startsWith(folder.toRealPath());
    } catch (IOException missing) {
      return false;
    }
  }

  private Script bind(Script script) {
    return script.withParameters(parameters);
  }
}
