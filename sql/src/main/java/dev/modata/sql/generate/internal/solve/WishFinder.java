package dev.modata.sql.generate.internal.solve;

import dev.modata.sql.generate.internal.plan.Scratch;
import dev.modata.sql.generate.internal.plan.Sheet;
import dev.modata.sql.generate.internal.rows.Wish;
import dev.modata.sql.generate.internal.schema.DdlCursor;
import dev.modata.sql.generate.internal.schema.ExpressionReader;
import dev.modata.sql.generate.internal.schema.PgColumn;
import dev.modata.sql.generate.internal.schema.PgExpr;
import dev.modata.sql.generate.internal.schema.Schema;
import dev.modata.sql.generate.internal.solve.Assertions.Assertion;
import dev.modata.sql.internal.syntax.Sql;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.IntPredicate;

/**
 * Guesses from an assertion's WHERE clauses what single rows should look like. That gives it what
 * an unknown cannot be asked for, such as text that matches a pattern. A wrong guess does no harm,
 * since the assertion itself is checked afterwards.
 */
final class WishFinder {
  private static final int DEEPEST = 20;
  private static final String[] AFTER_WHERE = {
    "group", "having", "order", "limit", "union", "except", "intersect", "qualify"
  };

  private final Assertions assertions;
  private final Assertion assertion;
  private final Scratch scratch;
  private final List<Wish> wishes = new ArrayList<>();
  private final Map<Sheet, Integer> rowsTaken = new HashMap<>();

  WishFinder(Assertions assertions, Assertion assertion, Scratch scratch) {
    this.assertions = assertions;
    this.assertion = assertion;
    this.scratch = scratch;
  }

  List<Wish> find() {
    DdlCursor condition = assertion.bodies().get(0);
    scan(condition.copy(), 0);
    if (!condition.sees("not")) {
      assertion.bodies().stream().skip(1).forEach(view -> query(view.copy(), 1, false, 1));
    }
    return wishes;
  }

  private void scan(DdlCursor in, int depth) {
    while (!in.done() && depth < DEEPEST) {
      boolean negated = in.accept("not");
      in.acceptAny("exists", "in");
      if (!in.sees("(")) {
        in.next();
        continue;
      }
      DdlCursor group = in.group();
      boolean counts = group.sees("select", "count") && in.peek(1).value().matches("\\d{1,7}");
      int count = counts ? Integer.parseInt(in.peek(1).value()) : 1;
      if (negated) {
        if (depth == 0) {
          query(group, 0, true, DEEPEST);
        }
      } else if (counts && in.seesAny("<", "<=")) {
        query(group, in.sees("<") ? count - 1 : count, true, DEEPEST);
      } else {
        query(group, counts && in.sees(">") ? count + 1 : count, counts && in.sees("="), depth + 1);
      }
    }
  }

  /** Wishes that a number of rows pass a query's filter, and perhaps that no others do. */
  private void query(DdlCursor in, int count, boolean noOthers, int depth) {
    scan(in.copy(), depth);
    if (!in.skipPast("from")) {
      return;
    }
    Map<String, Sheet> tables = tables(in.until("where"));
    if (!in.accept("where")) {
      return;
    }
    DdlCursor filter = in.until(AFTER_WHERE);
    Map<String, IntPredicate> chosen = new HashMap<>();
    tables.forEach((alias, sheet) -> chosen.put(alias, take(sheet, count)));
    for (DdlCursor test : conjuncts(filter.copy())) {
      PgExpr syntax = ExpressionReader.read(test.copy(), Schema.empty());
      List<String> owners =
          tables.keySet().stream().filter(alias -> owns(alias, tables, test, syntax)).toList();
      if (owners.size() == 1) {
        String owner = owners.get(0);
        wish(
            Objects.requireNonNull(tables.get(owner)),
            PgExpr.call("is true", syntax),
            Objects.requireNonNull(chosen.get(owner)));
      }
    }
    if (noOthers && tables.size() == 1 && in.done()) {
      PgExpr fails = PgExpr.call("is true", ExpressionReader.read(filter, Schema.empty())).not();
      wish(tables.values().iterator().next(), fails, chosen.values().iterator().next().negate());
    }
  }

  private void wish(Sheet sheet, PgExpr test, IntPredicate rows) {
    PgExpr spelled = test;
    for (PgColumn column : sheet.table().columns()) {
      if (sheet.table().find(Sql.fold(column.name())).isEmpty()) {
        spelled = spelled.renamed(Sql.fold(column.name()), column.name());
      }
    }
    Wish.condition(sheet, List.of(spelled), scratch)
        .ifPresent(term -> wishes.add(new Wish(sheet, term, rows)));
  }

  /** Sets rows aside, starting with the first that the solver will be given for this assertion. */
  private IntPredicate take(Sheet sheet, int count) {
    int first = Satisfier.firstRow(assertion) + rowsTaken.merge(sheet, count, Integer::sum) - count;
    return row -> Math.floorMod(row - first, sheet.wanted()) < count;
  }

  private Map<String, Sheet> tables(DdlCursor from) {
    Map<String, Sheet> tables = new LinkedHashMap<>();
    while (!from.done()) {
      if (from.peek().isName()) {
        List<String> path = new ArrayList<>(List.of(from.name()));
        if (from.accept(".")) {
          path.add(from.next().value());
        }
        from.accept("as");
        boolean aliased =
            from.peek().isName()
                && !from.seesAny(
                    "join", "inner", "left", "right", "full", "cross", "natural", "on", "using");
        String alias = Sql.fold(aliased ? from.name() : path.get(path.size() - 1));
        assertions.sheet(path).ifPresent(sheet -> tables.put(alias, sheet));
      }
      from.until(",", "join");
      from.next();
    }
    return tables;
  }

  private static List<DdlCursor> conjuncts(DdlCursor filter) {
    if (filter.copy().skipPast("or")) {
      return List.of(filter);
    }
    List<DdlCursor> conjuncts = new ArrayList<>();
    while (!filter.done()) {
      DdlCursor start = filter.copy();
      if (filter.until("and").skipPast("between")) {
        filter.next();
        filter.until("and");
      }
      conjuncts.add(start.upTo(filter));
      filter.next();
    }
    return conjuncts;
  }

  private static boolean owns(
      String alias, Map<String, Sheet> tables, DdlCursor test, PgExpr syntax) {
    for (DdlCursor in = test.copy(); !in.done(); in.next()) {
      if (in.peek(1).is(".") && !in.peek().value().equalsIgnoreCase(alias)) {
        return false;
      }
    }
    List<PgColumn> columns = Objects.requireNonNull(tables.get(alias)).table().columns();
    return syntax.columns().stream()
        .allMatch(
            name -> columns.stream().anyMatch(column -> column.name().equalsIgnoreCase(name)));
  }
}
