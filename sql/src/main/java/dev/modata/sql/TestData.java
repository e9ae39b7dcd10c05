package dev.modata.sql;

import dev.modata.solver.Options;
import dev.modata.sql.generate.internal.Generator;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.Map;

/** A request for rows that load into a PostgreSQL schema with all its constraints on. Immutable. */
public final class TestData {
  private final Script schema;
  private final int rows;
  private final Map<String, Integer> exceptions;
  private final Script assertions;

  private TestData(Script schema, int rows, Map<String, Integer> exceptions, Script assertions) {
    if (rows < 0 || exceptions.values().stream().anyMatch(count -> count < 0)) {
      throw new IllegalArgumentException("a number of rows cannot be negative");
    }
    this.schema = schema;
    this.rows = rows;
    this.exceptions = exceptions;
    this.assertions = assertions;
  }

  /** Asks for the same number of rows in each table of a schema, which is read and never run. */
  public static TestData of(Script schema, int rows) {
    return new TestData(schema, rows, Map.of(), Script.of(""));
  }

  /** Asks for another number of rows in one table. */
  public TestData withRows(String table, int count) {
    Map<String, Integer> more = new LinkedHashMap<>(exceptions);
    more.put(table, count);
    return new TestData(schema, rows, more, assertions);
  }

  /** Asks that the rows also meet the ASSERT statements of a script. */
  public TestData withAssertions(Script script) {
    return new TestData(schema, rows, exceptions, script);
  }

  /**
   * Writes the INSERT statements, or nothing if it fails. Of the options it uses the seed, the
   * warnings and the cancellation.
   *
   * @throws ScriptException on bad input, and on a constraint or an assertion that it cannot honour
   * @throws java.util.concurrent.CancellationException if it is cancelled
   */
  public void write(Appendable out, Options options) throws IOException {
    Generator.generate(schema, rows, exceptions, assertions, options, out);
  }
}
