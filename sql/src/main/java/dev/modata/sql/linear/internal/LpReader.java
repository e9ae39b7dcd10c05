package dev.modata.sql.linear.internal;

import dev.modata.logic.Rational;
import dev.modata.sql.Script;
import dev.modata.sql.ScriptException;
import dev.modata.sql.internal.syntax.Span;
import dev.modata.sql.internal.syntax.Sql;
import dev.modata.sql.linear.internal.LinearProgram.Activity;
import dev.modata.sql.linear.internal.LinearProgram.Restriction;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Reads the LP format of CPLEX, as Gurobi, HiGHS, GLPK, SCIP, PuLP and Pyomo write it too. */
final class LpReader {
  private static final String NUMBER = "(?:\\d+\\.?\\d*|\\.\\d+)(?:[eE][+-]?\\d+)?";
  private static final String IN_NO_NAME = "\\s\\u00A0\\u001A+\\-<>=:*^\\\\";

  /** The first group is a token, and is missing for a comment. */
  private static final Pattern TOKEN =
      Pattern.compile(
          "\\\\[^\\r\\n]*|((?i:semi-continuous)|"
              + NUMBER
              + "|[<>]=?|=[<>=]?|->|[-+:*^\\[\\]]|[^"
              + IN_NO_NAME
              + "]+)");

  private static final Pattern SENSE = Pattern.compile("(?i)(max|min)(imi[sz]e|imum)?");

  private enum Section {
    ROWS("subject to|such that|st\\.?|s\\.t\\.|lazy constraints"),
    UNSUPPORTED("sos[12]?|general constraints|gen cons|gencons|pwl(obj)?|user cuts|scenario"),
    BOUNDS("bounds?"),
    INTEGERS("gen(erals?)?|integers?|int"),
    BINARIES("bin(ary|aries)?"),
    OPTIONAL("semi(s|-continuous)?"),
    END("end");

    private final String words;

    Section(String words) {
      this.words = words;
    }
  }

  private static final Pattern HEADING =
      Pattern.compile(
          Arrays.stream(Section.values())
              .map(section -> "(?<" + section + ">" + section.words.replace(" ", "[ \\t]+") + ")")
              .collect(Collectors.joining("|", "(?i)(?:", ")(?![^\\s\\\\\\u001A])")));

  private final Script script;
  private final List<Span> tokens = new ArrayList<>();
  private final BitSet startsLine = new BitSet();
  private final LinearProgram program = new LinearProgram();
  private final Set<Activity> binaries = new HashSet<>();
  private int at;

  private LpReader(Script script) {
    this.script = script;
    String text = script.text();
    int last = 0;
    for (Matcher token = TOKEN.matcher(text); token.find(); ) {
      if (token.group(1) != null) {
        String gap = text.substring(last, token.start());
        startsLine.set(
            tokens.size(), last == 0 || gap.indexOf('\n') >= 0 || gap.indexOf('\r') >= 0);
        tokens.add(Span.of(script, token.start(), token.end()));
        last = token.end();
      }
    }
    startsLine.set(tokens.size());
    tokens.add(Span.of(script, last, last));
  }

  static LinearProgram read(Script script) {
    return new LpReader(script).read();
  }

  private LinearProgram read() {
    if (!SENSE.matcher(text(0)).matches() || text(1).equals(":")) {
      throw peek(0)
          .error(
              "expected Minimize or Maximize" + (text(1).equals(":") ? ", with no colon" : found()),
              "modata reads the LP format of CPLEX. From lp_solve, export with -wfmps.");
    }
    program.maximize = Sql.fold(text(0)).startsWith("max");
    at++;
    Restriction objective = labelled();
    sum(objective);
    program.objective = objective;
    for (Section section = heading(); section != Section.END; section = heading()) {
      while (upcoming() == null && !atEnd()) {
        switch (section) {
          case ROWS -> row();
          case BOUNDS -> bound();
          case OPTIONAL -> column().optional = true;
          case BINARIES -> binaries.add(column());
          default -> column().integer = true;
        }
      }
    }
    if (!atEnd()) {
      throw peek(0).error("expected nothing after End" + found());
    }
    for (Activity column : binaries) {
      column.integer = true;
      column.low = column.low == null ? Rational.ZERO : column.low.max(Rational.ZERO);
      column.high = column.high == null ? Rational.ONE : column.high.min(Rational.ONE);
    }
    return program;
  }

