package dev.modata.smtlib.internal.read;

import dev.modata.logic.internal.normal.Expr;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** An operator with its arguments, and their places for errors. */
final class Call {
  final String name;
  final List<SortedTerm> arguments;
  final Sexp place;

  Call(String name, List<SortedTerm> arguments, Sexp place) {
    this.name = name;
    this.arguments = arguments;
    this.place = place;
  }

  int size() {
    return arguments.size();
  }

  SortedTerm get(int index) {
    return arguments.get(index);
  }

  Sexp placeOf(int index) {
    return place.size() == size() + 1 ? place.get(index + 1) : place;
  }

  Call exactly(int count) {
    if (size() != count) {
      throw wrongCount(count, "");
    }
    return this;
  }

  Call atLeast(int count) {
    if (size() < count) {
      throw wrongCount(count, "at least ");
    }
    return this;
  }

  private SmtLibException wrongCount(int count, String qualifier) {
    String noun = count == 1 ? " argument" : " arguments";
    return place.error(name + " takes " + qualifier + count + noun + ", not " + size());
  }

  SortedTerm get(int index, Sort sort) {
    return get(index).as(sort, placeOf(index));
  }

  /** Returns the arguments, which must all be of one scalar sort. */
  List<Expr> all(Sort sort) {
    List<Expr> exprs = new ArrayList<>(size());
    for (int i = 0; i < size(); i++) {
      boolean widened = sort.equals(Sort.REAL) && get(i).sort().isNumber();
      exprs.add((widened ? get(i) : get(i, sort)).expr());
    }
    return exprs;
  }

  /** Returns the sort that takes all the arguments from one on. */
  Sort commonSort(int from) {
    Sort common = get(from).sort();
    for (int i = from + 1; i < size(); i++) {
      Sort joined = common.join(get(i).sort());
      if (joined == null) {
        throw placeOf(i).expected("a term of sort " + common + " and not " + get(i).sort());
      }
      common = joined;
    }
    return common;
  }

  // Calls of the same operator on the same terms are equal, wherever they stand.
  @Override
  public boolean equals(@Nullable Object object) {
    return object instanceof Call other
        && name.equals(other.name)
        && arguments.equals(other.arguments);
  }

  @Override
  public int hashCode() {
    return 31 * name.hashCode() + arguments.hashCode();
  }
}
