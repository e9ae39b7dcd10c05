package dev.modata.sql.internal.pushdown;

import dev.modata.logic.Rational;
import dev.modata.solver.internal.model.ScoreError;
import dev.modata.solver.internal.pricing.Candidates;
import dev.modata.solver.internal.pricing.SumProgram;
import dev.modata.solver.internal.pricing.SumProgram.SumForm;
import dev.modata.solver.internal.pricing.SumProgram.SumLimit;
import dev.modata.solver.internal.pricing.SumProgram.TermTotal;
import dev.modata.sql.internal.bind.BoundGoal;
import dev.modata.sql.internal.catalog.Goal;
import dev.modata.sql.internal.db.Database;
import dev.modata.sql.internal.translate.Flattener;
import dev.modata.sql.internal.tree.Family;
import dev.modata.sql.internal.tree.Rel;
import dev.modata.sql.internal.tree.Scalar;
import dev.modata.sql.internal.tree.Scalar.Op;
import dev.modata.sql.internal.tree.Scalars;
import dev.modata.sql.internal.tree.SqlType;
import dev.modata.sql.internal.tree.SqlType.Kind;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Reads from the goals what they say about sums over picked rows. A form equals its expression
 * wherever that is not NULL, and an assertion that is true has no NULL on either side of a
 * comparison, so every limit holds in every solution. What has no such form is left out.
 */
final class SumReader {
  /** A larger table at hand would slow each round of pricing more than it helps. */
  private static final int MOST_ROWS_AT_HAND = 100_000;

  private static final Scalar ONE = Scalars.integer(1);

  private final Database database;
  private final List<OpenPick> open;
  private final ConstantFolding constants;
  private final List<Family> families = new ArrayList<>();
  private final List<PickCandidates> pools = new ArrayList<>();
  private final List<SumLimit> limits = new ArrayList<>();

  private SumReader(Database database, List<OpenPick> open) {
    this.database = database;
    this.open = open;
    this.constants = new ConstantFolding(database, null);
  }

  /** Returns a program with a table for each open pick, or null if the objective has no form. */
  static @Nullable SumProgram of(Database database, List<BoundGoal> goals, List<OpenPick> open) {
    SumReader sums = new SumReader(database, open);
    for (OpenPick pick : open) {
      sums.pool(pick.family(), pick.rows());
    }
    SumForm cost = null;
    for (BoundGoal bound : goals) {
      Goal goal = bound.goal();
      if (bound.key() != null || (goal.sense() != Goal.Sense.HOLD && cost != null)) {
        continue;
      }
      Scalar flat = new Flattener(goal.query()).flatten(bound.value());
      if (goal.sense() == Goal.Sense.HOLD) {
        sums.require(flat, true, goal.name());
      } else {
        boolean least = goal.sense() == Goal.Sense.MINIMIZE;
        cost = times(sums.form(flat), least ? Rational.ONE : Rational.MINUS_ONE);
        if (cost == null) {
          return null;
        }
      }
    }
    return new SumProgram(List.<Candidates>copyOf(sums.pools), sums.limits, cost);
  }

  /** Adds limits that hold if a condition has the given truth value. */
  private void require(Scalar s, boolean truth, String name) {
    if (s.is(Op.NOT)) {
      require(s.arg(0), !truth, name);
    } else if (s.is(truth ? Op.AND : Op.OR)) {
      s.args().forEach(arg -> require(arg, truth, name));
    } else if (s.is(Op.EXISTS)) {
      limitCount(total(s, block -> ONE), truth, name);
    } else if (s.is(Op.EQUAL) && truth) {
      order(s.arg(0), s.arg(1), false, name);
      order(s.arg(1), s.arg(0), false, name);
    } else if (s.is(Op.AT_MOST) || s.is(Op.LESS)) {
      order(s.arg(truth ? 0 : 1), s.arg(truth ? 1 : 0), s.is(Op.LESS) == truth, name);
    }
  }

