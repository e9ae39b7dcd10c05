package dev.modata.sql.internal.db;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.normal.FractionSum;
import dev.modata.logic.internal.normal.SquareRoots;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.sql.Connection;
import java.sql.SQLException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BinaryOperator;
import org.duckdb.DuckDBColumnType;
import org.duckdb.DuckDBDataChunkReader;
import org.duckdb.DuckDBFunctions;
import org.duckdb.DuckDBReadableVector;
import org.duckdb.DuckDBScalarFunctionBuilder;
import org.duckdb.DuckDBWritableVector;
import org.jspecify.annotations.Nullable;

/**
 * Arithmetic of any size for DuckDB, as one function of an operation and two operands. A number is
 * the text of a fraction in lowest terms, so equal numbers are equal strings and can be grouped.
 */
public final class Fractions {
  static final String FUNCTION = Database.PREFIX + "exact";

  /** Enough for the basic values of a linear program that has vertices of such size. */
  private static final int MOST_KEPT_OPERANDS = 10_000;

  private static final Rational HALF = Rational.of(1, 2);

  /** Reading a long fraction costs a common divisor, and each value of a solution is read often. */
  private final Map<String, Rational> operands = new ConcurrentHashMap<>();

  private volatile BinaryOperator<String> applications = (function, arguments) -> "0";

  /** Returns the SQL of an operation, which is NULL if an operand is. */
  public static String call(String operation, String left, String right) {
    return FUNCTION + "('" + operation + "', " + left + ", " + right + ")";
  }

  public static String call(String operation, String operand) {
    return call(operation, operand, "'0'");
  }

  /**
   * Returns the SQL of a {@link FractionFormula} on the texts of numbers, which is NULL if one is.
   * A result that is not reduced is fit only for a sum.
   */
  public static String formula(String steps, List<String> operands, boolean reduced) {
    // Joined in halves, since DuckDB limits the depth of an expression.
    return call(reduced ? "formula" : "summand", "'" + steps + "'", joined(operands));
  }

  private static String joined(List<String> texts) {
    int half = texts.size() / 2;
    return half == 0
        ? texts.get(0)
        : "("
            + joined(texts.subList(0, half))
            + " || ' ' || "
            + joined(texts.subList(half, texts.size()))
            + ")";
  }

  /** Sets what the operation "apply" gives for an unknown function and its arguments. */
  public void setApplications(BinaryOperator<String> applications) {
    this.applications = applications;
  }

  void register(Connection connection) throws SQLException {
    DuckDBColumnType text = DuckDBColumnType.VARCHAR;
    try (DuckDBScalarFunctionBuilder builder = DuckDBFunctions.scalarFunction()) {
      builder
          .withName(FUNCTION)
          .withParameters(text, text, text)
          .withReturnType(text)
          .withVectorizedFunction(this::compute)
          .register(connection);
    }
  }

  private void compute(DuckDBDataChunkReader input, DuckDBWritableVector output) {
    DuckDBReadableVector left = input.vector(1);
    DuckDBReadableVector right = input.vector(2);
    String operation = input.rowCount() == 0 ? "" : input.vector(0).getString(0);
    FractionFormula formula = null;
    for (long row = 0; row < input.rowCount(); row++) {
      Object result;
      if (left.isNull(row) || right.isNull(row)) {
        result = null;
      } else if (operation.equals("formula") || operation.equals("summand")) {
        String[] texts = right.getString(row).split(" ", -1);
        formula =
            formula == null ? new FractionFormula(left.getString(row), texts.length) : formula;
        result = formula.apply(texts, operation.equals("formula"));
      } else {
        result = compute(operation, left.getString(row), right.getString(row));
      }
      if (result == null) {
        output.setNull(row);
      } else {
        output.setString(
            row, result instanceof Rational number ? FractionText.of(number) : result.toString());
      }
    }
  }

  private @Nullable Object compute(String operation, String left, String right) {
    return switch (operation) {
      case "apply" -> applications.apply(left, right);
      case "sum", "min", "max", "denominator" -> fold(operation, left);
      default -> compute(operation, operand(left), operand(right));
    };
  }

  private Rational operand(String text) {
    if (!FractionText.isPacked(text)) {
      return FractionText.parse(text);
    }
    if (operands.size() > MOST_KEPT_OPERANDS) {
      operands.clear();
    }
    return operands.computeIfAbsent(text, FractionText::parse);
  }

  private static @Nullable Object compute(String operation, Rational a, Rational b) {
    return switch (operation) {
      case "+" -> a.add(b);
      case "-" -> a.subtract(b);
      case "*" -> a.signum() == 0 || b.signum() == 0 ? Rational.ZERO : a.multiply(b);
      case "/" -> b.signum() == 0 ? null : a.divide(b);
      case "//" -> b.signum() == 0 ? null : truncate(a.divide(b));
      case "%" -> b.signum() == 0 ? null : a.subtract(b.multiply(truncate(a.divide(b))));
      case "abs" -> a.abs();
      case "root" -> SquareRoots.nearest(a);
      case "floor" -> a.floor();
      case "compare" -> Integer.signum(a.compareTo(b));
      case "round" -> truncate(a.divide(b).add(a.signum() < 0 ? HALF.negate() : HALF)).multiply(b);
      case "even" -> decimal(a, 0, RoundingMode.HALF_EVEN);
      case "decimal" ->
          a.isInteger()
              ? a.toString()
              : a.toDecimal()
                  .map(BigDecimal::toPlainString)
                  .orElseGet(() -> Double.toString(a.doubleValue()));
      default -> throw new IllegalArgumentException(operation);
    };
  }

  private static BigDecimal decimal(Rational value, int scale, RoundingMode mode) {
    return new BigDecimal(value.numerator())
        .divide(new BigDecimal(value.denominator()), scale, mode);
  }

  private static Rational truncate(Rational value) {
    return value.signum() < 0 ? value.ceiling() : value.floor();
  }

  /** Combines numbers that are separated by spaces. */
  private static @Nullable Rational fold(String operation, String numbers) {
    if (operation.equals("sum") && !numbers.isEmpty()) {
      return sum(numbers);
    }
    Rational result = null;
    for (String number : numbers.isEmpty() ? new String[0] : numbers.split(" ", -1)) {
      Rational next = FractionText.parse(number);
      next = operation.equals("denominator") ? Rational.of(next.denominator()) : next;
      result =
          result == null
              ? next
              : switch (operation) {
                case "min" -> result.min(next);
                case "denominator" -> result.multiply(next).divide(result.gcd(next));
                default -> result.max(next);
              };
    }
    return result;
  }

  private static Rational sum(String numbers) {
    FractionSum sum = new FractionSum();
    for (String number : numbers.split(" ", -1)) {
      if (FractionText.isPacked(number)) {
        sum.add(FractionText.part(number, true), FractionText.part(number, false));
      } else if (!number.equals("0")) {
        sum.add(FractionText.parse(number));
      }
    }
    return sum.value();
  }
}
