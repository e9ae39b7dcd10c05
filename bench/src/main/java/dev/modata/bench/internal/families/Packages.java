package dev.modata.bench.internal.families;

import static dev.modata.bench.internal.peers.PeerModel.NO_HIGH;
import static dev.modata.bench.internal.peers.PeerModel.NO_LOW;

import dev.modata.bench.internal.peers.PeerModel;
import dev.modata.bench.internal.peers.PeerSum;
import java.util.List;

/** Choosing a few rows from very many. The scripts make their own data, so no file is written. */
final class Packages {
  private static final List<Integer> SIZES = List.of(2000, 10_000, 100_000, 1_000_000);

  /** Order lines with TPC-H's distributions, in cents. */
  private static final String LINES =
      """
      CREATE TABLE lines AS
        SELECT id, 1 + draw(id, 1, 50) AS quantity, quantity * (90100 + draw(id, 2, 119900)) AS price,
               draw(id, 3, 11) * price // 100 AS discount, draw(id, 4, 9) * price // 100 AS tax
        FROM range({n}) r(id);
      """;

  private Packages() {}

  static List<Series> series() {
    return List.of(
        order(1, 773, 5_645_681, 4_086_432, 5_093_568),
        order(7, 971, 3_124_212, 4_585_268, 4_594_732),
        new Series(
            "packages",
            "machine",
            List.of(80, 800, 8000, 80_000, 800_000),
            "",
            """
            CREATE TABLE parts AS
              SELECT id, id % 8 AS kind, 1000 + draw(id, 1, 99000) AS cost,
                     1000 + draw(id, 2, 99000) AS weight, 1000 + draw(id, 3, 99000) AS power,
                     (cost + weight + power) // 3
                       + draw(id, 4, 1000) * draw(id, 5, 1000) * draw(id, 6, 1000) // 10000 AS score
              FROM range({n}) r(id);
            CREATE TABLE sockets AS SELECT kind, ?::BIGINT AS id FROM range(8) r(kind);
            CREATE VIEW fitted AS FROM sockets JOIN parts USING (id, kind);
            ASSERT (SELECT count(*) = 8 AND sum(cost) <= 200000 FROM fitted);
            ASSERT (SELECT sum(weight) <= 300000 AND sum(power) <= 250000 FROM fitted);
            MAXIMIZE (SELECT sum(score) FROM fitted);
            """,
            Packages::machine),
        new Series(
            "packages",
            "per-supplier",
            List.of(800, 8000, 80_000, 800_000),
            "",
            LINES
                + """
                PICK bought AS SELECT id, id % ({n} // 80) AS supplier, price FROM lines;
                ASSERT NOT EXISTS (SELECT supplier FROM bought GROUP BY supplier HAVING count(*) >= 3);
                MAXIMIZE (SELECT sum(price) FROM bought);
                """,
            Packages::perSupplier));
  }

  /** The bounds are those of query Q2 of Progressive Shading (Mai et al., VLDB 2024). */
  private static Series order(
      int hardness, long quantity, long discount, long leastTax, long mostTax) {
    return new Series(
        "packages",
        "order-h" + hardness,
        SIZES,
        "",
        LINES
            + """
            PICK bought AS FROM lines;
            ASSERT (SELECT count(*) BETWEEN 15 AND 45 AND sum(quantity) >= %d FROM bought);
            ASSERT (SELECT sum(discount) <= %d AND sum(tax) BETWEEN %d AND %d FROM bought);
            MAXIMIZE (SELECT sum(price) FROM bought);
            """
                .formatted(quantity, discount, leastTax, mostTax),
        (data, model) -> {
          long[][] lines = data.rows("SELECT price, quantity, discount, tax FROM lines");
          int[] bought = model.flags(lines.length);
          model.require(PeerSum.of(bought), 15, 45);
          model.require(PeerSum.weighted(bought, lines, 1), quantity, NO_HIGH);
          model.require(PeerSum.weighted(bought, lines, 2), NO_LOW, discount);
          model.require(PeerSum.weighted(bought, lines, 3), leastTax, mostTax);
          model.maximize(PeerSum.weighted(bought, lines, 0));
        });
  }

  private static void machine(Data data, PeerModel model) {
    long[][] parts = data.rows("SELECT score, kind, cost, weight, power FROM parts");
    int[] fitted = takeFromEachGroup(parts, 1, 1, 1, model);
    model.require(PeerSum.weighted(fitted, parts, 2), NO_LOW, 200_000);
    model.require(PeerSum.weighted(fitted, parts, 3), NO_LOW, 300_000);
    model.require(PeerSum.weighted(fitted, parts, 4), NO_LOW, 250_000);
    model.maximize(PeerSum.weighted(fitted, parts, 0));
  }

  private static void perSupplier(Data data, PeerModel model) {
    long[][] lines = data.rows("SELECT price, id % (count(*) OVER () // 80) FROM lines");
    model.maximize(PeerSum.weighted(takeFromEachGroup(lines, 1, 0, 2, model), lines, 0));
  }

  /** Returns a flag for each row, with bounds on how many are set for each value of a column. */
  static int[] takeFromEachGroup(
      long[][] rows, int column, long least, long most, PeerModel model) {
    int[] taken = model.flags(rows.length);
    for (List<Integer> group : Data.groups(rows, column)) {
      model.require(PeerSum.of(group.stream().mapToInt(i -> taken[i]).toArray()), least, most);
    }
    return taken;
  }
}
