package dev.modata.bench.internal.families;

import static dev.modata.bench.internal.peers.PeerModel.NO_HIGH;
import static dev.modata.bench.internal.peers.PeerModel.NO_LOW;

import dev.modata.bench.internal.peers.PeerModel;
import dev.modata.bench.internal.peers.PeerSum;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;

/** Plans with real amounts: four linear programs, and two with fixed charges. */
final class Planning {
  private static final int SET_UP_HOURS = 15;

  private Planning() {}

  static List<Series> series() {
    return List.of(
        planning(
            "transport",
            List.of(20, 200, 1000, 3000),
            """
            COPY (SELECT i AS store, 10 + draw(i, 1, 90) AS demand FROM range({n}) r(i)) TO 'stores.csv';
            COPY (SELECT i AS plant, (70 + draw(i, 2, 30)) * {n} // (5 + {n} // 40) AS supply
                  FROM range(5 + {n} // 40) r(i)) TO 'plants.csv';
            COPY (SELECT plant, store, 100 + draw(plant * {n} + store, 3, 1000) AS cost
                  FROM 'plants.csv', 'stores.csv' ORDER BY ALL) TO 'lanes.csv';
            """,
            """
            CREATE TABLE lanes AS SELECT *, ?::DOUBLE AS tons FROM 'lanes.csv';
            ASSERT NOT EXISTS (FROM lanes WHERE tons < 0);
            ASSERT NOT EXISTS (SELECT plant FROM lanes JOIN 'plants.csv' USING (plant)
                               GROUP BY plant, supply HAVING sum(tons) > supply);
            ASSERT NOT EXISTS (SELECT store FROM lanes JOIN 'stores.csv' USING (store)
                               GROUP BY store, demand HAVING sum(tons) < demand);
            MINIMIZE (SELECT sum(cost * tons) FROM lanes);
            """,
            Planning::transport),
        planning(
            "pipes",
            List.of(20, 1000, 5000, 20_000),
            """
            COPY (SELECT i AS node, (1 + draw(i // 2, 1, 30)) * (1 - i % 2 * 2) AS inflow FROM range({n}) r(i))
              TO 'nodes.csv';
            COPY (SELECT i AS source, (i + 1 + sign(k) * draw(i, 2 + k, {n} - 1)) % {n} AS target,
                         1 + draw(i, 10 + k, 90) AS cost, if(k = 0, 500, 5 + draw(i, 20 + k, 25)) AS width
                  FROM range({n}) r(i), range(4) s(k) ORDER BY i, k) TO 'pipes.csv';
            """,
            """
            CREATE TABLE pipes AS SELECT *, ?::DOUBLE AS flow FROM 'pipes.csv';
            ASSERT NOT EXISTS (FROM pipes WHERE flow < 0 OR flow > width);
            ASSERT NOT EXISTS (FROM 'nodes.csv' WHERE inflow + (SELECT sum(flow) FROM pipes WHERE target = node)
                                                      <> (SELECT sum(flow) FROM pipes WHERE source = node));
            MINIMIZE (SELECT sum(cost * flow) FROM pipes);
            """,
            Planning::pipes),
        planning(
            "blend",
            List.of(20, 50, 100, 200),
            """
            COPY (SELECT i AS ore, 200 + draw(i, 1, 300) AS price, 60 + draw(i, 2, 60) AS stock
                  FROM range({n}) r(i)) TO 'ores.csv';
            COPY (SELECT i AS ore, k AS metal, draw(i * 6 + k, 3, 1000) AS grade
                  FROM range({n}) r(i), range(6) s(k) ORDER BY ALL) TO 'grades.csv';
            COPY (SELECT i AS alloy, 80 + draw(i, 4, 80) AS wanted FROM range({n} // 5) r(i)) TO 'alloys.csv';
            COPY (SELECT alloy, k AS metal, 420 + draw(alloy * 6 + k, 5, 60) AS low, low + 80 AS high
                  FROM 'alloys.csv', range(6) s(k) ORDER BY ALL) TO 'limits.csv';
            """,
            """
            CREATE TABLE melt AS SELECT *, ?::DOUBLE AS tons FROM 'ores.csv', 'alloys.csv';
            ASSERT NOT EXISTS (FROM melt WHERE tons < 0);
            ASSERT NOT EXISTS (SELECT ore FROM melt GROUP BY ore, stock HAVING sum(tons) > stock);
            ASSERT NOT EXISTS (SELECT alloy FROM melt GROUP BY alloy, wanted HAVING sum(tons) <> wanted);
            ASSERT NOT EXISTS (
              SELECT alloy, metal FROM melt JOIN 'grades.csv' USING (ore) JOIN 'limits.csv' USING (alloy, metal)
              GROUP BY alloy, metal, wanted, low, high
              HAVING sum(grade * tons) NOT BETWEEN low * wanted AND high * wanted);
            MINIMIZE (SELECT sum(price * tons) FROM melt);
            """,
            Planning::blend),
        planning(
            "production",
            List.of(5, 100, 1000, 3000),
            weeks(26, "0", "150 * {n}"),
            stock("hours * made", "cost * made"),
            (data, model) -> stock(data, model, false)),
        planning(
            "lot-size",
            List.of(2, 5, 10, 20, 40),
            weeks(12, "150 + draw(p, 5, 300)", "100 + 190 * {n}"),
            stock(
                "hours * made + CASE WHEN made > 0 THEN " + SET_UP_HOURS + " ELSE 0 END",
                "cost * made + CASE WHEN made > 0 THEN set_up ELSE 0 END"),
            (data, model) -> stock(data, model, true)),
        planning(
            "facility",
            List.of(4, 15, 30, 60),
            """
            COPY (SELECT i AS depot, 1500 + draw(i, 1, 2500) AS rent, 150 + draw(i, 2, 150) AS room
                  FROM range({n}) r(i)) TO 'depots.csv';
            COPY (SELECT depot, i AS town, 5 + draw(i, 3, 30) AS demand,
                         abs(draw(depot, 4, 100) - draw(i, 5, 100)) + abs(draw(depot, 6, 100) - draw(i, 7, 100)) AS km
                  FROM 'depots.csv', range(4 * {n}) r(i) ORDER BY ALL) TO 'routes.csv';
            """,
            """
            CREATE TABLE depots AS SELECT *, ?::BOOLEAN AS used FROM 'depots.csv';
            CREATE TABLE routes AS SELECT *, ?::DOUBLE AS tons FROM 'routes.csv';
            ASSERT NOT EXISTS (FROM routes JOIN depots USING (depot) WHERE tons NOT BETWEEN 0 AND demand * used::INT);
            ASSERT NOT EXISTS (SELECT town FROM routes GROUP BY town, demand HAVING sum(tons) <> demand);
            ASSERT NOT EXISTS (
              FROM depots d WHERE (SELECT sum(tons) FROM routes r WHERE r.depot = d.depot) > room * used::INT);
            MINIMIZE (SELECT sum(rent * used::INT) FROM depots) + (SELECT sum(km * tons) FROM routes);
            """,
            Planning::facility));
  }

