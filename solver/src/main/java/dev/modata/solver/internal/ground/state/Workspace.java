package dev.modata.solver.internal.ground.state;

import dev.modata.logic.internal.LimitExceededException;
import dev.modata.logic.internal.normal.Assignment;
import dev.modata.logic.internal.normal.Bindings;
import dev.modata.logic.internal.normal.Expr;
import dev.modata.solver.internal.data.Calculator;
import dev.modata.solver.internal.model.LinearForm;
import dev.modata.solver.internal.model.Model;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** The model under construction, and the stores that grounding fills beside it. */
public final class Workspace {
  private static final int CHECK_MASK = 4095;

  public final Thresholds thresholds;
  public final Bindings bindings;
  public final Calculator calculator;
  public final Model model = new Model();
  public final Circuit circuit = new Circuit(model);
  public final DefinedNumbers definitions = new DefinedNumbers(model, circuit);
  public final UnknownCells cells = new UnknownCells(model, definitions);
  public final NonlinearNumbers nonlinear = new NonlinearNumbers(model);
  public final Lookups lookups = new Lookups(model, circuit);
  public final Pools pools = new Pools(model, cells);
  public final RealPools realPools = new RealPools(model, cells);
  public final DistinctTuples keys;
  public final List<Deferred> deferred = new ArrayList<>();
  public final DerivedColumns columns;
  public final Ledger ledger;
  private final Map<Expr, Scan> scans = new HashMap<>();
  private long work;

  public Workspace(Thresholds thresholds, BooleanSupplier stop) {
    this(thresholds, stop, new Ledger());
  }

  public Workspace(Thresholds thresholds, BooleanSupplier stop, Ledger ledger) {
    this.ledger = ledger;
    this.thresholds = thresholds;
    this.keys = new DistinctTuples(model, circuit, definitions, lookups, thresholds.key());
    this.bindings = new Bindings(stop);
    this.calculator = new Calculator(new Assignment(), bindings);
    this.columns = new DerivedColumns(calculator);
  }

  /** Returns the analysis of a comprehension, which is made once. */
  public Scan scan(Expr each) {
    return scans.computeIfAbsent(each, key -> new Scan(key, calculator));
  }

  /** Returns the values of a table or a list that is sure to hold the number, or null. */
  public long @Nullable [] valuesOf(LinearForm number) {
    long[] listed = circuit.valueLiterals.valuesOf(number);
    return listed == null ? lookups.valuesOf(number) : listed;
  }

  /** Returns how many nodes have been grounded. */
  public long work() {
    return work;
  }

  /** Tells whether a node is a conjunction or disjunction that one of its known parts decides. */
  public boolean isDecidedByKnownPart(Expr node) {
    if (node.op() == Expr.Op.AND || node.op() == Expr.Op.OR) {
      for (Expr part : node.args()) {
        if (part.isKnown() && calculator.holds(part) == (node.op() == Expr.Op.OR)) {
          return true;
        }
      }
    }
    return false;
  }

  /** Now and then, stops if time is up or the model outgrows the heap. */
  public void countWork() {
    if ((++work & CHECK_MASK) == 0) {
      bindings.poll();
      realPools.checkSize();
      LimitExceededException.checkExpansion(
          (long) model.variableCount() + model.constraints().size());
    }
  }
}
