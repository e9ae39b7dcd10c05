package dev.modata.sql.internal.store;

import dev.modata.sql.internal.catalog.Catalog;
import dev.modata.sql.internal.db.Database;
import dev.modata.sql.internal.db.DatabaseException;
import dev.modata.sql.internal.print.Precision;
import dev.modata.sql.internal.print.Printer;
import dev.modata.sql.internal.syntax.Sql;
import dev.modata.sql.internal.tree.Rel;
import dev.modata.sql.internal.tree.Snapshot;
import dev.modata.sql.internal.tree.SqlType;
import dev.modata.sql.internal.tree.Var;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Makes snapshots of known rows. A whole table of the user's is borrowed, not copied. */
public final class Snapshots {
  private final Database database;
  private final Map<String, Snapshot> borrowed = new HashMap<>();
  private final Set<Snapshot> owned = new HashSet<>();
  private boolean mayLackRows;

  public Snapshots(Database database) {
    this.database = database;
  }

  /** Returns the rows of a closed, known relation as they are now. */
  public Rel.Frozen of(Rel known) {
    Snapshot snapshot = known instanceof Rel.Scan scan ? borrow(scan) : null;
    if (snapshot == null) {
      snapshot = Precision.attempt(precision -> create(new Printer(precision).stored(known)));
    }
    return frozen(snapshot, known.columns());
  }

  /** Notes that some snapshot holds only a part of its rows. */
  public void noteLackingRows() {
    mayLackRows = true;
  }

  boolean mayLackRows() {
    return mayLackRows;
  }

  static Rel.Frozen frozen(Snapshot snapshot, List<Var> data) {
    List<Var> columns = new ArrayList<>(List.of(new Var(SqlType.BIGINT, false)));
    data.forEach(column -> columns.add(new Var(column.type(), false)));
    return new Rel.Frozen(snapshot, snapshot.size(), columns);
  }

  private Snapshot create(String query) {
    String name = database.newName();
    Snapshot snapshot = new Snapshot(name, Snapshot.size(database.create(name, query)));
    owned.add(snapshot);
    return snapshot;
  }

  private @Nullable Snapshot borrow(Rel.Scan scan) {
    if (scan.table().isEmpty() || scan.names().stream().anyMatch("rowid"::equalsIgnoreCase)) {
      return null;
    }
    String table = Sql.names(scan.table(), ".");
    String key = Catalog.key(scan.table());
    if (!borrowed.containsKey(key) && !key.contains(".")) {
      try {
        long size =
            database.count(
                "SELECT if(count(*) = coalesce(max(rowid) + 1, 0), count(*), -1) FROM " + table);
        if (size >= 0) {
          borrowed.put(key, new Snapshot(table, Snapshot.size(size)));
        }
      } catch (DatabaseException noRowIds) {
        return null;
      }
    }
    return borrowed.get(key);
  }

  /** Returns the rows of a table, which is gone afterwards. */
  Rel.Frozen take(Rel.Scan table, boolean renamable) {
    String key = Catalog.key(table.table());
    String sql = Sql.names(table.table(), ".");
    release(key);
    Snapshot snapshot = renamable ? borrow(table) : null;
    borrowed.remove(key);
    if (snapshot != null) {
      String name = database.newName();
      database.execute("ALTER TABLE " + sql + " RENAME TO " + name);
      snapshot.moveTo(name);
      owned.add(snapshot);
    } else {
      snapshot = create(new Printer(Precision.MACHINE).stored(table));
      database.execute("DROP TABLE " + sql);
    }
    return frozen(snapshot, table.columns());
  }

  /** Copies a borrowed table, which is about to change. Tells whether it was borrowed. */
  public boolean release(String key) {
    Snapshot snapshot = borrowed.get(key);
    if (snapshot != null) {
      String name = database.newName();
      database.create(name, "FROM " + snapshot.table());
      snapshot.moveTo(name);
      borrowed.remove(key);
    }
    return snapshot != null;
  }

  public Set<String> borrowed() {
    return Set.copyOf(borrowed.keySet());
  }

  /** Adds one snapshot's rows to another's, and tells whether that could be done. */
  boolean append(Rel.Frozen to, Rel.Frozen more) {
    Snapshot snapshot = to.snapshot();
    if (!owned.contains(snapshot)
        || to.size() != snapshot.size()
        || more.size() != more.snapshot().size()) {
      return false;
    }
    try {
      database.execute("INSERT INTO " + snapshot.table() + " FROM " + more.snapshot().table());
    } catch (DatabaseException wider) {
      return false;
    }
    snapshot.grow(more.size());
    return true;
  }
}
