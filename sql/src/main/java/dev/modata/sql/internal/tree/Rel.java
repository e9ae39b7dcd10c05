package dev.modata.sql.internal.tree;

import dev.modata.sql.internal.syntax.Place;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * An immutable bound relation: a bag of rows. A relation may read the columns of the relations
 * around it, and of those before it in a {@link Select}. Compared by identity.
 */
public abstract sealed class Rel {
  private final List<Var> columns;
  private final List<Rel> inputs;
  private final List<Scalar> scalars;
  private final Set<Var> free = new LinkedHashSet<>();
  private final boolean symbolic;

  private Rel(List<Var> columns, List<Rel> inputs, List<Scalar> scalars, boolean unknowns) {
    this.columns = List.copyOf(columns);
    this.inputs = List.copyOf(inputs);
    this.scalars = List.copyOf(scalars);
    boolean any = unknowns;
    for (Scalar scalar : scalars) {
      any |= scalar.isSymbolic();
      free.addAll(scalar.free());
    }
    for (Rel input : inputs) {
      any |= input.symbolic;
      free.addAll(input.free);
    }
    for (int i = 0; i < inputs.size() && !free.isEmpty(); i++) {
      inputs.get(i).columns.forEach(free::remove);
    }
    this.symbolic = any;
  }

  public List<Var> columns() {
    return columns;
  }

  public List<Rel> inputs() {
    return inputs;
  }

  public List<Scalar> scalars() {
    return scalars;
  }

  /** Returns the columns that this reads from outside. */
  public Set<Var> free() {
    return free;
  }

  /** Tells whether an unknown occurs in this tree. */
  public boolean isSymbolic() {
    return symbolic;
  }

  /** Tells whether DuckDB can compute this by itself. */
  public boolean isClosedAndKnown() {
    return !symbolic && free.isEmpty();
  }

  /** Tells whether the rows may depend on an unknown, in this tree or through a column. */
  public boolean varies() {
    return symbolic || free.stream().anyMatch(Var::varies);
  }

  public List<Scalar> refs() {
    return Scalars.refs(columns);
  }

  /** Returns the same rows under new columns, so that they can be read twice in one query. */
  public Rel renamed() {
    return select(List.of(this), List.of(), refs());
  }

  /** Returns the same operation, with the same columns, on other inputs and scalars. */
  abstract Rel with(List<Rel> inputs, List<Scalar> scalars);

  public static Select select(List<Rel> from, List<Scalar> where, List<Scalar> cells) {
    return new Select(from, where, List.of(), cells, Var.holding(cells));
  }

  /** Returns the union of relations with the columns' types, of which there is at least one. */
  public static Rel union(List<? extends Rel> inputs) {
    if (inputs.size() == 1) {
      return inputs.get(0);
    }
    List<Var> columns = new ArrayList<>();
    for (Var first : inputs.get(0).columns()) {
      int index = columns.size();
      boolean varies = inputs.stream().anyMatch(input -> input.columns().get(index).varies());
      columns.add(new Var(first.type(), varies));
    }
    return new Union(inputs, columns);
  }

  public static Rel distinct(Rel input) {
    return new Group(input, input.columns, List.of(), Var.copies(input.columns));
  }

  @SafeVarargs
  public static <T> List<T> concat(List<? extends T>... lists) {
    List<T> all = new ArrayList<>();
    for (List<? extends T> list : lists) {
      all.addAll(list);
    }
    return all;
  }

  /** Rows that DuckDB reads: a call whose template can follow {@code FROM}. */
  public static final class Scan extends Rel {
    private final List<String> names;
    private final List<String> table;

    /** Creates a scan; the table's name is empty unless this reads all of one table or view. */
    public Scan(Scalar call, List<Var> columns, List<String> names, List<String> table) {
      super(columns, List.of(), List.of(call), false);
      this.names = names;
      this.table = table;
    }

    public Scalar call() {
      return scalars().get(0);
    }

    public List<String> names() {
      return names;
    }

    public List<String> table() {
      return table;
    }

