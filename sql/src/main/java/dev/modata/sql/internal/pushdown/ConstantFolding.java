package dev.modata.sql.internal.pushdown;

import dev.modata.sql.internal.db.Database;
import dev.modata.sql.internal.db.DatabaseException;
import dev.modata.sql.internal.db.FractionText;
import dev.modata.sql.internal.print.Forms;
import dev.modata.sql.internal.print.Precision;
import dev.modata.sql.internal.print.Printer;
import dev.modata.sql.internal.print.Solved;
import dev.modata.sql.internal.tree.Rel;
import dev.modata.sql.internal.tree.Rewrite;
import dev.modata.sql.internal.tree.Scalar;
import dev.modata.sql.internal.tree.Scalar.Op;
import dev.modata.sql.internal.tree.Scalars;
import dev.modata.sql.internal.tree.SqlType;
import dev.modata.sql.internal.tree.SqlType.Kind;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Has DuckDB work out the parts of an expression that read no row, so that a site need not. */
final class ConstantFolding extends Rewrite {
  private static final Set<Kind> CODED = Set.of(Kind.BOOLEAN, Kind.DATE, Kind.TIMESTAMP, Kind.TEXT);

  private final Database database;
  private final @Nullable Solved solved;

  /** Creates the rewrite; with a solution, it also works out what reads unknowns. */
  ConstantFolding(Database database, @Nullable Solved solved) {
    this.database = database;
    this.solved = solved;
  }

  @Override
  protected Scalar change(Scalar s) {
    SqlType type = s.type();
    boolean hasValue =
        s.free().isEmpty()
            && !s.is(Op.CONSTANT)
            && (solved != null || !s.isSymbolic())
            && (type.isExactNumber() || type.equals(SqlType.DOUBLE) || CODED.contains(type.kind()));
    if (!hasValue) {
      // A constant prints without its type, by which DuckDB might have chosen a function.
      return s.is(Op.CALL) && !s.type().is(Kind.BOOLEAN) ? s : descend(s);
    }
    try {
      Object code =
          Precision.attempt(
                  precision ->
                      database
                          .rows(
                              "SELECT " + Forms.code(new Printer(precision, solved).exact(s), type))
                          .get(0))
              .get(0);
      return Scalars.constant(code == null ? null : value(code.toString(), type), type);
    } catch (DatabaseException | NumberFormatException noValue) {
      // It may lie in a branch that no row takes. If not, the error comes where it is evaluated.
      return s;
    }
  }

  @Override
  protected Rel change(Rel rel) {
    return rel;
  }

  private static Object value(String code, SqlType type) {
    return switch (type.kind()) {
      case TEXT -> code;
      case BOOLEAN -> code.equals("1");
      default -> FractionText.parse(code);
    };
  }
}
