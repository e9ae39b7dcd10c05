package dev.modata.sql.internal.source;

import dev.modata.sql.Script;
import dev.modata.sql.ScriptException;
import dev.modata.sql.internal.catalog.Catalog;
import dev.modata.sql.internal.db.Database;
import dev.modata.sql.internal.source.Versions.Changeable;
import dev.modata.sql.internal.syntax.Lexer;
import dev.modata.sql.internal.syntax.Sql;
import dev.modata.sql.internal.syntax.Token;
import dev.modata.sql.internal.syntax.Tokens;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.duckdb.DuckDBConnection;
import org.jspecify.annotations.Nullable;

/**
 * The attached servers. Each is an empty DuckDB database of its name, in which a table gets a view
 * when a statement first names it.
 */
public final class Attachments implements AutoCloseable {
  private static final Set<String> WRITES =
      Set.of("create", "drop", "alter", "insert", "update", "delete", "truncate", "merge", "pick");
  private static final Set<String> AFTER_TARGET =
      Set.of("(", "as", "select", "set", "using", "where");

  /** A table and its server. */
  public record Attached(Server server, ServerTable table, Changeable data) {}

  private final Catalog catalog;
  private final Database database;
  private final Transfers transfers;
  private final Map<String, Server> servers = new ConcurrentHashMap<>();

  /** By the folded parts of a name, as a statement wrote it. */
  private final Map<List<String>, Attached> tables = new HashMap<>();

  /** The server's table for each spelling of a name that has its view. */
  private final Map<List<String>, String> spellings = new HashMap<>();

  private volatile @Nullable Versions reads;

  public Attachments(Catalog catalog) {
    this.catalog = catalog;
    this.database = catalog.database();
    this.transfers = new Transfers(database);
    database.watchdog().alsoCancel(() -> servers.values().forEach(Server::cancel));
  }

  public Transfers transfers() {
    return transfers;
  }

  /** Returns how many rows the servers have sent since this was last asked. */
  public long takeRowCount() {
    return transfers.takeRowCount();
  }

  public boolean isEmpty() {
    return servers.isEmpty();
  }

  public @Nullable Server server(String name) {
    return servers.get(Sql.fold(name));
  }

  /** Returns the attached table of this name, if a statement has named it so. */
  public @Nullable Attached table(List<String> path) {
    return tables.get(folded(path));
  }

  private static List<String> folded(List<String> path) {
    return path.stream().map(Sql::fold).toList();
  }

  /** From now on, notes the version of each table that DuckDB reads through its view. */
  public void noteReadsIn(@Nullable Versions versions) {
    reads = versions;
  }

  /** Carries out an ATTACH statement, unless it names no server. */
  public boolean attach(Tokens statement) {
    AttachStatement attach = AttachStatement.of(statement.restart());
    if (attach == null) {
      return false;
    }
    if (attach.optional() && server(attach.name()) != null) {
      return true;
    }
    if (database.count("SELECT current_setting('enable_external_access')::BIGINT") == 0) {
      throw statement.error("no server can be attached while external access is turned off");
    }
    Server server = attach.connector().connect(attach.address());
    try {
      database.execute("ATTACH ':memory:' AS " + Sql.name(attach.name()));
    } catch (RuntimeException refused) {
      server.close();
      throw refused;
    }
    servers.put(Sql.fold(attach.name()), server);
    // A database file may hold goals and views from before.
    for (String text : catalog.texts()) {
      Lexer.statements(Script.of(text)).forEach(this::defineNamed);
    }
    return true;
  }

  public void detach(String name) {
    database.execute("DETACH " + Sql.name(name));
    tables.keySet().removeIf(path -> path.get(0).equals(Sql.fold(name)));
    spellings.keySet().removeIf(path -> Sql.fold(path.get(0)).equals(Sql.fold(name)));
    Server server = servers.remove(Sql.fold(name));
    if (server != null) {
      server.close();
    }
  }

  /** Makes the attached tables that a statement names readable, and refuses to change them. */
  public void prepare(Tokens statement) {
    if (servers.isEmpty()) {
      return;
    }
    boolean target = statement.get(0).isAny(WRITES);
    for (int i = 1; i < statement.all().size(); i++) {
      Token token = statement.get(i);
      boolean used = i == 1 && statement.get(0).is("USE");
      if (target && startsPath(statement, i)) {
        throw readOnly(statement, token, "");
      }
      if (used && token.isName() && server(token.value()) != null) {
        throw readOnly(statement, token, "Write " + token.value() + ". before each of its tables.");
      }
      target &= !token.isAny(AFTER_TARGET) && !(i > 1 && token.is("FROM"));
    }
    defineNamed(statement);
  }

