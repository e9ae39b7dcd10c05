package dev.modata.sql.internal.translate;

import dev.modata.logic.Rational;
import dev.modata.sql.internal.syntax.Place;
import dev.modata.sql.internal.tree.Aggregate;
import dev.modata.sql.internal.tree.Rel;
import dev.modata.sql.internal.tree.Rewrite;
import dev.modata.sql.internal.tree.Scalar;
import dev.modata.sql.internal.tree.Scalar.Op;
import dev.modata.sql.internal.tree.Scalars;
import dev.modata.sql.internal.tree.SqlType;
import dev.modata.sql.internal.tree.Var;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Flattens GROUP BY and DISTINCT. Keys that are known in advance, or that read unknowns with few
 * values, are listed by DuckDB, and each is a group if some row has it. Any other group is stood
 * for by its first row. Aggregates are then subqueries over the rows with the group's key.
 */
final class Grouping {
  /** Marks aggregates of one group; a filter may leave an aggregate with no rows even so. */
  record Tag(Object group, boolean filtered) {}

  private final Flattener flattener;
  private final Rel.Group group;
  private final Map<Var, Scalar> outer;
  private final Rel input;

  /** How many blocks the input has. */
  private int kinds;

  Grouping(Flattener flattener, Rel.Group group, Map<Var, Scalar> outer) {
    this.flattener = flattener;
    this.group = group;
    this.outer = outer;
    this.input = group.inputs().get(0);
  }

  static boolean supports(Rel.Group group) {
    return group.aggregates().stream()
        .noneMatch(aggregate -> aggregate.type() == Aggregate.Type.OTHER);
  }

  private List<Scalar> cells(List<Scalar> row, List<Var> columns) {
    List<Scalar> cells = new ArrayList<>();
    columns.forEach(column -> cells.add(row.get(input.columns().indexOf(column))));
    return cells;
  }

  private List<Scalar> keys(Rel.Select block) {
    return cells(block.cells(), group.keys());
  }

  List<Rel.Select> blocks(Flattener.Need need) {
    boolean set = need == Flattener.Need.SET;
    if (set && group.aggregates().isEmpty() && !group.keys().isEmpty()) {
      return flattener.flatten(input, outer, need).stream()
          .map(block -> block.refine(List.of(), keys(block)))
          .toList();
    }
    List<Rel.Select> members = flattener.flatten(input, outer, Flattener.Need.BAG);
    kinds = members.size();
    if (group.keys().isEmpty()) {
      return List.of(Rel.select(List.of(), List.of(), aggregates(members, null)));
    }
    List<Rel.Select> blocks = new ArrayList<>();
    List<Rel> listed =
        members.stream()
            .map(this::overDomains)
            .filter(this::hasKnownKeys)
            .map(this::candidates)
            .toList();
    Rel candidates = listed.isEmpty() ? null : Rel.distinct(Rel.union(listed));
    if (candidates != null) {
      Rel.Select keys = flattener.source(candidates, need);
      List<Rel.Select> rows = withKey(members, keys.cells());
      Object id = new Object();
      Scalar inhabited = Flattener.exists(rows, cells -> Scalars.TRUE);
      if (inhabited.hasRel()) {
        inhabited = Scalars.inGroup(inhabited, new Tag(id, false));
        blocks.add(keys.refine(List.of(inhabited), Rel.concat(keys.cells(), aggregates(rows, id))));
      }
    }
    if (listed.size() < members.size()) {
      addUnknownKeys(members, candidates, set, blocks);
    }
    return blocks;
  }

