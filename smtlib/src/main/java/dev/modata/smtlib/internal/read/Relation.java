package dev.modata.smtlib.internal.read;

import dev.modata.logic.internal.normal.Expr;
import dev.modata.logic.internal.normal.Row;
import java.util.List;

/** A finite set, as a union of comprehensions. */
interface Relation {
  /** The element, at each binding of the rows where the condition holds. */
  record Branch(List<Row> rows, Expr where, SortedTerm element) {}

  /** Returns the comprehensions over new rows, so that a set can meet itself. */
  List<Branch> open();
}
