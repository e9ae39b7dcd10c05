package dev.modata.sql.internal.translate;

import dev.modata.logic.Rational;
import dev.modata.sql.ScriptException;
import dev.modata.sql.internal.syntax.Place;
import dev.modata.sql.internal.tree.Family;
import dev.modata.sql.internal.tree.Rel;
import dev.modata.sql.internal.tree.Rewrite;
import dev.modata.sql.internal.tree.Scalar;
import dev.modata.sql.internal.tree.Scalar.Op;
import dev.modata.sql.internal.tree.Scalars;
import dev.modata.sql.internal.tree.SqlType;
import dev.modata.sql.internal.tree.Template;
import dev.modata.sql.internal.tree.Var;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Flattens WITH RECURSIVE. DuckDB first runs the recursion on the known columns alone, as if every
 * condition on an unknown held. That gives a graph: its nodes are the values of those columns, and
 * a link is a row of the start or of the step, with its condition.
 *
 * <p>A UNION of known values has the nodes that links reach from the start. Otherwise each path
 * from the start is a row, whose unknown cells are helpers defined from those of the row before.
 */
final class Recursion {
  /** No problem with more rows could be solved, and a recursion that never ends is soon told so. */
  private static final int MOST_ROWS = 200_000;

  private static final int START = -1;

  private final Flattener flattener;
  private final Rel.Recursive rel;
  private final Place place;
  private final List<Integer> known = new ArrayList<>();

  /** For a path, the number of the one that is a link shorter. */
  private final Var shorter = new Var(SqlType.BIGINT, false);

  /** By column, the helpers that hold its values, and those that tell where it is NULL. */
  private final Map<Integer, Family> values = new LinkedHashMap<>();

  private final Map<Integer, Family> nulls = new LinkedHashMap<>();

  Recursion(Flattener flattener, Rel.Recursive rel) {
    this.flattener = flattener;
    this.rel = rel;
    this.place = rel.place();
    boolean choosesValues =
        !rel.keepsAll() && rel.columns().stream().anyMatch(Var::varies) && hasOnlyCandidates();
    for (int i = 0; i < rel.columns().size(); i++) {
      SqlType type = rel.columns().get(i).type();
      if (choosesValues || !rel.columns().get(i).varies()) {
        known.add(i);
      } else if (!type.isExactNumber() && type.range() == null) {
        throw this.place.error(
            "the recursion "
                + this.place.quote()
                + " carries a "
                + type.sql()
                + " that depends on unknowns, which is not supported",
            "Leave that column out of it, and build it in a query after SOLVE.");
      } else {
        values.put(i, Scaffolding.helpers(type, 0));
      }
    }
  }

  /** Tells whether every cell is one of some known values, if those of the previous rows are. */
  private boolean hasOnlyCandidates() {
    Rel any =
        new Rel.Previous(
            rel.columns().stream().map(column -> new Var(column.type(), false)).toList(), false);
    return rel.inputs().stream()
        .flatMap(
            part ->
                flattener
                    .flatten(
                        part,
                        rel.previous(),
                        () -> flattener.source(any, Flattener.Need.SET),
                        Flattener.Need.SET)
                    .stream())
        .flatMap(block -> block.cells().stream())
        .allMatch(cell -> !cell.isSymbolic() || candidates(cell) != null);
  }

  /**
   * Returns the values that a subquery may choose, as the least picked key does, or null if it is
   * none such.
   */
  private static @Nullable Rel candidates(Scalar cell) {
    if (!cell.is(Op.MIN) && !cell.is(Op.MAX) && !cell.is(Op.ONLY)) {
      return null;
    }
    List<Rel> options =
        new ArrayList<>(
            List.of(
                Rel.select(List.of(), List.of(), List.of(Scalars.constant(null, cell.type())))));
    for (Rel.Select block : ((Rel.Blocks) cell.rel()).blocks()) {
      if (!ListedRows.isKnown(block.cells().get(0), block)) {
        return null;
      }
      options.add(
          Rel.select(
              block.inputs(),
              block.where().stream().filter(test -> ListedRows.isKnown(test, block)).toList(),
              block.cells()));
    }
    return Rel.distinct(Rel.union(options));
  }

