package dev.modata.cli.internal;

import static org.assertj.core.api.Assertions.assertThat;

import dev.modata.solver.Engine;
import dev.modata.solver.Options;
import dev.modata.solver.Status;
import dev.modata.sql.Report;
import dev.modata.sql.Script;
import dev.modata.sql.Session;
import java.math.BigInteger;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.StringJoiner;
import java.util.function.BinaryOperator;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/**
 * Scripts whose values lie at the edges of 32 and 64 bits, on each engine and on one or more
 * threads, against trying every assignment. Set {@code -Dscripts} and {@code -Dseed} for more.
 */
class EdgeValuesTest {
  private static final int[] EDGE_BITS = {0, 0, 31, 31, 32, 53, 60, 62, 63, 63};
  private static final int ROWS = 5;
  private static final int WINDOW = 4;
  private static final int WORLDS = (WINDOW * WINDOW) << ROWS;

  /** SQL, and its value in each world. A world's low bits pick rows, and the rest set x and y. */
  private record Amount(String sql, Function<Integer, BigInteger> value) {}

  private final BigInteger[] lows = new BigInteger[2];
  private final BigInteger[][] columns = new BigInteger[2][ROWS];
  private Random random;

  /** Returns a BIGINT near an edge, with room for a window above it. */
  private BigInteger edge(int room) {
    BigInteger power = BigInteger.ONE.shiftLeft(EDGE_BITS[random.nextInt(EDGE_BITS.length)]);
    return (random.nextBoolean() ? power : power.negate())
        .add(BigInteger.valueOf(random.nextInt(7) - 4))
        .max(BigInteger.valueOf(Long.MIN_VALUE))
        .min(BigInteger.valueOf(Long.MAX_VALUE - room));
  }

  private Amount unknown() {
    int which = random.nextInt(2);
    return new Amount(
        which == 0 ? "x" : "y",
        world -> lows[which].add(BigInteger.valueOf((world >> (ROWS + 2 * which)) % WINDOW)));
  }

  private Amount sum(String rows, Function<Integer, Predicate<Integer>> counted) {
    int column = random.nextInt(2);
    return new Amount(
        "(SELECT sum(c" + column + ") FROM " + rows + ")",
        world ->
            IntStream.range(0, ROWS)
                .boxed()
                .filter(counted.apply(world))
                .map(row -> columns[column][row])
                .reduce(BigInteger.ZERO, BigInteger::add));
  }

  private static Amount combine(String form, Amount a, Amount b, BinaryOperator<BigInteger> op) {
    return new Amount(
        form.replace("#1", a.sql).replace("#2", b.sql),
        world -> op.apply(a.value.apply(world), b.value.apply(world)));
  }

  private static Amount constant(BigInteger value) {
    return new Amount("(" + value + ")", world -> value);
  }

  private Amount leaf() {
    Amount limit = unknown();
    return switch (random.nextInt(6)) {
      case 0, 1 -> sum("p", world -> row -> (world >> row & 1) == 1);
      case 2 ->
          sum(
              "t WHERE c0 <= " + limit.sql,
              world -> row -> columns[0][row].compareTo(limit.value.apply(world)) <= 0);
      default -> limit;
    };
  }

  private Amount amount(int depth) {
    if (depth == 0) {
      return leaf();
    }
    Amount a = amount(depth - 1);
    Amount divisor = constant(edge(0).abs().max(BigInteger.TWO));
    return switch (random.nextInt(9)) {
      case 0, 1 -> combine("(#1 + #2)", a, amount(depth - 1), BigInteger::add);
      case 2 -> combine("(#1 - #2)", a, amount(depth - 1), BigInteger::subtract);
      case 3 -> combine("abs(#1 - #2)", a, leaf(), (p, q) -> p.subtract(q).abs());
      case 4 -> combine("greatest(#1, #2)", a, leaf(), BigInteger::max);
      case 5 -> combine("(#1 // #2)", a, divisor, BigInteger::divide);
      case 6 -> combine("(#1 % #2)", a, divisor, BigInteger::remainder);
      default -> combine("(#1 * #2)", a, constant(edge(0)), BigInteger::multiply);
    };
  }

