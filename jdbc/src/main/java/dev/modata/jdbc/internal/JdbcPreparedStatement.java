package dev.modata.jdbc.internal;

import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.lang.reflect.Method;
import java.nio.charset.StandardCharsets;
import java.sql.ParameterMetaData;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.sql.SQLType;
import java.sql.Types;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Calendar;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A {@link PreparedStatement}. Its text is read anew with each set of values. */
final class JdbcPreparedStatement extends JdbcStatement {
  private final StatementText text;
  private final @Nullable ParameterValue[] values;

  JdbcPreparedStatement(JdbcConnection connection, int resultType, StatementText text) {
    super(PreparedStatement.class, connection, resultType);
    this.text = text;
    values = new ParameterValue[text.parameters()];
  }

  @Override
  StatementText read(String sql) throws SQLException {
    throw new SQLException("a PreparedStatement takes no other SQL", "HY010");
  }

  /** Answers every setter of a parameter. Each has its number, its value, and maybe a detail. */
  @Override
  @Nullable Object answer(Method method, Object[] arguments) throws SQLException {
    String name = method.getName();
    if (!name.startsWith("set") || arguments.length < 2) {
      return super.answer(method, arguments);
    }
    int position = SqlErrors.position("parameter", (Integer) arguments[0], values.length);
    Object value = name.equals("setNull") ? null : arguments[1];
    if (name.equals("setAsciiStream") && value instanceof InputStream in) {
      value = new InputStreamReader(in, StandardCharsets.US_ASCII);
    }
    Object detail = arguments.length > 2 ? arguments[2] : null;
    boolean typed = name.equals("setObject") && detail != null;
    boolean stream = value instanceof InputStream || value instanceof Reader;
    ZoneId zone = detail instanceof Calendar calendar ? calendar.getTimeZone().toZoneId() : null;
    long length =
        stream && !typed && detail instanceof Number given && given.longValue() >= 0
            ? given.longValue()
            : Long.MAX_VALUE;
    ParameterValue plain = ParameterValue.of(value, zone, length);
    values[position] = typed && value != null ? converted(plain, value, detail) : plain;
    return null;
  }

  private static ParameterValue converted(
      ParameterValue plain, Object value, @Nullable Object target) throws SQLException {
    Object number = target instanceof SQLType type ? type.getVendorTypeNumber() : target;
    int code = number instanceof Integer given ? given : Types.OTHER;
    if (code == Types.DECIMAL || code == Types.NUMERIC) {
      // No one DECIMAL type holds every number.
      return ParameterValue.of(CellReader.number(value), null, 0);
    }
    ColumnType type = ColumnType.ofCode(code);
    // Text that is not cast takes the type that its place needs.
    return type == ColumnType.OTHER || (type == ColumnType.VARCHAR && value instanceof String)
        ? plain
        : plain.cast(type.sql());
  }

  private List<ParameterValue> values() throws SQLException {
    List<ParameterValue> all = new ArrayList<>();
    for (ParameterValue value : values) {
      if (value == null) {
        throw new SQLException(
            "parameter " + (all.size() + 1) + " has no value; for an unknown write ??", "07001");
      }
      all.add(value);
    }
    return all;
  }

  public void clearParameters() {
    Arrays.fill(values, null);
  }

  public boolean execute() throws SQLException {
    return run(text, values());
  }

  public ResultSet executeQuery() throws SQLException {
    return query(text, values());
  }

  public int executeUpdate() throws SQLException {
    return narrow(executeLargeUpdate());
  }

  public long executeLargeUpdate() throws SQLException {
    return update(text, values());
  }

  public void addBatch() throws SQLException {
    enqueue(text, values());
  }

  /** The columns are known only once the statement has run. */
  public @Nullable ResultSetMetaData getMetaData() throws SQLException {
    ResultSet rows = getResultSet();
    return rows == null || rows.isClosed() ? null : rows.getMetaData();
  }

  public ParameterMetaData getParameterMetaData() {
    return new Parameters(values.length).as(ParameterMetaData.class);
  }

  /** A {@link ParameterMetaData}. A parameter has the type of the value that it is given. */
  static final class Parameters extends JdbcObject {
    private final int count;

    Parameters(int count) {
      super(ParameterMetaData.class);
      this.count = count;
    }

    public int getParameterCount() {
      return count;
    }

    @Override
    Object answer(Method method, Object[] arguments) throws SQLException {
      SqlErrors.position("parameter", (Integer) arguments[0], count);
      return switch (method.getName()) {
        case "getParameterType" -> Types.OTHER;
        case "getParameterTypeName" -> "ANY";
        case "getParameterClassName" -> Object.class.getName();
        case "getParameterMode" -> ParameterMetaData.parameterModeIn;
        case "isNullable" -> ParameterMetaData.parameterNullableUnknown;
        case "isSigned" -> false;
        default -> 0;
      };
    }
  }
}
