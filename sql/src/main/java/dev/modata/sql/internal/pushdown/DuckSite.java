package dev.modata.sql.internal.pushdown;

import dev.modata.sql.internal.print.Precision;
import dev.modata.sql.internal.print.Printer;
import dev.modata.sql.internal.syntax.Sql;
import dev.modata.sql.internal.tree.Rel;
import dev.modata.sql.internal.tree.Scalar;
import dev.modata.sql.internal.tree.Scalars;
import dev.modata.sql.internal.tree.SqlType.Kind;
import dev.modata.sql.internal.tree.Var;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** Tables and files that DuckDB reads. It declines only fractions, which it keeps as text. */
final class DuckSite implements Site {
  private final List<Rel> tables;
  private final Printer printer = new Printer(Precision.WIDE);

  DuckSite(List<Rel> tables) {
    this.tables = List.copyOf(tables);
  }

  @Override
  public String from() {
    StringJoiner from = new StringJoiner(", ");
    tables.forEach(table -> from.add(printer.from(table)));
    return from.toString();
  }

  @Override
  public boolean has(Var column) {
    return tables.stream().anyMatch(table -> table.columns().contains(column));
  }

  @Override
  public @Nullable String exact(Scalar value) {
    boolean known = !value.isSymbolic() && value.free().stream().allMatch(this::has);
    return known && !value.type().is(Kind.FRACTION) ? printer.exact(value) : null;
  }

  @Override
  public String toDouble(String number) {
    return Sql.cast(number, "DOUBLE");
  }

  @Override
  public String rows(List<Var> columns, List<String> doubles, String clauses, boolean few) {
    List<String> cells = new ArrayList<>();
    Scalars.refs(columns).forEach(column -> cells.add(printer.exact(column)));
    cells.addAll(doubles);
    StringJoiner select = new StringJoiner(", ", "SELECT ", clauses);
    for (int i = 0; i < cells.size(); i++) {
      select.add(cells.get(i) + " AS c" + i);
    }
    return select.toString();
  }
}
