package dev.modata.sql.internal.db;

import dev.modata.sql.QueryResult;
import dev.modata.sql.internal.syntax.Json;
import dev.modata.sql.internal.syntax.Node;
import dev.modata.sql.internal.syntax.Sql;
import dev.modata.sql.internal.syntax.SqlText;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Properties;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.duckdb.DuckDBAppender;
import org.duckdb.DuckDBChunkedResult;
import org.duckdb.DuckDBConnection;
import org.duckdb.DuckDBDataChunkReader;
import org.duckdb.DuckDBDriver;
import org.duckdb.DuckDBPreparedStatement;
import org.jspecify.annotations.Nullable;

/** One in-memory DuckDB. Whatever modata keeps in it has a name that starts with the prefix. */
public final class Database implements AutoCloseable {
  public static final String PREFIX = "modata$";

  /**
   * Where its statistics show one side of an outer join to be empty, DuckDB 2.0 takes the whole
   * join to be empty and drops a LIMIT above it, which also makes EXISTS false. A view can hide the
   * join, so the first one switches those statistics off for good.
   */
  private static final Pattern OUTER_JOIN = Pattern.compile("(?i)(left|right|full|outer)\\s+join");

  /** A column of a query, with its type as DuckDB writes it. */
  public record Heading(String name, String type) {}

  /** DuckDB has run out of its own memory, which a larger heap would not help. */
  public static final class Full extends OutOfMemoryError {
    private static final long serialVersionUID = 1;

    public Full() {
      super(
          "DuckDB is out of memory. Filter the rows sooner, use fewer threads, or raise its limit"
              + " with SET memory_limit = '16GB'");
    }
  }

  /** Writes rows. */
  public interface RowSource<E extends Exception> {
    void appendTo(DuckDBAppender appender) throws E;
  }

  private interface Call<T> {
    T run() throws SQLException;
  }

  /** Work on the connection. */
  private interface Work<T> {
    T run(DuckDBPreparedStatement statement) throws SQLException;
  }

  private final DuckDBConnection connection;
  private final Watchdog watchdog = new Watchdog();
  private final Fractions fractions = new Fractions();
  private final NumberLists lists = new NumberLists();
  private boolean fractionsRegistered;
  private boolean listsRegistered;
  private boolean sawOuterJoin;
  private boolean keepsOwnTables;
  private int names;
  private int threads = Runtime.getRuntime().availableProcessors();

  public Database() {
    connection = connect();
    // A small buffer for streamed rows is used again and again, where a large one takes new pages.
    execute(
        "SET errors_as_json = true; SET autoinstall_known_extensions = false; SET streaming_buffer_size = '1MB'");
  }

  /** Starts an empty DuckDB. */
  public static DuckDBConnection connect() {
    Properties settings = new Properties();
    // When a COPY fails, DuckDB 2.0 waits for its background writer while it holds a lock that the
    // writer needs in order to end. With no such threads, the query's own do the writing.
    settings.setProperty("async_threads", "0");
    try {
      return (DuckDBConnection) new DuckDBDriver().connect("jdbc:duckdb:", settings);
    } catch (SQLException failure) {
      throw new IllegalStateException("DuckDB does not start: " + failure.getMessage(), failure);
    }
  }

  public Connection connection() {
    return connection;
  }

  public Watchdog watchdog() {
    return watchdog;
  }

  public Fractions fractions() {
    return fractions;
  }

  public NumberLists lists() {
    return lists;
  }

  /** Returns a name for a table of our own. */
  public String newName() {
    return PREFIX + ++names;
  }

  /** Notes that the names up to this number are taken. */
  public void reserveNames(int last) {
    names = Math.max(names, last);
  }

  /** Makes our own tables part of the database, so that a copy of it has them. */
  public void keepOwnTables() {
    keepsOwnTables = true;
  }

  public boolean keepsOwnTables() {
    return keepsOwnTables;
  }

  /** Returns the SQL that reads a declared unknown's value. */
  public static String variable(String name) {
    return "getvariable(" + Sql.string(PREFIX + name) + ")";
  }

