package dev.modata.bench.internal.families;

import static dev.modata.bench.internal.peers.PeerModel.NO_HIGH;
import static dev.modata.bench.internal.peers.PeerModel.NO_LOW;

import dev.modata.bench.internal.peers.PeerModel;
import dev.modata.bench.internal.peers.PeerSum;
import java.util.List;

/** The paper's questions about bird sightings. */
final class Birds {
  private static final int FAR = 100_000;

  /** A flock that flies north-east from time 0 to 99. */
  private static final String FLIGHT =
      """
      COPY (SELECT i AS id, i * 100 // {n} AS t, {column},
                   20 * t - 10010 + draw(i, 2, 21) AS x, 20 * t + 1990 + draw(i, 3, 21) AS y
            FROM range({n}) r(i)) TO 'sightings.csv';
      """;

  private Birds() {}

  static List<Series> series() {
    return List.of(box(true), box(false), beyond(true), beyond(false), course(true), course(false));
  }

  /** A rectangle with twelve sightings of one species, or with more than any species has. */
  private static Series box(boolean possible) {
    String wanted =
        possible
            ? "SELECT 12"
            : "SELECT max(c) + 1 FROM (SELECT count(*) AS c FROM sightings GROUP BY species)";
    return Series.paper(
            "birds-box" + Series.suffix(possible),
            """
            CREATE TABLE sightings AS
              SELECT i AS id, draw(i, 1, ({n} // 10)) AS species,
                     70 + draw(species, 2, 30) + draw(i, 3, (2 + draw(species, 4, 18))) AS x,
                     28 + draw(species, 5, 25) + draw(i, 6, (2 + draw(species, 7, 8))) AS y
              FROM range({n}) r(i);
            COPY sightings TO 'sightings.csv';
            COPY (SELECT slot FROM range(1000) r(slot) WHERE slot < ({wanted})) TO 'slots.csv';
            """
                .replace("{wanted}", wanted),
            """
            CREATE TABLE sightings AS FROM 'sightings.csv';
            CREATE TABLE evidence AS SELECT slot, ?::BIGINT AS sighting FROM 'slots.csv';
            DECLARE bird INT;
            DECLARE x0 INT; DECLARE x1 INT; DECLARE y0 INT; DECLARE y1 INT;
            ASSERT NOT EXISTS (
              FROM evidence e JOIN evidence f ON f.slot = e.slot + 1 WHERE f.sighting <= e.sighting);
            ASSERT NOT EXISTS (FROM evidence WHERE NOT EXISTS (
              FROM sightings
              WHERE id = sighting AND species = bird AND x >= x0 AND x < x1 AND y >= y0 AND y < y1));
            """,
            (data, model) ->
                box(
                    data.rows("SELECT id, species, x, y FROM sightings"),
                    data.value(wanted),
                    model))
        .at(200, 500, 1000, 2000, 4000, 10_000, 20_000, 40_000, 80_000, 160_000);
  }

  private static void box(long[][] sightings, long wanted, PeerModel model) {
    int[] lows = {model.integer(0, 200), model.integer(0, 200)};
    int[] highs = {model.integer(0, 200), model.integer(0, 200)};
    if (model.isForSmt()) {
      int[] previous = {model.integer(-1, -1), model.integer(0, sightings.length)};
      for (int slot = 0; slot < wanted; slot++) {
        int[] seen = model.rowOf(sightings);
        model.require(PeerSum.of(seen[0]).plus(-1, previous[0]), 1, NO_HIGH);
        model.require(PeerSum.of(seen[1]).plus(-1, previous[1]), 0, 0);
        for (int axis = 0; axis < 2; axis++) {
          model.require(PeerSum.of(seen[2 + axis]).plus(-1, lows[axis]), 0, NO_HIGH);
          model.require(PeerSum.of(highs[axis]).plus(-1, seen[2 + axis]), 1, NO_HIGH);
        }
        previous = seen;
      }
      return;
    }
    int[] taken = model.flags(sightings.length);
    model.require(PeerSum.of(taken), wanted, wanted);
    PeerSum species = new PeerSum();
    for (List<Integer> group : Data.groups(sightings, 1)) {
      int chosen = model.flag();
      species.plus(1, chosen);
      for (int i : group) {
        model.require(PeerSum.of(chosen).plus(-1, taken[i]), 0, NO_HIGH);
        for (int axis = 0; axis < 2; axis++) {
          model.requireIf(taken[i], PeerSum.of(lows[axis]), NO_LOW, sightings[i][2 + axis]);
          model.requireIf(taken[i], PeerSum.of(highs[axis]), sightings[i][2 + axis] + 1, NO_HIGH);
        }
      }
    }
    model.require(species, 1, 1);
  }

