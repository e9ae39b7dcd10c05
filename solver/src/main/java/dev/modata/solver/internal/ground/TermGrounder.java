package dev.modata.solver.internal.ground;

import static dev.modata.solver.internal.model.Literals.FALSE;
import static dev.modata.solver.internal.model.Literals.TRUE;
import static dev.modata.solver.internal.model.Literals.not;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.normal.Bindings;
import dev.modata.logic.internal.normal.Expr;
import dev.modata.logic.internal.normal.Expr.Op;
import dev.modata.solver.internal.data.Calculator;
import dev.modata.solver.internal.ground.lazy.LazyCeiling;
import dev.modata.solver.internal.ground.lazy.Reachability;
import dev.modata.solver.internal.ground.state.Circuit;
import dev.modata.solver.internal.ground.state.DefinedNumbers;
import dev.modata.solver.internal.ground.state.DistinctTuples.Tuple;
import dev.modata.solver.internal.ground.state.Polarity;
import dev.modata.solver.internal.ground.state.Scan;
import dev.modata.solver.internal.ground.state.Terms;
import dev.modata.solver.internal.ground.state.Workspace;
import dev.modata.solver.internal.model.LinearForm;
import java.util.ArrayList;
import java.util.List;

/** Grounds conditions to literals and numbers to linear forms, under the rows bound now. */
final class TermGrounder implements Terms {
  private final Workspace workspace;
  private final Calculator calculator;
  private final Circuit circuit;
  private final DefinedNumbers definitions;
  private final ScanMethods methods;
  private final NonlinearGrounder nonlinear;
  private final PiecewiseLines lines;
  private final List<Bindings.Memo<Integer>> literals = new ArrayList<>();
  private final List<Bindings.Memo<LinearForm>> numbers = new ArrayList<>();

  TermGrounder(Workspace workspace) {
    this.workspace = workspace;
    this.calculator = workspace.calculator;
    this.circuit = workspace.circuit;
    this.definitions = workspace.definitions;
    for (int i = 0; i < Polarity.values().length; i++) {
      literals.add(workspace.bindings.new Memo<>());
      numbers.add(workspace.bindings.new Memo<>());
    }
    this.nonlinear = new NonlinearGrounder(workspace, this);
    this.lines = new PiecewiseLines(workspace, this);
    this.methods = new ScanMethods(workspace, this);
  }

  private static <T> Bindings.Memo<T> memo(List<Bindings.Memo<T>> memos, Polarity polarity) {
    return memos.get(polarity == Polarity.BOTH ? 0 : polarity == Polarity.POSITIVE ? 1 : 2);
  }

  @Override
  public int literal(Expr condition, Polarity polarity) {
    if (condition.isKnown()) {
      return calculator.holds(condition) ? TRUE : FALSE;
    }
    if (condition.op() == Op.NOT) {
      return not(literal(condition.arg(0), polarity.flip()));
    }
    Bindings.Memo<Integer> memo = memo(literals, polarity);
    Integer literal = memo.get(condition);
    if (literal == null) {
      literal = newLiteral(condition, polarity);
      memo.put(condition, literal);
    }
    return circuit.settled(literal);
  }

  private int newLiteral(Expr node, Polarity polarity) {
    workspace.countWork();
    return switch (node.op()) {
      case AT_MOST ->
          circuit.atMostZero(
              number(node.arg(0), polarity.flip()).minus(number(node.arg(1), polarity)));
      case EQUAL ->
          circuit.isZero(
              number(node.arg(0), Polarity.BOTH).minus(number(node.arg(1), Polarity.BOTH)));
      case AND, OR -> junction(node, polarity);
      case IF -> {
        int test = literal(node.arg(0), Polarity.BOTH);
        int then = test == FALSE ? FALSE : literal(node.arg(1), polarity);
        int otherwise = test == TRUE ? FALSE : literal(node.arg(2), polarity);
        yield circuit.or(circuit.and(test, then), circuit.and(not(test), otherwise));
      }
      case EXISTS -> exists(node.arg(0), polarity);
      case REACHED -> Reachability.literal(node, polarity, workspace, this);
      case DISTINCT -> {
        workspace.ledger.current().note("all different", List.of());
        yield workspace.keys.distinct(tuples(node.args(), Polarity.BOTH));
      }
      default -> throw new IllegalStateException(node.op() + " is no condition");
    };
  }

