package dev.modata.solver.internal.ground.rewrite;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.normal.Assignment;
import dev.modata.logic.internal.normal.Column;
import dev.modata.logic.internal.normal.Conjuncts;
import dev.modata.logic.internal.normal.Expr;
import dev.modata.logic.internal.normal.Expr.Op;
import dev.modata.logic.internal.normal.Exprs;
import dev.modata.logic.internal.normal.NormalProblem;
import dev.modata.logic.internal.normal.NormalProblem.Assertion;
import dev.modata.logic.internal.normal.Rewriter;
import dev.modata.logic.internal.normal.Row;
import dev.modata.logic.internal.normal.Unknowns;
import dev.modata.solver.internal.data.Calculator;
import dev.modata.solver.internal.data.ColumnSpan;
import dev.modata.solver.internal.data.Frame;
import dev.modata.solver.internal.data.Groups;
import dev.modata.solver.internal.data.KeyLink;
import dev.modata.solver.internal.model.Model;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Restates slots that each hold a key of a large table as a pick of those keys. It applies where
 * the slots are read only by joining them all on their keys, so that nothing tells one from
 * another. Then all that matters is how many slots hold each key. A slot that holds none takes a
 * value that no table has.
 */
final class SlotsAsPick {
  /** The slots are read in some other way. */
  private static final class NotAlike extends RuntimeException {
    private static final long serialVersionUID = 1;

    NotAlike() {
      super(null, null, false, false);
    }
  }

  /** A comprehension over every slot, which equates the slot's cell with a known key. */
  private record SlotJoin(Row slot, Expr link, Expr cell, Expr key) {}

  private final Unknowns slots;
  private final Calculator calculator;
  private boolean distinct;

  /** Each column of keys, with where it starts among all of them. */
  private final Map<Column, Integer> starts = new LinkedHashMap<>();

  private final Map<Expr, Column> keys = new HashMap<>();
  private final Map<Column, Column> indexes = new HashMap<>();
  private Unknowns pick;
  private long[] listed = {};
  private Groups domain = new Groups(0, listed);

  private SlotsAsPick(Unknowns slots, Calculator calculator) {
    this.slots = slots;
    this.calculator = calculator;
    pick = slots;
  }

  static @Nullable PickForm of(NormalProblem problem, int leastRows, Calculator calculator) {
    Set<Unknowns> summed = new LinkedHashSet<>();
    Rewriter finder =
        Rewriter.ofUnknowns(
            node -> {
              if (node.op() == Op.SUM) {
                addSlots(node.arg(0), leastRows, summed);
              }
              return node.op() == Op.SUM || !node.scans() ? node : null;
            });
    problem.expressions().forEach(finder::apply);
    for (Unknowns slots : summed) {
      try {
        return new SlotsAsPick(slots, calculator).restate(problem);
      } catch (NotAlike unsuited) {
        // These slots stay lookups.
      }
    }
    return null;
  }

  /** Finds slots that a sum over a large table joins with, itself or in a subquery. */
  private static void addSlots(Expr each, int leastRows, Set<Unknowns> found) {
    int largest = each.rows().stream().mapToInt(Row::size).max().orElse(0);
    for (Expr part : largest < leastRows ? List.<Expr>of() : Conjuncts.of(each.where())) {
      for (Expr link : part.op() == Op.EXISTS ? Conjuncts.of(part.arg(0).where()) : List.of(part)) {
        for (Expr cell : link.op() == Op.EQUAL ? link.args() : List.<Expr>of()) {
          if (cell.op() == Op.UNKNOWN
              && cell.family().range().integer()
              && cell.family().size() > 1
              && cell.family().size() < largest) {
            found.add(cell.family());
          }
        }
      }
    }
  }

  private static void require(boolean suits) {
    if (!suits) {
      throw new NotAlike();
    }
  }

