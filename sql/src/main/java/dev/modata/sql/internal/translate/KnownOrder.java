package dev.modata.sql.internal.translate;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.normal.Unknowns;
import dev.modata.sql.internal.tree.Family;
import dev.modata.sql.internal.tree.Rel;
import dev.modata.sql.internal.tree.Rewrite;
import dev.modata.sql.internal.tree.Scalar;
import dev.modata.sql.internal.tree.Scalar.Op;
import dev.modata.sql.internal.tree.Scalars;
import dev.modata.sql.internal.tree.SqlType;
import dev.modata.sql.internal.tree.SqlType.Kind;
import dev.modata.sql.internal.tree.Template;
import dev.modata.sql.internal.tree.Window;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A window function over rows whose partitions and order are known, at a constant cost for each.
 * DuckDB gives every candidate its place in the order, and the first and last place of its frame. A
 * narrow frame is then a join on those places. A wide one reads a chain of helpers, each defined
 * from the one before: a sum is the difference of two running totals, and the last value is looked
 * up at the latest place that has a row.
 */
final class KnownOrder {
  /** Frames up to this mean width are written out, which needs no helpers. */
  private static final int NARROW = 24;

  /**
   * A chain ties its terms down in both directions, where a convex term that is written out needs
   * only the cheap one. So such frames are written out up to this many terms in all.
   */
  private static final int MOST_CONVEX_TERMS = 80_000;

  private final Flattener flattener;
  private final Scaffolding scaffolding;
  private final ListedRows rows;
  private final WindowCall call;
  private final List<Scalar> cells;
  private final Scalar operand;
  private final Scalar place;

  /** The first and last place of the row's partition, and of its frame. An empty frame has NULL. */
  private final Scalar first;

  private final Scalar last;
  private final Scalar low;
  private final Scalar high;

  private KnownOrder(Flattener flattener, ListedRows rows, List<Scalar> cells, WindowCall call) {
    this.flattener = flattener;
    this.scaffolding = Objects.requireNonNull(flattener.scaffolding());
    this.rows = rows;
    this.call = call;
    this.cells = cells;
    this.operand = cells.get(call.operand());
    List<Scalar> partition = WindowCall.at(call.partition(), cells);
    List<Window.Direction> order = call.window().order();
    List<Scalar> peers = WindowCall.at(call.peers(), cells);
    Scalar number =
        Window.rowNumber(
            List.of(),
            Rel.concat(
                partition,
                call.window().seesTies() ? WindowCall.at(call.keys(), cells) : peers,
                List.of(rows.table().position())),
            Rel.concat(Collections.nCopies(partition.size(), Window.Direction.PLAIN), order));
    place = Scalars.plus(rows.extend(List.of(number)).get(0), -1);
    boolean byRows = call.frame().measure() == Window.Measure.ROWS;
    List<Scalar> ends = new ArrayList<>();
    for (Window.Verb verb : List.of(Window.Verb.MIN, Window.Verb.MAX)) {
      ends.add(
          Window.call(
              verb, SqlType.BIGINT, place, partition, List.of(), List.of(), Window.Extent.ALL));
      ends.add(
          Window.call(
              verb,
              SqlType.BIGINT,
              place,
              partition,
              byRows ? List.of(place) : peers,
              byRows ? List.of(Window.Direction.PLAIN) : order,
              call.frame()));
    }
    ends = rows.extend(ends);
    first = ends.get(0);
    low = ends.get(1);
    last = ends.get(2);
    high = ends.get(3);
  }

  /** Returns a call's value for each row, or null if only the plain form fits. */
  static @Nullable Scalar value(
      Flattener flattener, ListedRows rows, List<Scalar> cells, WindowCall call) {
    Window window = call.window();
    if (WindowCall.at(
            Rel.concat(call.partition(), window.seesTies() ? call.keys() : call.peers()), cells)
        .stream()
        .anyMatch(Scalar::isSymbolic)) {
      return null;
    }
    boolean certain = rows.present().isTrue();
    if (certain && !cells.get(call.operand()).isSymbolic()) {
      return rows.extend(List.of(call.over(cells))).get(0);
    }
    Window.Extent frame = call.frame();
    if (frame.exclusion() != Window.Exclusion.NO_OTHERS
        || window.verb() == Window.Verb.DENSE_RANK) {
      return null;
    }
    if (!certain && frame.isOneRow() && Math.abs(Objects.requireNonNull(frame.start())) == 1) {
      return neighbour(flattener, rows, cells, call, frame.start() < 0);
    }
    return !certain && frame.measure() != Window.Measure.RANGE && frame.countsRows()
        ? null
        : new KnownOrder(flattener, rows, cells, call).value();
  }

