package dev.modata.solver.internal.ground.rewrite;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.normal.Column;
import dev.modata.logic.internal.normal.Conjuncts;
import dev.modata.logic.internal.normal.Expr;
import dev.modata.logic.internal.normal.Expr.Op;
import dev.modata.logic.internal.normal.Exprs;
import dev.modata.logic.internal.normal.Rewriter;
import dev.modata.logic.internal.normal.Row;
import dev.modata.solver.internal.data.Calculator;
import dev.modata.solver.internal.data.Frame;
import dev.modata.solver.internal.data.Groups;
import dev.modata.solver.internal.ground.state.Thresholds;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Rewrites expressions into equivalent ones that ground better. In its results, equal nodes and
 * equal columns are the same object, which is what lets planning compare by identity.
 */
public final class Normalizer {
  /** Each level copies the other side of a comparison once for each option of the maximum. */
  private static final int MOST_NESTED_MAXIMA = 3;

  private static final int MOST_TERMS_SEARCHED = 16; // Longer sums seldom hold one maximum.

  private record Key(Op op, @Nullable Object payload, List<Row> rows, List<Expr> args) {}

  private record Fingerprint(int size, long denominator, long sample) {}

  private record Term(Rational factor, Expr node) {}

  private final Calculator calculator;
  private final int rowsPerCell;
  private final int poolRows;
  private final Decorrelation decorrelation;
  private final Map<Expr, Expr> normal = new HashMap<>();
  private final Map<Key, Expr> unique = new HashMap<>();
  private final Map<Fingerprint, List<Column.Scaled>> columns = new HashMap<>();
  private int nestedMaxima;

  public Normalizer(Calculator calculator, Thresholds thresholds) {
    this.rowsPerCell = thresholds.witness();
    this.poolRows = thresholds.pool();
    this.calculator = calculator;
    this.decorrelation = new Decorrelation(calculator, poolRows);
  }

  public Expr normalize(Expr node) {
    Expr result = normal.get(node);
    if (result == null) {
      List<Expr> args = new ArrayList<>(node.args().size());
      for (Expr arg : node.args()) {
        args.add(normalize(arg));
      }
      Expr rebuilt =
          node.op() == Op.FIELD && node.column() instanceof Column.Scaled column
              ? Exprs.field(node.row(), shared(column))
              : args.equals(node.args()) ? node : Exprs.rebuild(node, args);
      result = intern(rebuilt);
      Expr better = normal.containsKey(result) ? normal.get(result) : improve(result);
      if (better != null) {
        normal.put(result, better);
        result = better;
      }
      normal.put(node, result);
      normal.put(result, result);
    }
    return result;
  }

  private Expr intern(Expr node) {
    return unique.computeIfAbsent(
        new Key(node.op(), node.payload(), node.rows(), node.args()), key -> node);
  }

  private Column shared(Column.Scaled column) {
    long[] values = column.numerators();
    long sample = 0;
    for (int row = 0; row < values.length; row += 1 + values.length / 32) {
      sample = 31 * sample + values[row];
    }
    List<Column.Scaled> alike =
        columns.computeIfAbsent(
            new Fingerprint(values.length, column.denominator(), sample), key -> new ArrayList<>());
    for (Column.Scaled other : alike) {
      if (Arrays.equals(other.numerators(), values)) {
        return other;
      }
    }
    alike.add(column);
    return column;
  }

  private @Nullable Expr improve(Expr node) {
    Expr exists =
        node.op() == Op.AT_MOST || node.op() == Op.EQUAL
            ? Subtotals.countAsExists(node, poolRows)
            : null;
    if (exists != null) {
      return normalize(exists);
    }
    if (node.op() == Op.AT_MOST && !node.isKnown() && nestedMaxima < MOST_NESTED_MAXIMA) {
      Expr spread = spreadMaximum(node);
      nestedMaxima++;
      spread = spread == null ? null : normalize(spread);
      nestedMaxima--;
      return spread;
    }
    Expr better =
        switch (node.op()) {
          case AND, OR -> node.args().size() == 2 ? equality(node) : null;
          case EXISTS -> node.isKnown() ? null : plainerExists(node.arg(0));
          case EACH -> node.isKnown() ? null : fewerTables(node);
          case DISTINCT -> node.isKnown() ? null : KeyGroups.ofDistinct(node, poolRows, calculator);
          case UNKNOWN -> byPosition(node);
          case SUM -> Subtotals.flatten(node.arg(0), poolRows, this::normalize);
          default -> null;
        };
    return better == null ? null : normalize(better);
  }

  /** A column of row numbers is the position, which the fast paths know without a look. */
  private static @Nullable Expr byPosition(Expr cell) {
    Expr index = cell.arg(0);
    if (index.op() != Op.FIELD
        || !(index.column() instanceof Column.Scaled column)
        || column.denominator() != 1) {
      return null;
    }
    for (int row = 0; row < column.size(); row++) {
      if (column.numerators()[row] != row) {
        return null;
      }
    }
    return Exprs.unknown(cell.family(), Exprs.position(index.row()));
  }

  private @Nullable Expr plainerExists(Expr each) {
    Expr flat = Subtotals.flattenExists(each, poolRows);
    return flat != null ? flat : repeatedKey(each);
  }

  private @Nullable Expr fewerTables(Expr each) {
    Expr joined = decorrelation.apply(each);
    joined = joined != null ? joined : KeyGroups.ofExists(each, poolRows, calculator);
    return joined != null ? joined : SharedCells.separate(each, rowsPerCell, calculator);
  }

