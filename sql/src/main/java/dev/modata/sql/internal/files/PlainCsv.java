package dev.modata.sql.internal.files;

import dev.modata.sql.internal.syntax.Sql;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.StringJoiner;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;

/**
 * The fast path. A scan of every byte shows that the file needs no repair and gives each column's
 * type, so DuckDB can read it in place with no guess of its own, and no late row can surprise it.
 *
 * <p>A big file is cut at line feeds and scanned in parallel. A part passes only if it ends outside
 * quotes, so by induction each starts at a record.
 */
final class PlainCsv {
  /** A file is scanned in parts only if each gets this many bytes. */
  static final long SMALLEST_PART = 4 << 20;

  private final Path path;
  private final int start;
  private final int separator;
  private final Layout layout;

  /** The header begins at the start, after any byte-order mark. */
  PlainCsv(Path path, int start, int separator, Layout layout) {
    this.path = path;
    this.start = start;
    this.separator = separator;
    this.layout = layout;
  }

  /** Returns the SQL that reads the file, or nothing if the file is not plain. */
  Optional<String> tableExpression(int parts) throws IOException {
    if (!layout.isSimple() || separator > '~' || separator == ' ') {
      return Optional.empty();
    }
    PlainScan scan = scan(parts);
    if (scan.wasCutInsideQuotes() && parts > 1) {
      scan = scan(1);
    }
    if (!scan.isPlain()) {
      return Optional.empty();
    }
    StringJoiner columns = new StringJoiner(", ", "{", "}");
    for (int i = 0; i < layout.names().size(); i++) {
      String type = scan.type(i);
      if (type.isEmpty()
          || (scan.isBlank(i) && !layout.isNamed(i))
          || (type.equals("DOUBLE") && separator == ';')) {
        return Optional.empty();
      }
      columns.add(Sql.string(layout.names().get(i)) + ": '" + type + "'");
    }
    return Optional.of(
        "read_csv("
            + Sql.string(DataFiles.escapeWildcards(path))
            + ", auto_detect = false, header = true, hive_partitioning = false"
            + ", compression = 'none', quote = '\"', escape = '\"', delim = "
            + Sql.string(String.valueOf(delimiter()))
            + (scan.hasCarriageReturns() ? ", new_line = '\\r\\n'" : ", new_line = '\\n'")
            + ", columns = "
            + columns
            + ")");
  }

  private char delimiter() {
    return separator == CsvLines.NO_SEPARATOR ? ',' : (char) separator;
  }

  private PlainScan scan(int parts) throws IOException {
    long size = Files.size(path) - start;
    List<CompletableFuture<PlainScan>> others = new ArrayList<>();
    for (int part = 1; part < parts; part++) {
      long from = start + size * part / parts;
      long to = start + size * (part + 1) / parts;
      others.add(
          CompletableFuture.supplyAsync(
              () -> scanPart(from, to, false), work -> new Thread(work).start()));
    }
    try {
      PlainScan all = scanPart(start, start + size / parts, true);
      others.forEach(other -> all.merge(other.join()));
      return all;
    } catch (CompletionException failure) {
      throw new IOException(failure.getMessage(), failure);
    }
  }

  private PlainScan scanPart(long from, long to, boolean first) {
    PlainScan scan = new PlainScan(layout, (byte) delimiter());
    try {
      scan.read(path, from, to, first);
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
    return scan;
  }
}
