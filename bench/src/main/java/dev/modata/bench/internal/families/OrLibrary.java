package dev.modata.bench.internal.families;

import static dev.modata.bench.internal.peers.PeerModel.NO_HIGH;
import static dev.modata.bench.internal.peers.PeerModel.NO_LOW;

import dev.modata.bench.internal.peers.PeerModel;
import dev.modata.bench.internal.peers.PeerSum;
import java.util.List;

/** Little data and hard arithmetic, in the style and under the names of Beasley's OR-Library. */
final class OrLibrary {
  /** The published costs and profits have at most five decimals. */
  private static final int DECIMALS = 5;

  private static final String SCALED = "::DECIMAL(18, 5) * 100000)::BIGINT";

  private OrLibrary() {}

  static List<Series> series() {
    return List.of(knapsack(), cover(), assignment(), location());
  }

  /** Several budgets, with profits that follow the weights. */
  private static Series knapsack() {
    return new Series(
        "orlib",
        "mknap",
        List.of(15, 50, 100),
        """
        CREATE TABLE uses AS
          SELECT item, resource, 1 + draw(item, resource, 1000) AS amount
          FROM range({n}) i(item), range(5) r(resource) ORDER BY ALL;
        COPY uses TO 'uses.csv';
        COPY (SELECT item, sum(amount) // 5 + draw(item, 9, 500) AS profit
              FROM uses GROUP BY item ORDER BY item) TO 'items.csv';
        COPY (SELECT resource, sum(amount) // 4 AS capacity FROM uses GROUP BY ALL ORDER BY ALL)
          TO 'limits.csv';
        """,
        """
        PICK packed AS FROM 'items.csv';
        ASSERT NOT EXISTS (FROM 'limits.csv' l WHERE capacity <
          (SELECT sum(amount) FROM packed JOIN 'uses.csv' u USING (item) WHERE u.resource = l.resource));
        MAXIMIZE (SELECT sum(profit) FROM packed);
        """,
        (data, model) -> {
          long[][] items = data.rows("SELECT (profit" + SCALED + " FROM 'items.csv' ORDER BY item");
          int[] packed = model.flags(items.length);
          limitEachGroup(
              data.rows(
                  "SELECT resource, capacity, amount, item FROM 'uses.csv' JOIN 'limits.csv' USING (resource) ORDER BY ALL"),
              packed,
              model);
          model.maximize(PeerSum.weighted(packed, items, 0));
          model.setDecimals(DECIMALS);
        });
  }

  /** Each row is a group, its capacity, an amount, and the number of the flag that uses it. */
  private static void limitEachGroup(long[][] uses, int[] flags, PeerModel model) {
    for (List<Integer> group : Data.groups(uses, 0)) {
      PeerSum used = new PeerSum();
      group.forEach(i -> used.plus(uses[i][2], flags[(int) uses[i][3]]));
      model.require(used, NO_LOW, uses[group.get(0)][1]);
    }
  }

  private static Series cover() {
    return new Series(
        "orlib",
        "scp",
        List.of(100, 1000),
        """
        COPY (SELECT id, 1 + draw(id, 1, 100) AS cost FROM range(1, {n} + 1) r(id)) TO 'sets.csv';
        COPY (SELECT DISTINCT element, 1 + draw((element * 20 + k), 2, {n}) AS id
              FROM range({n} // 5) e(element), range(20) r(k) ORDER BY ALL) TO 'covers.csv';
        """,
        """
        CREATE TABLE covers AS FROM 'covers.csv';
        PICK taken AS FROM 'sets.csv';
        ASSERT NOT EXISTS (
          FROM covers WHERE element NOT IN (SELECT element FROM taken JOIN covers USING (id)));
        MINIMIZE (SELECT sum(cost) FROM taken);
        """,
        (data, model) -> {
          long[][] sets = data.rows("SELECT cost FROM 'sets.csv' ORDER BY id");
          long[][] covers = data.rows("SELECT element, id - 1 FROM 'covers.csv'");
          int[] taken = model.flags(sets.length);
          for (List<Integer> group : Data.groups(covers, 0)) {
            model.requireAny(group.stream().mapToInt(i -> taken[(int) covers[i][1]]).toArray());
          }
          model.minimize(PeerSum.weighted(taken, sets, 0));
        });
  }

