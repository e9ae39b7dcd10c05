package dev.modata.sql.internal.pushdown;

import dev.modata.solver.internal.model.ScoreError;
import dev.modata.sql.internal.db.DatabaseException;
import dev.modata.sql.internal.source.SourceException;
import dev.modata.sql.internal.tree.Scalar;
import dev.modata.sql.internal.tree.Scalar.Op;
import dev.modata.sql.internal.tree.SqlType;
import dev.modata.sql.internal.tree.SqlType.Kind;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/**
 * Exact numbers as a site computes them in floating point, each with a bound on its error over all
 * rows. The bounds start from the greatest size of each <em>leaf</em>, a value that the site
 * computes exactly, and so hold only once the leaves are measured.
 */
final class Estimates {

  /** A single float stands for its shortest decimal, which is this close for its size. */
  private static final double FLOAT_ROUNDING = 0x1p-23;

  /**
   * A site's SQL for a double that is NULL just where the exact number is.
   *
   * @param size at least the magnitude of both
   * @param error at least their distance
   */
  record Estimate(String sql, double size, double error) {
    /** Returns the result of an operation whose operands' errors add up to this much. */
    static Estimate rounded(String sql, double size, double error) {
      double all = error + ScoreError.ofSum(size + error, 2) + Double.MIN_NORMAL;
      return new Estimate(sql, size + all, all);
    }
  }

  private final SourceRows source;
  private final Site site;
  private final Map<String, Double> sizes = new LinkedHashMap<>();
  private final List<String> unmeasured = new ArrayList<>();
  private double count = Double.NaN;

  Estimates(SourceRows source) {
    this.source = source;
    this.site = source.plan().site();
  }

  /**
   * Counts the rows and measures the leaves met so far, in one scan if there is anything new. Tells
   * whether the errors are bounded: that of a value that is huge, or no number, is not.
   */
  boolean measure() {
    if (unmeasured.isEmpty() && !Double.isNaN(count)) {
      return true;
    }
    List<String> leaves = List.copyOf(unmeasured);
    unmeasured.clear();
    double[] summary;
    try {
      summary = source.summarize(leaves);
    } catch (DatabaseException | SourceException.OutOfRange onlyTheSolverCan) {
      return false;
    }
    count = summary[0];
    if (!Arrays.stream(summary).allMatch(size -> size < ScoreError.HUGE)) {
      return false;
    }
    for (int i = 0; i < leaves.size(); i++) {
      sizes.put(leaves.get(i), summary[i + 1]);
    }
    return true;
  }

  /** Returns how many rows the site has, or NaN before they are measured. */
  double count() {
    return count;
  }

  Estimate constant(double value) {
    return Estimate.rounded(site.toDouble("'" + value + "'"), Math.abs(value), 0);
  }

  static Estimate add(Estimate a, String operator, Estimate b) {
    return Estimate.rounded(
        "(" + a.sql + " " + operator + " " + b.sql + ")", a.size + b.size, a.error + b.error);
  }

  static Estimate multiply(Estimate a, Estimate b) {
    return Estimate.rounded(
        "(" + a.sql + " * " + b.sql + ")", a.size * b.size, a.size * b.error + b.size * a.error);
  }

  /** Returns the estimate of an exact number, or null if the site declines some part of it. */
  @Nullable Estimate of(Scalar s) {
    if (!s.type().isExactNumber() || s.isSymbolic()) {
      return null;
    }
    if (s.is(Op.CONSTANT)) {
      if (s.isNull()) {
        return new Estimate(site.toDouble("NULL"), 0, 0);
      }
      return Double.isFinite(s.number().doubleValue()) ? constant(s.number().doubleValue()) : null;
    }
    if (s.is(Op.CONVERT) && s.arg(0).type().is(Kind.FLOATING)) {
      // A double stands for its shortest decimal, rounded to the last place of the type.
      boolean single = !s.arg(0).type().equals(SqlType.DOUBLE);
      return leaf(s.arg(0), single ? FLOAT_ROUNDING : 0, s.type().unit().doubleValue());
    }
    Estimate composed = composed(s);
    return composed != null ? composed : leaf(s, 0, 0);
  }

  private @Nullable Estimate leaf(Scalar value, double relative, double absolute) {
    String exact = site.exact(value);
    if (exact == null) {
      return null;
    }
    String sql = site.toDouble(exact);
    if (!sizes.containsKey(sql) && !unmeasured.contains(sql)) {
      unmeasured.add(sql);
    }
    double size = sizes.getOrDefault(sql, 0.0);
    return Estimate.rounded(sql, size, relative * size + absolute);
  }

  private @Nullable Estimate composed(Scalar s) {
    if (s.is(Op.CASE)) {
      return choice(s);
    }
    if (!List.of(
            Op.ADD,
            Op.SUBTRACT,
            Op.MULTIPLY,
            Op.CONVERT,
            Op.ABS,
            Op.LEAST,
            Op.GREATEST,
            Op.COALESCE)
        .contains(s.op())) {
      return null;
    }
    List<Estimate> args = new ArrayList<>();
    for (Scalar arg : s.args()) {
      Estimate estimate = of(arg);
      if (estimate == null) {
        return null;
      }
      args.add(estimate);
    }
    return switch (s.op()) {
      case ADD -> add(args.get(0), "+", args.get(1));
      case SUBTRACT -> add(args.get(0), "-", args.get(1));
      case MULTIPLY -> multiply(args.get(0), args.get(1));
      case CONVERT -> args.get(0);
      default ->
          oneOf(
              s.op() + "(" + String.join(", ", args.stream().map(Estimate::sql).toList()) + ")",
              args);
    };
  }

  private @Nullable Estimate choice(Scalar s) {
    StringBuilder sql = new StringBuilder("(CASE");
    List<Estimate> results = new ArrayList<>();
    for (int i = 0; i < s.args().size(); i += 2) {
      boolean last = i == s.args().size() - 1;
      String condition = last ? "" : site.exact(s.arg(i));
      Estimate result = of(s.arg(last ? i : i + 1));
      if (condition == null || result == null) {
        return null;
      }
      results.add(result);
      sql.append(last ? " ELSE " : " WHEN " + condition + " THEN ").append(result.sql);
    }
    return oneOf(sql + " END)", results);
  }

  /** An operation that moves by no more than the operand that moves most. */
  private static Estimate oneOf(String sql, List<Estimate> args) {
    return new Estimate(sql, greatest(args, Estimate::size), greatest(args, Estimate::error));
  }

  private static double greatest(List<Estimate> args, ToDoubleFunction<Estimate> measure) {
    return args.stream().mapToDouble(measure).max().orElseThrow();
  }

  /** Returns a weighted sum of numbers that are never NULL, and that the site takes. */
  Estimate sum(List<Scalar> terms, double[] weights) {
    Estimate sum = null;
    for (int i = 0; i < weights.length; i++) {
      if (weights[i] != 0) {
        Estimate part = multiply(constant(weights[i]), Objects.requireNonNull(of(terms.get(i))));
        sum = sum == null ? part : add(sum, "+", part);
      }
    }
    return sum == null ? new Estimate(constant(0).sql, 0, 0) : sum;
  }
}
