package dev.modata.solver.internal.drive;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.normal.Assignment;
import dev.modata.logic.internal.normal.Expr;
import dev.modata.logic.internal.normal.Exprs;
import dev.modata.logic.internal.normal.Row;
import dev.modata.logic.internal.normal.Unknowns;
import dev.modata.solver.Status;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Finds the next best solutions, by ruling out each one found and going on. */
final class Alternatives {
  private Alternatives() {}

  /** Adds to a list that holds the first answer, for as long as each one is proven best. */
  static void extend(
      List<Answer> answers, int count, List<Unknowns> families, Optimizer optimizer) {
    Answer last = answers.get(0);
    while (answers.size() < count
        && last.assignment() != null
        && (last.status() == Status.OPTIMAL || last.objectives().isEmpty())) {
      List<Expr> same = new ArrayList<>();
      for (Unknowns family : families) {
        addSameValues(family, last.assignment(), same);
      }
      optimizer.exclude(Exprs.and(same));
      last = optimizer.solve();
      if (last.assignment() != null) {
        answers.add(last);
      }
    }
  }

  /** Members that start at 0 are all 0 if their sum is, which needs no variable for each. */
  private static void addSameValues(Unknowns family, Assignment values, List<Expr> same) {
    boolean startsAtZero = Rational.ZERO.equals(family.range().low());
    Map<Integer, Rational> listed = new TreeMap<>(values.notPlain(family));
    for (int index = 0; !startsAtZero && index < family.size(); index++) {
      listed.put(index, values.get(family, index));
    }
    Rational total = Rational.ZERO;
    for (Map.Entry<Integer, Rational> member : listed.entrySet()) {
      Expr unknown = Exprs.unknown(family, Exprs.constant(member.getKey()));
      same.add(Exprs.equal(unknown, Exprs.constant(member.getValue())));
      total = total.add(member.getValue());
    }
    if (listed.size() < family.size()) {
      Row row = new Row(family.size());
      Expr sum = Exprs.sum(List.of(row), Exprs.TRUE, Exprs.unknown(family, Exprs.position(row)));
      same.add(Exprs.atMost(sum, Exprs.constant(total)));
    }
  }
}
