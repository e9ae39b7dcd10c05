package dev.modata.cli.internal;

import dev.modata.logic.internal.Release;
import dev.modata.solver.Cancellation;
import java.util.List;

/** Runs one command line. Nothing that goes wrong escapes as an exception. */
final class Commands {
  private static final String USAGE =
      """
      modata: SQL with unknowns

      Usage: modata solve FILE [OPTION]...
             modata shell [OPTION]...
             modata export FILE --to smt2|mps
             modata generate SCHEMA.sql|jdbc:postgresql://HOST/DATABASE --rows N [--rows TABLE=N]...
                             [--with ASSERTIONS.sql] [--seed N]
             modata --help | --version

      FILE is a .sql model, an .mps or .lp program (also .gz), a .smt2 script, or - for SMT-LIB on
      standard input.

      Options:
        --format table|json|csv   how results are printed (default table)
        --time-limit SECONDS      stop this long after the start, with the best answer so far
        --gap FRACTION            stop once the answer is proven within this fraction of the best
        --threads N               use at most N threads (default: one for each core)
        --seed N                  seed the search (default 0)
        --engine auto|lazy|eager  the method (default auto)
        --param NAME=VALUE        bind $NAME in the script; may be repeated
        --explain                 make a conflict minimal, and say how to end it
        --plan                    show each assertion's method and size, and do not solve
        --sensitivity             give each assertion's shadow prices, with the integers fixed
        --solutions K             give the K best solutions
        --db FILE                 keep tables, unknowns and assertions in a database file
        --sandbox DIR             let the script reach only the files under DIR, and no server
        --report FILE.html        also write the run as a web page

      Exit codes: 0 a solution, 1 infeasible or unbounded, 2 bad input,
                  3 a limit came before any answer, 4 a fault of modata
      """;

  private final Console console;
  private final Supervisor supervisor;

  Commands(Console console, Cancellation interrupt, long start) {
    this.console = console;
    this.supervisor = new Supervisor(console, interrupt, start);
  }

  Exit run(List<String> words) {
    Arguments arguments = new Arguments(words.isEmpty() ? words : words.subList(1, words.size()));
    Output output =
        arguments.value("--format").equalsIgnoreCase("json")
            ? new JsonOutput(console.out(), supervisor::warnings)
            : arguments.value("--format").equalsIgnoreCase("csv")
                ? new CsvOutput(console)
                : new TableOutput(console.out());
    Exit exit;
    try {
      exit = dispatch(words, arguments, output);
    } catch (RuntimeException | Error thrown) {
      Failure failure = Failure.of(thrown);
      console.tell(failure.description());
      output.failure(failure);
      exit = failure.exit();
    }
    if (console.out().checkError()) {
      console.tell("modata: the results could not be written to standard output");
      return Exit.BAD_INPUT;
    }
    return exit;
  }

  private Exit dispatch(List<String> words, Arguments arguments, Output output) {
    if (words.isEmpty()) {
      throw new Failure(Exit.BAD_INPUT, "name a command", USAGE.stripTrailing());
    }
    String command = words.contains("--help") || words.contains("-h") ? "help" : words.get(0);
    switch (command) {
      case "help" -> console.out().print(USAGE);
      case "--version" -> console.out().println("modata " + Release.VERSION);
      case "solve" -> {
        return arguments.files().size() == 1 && SmtLibCommands.isSmtLib(arguments.file())
            ? new SmtLibCommands(console, supervisor).solve(arguments)
            : SqlCommands.solve(arguments, console, supervisor, output);
      }
      case "shell" -> {
        return SqlCommands.shell(arguments, console);
      }
      case "export" -> {
        return new SmtLibCommands(console, supervisor).export(arguments);
      }
      case "generate" -> {
        return GenerateCommand.run(arguments, console, supervisor);
      }
      default -> throw Failure.usage("there is no command '" + command + "'");
    }
    return Exit.SOLVED;
  }
}
