package dev.modata.jdbc.internal;

import dev.modata.sql.QueryResult;
import java.lang.reflect.Array;
import java.lang.reflect.Method;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.sql.Statement;
import java.time.ZoneId;
import java.util.Calendar;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A {@link ResultSet} over rows that are all in memory. */
final class JdbcResultSet extends JdbcObject {
  private final List<String> names;
  private final List<String> typeNames;
  private final List<ColumnType> types;
  private final @Nullable JdbcStatement statement;
  private final int resultType;
  private List<List<@Nullable Object>> rows;

  /** Counted from 1; 0 is before the first, and one more than there are is after the last. */
  private int row;

  private boolean wasNull;
  private boolean closed;

  /** Shows at most so many rows, or all for 0. Metadata has no statement. */
  JdbcResultSet(QueryResult result, @Nullable JdbcStatement statement, int resultType, int most) {
    super(ResultSet.class);
    this.statement = statement;
    this.resultType = resultType;
    names = result.columns();
    typeNames = result.types();
    types = typeNames.stream().map(ColumnType::of).toList();
    rows = most > 0 && most < result.rows().size() ? result.rows().subList(0, most) : result.rows();
  }

  @Override
  boolean isEnded() {
    return closed || (statement != null && statement.isEnded());
  }

  void release() {
    closed = true;
    rows = List.of();
  }

  /** Answers every getter of a cell. Each has a column's number or name, and maybe a detail. */
  @Override
  @Nullable Object answer(Method method, Object[] arguments) throws SQLException {
    if (!method.getName().startsWith("get") || arguments.length == 0) {
      return super.answer(method, arguments);
    }
    int number = arguments[0] instanceof Integer given ? given : findColumn((String) arguments[0]);
    int column = SqlErrors.position("column", number, names.size());
    if (getRow() == 0) {
      throw new SQLException("the result set is not on a row; call next", "24000");
    }
    Object cell = rows.get(row - 1).get(column);
    wasNull = cell == null;
    Class<?> returned = method.getReturnType();
    if (cell == null) {
      return returned.isPrimitive() ? Array.get(Array.newInstance(returned, 1), 0) : null;
    }
    Object detail = arguments.length > 1 ? arguments[1] : null;
    ZoneId zone = detail instanceof Calendar calendar ? calendar.getTimeZone().toZoneId() : null;
    Class<?> wanted = detail instanceof Class<?> given ? given : returned;
    Object value = CellReader.read(cell, types.get(column), wanted, zone);
    return detail instanceof Integer scale && value instanceof BigDecimal decimal
        ? decimal.setScale(scale, RoundingMode.HALF_UP)
        : value;
  }

  public int findColumn(String name) throws SQLException {
    for (int i = 0; i < names.size(); i++) {
      if (names.get(i).equalsIgnoreCase(name)) {
        return i + 1;
      }
    }
    throw new SQLException("there is no column \"" + name + "\" among " + names, "42S22");
  }

  public boolean wasNull() {
    return wasNull;
  }

  public void close() {
    if (!closed) {
      release();
      if (statement != null) {
        statement.completed();
      }
    }
  }

  public boolean next() {
    return moveTo(row + 1L);
  }

  private boolean moveTo(long target) {
    row = (int) Math.max(0, Math.min(rows.size() + 1, target));
    return getRow() > 0;
  }

  private boolean scrollTo(long target) throws SQLException {
    if (resultType == ResultSet.TYPE_FORWARD_ONLY) {
      throw new SQLException("this result set is TYPE_FORWARD_ONLY", "24000");
    }
    return moveTo(target);
  }

  public boolean previous() throws SQLException {
    return relative(-1);
  }

  public boolean relative(int steps) throws SQLException {
    return scrollTo((long) row + steps);
  }

  public boolean absolute(int number) throws SQLException {
    return scrollTo(number < 0 ? rows.size() + 1L + number : number);
  }

  public boolean first() throws SQLException {
    return absolute(1);
  }

  public boolean last() throws SQLException {
    return absolute(-1);
  }

  public void beforeFirst() throws SQLException {
    scrollTo(0);
  }

  public void afterLast() throws SQLException {
    scrollTo(Long.MAX_VALUE);
  }

  public int getRow() {
    return row > rows.size() ? 0 : row;
  }

  public boolean isBeforeFirst() {
    return row == 0 && !rows.isEmpty();
  }

  public boolean isAfterLast() {
    return row > rows.size() && !rows.isEmpty();
  }

  public boolean isFirst() {
    return getRow() == 1;
  }

  public boolean isLast() {
    return row == rows.size() && !rows.isEmpty();
  }

  public ResultSetMetaData getMetaData() {
    return new JdbcColumns(names, typeNames).as(ResultSetMetaData.class);
  }

  public @Nullable Statement getStatement() {
    return statement == null ? null : statement.as(Statement.class);
  }

  public int getType() {
    return resultType;
  }

  public int getConcurrency() {
    return ResultSet.CONCUR_READ_ONLY;
  }

  public int getHoldability() {
    return ResultSet.HOLD_CURSORS_OVER_COMMIT;
  }

  public int getFetchSize() {
    return 0;
  }

  /** Only a hint, as is the direction. */
  public void setFetchSize(int count) {}

  public int getFetchDirection() {
    return ResultSet.FETCH_FORWARD;
  }

  public void setFetchDirection(int direction) {}

  public boolean rowInserted() {
    return false;
  }

  public boolean rowUpdated() {
    return false;
  }

  public boolean rowDeleted() {
    return false;
  }
}
