package dev.modata.sql.internal.explain;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.normal.Assignment;
import dev.modata.logic.internal.normal.Unknowns;
import dev.modata.logic.internal.normal.Written;
import dev.modata.solver.Options;
import dev.modata.solver.Status;
import dev.modata.solver.internal.drive.Answer;
import dev.modata.solver.internal.drive.Driver;
import dev.modata.sql.ScriptException;
import dev.modata.sql.internal.bind.BoundGoal;
import dev.modata.sql.internal.catalog.Catalog;
import dev.modata.sql.internal.catalog.Goal;
import dev.modata.sql.internal.syntax.Place;
import dev.modata.sql.internal.translate.Translation;
import dev.modata.sql.internal.tree.Family;
import dev.modata.sql.internal.tree.Rewrite;
import dev.modata.sql.internal.tree.Scalar;
import dev.modata.sql.internal.tree.Scalar.Op;
import dev.modata.sql.internal.tree.Scalars;
import dev.modata.sql.internal.tree.SqlType;
import dev.modata.sql.internal.tree.SqlType.Kind;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Finds how far a known bound must move to end a conflict. An unknown amount is added to the bound,
 * and its magnitude is minimised.
 */
public final class Remedies extends Rewrite {
  private static final int MOST_BOUNDS = 6;
  private static final Duration BUDGET = Duration.ofSeconds(10);

  private final List<Scalar> comparisons = new ArrayList<>();

  private Remedies() {}

  static Options within(Duration budget, Options options) {
    Duration limit = options.timeLimit().filter(left -> left.compareTo(budget) < 0).orElse(budget);
    return options.withTimeLimit(limit).withGap(0).withProgress(unused -> {});
  }

  /** Returns a sentence for each of a goal's bounds that can end the conflict on its own. */
  public static List<String> find(
      Catalog catalog,
      BoundGoal goal,
      List<BoundGoal> all,
      List<BoundGoal> conflict,
      Supplier<Options> remaining) {
    Remedies walk = new Remedies();
    walk.apply(goal.value());
    List<String> sentences = new ArrayList<>();
    for (Scalar comparison : goal.key() != null ? List.<Scalar>of() : walk.comparisons) {
      Rational move = move(catalog, goal, comparison, all, remaining);
      boolean suffices = move != null;
      if (move == null && conflict.size() < all.size()) {
        move = move(catalog, goal, comparison, conflict, remaining);
      }
      if (move != null && move.signum() != 0) {
        sentences.add(
            sentence(comparison, move, goal.goal().query())
                + (suffices ? "" : ", though another conflict remains"));
      }
    }
    return sentences;
  }

  @Override
  protected Scalar change(Scalar s) {
    if ((s.is(Op.AT_MOST) || s.is(Op.LESS) || s.is(Op.EQUAL))
        && s.arg(0).varies() != s.arg(1).varies()) {
      Scalar bound = s.arg(side(s));
      boolean movable =
          bound.type().isExactNumber()
              && !bound.isNull()
              && (bound.is(Op.CONSTANT) || !s.is(Op.EQUAL));
      if (movable && comparisons.size() < MOST_BOUNDS) {
        comparisons.add(s);
      }
    }
    return descend(s);
  }

  private static int side(Scalar comparison) {
    return comparison.arg(0).varies() ? 1 : 0;
  }

  private static @Nullable Rational move(
      Catalog catalog,
      BoundGoal goal,
      Scalar comparison,
      List<BoundGoal> goals,
      Supplier<Options> remaining) {
    int side = side(comparison);
    Scalar bound = comparison.arg(side);
    SqlType other = comparison.arg(1 - side).type();
    // A bound moves in the steps of what it bounds, but a constant may first need to reach them.
    SqlType type =
        other.is(Kind.FRACTION) ? SqlType.ROUNDED : SqlType.decimal(other.scale(), false);
    Rational start =
        bound.payload() instanceof Rational constant
            ? constant.divide(type.unit()).floor().multiply(type.unit())
            : null;
    Family amount = new Family("move", type, Unknowns.Range.INTEGERS, 1);
    Scalar move = Scalars.member(amount, Scalars.integer(0));
    Scalar moved =
        Scalars.of(
            Op.ADD,
            bound.type().widen(type),
            start == null ? bound : Scalars.constant(start, type),
            move);
    Scalar relaxed =
        comparison.with(
            side == 0 ? List.of(moved, comparison.arg(1)) : List.of(comparison.arg(0), moved),
            null);
    Scalar value =
        new Rewrite() {
          @Override
          protected Scalar change(Scalar s) {
            return s.equals(comparison) ? relaxed : descend(s);
          }
        }.apply(goal.value());
    List<BoundGoal> variant = new ArrayList<>(goals);
    variant.set(goals.indexOf(goal), goal.with(value));
    Goal least =
        new Goal("move", Goal.Sense.MINIMIZE, goal.goal().query(), null, goal.goal().origin());
    variant.add(new BoundGoal(least, Scalars.of(Op.ABS, type, move), null, goal.original()));
    Translation translation;
    Answer answer;
    try {
      translation = Translation.apart(catalog, variant);
      answer = Driver.solve(translation.problem(), within(BUDGET, remaining.get()));
    } catch (ScriptException | Written.Refusal unsupported) {
      return null;
    }
    Assignment assignment = answer.assignment();
    if (answer.status() != Status.OPTIMAL || assignment == null) {
      return null;
    }
    Rational found =
        assignment.get(translation.members().unknowns(amount), 0).multiply(type.unit());
    return start == null ? found : start.add(found).subtract(bound.number());
  }

  private static String sentence(Scalar comparison, Rational move, Place goal) {
    Scalar bound = comparison.arg(side(comparison));
    String change = move.signum() > 0 ? "rise" : "fall";
    String where = "in " + comparison.place(goal).quote() + ", ";
    return bound.payload() instanceof Rational constant
        ? where
            + "the bound must "
            + change
            + " from "
            + digits(constant)
            + " to "
            + digits(constant.add(move))
        : where + bound.place(goal).quote() + " must " + change + " by " + digits(move.abs());
  }

  static String digits(Rational number) {
    return number.toDecimal().map(BigDecimal::toPlainString).orElse(number.toString());
  }
}
