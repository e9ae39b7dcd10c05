package dev.modata.solver.internal.ground.row;

import dev.modata.solver.internal.data.Frame;
import dev.modata.solver.internal.data.Source;
import dev.modata.solver.internal.ground.state.Circuit;
import dev.modata.solver.internal.ground.state.DistinctTuples.Tuple;
import dev.modata.solver.internal.ground.state.Polarity;
import dev.modata.solver.internal.ground.state.Scan;
import dev.modata.solver.internal.ground.state.ScanPlan;
import dev.modata.solver.internal.ground.state.Terms;
import dev.modata.solver.internal.ground.state.Workspace;
import dev.modata.solver.internal.model.LinearForm;
import dev.modata.solver.internal.model.Literals;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;

/** Writes the rest of a comprehension out for each row of one source. */
public final class RowLoop implements ScanPlan {
  private final Scan scan;
  private final Source source;
  private final Scan rest;
  private final Workspace workspace;
  private final Terms terms;

  public RowLoop(Scan scan, Workspace workspace, Terms terms) {
    this.scan = scan;
    this.workspace = workspace;
    this.terms = terms;
    source = sourceToLoopOver(scan);
    rest = workspace.scan(scan.without(source, scan.leftOver(source)));
  }

  /** Prefers rows that no other method could take, to keep data that meets an unknown whole. */
  private static Source sourceToLoopOver(Scan scan) {
    boolean anySymbolic = scan.isSymbolic(scan.each.rows());
    for (Source source : scan.sources.get()) {
      if (!anySymbolic || scan.isSymbolic(source.rows()) || !scan.meetsUnknown(source.rows())) {
        return source;
      }
    }
    return scan.sources.get().get(0);
  }

  @Override
  public Integer exists(Polarity polarity, Circuit circuit) {
    IntArrayList options = new IntArrayList();
    loop(
        () -> options.add(terms.literal(rest.exists.get(), polarity)),
        () -> options.topInt() == Literals.TRUE);
    return circuit.or(options.toIntArray());
  }

  @Override
  public boolean forbid(Circuit circuit) {
    loop(() -> terms.require(rest.exists.get(), false), () -> false);
    return true;
  }

  @Override
  public LinearForm sum(Polarity polarity) {
    LinearForm.Builder total = new LinearForm.Builder();
    loop(() -> total.add(terms.number(rest.sum.get(), polarity)), () -> false);
    return total.build();
  }

  @Override
  public boolean addTuples(Polarity polarity, List<Tuple> tuples) {
    loop(() -> terms.addTuples(rest.each, polarity, tuples), () -> false);
    return true;
  }

  private void loop(Runnable body, BooleanSupplier decided) {
    Frame frame = source.select();
    workspace.ledger.current().noteLoop(scan, frame.size());
    long[] saved = workspace.bindings.save(frame.rows());
    for (int i = 0; i < frame.size() && (i == 0 || !decided.getAsBoolean()); i++) {
      frame.bind(workspace.bindings, i);
      body.run();
    }
    workspace.bindings.restore(frame.rows(), saved);
  }
}
