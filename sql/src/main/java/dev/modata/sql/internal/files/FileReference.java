package dev.modata.sql.internal.files;

import dev.modata.sql.internal.syntax.FileNames;
import dev.modata.sql.internal.syntax.Sql;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;
import java.util.regex.Matcher;

/** A file's name and options, as in {@code sales.csv#dates=dmy&decimal=,}, and its messages. */
record FileReference(
    String name, Format format, Map<String, String> options, Consumer<String> warnings) {
  private static final int LONGEST_QUOTE = 40;

  /** The kinds of file, with the options that each takes. */
  enum Format {
    CSV("dates decimal encoding header missing separator skip text totals"),
    WORKBOOK("dates decimal header missing sheet skip text totals"),
    JSON("encoding rows text"),
    PARQUET("");

    private final String options;

    Format(String options) {
      this.options = options;
    }
  }

  static FileReference parse(String text, Consumer<String> warnings) {
    Matcher parts = FileNames.REFERENCE.matcher(text);
    if (!parts.matches()) {
      throw new DataFileException(text + ": not a CSV, TSV, Parquet, JSON or xlsx file");
    }
    Format format =
        switch (parts.group(2).toLowerCase(Locale.ROOT)) {
          case "parquet" -> Format.PARQUET;
          case "json", "jsonl", "ndjson" -> Format.JSON;
          case "xlsx", "xlsm" -> Format.WORKBOOK;
          case "xls", "ods" ->
              throw new DataFileException(parts.group(1) + ": save it as xlsx or CSV to read it");
          default -> Format.CSV;
        };
    var file = new FileReference(parts.group(1), format, new HashMap<>(), warnings);
    if (parts.group(3) != null) {
      for (String option : parts.group(3).split("&(?=\\w+=)", -1)) {
        file.add(option);
      }
    }
    return file;
  }

  static FileReference toWrite(String name, Consumer<String> warnings) {
    return new FileReference(name, Format.WORKBOOK, Map.of(), warnings);
  }

  private void add(String option) {
    String[] parts = option.split("=", 2);
    String key = parts[0].toLowerCase(Locale.ROOT);
    if (key.isEmpty() || !List.of(format.options.split(" ")).contains(key)) {
      throw error(
          "there is no option "
              + quoted(key)
              + "; this kind of file takes "
              + (format.options.isEmpty() ? "none" : format.options.replace(" ", ", ")));
    }
    String value = parts.length < 2 ? "" : parts[1];
    switch (key) {
      case "dates" -> require(key, value, "dmy|mdy", "dmy or mdy");
      case "decimal" -> require(key, value, "[.,]", ". or ,");
      case "totals" -> require(key, value, "keep", "keep");
      case "header" -> require(key, value, "none|[1-9]\\d{0,8}", "a line's number or none");
      case "skip" -> require(key, value, "\\d{1,18}(,\\d{1,18})*+", "lines' numbers, such as 2,9");
      case "separator" -> require(key, value, "tab|[^\"\\r\\n]", "one character or tab");
      default -> require(key, value, "(?s).+", "a value");
    }
    options.put(key, value);
  }

  private void require(String key, String value, String pattern, String expected) {
    if (!value.matches(pattern)) {
      throw error("the option " + key + " takes " + expected + ", not " + quoted(value));
    }
  }

  FileReference named(String other) {
    return new FileReference(other, format, options, warnings);
  }

  /** Returns the option's value, or the empty string. */
  String option(String key) {
    return options.getOrDefault(key, "");
  }

  List<String> listOption(String key) {
    return options.containsKey(key) ? List.of(option(key).split(",", -1)) : List.of();
  }

  /** Returns what to write after FROM to add an option. */
  String with(String key, String value) {
    StringBuilder text = new StringBuilder(name).append('#');
    options.forEach((other, its) -> text.append(other.equals(key) ? "" : other + "=" + its + "&"));
    return Sql.string(text + key + "=" + value);
  }

  /** Returns what to write after FROM to add an item to an option's list. */
  String withAnother(String key, String item) {
    return with(key, options.containsKey(key) ? option(key) + "," + item : item);
  }

  DataFileException error(String cause) {
    return new DataFileException(name + ": " + cause);
  }

  DataFileException unreadable(String message) {
    return error("it cannot be read: " + message.lines().findFirst().orElse(""));
  }

  void warn(String cause) {
    warnings.accept(name + ": " + cause);
  }

  /** Quotes a piece of the file for a one-line message. */
  static String quoted(String text) {
    String start = text.length() > LONGEST_QUOTE ? text.substring(0, LONGEST_QUOTE) + "…" : text;
    return "'" + start.replaceAll("\\p{Cc}", " ") + "'";
  }
}
