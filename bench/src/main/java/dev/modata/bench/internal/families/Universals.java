package dev.modata.bench.internal.families;

import static dev.modata.bench.internal.peers.PeerModel.NO_HIGH;
import static dev.modata.bench.internal.peers.PeerModel.NO_LOW;

import dev.modata.bench.internal.peers.PeerModel;
import dev.modata.bench.internal.peers.PeerSum;
import java.util.Arrays;
import java.util.List;

/** Conditions on every row of a big table, or on every pair of a join. */
final class Universals {
  private static final int FAR = 10_000_000;
  private static final int REGIONS = 10;
  private static final int RADIUS = 4000;
  private static final int FOREST = 1_000_000;

  private Universals() {}

  static List<Series> series() {
    return List.of(
        new Series(
            "universal",
            "fit",
            List.of(100, 10_000, 100_000, 1_000_000),
            """
            COPY (SELECT draw(i, 1, 10000) AS x, draw(i, 2, 10000) AS y,
                         23 * x - 41 * y + 777 + draw(i, 3, 1001) - 500 AS z
                  FROM range({n}) r(i)) TO 'points.csv';
            """,
            """
            DECLARE dx BIGINT; DECLARE dy BIGINT; DECLARE base BIGINT; DECLARE miss BIGINT;
            ASSERT NOT EXISTS (FROM 'points.csv' WHERE abs(base + dx * x + dy * y - z) > miss);
            MINIMIZE miss;
            """,
            Universals::fit),
        new Series(
            "universal",
            "clearing",
            List.of(100, 4000, 40_000, 400_000),
            """
            COPY (SELECT draw(i, 1, 1000001) AS x, draw(i, 2, 1000001) AS y FROM range({n}) r(i)
                  WHERE greatest(abs(x - 100000 - draw(0, 3, 800000)),
                                 abs(y - 100000 - draw(0, 4, 800000))) >= 4000) TO 'trees.csv';
            """,
            """
            DECLARE east INT BETWEEN 4000 AND 996000;
            DECLARE north INT BETWEEN 4000 AND 996000;
            ASSERT NOT EXISTS (FROM 'trees.csv' WHERE abs(east - x) < 4000 AND abs(north - y) < 4000);
            """,
            Universals::clearing),
        new Series(
            "universal",
            "arbitrage",
            List.of(100, 1000, 5000, 50_000, 500_000),
            """
            COPY (SELECT i % 10 AS region, 1000000 + draw(i, 1, 9000000) AS price FROM range({n}) r(i))
              TO 'asks.csv';
            COPY (SELECT i % 10 AS region, draw(i, 2, 5000000) AS price FROM range({n}) r(i))
              TO 'bids.csv';
            """,
            """
            CREATE TABLE tolls AS SELECT region, ?::BIGINT AS toll FROM range(10) r(region);
            ASSERT NOT EXISTS (
              FROM tolls JOIN 'asks.csv' ask USING (region) JOIN 'bids.csv' bid USING (region)
              WHERE bid.price - ask.price > toll);
            MINIMIZE (SELECT sum(toll) FROM tolls);
            """,
            Universals::arbitrage));
  }

  private static void fit(Data data, PeerModel model) {
    int dx = model.integer(-1000, 1000);
    int dy = model.integer(-1000, 1000);
    int base = model.integer(-FAR, FAR);
    int miss = model.integer(0, FAR);
    for (long[] p : data.rows("SELECT x, y, z FROM 'points.csv'")) {
      model.require(PeerSum.of(base).plus(p[0], dx).plus(p[1], dy).plus(1, miss), p[2], NO_HIGH);
      model.require(PeerSum.of(base).plus(p[0], dx).plus(p[1], dy).plus(-1, miss), NO_LOW, p[2]);
    }
    model.minimize(PeerSum.of(miss));
  }

  private static void clearing(Data data, PeerModel model) {
    PeerSum east = PeerSum.of(model.integer(RADIUS, FOREST - RADIUS));
    PeerSum north = PeerSum.of(model.integer(RADIUS, FOREST - RADIUS));
    for (long[] tree : data.rows("SELECT x, y FROM 'trees.csv'")) {
      model.requireAny(
          model.flagFor(east, NO_LOW, tree[0] - RADIUS),
          model.flagFor(east, tree[0] + RADIUS, NO_HIGH),
          model.flagFor(north, NO_LOW, tree[1] - RADIUS),
          model.flagFor(north, tree[1] + RADIUS, NO_HIGH));
    }
  }

  /** A condition for each joined pair: keeping only each region's worst would be the answer. */
  private static void arbitrage(Data data, PeerModel model) {
    model.reserve(
        data.value(
            """
            SELECT sum(a.n * b.n)::BIGINT
            FROM (SELECT region, count(*) AS n FROM 'asks.csv' GROUP BY region) a
            JOIN (SELECT region, count(*) AS n FROM 'bids.csv' GROUP BY region) b USING (region)
            """));
    int[] tolls = new int[REGIONS];
    Arrays.setAll(tolls, region -> model.integer(-FAR, FAR));
    for (long[] pair :
        data.rows(
            "SELECT region, b.price - a.price FROM 'asks.csv' a JOIN 'bids.csv' b USING (region)")) {
      model.require(PeerSum.of(tolls[(int) pair[0]]), pair[1], NO_HIGH);
    }
    model.minimize(PeerSum.of(tolls));
  }
}
