package dev.modata.sql.internal.store;

import dev.modata.sql.ScriptException;
import dev.modata.sql.internal.db.Database;
import dev.modata.sql.internal.print.Precision;
import dev.modata.sql.internal.print.Printer;
import dev.modata.sql.internal.syntax.Place;
import dev.modata.sql.internal.translate.Flattener;
import dev.modata.sql.internal.translate.Unit;
import dev.modata.sql.internal.tree.Family;
import dev.modata.sql.internal.tree.Rel;
import dev.modata.sql.internal.tree.Rewrite;
import dev.modata.sql.internal.tree.Scalar;
import dev.modata.sql.internal.tree.Scalar.Op;
import dev.modata.sql.internal.tree.Scalars;
import dev.modata.sql.internal.tree.Snapshot;
import dev.modata.sql.internal.tree.Template;
import dev.modata.sql.internal.tree.Var;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.UnaryOperator;

/**
 * Turns a statement's query into parts of a table. All that is known is computed now and kept in
 * snapshots, and each {@code ?} becomes a family with a member for each row; the rest of the query
 * is kept as a tree.
 */
final class Storer extends Rewrite {
  private final Database database;
  private final Snapshots snapshots;
  private final Place place;

  Storer(Database database, Snapshots snapshots, Place place) {
    this.database = database;
    this.snapshots = snapshots;
    this.place = place;
  }

  /** Returns the parts that may have rows. */
  List<Rel> store(Rel query) {
    if (snapshots.mayLackRows()) {
      Snapshot.under(query).forEach(Snapshot::complete);
    }
    List<Rel> parts = new ArrayList<>();
    for (Rel branch : spread(query)) {
      Rel part = apply(branch);
      Template.refuseVolatile(List.of(Scalars.exists(part)), place);
      if (new Flattener(place)
          .flatten(part, Flattener.Need.BAG).stream().anyMatch(this::mayHaveRows)) {
        parts.add(part.isSymbolic() ? new Rel.Stored(part) : part);
      }
    }
    return parts;
  }

  private boolean mayHaveRows(Rel.Select block) {
    for (Unit unit : Unit.linked(block)) {
      if (unit.sources().stream()
          .anyMatch(source -> source instanceof Rel.Frozen rows && rows.size() == 0)) {
        return false;
      }
      Scalar any = Scalars.exists(unit.rows(List.of()));
      if (!unit.filters().isEmpty()
          && !Precision.attempt(
              precision ->
                  Objects.equals(
                      database.value("SELECT " + new Printer(precision).exact(any)), true))) {
        return false;
      }
    }
    return true;
  }

  /** Splits a relation at its unions, and merges each run of selections into one. */
  private static List<Rel> spread(Rel rel) {
    List<Rel> branches = new ArrayList<>();
    if (rel instanceof Rel.Union && rel.isSymbolic() && rel.inputs().size() > 1) {
      rel.inputs().forEach(input -> branches.addAll(spread(input)));
    } else if (rel instanceof Rel.Select outer && rel.isSymbolic() && rel.inputs().size() == 1) {
      Rel input = rel.inputs().get(0);
      for (Rel branch : spread(input)) {
        Rel.Select inner =
            branch instanceof Rel.Select select
                    && select.copies().isEmpty()
                    && select.isSymbolic()
                    && (isProjection(outer) || !Template.anyVolatile(select.cells()))
                ? select
                : Rel.select(List.of(branch), List.of(), branch.refs());
        Rewrite cells = Rewrite.substitution(Flattener.bindings(input.columns(), inner.cells()));
        List<Scalar> output = cells.apply(outer.cells());
        branches.add(
            new Rel.Select(
                inner.inputs(),
                Rel.concat(inner.where(), cells.apply(outer.where())),
                outer.copies(),
                output,
                Var.holding(output)));
      }
    } else {
      branches.add(rel);
    }
    return branches;
  }

  /** Tells whether a selection reads each column of its input at most once. */
  private static boolean isProjection(Rel.Select select) {
    Set<Var> seen = new HashSet<>();
    return select.scalars().stream().allMatch(scalar -> scalar.free().stream().allMatch(seen::add));
  }

