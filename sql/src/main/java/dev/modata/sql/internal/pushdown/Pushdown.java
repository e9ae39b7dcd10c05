package dev.modata.sql.internal.pushdown;

import dev.modata.logic.internal.normal.Unknowns;
import dev.modata.solver.Options;
import dev.modata.solver.Status;
import dev.modata.solver.internal.pricing.SourcePricing;
import dev.modata.solver.internal.pricing.SumProgram;
import dev.modata.sql.internal.bind.BoundGoal;
import dev.modata.sql.internal.catalog.Catalog;
import dev.modata.sql.internal.catalog.SymbolicTable;
import dev.modata.sql.internal.db.Database;
import dev.modata.sql.internal.source.Attachments;
import dev.modata.sql.internal.source.Server;
import dev.modata.sql.internal.source.Versions;
import dev.modata.sql.internal.store.Snapshots;
import dev.modata.sql.internal.syntax.Node;
import dev.modata.sql.internal.syntax.Tokens;
import dev.modata.sql.internal.tree.Rel;
import dev.modata.sql.internal.tree.Snapshot;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A session's way to the rows that stay where they are. */
public final class Pushdown implements AutoCloseable {
  /**
   * The end of a solve.
   *
   * @param reasons assertions that a conflict among the rows at hand needs besides, since they are
   *     what rules out the other rows
   * @param hasAllRows whether the goals see every row, as the explanation of a conflict needs
   */
  public record Conclusion(Attempt attempt, List<String> reasons, boolean hasAllRows) {
    /** Returns a conflict over all the rows, given one among those at hand. */
    public List<String> widened(List<String> conflict) {
      return reasons.isEmpty()
          ? conflict
          : attempt.goals().stream()
              .map(bound -> bound.goal().name())
              .filter(name -> conflict.contains(name) || reasons.contains(name))
              .distinct()
              .toList();
    }
  }

  private static final Set<String> SETS = Set.of("set", "reset", "pragma");

  /** A pick that reads a variable leaves no rows behind, so that too may be set freely. */
  private static final Set<String> CHANGE_NO_VALUE =
      Set.of("variable", "threads", "memory_limit", "temp_directory");

  private final Catalog catalog;
  private final Database database;
  private final Snapshots snapshots;
  private final TableSites sites;
  private final List<OpenPick> picks = new ArrayList<>();
  private Versions versions = new Versions();
  private Mirrors mirrors;

  public Pushdown(Catalog catalog, Snapshots snapshots) {
    this.catalog = catalog;
    this.database = catalog.database();
    this.snapshots = snapshots;
    this.sites = new TableSites(catalog);
    this.mirrors = new Mirrors(database);
  }

  public TableSites sites() {
    return sites;
  }

  /** Prepares for a statement, and tells whether it has been carried out: an ATTACH or a DETACH. */
  public boolean intercept(Tokens statement) {
    Attachments attachments = sites.attachments();
    if (statement.get(0).is("ATTACH")) {
      return attachments.attach(statement);
    }
    String last = statement.get(statement.all().size() - 1).value();
    Server server = attachments.server(last);
    if (statement.get(0).is("DETACH") && server != null) {
      heldPicks().stream()
          .filter(pick -> pick.isOn(server))
          .forEach(pick -> pick.snapshot().complete());
      attachments.detach(last);
      return true;
    }
    if (statement.get(0).isAny(SETS) && !statement.get(1).isAny(CHANGE_NO_VALUE)) {
      // A PICK has the rows that its query gave under the settings of its time.
      heldPicks().stream()
          .filter(OpenPick::readsSettings)
          .forEach(pick -> pick.snapshot().complete());
    }
    attachments.prepare(statement);
    return false;
  }

