package dev.modata.sql;

import static org.assertj.core.api.Assertions.assertThat;

import dev.modata.logic.Rational;
import dev.modata.solver.Engine;
import dev.modata.solver.Options;
import dev.modata.solver.Status;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Predicate;
import java.util.function.ToIntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Scripts that group rows by an unknown key, against trying every key for every row in Java. */
class RandomGroupsTest {
  private record Rule(String sql, Predicate<int[]> holds) {}

  private record Measure(String sql, ToIntFunction<int[]> value) {}

  @Test
  void agreesWithTryingEveryGrouping() {
    long first = Long.getLong("seed", 0);
    long count = Long.getLong("scripts", 40);
    int solvable = 0;
    for (long seed = first; seed < first + count; seed++) {
      solvable += new Items(seed).solvesLikeEnumeration() ? 1 : 0;
    }
    assertThat(solvable).isBetween((int) count / 2, (int) count - 1);
  }

  /** Items with a weight, each in the group that its key names. */
  private static final class Items {
    private final long seed;
    private final SplittableRandom random;
    private final int[] weights;
    private final int[] names;
    private final boolean isText;

    Items(long seed) {
      this.seed = seed;
      random = new SplittableRandom(seed);
      weights = random.ints(random.nextInt(4, 7), seed % 5 == 0 ? -3 : 1, 10).toArray();
      int lowest = random.nextInt(-1, 3);
      int stride = random.nextInt(3) == 0 ? 10 : 1;
      names = IntStream.range(0, random.nextInt(2, 5)).map(k -> lowest + stride * k).toArray();
      isText = random.nextInt(4) == 0;
    }

    boolean solvesLikeEnumeration() {
      List<Rule> rules = Stream.generate(this::rule).limit(random.nextInt(1, 4)).toList();
      Measure one = measure();
      Measure other = measure();
      int weight = random.nextInt(-1, 2);
      int sign = random.nextInt(4) == 0 ? -1 : 1;
      List<Rational> best =
          groupings().stream()
              .filter(keys -> rules.stream().allMatch(rule -> rule.holds.test(keys)))
              .map(keys -> one.value.applyAsInt(keys) + weight * other.value.applyAsInt(keys))
              .reduce(sign > 0 ? Math::min : Math::max)
              .map(value -> List.of(Rational.of(value)))
              .orElse(List.of());
      String script =
          tables()
              + rules.stream()
                  .map(rule -> "ASSERT " + rule.sql + ";\n")
                  .collect(Collectors.joining())
              + (sign > 0 ? "MINIMIZE " : "MAXIMIZE ")
              + (weight == 0 ? one.sql : one.sql + " + " + weight + " * " + other.sql);
      String description = "seed " + seed + "\n" + script;
      try (Session session = new Session()) {
        Options options = Options.defaults().withEngine(Engine.LAZY).withThreads(1);
        Report report = session.run(Script.of(script), options);
        assertThat(report.status())
            .as(description)
            .isEqualTo(best.isEmpty() ? Status.INFEASIBLE : Status.OPTIMAL);
        assertThat(report.objectives()).as(description).isEqualTo(best);
      } catch (RuntimeException failure) {
        throw new AssertionError(description, failure);
      }
      return !best.isEmpty();
    }

    private String name(int key) {
      return isText ? "'n" + key + "'" : "(" + key + ")";
    }

    private String tables() {
      String listed = Arrays.stream(names).mapToObj(this::name).collect(Collectors.joining(", "));
      boolean isRange = !isText && names[1] == names[0] + 1;
      String domain =
          random.nextBoolean()
              ? "IN (SELECT k FROM bins)"
              : isRange
                  ? "BETWEEN " + names[0] + " AND " + names[names.length - 1]
                  : "IN (" + listed + ")";
      return """
          CREATE TABLE bins AS SELECT unnest(a) AS k, generate_subscripts(a, 1) AS n
            FROM (SELECT [%s] AS a);
          CREATE TABLE items AS SELECT i, %s[i + 1] AS w, ?::%s AS k FROM range(%d) t(i);
          CREATE TABLE fees AS SELECT i, k, (5 * i + 3 * n) %% 7 AS fee
            FROM range(6) t(i), bins
            WHERE (i + n) %% 5 > 0;
          ASSERT NOT EXISTS (FROM items WHERE k NOT %s);
          """
          .formatted(
              listed, Arrays.toString(weights), isText ? "TEXT" : "INT", weights.length, domain);
    }

    private List<int[]> groupings() {
      List<int[]> all = new ArrayList<>();
      for (int code = 0; code < Math.pow(names.length, weights.length); code++) {
        int[] keys = new int[weights.length];
        for (int item = 0, rest = code; item < keys.length; item++, rest /= names.length) {
          keys[item] = names[rest % names.length];
        }
        all.add(keys);
      }
      return all;
    }

    private IntStream members(int[] keys, int key) {
      return IntStream.range(0, keys.length).filter(i -> keys[i] == key).map(i -> weights[i]);
    }

    /** Returns a number for each group that has a row. */
    private IntStream byGroup(int[] keys, ToIntFunction<int[]> total) {
      return IntStream.of(keys).distinct().map(k -> total.applyAsInt(members(keys, k).toArray()));
    }

