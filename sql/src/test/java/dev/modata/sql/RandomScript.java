package dev.modata.sql;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.StringJoiner;

/**
 * A small random model, and the same model as one plain query whose parameters are its unknowns.
 * That query gives the objective, whether the constraints hold, and the value of each condition.
 */
final class RandomScript {
  private static final int MOST_ASSIGNMENTS = 27;

  private final Random random;
  private final StringBuilder script = new StringBuilder();
  private final List<String> definitions = new ArrayList<>();
  private final List<String> conditions = new ArrayList<>();
  private final List<String> tables = new ArrayList<>();
  private final List<String> declared = new ArrayList<>();
  private final Map<String, String> parameters = new LinkedHashMap<>();
  private final List<Integer> sizes = new ArrayList<>();
  private final RandomQueries queries;
  private String objective = "";
  private String constraints = "true";
  private boolean maximizes;

  RandomScript(long seed) {
    random = new Random(seed * 0x9E3779B97F4A7C15L);
    queries = new RandomQueries(random, tables, declared);
    known("keyed", "(0, 3), (1, NULL), (3, 1)");
    known("plain", rows(2 + random.nextInt(3)));
    List<Runnable> kinds = new ArrayList<>(List.of(this::declare, this::pick, this::cells));
    Collections.shuffle(kinds, random);
    kinds.subList(0, 1 + random.nextInt(3)).forEach(Runnable::run);
    if (random.nextInt(3) == 0) {
      derive();
    }
    queries.setInGoal(true);
    for (int i = random.nextInt(3); i > 0; i--) {
      conditions.add(queries.condition(1 + random.nextInt(2), List.of()));
    }
    if (conditions.isEmpty() || random.nextInt(5) > 0) {
      maximizes = random.nextBoolean();
      objective = queries.total(1 + random.nextInt(3), List.of());
    }
  }

  /** Returns the script that asserts each condition to be true, false or NULL. */
  String script(List<Boolean> wanted) {
    StringBuilder all = new StringBuilder(script);
    for (int i = 0; i < conditions.size(); i++) {
      String form = wanted.get(i) == null ? "(%s) IS NULL" : wanted.get(i) ? "%s" : "NOT (%s)";
      all.append("ASSERT ").append(form.replace("%s", conditions.get(i))).append(";\n");
    }
    if (hasObjective()) {
      all.append(maximizes ? "MAXIMIZE " : "MINIMIZE ").append(objective).append(";\n");
    }
    return all.toString().replaceAll("[«»]|‹[^›]*›", "");
  }

  String plainQuery() {
    List<String> cells = new ArrayList<>(List.of(hasObjective() ? objective : "0", constraints));
    cells.addAll(conditions);
    // Every parameter must occur, though the goals may not read it.
    List<String> definitions = new ArrayList<>(this.definitions);
    parameters.forEach(
        (name, value) ->
            definitions.add("value_of_" + definitions.size() + " AS (SELECT " + name + ")"));
    String sql = "WITH " + String.join(", ", definitions) + " SELECT " + String.join(", ", cells);
    for (Map.Entry<String, String> parameter : parameters.entrySet()) {
      sql = sql.replace(parameter.getKey(), parameter.getValue());
    }
    return sql.replace("«", "coalesce(").replace("»", ", 0)").replaceAll("[‹›]", "");
  }

  /** Returns how many values each parameter has; they count from 0. */
  List<Integer> sizes() {
    return sizes;
  }

  boolean hasObjective() {
    return !objective.isEmpty();
  }

  boolean maximizes() {
    return maximizes;
  }

  private boolean fits(int size) {
    return sizes.stream().reduce(size, (a, b) -> a * b) <= MOST_ASSIGNMENTS;
  }

  private String parameter(int size) {
    sizes.add(size);
    return "$" + sizes.size() + "::INT";
  }

  private String cell() {
    return random.nextInt(7) == 0 ? "NULL" : Integer.toString(random.nextInt(4));
  }

  private String rows(int count) {
    StringJoiner rows = new StringJoiner(", ");
    for (int i = 0; i < count; i++) {
      rows.add("(" + cell() + ", " + cell() + ")");
    }
    return rows.toString();
  }

