package dev.modata.logic.internal.reduce;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.modata.logic.internal.LimitExceededException;
import dev.modata.logic.internal.normal.Expr;
import dev.modata.logic.internal.normal.Exprs;
import dev.modata.logic.internal.normal.NormalProblem;
import dev.modata.logic.internal.normal.Row;
import dev.modata.logic.internal.normal.Unknowns;
import java.util.List;
import org.junit.jupiter.api.Test;

class EagerReductionTest {
  /** Written out, the first terms would fill the heap. The reduction must stop long before. */
  @Test
  void refusesAThreefoldSelfJoinBeforeExpandingIt() {
    Unknowns x = new Unknowns("x", 5000, Unknowns.Range.INTEGERS);
    List<Row> rows = List.of(new Row(5000), new Row(5000), new Row(5000));
    List<Expr> cells = rows.stream().map(row -> Exprs.unknown(x, Exprs.position(row))).toList();
    Expr none = Exprs.not(Exprs.exists(rows, Exprs.equal(Exprs.add(cells), Exprs.ONE)));
    NormalProblem problem =
        new NormalProblem(List.of(new NormalProblem.Assertion("a", none)), List.of());
    assertThatThrownBy(() -> EagerReduction.reduce(problem))
        .isInstanceOf(LimitExceededException.class)
        .satisfies(
            refusal ->
                assertThat(refusal.getStackTrace())
                    .anyMatch(frame -> frame.getMethodName().equals("count")));
  }
}
