package dev.modata.sql.internal.translate;

import dev.modata.sql.internal.syntax.Place;
import dev.modata.sql.internal.tree.Aggregate;
import dev.modata.sql.internal.tree.Rel;
import dev.modata.sql.internal.tree.Rewrite;
import dev.modata.sql.internal.tree.Scalar;
import dev.modata.sql.internal.tree.Scalar.Op;
import dev.modata.sql.internal.tree.Scalars;
import dev.modata.sql.internal.tree.SqlType;
import dev.modata.sql.internal.tree.SqlType.Kind;
import dev.modata.sql.internal.tree.Var;
import dev.modata.sql.internal.tree.Window;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Flattens window functions. In the plain form, which fits every case, a function is a subquery
 * over a second copy of the rows, of those that compare as its frame says. That costs a term for
 * each pair of rows; where DuckDB can put the rows in order, {@link KnownOrder} costs less.
 */
final class Windows {
  /** So many candidates are listed even if looking each up would make the smaller problem. */
  private static final int FEW_CANDIDATES = 2000;

  private final Flattener flattener;

  /** The rows, with no copies. Their cells grow by each value that is worked out for them. */
  private final List<Rel.Select> blocks = new ArrayList<>();

  /** The cells that tell the rows apart. */
  private final List<Integer> identity = new ArrayList<>();

  /** The cell of each call, by all but its place, and that of the rank by some known cells. */
  private final Map<List<Object>, Integer> computed = new HashMap<>();

  private final Map<List<Integer>, Integer> ranks = new HashMap<>();

  private @Nullable ListedRows listed;
  private int width;

  private Windows(Flattener flattener) {
    this.flattener = flattener;
  }

  /** Returns the blocks of a relation that adds window functions to its input's columns. */
  static List<Rel.Select> flatten(
      Flattener flattener, Rel.Ordered rel, Map<Var, Scalar> outer, Place place) {
    Rel input = rel.inputs().get(0);
    List<Scalar> calls = rel.cells().subList(input.columns().size(), rel.cells().size());
    List<Scalar> cells = input.refs();
    calls.stream()
        .filter(call -> call.is(Op.WINDOW))
        .flatMap(call -> call.args().stream())
        .filter(arg -> index(cells, arg) < 0)
        .forEachOrdered(cells::add);
    Windows windows = new Windows(flattener);
    if (!windows.open(
        flattener.flatten(
            Rel.select(List.of(input), List.of(), cells), outer, Flattener.Need.NUMBERS))) {
      return List.of();
    }
    List<Integer> output =
        new ArrayList<>(IntStream.range(0, input.columns().size()).boxed().toList());
    for (Scalar call : calls) {
      Place at = call.place(place);
      if (call.is(Op.WINDOW)) {
        output.add(windows.column(windows.call(call, cells, at)));
      } else if (call.is(Op.AT_MOST)) {
        output.add(windows.isAmongFirst(windows.call(call.arg(0), cells, at), call.arg(1)));
      } else {
        output.add(
            windows.add(
                row ->
                    Scalars.refused(
                        at.error(
                            at.quote() + " is not supported on rows that depend on unknowns",
                            "Over a window these are: count, sum, avg, min, max, bool_and, bool_or, row_number, rank, dense_rank, first_value, last_value, and lag and lead by a constant. Compute any other on the known rows beforehand."),
                        call.type())));
      }
    }
    return windows.blocks.stream()
        .map(block -> block.refine(List.of(), WindowCall.at(output, block.cells())))
        .toList();
  }

  private static int index(List<Scalar> cells, Scalar wanted) {
    return IntStream.range(0, cells.size())
        .filter(i -> cells.get(i).matches(wanted))
        .findFirst()
        .orElse(-1);
  }

  private WindowCall call(Scalar call, List<Scalar> cells, Place place) {
    List<Integer> args = call.args().stream().map(arg -> index(cells, arg)).toList();
    Window window = call.window();
    return withTiesBroken(
        new WindowCall(
            window, call.type(), args.get(0), window.partition(args), window.keys(args), place));
  }

