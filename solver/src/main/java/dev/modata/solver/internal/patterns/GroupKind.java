package dev.modata.solver.internal.patterns;

import dev.modata.solver.internal.model.LinearForm;
import dev.modata.solver.internal.model.Model;
import java.util.List;

/**
 * Groups with the same variables, rows, cost and part in each linking row.
 *
 * @param bounds one group's variables, numbered from 1
 * @param rows the constraints within one group
 * @param shares what one group adds to each linking row
 * @param members for each group, the model's variable at each of its own
 */
record GroupKind(
    Model bounds,
    List<PlainRow> rows,
    LinearForm cost,
    List<LinearForm> shares,
    List<int[]> members) {
  int size() {
    return bounds.variableCount();
  }

  int count() {
    return members.size();
  }
}
