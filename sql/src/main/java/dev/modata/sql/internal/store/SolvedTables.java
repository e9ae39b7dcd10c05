package dev.modata.sql.internal.store;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.normal.Assignment;
import dev.modata.logic.internal.normal.UnknownFunction;
import dev.modata.sql.Change;
import dev.modata.sql.QueryResult;
import dev.modata.sql.internal.bind.Binder;
import dev.modata.sql.internal.catalog.Catalog;
import dev.modata.sql.internal.catalog.Field;
import dev.modata.sql.internal.catalog.Revision;
import dev.modata.sql.internal.catalog.SymbolicTable;
import dev.modata.sql.internal.db.Database;
import dev.modata.sql.internal.db.FractionText;
import dev.modata.sql.internal.print.Forms;
import dev.modata.sql.internal.print.Precision;
import dev.modata.sql.internal.print.Printer;
import dev.modata.sql.internal.print.Solved;
import dev.modata.sql.internal.syntax.Sql;
import dev.modata.sql.internal.translate.FamilyUnknowns;
import dev.modata.sql.internal.tree.Family;
import dev.modata.sql.internal.tree.Rel;
import dev.modata.sql.internal.tree.Scalar;
import dev.modata.sql.internal.tree.Scalars;
import dev.modata.sql.internal.tree.SqlType;
import dev.modata.sql.internal.tree.SqlType.Kind;
import dev.modata.sql.internal.tree.Template;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.StringJoiner;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** An assignment, written into the database so that plain SQL can read it. */
public final class SolvedTables implements Solved {
  /** The values of a larger family are read through a function, which costs a little to set up. */
  private static final int MOST_WRITTEN_OUT = 2_000;

  private static final Set<Kind> CODED_AS_NUMBERS =
      Set.of(Kind.BOOLEAN, Kind.INTEGER, Kind.DATE, Kind.TIMESTAMP);

  private final Catalog catalog;
  private final Database database;
  private final FamilyUnknowns members;
  private final Assignment assignment;
  private final Map<Rel, String> filled = new HashMap<>();
  private final Map<Family, UnaryOperator<String>> readers = new HashMap<>();

  public SolvedTables(Catalog catalog, FamilyUnknowns members, Assignment assignment) {
    this.catalog = catalog;
    this.database = catalog.database();
    this.members = members;
    this.assignment = assignment;
  }

  @Override
  public String member(Family family, String index) {
    return readers.computeIfAbsent(family, this::reader).apply(index);
  }

  private UnaryOperator<String> reader(Family family) {
    SqlType type = family.type();
    Rational plain = members.unknowns(family).range().plainest();
    Map<Integer, Rational> others = others(family);
    if (others.isEmpty() || family.size() <= MOST_WRITTEN_OUT) {
      Rational[] values = new Rational[others.isEmpty() ? 1 : family.size()];
      Arrays.setAll(values, index -> others.getOrDefault(index, plain));
      return writtenOut(List.of(values), type);
    }
    boolean direct =
        type.scale() == 0
            && CODED_AS_NUMBERS.contains(type.kind())
            && plain.isLong()
            && others.values().stream().allMatch(Rational::isLong);
    // Any other value is known by its place among the distinct ones.
    Map<Rational, Integer> places = new LinkedHashMap<>(Map.of(plain, 0));
    long[] codes = new long[family.size()];
    Arrays.fill(codes, direct ? plain.longValueExact() : 0);
    others.forEach(
        (index, value) ->
            codes[index] =
                direct
                    ? value.longValueExact()
                    : places.computeIfAbsent(value, unused -> places.size()));
    UnaryOperator<String> code = database.lists().add(codes);
    UnaryOperator<String> value =
        direct ? UnaryOperator.identity() : writtenOut(List.copyOf(places.keySet()), type);
    return index -> value.apply(code.apply(index));
  }

  private UnaryOperator<String> writtenOut(List<Rational> values, SqlType type) {
    String all =
        values.stream()
            .map(value -> Forms.encode(value, type, this))
            .collect(Collectors.joining(",", "'", "'"));
    return index -> values.size() == 1 ? all : "string_split(" + all + ", ',')[" + index + " + 1]";
  }

  @Override
  public Map<Integer, Rational> others(Family family) {
    return assignment.notPlain(members.unknowns(family));
  }

  @Override
  public String text(Rational code) {
    return members.text(code);
  }

  @Override
  public String table(Rel definition) {
    String name = filled.get(definition);
    if (name == null) {
      String made = database.newName();
      Precision.attempt(
          precision -> database.create(made, new Printer(precision, this).stored(definition)));
      filled.put(definition, made);
      name = made;
    }
    return name;
  }