  /**
   * Adds whether a row's number is at most a count. That so many rows of each partition pass
   * follows from their numbers, but only a search would find it out, so it is said too.
   */
  private int isAmongFirst(WindowCall call, Scalar count) {
    int number = column(call);
    int passes = add(row -> Scalars.test(Op.AT_MOST, row.cells().get(number), count));
    Rel.Select row = blocks.get(0);
    List<Scalar> partition = WindowCall.at(call.partition(), row.cells());
    if (listed == null
        || !row.cells().get(passes).isSymbolic()
        || partition.stream().anyMatch(Scalar::isSymbolic)) {
      return passes;
    }
    Scalar kept =
        Scalars.member(
            Scaffolding.helpers(SqlType.BOOLEAN, listed.table().size()), listed.table().position());
    Scalar meant =
        Scalars.and(
            List.of(Scalars.not(Scalars.isNotTrue(listed.present())), row.cells().get(passes)));
    Rel.Select keys =
        flattener.source(
            Rel.distinct(
                Rel.select(row.inputs(), List.of(), Rel.concat(partition, List.of(Scalars.TRUE)))),
            Flattener.Need.BAG);
    Scalar own = Scalars.same(partition, keys.cells());
    Scalar tally =
        Scalars.test(
            Op.EQUAL,
            Grouping.count(
                Rel.select(row.inputs(), List.of(), List.of())
                    .refine(List.of(own, kept), List.of())),
            Scalars.of(Op.LEAST, SqlType.BIGINT, listed.count(own), count));
    Objects.requireNonNull(flattener.scaffolding())
        .define(
            kept.family(),
            Scalars.and(
                List.of(
                    listed.none(Scalars.not(Scalars.test(Op.EQUAL, kept, meant))),
                    Scalars.not(Flattener.exists(List.of(keys), cells -> Scalars.not(tally))))));
    return add(unused -> kept);
  }

  /** Takes the rows, and tells whether there may be any. */
  private boolean open(List<Rel.Select> numbered) {
    for (Rel.Select block : numbered) {
      // An unknown text has no order, but the known one that it is joined to has.
      Choices joined = new Choices(block.where());
      blocks.add(
          flattener.withoutCopies(
              block.refine(
                  List.of(),
                  block.cells().stream()
                      .map(cell -> cell.type().is(Kind.TEXT) ? joined.equated(cell) : cell)
                      .toList())));
    }
    if (blocks.isEmpty()) {
      return false;
    }
    width = blocks.get(0).cells().size();
    Scaffolding scaffolding = flattener.scaffolding();
    if (scaffolding != null
        && blocks.stream()
            .allMatch(block -> block.free().isEmpty() && paysToList(block, scaffolding))) {
      ListedRows rows = new ListedRows(scaffolding, blocks);
      listed = rows;
      blocks.clear();
      blocks.add(rows.block());
      identity.add(add(row -> rows.table().position()));
      return rows.table().size() > 0;
    }
    flattener.checkBlocks((long) blocks.size() * blocks.size());
    identity.add(add(row -> Scalars.integer(blocks.indexOf(row))));
    for (int i = 0;
        i < blocks.stream().mapToInt(block -> block.inputs().size()).max().orElse(0);
        i++) {
      int source = i;
      identity.add(
          add(
              row ->
                  source < row.inputs().size()
                      ? row.inputs().get(source).refs().get(0)
                      : Scalars.integer(0)));
    }
    return true;
  }

  /** A few rows that each look one up in a large table have fewer pairs than candidates. */
  private static boolean paysToList(Rel.Select block, Scaffolding scaffolding) {
    List<Unit> units = Unit.linked(block);
    if (units.stream().noneMatch(unit -> Planner.isLookedUp(unit, block.where()))) {
      return true;
    }
    double rows = 1;
    double candidates = 1;
    for (Unit unit : units) {
      long size = scaffolding.count(unit.rows(List.of()));
      candidates *= size;
      rows *= Planner.isLookedUp(unit, block.where()) && !carriesUnknowns(unit, block) ? 1 : size;
    }
    return candidates <= Math.max(FEW_CANDIDATES, rows * rows);
  }

  private static boolean carriesUnknowns(Unit unit, Rel.Select block) {
    return !Rewrite.find(block.scalars(), s -> s.is(Op.MEMBER) && unit.hasAny(s.free())).isEmpty();
  }

  /** Gives each row another cell, and returns its index. */
  private int add(Function<Rel.Select, Scalar> cell) {
    List<Scalar> values = blocks.stream().map(cell).toList();
    for (int i = 0; i < values.size(); i++) {
      Rel.Select block = blocks.get(i);
      blocks.set(
          i,
          Rel.select(
              listed == null ? block.inputs() : List.of(listed.table()),
              block.where(),
              Rel.concat(block.cells(), values.subList(i, i + 1))));
    }
    return width++;
  }

