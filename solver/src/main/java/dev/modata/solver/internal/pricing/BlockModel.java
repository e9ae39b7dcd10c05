package dev.modata.solver.internal.pricing;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.Constraint.Linear;
import dev.modata.solver.internal.model.Constraint.Membership;
import dev.modata.solver.internal.model.Constraint.Pool;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.Objective;
import dev.modata.solver.internal.model.RowGroups;
import dev.modata.solver.internal.model.Rows;
import dev.modata.solver.internal.table.Box;
import dev.modata.solver.internal.table.FullScan;
import dev.modata.solver.internal.table.RowIndex;
import dev.modata.solver.internal.table.RowQueries;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.IdentityHashMap;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A model taken apart into {@link Block}s and the rest. Every pool is a block. A membership can be
 * one if it is certain, has constant rows only, and feeds sums.
 */
final class BlockModel {
  static final int NO_BLOCK = -1;

  /** With more memberships, or rows among them, the LP or a pass costs more than it saves. */
  private static final int MOST_MEMBERSHIPS = 5_000;

  private static final long MOST_MEMBERSHIP_ROWS = 200_000_000;

  /** Bounds propagate well through shorter sums, and only an objective makes an LP worth it. */
  private static final int LEAST_TERMS_WITHOUT_OBJECTIVE = 4;

  /** An index pays once this many blocks read different parts of one table. */
  private static final int SHARERS_FOR_INDEX = 16;

  /** The variables, the objective, and every constraint that is not a block. */
  final Model rest;

  final List<Block> blocks = new ArrayList<>();

  private final int threads;
  private final IdentityHashMap<Rows, ScannedTable> tables = new IdentityHashMap<>();
  private final BitSet owned = new BitSet();
  private final BitSet gates = new BitSet();
  private final int[] blockOf;
  private final int[] termOf;

  private static final class ScannedTable {
    final FullScan scan;
    final Box hull;
    int sharers;
    @Nullable RowIndex index;

    ScannedTable(Rows rows, int threads) {
      scan = new FullScan(rows, threads);
      hull = scan.summarize(new Box(rows.width())).hull();
    }
  }

  /**
   * Returns null if the model has no block.
   *
   * @param memberships whether memberships may be blocks
   */
  static @Nullable BlockModel of(Model model, boolean memberships, int threads) {
    BitSet chosen = memberships ? membershipsInSums(model) : new BitSet();
    for (int i = 0; i < model.constraints().size(); i++) {
      if (model.constraints().get(i) instanceof Pool) {
        chosen.set(i);
      }
    }
    return chosen.isEmpty() ? null : new BlockModel(model, chosen, threads);
  }

  /** Returns the places, among the constraints, of the memberships that can be blocks. */
  static BitSet membershipsInSums(Model model) {
    Objective objective = model.objective();
    int leastTerms = objective == null ? LEAST_TERMS_WITHOUT_OBJECTIVE : 2;
    BitSet inSums = new BitSet();
    markSum(objective == null ? new int[0] : objective.variables(), leastTerms, inSums);
    for (Constraint constraint : model.constraints()) {
      if (constraint instanceof Linear linear && isCertain(model, linear.guard())) {
        markSum(linear.variables(), leastTerms, inSums);
      }
    }
    BitSet chosen = new BitSet();
    long rows = 0;
    for (int i = 0; i < model.constraints().size(); i++) {
      if (model.constraints().get(i) instanceof Membership membership
          && isCertain(model, membership.guard())
          && membership.symbolicRows().length == 0
          && membership.witness().length > 1
          && anyIn(inSums, membership.witness())) {
        chosen.set(i);
        rows += membership.rows().size();
      }
    }
    if (chosen.cardinality() > MOST_MEMBERSHIPS || rows > MOST_MEMBERSHIP_ROWS) {
      chosen.clear();
    }
    return chosen;
  }

  private static void markSum(int[] variables, int leastTerms, BitSet inSums) {
    for (int i = 0; variables.length >= leastTerms && i < variables.length; i++) {
      inSums.set(variables[i]);
    }
  }

  private static boolean anyIn(BitSet set, int[] variables) {
    for (int variable : variables) {
      if (set.get(variable)) {
        return true;
      }
    }
    return false;
  }

  /** Tells whether the bounds of its variable make the literal true. */
  static boolean isCertain(Model model, int literal) {
    int variable = Literals.variable(literal);
    return Literals.isPositive(literal)
        ? Rational.ONE.equals(model.low(variable))
        : Rational.ZERO.equals(model.high(variable));
  }

