package dev.modata.sql.internal.db;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import org.duckdb.DuckDBReadableVector;
import org.junit.jupiter.api.Test;

class VectorsTest {
  @Test
  void aColumnIsCopiedIfItHasNoNullAndThenAsTheDriverReadsIt() {
    Random random = new Random(1);
    try (Database database = new Database()) {
      for (int round = 0; round < 100; round++) {
        int size = 1 + random.nextInt(random.nextBoolean() ? 130 : 5000);
        String sql =
            "SELECT nullif(i, %d) * -3000000007, 7::BIGINT FROM range(%d) r(i) WHERE i %% %d = 0"
                .formatted(random.nextInt(size + 64), size, 1 + random.nextInt(2));
        database.chunks(
            sql,
            chunk -> {
              compare(chunk.vector(0));
              compare(chunk.vector(1));
            });
      }
    }
  }

  private static void compare(DuckDBReadableVector vector) {
    long[] copy = new long[3 + (int) vector.rowCount()];
    boolean copied = Vectors.copy(vector, copy, 3);
    assertThat(copied).isEqualTo(vector.stream().noneMatch(vector::isNull));
    if (copied) {
      assertThat(copy).endsWith(vector.stream().map(vector::getLong).toArray());
    }
  }
}
