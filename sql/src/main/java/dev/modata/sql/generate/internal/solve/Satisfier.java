package dev.modata.sql.generate.internal.solve;

import dev.modata.sql.generate.internal.plan.Demand.Reference;
import dev.modata.sql.generate.internal.plan.Demand.Unique;
import dev.modata.sql.generate.internal.plan.Scratch;
import dev.modata.sql.generate.internal.plan.Sheet;
import dev.modata.sql.generate.internal.plan.Verifier;
import dev.modata.sql.generate.internal.rows.Shortfall;
import dev.modata.sql.generate.internal.schema.PgColumn;
import dev.modata.sql.generate.internal.solve.Assertions.Assertion;
import dev.modata.sql.generate.internal.solve.CellSolver.Ending;
import dev.modata.sql.internal.syntax.Sql;
import dev.modata.sql.internal.syntax.Token;
import java.time.Duration;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Makes the user's assertions true, one after another. For one that fails it opens the columns that
 * the assertion names, in a few rows at first and in more after each failure. A solution is kept
 * only if the schema's constraints and the earlier assertions still hold; an earlier one that it
 * breaks joins the problem.
 */
public final class Satisfier {
  private static final int FEW_ROWS = 4;
  private static final int SOME_ROWS = 24;
  private static final int MANY_ROWS = 200;
  private static final int ALL_ROWS = Integer.MAX_VALUE;
  private static final Duration ATTEMPT_TIME = Duration.ofSeconds(30);
  private static final int MOST_TIMEOUTS = 2;

  /** A column of a table. */
  private record Field(Sheet sheet, int column) {
    String name() {
      return Sql.fold(sheet.column(column).name());
    }
  }

  /** How far cells may go: to nearby parents and plausible values, to any parent, or anywhere. */
  private enum Reach {
    NEAR,
    PLAUSIBLE,
    ANY
  }

  /** One try: the columns, how many rows of each, and how far they may go. */
  private record Attempt(List<Field> fields, int rows, Reach reach) {}

  private final Assertions assertions;
  private final CellSolver solver;
  private final Scratch scratch;
  private final List<Assertion> met = new ArrayList<>();
  private final Map<Attempt, Ending> tried = new HashMap<>();
  private final Map<List<Field>, String> refusals = new HashMap<>();

  public Satisfier(Assertions assertions, CellSolver solver, Scratch scratch) {
    this.assertions = assertions;
    this.solver = solver;
    this.scratch = scratch;
  }

  /** Each assertion starts at rows of its own, so as to stay out of the others' way. */
  static int firstRow(Assertion assertion) {
    return FEW_ROWS * assertion.number();
  }

  public boolean allHold() {
    return assertions.all().isEmpty() || hold(assertions.all());
  }

  private boolean hold(List<Assertion> some) {
    return solver.holds(script -> assertions.show(some, script), assertions.only(some));
  }

  /**
   * Changes cells until all assertions hold.
   *
   * @param thorough whether to try the largest problems as well
   * @throws Shortfall if it finds no way for one of them
   */
  public void satisfy(boolean thorough) {
    met.clear();
    for (Assertion assertion : allHold() ? List.<Assertion>of() : assertions.all()) {
      tried.clear();
      refusals.clear();
      if (!hold(List.of(assertion)) && !repair(assertion, thorough)) {
        String limit = tried.containsValue(Ending.TIMED_OUT) ? " in the time allowed" : "";
        throw new Shortfall(
            assertion
                .place()
                .error(
                    "cannot honour the assertion "
                        + assertion.name()
                        + ": found no rows that meet it"
                        + limit,
                    "It may conflict with the schema, with an earlier assertion or with --rows."
                        + (tried.containsValue(Ending.REFUSED)
                            ? " Some of its columns cannot be unknowns, as under LIKE or in a product."
                            : "")));
      }
      met.add(assertion);
    }
  }

