package dev.modata.jdbc.internal;

import dev.modata.solver.Options;
import dev.modata.sql.QueryResult;
import dev.modata.sql.Session;
import dev.modata.sql.internal.db.Database;
import java.sql.DatabaseMetaData;
import java.sql.SQLException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Lists the user's tables, columns and keys in the layouts of {@link DatabaseMetaData}. Each query
 * qualifies every column, since a bare name could be a declared unknown.
 */
final class CatalogQueries {
  private static final String KEYS =
      """
      SELECT k.database_name, k.schema_name, k.table_name, k.constraint_type AS kind,
        k.constraint_name AS name, k.referenced_table AS parent,
        unnest(k.constraint_column_names) AS column_name,
        unnest(k.referenced_column_names) AS parent_column,
        generate_subscripts(k.constraint_column_names, 1)::SMALLINT AS position
      FROM duckdb_constraints() k""";

  /** The lists of things that modata has none of, with their first columns. */
  private static final Map<String, String> EMPTY =
      Map.of(
          "getProcedures", "PROCEDURE_CAT PROCEDURE_SCHEM PROCEDURE_NAME",
          "getProcedureColumns", "PROCEDURE_CAT PROCEDURE_SCHEM PROCEDURE_NAME COLUMN_NAME",
          "getTablePrivileges", "TABLE_CAT TABLE_SCHEM TABLE_NAME",
          "getColumnPrivileges", "TABLE_CAT TABLE_SCHEM TABLE_NAME COLUMN_NAME",
          "getPseudoColumns", "TABLE_CAT TABLE_SCHEM TABLE_NAME COLUMN_NAME",
          "getSuperTables", "TABLE_CAT TABLE_SCHEM TABLE_NAME SUPERTABLE_NAME",
          "getSuperTypes", "TYPE_CAT TYPE_SCHEM TYPE_NAME",
          "getUDTs", "TYPE_CAT TYPE_SCHEM TYPE_NAME",
          "getVersionColumns", "SCOPE COLUMN_NAME",
          "getClientInfoProperties", "NAME MAX_LEN DEFAULT_VALUE DESCRIPTION");

  private final JdbcConnection connection;
  private final ScriptWriter out = new ScriptWriter();

  /** Makes an object for one list. */
  CatalogQueries(JdbcConnection connection) {
    this.connection = connection;
  }

  /** Answers the method of this name, whose first arguments are mostly a catalog and a schema. */
  QueryResult list(String method, Object[] given) throws SQLException {
    List<@Nullable Object> arguments = Arrays.asList(Arrays.copyOf(given, 6));
    return switch (method) {
      case "getCatalogs" -> catalogs();
      case "getSchemas" -> schemas(arguments);
      case "getTableTypes" ->
          run("FROM (VALUES ('LOCAL TEMPORARY'), ('TABLE'), ('VIEW')) t(TABLE_TYPE)");
      case "getTables" -> tables(arguments);
      case "getColumns" -> columns(arguments);
      case "getPrimaryKeys" -> primaryKeys(arguments);
      case "getIndexInfo" -> uniqueKeys(arguments);
      case "getImportedKeys" -> references(arguments.subList(3, 6), arguments, "1, 2, 3");
      case "getExportedKeys" -> references(arguments, arguments.subList(3, 6), "5, 6, 7");
      case "getCrossReference" -> references(arguments, arguments.subList(3, 6), "5, 6, 7");
      case "getTypeInfo" -> types();
      default -> none(method);
    };
  }

  List<List<@Nullable Object>> rows(String query) throws SQLException {
    return run(query).rows();
  }

  private QueryResult run(String ending) throws SQLException {
    out.append(ending);
    Options options = Options.defaults().withThreads(connection.settings().options().threads());
    return connection.inspect(
        session ->
            new Execution(options, connection)
                .run(session, out.script(connection))
                .results()
                .get(0));
  }

  private QueryResult none(String method) throws SQLException {
    String columns = EMPTY.get(method);
    if (columns == null) {
      throw SqlErrors.unsupported("DatabaseMetaData." + method);
    }
    return run("SELECT '' AS " + columns.replace(" ", ", '' AS ") + " WHERE false");
  }

  private void mine(String names) {
    out.append(" NOT contains(" + names + ", ").value(Database.PREFIX).append(")");
  }

  private void same(String column, @Nullable Object name) {
    if (name != null) {
      out.append(" AND lower(" + column + ") = lower(").value(name).append(")");
    }
  }

  private void like(String column, @Nullable Object pattern) {
    if (pattern != null) {
      out.append(" AND " + column + " ILIKE ").value(pattern).append(" ESCAPE '\\'");
    }
  }

  /** Keeps the user's tables that fit a catalog and the patterns of a schema and a table. */
  private void matching(List<@Nullable Object> arguments) {
    mine("t.database_name || t.table_name");
    same("t.database_name", arguments.get(0));
    like("t.schema_name", arguments.get(1));
    like("t.table_name", arguments.get(2));
  }

