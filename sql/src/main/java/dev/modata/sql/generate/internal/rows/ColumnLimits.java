package dev.modata.sql.generate.internal.rows;

import dev.modata.sql.generate.internal.plan.Demand.Reference;
import dev.modata.sql.generate.internal.plan.Demand.Rule;
import dev.modata.sql.generate.internal.plan.Sheet;
import dev.modata.sql.generate.internal.rows.Candidate.Aim;
import dev.modata.sql.generate.internal.rows.Subgoal.All;
import dev.modata.sql.generate.internal.rows.Subgoal.Move;
import dev.modata.sql.generate.internal.rows.Subgoal.Test;
import dev.modata.sql.generate.internal.values.Allowed;
import java.util.BitSet;
import java.util.List;

/** What the checks allow each column whatever the rest of the row, and what that rules out. */
final class ColumnLimits {
  private ColumnLimits() {}

  static Allowed[] of(Sheet sheet, List<Aim> aims, BitSet drawn) {
    Allowed[] base =
        sheet.table().columns().stream()
            .map(column -> new Allowed(column.type(), !column.notNull()))
            .toArray(Allowed[]::new);
    for (Aim aim : aims) {
      Rule rule = aim.rule();
      if (rule != null) {
        narrow(aim.goal(), base);
        for (int c : aim.columns().stream().filter(drawn::get).toArray()) {
          if (base[c].isImpossible()) {
            throw rule.place()
                .error(
                    "cannot honour the "
                        + rule.title()
                        + ": it leaves no value for "
                        + sheet.column(c).name());
          }
        }
      }
    }
    return base;
  }

  private static void narrow(Subgoal goal, Allowed[] base) {
    if (goal instanceof All all) {
      all.goals().forEach(each -> narrow(each, base));
    } else if (goal instanceof Test test) {
      for (Move move : test.moves()) {
        if (move.probe() == Move.NO_PROBE) {
          move.apply(base[move.column()], new String[0]);
        }
      }
    }
  }

  /** Refuses a foreign key that must refer to something, and has nothing to refer to. */
  static void requireParents(Parents parents, Allowed[] base) {
    Reference reference = parents.reference();
    if (parents.isEmpty() && reference.columns().stream().noneMatch(c -> base[c].nullable())) {
      throw new Shortfall(
          reference,
          reference.parent()
              + " has no rows"
              + (reference.parent().rows().isEmpty() ? "" : " that it can refer to"),
          "Give " + reference.parent() + " more rows with --rows " + reference.parent() + "=N.");
    }
  }

  /** Refuses more rows than a plain key has values. */
  static void requireRoom(Sheet sheet, KeyRegister key, Allowed[] base, BitSet free) {
    boolean bounded =
        key.key().columns().stream().allMatch(c -> free.get(c) && !base[c].nullable());
    long room = key.capacity();
    if (bounded && room < sheet.wanted()) {
      throw new Shortfall(
          key.key(),
          "it has room for at most " + room + " rows, not " + sheet.wanted(),
          "Ask for fewer with --rows " + sheet + "=" + Math.max(0, room - sheet.given()) + ".");
    }
  }
}