  /** Puts the user's words back into a message or a column's name. */
  public static String hideInternals(String text) {
    return !text.contains(PREFIX)
        ? text
        : text.replaceAll("getvariable\\('modata\\$(.*?)'\\)", "$1")
            .replaceAll("\"?modata\\$\\w*\"?\\.?", "");
  }

  private <T> T run(String sql, boolean prepared, Work<T> work) {
    watchdog.check();
    try {
      if (!sawOuterJoin && OUTER_JOIN.matcher(sql).find()) {
        sawOuterJoin = true;
        execute("SET disabled_optimizers = 'statistics_propagation'");
      }
      if (!fractionsRegistered && sql.contains(Fractions.FUNCTION)) {
        fractions.register(connection);
        fractionsRegistered = true;
      }
      if (!listsRegistered && sql.contains(NumberLists.FUNCTION)) {
        lists.register(connection);
        listsRegistered = true;
      }
      try (Statement statement =
          prepared ? connection.prepareStatement(sql) : connection.createStatement()) {
        watchdog.watch(statement);
        return work.run((DuckDBPreparedStatement) statement);
      } finally {
        watchdog.watch(null);
      }
    } catch (SQLException failure) {
      throw translate(failure);
    }
  }

  /** Returns DuckDB's refusal, or throws the limit or the failure in Java that lies behind it. */
  public DatabaseException translate(SQLException failure) {
    watchdog.explainFailure();
    String message = String.valueOf(failure.getMessage());
    // An appender gives only the text of an error, without its type.
    if (message.contains("\"Out of Memory\"")
        || message.contains("could not allocate")
        || message.contains("failed to allocate")
        || message.contains("failed to pin block")) {
      throw new Full();
    }
    // Of an error that Java throws into the driver's native half, only the text comes back.
    if (message.equals("Invalid Error: Java heap space")
        || message.contains("\"exception_message\":\"java.lang.OutOfMemoryError")) {
      throw new OutOfMemoryError(message);
    }
    return new DatabaseException(failure);
  }

  public void execute(String sql) {
    run(sql, false, s -> s.execute(sql));
  }

  /** Runs a statement that changes rows, and returns how many. */
  public long change(String sql) {
    return run(sql, false, s -> s.executeLargeUpdate(sql));
  }

  /** Makes or replaces a table of our own, and returns how many rows it has. */
  public long create(String name, String query) {
    execute(
        "CREATE OR REPLACE " + (keepsOwnTables ? "" : "TEMP ") + "TABLE " + name + " AS " + query);
    return count("SELECT count(*) FROM " + name);
  }

  public void setThreads(int count) {
    if (count != threads) {
      execute("SET threads = " + Math.min(count, Runtime.getRuntime().availableProcessors()));
      threads = count;
    }
  }

  /** Adds rows to a temporary table. The source passes the appender's failures to translate. */
  public <E extends Exception> void append(String table, RowSource<E> source) throws E {
    DuckDBAppender appender = unchecked(() -> connection.createAppender("temp", "main", table));
    try {
      source.appendTo(appender);
      // Closing would flush too, but keep quiet about a failure.
      unchecked(appender::flush);
    } finally {
      unchecked(
          () -> {
            appender.close();
            return true;
          });
    }
  }

  private <T> T unchecked(Call<T> call) {
    try {
      return call.run();
    } catch (SQLException failure) {
      throw translate(failure);
    }
  }

  /** Runs a statement of the user's, and returns its rows if it gives any. */
  public Optional<QueryResult> execute(SqlText text) {
    try {
      return run(
          text.sql(),
          false,
          s ->
              s.execute(text.sql())
                  ? Optional.of(Results.read(s.getResultSet()))
                  : Optional.empty());
    } catch (DatabaseException refused) {
      throw refused.in(text);
    }
  }

  /** Runs a statement of the user's, and returns how many rows it changed. */
  public long change(SqlText text) {
    try {
      return run(
          text.sql(), false, s -> s.execute(text.sql()) ? 0 : Math.max(0, s.getLargeUpdateCount()));
    } catch (DatabaseException refused) {
      throw refused.in(text);
    }
  }

