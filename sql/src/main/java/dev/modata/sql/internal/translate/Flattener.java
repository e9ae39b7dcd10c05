package dev.modata.sql.internal.translate;

import dev.modata.sql.internal.syntax.Place;
import dev.modata.sql.internal.tree.Family;
import dev.modata.sql.internal.tree.Rel;
import dev.modata.sql.internal.tree.Rewrite;
import dev.modata.sql.internal.tree.Scalar;
import dev.modata.sql.internal.tree.Scalar.Op;
import dev.modata.sql.internal.tree.Scalars;
import dev.modata.sql.internal.tree.SqlType;
import dev.modata.sql.internal.tree.SqlType.Kind;
import dev.modata.sql.internal.tree.Template;
import dev.modata.sql.internal.tree.TreeKey;
import dev.modata.sql.internal.tree.Var;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Brings relations to flat form. In a flat block every column in reach belongs to a known source,
 * so an expression is known exactly when no unknown occurs in it.
 */
public final class Flattener {
  private static final int MOST_BLOCKS = 200_000;

  /** What the reader of a relation needs. */
  public enum Need {
    /** Which rows there are, but not how often. */
    SET,
    BAG,
    /** The bag, in the same blocks, with a first column in each source that numbers its rows. */
    NUMBERS
  }

  /** Tells all the values of some families. */
  interface Domains {
    Domains NONE = (family, blocks) -> List.of();

    /**
     * Returns constants among which every member is, or none if they are too many for so many
     * blocks.
     */
    List<Scalar> of(Family family, int blocks);
  }

  private final Place place;
  private final Domains domains;
  private final @Nullable Scaffolding scaffolding;
  private final Map<Var, Rel> owners = new HashMap<>();

  private final Map<Object, List<Rel.Select>> shared;

  /** What stands for the previous rows of each recursion that is being flattened. */
  private final Map<Rel, Supplier<Rel.Select>> previous = new HashMap<>();

  /**
   * Creates a flattener that runs no query, and whose errors point here when they have no better
   * place.
   */
  public Flattener(Place place) {
    this(place, Domains.NONE, null);
  }

  Flattener(Place place, Domains domains, @Nullable Scaffolding scaffolding) {
    this.place = place;
    this.domains = domains;
    this.scaffolding = scaffolding;
    this.shared = scaffolding == null ? new HashMap<>() : scaffolding.shared;
  }

  @Nullable Scaffolding scaffolding() {
    return scaffolding;
  }

  Domains domains() {
    return domains;
  }

  public List<Rel.Select> flatten(Rel rel, Need need) {
    return flatten(rel, Map.of(), need);
  }

  public Scalar flatten(Scalar scalar) {
    return new Flat(Map.of()).apply(scalar);
  }

  /** Flattens a part of a recursion. */
  List<Rel.Select> flatten(Rel part, Rel.Previous rows, Supplier<Rel.Select> standIn, Need need) {
    previous.put(rows, standIn);
    return flatten(part, need);
  }

  /** Flattens a relation whose outer columns have the given flat values, or are flat already. */
  List<Rel.Select> flatten(Rel rel, Map<Var, Scalar> outer, Need need) {
    if (rel instanceof Rel.Stored stored) {
      return flatten(stored.definition(), need);
    }
    if (rel instanceof Rel.Select select) {
      TopRows top = TopRows.of(select);
      return select(top == null ? select : top.flagged(), outer, need);
    }
    if (previous.containsKey(rel)) {
      return List.of(previous.get(rel).get());
    }
    boolean known = !rel.isSymbolic() && isKnown(rel.free(), outer);
    boolean whole = known && rel.free().isEmpty();
    if (rel instanceof Rel.Union && (!whole || rel.inputs().isEmpty())) {
      List<Rel.Select> blocks = new ArrayList<>();
      rel.inputs().forEach(input -> blocks.addAll(flatten(input, outer, need)));
      return blocks;
    }
    if (rel instanceof Rel.Outer join && !whole) {
      return flatten(outerJoin(join), outer, need);
    }
    if (rel instanceof Rel.Group group && !whole && (!known || Grouping.supports(group))) {
      Rel.Select totals = TopRows.totals(this, group);
      return totals != null ? List.of(totals) : new Grouping(this, group, outer).blocks(need);
    }
    if (!known && rel instanceof Rel.Ordered ordered && ordered.isWindows()) {
      return once(rel, () -> Windows.flatten(this, ordered, outer, place));
    }
    if (!known && rel instanceof Rel.Recursive recursion) {
      return once(rel, () -> new Recursion(this, recursion).blocks());
    }
    if (!known) {
      Place at = rel.scalars().get(rel.scalars().size() - 1).place(place);
      throw at.error(
          at.quote() + " makes rows from an unknown, which is not supported",
          "Make all the rows that there may be, and keep those that are wanted with WHERE.");
    }
    return List.of(source(Rewrite.substitution(outer).apply(rel), need));
  }

