package dev.modata.bench.internal.families;

import static dev.modata.bench.internal.peers.PeerModel.NO_HIGH;
import static dev.modata.bench.internal.peers.PeerModel.NO_LOW;

import dev.modata.bench.internal.peers.PeerModel;
import dev.modata.bench.internal.peers.PeerSum;
import java.util.Arrays;
import java.util.Collection;
import java.util.List;
import java.util.stream.Stream;

/** Choices among many rows under the rules that buyers add, and a how-to query. */
final class BusinessRules {
  private static final List<Integer> SIZES = List.of(2000, 20_000, 100_000, 500_000);
  private static final int ROWS_PER_SUPPLIER = 200;
  private static final int BOUGHT = 24;
  private static final int FEE = 700_000;
  private static final int DEPOTS = 12;

  private static final String OFFERS =
      """
      CREATE TABLE offers AS
        SELECT id, draw(id, 1, 2 + {n} // %d) AS supplier, 1 + draw(id, 2, 50) AS quantity,
               quantity * (90100 + draw(id, 3, 119900)) AS price, draw(id, 4, 365) AS due
        FROM range({n}) r(id);
      PICK bought AS FROM offers;
      ASSERT (SELECT count(*) FROM bought) = %d;
      """
          .formatted(ROWS_PER_SUPPLIER, BOUGHT);

  // The columns that the peers read.
  private static final int PRICE = 0;
  private static final int SUPPLIER = 1;
  private static final int QUANTITY = 2;
  private static final int DUE = 3;

  private BusinessRules() {}

  static List<Series> series() {
    return List.of(
        buying(
            "supplier-fee",
            "MAXIMIZE (SELECT sum(price) - %d * count(DISTINCT supplier) FROM bought);"
                .formatted(FEE),
            (offers, bought, model) -> {
              PeerSum worth = PeerSum.weighted(bought, offers, PRICE);
              Arrays.stream(used(offers, bought, 0, model)).forEach(flag -> worth.plus(-FEE, flag));
              model.maximize(worth);
            }),
        buying(
            "three-suppliers",
            """
            ASSERT (SELECT count(DISTINCT supplier) FROM bought) <= 3;
            MAXIMIZE (SELECT sum(price) FROM bought);""",
            (offers, bought, model) -> {
              model.require(PeerSum.of(used(offers, bought, 0, model)), 0, 3);
              model.maximize(PeerSum.weighted(bought, offers, PRICE));
            }),
        buying(
            "least-order",
            """
            ASSERT NOT EXISTS (SELECT supplier FROM bought GROUP BY supplier HAVING count(*) < 5);
            MAXIMIZE (SELECT sum(price) FROM bought);""",
            (offers, bought, model) -> {
              used(offers, bought, 5, model);
              model.maximize(PeerSum.weighted(bought, offers, PRICE));
            }),
        buying(
            "price-spread",
            """
            ASSERT (SELECT sum(quantity) FROM bought) >= 650;
            MINIMIZE (SELECT max(price) - min(price) FROM bought);""",
            (offers, bought, model) -> {
              model.require(PeerSum.weighted(bought, offers, QUANTITY), 650, NO_HIGH);
              model.minimize(spread(offers, PRICE, bought, model));
            }),
        buying(
            "one-month",
            """
            ASSERT (SELECT max(due) - min(due) FROM bought) <= 30;
            MAXIMIZE (SELECT sum(price) FROM bought);""",
            (offers, bought, model) -> {
              model.require(spread(offers, DUE, bought, model), NO_LOW, 30);
              model.maximize(PeerSum.weighted(bought, offers, PRICE));
            }),
        new Series(
            "rules",
            "fewest-moves",
            List.of(500, 2000, 20_000, 60_000),
            "",
            """
            CREATE TABLE goods AS
              SELECT id, 1 + draw(id, 1, 50) AS volume, least(draw(id, 2, %1$d), draw(id, 3, %1$d)) AS depot FROM range({n}) r(id);
            CREATE TABLE moved AS SELECT *, ?::INT AS target FROM goods;
            ASSERT NOT EXISTS (FROM moved WHERE target NOT BETWEEN 0 AND %1$d - 1);
            ASSERT NOT EXISTS (SELECT target FROM moved GROUP BY target HAVING sum(volume) > (SELECT sum(volume) // 8 FROM goods));
            MINIMIZE (SELECT count(*) FROM moved WHERE target <> depot);
            """
                .formatted(DEPOTS),
            BusinessRules::fewestMoves));
  }

  /** Adds a rule and an objective to a peer's model, which has a flag for each offer. */
  private interface PeerRule {
    void add(long[][] offers, int[] bought, PeerModel model);
  }

  private static Series buying(String name, String rule, PeerRule peerRule) {
    return new Series(
        "rules",
        name,
        SIZES,
        "",
        OFFERS + rule + "\n",
        (data, model) -> {
          long[][] offers = data.rows("SELECT price, supplier, quantity, due FROM offers");
          int[] bought = model.flags(offers.length);
          model.require(PeerSum.of(bought), BOUGHT, BOUGHT);
          peerRule.add(offers, bought, model);
        });
  }

  /**
   * Returns a flag for each supplier, in the strong form that an expert writes: a row for each
   * offer.
   */
  private static int[] used(long[][] offers, int[] bought, int leastOrder, PeerModel model) {
    Collection<List<Integer>> suppliers = Data.groups(offers, SUPPLIER);
    int[] used = model.flags(suppliers.size());
    int next = 0;
    for (List<Integer> own : suppliers) {
      int flag = used[next++];
      own.forEach(offer -> model.require(PeerSum.of(bought[offer]).plus(-1, flag), NO_LOW, 0));
      if (leastOrder > 0) {
        model.require(
            PeerSum.of(own.stream().mapToInt(offer -> bought[offer]).toArray())
                .plus(-leastOrder, flag),
            0,
            NO_HIGH);
      }
    }
    return used;
  }

  /** Returns the distance between two new variables that enclose a column of the bought offers. */
  private static PeerSum spread(long[][] offers, int column, int[] bought, PeerModel model) {
    long top = Arrays.stream(offers).mapToLong(offer -> offer[column]).max().orElse(0);
    int high = model.integer(0, top);
    int low = model.integer(0, top);
    for (int i = 0; i < offers.length; i++) {
      model.require(PeerSum.of(high).plus(-offers[i][column], bought[i]), 0, NO_HIGH);
      model.require(PeerSum.of(low).plus(top - offers[i][column], bought[i]), NO_LOW, top);
    }
    return PeerSum.of(high).plus(-1, low);
  }

  private static void fewestMoves(Data data, PeerModel model) {
    long[][] goods = data.rows("SELECT volume, depot FROM goods");
    List<PeerSum> loads = Stream.generate(PeerSum::new).limit(DEPOTS).toList();
    PeerSum moves = new PeerSum();
    for (long[] item : goods) {
      int[] targets = model.flags(DEPOTS);
      model.require(PeerSum.of(targets), 1, 1);
      for (int depot = 0; depot < DEPOTS; depot++) {
        loads.get(depot).plus(item[0], targets[depot]);
        moves.plus(depot == item[1] ? 0 : 1, targets[depot]);
      }
    }
    long room = data.value("SELECT (sum(volume) // 8)::BIGINT FROM goods");
    loads.forEach(load -> model.require(load, NO_LOW, room));
    model.minimize(moves);
  }
}
