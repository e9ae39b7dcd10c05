package dev.modata.sql.internal.store;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.normal.Unknowns;
import dev.modata.sql.internal.catalog.Field;
import dev.modata.sql.internal.catalog.Goal;
import dev.modata.sql.internal.catalog.SymbolicTable;
import dev.modata.sql.internal.syntax.Place;
import dev.modata.sql.internal.syntax.Sql;
import dev.modata.sql.internal.syntax.SqlText;
import dev.modata.sql.internal.tree.SqlType;
import dev.modata.sql.internal.tree.SqlType.Kind;
import java.math.BigDecimal;
import java.util.List;
import java.util.Objects;
import java.util.StringJoiner;

/** States a table's constraints as goals. */
final class Constraints {
  private final SymbolicTable table;
  private final Place place;
  private final String label;
  private final String name;

  Constraints(SymbolicTable table, Place place) {
    this(table, new ConstraintPlace(place, ""));
  }

  Constraints(SymbolicTable table, ConstraintPlace clause) {
    this.table = table;
    this.place = clause.place();
    this.label = clause.name();
    this.name = Sql.name(table.name());
  }

  private String title(String constraint) {
    return label.isEmpty() ? table.name() + " " + constraint : label;
  }

  private void forbid(String constraint, String condition) {
    table.constrain(Goal.noRows(title(constraint), name + " WHERE " + condition, place));
  }

  void check(String condition) {
    String bare =
        condition.startsWith("(") && condition.endsWith(")") ? condition : "(" + condition + ")";
    forbid("CHECK " + bare, "NOT (" + condition + ")");
  }

  void notNull(String column) {
    forbid("NOT NULL (" + column + ")", Sql.name(column) + " IS NULL");
  }

  /** Forbids two rows to agree in some expressions, which messages call by the columns' names. */
  void unique(String kind, List<String> columns, List<String> expressions) {
    String list = String.join(", ", expressions);
    String clauses =
        name
            + " WHERE "
            + String.join(" IS NOT NULL AND ", expressions)
            + " IS NOT NULL GROUP BY "
            + list
            + " HAVING count(*) > 1";
    Goal repeats =
        Goal.noRows(title(kind + " (" + String.join(", ", columns) + ")"), clauses, place);
    table.constrain(
        new Goal(
            repeats.name(),
            repeats.sense(),
            repeats.query(),
            SqlText.generated("SELECT " + list + " FROM " + name, place),
            repeats.origin()));
  }

  void references(List<String> columns, String parent, List<String> keys) {
    StringJoiner present = new StringJoiner(" AND ");
    StringJoiner matched = new StringJoiner(" AND ");
    for (int i = 0; i < columns.size(); i++) {
      String column = name + "." + Sql.name(columns.get(i));
      present.add(column + " IS NOT NULL");
      matched.add("\"the parent\"." + Sql.name(keys.get(i)) + " = " + column);
    }
    forbid(
        "FOREIGN KEY (" + String.join(", ", columns) + ") REFERENCES " + parent,
        present
            + " AND NOT EXISTS (SELECT 1 FROM "
            + Sql.name(parent)
            + " \"the parent\" WHERE "
            + matched
            + ")");
  }

  /** Keeps a computed column within its type, where that type's range is a real bound. */
  void fits(Field field) {
    SqlType type = field.type();
    Unknowns.Range range = type.range();
    if (range == null || !(type.is(Kind.INTEGER) || type.is(Kind.DECIMAL))) {
      return;
    }
    Rational low = Objects.requireNonNull(range.low());
    String column = Sql.name(field.name());
    String constraint = "TYPE (" + field.name() + " " + type.sql() + ")";
    if (!range.softEnds()) {
      forbid(
          constraint,
          column
              + " NOT BETWEEN "
              + digits(low, type)
              + " AND "
              + digits(Objects.requireNonNull(range.high()), type));
    } else if (low.signum() == 0) {
      forbid(constraint, column + " < 0");
    }
  }

  private static String digits(Rational units, SqlType type) {
    return new BigDecimal(units.numerator(), type.scale()).toPlainString();
  }
}
