package dev.modata.jdbc.internal;

import dev.modata.sql.Script;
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
    String name = String.valueOf(values.size() + 1);
    values.put(name, value);
    // Without the brackets, a string could stand for a name or a file.
    return append("($" + name + ")");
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

  Script script(JdbcConnection connection) {
    return connection.script(text.toString()).withParameters(values);
  }
}