  private BlockModel(Model model, BitSet chosen, int threads) {
    this.threads = threads;
    rest = model.copyOfVariables();
    rest.minimize(model.objective());
    owned.set(0);
    for (int i = chosen.nextSetBit(0); i >= 0; i = chosen.nextSetBit(i + 1)) {
      if (model.constraints().get(i) instanceof Membership membership) {
        table(membership.rows()).sharers++;
      }
    }
    for (int i = 0; i < model.constraints().size(); i++) {
      Constraint constraint = model.constraints().get(i);
      if (!chosen.get(i)) {
        rest.add(constraint);
      } else {
        blocks.add(constraint instanceof Pool pool ? block(pool) : block((Membership) constraint));
      }
    }
    blockOf = new int[rest.variableCount()];
    termOf = new int[blockOf.length];
    Arrays.fill(blockOf, NO_BLOCK);
    for (int block = 0; block < blocks.size(); block++) {
      int[] variables = blocks.get(block).variables();
      for (int term = 0; term < variables.length; term++) {
        blockOf[variables[term]] = block;
        termOf[variables[term]] = term;
      }
    }
  }

  /** Returns the number of the block that has the variable, or {@link #NO_BLOCK}. */
  int blockOf(int variable) {
    return blockOf[variable];
  }

  int termOf(int variable) {
    return termOf[variable];
  }

  /** Tells whether the variable is a gate. It is then one of the rest's, and of one group only. */
  boolean isGate(int variable) {
    return gates.get(variable);
  }

  boolean isWitness(int variable) {
    return blockOf[variable] != NO_BLOCK && !blocks.get(blockOf[variable]).isPool();
  }

  long rowCount() {
    long count = 0;
    for (Block block : blocks) {
      count += block.size();
    }
    return count;
  }

  private ScannedTable table(Rows rows) {
    ScannedTable table = tables.get(rows);
    if (table == null) {
      table = new ScannedTable(rows, threads);
      tables.put(rows, table);
    }
    return table;
  }

  private Block block(Pool pool) {
    int width = pool.rows().width();
    Rows rows = withZeroCaps(pool);
    ScannedTable table = table(rows);
    Box box = new Box(rows.width());
    if (rows.width() > width) {
      box.set(width, 1, Box.FAR);
    }
    for (int column = 0; column < width; column++) {
      // Where no cell can make up for another, one beyond the total's bound cannot be taken.
      int total = pool.totals()[column];
      box.set(
          column,
          table.hull.high(column) <= 0 ? side(rest.low(total), -Box.FAR) : -Box.FAR,
          table.hull.low(column) >= 0 ? side(rest.high(total), Box.FAR) : Box.FAR);
    }
    int[] variables = Arrays.copyOf(pool.totals(), width + 1);
    variables[width] = pool.count();
    long most = Math.max(1, side(rest.high(pool.count()), Box.FAR));
    List<RowGroups> groupings = new ArrayList<>();
    for (RowGroups groups : pool.groupings()) {
      groupings.add(groups.withGates(own(groups.gates().clone())));
      Arrays.stream(groupings.get(groupings.size() - 1).gates()).forEach(gates::set);
    }
    boolean allFit = box.contains(table.hull);
    GroupedRows grouped =
        groupings.isEmpty()
            ? null
            : new GroupedRows(
                groupings, rows, row -> allFit || box.contains(rows, row), pool.cap(), most);
    return new Block(
        pool, rows, own(variables), box, table.hull, table.scan, rows.size(), most, grouped);
  }

  /** Adds the caps as a column if some are zero, so that a box can leave those rows out. */
  private static Rows withZeroCaps(Pool pool) {
    long[] caps = pool.caps();
    for (int row = 0; caps != null && row < caps.length; row++) {
      if (caps[row] == 0) {
        long[][] columns = new long[pool.rows().width() + 1][];
        Arrays.setAll(columns, j -> j < pool.rows().width() ? pool.rows().column(j) : caps);
        return new Rows(pool.rows().size(), columns);
      }
    }
    return pool.rows();
  }

  private Block block(Membership membership) {
    Rows rows = membership.rows();
    ScannedTable table = table(rows);
    Box box = new Box(rows.width());
    for (int column = 0; column < rows.width(); column++) {
      int variable = membership.witness()[column];
      box.set(column, side(rest.low(variable), -Box.FAR), side(rest.high(variable), Box.FAR));
    }
    RowQueries queries = table.scan;
    int size = rows.size();
    if (table.sharers >= SHARERS_FOR_INDEX && !box.contains(table.hull)) {
      RowIndex index = table.index == null ? new RowIndex(rows) : table.index;
      table.index = index;
      queries = index;
      size = (int) index.weight(box, size);
    }
    int[] variables = own(membership.witness().clone());
    return new Block(membership, rows, variables, box, table.hull, queries, size, 1, null);
  }

  private static long side(@Nullable Rational bound, long open) {
    return bound != null && Model.isNarrow(bound) ? bound.longValueExact() : open;
  }

  /** Swaps each variable that already has a block for a new one that equals it. */
  private int[] own(int[] variables) {
    for (int term = 0; term < variables.length; term++) {
      int variable = variables[term];
      if (owned.get(variable)) {
        variables[term] = rest.addVariable(true, rest.low(variable), rest.high(variable));
        int[] pair = {variable, variables[term]};
        Rational[] signs = {Rational.ONE, Rational.MINUS_ONE};
        rest.add(new Linear(Literals.TRUE, pair, signs, Rational.ZERO, Rational.ZERO, false));
      }
      owned.set(variables[term]);
    }
    return variables;
  }
}