  /**
   * Returns the parts of a PICK's table.
   *
   * @param rows the query, bound
   * @param stored makes the parts in the plain way, from all the rows that it is given
   */
  public List<Rel> pick(
      String name, Node query, Rel rows, Unknowns.Range copies, Function<Rel, List<Rel>> stored) {
    if (!(rows instanceof Rel.Scan) || !rows.isClosedAndKnown() || !sites.mayLeaveRows()) {
      return stored.apply(rows);
    }
    Versions first = new Versions();
    SourceRows.DividedQuery plan =
        sites.isAnyOutside()
            ? new PickPlanner(catalog, snapshots, sites, first).plan(query, rows.columns())
            : null;
    if (plan == null) {
      Rel.Frozen all = snapshots.of(rows);
      if (all.size() <= TableSites.mostLocalRows()) {
        return stored.apply(Rel.select(List.of(all), List.of(), all.data()));
      }
      plan = SourceRows.DividedQuery.of(new DuckSite(List.of(all)), all.data());
    }
    OpenPick pick = new OpenPick(database, plan, rows.columns(), name, copies, first);
    pick.sample(TableSites.firstRows());
    picks.add(pick);
    snapshots.noteLackingRows();
    return List.of(pick.part());
  }

  /** Returns the picks that some table still holds. */
  private List<OpenPick> heldPicks() {
    if (picks.isEmpty()) {
      return List.of();
    }
    Set<Snapshot> held = new HashSet<>();
    for (SymbolicTable table : catalog.tables().values()) {
      table.parts().forEach(part -> held.addAll(Snapshot.under(part)));
    }
    return picks.stream().filter(pick -> held.contains(pick.snapshot())).toList();
  }

  /**
   * Solves goals over all the rows of their tables, with as few as possible at hand.
   *
   * @param wanted how many solutions to find
   * @param explains whether a conflict is worth fetching every row for, if they fit
   */
  public Conclusion solve(
      List<BoundGoal> goals,
      Attempt.Attempts solver,
      Options options,
      int wanted,
      boolean explains) {
    List<OpenPick> open = heldPicks().stream().filter(pick -> !pick.isComplete()).toList();
    open.forEach(OpenPick::forgetTerms);
    sites.attachments().copyUnrepeatable();
    versions = new Versions();
    sites.files().forEach(versions::note);
    sites.attachments().noteReadsIn(versions);
    try {
      mirrors.drop();
      mirrors = new Mirrors(database);
      List<BoundGoal> mirrored = mirrors.open(goals, sites, versions);
      SourcePricing pricing = pricing(mirrored, open);
      Attempt attempt =
          new SourceSolve(catalog, mirrored, solver, mirrors, open, pricing, options, wanted).run();
      boolean hasAllRows = mirrors.isEmpty() && open.stream().allMatch(OpenPick::isComplete);
      if (explains && !hasAllRows && attempt.best().status() == Status.INFEASIBLE && fits(open)) {
        open.forEach(OpenPick::fetchAll);
        return new Conclusion(solver.solve(goals, given -> given), List.of(), true);
      }
      return new Conclusion(
          attempt, pricing == null ? List.of() : pricing.refutation(), hasAllRows);
    } finally {
      sites.attachments().noteReadsIn(null);
    }
  }

  private boolean fits(List<OpenPick> open) {
    return mirrors.fits(TableSites.fittingRows())
        && open.stream()
            .allMatch(pick -> pick.isComplete() || pick.count() <= TableSites.fittingRows());
  }

  /** Returns what prices the open picks, or fetches all their rows if nothing can. */
  private @Nullable SourcePricing pricing(List<BoundGoal> goals, List<OpenPick> open) {
    SumProgram program = open.isEmpty() ? null : SumReader.of(database, goals, open);
    if (program == null || !open.stream().allMatch(OpenPick::measure)) {
      open.forEach(OpenPick::fetchAll);
      return null;
    }
    return new SourcePricing(program, TableSites.firstRows(), TableSites.fittingRows());
  }

  /** Throws if any data that the last solve rests on has changed since it was first read. */
  public void verify() {
    versions.verify();
    heldPicks().forEach(OpenPick::verify);
  }

  /** Returns how many rows have come from their sites since this was last asked. */
  public long takeRowCount() {
    return sites.attachments().takeRowCount()
        + mirrors.takeRowCount()
        + picks.stream().mapToLong(OpenPick::takeRowCount).sum();
  }

  @Override
  public void close() {
    sites.attachments().close();
  }
}