  private void order(Scalar low, Scalar high, boolean strict, String name) {
    if (!low.type().isExactNumber() || !(low.isSymbolic() || high.isSymbolic())) {
      return;
    }
    Scalar unknown = widened(low.isSymbolic() ? low : high);
    Scalar known = constants.apply(low.isSymbolic() ? high : low);
    Rational sign = low.isSymbolic() ? Rational.ONE : Rational.MINUS_ONE;
    if (unknown.is(Op.MEAN) && known.is(Op.CONSTANT) && !known.isNull()) {
      SumForm expected = times(form(unknown.arg(1)), known.number().negate());
      limit(times(plus(form(unknown.arg(0)), expected), sign), strict, name);
    } else if ((unknown.is(Op.MAX) || unknown.is(Op.MIN)) && known.is(Op.CONSTANT)) {
      // A greatest value below a bound puts every row there, and one above it at least one row.
      boolean every = unknown.is(Op.MAX) == low.isSymbolic();
      Function<Scalar, Scalar> meets =
          cell ->
              Scalars.test(
                  strict ? Op.LESS : Op.AT_MOST,
                  low.isSymbolic() ? cell : known,
                  low.isSymbolic() ? known : cell);
      SumForm count =
          total(
              unknown,
              block -> {
                Scalar test = meets.apply(block.cells().get(0));
                return where(every ? Scalars.not(test) : test, ONE);
              });
      limitCount(count, !every, name);
    } else {
      limit(plus(form(low), times(form(high), Rational.MINUS_ONE)), strict, name);
    }
  }

  /** Adds that a count is positive, or else that it is zero. */
  private void limitCount(@Nullable SumForm count, boolean positive, String name) {
    limit(positive ? times(count, Rational.MINUS_ONE) : count, positive, name);
  }

  /** Adds that a form is at most zero, or below it, rounded to the values that it can take. */
  private void limit(@Nullable SumForm form, boolean strict, String name) {
    if (form == null || form.multiples().isEmpty()) {
      return;
    }
    Rational most = form.constant().negate();
    if (form.step().signum() > 0) {
      Rational steps = most.divide(form.step());
      most =
          (strict ? steps.ceiling().subtract(Rational.ONE) : steps.floor()).multiply(form.step());
    }
    SumForm rounded = new SumForm(most.negate(), form.multiples(), form.step());
    if (isModerate(rounded)) {
      limits.add(new SumLimit(name, rounded));
    }
  }

  /** Tells whether floating point can work with a form, and neither overflow nor lose a part. */
  private static boolean isModerate(SumForm form) {
    return Math.abs(form.constant().doubleValue()) < ScoreError.HUGE
        && form.multiples().values().stream()
            .mapToDouble(multiple -> Math.abs(multiple.doubleValue()))
            .allMatch(size -> size < ScoreError.HUGE && size > 1 / ScoreError.HUGE);
  }

  /** Returns a number without the conversions that leave its value as it is. */
  private static Scalar widened(Scalar s) {
    return s.is(Op.CONVERT) && s.arg(0).type().isExactNumber() ? widened(s.arg(0)) : s;
  }

  private @Nullable SumForm form(Scalar number) {
    Scalar s = widened(number);
    if (!s.type().isExactNumber()) {
      return null;
    }
    if (!s.isSymbolic()) {
      return constants.apply(s).payload() instanceof Rational value ? constant(value) : null;
    }
    return switch (s.op()) {
      case ADD -> plus(form(s.arg(0)), form(s.arg(1)));
      case SUBTRACT -> plus(form(s.arg(0)), times(form(s.arg(1)), Rational.MINUS_ONE));
      case MULTIPLY, DIVIDE -> {
        int known = s.is(Op.MULTIPLY) && s.arg(1).isSymbolic() ? 0 : 1;
        SumForm factor = s.arg(known).isSymbolic() ? null : form(s.arg(known));
        if (factor == null || factor.constant().signum() == 0) {
          yield null;
        }
        Rational by = factor.constant();
        yield times(form(s.arg(1 - known)), s.is(Op.MULTIPLY) ? by : Rational.ONE.divide(by));
      }
      case SUM -> total(s, block -> block.cells().get(0));
      case COALESCE -> isSumOrZero(s) ? form(s.arg(0)) : null;
      default -> null;
    };
  }

  /** Tells whether a value is a sum, or zero where that sum has no rows, as its form is. */
  private static boolean isSumOrZero(Scalar number) {
    Scalar s = widened(number);
    return s.is(Op.SUM)
        || (s.is(Op.COALESCE)
            && s.args().size() == 2
            && Rational.ZERO.equals(widened(s.arg(1)).payload())
            && isSumOrZero(s.arg(0)));
  }

