package dev.modata.solver.internal.ground;

import dev.modata.logic.internal.Assignment;
import dev.modata.logic.internal.Bindings;
import dev.modata.logic.internal.LimitExceededException;
import dev.modata.solver.internal.data.Calculator;
import dev.modata.solver.internal.model.Model;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;

/** The model under construction, and the stores that grounding fills beside it. */
final class Workspace {
  private static final int CHECK_MASK = 4095;

  final Thresholds thresholds;
  final Bindings bindings;
  final Calculator calculator;
  final Model model = new Model();
  final Circuit circuit = new Circuit(model);
  final Definitions definitions = new Definitions(model, circuit);
  final Cells cells = new Cells(model, definitions);
  final Lookups lookups = new Lookups(model, circuit);
  final Pools pools = new Pools(model, cells);
  final Keys keys;
  final List<Deferred> deferred = new ArrayList<>();
  final DerivedColumns columns;
  private int work;

  Workspace(Thresholds thresholds, BooleanSupplier stop) {
    this.thresholds = thresholds;
    this.keys = new Keys(model, circuit, definitions, lookups, thresholds.key());
    this.bindings = new Bindings(stop);
    this.calculator = new Calculator(new Assignment(), bindings);
    this.columns = new DerivedColumns(calculator);
  }

  /** Now and then, stops if time is up or the model outgrows the heap. */
  void countWork() {
    if ((++work & CHECK_MASK) == 0) {
      bindings.poll();
      LimitExceededException.checkExpansion(
          (long) model.variableCount() + model.constraints().size());
    }
  }
}
