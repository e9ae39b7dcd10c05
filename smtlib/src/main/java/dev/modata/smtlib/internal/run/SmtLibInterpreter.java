package dev.modata.smtlib.internal.run;

import dev.modata.logic.internal.LimitExceededException;
import dev.modata.logic.internal.Release;
import dev.modata.logic.internal.normal.Assignment;
import dev.modata.logic.internal.normal.Evaluator;
import dev.modata.logic.internal.normal.NormalProblem;
import dev.modata.smtlib.internal.read.Sexp;
import dev.modata.smtlib.internal.read.SexpReader;
import dev.modata.smtlib.internal.read.SmtLibException;
import dev.modata.smtlib.internal.read.Sort;
import dev.modata.smtlib.internal.read.Symbol;
import dev.modata.smtlib.internal.read.TermReader;
import dev.modata.smtlib.internal.read.Values;
import dev.modata.smtlib.internal.run.AssertionStack.Claim;
import dev.modata.solver.Options;
import dev.modata.solver.Status;
import dev.modata.solver.internal.model.Threads;
import java.io.Flushable;
import java.io.IOException;
import java.io.Reader;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Answers the commands of one script. */
public final class SmtLibInterpreter {
  private static final String SUCCESS = "success";
  private static final String UNSUPPORTED = "unsupported";
  private static final Pattern LOGICS =
      Pattern.compile("(HO_)?(ALL|QF_(UF)?(LIA|LRA|LIRA|IDL|RDL)?(FS)?)");

  /** The standard's other commands. */
  private static final Set<String> NOT_SUPPORTED =
      Set.of(
          "declare-datatype",
          "declare-datatypes",
          "define-fun-rec",
          "define-funs-rec",
          "get-proof");

  private final Appendable out;
  private final Options options;
  private final long start = System.nanoTime();
  private AssertionStack stack = new AssertionStack();
  private ScriptOptions settings = new ScriptOptions();
  private boolean logicSet;
  private boolean exited;
  private int errors;

  /** The last check, until the assertions change. */
  private @Nullable Check check;

  private @Nullable Status lastStatus;

  public SmtLibInterpreter(Appendable out, Options options) {
    this.out = out;
    this.options = options;
  }

  public Optional<Status> lastStatus() {
    return Optional.ofNullable(lastStatus);
  }

  public int errors() {
    return errors;
  }

  public void run(Reader script) {
    SexpReader reader = new SexpReader(script);
    Threads.runDeep(
        () -> {
          while (!exited) {
            try {
              respond(next(reader));
            } catch (SmtLibException fault) {
              errors++;
              respond("(error " + Sexp.quoteString(String.valueOf(fault.getMessage())) + ")");
            }
          }
        });
  }

  /** Returns the problem of a script's first check, or of its end; throws its first error. */
  public static NormalProblem problemOf(Reader script) {
    SmtLibInterpreter interpreter = new SmtLibInterpreter(new StringBuilder(), Options.defaults());
    SexpReader reader = new SexpReader(script);
    List<Claim> assumptions = new ArrayList<>();
    Threads.runDeep(
        () -> {
          Sexp command = reader.next();
          while (command != null
              && !interpreter.exited
              && !command.head().startsWith("check-sat")) {
            interpreter.attempt(command);
            command = reader.next();
          }
          if (command != null && !interpreter.exited) {
            assumptions.addAll(interpreter.assumptions(command));
          }
        });
    return interpreter.stack.problem(assumptions);
  }

  private String next(SexpReader reader) {
    Sexp command;
    try {
      command = reader.next();
    } catch (SmtLibException unreadable) {
      stack.incomplete = true;
      throw unreadable;
    }
    exited = command == null;
    if (command == null) {
      return "";
    }
    boolean echoed = settings.isOn(":print-success");
    String response = attempt(command);
    return response.equals(SUCCESS) && !echoed && !settings.isOn(":print-success") ? "" : response;
  }

  private void respond(String response) {
    if (response.isEmpty()) {
      return;
    }
    try {
      out.append(response).append('\n');
      if (out instanceof Flushable flushable) {
        flushable.flush();
      }
    } catch (IOException failed) {
      throw new UncheckedIOException(failed);
    }
  }