  private boolean repair(Assertion assertion, boolean thorough) {
    List<Field> fields = acceptable(assertion, false);
    List<Field> otherFactors = acceptable(assertion, true);
    List<Attempt> attempts = new ArrayList<>();
    for (List<Field> some : List.of(fields, otherFactors)) {
      attempts.add(new Attempt(some, SOME_ROWS, Reach.NEAR));
      attempts.add(new Attempt(some, FEW_ROWS, Reach.PLAUSIBLE));
    }
    List<Field> values =
        fields(List.of(assertion)).stream()
            .filter(f -> !Opening.refers(f.sheet, f.column))
            .toList();
    values.forEach(field -> attempts.add(new Attempt(List.of(field), ALL_ROWS, Reach.PLAUSIBLE)));
    attempts.add(new Attempt(fields, MANY_ROWS, Reach.NEAR));
    attempts.add(new Attempt(fields, FEW_ROWS, Reach.ANY));
    if (thorough) {
      List<Assertion> together = new ArrayList<>(met);
      together.add(assertion);
      attempts.add(new Attempt(fields(together), SOME_ROWS, Reach.PLAUSIBLE));
      values.forEach(field -> attempts.add(new Attempt(List.of(field), ALL_ROWS, Reach.ANY)));
      attempts.add(new Attempt(fields, ALL_ROWS, Reach.PLAUSIBLE));
      attempts.add(new Attempt(fields, ALL_ROWS, Reach.ANY));
    }
    for (Attempt attempt : attempts) {
      if (!tried.containsValue(Ending.SOLVED)
          && Collections.frequency(tried.values(), Ending.TIMED_OUT) < MOST_TIMEOUTS) {
        attempt(assertion, attempt);
      }
    }
    return tried.containsValue(Ending.SOLVED);
  }

  /**
   * Tries a few rows, and returns columns that can be unknown together. Each time an expression is
   * refused, as a product is, the first or else the last column that it names stays known.
   */
  private List<Field> acceptable(Assertion assertion, boolean last) {
    List<Field> fields = fields(List.of(assertion));
    while (!tried.containsValue(Ending.SOLVED)) {
      Attempt attempt = new Attempt(fields, FEW_ROWS, Reach.NEAR);
      if (attempt(assertion, attempt) != Ending.REFUSED) {
        break;
      }
      String reason = Sql.fold(refusals.computeIfAbsent(fields, unused -> solver.refusal()));
      List<String> words = List.of(reason.split("[^\\p{L}\\d_]+", -1));
      List<Field> named = fields.stream().filter(field -> words.contains(field.name())).toList();
      List<Field> suspects = named.isEmpty() ? fields : named;
      Field known = suspects.get(last ? suspects.size() - 1 : 0);
      fields = fields.stream().filter(field -> !field.equals(known)).toList();
    }
    return fields;
  }

  /** Returns the columns that assertions name, or that generate those, and that none refers to. */
  private List<Field> fields(List<Assertion> some) {
    List<Field> fields = new ArrayList<>();
    for (Sheet sheet : assertions.sheets(some)) {
      Set<String> names = new HashSet<>();
      some.forEach(assertion -> names.addAll(assertion.names()));
      for (PgColumn column : sheet.table().columns()) {
        if (column.generated() != null && names.contains(Sql.fold(column.name()))) {
          column.generated().columns().forEach(source -> names.add(Sql.fold(source)));
        }
      }
      for (int c : sheet.stored().stream().toArray()) {
        boolean named =
            names.contains(Sql.fold(sheet.column(c).name()))
                || (names.contains("natural") && Opening.refers(sheet, c));
        if (named && isChangeable(sheet, c)) {
          fields.add(new Field(sheet, c));
        }
      }
    }
    return fields;
  }

  private Ending attempt(Assertion assertion, Attempt wanted) {
    int most = wanted.fields.stream().mapToInt(field -> field.sheet.wanted()).max().orElse(0);
    Attempt attempt = new Attempt(wanted.fields, Math.min(wanted.rows, most), wanted.reach);
    return tried.computeIfAbsent(
        attempt, key -> most == 0 ? Ending.FAILED : run(assertion, attempt));
  }

