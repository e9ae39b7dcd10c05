package dev.modata.sql.internal.db;

import java.lang.reflect.Field;
import java.nio.ByteBuffer;
import org.duckdb.DuckDBColumnType;
import org.duckdb.DuckDBReadableVector;
import org.jspecify.annotations.Nullable;

/**
 * Copies a chunk's column in one step. The driver offers only a checked call for each value, which
 * costs more than DuckDB takes to read the value from a CSV file.
 */
public final class Vectors {
  private static final @Nullable Field DATA = buffer("data");
  private static final @Nullable Field VALIDITY = buffer("validity");

  private Vectors() {}

  /** Returns null if the driver has no such field, or a module keeps it closed. */
  private static @Nullable Field buffer(String name) {
    try {
      Field field = DuckDBReadableVector.class.getDeclaredField(name);
      return field.getType() == ByteBuffer.class && field.trySetAccessible() ? field : null;
    } catch (NoSuchFieldException otherDriver) {
      return null;
    }
  }

  /** Copies a column of BIGINT with no NULL. Returns false if it must be read value by value. */
  public static boolean copy(DuckDBReadableVector vector, long[] target, int start) {
    if (DATA == null || VALIDITY == null || vector.getType() != DuckDBColumnType.BIGINT) {
      return false;
    }
    int count = (int) vector.rowCount();
    try {
      ByteBuffer validity = (ByteBuffer) VALIDITY.get(vector);
      if (validity != null && !allSet(validity, count)) {
        return false;
      }
      ((ByteBuffer) DATA.get(vector)).asLongBuffer().get(target, start, count);
      return true;
    } catch (IllegalAccessException closed) {
      return false;
    }
  }

  private static boolean allSet(ByteBuffer words, int bits) {
    for (int bit = 0; bit < bits; bit += Long.SIZE) {
      int ones = Long.numberOfTrailingZeros(~words.getLong(bit / Byte.SIZE));
      if (ones < Math.min(Long.SIZE, bits - bit)) {
        return false;
      }
    }
    return true;
  }
}
