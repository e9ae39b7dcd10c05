package dev.modata.sql.internal.catalog;

import dev.modata.sql.internal.db.Database;
import dev.modata.sql.internal.syntax.Node;
import dev.modata.sql.internal.syntax.SqlText;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The text of a view or macro, parsed when it is first needed. */
public final class Definition {
  private final SqlText query;
  private final List<String> names;
  private final Map<String, Definition> defaults;
  private @Nullable Node tree;

  /**
   * Creates a definition.
   *
   * @param names a view's columns, as far as it renames them, or a macro's parameters
   * @param defaults queries that select the default values of parameters, by folded name
   */
  public Definition(SqlText query, List<String> names, Map<String, Definition> defaults) {
    this.query = query.in(SqlText.Context.DEFINITION);
    this.names = names;
    this.defaults = defaults;
  }

  public String sql() {
    return query.sql();
  }

  public List<String> names() {
    return names;
  }

  public Map<String, Definition> defaults() {
    return defaults;
  }

  public Node tree(Database database) {
    if (tree == null) {
      tree = database.parse(query);
    }
    return tree;
  }
}
