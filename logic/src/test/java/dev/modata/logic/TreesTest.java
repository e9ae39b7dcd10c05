package dev.modata.logic;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.api.Test;

class TreesTest {
  private final Variable x = Variable.integer("x");
  private final Valuation xIsTwo = variable -> Rational.of(2);
  private final Table numbers = Table.of(Term.of(5), x, Term.of(2), Term.of(9));
  private final Table pairs = Table.ofColumns(new long[] {1, 1, 3}, new long[] {7, 4, 0});

  @Test
  void illTypedTreesAreRefused() {
    Term pair = Term.tuple(x, x);
    assertThatThrownBy(() -> pair.plus(1)).hasMessage("expected number but found (number, number)");
    assertThatThrownBy(x::left).hasMessage("expected a pair but found a number");
    assertThatThrownBy(() -> numbers.union(pairs)).isInstanceOf(IllegalArgumentException.class);
    assertThatThrownBy(() -> x.in(pairs)).isInstanceOf(IllegalArgumentException.class);
    assertThatThrownBy(() -> Table.of(x, pair)).isInstanceOf(IllegalArgumentException.class);
  }

  @Test
  void derivedFormsMeanWhatTheySay() {
    assertThat(xIsTwo.rowsOf(numbers.min())).containsExactly(Term.of(2));
    assertThat(xIsTwo.rowsOf(numbers.max())).containsExactly(Term.of(9));
    assertThat(xIsTwo.rowsOf(pairs.min())).containsExactly(Term.tuple(Term.of(1), Term.of(4)));
    assertThat(xIsTwo.rowsOf(numbers.minus(Table.of(x)))).containsExactly(Term.of(5), Term.of(9));
    assertThat(xIsTwo.satisfies(numbers.countAtLeast(3))).isTrue();
    assertThat(xIsTwo.satisfies(numbers.countAtLeast(4))).isFalse();
    assertThat(xIsTwo.satisfies(pairs.countAtMost(3))).isTrue();
    assertThat(xIsTwo.satisfies(pairs.countAtMost(2))).isFalse();
    assertThat(xIsTwo.evaluate(Term.tuple(Term.of(1), x.times(3), x).at(1)))
        .isEqualTo(Rational.of(6));
  }

  @Test
  void rankCountsTablesThatAreMultiplied() {
    assertThat(x.atMost(1).rank()).isZero();
    assertThat(numbers.union(numbers).rank()).isOne();
    assertThat(numbers.times(pairs).rank()).isEqualTo(2);
    assertThat(numbers.minus(numbers).times(pairs).notEmpty().or(x.in(numbers)).rank())
        .isEqualTo(3);
  }

  @Test
  void theExistentialFragmentHasNoTableUnderAnOddNumberOfNegations() {
    Formula member = x.in(numbers);
    assertThat(member.and(pairs.exists(row -> row.left().in(numbers))).isExistential()).isTrue();
    assertThat(member.not().implies(member).isExistential()).isTrue();
    assertThat(member.not().isExistential()).isFalse();
    assertThat(numbers.minus(numbers).notEmpty().isExistential()).isFalse();
  }
}
