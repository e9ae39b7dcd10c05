package dev.modata.smtlib.internal.write;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.NormalProblem;
import dev.modata.solver.internal.Driver;
import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.LinearForm;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.presolve.Presolver;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Writes a problem's eager form as free MPS. A conditional constraint gets the least big-M that the
 * implied bounds of its variables allow. Every number is written exactly.
 */
public final class MpsWriter {
  private static final Pattern ILLEGAL = Pattern.compile("[^!-~]|^[*$]|['\"]|^$");
  private static final int LONGEST_NAME = 200;

  /** Readers of MPS work in doubles, which skip integers beyond this. */
  private static final Rational GREATEST_BIG_M = Rational.of(1L << 53);

  private final Model bounds;
  private final Names names;
  private final StringBuilder rows = new StringBuilder();
  private final StringBuilder sides = new StringBuilder();
  private final StringBuilder[] columns;
  private int rowCount;

  private MpsWriter(Driver.Flat flat) {
    Model implied = Presolver.bounds(flat.model(), List.of());
    bounds = flat.model().copyOfVariables();
    for (int variable = 1; variable < bounds.variableCount(); variable++) {
      // The implied bounds of an infeasible model may cross; its rows will say so too.
      if (!bounds.restrict(variable, implied.low(variable), implied.high(variable))) {
        bounds.setBounds(variable, flat.model().low(variable), flat.model().high(variable));
      }
    }
    names = new Names(flat, MpsWriter::legalize);
    columns = new StringBuilder[bounds.variableCount()];
    Arrays.setAll(columns, unused -> new StringBuilder());
  }

  /** Throws {@link ExportException} if MPS cannot express the problem. */
  public static String write(NormalProblem problem) {
    if (problem.objectives().size() > 1) {
      throw refusal("more than one objective");
    }
    Driver.Flat flat = Driver.flatten(problem);
    MpsWriter writer = new MpsWriter(flat);
    flat.model().constraints().forEach(writer::add);
    boolean maximize = !problem.objectives().isEmpty() && problem.objectives().get(0).maximize();
    LinearForm cost = flat.costs().isEmpty() ? LinearForm.ZERO : flat.costs().get(0);
    return writer.text(maximize ? cost.negate() : cost, maximize);
  }

  private static ExportException refusal(String what) {
    return new ExportException("MPS cannot express " + what + "; export to smt2 instead");
  }

  private static String legalize(String name) {
    String legal = ILLEGAL.matcher(name).replaceAll("_");
    return legal.substring(0, Math.min(legal.length(), LONGEST_NAME));
  }

  private void add(Constraint constraint) {
    if (constraint instanceof Constraint.Clause clause) {
      LinearForm.Builder count = new LinearForm.Builder();
      Arrays.stream(clause.literals()).forEach(literal -> count.add(LinearForm.literal(literal)));
      addRow('G', count.add(Rational.MINUS_ONE).build());
      return;
    }
    if (!(constraint instanceof Constraint.Linear linear)) {
      throw refusal("an unknown function");
    }
    if (linear.strict()) {
      throw refusal("a strict inequality between reals");
    }
    LinearForm.Builder terms = new LinearForm.Builder();
    for (int i = 0; i < linear.variables().length; i++) {
      terms.add(linear.variables()[i], linear.coefficients()[i]);
    }
    LinearForm sum = terms.build();
    Rational low = linear.low();
    if (linear.guard() == Literals.TRUE && low != null && low.equals(linear.high())) {
      addRow('E', sum.plus(low.negate()));
      return;
    }
    if (low != null) {
      addAtMostZero(linear.guard(), sum.negate().plus(low));
    }
    if (linear.high() != null) {
      addAtMostZero(linear.guard(), sum.plus(linear.high().negate()));
    }
  }

  private void addAtMostZero(int guard, LinearForm excess) {
    LinearForm unless = LinearForm.literal(Literals.not(guard));
    if (Rational.ONE.equals(unless.low(bounds))) {
      return;
    }
    Rational most = Rational.ZERO.equals(unless.high(bounds)) ? Rational.ZERO : excess.high(bounds);
    if (most == null || most.compareTo(GREATEST_BIG_M) > 0) {
      throw refusal("a condition on " + names.of(widest(excess)) + " unless it has tighter bounds");
    }
    addRow('L', excess.minus(unless.times(most.max(Rational.ZERO).ceiling())));
  }