  private static boolean isKnown(Set<Var> columns, Map<Var, Scalar> outer) {
    for (Var column : columns) {
      Scalar value = outer.get(column);
      if (value != null && value.isSymbolic()) {
        return false;
      }
    }
    return true;
  }

  private List<Rel.Select> once(Rel rel, Supplier<List<Rel.Select>> work) {
    if (!rel.free().isEmpty()) {
      return work.get();
    }
    Object key = TreeKey.of(rel);
    List<Rel.Select> blocks = shared.get(key);
    if (blocks == null) {
      blocks = work.get();
      shared.put(key, blocks);
    }
    return blocks.stream().map(this::copy).toList();
  }

  /** Returns a block's rows under new columns, so that they can be read beside the block's. */
  Rel.Select copy(Rel.Select block) {
    List<Rel> sources = new ArrayList<>();
    Map<Var, Scalar> renamed = new HashMap<>();
    for (Rel source : block.inputs()) {
      Rel copy = source.renamed();
      sources.add(copy);
      renamed.putAll(bindings(source.columns(), copy.refs()));
      own(source);
      own(copy);
    }
    Rewrite moved = Rewrite.substitution(renamed);
    List<Scalar> cells = moved.apply(block.cells());
    return new Rel.Select(
        sources,
        moved.apply(block.where()),
        moved.apply(block.copies()),
        cells,
        Var.holding(cells));
  }

  private void own(Rel source) {
    source.columns().forEach(column -> owners.put(column, source));
  }

  /** Returns the whole numbers from 0 that are below a size. */
  static Rel range(long size) {
    Scalar call = Scalars.call(Template.of("range(" + size + ")"), SqlType.NULL, List.of());
    return new Rel.Scan(call, List.of(new Var(SqlType.BIGINT, false)), List.of(), List.of());
  }

  /** Returns the same bag with a row of its own for each copy that there may be. */
  public Rel.Select withoutCopies(Rel.Select block) {
    List<Rel> sources = new ArrayList<>(block.inputs());
    List<Scalar> where = new ArrayList<>(block.where());
    for (Scalar copies : block.copies()) {
      long most = Objects.requireNonNull(copies.family().range().high()).longValueExact();
      if (most == 1) {
        where.add(Scalars.test(Op.AT_MOST, Scalars.integer(1), copies));
      } else {
        Rel copy = range(most);
        own(copy);
        sources.add(copy);
        where.add(Scalars.test(Op.LESS, copy.refs().get(0), copies));
      }
    }
    return Rel.select(sources, where, block.cells());
  }

  private static Rel outerJoin(Rel.Outer join) {
    List<Rel> sides = join.inputs();
    List<Rel> parts = new ArrayList<>(List.of(Rel.select(sides, List.of(join.on()), join.refs())));
    for (int kept = 0; kept < (join.isFull() ? 2 : 1); kept++) {
      Rel missing = sides.get(1 - kept);
      List<Scalar> cells = join.refs();
      cells.replaceAll(
          cell ->
              missing.columns().contains(cell.column())
                  ? Scalars.constant(null, cell.type())
                  : cell);
      Scalar unmatched = Scalars.not(Scalars.exists(missing, join.on()));
      parts.add(Rel.select(List.of(sides.get(kept)), List.of(unmatched), cells));
    }
    return new Rel.Union(parts, join.columns());
  }