    @Override
    Rel with(List<Rel> inputs, List<Scalar> scalars) {
      return new Scan(scalars.get(0), columns(), names, table);
    }
  }

  /** The first rows of a snapshot. The first column is a row's position. */
  public static final class Frozen extends Rel {
    /** The size that stands for all of a snapshot's rows, however it grows. */
    public static final int ALL = -1;

    private final Snapshot snapshot;
    private final int size;

    public Frozen(Snapshot snapshot, int size, List<Var> columns) {
      super(columns, List.of(), List.of(), false);
      this.snapshot = snapshot;
      this.size = size;
    }

    public Snapshot snapshot() {
      return snapshot;
    }

    public int size() {
      return size == ALL ? snapshot.size() : size;
    }

    public Scalar position() {
      return Scalars.ref(columns().get(0));
    }

    /** Returns the columns after the position. */
    public List<Scalar> data() {
      return Scalars.refs(columns().subList(1, columns().size()));
    }

    @Override
    public Frozen renamed() {
      return new Frozen(snapshot, size, Var.copies(columns()));
    }

    @Override
    Rel with(List<Rel> inputs, List<Scalar> scalars) {
      return this;
    }
  }

  /** Stored rows with unknowns, which each solution fills into a table of their own. */
  public static final class Stored extends Rel {
    private final Rel definition;

    public Stored(Rel definition) {
      this(definition, Var.copies(definition.columns));
    }

    public Stored(Rel definition, List<Var> columns) {
      super(columns, List.of(), List.of(), true);
      this.definition = definition;
    }

    public Rel definition() {
      return definition;
    }

    @Override
    public Rel renamed() {
      return new Stored(definition);
    }

    @Override
    Rel with(List<Rel> inputs, List<Scalar> scalars) {
      return this;
    }
  }

  /** Known rows that are written out; the scalars are their cells, row after row. */
  public static final class Values extends Rel {
    public Values(List<Scalar> cells, List<Var> columns) {
      super(columns, List.of(), cells, false);
    }

    @Override
    Rel with(List<Rel> inputs, List<Scalar> scalars) {
      return new Values(scalars, columns());
    }
  }

  /**
   * The cells, for each row of the inputs' product at which all conditions are true, repeated as
   * many times as the product of the copies, which are unknowns.
   */
  public static final class Select extends Rel {
    private final int conditions;

    public Select(
        List<Rel> from,
        List<Scalar> where,
        List<Scalar> copies,
        List<Scalar> cells,
        List<Var> columns) {
      super(columns, from, concat(where, copies, cells), false);
      this.conditions = where.size();
    }

    public List<Scalar> where() {
      return scalars().subList(0, conditions);
    }

    public List<Scalar> copies() {
      return scalars().subList(conditions, scalars().size() - columns().size());
    }

    public List<Scalar> cells() {
      return scalars().subList(scalars().size() - columns().size(), scalars().size());
    }

    /** Returns the rows that also meet more conditions, with other cells. */
    public Select refine(List<Scalar> more, List<Scalar> cells) {
      List<Scalar> where = new ArrayList<>(where());
      more.forEach(condition -> Scalars.addConjuncts(condition, where));
      return new Select(inputs(), where, copies(), cells, Var.holding(cells));
    }

    @Override
    Rel with(List<Rel> inputs, List<Scalar> scalars) {
      int firstCell = scalars.size() - columns().size();
      return new Select(
          inputs,
          scalars.subList(0, conditions),
          scalars.subList(conditions, firstCell),
          scalars.subList(firstCell, scalars.size()),
          columns());
    }
  }

  /** A left or full outer join, whose columns are those of its two inputs. */
  public static final class Outer extends Rel {
    private final boolean full;

    public Outer(Rel left, Rel right, Scalar on, boolean full) {
      super(concat(left.columns, right.columns), List.of(left, right), List.of(on), false);
      this.full = full;
    }

    public Scalar on() {
      return scalars().get(0);
    }

    public boolean isFull() {
      return full;
    }

    @Override
    Rel with(List<Rel> inputs, List<Scalar> scalars) {
      return new Outer(inputs.get(0), inputs.get(1), scalars.get(0), full);
    }
  }

