package dev.modata.sql.internal.source;

import dev.modata.sql.ScriptException;
import dev.modata.sql.internal.syntax.Sql;
import dev.modata.sql.internal.syntax.Token;
import dev.modata.sql.internal.syntax.Tokens;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** An ATTACH statement that names a server. */
record AttachStatement(Connector connector, String address, String name, boolean optional) {
  private static final String FORM = "ATTACH 'address' AS name;";
  private static final Pattern SERVER = Pattern.compile("(?is)(jdbc|sc|postgres|postgresql):.*");

  /** Reads a statement, or returns null if its address is no server's. */
  static @Nullable AttachStatement of(Tokens statement) {
    statement.accept("ATTACH");
    statement.accept("DATABASE");
    boolean optional = statement.accept("IF", "NOT", "EXISTS");
    statement.accept("DATABASE");
    Token written = statement.next();
    Object value =
        written.type() == Token.Type.PARAMETER
            ? statement.script().parameters().get(Sql.fold(written.value()))
            : written.value();
    if (!(value instanceof String address) || !SERVER.matcher(address).matches()) {
      return null;
    }
    if (Connector.holdsSecret(address)) {
      // An error quotes its line, unless it is made without one.
      ScriptException at = statement.error("");
      throw new ScriptException(
          at.file(),
          at.line(),
          at.column(),
          "",
          0,
          "an address must not hold a password or token",
          "PostgreSQL's password comes from PGPASSWORD or ~/.pgpass.");
    }
    statement.expect("AS", FORM);
    String name = statement.name(FORM);
    statement.accept("(", "READ_ONLY", ")");
    statement.expectEnd(FORM);
    Optional<Connector> connector = Connectors.of(address);
    if (connector.isPresent()) {
      return new AttachStatement(connector.get(), address, name, optional);
    }
    throw address.startsWith("sc://")
        ? statement
            .span(written)
            .error(
                "Spark needs the optional spark module, which is not installed",
                "In a checkout, build it with: mvn -Pspark -DskipTests package")
        : statement
            .span(written)
            .error(
                "this kind of server cannot be attached",
                "An address starts with jdbc:postgresql:// or sc://.");
  }
}
