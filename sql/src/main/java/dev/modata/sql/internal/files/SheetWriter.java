package dev.modata.sql.internal.files;

import dev.modata.sql.QueryResult;
import dev.modata.sql.internal.db.Database;
import dev.modata.sql.internal.syntax.Sql;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.math.BigDecimal;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.temporal.ChronoUnit;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import org.dhatim.fastexcel.Workbook;
import org.dhatim.fastexcel.Worksheet;
import org.jspecify.annotations.Nullable;

/**
 * Writes rows as a workbook of one sheet. Text is never a formula or a number, and a value that a
 * spreadsheet would change is written as text.
 */
public final class SheetWriter {
  private static final int LONGEST_TEXT = 32_767;
  private static final int SPREADSHEET_DIGITS = 15;
  private static final double NANOS_PER_DAY = 86_400e9;
  private static final LocalDate DAY_ZERO = LocalDate.of(1899, 12, 30);

  /** Before this, spreadsheets disagree on which day a number is. */
  private static final LocalDate FIRST_DAY = LocalDate.of(1900, 3, 1);

  private static final LocalDate LAST_DAY = LocalDate.of(9999, 12, 31);
  private static final int NARROWEST = 8;
  private static final int WIDEST = 60;

  /** What XML cannot hold or would change, and what would be taken for the escape of such. */
  private static final Pattern NEEDS_ESCAPE =
      Pattern.compile("[\\x00-\\x08\\x0B-\\x1F\\uFFFE\\uFFFF]|_(?=x\\p{XDigit}{4}_)");

  private final Database database;
  private final Path path;
  private final FileReference file;
  private final Set<Integer> warned = new HashSet<>();
  private List<String> names = List.of();

  /** Prepares to write to a path, which messages call by the name. */
  public SheetWriter(Database database, String name, Path folder, Consumer<String> warnings) {
    this.database = database;
    file = FileReference.toWrite(name, warnings);
    path = DataFiles.resolve(folder, name);
    DataFiles.requireAccess(database, path);
  }

  /** Replaces the file whole or not at all. */
  public void write(QueryResult result, String sheetName, boolean header) {
    if (!sheetName.matches("(?!')[^\\\\/?*:\\[\\]\\p{Cc}]{1,31}(?<!')")) {
      throw file.error("a sheet's name has 1 to 31 characters, and none of \\ / ? * : [ ]");
    }
    names = result.columns();
    if (result.rows().size() + (header ? 1 : 0) > Worksheet.MAX_ROWS
        || names.size() > Worksheet.MAX_COLS) {
      throw file.error(
          "a sheet holds at most %d rows and %d columns; write a CSV or Parquet file"
              .formatted(Worksheet.MAX_ROWS, Worksheet.MAX_COLS));
    }
    Path draft = path.resolveSibling("." + UUID.randomUUID() + ".tmp");
    try {
      try (OutputStream out =
          new BufferedOutputStream(Files.newOutputStream(draft, StandardOpenOption.CREATE_NEW))) {
        Workbook book = new Workbook(out, "modata", null);
        fill(book.newWorksheet(sheetName), result.rows(), header ? 1 : 0);
        book.finish();
      }
      Files.move(draft, path, StandardCopyOption.ATOMIC_MOVE);
    } catch (NoSuchFileException missing) {
      throw file.error("its folder does not exist");
    } catch (AccessDeniedException denied) {
      throw file.error("there is no permission to write it, or it is open in another program");
    } catch (IOException failure) {
      throw file.error("it cannot be written: " + failure.getMessage());
    } finally {
      draft.toFile().delete();
    }
  }

  private void fill(Worksheet sheet, List<List<@Nullable Object>> rows, int top) {
    for (int column = 0; column < names.size(); column++) {
      int width = names.get(column).length();
      if (top > 0) {
        text(sheet, 0, column, names.get(column));
        sheet.style(0, column).bold().set();
      }
      for (int row = 0; row < rows.size(); row++) {
        database.watchdog().check();
        Object cell = rows.get(row).get(column);
        if (cell != null) {
          put(sheet, top + row, column, cell);
          width =
              Math.max(width, cell.toString().length() + (cell instanceof LocalDateTime ? 3 : 0));
        }
      }
      sheet.width(column, Math.min(WIDEST, Math.max(NARROWEST, width + 2)));
    }
    if (top > 0) {
      sheet.freezePane(0, top);
    }
  }

  private void put(Worksheet sheet, int row, int column, Object cell) {
    if (cell instanceof Boolean truth) {
      sheet.value(row, column, truth);
    } else if (cell instanceof Number number && fits(number)) {
      sheet.value(row, column, number);
    } else if (cell instanceof LocalDate date && fits(date)) {
      formatted(sheet, row, column, days(date), "yyyy-mm-dd");
    } else if (cell instanceof LocalTime time && fits(time)) {
      formatted(sheet, row, column, days(time), "hh:mm:ss");
    } else if (cell instanceof LocalDateTime moment
        && fits(moment.toLocalDate())
        && fits(moment.toLocalTime())) {
      double days = days(moment.toLocalDate()) + days(moment.toLocalTime());
      formatted(sheet, row, column, days, "yyyy-mm-dd hh:mm:ss");
    } else {
      String text = cell instanceof BigDecimal exact ? exact.toPlainString() : cell.toString();
      if (!(cell instanceof String) && warned.add(column)) {
        file.warn(
            "column %s has values such as %s that a spreadsheet cannot hold, so they are text"
                .formatted(Sql.name(names.get(column)), FileReference.quoted(text)));
      }
      text(sheet, row, column, text);
    }
  }

  private static boolean fits(Number number) {
    return number instanceof Double real
        ? Double.isFinite(real)
        : new BigDecimal(number.toString()).stripTrailingZeros().precision() <= SPREADSHEET_DIGITS;
  }

  private static boolean fits(LocalDate date) {
    return !date.isBefore(FIRST_DAY) && !date.isAfter(LAST_DAY);
  }

  private static boolean fits(LocalTime time) {
    return time.equals(time.truncatedTo(ChronoUnit.MILLIS));
  }

  private static double days(LocalDate date) {
    return (double) ChronoUnit.DAYS.between(DAY_ZERO, date);
  }

  private static double days(LocalTime time) {
    return time.toNanoOfDay() / NANOS_PER_DAY;
  }

  private static void formatted(Worksheet sheet, int row, int column, double days, String format) {
    sheet.value(row, column, days);
    sheet.style(row, column).format(format).set();
  }

  private void text(Worksheet sheet, int row, int column, String text) {
    if (text.length() > LONGEST_TEXT) {
      throw file.error(
          "a cell holds at most %d characters, but column %s has %d on row %d"
              .formatted(LONGEST_TEXT, Sql.name(names.get(column)), text.length(), row + 1));
    }
    sheet.value(
        row,
        column,
        NEEDS_ESCAPE
            .matcher(text)
            .replaceAll(odd -> "_x%04X_".formatted((int) odd.group().charAt(0))));
    // Without this format, a cell that is opened and confirmed is read anew.
    sheet.style(row, column).format("@").set();
  }
}
