package dev.modata.sql.internal.check;

import dev.modata.sql.internal.bind.BoundGoal;
import dev.modata.sql.internal.db.Database;
import dev.modata.sql.internal.print.Precision;
import dev.modata.sql.internal.print.Printer;
import dev.modata.sql.internal.syntax.Place;
import dev.modata.sql.internal.tree.Rel;
import dev.modata.sql.internal.tree.Rewrite;
import dev.modata.sql.internal.tree.Scalar;
import dev.modata.sql.internal.tree.Scalar.Op;
import dev.modata.sql.internal.tree.Scalars;
import dev.modata.sql.internal.tree.SqlType.Kind;
import dev.modata.sql.internal.tree.Var;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Warns of the columns of doubles that lose digits when they are rounded to nine places. */
public final class LostDigits extends Rewrite {
  private final Map<Var, List<Scalar>> definitions = new HashMap<>();
  private final Map<Var, Rel> tables = new HashMap<>();
  private final List<Scalar> rounded = new ArrayList<>();

  private LostDigits() {}

  /** Returns a warning for each such column that the goals read. */
  public static Set<String> find(Database database, List<BoundGoal> goals) {
    LostDigits walk = new LostDigits();
    goals.forEach(goal -> walk.apply(goal.value()));
    Set<String> warnings = new LinkedHashSet<>();
    Map<String, @Nullable Object> examples = new HashMap<>();
    for (Scalar use : walk.rounded) {
      Place place = use.place(goals.get(0).goal().query());
      for (String query : walk.queries(use, new HashSet<>())) {
        if (!examples.containsKey(query)) {
          Object example = database.value(query);
          examples.put(query, example);
          if (example != null) {
            warnings.add(
                place
                    .error(
                        place.quote()
                            + " loses digits: "
                            + example
                            + " counts as rounded to nine decimal places; cast it to DECIMAL to choose another precision")
                    .getMessage());
          }
        }
      }
    }
    return warnings;
  }

  /** Returns a query for each table column that a value copies, which finds a long double there. */
  private List<String> queries(Scalar value, Set<Var> seen) {
    List<String> queries = new ArrayList<>();
    if (value.is(Op.REF) && seen.add(value.column())) {
      Rel table = tables.get(value.column());
      if (table != null && table.isClosedAndKnown()) {
        Printer printer = new Printer(Precision.MACHINE);
        String from = printer.from(table);
        String column = printer.exact(value);
        // Below this size a double's digits reach past the ninth place.
        queries.add(
            "SELECT min("
                + column
                + ") FROM "
                + from
                + " WHERE abs("
                + column
                + ") < 1e7 AND round("
                + column
                + ", 9) <> "
                + column);
      }
      definitions
          .getOrDefault(value.column(), List.of())
          .forEach(source -> queries.addAll(queries(source, seen)));
    }
    return queries;
  }

  private void define(List<Var> columns, List<Scalar> values) {
    for (int i = 0; i < values.size(); i++) {
      if (columns.get(i).type().is(Kind.FLOATING)) {
        definitions.computeIfAbsent(columns.get(i), unused -> new ArrayList<>()).add(values.get(i));
      }
    }
  }

  @Override
  protected Scalar change(Scalar s) {
    if (s.is(Op.CONVERT) && s.arg(0).type().is(Kind.FLOATING)) {
      rounded.add(s.arg(0));
    }
    return descend(s);
  }

  @Override
  protected Rel change(Rel rel) {
    if (rel instanceof Rel.Stored stored) {
      define(rel.columns(), apply(stored.definition()).refs());
    } else if (rel instanceof Rel.Select select) {
      define(rel.columns(), select.cells());
    } else if (rel instanceof Rel.Union) {
      rel.inputs().forEach(input -> define(rel.columns(), input.refs()));
    } else if (rel instanceof Rel.Group group) {
      define(rel.columns(), Scalars.refs(group.keys()));
    } else if (rel.inputs().isEmpty()) {
      rel.columns().forEach(column -> tables.put(column, rel));
    }
    return descend(rel);
  }
}
