package dev.modata.sql.internal.pushdown;

import dev.modata.solver.Options;
import dev.modata.solver.internal.drive.Answer;
import dev.modata.sql.internal.bind.BoundGoal;
import dev.modata.sql.internal.translate.Translation;
import java.util.List;
import java.util.function.UnaryOperator;

/**
 * Goals that were solved over the rows at hand.
 *
 * @param answers the best first, and then its alternatives
 */
public record Attempt(List<BoundGoal> goals, Translation translation, List<Answer> answers) {
  /** Solves over the rows at hand. */
  public interface Attempts {
    Attempt solve(List<BoundGoal> goals, UnaryOperator<Options> adjustment);
  }

  Answer best() {
    return answers.get(0);
  }

  Attempt withOnly(Answer answer) {
    return new Attempt(goals, translation, List.of(answer));
  }
}
