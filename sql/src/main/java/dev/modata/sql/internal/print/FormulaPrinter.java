package dev.modata.sql.internal.print;

import dev.modata.sql.internal.db.Fractions;
import dev.modata.sql.internal.syntax.Sql;
import dev.modata.sql.internal.tree.Scalar;
import dev.modata.sql.internal.tree.Scalar.Op;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Prints nested sums and products of fractions as one call, in which each shared part stands once.
 */
final class FormulaPrinter {
  /** Fewer steps are quicker one by one, where a short operand keeps the common divisors short. */
  private static final int FEWEST_STEPS = 3;

  private static final Map<Op, String> OPERATORS =
      Map.of(Op.ADD, "+", Op.SUBTRACT, "-", Op.MULTIPLY, "*");

  private final Forms forms;
  private final Set<Scalar> operands = new LinkedHashSet<>();
  private final Set<Scalar> steps = new LinkedHashSet<>();

  private FormulaPrinter(Forms forms) {
    this.forms = forms;
  }

  /** Returns null if the expression has too few steps. */
  static @Nullable String print(Scalar whole, Forms forms, Function<Scalar, String> printer) {
    return print(whole, forms, printer, true);
  }

  /**
   * Does the same for a term of a sum, which need not be in lowest terms, and so pays a step
   * sooner.
   */
  static @Nullable String summand(Scalar whole, Forms forms, Function<Scalar, String> printer) {
    return print(whole, forms, printer, false);
  }

  private static @Nullable String print(
      Scalar whole, Forms forms, Function<Scalar, String> printer, boolean reduced) {
    FormulaPrinter parts = new FormulaPrinter(forms);
    parts.collect(reduced ? whole : parts.inner(whole));
    if (parts.steps.size() < (reduced ? FEWEST_STEPS : FEWEST_STEPS - 1)) {
      return null;
    }
    Map<Scalar, Integer> numbers = new HashMap<>();
    List<String> operands = new ArrayList<>();
    for (Scalar operand : parts.operands) {
      numbers.put(operand, numbers.size());
      operands.add(Sql.cast(printer.apply(operand), "VARCHAR"));
    }
    StringJoiner steps = new StringJoiner(" ");
    for (Scalar step : parts.steps) {
      steps.add(
          OPERATORS.get(step.op())
              + numbers.get(parts.inner(step.arg(0)))
              + ","
              + numbers.get(parts.inner(step.arg(1))));
      numbers.put(step, numbers.size());
    }
    return Fractions.formula(steps.toString(), operands, reduced);
  }

  /** A conversion between exact numbers keeps the value. */
  private Scalar inner(Scalar s) {
    return s.is(Op.CONVERT) && forms.isText(s.type()) && s.arg(0).type().isExactNumber()
        ? inner(s.arg(0))
        : s;
  }

  private void collect(Scalar s) {
    if (!OPERATORS.containsKey(s.op())
        || !forms.isText(s.type())
        || !s.args().stream().allMatch(arg -> arg.type().isExactNumber())) {
      operands.add(s);
    } else if (!steps.contains(s)) {
      s.args().forEach(arg -> collect(inner(arg)));
      steps.add(s);
    }
  }
}