  private PickForm restate(NormalProblem problem) {
    List<Assertion> rest = new ArrayList<>();
    for (Assertion assertion : problem.assertions()) {
      List<Expr> parts = Conjuncts.of(assertion.condition());
      distinct |= parts.removeIf(this::isKey);
      rest.add(new Assertion(assertion.name(), Exprs.and(parts)));
    }
    NormalProblem joined = new NormalProblem(rest, problem.objectives());
    // The first pass only checks the problem, and notes the keys.
    joined.map(Rewriter.ofUnknowns(this::onPick)::apply);
    listKeys();
    int most = slots.size();
    pick =
        new Unknowns(slots.name(), domain.count(), Unknowns.Range.integers(0, distinct ? 1 : most));
    long[] spare = spareValues(distinct ? most : 1);
    Row row = new Row(pick.size());
    Expr count = Exprs.sum(List.of(row), Exprs.TRUE, Exprs.unknown(pick, Exprs.position(row)));
    int fewest = distinct ? most - spare.length : spare.length > 0 ? 0 : most;
    Expr fits =
        Exprs.and(
            Exprs.atMost(count, Exprs.constant(most)), Exprs.atMost(Exprs.constant(fewest), count));
    String name = rest.isEmpty() ? slots.name() : rest.get(0).name();
    return new PickForm(
        joined.map(Rewriter.ofUnknowns(this::onPick)::apply).with(name, fits),
        values -> fill(values, spare));
  }

  private boolean isKey(Expr condition) {
    Expr each =
        condition.op() == Op.DISTINCT && condition.args().size() == 1 ? condition.arg(0) : null;
    return each != null
        && each.rows().size() == 1
        && each.where().isTrue()
        && each.values().size() == 1
        && isEachSlot(each.arg(1), each.rows());
  }

  /** Tells whether a node is the cell of every slot in turn, as one of these rows goes round. */
  private boolean isEachSlot(Expr cell, List<Row> rows) {
    if (cell.op() != Op.UNKNOWN
        || !cell.family().equals(slots)
        || cell.freeRows().size() != 1
        || !rows.containsAll(cell.freeRows())) {
      return false;
    }
    Row row = cell.freeRows().get(0);
    return row.size() == slots.size()
        && calculator.column(cell.arg(0), Frame.all(row)) instanceof Column.Scaled members
        && Groups.areDistinct(row.size(), members.numerators());
  }

  private @Nullable SlotJoin joinOf(Expr where, List<Row> rows) {
    for (Expr link : Conjuncts.of(where)) {
      for (int side = 0; link.op() == Op.EQUAL && side < 2; side++) {
        Expr cell = link.arg(side);
        Expr key = link.arg(1 - side);
        if (key.isKnown()
            && key.freeRows().size() == 1
            && !key.freeRows().equals(cell.freeRows())
            && isEachSlot(cell, rows)) {
          return new SlotJoin(cell.freeRows().get(0), link, cell, key);
        }
      }
    }
    return null;
  }

  private @Nullable Expr onPick(Expr node) {
    require(node.op() != Op.UNKNOWN || !node.family().equals(slots));
    Expr dangling = node.op() == Op.EXISTS ? someDangles(node.arg(0)) : null;
    if (dangling != null) {
      return dangling;
    }
    if (node.args().stream()
        .noneMatch(arg -> arg.op() == Op.EACH && joinOf(arg.where(), arg.rows()) != null)) {
      return null;
    }
    require(
        node.op() == Op.SUM
            || node.op() == Op.EXISTS
            || node.op() == Op.MAX
            || (node.op() == Op.DISTINCT && distinct));
    Rewriter inner = Rewriter.ofUnknowns(this::onPick);
    return Exprs.rebuild(
        node,
        node.args().stream()
            .map(each -> inner.apply(withoutSlot(each, node.op() == Op.SUM)))
            .toList());
  }

  private Expr withoutSlot(Expr each, boolean counts) {
    SlotJoin join = joinOf(each.where(), each.rows());
    if (join == null) {
      return each;
    }
    List<Row> slot = List.of(join.slot);
    Rewriter asKey = new Rewriter(slot, part -> isEachSlot(part, slot) ? join.key : null);
    List<Expr> where = Conjuncts.of(each.where());
    where.remove(join.link);
    where.replaceAll(asKey::apply);
    List<Expr> values = new ArrayList<>(each.values().stream().map(asKey::apply).toList());
    require(
        Stream.concat(where.stream(), values.stream())
            .noneMatch(part -> Rewriter.reads(part, slot)));
    Expr times = timesHeld(join.key);
    if (counts && (!distinct || values.get(0).isKnown())) {
      require(values.get(0).isKnown());
      values.set(0, Exprs.multiply(values.get(0), times));
    } else {
      where.add(Exprs.atMost(Exprs.ONE, times));
    }
    return Exprs.each(
        each.rows().stream().filter(row -> !row.equals(join.slot)).toList(),
        Exprs.and(where),
        values);
  }