  private void named(String table, List<@Nullable Object> arguments) {
    same("t.database_name", arguments.get(0));
    same("t.schema_name", arguments.get(1));
    same(table, arguments.get(2));
  }

  private QueryResult catalogs() throws SQLException {
    out.append("SELECT d.database_name AS TABLE_CAT FROM duckdb_databases() d WHERE");
    mine("d.database_name");
    return run(" AND NOT d.internal ORDER BY 1 ASC");
  }

  private QueryResult schemas(List<@Nullable Object> arguments) throws SQLException {
    out.append(
        """
        SELECT s.schema_name AS TABLE_SCHEM, s.database_name AS TABLE_CATALOG
        FROM duckdb_schemas() s WHERE s.database_name NOT IN ('system', 'temp') AND""");
    mine("s.database_name");
    same("s.database_name", arguments.get(0));
    like("s.schema_name", arguments.get(1));
    return run(" ORDER BY 2 ASC, 1 ASC");
  }

  private QueryResult tables(List<@Nullable Object> arguments) throws SQLException {
    out.append(
        """
        SELECT t.database_name AS TABLE_CAT, t.schema_name AS TABLE_SCHEM,
          t.table_name AS TABLE_NAME, t.kind AS TABLE_TYPE, t.comment AS REMARKS,
          NULL::TEXT AS TYPE_CAT, NULL::TEXT AS TYPE_SCHEM, NULL::TEXT AS TYPE_NAME,
          NULL::TEXT AS SELF_REFERENCING_COL_NAME, NULL::TEXT AS REF_GENERATION
        FROM (
          SELECT b.database_name, b.schema_name, b.table_name, b.comment,
            if(b.temporary, 'LOCAL TEMPORARY', 'TABLE') AS kind
          FROM duckdb_tables() b WHERE NOT b.internal
          UNION ALL
          SELECT v.database_name, v.schema_name, v.view_name, v.comment,
            if(v.database_name = 'memory' AND v.schema_name = 'main' AND list_contains(""");
    ParameterValue.of(connection.inspect(Session::tablesWithUnknowns), null, 0).write(out);
    out.append(
        "::TEXT[], v.view_name), 'TABLE', 'VIEW') FROM duckdb_views() v WHERE NOT v.internal) t WHERE");
    matching(arguments);
    if (arguments.get(3) != null) {
      ParameterValue.of(arguments.get(3), null, 0)
          .between(" AND list_contains(", "::TEXT[], t.kind)")
          .write(out);
    }
    return run(" ORDER BY 4 ASC, 1 ASC, 2 ASC, 3 ASC");
  }

  private QueryResult columns(List<@Nullable Object> arguments) throws SQLException {
    out.append(
        """
        SELECT t.database_name AS TABLE_CAT, t.schema_name AS TABLE_SCHEM,
          t.table_name AS TABLE_NAME, t.column_name AS COLUMN_NAME, 0 AS DATA_TYPE,
          t.data_type AS TYPE_NAME, 0 AS COLUMN_SIZE, NULL::INT AS BUFFER_LENGTH,
          t.numeric_scale AS DECIMAL_DIGITS, 10 AS NUM_PREC_RADIX, t.is_nullable::INT AS NULLABLE,
          t.comment AS REMARKS, t.column_default AS COLUMN_DEF, NULL::INT AS SQL_DATA_TYPE,
          NULL::INT AS SQL_DATETIME_SUB, NULL::INT AS CHAR_OCTET_LENGTH,
          t.column_index AS ORDINAL_POSITION, if(t.is_nullable, 'YES', 'NO') AS IS_NULLABLE,
          NULL::TEXT AS SCOPE_CATALOG, NULL::TEXT AS SCOPE_SCHEMA, NULL::TEXT AS SCOPE_TABLE,
          NULL::SMALLINT AS SOURCE_DATA_TYPE, '' AS IS_AUTOINCREMENT, '' AS IS_GENERATEDCOLUMN
        FROM duckdb_columns() t WHERE NOT t.internal AND""");
    matching(arguments);
    like("t.column_name", arguments.get(3));
    QueryResult found = run(" ORDER BY 1 ASC, 2 ASC, 3 ASC, 17 ASC");
    List<String> names = found.columns();
    List<List<@Nullable Object>> rows = new ArrayList<>();
    for (List<@Nullable Object> each : found.rows()) {
      List<@Nullable Object> row = new ArrayList<>(each);
      String type = String.valueOf(row.get(names.indexOf("TYPE_NAME")));
      row.set(names.indexOf("TYPE_NAME"), ColumnType.bare(type));
      row.set(names.indexOf("DATA_TYPE"), (long) ColumnType.of(type).code);
      row.set(names.indexOf("COLUMN_SIZE"), (long) ColumnType.precision(type));
      rows.add(row);
    }
    return new QueryResult(names, found.types(), rows);
  }