  /** Gives every name in DuckDB its value, and returns those of the declared unknowns. */
  public Map<String, Object> install() {
    Map<String, UnknownFunction> functions = new HashMap<>();
    catalog
        .functions()
        .forEach((key, signature) -> functions.put(key, members.function(signature.results())));
    Map<String, Catalog.Signature> signatures = Map.copyOf(catalog.functions());
    database
        .fractions()
        .setApplications(
            (name, arguments) -> {
              Rational units =
                  assignment.get(
                      Objects.requireNonNull(functions.get(Sql.fold(name))), codes(arguments));
              return Forms.encode(
                  units,
                  Objects.requireNonNull(signatures.get(Sql.fold(name))).results().type(),
                  this);
            });
    StringJoiner statements = new StringJoiner("; ");
    StringJoiner reads = new StringJoiner(", ");
    for (Family unknown : catalog.declared().values()) {
      statements.add(
          setVariable(unknown, plain(unknown, assignment.get(members.unknowns(unknown), 0))));
      reads.add(Database.variable(unknown.name()));
    }
    for (SymbolicTable table : catalog.tables().values()) {
      StringJoiner parts =
          new StringJoiner(" UNION ALL ").setEmptyValue(Tables.noRows(table, "false"));
      table.parts().forEach(part -> parts.add(new Printer(Precision.MACHINE, this).shown(part)));
      statements.add("CREATE OR REPLACE " + Tables.view("memory", table) + parts);
    }
    if (statements.length() > 0) {
      database.execute(statements.toString());
    }
    Map<String, Object> values = new LinkedHashMap<>();
    List<@Nullable Object> row =
        catalog.declared().isEmpty() ? List.of() : database.rows("SELECT " + reads).get(0);
    catalog
        .declared()
        .values()
        .forEach(
            unknown -> values.put(unknown.name(), Objects.requireNonNull(row.get(values.size()))));
    return values;
  }

  /** Returns the statement that gives a declared unknown's variable a value. */
  public static String setVariable(Family unknown, String value) {
    return "SET VARIABLE "
        + Sql.name(Database.PREFIX + unknown.name())
        + " = "
        + Sql.cast(value, unknown.type().sql());
  }

  /** Returns the statement that lets plain SQL call an unknown function in the current solution. */
  public static String macro(Catalog catalog, Catalog.Signature function) {
    StringJoiner names = new StringJoiner(", ", "(", ")");
    List<Scalar> args = new ArrayList<>();
    for (SqlType type : function.parameters()) {
      String name = "a" + args.size();
      names.add(name);
      args.add(
          new Binder(catalog)
              .exact(Scalars.call(Template.of(Sql.cast(name, type.sql())), type, List.of())));
    }
    String body = new Printer(Precision.WIDE).plain(Scalars.apply(function.results(), args));
    return "CREATE MACRO " + Sql.name(function.results().name()) + names + " AS " + body;
  }

  private record Difference(String table, int line, boolean isDeletion, QueryResult rows)
      implements Change {}

  /** Returns what each UPDATE and DELETE with unknowns changes. */
  public List<Change> changes() {
    List<Change> changes = new ArrayList<>();
    for (SymbolicTable table : catalog.tables().values()) {
      int width = table.fields().size();
      for (Revision revision : table.revisions()) {
        List<String> names = Field.names(table.fields());
        StringJoiner differs = new StringJoiner(" OR ").setEmptyValue("#" + (width + 1));
        for (int column : revision.assigned()) {
          names.add("new " + names.get(column));
          differs.add("#" + (column + 1) + " IS DISTINCT FROM #" + names.size());
        }
        List<List<@Nullable Object>> rows = new ArrayList<>();
        for (Rel part : revision.parts()) {
          String cells =
              IntStream.rangeClosed(1, names.size())
                  .mapToObj(column -> "#" + column)
                  .collect(Collectors.joining(", "));
          rows.addAll(
              database.rows(
                  "SELECT "
                      + cells
                      + " FROM ("
                      + new Printer(Precision.MACHINE, this).shown(part)
                      + ") WHERE "
                      + differs));
        }
        changes.add(
            new Difference(
                table.name(),
                revision.line(),
                revision.assigned().isEmpty(),
                new QueryResult(names, rows)));
      }
    }
    return changes;
  }

  private String plain(Family unknown, Rational units) {
    SqlType type = unknown.type();
    if (type.is(Kind.FRACTION)) {
      return "'" + units.doubleValue() + "'";
    }
    String text = "'" + Forms.encode(units, type, this) + "'";
    return type.isExactNumber() ? text : new Forms(Precision.MACHINE).decode(text, type);
  }

  /** Reads the arguments of an unknown function, as the printer writes them. */
  private List<Rational> codes(String arguments) {
    List<Rational> codes = new ArrayList<>();
    for (String argument : arguments.isEmpty() ? new String[0] : arguments.split(",", -1)) {
      codes.add(
          argument.startsWith("x")
              ? members.code(
                  new String(
                      HexFormat.of().parseHex(argument.substring(1)), StandardCharsets.UTF_8))
              : FractionText.parse(argument));
    }
    return codes;
  }

  /** Frees the tables that were filled, once no view reads them. */
  public void drop() {
    filled.values().forEach(name -> database.execute("DROP TABLE " + name));
    filled.clear();
  }
}
