package dev.modata.solver.internal.ground.state;

import dev.modata.logic.internal.normal.Column;
import dev.modata.logic.internal.normal.Conjuncts;
import dev.modata.logic.internal.normal.Expr;
import dev.modata.logic.internal.normal.Expr.Op;
import dev.modata.logic.internal.normal.Exprs;
import dev.modata.logic.internal.normal.Rewriter;
import dev.modata.logic.internal.normal.Row;
import dev.modata.solver.internal.data.Calculator;
import dev.modata.solver.internal.data.Frame;
import dev.modata.solver.internal.data.Source;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * A comprehension, analysed once for all bindings of the rows around it. Known conditions are
 * pushed down to its rows, and rows are joined on known equalities unless that multiplies them.
 */
public final class Scan {
  private static final int JOIN_SLACK = 1_000; // So few rows are cheap however they multiply.
  private static final int SMALL_TABLE = 20_000; // A lookup in one costs under a millisecond.

  public final Expr each;

  /** The conjuncts that read none of the rows. */
  public final List<Expr> outer = new ArrayList<>();

  /** The other conjuncts. */
  public final List<Expr> conjuncts = new ArrayList<>();

  public final Lazy<Expr> exists;
  public final Lazy<Expr> sum;
  public final Lazy<Expr> max;

  /** The joined and filtered rows, smallest first. */
  public final Lazy<List<Source>> sources = new Lazy<>(this::join);

  private final Calculator calculator;

  /** The rows that choose among unknowns, for which no single witness can stand. */
  private final Set<Row> symbolic = new HashSet<>();

  Scan(Expr each, Calculator calculator) {
    this.each = each;
    this.calculator = calculator;
    exists = new Lazy<>(() -> Exprs.exists(each.rows(), each.where()));
    sum = new Lazy<>(() -> Exprs.sum(List.of(each)));
    max = new Lazy<>(() -> Exprs.max(List.of(each)));
    Set<Expr> seen = new HashSet<>();
    each.args().forEach(arg -> findSymbolic(arg, seen));
    for (Expr conjunct : spreadEqualities(Conjuncts.of(each.where()))) {
      (Rewriter.reads(conjunct, each.rows()) ? conjuncts : outer).add(conjunct);
    }
  }

  private void findSymbolic(Expr node, Set<Expr> seen) {
    if (!node.isKnown() && Rewriter.reads(node, each.rows()) && seen.add(node)) {
      if (node.op() == Op.UNKNOWN) {
        symbolic.addAll(node.freeRows());
      }
      node.args().forEach(arg -> findSymbolic(arg, seen));
    }
  }

  public boolean hasValue() {
    return !each.values().isEmpty();
  }

  /** Returns what each binding adds to a sum, which is 1 if it yields no value. */
  public Expr value() {
    return hasValue() ? each.arg(1) : Exprs.ONE;
  }

  /** Returns the source that all the rows are joined into, if they are. */
  public @Nullable Source onlySource() {
    return sources.get().size() == 1 ? sources.get().get(0) : null;
  }

  public boolean isSymbolic(List<Row> rows) {
    return !Collections.disjoint(rows, symbolic);
  }

  /** Restates each chain of equalities against its best-known member, to make more joins known. */
  private List<Expr> spreadEqualities(List<Expr> given) {
    List<Expr> result = new ArrayList<>();
    List<Set<Expr>> classes = new ArrayList<>();
    for (Expr conjunct : given) {
      if (conjunct.op() != Op.EQUAL) {
        result.add(conjunct);
        continue;
      }
      Set<Expr> merged = new LinkedHashSet<>();
      for (Set<Expr> members : classes) {
        if (!Collections.disjoint(members, conjunct.args())) {
          merged.addAll(members);
        }
      }
      classes.removeIf(merged::containsAll);
      merged.addAll(conjunct.args());
      classes.add(merged);
    }
    for (Set<Expr> members : classes) {
      Expr best = Collections.min(members, Comparator.comparingInt(this::distanceFromKnown));
      // An unknown stays a key into a small table, whose lookups it may then share.
      // But where the class has a value from outside, each row's own key is only compared with
      // that.
      boolean isGroup =
          distanceFromKnown(best) == 0
              && members.stream()
                  .anyMatch(
                      member -> member.op() == Op.UNKNOWN && Rewriter.reads(member, each.rows()));
      Expr column =
          members.stream()
              .filter(member -> !isGroup && isColumnOfSmallTable(member))
              .findFirst()
              .orElse(best);
      for (Expr member : members) {
        if (!member.equals(best)) {
          result.add(Exprs.equal(member.isKnown() ? best : column, member));
        }
      }
    }
    return result;
  }

  private boolean isColumnOfSmallTable(Expr node) {
    return distanceFromKnown(node) == 1 && node.freeRows().get(0).size() <= SMALL_TABLE;
  }

