package dev.modata.logic;

/** Measures of a formula that predict what it costs. */
final class Shape {
  private Shape() {}

  static int rank(Formula formula) {
    if (formula instanceof Formula.Not not) {
      return rank(not.negated());
    }
    if (formula instanceof Formula.Or or) {
      return or.options().stream().mapToInt(Shape::rank).max().orElse(0);
    }
    return formula instanceof Formula.NotEmpty atom ? rank(atom.table()) : 0;
  }

  static int rank(Table table) {
    if (table instanceof Table.Selection selection) {
      return rank(selection.condition()) + rank(selection.source());
    }
    if (table instanceof Table.Product product) {
      return rank(product.left()) + rank(product.right());
    }
    return table instanceof Table.Union union
        ? Math.max(rank(union.left()), rank(union.right()))
        : 1;
  }

  static boolean isExistential(Formula formula, boolean positive) {
    if (formula instanceof Formula.Not not) {
      return isExistential(not.negated(), !positive);
    }
    if (formula instanceof Formula.Or or) {
      return or.options().stream().allMatch(option -> isExistential(option, positive));
    }
    return !(formula instanceof Formula.NotEmpty atom) || (positive && isExistential(atom.table()));
  }

  private static boolean isExistential(Table table) {
    if (table instanceof Table.Selection selection) {
      return isExistential(selection.condition(), true) && isExistential(selection.source());
    }
    if (table instanceof Table.Product product) {
      return isExistential(product.left()) && isExistential(product.right());
    }
    return !(table instanceof Table.Union union)
        || (isExistential(union.left()) && isExistential(union.right()));
  }
}
