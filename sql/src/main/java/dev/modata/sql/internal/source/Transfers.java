package dev.modata.sql.internal.source;

import dev.modata.sql.internal.db.Database;
import dev.modata.sql.internal.tree.SqlType;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.StringJoiner;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import org.duckdb.DuckDBDataChunkWriter;
import org.duckdb.DuckDBFunctions;
import org.duckdb.DuckDBTableFunction;
import org.duckdb.DuckDBTableFunctionBindInfo;
import org.duckdb.DuckDBTableFunctionBuilder;
import org.duckdb.DuckDBTableFunctionCallInfo;
import org.duckdb.DuckDBTableFunctionInitInfo;
import org.duckdb.DuckDBTableFunctionState;
import org.duckdb.DuckDBWritableVector;
import org.jspecify.annotations.Nullable;

/**
 * Lets DuckDB read a server's query as a table function. The query runs each time that DuckDB scans
 * it, and selects only the columns that the scan needs. Rows stream, and never gather in the heap.
 */
public final class Transfers {
  private static final String FUNCTION = Database.PREFIX + "rows";

  /** A column to select: the server's SQL for it, and its type in DuckDB. */
  public record SelectItem(String sql, SqlType type) {}

  /**
   * A server's query.
   *
   * @param clauses all that follows the select list
   * @param few whether the rows surely fit in memory
   * @param beforehand runs before each scan
   */
  public record ServerQuery(
      Server server, List<SelectItem> outputs, String clauses, boolean few, Runnable beforehand) {}

  private final Database database;
  private final Map<Long, ServerQuery> requests = new ConcurrentHashMap<>();
  private final AtomicLong rows = new AtomicLong();
  private long ids;

  Transfers(Database database) {
    this.database = database;
  }

  /** Returns how many rows have arrived since this was last asked. */
  long takeRowCount() {
    return rows.getAndSet(0);
  }

  /** Returns DuckDB's SQL for the rows of a server's query. */
  public String query(ServerQuery request) {
    if (ids == 0) {
      try (DuckDBTableFunctionBuilder builder = DuckDBFunctions.tableFunction()) {
        builder
            .withName(FUNCTION)
            .withParameter(long.class)
            .withProjectionPushdown()
            .withFunction(new TableFunction())
            .register(database.connection());
      } catch (SQLException failure) {
        throw new IllegalStateException("DuckDB takes no table function", failure);
      }
    }
    requests.put(++ids, request);
    StringJoiner cells = new StringJoiner(", ", "SELECT ", " FROM " + FUNCTION + "(" + ids + ")");
    for (int i = 0; i < request.outputs.size(); i++) {
      SqlType type = request.outputs.get(i).type;
      cells.add(Carrier.of(type).unpack("v" + i, type) + " AS c" + i);
    }
    return cells.toString();
  }

  /** One scan. It asks the server when DuckDB first wants rows. */
  private final class Transfer implements DuckDBTableFunctionState {
    private final ServerQuery request;
    private final List<SelectItem> selected = new ArrayList<>();
    private @Nullable Cursor cursor;
    private boolean ended;

    Transfer(DuckDBTableFunctionInitInfo info) {
      request = info.getBindData();
      for (long i = 0; i < info.getColumnCount(); i++) {
        selected.add(request.outputs.get((int) info.getColumnIndex(i)));
      }
    }

    private Cursor start() {
      request.beforehand.run();
      StringJoiner sql = new StringJoiner(", ", "SELECT ", request.clauses);
      for (SelectItem output : selected) {
        sql.add(request.server.dialect().carried(output.sql, Carrier.of(output.type)));
      }
      return request.server.query(sql.toString(), request.few);
    }

    long fill(DuckDBDataChunkWriter chunk) {
      if (cursor == null) {
        cursor = start();
      }
      Carrier[] carriers = new Carrier[selected.size()];
      DuckDBWritableVector[] vectors = new DuckDBWritableVector[carriers.length];
      for (int i = 0; i < carriers.length; i++) {
        carriers[i] = Carrier.of(selected.get(i).type);
        vectors[i] = chunk.vector(i);
      }
      long size = 0;
      for (long room = chunk.capacity(); size < room && !ended; ) {
        ended = !cursor.next();
        for (int i = 0; !ended && i < carriers.length; i++) {
          carriers[i].copy(cursor, i, vectors[i], size);
        }
        size += ended ? 0 : 1;
      }
      rows.addAndGet(size);
      return size;
    }

    @Override
    public void close() {
      if (cursor != null) {
        cursor.close();
      }
    }
  }

  private final class TableFunction implements DuckDBTableFunction<ServerQuery, Transfer, Object> {
    @Override
    public ServerQuery bind(DuckDBTableFunctionBindInfo info) {
      ServerQuery request = Objects.requireNonNull(requests.get(info.getParameter(0).getLong()));
      for (int i = 0; i < request.outputs.size(); i++) {
        info.addResultColumn("v" + i, Carrier.of(request.outputs.get(i).type).vector());
      }
      return request;
    }

    @Override
    public Transfer init(DuckDBTableFunctionInitInfo info) {
      info.setMaxThreads(1);
      return new Transfer(info);
    }

    @Override
    public long apply(DuckDBTableFunctionCallInfo info, DuckDBDataChunkWriter chunk) {
      try {
        return info.<Transfer>getInitData().fill(chunk);
      } catch (RuntimeException | OutOfMemoryError failure) {
        database.watchdog().blame(failure);
        throw failure;
      }
    }
  }
}
