package dev.modata.jdbc.internal;

import dev.modata.sql.Script;
import java.math.BigDecimal;
import java.sql.SQLException;
import java.util.HashMap;
import java.util.Map;

/** Puts a script together. Values go in as its parameters, and so are never read as SQL. */
final class ScriptWriter {
  private final StringBuilder text = new StringBuilder();
  private final Map<String, Object> values = new HashMap<>();
  private int line = 1;
  private int counted;

  ScriptWriter append(String sql) {
    text.append(sql);
    return this;
  }

  /** Adds a value that {@link Script#withParameter} takes. */
  ScriptWriter value(Object value) {
    if (value instanceof Integer || value instanceof Long || value instanceof BigDecimal) {
      // Digits can be nothing else, and a conflict that quotes the statement then shows them.
      return append(new BigDecimal(value.toString()).toPlainString());
    }
    if (value instanceof Double real && Double.isFinite(real)) {
      // The exponent makes it a DOUBLE.
      return append(real + (real.toString().contains("E") ? "" : "e0"));
    }
    String name = String.valueOf(values.size() + 1);
    values.put(name, value);
    return append("$" + name);
  }

  /** Returns the line that is being written. */
  int line() {
    for (; counted < text.length(); counted++) {
      char c = text.charAt(counted);
      boolean pair = c == '\n' && counted > 0 && text.charAt(counted - 1) == '\r';
      line += (c == '\n' || c == '\r') && !pair ? 1 : 0;
    }
    return line;
  }

  Script script(JdbcConnection connection) throws SQLException {
    return connection.script(text.toString()).withParameters(values);
  }
}