  /** Returns the total of a number over the rows of a subquery. */
  private @Nullable SumForm total(Scalar subquery, Function<Rel.Select, Scalar> number) {
    if (!(subquery.rel() instanceof Rel.Blocks blocks)) {
      return null;
    }
    SumForm total = constant(Rational.ZERO);
    for (Rel.Select block : blocks.blocks()) {
      total = plus(total, total(block, number.apply(block)));
    }
    return total;
  }

  private @Nullable SumForm total(Rel.Select block, Scalar cell) {
    if (!cell.type().isExactNumber()) {
      return null;
    }
    if (!block.isSymbolic()) {
      Rel cells = block.refine(List.of(), List.of(cell));
      return form(orZero(Scalars.over(Op.SUM, cell.type(), cells)));
    }
    Scalar term = orZero(where(Scalars.and(block.where()), cell));
    if (term.isSymbolic()
        || block.copies().size() != 1
        || block.inputs().size() != 1
        || !(block.inputs().get(0) instanceof Rel.Frozen rows)
        || !block.copies().get(0).arg(0).matches(rows.position())) {
      return null;
    }
    int table = pool(block.copies().get(0).family(), rows);
    int index = table < 0 ? -1 : pools.get(table).indexOf(constants.apply(term), rows);
    Rational step = cell.type().is(Kind.FRACTION) ? Rational.ZERO : cell.type().unit();
    return index < 0
        ? null
        : new SumForm(Rational.ZERO, Map.of(new TermTotal(table, index), Rational.ONE), step);
  }

  /** Returns the index of a family's pool, or -1 if it gets none. */
  private int pool(Family family, Rel.Frozen rows) {
    int known = families.indexOf(family);
    if (known >= 0) {
      return pools.get(known).reads(rows) ? known : -1;
    }
    OpenPick pick =
        open.stream().filter(each -> each.family().equals(family)).findAny().orElse(null);
    if (pick == null && rows.size() > MOST_ROWS_AT_HAND) {
      return -1;
    }
    int most = (int) Objects.requireNonNull(family.range().high()).longValueExact();
    families.add(family);
    pools.add(new PickCandidates(database, rows, most, pick));
    return pools.size() - 1;
  }

  private static Scalar where(Scalar condition, Scalar value) {
    SqlType type = value.type();
    return condition.isTrue()
        ? value
        : Scalars.of(Op.CASE, type, condition, value, Scalars.constant(Rational.ZERO, type));
  }

  private static Scalar orZero(Scalar value) {
    return Scalars.of(
        Op.COALESCE, value.type(), value, Scalars.constant(Rational.ZERO, value.type()));
  }

  private static SumForm constant(Rational value) {
    return new SumForm(value, Map.of(), Rational.ZERO);
  }

  private static @Nullable SumForm times(@Nullable SumForm form, Rational factor) {
    if (form == null) {
      return null;
    }
    Map<TermTotal, Rational> multiples = new LinkedHashMap<>(form.multiples());
    multiples.replaceAll((total, multiple) -> multiple.multiply(factor));
    multiples.values().removeIf(multiple -> multiple.signum() == 0);
    SumForm product =
        new SumForm(
            form.constant().multiply(factor), multiples, form.step().multiply(factor.abs()));
    return isModerate(product) ? product : null;
  }

  private static @Nullable SumForm plus(@Nullable SumForm a, @Nullable SumForm b) {
    if (a == null || b == null) {
      return null;
    }
    Map<TermTotal, Rational> multiples = new LinkedHashMap<>(a.multiples());
    b.multiples().forEach((total, multiple) -> multiples.merge(total, multiple, Rational::add));
    multiples.values().removeIf(multiple -> multiple.signum() == 0);
    Rational step;
    if (a.multiples().isEmpty() || b.multiples().isEmpty()) {
      step = a.multiples().isEmpty() ? b.step() : a.step();
    } else {
      step = a.step().signum() * b.step().signum() == 0 ? Rational.ZERO : a.step().gcd(b.step());
    }
    return new SumForm(a.constant().add(b.constant()), multiples, step);
  }
}
