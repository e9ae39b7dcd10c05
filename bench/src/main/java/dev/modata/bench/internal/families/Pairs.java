package dev.modata.bench.internal.families;

import static dev.modata.bench.internal.peers.PeerModel.NO_HIGH;

import dev.modata.bench.internal.peers.PeerModel;
import dev.modata.bench.internal.peers.PeerSum;
import java.util.List;

/** The paper's small examples on one table of pairs. None has a solution. */
final class Pairs {
  private Pairs() {}

  static List<Series> series() {
    return List.of(
        interleave("shift", "i + 1"),
        interleave("double", "2 * i"),
        Series.paper(
            "bounds",
            "COPY (SELECT i AS x, 10 * i AS y FROM range({n}) r(i)) TO 'pairs.csv';",
            """
            CREATE TABLE pairs AS FROM 'pairs.csv';
            DECLARE late BIGINT;
            INSERT INTO pairs VALUES ({n}, late);
            ASSERT late < 10 * {n};
            ASSERT EXISTS (FROM pairs WHERE y >= 10 * {n});
            """,
            Pairs::bounds));
  }

  private static Series interleave(String kind, String y) {
    return Series.paper(
        "interleave-" + kind,
        "COPY (SELECT i AS x, " + y + " AS y FROM range(1, {n} + 1) r(i)) TO 'pairs.csv';",
        """
        DECLARE u BIGINT;
        DECLARE v BIGINT;
        ASSERT EXISTS (FROM 'pairs.csv' WHERE x = u AND y = v);
        ASSERT u = v;
        """,
        (data, model) -> {
          int[] pair = model.rowOf(data.rows("FROM 'pairs.csv'"));
          model.require(PeerSum.of(pair[0]).plus(-1, pair[1]), 0, 0);
        });
  }

  private static void bounds(Data data, PeerModel model) {
    long threshold = 10 * data.value("SELECT count(*) FROM 'pairs.csv'");
    long known = data.value("SELECT count(*) FROM 'pairs.csv' WHERE y >= " + threshold);
    int late = model.integer(-threshold, threshold - 1);
    if (known == 0) {
      model.require(PeerSum.of(late), threshold, NO_HIGH);
    }
  }
}
