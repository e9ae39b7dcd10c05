package dev.modata.sql.internal.generate;

import dev.modata.solver.Options;
import dev.modata.sql.AnswerCheckException;
import dev.modata.sql.Script;
import dev.modata.sql.ScriptException;
import dev.modata.sql.internal.generate.plan.LoadOrder;
import dev.modata.sql.internal.generate.plan.Planner;
import dev.modata.sql.internal.generate.plan.Scratch;
import dev.modata.sql.internal.generate.plan.Sheet;
import dev.modata.sql.internal.generate.plan.Verifier;
import dev.modata.sql.internal.generate.rows.Dice;
import dev.modata.sql.internal.generate.rows.Shortfall;
import dev.modata.sql.internal.generate.rows.Tables;
import dev.modata.sql.internal.generate.schema.SchemaReader;
import dev.modata.sql.internal.generate.schema.Table;
import dev.modata.sql.internal.generate.solve.Assertions;
import dev.modata.sql.internal.generate.solve.CellSolver;
import dev.modata.sql.internal.generate.solve.Satisfier;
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
    List<Table> tables = SchemaReader.read(schema, options.warnings()).roots();
    Map<Table, Integer> counts = new LinkedHashMap<>();
    tables.forEach(table -> counts.put(table, rows));
    exceptions.forEach((name, count) -> counts.put(named(name, tables, schema), count));
    List<Sheet> sheets;
    try (Scratch scratch = new Scratch(options.cancellation());
        CellSolver solver = new CellSolver(scratch, options)) {
      sheets = Planner.plan(counts, scratch, options.warnings());
      Assertions wanted = new Assertions(assertions, sheets);
      Satisfier satisfier = new Satisfier(wanted, solver, scratch);
      // The tables are still empty, so this only brings faults in the assertions to light early.
      satisfier.allHold();
      fill(new Tables(sheets, wanted.wishes(scratch), scratch, solver), satisfier, options.seed());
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
  private static void fill(Tables tables, Satisfier satisfier, long seed) {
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

  private static Table named(String name, List<Table> tables, Script schema) {
    String bare = name.replace("\"", "");
    List<Predicate<Table>> readings =
        List.of(
            table -> table.toString().equals(bare),
            table -> table.toString().equalsIgnoreCase(bare.replaceFirst("^public\\.", "")),
            table -> table.name().equalsIgnoreCase(bare));
    for (Predicate<Table> reading : readings) {
      List<Table> found = tables.stream().filter(reading).toList();
      if (found.size() == 1) {
        return found.get(0);
      }
    }
    String names = tables.stream().map(Table::toString).collect(Collectors.joining(", "));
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
