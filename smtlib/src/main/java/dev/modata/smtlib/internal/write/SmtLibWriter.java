package dev.modata.smtlib.internal.write;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.normal.NormalProblem;
import dev.modata.smtlib.internal.read.Sexp;
import dev.modata.smtlib.internal.read.Sort;
import dev.modata.smtlib.internal.read.TermReader;
import dev.modata.smtlib.internal.read.Values;
import dev.modata.solver.internal.drive.Driver;
import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.LinearForm;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Model;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Writes a problem's eager form as an SMT-LIB script. */
public final class SmtLibWriter {
  private static final Pattern ILLEGAL = Pattern.compile("[|\\\\\\p{Cntrl}]|^[@.]|^$");

  private final NormalProblem problem;
  private final Driver.Flat flat;
  private final Model model;
  private final Names names;
  private final StringBuilder text = new StringBuilder();

  /** The variables that are read as numbers; other 0/1 variables become Booleans. */
  private final BitSet numeric = new BitSet();

  private final Map<Integer, List<Constraint.Application>> functions = new TreeMap<>();

  private SmtLibWriter(NormalProblem problem) {
    this.problem = problem;
    flat = Driver.flatten(problem);
    model = flat.model();
    names = new Names(flat, SmtLibWriter::legalize);
    for (int variable = 0; variable < model.variableCount(); variable++) {
      numeric.set(variable, !model.isBoolean(variable));
    }
    for (Constraint constraint : model.constraints()) {
      if (!(constraint instanceof Constraint.Clause)) {
        constraint.forEachOperand(numeric::set);
      }
      if (constraint instanceof Constraint.Application application) {
        functions
            .computeIfAbsent(application.function(), unused -> new ArrayList<>())
            .add(application);
      }
    }
    flat.costs().forEach(cost -> Arrays.stream(cost.variables()).forEach(numeric::set));
  }

  public static String write(NormalProblem problem) {
    return new SmtLibWriter(problem).script();
  }

  private static String legalize(String name) {
    String legal = ILLEGAL.matcher(name).replaceAll("_");
    return TermReader.isBuiltIn(legal) || !legal.equals(name) ? "_" + legal : legal;
  }

  private String script() {
    boolean reals = false;
    boolean integers = false;
    for (int variable = 1; variable < model.variableCount(); variable++) {
      reals |= !model.isInteger(variable);
      integers |= model.isInteger(variable) && numeric.get(variable);
    }
    reals |= !flat.costs().stream().allMatch(this::isWhole);
    String arithmetic = !reals ? "LIA" : integers ? "LIRA" : "LRA";
    String logic =
        functions.isEmpty() ? "QF_" + arithmetic : reals && integers ? "ALL" : "QF_UF" + arithmetic;
    text.append("(set-logic ").append(logic).append(")\n");
    for (int variable = 1; variable < model.variableCount(); variable++) {
      declare(variable);
    }
    functions.values().forEach(this::writeFunction);
    for (Constraint constraint : model.constraints()) {
      if (constraint instanceof Constraint.Clause clause) {
        List<String> literals = Arrays.stream(clause.literals()).mapToObj(this::literal).toList();
        require(joined("or", literals, "false"));
      } else if (constraint instanceof Constraint.Linear linear) {
        String sides =
            sides(
                linear.variables(),
                linear.coefficients(),
                linear.low(),
                linear.high(),
                linear.strict());
        require(
            linear.guard() == Literals.TRUE
                ? sides
                : "(=> " + literal(linear.guard()) + " " + sides + ")");
      }
    }
    for (int i = 0; i < flat.costs().size(); i++) {
      writeObjective(flat.costs().get(i), problem.objectives().get(i).maximize());
    }
    return text.append(flat.costs().isEmpty() ? "(check-sat)\n" : "(check-sat)\n(get-objectives)\n")
        .toString();
  }

  private void require(String condition) {
    text.append("(assert ").append(condition).append(")\n");
  }

  private String name(int variable) {
    return Sexp.quoteSymbol(names.of(variable));
  }

  private Sort sort(int variable) {
    return !numeric.get(variable) ? Sort.BOOL : model.isInteger(variable) ? Sort.INT : Sort.REAL;
  }

