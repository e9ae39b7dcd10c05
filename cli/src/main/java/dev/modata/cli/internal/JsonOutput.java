package dev.modata.cli.internal;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.StreamWriteConstraints;
import com.fasterxml.jackson.core.StreamWriteFeature;
import com.fasterxml.jackson.core.json.JsonWriteFeature;
import dev.modata.logic.Rational;
import dev.modata.sql.Report;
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
import org.jspecify.annotations.Nullable;

/** One JSON object on one line, whatever happens. */
final class JsonOutput implements Output {
  private final PrintStream out;

  JsonOutput(PrintStream out) {
    this.out = out;
  }

  @Override
  public void report(Report report, Duration loadTime) {
    Map<String, Object> object = new LinkedHashMap<>();
    object.put("status", report.status().name().toLowerCase(Locale.ROOT));
    putIfAny(object, "objective", report.objectives());
    putIfAny(object, "bound", report.bounds());
    object.put("unknowns", report.unknowns());
    List<Object> results = new ArrayList<>();
    for (var result : report.results()) {
      Map<String, Object> table = new LinkedHashMap<>();
      table.put("columns", result.columns());
      table.put("rows", result.rows());
      results.add(table);
    }
    object.put("results", results);
    putIfAny(object, "conflict", report.conflict());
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
    } else if (value instanceof Boolean truth) {
      json.writeBoolean(truth);
    } else if (value instanceof Double real && !Double.isFinite(real)) {
      json.writeString(real.toString());
    } else if (value instanceof Number || value instanceof Rational) {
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