  /** All the rows of its inputs, of which there may be none. */
  public static sealed class Union extends Rel {
    public Union(List<? extends Rel> inputs, List<Var> columns) {
      super(columns, List.copyOf(inputs), List.of(), false);
    }

    @Override
    Rel with(List<Rel> inputs, List<Scalar> scalars) {
      return new Union(inputs, columns());
    }
  }

  /** A union in flat form: each input selects from closed, known relations only. */
  public static final class Blocks extends Union {
    public Blocks(List<? extends Rel> blocks, List<Var> columns) {
      super(blocks, columns);
    }

    public List<Select> blocks() {
      List<Select> blocks = new ArrayList<>();
      inputs().forEach(input -> blocks.add((Select) input));
      return blocks;
    }

    @Override
    Rel with(List<Rel> inputs, List<Scalar> scalars) {
      return new Blocks(inputs, columns());
    }
  }

  /** The keys, then the aggregates, of each group of the input; with no keys there is one group. */
  public static final class Group extends Rel {
    private final List<Var> keys;
    private final List<Aggregate> aggregates;

    public Group(Rel input, List<Var> keys, List<Aggregate> aggregates, List<Var> columns) {
      super(columns, List.of(input), List.of(), false);
      this.keys = keys;
      this.aggregates = aggregates;
    }

    public List<Var> keys() {
      return keys;
    }

    public List<Aggregate> aggregates() {
      return aggregates;
    }

    @Override
    Rel with(List<Rel> inputs, List<Scalar> scalars) {
      return new Group(inputs.get(0), keys, aggregates, columns());
    }
  }

  /**
   * Cells with window functions, and then a call whose template ends the query, such as an order
   * with a limit. Only known rows have such an ending.
   */
  public static final class Ordered extends Rel {
    public Ordered(Rel input, List<Scalar> cells, Scalar ending, List<Var> columns) {
      super(columns, List.of(input), concat(cells, List.of(ending)), false);
    }

    /** Returns the input's columns and then the values of window functions. */
    public static Ordered windows(Rel input, List<Scalar> calls, List<Var> results) {
      Scalar nothing = Scalars.call(Template.of(""), SqlType.NULL, List.of());
      return new Ordered(
          input, concat(input.refs(), calls), nothing, concat(input.columns, results));
    }

    public List<Scalar> cells() {
      return scalars().subList(0, columns().size());
    }

    /** Tells whether this only adds window functions to its input's columns. */
    public boolean isWindows() {
      return columns().size() > inputs().get(0).columns().size();
    }

    public Scalar ending() {
      return scalars().get(columns().size());
    }

    @Override
    Rel with(List<Rel> inputs, List<Scalar> scalars) {
      int cells = columns().size();
      return new Ordered(inputs.get(0), scalars.subList(0, cells), scalars.get(cells), columns());
    }
  }

  /** The rows that the last step of a recursion gave. */
  public static final class Previous extends Rel {
    public Previous(List<Var> columns, boolean unknowns) {
      super(columns, List.of(), List.of(), unknowns);
    }

    @Override
    Rel with(List<Rel> inputs, List<Scalar> scalars) {
      return this;
    }
  }

  /**
   * The rows of a start, and those that a step gives from the previous ones until it gives none.
   */
  public static final class Recursive extends Rel {
    private final Previous previous;
    private final boolean all;
    private final Place place;

    /** Creates a recursion; unless it keeps all rows, one that it has given before is dropped. */
    public Recursive(
        Rel start, Rel step, Previous previous, boolean all, List<Var> columns, Place place) {
      super(columns, List.of(start, step), List.of(), false);
      this.previous = previous;
      this.all = all;
      this.place = place;
    }

    /** Returns where the recursion is named. */
    public Place place() {
      return place;
    }

    public Previous previous() {
      return previous;
    }

    public boolean keepsAll() {
      return all;
    }

    @Override
    Rel with(List<Rel> inputs, List<Scalar> scalars) {
      return new Recursive(inputs.get(0), inputs.get(1), previous, all, columns(), place);
    }
  }
}
