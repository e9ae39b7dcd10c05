package dev.modata.cli.fuzz;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.modata.smtlib.SmtLib;
import dev.modata.solver.Engine;
import dev.modata.solver.Options;
import dev.modata.sql.Script;
import dev.modata.sql.ScriptException;
import dev.modata.sql.Session;
import dev.modata.sql.generate.internal.schema.Problems;
import dev.modata.sql.generate.internal.schema.SchemaReader;
import dev.modata.sql.internal.db.Database;
import dev.modata.sql.internal.files.DataFileException;
import dev.modata.sql.internal.files.DataFiles;
import dev.modata.sql.internal.syntax.Lexer;
import dev.modata.sql.internal.syntax.Sql;
import dev.modata.sql.internal.syntax.SqlText;
import dev.modata.sql.internal.syntax.TokenRewriter;
import dev.modata.sql.internal.syntax.Tokens;
import dev.modata.sql.linear.internal.LinearFile;
import java.io.IOException;
import java.io.StringReader;
import java.io.Writer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;

/**
 * The targets that {@code .ci/fuzz} gives to Jazzer. Each may refuse its input with the error that
 * is meant for users; anything else that it throws is a fault.
 */
public final class Fuzzers {
  private static final Options BRIEF =
      Options.defaults()
          .withEngine(Engine.LAZY)
          .withThreads(1)
          .withTimeLimit(Duration.ofSeconds(2));
  private static final Path FOLDER = Path.of("target", "fuzz", "files").toAbsolutePath();
  private static Database database;

  private Fuzzers() {}

  /** The entry point for Jazzer. */
  public static void fuzzerTestOneInput(byte[] input) throws IOException {
    run(System.getProperty("target"), input);
  }

  static void run(String target, byte[] input) throws IOException {
    String text = new String(input, UTF_8);
    Files.createDirectories(FOLDER);
    try {
      switch (target) {
        case "splitter" -> split(text);
        case "script" -> solve(text);
        case "smtlib" -> SmtLib.run(new StringReader(text), Writer.nullWriter(), BRIEF);
        case "schema" -> {
          Problems problems = new Problems(warning -> {});
          SchemaReader.read(Script.of(text), problems);
          problems.throwIfAny("");
        }
        case "mps", "lp" ->
            new LinearFile(Script.of("model." + target, text, FOLDER), warning -> {}).problem();
        case "csv", "json", "xlsx" -> sniff("data." + target, input);
        default -> throw new IllegalArgumentException("there is no target " + target);
      }
    } catch (ScriptException refused) {
      if (refused.reason().isBlank() || !refused.describe().startsWith(refused.file())) {
        throw new AssertionError("an error has no cause or no place", refused);
      }
    }
  }

  private static Database database() {
    if (database == null) {
      database = new Database();
      database.setThreads(1);
    }
    return database;
  }

  /** What is one statement to us must never be two to DuckDB. */
  private static void split(String text) {
    for (Tokens statement : Lexer.statements(Script.of(text))) {
      statement.requireBalance();
      String sql =
          TokenRewriter.rewrite(statement, SqlText.Context.GOAL, (file, place) -> "t").sql();
      String count = "json_array_length(json_serialize_sql(" + Sql.string(sql) + "), 'statements')";
      if (sql.contains(";") && Boolean.TRUE.equals(database().value("SELECT " + count + " > 1"))) {
        throw new AssertionError("DuckDB sees several statements in " + sql);
      }
    }
  }

  private static void solve(String text) {
    if (!Sql.fold(text).contains("attach")) {
      try (Session session = new Session()) {
        session.confine(FOLDER);
        session.run(Script.of("script", text, FOLDER), BRIEF);
      }
    }
  }

  /** Every cell of a file that is accepted must be readable. */
  private static void sniff(String name, byte[] input) throws IOException {
    Files.write(FOLDER.resolve(name), input);
    DataFiles files = new DataFiles(database(), FOLDER, warning -> {});
    database().execute("BEGIN");
    try {
      database()
          .execute("CREATE TABLE copy AS FROM " + files.tableExpression(name, column -> true));
    } catch (DataFileException refused) {
      if (!refused.getMessage().startsWith(name)) {
        throw new AssertionError("an error does not name its file", refused);
      }
    } finally {
      database().execute("ROLLBACK");
    }
  }
}
