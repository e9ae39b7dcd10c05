package dev.modata.smtlib.internal.write;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.normal.NormalProblem;
import dev.modata.solver.internal.drive.Driver;
import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.LinearForm;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Model;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Writes a problem's eager form as free MPS. A conditional constraint gets the least big-M that the
 * implied bounds of its variables allow. Every number is written exactly.
 *
 * <p>It keeps to what all readers agree on. So the objective is always minimised, since some know
 * no OBJSENSE, and its constant is the cost of a fixed column, since they differ on the sign of an
 * objective's right-hand side.
 */
public final class MpsWriter {
  private static final Pattern ILLEGAL = Pattern.compile("[^!-~]|^[*$]|['\"]|^$");
  private static final int LONGEST_NAME = 200;

  /** Readers of MPS work in doubles, which skip integers beyond this. */
  private static final Rational GREATEST_BIG_M = Rational.of(1L << 53);

  /** Readers take a column of one of these names for a section, a sense or the set of bounds. */
  private static final Pattern RESERVED =
      Pattern.compile(
          "NAME|OBJ(SENSE?|NAME)|(MAX|MIN)(IMI[SZ]E)?|ROWS|COLUMNS|RHS|RANGES|BOUNDS?|ENDATA|MARKER"
              + "|[QC]SECTION|QC?MATRIX|QUADOBJ|DELAYEDROWS|LAZYCONS|(MODEL|USER)CUTS|INDICATORS"
              + "|SETS|SOS|GENCONS|PWL(OBJ|NAM|CON)",
          Pattern.CASE_INSENSITIVE);

  /**
   * Floating solvers take a value within 1e-5 of a whole number for whole, so a 0/1 column with a
   * greater factor than this would let a tenth or more through when it is "0".
   */
  private static final Rational SAFE_BIG_M = Rational.of(10_000);

  private final Model bounds;
  private final Names names;
  private final StringBuilder rows = new StringBuilder();
  private final StringBuilder sides = new StringBuilder();
  private final List<Column> columns = new ArrayList<>();

  /** By literal, the columns that {@link #amplified} has made so far. */
  private final Map<Integer, List<LinearForm>> ladders = new HashMap<>();

  private Rational greatestBigM = Rational.ZERO;
  private int widestVariable;
  private int rowCount;

  private MpsWriter(Driver.Flat flat) {
    Model implied = flat.impliedBounds();
    bounds = flat.model().copyOfVariables();
    for (int variable = 1; variable < bounds.variableCount(); variable++) {
      // The implied bounds of an infeasible model may cross; its rows will say so too.
      if (!bounds.restrict(variable, implied.low(variable), implied.high(variable))) {
        bounds.setBounds(variable, flat.model().low(variable), flat.model().high(variable));
      }
    }
    names = new Names(flat, MpsWriter::legalize);
    for (int variable = 0; variable < bounds.variableCount(); variable++) {
      columns.add(new Column(names.of(variable), new StringBuilder()));
    }
  }

  private record Column(String name, StringBuilder entries) {}

  /** Throws {@link ExportException} if MPS cannot express the problem. */
  public static String write(NormalProblem problem, Consumer<String> warnings) {
    if (problem.objectives().size() > 1) {
      throw refusal("more than one objective");
    }
    Driver.Flat flat = Driver.flatten(problem);
    MpsWriter writer = new MpsWriter(flat);
    flat.model().constraints().forEach(writer::add);
    boolean maximize = !problem.objectives().isEmpty() && problem.objectives().get(0).maximize();
    LinearForm cost = flat.costs().isEmpty() ? LinearForm.ZERO : flat.costs().get(0);
    if (maximize) {
      warnings.accept(
          "MPS minimises, so the objective is negated: a solver will report minus the maximum");
    }
    if (writer.greatestBigM.compareTo(SAFE_BIG_M) > 0) {
      warnings.accept(
          "a condition on "
              + writer.names.of(writer.widestVariable)
              + " needs a big-M of "
              + writer.greatestBigM
              + ", which passes a floating solver's tolerance; declare tighter ranges, or check its answer");
    }
    return writer.text(cost, maximize);
  }

  private static ExportException refusal(String what) {
    return new ExportException("MPS cannot express " + what + "; export to smt2 instead");
  }

