package dev.modata.sql;

import dev.modata.solver.Options;
import dev.modata.sql.generate.internal.Generator;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.Map;

/** A request for rows that load into a PostgreSQL schema with all its constraints on. Immutable. */
public final class TestData {
  /** Runs the generator on a file or on a server. */
  private interface Origin {
    void feed(Generator generator, Appendable out) throws IOException;
  }

  private final Origin schema;
  private final int rows;
  private final Map<String, Integer> exceptions;
  private final Script assertions;

  private TestData(Origin schema, int rows, Map<String, Integer> exceptions, Script assertions) {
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
    return new TestData(
        (generator, out) -> generator.fromFile(schema, out), rows, Map.of(), Script.of(""));
  }

  /**
   * Asks for the same number of new rows in each table of a live database, which is only read, when
   * they are written. Its rows serve as parents. The password comes from PGPASSWORD or ~/.pgpass.
   *
   * @param address as in {@code jdbc:postgresql://host/database?user=name}
   */
  public static TestData ofServer(String address, int rows) {
    return new TestData(
        (generator, out) -> generator.fromServer(address, out), rows, Map.of(), Script.of(""));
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
   * warnings and the cancellation. A table with room for fewer rows gets those, and a warning.
   *
   * @throws ScriptException on bad input, and on a constraint or an assertion that it cannot
   *     honour. Further problems of the schema are its suppressed exceptions
   * @throws java.util.concurrent.CancellationException if it is cancelled
   */
  public void write(Appendable out, Options options) throws IOException {
    schema.feed(new Generator(rows, exceptions, assertions, options), out);
  }
}