  /** Adds a cell that other rows will read, as a helper if that spares them its terms. */
  private int named(int column) {
    Scalar value = blocks.get(0).cells().get(column);
    ListedRows rows = listed;
    if (rows == null || !value.isSymbolic()) {
      return column;
    }
    Scalar helper =
        Scalars.member(
            Scaffolding.helpers(value.type(), rows.table().size()), rows.table().position());
    Objects.requireNonNull(flattener.scaffolding()).define(rows.table(), helper, value);
    return add(row -> helper);
  }

  /** Ends the keys with the rows' identity, and drops those that can break no tie. */
  private WindowCall withTiesBroken(WindowCall call) {
    List<Integer> keys = Rel.concat(call.keys(), identity);
    if (listed != null) {
      List<Scalar> cells = blocks.get(0).cells();
      int peers = call.peers().size();
      int known = peers;
      while (known < call.keys().size() && !cells.get(keys.get(known)).isSymbolic()) {
        known++;
      }
      List<Scalar> deciding =
          WindowCall.at(Rel.concat(call.partition(), keys.subList(0, known)), cells).stream()
              .filter(key -> !key.isSymbolic())
              .toList();
      if (known == call.keys().size() || listed.isKey(deciding)) {
        keys =
            Rel.concat(
                call.peers(),
                known == peers
                    ? identity
                    : List.of(rank(listed, Rel.concat(keys.subList(peers, known), identity))));
      }
    }
    return new WindowCall(
        call.window(), call.type(), call.operand(), call.partition(), keys, call.place());
  }

  private int rank(ListedRows rows, List<Integer> keys) {
    return ranks.computeIfAbsent(
        keys,
        unused ->
            add(
                row ->
                    rows.extend(
                            List.of(
                                Window.rowNumber(
                                    List.of(), WindowCall.at(keys, row.cells()), List.of())))
                        .get(0)));
  }

  /** Returns the index of the cell that holds a call's value. */
  private int column(WindowCall call) {
    List<Object> key = List.of(call.window(), call.operand(), call.partition(), call.keys());
    Integer column = computed.get(key);
    if (column == null) {
      Scalar value =
          listed == null ? null : KnownOrder.value(flattener, listed, blocks.get(0).cells(), call);
      column = value != null ? add(row -> value) : plain(call);
      computed.put(key, column);
    }
    return column;
  }

  private int plain(WindowCall call) {
    Window.Extent frame = call.frame();
    Window.Verb verb = call.window().verb();
    if (verb == Window.Verb.DENSE_RANK) {
      int leader =
          named(
              add(
                  row ->
                      Scalars.not(
                          Flattener.exists(
                              others(call, row),
                              other ->
                                  Scalars.and(
                                      List.of(
                                          same(call.peers(), other, row.cells()),
                                          RowOrder.precedes(
                                              WindowCall.at(identity, other),
                                              WindowCall.at(identity, row.cells()),
                                              key -> Window.Direction.PLAIN,
                                              false)))))));
      return column(
          call.counting(add(row -> Scalars.when(row.cells().get(leader), Scalars.TRUE)), frame));
    }
    // A distance in rows or groups is one between their numbers.
    int number =
        frame.measure() == Window.Measure.RANGE || !frame.countsRows()
            ? -1
            : frame.measure() == Window.Measure.ROWS
                ? rowNumber(call)
                : named(
                    column(
                        call.counting(always(), frame)
                            .with(
                                Window.Verb.DENSE_RANK,
                                Window.Extent.of(Window.Measure.GROUPS, null, 0L))));
    Function<Rel.Select, List<Rel.Select>> members =
        row ->
            others(call, row).stream()
                .map(
                    other ->
                        other.refine(
                            List.of(inFrame(call, number, other.cells(), row.cells())),
                            other.cells()))
                .toList();
    if (!call.window().picksRow() || frame.isOneRow()) {
      return add(row -> aggregate(flattener, call, members.apply(row)));
    }
    int order = rowNumber(call);
    return add(
        row -> {
          List<Rel.Select> eligible =
              members.apply(row).stream()
                  .map(
                      other ->
                          other.refine(
                              call.window().skipsNulls()
                                  ? List.of(Scalars.isNotNull(other.cells().get(call.operand())))
                                  : List.of(),
                              List.of(other.cells().get(order))))
                  .toList();
          Scalar best =
              Scalars.over(
                  verb == Window.Verb.FIRST_VALUE ? Op.MIN : Op.MAX,
                  SqlType.BIGINT,
                  Flattener.blocks(eligible, SqlType.BIGINT));
          return aggregate(
              flattener,
              call,
              others(call, row).stream()
                  .map(
                      other ->
                          other.refine(
                              List.of(Scalars.test(Op.EQUAL, other.cells().get(order), best)),
                              other.cells()))
                  .toList());
        });
  }