  /**
   * Returns the heading at the cursor, if there is one. It starts a line. A column may have a
   * heading's name, and is told by what follows it, or else by being known and indented.
   */
  private @Nullable Matcher upcoming() {
    if (!startsLine.get(at)) {
      return null;
    }
    int start = peek(0).start();
    Matcher heading = HEADING.matcher(script.text()).region(start, script.text().length());
    if (!heading.lookingAt()) {
      return null;
    }
    boolean summed = isSign(1) && heading.group(Section.ROWS.name()) == null;
    boolean indented = start > 0 && " \t".indexOf(script.text().charAt(start - 1)) >= 0;
    boolean isName =
        (!startsLine.get(at + 1)
                && (summed
                    || text(1).equals(":")
                    || isComparison(1)
                    || text(1).equalsIgnoreCase("free")))
            || (indented && program.columns.containsKey(text(0)));
    return isName ? null : heading;
  }

  private Section heading() {
    Matcher heading = upcoming();
    if (heading == null) {
      throw atEnd()
          ? peek(0).error("the file ends before End", "It may have been cut short.")
          : peek(0).error("expected + or -, or Subject To" + found());
    }
    Section section =
        Arrays.stream(Section.values())
            .filter(each -> heading.group(each.name()) != null)
            .findFirst()
            .orElseThrow();
    Span place = peek(0);
    while (!atEnd() && peek(0).start() < heading.end()) {
      at++;
    }
    // Some writers give every heading, with nothing under those that they do not use.
    if (section == Section.UNSUPPORTED && upcoming() == null) {
      throw place.error(
          "the section " + heading.group() + " is not supported",
          "modata reads linear rows over real and integer columns.");
    }
    return section;
  }

  private Restriction labelled() {
    boolean named = text(1).equals(":");
    Restriction row =
        new Restriction(named ? text(0) : "row " + (program.rows.size() + 1), restOfLine());
    at += named ? 2 : 0;
    return row;
  }

  private Span restOfLine() {
    return Span.of(
        script, peek(0).start(), tokens.get(Math.max(at, startsLine.nextSetBit(at + 1) - 1)).end());
  }

  private void row() {
    Restriction row = labelled();
    if (text(1).equals("=") && text(3).equals("->")) {
      row.switchOn(column(), peek(1));
      at += 3;
    }
    int sign = isSign(0) ? 1 : 0;
    boolean ranged = isValue(sign) && isComparison(sign + 1) && hasNameBeforeLineEnd(sign + 2);
    if (ranged) {
      Span place = peek(0);
      Rational value = value();
      limit(row, -comparison(), value, place);
    }
    sum(row);
    int side = comparison();
    Span place = peek(0);
    limit(row, side, value(), place);
    if (!startsLine.get(at) && !text(1).equals(":")) {
      throw peek(0)
          .error(
              "expected the end of the row" + found(), "The right-hand side must be one number.");
    }
    program.rows.add(row);
  }

  private boolean hasNameBeforeLineEnd(int ahead) {
    return IntStream.range(
            ahead, startsLine.nextSetBit(Math.min(at + ahead, tokens.size() - 1)) - at)
        .anyMatch(i -> isName(i) && !isValue(i));
  }

  private static void limit(Restriction row, int side, Rational value, Span place) {
    if ((side <= 0 && row.low != null) || (side >= 0 && row.high != null)) {
      throw place.error("the two comparisons of a range must point the same way");
    }
    row.low = side <= 0 ? LinearProgram.bound(value, -1, place) : row.low;
    row.high = side >= 0 ? LinearProgram.bound(value, 1, place) : row.high;
  }

