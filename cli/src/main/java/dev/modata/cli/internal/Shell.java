package dev.modata.cli.internal;

import dev.modata.solver.Cancellation;
import dev.modata.solver.Options;
import dev.modata.solver.Status;
import dev.modata.sql.Assertion;
import dev.modata.sql.Report;
import dev.modata.sql.Script;
import dev.modata.sql.Session;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/**
 * Reads statements and dot commands, and runs each in one session. An error ends only its entry.
 */
final class Shell {
  static final List<String> COMMANDS =
      List.of(".assertions", ".drop", ".explain", ".help", ".quit", ".read", ".show", ".tables");
  private static final String HELP =
      """
      End SQL with a semicolon. SOLVE; solves, as does a query that reads unknowns.
      .tables           list the tables and views, with their columns
      .show TABLE       show a table's first rows without solving; ? is an unknown cell
      .assertions       list the assertions and objectives
      .drop NAME        drop one of them
      .explain on|off   make conflicts minimal, and say how to end them
      .read FILE        run a script
      .quit             leave; so does Ctrl-D. Ctrl-C stops only what is running
      """;
  private static final int PREVIEW_ROWS = 40;

  private final Session session;
  private final Prompt prompt;
  private final Console console;
  private final Options options;
  private final UnaryOperator<Script> bind;
  private final Function<Path, Script> read;
  private final TableOutput output;

  Shell(
      Session session,
      Prompt prompt,
      Console console,
      Options options,
      UnaryOperator<Script> bind,
      Function<Path, Script> read) {
    this.session = session;
    this.prompt = prompt;
    this.console = console;
    this.options = options;
    this.bind = bind;
    this.read = read;
    output = new TableOutput(console.out());
  }

  /** From a pipe, the exit code is that of the last entry that failed. */
  Exit run() {
    if (prompt.isTerminal()) {
      console.tell("modata: SQL with unknowns. Type .help for help.");
    }
    Exit exit = Exit.SOLVED;
    while (true) {
      Optional<String> entry = prompt.read(() -> supervised(unused -> session.columns()));
      if (entry.isEmpty() || entry.get().strip().equals(".quit")) {
        return prompt.isTerminal() ? Exit.SOLVED : exit;
      }
      try {
        enter(entry.get().strip());
      } catch (RuntimeException thrown) {
        Failure failure = Failure.of(thrown);
        console.tell(failure.description());
        exit = failure.exit();
      }
      console.out().flush();
    }
  }

  /** Work that was left behind may still be in the session, so the next waits for it. */
  private <T> T supervised(Function<Options, T> work) {
    Cancellation interrupt = new Cancellation();
    prompt.onInterrupt(interrupt::cancel);
    return new Supervisor(console, interrupt, System.nanoTime())
        .run(
            options,
            running -> {
              synchronized (session) {
                return work.apply(running);
              }
            });
  }

  private void enter(String entry) {
    if (entry.startsWith(".")) {
      String[] words = entry.replaceFirst("\\s*;$", "").split("\\s+", 2);
      command(words[0], words.length < 2 ? "" : words[1]);
    } else if (!entry.isEmpty()) {
      Script script = bind.apply(Script.of("input", entry, Path.of("")));
      show(supervised(running -> session.execute(script, running)));
    }
  }

  private void show(Report report) {
    if (report.engine().isEmpty() && report.status() == Status.FEASIBLE) {
      report.results().forEach(output::print);
    } else {
      output.report(report, report.loadTime());
    }
  }

  private void command(String name, String argument) {
    switch (name) {
      case ".help" -> console.out().print(HELP);
      case ".tables" ->
          supervised(unused -> session.columns())
              .forEach(
                  (table, columns) ->
                      console
                          .out()
                          .println(
                              TableOutput.shown(table + " (" + String.join(", ", columns) + ")")));
      case ".show" -> preview(required(argument, ".show TABLE"));
      case ".assertions" -> {
        for (Assertion assertion : supervised(unused -> session.assertions())) {
          console
              .out()
              .println(
                  TableOutput.shown(
                      assertion.name() + "  " + TableOutput.oneLine(assertion.source())));
        }
      }
      case ".drop" -> {
        if (!supervised(unused -> session.dropAssertion(required(argument, ".drop NAME")))) {
          throw new Failure(
              Exit.BAD_INPUT, "there is no assertion '" + argument + "'; see .assertions");
        }
      }
      case ".explain" ->
          session.setMinimalConflicts(
              required(argument.matches("on|off") ? argument : "", ".explain on|off").equals("on"));
      case ".read" -> {
        Script script = read.apply(Path.of(required(argument, ".read FILE")));
        show(supervised(running -> session.run(script, running)));
      }
      default -> throw new Failure(Exit.BAD_INPUT, "there is no command " + name + "; see .help");
    }
  }

  private void preview(String table) {
    output.print(
        supervised(unused -> session.preview(table, PREVIEW_ROWS + 1)),
        PREVIEW_ROWS,
        "and more rows");
  }

  private static String required(String argument, String usage) {
    if (argument.isEmpty()) {
      throw new Failure(Exit.BAD_INPUT, "write " + usage);
    }
    return argument.replaceFirst("^(['\"])(.*)\\1$", "$2");
  }
}
