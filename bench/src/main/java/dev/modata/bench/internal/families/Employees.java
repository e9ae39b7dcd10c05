package dev.modata.bench.internal.families;

import static dev.modata.bench.internal.peers.PeerModel.ALWAYS;
import static dev.modata.bench.internal.peers.PeerModel.NO_HIGH;
import static dev.modata.bench.internal.peers.PeerModel.NO_LOW;

import dev.modata.bench.internal.peers.PeerModel;
import dev.modata.bench.internal.peers.PeerSum;
import java.util.Arrays;
import java.util.List;

/** The paper's how-to analysis and test-data generation on a payroll. */
final class Employees {
  private static final int INVENTED = 6;
  private static final int MOST_PAY = 1_000_000;

  private Employees() {}

  static List<Series> series() {
    return List.of(bonus(true), bonus(false), keys(true), keys(false), groups());
  }

  /** A bonus of at most a quarter must lift someone under 30 to a target; 69,375 is the most. */
  private static Series bonus(boolean possible) {
    int target = possible ? 69_000 : 70_000;
    return Series.paper(
        "emp-join" + Series.suffix(possible),
        """
        CREATE TABLE staff AS
          SELECT i AS id, i < {n} * 3 // 4 AS senior,
                 if(senior, 30 + draw(i, 1, 36), if(i = {n} - 1, 29, 18 + draw(i, 1, 12))) AS age,
                 if(i = {n} - 1, 1, draw(i, 2, if(senior, 3, 2))) AS level
          FROM range({n}) r(i);
        COPY (SELECT id, age, level FROM staff) TO 'employees.csv';
        COPY (SELECT id, 1 + draw(id, 3, 9000) AS amount FROM staff WHERE senior) TO 'bonuses.csv';
        """,
        """
        CREATE TABLE employees AS
          SELECT id, age, 21000 + 500 * age + 20000 * level AS base FROM 'employees.csv';
        CREATE TABLE bonuses AS FROM 'bonuses.csv';
        DECLARE winner BIGINT;
        DECLARE award BIGINT;
        INSERT INTO bonuses VALUES (winner, award);
        ASSERT EXISTS (FROM employees WHERE id = winner AND 4 * award BETWEEN 0 AND base);
        ASSERT EXISTS (FROM bonuses JOIN employees USING (id) WHERE age < 30 AND base + amount >= {target});
        """
            .replace("{target}", Integer.toString(target)),
        (data, model) -> {
          long known =
              data.value(
                  "SELECT count(*) FROM bonuses JOIN employees USING (id) WHERE age < 30"
                      + (" AND base + amount >= " + target));
          int[] winner =
              model.rowOf(
                  data.rows("SELECT id, base FROM employees WHERE age < 30 OR " + (known > 0)));
          int award = model.integer(0, MOST_PAY);
          model.require(PeerSum.of(winner[1]).plus(-4, award), 0, NO_HIGH);
          model.require(PeerSum.of(winner[1], award), known > 0 ? 0 : target, NO_HIGH);
        });
  }

  /** Increasing foreign keys, with just enough employees or one too few. */
  private static Series keys(boolean possible) {
    return Series.paper(
            "emp-keys" + Series.suffix(possible),
            """
            COPY (SELECT 3 * i + draw(i, 1, 3) AS id, 18 + draw(i, 2, 47) AS age
                  FROM range({n} - {short}) r(i)) TO 'employees.csv';
            COPY (SELECT i AS slot, 50000 + draw(i, 3, 100000) AS salary FROM range({n}) r(i))
              TO 'salaries.csv';
            """
                .replace("{short}", possible ? "0" : "1"),
            """
            CREATE TABLE employees AS FROM 'employees.csv';
            CREATE TABLE payslips AS SELECT *, ?::BIGINT AS employee FROM 'salaries.csv';
            ASSERT NOT EXISTS (FROM payslips p WHERE NOT EXISTS (FROM employees WHERE id = p.employee));
            ASSERT NOT EXISTS (
              FROM payslips p JOIN payslips q ON q.slot = p.slot + 1 WHERE q.employee <= p.employee);
            """,
            Employees::keys)
        .at(60, 100, 200, 400, 800, 1500, 2500, 5000, 10_000);
  }

  private static void keys(Data data, PeerModel model) {
    long[][] ids = data.rows("SELECT id FROM employees ORDER BY id");
    int previous = model.integer(-1, -1);
    for (long left = data.value("SELECT count(*) FROM 'salaries.csv'"); left > 0; left--) {
      int key = model.integer(ids[0][0], ids[ids.length - 1][0]);
      model.choose(ALWAYS, ids, key);
      model.require(PeerSum.of(key).plus(-1, previous), 1, NO_HIGH);
      previous = key;
    }
  }

  /** Six new employees, so that each pay band has someone and someone has no band. */
  private static Series groups() {
    return Series.paper(
        "emp-groups",
        """
        CREATE TABLE staff AS SELECT i AS id, 40000 + draw(i, 1, 260001) AS salary FROM range({n}) r(i);
        COPY staff TO 'salaries.csv';
        COPY (SELECT id, draw(id, 2, (300001 - salary)) AS bonus FROM staff) TO 'bonuses.csv';
        COPY (SELECT unnest([40000, 60000, 100000, 140000, 200000]) AS low,
                     unnest([60000, 100000, 140000, 200000, 300001]) AS high) TO 'bands.csv';
        """,
        """
        CREATE TABLE bands AS FROM 'bands.csv';
        CREATE TABLE salaries AS FROM 'salaries.csv';
        CREATE TABLE bonuses AS FROM 'bonuses.csv';
        INSERT INTO salaries SELECT id, ? FROM range({n}, {n} + 6) r(id);
        INSERT INTO bonuses SELECT id, ? FROM range({n}, {n} + 6) r(id);
        CREATE VIEW incomes AS SELECT *, salary + bonus AS income FROM salaries JOIN bonuses USING (id);
        ASSERT NOT EXISTS (FROM incomes WHERE salary < 0 OR bonus < 0);
        ASSERT NOT EXISTS (FROM bands WHERE NOT EXISTS (FROM incomes WHERE income >= low AND income < high));
        ASSERT EXISTS (FROM incomes WHERE NOT EXISTS (FROM bands WHERE income >= low AND income < high));
        """,
        Employees::groups);
  }

  private static void groups(Data data, PeerModel model) {
    PeerSum[] incomes = new PeerSum[INVENTED];
    Arrays.setAll(incomes, i -> PeerSum.of(model.integer(0, MOST_PAY), model.integer(0, MOST_PAY)));
    int[] outside = model.flags(INVENTED);
    model.requireAny(outside);
    for (long[] band :
        data.rows(
            """
            SELECT low, high - 1, (SELECT count(*) FROM salaries JOIN bonuses USING (id)
                                   WHERE salary + bonus >= low AND salary + bonus < high)
            FROM bands
            """)) {
      if (band[2] == 0) {
        model.requireAny(
            Arrays.stream(incomes)
                .mapToInt(income -> model.flagFor(income, band[0], band[1]))
                .toArray());
      }
      for (int i = 0; i < INVENTED; i++) {
        int below = model.flagFor(incomes[i], NO_LOW, band[0] - 1);
        int above = model.flagFor(incomes[i], band[1] + 1, NO_HIGH);
        model.require(PeerSum.of(below, above).plus(-1, outside[i]), 0, NO_HIGH);
      }
    }
  }
}
