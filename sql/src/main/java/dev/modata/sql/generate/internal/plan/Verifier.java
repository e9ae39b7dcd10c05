package dev.modata.sql.generate.internal.plan;

import dev.modata.sql.generate.internal.plan.Demand.Reference;
import dev.modata.sql.generate.internal.plan.Demand.Rule;
import dev.modata.sql.generate.internal.plan.Demand.Unique;
import dev.modata.sql.generate.internal.schema.PgType;
import dev.modata.sql.generate.internal.terms.DuckSql;
import dev.modata.sql.generate.internal.terms.RowTerm;
import dev.modata.sql.generate.internal.values.NumberLine;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** Checks a table's new rows against its types and all its demands, in SQL. */
public final class Verifier {
  private Verifier() {}

  /** Returns the title of something that the new rows break, if there is one. */
  public static Optional<String> breach(Sheet sheet, Scratch scratch) {
    if (sheet.wanted() == 0) {
      return Optional.empty();
    }
    scratch.load("checked", sheet, sheet.rows(), sheet.stored());
    String fresh = " t.n >= " + sheet.given() + " ";
    Map<String, String> offenders = new LinkedHashMap<>();
    for (int c : sheet.stored().stream().toArray()) {
      offenders.put(
          "FROM checked t JOIN checked_text w USING (n) WHERE"
              + fresh
              + "AND "
              + misfit(sheet.column(c).type(), "w.c" + c, "t.c" + c),
          "type of the column " + sheet.column(c).name() + " of " + sheet);
    }
    int parents = 0;
    for (Demand demand : sheet.demands()) {
      String query = "FROM checked t WHERE" + fresh + "AND ";
      if (demand instanceof Rule rule) {
        query += "NOT " + DuckSql.passes(rule.condition());
      } else if (demand instanceof Unique key) {
        query = duplicates(key, "checked t") + " AND max(t.n) >= " + sheet.given();
      } else if (demand instanceof Reference reference) {
        String parent = "parent" + parents++;
        List<@Nullable String[]> present = new ArrayList<>(reference.parent().rows());
        reference.parent().doubtful().stream()
            .forEach(
                row -> present.set(row, new String[reference.parent().table().columns().size()]));
        scratch.load(parent, reference.parent(), present, Sheet.bits(reference.to()));
        query += isOrphan(reference, parent);
      } else {
        query += "c" + demand.columns().nextSetBit(0) + " IS NULL";
      }
      offenders.put(query, demand.title());
    }
    return offenders.entrySet().stream()
        .filter(test -> !scratch.query("SELECT 1 " + test.getKey() + " LIMIT 1").isEmpty())
        .map(Map.Entry::getValue)
        .findFirst();
  }

  /** PostgreSQL would refuse such a text, or store a value other than the one that was checked. */
  private static String misfit(PgType type, String text, String value) {
    String tooMuch =
        switch (type.family()) {
          case TEXT -> type.size() == 0 ? "false" : "length(" + text + ") > " + type.size();
          case INTEGER, DECIMAL ->
              "length(split_part("
                  + text
                  + ", '.', 2)) > "
                  + Math.max(0, NumberLine.decimals(type));
          default -> "false";
        };
    return text + " IS NOT NULL AND (" + value + " IS NULL OR " + tooMuch + ")";
  }

  /** Returns the end of a query for the groups of rows that share a key. */
  public static String duplicates(Unique key, String table) {
    StringBuilder query = new StringBuilder("FROM " + table + " WHERE " + key.filter().sql());
    for (RowTerm part : key.strict() ? List.<RowTerm>of() : key.parts()) {
      query.append(" AND ").append(part.sql()).append(" IS NOT NULL");
    }
    List<String> parts =
        key.parts().stream().filter(part -> !part.columns().isEmpty()).map(RowTerm::sql).toList();
    return query
        + " GROUP BY "
        + (parts.isEmpty() ? "()" : String.join(", ", parts))
        + " HAVING count(*) > 1";
  }

  /** Returns the condition that the row t refers to no row of a table. */
  public static String isOrphan(Reference reference, String parent) {
    StringJoiner present = new StringJoiner(" AND ");
    StringJoiner equal = new StringJoiner(" AND ");
    for (int i = 0; i < reference.from().length; i++) {
      present.add("t.c" + reference.from()[i] + " IS NOT NULL");
      equal.add("p.c" + reference.to()[i] + " = t.c" + reference.from()[i]);
    }
    return present + " AND NOT EXISTS (SELECT 1 FROM " + parent + " p WHERE " + equal + ")";
  }
}
