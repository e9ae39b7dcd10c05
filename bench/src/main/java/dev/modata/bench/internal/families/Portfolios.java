package dev.modata.bench.internal.families;

import static dev.modata.bench.internal.peers.PeerModel.NO_LOW;

import dev.modata.bench.internal.peers.PeerModel;
import dev.modata.bench.internal.peers.PeerSum;
import java.util.Arrays;
import java.util.List;

/**
 * The paper's portfolio: k different stocks in lots of 5, 10, ..., under caps on sectors and size.
 */
final class Portfolios {
  private static final int SECTORS = 5;

  private Portfolios() {}

  static List<Series> series() {
    return List.of(
        of(5).at(60, 100, 200, 500, 1000, 2000, 4000, 10_000, 40_000, 100_000),
        of(6).at(60, 100, 200, 500, 1000, 2000, 4000, 20_000, 100_000),
        of(10).at(60, 100, 200, 500, 1000, 2000, 4000, 20_000, 100_000));
  }

  private static Series of(int k) {
    long cap = 125L * k * (k + 1);
    return Series.paper(
        "portfolio-" + k + "-of",
        """
        CREATE TABLE ids AS FROM range({n}) r(id);
        COPY (SELECT id, draw(id, 1, 2) AS small, draw(id, 2, 5) AS sector FROM ids) TO 'stocks.csv';
        COPY (SELECT id, 50 + draw(id, 3, 100) AS price, 2014 AS year FROM ids) TO 'prices.csv';
        COPY (SELECT id, draw(id, 4, 20) AS dividend FROM ids) TO 'dividends.csv';
        """,
        """
        CREATE TABLE stocks AS FROM 'stocks.csv';
        CREATE TABLE prices AS FROM 'prices.csv';
        CREATE TABLE dividends AS FROM 'dividends.csv';
        CREATE TABLE lots (shares BIGINT, id BIGINT UNIQUE);
        INSERT INTO lots SELECT 5 * i, ? FROM range(1, {k} + 1) r(i);
        CREATE VIEW holdings AS
          SELECT small, sector, shares * (price + dividend) AS worth
          FROM lots JOIN stocks USING (id) JOIN prices USING (id) JOIN dividends USING (id)
          WHERE year = 2014;
        ASSERT (SELECT count(*) FROM holdings) = {k};
        ASSERT (SELECT count(*) FROM holdings WHERE small = 1) <= {k} // 2;
        ASSERT NOT EXISTS (SELECT sector FROM holdings GROUP BY sector HAVING sum(worth) > {cap});
        MAXIMIZE (SELECT sum(worth) FROM holdings);
        """
            .replace("{k}", Integer.toString(k))
            .replace("{cap}", Long.toString(cap)),
        (data, model) ->
            assign(
                data.rows(
                    """
                    SELECT price + dividend, small, sector
                    FROM stocks JOIN 'prices.csv' USING (id) JOIN 'dividends.csv' USING (id)
                    WHERE year = 2014 ORDER BY id
                    """),
                k,
                cap,
                model));
  }

  /** A flag for each lot and stock. */
  private static void assign(long[][] stocks, int k, long cap, PeerModel model) {
    PeerSum total = new PeerSum();
    PeerSum small = new PeerSum();
    PeerSum[] sectors = new PeerSum[SECTORS];
    Arrays.setAll(sectors, s -> new PeerSum());
    PeerSum[] lots = new PeerSum[k];
    Arrays.setAll(lots, lot -> new PeerSum());
    for (long[] stock : stocks) {
      int[] held = model.flags(k);
      model.require(PeerSum.of(held), NO_LOW, 1);
      for (int lot = 0; lot < k; lot++) {
        long worth = 5L * (lot + 1) * stock[0];
        lots[lot].plus(1, held[lot]);
        total.plus(worth, held[lot]);
        small.plus(stock[1], held[lot]);
        sectors[(int) stock[2]].plus(worth, held[lot]);
      }
    }
    Arrays.stream(lots).forEach(lot -> model.require(lot, 1, 1));
    Arrays.stream(sectors).forEach(sector -> model.require(sector, NO_LOW, cap));
    model.require(small, NO_LOW, k / 2);
    model.maximize(total);
  }
}