  private int widest(LinearForm form) {
    int widest = form.variables()[0];
    Rational most = Rational.ZERO;
    for (int i = 0; i < form.size(); i++) {
      Rational reach =
          LinearForm.variable(form.variables()[i]).times(form.coefficients()[i]).high(bounds);
      if (reach == null) {
        return form.variables()[i];
      }
      widest = reach.compareTo(most) > 0 ? form.variables()[i] : widest;
      most = most.max(reach);
    }
    return widest;
  }

  /** Returns the least whole factor that gives every number of a form a finite decimal. */
  private static Rational decimalScale(LinearForm form) {
    BigInteger scale = form.scale().gcd(form.offset()).denominator();
    for (BigInteger common = scale.gcd(BigInteger.TEN); common.bitLength() > 1; ) {
      scale = scale.divide(common);
      common = scale.gcd(BigInteger.TEN);
    }
    return Rational.of(scale);
  }

  private static String decimal(Rational value) {
    return value.isInteger() ? value.toString() : value.toDecimal().orElseThrow().toPlainString();
  }

  /** Adds a row that compares a form with zero. */
  private void addRow(char kind, LinearForm form) {
    String row = "r" + ++rowCount;
    rows.append(' ').append(kind).append(' ').append(row).append('\n');
    addEntries(row, form.times(decimalScale(form)));
  }

  private void addEntries(String row, LinearForm form) {
    for (int i = 0; i < form.size(); i++) {
      addEntry(form.variables()[i], row, form.coefficients()[i]);
    }
    if (form.offset().signum() != 0) {
      sides
          .append("    rhs ")
          .append(row)
          .append(' ')
          .append(decimal(form.offset().negate()))
          .append('\n');
    }
  }

  private void addEntry(int variable, String row, Rational value) {
    columns[variable].append("    ").append(names.of(variable)).append(' ').append(row).append(' ');
    columns[variable].append(decimal(value)).append('\n');
  }

  private String text(LinearForm objective, boolean maximize) {
    StringBuilder ranges = new StringBuilder();
    for (int variable = 0; variable < columns.length; variable++) {
      addBound(ranges, variable, bounds.low(variable), "LO", "MI");
      addBound(ranges, variable, bounds.high(variable), "UP", "PL");
    }
    Rational scale = decimalScale(objective);
    addEntries("objective", objective.times(scale));
    StringBuilder text = new StringBuilder();
    if (!scale.equals(Rational.ONE)) {
      text.append("* The objective is multiplied by ").append(scale).append(".\n");
    }
    text.append("NAME modata\n").append(maximize ? "OBJSENSE\n    MAX\n" : "");
    text.append("ROWS\n N objective\n").append(rows).append("COLUMNS\n");
    boolean inMarkers = false;
    for (int variable = 0; variable < columns.length; variable++) {
      if (bounds.isInteger(variable) != inMarkers) {
        inMarkers = !inMarkers;
        text.append(marker(inMarkers));
      }
      if (columns[variable].isEmpty()) {
        addEntry(variable, "objective", Rational.ZERO);
      }
      text.append(columns[variable]);
    }
    text.append(inMarkers ? marker(false) : "").append("RHS\n").append(sides);
    return text.append("BOUNDS\n").append(ranges).append("ENDATA\n").toString();
  }

  private static String marker(boolean opening) {
    return "    marker 'MARKER' " + (opening ? "'INTORG'\n" : "'INTEND'\n");
  }

  /** A bound with no finite decimal becomes a row. */
  private void addBound(
      StringBuilder ranges, int variable, @Nullable Rational bound, String kind, String open) {
    if (bound != null && (bound.isInteger() || bound.toDecimal().isPresent())) {
      ranges.append(' ').append(kind).append(" bound ").append(names.of(variable));
      ranges.append(' ').append(decimal(bound)).append('\n');
      return;
    }
    ranges.append(' ').append(open).append(" bound ").append(names.of(variable)).append('\n');
    if (bound != null) {
      addRow(kind.equals("LO") ? 'G' : 'L', LinearForm.variable(variable).plus(bound.negate()));
    }
  }
}