  private void define(String name, String rows) {
    definitions.add(
        name
            + " AS NOT MATERIALIZED (SELECT a::INT AS a, b::INT AS b FROM ("
            + rows
            + ") t(a, b))");
  }

  private void known(String name, String rows) {
    script.append(
        "CREATE TABLE "
            + name
            + " (a INT, b INT); INSERT INTO "
            + name
            + " VALUES "
            + rows
            + ";\n");
    define(name, "VALUES " + rows);
    tables.add(name);
  }

  private void declare() {
    for (String name : List.of("xx", "yy").subList(0, 1 + random.nextInt(2))) {
      if (fits(3)) {
        int low = random.nextInt(3) - 1;
        script.append("DECLARE " + name + " INT BETWEEN " + low + " AND " + (low + 2) + ";\n");
        parameters.put(name, "(" + low + " + " + parameter(3) + ")");
        declared.add(name);
      }
    }
  }

  private void pick() {
    int most = random.nextInt(3) == 0 ? 2 : 1;
    StringJoiner rows = new StringJoiner(", ");
    StringJoiner copies = new StringJoiner(" UNION ALL ");
    for (int i = 0; i < 3 && fits(most + 1); i++) {
      String row = cell() + "::INT, " + cell() + "::INT";
      rows.add("(" + row + ")");
      copies.add(
          "SELECT " + row + " FROM range(" + most + ") WHERE range < " + parameter(most + 1));
    }
    if (rows.length() > 0) {
      script.append(
          "PICK picked UP TO " + most + " TIMES AS FROM (VALUES " + rows + ") t(a, b);\n");
      define("picked", copies.toString());
      tables.addAll(List.of("picked", "picked"));
    }
  }

  private void cells() {
    StringJoiner rows = new StringJoiner(", ");
    boolean unique = random.nextInt(4) == 0;
    boolean[] unknown = new boolean[2];
    script.append(
        "CREATE TABLE cells (a INT CHECK (a BETWEEN 0 AND 2), b INT CHECK (b >= 0 AND b < 3)"
            + (unique ? ", UNIQUE (a, b));\n" : ");\n"));
    for (int row = 0; row < (unique ? 2 : 3); row++) {
      StringJoiner written = new StringJoiner(", ", "(", ")");
      StringJoiner plain = new StringJoiner(", ", "(", ")");
      for (int column = 0; column < 2; column++) {
        boolean fresh = random.nextInt(5) < 2 && fits(3);
        String value = unique && column == 0 ? Integer.toString(row) : cell().replace('3', '1');
        unknown[column] |= fresh;
        written.add(fresh ? "?" : value);
        plain.add(fresh ? parameter(3) : value);
      }
      script.append("INSERT INTO cells VALUES " + written + ";\n");
      rows.add(plain.toString());
    }
    define("cells", "VALUES " + rows);
    if (unknown[0] || unknown[1]) {
      queries.analytics().setTies("cells", unknown[1] ? List.of("a", "b") : List.of("b", "a"));
    }
    tables.addAll(List.of("cells", "cells"));
    if (unique) {
      constraints =
          "NOT EXISTS (SELECT 1 FROM cells WHERE a + b IS NOT NULL GROUP BY a, b HAVING count(*) > 1)";
    }
  }

  /** Adds a view, or a copy that is then changed. */
  private void derive() {
    String query = queries.query(1, List.of());
    int choice = random.nextInt(4);
    script.append("CREATE " + (choice == 0 ? "VIEW" : "TABLE") + " derived AS " + query + ";\n");
    List<String> row = List.of("derived.a", "derived.b");
    String condition = choice < 2 ? "" : queries.condition(random.nextInt(2), row);
    if (choice == 2) {
      String value = queries.number(1, row);
      script.append("UPDATE derived SET b = " + value + " WHERE " + condition + ";\n");
      query =
          "SELECT a, CASE WHEN "
              + condition
              + " THEN "
              + value
              + " ELSE b END FROM ("
              + query
              + ") derived";
    } else if (choice == 3) {
      script.append("DELETE FROM derived WHERE " + condition + ";\n");
      query = "FROM (" + query + ") derived WHERE (" + condition + ") IS NOT TRUE";
    }
    define("derived", query);
    tables.addAll(List.of("derived", "derived", "derived"));
  }
}