  private static Series planning(
      String name,
      List<Integer> sizes,
      String generator,
      String script,
      BiConsumer<Data, PeerModel> peerModel) {
    return new Series(Series.PLANNING, name, sizes, generator, script, peerModel);
  }

  /** Demand starts low, so that the first week's hours suffice. */
  private static String weeks(int count, String setUp, String hours) {
    return """
        COPY (SELECT p AS product, w AS week, 20 + draw(p * 64 + w, 1, if(w = 0, 20, 80)) AS demand,
                     10 + draw(p * 64 + w, 2, 6) AS cost, 1 + draw(p, 3, 3) AS holding,
                     1 + draw(p, 4, 3) AS hours, %s AS set_up
              FROM range({n}) r(p), range(%d) s(w) ORDER BY p, w) TO 'needs.csv';
        COPY (SELECT w AS week, %s AS available FROM range(%2$d) s(w)) TO 'line.csv';
        """
        .formatted(setUp, count, hours);
  }

  private static String stock(String hours, String cost) {
    return """
        CREATE TABLE plan AS SELECT *, ?::DOUBLE AS made, ?::DOUBLE AS kept FROM 'needs.csv';
        ASSERT NOT EXISTS (FROM plan WHERE made < 0 OR kept < 0);
        ASSERT NOT EXISTS (
          FROM plan this LEFT JOIN plan prior ON prior.product = this.product AND prior.week + 1 = this.week
          WHERE this.kept <> coalesce(prior.kept, 0) + this.made - this.demand);
        ASSERT NOT EXISTS (SELECT week FROM plan JOIN 'line.csv' USING (week)
                           GROUP BY week, available HAVING sum(%s) > available);
        MINIMIZE (SELECT sum(holding * kept + %s) FROM plan);
        """
        .formatted(hours, cost);
  }

  private static PeerSum[] sums(int count) {
    PeerSum[] sums = new PeerSum[count];
    Arrays.setAll(sums, i -> new PeerSum());
    return sums;
  }

  private static void transport(Data data, PeerModel model) {
    long[][] plants = data.rows("SELECT supply FROM 'plants.csv' ORDER BY plant");
    long[][] stores = data.rows("SELECT demand FROM 'stores.csv' ORDER BY store");
    PeerSum[] sent = sums(plants.length);
    PeerSum[] received = sums(stores.length);
    PeerSum cost = new PeerSum();
    for (long[] lane : data.rows("SELECT plant, store, cost FROM 'lanes.csv'")) {
      int tons = model.amount(NO_HIGH);
      sent[(int) lane[0]].plus(1, tons);
      received[(int) lane[1]].plus(1, tons);
      cost.plus(lane[2], tons);
    }
    for (int plant = 0; plant < plants.length; plant++) {
      model.require(sent[plant], NO_LOW, plants[plant][0]);
    }
    for (int store = 0; store < stores.length; store++) {
      model.require(received[store], stores[store][0], NO_HIGH);
    }
    model.minimize(cost);
  }

