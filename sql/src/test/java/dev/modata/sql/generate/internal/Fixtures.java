package dev.modata.sql.generate.internal;

import dev.modata.solver.Options;
import dev.modata.sql.Script;
import dev.modata.sql.TestData;
import java.io.IOException;
import java.nio.file.Path;

/** Schemas for the tests, and a short way to their rows. */
final class Fixtures {
  static final Path FOLDER = Path.of("src", "test", "resources", "generate");

  private Fixtures() {}

  static Script file(String name) {
    return Script.read(FOLDER.resolve(name + ".sql"));
  }

  static TestData request(String schema, int rows) {
    return TestData.of(Script.of("schema.sql", schema, FOLDER), rows);
  }

  static Script with(String assertions) {
    return Script.of("with.sql", assertions, FOLDER);
  }

  static String inserts(TestData request, long seed) throws IOException {
    StringBuilder out = new StringBuilder();
    request.write(out, Options.defaults().withSeed(seed));
    return out.toString();
  }
}
