package dev.modata.solver.internal.ground;

import dev.modata.logic.internal.normal.Expr;
import dev.modata.solver.internal.ground.lazy.ConvexSum;
import dev.modata.solver.internal.ground.lazy.UniversalPlan;
import dev.modata.solver.internal.ground.rewrite.Rewritten;
import dev.modata.solver.internal.ground.row.KeyedRow;
import dev.modata.solver.internal.ground.row.KeyedSum;
import dev.modata.solver.internal.ground.row.RowLoop;
import dev.modata.solver.internal.ground.row.WitnessRow;
import dev.modata.solver.internal.ground.state.Lazy;
import dev.modata.solver.internal.ground.state.Scan;
import dev.modata.solver.internal.ground.state.ScanPlan;
import dev.modata.solver.internal.ground.state.Terms;
import dev.modata.solver.internal.ground.state.Workspace;
import dev.modata.solver.internal.ground.sum.BoxSum;
import dev.modata.solver.internal.ground.sum.GramSum;
import dev.modata.solver.internal.ground.sum.GroupGate;
import dev.modata.solver.internal.ground.sum.PlainSum;
import dev.modata.solver.internal.ground.sum.PoolSum;
import dev.modata.solver.internal.ground.sum.RealPoolSum;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * The ways to ground a comprehension, in the order in which they are tried. Each disposes of some
 * of its rows, and hands back a smaller comprehension for the rest. The last always fits.
 */
final class ScanMethods {
  /** Prepares a method for a comprehension, or gives null if its condition is not met. */
  private interface Planner {
    @Nullable ScanPlan plan(Scan scan, Workspace workspace, Terms terms);
  }

  /** A method. All are asked for sums and for existence, but only some to list tuples. */
  private record Method(String name, Planner planner, boolean listsTuples) {}

  private static final List<Method> METHODS =
      List.of(
          new Method("rewritten", Rewritten::simpler, false),
          new Method("sum for each key", KeyedSum::plan, false),
          new Method("lookup", KeyedRow::plan, true),
          new Method("witness row", WitnessRow::plan, false),
          new Method("gate of a pool", GroupGate::plan, false),
          new Method("pool", PoolSum::plan, false),
          new Method("pool", RealPoolSum::plan, false),
          new Method("added up", PlainSum::plan, false),
          new Method("multiplied out", GramSum::plan, false),
          new Method("box sum", BoxSum::plan, false),
          new Method("tangents", ConvexSum::plan, false),
          new Method("cases", Rewritten::cases, false),
          new Method("lazy universal", UniversalPlan::plan, false),
          new Method("row by row", RowLoop::new, true));

  private final Workspace workspace;
  private final Terms terms;
  private final Map<Expr, List<Lazy<@Nullable ScanPlan>>> plans = new HashMap<>();

  ScanMethods(Workspace workspace, Terms terms) {
    this.workspace = workspace;
    this.terms = terms;
  }

  /** Returns what the first method that fits makes of the comprehension. */
  <T> T first(Expr each, boolean forTuples, Function<ScanPlan, @Nullable T> use) {
    List<Lazy<@Nullable ScanPlan>> own = plans.computeIfAbsent(each, this::plansFor);
    for (int i = 0; i < METHODS.size(); i++) {
      ScanPlan plan = forTuples && !METHODS.get(i).listsTuples ? null : own.get(i).get();
      T result = plan == null ? null : use.apply(plan);
      if (result != null) {
        workspace.ledger.current().note(METHODS.get(i).name, each.rows());
        return result;
      }
    }
    throw new IllegalStateException("a loop fits every comprehension");
  }

  private List<Lazy<@Nullable ScanPlan>> plansFor(Expr each) {
    Scan scan = workspace.scan(each);
    List<Lazy<@Nullable ScanPlan>> own = new ArrayList<>();
    for (Method method : METHODS) {
      own.add(new Lazy<@Nullable ScanPlan>(() -> method.planner.plan(scan, workspace, terms)));
    }
    return own;
  }
}
