package dev.modata.sql.generate.internal;

import dev.modata.solver.Options;
import dev.modata.sql.AnswerCheckException;
import dev.modata.sql.Script;
import dev.modata.sql.ScriptException;
import dev.modata.sql.generate.internal.plan.DemandPlanner;
import dev.modata.sql.generate.internal.plan.LoadOrder;
import dev.modata.sql.generate.internal.plan.Scratch;
import dev.modata.sql.generate.internal.plan.Sheet;
import dev.modata.sql.generate.internal.plan.Verifier;
import dev.modata.sql.generate.internal.rows.Dice;
import dev.modata.sql.generate.internal.rows.SchemaFiller;
import dev.modata.sql.generate.internal.rows.Shortfall;
import dev.modata.sql.generate.internal.schema.PgTable;
import dev.modata.sql.generate.internal.schema.Problems;
import dev.modata.sql.generate.internal.schema.SchemaReader;
import dev.modata.sql.generate.internal.solve.Assertions;
import dev.modata.sql.generate.internal.solve.CellSolver;
import dev.modata.sql.generate.internal.solve.Satisfier;
import dev.modata.sql.internal.source.SourceException;
import java.io.IOException;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** Runs the steps from a schema's text to checked INSERTs. */
public final class Generator {
  private static final String READ_THE_SERVER =
      "To start from the true state after all migrations, read a live server: modata generate jdbc:postgresql://host/database";

  private final int rows;
  private final Map<String, Integer> exceptions;
  private final Script assertions;
  private final Options options;
  private final Problems problems;

  /** Takes the new rows for each table, and the tables that are to have another number. */
  public Generator(int rows, Map<String, Integer> exceptions, Script assertions, Options options) {
    this.rows = rows;
    this.exceptions = exceptions;
    this.assertions = assertions;
    this.options = options;
    problems = new Problems(options.warnings());
  }

  /** Writes nothing unless all rows meet all constraints and assertions. */
  public void fromFile(Script schema, Appendable out) throws IOException {
    generate(schema, table -> false, READ_THE_SERVER, out);
  }

  /** Does the same for the tables of a server, which is only read. */
  public void fromServer(String address, Appendable out) throws IOException {
    Script schema;
    Predicate<PgTable> leftAlone;
    try (LiveSchema live = new LiveSchema(address)) {
      leftAlone = live::isLeftAlone;
      // A first reading only tells which rows to fetch. The second finds its problems again.
      Script bare = live.withoutRows();
      Map<PgTable, Integer> counts = counts(bare, leftAlone, new Problems(warning -> {}));
      schema = live.withRows(counts, !assertions.text().isBlank(), options.cancellation());
    } catch (SourceException failure) {
      throw new ScriptException("server", 1, 1, "", 0, String.valueOf(failure.getMessage()), "");
    }
    generate(schema, leftAlone, "", out);
  }

  private Map<PgTable, Integer> counts(
      Script schema, Predicate<PgTable> leftAlone, Problems found) {
    List<PgTable> tables = SchemaReader.read(schema, found).roots();
    Map<PgTable, Integer> counts = new LinkedHashMap<>();
    tables.forEach(table -> counts.put(table, leftAlone.test(table) ? 0 : rows));
    if (!tables.isEmpty()) {
      exceptions.forEach(
          (name, count) -> found.attempt(() -> counts.put(named(name, tables, schema), count)));
    }
    return counts;
  }

  private void generate(Script schema, Predicate<PgTable> leftAlone, String advice, Appendable out)
      throws IOException {
    Map<PgTable, Integer> counts = counts(schema, leftAlone, problems);
    counts.forEach(
        (table, count) -> {
          if (count > 0 && table.isBookkeeping()) {
            problems.warn(
                table.place(),
                table
                    + " seems to hold a migration tool's state; --rows "
                    + table
                    + "=0 leaves it alone");
          }
        });
    List<Sheet> sheets;
    try (Scratch scratch = new Scratch(options.cancellation());
        CellSolver solver = new CellSolver(scratch, options)) {
      sheets = DemandPlanner.plan(counts, scratch, problems);
      Assertions wanted = new Assertions(problems.isEmpty() ? assertions : Script.of(""), sheets);
      Satisfier satisfier = new Satisfier(wanted, solver, scratch);
      // The tables are still empty, so this only brings faults in the assertions to light early.
      satisfier.allHold();
      fill(new SchemaFiller(sheets, wanted.wishes(scratch), scratch, solver), satisfier, advice);
      for (Sheet sheet : sheets) {
        Optional<String> breach = Verifier.breach(sheet, scratch);
        if (breach.isPresent()) {
          throw new AnswerCheckException("the rows break the " + breach.get());
        }
      }
      if (!satisfier.allHold()) {
        throw new AnswerCheckException("the rows break an assertion");
      }
    }
    new Inserts(out).write(LoadOrder.groups(sheets));
  }

  /**
   * Tries chance first, and then the alignment of rows, which suits the tightest schemas. That also
   * finds every table that has too little room; with those cut down, chance gets another turn.
   */
  private void fill(SchemaFiller tables, Satisfier satisfier, String advice) {
    SplittableRandom random = new SplittableRandom(options.seed());
    if (problems.isEmpty() && byChance(tables, satisfier, random)) {
      return;
    }
    boolean whole = tables.fillWhatFits(new Dice(random, true), problems);
    problems.throwIfAny(advice);
    if (!whole) {
      if (byChance(tables, satisfier, random)) {
        return;
      }
      tables.fillWhatFits(new Dice(random, true), problems);
      problems.throwIfAny(advice);
    }
    try {
      satisfier.satisfy(true);
    } catch (Shortfall aligned) {
      throw aligned.error();
    }
  }

  private static boolean byChance(
      SchemaFiller tables, Satisfier satisfier, SplittableRandom random) {
    try {
      tables.fill(new Dice(random, false));
      satisfier.satisfy(false);
      return true;
    } catch (Shortfall unlucky) {
      return false;
    }
  }

  private static PgTable named(String name, List<PgTable> tables, Script schema) {
    String bare = name.replace("\"", "");
    List<Predicate<PgTable>> readings =
        List.of(
            table -> table.toString().equals(bare),
            table -> table.toString().equalsIgnoreCase(bare.replaceFirst("^public\\.", "")),
            table -> table.name().equalsIgnoreCase(bare));
    for (Predicate<PgTable> reading : readings) {
      List<PgTable> found = tables.stream().filter(reading).toList();
      if (found.size() == 1) {
        return found.get(0);
      }
    }
    String names = tables.stream().map(PgTable::toString).collect(Collectors.joining(", "));
    throw new ScriptException(
        schema.name(),
        1,
        1,
        "",
        0,
        "--rows names " + name + ", which is not one table of this schema",
        "Its tables are " + names + ".");
  }
}