  /** Returns the same rows, with a candidate in each known column that holds such a subquery. */
  private Rel.Select overCandidates(Rel.Select block) {
    List<Rel> sources = new ArrayList<>(block.inputs());
    List<Scalar> where = new ArrayList<>(block.where());
    List<Scalar> cells = new ArrayList<>(block.cells());
    for (int column : known) {
      if (cells.get(column).isSymbolic()) {
        Rel.Select options =
            flattener.source(
                Objects.requireNonNull(candidates(cells.get(column))), Flattener.Need.BAG);
        sources.addAll(options.inputs());
        where.add(
            Scalars.test(
                Op.SAME, options.cells().get(0), cells.set(column, options.cells().get(0))));
      }
    }
    return Rel.select(sources, where, cells);
  }

  List<Rel.Select> blocks() {
    Rel all = nodes();
    Scaffolding scaffolding = flattener.scaffolding();
    if (scaffolding == null) {
      return List.of(sketch(all));
    }
    Rel.Frozen nodes = scaffolding.freeze(all);
    if (nodes.size() > MOST_ROWS) {
      throw endless();
    }
    if (nodes.size() == 0) {
      return List.of();
    }
    ListedRows links = links(scaffolding, nodes);
    if (values.isEmpty() && !rel.keepsAll()) {
      return List.of(reached(scaffolding, nodes, links));
    }
    while (addNullable(links)) {
      links = links(scaffolding, nodes);
    }
    Rel.Select paths = paths(scaffolding, nodes.size(), links);
    return rel.keepsAll()
        ? List.of(paths)
        : flattener.flatten(Rel.distinct(paths), Flattener.Need.NUMBERS);
  }

  private ScriptException endless() {
    return place.error(
        "the recursion "
            + place.quote()
            + " has more than "
            + MOST_ROWS
            + " rows if its conditions on unknowns all hold",
        "Count its steps in a known column and limit that, as in WHERE step < 120. For what can be reached, use UNION on known columns alone: PICK the links, or join an unknown one to the table of its values.");
  }

  /** Returns the known cells of a row, after one that is there even if it has none. */
  private List<Scalar> key(List<Scalar> cells) {
    return Rel.concat(List.of(Scalars.TRUE), WindowCall.at(known, cells));
  }

  /** Returns the cells of a row, from those of its node and the helpers at an index. */
  private List<Scalar> row(List<Scalar> key, Scalar index) {
    List<Scalar> cells = new ArrayList<>();
    for (int i = 0; i < rel.columns().size(); i++) {
      Family value = values.get(i);
      Family missing = nulls.get(i);
      Scalar cell = value == null ? key.get(1 + known.indexOf(i)) : Scalars.member(value, index);
      cells.add(
          missing == null ? cell : Scalars.when(Scalars.not(Scalars.member(missing, index)), cell));
    }
    return cells;
  }

  /**
   * Returns the blocks of the start, and those of the step from some nodes. Each has as its cells
   * the first column of the node that it leaves, and then the row that it gives.
   */
  private List<List<Rel.Select>> parts(Rel nodes, int firstOfKey) {
    Set<Rel> sources = new HashSet<>();
    Supplier<Rel.Select> previous =
        () -> {
          Rel.Select node = flattener.source(nodes, Flattener.Need.BAG);
          sources.add(node.inputs().get(0));
          return node.refine(
              List.of(),
              row(node.cells().subList(firstOfKey, node.cells().size()), Scalars.ref(shorter)));
        };
    List<List<Rel.Select>> parts = new ArrayList<>();
    for (Rel part : rel.inputs()) {
      List<Rel.Select> blocks = new ArrayList<>();
      for (Rel.Select block :
          flattener.flatten(
              part,
              rel.previous(),
              previous,
              rel.keepsAll() ? Flattener.Need.BAG : Flattener.Need.SET)) {
        Scalar from =
            block.inputs().stream()
                .filter(sources::contains)
                .map(node -> node.refs().get(0))
                .findFirst()
                .orElse(Scalars.constant(Rational.of(START), SqlType.BIGINT));
        Rel.Select single =
            rel.keepsAll()
                ? flattener.withoutCopies(block)
                : Rel.select(block.inputs(), Flattener.presence(block), block.cells());
        single = overCandidates(single);
        blocks.add(single.refine(List.of(), Rel.concat(List.of(from), single.cells())));
      }
      parts.add(blocks);
    }
    return parts;
  }

