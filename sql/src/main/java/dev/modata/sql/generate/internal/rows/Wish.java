package dev.modata.sql.generate.internal.rows;

import dev.modata.sql.generate.internal.plan.Demand.Reference;
import dev.modata.sql.generate.internal.plan.Scratch;
import dev.modata.sql.generate.internal.plan.Sheet;
import dev.modata.sql.generate.internal.schema.PgColumn;
import dev.modata.sql.generate.internal.schema.PgConstraint;
import dev.modata.sql.generate.internal.schema.PgConstraint.Role;
import dev.modata.sql.generate.internal.schema.PgExpr;
import dev.modata.sql.generate.internal.schema.PgType;
import dev.modata.sql.generate.internal.schema.PgType.Domain;
import dev.modata.sql.generate.internal.schema.PgType.Family;
import dev.modata.sql.generate.internal.terms.RowTerm;
import dev.modata.sql.generate.internal.terms.TermBinder;
import dev.modata.sql.generate.internal.terms.Untranslatable;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntPredicate;

/**
 * A condition that some new rows should meet if they can.
 *
 * @param rows which ones, counted from the first new row
 */
public record Wish(Sheet sheet, RowTerm condition, IntPredicate rows) {
  /** Returns the conjunction of tests, if there are any and they can be evaluated on a sheet. */
  public static Optional<RowTerm> condition(Sheet sheet, List<PgExpr> tests, Scratch scratch) {
    try {
      return Optional.of(tests)
          .filter(all -> !all.isEmpty())
          .map(all -> TermBinder.condition(PgExpr.call("and", all), sheet.table()))
          .filter(term -> scratch.fault(sheet, term).isEmpty());
    } catch (Untranslatable refused) {
      return Optional.empty();
    }
  }

  /** Wishes that parents have keys that their children's types and checks can take. */
  static List<Wish> ofChildren(Sheet parent, List<Sheet> sheets, Scratch scratch) {
    Map<String, RowTerm> conditions = new LinkedHashMap<>();
    for (Sheet child : sheets) {
      for (Reference reference : child.demands(Reference.class)) {
        if (reference.parent() == parent && child != parent) {
          List<PgExpr> tests = new ArrayList<>();
          for (int i = 0; i < reference.from().length; i++) {
            tests.addAll(
                tests(child, child.column(reference.from()[i]), parent.column(reference.to()[i])));
          }
          condition(parent, tests, scratch).ifPresent(term -> conditions.put(term.sql(), term));
        }
      }
    }
    List<Wish> wishes = new ArrayList<>();
    for (RowTerm condition : conditions.values()) {
      int turn = wishes.size();
      wishes.add(new Wish(parent, condition, row -> row % conditions.size() == turn));
    }
    return wishes;
  }

  private static List<PgExpr> tests(Sheet child, PgColumn from, PgColumn to) {
    List<PgExpr> tests = new ArrayList<>();
    PgType type = from.type();
    if (type.family() == Family.TEXT
        && type.size() > 0
        && (to.type().size() == 0 || to.type().size() > type.size())) {
      PgExpr size = PgExpr.leaf(PgExpr.NUMBER, String.valueOf(type.size()));
      tests.add(PgExpr.call("<=", PgExpr.call("length", PgExpr.column(to.name())), size));
    }
    for (PgConstraint check : child.table().constraints()) {
      for (PgExpr test :
          check.role() == Role.CHECK ? check.parts().get(0).conjuncts() : List.<PgExpr>of()) {
        if (test.columns().equals(Set.of(from.name()))) {
          tests.add(test.renamed(from.name(), to.name()));
        }
      }
    }
    for (Domain domain : type.domains()) {
      domain
          .checks()
          .forEach(check -> tests.add(check.withColumn("value", to.name()).parts().get(0)));
    }
    return tests;
  }
}
