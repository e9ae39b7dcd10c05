package dev.modata.sql.generate.internal.rows;

import dev.modata.sql.generate.internal.plan.Scratch;
import dev.modata.sql.generate.internal.plan.Sheet;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The expressions that DuckDB evaluates on each candidate row. Their values are its facts. */
final class Probes {
  private final Sheet sheet;
  private final Scratch scratch;
  private final Map<String, Integer> indexes = new LinkedHashMap<>();
  private final Map<String, Optional<String>> constants = new HashMap<>();
  private final BitSet columns = new BitSet();

  Probes(Sheet sheet, Scratch scratch) {
    this.sheet = sheet;
    this.scratch = scratch;
  }

  /** Returns where a row's facts hold an expression's value as text, or NULL if it fails. */
  int add(String sql, BitSet reads) {
    columns.or(reads);
    return indexes.computeIfAbsent(asText(sql), added -> indexes.size());
  }

  /** Returns the value of an expression that reads no column. */
  Optional<String> constant(String sql) {
    return constants.computeIfAbsent(
        sql, key -> Optional.ofNullable(scratch.query("SELECT " + asText(sql)).get(0)[0]));
  }

  private static String asText(String sql) {
    return "TRY(CAST(" + sql + " AS VARCHAR))";
  }

  List<@Nullable String[]> evaluate(List<@Nullable String[]> rows) {
    if (indexes.isEmpty()) {
      return Collections.nCopies(rows.size(), new String[0]);
    }
    scratch.load("candidates", sheet, rows, columns);
    return scratch.query(
        "SELECT " + String.join(", ", indexes.keySet()) + " FROM candidates ORDER BY n");
  }
}