  /** The row before is the last of all those before, whichever of them are there. */
  private static @Nullable Scalar neighbour(
      Flattener flattener, ListedRows rows, List<Scalar> cells, WindowCall call, boolean before) {
    Window.Extent side =
        before
            ? Window.Extent.of(Window.Measure.ROWS, null, -1L)
            : Window.Extent.of(Window.Measure.ROWS, 1L, null);
    if (call.window().picksRow() && !call.window().skipsNulls()) {
      return value(
          flattener,
          rows,
          cells,
          call.with(before ? Window.Verb.LAST_VALUE : Window.Verb.FIRST_VALUE, side));
    }
    boolean countsAll =
        call.window().verb() == Window.Verb.COUNT && cells.get(call.operand()).isTrue();
    Scalar count =
        countsAll ? value(flattener, rows, cells, call.with(Window.Verb.COUNT, side)) : null;
    return count == null ? null : Scalars.bit(Scalars.test(Op.LESS, Scalars.integer(0), count));
  }

  private @Nullable Scalar value() {
    Window window = call.window();
    if (window.picksRow()) {
      return picked(window.verb() == Window.Verb.LAST_VALUE);
    }
    Window.Extent frame = call.frame();
    if (call.partition().isEmpty() && frame.start() == null && frame.end() == null) {
      return null; // One subquery serves all rows.
    }
    long terms = terms();
    boolean adds = window.verb() == Window.Verb.SUM || window.verb() == Window.Verb.COUNT;
    boolean bent =
        !Rewrite.find(
                List.of(operand),
                s -> s.isSymbolic() && (s.is(Op.GREATEST) || s.is(Op.LEAST) || s.is(Op.ABS)))
            .isEmpty();
    boolean chains =
        adds
            ? !window.distinct()
            : (frame.start() == null || frame.end() == null) && !call.type().is(Kind.TEXT);
    if (!chains
        || terms <= (long) NARROW * rows.table().size()
        || ((bent || !adds) && terms <= MOST_CONVEX_TERMS)) {
      return writtenOut();
    }
    Scalar counts = Scalars.and(List.of(rows.present(), Scalars.not(rows.isNull(operand))));
    if (window.verb() == Window.Verb.COUNT) {
      return count(counts, low, high);
    }
    Scalar any =
        frame.holdsCurrentRow() && rows.isNull(operand).isNeverTrue()
            ? Scalars.TRUE
            : Scalars.test(Op.LESS, Scalars.integer(0), count(counts, low, high));
    if (adds) {
      Scalar total =
          between(
              running(
                  Scalars.choose(counts, operand, Scalars.constant(Rational.ZERO, operand.type())),
                  call.type()),
              low,
              high);
      return any.isTrue() ? total : Scalars.of(Op.TOTAL, call.type(), total, any);
    }
    return Scalars.when(any, extreme(counts, frame.start() == null));
  }

  private static Scalar minus(Scalar a, Scalar b) {
    return Scalars.of(Op.SUBTRACT, a.type(), a, b);
  }

  /** Returns the helper at a place. Where that is NULL or outside the table, it is any helper. */
  private Scalar at(Family helpers, Scalar index) {
    Scalar raised = Scalars.of(Op.GREATEST, SqlType.HUGEINT, index, Scalars.integer(0));
    return Scalars.member(
        helpers,
        Scalars.of(Op.LEAST, SqlType.HUGEINT, raised, Scalars.integer(rows.table().size() - 1L)));
  }

  /** Bounds pass along a chain in one sweep only if its links are stated in order. */
  private Rel inOrder() {
    return rows.sortedBy(place);
  }

  private Rel.Select copy() {
    return flattener.copy(
        Rel.select(List.of(rows.table()), rows.block().where(), Rel.concat(cells, List.of(place))));
  }

  private static Scalar placeOf(Rel.Select copy) {
    return copy.cells().get(copy.cells().size() - 1);
  }

  /** Returns how many candidates the frames have in all. */
  private long terms() {
    return scaffolding.total(
        Rel.select(List.of(rows.table()), List.of(), List.of(Scalars.plus(minus(high, low), 1))));
  }

  /** Returns the position of each row, beside each place in its frame. */
  private Rel.Frozen pairs() {
    Scalar each =
        Scalars.call(
            Template.of("unnest(range(", ", ", " + 1))"),
            SqlType.BIGINT,
            List.of(
                Scalars.of(Op.CONVERT, SqlType.BIGINT, low),
                Scalars.of(Op.CONVERT, SqlType.BIGINT, high)));
    return scaffolding.freeze(
        Rel.select(List.of(rows.table()), List.of(), List.of(rows.table().position(), each)));
  }

  private Scalar writtenOut() {
    Rel.Select pairs = flattener.source(pairs(), Flattener.Need.NUMBERS);
    Rel.Select other = copy();
    List<Scalar> joined =
        List.of(
            Scalars.test(Op.EQUAL, pairs.cells().get(1), rows.table().position()),
            Scalars.test(Op.EQUAL, pairs.cells().get(2), placeOf(other)));
    return Windows.aggregate(
        flattener,
        call,
        List.of(
            Rel.select(
                Rel.concat(pairs.inputs(), other.inputs()),
                Rel.concat(joined, other.where()),
                other.cells())));
  }