  /** Restates "some slot's key is in no row of a table" as a count, or gives null. */
  private @Nullable Expr someDangles(Expr each) {
    Expr where = each.where();
    Expr parent =
        each.rows().size() == 1 && where.op() == Op.NOT && where.arg(0).op() == Op.EXISTS
            ? where.arg(0).arg(0)
            : null;
    SlotJoin join =
        parent == null || parent.rows().size() != 1 ? null : joinOf(parent.where(), each.rows());
    if (parent == null || join == null) {
      return null;
    }
    List<Expr> filters = Conjuncts.of(parent.where());
    filters.remove(join.link);
    require(
        KeyLink.isOf(join.key, parent.rows())
            && filters.stream().allMatch(part -> KeyLink.isOf(part, parent.rows())));
    Frame rows = calculator.filter(Frame.all(parent.rows().get(0)), filters);
    require(Groups.areDistinct(rows.size(), wholeNumbers(calculator.column(join.key, rows))));
    return Exprs.less(
        Exprs.sum(parent.rows(), Exprs.and(filters), timesHeld(join.key)),
        Exprs.constant(slots.size()));
  }

  /** Keys that the slots cannot hold are left to the lookups, which know what to do with them. */
  private long[] wholeNumbers(Column keys) {
    require(keys instanceof Column.Scaled scaled && scaled.denominator() == 1);
    long[] numbers = ((Column.Scaled) keys).numerators();
    ColumnSpan span = ColumnSpan.of(numbers);
    require(
        numbers.length == 0
            || (slots.range().contains(Rational.of(span.low()))
                && slots.range().contains(Rational.of(span.high()))));
    return numbers;
  }

  /**
   * Returns how many slots hold a row's key. Until the keys are listed, that is a mere stand-in.
   */
  private Expr timesHeld(Expr key) {
    Row row = key.freeRows().get(0);
    Column column = keys.computeIfAbsent(key, unused -> calculator.column(key, Frame.all(row)));
    if (pick.equals(slots)) {
      starts.putIfAbsent(column, 0);
      return Exprs.unknown(
          new Unknowns(slots.name(), row.size(), Unknowns.Range.BOOLEAN), Exprs.position(row));
    }
    return Exprs.unknown(pick, Exprs.field(row, Objects.requireNonNull(indexes.get(column))));
  }

  private void listKeys() {
    LongArrayList all = new LongArrayList();
    for (Map.Entry<Column, Integer> column : starts.entrySet()) {
      column.setValue(all.size());
      all.addElements(all.size(), wholeNumbers(column.getKey()));
    }
    listed = all.toLongArray();
    domain = new Groups(listed.length, listed);
    starts.forEach(
        (column, start) -> {
          long[] members = new long[column.size()];
          Arrays.setAll(members, row -> domain.groupOf(start + row));
          indexes.put(column, Column.of(members));
        });
  }

  /**
   * Returns up to so many values that a slot may hold and no table has, from the plainest outward.
   */
  private long[] spareValues(int wanted) {
    require(Model.isNarrow(slots.range().plainest()));
    LongArrayList spare = new LongArrayList();
    for (int step : new int[] {1, -1}) {
      long[][] value = {{slots.range().plainest().longValueExact() + Math.min(0, step)}};
      for (;
          spare.size() < wanted && slots.range().contains(Rational.of(value[0][0]));
          value[0][0] += step) {
        if (domain.find(value, 0) < 0) {
          spare.add(value[0][0]);
        }
      }
    }
    return spare.toLongArray();
  }

  private void fill(Assignment values, long[] spare) {
    int slot = 0;
    for (Map.Entry<Integer, Rational> held : new TreeMap<>(values.notPlain(pick)).entrySet()) {
      for (long times = held.getValue().longValueExact(); times > 0; times--) {
        values.set(slots, slot++, Rational.of(listed[domain.firstRow(held.getKey())]));
      }
    }
    for (int next = 0; slot < slots.size(); slot++, next++) {
      values.set(slots, slot, Rational.of(spare[distinct ? next : 0]));
    }
  }
}
