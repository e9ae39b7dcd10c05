package dev.modata.spark.internal;

import dev.modata.sql.internal.source.Cursor;
import dev.modata.sql.internal.source.Dialect;
import dev.modata.sql.internal.source.Server;
import dev.modata.sql.internal.source.ServerTable;
import dev.modata.sql.internal.source.SourceException;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** Spark has no snapshot that spans queries, so a table's version is a checksum of its rows. */
final class SparkServer implements Server {
  private final SparkSession session;
  private final SparkDialect dialect = new SparkDialect();

  SparkServer(SparkSession session) {
    this.session = session;
  }

  @Override
  public Dialect dialect() {
    return dialect;
  }

  @Override
  public @Nullable ServerTable table(@Nullable String schema, String name) {
    String table =
        (schema == null ? "" : SparkDialect.name(schema) + ".") + SparkDialect.name(name);
    try {
      return new ServerTable(
          table,
          session.describe("SELECT * FROM " + table).stream().map(SparkDialect::column).toList(),
          true);
    } catch (SourceException refused) {
      if (String.valueOf(refused.getMessage()).contains("[TABLE_OR_VIEW_NOT_FOUND]")) {
        return null;
      }
      throw refused;
    }
  }

  @Override
  public Cursor query(String sql, boolean few) {
    return new ArrowCursor(session.execute(sql));
  }

  @Override
  public String version(ServerTable table) {
    // Spark's hash skips a NULL, so which cells are NULL is hashed too.
    StringJoiner hash = new StringJoiner(", ", "xxhash64(", ")");
    for (ServerTable.ServerColumn column : table.columns()) {
      hash.add(column.value().apply("t")).add(column.value().apply("t") + " IS NULL");
    }
    // The halves of four billion hashes add up within a long, which is much quicker than a decimal.
    String sql =
        "SELECT concat_ws(' ', count(*), sum(shiftright(h, 32)), sum(shiftright(shiftleft(h, 32), 32)))"
            + " FROM (SELECT "
            + hash
            + " AS h FROM "
            + table.sql()
            + " AS t)";
    try (Cursor row = query(sql, true)) {
      String version = "";
      while (row.next()) {
        version = row.getText(0);
      }
      return version;
    }
  }

  @Override
  public void cancel() {
    session.cancel();
  }

  @Override
  public void close() {
    session.close();
  }
}
