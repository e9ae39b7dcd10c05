package dev.modata.sql.internal.source;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.modata.sql.internal.db.Database;
import dev.modata.sql.internal.tree.SqlType;
import java.lang.reflect.Proxy;
import java.util.List;
import org.junit.jupiter.api.Test;

/** What DuckDB makes of a server's cursor that fails half-way. */
class TransfersTest {
  private static final int GOOD_ROWS = 300_000;

  /** A server whose every query gives many rows, and then a fault. */
  private static final class Failing implements Server, Cursor {
    private final Runnable fault;
    private int row;

    Failing(Runnable fault) {
      this.fault = fault;
    }

    @Override
    public Dialect dialect() {
      return (Dialect)
          Proxy.newProxyInstance(
              Dialect.class.getClassLoader(),
              new Class<?>[] {Dialect.class},
              (self, method, args) -> args[0]);
    }

    @Override
    public ServerTable table(String schema, String name) {
      return null;
    }

    @Override
    public Cursor query(String sql, boolean few) {
      row = 0;
      return this;
    }

    @Override
    public String version(ServerTable table) {
      return "";
    }

    @Override
    public void cancel() {}

    @Override
    public boolean next() {
      if (++row > GOOD_ROWS) {
        fault.run();
      }
      return true;
    }

    @Override
    public boolean isNull(int column) {
      return false;
    }

    @Override
    public long getLong(int column) {
      return row;
    }

    @Override
    public double getDouble(int column) {
      return row;
    }

    @Override
    public String getText(int column) {
      return "";
    }

    @Override
    public void close() {}
  }

  private static void check(Class<? extends Throwable> expected, Runnable fault) {
    try (Database database = new Database()) {
      List<Transfers.SelectItem> id = List.of(new Transfers.SelectItem("id", SqlType.BIGINT));
      String rows =
          new Transfers(database)
              .query(new Transfers.ServerQuery(new Failing(fault), id, "", false, () -> {}));
      assertThatThrownBy(() -> database.rows(rows)).isInstanceOf(expected);
      assertThatThrownBy(() -> database.create("copy", rows)).isInstanceOf(expected);
      assertThatThrownBy(() -> database.chunks(rows, chunk -> {})).isInstanceOf(expected);
      assertThat(database.count("SELECT count(*) FROM duckdb_tables()")).isZero();
    }
  }

  @Test
  void aRefusalIsTheStatementsError() {
    check(
        SourceException.class,
        () -> {
          throw new SourceException("refused");
        });
  }

  @Test
  void aFullHeapIsNotTakenForBadSql() {
    check(
        OutOfMemoryError.class,
        () -> {
          throw new OutOfMemoryError("Cannot reserve direct buffer memory");
        });
  }

  @Test
  void aFaultOfTheDriverIsNotTakenForBadSql() {
    check(
        IllegalStateException.class,
        () -> {
          throw new IllegalStateException("out of step");
        });
  }
}