  /** Reads terms for as long as signs join them. */
  private void sum(Restriction row) {
    for (boolean first = true;
        isSign(0) || (first && !atEnd() && !isComparison(0) && upcoming() == null);
        first = false) {
      Rational factor = sign();
      boolean numbered = isNumber(0);
      if (numbered) {
        factor = factor.multiply(LinearProgram.number(tokens.get(at++)));
        at += text(0).equals("*") ? 1 : 0;
      }
      if (numbered && !text(0).equals("[") && (!isName(0) || upcoming() != null)) {
        row.constant = row.constant.add(factor);
      } else {
        row.terms.merge(column(), factor, Rational::add);
      }
      if (text(0).equals("*") || text(0).equals("^")) {
        throw quadratic();
      }
    }
  }

  private void bound() {
    Span line = restOfLine();
    boolean valueFirst = isSign(0) || isValue(0);
    Rational first = valueFirst ? value() : Rational.ZERO;
    int side = valueFirst ? -comparison() : 0;
    Activity column = column();
    column.place = line;
    if (valueFirst) {
      limit(column, side, first, line);
    }
    if (!valueFirst && text(0).equalsIgnoreCase("free")) {
      at++;
      column.low = null;
      column.high = null;
    } else if (!valueFirst || isComparison(0)) {
      limit(column, comparison(), value(), line);
    }
  }

  private static void limit(Activity column, int side, Rational value, Span place) {
    column.low = side <= 0 ? LinearProgram.bound(value, -1, place) : column.low;
    column.high = side >= 0 ? LinearProgram.bound(value, 1, place) : column.high;
  }

  private Activity column() {
    if (!isName(0)) {
      throw text(0).equals("[") ? quadratic() : peek(0).error("expected a variable" + found());
    } else if (text(0).matches(",\\d.*")) {
      throw peek(0)
          .error(
              "expected a variable" + found(),
              "Write decimals with a point, and no separator of thousands.");
    }
    return program.column(tokens.get(at++));
  }

  private ScriptException quadratic() {
    return peek(0).error("quadratic terms are not supported");
  }

  /** Returns which side of what came before is set: -1 the lower, 1 the upper, 0 both. */
  private int comparison() {
    if (!isComparison(0)) {
      throw peek(0).error("expected <=, >= or =" + found());
    }
    String operator = tokens.get(at++).text();
    return operator.contains("<") ? 1 : operator.contains(">") ? -1 : 0;
  }

  private Rational value() {
    Rational sign = sign();
    if (!isValue(0)) {
      throw peek(0)
          .error("expected a number" + found(), isName(0) ? "Variables belong on the left." : "");
    }
    return sign.multiply(LinearProgram.extended(tokens.get(at++)));
  }

  private Rational sign() {
    Rational sign = Rational.ONE;
    while (isSign(0)) {
      sign = tokens.get(at++).text().equals("-") ? sign.negate() : sign;
    }
    return sign;
  }

  private boolean atEnd() {
    return at >= tokens.size() - 1;
  }

  private Span peek(int ahead) {
    return tokens.get(Math.min(at + ahead, tokens.size() - 1));
  }

  private String text(int ahead) {
    return peek(ahead).text();
  }

  private boolean startsWithAny(int ahead, String characters) {
    return !text(ahead).isEmpty() && characters.indexOf(text(ahead).charAt(0)) >= 0;
  }

  private boolean isSign(int ahead) {
    return text(ahead).equals("+") || text(ahead).equals("-");
  }

  private boolean isComparison(int ahead) {
    return startsWithAny(ahead, "<>=");
  }

  private boolean isNumber(int ahead) {
    return startsWithAny(ahead, "0123456789.");
  }

  private boolean isValue(int ahead) {
    return isNumber(ahead) || LinearProgram.isInfinite(text(ahead));
  }

  private boolean isName(int ahead) {
    return !text(ahead).isEmpty() && !isNumber(ahead) && !startsWithAny(ahead, "+-<>=:*^[]");
  }

  private String found() {
    return atEnd() ? ", but the file ends" : ", not " + peek(0).quote();
  }
}
