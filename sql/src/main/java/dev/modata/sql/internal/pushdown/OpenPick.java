package dev.modata.sql.internal.pushdown;

import dev.modata.logic.internal.normal.Unknowns;
import dev.modata.solver.internal.model.ScoreError;
import dev.modata.sql.internal.db.Database;
import dev.modata.sql.internal.pushdown.Estimates.Estimate;
import dev.modata.sql.internal.source.Server;
import dev.modata.sql.internal.source.Versions;
import dev.modata.sql.internal.tree.Family;
import dev.modata.sql.internal.tree.Rel;
import dev.modata.sql.internal.tree.Rewrite;
import dev.modata.sql.internal.tree.Scalar;
import dev.modata.sql.internal.tree.Scalar.Op;
import dev.modata.sql.internal.tree.Scalars;
import dev.modata.sql.internal.tree.Snapshot;
import dev.modata.sql.internal.tree.SqlType;
import dev.modata.sql.internal.tree.Var;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * A PICK whose candidates stay at their site, but for a core. A row that is not picked is in no
 * query's sight, so a solution over the core is a solution over all the rows, whatever is asserted.
 */
final class OpenPick {
  private final SourceRows source;
  private final FetchedCore core;
  private final Rel.Frozen rows;
  private final Family family;
  private final Versions versions;
  private final Rewrite toSite;
  private final List<Scalar> taken = new ArrayList<>();
  private Estimates estimates;

  /** Whether the core is the whole table, and known to be of one version. */
  private boolean settled;

  OpenPick(
      Database database,
      SourceRows.DividedQuery plan,
      List<Var> columns,
      String name,
      Unknowns.Range copies,
      Versions versions) {
    this.core = new FetchedCore(database, columns.stream().map(Var::type).toList());
    this.source = new SourceRows(database, plan, core);
    this.rows = core.rows();
    this.family = new Family(name, SqlType.INTEGER, copies, 0);
    this.versions = versions;
    this.estimates = new Estimates(source);
    Map<Var, Scalar> cells = new HashMap<>();
    for (Scalar cell : plan.cells()) {
      Var column = rows.columns().get(1 + cells.size());
      boolean asIs = cell.is(Op.REF) || !column.type().isExactNumber();
      cells.put(column, asIs ? cell : Scalars.of(Op.CONVERT, column.type(), cell));
    }
    this.toSite = Rewrite.substitution(cells);
    core.snapshot().setRest(this::fetchRest);
  }

  /** Returns the part of a table that holds the picked rows. */
  Rel part() {
    List<Scalar> copies = List.of(Scalars.member(family, rows.position()));
    return new Rel.Stored(
        new Rel.Select(List.of(rows), List.of(), copies, rows.data(), Var.holding(rows.data())));
  }

  /** Returns the core, in whose columns terms are given. */
  Rel.Frozen rows() {
    return rows;
  }

  Family family() {
    return family;
  }

  Snapshot snapshot() {
    return core.snapshot();
  }

  /** Throws if the rows at hand may come from more than one version of the data. */
  void verify() {
    if (!settled) {
      versions.verify();
      settled = isComplete();
    }
  }

  /** Begins a solve. A term may read other tables, so what was measured before no longer holds. */
  void forgetTerms() {
    estimates = new Estimates(source);
    taken.clear();
  }

  long takeRowCount() {
    return source.takeRowCount();
  }

  boolean isOn(Server server) {
    return source.plan().site() instanceof ServerSite site && site.server().equals(server);
  }

  boolean isComplete() {
    return source.isComplete();
  }

  boolean readsSettings() {
    return source.plan().readsSettings();
  }

  /** Returns a number that the candidates do not exceed, once {@link #measure} has run. */
  double count() {
    double count = estimates.count();
    for (Rel other : source.plan().others()) {
      count *= ((Rel.Frozen) other.inputs().get(0)).size();
    }
    return count;
  }

  /** Tells whether the site can score rows by a number. */
  boolean takes(Scalar term) {
    Scalar there = toSite.apply(term);
    return estimates.of(there) != null && taken.add(there);
  }

  /** Measures the terms that were taken, and tells whether their errors are bounded. */
  boolean measure() {
    return estimates.measure()
        && taken.stream()
            .allMatch(term -> Objects.requireNonNull(estimates.of(term)).size() < ScoreError.HUGE);
  }

  /** Fetches any few rows to start from. */
  void sample(int limit) {
    fetch(List.of(), null, limit);
    settled = isComplete();
  }

  /** Fetches the rows of lowest score, and returns a score that no other row's is below. */
  double fetchBest(List<Scalar> terms, double[] weights, int limit, double ceiling) {
    Estimate score = estimates.sum(toSite.apply(terms), weights);
    double cut = Math.nextUp(ceiling + 2 * score.error());
    List<String> conditions =
        cut < score.size()
            ? List.of(score.sql() + " <= " + estimates.constant(cut).sql())
            : List.of();
    SourceRows.Batch batch = fetch(conditions, score.size() == 0 ? null : score.sql(), limit);
    if (isComplete()) {
      return Double.POSITIVE_INFINITY;
    }
    double last = batch.sent() < limit ? cut : batch.last();
    return score.error() == 0 ? last : Math.nextDown(last - score.error());
  }

  void fetchAll() {
    fetch(List.of(), null, SourceRows.ALL);
  }

  private void fetchRest() {
    fetchAll();
    verify();
  }

  private SourceRows.Batch fetch(List<String> conditions, @Nullable String score, long limit) {
    try {
      return source.fetch(conditions, score, limit);
    } finally {
      family.grow(rows.size() - family.size());
    }
  }
}
