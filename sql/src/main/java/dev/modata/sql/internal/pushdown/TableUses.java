package dev.modata.sql.internal.pushdown;

import dev.modata.sql.internal.bind.BoundGoal;
import dev.modata.sql.internal.catalog.Goal;
import dev.modata.sql.internal.syntax.Sql;
import dev.modata.sql.internal.translate.Flattener;
import dev.modata.sql.internal.tree.Rel;
import dev.modata.sql.internal.tree.Rewrite;
import dev.modata.sql.internal.tree.Scalar;
import dev.modata.sql.internal.tree.Scalar.Op;
import dev.modata.sql.internal.tree.Scalars;
import dev.modata.sql.internal.tree.Var;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;

/** Finds, in the flat form of the goals, which rows and columns of some tables they can see. */
final class TableUses extends Rewrite {
  /**
   * One place that reads a table.
   *
   * @param columns the table's columns, as they are called there
   * @param conditions a row for which one of these is not true has no effect there
   * @param forbids whether an assertion says that no row meets the conditions, which read unknowns
   */
  record TableUse(
      Rel.Scan table, List<Var> columns, Set<Var> read, List<Scalar> conditions, boolean forbids) {}

  private final Predicate<Rel.Scan> wanted;
  private final Map<List<String>, List<TableUse>> uses = new LinkedHashMap<>();

  private TableUses(Predicate<Rel.Scan> wanted) {
    this.wanted = wanted;
  }

  static List<String> key(Rel.Scan table) {
    return table.table().stream().map(Sql::fold).toList();
  }

  /** Returns the uses of each wanted table, by its key. */
  static Map<List<String>, List<TableUse>> of(List<BoundGoal> goals, Predicate<Rel.Scan> wanted) {
    TableUses walk = new TableUses(wanted);
    for (BoundGoal bound : goals) {
      if (bound.key() != null) {
        continue; // A key constraint reads only its own table, which holds unknowns.
      }
      Scalar flat = new Flattener(bound.goal().query()).flatten(bound.value());
      List<Scalar> conjuncts = new ArrayList<>();
      Scalars.addConjuncts(flat, conjuncts);
      for (Scalar s : conjuncts) {
        if (bound.goal().sense() == Goal.Sense.HOLD
            && s.is(Op.NOT)
            && s.arg(0).is(Op.EXISTS)
            && s.arg(0).rel() instanceof Rel.Blocks forbidden) {
          forbidden.blocks().forEach(block -> walk.visit(block, block.inputs().size() == 1));
        } else {
          walk.apply(s);
        }
      }
    }
    return walk.uses;
  }

  @Override
  protected Rel change(Rel rel) {
    if (rel instanceof Rel.Select select) {
      visit(select, false);
    } else if (rel instanceof Rel.Scan scan && wanted.test(scan)) {
      add(new TableUse(scan, scan.columns(), Set.copyOf(scan.columns()), List.of(), false));
    } else {
      descend(rel);
    }
    return rel;
  }

  private void visit(Rel.Select select, boolean forbidden) {
    apply(select.scalars());
    Set<Var> read = new HashSet<>();
    select.scalars().forEach(scalar -> read.addAll(scalar.free()));
    select.inputs().forEach(input -> read.addAll(input.free()));
    boolean forbids =
        forbidden
            && select.copies().isEmpty()
            && select.where().stream().anyMatch(Scalar::isSymbolic);
    for (Rel input : select.inputs()) {
      Rel.Scan table = TableSites.tableUnder(input);
      if (table == null || !wanted.test(table)) {
        apply(input);
        continue;
      }
      List<Scalar> conditions =
          select.where().stream()
              .filter(condition -> input.columns().containsAll(condition.free()))
              .filter(condition -> forbids || !condition.isSymbolic())
              .toList();
      add(new TableUse(table, input.columns(), read, conditions, forbids));
    }
  }

  private void add(TableUse use) {
    uses.computeIfAbsent(key(use.table), unused -> new ArrayList<>()).add(use);
  }
}