  private static List<Scalar> given(Rel.Select link) {
    return link.cells().subList(1, link.cells().size());
  }

  /** Returns the nodes, of which it stops at one too many. */
  private Rel nodes() {
    List<Var> columns = Var.holding(key(rel.refs()));
    Rel.Previous previous = new Rel.Previous(columns, false);
    List<Rel> halves = new ArrayList<>();
    for (List<Rel.Select> blocks : parts(previous, 0)) {
      halves.add(
          new Rel.Union(
              blocks.stream()
                  .map(
                      block ->
                          Rel.select(
                              block.inputs(),
                              block.where().stream()
                                  .filter(test -> ListedRows.isKnown(test, block))
                                  .toList(),
                              key(given(block))))
                  .toList(),
              Var.copies(columns)));
    }
    Rel all =
        new Rel.Recursive(
            halves.get(0), halves.get(1), previous, false, Var.copies(columns), place);
    return new Rel.Ordered(
        all,
        all.refs(),
        Scalars.call(Template.of("LIMIT " + (MOST_ROWS + 1)), SqlType.NULL, List.of()),
        all.columns());
  }

  /**
   * Returns the rows that there may be, and what they depend on, for a reader that solves nothing.
   */
  private Rel.Select sketch(Rel nodes) {
    List<Rel.Select> links = parts(nodes, 0).stream().flatMap(List::stream).toList();
    Scalar reads = Scalars.exists(Flattener.blocks(links));
    reads = Rewrite.substitution(Map.of(shorter, Scalars.integer(0))).apply(reads);
    ScriptException error =
        place.error(
            "the rows of the recursion " + place.quote() + " cannot be given unknowns of their own",
            "Give those to the known rows that it may have, and join the two.");
    Scalar there = new Scalar(Op.REFUSED, SqlType.BOOLEAN, List.of(reads), error, null, place);
    Rel.Select node = flattener.source(nodes, Flattener.Need.NUMBERS);
    List<Scalar> cells = row(node.cells(), Scalars.integer(0));
    cells.replaceAll(cell -> cell.isSymbolic() ? Scalars.refused(error, cell.type()) : cell);
    return node.refine(List.of(there), cells);
  }

  /** Returns the links, whose cells are the nodes that they leave and enter, and then the row. */
  private ListedRows links(Scaffolding scaffolding, Rel.Frozen nodes) {
    List<Rel.Select> links = new ArrayList<>();
    for (List<Rel.Select> blocks : parts(nodes, 1)) {
      for (Rel.Select block : blocks) {
        Rel.Frozen target = nodes.renamed();
        links.add(
            Rel.select(Rel.concat(block.inputs(), List.of(target)), block.where(), List.of())
                .refine(
                    List.of(Scalars.same(target.data(), key(given(block)))),
                    Rel.concat(List.of(block.cells().get(0), target.position()), given(block))));
      }
    }
    return new ListedRows(scaffolding, links);
  }

  private static Scalar isStart(ListedRows links) {
    return Scalars.test(Op.LESS, links.cells().get(0), Scalars.integer(0));
  }

  /** Every node that a link leads to is reached, and no other: a cycle does not support itself. */
  private Rel.Select reached(Scaffolding scaffolding, Rel.Frozen nodes, ListedRows links) {
    Family reached = Scaffolding.helpers(SqlType.BOOLEAN, nodes.size());
    Scalar from = links.cells().get(0);
    Scalar to = links.cells().get(1);
    Scalar source =
        Scalars.member(reached, Scalars.of(Op.GREATEST, from.type(), from, Scalars.integer(0)));
    Scalar leaks =
        Flattener.exists(
            List.of(links.block()),
            cells ->
                Scalars.and(
                    List.of(
                        Scalars.or(List.of(isStart(links), source)),
                        Scalars.not(Scalars.member(reached, to)))));
    Rel.Select rows =
        Rel.select(
            List.of(nodes),
            List.of(Scalars.member(reached, nodes.position())),
            row(nodes.data(), nodes.position()));
    Rel graph =
        Flattener.blocks(
            List.of(
                links.block().refine(List.of(), List.of(from, to)),
                rows.refine(List.of(), List.of(nodes.position()))));
    scaffolding.define(
        reached,
        Scalars.and(List.of(Scalars.not(leaks), Scalars.over(Op.REACHES, SqlType.BOOLEAN, graph))));
    return rows;
  }

