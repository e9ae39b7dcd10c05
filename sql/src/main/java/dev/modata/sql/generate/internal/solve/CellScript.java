package dev.modata.sql.generate.internal.solve;

import dev.modata.sql.generate.internal.plan.Demand;
import dev.modata.sql.generate.internal.plan.Demand.Reference;
import dev.modata.sql.generate.internal.plan.Demand.Rule;
import dev.modata.sql.generate.internal.plan.Demand.Unique;
import dev.modata.sql.generate.internal.plan.Scratch;
import dev.modata.sql.generate.internal.plan.Sheet;
import dev.modata.sql.generate.internal.plan.Verifier;
import dev.modata.sql.generate.internal.schema.PgColumn;
import dev.modata.sql.generate.internal.schema.PgExpr;
import dev.modata.sql.generate.internal.schema.PgType;
import dev.modata.sql.generate.internal.schema.PgType.Family;
import dev.modata.sql.generate.internal.terms.DuckSql;
import dev.modata.sql.generate.internal.terms.RowTerm;
import dev.modata.sql.generate.internal.terms.TermBinder;
import dev.modata.sql.generate.internal.terms.Untranslatable;
import dev.modata.sql.generate.internal.values.Allowed;
import dev.modata.sql.generate.internal.values.NumberLine;
import dev.modata.sql.internal.syntax.Sql;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.BitSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.StringJoiner;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Writes the script that sets up tables with unknown cells. A number or a date is its drawn value
 * plus an unknown, and any other cell changes only if an unknown says so: as the solver prefers
 * zero and false, what it need not change stays varied.
 */
final class CellScript {
  private final Scratch scratch;
  private final Path folder;
  private final Map<Sheet, Set<Integer>> hidden;
  private final StringBuilder text = new StringBuilder();
  private final Map<Sheet, String> tables = new HashMap<>();
  private int files;

  /** The hidden rows are left out of the problem. */
  CellScript(Scratch scratch, Path folder, Map<Sheet, Set<Integer>> hidden) {
    this.hidden = hidden;
    this.scratch = scratch;
    this.folder = folder;
  }

  String text() {
    return text.toString();
  }

  private void add(String statement) {
    text.append(statement).append(";\n");
  }

  /** Returns the name of a table of known rows, with the columns n and ci. */
  private String known(
      Sheet sheet, BitSet columns, Set<Integer> without, IntFunction<String> types) {
    List<@Nullable String[]> rows =
        IntStream.range(0, sheet.rows().size())
            .filter(row -> !without.contains(row))
            .mapToObj(sheet.rows()::get)
            .toList();
    scratch.load("exported", sheet, rows, columns);
    String name = "generated_" + files++;
    String file = Sql.string(folder.resolve(name + ".parquet").toString());
    scratch.execute("COPY exported TO " + file);
    String cells = Scratch.select(columns, c -> "CAST(c" + c + " AS " + types.apply(c) + ")");
    add("CREATE TABLE " + name + " AS SELECT " + cells + " FROM read_parquet(" + file + ")");
    return name;
  }

  /** Adds a table under the name, and with the columns, by which assertions know it. */
  void show(Sheet sheet, String name, Set<String> mentioned) {
    String table =
        tables.containsKey(sheet)
            ? tables.get(sheet)
            : known(
                sheet,
                sheet.stored(),
                hidden.getOrDefault(sheet, Set.of()),
                c -> DuckSql.type(sheet.column(c).type()));
    StringJoiner columns = new StringJoiner(", ").setEmptyValue("n");
    for (PgColumn column : sheet.table().columns()) {
      if (column.generated() == null || mentioned.contains(Sql.fold(column.name()))) {
        try {
          columns.add(
              TermBinder.value(PgExpr.column(column.name()), sheet.table()).sql()
                  + " AS "
                  + Sql.name(column.name()));
        } catch (Untranslatable refused) {
          throw column
              .place()
              .error(
                  "assertions cannot read the generated column "
                      + column.name()
                      + ": "
                      + refused.getMessage());
        }
      }
    }
    add("CREATE VIEW " + Sql.name(name) + " AS SELECT " + columns + " FROM " + table);
  }

  /** Adds a table with unknown cells and its demands, and returns the query for those cells. */
  String open(Opening opening) {
    Sheet sheet = opening.sheet();
    BitSet stored = sheet.stored();
    IntFunction<String> types =
        c ->
            DuckSql.type(
                opening.columns().get(c) ? exact(sheet.column(c).type()) : sheet.column(c).type());
    Set<Integer> without = new HashSet<>(opening.rows());
    without.addAll(hidden.getOrDefault(sheet, Set.of()));
    String rest = known(sheet, stored, without, types);
    String opened = rest + "_open";
    StringJoiner heading = new StringJoiner(", ", " (n INTEGER, ", ")");
    stored.stream().forEach(c -> heading.add("c" + c + " " + types.apply(c)));
    String drawn = rest + "_drawn";
    add("CREATE TABLE " + drawn + heading);
    add("CREATE TABLE " + opened + heading);
    StringJoiner rows = new StringJoiner(",\n");
    for (int row : opening.rows()) {
      StringJoiner cells = new StringJoiner(", ", "(" + row + ", ", ")");
      for (int c : stored.stream().toArray()) {
        PgType type = sheet.column(c).type();
        cells.add(
            constant(opening.columns().get(c) ? exact(type) : type, sheet.rows().get(row)[c]));
      }
      rows.add(cells.toString());
    }
    add("INSERT INTO " + drawn + " VALUES " + rows);
    // One query for all the rows keeps them one relation, however many tables are joined.
    String changed =
        Scratch.select(stored, c -> opening.columns().get(c) ? unknown(opening, c) : "d.c" + c);
    add("INSERT INTO " + opened + " SELECT " + changed + " FROM " + drawn + " d");
    String whole = rest + "_whole";
    add(
        "CREATE VIEW "
            + whole
            + " AS SELECT * FROM "
            + opened
            + " UNION ALL SELECT * FROM "
            + rest);
    tables.put(sheet, whole);
    opening.columns().stream().forEach(c -> bound(opening, c, opened));
    for (Demand demand : opening.demands()) {
      if (demand.columns().intersects(opening.columns())) {
        demand(opening, demand, opened, whole);
      }
    }
    return "SELECT "
        + Scratch.select(opening.columns(), c -> "CAST(c" + c + " AS VARCHAR)")
        + " FROM "
        + opened;
  }