  private static String legalize(String name) {
    String legal =
        ILLEGAL.matcher(name).replaceAll("_") + (RESERVED.matcher(name).matches() ? "_" : "");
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
    Rational bigM = most.max(Rational.ZERO).ceiling();
    if (bigM.compareTo(greatestBigM) > 0) {
      greatestBigM = bigM;
      widestVariable = widest(excess);
    }
    addRow('L', excess.minus(amplified(Literals.not(guard), bigM)));
  }

  /**
   * Returns a form that is 0 where a literal is false, and can reach {@code bigM} where it is true.
   * A large factor is climbed by a ladder of whole columns, each at most {@link #SAFE_BIG_M} times
   * the one below. A solver's tolerance then starts afresh at each rung, and does not multiply.
   */
  private LinearForm amplified(int literal, Rational bigM) {
    List<LinearForm> ladder =
        ladders.computeIfAbsent(literal, key -> new ArrayList<>(List.of(LinearForm.literal(key))));
    int rung = 0;
    Rational reach = Rational.ONE;
    while (bigM.compareTo(reach.multiply(SAFE_BIG_M)) > 0) {
      reach = reach.multiply(SAFE_BIG_M);
      if (++rung == ladder.size()) {
        int variable = bounds.addVariable(true, Rational.ZERO, reach);
        columns.add(new Column(names.claim("aux" + variable), new StringBuilder()));
        ladder.add(LinearForm.variable(variable));
        addRow('L', ladder.get(rung).minus(ladder.get(rung - 1).times(SAFE_BIG_M)));
      }
    }
    return ladder.get(rung).times(bigM.divide(reach).ceiling());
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
    LinearForm scaled = form.times(decimalScale(form));
    addEntries(row, scaled);
    if (scaled.offset().signum() != 0) {
      sides.append("    rhs ").append(row).append(' ');
      sides.append(decimal(scaled.offset().negate())).append('\n');
    }
  }

  private void addEntries(String row, LinearForm form) {
    for (int i = 0; i < form.size(); i++) {
      addEntry(form.variables()[i], row, form.coefficients()[i]);
    }
  }

  private void addEntry(int variable, String row, Rational value) {
    Column column = columns.get(variable);
    column.entries.append("    ").append(column.name).append(' ').append(row).append(' ');
    column.entries.append(decimal(value)).append('\n');
  }

  private String text(LinearForm objective, boolean maximize) {
    StringBuilder ranges = new StringBuilder();
    for (int variable = 0; variable < columns.size(); variable++) {
      addBound(ranges, variable, bounds.low(variable), "LO", "MI");
      addBound(ranges, variable, bounds.high(variable), "UP", "PL");
    }
    Rational scale = decimalScale(objective);
    addEntries("objective", objective.times(scale));
    if (objective.offset().signum() != 0) {
      // Variable 0 is the constant 1.
      addEntry(0, "objective", objective.offset().multiply(scale));
    }
    Rational factor = maximize ? scale.negate() : scale;
    StringBuilder text = new StringBuilder();
    if (!factor.equals(Rational.ONE)) {
      text.append("* The objective is multiplied by ").append(factor).append(".\n");
    }
    text.append("NAME modata\nROWS\n N objective\n").append(rows).append("COLUMNS\n");
    boolean inMarkers = false;
    for (int variable = 0; variable < columns.size(); variable++) {
      if (bounds.isInteger(variable) != inMarkers) {
        inMarkers = !inMarkers;
        text.append(marker(inMarkers));
      }
      if (columns.get(variable).entries.isEmpty()) {
        addEntry(variable, "objective", Rational.ZERO);
      }
      text.append(columns.get(variable).entries);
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
      ranges.append(' ').append(kind).append(" bound ").append(columns.get(variable).name);
      ranges.append(' ').append(decimal(bound)).append('\n');
      return;
    }
    ranges
        .append(' ')
        .append(open)
        .append(" bound ")
        .append(columns.get(variable).name)
        .append('\n');
    if (bound != null) {
      addRow(kind.equals("LO") ? 'G' : 'L', LinearForm.variable(variable).plus(bound.negate()));
    }
  }
}
