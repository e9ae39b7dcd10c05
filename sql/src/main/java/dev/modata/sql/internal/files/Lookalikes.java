package dev.modata.sql.internal.files;

import dev.modata.sql.internal.syntax.Sql;
import java.util.Currency;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Notices a column whose cells a person would take for another type than the one that it gets. */
final class Lookalikes {
  /** Compiled on first use: a column of words needs none. */
  private static final class Spellings {
    static final Pattern AMOUNT =
        Pattern.compile(
            "[-+( ]*([A-Z]{0,3}\\p{Sc}|[A-Z]{3})?[-+( ]*\\d[\\d.,' ]*(\\p{Sc}|[A-Z]{3})?[ )]*(CR|DR)?");
    static final Pattern SHORT_DATE = Pattern.compile("\\d\\d?-\\d\\d?-\\d\\d(\\D.*)?");
  }

  private Lookalikes() {}

  /** Returns a warning for the first cells of a column that is text, or null. */
  static @Nullable String ofText(FileReference file, String name, List<String> cells) {
    if (cells.isEmpty() || !cells.stream().allMatch(Numbers::hasDigit)) {
      return null;
    }
    boolean amounts = cells.stream().allMatch(Lookalikes::isAmount);
    if (!amounts && !cells.stream().allMatch(Lookalikes::isShortDate)) {
      return null;
    }
    return "column %s has %s such as %s, but is read as text; convert it with %s, or write %s"
        .formatted(
            Sql.name(name),
            amounts ? "amounts" : "dates",
            FileReference.quoted(cells.get(0)),
            amounts ? "regexp_replace and a cast" : "strptime",
            file.withAnother("text", name));
  }

  private static boolean isAmount(String cell) {
    Matcher parts = Spellings.AMOUNT.matcher(cell);
    return parts.matches()
        && (isCurrency(parts.group(1)) || isCurrency(parts.group(2)) || parts.start(3) >= 0);
  }

  private static boolean isCurrency(@Nullable String mark) {
    return mark != null
        && (Numbers.unit(mark) != 0
            || Currency.getAvailableCurrencies().stream()
                .anyMatch(currency -> currency.getCurrencyCode().equals(mark)));
  }

  /** With hyphens the year may be first or last, and a bank's sort code looks the same. */
  private static boolean isShortDate(String cell) {
    String slashed = cell.replaceFirst("-(\\d+)-", "/$1/");
    return Spellings.SHORT_DATE.matcher(cell).matches()
        && (Dates.read(slashed, true) != null || Dates.read(slashed, false) != null);
  }

  /** A spreadsheet that loses a date's format leaves its number of days, such as 45322. */
  static @Nullable String ofSerialDates(String name, List<String> cells) {
    String folded = name.toLowerCase(Locale.ROOT);
    boolean serial =
        (folded.contains("da") || folded.contains("dead"))
            && folded.matches("(.*[\\W_])?(date|datum)([\\W_].*)?|day|deadline")
            && !cells.isEmpty()
            && cells.stream().allMatch(cell -> cell.matches("[2-5]\\d{4}([.,]\\d+)?"));
    return !serial
        ? null
        : "column %s holds numbers; if they count days as spreadsheets do, use DATE '1899-12-30' + floor(%1$s)::INT"
            .formatted(Sql.name(name));
  }
}