  /** Only one future sighting, if it is not fenced in, can put a species beyond a line. */
  private static Series beyond(boolean possible) {
    return Series.paper(
        "birds-bounds" + Series.suffix(possible),
        FLIGHT.replace("{column}", "draw(i, 1, 60) AS bird")
            + "COPY (SELECT i AS id, if(i = 0, 7, draw(i, 4, 10)) AS species FROM range({n}) r(i)) TO 'birds.csv';",
        """
        CREATE TABLE sightings AS FROM 'sightings.csv';
        CREATE TABLE birds AS FROM 'birds.csv';
        INSERT INTO sightings VALUES ({n}, ?, ?, ?, ?);
        ASSERT NOT EXISTS (FROM sightings WHERE id = {n} AND (t <= 100{fence}));
        ASSERT EXISTS (FROM birds JOIN sightings ON bird = birds.id WHERE species = 7 AND x + 2 * y >= 300);
        """
            .replace("{fence}", possible ? "" : " OR x >= -8000 OR y >= 4000"),
        (data, model) -> {
          int x = model.integer(-FAR, possible ? FAR : -8001);
          int y = model.integer(-FAR, possible ? FAR : 3999);
          long known =
              data.value(
                  "SELECT count(*) FROM 'birds.csv' b JOIN sightings ON bird = b.id"
                      + " WHERE species = 7 AND x + 2 * y >= 300");
          if (known == 0) {
            model.rowOf(data.rows("SELECT id FROM 'birds.csv' WHERE species = 7"));
            model.require(PeerSum.of(x).plus(2, y), 300, NO_HIGH);
          }
        });
  }

  /** Two past sightings of a species, and one of five future ones that continues their course. */
  private static Series course(boolean possible) {
    int earliest = possible ? 101 : 301;
    return Series.paper(
        "birds-predict" + Series.suffix(possible),
        FLIGHT.replace("{column}", "draw(i, 1, 10) AS species"),
        """
        CREATE TABLE sightings AS FROM 'sightings.csv';
        INSERT INTO sightings SELECT id, ?, ?, ?, ? FROM range({n}, {n} + 5) r(id);
        ASSERT NOT EXISTS (FROM sightings WHERE id >= {n}
          AND (t < {earliest} OR x <= -8000 OR y <= 4000 OR species NOT BETWEEN 0 AND 9));
        ASSERT EXISTS (
          FROM sightings p JOIN sightings q USING (species) JOIN sightings r USING (species)
          WHERE p.t < q.t AND q.t < 100 AND r.t > 100 AND r.x > -8000 AND r.y > 4000
            AND q.x BETWEEN p.x AND r.x AND q.y BETWEEN p.y AND r.y
            AND 2 * (r.t - p.t) BETWEEN 3 * (q.t - p.t) AND 5 * (q.t - p.t)
            AND 2 * (r.x - p.x) BETWEEN 3 * (q.x - p.x) AND 5 * (q.x - p.x)
            AND 2 * (r.y - p.y) BETWEEN 3 * (q.y - p.y) AND 5 * (q.y - p.y));
        """
            .replace("{earliest}", Integer.toString(earliest)),
        (data, model) -> {
          long[][] past = data.rows("SELECT t, x, y, species FROM sightings WHERE t < 100");
          int[] p = model.rowOf(past);
          int[] q = model.rowOf(past);
          int[] r = {
            model.integer(earliest, FAR), model.integer(-7999, FAR), model.integer(4001, FAR)
          };
          model.require(PeerSum.of(p[3]).plus(-1, q[3]), 0, 0);
          for (int j = 0; j < r.length; j++) {
            model.require(PeerSum.of(q[j]).plus(-1, p[j]), j == 0 ? 1 : 0, NO_HIGH);
            model.require(PeerSum.of(r[j]).plus(-1, q[j]), 0, NO_HIGH);
            model.require(PeerSum.of(p[j]).plus(2, r[j]).plus(-3, q[j]), 0, NO_HIGH);
            model.require(new PeerSum().plus(3, p[j]).plus(2, r[j]).plus(-5, q[j]), NO_LOW, 0);
          }
        });
  }
}
