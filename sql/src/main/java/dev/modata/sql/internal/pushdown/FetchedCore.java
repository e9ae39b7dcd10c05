package dev.modata.sql.internal.pushdown;

import dev.modata.sql.internal.db.Database;
import dev.modata.sql.internal.syntax.Sql;
import dev.modata.sql.internal.tree.Rel;
import dev.modata.sql.internal.tree.Snapshot;
import dev.modata.sql.internal.tree.SqlType;
import dev.modata.sql.internal.tree.Var;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;

/**
 * The rows of a source that are at hand. A source's rows have no identity, so a row is held as many
 * times as any one answer had it. That is never more often than the source has it, and a row of the
 * source that is missing here was left out of every answer.
 */
final class FetchedCore {
  private final Database database;
  private final Snapshot snapshot;
  private final List<SqlType> types;

  FetchedCore(Database database, List<SqlType> types) {
    this.database = database;
    this.types = List.copyOf(types);
    StringJoiner cells = new StringJoiner(", ", "SELECT ", " WHERE false");
    for (int i = 0; i < types.size(); i++) {
      cells.add(Sql.cast("NULL", types.get(i).sql()) + " AS c" + i);
    }
    String name = database.newName();
    database.create(name, cells.toString());
    snapshot = new Snapshot(name, 0);
    snapshot.markFetched();
  }

  Snapshot snapshot() {
    return snapshot;
  }

  /** Returns all the rows, however many there come to be. */
  Rel.Frozen rows() {
    List<Var> columns = new ArrayList<>(List.of(new Var(SqlType.BIGINT, false)));
    types.forEach(type -> columns.add(new Var(type, false)));
    return new Rel.Frozen(snapshot, Rel.Frozen.ALL, columns);
  }

  /**
   * Takes an answer, as a query with columns c0, c1 and so on, and returns how many rows are new.
   */
  int add(String answer) {
    StringJoiner names = new StringJoiner(", ");
    for (int i = 0; i < types.size(); i++) {
      names.add("c" + i);
    }
    // Some values that compare as equal can be told apart, such as 0.0 and -0.0, or 'a' and 'A'
    // under a collation; the bytes of their texts differ.
    String fresh =
        """
        WITH answer AS NOT MATERIALIZED (SELECT *, hash(%1$s) IN (SELECT hash(%1$s) FROM %2$s) AS met FROM (%3$s))
        SELECT %1$s FROM answer WHERE NOT met UNION ALL
        (SELECT %1$s FROM (SELECT %1$s, encode(row(%1$s)::VARCHAR) FROM answer WHERE met
          EXCEPT ALL SELECT %1$s, encode(row(%1$s)::VARCHAR) FROM %2$s))
        """
            .formatted(names, snapshot.table(), answer);
    // The first answer makes the table anew, so that its columns have the source's collations.
    long added =
        snapshot.size() == 0
            ? database.create(snapshot.table(), answer)
            : database.change("INSERT INTO " + snapshot.table() + " " + fresh);

    snapshot.grow(Snapshot.size(added));
    return (int) added;
  }

  void drop() {
    database.execute("DROP TABLE IF EXISTS " + snapshot.table());
  }
}
