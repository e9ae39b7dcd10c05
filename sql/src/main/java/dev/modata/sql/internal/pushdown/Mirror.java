package dev.modata.sql.internal.pushdown;

import dev.modata.sql.internal.db.Database;
import dev.modata.sql.internal.pushdown.Estimates.Estimate;
import dev.modata.sql.internal.pushdown.TableUses.TableUse;
import dev.modata.sql.internal.translate.Flattener;
import dev.modata.sql.internal.tree.Rel;
import dev.modata.sql.internal.tree.Rewrite;
import dev.modata.sql.internal.tree.Scalar;
import dev.modata.sql.internal.tree.Scalar.Op;
import dev.modata.sql.internal.tree.Scalars;
import dev.modata.sql.internal.tree.SqlType;
import dev.modata.sql.internal.tree.Var;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * Stands in for a table during one solve, with only the columns and rows that the goals can see.
 * For an assertion that forbids rows it holds just those that broke it so far. The problem is then
 * a relaxation, and a solution counts once the site finds no other row that breaks it.
 */
final class Mirror {
  /**
   * Requests grow by this factor, so that the scans are few and the rows at most a few times too
   * many.
   */
  private static final int GROWTH = 4;

  /** After so many rounds, every other one also fetches ever more rows that nearly break it. */
  private static final int PATIENCE = 5;

  private final Site site;
  private final List<Var> columns;
  private final List<Var> kept;
  private final FetchedCore core;
  private final SourceRows source;
  private final Estimates estimates;
  private final ConstantFolding constants;

  /** For each use, its conditions over {@link #columns}. */
  private final List<List<Scalar>> seen = new ArrayList<>();

  private final List<List<Scalar>> forbidden = new ArrayList<>();
  private long limit;
  private int rounds;

  /** Creates an empty mirror of the site's one table, which has these columns. */
  Mirror(Database database, Site site, List<Var> columns, List<TableUse> uses, int firstLimit) {
    this.site = site;
    this.columns = columns;
    this.limit = firstLimit;
    this.constants = new ConstantFolding(database, null);
    Set<Var> read = new LinkedHashSet<>();
    for (TableUse use : uses) {
      for (int i = 0; i < columns.size(); i++) {
        if (use.read().contains(use.columns().get(i))) {
          read.add(columns.get(i));
        }
      }
      Rewrite own = Rewrite.substitution(Flattener.bindings(use.columns(), Scalars.refs(columns)));
      (use.forbids() ? forbidden : seen).add(own.apply(use.conditions()));
    }
    kept = read.isEmpty() ? columns.subList(0, 1) : List.copyOf(read);
    core = new FetchedCore(database, kept.stream().map(Var::type).toList());
    source = new SourceRows(database, SourceRows.DividedQuery.of(site, Scalars.refs(kept)), core);
    estimates = new Estimates(source);
  }

  /** Returns what to read in the place of a scan of the table. */
  Rel standIn(Rel.Scan scan) {
    Rel.Frozen rows = core.rows();
    List<Scalar> cells = new ArrayList<>();
    for (Var column : columns) {
      int at = kept.indexOf(column);
      cells.add(at < 0 ? Scalars.constant(null, column.type()) : rows.data().get(at));
    }
    return new Rel.Select(List.of(rows), List.of(), List.of(), cells, scan.columns());
  }

  /** Tells whether rows are missing that might break an assertion. */
  boolean isRelaxed() {
    return !forbidden.isEmpty();
  }

  /** Tells whether the whole table has no more rows than this. */
  boolean fits(long rows) {
    return source.summarize(List.of())[0] <= rows;
  }

  long takeRowCount() {
    return source.takeRowCount();
  }

  /** Fetches the rows that the other uses can see, and a few for each assertion that forbids. */
  void fill() {
    if (!seen.isEmpty()) {
      fetchAll(seen);
    }
    sample();
  }

  private void sample() {
    List.copyOf(forbidden).forEach(conditions -> sample(conditions, null));
  }

  private void sample(List<Scalar> conditions, @Nullable String order) {
    if (source.fetch(knownFilters(conditions), order, limit).sent() < limit) {
      forbidden.remove(conditions);
    }
  }

