package dev.modata.logic.internal.normal;

import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Replaces parts of expressions, among those that read some given rows. Sharing is kept. */
public final class Rewriter {
  private final Predicate<Expr> scope;
  private final Function<Expr, @Nullable Expr> rule;
  private final Map<Expr, Expr> done = new HashMap<>();
  private boolean linear = true;

  /** Takes a rule that is tried from the top down, and gives null to look further inside. */
  public Rewriter(List<Row> rows, Function<Expr, @Nullable Expr> rule) {
    this(node -> reads(node, rows), rule);
  }

  private Rewriter(Predicate<Expr> scope, Function<Expr, @Nullable Expr> rule) {
    this.scope = scope;
    this.rule = rule;
  }

  /** Returns a rewriter of all the parts that read unknowns. */
  public static Rewriter ofUnknowns(Function<Expr, @Nullable Expr> rule) {
    return new Rewriter(node -> !node.isKnown(), rule);
  }

  /** Returns a rewriter that reads another row, of the same size, in place of one. */
  public static Rewriter moving(Row from, Row to) {
    return new Rewriter(
        List.of(from),
        node ->
            switch (node.op()) {
              case POSITION -> Exprs.position(to);
              case FIELD -> Exprs.field(to, node.column());
              default -> null;
            });
  }

  public static boolean reads(Expr node, List<Row> rows) {
    return !Collections.disjoint(node.freeRows(), rows);
  }

  /** Tells whether the results are valid: no unknown was put where a known number is needed. */
  public boolean stayedLinear() {
    return linear;
  }

  public Expr apply(Expr node) {
    if (!scope.test(node)) {
      return node;
    }
    Expr result = done.get(node);
    if (result == null) {
      result = rule.apply(node);
      result = result == null ? rebuild(node) : result;
      done.put(node, result);
    }
    return result;
  }

  private Expr rebuild(Expr node) {
    List<Expr> args = new ArrayList<>();
    for (Expr arg : node.args()) {
      args.add(apply(arg));
    }
    linear &=
        switch (node.op()) {
          case MULTIPLY -> args.get(0).isKnown() || args.get(1).isKnown();
          case DIVIDE -> args.get(1).isKnown();
          case UNKNOWN -> args.get(0).isKnown();
          default -> true;
        };
    return linear ? Exprs.rebuild(node, args) : node;
  }
}
