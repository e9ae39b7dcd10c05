package dev.modata.sql.generate.internal;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.regex.Pattern;

/** Makes schemas that PostgreSQL and DuckDB both run, and that have room for a few dozen rows. */
final class RandomSchema {
  /** Columns with their checks. # stands for the group's prefix, @ for a small number. */
  private static final List<String> GROUPS =
      List.of(
          "#a int ~ CHECK (#a BETWEEN -@ AND @000)",
          "#a smallint ~ CHECK (#a % 7 = -3 AND #a < -@)",
          "#a bigint ~ UNIQUE CHECK (#a > @000000000000)",
          "#a numeric(6, 3) ~ CHECK (NOT (#a <= 0 OR #a >= 0.@))",
          "#a varchar(@) ~, CHECK (length(#a) <= 9)",
          "#a text ~ UNIQUE CHECK (#a LIKE 'x@''%-_' AND length(#a) > 6)",
          "#a text ~ CHECK (#a ~ '^[A-F]{2,4}-(ab|cd)\\d{@}$')",
          "#a text ~ CHECK (#a NOT IN ('', 'x') AND #a = lower(#a))",
          "#a date ~, #b date ~, #c date ~, CHECK (#a < #b AND #b + @ <= #c AND #c - #a < 40)",
          "#a timestamp ~, #b timestamp ~, CHECK (#b = #a + interval '@ hours')",
          "#a int ~, #b int ~, #c int ~, CHECK (#a + #b + #c = 100 AND #a > @ AND #b > 0 AND #c > 0)",
          "#a int ~, #b numeric(7, 2) ~, #c numeric(12, 2) ~, CHECK (#c = #a * #b)",
          "#a boolean ~, #b int, CHECK ((#a AND #b IS NOT NULL) OR (NOT #a AND #b IS NULL))",
          "#a text ~ CHECK (#a IN ('u', 'v', 'w')), #b int ~,"
              + " CHECK (CASE WHEN #a = 'u' THEN #b < -@ WHEN #a = 'v' THEN #b = @ ELSE #b > 9000 END)",
          "#a int ~ CHECK (#a BETWEEN 1 AND 6), #b int ~ CHECK (#b IN (2, 3, 5, 7, 11)), UNIQUE (#a, #b)",
          "#a double precision ~, #b double precision ~, CHECK (abs(#a - #b) < 0.@)",
          "#a uuid ~ UNIQUE, #b time ~ CHECK (#b < '0@:00')",
          "#a text ~, #b text ~, CHECK (#a < #b)",
          "#a int, #b int, CHECK (coalesce(#a, #b) > @000 AND #a IS DISTINCT FROM #b)");

  private RandomSchema() {}

  static String of(long seed) {
    Random random = new Random(seed);
    StringBuilder schema = new StringBuilder();
    for (int table = 0; table < 4; table++) {
      List<String> items =
          new ArrayList<>(List.of("id int PRIMARY KEY", "part int NOT NULL", "UNIQUE (part, id)"));
      for (int group = 0; group < 3; group++) {
        String text = GROUPS.get(random.nextInt(GROUPS.size())).replace("#", "g" + group);
        text = Pattern.compile("@").matcher(text).replaceAll(at -> "" + random.nextInt(1, 10));
        items.add(
            Pattern.compile(" ~(?! ')")
                .matcher(text)
                .replaceAll(at -> random.nextInt(3) == 0 ? "" : " NOT NULL"));
      }
      for (int key = 0; key < table && key < 2; key++) {
        String parent = "t" + random.nextInt(table);
        String column = "r" + key + " int" + (random.nextBoolean() ? " NOT NULL" : "");
        items.add(
            switch (random.nextInt(3)) {
              case 0 -> column + " REFERENCES " + parent + " (id)";
              case 1 -> column + " UNIQUE REFERENCES " + parent + " (id)";
              default ->
                  column
                      + ", FOREIGN KEY (part, r"
                      + key
                      + ") REFERENCES "
                      + parent
                      + " (part, id)";
            });
      }
      schema.append("CREATE TABLE t" + table + " (\n  " + String.join(",\n  ", items) + ");\n");
    }
    return schema.toString();
  }
}
