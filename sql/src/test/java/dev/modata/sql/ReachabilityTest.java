package dev.modata.sql;

import static org.assertj.core.api.Assertions.assertThat;

import dev.modata.solver.Engine;
import dev.modata.solver.Options;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Tours and networks with enough towns to need cuts, against algorithms of their own. */
class ReachabilityTest {
  private static final String TOUR =
      """
      PICK legs AS FROM roads;
      ASSERT NOT EXISTS (SELECT a FROM legs GROUP BY a HAVING count(*) > 1);
      ASSERT NOT EXISTS (FROM roads r WHERE r.a NOT IN (SELECT b FROM legs));
      ASSERT (WITH RECURSIVE s(n) AS (SELECT 0 UNION SELECT b FROM s JOIN legs ON a = n) SELECT count(*) FROM s) = %d;
      MINIMIZE (SELECT sum(km) FROM legs);
      """;

  private static final String NETWORK =
      """
      PICK legs AS FROM roads WHERE a < b;
      ASSERT (WITH RECURSIVE s(n) AS (SELECT 0 UNION SELECT a + b - n FROM s JOIN legs ON n IN (a, b)) SELECT count(*) FROM s) = %d;
      MINIMIZE (SELECT sum(km) FROM legs);
      """;

  @ParameterizedTest
  @ValueSource(ints = {6, 11, 13})
  void aTourIsAsShortAsDynamicProgrammingFinds(int towns) {
    int[][] km = distances(towns);
    assertThat(solve(km, TOUR, towns < 10 ? Engine.EAGER : Engine.LAZY))
        .containsExactly("optimal " + shortestTour(km));
  }

  @ParameterizedTest
  @ValueSource(ints = {5, 18})
  void aNetworkIsAsShortAsTheGreedyTree(int towns) {
    int[][] km = distances(towns);
    assertThat(solve(km, NETWORK, towns < 10 ? Engine.EAGER : Engine.LAZY))
        .containsExactly("optimal " + shortestTree(km));
  }

  /** Towns lie in three clusters, each of which would rather have a loop of its own. */
  private static int[][] distances(int towns) {
    Random random = new Random(towns);
    int[] x = IntStream.range(0, towns).map(town -> town % 3 * 100 + random.nextInt(40)).toArray();
    int[] y = random.ints(towns, 0, 60).toArray();
    int[][] km = new int[towns][towns];
    for (int a = 0; a < towns; a++) {
      for (int b = 0; b < towns; b++) {
        km[a][b] = 1 + (int) Math.hypot(x[a] - x[b], y[a] - y[b]);
      }
    }
    return km;
  }

  private static List<String> solve(int[][] km, String model, Engine engine) {
    String roads =
        "CREATE TABLE roads AS SELECT a, b, "
            + Arrays.deepToString(km)
            + "[a + 1][b + 1] AS km FROM range(%1$d) s(a), range(%1$d) t(b) WHERE a <> b;"
                .formatted(km.length);
    try (Session session = new Session()) {
      return Transcript.of(
          session.run(
              Script.of(roads + model.formatted(km.length)),
              Options.defaults().withThreads(1).withEngine(engine)));
    }
  }

  private static int shortestTour(int[][] km) {
    int all = (1 << km.length) - 1;
    int[][] home = new int[all + 1][km.length];
    for (int seen = all; seen > 0; seen--) {
      for (int at = 0; at < km.length; at++) {
        home[seen][at] = seen == all ? km[at][0] : Integer.MAX_VALUE;
        for (int next = 0; next < km.length; next++) {
          if ((seen >> next & 1) == 0) {
            home[seen][at] = Math.min(home[seen][at], km[at][next] + home[seen | 1 << next][next]);
          }
        }
      }
    }
    return home[1][0];
  }

  private static int shortestTree(int[][] km) {
    int[] nearest = km[0].clone();
    List<Integer> left = new ArrayList<>(IntStream.range(1, km.length).boxed().toList());
    int total = 0;
    while (!left.isEmpty()) {
      Integer next = Collections.min(left, Comparator.comparingInt(town -> nearest[town]));
      left.remove(next);
      total += nearest[next];
      Arrays.setAll(nearest, town -> Math.min(nearest[town], km[next][town]));
    }
    return total;
  }
}