  public List<List<@Nullable Object>> rows(String sql) {
    return run(sql, false, s -> Results.read(s.executeQuery(sql))).rows();
  }

  /** Returns a query's first column as text. */
  public List<String> strings(String sql) {
    List<String> values = new ArrayList<>();
    for (List<@Nullable Object> row : rows(sql)) {
      values.add(String.valueOf(row.get(0)));
    }
    return values;
  }

  /** Returns the first cell of a query that gives a row. */
  public @Nullable Object value(String sql) {
    return rows(sql).get(0).get(0);
  }

  public long count(String sql) {
    return (Long) Objects.requireNonNull(value(sql));
  }

  /**
   * Hands over all of a query's rows in chunks of columns, or throws. No transaction may be open.
   *
   * <p>The driver ends a stream that fails half-way just as it ends a whole one, and keeps the
   * error to itself. But any failure aborts the transaction around it, which the next query shows.
   */
  public void chunks(String sql, Consumer<DuckDBDataChunkReader> reader) {
    boolean whole;
    // A function that was registered inside the transaction would go with it.
    run(sql, false, unused -> true);
    try {
      execute("BEGIN");
      run(sql, true, statement -> stream(statement, reader));
      whole = isTransactionAlive();
    } finally {
      cleanUp("ROLLBACK");
    }
    if (!whole) {
      // Without streaming, the same failure is reported.
      execute(sql);
      throw new DatabaseException(new SQLException("DuckDB stopped part-way through these rows"));
    }
  }

  private boolean stream(DuckDBPreparedStatement query, Consumer<DuckDBDataChunkReader> reader)
      throws SQLException {
    try (DuckDBChunkedResult result = query.query()) {
      while (result.nextChunk()) {
        watchdog.check();
        reader.accept(result.chunk());
      }
    }
    return true;
  }

  /** Tells whether no failure has aborted the open transaction. */
  public boolean isTransactionAlive() {
    try {
      execute("SELECT 1");
      return true;
    } catch (DatabaseException aborted) {
      return false;
    }
  }

  /** Puts things back, even after the time is up, and hides no failure that is under way. */
  public void cleanUp(String sql) {
    try (Statement statement = connection.createStatement()) {
      statement.execute(sql);
    } catch (SQLException broken) {
      // Either there was nothing to put back, or the next statement fails too and reports it.
    }
  }

  /** Returns a query's columns without running it. */
  public List<Heading> describe(String query) {
    List<Heading> headings = run(query, true, s -> Results.headings(s.getMetaData()));
    if (headings.stream().anyMatch(heading -> heading.type.contains("ENUM"))) {
      // JDBC leaves out an enum's labels.
      headings.clear();
      for (List<@Nullable Object> row : rows("DESCRIBE " + query)) {
        headings.add(new Heading(String.valueOf(row.get(0)), String.valueOf(row.get(1))));
      }
    }
    return headings;
  }

  /** Returns the parse tree of a query. */
  public Node parse(SqlText query) {
    Node tree = tryParse(query);
    if (tree == null) {
      throw query.error(
          "expected a query that SELECT can state",
          "A PIVOT must list its values with IN here; or store its result in a table first.");
    }
    return tree;
  }

  /** Returns the parse tree of a query, or null for a well-formed statement of another kind. */
  public @Nullable Node tryParse(SqlText query) {
    String call = "json_serialize_sql(" + Sql.string(query.sql()) + ", skip_null := true)";
    Node answer = Json.read(String.valueOf(value("SELECT " + call + "::VARCHAR")), query);
    if (answer.string("error_type").equals("parser")) {
      throw DatabaseException.explain(answer, answer.string("error_message"), true);
    }
    return answer.flag("error") ? null : answer.nodes("statements").get(0).node("node");
  }

  /** Returns the SQL of a parse tree. */
  public String print(Node query) {
    Node all = query.make("error", false, "statements", List.of(query.make("node", query)));
    return String.valueOf(
        value("SELECT json_deserialize_sql(" + Sql.string(Json.write(all)) + ")"));
  }

  @Override
  public void close() {
    try {
      connection.close();
    } catch (SQLException failure) {
      throw new DatabaseException(failure);
    }
  }
}