  private int junction(Expr node, Polarity polarity) {
    int decisive = node.op() == Op.AND ? FALSE : TRUE;
    if (workspace.isDecidedByKnownPart(node)) {
      return decisive;
    }
    int[] parts = new int[node.args().size()];
    for (int i = 0; i < parts.length; i++) {
      parts[i] = literal(node.arg(i), polarity);
      if (parts[i] == decisive) {
        return decisive;
      }
    }
    return node.op() == Op.AND ? circuit.and(parts) : circuit.or(parts);
  }

  @Override
  public LinearForm number(Expr node, Polarity polarity) {
    if (node.isKnown()) {
      return LinearForm.constant(calculator.value(node));
    }
    if (node.op() == Op.UNKNOWN) {
      int index = Math.toIntExact(calculator.value(node.arg(0)).longValueExact());
      return workspace.cells.member(node.family(), index);
    }
    if (node.isCondition()) {
      return circuit.indicator(literal(node, polarity), polarity);
    }
    Bindings.Memo<LinearForm> memo = memo(numbers, polarity);
    LinearForm form = memo.get(node);
    if (form == null) {
      form = newNumber(node, polarity);
      memo.put(node, form);
    }
    return form;
  }

  private LinearForm newNumber(Expr node, Polarity polarity) {
    workspace.countWork();
    return switch (node.op()) {
      case ADD -> {
        LinearForm.Builder sum = new LinearForm.Builder();
        for (Expr term : node.args()) {
          sum.add(number(term, polarity));
        }
        yield sum.build();
      }
      case MULTIPLY -> times(calculator.value(node.arg(0)), node.arg(1), polarity);
      case DIVIDE -> {
        Rational divisor = calculator.value(node.arg(1));
        yield times(
            divisor.signum() == 0 ? divisor : Rational.ONE.divide(divisor), node.arg(0), polarity);
      }
      case FLOOR -> definitions.floor(number(node.arg(0), polarity));
      case PRODUCT, QUOTIENT, ROOT -> nonlinear.number(node, polarity);
      case IF -> {
        Expr square = nonlinear.asSquare(node);
        yield square == null ? choice(node, polarity) : number(square, polarity);
      }
      case APPLY -> workspace.cells.apply(node.function(), numbers(node.args(), Polarity.BOTH));
      case SUM -> methods.first(node.arg(0), false, plan -> plan.sum(polarity));
      case MAX -> max(node, polarity);
      default -> throw new IllegalStateException(node.op() + " is no number");
    };
  }

  private List<LinearForm> numbers(List<Expr> nodes, Polarity polarity) {
    List<LinearForm> forms = new ArrayList<>(nodes.size());
    for (Expr node : nodes) {
      forms.add(number(node, polarity));
    }
    return forms;
  }

  @Override
  public int exists(Expr each, Polarity polarity) {
    return methods.first(each, false, plan -> plan.exists(polarity, circuit));
  }

  private List<Tuple> tuples(List<Expr> comprehensions, Polarity polarity) {
    List<Tuple> tuples = new ArrayList<>();
    comprehensions.forEach(each -> addTuples(each, polarity, tuples));
    return tuples;
  }

  @Override
  public void addTuples(Expr each, Polarity polarity, List<Tuple> tuples) {
    if (!each.rows().isEmpty()) {
      methods.first(each, true, plan -> plan.addTuples(polarity, tuples) ? tuples : null);
      return;
    }
    int guard = literal(each.where(), Polarity.BOTH);
    if (guard != FALSE) {
      tuples.add(new Tuple(guard, numbers(each.values(), polarity)));
    }
  }

