package dev.modata.sql.generate.internal.solve;

import dev.modata.solver.Engine;
import dev.modata.solver.Options;
import dev.modata.solver.Status;
import dev.modata.sql.Report;
import dev.modata.sql.Script;
import dev.modata.sql.ScriptException;
import dev.modata.sql.Session;
import dev.modata.sql.generate.internal.plan.Demand;
import dev.modata.sql.generate.internal.plan.Demand.Rule;
import dev.modata.sql.generate.internal.plan.Scratch;
import dev.modata.sql.generate.internal.plan.Sheet;
import dev.modata.sql.generate.internal.rows.Mender;
import dev.modata.sql.generate.internal.schema.PgType;
import dev.modata.sql.generate.internal.schema.PgType.Family;
import dev.modata.sql.generate.internal.values.NumberLine;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.math.RoundingMode;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Runs scripts with unknown cells, and writes their solutions into the sheets. */
public final class CellSolver implements Mender, AutoCloseable {
  /** The first batch is one row, to fail fast; later ones grow, to save sessions. */
  private static final int BATCH_GROWTH = 16;

  private static final Duration MENDING_TIME = Duration.ofSeconds(30);
  private static final int LARGEST_BATCH = 512;

  /** How a solve ended. REFUSED means that the problem is beyond the language of unknowns. */
  enum Ending {
    SOLVED,
    FAILED,
    TIMED_OUT,
    REFUSED
  }

  private final Scratch scratch;
  private final Options options;
  private @Nullable Path folder;
  private String refusal = "";

  /** One thread and one engine make the answer depend on the seed alone. */
  public CellSolver(Scratch scratch, Options options) {
    this.scratch = scratch;
    this.options =
        Options.defaults()
            .withEngine(Engine.LAZY)
            .withThreads(1)
            .withSeed(options.seed())
            .withCancellation(options.cancellation());
  }

  @Override
  public void mend(Sheet sheet, List<Integer> rows, BitSet columns, List<Demand> demands) {
    BitSet open = new BitSet();
    for (int c : columns.stream().filter(c -> Opening.canOpen(sheet, c)).toArray()) {
      open.set(c);
      // Drawing has met the checks that the solver cannot take, so it keeps off their columns.
      if (sheet.column(c).type().family() == Family.TEXT && !Opening.refers(sheet, c)) {
        open.clear(c);
      } else if (demands.stream()
          .anyMatch(d -> d instanceof Rule rule && !rule.condition().isLinearIn(open))) {
        open.clear(c);
      }
    }
    int from = 0;
    for (int size = 1;
        from < rows.size() && !open.isEmpty();
        size = Math.min(LARGEST_BATCH, size * BATCH_GROWTH)) {
      int to = Math.min(rows.size(), from + size);
      Ending ending = Ending.FAILED;
      for (boolean modest : List.of(true, false)) {
        if (ending == Ending.FAILED) {
          Opening opening =
              new Opening(sheet, rows.subList(from, to), open, demands, List.of(), 0, 0, modest);
          Map<Sheet, Set<Integer>> later = Map.of(sheet, Set.copyOf(rows.subList(to, rows.size())));
          ending = solve(List.of(opening), later, script -> {}, Script.of(""), MENDING_TIME);
        }
      }
      from = ending == Ending.SOLVED ? to : rows.size();
    }
  }

  /** Tells whether assertions hold on the sheets as they stand. Their faults are the user's. */
  boolean holds(Consumer<CellScript> tables, Script assertions) {
    CellScript script = new CellScript(scratch, folder(), Map.of());
    tables.accept(script);
    try (Session session = new Session()) {
      session.execute(Script.of(script.text()), options);
      return session.run(assertions, options).status() == Status.FEASIBLE;
    }
  }

  /** Returns why the last problem that was refused was, which starts with the expression. */
  String refusal() {
    return refusal;
  }

  Ending solve(
      List<Opening> openings,
      Map<Sheet, Set<Integer>> hidden,
      Consumer<CellScript> tables,
      Script assertions,
      Duration limit) {
    CellScript script = new CellScript(scratch, folder(), hidden);
    String queries = openings.stream().map(script::open).collect(Collectors.joining(";\n"));
    tables.accept(script);
    String whole = script.text() + assertions.text() + "\n;" + queries;
    Report report;
    try (Session session = new Session()) {
      report =
          session.run(
              Script.of(assertions.name(), whole, assertions.folder()),
              options.withTimeLimit(limit));
    } catch (ScriptException refused) {
      refusal = refused.reason();
      return Ending.REFUSED;
    }
    if (report.status() != Status.FEASIBLE || report.results().size() < openings.size()) {
      return report.status() == Status.INFEASIBLE ? Ending.FAILED : Ending.TIMED_OUT;
    }
    for (int i = 0; i < openings.size(); i++) {
      for (List<@Nullable Object> row : report.results().get(i).rows()) {
        write(openings.get(i), row);
      }
    }
    return Ending.SOLVED;
  }

  /** Replaces the row's array, so that whoever kept the old one can put it back. */
  private static void write(Opening opening, List<@Nullable Object> solved) {
    Sheet sheet = opening.sheet();
    int row = ((Number) Objects.requireNonNull(solved.get(0))).intValue();
    @Nullable String[] cells = sheet.rows().get(row).clone();
    int at = 1;
    for (int c : opening.columns().stream().toArray()) {
      Object value = solved.get(at++);
      cells[c] = value == null ? null : cell(sheet.column(c).type(), value.toString());
    }
    sheet.rows().set(row, cells);
  }

  /** A timestamp is rounded up to a second, which any precision of its column keeps. */
  private static String cell(PgType type, String value) {
    return type.family() != Family.TIMESTAMP
        ? NumberLine.canonical(type, value)
        : NumberLine.position(type, value)
            .map(at -> NumberLine.text(type, at.setScale(0, RoundingMode.CEILING)))
            .orElse(value);
  }

  private Path folder() {
    try {
      folder = folder == null ? Files.createTempDirectory("modata") : folder;
      return folder;
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }

  @Override
  public void close() {
    if (folder != null) {
      try (DirectoryStream<Path> files = Files.newDirectoryStream(folder)) {
        for (Path file : files) {
          Files.delete(file);
        }
        Files.delete(folder);
      } catch (IOException failure) {
        throw new UncheckedIOException(failure);
      }
    }
  }
}