  private void fromKeys(String kinds) {
    out.append(" FROM (" + KEYS + ") t WHERE t.kind IN (" + kinds + ") AND");
    mine("t.database_name || t.table_name");
  }

  private QueryResult primaryKeys(List<@Nullable Object> arguments) throws SQLException {
    out.append(
        """
        SELECT t.database_name AS TABLE_CAT, t.schema_name AS TABLE_SCHEM,
          t.table_name AS TABLE_NAME, t.column_name AS COLUMN_NAME, t.position AS KEY_SEQ,
          t.name AS PK_NAME""");
    fromKeys("'PRIMARY KEY'");
    named("t.table_name", arguments);
    return run(" ORDER BY 4 ASC");
  }

  private QueryResult uniqueKeys(List<@Nullable Object> arguments) throws SQLException {
    out.append(
        """
        SELECT t.database_name AS TABLE_CAT, t.schema_name AS TABLE_SCHEM,
          t.table_name AS TABLE_NAME, false AS NON_UNIQUE, NULL::TEXT AS INDEX_QUALIFIER,
          t.name AS INDEX_NAME, %s::SMALLINT AS TYPE, t.position AS ORDINAL_POSITION,
          t.column_name AS COLUMN_NAME, NULL::TEXT AS ASC_OR_DESC, NULL::BIGINT AS CARDINALITY,
          NULL::BIGINT AS PAGES, NULL::TEXT AS FILTER_CONDITION"""
            .formatted(DatabaseMetaData.tableIndexOther));
    fromKeys("'PRIMARY KEY', 'UNIQUE'");
    named("t.table_name", arguments);
    return run(" ORDER BY 6 ASC, 8 ASC");
  }

  /** In DuckDB a foreign key stays within its schema. */
  private QueryResult references(
      List<@Nullable Object> parent, List<@Nullable Object> child, String order)
      throws SQLException {
    out.append(
        """
        SELECT t.database_name AS PKTABLE_CAT, t.schema_name AS PKTABLE_SCHEM,
          t.parent AS PKTABLE_NAME, t.parent_column AS PKCOLUMN_NAME,
          t.database_name AS FKTABLE_CAT, t.schema_name AS FKTABLE_SCHEM,
          t.table_name AS FKTABLE_NAME, t.column_name AS FKCOLUMN_NAME, t.position AS KEY_SEQ,
          %1$s::SMALLINT AS UPDATE_RULE, %1$s::SMALLINT AS DELETE_RULE, t.name AS FK_NAME,
          NULL::TEXT AS PK_NAME, %2$s::SMALLINT AS DEFERRABILITY"""
            .formatted(
                DatabaseMetaData.importedKeyNoAction, DatabaseMetaData.importedKeyNotDeferrable));
    fromKeys("'FOREIGN KEY'");
    named("t.parent", parent);
    named("t.table_name", child);
    return run(" ORDER BY " + order.replace(",", " ASC,") + " ASC, 12 ASC, 9 ASC");
  }

  private QueryResult types() throws SQLException {
    List<String> rows =
        Arrays.stream(ColumnType.values())
            .filter(type -> type != ColumnType.OTHER)
            .sorted(Comparator.comparingInt(type -> type.code))
            .map(
                type ->
                    "('%s', %s, %s, %s)"
                        .formatted(
                            type.sql(),
                            type.code,
                            ColumnType.precision(type.sql()),
                            type.isNumber() || type == ColumnType.BOOLEAN ? "NULL" : "''''"))
            .toList();
    return run(
        """
        SELECT t.name AS TYPE_NAME, t.code AS DATA_TYPE, t.digits AS PRECISION,
          t.quote AS LITERAL_PREFIX, t.quote AS LITERAL_SUFFIX,
          if(t.name = 'DECIMAL', 'precision,scale', NULL) AS CREATE_PARAMS,
          %s::SMALLINT AS NULLABLE, t.name = 'VARCHAR' AS CASE_SENSITIVE,
          %s::SMALLINT AS SEARCHABLE, false AS UNSIGNED_ATTRIBUTE, false AS FIXED_PREC_SCALE,
          false AS AUTO_INCREMENT, t.name AS LOCAL_TYPE_NAME, 0::SMALLINT AS MINIMUM_SCALE,
          if(t.name = 'DECIMAL', t.digits, 0)::SMALLINT AS MAXIMUM_SCALE,
          NULL::INT AS SQL_DATA_TYPE, NULL::INT AS SQL_DATETIME_SUB, 10 AS NUM_PREC_RADIX
        FROM (VALUES %s) t(name, code, digits, quote)"""
            .formatted(
                DatabaseMetaData.typeNullable,
                DatabaseMetaData.typeSearchable,
                String.join(", ", rows)));
  }
}
