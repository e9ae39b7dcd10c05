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
import java.util.stream.IntStream;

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
            throw new Shortfall(
                rule, "it leaves no value for " + sheet.column(c).name(), "", Shortfall.NO_ROOM);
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
          "Give " + reference.parent() + " more rows with --rows " + reference.parent() + "=N.",
          Shortfall.NO_ROOM);
    }
  }

  /** Refuses more rows than a plain key has values. */
  static void requireRoom(Sheet sheet, KeyRegister key, Allowed[] base, BitSet free) {
    boolean bounded =
        key.key().columns().stream().allMatch(c -> free.get(c) && !base[c].nullable());
    int[] columns = key.key().columns().stream().toArray();
    long taken =
        IntStream.range(0, sheet.given())
            .filter(row -> !Sheet.hasNull(sheet.rows().get(row), columns))
            .mapToObj(row -> Sheet.tuple(sheet.rows().get(row), columns))
            .distinct()
            .count();
    long room = Math.max(0, key.capacity() - taken);
    if (bounded && room < sheet.wanted()) {
      throw new Shortfall(key.key(), "it has room for " + room + " more rows", "", (int) room);
    }
  }
}
