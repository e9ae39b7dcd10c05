package dev.modata.smtlib.internal.read;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.normal.Column;
import dev.modata.logic.internal.normal.Expr;
import dev.modata.logic.internal.normal.Exprs;
import dev.modata.logic.internal.normal.Row;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Set;

/**
 * A set that lists its elements. Those that are constants become the rows of one table, so they
 * stay data; each of the others is a comprehension of its own.
 */
final class LiteralSet implements Relation {
  private final Sort sort;
  private final List<SortedTerm> elements;
  private final List<LiteralSet> subsets;
  private final List<Column> columns = new ArrayList<>();
  private final List<SortedTerm> symbolic = new ArrayList<>();
  private int rowCount = -1;

  /** A union keeps its operands, so that a long chain of them is listed only once. */
  LiteralSet(Sort sort, List<SortedTerm> elements, List<LiteralSet> subsets) {
    this.sort = sort;
    this.elements = elements;
    this.subsets = subsets;
  }

  @Override
  public List<Branch> open() {
    if (rowCount < 0) {
      tabulate();
    }
    List<Branch> branches = new ArrayList<>();
    if (rowCount > 0) {
      Row row = new Row(rowCount);
      Iterator<Column> next = columns.iterator();
      SortedTerm element = SortedTerm.assemble(sort, unused -> Exprs.field(row, next.next()));
      branches.add(new Branch(List.of(row), Exprs.TRUE, element));
    }
    for (SortedTerm element : symbolic) {
      branches.add(new Branch(List.of(), Exprs.TRUE, element));
    }
    return branches;
  }

  private void tabulate() {
    List<List<Expr>> rows = new ArrayList<>();
    Set<LiteralSet> seen = new HashSet<>();
    Deque<LiteralSet> waiting = new ArrayDeque<>(List.of(this));
    while (!waiting.isEmpty()) {
      LiteralSet set = waiting.pop();
      if (seen.add(set)) {
        waiting.addAll(set.subsets);
        for (SortedTerm element : set.elements) {
          if (element.scalars().stream().allMatch(Expr::isConstant)) {
            rows.add(element.scalars());
          } else {
            symbolic.add(element);
          }
        }
      }
    }
    rowCount = rows.size();
    for (int j = 0; rowCount > 0 && j < rows.get(0).size(); j++) {
      Rational[] cells = new Rational[rowCount];
      for (int i = 0; i < rowCount; i++) {
        cells[i] = rows.get(i).get(j).constant();
      }
      columns.add(Column.of(cells));
    }
  }
}
