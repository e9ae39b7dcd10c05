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
import dev.modata.sql.generate.internal.schema.SchemaReader;
import dev.modata.sql.generate.internal.solve.Assertions;
import dev.modata.sql.generate.internal.solve.CellSolver;
import dev.modata.sql.generate.internal.solve.Satisfier;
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
  private Generator() {}

  /** Writes nothing unless all rows meet all constraints and assertions. */
  public static void generate(
      Script schema,
      int rows,
      Map<String, Integer> exceptions,
      Script assertions,
      Options options,
      Appendable out)
      throws IOException {
    List<PgTable> tables = SchemaReader.read(schema, options.warnings()).roots();
    Map<PgTable, Integer> counts = new LinkedHashMap<>();
    tables.forEach(table -> counts.put(table, rows));
    exceptions.forEach((name, count) -> counts.put(named(name, tables, schema), count));
    List<Sheet> sheets;
    try (Scratch scratch = new Scratch(options.cancellation());
        CellSolver solver = new CellSolver(scratch, options)) {
      sheets = DemandPlanner.plan(counts, scratch, options.warnings());
      Assertions wanted = new Assertions(assertions, sheets);
      Satisfier satisfier = new Satisfier(wanted, solver, scratch);
      // The tables are still empty, so this only brings faults in the assertions to light early.
      satisfier.allHold();
      fill(
          new SchemaFiller(sheets, wanted.wishes(scratch), scratch, solver),
          satisfier,
          options.seed());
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

  /** Tries chance first, and then the alignment of rows, which suits the tightest schemas. */
  private static void fill(SchemaFiller tables, Satisfier satisfier, long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    try {
      tables.fill(new Dice(random, false));
      satisfier.satisfy(false);
    } catch (Shortfall byChance) {
      try {
        tables.fill(new Dice(random, true));
        satisfier.satisfy(true);
      } catch (Shortfall aligned) {
        throw aligned.error();
      }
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