  /** Carries out a command. If it fails, it declares nothing. */
  private String attempt(Sexp command) {
    TermReader.Mark mark = stack.terms.mark();
    SmtLibException fault;
    try {
      return execute(command);
    } catch (SmtLibException bad) {
      fault = bad;
    } catch (LimitExceededException tooLarge) {
      fault = command.error(String.valueOf(tooLarge.getMessage()));
    } catch (StackOverflowError tooDeep) {
      fault = command.error("the terms are nested too deeply");
    }
    stack.terms.undo(mark);
    if (command.head().equals("assert")) {
      stack.incomplete = true;
      check = null;
    }
    throw fault;
  }

  private String execute(Sexp command) {
    if (command.head().isEmpty()) {
      throw command.expected("a command");
    }
    return switch (command.head()) {
      case "set-logic" -> setLogic(command.shaped(2, "(set-logic name)").get(1));
      case "set-info" -> {
        keyword(command);
        yield SUCCESS;
      }
      case "set-option" -> {
        boolean known =
            settings.set(keyword(command.shaped(3, "(set-option :name value)")), command.get(2));
        stack.globalDeclarations = settings.isOn(":global-declarations");
        yield known ? SUCCESS : UNSUPPORTED;
      }
      case "get-option" -> Objects.requireNonNullElse(settings.get(keyword(command)), UNSUPPORTED);
      case "get-info" -> info(command);
      case "check-sat", "check-sat-assuming" -> {
        List<Claim> assumptions = assumptions(command);
        check = null;
        check = new Check(stack, assumptions, this::optionsNow);
        lastStatus = check.status();
        yield check.response();
      }
      case "echo" -> {
        if (command.size() != 2 || command.get(1).kind() != Sexp.Kind.STRING) {
          throw command.expected("(echo \"text\")");
        }
        yield command.get(1).toString();
      }
      case "exit" -> {
        exited = true;
        yield SUCCESS;
      }
      default -> {
        if (NOT_SUPPORTED.contains(command.head())) {
          yield UNSUPPORTED;
        }
        yield command.head().startsWith("get-") ? query(command) : change(command);
      }
    };
  }

  private static String keyword(Sexp command) {
    if (command.size() < 2 || command.get(1).kind() != Sexp.Kind.KEYWORD) {
      throw command.expected("(" + command.head() + " :name ...)");
    }
    return command.get(1).text();
  }

  private String setLogic(Sexp name) {
    if (logicSet) {
      throw name.error("the logic is already set");
    }
    if (!LOGICS.matcher(name.symbol()).matches()) {
      return UNSUPPORTED;
    }
    logicSet = true;
    stack.terms.setLogic(name.symbol());
    return SUCCESS;
  }

  private Options optionsNow() {
    Options seeded = settings.applyTo(options);
    if (options.timeLimit().isEmpty()) {
      return seeded;
    }
    Duration left = options.timeLimit().get().minusNanos(System.nanoTime() - start);
    return seeded.withTimeLimit(left.isNegative() ? Duration.ZERO : left);
  }

  private List<Claim> assumptions(Sexp command) {
    List<Claim> assumptions = new ArrayList<>();
    if (command.head().equals("check-sat")) {
      command.shaped(1, "(check-sat)");
      return assumptions;
    }
    for (Sexp text : command.shaped(2, "(check-sat-assuming (term ...))").get(1).list()) {
      assumptions.add(new Claim(text, stack.terms.read(text, Sort.BOOL).expr(), text.toString()));
    }
    return assumptions;
  }