  private static void pipes(Data data, PeerModel model) {
    long[][] nodes = data.rows("SELECT inflow FROM 'nodes.csv' ORDER BY node");
    PeerSum[] outflow = sums(nodes.length);
    PeerSum cost = new PeerSum();
    for (long[] pipe : data.rows("SELECT source, target, cost, width FROM 'pipes.csv'")) {
      int flow = model.amount(pipe[3]);
      outflow[(int) pipe[0]].plus(1, flow);
      outflow[(int) pipe[1]].plus(-1, flow);
      cost.plus(pipe[2], flow);
    }
    for (int node = 0; node < nodes.length; node++) {
      model.require(outflow[node], nodes[node][0], nodes[node][0]);
    }
    model.minimize(cost);
  }

  private static void blend(Data data, PeerModel model) {
    long[][] ores = data.rows("SELECT price, stock FROM 'ores.csv' ORDER BY ore");
    long[][] alloys = data.rows("SELECT wanted FROM 'alloys.csv' ORDER BY alloy");
    long[][] grades = data.rows("SELECT ore, metal, grade FROM 'grades.csv'");
    int[][] tons = new int[alloys.length][ores.length];
    PeerSum[] used = sums(ores.length);
    PeerSum cost = new PeerSum();
    for (int alloy = 0; alloy < alloys.length; alloy++) {
      for (int ore = 0; ore < ores.length; ore++) {
        tons[alloy][ore] = model.amount(NO_HIGH);
        used[ore].plus(1, tons[alloy][ore]);
        cost.plus(ores[ore][0], tons[alloy][ore]);
      }
      model.require(PeerSum.of(tons[alloy]), alloys[alloy][0], alloys[alloy][0]);
    }
    for (int ore = 0; ore < ores.length; ore++) {
      model.require(used[ore], NO_LOW, ores[ore][1]);
    }
    for (long[] limit : data.rows("SELECT alloy, metal, low, high FROM 'limits.csv'")) {
      int alloy = (int) limit[0];
      PeerSum content = new PeerSum();
      for (long[] grade : grades) {
        content.plus(grade[1] == limit[1] ? grade[2] : 0, tons[alloy][(int) grade[0]]);
      }
      model.require(content, limit[2] * alloys[alloy][0], limit[3] * alloys[alloy][0]);
    }
    model.minimize(cost);
  }

  /** A run makes at most the demand that is still to come, which is the usual big-M. */
  private static void stock(Data data, PeerModel model, boolean setUps) {
    long[][] line = data.rows("SELECT available FROM 'line.csv' ORDER BY week");
    PeerSum[] hours = sums(line.length);
    PeerSum cost = new PeerSum();
    int prior = 0;
    for (long[] need :
        data.rows(
            """
            SELECT week, demand, cost, holding, hours, set_up,
                   sum(demand) OVER (PARTITION BY product ORDER BY week DESC)::BIGINT
            FROM 'needs.csv' ORDER BY product, week
            """)) {
      int week = (int) need[0];
      int made = model.amount(NO_HIGH);
      int kept = model.amount(NO_HIGH);
      model.require(
          PeerSum.of(made).plus(-1, kept).plus(week == 0 ? 0 : 1, prior), need[1], need[1]);
      cost.plus(need[2], made).plus(need[3], kept);
      hours[week].plus(need[4], made);
      if (setUps) {
        int runs = model.flag();
        model.require(PeerSum.of(made).plus(-need[6], runs), NO_LOW, 0);
        cost.plus(need[5], runs);
        hours[week].plus(SET_UP_HOURS, runs);
      }
      prior = kept;
    }
    for (int week = 0; week < line.length; week++) {
      model.require(hours[week], NO_LOW, line[week][0]);
    }
    model.minimize(cost);
  }

  private static void facility(Data data, PeerModel model) {
    long[][] depots = data.rows("SELECT rent, room FROM 'depots.csv' ORDER BY depot");
    long[][] routes = data.rows("SELECT depot, town, demand, km FROM 'routes.csv'");
    int[] used = model.flags(depots.length);
    int[] tons = new int[routes.length];
    PeerSum[] sent = sums(depots.length);
    PeerSum cost = PeerSum.weighted(used, depots, 0);
    for (int route = 0; route < routes.length; route++) {
      int depot = (int) routes[route][0];
      tons[route] = model.amount(NO_HIGH);
      model.require(PeerSum.of(tons[route]).plus(-routes[route][2], used[depot]), NO_LOW, 0);
      sent[depot].plus(1, tons[route]);
      cost.plus(routes[route][3], tons[route]);
    }
    for (List<Integer> ofTown : Data.groups(routes, 1)) {
      long demand = routes[ofTown.get(0)][2];
      model.require(
          PeerSum.of(ofTown.stream().mapToInt(route -> tons[route]).toArray()), demand, demand);
    }
    for (int depot = 0; depot < depots.length; depot++) {
      model.require(sent[depot].plus(-depots[depot][1], used[depot]), NO_LOW, 0);
    }
    model.minimize(cost);
  }
}