  private List<Opening> openings(Assertion assertion, Attempt attempt) {
    Map<Sheet, BitSet> columns = new LinkedHashMap<>();
    attempt.fields.forEach(
        field -> columns.computeIfAbsent(field.sheet, sheet -> new BitSet()).set(field.column));
    boolean modest = attempt.reach != Reach.ANY;
    int nearby = attempt.reach == Reach.NEAR ? FEW_ROWS : 0;
    int first = firstRow(assertion);
    List<String> words = modest ? assertion.texts(Token.Type.STRING).toList() : List.of();
    List<Opening> openings = new ArrayList<>();
    columns.forEach(
        (sheet, open) -> {
          List<Integer> rows = Opening.window(sheet, first, attempt.rows);
          openings.add(
              new Opening(
                  sheet,
                  rows,
                  withKeys(sheet, open),
                  sheet.demands(),
                  words,
                  first,
                  nearby,
                  modest));
        });
    return openings;
  }

  /**
   * A row can move to another parent only if the rest of its key, such as a line number, can
   * change.
   */
  private static BitSet withKeys(Sheet sheet, BitSet columns) {
    BitSet open = (BitSet) columns.clone();
    for (Unique key : sheet.demands(Unique.class)) {
      if (key.isPlain() && key.columns().intersects(columns)) {
        key.columns().stream().filter(c -> isChangeable(sheet, c)).forEach(open::set);
      }
    }
    return open;
  }

  private static boolean isChangeable(Sheet sheet, int column) {
    return sheet.wanted() > 0 && !sheet.referenced().get(column) && Opening.canOpen(sheet, column);
  }

  /**
   * Returns the rows that are neither among the first few nor children of those. Without them a
   * problem's size does not depend on the tables', and most of its solutions hold on the whole.
   */
  private static Set<Integer> farRows(Sheet sheet, int first, int count) {
    Set<Integer> far = new HashSet<>();
    IntStream.range(sheet.given(), sheet.rows().size()).forEach(far::add);
    Opening.window(sheet, first, Math.max(count, FEW_ROWS)).forEach(far::remove);
    for (Reference reference : sheet.demands(Reference.class)) {
      Sheet parent = reference.parent();
      Set<String> near = new HashSet<>();
      Opening.window(parent, first, FEW_ROWS)
          .forEach(row -> near.add(Sheet.tuple(parent.rows().get(row), reference.to())));
      far.removeIf(row -> near.contains(Sheet.tuple(sheet.rows().get(row), reference.from())));
    }
    return far;
  }

  private Ending run(Assertion assertion, Attempt attempt) {
    List<Opening> openings = openings(assertion, attempt);
    Map<Sheet, List<@Nullable String[]>> before = new LinkedHashMap<>();
    openings.forEach(opening -> before.put(opening.sheet(), List.copyOf(opening.sheet().rows())));
    List<Assertion> stated = new ArrayList<>(List.of(assertion));
    while (true) {
      Map<Sheet, Set<Integer>> hidden = new HashMap<>();
      if (attempt.reach == Reach.NEAR) {
        assertions
            .sheets(stated)
            .forEach(sheet -> hidden.put(sheet, farRows(sheet, firstRow(assertion), attempt.rows)));
      }
      Ending ending =
          solver.solve(
              openings,
              hidden,
              script -> assertions.show(stated, script),
              assertions.only(stated),
              ATTEMPT_TIME);
      if (ending != Ending.SOLVED) {
        return ending;
      }
      boolean sound =
          before.keySet().stream().allMatch(sheet -> Verifier.breach(sheet, scratch).isEmpty())
              && hold(stated);
      List<Assertion> broken =
          met.stream()
              .filter(other -> sound && !stated.contains(other))
              .filter(
                  other ->
                      !Collections.disjoint(assertions.sheets(List.of(other)), before.keySet()))
              .filter(other -> !hold(List.of(other)))
              .toList();
      if (sound && broken.isEmpty()) {
        return Ending.SOLVED;
      }
      before.forEach((sheet, rows) -> Collections.copy(sheet.rows(), rows));
      if (!stated.addAll(broken)) {
        return Ending.FAILED;
      }
    }
  }
}
