package dev.modata.sql.internal.translate;

import dev.modata.sql.internal.tree.Rel;
import dev.modata.sql.internal.tree.Rewrite;
import dev.modata.sql.internal.tree.Scalar;
import dev.modata.sql.internal.tree.Scalar.Op;
import dev.modata.sql.internal.tree.Scalars;
import dev.modata.sql.internal.tree.SqlType;
import dev.modata.sql.internal.tree.SqlType.Kind;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.UnaryOperator;

/**
 * Makes operands known where they only seem unknown because the choice of a row is: a key that a
 * condition equates with a known column, a cell that a subquery looks up, or a CASE of known
 * values.
 */
final class Choices extends Rewrite {
  /** Operations that are NULL with any operand, and so need no case for a row with no link. */
  private static final Set<Op> ROW_BY_ROW =
      Set.of(
          Op.ADD,
          Op.SUBTRACT,
          Op.MULTIPLY,
          Op.DIVIDE,
          Op.CONVERT,
          Op.ABS,
          Op.RECODE,
          Op.FLOOR,
          Op.EQUAL,
          Op.AT_MOST,
          Op.LESS);

  private final List<Scalar> unknowns = new ArrayList<>();
  private final List<Scalar> knowns = new ArrayList<>();

  /** Creates the rewrite for expressions that only matter where the conditions are true. */
  Choices(List<Scalar> conditions) {
    for (Scalar condition : conditions) {
      for (int side = 0; side < 2 && condition.is(Op.EQUAL); side++) {
        Scalar unknown = condition.arg(side);
        Scalar known = condition.arg(1 - side);
        if (unknown.is(Op.MEMBER)
            && !known.isSymbolic()
            && unknown.type().kind() == known.type().kind()
            && unknown.type().scale() == known.type().scale()) {
          unknowns.add(unknown);
          knowns.add(known);
        }
      }
    }
  }

  /** Tells whether the solver could not take this operation on its operands. */
  private static boolean isStuck(Scalar s) {
    return switch (s.op()) {
      case CALL -> s.isSymbolic();
      case CONVERT -> s.isSymbolic() && s.arg(0).type().is(Kind.FLOATING);
      case MULTIPLY -> s.arg(0).isSymbolic() && s.arg(1).isSymbolic();
      case DIVIDE, QUOTIENT, REMAINDER -> s.arg(1).isSymbolic();
      case LESS, AT_MOST -> hasFreeText(s.arg(0)) || hasFreeText(s.arg(1));
      default -> false;
    };
  }

  /** Tells whether a value may be a string that the solver makes up, which has no order. */
  static boolean hasFreeText(Scalar s) {
    if (!s.isSymbolic() || !s.type().is(Kind.TEXT)) {
      return false;
    }
    if (s.hasRel()) {
      return ((Rel.Blocks) s.rel())
          .blocks().stream().anyMatch(block -> hasFreeText(block.cells().get(0)));
    }
    return s.is(Op.MEMBER) || s.is(Op.APPLY) || s.args().stream().anyMatch(Choices::hasFreeText);
  }

  @Override
  protected Scalar change(Scalar scalar) {
    return scalar.isSymbolic() ? resolve(descend(scalar)) : scalar;
  }

  private Scalar resolve(Scalar s) {
    Scalar result = s;
    for (int i = s.args().size() - 1; i >= 0 && isStuck(result); i--) {
      result = withArg(result, i, equated(result.arg(i)));
    }
    List<Scalar> open = s.args().stream().filter(Scalar::isSymbolic).toList();
    if (open.size() == 1
        && Certainty.ONE_LINK.equals(open.get(0).payload())
        && ROW_BY_ROW.contains(s.op())
        && isChoice(open.get(0))) {
      return distribute(s, s.args().indexOf(open.get(0)));
    }
    for (int i = 0; i < s.args().size() && isStuck(result); i++) {
      if (isChoice(result.arg(i))) {
        return distribute(result, i);
      }
    }
    return result;
  }

  /** Returns the known value that the conditions make equal to this one, or else this one. */
  Scalar equated(Scalar value) {
    for (int i = 0; i < unknowns.size(); i++) {
      if (value.matches(unknowns.get(i))) {
        return knowns.get(i);
      }
    }
    if (value.hasRel() || !value.isSymbolic()) {
      return value;
    }
    Scalar replaced = value.with(value.args().stream().map(this::equated).toList(), null);
    return replaced.isSymbolic() ? value : replaced;
  }

  private static Scalar withArg(Scalar s, int index, Scalar arg) {
    List<Scalar> args = new ArrayList<>(s.args());
    args.set(index, arg);
    return s.with(args, null);
  }

  private static boolean isResult(Scalar choice, int index) {
    return index % 2 == 1 || index == choice.args().size() - 1;
  }

  /** Tells whether a value is one of several known ones. */
  private static boolean isChoice(Scalar s) {
    if (!s.isSymbolic()) {
      return false;
    }
    List<Scalar> options = new ArrayList<>();
    if (s.is(Op.ONLY)) {
      ((Rel.Blocks) s.rel()).blocks().forEach(block -> options.add(block.cells().get(0)));
    } else if (s.is(Op.COALESCE)) {
      options.addAll(s.args());
    } else if (s.is(Op.CONVERT)) {
      options.add(s.arg(0));
    } else if (s.is(Op.CASE)) {
      for (int i = 0; i < s.args().size(); i++) {
        options.add(isResult(s, i) ? s.arg(i) : Scalars.TRUE);
      }
    } else {
      return false;
    }
    return options.stream().allMatch(option -> !option.isSymbolic() || isChoice(option));
  }

  private Scalar distribute(Scalar s, int index) {
    return map(s.arg(index), s.type(), option -> resolve(Scalars.fold(withArg(s, index, option))));
  }

  /** Returns the choice among the results of an operation on each option. */
  private static Scalar map(Scalar choice, SqlType type, UnaryOperator<Scalar> operation) {
    if (!choice.isSymbolic()) {
      return operation.apply(choice);
    }
    if (choice.is(Op.CONVERT)) {
      return map(choice.arg(0), type, option -> operation.apply(withArg(choice, 0, option)));
    }
    List<Scalar> args = new ArrayList<>();
    if (choice.is(Op.ONLY)) {
      List<Rel.Select> blocks = ((Rel.Blocks) choice.rel()).blocks();
      List<Rel.Select> mapped =
          blocks.stream()
              .map(
                  block ->
                      block.refine(List.of(), List.of(map(block.cells().get(0), type, operation))))
              .toList();
      Scalar only = Certainty.like(choice, mapped, type);
      Scalar none = operation.apply(Scalars.constant(null, choice.type()));
      return none.isNull()
          ? only
          : Scalars.of(Op.CASE, type, Flattener.exists(blocks, cells -> Scalars.TRUE), only, none);
    }
    for (int i = 0; i < choice.args().size(); i++) {
      Scalar arg = choice.arg(i);
      if (choice.is(Op.COALESCE) && i < choice.args().size() - 1) {
        args.add(Scalars.isNotNull(arg));
      }
      args.add(choice.is(Op.COALESCE) || isResult(choice, i) ? map(arg, type, operation) : arg);
    }
    return Scalars.of(Op.CASE, type, args);
  }
}
