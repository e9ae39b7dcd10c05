package dev.modata.solver.internal.search;

import static org.assertj.core.api.Assertions.assertThat;

import dev.modata.solver.internal.kernel.Kernel;
import dev.modata.solver.internal.kernel.Theory;
import dev.modata.solver.internal.kernel.Trail;
import dev.modata.solver.internal.kernel.Views;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class PropagationTest {
  private final Propagation propagation = new Propagation(4, Models.run(0), null);
  private final Trail trail = propagation.trail();

  private int[] decideLiterals(int count) {
    int[] literals = new int[count];
    for (int i = 0; i < count; i++) {
      literals[i] = propagation.newLiteral();
      trail.decide(literals[i], 1);
      assertThat(propagation.propagate()).isTrue();
    }
    return literals;
  }

  @Test
  void tellsATheoryOfEachJumpBelowTheLevelItLastHeardOf() {
    List<Integer> heard = new ArrayList<>();
    Theory listener =
        new Theory() {
          @Override
          public boolean propagate() {
            return true;
          }

          @Override
          public void backtrack(int level) {
            heard.add(level);
          }
        };
    propagation.newVariable(1, 1);
    int id = propagation.register(listener, Kernel.Cost.CHEAP);
    propagation.propagate();
    decideLiterals(8);
    propagation.backtrack(7);
    propagation.schedule(id);
    propagation.propagate();
    propagation.backtrack(5);
    propagation.backtrack(3);
    assertThat(heard).containsExactly(5, 3);
  }

  @Test
  void jumpsBackToWhereALateClausePropagates() {
    propagation.newVariable(1, 1);
    int[] literals = decideLiterals(5);
    propagation.addClause(literals[1] ^ 1, literals[3] ^ 1);
    assertThat(propagation.propagate()).isTrue();
    assertThat(trail.level()).isEqualTo(2);
    assertThat(trail.isFalse(literals[3])).isTrue();
  }

  @Test
  void snapsBoundsToAValueSet() {
    propagation.newVariable(1, 1);
    int variable = propagation.newVariable(0, 100);
    propagation.restrict(variable, new long[] {-4, 3, 10, 20, 90, 200});
    propagation.restrict(variable, new long[] {3, 20, 50, 90});
    trail.decide(Views.plus(variable), 4);
    assertThat(trail.low(variable)).isEqualTo(20);
    assertThat(trail.high(variable)).isEqualTo(90);
    assertThat(trail.weakest(Views.plus(variable), 20)).isEqualTo(4);
  }
}
