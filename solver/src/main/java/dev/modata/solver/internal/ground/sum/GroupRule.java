package dev.modata.solver.internal.ground.sum;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.normal.Affine;
import dev.modata.logic.internal.normal.Column;
import dev.modata.logic.internal.normal.Comparison;
import dev.modata.logic.internal.normal.Conjuncts;
import dev.modata.logic.internal.normal.Expr;
import dev.modata.logic.internal.normal.Expr.Op;
import dev.modata.logic.internal.normal.Exprs;
import dev.modata.logic.internal.normal.Rewriter;
import dev.modata.logic.internal.normal.Row;
import dev.modata.logic.internal.normal.Unknowns;
import dev.modata.solver.internal.data.Calculator;
import dev.modata.solver.internal.data.ColumnSpan;
import dev.modata.solver.internal.data.Frame;
import dev.modata.solver.internal.data.KeyLink;
import dev.modata.solver.internal.data.Source;
import dev.modata.solver.internal.ground.state.Lazy;
import dev.modata.solver.internal.ground.state.MemberGroups;
import dev.modata.solver.internal.ground.state.Polarity;
import dev.modata.solver.internal.ground.state.Scan;
import dev.modata.solver.internal.ground.state.Terms;
import dev.modata.solver.internal.ground.state.Workspace;
import dev.modata.solver.internal.model.LinearForm;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.RowGroups.GroupLimit;
import dev.modata.solver.internal.model.RowGroups.GroupShare;
import dev.modata.solver.internal.presolve.Presolver;
import it.unimi.dsi.fastutil.ints.Int2IntOpenHashMap;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * An assertion that bounds sums over the picked rows of each of many groups: at most three offers
 * from a supplier, or a least order from each that is used. Its bounds become limits on the groups
 * of the pool, so the rows get no variables.
 */
public final class GroupRule {
  private static final int LARGEST_MATCHING = 500_000; // More rows do not fit as variables.

  /** Picks crowd their groups if there may be one for every so many. */
  private static final int CROWDED = 4;

  /** The rule is not of this kind, or its numbers do not fit. */
  private static final class Unsuited extends RuntimeException {
    private static final long serialVersionUID = 1;

    Unsuited() {
      super(null, null, false, false);
    }
  }

  /** One subquery of the rule: its member, group and weight at each binding that counts. */
  private record Subtotal(long[] members, int[] groups, Column.Scaled weights) {}

  private final Expr condition;
  private final Workspace workspace;
  private final Calculator calculator;
  private final Frame groups;
  private final Map<Expr, KeyedCells> subqueries;
  private final Unknowns family;

  /** Each subquery's sum stands in the rule as an unknown of its own. */
  private final Map<Expr, Subtotal> standIns = new HashMap<>();

  private final List<GroupLimit> limits = new ArrayList<>();
  private @Nullable Terms terms;

  private GroupRule(
      Expr condition, Frame groups, Map<Expr, KeyedCells> subqueries, Workspace workspace) {
    this.condition = condition;
    this.groups = groups;
    this.subqueries = subqueries;
    this.workspace = workspace;
    calculator = workspace.calculator;
    family = subqueries.values().iterator().next().cell().family();
  }

  /** Returns null unless a top-level condition reads unknowns only through such sums. */
  public static @Nullable GroupRule of(Expr condition, Workspace workspace) {
    if (condition.op() != Op.NOT
        || condition.arg(0).op() != Op.EXISTS
        || condition.isKnown()
        || !condition.arg(0).arg(0).where().scans()) {
      return null;
    }
    Scan scan = workspace.scan(condition.arg(0).arg(0));
    Source source = scan.isSymbolic(scan.each.rows()) ? null : scan.onlySource();
    Map<Expr, KeyedCells> subqueries = new LinkedHashMap<>();
    boolean fits =
        source != null
            && source.base().size() >= workspace.thresholds.box()
            && scan.leftOver(source).stream().allMatch(part -> collect(part, subqueries, workspace))
            && subqueries.values().stream().map(cells -> cells.cell().family()).distinct().count()
                == 1;
    return source != null && fits
        ? new GroupRule(condition, source.base(), subqueries, workspace)
        : null;
  }

