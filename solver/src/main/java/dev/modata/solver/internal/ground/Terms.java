package dev.modata.solver.internal.ground;

import static dev.modata.solver.internal.model.Literals.FALSE;
import static dev.modata.solver.internal.model.Literals.TRUE;
import static dev.modata.solver.internal.model.Literals.not;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.Bindings;
import dev.modata.logic.internal.Expr;
import dev.modata.logic.internal.Expr.Op;
import dev.modata.logic.internal.Exprs;
import dev.modata.solver.internal.data.Calculator;
import dev.modata.solver.internal.model.LinearForm;
import java.util.ArrayList;
import java.util.List;

/** Grounds conditions to literals and numbers to linear forms, under the rows bound now. */
final class Terms {
  private final Workspace workspace;
  private final Calculator calculator;
  private final Circuit circuit;
  private final Definitions definitions;
  private final Scans scans;
  private final List<Bindings.Memo<Integer>> literals = new ArrayList<>();
  private final List<Bindings.Memo<LinearForm>> numbers = new ArrayList<>();

  Terms(Workspace workspace) {
    this.workspace = workspace;
    this.calculator = workspace.calculator;
    this.circuit = workspace.circuit;
    this.definitions = workspace.definitions;
    for (int i = 0; i < Polarity.values().length; i++) {
      literals.add(workspace.bindings.new Memo<>());
      numbers.add(workspace.bindings.new Memo<>());
    }
    this.scans = new Scans(workspace, this);
  }

  private static <T> Bindings.Memo<T> memo(List<Bindings.Memo<T>> memos, Polarity polarity) {
    return memos.get(polarity == Polarity.BOTH ? 0 : polarity == Polarity.POSITIVE ? 1 : 2);
  }

  /** Returns a literal that may be used in the directions of the polarity. */
  int literal(Expr condition, Polarity polarity) {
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
    return literal;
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
      case EXISTS -> scans.exists(node.arg(0), polarity);
      case DISTINCT -> workspace.keys.distinct(scans.tuples(node.args(), Polarity.BOTH));
      default -> throw new IllegalStateException(node.op() + " is no condition");
    };
  }

  private int junction(Expr node, Polarity polarity) {
    int decisive = node.op() == Op.AND ? FALSE : TRUE;
    if (isDecidedByKnownPart(node)) {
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

  private boolean isDecidedByKnownPart(Expr junction) {
    for (Expr part : junction.args()) {
      if (part.isKnown() && calculator.holds(part) == (junction.op() == Op.OR)) {
        return true;
      }
    }
    return false;
  }

  /** Returns a form that may err as the polarity allows. */
  LinearForm number(Expr node, Polarity polarity) {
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
      case IF -> choice(node, polarity);
      case APPLY -> workspace.cells.apply(node.function(), numbers(node.args(), Polarity.BOTH));
      case SUM -> scans.sum(node.arg(0), polarity);
      case MAX -> max(node, polarity);
      default -> throw new IllegalStateException(node.op() + " is no number");
    };
  }

  List<LinearForm> numbers(List<Expr> nodes, Polarity polarity) {
    List<LinearForm> forms = new ArrayList<>(nodes.size());
    for (Expr node : nodes) {
      forms.add(number(node, polarity));
    }
    return forms;
  }

  LinearForm times(Rational factor, Expr node, Polarity polarity) {
    return factor.signum() == 0
        ? LinearForm.ZERO
        : number(node, polarity.times(factor.signum())).times(factor);
  }

  private LinearForm choice(Expr node, Polarity polarity) {
    Expr test = node.arg(0);
    if (test.isKnown()) {
      return number(node.arg(calculator.holds(test) ? 1 : 2), polarity);
    }
    if (test.op() == Op.AND && isDecidedByKnownPart(test)) {
      return number(node.arg(2), polarity);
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
    circuit.use(literal, ofTest);
    return definitions.choice(literal, then, otherwise, polarity);
  }

  private LinearForm max(Expr node, Polarity polarity) {
    List<Definitions.Option> options = new ArrayList<>();
    for (Expr each : node.args()) {
      if (each.isKnown() && each.scans()) {
        Scan scan = scans.plan(each);
        if (calculator.holds(scan.exists.get())) {
          options.add(new Definitions.Option(TRUE, number(scan.max.get(), polarity)));
        }
      } else {
        for (Scans.Tuple tuple : scans.tuples(List.of(each), polarity)) {
          options.add(new Definitions.Option(tuple.guard(), tuple.values().get(0)));
        }
      }
    }
    return definitions.max(options, polarity);
  }

  /** Makes the condition hold where the guard does. */
  void imply(int guard, Expr condition) {
    circuit.clause(guard, literal(condition, Polarity.POSITIVE));
  }

  /** Makes the condition fail where the guard holds. */
  void forbid(int guard, Expr condition) {
    imply(guard, Exprs.not(condition));
  }
}
