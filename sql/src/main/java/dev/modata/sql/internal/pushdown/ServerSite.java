package dev.modata.sql.internal.pushdown;

import dev.modata.sql.internal.source.Server;
import dev.modata.sql.internal.source.ServerTable;
import dev.modata.sql.internal.source.Transfers;
import dev.modata.sql.internal.tree.Scalar;
import dev.modata.sql.internal.tree.SqlType;
import dev.modata.sql.internal.tree.Var;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Tables of one attached server. */
final class ServerSite implements Site {
  private final Server server;
  private final Transfers transfers;
  private final List<String> tables = new ArrayList<>();
  private final Map<Var, String> values = new HashMap<>();
  private final ServerExpressions wording;

  /** Creates a site with no tables yet; under collations, text is compared only locally. */
  ServerSite(Server server, Transfers transfers, BooleanSupplier collations) {
    this.server = server;
    this.transfers = transfers;
    this.wording = new ServerExpressions(server.dialect(), values, collations);
  }

  Server server() {
    return server;
  }

  /** Adds a table, whose columns these are. */
  void add(ServerTable table, List<Var> columns) {
    String alias = "t" + tables.size();
    tables.add(table.sql() + " AS " + alias);
    for (int i = 0; i < columns.size(); i++) {
      values.put(columns.get(i), table.columns().get(i).value().apply(alias));
    }
  }

  @Override
  public String from() {
    return String.join(" CROSS JOIN ", tables);
  }

  @Override
  public boolean has(Var column) {
    return values.containsKey(column);
  }

  @Override
  public @Nullable String exact(Scalar value) {
    return wording.of(value);
  }

  @Override
  public String toDouble(String number) {
    return server.dialect().toDouble(number);
  }

  @Override
  public String rows(List<Var> columns, List<String> doubles, String clauses, boolean few) {
    List<Transfers.SelectItem> outputs = new ArrayList<>();
    for (Var column : columns) {
      outputs.add(
          new Transfers.SelectItem(Objects.requireNonNull(values.get(column)), column.type()));
    }
    doubles.forEach(sql -> outputs.add(new Transfers.SelectItem(sql, SqlType.DOUBLE)));
    return transfers.query(new Transfers.ServerQuery(server, outputs, clauses, few, () -> {}));
  }
}
