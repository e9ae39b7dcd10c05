package dev.modata.sql.internal.syntax;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Tells the strings that name a data file, such as {@code sales.csv#dates=dmy}, from the rest. */
public final class FileNames {
  /** Its groups are the path, the extension and the options. */
  public static final Pattern REFERENCE =
      Pattern.compile(
          "(?is)(.*?\\.(csv|tsv|tab|txt|parquet|json|jsonl|ndjson|xlsx|xlsm|xls|ods)(?:\\.gz)?)"
              + "(?:#([^/]*|\\w+=.*))?");

  private FileNames() {}

  /** Tells whether a table name, unless the catalog has it, means a file. */
  public static boolean isFile(String reference) {
    return REFERENCE.matcher(reference).matches();
  }

  /** Returns the name that the file goes by in a query that gives it no alias. */
  public static String alias(String reference) {
    Matcher parts = REFERENCE.matcher(reference);
    String path = parts.matches() ? parts.group(1) : reference;
    String name = path.substring(path.lastIndexOf('/') + 1);
    return name.indexOf('.') > 0 ? name.substring(0, name.indexOf('.')) : name;
  }
}