  @Override
  protected Rel change(Rel rel) {
    if (rel instanceof Rel.Frozen) {
      return rel;
    }
    if (rel.isClosedAndKnown()) {
      Rel.Frozen rows = freeze(rel);
      return new Rel.Select(List.of(rows), List.of(), List.of(), rows.data(), rel.columns());
    }
    if (!(rel instanceof Rel.Select select)) {
      return descend(rel);
    }
    List<Scalar> fresh = new ArrayList<>();
    select.scalars().forEach(scalar -> addFresh(scalar, fresh));
    boolean computes =
        select.cells().stream().anyMatch(cell -> !cell.isSymbolic() && !cell.is(Op.CONSTANT));
    boolean small = select.inputs().size() == 1 || (select.inputs().isEmpty() && computes);
    if (fresh.isEmpty() && (!small || !select.free().isEmpty())) {
      return descend(rel);
    }
    if (!select.free().isEmpty()) {
      throw fresh
          .get(0)
          .place(place)
          .error(
              "a ? cannot stand in a subquery that reads columns from outside it",
              "Move it to the outer query.");
    }
    if (select.inputs().stream().noneMatch(Rel::isSymbolic)) {
      return overKnownRows(select, fresh);
    }
    return fresh.isEmpty() ? descend(rel) : overUnknownRows(select, fresh);
  }

  @Override
  protected Scalar change(Scalar scalar) {
    if (scalar.is(Op.FRESH)) {
      throw scalar
          .place(place)
          .error("a ? cannot stand here", "Put it in the select list or in WHERE.");
    }
    return descend(scalar);
  }

  /** Adds the placeholders of a query's own expression; those in its subqueries are theirs. */
  private static void addFresh(Scalar scalar, List<Scalar> fresh) {
    if (scalar.is(Op.FRESH) && fresh.stream().noneMatch(scalar::matches)) {
      fresh.add(scalar);
    } else if (scalar.isSymbolic()) {
      scalar.args().forEach(arg -> addFresh(arg, fresh));
    }
  }

  private Rel.Frozen freeze(Rel known) {
    if (known instanceof Rel.Select select
        && select.inputs().size() == 1
        && select.where().isEmpty()) {
      Rel input = select.inputs().get(0);
      if (input instanceof Rel.Frozen rows && allMatch(select.cells(), rows.data())) {
        return rows.renamed();
      }
      if (allMatch(select.cells(), input.refs())) {
        return freeze(input);
      }
    }
    return snapshots.of(known);
  }

  private static boolean allMatch(List<Scalar> a, List<Scalar> b) {
    boolean same = a.size() == b.size();
    for (int i = 0; same && i < a.size(); i++) {
      same = a.get(i).matches(b.get(i));
    }
    return same;
  }

  /** Computes a selection's known conditions and cells, and indexes its unknowns by position. */
  private Rel overKnownRows(Rel.Select select, List<Scalar> fresh) {
    List<Scalar> kept =
        new ArrayList<>(select.cells().stream().filter(cell -> !cell.isSymbolic()).toList());
    int cells = kept.size();
    List<Var> read = new ArrayList<>();
    for (Scalar scalar : select.scalars()) {
      scalar.free().stream()
          .filter(column -> scalar.isSymbolic() && !read.contains(column))
          .forEach(read::add);
    }
    kept.addAll(Scalars.refs(read));
    List<Scalar> filters =
        select.where().stream().filter(condition -> !condition.isSymbolic()).toList();
    Rel.Frozen rows = freeze(Rel.select(select.inputs(), filters, kept));
    List<Scalar> data = rows.data();
    Rewrite columns =
        Rewrite.substitution(Flattener.bindings(read, data.subList(cells, data.size())));
    Rewrite members =
        members(
            fresh,
            fresh.stream().map(pattern -> member(pattern, rows.size(), rows.position())).toList());
    UnaryOperator<Scalar> resolve = scalar -> apply(members.apply(columns.apply(scalar)));
    List<Scalar> output = new ArrayList<>();
    int next = 0;
    for (Scalar cell : select.cells()) {
      output.add(cell.isSymbolic() ? resolve.apply(cell) : data.get(next++));
    }
    List<Scalar> where = select.where().stream().filter(Scalar::isSymbolic).map(resolve).toList();
    return new Rel.Select(
        List.of(rows),
        where,
        select.copies().stream().map(resolve).toList(),
        output,
        select.columns());
  }

