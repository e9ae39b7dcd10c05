package dev.modata.sql.internal.translate;

import dev.modata.sql.internal.syntax.Place;
import dev.modata.sql.internal.tree.Rel;
import dev.modata.sql.internal.tree.Scalar;
import dev.modata.sql.internal.tree.SqlType;
import dev.modata.sql.internal.tree.Window;
import java.util.List;

/**
 * A window function whose arguments are cells of some rows, named by their indexes.
 *
 * @param keys the order's keys, then those that break its ties, and last what tells all rows apart
 */
record WindowCall(
    Window window,
    SqlType type,
    int operand,
    List<Integer> partition,
    List<Integer> keys,
    Place place) {
  static List<Scalar> at(List<Integer> indexes, List<Scalar> cells) {
    return indexes.stream().map(cells::get).toList();
  }

  Window.Extent frame() {
    return window.frame();
  }

  /** Returns the keys in which peers agree. */
  List<Integer> peers() {
    return keys.subList(0, window.order().size());
  }

  /** Returns the keys that decide which rows are in the frame. */
  List<Integer> measured() {
    return frame().measure() == Window.Measure.ROWS ? keys : peers();
  }

  /** Returns a count in the same order. */
  WindowCall counting(int counted, Window.Extent frame) {
    return new WindowCall(
        new Window(Window.Verb.COUNT, false, false, partition.size(), window.order(), frame),
        SqlType.BIGINT,
        counted,
        partition,
        keys,
        place);
  }

  WindowCall with(Window.Verb verb, Window.Extent frame) {
    return new WindowCall(
        new Window(
            verb, window.distinct(), window.skipsNulls(), partition.size(), window.order(), frame),
        type,
        operand,
        partition,
        keys,
        place);
  }

  /** Returns the same call as DuckDB would compute it over known cells. */
  Scalar over(List<Scalar> cells) {
    return window.over(
        type,
        Rel.concat(
            List.of(cells.get(operand)),
            at(partition, cells),
            at(window.seesTies() ? keys : peers(), cells)));
  }
}