  private int distanceFromKnown(Expr node) {
    List<Row> own = new ArrayList<>(node.freeRows());
    own.retainAll(each.rows());
    return !node.isKnown() ? 4 : own.size() > 1 ? 3 : isSymbolic(own) ? 2 : own.size();
  }

  private List<Source> join() {
    List<Expr> known = new ArrayList<>(conjuncts);
    known.removeIf(conjunct -> !conjunct.isKnown());
    List<Frame> frames = new ArrayList<>();
    for (Row row : each.rows()) {
      List<Expr> own = new ArrayList<>(known);
      own.removeIf(
          conjunct -> conjunct.freeRows().size() > 1 || !conjunct.freeRows().contains(row));
      known.removeAll(own);
      frames.add(calculator.filter(Frame.all(row), own));
    }
    for (int i = 0; i < frames.size(); i++) {
      for (int j = frames.size() - 1; j > i; j--) {
        Frame joined = join(frames.get(i), frames.get(j), known);
        if (joined != null) {
          frames.set(i, joined);
          frames.remove(j);
          j = frames.size();
        }
      }
    }
    List<Source> joined = new ArrayList<>();
    for (Frame frame : frames) {
      joined.add(new Source(calculator, frame, Source.local(known, frame.rows(), each.rows())));
    }
    if (joined.size() > 1) {
      joined.sort(Source.SMALLEST_FIRST);
    }
    return joined;
  }

  /** Joins two frames if that pays, and takes the equalities that it applied out of the list. */
  private @Nullable Frame join(Frame a, Frame b, List<Expr> known) {
    // Data that an unknown is compared with must stay apart from the unknowns, to be looked up.
    if (isSymbolic(a.rows()) != isSymbolic(b.rows())
        && meetsUnknown((isSymbolic(a.rows()) ? b : a).rows())) {
      return null;
    }
    List<Expr> applied = new ArrayList<>();
    List<long[]> keysOfA = new ArrayList<>();
    List<long[]> keysOfB = new ArrayList<>();
    for (Expr conjunct : known) {
      for (int side = 0; side < 2 && conjunct.op() == Op.EQUAL; side++) {
        if (isColumnOf(conjunct.arg(side), a) && isColumnOf(conjunct.arg(1 - side), b)) {
          Column ofA = calculator.column(conjunct.arg(side), a);
          List<long[]> keys =
              Calculator.comparable(ofA, calculator.column(conjunct.arg(1 - side), b));
          if (!keys.isEmpty()) {
            applied.add(conjunct);
            keysOfA.add(keys.get(0));
            keysOfB.add(keys.get(1));
          }
        }
      }
    }
    if (applied.isEmpty()) {
      return null;
    }
    long most = 2L * ((long) a.size() + b.size()) + JOIN_SLACK;
    Frame joined = a.join(keysOfA.toArray(new long[0][]), b, keysOfB.toArray(new long[0][]), most);
    if (joined != null) {
      known.removeAll(applied);
    }
    return joined;
  }

  /** Tells whether the node is known, and reads the frame's rows and no others. */
  public static boolean isColumnOf(Expr node, Frame frame) {
    return node.isKnown()
        && !node.freeRows().isEmpty()
        && frame.rows().containsAll(node.freeRows());
  }

  /** Tells whether a condition that is not known reads the rows. */
  public boolean meetsUnknown(List<Row> rows) {
    return conjuncts.stream().anyMatch(part -> !part.isKnown() && Rewriter.reads(part, rows));
  }

  /** Returns the conjuncts that selecting from the source leaves to be applied. */
  public List<Expr> leftOver(Source source) {
    List<Expr> rest = new ArrayList<>(outer);
    for (Expr conjunct : conjuncts) {
      if (!conjunct.isKnown() || !Source.isLocal(conjunct, source.rows(), each.rows())) {
        rest.add(conjunct);
      }
    }
    return rest;
  }

  /** Returns the conjuncts that are left if only those that read no outer row are applied. */
  public List<Expr> leftOverFromBase(Source source) {
    List<Expr> rest = new ArrayList<>(outer);
    conjuncts.stream().filter(part -> !isColumnOf(part, source.base())).forEach(rest::add);
    return rest;
  }

  /** Returns the comprehension over the rows that are not the source's. */
  public Expr without(Source source, List<Expr> conditions) {
    List<Row> rows = new ArrayList<>(each.rows());
    rows.removeAll(source.rows());
    return Exprs.each(rows, Exprs.and(conditions), each.values());
  }

  /** Returns about how many bindings pass the known conditions. */
  public double estimate() {
    double product = 1;
    for (Source source : sources.get()) {
      product *= source.estimate();
    }
    return product;
  }
}
