package dev.modata.cli.internal;

import dev.modata.sql.Script;
import dev.modata.sql.TestData;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CancellationException;

/** Prints test data for a PostgreSQL schema. */
final class GenerateCommand {
  private static final int MOST_ROWS = 100_000_000;

  private GenerateCommand() {}

  static Exit run(Arguments arguments, Console console, Supervisor supervisor) {
    arguments.allowOnly("generate", List.of("--rows", "--with", "--seed"));
    String schema = arguments.file();
    List<String> counts = arguments.values("--rows");
    List<String> plain = counts.stream().filter(count -> !count.contains("=")).toList();
    if (plain.size() != 1) {
      throw Failure.usage("generate needs one --rows N, the number of rows for each table");
    } else if (arguments.values("--with").size() > 1) {
      throw Failure.usage("--with takes one file; put all the assertions in it");
    }
    TestData data =
        schema.matches("(?is)(jdbc|postgres|postgresql):.*")
            ? TestData.ofServer(schema, count(plain.get(0)))
            : TestData.of(Script.read(Path.of(schema)), count(plain.get(0)));
    for (String count : counts) {
      int equals = count.lastIndexOf('=');
      if (equals >= 0) {
        data = data.withRows(count.substring(0, equals), count(count.substring(equals + 1)));
      }
    }
    TestData request =
        arguments.has("--with")
            ? data.withAssertions(Script.read(Path.of(arguments.value("--with"))))
            : data;
    return supervisor.run(
        arguments.options(),
        options -> {
          try {
            request.write(console.out(), options);
            return Exit.SOLVED;
          } catch (CancellationException interrupted) {
            throw new Failure(Exit.UNKNOWN, "interrupted before any answer");
          } catch (IOException failure) {
            throw new UncheckedIOException(failure);
          }
        });
  }

  private static int count(String text) {
    if (!text.matches("\\d{1,9}") || Integer.parseInt(text) > MOST_ROWS) {
      throw Failure.usage(
          "--rows takes N or TABLE=N with a whole number from 0 to "
              + MOST_ROWS
              + ", not '"
              + text
              + "'");
    }
    return Integer.parseInt(text);
  }
}
