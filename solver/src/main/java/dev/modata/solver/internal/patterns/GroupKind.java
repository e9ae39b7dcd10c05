package dev.modata.solver.internal.patterns;

import dev.modata.solver.internal.model.LinearForm;
import dev.modata.solver.internal.model.Model;
import java.util.Arrays;
import java.util.List;

/**
 * Groups with the same variables, rows, cost and part in each linking row.
 *
 * @param bounds one group's variables, numbered from 1
 * @param rows the constraints within one group
 * @param shares what one group adds to each linking row
 * @param members for each group, the model's variable at each of its own
 * @param isGroup false for the variables that belong to no group, which are left to a search
 */
record GroupKind(
    Model bounds,
    List<PlainRow> rows,
    LinearForm cost,
    List<LinearForm> shares,
    List<int[]> members,
    boolean isGroup) {
  int size() {
    return bounds.variableCount();
  }

  /**
   * Returns how much of the rows' room each variable takes, as a guess at how hard it is to place.
   */
  double[] bulks() {
    double[] bulks = new double[size()];
    for (PlainRow row : rows) {
      LinearForm form = row.form();
      double total =
          Arrays.stream(form.coefficients())
              .mapToDouble(each -> Math.max(0, each.doubleValue()))
              .sum();
      for (int i = 0; i < form.size(); i++) {
        // A row counts for as many variables as it has, and a lone one is held back by no other.
        double weight = form.coefficients()[i].doubleValue();
        bulks[form.variables()[i]] +=
            weight > 0 && weight < total ? form.size() * weight / total : 0;
      }
    }
    return bulks;
  }

  int count() {
    return members.size();
  }
}
