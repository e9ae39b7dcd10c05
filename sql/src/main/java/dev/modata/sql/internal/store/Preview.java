package dev.modata.sql.internal.store;

import dev.modata.sql.QueryResult;
import dev.modata.sql.internal.db.Database;
import dev.modata.sql.internal.print.Precision;
import dev.modata.sql.internal.print.Printer;
import dev.modata.sql.internal.syntax.Place;
import dev.modata.sql.internal.translate.Flattener;
import dev.modata.sql.internal.tree.Rel;
import dev.modata.sql.internal.tree.Scalar;
import dev.modata.sql.internal.tree.Scalars;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Shows a table as it is stored, without solving. */
public final class Preview {
  private Preview() {}

  /** Returns the first rows that a table may have. A last column tells if some may be absent. */
  public static QueryResult of(
      Database database, List<String> names, List<Rel> parts, int most, Place place) {
    List<Rel.Select> blocks = new ArrayList<>();
    parts.forEach(part -> blocks.addAll(new Flattener(place).flatten(part, Flattener.Need.BAG)));
    boolean doubtful = blocks.stream().anyMatch(Preview::isDoubtful);
    List<List<@Nullable Object>> rows = new ArrayList<>();
    for (Rel.Select block : blocks) {
      List<Scalar> filters =
          block.where().stream().filter(condition -> !condition.isSymbolic()).toList();
      List<Scalar> cells =
          block.cells().stream().map(cell -> cell.isSymbolic() ? Scalars.TRUE : cell).toList();
      Rel known = Rel.select(block.inputs(), filters, cells);
      int left = most - rows.size();
      for (List<@Nullable Object> stored :
          Precision.attempt(
              precision -> database.rows(new Printer(precision).shown(known) + " LIMIT " + left))) {
        List<@Nullable Object> row = new ArrayList<>();
        block
            .cells()
            .forEach(
                cell -> row.add(cell.isSymbolic() ? QueryResult.UNKNOWN : stored.get(row.size())));
        if (doubtful) {
          row.add(isDoubtful(block) ? QueryResult.UNKNOWN : 1L);
        }
        rows.add(Collections.unmodifiableList(row));
      }
    }
    return new QueryResult(Rel.concat(names, doubtful ? List.of("(copies)") : List.of()), rows);
  }

  private static boolean isDoubtful(Rel.Select block) {
    return Flattener.presence(block).stream().anyMatch(Scalar::isSymbolic);
  }
}
