package dev.modata.sql.internal.generate.rows;

import dev.modata.sql.internal.generate.plan.Demand.Reference;
import dev.modata.sql.internal.generate.plan.Scratch;
import dev.modata.sql.internal.generate.plan.Sheet;
import dev.modata.sql.internal.generate.schema.Column;
import dev.modata.sql.internal.generate.schema.Constraint;
import dev.modata.sql.internal.generate.schema.Constraint.Role;
import dev.modata.sql.internal.generate.schema.Syntax;
import dev.modata.sql.internal.generate.schema.Type;
import dev.modata.sql.internal.generate.schema.Type.Domain;
import dev.modata.sql.internal.generate.schema.Type.Family;
import dev.modata.sql.internal.generate.terms.Binder;
import dev.modata.sql.internal.generate.terms.Term;
import dev.modata.sql.internal.generate.terms.Untranslatable;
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
public record Wish(Sheet sheet, Term condition, IntPredicate rows) {
  /** Returns the conjunction of tests, if there are any and they can be evaluated on a sheet. */
  public static Optional<Term> condition(Sheet sheet, List<Syntax> tests, Scratch scratch) {
    try {
      return Optional.of(tests)
          .filter(all -> !all.isEmpty())
          .map(all -> Binder.condition(Syntax.call("and", all), sheet.table()))
          .filter(term -> scratch.fault(sheet, term).isEmpty());
    } catch (Untranslatable refused) {
      return Optional.empty();
    }
  }

  /** Wishes that parents have keys that their children's types and checks can take. */
  static List<Wish> ofChildren(Sheet parent, List<Sheet> sheets, Scratch scratch) {
    Map<String, Term> conditions = new LinkedHashMap<>();
    for (Sheet child : sheets) {
      for (Reference reference : child.demands(Reference.class)) {
        if (reference.parent() == parent && child != parent) {
          List<Syntax> tests = new ArrayList<>();
          for (int i = 0; i < reference.from().length; i++) {
            tests.addAll(
                tests(child, child.column(reference.from()[i]), parent.column(reference.to()[i])));
          }
          condition(parent, tests, scratch).ifPresent(term -> conditions.put(term.sql(), term));
        }
      }
    }
    List<Wish> wishes = new ArrayList<>();
    for (Term condition : conditions.values()) {
      int turn = wishes.size();
      wishes.add(new Wish(parent, condition, row -> row % conditions.size() == turn));
    }
    return wishes;
  }

  private static List<Syntax> tests(Sheet child, Column from, Column to) {
    List<Syntax> tests = new ArrayList<>();
    Type type = from.type();
    if (type.family() == Family.TEXT
        && type.size() > 0
        && (to.type().size() == 0 || to.type().size() > type.size())) {
      Syntax size = Syntax.leaf(Syntax.NUMBER, String.valueOf(type.size()));
      tests.add(Syntax.call("<=", Syntax.call("length", Syntax.column(to.name())), size));
    }
    for (Constraint check : child.table().constraints()) {
      for (Syntax test :
          check.role() == Role.CHECK ? check.parts().get(0).conjuncts() : List.<Syntax>of()) {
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
