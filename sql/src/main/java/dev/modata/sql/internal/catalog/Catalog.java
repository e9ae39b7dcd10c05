package dev.modata.sql.internal.catalog;

import dev.modata.sql.ScriptException;
import dev.modata.sql.internal.db.Database;
import dev.modata.sql.internal.syntax.Node;
import dev.modata.sql.internal.syntax.Place;
import dev.modata.sql.internal.syntax.Sql;
import dev.modata.sql.internal.syntax.SqlText;
import dev.modata.sql.internal.syntax.Token;
import dev.modata.sql.internal.syntax.Tokens;
import dev.modata.sql.internal.tree.Family;
import dev.modata.sql.internal.tree.Rel;
import dev.modata.sql.internal.tree.Rewrite;
import dev.modata.sql.internal.tree.Scalar;
import dev.modata.sql.internal.tree.Scalar.Op;
import dev.modata.sql.internal.tree.SqlType;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The names that modata keeps track of. Every map is keyed by {@link #key}. */
public final class Catalog {
  private static final Set<String> OWN_SCHEMAS = Set.of("main", "memory", "temp");
  private static final Set<String> DYNAMIC = Set.of("query", "query_table");

  /** An unknown function. */
  public record Signature(List<SqlType> parameters, Family results) {}

  private final Database database;
  private final Map<String, Family> declared = new LinkedHashMap<>();
  private final Map<String, Signature> functions = new HashMap<>();
  private final Map<String, SymbolicTable> tables = new LinkedHashMap<>();
  private final Map<String, Definition> views = new HashMap<>();
  private final Map<String, Definition> macros = new HashMap<>();
  private final Map<String, Definition> tableMacros = new HashMap<>();
  private final Map<String, Place> creations = new HashMap<>();
  private final List<Goal> goals = new ArrayList<>();
  private final Map<String, Goal> named = new HashMap<>();
  private boolean collations;

  public Catalog(Database database) {
    this.database = database;
  }

  /** Returns the folded name, after its schema unless that is the default one. */
  public static String key(List<String> path) {
    int first = 0;
    while (first < path.size() - 1 && OWN_SCHEMAS.contains(Sql.fold(path.get(first)))) {
      first++;
    }
    return Sql.fold(String.join(".", path.subList(first, path.size())));
  }

  public Database database() {
    return database;
  }

  public Map<String, Family> declared() {
    return declared;
  }

  public Map<String, Signature> functions() {
    return functions;
  }

  public Map<String, SymbolicTable> tables() {
    return tables;
  }

  public Map<String, Definition> views() {
    return views;
  }

  public Map<String, Definition> macros() {
    return macros;
  }

  public Map<String, Definition> tableMacros() {
    return tableMacros;
  }

  /** Returns the statements that created tables, where errors in their constraints point. */
  public Map<String, Place> creations() {
    return creations;
  }

  /** Returns the assertions and objectives, in order. */
  public List<Goal> goals() {
    return Collections.unmodifiableList(goals);
  }

  public void addGoal(Goal goal) {
    goals.add(goal);
    named.put(Sql.fold(goal.name()), goal);
  }

  /** Returns the last goal of this name. */
  public @Nullable Goal goal(String name) {
    return named.get(Sql.fold(name));
  }

  public boolean dropGoal(String name) {
    return named.remove(Sql.fold(name)) != null
        && goals.removeIf(goal -> goal.name().equalsIgnoreCase(name));
  }

  /** Returns the declared unknowns and those in tables, under the names that users know. */
  public Map<Family, String> families() {
    Map<Family, String> families = new LinkedHashMap<>();
    declared.values().forEach(unknown -> families.put(unknown, unknown.name()));
    for (SymbolicTable table : tables.values()) {
      Rewrite walk =
          new Rewrite() {
            @Override
            protected Scalar change(Scalar s) {
              if (s.is(Op.MEMBER)) {
                String name = s.family().name();
                families.putIfAbsent(
                    s.family(),
                    name.equals("?") ? "a ? in " + table.name() : table.name() + "." + name);
              }
              return descend(s);
            }

            @Override
            protected Rel change(Rel rel) {
              return rel instanceof Rel.Stored stored ? apply(stored.definition()) : descend(rel);
            }
          };
      table.parts().forEach(walk::apply);
    }
    return families;
  }

  /** Returns the table constraints, and then the assertions and objectives. */
  public List<Goal> allGoals() {
    List<Goal> all = new ArrayList<>();
    tables.values().forEach(table -> all.addAll(table.constraints()));
    all.addAll(goals);
    return all;
  }

  public boolean hasUnknowns() {
    return !declared.isEmpty() || !functions.isEmpty() || !tables.isEmpty();
  }

  /** Tells whether some column may compare its text other than byte by byte. */
  public boolean hasCollations() {
    return collations;
  }

  public void noteCollation() {
    collations = true;
  }

  /** Tells, without parsing, whether a statement might read an unknown. */
  public boolean mayReadUnknowns(Tokens statement) {
    if (hasUnknowns()) {
      for (Token token : statement.all()) {
        String name = Sql.fold(token.value());
        boolean named = token.isName() || token.type() == Token.Type.STRING;
        if (named && (declared.containsKey(name) || mayReadUnknowns(name))) {
          return true;
        }
      }
    }
    return false;
  }

  private boolean mayReadUnknowns(String name) {
    return tables.containsKey(name)
        || functions.containsKey(name)
        || views.containsKey(name)
        || macros.containsKey(name)
        || tableMacros.containsKey(name)
        || DYNAMIC.contains(name);
  }

  /** Tells whether a tree has a {@code ?}, or a name that may lead to an unknown. */
  public boolean readsUnknowns(Node tree) {
    return readsUnknowns(tree, new HashSet<>());
  }

  /** Tells whether a table or view of this name may hold an unknown. */
  public boolean holdsUnknowns(String key) {
    return tables.containsKey(key) || readsUnknowns(views.get(key), new HashSet<>());
  }

  private boolean readsUnknowns(@Nullable Definition definition, Set<Definition> seen) {
    return definition != null
        && hasUnknowns()
        && seen.add(definition)
        && readsUnknowns(definition.tree(database), seen);
  }

  private boolean readsUnknowns(Node tree, Set<Definition> seen) {
    for (Node node : tree.descendants()) {
      if (node.category().equals("PARAMETER") || declaredBy(node) != null) {
        return true;
      }
      if (node.type().equals("BASE_TABLE")) {
        String key = key(node.path());
        if (tables.containsKey(key) || readsUnknowns(views.get(key), seen)) {
          return true;
        }
      }
      String name = node.function();
      if (functions.containsKey(name)
          || (DYNAMIC.contains(name) && !tables.isEmpty())
          || readsUnknowns(macros.get(name), seen)
          || readsUnknowns(tableMacros.get(name), seen)) {
        return true;
      }
    }
    return false;
  }

  /** Returns the declared unknown that a node names, unless a column or alias has that name too. */
  public @Nullable Family declaredBy(Node node) {
    if (node.function().equals("getvariable") && node.arguments().size() == 1) {
      String name = node.arguments().get(0).literal();
      return name.startsWith(Database.PREFIX)
          ? declared.get(Sql.fold(name.substring(Database.PREFIX.length())))
          : null;
    }
    if (!node.category().equals("COLUMN_REF")
        || node.text().context() == SqlText.Context.DEFINITION) {
      return null;
    }
    List<String> names = node.strings("column_names");
    boolean qualified = names.size() == 2 && names.get(0).equalsIgnoreCase("unknowns");
    return qualified || names.size() == 1
        ? declared.get(Sql.fold(names.get(names.size() - 1)))
        : null;
  }

  public static ScriptException ambiguous(Node name, String table) {
    String column = name.quote();
    return name.error(
        column + " is ambiguous: it is both a declared unknown and a column",
        "Write unknowns."
            + column
            + " for the unknown, or "
            + table
            + "."
            + column
            + " for the column.");
  }

  /** Returns the SQL of the goals, and of the definitions that they might use. */
  public List<String> texts() {
    List<String> texts = new ArrayList<>();
    allGoals().forEach(goal -> texts.add(goal.query().sql()));
    for (Map<String, Definition> definitions : List.of(views, macros, tableMacros)) {
      definitions.values().forEach(definition -> texts.add(definition.sql()));
    }
    return texts;
  }

  /** Tells whether a goal, or a definition that one might use, has the name in its text. */
  public boolean mentions(String name) {
    String folded = Sql.fold(name).replace("\"", "\"\"");
    return texts().stream().anyMatch(text -> Sql.fold(text).contains(folded));
  }
}
