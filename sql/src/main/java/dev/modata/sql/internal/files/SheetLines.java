package dev.modata.sql.internal.files;

import java.io.IOException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.nio.file.Path;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.CellType;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.ReadingOptions;
import org.dhatim.fastexcel.reader.Row;
import org.dhatim.fastexcel.reader.Sheet;
import org.dhatim.fastexcel.reader.SheetVisibility;

/** The rows of one sheet of a workbook, with each number and date spelt so it has one reading. */
final class SheetLines implements Lines {
  private static final MathContext SPREADSHEET_DIGITS = new MathContext(15);
  private static final long MILLIS_PER_DAY = 86_400_000;
  private static final int LAST_SERIAL_DAY = 2_958_465;
  private static final Pattern ESCAPE = Pattern.compile("_x(\\p{XDigit}{4})_");

  private enum Style {
    NUMBER,
    PADDED_KEY,
    DATE,
    TIME
  }

  private final FileReference file;
  private final Map<String, Style> styles = new HashMap<>();
  private final boolean from1904;
  private final List<Line> lines;

  SheetLines(FileReference file, Path path) {
    this.file = file;
    try (var book = new ReadableWorkbook(path.toFile(), new ReadingOptions(true, true))) {
      from1904 = book.isDate1904();
      lines = choose(book.getSheets().toList());
    } catch (DataFileException refused) {
      throw refused;
    } catch (IOException | RuntimeException damaged) {
      throw file.error(
          "not a readable xlsx workbook; it may be damaged, have a password or be of another kind");
    }
  }

  /** Takes the sheet that the options name, or else the first visible one with several columns. */
  private List<Line> choose(List<Sheet> sheets) throws IOException {
    String wanted = file.option("sheet");
    List<String> names = sheets.stream().map(Sheet::getName).toList();
    List<Line> chosen = List.of();
    String chosenName = "";
    for (Sheet sheet : sheets) {
      if (!wanted.isEmpty() && wanted.equalsIgnoreCase(sheet.getName().strip())) {
        return linesOf(sheet);
      }
      if (wanted.isEmpty() && isVisible(sheet) && !isWide(chosen)) {
        List<Line> candidate = linesOf(sheet);
        if (chosen.isEmpty() || isWide(candidate)) {
          chosen = candidate;
          chosenName = sheet.getName();
        }
      }
    }
    if (!wanted.isEmpty()) {
      throw file.error("there is no sheet " + FileReference.quoted(wanted) + " among " + names);
    }
    if (sheets.stream().filter(SheetLines::isVisible).count() > 1) {
      file.warn(
          "read the sheet %s of %s; choose one as in %s"
              .formatted(FileReference.quoted(chosenName), names, file.with("sheet", chosenName)));
    }
    return chosen;
  }

  private static boolean isVisible(Sheet sheet) {
    return sheet.getVisibility() == SheetVisibility.VISIBLE;
  }

  private static boolean isWide(List<Line> lines) {
    return lines.stream().anyMatch(line -> line.filled() > 1);
  }

  private List<Line> linesOf(Sheet sheet) throws IOException {
    List<Line> found = new ArrayList<>();
    try (Stream<Row> rows = sheet.openStream()) {
      rows.forEach(
          row -> {
            List<String> cells = new ArrayList<>();
            row.forEach(cell -> cells.add(cell == null ? "" : text(cell)));
            while (!cells.isEmpty() && cells.get(cells.size() - 1).isEmpty()) {
              cells.remove(cells.size() - 1);
            }
            if (!cells.isEmpty()) {
              found.add(new Line(row.getRowNum(), cells.toArray(new String[0])));
            }
          });
    }
    int width = found.stream().mapToInt(line -> line.cells().length).max().orElse(0);
    found.replaceAll(
        line -> {
          String[] cells = new String[width];
          Arrays.setAll(cells, line::cell);
          return new Line(line.number(), cells);
        });
    return found;
  }