  private void addUnknownKeys(
      List<Rel.Select> members, @Nullable Rel candidates, boolean set, List<Rel.Select> blocks) {
    List<Rel.Select> firsts = unknownKeys(set ? Flattener.Need.BAG : Flattener.Need.NUMBERS);
    flattener.checkBlocks((long) firsts.size() * members.size());
    List<Rel.Select> rivals = set ? List.of() : unknownKeys(Flattener.Need.NUMBERS);
    for (int i = 0; i < firsts.size(); i++) {
      Rel.Select first = firsts.get(i);
      List<Scalar> keys = keys(first);
      List<Scalar> where = Flattener.presence(first);
      if (candidates != null) {
        List<Rel.Select> listed = List.of(flattener.source(candidates, Flattener.Need.SET));
        where.add(Scalars.not(Flattener.exists(listed, cells -> Scalars.same(cells, keys))));
      }
      if (!set) {
        List<Rel.Select> earlier = new ArrayList<>(rivals.subList(0, i));
        Rel.Select own = rivals.get(i);
        earlier.add(own.refine(List.of(precedes(own, first)), own.cells()));
        Scalars.addConjuncts(
            Scalars.not(Flattener.exists(withKey(earlier, keys), cells -> Scalars.TRUE)), where);
      }
      blocks.add(
          Rel.select(
              first.inputs(),
              where,
              Rel.concat(keys, aggregates(withKey(members, keys), new Object()))));
    }
  }

  private List<Rel.Select> unknownKeys(Flattener.Need need) {
    return flattener.flatten(input, outer, need).stream()
        .filter(block -> !hasKnownKeys(overDomains(block)))
        .toList();
  }

  /** Orders the rows of two copies of a block by the numbers of their sources' rows. */
  private static Scalar precedes(Rel.Select a, Rel.Select b) {
    Scalar rest = Scalars.FALSE;
    for (int i = a.inputs().size() - 1; i >= 0; i--) {
      Scalar x = a.inputs().get(i).refs().get(0);
      Scalar y = b.inputs().get(i).refs().get(0);
      rest =
          Scalars.or(
              List.of(
                  Scalars.test(Op.LESS, x, y),
                  Scalars.and(List.of(Scalars.test(Op.EQUAL, x, y), rest))));
    }
    return rest;
  }

  private List<Rel.Select> withKey(List<Rel.Select> blocks, List<Scalar> key) {
    return blocks.stream()
        .map(block -> block.refine(List.of(Scalars.same(keys(block), key)), block.cells()))
        .toList();
  }

  private boolean hasKnownKeys(Rel.Select block) {
    return keys(block).stream()
        .allMatch(key -> !key.isSymbolic() && Collections.disjoint(key.free(), block.free()));
  }

  /**
   * Returns a block whose keys read tables of values in place of unknowns, and which so has at
   * least the given one's keys. Where there would be more keys than pairs of rows, it is that
   * block.
   */
  private Rel.Select overDomains(Rel.Select block) {
    List<Scalar> keys = keys(block);
    if (!Rewrite.find(
            keys,
            s ->
                s.isSymbolic()
                    && (s.hasRel() || s.is(Op.CALL) || s.is(Op.APPLY) || s.is(Op.REFUSED)))
        .isEmpty()) {
      return block;
    }
    Choices choices = new Choices(block.where());
    List<Rel> sources = new ArrayList<>(block.inputs());
    Map<Scalar, Scalar> standIns = new HashMap<>();
    long combinations = 1;
    for (Scalar member : Rewrite.find(keys, s -> s.is(Op.MEMBER))) {
      List<Scalar> values = flattener.domains().of(member.family(), kinds);
      Scalar equated =
          standIns.keySet().stream()
              .filter(member::matches)
              .findAny()
              .map(standIns::get)
              .orElseGet(() -> choices.equated(member));
      if (equated.isSymbolic() && !values.isEmpty()) {
        sources.add(new Rel.Values(values, List.of(new Var(member.type(), false))));
        equated = sources.get(sources.size() - 1).refs().get(0);
        combinations *= values.size();
      }
      if (values.isEmpty() || combinations > KeyDomains.mostValues(member.family(), kinds)) {
        return block;
      }
      standIns.put(member, equated);
    }
    List<Scalar> cells =
        new Rewrite() {
          @Override
          protected Scalar change(Scalar s) {
            return standIns.containsKey(s) ? standIns.get(s) : s.isSymbolic() ? descend(s) : s;
          }
        }.apply(block.cells());
    return standIns.isEmpty() ? block : Rel.select(sources, block.where(), cells);
  }