  private StringBuilder declarations() {
    StringBuilder sql = new StringBuilder("CREATE TABLE t (id INT, c0 BIGINT, c1 BIGINT);\n");
    for (int i = 0; i < 2; i++) {
      lows[i] = edge(WINDOW - 1);
      BigInteger high = lows[i].add(BigInteger.valueOf(WINDOW - 1));
      sql.append("DECLARE %s BIGINT BETWEEN %s AND %s;\n".formatted("xy".charAt(i), lows[i], high));
    }
    StringJoiner rows = new StringJoiner(", ", "INSERT INTO t VALUES ", ";\nPICK p AS FROM t;\n");
    for (int row = 0; row < ROWS; row++) {
      BigInteger near = lows[row % 2].add(BigInteger.valueOf(random.nextInt(WINDOW)));
      columns[0][row] = random.nextBoolean() ? near : edge(0);
      columns[1][row] = edge(0);
      rows.add("(%d, %s, %s)".formatted(row, columns[0][row], columns[1][row]));
    }
    return sql.append(rows);
  }

  /** Tells whether the script has a solution. */
  private boolean compare(long seed) {
    random = new Random(seed * 7919);
    StringBuilder sql = declarations();
    List<Integer> worlds = new ArrayList<>(IntStream.range(0, WORLDS).boxed().toList());
    for (int i = 0; i < 3; i++) {
      Amount left = amount(random.nextInt(3));
      BigInteger right =
          left.value.apply(random.nextInt(WORLDS)).add(BigInteger.valueOf(random.nextInt(5) / 4));
      int relation = random.nextInt(5) / 2;
      if (right.bitLength() < 120) {
        sql.append(
            "ASSERT %s %s %s;\n"
                .formatted(left.sql, List.of("<=", ">=", "=").get(relation), right));
        worlds.removeIf(
            world -> {
              int order = left.value.apply(world).compareTo(right);
              return relation == 0 ? order > 0 : relation == 1 ? order < 0 : order != 0;
            });
      }
    }
    Amount objective = amount(2);
    sql.append("MAXIMIZE ").append(objective.sql).append(";\n");
    Optional<BigInteger> best = worlds.stream().map(objective.value).max(Comparator.naturalOrder());
    for (Engine engine : Engine.values()) {
      int threads = 1 + random.nextInt(4);
      String which = "seed %d, %s on %d threads\n%s".formatted(seed, engine, threads, sql);
      Report report;
      try (Session session = new Session()) {
        Options options = Options.defaults().withEngine(engine).withThreads(threads).withSeed(seed);
        report = session.run(Script.of(sql.toString()), options);
      } catch (RuntimeException fault) {
        throw new AssertionError(which, fault);
      }
      assertThat(report.status())
          .as(which)
          .isEqualTo(best.isEmpty() ? Status.INFEASIBLE : Status.OPTIMAL);
      assertThat(report.objectives().toString())
          .as(which)
          .isEqualTo(best.stream().toList().toString());
    }
    return best.isPresent();
  }

  /** A row of the simplex whose widest entry is -2^63 was once halved without its value. */
  @Test
  void theLeastLongIsACoefficientLikeAnyOther() {
    assertThat(compare(1_000_047)).isTrue();
  }

  @Test
  void everyEngineAgreesWithTryingEveryAssignment() {
    long first = Long.getLong("seed", 0);
    long scripts = Long.getLong("scripts", 8);
    long solvable = 0;
    for (long seed = first; seed < first + scripts; seed++) {
      solvable += compare(seed) ? 1 : 0;
    }
    assertThat(solvable).isGreaterThanOrEqualTo(scripts / 5);
  }
}