  /** Each job goes to one agent, whose hours are limited. */
  private static Series assignment() {
    return new Series(
        "orlib",
        "gap",
        List.of(12, 48, 60),
        """
        CREATE TABLE offers AS
          SELECT agent, job, 15 + draw((job * 100 + agent), 1, 11) AS profit,
                 5 + draw((job * 100 + agent), 2, 21) AS hours
          FROM range({n} // 6) a(agent), range({n}) j(job) ORDER BY ALL;
        COPY offers TO 'offers.csv';
        COPY (SELECT agent, sum(hours) * 9 // ({n} // 6 * 10) AS capacity
              FROM offers GROUP BY agent ORDER BY agent) TO 'agents.csv';
        """,
        """
        CREATE TABLE given AS SELECT job, ?::BIGINT AS agent FROM range({n}) r(job);
        CREATE VIEW done AS FROM given JOIN 'offers.csv' USING (agent, job);
        ASSERT (SELECT count(*) FROM done) = {n};
        ASSERT NOT EXISTS (
          SELECT agent FROM done JOIN 'agents.csv' USING (agent)
          GROUP BY agent, capacity HAVING sum(hours) > capacity);
        MAXIMIZE (SELECT sum(profit) FROM done);
        """,
        (data, model) -> {
          long[][] offers =
              data.rows(
                  """
                  SELECT agent, capacity, hours, row_number() OVER (ORDER BY agent, job) - 1, job, profit
                  FROM 'offers.csv' JOIN 'agents.csv' USING (agent) ORDER BY agent, job
                  """);
          int[] given = Packages.takeFromEachGroup(offers, 4, 1, 1, model);
          limitEachGroup(offers, given, model);
          model.maximize(PeerSum.weighted(given, offers, 5));
        });
  }

  /** Warehouses with a rent and no capacity. */
  private static Series location() {
    return new Series(
        "orlib",
        "cap",
        List.of(4, 16, 50),
        """
        COPY (SELECT site, 7500 AS rent FROM range({n}) r(site)) TO 'sites.csv';
        COPY (SELECT customer, site,
                     (1 + draw(customer, 1, 40)) * (abs(draw(customer, 2, 1000) - draw(site, 3, 1000))
                       + abs(draw(customer, 4, 1000) - draw(site, 5, 1000))) AS cost
              FROM range(50) c(customer), range({n}) s(site) ORDER BY ALL) TO 'routes.csv';
        """,
        """
        PICK opened AS FROM 'sites.csv';
        PICK used AS FROM 'routes.csv';
        ASSERT NOT EXISTS (FROM range(50) r(customer) WHERE customer NOT IN (SELECT customer FROM used));
        ASSERT NOT EXISTS (FROM used WHERE site NOT IN (SELECT site FROM opened));
        MINIMIZE (SELECT sum(rent) FROM opened) + (SELECT sum(cost) FROM used);
        """,
        (data, model) -> {
          long[][] sites = data.rows("SELECT (rent" + SCALED + " FROM 'sites.csv' ORDER BY site");
          long[][] routes =
              data.rows("SELECT (cost" + SCALED + ", customer, site FROM 'routes.csv'");
          int[] opened = model.flags(sites.length);
          int[] used = Packages.takeFromEachGroup(routes, 1, 1, 1, model);
          PeerSum cost = PeerSum.weighted(opened, sites, 0);
          for (int i = 0; i < routes.length; i++) {
            model.require(PeerSum.of(opened[(int) routes[i][2]]).plus(-1, used[i]), 0, NO_HIGH);
            cost.plus(routes[i][0], used[i]);
          }
          model.minimize(cost);
          model.setDecimals(DECIMALS);
        });
  }
}
