package dev.modata.bench.internal.families;

import dev.modata.bench.internal.peers.PeerModel;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.stream.Stream;

/**
 * One problem at growing sizes. In its SQL, {@code {n}} is the size, and {@code draw(i, salt, k)} a
 * seeded number from 0 to k - 1.
 *
 * @param generator writes the CSV files
 */
public record Series(
    String group,
    String name,
    List<Integer> sizes,
    String generator,
    String script,
    BiConsumer<Data, PeerModel> peerModel) {
  public static final String SCRIPT = "model.sql";
  static final String PLANNING = "planning";

  public static List<Series> all() {
    return Stream.of(
            Pairs.series(),
            Employees.series(),
            Birds.series(),
            Portfolios.series(),
            Packages.series(),
            BusinessRules.series(),
            Universals.series(),
            Planning.series(),
            OrLibrary.series())
        .flatMap(List::stream)
        .toList();
  }

  public static Series named(String name) {
    return all().stream().filter(series -> series.name.equals(name)).findFirst().orElseThrow();
  }

  static Series paper(
      String name, String generator, String script, BiConsumer<Data, PeerModel> peerModel) {
    List<Integer> sizes = List.of(60, 150, 400, 1000, 2500, 5000, 10_000, 40_000, 160_000, 640_000);
    return new Series("paper", name, sizes, generator, script, peerModel);
  }

  /** Tells whether it has real unknowns, which of the peers only SCIP and HiGHS are given. */
  public boolean hasReals() {
    return group.equals(PLANNING);
  }

  Series at(Integer... otherSizes) {
    return new Series(group, name, List.of(otherSizes), generator, script, peerModel);
  }

  static String suffix(boolean satisfiable) {
    return satisfiable ? "-sat" : "-unsat";
  }

  /** Writes an instance, unless the folder has it. The script comes last and marks it complete. */
  public void generate(int size, long seed, Path folder) throws IOException, SQLException {
    if (Files.exists(folder.resolve(SCRIPT))) {
      return;
    }
    Files.createDirectories(folder);
    String draw =
        "CREATE MACRO draw(i, salt, k) AS (hash(hash(i * 64 + salt), "
            + seed
            + ") >> 1)::BIGINT % k;\n";
    String n = Integer.toString(size);
    if (!generator.isEmpty()) {
      try (Data data = new Data(folder)) {
        data.execute(draw + generator.replace("{n}", n));
      }
    }
    Files.writeString(
        folder.resolve(SCRIPT), (generator.isEmpty() ? draw : "") + script.replace("{n}", n));
  }
}
