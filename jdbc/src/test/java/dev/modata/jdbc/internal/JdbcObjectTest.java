package dev.modata.jdbc.internal;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.sql.Connection;
import java.sql.DatabaseMetaData;
import java.sql.ParameterMetaData;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.ResultSetMetaData;
import java.sql.Statement;
import java.util.Map;
import org.junit.jupiter.api.Test;

class JdbcObjectTest {
  private static final Map<Class<?>, Class<?>> INTERFACES =
      Map.of(
          JdbcConnection.class, Connection.class,
          JdbcStatement.class, Statement.class,
          JdbcPreparedStatement.class, PreparedStatement.class,
          JdbcPreparedStatement.Parameters.class, ParameterMetaData.class,
          JdbcResultSet.class, ResultSet.class,
          JdbcColumns.class, ResultSetMetaData.class,
          JdbcMetaData.class, DatabaseMetaData.class);

  @Test
  void eachPublicMethodIsOneOfTheInterfaces() throws NoSuchMethodException {
    for (Map.Entry<Class<?>, Class<?>> pair : INTERFACES.entrySet()) {
      for (Method own : pair.getKey().getDeclaredMethods()) {
        if (Modifier.isPublic(own.getModifiers()) && !Modifier.isStatic(own.getModifiers())) {
          Method declared = pair.getValue().getMethod(own.getName(), own.getParameterTypes());
          assertThat(own.getReturnType()).as("%s", own).isEqualTo(declared.getReturnType());
        }
      }
    }
  }
}