  /** Returns the block of a known relation, which may read flat columns. */
  Rel.Select source(Rel known, Need need) {
    // A relation that reads outer columns is computed for all their values, and matched on those.
    List<Var> read = List.copyOf(known.free());
    Rel rows = known.renamed();
    if (!read.isEmpty()) {
      List<Rel> inputs = new ArrayList<>();
      Map<Var, Scalar> values = new HashMap<>();
      for (Rel owner : ownersOf(known.free())) {
        List<Var> columns = read.stream().filter(owner.columns()::contains).toList();
        Rel distinct = Rel.distinct(Rel.select(List.of(owner), List.of(), Scalars.refs(columns)));
        inputs.add(distinct);
        values.putAll(bindings(columns, distinct.refs()));
      }
      Rewrite inside = Rewrite.substitution(values);
      inputs.add(inside.apply(known));
      Rel joined =
          Rel.select(inputs, List.of(), Rel.concat(known.refs(), inside.apply(Scalars.refs(read))));
      // The union keeps the join whole if this block is flattened again.
      rows = new Rel.Union(List.of(joined), Var.copies(joined.columns()));
    }
    List<Scalar> cells = rows.refs();
    if (need == Need.NUMBERS && !(rows instanceof Rel.Frozen)) {
      // Rows that tie are identical, so it does not matter that each query may order them anew.
      List<String> pieces = new ArrayList<>(List.of("row_number() OVER (ORDER BY "));
      // A stored tree must number them alike under any default order.
      cells.forEach(cell -> pieces.add(" ASC NULLS LAST, "));
      pieces.set(cells.size(), pieces.get(cells.size()) + "true)");
      Template order = new Template(pieces);

      List<Scalar> numbered =
          Rel.concat(List.of(Scalars.call(order, SqlType.BIGINT, cells)), cells);
      rows =
          new Rel.Ordered(
              rows,
              numbered,
              Scalars.call(Template.of(""), SqlType.NULL, List.of()),
              Var.holding(numbered));
      cells = rows.refs().subList(1, numbered.size());
    }
    own(rows);
    int width = known.columns().size();
    Scalar matched = Scalars.same(cells.subList(width, cells.size()), Scalars.refs(read));
    return Rel.select(List.of(rows), List.of(), List.of())
        .refine(List.of(matched), cells.subList(0, width));
  }

  private Set<Rel> ownersOf(Set<Var> columns) {
    Set<Rel> sources = new LinkedHashSet<>();
    columns.forEach(column -> sources.add(Objects.requireNonNull(owners.get(column))));
    return sources;
  }

  public static Map<Var, Scalar> bindings(List<Var> columns, List<Scalar> values) {
    Map<Var, Scalar> bindings = new HashMap<>();
    for (int i = 0; i < columns.size(); i++) {
      bindings.put(columns.get(i), values.get(i));
    }
    return bindings;
  }

  private List<Rel.Select> select(Rel.Select select, Map<Var, Scalar> outer, Need need) {
    List<Rel.Select> blocks = new ArrayList<>();
    extend(select, 0, Rel.select(List.of(), List.of(), List.of()), outer, need, blocks);
    return blocks;
  }

  /** Multiplies a block by each choice of blocks from the remaining inputs. */
  private void extend(
      Rel.Select select,
      int next,
      Rel.Select start,
      Map<Var, Scalar> values,
      Need need,
      List<Rel.Select> blocks) {
    if (next == select.inputs().size()) {
      Flat flat = new Flat(values);
      List<Scalar> where = new ArrayList<>(start.where());
      select.where().forEach(condition -> Scalars.addConjuncts(flat.apply(condition), where));
      if (where.stream().noneMatch(Scalar::isNeverTrue)) {
        List<Scalar> cells = flat.apply(select.cells());
        List<Scalar> copies = Rel.concat(start.copies(), flat.apply(select.copies()));
        blocks.add(new Rel.Select(start.inputs(), where, copies, cells, Var.holding(cells)));
      }
      checkBlocks(blocks.size());
      return;
    }
    Rel input = select.inputs().get(next);
    for (Rel.Select block : flatten(input, values, need)) {
      Map<Var, Scalar> more = new HashMap<>(values);
      more.putAll(bindings(input.columns(), block.cells()));
      Rel.Select product =
          new Rel.Select(
              Rel.concat(start.inputs(), block.inputs()),
              Rel.concat(start.where(), block.where()),
              Rel.concat(start.copies(), block.copies()),
              List.of(),
              List.of());
      extend(select, next + 1, product, more, need, blocks);
    }
  }

