package dev.modata.jdbc.internal;

import java.lang.reflect.Method;
import java.sql.ResultSetMetaData;
import java.sql.SQLException;
import java.util.List;

/** A {@link ResultSetMetaData}. A column does not know its table. */
final class JdbcColumns extends JdbcObject {
  /** Clients lay out their tables by this, for types whose values have no greatest length. */
  private static final int USUAL_WIDTH = 40;

  private final List<String> names;
  private final List<String> types;

  JdbcColumns(List<String> names, List<String> types) {
    super(ResultSetMetaData.class);
    this.names = names;
    this.types = types;
  }

  public int getColumnCount() {
    return names.size();
  }

  @Override
  Object answer(Method method, Object[] arguments) throws SQLException {
    int column = SqlErrors.position("column", (Integer) arguments[0], names.size());
    String sql = types.get(column);
    ColumnType type = ColumnType.of(sql);
    return switch (method.getName()) {
      case "getColumnLabel", "getColumnName" -> names.get(column);
      case "getColumnType" -> type.code;
      case "getColumnTypeName" -> ColumnType.bare(sql);
      case "getColumnClassName" -> type.javaClass.getName();
      case "getPrecision" -> ColumnType.precision(sql);
      case "getScale" -> ColumnType.scale(sql);
      case "getColumnDisplaySize" -> width(type, ColumnType.precision(sql));
      case "getTableName", "getSchemaName", "getCatalogName" -> "";
      case "isNullable" -> ResultSetMetaData.columnNullableUnknown;
      case "isSigned" -> type.isNumber() && !sql.startsWith("U");
      case "isCaseSensitive" -> type == ColumnType.VARCHAR;
      case "isSearchable", "isReadOnly" -> true;
      case "isAutoIncrement", "isCurrency", "isWritable", "isDefinitelyWritable" -> false;
      default -> throw unsupported(method.getName());
    };
  }

  private static int width(ColumnType type, int precision) {
    if (type == ColumnType.BOOLEAN) {
      return "false".length();
    }
    boolean unlimited = precision == 0 || precision == Integer.MAX_VALUE;
    return unlimited ? USUAL_WIDTH : precision + (type.isNumber() ? "-.".length() : 0);
  }
}
