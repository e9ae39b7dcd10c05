package dev.modata.solver.internal.theory.table;

import dev.modata.solver.internal.kernel.Kernel;
import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.Constraint.AllDifferent;
import dev.modata.solver.internal.model.Constraint.BoxSum;
import dev.modata.solver.internal.model.Constraint.Membership;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Model;
import dev.modata.solver.internal.model.Rows;
import dev.modata.solver.internal.table.Box;
import dev.modata.solver.internal.table.RowIndex;
import dev.modata.solver.internal.table.ValueSet;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Installs the theories that consult tables, with one index for each table. */
public final class TableTheories {
  /** Up to this many symbolic cells in a model, all get their equalities at the start. */
  private static final long EAGER_SYMBOLIC_CELLS = 5_000;

  private record Column(SharedTable table, int index) {}

  private final Kernel kernel;
  private final Model model;
  private final Directions directions;
  private final IdentityHashMap<Rows, SharedTable> tables = new IdentityHashMap<>();
  private final List<SymbolicRowsTheory> symbolic = new ArrayList<>();
  private long symbolicCells;

  /** For each variable, the shortest column that is sure to hold its value. */
  private final @Nullable Column[] sources;

  /** Two for each membership that shares the variable beyond the first, and one for a key. */
  private final int[] branchRanks;

  private final boolean[] isWitness;

  private TableTheories(Kernel kernel, Model model) {
    this.kernel = kernel;
    this.model = model;
    directions = new Directions(model);
    sources = new Column[model.variableCount()];
    branchRanks = new int[model.variableCount()];
    isWitness = new boolean[model.variableCount()];
  }

  /**
   * Installs memberships, box sums and all-different constraints. Their variables must be narrow:
   * see {@link WideVariables}.
   */
  public static List<Constraint> install(Kernel kernel, Model model, List<Constraint> offered) {
    List<Constraint> left = new ArrayList<>(offered);
    if (!left.isEmpty()) {
      TableTheories theories = new TableTheories(kernel, model);
      Constraint.take(left, Membership.class).forEach(theories::add);
      theories.finishMemberships();
      Constraint.take(left, BoxSum.class).forEach(theories::add);
      Constraint.take(left, AllDifferent.class).forEach(theories::add);
    }
    return left;
  }

  private SharedTable table(Rows rows) {
    SharedTable table = tables.get(rows);
    if (table == null) {
      table = new SharedTable(rows);
      tables.put(rows, table);
    }
    return table;
  }

  private void add(Membership membership) {
    int[] witness = membership.witness();
    SharedTable table = table(membership.rows());
    if (membership.symbolicRows().length == 0) {
      addKnownRows(membership.guard(), witness, table);
    } else if (witness.length > 0) {
      int known = Literals.FALSE;
      Box hull = new Box(witness.length);
      if (table.rows.size() > 0) {
        known = kernel.newLiteral();
        kernel.prefer(Literals.variable(known), 1);
        addKnownRows(known, witness, table);
        for (int side = 0; side < 2 * witness.length; side++) {
          hull.setSide(side, table.index().hull(side));
        }
      }
      symbolic.add(new SymbolicRowsTheory(kernel, membership, known, hull));
      symbolicCells += (long) witness.length * membership.symbolicRows().length;
    }
  }

  private void addKnownRows(int guard, int[] witness, SharedTable table) {
    boolean certain = kernel.trail().isTrue(guard);
    if (table.rows.size() == 0) {
      kernel.addClause(Literals.not(guard));
    } else if (witness.length == 1 && certain) {
      kernel.restrict(witness[0], table.values(0).values());
    } else if (witness.length > 0) {
      new MembershipTheory(kernel, directions, guard, witness, table);
      for (int column = 0; column < witness.length; column++) {
        int variable = witness[column];
        branchRanks[variable] += isWitness[variable] ? 2 : 0;
        branchRanks[variable] |= column == table.keyColumn() ? 1 : 0;
        isWitness[variable] = true;
      }
    }
    for (int column = 0; certain && column < witness.length; column++) {
      Column source = sources[witness[column]];
      if (source == null || source.table.rows.size() > table.rows.size()) {
        sources[witness[column]] = new Column(table, column);
      }
    }
  }

  private void finishMemberships() {
    for (int variable = 0; variable < branchRanks.length; variable++) {
      if (branchRanks[variable] > 0) {
        kernel.rank(variable, branchRanks[variable]);
      }
    }
    if (symbolicCells <= EAGER_SYMBOLIC_CELLS) {
      for (SymbolicRowsTheory theory : symbolic) {
        theory.addEqualities();
      }
    }
  }

  private void add(BoxSum sum) {
    requireNarrow(sum.total());
    for (Constraint.Side side : sum.sides()) {
      requireNarrow(side.variable());
    }
    RowIndex index = table(sum.rows()).index(sum.weights());
    new BoxSumTheory(kernel, directions, sum, index);
  }

  private void add(AllDifferent different) {
    int[] variables = different.variables();
    int[] sorted = variables.clone();
    Arrays.sort(sorted);
    for (int i = 0; i < sorted.length; i++) {
      requireNarrow(sorted[i]);
      if (i > 0 && sorted[i - 1] == sorted[i]) {
        kernel.addClause(Literals.FALSE);
        return;
      }
    }
    Ranks ranks = ranks(different);
    new DistinctValuesTheory(kernel, variables, ranks);
    if (variables.length > 2) {
      new HallIntervalsTheory(kernel, variables, ranks);
    }
  }

  /** Counts in the tables' values if every variable has a table, and in the integers if not. */
  private Ranks ranks(AllDifferent different) {
    Set<ValueSet> seen = Collections.newSetFromMap(new IdentityHashMap<>());
    LongArrayList allowed = new LongArrayList();
    for (int variable : different.variables()) {
      Column source = sources[variable];
      if (source == null) {
        return Ranks.ofAllBut(new ValueSet(different.taken()));
      }
      ValueSet values = source.table.values(source.index);
      if (seen.add(values)) {
        for (long value : values.values()) {
          if (Arrays.binarySearch(different.taken(), value) < 0) {
            allowed.add(value);
          }
        }
      }
    }
    return Ranks.of(new ValueSet(allowed.toLongArray()));
  }

  private void requireNarrow(int variable) {
    if (!model.isNarrow(variable)) {
      throw new IllegalArgumentException("Variable " + variable + " needs a narrow stand-in");
    }
  }
}
