package dev.modata.cli.internal;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.StreamWriteConstraints;
import com.fasterxml.jackson.core.StreamWriteFeature;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import dev.modata.sql.Assertion;
import dev.modata.sql.Change;
import dev.modata.sql.QueryResult;
import dev.modata.sql.Report;
import dev.modata.sql.ShadowPrice;
import dev.modata.sql.internal.run.PlannedGoal;
import java.io.IOException;
import java.io.PrintStream;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One JSON object on one line, whatever happens. */
final class JsonOutput implements Output {
  private final PrintStream out;
  private final Supplier<List<String>> warnings;

  JsonOutput(PrintStream out, Supplier<List<String>> warnings) {
    this.warnings = warnings;
    this.out = out;
  }

  @Override
  public void report(Report report, Duration loadTime) {
    Map<String, Object> object = new LinkedHashMap<>();
    object.putAll(solution(report));
    putIfAny(
        object, "alternatives", report.alternatives().stream().map(JsonOutput::solution).toList());
    putIfAny(object, "conflict", report.conflict());
    putIfAny(
        object,
        "explanation",
        TableOutput.conflicting(report).stream().map(JsonOutput::explained).toList());
    putIfAny(
        object,
        "sensitivity",
        report.assertions().stream()
            .filter(each -> !each.prices().isEmpty())
            .map(JsonOutput::priced)
            .toList());
    report.runaway().ifPresent(name -> object.put("runaway", name));
    Map<String, Object> stats = new LinkedHashMap<>();
    stats.put("load_seconds", seconds(loadTime));
    stats.put("solve_seconds", seconds(report.solveTime()));
    stats.put("nodes", report.nodes());
    if (!report.engine().isEmpty()) {
      stats.put("engine", report.engine());
    }
    stats.put("rows_fetched", report.rowsFetched());
    object.put("stats", stats);
    print(object);
  }

  @Override
  public void plan(List<PlannedGoal> plan) {
    print(new LinkedHashMap<>(Map.of("plan", table(PlanTable.of(plan, true)))));
  }

  private static Map<String, Object> solution(Report report) {
    Map<String, Object> object = new LinkedHashMap<>();
    object.put("status", report.status().name().toLowerCase(Locale.ROOT));
    putIfAny(object, "objective", report.objectives());
    putIfAny(object, "bound", report.bounds());
    object.put("unknowns", report.unknowns());
    object.put("results", report.results().stream().map(JsonOutput::table).toList());
    putIfAny(object, "changes", report.changes().stream().map(JsonOutput::changed).toList());
    return object;
  }

  private static Map<String, Object> table(QueryResult result) {
    Map<String, Object> object = new LinkedHashMap<>();
    object.put("columns", result.columns());
    object.put("rows", result.rows());
    return object;
  }

  private static Map<String, Object> changed(Change change) {
    Map<String, Object> object = new LinkedHashMap<>();
    object.put("table", change.table());
    object.put("line", change.line());
    object.put("kind", change.isDeletion() ? "delete" : "update");
    object.putAll(table(change.rows()));
    return object;
  }

  private static Map<String, Object> explained(Assertion assertion) {
    Map<String, Object> object = new LinkedHashMap<>();
    object.put("name", assertion.name());
    object.put("line", assertion.line());
    object.put("source", assertion.source());
    putIfAny(object, "rows", assertion.rows());
    putIfAny(object, "remedies", assertion.remedies());
    return object;
  }

  private static Map<String, Object> priced(Assertion assertion) {
    Map<String, Object> object = explained(assertion);
    List<Map<String, Object>> prices = new ArrayList<>();
    for (ShadowPrice each : assertion.prices()) {
      Map<String, Object> price = new LinkedHashMap<>();
      if (!each.row().isEmpty()) {
        price.put("row", each.row());
      }
      price.put("comparison", each.comparison());
      price.put("bound", each.bound());
      price.put("price", each.price());
      prices.add(price);
    }
    object.put("prices", prices);
    return object;
  }

  @Override
  public void failure(Failure failure) {
    Map<String, Object> object = new LinkedHashMap<>();
    object.put("status", failure.exit() == Exit.UNKNOWN ? "unknown" : "error");
    object.put("error", String.valueOf(failure.getMessage()));
    print(object);
  }

  private static void putIfAny(Map<String, Object> object, String key, List<?> values) {
    if (!values.isEmpty()) {
      object.put(key, values);
    }
  }

  private static BigDecimal seconds(Duration duration) {
    return BigDecimal.valueOf(duration.toNanos() / 100_000, 4);
  }

  private void print(Map<String, Object> object) {
    putIfAny(object, "warnings", warnings.get());
    JsonFactory factory =
        JsonFactory.builder()
            .disable(StreamWriteFeature.AUTO_CLOSE_TARGET)
            .enable(JsonWriteFeature.COMBINE_UNICODE_SURROGATES_IN_UTF8)
            .streamWriteConstraints(
                StreamWriteConstraints.builder().maxNestingDepth(Integer.MAX_VALUE).build())
            .build();
    try (JsonGenerator json = factory.createGenerator(out)) {
      write(json, object);
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
    out.print('\n');
  }

  private static void write(JsonGenerator json, @Nullable Object value) throws IOException {
    if (value == null) {
      json.writeNull();
    } else if (value instanceof Long whole) {
      json.writeNumber(whole);
    } else if (value instanceof Boolean truth) {
      json.writeBoolean(truth);
    } else if (value instanceof Double real && !Double.isFinite(real)) {
      json.writeString(real.toString());
    } else if (Cells.isNumber(value)) {
      json.writeNumber(Cells.text(value));
    } else if (value instanceof List<?> list) {
      json.writeStartArray();
      for (Object item : list) {
        write(json, item);
      }
      json.writeEndArray();
    } else if (value instanceof Map<?, ?> map) {
      json.writeStartObject();
      for (Map.Entry<?, ?> entry : map.entrySet()) {
        json.writeFieldName(String.valueOf(entry.getKey()));
        write(json, entry.getValue());
      }
      json.writeEndObject();
    } else {
      json.writeString(Cells.text(value));
    }
  }
}
