package dev.modata.jdbc.internal;

import dev.modata.logic.internal.Release;
import java.lang.reflect.Method;
import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.ResultSet;
import java.sql.RowIdLifetime;
import java.sql.SQLException;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** A {@link DatabaseMetaData}: what modata can do. {@link CatalogQueries} lists what it holds. */
public final class JdbcMetaData extends JdbcObject {
  /** The questions whose answer is yes. To any other it is no. */
  private static final Set<String> TRUE =
      Set.of(
          """
          allTablesAreSelectable isCatalogAtStart nullPlusNonNullIsNull nullsAreSortedAtEnd
          storesMixedCaseIdentifiers storesMixedCaseQuotedIdentifiers supportsANSI92EntryLevelSQL
          supportsAlterTableWithAddColumn supportsAlterTableWithDropColumn supportsBatchUpdates
          supportsCatalogsInDataManipulation supportsCatalogsInTableDefinitions
          supportsColumnAliasing supportsCorrelatedSubqueries
          supportsDataDefinitionAndDataManipulationTransactions supportsExpressionsInOrderBy
          supportsFullOuterJoins supportsGroupBy supportsGroupByBeyondSelect
          supportsGroupByUnrelated supportsIntegrityEnhancementFacility supportsLikeEscapeClause
          supportsLimitedOuterJoins supportsMinimumSQLGrammar supportsMultipleOpenResults
          supportsMultipleResultSets supportsNonNullableColumns supportsOpenCursorsAcrossCommit
          supportsOpenCursorsAcrossRollback supportsOpenStatementsAcrossCommit
          supportsOpenStatementsAcrossRollback supportsOrderByUnrelated supportsOuterJoins
          supportsSchemasInDataManipulation supportsSchemasInIndexDefinitions
          supportsSchemasInTableDefinitions supportsSubqueriesInComparisons
          supportsSubqueriesInExists supportsSubqueriesInIns supportsSubqueriesInQuantifieds
          supportsTableCorrelationNames supportsTransactions supportsUnion supportsUnionAll
          usesLocalFiles"""
              .split("\\s+", -1));

  private static final Map<String, Object> FACTS =
      Map.ofEntries(
          Map.entry("getDatabaseProductName", "modata"),
          Map.entry("getDatabaseProductVersion", Release.VERSION),
          Map.entry("getDatabaseMajorVersion", versionPart(0)),
          Map.entry("getDatabaseMinorVersion", versionPart(1)),
          Map.entry("getDriverName", "modata"),
          Map.entry("getDriverVersion", Release.VERSION),
          Map.entry("getDriverMajorVersion", versionPart(0)),
          Map.entry("getDriverMinorVersion", versionPart(1)),
          Map.entry("getJDBCMajorVersion", 4),
          Map.entry("getJDBCMinorVersion", 3),
          Map.entry("getUserName", ""),
          Map.entry("getIdentifierQuoteString", "\""),
          Map.entry("getSearchStringEscape", "\\"),
          Map.entry("getExtraNameCharacters", "$"),
          Map.entry("getSQLKeywords", "ASSERT,MAXIMIZE,MINIMIZE,PICK,SOLVE,TIMES"),
          Map.entry("getNumericFunctions", ""),
          Map.entry("getStringFunctions", ""),
          Map.entry("getSystemFunctions", ""),
          Map.entry("getTimeDateFunctions", ""),
          Map.entry("getCatalogTerm", "database"),
          Map.entry("getCatalogSeparator", "."),
          Map.entry("getSchemaTerm", "schema"),
          Map.entry("getProcedureTerm", "macro"),
          Map.entry("getDefaultTransactionIsolation", Connection.TRANSACTION_READ_COMMITTED),
          Map.entry("getResultSetHoldability", ResultSet.HOLD_CURSORS_OVER_COMMIT),
          Map.entry("getSQLStateType", DatabaseMetaData.sqlStateSQL),
          Map.entry("getRowIdLifetime", RowIdLifetime.ROWID_UNSUPPORTED),
          Map.entry("getMaxLogicalLobSize", 0L));

  private final JdbcConnection connection;

  JdbcMetaData(JdbcConnection connection) {
    super(DatabaseMetaData.class);
    this.connection = connection;
  }

  public static int versionPart(int index) {
    return Integer.parseInt(Release.VERSION.split("\\D", -1)[index]);
  }

  static boolean offers(int resultType, int concurrency) {
    return concurrency == ResultSet.CONCUR_READ_ONLY
        && (resultType == ResultSet.TYPE_FORWARD_ONLY
            || resultType == ResultSet.TYPE_SCROLL_INSENSITIVE);
  }

  static boolean offers(int isolation) {
    return isolation == Connection.TRANSACTION_READ_COMMITTED
        || isolation == Connection.TRANSACTION_READ_UNCOMMITTED;
  }

  @Override
  @Nullable Object answer(Method method, Object[] arguments) throws SQLException {
    String name = method.getName();
    if (method.getReturnType() == ResultSet.class) {
      var list = new CatalogQueries(connection).list(name, arguments);
      return new JdbcResultSet(list, null, ResultSet.TYPE_SCROLL_INSENSITIVE, 0)
          .as(ResultSet.class);
    } else if (method.getReturnType() == boolean.class) {
      return TRUE.contains(name);
    } else if (FACTS.containsKey(name)) {
      return FACTS.get(name);
    }
    // Zero stands for no limit.
    return name.startsWith("getMax") ? (Object) 0 : super.answer(method, arguments);
  }

  public Connection getConnection() {
    return connection.as(Connection.class);
  }

  public String getURL() {
    return connection.settings().url();
  }

  public boolean supportsResultSetType(int type) {
    return offers(type, ResultSet.CONCUR_READ_ONLY);
  }

  public boolean supportsResultSetConcurrency(int type, int concurrency) {
    return offers(type, concurrency);
  }

  public boolean supportsResultSetHoldability(int holdability) {
    return holdability == connection.getHoldability();
  }

  public boolean supportsTransactionIsolationLevel(int level) {
    return offers(level);
  }
}