  private void declare(int variable) {
    text.append("(declare-const ")
        .append(name(variable))
        .append(' ')
        .append(sort(variable))
        .append(")\n");
    Rational low = model.low(variable);
    Rational high = model.high(variable);
    if (numeric.get(variable)) {
      if (low != null || high != null) {
        require(sides(new int[] {variable}, new Rational[] {Rational.ONE}, low, high, false));
      }
    } else if (low != null && low.equals(high)) {
      require(literal(Literals.positive(variable) + (low.signum() == 0 ? 1 : 0)));
    }
  }

  private String literal(int literal) {
    int variable = Literals.variable(literal);
    boolean positive = Literals.isPositive(literal);
    if (variable == 0) {
      return Boolean.toString(positive);
    }
    if (numeric.get(variable)) {
      return "(= " + name(variable) + (positive ? " 1)" : " 0)");
    }
    return positive ? name(variable) : "(not " + name(variable) + ")";
  }

  private String number(int variable, Sort sort) {
    if (variable == 0) {
      return Values.write(Rational.ONE, sort);
    }
    return sort.equals(sort(variable)) ? name(variable) : "(to_real " + name(variable) + ")";
  }

  private Sort sortOf(int[] variables) {
    return Arrays.stream(variables).allMatch(model::isInteger) ? Sort.INT : Sort.REAL;
  }

  private List<String> terms(int[] variables, Rational[] coefficients, Sort sort) {
    List<String> terms = new ArrayList<>();
    for (int i = 0; i < variables.length; i++) {
      String number = number(variables[i], sort);
      boolean unit = coefficients[i].equals(Rational.ONE);
      terms.add(unit ? number : "(* " + Values.write(coefficients[i], sort) + " " + number + ")");
    }
    return terms;
  }

  private static String joined(String operator, List<String> parts, String neutral) {
    if (parts.size() < 2) {
      return parts.isEmpty() ? neutral : parts.get(0);
    }
    return "(" + operator + " " + String.join(" ", parts) + ")";
  }

  private String sides(
      int[] variables,
      Rational[] coefficients,
      @Nullable Rational low,
      @Nullable Rational high,
      boolean strict) {
    Sort sort = sortOf(variables);
    List<String> chain =
        new ArrayList<>(List.of(joined("+", terms(variables, coefficients, sort), "0")));
    if (high != null) {
      chain.add(Values.write(high, sort));
    }
    if (low != null && low.equals(high) && !strict) {
      return joined("=", chain, "true");
    }
    if (low != null) {
      chain.add(0, Values.write(low, sort));
    }
    return joined(strict ? "<" : "<=", chain, "true");
  }

  /** A parameter is real if any argument in its place is. */
  private void writeFunction(List<Constraint.Application> applications) {
    Constraint.Application first = applications.get(0);
    String result = flat.names().getOrDefault(first.result(), "f#");
    String name = Sexp.quoteSymbol(names.claim(result.substring(0, result.lastIndexOf('#'))));
    List<Sort> domain = new ArrayList<>();
    for (int i = 0; i < first.arguments().length; i++) {
      int place = i;
      domain.add(sortOf(applications.stream().mapToInt(each -> each.arguments()[place]).toArray()));
    }
    text.append("(declare-fun ").append(name).append(" (");
    text.append(domain.stream().map(Sort::toString).collect(Collectors.joining(" ")));
    text.append(") ").append(sort(first.result())).append(")\n");
    for (Constraint.Application application : applications) {
      List<String> call = new ArrayList<>(List.of(name));
      for (int i = 0; i < domain.size(); i++) {
        call.add(number(application.arguments()[i], domain.get(i)));
      }
      String applied = domain.isEmpty() ? name : "(" + String.join(" ", call) + ")";
      require("(= " + name(application.result()) + " " + applied + ")");
    }
  }

  private boolean isWhole(LinearForm form) {
    return form.hasOnlyIntegers(model) && form.scale().isInteger() && form.offset().isInteger();
  }

  private void writeObjective(LinearForm cost, boolean maximize) {
    LinearForm value = maximize ? cost.negate() : cost;
    Sort sort = isWhole(value) ? Sort.INT : Sort.REAL;
    List<String> terms = terms(value.variables(), value.coefficients(), sort);
    if (value.offset().signum() != 0 || terms.isEmpty()) {
      terms.add(Values.write(value.offset(), sort));
    }
    text.append(maximize ? "(maximize " : "(minimize ")
        .append(joined("+", terms, "0"))
        .append(")\n");
  }
}