  void checkBlocks(long count) {
    if (count > MOST_BLOCKS) {
      throw place.error(
          "this joins too many differently shaped rows with unknowns",
          "Give the rows their unknowns with ?, in one INSERT or CREATE TABLE AS, and nest fewer outer joins and unions under a DISTINCT or GROUP BY.");
    }
  }

  /** Returns the blocks as one relation with cells of the given types. */
  static Rel.Blocks blocks(List<Rel.Select> blocks, SqlType... types) {
    List<Var> columns = new ArrayList<>();
    for (SqlType type : types) {
      columns.add(new Var(type, true));
    }
    return new Rel.Blocks(blocks, columns);
  }

  /** Returns whether any of the blocks has a row that meets the condition on its cells. */
  static Scalar exists(List<Rel.Select> blocks, Function<List<Scalar>, Scalar> condition) {
    List<Rel.Select> kept = new ArrayList<>();
    blocks.forEach(
        block -> kept.add(block.refine(List.of(condition.apply(block.cells())), List.of())));
    kept.removeIf(block -> block.where().stream().anyMatch(Scalar::isNeverTrue));
    return kept.isEmpty() ? Scalars.FALSE : Scalars.exists(blocks(kept));
  }

  /** Returns conditions under which a block's rows are there at all. */
  public static List<Scalar> presence(Rel.Select block) {
    List<Scalar> where = new ArrayList<>(block.where());
    block
        .copies()
        .forEach(copies -> where.add(Scalars.test(Op.AT_MOST, Scalars.integer(1), copies)));
    return where;
  }

  /** Flattens the subqueries of expressions, and puts flat values in the place of columns. */
  private final class Flat extends Rewrite {
    private final Map<Var, Scalar> values;

    Flat(Map<Var, Scalar> values) {
      this.values = values;
    }

    @Override
    protected Scalar change(Scalar s) {
      if (s.is(Op.REF)) {
        return values.getOrDefault(s.column(), s);
      }
      if (s.is(Op.CALL) && s.template().equals(Template.FIXED_INTERVAL)) {
        return fixed(apply(s.arg(0)), s);
      }
      if (!s.hasRel()) {
        return Scalars.fold(descend(s));
      }
      if (!s.isSymbolic() && isKnown(s.free(), values) && !(s.rel() instanceof Rel.Blocks)) {
        Scalar known = Rewrite.substitution(values).apply(s);
        if (ownersOf(known.free()).size() <= 1) {
          return known;
        }
      }
      boolean counts = s.is(Op.SUM) || s.is(Op.ONLY);
      List<Rel.Select> blocks = flatten(s.rel(), values, counts ? Need.BAG : Need.SET);
      return switch (s.op()) {
        case EXISTS -> exists(blocks, cells -> Scalars.TRUE);
        case IN -> among(apply(s.arg(0)), blocks);
        default -> {
          boolean single =
              blocks.size() == 1
                  && blocks.get(0).inputs().isEmpty()
                  && presence(blocks.get(0)).isEmpty();
          yield single && s.is(Op.ONLY)
              ? blocks.get(0).cells().get(0)
              : Certainty.like(s, blocks, s.type()).at(s.place(place));
        }
      };
    }

    /** Leaves the test for months to the known intervals in one, since no unknown has any. */
    private Scalar fixed(Scalar interval, Scalar test) {
      if (!interval.type().is(Kind.INTERVAL) || interval.isNull()) {
        return interval;
      }
      if (!interval.isSymbolic() || interval.is(Op.CALL)) {
        return test.with(Collections.nCopies(test.args().size(), interval), null);
      }
      if (!interval.hasRel()) {
        return interval.with(interval.args().stream().map(arg -> fixed(arg, test)).toList(), null);
      }
      return interval.with(
          List.of(),
          blocks(
              ((Rel.Blocks) interval.rel())
                  .blocks().stream()
                      .map(
                          block ->
                              block.refine(List.of(), List.of(fixed(block.cells().get(0), test))))
                      .toList(),
              interval.type()));
    }

    private Scalar among(Scalar value, List<Rel.Select> blocks) {
      Function<List<Scalar>, Scalar> equal =
          cells -> Scalars.fold(Scalars.test(Op.EQUAL, value, cells.get(0)));
      Scalar doubt = exists(blocks, equal.andThen(Scalars::isNull));
      return Scalars.or(
          List.of(exists(blocks, equal), Scalars.and(List.of(doubt, Scalars.UNKNOWN))));
    }
  }
}
