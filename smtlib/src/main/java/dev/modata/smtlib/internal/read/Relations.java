package dev.modata.smtlib.internal.read;

import dev.modata.logic.internal.LimitExceededException;
import dev.modata.logic.internal.normal.Expr;
import dev.modata.logic.internal.normal.Exprs;
import dev.modata.smtlib.internal.read.Relation.Branch;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Function;

/** Δ's tables in cvc5's notation for tuples, sets and relations. */
final class Relations {
  static final Set<String> NAMES =
      Set.of(
          "tuple",
          "set.singleton",
          "set.insert",
          "set.union",
          "set.inter",
          "set.minus",
          "rel.product",
          "set.member",
          "set.subset",
          "set.is_empty");

  /** The operators whose first argument is a predicate. */
  static final Set<String> BINDERS = Set.of("set.filter", "set.all", "set.some");

  private Relations() {}

  static SortedTerm apply(Call call) {
    return switch (call.name) {
      case "tuple" -> SortedTerm.tuple(call.arguments);
      case "set.singleton" -> listed(call.exactly(1).get(0).sort(), call.arguments, call.place);
      case "set.insert" -> insert(call.atLeast(2));
      case "set.member" -> {
        Sort element = elementOf(call.exactly(2).get(1), call.placeOf(1));
        if (element.join(call.get(0).sort()) == null) {
          throw call.placeOf(0).expected("a term of sort " + element);
        }
        yield SortedTerm.bool(member(call.get(0), call.get(1)));
      }
      case "set.is_empty" -> {
        elementOf(call.exactly(1).get(0), call.placeOf(0));
        yield SortedTerm.bool(Exprs.not(some(call.get(0), unused -> Exprs.TRUE)));
      }
      case "rel.product" -> product(call.exactly(2));
      default -> combine(call.exactly(2));
    };
  }

  static Sort elementOf(SortedTerm set, Sexp place) {
    if (!set.sort().isSet()) {
      throw place.expected("a set and not a term of sort " + set.sort());
    }
    return set.sort().parts().get(0);
  }

  static SortedTerm listed(Sort element, List<SortedTerm> elements, Sexp place) {
    if (element.hasSet()) {
      throw place.error("sets of sets are not supported");
    }
    return SortedTerm.set(element, new LiteralSet(element, elements, List.of()));
  }

  private static SortedTerm insert(Call call) {
    int last = call.size() - 1;
    Sort element = elementOf(call.get(last), call.placeOf(last));
    for (int i = 0; i < last; i++) {
      Sort joined = element.join(call.get(i).sort());
      if (joined == null) {
        throw call.placeOf(i).expected("a term of sort " + element);
      }
      element = joined;
    }
    return union(
        element, listed(element, call.arguments.subList(0, last), call.place), call.get(last));
  }

  private static SortedTerm combine(Call call) {
    Sort sort = call.commonSort(0);
    SortedTerm first = call.get(0, sort);
    SortedTerm second = call.get(1, sort);
    Sort element = elementOf(first, call.placeOf(0));
    return switch (call.name) {
      case "set.union" -> union(element, first, second);
      case "set.inter" -> filter(first, candidate -> member(candidate, second));
      case "set.minus" -> filter(first, candidate -> Exprs.not(member(candidate, second)));
      default -> SortedTerm.bool(subset(first, second));
    };
  }

  private static SortedTerm union(Sort element, SortedTerm first, SortedTerm second) {
    if (first.relation() instanceof LiteralSet a && second.relation() instanceof LiteralSet b) {
      return SortedTerm.set(element, new LiteralSet(element, List.of(), List.of(a, b)));
    }
    return SortedTerm.set(
        element,
        () -> {
          List<Branch> branches = joined(first.relation().open(), second.relation().open());
          LimitExceededException.checkExpansion(branches.size());
          return branches;
        });
  }

  private static <T> List<T> joined(List<T> first, List<T> second) {
    List<T> both = new ArrayList<>(first);
    both.addAll(second);
    return both;
  }

  private static SortedTerm product(Call call) {
    List<Sort> fields = new ArrayList<>();
    for (int i = 0; i < 2; i++) {
      Sort element = elementOf(call.get(i), call.placeOf(i));
      if (!element.isTuple()) {
        throw call.placeOf(i).expected("a set of tuples");
      }
      fields.addAll(element.parts());
    }
    return SortedTerm.set(
        Sort.tupleOf(fields),
        () -> {
          List<Branch> lefts = call.get(0).relation().open();
          List<Branch> rights = call.get(1).relation().open();
          LimitExceededException.checkExpansion((long) lefts.size() * rights.size());
          List<Branch> pairs = new ArrayList<>();
          for (Branch left : lefts) {
            for (Branch right : rights) {
              pairs.add(
                  new Branch(
                      joined(left.rows(), right.rows()),
                      Exprs.and(left.where(), right.where()),
                      SortedTerm.tuple(joined(left.element().fields(), right.element().fields()))));
            }
          }
          return pairs;
        });
  }

  static SortedTerm filter(SortedTerm set, Function<SortedTerm, Expr> predicate) {
    return SortedTerm.set(
        set.sort().parts().get(0),
        () -> {
          List<Branch> kept = new ArrayList<>();
          for (Branch branch : set.relation().open()) {
            Expr where = Exprs.and(branch.where(), predicate.apply(branch.element()));
            kept.add(new Branch(branch.rows(), where, branch.element()));
          }
          return kept;
        });
  }

  static SortedTerm choice(Expr test, SortedTerm then, SortedTerm otherwise) {
    return union(
        then.sort().parts().get(0),
        filter(then, unused -> test),
        filter(otherwise, unused -> Exprs.not(test)));
  }

  static Expr some(SortedTerm set, Function<SortedTerm, Expr> predicate) {
    List<Expr> cases = new ArrayList<>();
    for (Branch branch : filter(set, predicate).relation().open()) {
      cases.add(Exprs.exists(branch.rows(), branch.where()));
    }
    return Exprs.or(cases);
  }

  static Expr all(SortedTerm set, Function<SortedTerm, Expr> predicate) {
    return Exprs.not(some(set, element -> Exprs.not(predicate.apply(element))));
  }

  private static Expr member(SortedTerm candidate, SortedTerm set) {
    return some(set, element -> SmtOperators.equal(element, candidate));
  }

  static Expr subset(SortedTerm smaller, SortedTerm larger) {
    return all(smaller, element -> member(element, larger));
  }
}