  /** A float changes in steps that its text can hold. */
  private static PgType exact(PgType type) {
    return type.family() == Family.FLOAT
        ? PgType.of(Family.DECIMAL, "numeric", 18, type.scale())
        : type;
  }

  private static String constant(PgType type, @Nullable String value) {
    return value == null ? "NULL" : DuckSql.typed(Sql.string(value), type);
  }

  private static String unknown(Opening opening, int c) {
    PgColumn column = opening.sheet().column(c);
    PgType type = exact(column.type());
    String old = "d.c" + c;
    String any = "?::" + DuckSql.type(type);
    String changes = column.notNull() ? old + " IS NULL OR ?::BOOLEAN" : "?::BOOLEAN";
    if (!type.isNumber() && type.family() != Family.DATE) {
      return "CASE WHEN " + changes + " THEN " + any + " ELSE " + old + " END";
    }
    String moved = old + " + " + (type.isNumber() ? any : "?::INTEGER");
    boolean hasNull =
        opening.rows().stream().anyMatch(row -> opening.sheet().rows().get(row)[c] == null);
    return hasNull
        ? "CASE WHEN "
            + old
            + " IS NOT NULL THEN "
            + moved
            + " WHEN "
            + changes
            + " THEN "
            + any
            + " END"
        : moved;
  }

  private void forbid(String rows) {
    add("ASSERT NOT EXISTS (SELECT 1 " + rows + ")");
  }

  private void bound(Opening opening, int c, String opened) {
    Sheet sheet = opening.sheet();
    PgType type = exact(sheet.column(c).type());
    List<String> drawn =
        opening.rows().stream()
            .map(row -> sheet.rows().get(row)[c])
            .filter(Objects::nonNull)
            .toList();
    String rows = "FROM " + opened + " WHERE c" + c;
    if (type.isLinear()) {
      Allowed range = new Allowed(type, false);
      if (opening.modest() && type.isMoment()) {
        range.compare(">=", NumberLine.year(1900));
        range.compare("<=", NumberLine.year(2100));
      } else if (opening.modest() && drawn.stream().noneMatch(value -> value.startsWith("-"))) {
        range.compare(">=", BigDecimal.ZERO);
      }
      forbid(
          rows
              + " NOT BETWEEN "
              + constant(type, NumberLine.text(type, range.low()))
              + " AND "
              + constant(type, NumberLine.text(type, range.high())));
    } else if (type.family() == Family.TEXT
        && !opening.words().isEmpty()
        && !Opening.refers(sheet, c)) {
      Stream<String> words = opening.words().stream().filter(new Allowed(type, false)::admits);
      String list =
          Stream.concat(drawn.stream(), words)
              .distinct()
              .map(Sql::string)
              .collect(Collectors.joining(", "));
      forbid(rows + (list.isEmpty() ? " IS NOT NULL" : " NOT IN (" + list + ")"));
    }
  }

  private void demand(Opening opening, Demand demand, String opened, String whole) {
    BitSet unknown = opening.columns();
    if (demand instanceof Rule rule) {
      RowTerm condition = rule.condition();
      for (RowTerm part : condition.is("and") ? condition.args() : List.of(condition)) {
        if (part.columns().intersects(unknown) && part.isLinearIn(unknown)) {
          forbid("FROM " + opened + " WHERE NOT " + part.sql());
        }
      }
    } else if (demand instanceof Unique key) {
      if (key.filter().isLinearIn(unknown)
          && key.parts().stream().allMatch(part -> part.isLinearIn(unknown))) {
        forbid(Verifier.duplicates(key, whole));
      }
    } else if (demand instanceof Reference reference) {
      refer(opening, reference, opened);
    }
  }

  /** A few nearby parents make a far smaller problem than all of them. */
  private void refer(Opening opening, Reference reference, String opened) {
    Sheet parent = reference.parent();
    Set<Integer> far =
        parent.doubtful().stream().boxed().collect(Collectors.toCollection(HashSet::new));
    if (opening.nearby() > 0 && parent.wanted() > 0) {
      Set<String> present = new HashSet<>();
      opening
          .rows()
          .forEach(
              row -> present.add(Sheet.tuple(opening.sheet().rows().get(row), reference.from())));
      IntStream.range(0, parent.rows().size())
          .filter(
              row ->
                  reference.from().length == 1
                      || !present.contains(Sheet.tuple(parent.rows().get(row), reference.to())))
          .forEach(far::add);
      Opening.window(parent, opening.first(), opening.nearby()).forEach(far::remove);
    }
    String table =
        known(parent, Sheet.bits(reference.to()), far, c -> DuckSql.type(parent.column(c).type()));
    forbid("FROM " + opened + " t WHERE " + Verifier.isOrphan(reference, table));
  }
}