  private static Scalar member(Scalar fresh, int size, Scalar index) {
    Family pattern = fresh.family();
    return Scalars.member(new Family(pattern.name(), pattern.type(), pattern.range(), size), index);
  }

  private static Rewrite members(List<Scalar> fresh, List<Scalar> values) {
    return new Rewrite() {
      @Override
      protected Scalar change(Scalar scalar) {
        for (int i = 0; i < fresh.size(); i++) {
          if (scalar.matches(fresh.get(i))) {
            return values.get(i);
          }
        }
        return scalar.isSymbolic() ? descend(scalar) : scalar;
      }
    };
  }

  /** Gives every row that the inputs may have its own unknowns, block by block. */
  private Rel overUnknownRows(Rel.Select select, List<Scalar> fresh) {
    List<Rel> inputs = new ArrayList<>();
    List<Var> columns = new ArrayList<>();
    for (Rel input : select.inputs()) {
      inputs.add(apply(input));
      columns.addAll(input.columns());
    }
    List<Scalar> filters = new ArrayList<>();
    List<Scalar> rest = new ArrayList<>();
    select.where().forEach(condition -> (condition.isSymbolic() ? rest : filters).add(condition));
    Rel rows = Rel.select(inputs, apply(filters), Scalars.refs(columns));
    List<Rel> blocks = new ArrayList<>();
    Flattener flattener = new Flattener(place);
    for (Rel.Select block : flattener.flatten(rows, Flattener.Need.NUMBERS)) {
      for (Scalar refused : Rewrite.find(block.scalars(), s -> s.is(Op.REFUSED))) {
        throw (ScriptException) Objects.requireNonNull(refused.payload());
      }
      blocks.add(withMembers(flattener.withoutCopies(block), fresh));
    }
    List<Var> results = Var.holding(fresh);
    Rewrite members = members(fresh, Scalars.refs(results));
    if (!select.copies().isEmpty()) {
      // Copies must be a member itself, so each block is selected from apart.
      List<Rel> picked = new ArrayList<>();
      for (Rel block : blocks) {
        Rel.Select flat = (Rel.Select) block;
        Rewrite values =
            Rewrite.substitution(Flattener.bindings(Rel.concat(columns, results), flat.cells()));
        UnaryOperator<List<Scalar>> resolve =
            scalars -> values.apply(apply(members.apply(scalars)));
        List<Scalar> cells = resolve.apply(select.cells());
        picked.add(
            new Rel.Select(
                flat.inputs(),
                Rel.concat(flat.where(), resolve.apply(rest)),
                resolve.apply(select.copies()),
                cells,
                Var.holding(cells)));
      }
      return new Rel.Union(picked, select.columns());
    }
    Rel all = new Rel.Union(blocks, Rel.concat(columns, results));
    return new Rel.Select(
        List.of(all),
        apply(members.apply(rest)),
        List.of(),
        apply(members.apply(select.cells())),
        select.columns());
  }

  private Rel.Select withMembers(Rel.Select block, List<Scalar> fresh) {
    List<Rel> sources = new ArrayList<>(block.inputs());
    List<Scalar> where = new ArrayList<>(block.where());
    Rel.Frozen index;
    if (sources.size() == 1
        && sources.get(0) instanceof Rel.Frozen only
        && where.stream().allMatch(Scalar::isSymbolic)) {
      index = only;
    } else {
      List<Scalar> numbers = sources.stream().map(source -> source.refs().get(0)).toList();
      index =
          snapshots.of(
              Rel.select(
                  sources,
                  where.stream().filter(condition -> !condition.isSymbolic()).toList(),
                  numbers));
      sources.add(index);
      Scalars.addConjuncts(Scalars.same(index.data(), numbers), where);
    }
    List<Scalar> cells = new ArrayList<>(block.cells());
    fresh.forEach(pattern -> cells.add(member(pattern, index.size(), index.position())));
    return Rel.select(sources, where, cells);
  }
}
