package dev.modata.sql.internal.source.postgres;

import dev.modata.sql.internal.source.SourceException;
import dev.modata.sql.internal.syntax.Sql;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What PostgreSQL's catalog says about its tables and its time zone. */
final class SystemCatalog {
  /** A table or view, with its name as SQL. */
  record CatalogEntry(long oid, String sql) {}

  private static final String FIND =
      """
      SELECT c.oid, n.nspname, c.relname,
        c.relname = wanted.name AND coalesce(n.nspname = wanted.schema, true) AS exact
      FROM pg_catalog.pg_class c JOIN pg_catalog.pg_namespace n ON n.oid = c.relnamespace,
        (SELECT CAST(? AS text), CAST(? AS text)) AS wanted(schema, name)
      WHERE c.relkind IN ('r', 'p', 'v', 'm', 'f') AND lower(c.relname) = lower(wanted.name)
        AND coalesce(lower(n.nspname) = lower(wanted.schema), pg_catalog.pg_table_is_visible(c.oid))
      ORDER BY exact DESC, 2, 3
      """;

  /**
   * Walks the parse trees of the views and policies under a relation, for pg_depend leaves out
   * built-in functions. Scans may differ through a foreign table, a volatile function, or whatever
   * sees the order of rows: a limit, a window, a sample, DISTINCT ON, most aggregates.
   */
  private static final String INSPECT =
      """
      WITH RECURSIVE trees(owner, tree) AS NOT MATERIALIZED (
        SELECT ev_class, ev_action::text FROM pg_catalog.pg_rewrite
          JOIN pg_catalog.pg_class c ON c.oid = ev_class AND relkind = 'v' AND ev_type = '1'
        UNION ALL SELECT polrelid, polqual::text FROM pg_catalog.pg_policy
        UNION ALL SELECT inhparent, ':relid ' || inhrelid FROM pg_catalog.pg_inherits),
      under(oid) AS (
        SELECT CAST(CAST(? AS text) AS oid)
        UNION SELECT m[1]::oid FROM under,
          LATERAL (SELECT regexp_matches(tree, ':relid ([0-9]+)', 'g') FROM trees WHERE owner = under.oid) t(m)),
      read AS (SELECT tree FROM trees WHERE owner IN (SELECT oid FROM under))
      SELECT
        bool_or(relfilenode <> 0 AND relfilenode <> pg_catalog.pg_relation_filenode(oid)),
        bool_or(relkind = 'f')
        OR EXISTS (SELECT FROM read
          WHERE tree ~ ':(hasWindowFuncs|hasDistinctOn) true|:(limitCount|limitOffset|tablesample) [{]')
        OR EXISTS (SELECT FROM read, regexp_matches(tree, ':(funcid|opfuncid|aggfnoid) ([0-9]+)', 'g') m
          JOIN pg_catalog.pg_proc p ON p.oid = m[2]::oid
          WHERE provolatile = 'v' OR proname = 'statement_timestamp'
            OR (m[1] = 'aggfnoid' AND proname NOT IN ('count', 'min', 'max', 'bool_and', 'bool_or')
              AND NOT (proname IN ('sum', 'avg') AND prorettype IN ('int8'::regtype, 'numeric'::regtype))))
      FROM pg_catalog.pg_class JOIN under USING (oid)
      """;

  /** The settings for the role and the database, the one that counts first. */
  private static final String OWN_ZONE =
      """
      SELECT substr(setting, 10) FROM pg_catalog.pg_db_role_setting, unnest(setconfig) AS setting
      WHERE lower(setting) LIKE 'timezone=%'
        AND setrole IN (0, (SELECT oid FROM pg_catalog.pg_roles WHERE rolname = session_user))
        AND setdatabase IN (0, (SELECT oid FROM pg_catalog.pg_database WHERE datname = current_database()))
      ORDER BY setrole = 0, setdatabase = 0
      """;

  private static final String MAY_READ_FILE =
      "SELECT 1 WHERE has_table_privilege('pg_catalog.pg_file_settings', 'SELECT')"
          + " AND has_function_privilege('pg_catalog.pg_show_all_file_settings()', 'EXECUTE')";
  private static final String FILE_ZONE =
      "SELECT setting FROM pg_catalog.pg_file_settings WHERE lower(name) = 'timezone' AND applied";

  private SystemCatalog() {}

  private static List<List<String>> rows(
      Connection connection, String sql, @Nullable String... values) throws SQLException {
    try (PreparedStatement query = connection.prepareStatement(sql)) {
      for (int i = 0; i < values.length; i++) {
        query.setString(i + 1, values[i]);
      }
      List<List<String>> rows = new ArrayList<>();
      for (ResultSet row = query.executeQuery(); row.next(); ) {
        List<String> cells = new ArrayList<>();
        while (cells.size() < row.getMetaData().getColumnCount()) {
          cells.add(String.valueOf(row.getObject(cells.size() + 1)));
        }
        rows.add(cells);
      }
      return rows;
    }
  }

  /** Finds a relation as {@link Server#table} does. */
  static Optional<CatalogEntry> find(Connection connection, @Nullable String schema, String name)
      throws SQLException {
    List<List<String>> rows = rows(connection, FIND, schema, name);
    List<String> names = rows.stream().map(row -> Sql.names(row.subList(1, 3), ".")).toList();
    if (rows.size() > 1 && !Boolean.parseBoolean(rows.get(0).get(3))) {
      throw SourceException.sameButForCase(names.get(0), names.get(1));
    }
    return rows.stream()
        .findFirst()
        .map(row -> new CatalogEntry(Long.parseLong(row.get(0)), names.get(0)));
  }

  /**
   * Tells whether all scans in one snapshot give the same rows.
   *
   * @throws SourceException if the snapshot's rows may be gone, as a table has a new file
   */
  static boolean isRepeatable(Connection connection, CatalogEntry table) throws SQLException {
    List<String> facts = rows(connection, INSPECT, Long.toString(table.oid)).get(0);
    if (Boolean.parseBoolean(facts.get(0))) {
      throw new SourceException(
          table.sql + " was truncated or rewritten after the ATTACH; DETACH and ATTACH again");
    }
    return !Boolean.parseBoolean(facts.get(1));
  }

  /**
   * Sets the zone that psql would get, in place of the client's, which the driver always sends.
   * That hides the server's own, so a role that may not read the configuration gets the zone of the
   * server's log, which initdb sets to the same.
   */
  static void takeTimeZone(Connection connection, @Nullable String chosen) throws SQLException {
    List<List<String>> zones =
        chosen != null ? List.of(List.of(chosen)) : rows(connection, OWN_ZONE);
    if (zones.isEmpty() && !rows(connection, MAY_READ_FILE).isEmpty()) {
      zones = rows(connection, FILE_ZONE);
    }
    rows(
        connection,
        "SELECT set_config('TimeZone', coalesce(?, current_setting('log_timezone')), false)",
        zones.isEmpty() ? null : zones.get(0).get(0));
  }
}