  private String text(Cell cell) {
    Object value = cell.getValue();
    if (value instanceof BigDecimal number) {
      return spell(number, cell);
    }
    if (value == null && cell.getType() == CellType.FORMULA && cell.getRawValue() == null) {
      throw file.error(
          "the formula in "
              + cell.getAddress()
              + " has no saved value; open the workbook in a spreadsheet and save it");
    }
    return CsvLines.tidy(
        unescaped(
            value == null ? Objects.requireNonNullElse(cell.getRawValue(), "") : value.toString()));
  }

  /** A workbook spells a control character as in _x000D_, which the library leaves as it is. */
  private static String unescaped(String text) {
    return !text.contains("_x")
        ? text
        : ESCAPE
            .matcher(text)
            .replaceAll(
                code ->
                    Matcher.quoteReplacement(
                        Character.toString(Integer.parseInt(code.group(1), 16))));
  }

  private String spell(BigDecimal number, Cell cell) {
    int id = Objects.requireNonNullElse(cell.getDataFormatId(), 0);
    String format = Objects.requireNonNullElse(cell.getDataFormatString(), "");
    Style style = styles.computeIfAbsent(id + " " + format, key -> styleOf(id, format));
    double days = number.doubleValue();
    if (style == Style.TIME && days >= 0 && days < 1) {
      long millis = Math.round(days * MILLIS_PER_DAY) % MILLIS_PER_DAY;
      return DateTimeFormatter.ISO_LOCAL_TIME.format(LocalTime.ofNanoOfDay(millis * 1_000_000));
    }
    if (style == Style.DATE && days >= 0 && days <= LAST_SERIAL_DAY) {
      long millis = Math.round(days * MILLIS_PER_DAY);
      // The 1900 system counts a 29 February 1900, its day 60.
      LocalDate zero =
          from1904 ? LocalDate.of(1904, 1, 1) : LocalDate.of(1899, 12, days < 60 ? 31 : 30);
      LocalDateTime moment =
          zero.plusDays(millis / MILLIS_PER_DAY)
              .atTime(LocalTime.ofNanoOfDay(millis % MILLIS_PER_DAY * 1_000_000));
      return millis % MILLIS_PER_DAY == 0 ? moment.toLocalDate().toString() : moment.toString();
    }
    BigDecimal shown =
        (number.scale() > 0 ? number.round(SPREADSHEET_DIGITS) : number).stripTrailingZeros();
    String digits = Math.abs(shown.scale()) > 30 ? shown.toString() : shown.toPlainString();
    if (style == Style.PADDED_KEY && shown.scale() <= 0 && shown.signum() >= 0) {
      return "0".repeat(Math.max(0, format.length() - digits.length())) + digits;
    }
    // With exactly three decimals, the point could pass for a thousands separator.
    digits += shown.scale() == 3 ? "0" : "";
    return file.option("decimal").equals(",") ? digits.replace('.', ',') : digits;
  }

  private static Style styleOf(int id, String format) {
    if (format.matches("00+")) {
      return Style.PADDED_KEY;
    }
    String code = format.toLowerCase(Locale.ROOT);
    boolean duration = id == 46 || code.matches(".*\\[(h+|m+|s+)].*");
    code = code.replaceAll("\"[^\"]*\"|\\[[^]]*]|[\\\\_*].|general", "");
    if (duration) {
      return Style.NUMBER;
    }
    if ((id >= 18 && id <= 21) || id == 45 || id == 47 || code.matches("[^dy]*[hs][^dy]*")) {
      return Style.TIME;
    }
    boolean builtIn = (id >= 14 && id <= 22) || (id >= 27 && id <= 36) || (id >= 50 && id <= 58);
    return builtIn || code.matches(".*[dmy].*") ? Style.DATE : Style.NUMBER;
  }

  @Override
  public void read(Predicate<Line> reader) {
    for (Line line : lines) {
      if (!reader.test(line)) {
        return;
      }
    }
  }
}
