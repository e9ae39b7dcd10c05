package dev.modata.cli.internal;

import dev.modata.logic.Rational;
import dev.modata.sql.Assertion;
import dev.modata.sql.QueryResult;
import dev.modata.sql.Report;
import dev.modata.sql.ShadowPrice;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A report's shadow prices that are not zero, as a table for people.
 *
 * @param remark what is left out, or empty if there are no prices at all
 */
record PriceTable(QueryResult rows, String remark) {
  static final String TITLE =
      "Shadow prices: the objective's rise for each unit that the bound rises";

  /** Takes the largest prices of each assertion, and keeps them in their order. */
  static PriceTable of(Report report, int mostOfEach) {
    List<List<@Nullable Object>> rows = new ArrayList<>();
    long smaller = 0;
    for (Assertion assertion : report.assertions()) {
      List<ShadowPrice> binding =
          assertion.prices().stream().filter(each -> each.price().signum() != 0).toList();
      List<Integer> largest = new ArrayList<>();
      for (int i = 0; i < binding.size(); i++) {
        largest.add(i);
      }
      largest.sort(Comparator.comparing(i -> binding.get(i).price().abs().negate()));
      smaller += Math.max(0, binding.size() - mostOfEach);
      largest.stream()
          .limit(mostOfEach)
          .sorted()
          .map(binding::get)
          .forEach(
              each ->
                  rows.add(
                      List.of(
                          assertion.name(),
                          each.row(),
                          each.comparison(),
                          each.bound(),
                          number(each.price()))));
    }
    boolean any = report.assertions().stream().anyMatch(each -> !each.prices().isEmpty());
    return new PriceTable(
        new QueryResult(List.of("assertion", "row", "comparison", "bound", "price"), rows),
        smaller > 0
            ? "and " + smaller + " smaller prices, which --format json lists"
            : any ? "all other prices are 0" : "");
  }

  private static Object number(Rational price) {
    return price.toDecimal().map(Object.class::cast).orElseGet(price::doubleValue);
  }
}
