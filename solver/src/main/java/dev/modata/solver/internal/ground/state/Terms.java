package dev.modata.solver.internal.ground.state;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.normal.Expr;
import dev.modata.solver.internal.ground.state.DistinctTuples.Tuple;
import dev.modata.solver.internal.model.LinearForm;
import java.util.List;

/**
 * What a method of grounding asks for the parts of a comprehension that it leaves over. Each call
 * grounds its node under the rows that are bound now.
 */
public interface Terms {
  /** Returns a literal that may be used in the directions of the polarity. */
  int literal(Expr condition, Polarity polarity);

  /** Returns a form that may err as the polarity allows. */
  LinearForm number(Expr node, Polarity polarity);

  /** Returns the literal for whether a comprehension yields anything. */
  int exists(Expr each, Polarity polarity);

  /** Lists what a comprehension may yield, with values of the given polarity. */
  void addTuples(Expr each, Polarity polarity, List<Tuple> tuples);

  /** Makes the condition hold where the guard does. */
  void imply(int guard, Expr condition);

  /** Gives the condition this value in every solution, with no literal where none is needed. */
  void require(Expr condition, boolean value);

  default LinearForm times(Rational factor, Expr node, Polarity polarity) {
    return factor.signum() == 0
        ? LinearForm.ZERO
        : number(node, polarity.times(factor.signum())).times(factor);
  }
}
