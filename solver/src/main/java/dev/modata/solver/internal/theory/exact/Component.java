package dev.modata.solver.internal.theory.exact;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * The variables whose values can depend on one another through the bounds now in force. A fixed
 * variable is a member, but links nothing.
 */
final class Component {
  /** The model's variables. */
  final List<ExactVariable> columns = new ArrayList<>();

  /** The slacks that have a bound. */
  final List<ExactVariable> slacks = new ArrayList<>();

  /** The number of terms in the slacks' definitions. */
  long terms;

  Component(ExactTableau tableau, ExactVariable start) {
    Set<ExactVariable> seen = new HashSet<>();
    seen.add(start);
    columns.add(start);
    for (int next = 0; next < columns.size(); next++) {
      ExactVariable variable = columns.get(next);
      for (ExactVariable slack : variable.isFixed() ? List.<ExactVariable>of() : variable.uses) {
        if (slack.isBounded() && seen.add(slack)) {
          slacks.add(slack);
          terms += slack.definition.size();
          for (int i = 0; i < slack.definition.size(); i++) {
            ExactVariable term = tableau.variable(slack.definition, i);
            if (seen.add(term)) {
              columns.add(term);
            }
          }
        }
      }
    }
    tableau.work += 4 * terms;
  }

  /** Returns the columns and then the slacks. */
  List<ExactVariable> members() {
    List<ExactVariable> members = new ArrayList<>(columns);
    members.addAll(slacks);
    return members;
  }
}
