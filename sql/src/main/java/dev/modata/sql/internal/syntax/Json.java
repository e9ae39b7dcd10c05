package dev.modata.sql.internal.syntax;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamWriteConstraints;
import dev.modata.sql.Script;
import java.io.IOException;
import java.io.StringWriter;
import java.io.UncheckedIOException;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Reads and writes the JSON in which DuckDB gives parse trees and errors. */
public final class Json {
  private static final int ANY = Integer.MAX_VALUE;
  private static final JsonFactory FACTORY =
      JsonFactory.builder()
          .streamReadConstraints(
              StreamReadConstraints.builder().maxNestingDepth(ANY).maxStringLength(ANY).build())
          .streamWriteConstraints(StreamWriteConstraints.builder().maxNestingDepth(ANY).build())
          .build();

  private Json() {}

  /** Reads an object that describes the given text. */
  public static Node read(String json, SqlText text) {
    return (Node) parse(json, text);
  }

  /** Reads arrays, strings, numbers and booleans. */
  public static Object read(String json) {
    return parse(json, SqlText.generated(" ", Span.of(Script.of(""), 0, 0)));
  }

  private static Object parse(String json, SqlText text) {
    try (JsonParser parser = FACTORY.createParser(json)) {
      parser.nextToken();
      return value(parser, text);
    } catch (IOException malformed) {
      throw new UncheckedIOException(malformed);
    }
  }

  private static Object value(JsonParser parser, SqlText text) throws IOException {
    JsonToken token = parser.currentToken();
    if (token == JsonToken.START_OBJECT) {
      Map<String, Object> fields = new LinkedHashMap<>();
      while (parser.nextToken() != JsonToken.END_OBJECT) {
        String name = parser.currentName();
        if (parser.nextToken() != JsonToken.VALUE_NULL) {
          fields.put(name, value(parser, text));
        }
      }
      return new Node(fields, text);
    }
    if (token == JsonToken.START_ARRAY) {
      List<Object> items = new ArrayList<>();
      while (parser.nextToken() != JsonToken.END_ARRAY) {
        items.add(value(parser, text));
      }
      return items;
    }
    if (token.isNumeric()) {
      return new BigDecimal(parser.getText());
    }
    return token.isBoolean() ? (Object) parser.getBooleanValue() : parser.getText();
  }

  public static String write(Object value) {
    StringWriter out = new StringWriter();
    try (JsonGenerator generator = FACTORY.createGenerator(out)) {
      write(value, generator);
    } catch (IOException impossible) {
      throw new UncheckedIOException(impossible);
    }
    return out.toString();
  }

  private static void write(Object value, JsonGenerator out) throws IOException {
    if (value instanceof Node node) {
      out.writeStartObject();
      for (Map.Entry<String, Object> field : node.fields().entrySet()) {
        out.writeFieldName(field.getKey());
        write(field.getValue(), out);
      }
      out.writeEndObject();
    } else if (value instanceof List<?> items) {
      out.writeStartArray();
      for (Object item : items) {
        write(item, out);
      }
      out.writeEndArray();
    } else if (value instanceof String string) {
      out.writeString(string);
    } else {
      out.writeRawValue(value.toString());
    }
  }
}
