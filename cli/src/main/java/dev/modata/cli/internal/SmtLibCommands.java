package dev.modata.cli.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.modata.logic.internal.StoppedException;
import dev.modata.logic.internal.normal.NormalProblem;
import dev.modata.logic.internal.normal.Written;
import dev.modata.smtlib.SmtLib;
import dev.modata.smtlib.internal.read.SmtLibException;
import dev.modata.smtlib.internal.run.SmtLibInterpreter;
import dev.modata.smtlib.internal.write.ExportException;
import dev.modata.smtlib.internal.write.MpsWriter;
import dev.modata.smtlib.internal.write.SmtLibWriter;
import dev.modata.solver.Options;
import dev.modata.sql.Script;
import dev.modata.sql.internal.run.Interpreter;
import dev.modata.sql.linear.internal.LinearFile;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Function;

/** The commands that read or write SMT-LIB. */
final class SmtLibCommands {
  private static final String STANDARD_INPUT = "-";

  private final Console console;
  private final Supervisor supervisor;

  SmtLibCommands(Console console, Supervisor supervisor) {
    this.console = console;
    this.supervisor = supervisor;
  }

  static boolean isSmtLib(String file) {
    return file.equals(STANDARD_INPUT) || file.toLowerCase(Locale.ROOT).endsWith(".smt2");
  }

  /** The exit code is that of the last check, unless a command was answered with an error. */
  Exit solve(Arguments arguments) {
    arguments.allowOnly(
        "solve FILE.smt2",
        List.of("--time-limit", "--gap", "--threads", "--seed", "--engine", "--sandbox"));
    String file = arguments.file();
    try {
      SmtLib.Summary summary =
          supervisor.run(
              arguments.options(),
              options -> read(file, script -> SmtLib.run(script, console.out(), options)));
      if (summary.errors() > 0) {
        return Exit.BAD_INPUT;
      }
      return summary.status().isEmpty() ? Exit.SOLVED : Exit.of(summary.status().get());
    } catch (Failure failure) {
      if (failure.exit() == Exit.UNKNOWN) {
        console.out().println("unknown");
      }
      throw failure;
    }
  }

  Exit export(Arguments arguments) {
    arguments.allowOnly("export", List.of("--to", "--param", "--sandbox"));
    boolean mps = arguments.choice("--to", "smt2", "mps").equals("mps");
    String file = arguments.file();
    String text =
        supervisor.run(
            arguments.options(),
            options -> {
              try {
                NormalProblem problem =
                    isSmtLib(file)
                        ? read(file, SmtLibInterpreter::problemOf)
                        : problemOfSql(arguments, options);
                return mps
                    ? MpsWriter.write(problem, options.warnings())
                    : SmtLibWriter.write(problem);
              } catch (SmtLibException bad) {
                String message = file + ":" + bad.getMessage();
                throw new Failure(Exit.BAD_INPUT, message, message);
              } catch (StoppedException stopped) {
                throw new Failure(Exit.UNKNOWN, "interrupted before anything was written");
              } catch (Written.Refusal refused) {
                throw refused.error();
              } catch (ExportException inexpressible) {
                throw new Failure(Exit.BAD_INPUT, file + ": " + inexpressible.getMessage());
              }
            });
    console.out().print(text);
    return Exit.SOLVED;
  }

  private static NormalProblem problemOfSql(Arguments arguments, Options options) {
    Script script = Script.read(Path.of(arguments.file()));
    if (LinearFile.isLinear(arguments.file())) {
      return new LinearFile(script, options.warnings()).problem();
    }
    for (Map.Entry<String, Object> parameter : arguments.parameters().entrySet()) {
      script = script.withParameter(parameter.getKey(), parameter.getValue());
    }
    return Interpreter.problemOf(script, options, arguments.sandbox().orElse(null));
  }

  private <T> T read(String file, Function<Reader, T> use) {
    try (Reader script =
        new InputStreamReader(
            file.equals(STANDARD_INPUT) ? console.in() : Files.newInputStream(Path.of(file)),
            UTF_8)) {
      return use.apply(script);
    } catch (NoSuchFileException missing) {
      throw new Failure(Exit.BAD_INPUT, file + ": there is no such file");
    } catch (AccessDeniedException denied) {
      throw new Failure(Exit.BAD_INPUT, file + ": permission to read it is denied");
    } catch (IOException | UncheckedIOException unreadable) {
      throw new Failure(Exit.BAD_INPUT, file + " cannot be read: " + unreadable.getMessage());
    }
  }
}