  /** Returns at least the keys that a block's rows may have. */
  private Rel candidates(Rel.Select block) {
    List<Scalar> keys = keys(block);
    Set<Var> read = new LinkedHashSet<>();
    keys.forEach(key -> read.addAll(key.free()));
    List<Rel> parts = new ArrayList<>();
    for (Unit linked : Unit.linked(block)) {
      List<Var> columns = read.stream().filter(linked::has).toList();
      List<Rel> needed =
          linked.sources().stream()
              .filter(source -> !Collections.disjoint(source.columns(), columns))
              .toList();
      if (!needed.isEmpty()) {
        Unit unit = needed.size() == 1 ? Unit.of(needed.get(0)).filteredBy(block.where()) : linked;
        Rel values = Rel.select(unit.sources(), unit.filters(), Scalars.refs(columns));
        parts.add(new Rel.Group(values, values.columns(), List.of(), columns));
      }
    }
    return Rel.select(parts, List.of(), keys);
  }

  private List<Scalar> aggregates(List<Rel.Select> rows, @Nullable Object id) {
    List<Scalar> values = new ArrayList<>();
    for (Aggregate aggregate : group.aggregates()) {
      SqlType type = group.columns().get(group.keys().size() + values.size()).type();
      values.add(aggregate(aggregate, type, rows, id));
    }
    return values;
  }

  private Scalar aggregate(
      Aggregate aggregate, SqlType type, List<Rel.Select> rows, @Nullable Object id) {
    Place place = aggregate.place();
    if (aggregate.type() == Aggregate.Type.OTHER) {
      return Scalars.refused(
          place.error(
              place.quote() + " is not supported on rows that depend on unknowns",
              "These are: count, sum, avg, min, max, arg_min, arg_max, bool_and, bool_or, and the variances and standard deviations, each with FILTER."),
          type);
    }
    List<Rel.Select> operands = new ArrayList<>();
    boolean filtered = false;
    for (Rel.Select block : rows) {
      List<Scalar> filter = cells(block.cells(), List.of(aggregate.filter()));
      filtered |= !filter.get(0).isTrue();
      operands.add(block.refine(filter, cells(block.cells(), aggregate.operands())));
    }
    Tag tag = id == null ? null : new Tag(id, filtered);
    return aggregate.type() == Aggregate.Type.DEVIATIONS
        ? new Deviations(flattener, operands, tag, place).total(aggregate.operands().get(0).type())
        : folded(flattener, aggregate.type(), aggregate.distinct(), operands, type, tag, place);
  }

  /** Returns how many rows a block has. */
  static Scalar count(Rel.Select block) {
    Scalar sum =
        Scalars.over(
            Op.SUM,
            SqlType.BIGINT,
            Flattener.blocks(
                List.of(block.refine(List.of(), List.of(Scalars.integer(1)))), SqlType.BIGINT));
    return Scalars.of(Op.COALESCE, SqlType.BIGINT, sum, Scalars.bit(Scalars.FALSE));
  }

  /** Returns a count, sum, minimum or maximum of the cells of some blocks. */
  static Scalar folded(
      Flattener flattener,
      Aggregate.Type kind,
      boolean distinct,
      List<Rel.Select> rows,
      SqlType type,
      @Nullable Tag tag,
      Place place) {
    List<Rel.Select> operands = new ArrayList<>(rows);
    if (distinct && !rows.isEmpty()) {
      Rel all = new Rel.Blocks(rows, Var.copies(rows.get(0).columns()));
      operands = new ArrayList<>(flattener.flatten(Rel.distinct(all), Flattener.Need.BAG));
    }
    boolean counts = kind == Aggregate.Type.COUNT;
    if (counts) {
      operands.replaceAll(block -> block.refine(List.of(), List.of(Scalars.integer(1))));
    }
    Scalar value =
        Scalars.over(
            counts ? Op.SUM : Op.valueOf(kind.name()), type, Flattener.blocks(operands, type));
    value = (tag == null ? value : Scalars.inGroup(value, tag)).at(place);
    return counts
        ? Scalars.of(Op.COALESCE, type, value, Scalars.constant(Rational.ZERO, type)).at(place)
        : value;
  }
}
