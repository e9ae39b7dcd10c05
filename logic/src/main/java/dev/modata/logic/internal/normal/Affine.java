package dev.modata.logic.internal.normal;

import static dev.modata.logic.internal.normal.Exprs.ONE;
import static dev.modata.logic.internal.normal.Exprs.ZERO;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;

/** Writes a number as a sum of products, with what is known of some rows apart from the rest. */
public final class Affine {
  private static final int MOST_PARTS = 64;

  /**
   * The product of three numbers.
   *
   * @param column known, and reads the rows; or 1
   * @param scale known, and does not read the rows
   * @param factor not known; or 1. It reads the rows only where they cannot be separated from it
   */
  public record Part(Expr column, Expr scale, Expr factor) {}

  private final List<Row> rows;
  private final Map<Expr, List<Part>> done = new HashMap<>();

  private Affine(List<Row> rows) {
    this.rows = rows;
  }

  public static List<Part> split(Expr number, List<Row> rows) {
    return new Affine(rows).parts(number);
  }

  private boolean reads(Expr node) {
    return Rewriter.reads(node, rows);
  }

  private List<Part> parts(Expr node) {
    List<Part> parts = done.get(node);
    if (parts == null) {
      parts = reads(node) ? inside(node) : whole(node);
      parts = parts.size() > MOST_PARTS ? whole(node) : parts;
      done.put(node, parts);
    }
    return parts;
  }

  private List<Part> whole(Expr node) {
    if (node.isFalse()) {
      return List.of();
    }
    if (!node.isKnown()) {
      return List.of(new Part(ONE, ONE, node));
    }
    return List.of(reads(node) ? new Part(node, ONE, ONE) : new Part(ONE, node, ONE));
  }

  private List<Part> inside(Expr node) {
    boolean column = node.isKnown() && rows.containsAll(node.freeRows());
    List<Part> parts = new ArrayList<>();
    switch (node.op()) {
      case ADD -> {
        if (column && node.args().stream().allMatch(this::reads)) {
          return whole(node);
        }
        node.args().forEach(term -> parts.addAll(parts(term)));
      }
      case MULTIPLY -> {
        Expr first = node.arg(0);
        Expr second = node.arg(1);
        if (reads(second)) {
          change(parts, second, first, part -> Exprs.multiply(first, part));
        } else {
          change(parts, first, second, part -> Exprs.multiply(part, second));
        }
      }
      case DIVIDE -> change(parts, node.arg(0), node.arg(1), x -> Exprs.divide(x, node.arg(1)));
      case IF -> {
        Expr test = node.arg(0);
        if (column || (reads(test) && !test.isKnown())) {
          return whole(node);
        }
        change(parts, node.arg(1), test, part -> Exprs.ifThenElse(test, part, ZERO));
        change(parts, node.arg(2), test, part -> Exprs.ifThenElse(test, ZERO, part));
      }
      default -> parts.addAll(whole(node));
    }
    return parts;
  }

  /** Adds the parts of a number, each changed in the one place where the cause belongs. */
  private void change(List<Part> into, Expr number, Expr cause, UnaryOperator<Expr> change) {
    for (Part part : parts(number)) {
      if (!cause.isKnown()) {
        into.add(new Part(part.column, part.scale, change.apply(part.factor)));
      } else if (reads(cause)) {
        into.add(new Part(change.apply(part.column), part.scale, part.factor));
      } else {
        into.add(new Part(part.column, change.apply(part.scale), part.factor));
      }
    }
  }
}