  private static ScriptException readOnly(Tokens statement, Token name, String hint) {
    return statement.span(name).error(name.value() + " is attached read-only", hint);
  }

  private boolean startsPath(Tokens statement, int at) {
    return statement.get(at).isName()
        && server(statement.get(at).value()) != null
        && !statement.get(at - 1).is(".")
        && statement.get(at + 1).is(".")
        && statement.get(at + 2).isName();
  }

  private void defineNamed(Tokens statement) {
    for (int i = 0; i < statement.all().size(); i++) {
      Server server = startsPath(statement, i) ? server(statement.get(i).value()) : null;
      if (server != null) {
        String name = statement.get(i).value();
        String second = statement.get(i + 2).value();
        // Three names are a schema and its table, or else a table and its column.
        boolean three = statement.get(i + 3).is(".") && statement.get(i + 4).isName();
        if (!three || !define(server, List.of(name, second, statement.get(i + 4).value()))) {
          define(server, List.of(name, second));
        }
      }
    }
  }

  /** Gives a table its view, and tells whether the server has that table. */
  private boolean define(Server server, List<String> path) {
    if (spellings.containsKey(path)) {
      return true;
    }
    String schema = path.size() == 3 ? path.get(1) : null;
    String name = path.get(path.size() - 1);
    ServerTable table = server.table(schema, name);
    if (table == null) {
      return false;
    }
    for (Map.Entry<List<String>, String> other : spellings.entrySet()) {
      if (folded(other.getKey()).equals(folded(path))) {
        if (!other.getValue().equals(table.sql())) {
          throw SourceException.sameButForCase(other.getValue(), table.sql());
        }
        spellings.put(path, table.sql());
        return true;
      }
    }
    Changeable data = new Changeable(String.join(".", path), () -> server.version(table));
    List<Transfers.SelectItem> outputs = new ArrayList<>();
    List<String> names = new ArrayList<>();
    for (ServerTable.ServerColumn column : table.columns()) {
      outputs.add(new Transfers.SelectItem(column.value().apply("t"), column.type()));
      // Neither of two names that differ only in case may stand for the other's column.
      long alike =
          table.columns().stream()
              .filter(other -> Sql.fold(other.name()).equals(Sql.fold(column.name())))
              .count();
      names.add(column.name() + (alike > 1 ? ":" + outputs.size() : ""));
    }
    if (outputs.isEmpty()) {
      throw new SourceException(data.name() + " has no columns");
    }
    String rows =
        transfers.query(
            new Transfers.ServerQuery(
                server, outputs, " FROM " + table.sql() + " AS t", false, () -> noteRead(data)));

    // On a connection of its own, the view is no part of a transaction of the user's.
    try (Connection own = ((DuckDBConnection) database.connection()).duplicate();
        Statement statement = own.createStatement()) {
      statement.execute(
          "CREATE SCHEMA IF NOT EXISTS %1$s; CREATE VIEW %1$s.%2$s (%3$s) AS %4$s"
              .formatted(home(path), Sql.name(name), Sql.names(names, ", "), rows));
    } catch (SQLException refused) {
      throw new SourceException(data.name() + " cannot be read: " + refused.getMessage());
    }
    tables.put(folded(path), new Attached(server, table, data));
    spellings.put(path, table.sql());
    return true;
  }

  private static String home(List<String> path) {
    return Sql.name(path.get(0)) + "." + Sql.name(path.size() == 3 ? path.get(1) : "main");
  }

  /**
   * Reads, once and for all, each table that a goal may name and that could give other rows the
   * next time. It is then a table of DuckDB's, since a solve and its check read it several times.
   */
  public void copyUnrepeatable() {
    for (Map.Entry<List<String>, Attached> table : List.copyOf(tables.entrySet())) {
      List<String> path = table.getKey();
      String name = path.get(path.size() - 1);
      if (!table.getValue().table().isRepeatable() && catalog.mentions(name)) {
        String view = home(path) + "." + Sql.name(name);
        String copy = home(path) + "." + database.newName();
        database.execute(
            "CREATE TABLE %2$s AS FROM %1$s; CREATE OR REPLACE VIEW %1$s AS FROM %2$s"
                .formatted(view, copy));
        tables.remove(path);
      }
    }
  }

  private void noteRead(Changeable data) {
    Versions versions = reads;
    if (versions != null) {
      versions.note(data);
    }
  }

  @Override
  public void close() {
    servers.values().forEach(Server::close);
    servers.clear();
  }
}