  /** Notes the columns that a link may make NULL, and tells whether any is new. */
  private boolean addNullable(ListedRows links) {
    int before = nulls.size();
    for (int column : values.keySet()) {
      Scalar missing = links.isNull(links.cells().get(2 + column));
      if (!missing.isNeverTrue()) {
        nulls.putIfAbsent(column, Scaffolding.helpers(SqlType.BOOLEAN, 0));
      }
    }
    return nulls.size() > before;
  }

  private Rel.Select paths(Scaffolding scaffolding, int nodes, ListedRows links) {
    Rel numbered =
        unfolded(
            scaffolding.rows(
                Rel.select(
                    List.of(links.table()),
                    List.of(),
                    List.of(links.table().position(), links.cells().get(0), links.cells().get(1)))),
            nodes);
    List<Scalar> path = numbered.refs();
    Rel.Frozen joined =
        scaffolding.freeze(
            Rel.select(
                List.of(numbered, links.table()),
                List.of(Scalars.test(Op.EQUAL, path.get(2), links.table().position())),
                Rel.concat(path.subList(0, 2), links.table().data())));
    List<Var> own = links.table().columns();
    Rel.Frozen table =
        new Rel.Frozen(
            joined.snapshot(),
            joined.size(),
            Rel.concat(
                joined.columns().subList(0, 2), List.of(shorter), own.subList(1, own.size())));
    Scalar index = table.data().get(0);
    List<Scalar> cells = links.cells().subList(2, links.cells().size());
    values.forEach(
        (column, family) -> {
          family.grow(table.size());
          scaffolding.define(table, Scalars.member(family, index), cells.get(column));
        });
    nulls.forEach(
        (column, family) -> {
          family.grow(table.size());
          scaffolding.define(table, Scalars.member(family, index), links.isNull(cells.get(column)));
        });
    List<Scalar> where = new ArrayList<>();
    if (!links.present().isTrue()) {
      Family there = Scaffolding.helpers(SqlType.BOOLEAN, table.size());
      Scalar follows =
          Scalars.or(List.of(isStart(links), Scalars.member(there, Scalars.ref(shorter))));
      where.add(Scalars.member(there, index));
      scaffolding.define(
          table,
          where.get(0),
          Scalars.not(Scalars.isNotTrue(Scalars.and(List.of(follows, links.present())))));
    }
    return flattener.copy(Rel.select(List.of(table), where, row(key(cells), index)));
  }

  /** Returns for each path its number, that of the shorter path or 0, and its last link. */
  private Rel unfolded(List<List<@Nullable Object>> links, int nodes) {
    List<List<int[]>> leaving = new ArrayList<>();
    for (int node = START; node < nodes; node++) {
      leaving.add(new ArrayList<>());
    }
    for (List<@Nullable Object> link : links) {
      int[] numbers =
          link.stream()
              .mapToInt(cell -> ((Number) Objects.requireNonNull(cell)).intValue())
              .toArray();
      leaving.get(numbers[1] - START).add(numbers);
    }
    List<int[]> last = new ArrayList<>(leaving.get(0));
    List<Integer> before = new ArrayList<>(Collections.nCopies(last.size(), 0));
    for (int path = 0; path < last.size(); path++) {
      List<int[]> next = leaving.get(last.get(path)[2] - START);
      last.addAll(next);
      before.addAll(Collections.nCopies(next.size(), path));
      if (last.size() > MOST_ROWS) {
        throw endless();
      }
    }
    String sql =
        "(SELECT unnest(range("
            + last.size()
            + ")), unnest('"
            + before
            + "'::BIGINT[]), unnest('"
            + last.stream().map(link -> link[0]).toList()
            + "'::BIGINT[]))";
    List<Var> columns =
        List.of(
            new Var(SqlType.BIGINT, false),
            new Var(SqlType.BIGINT, false),
            new Var(SqlType.BIGINT, false));
    return new Rel.Scan(
        Scalars.call(Template.of(sql), SqlType.NULL, List.of()), columns, List.of(), List.of());
  }
}