  /** Carries out a command that changes the assertion stack. */
  private String change(Sexp command) {
    TermReader terms = stack.terms;
    switch (command.head()) {
      case "assert" -> stack.addAssertion(command.shaped(2, "(assert term)").get(1));
      case "minimize", "maximize" ->
          stack.addObjective(
              command.shaped(2, "(" + command.head() + " term)").get(1),
              command.head().equals("maximize"));
      case "declare-const" ->
          terms.declare(
              command.shaped(3, "(declare-const name sort)").get(1), List.of(), command.get(2));
      case "declare-fun" -> {
        command.shaped(4, "(declare-fun name (sort ...) sort)");
        terms.declare(command.get(1), command.get(2).list(), command.get(3));
      }
      case "define-const" -> {
        command.shaped(4, "(define-const name sort term)");
        terms.define(command.get(1), List.of(), command.get(2), command.get(3));
      }
      case "define-fun" -> {
        command.shaped(5, "(define-fun name ((name sort) ...) sort term)");
        terms.define(command.get(1), command.get(2).list(), command.get(3), command.get(4));
      }
      case "declare-sort" -> {
        int arity =
            command.size() == 2 ? 0 : command.shaped(3, "(declare-sort name 0)").get(2).count();
        terms.declareSort(command.get(1), arity);
      }
      case "define-sort" -> {
        command.shaped(4, "(define-sort name (name ...) sort)");
        terms.defineSort(command.get(1), command.get(2).list(), command.get(3));
      }
      case "push" -> stack.push(levels(command));
      case "pop" -> {
        if (levels(command) > stack.depth()) {
          throw command.error("cannot pop " + levels(command) + " of " + stack.depth() + " levels");
        }
        stack.pop(levels(command));
      }
      case "reset-assertions" -> stack.clear();
      case "reset" -> {
        stack = new AssertionStack();
        settings = new ScriptOptions();
        logicSet = false;
      }
      default -> throw unknownCommand(command);
    }
    check = null;
    return SUCCESS;
  }

  private static SmtLibException unknownCommand(Sexp command) {
    return command.error("there is no command " + command.head());
  }

  private static int levels(Sexp command) {
    return command.size() == 1 ? 1 : command.shaped(2, "(" + command.head() + " 1)").get(1).count();
  }

  private String query(Sexp command) {
    if (!command.head().equals("get-value")) {
      command.shaped(1, "(" + command.head() + ")");
    }
    List<String> items = new ArrayList<>();
    switch (command.head()) {
      case "get-model" -> {
        return Values.model(stack.terms.symbols(), model(command));
      }
      case "get-objectives" -> {
        model(command);
        return Objects.requireNonNull(check).objectives();
      }
      case "get-value" -> {
        Evaluator model = new Evaluator(model(command));
        for (Sexp text : command.shaped(2, "(get-value (term ...))").get(1).list()) {
          items.add("(" + text + " " + Values.write(stack.terms.read(text), model) + ")");
        }
      }
      case "get-assignment" -> {
        Evaluator model = new Evaluator(model(command));
        for (Symbol symbol : stack.terms.symbols()) {
          if (symbol instanceof Symbol.Constant label
              && label.origin() == Symbol.Origin.LABEL
              && label.term().sort().equals(Sort.BOOL)) {
            items.add(
                "("
                    + Sexp.quoteSymbol(label.name())
                    + " "
                    + Values.write(label.term(), model)
                    + ")");
          }
        }
      }
      case "get-assertions" -> stack.claims.forEach(claim -> items.add(claim.text().toString()));
      case "get-unsat-core" -> items.addAll(after(Status.INFEASIBLE, "unsat", command).core());
      case "get-unsat-assumptions" ->
          items.addAll(after(Status.INFEASIBLE, "unsat", command).failedAssumptions());
      default -> throw unknownCommand(command);
    }
    return "(" + String.join(" ", items) + ")";
  }

  private Assignment model(Sexp command) {
    Assignment model = check == null ? null : check.model();
    if (model == null) {
      throw command.error(command.head() + " must follow a check that answered sat");
    }
    return model;
  }

  private Check after(Status status, String response, Sexp command) {
    if (check == null || check.status() != status) {
      throw command.error("this must follow a check that answered " + response);
    }
    return check;
  }

  private String info(Sexp command) {
    String keyword = keyword(command);
    String value =
        switch (keyword) {
          case ":name" -> "\"modata\"";
          case ":version" -> Sexp.quoteString(Release.VERSION);
          case ":authors" -> "\"The modata project\"";
          case ":error-behavior" -> "continued-execution";
          case ":assertion-stack-levels" -> Long.toString(stack.depth());
          case ":reason-unknown" -> {
            after(Status.UNKNOWN, "unknown", command);
            yield stack.incomplete ? "incomplete" : "timeout";
          }
          default -> "";
        };
    return value.isEmpty() ? UNSUPPORTED : "(" + keyword + " " + value + ")";
  }
}