  private LinearForm choice(Expr node, Polarity polarity) {
    Expr test = node.arg(0);
    if (test.isKnown()) {
      return number(node.arg(calculator.holds(test) ? 1 : 2), polarity);
    }
    if (test.op() == Op.AND && workspace.isDecidedByKnownPart(test)) {
      return number(node.arg(2), polarity);
    }
    LinearForm piecewise = lines.ground(node, polarity);
    if (piecewise != null) {
      return piecewise;
    }
    LinearForm then = number(node.arg(1), polarity);
    LinearForm otherwise = number(node.arg(2), polarity);
    // Where one branch is never below the other, the result errs the way that the test does.
    LinearForm gain = then.minus(otherwise);
    Rational least = gain.low(workspace.model);
    Rational most = gain.high(workspace.model);
    Polarity ofTest =
        least != null && least.signum() >= 0
            ? polarity
            : most != null && most.signum() <= 0 ? polarity.flip() : Polarity.BOTH;
    int literal = literal(test, ofTest);
    if (gain.size() > 1 && circuit.vanishesWithout(literal, gain)) {
      return then;
    }
    circuit.use(literal, ofTest);
    if (workspace.nonlinear.isExpected()
        && then.size() == 1
        && then.offset().signum() == 0
        && otherwise.equals(LinearForm.ZERO)) {
      // All multiples of a held stock's share read one variable, so that their squares stay few.
      Rational factor = then.scale();
      return definitions
          .choice(literal, then.primitive(), otherwise, polarity.times(factor.signum()))
          .times(factor);
    }
    return definitions.choice(literal, then, otherwise, polarity);
  }

  private LinearForm max(Expr node, Polarity polarity) {
    List<DefinedNumbers.Option> options = new ArrayList<>();
    for (Expr each : node.args()) {
      if (each.isKnown() && each.scans()) {
        Scan scan = workspace.scan(each);
        if (calculator.holds(scan.exists.get())) {
          options.add(new DefinedNumbers.Option(TRUE, number(scan.max.get(), polarity)));
        }
      } else if (polarity == Polarity.NEGATIVE && LazyCeiling.fits(each, workspace)) {
        options.add(new DefinedNumbers.Option(TRUE, LazyCeiling.over(each, this)));
      } else {
        for (Tuple tuple : tuples(List.of(each), polarity)) {
          options.add(new DefinedNumbers.Option(tuple.guard(), tuple.values().get(0)));
        }
      }
    }
    return definitions.max(options, polarity);
  }

  @Override
  public void imply(int guard, Expr condition) {
    circuit.clause(guard, literal(condition, Polarity.POSITIVE));
  }

  @Override
  public void require(Expr condition, boolean value) {
    if (condition.op() == Op.NOT) {
      require(condition.arg(0), !value);
      return;
    }
    Polarity polarity = value ? Polarity.POSITIVE : Polarity.NEGATIVE;
    Bindings.Memo<Integer> memo = memo(literals, polarity);
    if (!condition.isKnown() && memo.get(condition) == null && requireParts(condition, value)) {
      memo.put(condition, value ? TRUE : FALSE);
    } else {
      int literal = literal(condition, polarity);
      circuit.clause(TRUE, value ? literal : not(literal));
    }
  }

  /** Gives a condition its value with no literal for it, and tells whether that could be done. */
  private boolean requireParts(Expr node, boolean value) {
    workspace.countWork();
    Polarity polarity = value ? Polarity.POSITIVE : Polarity.NEGATIVE;
    if (node.op() == Op.AND || node.op() == Op.OR) {
      boolean each = value == (node.op() == Op.AND);
      if (workspace.isDecidedByKnownPart(node) || (!each && unknownParts(node) > 1)) {
        return false;
      }
      for (Expr part : node.args()) {
        if (!part.isKnown()) {
          require(part, value);
        }
      }
    } else if (node.op() == Op.IF && node.arg(0).isKnown()) {
      require(node.arg(calculator.holds(node.arg(0)) ? 1 : 2), value);
    } else if (node.op() == Op.EXISTS && !value) {
      methods.first(node.arg(0), false, plan -> plan.forbid(circuit) ? plan : null);
    } else if (node.op() == Op.AT_MOST) {
      circuit.requireAtMostZero(
          number(node.arg(0), polarity.flip()).minus(number(node.arg(1), polarity)), value);
    } else if (node.op() == Op.EQUAL && value) {
      circuit.requireZero(
          number(node.arg(0), Polarity.BOTH).minus(number(node.arg(1), Polarity.BOTH)));
    } else {
      return false;
    }
    return true;
  }

  private static int unknownParts(Expr junction) {
    int count = 0;
    for (Expr part : junction.args()) {
      count += part.isKnown() ? 0 : 1;
    }
    return count;
  }
}