  /** Finds {@code a <= b AND b <= a}, or its negation. */
  private static @Nullable Expr equality(Expr junction) {
    boolean negated = junction.op() == Op.OR;
    Expr first = negated ? Exprs.not(junction.arg(0)) : junction.arg(0);
    Expr second = negated ? Exprs.not(junction.arg(1)) : junction.arg(1);
    if (first.op() != Op.AT_MOST
        || second.op() != Op.AT_MOST
        || !first.args().equals(List.of(second.arg(1), second.arg(0)))) {
      return null;
    }
    Expr equal = Exprs.equal(first.arg(0), first.arg(1));
    return negated ? Exprs.not(equal) : equal;
  }

  /** A maximum is at most c if every option is, and at least c if one is. */
  private static @Nullable Expr spreadMaximum(Expr atom) {
    List<Term> terms = new ArrayList<>();
    addTerms(Rational.ONE, atom.arg(0), terms);
    addTerms(Rational.MINUS_ONE, atom.arg(1), terms);
    List<Term> maxima =
        terms.stream().filter(term -> term.node.op() == Op.MAX && !term.node.isKnown()).toList();
    if (maxima.size() != 1) {
      return null;
    }
    Term maximum = maxima.get(0);
    terms.remove(maximum);
    List<Expr> moved = new ArrayList<>();
    for (Term term : terms) {
      Rational factor = term.factor.divide(maximum.factor).negate();
      moved.add(Exprs.multiply(Exprs.constant(factor), term.node));
    }
    Expr limit = Exprs.add(moved);
    boolean below = maximum.factor.signum() > 0;
    List<Expr> passes = new ArrayList<>();
    List<Expr> any = new ArrayList<>();
    for (Expr each : maximum.node.args()) {
      passes.add(
          Exprs.exists(each.rows(), Exprs.and(each.where(), pass(each.arg(1), limit, below))));
      any.add(Exprs.exists(each.rows(), each.where()));
    }
    passes.add(Exprs.and(Exprs.not(Exprs.or(any)), pass(Exprs.ZERO, limit, below)));
    return below ? Exprs.not(Exprs.or(passes)) : Exprs.or(passes);
  }

  private static Expr pass(Expr value, Expr limit, boolean strictly) {
    return strictly ? Exprs.less(limit, value) : Exprs.atMost(limit, value);
  }

  private static void addTerms(Rational factor, Expr node, List<Term> terms) {
    if (node.op() == Op.ADD && terms.size() + node.args().size() <= MOST_TERMS_SEARCHED) {
      int first = terms.size();
      node.args().forEach(arg -> terms.add(new Term(factor, arg)));
      for (int i = terms.size() - 1; i >= first; i--) {
        addTerms(factor, terms.remove(i).node, terms);
      }
    } else if (node.op() == Op.MULTIPLY && node.arg(0).isConstant()) {
      addTerms(factor.multiply(node.arg(0).constant()), node.arg(1), terms);
    } else {
      terms.add(new Term(factor, node));
    }
  }

  /** Finds "two different rows of one table agree on some cells", the opposite of a key. */
  private @Nullable Expr repeatedKey(Expr each) {
    List<Row> rows = each.rows();
    if (rows.size() != 2 || rows.get(0).size() != rows.get(1).size()) {
      return null;
    }
    List<Row> kept = rows.subList(0, 1);
    List<Row> other = rows.subList(1, 2);
    Rewriter swap = Rewriter.moving(other.get(0), kept.get(0));
    Set<Expr> filters = new LinkedHashSet<>();
    Set<Expr> otherFilters = new LinkedHashSet<>();
    List<Expr> key = new ArrayList<>();
    int separators = 0;
    for (Expr conjunct : Conjuncts.of(each.where())) {
      if (conjunct.scans()) {
        return null;
      }
      if (!Rewriter.reads(conjunct, other) || !Rewriter.reads(conjunct, kept)) {
        (Rewriter.reads(conjunct, other) ? otherFilters : filters)
            .add(normalize(swap.apply(conjunct)));
        continue;
      }
      Expr atom = conjunct.op() == Op.NOT ? conjunct.arg(0) : conjunct;
      if (atom.op() != Op.EQUAL && (atom.op() != Op.AT_MOST || conjunct.op() != Op.NOT)) {
        return null;
      }
      int side = Rewriter.reads(atom.arg(0), other) ? 1 : 0;
      Expr cell = atom.arg(side);
      if (Rewriter.reads(cell, other)
          || Rewriter.reads(atom.arg(1 - side), kept)
          || !normalize(swap.apply(atom.arg(1 - side))).equals(cell)) {
        return null;
      }
      if (conjunct.op() == Op.EQUAL) {
        key.add(cell);
      } else if (++separators > 1 || !identifiesRows(cell, kept.get(0))) {
        return null;
      }
    }
    if (separators == 0 || key.isEmpty() || !filters.equals(otherFilters)) {
      return null;
    }
    Expr where = Exprs.and(new ArrayList<>(filters));
    return Exprs.not(Exprs.distinct(List.of(Exprs.each(kept, where, key))));
  }

  private boolean identifiesRows(Expr cell, Row row) {
    return cell.isKnown()
        && cell.freeRows().size() == 1
        && calculator.column(cell, Frame.all(row)) instanceof Column.Scaled values
        && new Groups(row.size(), values.numerators()).isUnique();
  }
}
