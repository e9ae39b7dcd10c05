package dev.modata.solver.internal.ground.state;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.ground.state.DerivedColumns.Narrow;
import dev.modata.solver.internal.model.Constraint;
import dev.modata.solver.internal.model.LinearForm;
import dev.modata.solver.internal.model.Linears;
import dev.modata.solver.internal.model.Literals;
import dev.modata.solver.internal.model.Model;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Everything that is looked up by one unknown key, in however many tables, becomes one witness row
 * of one table, with a column for each value that is read. A table that lacks the key gives zeros.
 */
public final class Lookups {
  private static final int ALWAYS_ROOM = 16; // So many columns cost little at any length.
  private static final long MOST_CELLS = 1_000_000; // Wider joins slow each propagation.

  /** One key looked up in one table. */
  public final class Use {
    public final KeyedTable table;

    /** Whether the table has the key. */
    public final int hit;

    private final Map<Narrow, Integer> variables = new LinkedHashMap<>();
    private boolean mayClaimHit;
    private boolean mayClaimMiss;

    Use(KeyedTable table) {
      this.table = table;
      this.hit = table.size() == 0 ? Literals.FALSE : circuit.literal(this::claim);
    }

    @SuppressWarnings("UnusedVariable") // The table ties the literal itself.
    private void claim(int guard, boolean value) {
      mayClaimHit |= value;
      mayClaimMiss |= !value;
    }

    /** Returns the variable for the numerator of a column that has one value for each entry. */
    public int variable(Narrow column) {
      return variables.computeIfAbsent(
          column, c -> model.addInteger(Math.min(0, c.span().low()), Math.max(0, c.span().high())));
    }
  }

  private final Model model;
  private final Circuit circuit;
  private final Map<List<LinearForm>, Map<KeyedTable, Use>> byKey = new LinkedHashMap<>();
  private final Map<List<LookupTable.Part>, LookupTable> tables = new HashMap<>();

  Lookups(Model model, Circuit circuit) {
    this.model = model;
    this.circuit = circuit;
  }

  /** Tells whether the key may meet another selection, each of which widens a table this long. */
  public boolean hasRoom(List<LinearForm> key, int rows) {
    int tablesMet = byKey.getOrDefault(key, Map.of()).size();
    return tablesMet < ALWAYS_ROOM || (long) tablesMet * rows < MOST_CELLS;
  }

  /** Takes a key of integer forms. */
  public Use use(List<LinearForm> key, KeyedTable table) {
    return byKey
        .computeIfAbsent(key, unused -> new LinkedHashMap<>())
        .computeIfAbsent(table, Use::new);
  }

  /** Returns the values of a table that is sure to hold the number, or null if there is none. */
  public long @Nullable [] valuesOf(LinearForm number) {
    for (Use use : byKey.getOrDefault(List.of(number), Map.of()).values()) {
      if (circuit.isRequired(use.hit)) {
        return use.table.keys[0];
      }
    }
    return null;
  }

  /** Adds the constraints to a copy of the model, and returns the lookups by a single variable. */
  public List<KeyColumns.Lookup> addTo(Model copy) {
    List<KeyColumns.Lookup> byOne = new ArrayList<>();
    byKey.forEach(
        (key, uses) -> {
          List<Use> live = new ArrayList<>(uses.values());
          live.removeIf(use -> !use.mayClaimHit && !use.mayClaimMiss);
          if (!live.isEmpty()) {
            int first = copy.constraints().size();
            add(copy, key, live);
            int[] read =
                key.stream()
                    .flatMapToInt(form -> Arrays.stream(form.variables()))
                    .distinct()
                    .toArray();
            if (read.length == 1) {
              List<Constraint> added =
                  List.copyOf(copy.constraints().subList(first, copy.constraints().size()));
              byOne.add(new KeyColumns.Lookup(read[0], added, () -> functions(key, live)));
            }
          }
        });
    return byOne;
  }

  private static Map<LinearForm, Function<Rational, Rational>> functions(
      List<LinearForm> key, List<Use> uses) {
    Map<LinearForm, Function<Rational, Rational>> functions = new LinkedHashMap<>();
    for (Use use : uses) {
      functions.put(
          LinearForm.literal(use.hit),
          value -> Rational.of(entry(use.table, key, value) < 0 ? 0 : 1));
      use.variables.forEach(
          (column, variable) ->
              functions.put(
                  LinearForm.variable(variable),
                  value -> {
                    int entry = entry(use.table, key, value);
                    return Rational.of(entry < 0 ? 0 : column.values()[entry]);
                  }));
    }
    return functions;
  }

  /** Returns the table's entry where the key's only variable has a value, or -1. */
  private static int entry(KeyedTable table, List<LinearForm> key, Rational value) {
    long[][] cells = new long[key.size()][1];
    for (int j = 0; j < cells.length; j++) {
      LinearForm form = key.get(j);
      Rational cell =
          form.isConstant()
              ? form.offset()
              : form.offset().add(form.coefficients()[0].multiply(value));
      if (!cell.isLong()) {
        return -1;
      }
      cells[j][0] = cell.longValueExact();
    }
    return table.groups.find(cells, 0);
  }

  private void add(Model copy, List<LinearForm> key, List<Use> uses) {
    List<LookupTable.Part> parts = new ArrayList<>();
    IntArrayList variables = new IntArrayList();
    for (Use use : uses) {
      boolean required = circuit.isRequired(use.hit);
      parts.add(new LookupTable.Part(use.table, List.copyOf(use.variables.keySet()), required));
      if (!required) {
        variables.add(Literals.variable(use.hit));
      }
      variables.addAll(use.variables.values());
    }
    LookupTable table = tables.computeIfAbsent(parts, LookupTable::new);
    int found = Literals.TRUE;
    if (table.mayMiss()) {
      found = copy.addLiteral();
      variables.add(Literals.variable(found));
    }
    for (int j = 0; j < key.size(); j++) {
      int variable = copy.addInteger(table.keySpan(j).low(), table.keySpan(j).high());
      variables.add(j, variable);
      Linears.addZero(copy, found, key.get(j).minus(LinearForm.variable(variable)));
    }
    copy.add(
        new Constraint.Membership(
            Literals.TRUE, variables.toIntArray(), table.rows(), new Constraint.SymbolicRow[0]));
    if (table.mayMiss() && uses.stream().anyMatch(use -> use.mayClaimMiss)) {
      table.exclude(copy, Literals.not(found), key);
    }
  }
}
