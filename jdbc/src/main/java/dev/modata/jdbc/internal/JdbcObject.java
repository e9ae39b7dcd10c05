package dev.modata.jdbc.internal;

import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.sql.SQLException;
import java.sql.SQLFeatureNotSupportedException;
import java.sql.SQLWarning;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * Stands behind one of JDBC's interfaces. They have some 600 methods between them, most of which
 * differ only in a type or have no meaning here. So a subclass declares as public just those that
 * need code of their own, and the rest reach {@link #answer}. A test stands in for the compiler's
 * check that each public method is one of the interface's.
 */
abstract class JdbcObject {
  private static final Set<String> WORK_WHEN_CLOSED =
      Set.of("close", "isClosed", "isValid", "abort");

  private static final Map<Class<?>, Map<Method, Optional<Method>>> IMPLEMENTATIONS =
      new ConcurrentHashMap<>();

  private final Object face;
  private final Class<?> type;
  private @Nullable SQLWarning firstWarning;
  private @Nullable SQLWarning lastWarning;

  JdbcObject(Class<?> type) {
    this.type = type;
    Map<Method, Optional<Method>> methods =
        IMPLEMENTATIONS.computeIfAbsent(getClass(), unused -> new ConcurrentHashMap<>());
    face =
        Proxy.newProxyInstance(
            JdbcObject.class.getClassLoader(),
            new Class<?>[] {type},
            (proxy, method, arguments) ->
                call(
                    method,
                    methods.computeIfAbsent(method, this::implementation),
                    arguments == null ? new Object[0] : arguments));
  }

  /** Returns the object that clients hold. */
  final <T> T as(Class<T> wanted) {
    return wanted.cast(face);
  }

  private Optional<Method> implementation(Method declared) {
    try {
      return Optional.of(getClass().getMethod(declared.getName(), declared.getParameterTypes()));
    } catch (NoSuchMethodException none) {
      return Optional.empty();
    }
  }

  private @Nullable Object call(Method declared, Optional<Method> own, Object[] arguments)
      throws Throwable {
    String name = declared.getName();
    if (declared.getDeclaringClass() == Object.class) {
      return switch (name) {
        case "equals" -> face == arguments[0];
        case "hashCode" -> hashCode();
        default -> "modata " + type.getSimpleName();
      };
    }
    if (isEnded() && !WORK_WHEN_CLOSED.contains(name)) {
      String state = name.equals("setClientInfo") ? "" : closedState();
      String reason = "this " + type.getSimpleName() + " is closed";
      throw state.isEmpty() ? SqlErrors.clientInfo(reason) : new SQLException(reason, state);
    }
    try {
      return own.isPresent() ? own.get().invoke(this, arguments) : common(declared, arguments);
    } catch (InvocationTargetException thrown) {
      throw thrown.getCause() == null ? thrown : thrown.getCause();
    }
  }

  private @Nullable Object common(Method method, Object[] arguments) throws SQLException {
    return switch (method.getName()) {
      case "isClosed" -> isEnded();
      case "getWarnings" -> firstWarning;
      case "clearWarnings" -> {
        forgetWarnings();
        yield null;
      }
      case "isWrapperFor" -> wrapped((Class<?>) arguments[0]).isPresent();
      case "unwrap" ->
          wrapped((Class<?>) arguments[0])
              .orElseThrow(() -> new SQLException("this wraps no " + arguments[0], "HY000"));
      default -> answer(method, arguments);
    };
  }

  Optional<Object> wrapped(Class<?> wanted) {
    return Optional.of(face).filter(wanted::isInstance);
  }

  /** Answers a call for which the subclass has no method. */
  @Nullable Object answer(Method method, Object[] arguments) throws SQLException {
    throw unsupported(method.getName());
  }

  final SQLFeatureNotSupportedException unsupported(String what) {
    return SqlErrors.unsupported(type.getSimpleName() + "." + what);
  }

  /** Tells whether this, or what it belongs to, is closed. */
  boolean isEnded() {
    return false;
  }

  String closedState() {
    return "55000";
  }

  final synchronized void warn(SQLWarning warning) {
    if (lastWarning == null) {
      firstWarning = warning;
    } else {
      lastWarning.setNextWarning(warning);
    }
    lastWarning = warning;
  }

  final synchronized void forgetWarnings() {
    firstWarning = null;
    lastWarning = null;
  }
}
