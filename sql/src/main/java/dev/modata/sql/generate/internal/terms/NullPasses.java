package dev.modata.sql.generate.internal.terms;

import dev.modata.sql.generate.internal.schema.PgExpr;
import dev.modata.sql.generate.internal.schema.PgTable;
import java.util.Optional;
import java.util.regex.Pattern;

/** Finds a column whose NULL passes a check, so that the rest of it need not be understood. */
public final class NullPasses {
  /** Operators, but for ||, and built-in functions that give NULL if their first operand is. */
  private static final Pattern STRICT =
      Pattern.compile(
          "(?!\\|\\|$)[-+*/<>=~!@#%^&|?]+|<cast>|not|negate|lower|upper|[blr]trim|substr|timezone|isfinite"
              + "|family|masklen|scale|cardinality|nlevel|(char_|octet_|bit_)?length|regexp_\\w+"
              + "|array_(length|ndims|position)|jsonb?_(typeof|array_length|path_exists)|st_(is\\w+|srid|geometrytype)");

  private final PgTable table;
  private final String column;

  private NullPasses(PgTable table, String column) {
    this.table = table;
    this.column = column;
  }

  /** Returns a column that may be NULL, and then keeps the check from being false. */
  public static Optional<String> column(PgExpr check, PgTable table) {
    return check.columns().stream()
        .filter(
            name -> table.find(name).filter(c -> !c.notNull() && c.generated() == null).isPresent())
        .filter(name -> new NullPasses(table, name).passes(check))
        .findFirst();
  }

  private boolean passes(PgExpr test) {
    return switch (test.op()) {
      case "or" -> test.args().stream().anyMatch(this::passes);
      case "and" -> test.args().stream().allMatch(this::passes);
      case "is null" -> isNull(test.arg(0));
      default -> isNull(test);
    };
  }

  private boolean isNull(PgExpr value) {
    if (value.is(PgExpr.COLUMN)) {
      return value.text().equals(column);
    } else if (table.routines().isStrict(value.op())) {
      return value.args().stream().anyMatch(this::isNull);
    } else if (value.args().isEmpty() || !STRICT.matcher(value.op()).matches()) {
      return false;
    }
    boolean operator = !Character.isLetter(value.op().charAt(0)) || value.is("timezone");
    return value.args().stream().limit(operator ? 2 : 1).anyMatch(this::isNull);
  }
}
