package dev.modata.sql.internal.syntax;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** An object of DuckDB's JSON parse tree, with the text that it was parsed from. Immutable. */
public final class Node implements Place {
  private final Map<String, Object> fields;
  private final SqlText text;

  Node(Map<String, Object> fields, SqlText text) {
    this.fields = fields;
    this.text = text;
  }

  /** Returns a new node of the same text, from names and values in turn. */
  public Node make(Object... namesAndValues) {
    Map<String, Object> made = new LinkedHashMap<>();
    for (int i = 0; i < namesAndValues.length; i += 2) {
      made.put((String) namesAndValues[i], namesAndValues[i + 1]);
    }
    return new Node(made, text);
  }

  /** Returns a copy with a field set, or removed if the value is null. */
  public Node with(String name, @Nullable Object value) {
    Map<String, Object> changed = new LinkedHashMap<>(fields);
    if (value == null) {
      changed.remove(name);
    } else {
      changed.put(name, value);
    }
    return new Node(changed, text);
  }

  Map<String, Object> fields() {
    return fields;
  }

  public SqlText text() {
    return text;
  }

  /** Tells whether this was written in an assertion or objective. */
  public boolean isExact() {
    return text.context() == SqlText.Context.GOAL;
  }

  public boolean has(String name) {
    return fields.containsKey(name);
  }

  /** Returns a field as text, or "" if there is none. */
  public String string(String name) {
    return fields.getOrDefault(name, "").toString();
  }

  public boolean flag(String name) {
    return fields.get(name) instanceof Boolean flag && flag;
  }

  public String type() {
    return string("type");
  }

  /** Returns the class of an expression, or "" for any other node. */
  public String category() {
    return string("class");
  }

  public Node node(String name) {
    return (Node) Objects.requireNonNull(fields.get(name), name);
  }

  public List<?> list(String name) {
    return (List<?>) fields.getOrDefault(name, List.of());
  }

  public List<Node> nodes(String name) {
    return nodes(list(name));
  }

  public static List<Node> nodes(List<?> items) {
    List<Node> nodes = new ArrayList<>();
    for (Object item : items) {
      nodes.add((Node) item);
    }
    return nodes;
  }

  public List<String> strings(String name) {
    List<String> strings = new ArrayList<>();
    for (Object item : list(name)) {
      strings.add(item.toString());
    }
    return strings;
  }

  /** Returns the name of a table or function, with any schema before it. */
  public List<String> path() {
    return node("qualified_name").strings("path");
  }

  /** Returns the folded name of the function that this calls, or "". */
  public String function() {
    return category().equals("FUNCTION") ? Sql.fold(string("function_name")) : "";
  }

  public List<Node> arguments() {
    List<Node> arguments = new ArrayList<>();
    for (Node argument : nodes("arguments")) {
      arguments.add(argument.node("expression"));
    }
    return arguments;
  }

  /** Returns the text of a constant, or "" for any other node. */
  public String literal() {
    return has("literal") ? node("literal").string("text") : "";
  }

  /** Returns the folded name if this is a column's name with no table, or else "". */
  public String bareName() {
    List<?> names = list("column_names");
    return category().equals("COLUMN_REF") && names.size() == 1
        ? Sql.fold(names.get(0).toString())
        : "";
  }

  /** Returns this and all the nodes beneath it. */
  public List<Node> descendants() {
    List<Node> found = new ArrayList<>();
    collect(this, found);
    return found;
  }

  private static void collect(Object value, List<Node> found) {
    if (value instanceof Node node) {
      found.add(node);
      for (Object field : node.fields.values()) {
        collect(field, found);
      }
    } else if (value instanceof List<?> items) {
      for (Object item : items) {
        collect(item, found);
      }
    }
  }

  /** Returns a copy whose nearest nodes beneath are replaced. */
  public Node map(UnaryOperator<Node> change) {
    Map<String, Object> changed = new LinkedHashMap<>();
    for (Map.Entry<String, Object> field : fields.entrySet()) {
      changed.put(field.getKey(), map(field.getValue(), change));
    }
    return new Node(changed, text);
  }

  private static Object map(Object value, UnaryOperator<Node> change) {
    if (value instanceof List<?> items) {
      List<Object> changed = new ArrayList<>();
      for (Object item : items) {
        changed.add(map(item, change));
      }
      return changed;
    }
    return value instanceof Node node ? change.apply(node) : value;
  }

  /** Returns the edit that puts other SQL in this node's place. */
  public SqlText.Edit replacedBy(String sql) {
    int start = Integer.MAX_VALUE;
    int end = 0;
    // The keys of a named window stand where it is defined.
    for (Node node : outsideNamedWindows()) {
      String location = node.string("query_location");
      if (node.text.equals(text) && !location.isEmpty() && location.length() < 10) {
        int at = Integer.parseInt(location);
        start = Math.min(start, at);
        end = Math.max(end, at + Integer.parseInt(node.string("query_location_length")));
      }
    }
    return start > end
        ? new SqlText.Edit(0, text.sql().length(), sql)
        : new SqlText.Edit(text.index(start), text.index(end), sql);
  }

  @Override
  public Span span() {
    SqlText.Edit range = replacedBy("");
    String sql = text.sql();
    int start = range.start();
    int end = range.end();
    // Parentheses around an operand are in no node's range.
    int depth = 0;
    int unopened = 0;
    for (int at = start; at < end; at++) {
      depth += sql.charAt(at) == '(' ? 1 : sql.charAt(at) == ')' ? -1 : 0;
      unopened = Math.max(unopened, -depth);
    }
    for (int open = 0; open < unopened && sql.lastIndexOf('(', start - 1) >= 0; open++) {
      start = sql.lastIndexOf('(', start - 1);
    }
    for (int open = depth + unopened; open > 0 && sql.indexOf(')', end) >= 0; open--) {
      end = sql.indexOf(')', end) + 1;
    }
    return text.span(start, end);
  }

  private List<Node> outsideNamedWindows() {
    List<Node> nodes = descendants();
    Set<Node> inside = new HashSet<>();
    for (Node node : nodes) {
      if (!inside.contains(node)
          && node.category().equals("WINDOW")
          && node.has("query_location")) {
        inside.addAll(node.descendants());
        inside.remove(node);
      }
    }
    return nodes.stream().filter(node -> !inside.contains(node)).toList();
  }
}
