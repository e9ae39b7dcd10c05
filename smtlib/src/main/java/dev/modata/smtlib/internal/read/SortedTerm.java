package dev.modata.smtlib.internal.read;

import dev.modata.logic.internal.normal.Expr;
import dev.modata.logic.internal.normal.Exprs;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A term of a known sort: a scalar, a tuple of terms, or a set. Compared by identity. */
public final class SortedTerm {
  private final Sort sort;
  private final @Nullable Expr expr;
  private final List<SortedTerm> fields;
  private final @Nullable Relation relation;

  private SortedTerm(
      Sort sort, @Nullable Expr expr, List<SortedTerm> fields, @Nullable Relation relation) {
    this.sort = sort;
    this.expr = expr;
    this.fields = fields;
    this.relation = relation;
  }

  static SortedTerm scalar(Sort sort, Expr expr) {
    return new SortedTerm(sort, expr, List.of(), null);
  }

  static SortedTerm bool(Expr condition) {
    return scalar(Sort.BOOL, condition);
  }

  static SortedTerm tuple(List<SortedTerm> fields) {
    List<Sort> sorts = new ArrayList<>();
    for (SortedTerm field : fields) {
      sorts.add(field.sort);
    }
    return new SortedTerm(Sort.tupleOf(sorts), null, List.copyOf(fields), null);
  }

  static SortedTerm set(Sort element, Relation relation) {
    return new SortedTerm(Sort.setOf(element), null, List.of(), relation);
  }

  /** Returns a term of a sort with no set in it, whose scalars are the numbers supplied in turn. */
  static SortedTerm assemble(Sort sort, Function<Sort, Expr> numbers) {
    if (sort.isTuple()) {
      List<SortedTerm> fields = new ArrayList<>();
      for (Sort part : sort.parts()) {
        fields.add(assemble(part, numbers));
      }
      return tuple(fields);
    }
    Expr number = numbers.apply(sort);
    boolean plain = !sort.equals(Sort.BOOL) || number.isCondition();
    return scalar(sort, plain ? number : Exprs.atMost(Exprs.ONE, number));
  }

  public Sort sort() {
    return sort;
  }

  /** Returns a scalar's number or condition. */
  public Expr expr() {
    return Objects.requireNonNull(expr);
  }

  List<SortedTerm> fields() {
    return fields;
  }

  Relation relation() {
    return Objects.requireNonNull(relation);
  }

  /** Returns the scalars of a term with no set in it, from left to right. */
  List<Expr> scalars() {
    if (expr != null) {
      return List.of(expr);
    }
    List<Expr> scalars = new ArrayList<>();
    for (SortedTerm field : fields) {
      scalars.addAll(field.scalars());
    }
    return scalars;
  }

  /** Returns this as a term of a sort that takes its values, or throws an error at the place. */
  SortedTerm as(Sort wanted, Sexp place) {
    if (sort.equals(wanted)) {
      return this;
    }
    if (!wanted.equals(sort.join(wanted))) {
      throw place.expected("a term of sort " + wanted + " and not " + sort);
    }
    List<SortedTerm> widened = new ArrayList<>();
    for (int i = 0; i < fields.size(); i++) {
      widened.add(fields.get(i).as(wanted.parts().get(i), place));
    }
    return new SortedTerm(wanted, expr, widened, relation);
  }
}