  /** A group may be held to a share of a sum over all the rows. */
  private static boolean isGrandTotal(Expr node) {
    return node.op() == Op.SUM && node.freeRows().isEmpty() && !node.isKnown();
  }

  private static boolean collect(Expr node, Map<Expr, KeyedCells> subqueries, Workspace workspace) {
    if (node.isKnown() || subqueries.containsKey(node) || isGrandTotal(node)) {
      return true;
    }
    return switch (node.op()) {
      case SUM, EXISTS -> {
        KeyedCells cells = KeyedCells.of(workspace.scan(node.arg(0)), workspace);
        yield cells != null && subqueries.put(node, cells) == null;
      }
      case ADD, MULTIPLY, DIVIDE, IF, AT_MOST, EQUAL, NOT, AND, OR ->
          node.args().stream().allMatch(arg -> collect(arg, subqueries, workspace));
      default -> false;
    };
  }

  /** Tells whether the rule's rows are in a pool already. */
  public boolean isOnPool() {
    return workspace.pools.has(family);
  }

  /**
   * Tells whether this and another rule make a matching: their groups cross, and the picks may fill
   * a good part of them. Then each limit needs its row in the LP, and pricing spares nothing.
   */
  public boolean makesAMatchingWith(GroupRule other, Lazy<Model> bounds) {
    if (other == this || !family.equals(other.family) || family.size() > LARGEST_MATCHING) {
      return false;
    }
    LinearForm count = workspace.pools.total(family, null);
    Rational picks =
        count == null
            ? null
            : count.high(
                count.variables()[0] < bounds.get().variableCount()
                    ? bounds.get()
                    : workspace.model);
    if (picks == null
        || picks.doubleValue() * CROWDED < Math.min(groups.size(), other.groups.size())) {
      return false;
    }
    try {
      int[] own = grouping();
      int[] others = other.grouping();
      return splits(own, others) && splits(others, own);
    } catch (Unsuited unsuited) {
      return false;
    }
  }

  private int[] grouping() {
    int[] groupOf = new int[family.size()];
    Arrays.fill(groupOf, -1);
    subqueries.forEach((node, cells) -> read(cells, node.op() == Op.EXISTS, groupOf));
    return groupOf;
  }

  /** Tells whether two members of one group are in different groups of another kind. */
  private static boolean splits(int[] groupOf, int[] others) {
    Int2IntOpenHashMap met = new Int2IntOpenHashMap();
    met.defaultReturnValue(-1);
    for (int member = 0; member < groupOf.length; member++) {
      int before =
          groupOf[member] < 0 || others[member] < 0 ? -1 : met.put(groupOf[member], others[member]);
      if (before >= 0 && before != others[member]) {
        return true;
      }
    }
    return false;
  }

  /** Makes the rule hold: by limits if it can, and else as any other condition. */
  public void enforce(Terms terms) {
    this.terms = terms;
    try {
      limit();
      workspace
          .ledger
          .current()
          .note("limits in a pool", subqueries.keySet().iterator().next().arg(0).rows());
    } catch (Unsuited | ArithmeticException unsuited) {
      terms.imply(Literals.TRUE, condition);
    }
  }

  private static void require(boolean suits) {
    if (!suits) {
      throw new Unsuited();
    }
  }

  private Column.Scaled scaled(Expr known, Frame frame) {
    if (known.isKnown() && calculator.column(known, frame) instanceof Column.Scaled column) {
      return column;
    }
    throw new Unsuited();
  }