  /**
   * Returns helpers that hold the total of a value, which is never NULL, up to each place of a
   * partition.
   */
  private Family running(Scalar value, SqlType type) {
    Family totals = Scaffolding.helpers(type, rows.table().size());
    scaffolding.define(
        inOrder(), at(totals, place), Scalars.of(Op.ADD, type, before(totals, place), value));
    return totals;
  }

  private Scalar before(Family totals, Scalar index) {
    return Scalars.choose(
        Scalars.test(Op.LESS, first, index),
        at(totals, Scalars.plus(index, -1)),
        Scalars.constant(Rational.ZERO, totals.type()));
  }

  private Scalar between(Family totals, Scalar from, Scalar to) {
    return Scalars.choose(
        Scalars.test(Op.AT_MOST, from, to),
        minus(at(totals, to), before(totals, from)),
        Scalars.constant(Rational.ZERO, totals.type()));
  }

  /** Returns how many rows between two places meet a condition. */
  private Scalar count(Scalar condition, Scalar from, Scalar to) {
    if (condition.isSymbolic()) {
      return between(running(Scalars.bit(condition), SqlType.BIGINT), from, to);
    }
    Scalar soFar =
        rows.extend(
                List.of(
                    Window.call(
                        Window.Verb.COUNT,
                        SqlType.BIGINT,
                        Scalars.when(condition, Scalars.TRUE),
                        List.of(),
                        List.of(place),
                        List.of(Window.Direction.PLAIN),
                        Window.Extent.SO_FAR)))
            .get(0);
    Function<Scalar, Scalar> upTo =
        index -> {
          Rel.Select other =
              flattener.copy(Rel.select(List.of(rows.table()), List.of(), List.of(soFar, place)));
          Scalar found =
              Scalars.over(
                  Op.MAX,
                  SqlType.BIGINT,
                  other.refine(
                      List.of(Scalars.test(Op.EQUAL, placeOf(other), index)),
                      other.cells().subList(0, 1)));
          return Scalars.of(Op.COALESCE, SqlType.BIGINT, found, Scalars.bit(Scalars.FALSE));
        };
    return rows.extend(
            List.of(
                Scalars.choose(
                    Scalars.test(Op.AT_MOST, from, to),
                    minus(upTo.apply(to), upTo.apply(Scalars.plus(from, -1))),
                    Scalars.bit(Scalars.FALSE))))
        .get(0);
  }

  /** Returns the extreme of a frame that is open at one end, from which the chain runs. */
  private Scalar extreme(Scalar counts, boolean forward) {
    Family best = Scaffolding.helpers(call.type(), rows.table().size());
    Scalar neighbour = Scalars.plus(place, forward ? -1 : 1);
    Scalar earlier = forward ? count(counts, first, neighbour) : count(counts, neighbour, last);
    Op op = call.window().verb() == Window.Verb.MAX ? Op.GREATEST : Op.LEAST;
    scaffolding.define(
        inOrder(),
        at(best, place),
        Scalars.of(
            op,
            call.type(),
            Scalars.when(Scalars.test(Op.LESS, Scalars.integer(0), earlier), at(best, neighbour)),
            Scalars.when(rows.present(), operand)));
    return at(best, forward ? high : low);
  }

  /** Returns the first or last value of the frame. */
  private Scalar picked(boolean latest) {
    Window.Extent side =
        latest
            ? Window.Extent.of(Window.Measure.ROWS, null, -1L)
            : Window.Extent.of(Window.Measure.ROWS, 1L, null);
    if (call.frame().equals(side)
        && !call.window().skipsNulls()
        && !rows.present().isTrue()
        && !operand.isSymbolic()
        && terms() <= Neighbours.MOST_PAIRS) {
      return Neighbours.value(flattener, rows, pairs(), place, first, operand).at(call.place());
    }
    Scalar eligible =
        Scalars.and(
            List.of(
                rows.present(),
                call.window().skipsNulls() ? Scalars.not(rows.isNull(operand)) : Scalars.TRUE));
    Scalar target = latest ? high : low;
    Rel.Select other = copy();
    List<Scalar> where = new ArrayList<>();
    if (!eligible.isTrue()) {
      // The nearest eligible place of the partition, or else the one just outside it.
      int size = rows.table().size();
      Family nearest =
          new Family("helper", SqlType.BIGINT, Unknowns.Range.integers(-1, size), size);
      Scalar neighbour = Scalars.plus(place, latest ? -1 : 1);
      Scalar further =
          Scalars.choose(
              Scalars.test(Op.EQUAL, place, latest ? first : last),
              neighbour,
              at(nearest, neighbour));
      scaffolding.define(inOrder(), at(nearest, place), Scalars.choose(eligible, place, further));
      target = at(nearest, target);
      where.add(
          latest ? Scalars.test(Op.AT_MOST, low, target) : Scalars.test(Op.AT_MOST, target, high));
    }
    where.add(Scalars.test(Op.EQUAL, placeOf(other), target));
    return Windows.aggregate(
        flattener, call, List.of(Rel.select(other.inputs(), where, other.cells())));
  }
}
