package dev.modata.sql.internal.pushdown;

import dev.modata.sql.internal.catalog.Catalog;
import dev.modata.sql.internal.db.Database;
import dev.modata.sql.internal.source.Attachments;
import dev.modata.sql.internal.source.Attachments.Attached;
import dev.modata.sql.internal.source.Versions.Changeable;
import dev.modata.sql.internal.tree.Rel;
import dev.modata.sql.internal.tree.Scalar.Op;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.StringJoiner;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Knows which tables stay where they are: on a server, in Parquet files, or in DuckDB. */
public final class TableSites {
  /** The system property that overrides {@link #mostLocalRows}. */
  private static final String LOCAL_ROWS = "modata.localRows";

  /** Beyond this, a few scans are quicker than a copy, however large the heap is. */
  private static final long SLOW_TO_COPY = 20_000_000;

  /** So many rows cost a scan nothing, and mostly hold the LP's optimum after a round or two. */
  private static final int FIRST_ROWS = 400;

  /** What a row of a few columns takes at the peak of a solve, with its index and its copies. */
  private static final long HEAP_BYTES_PER_ROW = 180;

  private static final Pattern PARQUET = Pattern.compile("(?s)read_parquet\\(('.*'), [^']*\\)");

  private final Catalog catalog;
  private final Database database;
  private final Attachments attachments;

  /** By the name of the view that reads them. */
  private final Map<String, Changeable> files = new HashMap<>();

  private boolean fetchesAll;

  public TableSites(Catalog catalog) {
    this.catalog = catalog;
    this.database = catalog.database();
    this.attachments = new Attachments(catalog);
  }

  public Attachments attachments() {
    return attachments;
  }

  /** Returns the most rows of one table that the solver takes into the heap by choice. */
  static long mostLocalRows() {
    return Long.getLong(LOCAL_ROWS, Math.min(SLOW_TO_COPY, fittingRows()));
  }

  /** Returns about how many rows the solver can hold. */
  static long fittingRows() {
    return Runtime.getRuntime().maxMemory() / HEAP_BYTES_PER_ROW;
  }

  /** Returns how many rows the first scans of a table ask for. */
  static int firstRows() {
    return (int) Math.max(1, Math.min(FIRST_ROWS, mostLocalRows()));
  }

  /** From now on, gives the solver every row, as an export of the problem needs. */
  public void fetchAll() {
    fetchesAll = true;
  }

  boolean fetchesAll() {
    return fetchesAll;
  }

  /** Tells whether a statement may leave rows behind. A database file must hold them all. */
  boolean mayLeaveRows() {
    return !fetchesAll && !database.keepsOwnTables();
  }

  /**
   * Makes a view of a file that is better read in place than copied, and tells whether it did.
   *
   * @param view the name for the view, which an earlier version of the file may have had
   * @param reader the table expression that reads the file
   */
  public boolean leaveInPlace(String file, String view, String reader) {
    if (files.remove(view) != null) {
      database.execute("DROP VIEW " + view);
    }
    Matcher parquet = PARQUET.matcher(reader);
    if (!mayLeaveRows()
        || !parquet.matches()
        || database.count("SELECT count(*) FROM " + reader) <= mostLocalRows()) {
      return false;
    }
    database.execute(
        "DROP TABLE IF EXISTS %1$s; CREATE TEMP VIEW %1$s AS FROM %2$s".formatted(view, reader));
    String pattern = parquet.group(1);
    files.put(view, new Changeable(file, () -> version(pattern)));
    return true;
  }

  private String version(String pattern) {
    StringJoiner version = new StringJoiner("\n");
    for (List<@Nullable Object> row : database.rows("FROM glob(" + pattern + ") ORDER BY 1 ASC")) {
      Path path = Path.of(String.valueOf(row.get(0)));
      try {
        BasicFileAttributes file = Files.readAttributes(path, BasicFileAttributes.class);
        version.add(
            path + " " + file.fileKey() + " " + file.size() + " " + file.lastModifiedTime());
      } catch (IOException gone) {
        version.add(path + " is gone");
      }
    }
    return version.toString();
  }

  Collection<Changeable> files() {
    return files.values();
  }

  /** Tells whether any table may be outside DuckDB. */
  boolean isAnyOutside() {
    return !files.isEmpty() || !attachments.isEmpty();
  }

  /** Returns the table that a relation reads, if all it does is give its columns new names. */
  static Rel.@Nullable Scan tableUnder(Rel rel) {
    if (rel instanceof Rel.Scan scan) {
      return scan.table().isEmpty() ? null : scan;
    }
    if (!(rel instanceof Rel.Select select)
        || select.inputs().size() != 1
        || select.scalars().size() != select.columns().size()
        || select.columns().size() != select.inputs().get(0).columns().size()) {
      return null;
    }
    Rel input = select.inputs().get(0);
    for (int i = 0; i < input.columns().size(); i++) {
      if (!select.cells().get(i).is(Op.REF)
          || !select.cells().get(i).column().equals(input.columns().get(i))) {
        return null;
      }
    }
    return tableUnder(input);
  }

  @Nullable Attached attached(Rel rel) {
    Rel.Scan scan = tableUnder(rel);
    return scan == null ? null : attachments.table(scan.table());
  }

  @Nullable Changeable file(Rel rel) {
    Rel.Scan scan = tableUnder(rel);
    return scan == null ? null : files.get(Catalog.key(scan.table()));
  }

  /** Returns a site, with no tables yet, on the server of a table. */
  ServerSite siteOf(Attached table) {
    return new ServerSite(table.server(), attachments.transfers(), catalog::hasCollations);
  }
}