  private void limit() {
    int[] groupOf = new int[family.size()];
    Arrays.fill(groupOf, -1);
    Map<Expr, Subtotal> subtotals = new LinkedHashMap<>();
    subqueries.forEach(
        (node, cells) -> subtotals.put(node, read(cells, node.op() == Op.EXISTS, groupOf)));
    long grouped = Arrays.stream(groupOf).filter(group -> group >= 0).count();
    require(grouped >= (long) KeyedCells.LEAST_GROUP * groups.size());
    Map<Expr, Expr> ifUsed = new HashMap<>();
    subtotals.forEach(
        (node, subtotal) -> {
          Row row = groups.rows().get(0);
          Expr standIn =
              Exprs.unknown(
                  new Unknowns("subtotal", row.size(), Unknowns.Range.REALS), Exprs.position(row));
          standIns.put(standIn, subtotal);
          ifUsed.put(
              node,
              node.op() == Op.SUM
                  ? standIn
                  : memberCount(subtotal) == grouped
                      ? Exprs.TRUE
                      : Exprs.atMost(Exprs.ONE, standIn));
        });
    Scan scan = workspace.scan(condition.arg(0).arg(0));
    Expr breach = Exprs.and(scan.leftOver(Objects.requireNonNull(scan.onlySource())));
    forbid(replaced(breach, ifUsed::get), Exprs.TRUE, groupOf);

    long[] needed =
        scaled(replaced(breach, node -> ifUsed.containsKey(node) ? Exprs.ZERO : null), groups)
            .numerators();
    int[] someMember = new int[groups.size()];
    Arrays.fill(someMember, -1);
    for (int member = 0; member < groupOf.length; member++) {
      if (groupOf[member] >= 0) {
        someMember[groupOf[member]] = member;
      }
    }
    require(
        IntStream.range(0, needed.length)
            .allMatch(group -> needed[group] == 0 || someMember[group] >= 0));
    // Limits that an empty group meets may also be put on wider groups.
    boolean exactly =
        Arrays.stream(needed).anyMatch(flag -> flag != 0)
            || limits.stream()
                .anyMatch(limit -> limit.share() != null || ColumnSpan.of(limit.most()).low() < 0);
    MemberGroups pooled = workspace.pools.groups(family, groupOf, groups.size(), exactly);
    if (pooled == null) {
      throw new Unsuited();
    }
    limits.forEach(limit -> pooled.limit(groupOf, limit));
    for (int group = 0; group < needed.length; group++) {
      if (needed[group] != 0) {
        workspace.circuit.clause(
            Literals.TRUE, pooled.isUsed(someMember[group], Polarity.POSITIVE));
      }
    }
  }

  private Expr replaced(Expr node, Function<Expr, @Nullable Expr> rule) {
    return new Rewriter(groups.rows(), part -> part.isKnown() ? part : rule.apply(part))
        .apply(node);
  }

  private Subtotal read(KeyedCells cells, boolean onlyCounted, int[] groupOf) {
    Frame rows =
        onlyCounted ? cells.counted(cells.source().base(), calculator) : cells.source().base();
    KeyLink.Pairing pairing = cells.link().pair(calculator, rows, groups);
    if (pairing == null) {
      throw new Unsuited();
    }
    int[] outer = new int[pairing.groups().count()];
    Arrays.fill(outer, -1);
    for (int group = 0; group < groups.size(); group++) {
      int key = pairing.partners()[group];
      if (key >= 0) {
        require(outer[key] < 0);
        outer[key] = group;
      }
    }
    int[] own = new int[rows.size()];
    Arrays.setAll(own, i -> outer[pairing.groups().groupOf(i)]);
    long[] members = cells.members(rows, calculator);
    require(KeyedCells.assign(members, i -> own[i], groupOf));
    return new Subtotal(members, own, scaled(cells.weight(), rows));
  }

  private static long memberCount(Subtotal subtotal) {
    BitSet members = new BitSet();
    for (int i = 0; i < subtotal.members.length; i++) {
      if (subtotal.groups[i] >= 0) {
        members.set((int) subtotal.members[i]);
      }
    }
    return members.cardinality();
  }

  /** Adds limits under which no group that meets a known condition has the breach. */
  private void forbid(Expr breach, Expr among, int[] groupOf) {
    List<Expr> known = new ArrayList<>(List.of(among));
    List<Expr> open = new ArrayList<>();
    Conjuncts.of(breach).forEach(part -> (part.isKnown() ? known : open).add(part));
    Expr where = Exprs.and(known);
    if (where.isFalse()) {
      return;
    }
    require(open.size() <= 1);
    Expr atom = open.isEmpty() ? Exprs.TRUE : open.get(0);
    Expr excess = Comparison.excess(atom);
    if (open.isEmpty()) {
      addLimit(Exprs.ONE, false, where, groupOf);
    } else if (excess != null) {
      addLimit(Exprs.negate(excess), !Comparison.isStrict(atom), where, groupOf);
    } else if (atom.op() == Op.NOT && atom.arg(0).op() == Op.EQUAL) {
      Expr difference = Exprs.subtract(atom.arg(0).arg(0), atom.arg(0).arg(1));
      addLimit(difference, false, where, groupOf);
      addLimit(Exprs.negate(difference), false, where, groupOf);
    } else {
      List<Expr> cases = Conjuncts.disjuncts(atom);
      require(cases.size() > 1);
      cases.forEach(one -> forbid(one, where, groupOf));
    }
  }