  private int always() {
    int found =
        IntStream.range(0, width)
            .filter(i -> blocks.stream().allMatch(row -> row.cells().get(i).isTrue()))
            .findFirst()
            .orElse(-1);
    return found >= 0 ? found : add(row -> Scalars.TRUE);
  }

  private int rowNumber(WindowCall call) {
    return named(column(call.counting(always(), Window.Extent.SO_FAR)));
  }

  private static Scalar same(List<Integer> keys, List<Scalar> a, List<Scalar> b) {
    return Scalars.same(WindowCall.at(keys, a), WindowCall.at(keys, b));
  }

  /** Returns the rows of a row's partition. */
  private List<Rel.Select> others(WindowCall call, Rel.Select row) {
    return blocks.stream()
        .map(flattener::copy)
        .map(
            other ->
                other.refine(
                    List.of(same(call.partition(), other.cells(), row.cells())), other.cells()))
        .toList();
  }

  /**
   * Returns whether another row of the partition is in a row's frame; the number's cell may be -1.
   */
  private Scalar inFrame(WindowCall call, int number, List<Scalar> other, List<Scalar> row) {
    Window.Extent frame = call.frame();
    List<Scalar> all = new ArrayList<>();
    if (number >= 0 && frame.start() != null && frame.start().equals(frame.end())) {
      all.add(
          Scalars.test(Op.EQUAL, other.get(number), Scalars.plus(row.get(number), frame.start())));
    } else {
      all.add(reaches(call, number, frame.start(), 1, other, row));
      all.add(reaches(call, number, frame.end(), -1, other, row));
    }
    Scalar itself = same(identity, other, row);
    all.add(
        switch (frame.exclusion()) {
          case NO_OTHERS -> Scalars.TRUE;
          case CURRENT_ROW -> Scalars.not(itself);
          case GROUP -> Scalars.not(same(call.peers(), other, row));
          case TIES -> Scalars.or(List.of(itself, Scalars.not(same(call.peers(), other, row))));
        });
    return Scalars.and(all);
  }

  /**
   * Returns whether another row is at an end of the frame, or beyond it in the direction inward.
   */
  private static Scalar reaches(
      WindowCall call,
      int number,
      @Nullable Long offset,
      int inward,
      List<Scalar> other,
      List<Scalar> row) {
    if (offset == null) {
      return Scalars.TRUE;
    }
    boolean range = call.frame().measure() == Window.Measure.RANGE;
    boolean adjacent = offset == 0 || (offset == inward && !range);
    List<Integer> keys = adjacent || range ? call.measured() : List.of(number);
    IntFunction<Window.Direction> directions =
        adjacent || range ? call.window()::direction : key -> Window.Direction.PLAIN;
    List<Scalar> end = WindowCall.at(keys, row);
    if (!adjacent) {
      Scalar key = end.get(0);
      Scalar distance = Scalars.integer(directions.apply(0).descending() ? -offset : offset);
      end = List.of(Scalars.of(Op.ADD, key.type().widen(SqlType.HUGEINT), key, distance));
    }
    List<Scalar> theirs = WindowCall.at(keys, other);
    return RowOrder.precedes(
        inward > 0 ? end : theirs, inward > 0 ? theirs : end, directions, !adjacent || offset == 0);
  }

  /**
   * Returns a call's value over the rows of a frame, which for a first or last value are at most
   * one.
   */
  static Scalar aggregate(Flattener flattener, WindowCall call, List<Rel.Select> members) {
    Window.Verb verb = call.window().verb();
    List<Rel.Select> operands = new ArrayList<>();
    for (Rel.Select member : members) {
      Scalar operand = member.cells().get(call.operand());
      operands.add(
          member.refine(
              verb == Window.Verb.COUNT ? List.of(Scalars.isNotNull(operand)) : List.of(),
              List.of(operand)));
    }
    if (call.window().picksRow()) {
      return Certainty.AT_MOST_ONE.only(operands, call.type()).at(call.place());
    }
    return Grouping.folded(
        flattener,
        Aggregate.Type.valueOf(verb.name()),
        call.window().distinct(),
        operands,
        call.type(),
        null,
        call.place());
  }
}
