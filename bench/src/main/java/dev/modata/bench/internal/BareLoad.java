package dev.modata.bench.internal;

import dev.modata.bench.internal.families.Data;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.SQLException;

/** A process that loads an instance's files with DuckDB's own reader, and no code of modata. */
public final class BareLoad {
  private BareLoad() {}

  /** Takes the instance's folder. */
  public static void main(String[] words) throws IOException, SQLException {
    Path folder = Path.of(words[0]);
    try (Data data = new Data(folder)) {
      data.execute(Data.loadScript(folder));
    }
    System.out.println("{\"status\": \"feasible\"}");
  }
}