  /** Fetches more rows, with no solution to go by. */
  void widen() {
    limit *= GROWTH * GROWTH;
    sample();
  }

  private void fetchAll(List<List<Scalar>> uses) {
    Set<String> options = new LinkedHashSet<>();
    uses.forEach(conditions -> options.add(String.join(" AND ", knownFilters(conditions))));
    if (options.contains("")) {
      source.fetch(List.of(), null, SourceRows.ALL);
      forbidden.clear();
    } else {
      source.fetch(List.of("((" + String.join(") OR (", options) + "))"), null, SourceRows.ALL);
    }
  }

  private List<String> knownFilters(List<Scalar> conditions) {
    return conditions.stream()
        .filter(s -> !s.isSymbolic() && Rewrite.find(List.of(s), Scalar::hasRel).isEmpty())
        .map(s -> site.exact(constants.apply(s)))
        .filter(Objects::nonNull)
        .toList();
  }

  /**
   * Adds rows that may break an assertion, the worst first, and tells whether there were any.
   *
   * @param solved puts a solution's values into a condition
   */
  boolean addBreaches(UnaryOperator<Scalar> solved) {
    int before = core.snapshot().size();
    boolean impatient = ++rounds > PATIENCE && rounds % 2 == 0;
    if (impatient) {
      limit = Math.min(limit * GROWTH, TableSites.fittingRows() / GROWTH);
    }
    for (List<Scalar> conditions : List.copyOf(forbidden)) {
      if (forbidden.contains(conditions)) {
        search(conditions, solved, impatient);
      }
    }
    return core.snapshot().size() > before;
  }

  private void search(List<Scalar> conditions, UnaryOperator<Scalar> solved, boolean impatient) {
    List<Scalar> tests = conditions.stream().filter(Scalar::isSymbolic).map(solved).toList();
    List<String> filters = new ArrayList<>();
    Estimate margin = measured(margin(Scalars.and(tests), true));
    if (margin != null) {
      filters.add(margin.sql() + " <= " + estimates.constant(2 * margin.error()).sql());
    }
    tests.stream().map(site::exact).filter(Objects::nonNull).forEach(filters::add);
    if (filters.isEmpty()) {
      fetchAll(List.of(conditions));
      forbidden.remove(conditions);
      return;
    }
    filters.addAll(knownFilters(conditions));
    String order = margin == null ? null : margin.sql();
    // Rows at hand do not break it, but may pass a filter that is not exact, and hide others.
    long asked = limit;
    SourceRows.Batch batch = source.fetch(filters, order, asked);
    while (batch.added() == 0 && batch.sent() == asked) {
      asked *= GROWTH;
      batch = source.fetch(filters, order, asked);
    }
    if (batch.added() > 0 && impatient) {
      sample(conditions, order);
    }
  }

  private @Nullable Estimate measured(@Nullable Scalar number) {
    if (number == null || estimates.of(number) == null || !estimates.measure()) {
      return null;
    }
    Estimate estimate = Objects.requireNonNull(estimates.of(number));
    return Double.isFinite(estimate.size()) ? estimate : null;
  }

  /** Returns a number that is at most zero wherever a condition has a truth value, or null. */
  private static @Nullable Scalar margin(Scalar s, boolean truth) {
    if (s.is(Op.NOT)) {
      return margin(s.arg(0), !truth);
    }
    if ((s.is(Op.LESS) || s.is(Op.AT_MOST)) && s.arg(0).type().isExactNumber()) {
      return Scalars.of(Op.SUBTRACT, SqlType.FRACTION, s.arg(truth ? 0 : 1), s.arg(truth ? 1 : 0));
    }
    if (!s.is(Op.AND) && !s.is(Op.OR)) {
      return null;
    }
    boolean all = s.is(Op.AND) == truth;
    List<Scalar> parts = new ArrayList<>();
    for (Scalar arg : s.args()) {
      Scalar part = margin(arg, truth);
      if (part != null) {
        parts.add(part);
      } else if (!all) {
        return null;
      }
    }
    return parts.size() > 1
        ? Scalars.of(all ? Op.GREATEST : Op.LEAST, SqlType.FRACTION, parts)
        : parts.stream().findAny().orElse(null);
  }

  void drop() {
    core.drop();
  }
}
