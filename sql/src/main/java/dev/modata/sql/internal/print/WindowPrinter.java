package dev.modata.sql.internal.print;

import dev.modata.sql.internal.db.Fractions;
import dev.modata.sql.internal.syntax.Sql;
import dev.modata.sql.internal.tree.Scalar;
import dev.modata.sql.internal.tree.Scalar.Op;
import dev.modata.sql.internal.tree.Window;
import java.util.List;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/**
 * Prints the cells of one query that has window functions. DuckDB cannot add or order the text of
 * fractions, so it gets them as whole numbers over their column's common denominator.
 */
final class WindowPrinter {
  /** Rows that are alike in every column still need one order, in all of a query's windows. */
  private static final String SERIAL = "serial$";

  private final Printer printer;
  private final Forms forms;
  private final String from;

  WindowPrinter(Printer printer, String from) {
    this.printer = printer;
    this.forms = printer.forms();
    this.from = from;
  }

  /** Returns the rows that the cells are to be selected from. */
  String rows(List<Scalar> cells) {
    return cells.stream().anyMatch(cell -> cell.is(Op.WINDOW) && cell.window().seesTies())
        ? "(SELECT *, row_number() OVER () AS " + SERIAL + " FROM " + from + ")"
        : from;
  }

  String print(Scalar call) {
    if (!call.is(Op.WINDOW)) {
      return printer.exact(call);
    }
    Window window = call.window();
    Scalar operand = call.arg(0);
    String function = Sql.fold(window.verb().name()) + (window.distinct() ? "(DISTINCT " : "(");
    String over = ") OVER (" + clauses(call) + ")";
    return switch (window.verb()) {
      case DENSE_RANK -> forms.fromPlain(function + over, call.type());
      case COUNT -> forms.fromPlain(function + printer.exact(operand) + over, call.type());
      case FIRST_VALUE, LAST_VALUE ->
          function
              + printer.exact(operand)
              + (isByRows(window) ? "" : order(call, true, null))
              + (window.skipsNulls() ? " IGNORE NULLS" : "")
              + over;
      default ->
          forms.isText(call.type())
              ? Fractions.call(
                  "/",
                  Sql.cast(function + ordered(operand) + over, "VARCHAR"),
                  denominator(operand))
              : function + printer.exact(operand) + over;
    };
  }

  private String denominator(Scalar number) {
    String all = "string_agg(" + printer.exact(number) + ", ' ')";
    return "(SELECT coalesce(" + Fractions.call("denominator", all) + ", '1') FROM " + from + ")";
  }

  private String ordered(Scalar value) {
    return forms.isText(value.type())
        ? whole(printer.exact(value), value, "BIGNUM")
        : printer.exact(value);
  }

  private String whole(String fraction, Scalar column, String type) {
    return Sql.cast(Fractions.call("*", fraction, denominator(column)), type);
  }

  private String clauses(Scalar call) {
    Window window = call.window();
    Window.Extent frame = window.frame();
    StringJoiner partition = new StringJoiner(", ", "PARTITION BY ", "").setEmptyValue("");
    window.partition(call.args()).forEach(key -> partition.add(printer.exact(key)));
    List<Scalar> keys = window.keys(call.args());
    Scalar measured =
        frame.measure() == Window.Measure.RANGE && frame.hasOffset() ? keys.get(0) : null;
    return partition
        + order(call, window.seesTies() && isByRows(window), measured)
        + " "
        + frame.measure()
        + " BETWEEN "
        + end(frame.start(), "PRECEDING", measured)
        + " AND "
        + end(frame.end(), "FOLLOWING", measured)
        + " EXCLUDE "
        + frame.exclusion().name().replace('_', ' ');
  }

  /** In any other frame peers stay together, so only the choice of a row within it breaks ties. */
  private static boolean isByRows(Window window) {
    return window.frame().measure() == Window.Measure.ROWS;
  }

  private String order(Scalar call, boolean total, @Nullable Scalar measured) {
    Window window = call.window();
    List<Scalar> keys = window.keys(call.args());
    StringJoiner order = new StringJoiner(", ", " ORDER BY ", "").setEmptyValue("");
    for (int i = 0; i < (total ? keys.size() : window.order().size()); i++) {
      Window.Direction direction = window.direction(i);
      order.add(
          (measured == null ? ordered(keys.get(i)) : distance(printer.exact(measured), measured))
              + (direction.descending() ? " DESC" : " ASC")
              + (direction.nullsFirst() ? " NULLS FIRST" : " NULLS LAST"));
    }
    return (total ? order.add(SERIAL + " ASC") : order).toString();
  }

  private String distance(String number, Scalar key) {
    return forms.isText(key.type())
        ? whole(Sql.cast(number, "VARCHAR"), key, "HUGEINT")
        : Sql.cast(number, forms.widest(key.type()));
  }

  private String end(@Nullable Long offset, String open, @Nullable Scalar measured) {
    if (offset == null || offset == 0) {
      return offset == null ? "UNBOUNDED " + open : "CURRENT ROW";
    }
    String size = Long.toString(Math.abs(offset));
    return (measured == null ? size : distance(size, measured))
        + (offset < 0 ? " PRECEDING" : " FOLLOWING");
  }
}