    /** Returns an aggregate of one group's weights. */
    private Measure total() {
      int odd = random.nextInt(2);
      Measure sum = new Measure("sum(w)", group -> IntStream.of(group).sum());
      Measure most = new Measure("max(w)", group -> IntStream.of(group).max().orElseThrow());
      Measure least = new Measure("min(w)", group -> IntStream.of(group).min().orElseThrow());
      return oneOf(
          sum,
          sum,
          most,
          least,
          new Measure("count(*)", group -> group.length),
          new Measure("3 + sum(w)", group -> 3 + sum.value.applyAsInt(group)),
          new Measure("abs(sum(w) - 9)", group -> Math.abs(sum.value.applyAsInt(group) - 9)),
          new Measure(
              "count(*) FILTER (abs(w) % 2 = " + odd + ")",
              group -> (int) IntStream.of(group).filter(w -> Math.abs(w) % 2 == odd).count()),
          new Measure(
              "max(w) - min(w)",
              group -> most.value.applyAsInt(group) - least.value.applyAsInt(group)));
    }

    private int position(int key) {
      return 1 + Arrays.binarySearch(names, key);
    }

    /** Returns 0 where the table of fees has no row. */
    private int fee(int item, int key) {
      return (item + position(key)) % 5 > 0 ? (5 * item + 3 * position(key)) % 7 : 0;
    }

    private Measure measure() {
      Measure total = total();
      String groups = "(t) FROM (SELECT " + total.sql + " AS t FROM items GROUP BY k))";
      Measure distinct =
          new Measure(
              "(SELECT count(DISTINCT k) FROM items)",
              keys -> (int) IntStream.of(keys).distinct().count());
      return oneOf(
          new Measure("(SELECT sum" + groups, keys -> byGroup(keys, total.value).sum()),
          new Measure("(SELECT max" + groups, keys -> byGroup(keys, total.value).max().orElse(0)),
          new Measure("(SELECT min" + groups, keys -> byGroup(keys, total.value).min().orElse(0)),
          distinct,
          new Measure(
              "(SELECT coalesce(sum(fee), 0) FROM items JOIN fees USING (i, k))",
              keys -> IntStream.range(0, keys.length).map(i -> fee(i, keys[i])).sum()),
          new Measure(
              "(SELECT coalesce(max(t), 0) FROM (SELECT sum(fee) AS t FROM items JOIN fees USING (i, k) GROUP BY k))",
              keys ->
                  IntStream.of(names)
                      .map(
                          k ->
                              IntStream.range(0, keys.length)
                                  .map(i -> keys[i] == k ? fee(i, k) : 0)
                                  .sum())
                      .max()
                      .orElseThrow()),
          new Measure(
              "(SELECT coalesce(sum(n), 0) FROM bins WHERE k IN (SELECT k FROM items))",
              keys -> IntStream.of(keys).distinct().map(this::position).sum()),
          isText
              ? distinct
              : new Measure(
                  "(SELECT coalesce(max(t), 0) FROM (SELECT count(*) AS t FROM items WHERE k > "
                      + names[0]
                      + " GROUP BY k))",
                  keys ->
                      IntStream.of(names)
                          .skip(1)
                          .map(k -> (int) members(keys, k).count())
                          .max()
                          .orElseThrow()),
          isText
              ? distinct
              : new Measure(
                  "(SELECT max(k) FROM items)", keys -> IntStream.of(keys).max().orElse(0)),
          new Measure(
              "(SELECT count(*) FROM items a JOIN items b ON b.i = a.i + 1 WHERE a.k = b.k)",
              keys ->
                  (int)
                      IntStream.range(1, keys.length).filter(i -> keys[i] == keys[i - 1]).count()));
    }

    private Rule rule() {
      Measure total = total();
      Measure measure = measure();
      int limit = random.nextInt(2, 20);
      int step = random.nextInt(1, 3);
      int key = names[random.nextInt(names.length)];
      String pairs = "NOT EXISTS (FROM items a JOIN items b ON b.i = a.i + " + step + " WHERE ";
      return oneOf(
          new Rule(
              "NOT EXISTS (SELECT k FROM items GROUP BY k HAVING %s > %d)"
                  .formatted(total.sql, limit),
              keys -> byGroup(keys, total.value).allMatch(value -> value <= limit)),
          new Rule(
              "NOT EXISTS (SELECT k FROM items GROUP BY k HAVING %s < %d)"
                  .formatted(total.sql, limit / 3),
              keys -> byGroup(keys, total.value).allMatch(value -> value >= limit / 3)),
          new Rule(
              "NOT EXISTS (FROM bins b WHERE (SELECT sum(w) FROM items WHERE k = b.k) > "
                  + limit
                  + ")",
              keys ->
                  byGroup(keys, group -> IntStream.of(group).sum()).allMatch(sum -> sum <= limit)),
          new Rule(
              pairs + "a.k = b.k)",
              keys -> IntStream.range(step, keys.length).allMatch(i -> keys[i] != keys[i - step])),
          new Rule(pairs + "a.i = 0 AND a.k <> b.k)", keys -> keys[0] == keys[step]),
          new Rule(
              "NOT EXISTS (FROM items WHERE i < " + step + " AND k = " + name(key) + ")",
              keys -> keys[0] != key && keys[step - 1] != key),
          new Rule(
              "NOT EXISTS (SELECT k FROM items WHERE i < 3 GROUP BY k HAVING count(*) > 1)",
              keys -> IntStream.of(keys).limit(3).distinct().count() == 3),
          new Rule(measure.sql + " <= " + limit, keys -> measure.value.applyAsInt(keys) <= limit));
    }

    @SafeVarargs
    private <T> T oneOf(T... options) {
      return options[random.nextInt(options.length)];
    }
  }
}