  /** Adds the limit that a number is at most zero, or below it, in whole numbers. */
  private void addLimit(Expr number, boolean strict, Expr where, int[] groupOf) {
    List<Expr> known = new ArrayList<>();
    List<Subtotal> subtotals = new ArrayList<>();
    List<Column.Scaled> factors = new ArrayList<>();
    Rational unit = Rational.ONE;
    int grandTotal = 0;
    Expr perTotal = Exprs.ZERO;
    for (Affine.Part part : Affine.split(number, groups.rows())) {
      Expr factor = Exprs.multiply(part.scale(), part.column());
      Subtotal term = standIns.get(part.factor());
      if (part.factor().isTrue()) {
        known.add(factor);
      } else if (term == null) {
        require(grandTotal == 0 && part.factor().freeRows().isEmpty());
        LinearForm form = Objects.requireNonNull(terms).number(part.factor(), Polarity.BOTH);
        require(form.size() == 1);
        grandTotal = form.variables()[0];
        perTotal = Exprs.multiply(Exprs.constant(form.coefficients()[0]), factor);
        known.add(Exprs.multiply(Exprs.constant(form.offset()), factor));
        unit = unit.gcd(Rational.of(1, scaled(perTotal, groups).denominator()));
      } else {
        subtotals.add(term);
        factors.add(scaled(factor, groups));
        unit = unit.gcd(unitOf(term, factors.get(factors.size() - 1)));
      }
    }
    long[] weights = new long[groupOf.length];
    for (int k = 0; k < subtotals.size(); k++) {
      Subtotal term = subtotals.get(k);
      long times = unitOf(term, factors.get(k)).divide(unit).longValueExact();
      long[] byGroup = factors.get(k).numerators();
      for (int i = 0; i < term.members.length; i++) {
        long factor = term.groups[i] < 0 ? 0 : Math.multiplyExact(times, byGroup[term.groups[i]]);
        int member = (int) term.members[i];
        weights[member] =
            Math.addExact(
                weights[member], Math.multiplyExact(factor, term.weights.numerators()[i]));
      }
    }
    Expr used = Exprs.divide(Exprs.add(known), Exprs.constant(unit));
    Expr room =
        strict
            ? Exprs.subtract(Exprs.constant(-1), Exprs.floor(used))
            : Exprs.floor(Exprs.negate(used));
    long[] most = scaled(room, groups).numerators().clone();
    GroupShare share =
        grandTotal == 0
            ? null
            : share(grandTotal, Exprs.floor(Exprs.divide(perTotal, Exprs.constant(unit))), most);
    long[] applies = scaled(where, groups).numerators();
    for (int group = 0; group < most.length; group++) {
      require(-Model.NARROW < most[group] && most[group] < Model.NARROW);
      most[group] = applies[group] == 0 ? GroupLimit.NONE : most[group];
    }
    limits.add(
        new GroupLimit(
            Arrays.stream(weights).allMatch(weight -> weight == 1) ? null : weights, most, share));
  }

  /** Returns a limit that follows a total, and loosens the most to what any such total allows. */
  private GroupShare share(int total, Expr factor, long[] most) {
    ColumnSpan span =
        workspace.pools.spanOf(total, family, Presolver.bounds(workspace.model, List.of()));
    if (span == null) {
      throw new Unsuited();
    }
    GroupShare share = new GroupShare(total, scaled(factor, groups).numerators(), most.clone());
    for (int group = 0; group < most.length; group++) {
      long times = share.factors()[group];
      most[group] =
          Math.subtractExact(
              most[group], Math.multiplyExact(times, times < 0 ? span.high() : span.low()));
    }
    return share;
  }

  private static Rational unitOf(Subtotal term, Column.Scaled factors) {
    return Rational.of(1, Math.multiplyExact(term.weights.denominator(), factors.denominator()));
  }
}
