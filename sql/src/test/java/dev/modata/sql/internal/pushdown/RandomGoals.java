package dev.modata.sql.internal.pushdown;

import java.util.Random;
import java.util.StringJoiner;

/** Seeded scripts over the tables {items} and {kinds}, of every shape that a site helps with. */
final class RandomGoals {
  private final Random random;

  RandomGoals(long seed) {
    random = new Random(seed * 7919);
  }

  private String any(String... options) {
    return options[random.nextInt(options.length)];
  }

  /** Few rows of many, with cells that repeat, or are NULL, negative, decimal or floating. */
  static String items() {
    Random random = new Random(1);
    StringJoiner rows = new StringJoiner(", ");
    for (int id = 0; id < 400; id++) {
      rows.add(
          "(%s, %s, %s, %s, %s, %s.%se0, '%s')"
              .formatted(
                  id,
                  random.nextInt(5),
                  random.nextInt(30) == 0 ? "NULL" : random.nextInt(20) - 3,
                  random.nextInt(1000),
                  random.nextInt(50) + "." + random.nextInt(10) + "5",
                  random.nextInt(9),
                  random.nextInt(1000),
                  "aBc".charAt(random.nextInt(3)) + "x".repeat(random.nextInt(3))));
    }
    return rows.toString();
  }

  private String number() {
    return any(
        "a", "b", "cost", "weight", "b - 20 * a", "a * cost", "b // 7", "b / 3", "length(tag)");
  }

  private String filter() {
    return any("kind = 1", "a < 4", "tag >= 'a'", "reverse(tag) < 'x'", "b % 3 = 0", "weight > 5");
  }

  String pick() {
    StringBuilder script = new StringBuilder("PICK p ");
    script.append(any("", "", "UP TO 3 TIMES ")).append("AS ");
    script.append(
        any(
            "FROM {items}",
            "FROM {items}",
            "FROM {items} WHERE " + filter() + " AND id > 9",
            "SELECT kind, a, b // 200 AS b, 1.5 AS cost, a * 0.5e0 AS weight, tag FROM {items}",
            "SELECT i.* REPLACE (b + bonus AS b) FROM {items} i JOIN {kinds} USING (kind)",
            "SELECT i.* FROM {items} i JOIN (VALUES (1), (1), (2)) v(kind) USING (kind)"));
    script.append(";\n");
    script.append("ASSERT (SELECT count(*) FROM p) ");
    script.append(any("<= 3", "= 2", "BETWEEN 2 AND 4", "< 5")).append(";\n");
    for (int more = random.nextInt(4); more > 0; more--) {
      script.append("ASSERT ").append(assertion()).append(";\n");
    }
    for (int more = new int[] {0, 1, 1, 1, 1, 2}[random.nextInt(6)]; more > 0; more--) {
      script.append(any("MAXIMIZE ", "MINIMIZE ")).append(objective()).append(";\n");
    }
    return script.toString();
  }

  private String assertion() {
    String relation = any("<=", ">=", "<", ">");
    return any(
        "(SELECT sum(a) FROM p) " + any(relation, "=") + " " + random.nextInt(55),
        "(SELECT sum(b) FROM p) " + relation + " " + random.nextInt(3000),
        "(SELECT sum(cost) + 2 * sum(weight) FROM p) " + relation + " " + random.nextInt(150),
        "(SELECT avg(a) FROM p) " + relation + " " + random.nextInt(16),
        "(SELECT " + any("min", "max") + "(a) FROM p) " + relation + " " + random.nextInt(16),
        any("", "NOT ") + "EXISTS (FROM p WHERE " + filter() + ")",
        "NOT (SELECT sum(a) FILTER (" + filter() + ") " + relation + " 9 FROM p)",
        "(SELECT sum(a) < 5 OR sum(b) < 300 FROM p)",
        "NOT EXISTS (SELECT kind FROM p GROUP BY kind HAVING count(*) > 1)");
  }

  private String objective() {
    return any(
        "(SELECT sum(" + number() + ") FROM p)",
        "(SELECT sum(" + number() + ") FROM p)",
        "(SELECT sum(" + number() + ") - 3 * count(*) + 0.25 FROM p)",
        "(SELECT sum(" + number() + ") FROM p WHERE " + filter() + ")",
        "(SELECT count(*) FROM p)",
        "(SELECT max(b) FROM p)");
  }

  String universal() {
    String type = any("INT", "INT", "DECIMAL(6,1)", "DOUBLE");
    String breach =
        any(
            "abs(b - x * a - y) > 490",
            "b > x * a + y",
            "cost NOT BETWEEN x - y AND x + y",
            "weight * x + y < a AND " + filter(),
            "(a > x OR tag = 'B') AND b > y",
            "(CASE WHEN reverse(tag) < 'x' THEN a ELSE b END) > x + y");
    return """
        DECLARE x %s BETWEEN -50 AND 50; DECLARE y %s;
        ASSERT NOT EXISTS (FROM {items} WHERE %s);
        ASSERT %s;
        MINIMIZE %s;
        """
        .formatted(
            type,
            type,
            breach,
            any("true", "y < 400", "x <= (SELECT max(a) FROM {items} WHERE kind = 2 AND b < 99)"),
            any("y", "y + 7 * x", "x - y"));
  }

  String lookup() {
    return """
        CREATE TABLE slots AS SELECT ?::INT AS id FROM range(2);
        CREATE VIEW chosen AS FROM slots JOIN {items} USING (id) JOIN {kinds} USING (kind);
        ASSERT (SELECT count(*) FROM chosen WHERE %s) = 2;
        ASSERT (SELECT sum(bonus) FROM chosen WHERE %s) < 70;
        MAXIMIZE (SELECT sum(%s) FROM chosen WHERE %s);
        """
        .formatted(filter(), filter(), number(), filter());
  }
}
