package dev.modata.sql.internal.syntax;

import java.nio.file.InvalidPathException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Set;
import java.util.function.BiFunction;

/**
 * Turns tokens into SQL that DuckDB takes: parameters become constants, each {@code ?} a named
 * placeholder, file names absolute, and in assertions and objectives each sum is coalesced.
 */
public final class TokenRewriter {
  private static final Set<String> QUERY_STARTS = Set.of("select", "delete", "update");
  private static final Set<String> CLAUSES =
      words(
          "select where group having qualify window order limit offset union except intersect"
              + " returning set values");
  private static final Set<String> AFTER_TABLE =
      words(
          "join inner left right full cross natural semi anti asof positional on using tablesample"
              + " pivot unpivot fetch with");
  private static final Set<String> FUNCTIONS_WITH_FROM =
      words("extract substring trim overlay position");
  private static final Set<String> TABLE_STATEMENTS =
      words("describe summarize pivot unpivot table");
  private static final Set<String> READERS =
      words(
          "read_csv read_csv_auto sniff_csv read_parquet parquet_scan read_json read_json_auto"
              + " read_ndjson read_ndjson_auto read_text read_blob glob");

  private final Tokens tokens;
  private final BiFunction<String, Place, String> files;
  private final List<SqlText.Edit> edits = new ArrayList<>();

  private TokenRewriter(Tokens tokens, BiFunction<String, Place, String> files) {
    this.tokens = tokens;
    this.files = files;
  }

  private static Set<String> words(String words) {
    return Set.of(words.split(" ", -1));
  }

  /**
   * Rewrites tokens, of which there must be some.
   *
   * @param files gives the table expression that reads a file
   */
  public static SqlText rewrite(
      Tokens tokens, SqlText.Context context, BiFunction<String, Place, String> files) {
    TokenRewriter rewriter = new TokenRewriter(tokens, files);
    rewriter.scan(context == SqlText.Context.GOAL);
    return SqlText.of(tokens.span(), context).edit(rewriter.edits);
  }

  private void replace(int start, int end, String text) {
    int base = tokens.get(0).start();
    edits.add(new SqlText.Edit(start - base, end - base, text));
  }

  private void scan(boolean coalesceSums) {
    // For each open bracket: whether the tokens around it were in a FROM clause, and its position.
    Deque<Boolean> outer = new ArrayDeque<>();
    Deque<Integer> opened = new ArrayDeque<>();
    boolean inFrom = false;
    boolean tableNext = false;
    for (int i = 0; i < tokens.all().size(); i++) {
      Token token = tokens.get(i);
      boolean atTable = tableNext;
      tableNext = false;
      if (token.nesting() > 0) {
        outer.push(inFrom);
        opened.push(i);
        inFrom = atTable;
        tableNext = atTable;
      } else if (token.nesting() < 0 && !outer.isEmpty()) {
        inFrom = outer.pop();
        opened.pop();
      } else if (token.is("FROM")) {
        inFrom |= startsClause(i, opened.isEmpty() ? -1 : opened.peek());
        tableNext = inFrom && !comparesDistinct(i);
      } else if (token.is("JOIN") || (inFrom && (token.is(",") || token.is(":")))) {
        tableNext = true;
      } else if (token.isAny(CLAUSES)) {
        inFrom = false;
      } else if (token.type() == Token.Type.PARAMETER || token.is("?")) {
        refuseNumberedTable(i, atTable);
        replace(token.start(), token.end(), placeholder(token));
      } else if (token.type() == Token.Type.STRING || token.type() == Token.Type.QUOTED) {
        quoted(i, atTable, opened.isEmpty() ? -1 : opened.peek());
      } else if (coalesceSums && token.isName() && token.value().equalsIgnoreCase("sum")) {
        coalesce(i);
      }
    }
  }

  private boolean comparesDistinct(int from) {
    Token before = tokens.get(from - 2);
    return tokens.get(from - 1).is("DISTINCT") && (before.is("IS") || before.is("NOT"));
  }

  private boolean startsClause(int from, int bracket) {
    if (comparesDistinct(from)) {
      return false;
    }
    if (bracket < 0) {
      return !tokens.get(0).is("COPY");
    }
    return !tokens.get(bracket - 1).isAny(FUNCTIONS_WITH_FROM)
        || tokens.get(bracket + 1).isAny(QUERY_STARTS);
  }

  /** DuckDB reads a string there as a table or file, which a JDBC client's value must never be. */
  private void refuseNumberedTable(int index, boolean atTable) {
    int before = index - 1;
    while (tokens.get(before).is("(")) {
      before--;
    }
    Token token = tokens.get(index);
    if ((atTable || tokens.get(before).isAny(TABLE_STATEMENTS) || tokens.get(before).is("USING"))
        && token.value().matches("\\d+")) {
      throw tokens.span(token).error("a numbered parameter is a value, and names no table");
    }
  }

  private String placeholder(Token token) {
    if (token.is("?")) {
      return " $q" + token.start() + " ";
    }
    Object value = tokens.script().parameters().get(Sql.fold(token.value()));
    if (value == null) {
      throw tokens
          .span(token)
          .error(
              "the parameter $" + token.value() + " has no value",
              "Give it one with --param " + token.value() + "=VALUE.");
    }
    return " " + Sql.literal(value) + " ";
  }

  private void quoted(int index, boolean atTable, int bracket) {
    Token token = tokens.get(index);
    Token before = tokens.get(index - 1);
    Token after = tokens.get(index + 1);
    boolean string = token.type() == Token.Type.STRING;
    boolean described = string && before.isAny(TABLE_STATEMENTS);
    if ((atTable || described) && FileNames.isFile(token.value()) && !after.is(".")) {
      String table = files.apply(token.value(), tokens.span(token));
      boolean aliased =
          before.is(":") || (after.isName() && !after.isAny(CLAUSES) && !after.isAny(AFTER_TABLE));
      String alias = FileNames.alias(token.value());
      if (described) {
        table = "(FROM " + table + ")";
      } else if (!aliased && !alias.isEmpty()) {
        table += " AS " + Sql.name(alias);
      }
      replace(token.start(), token.end(), " " + table + " ");
    } else if (string && (atTable || namesFile(index, bracket)) && !token.value().contains("://")) {
      replace(token.start(), token.end(), Sql.string(absolute(token, atTable)));
    }
  }

  private boolean namesFile(int index, int bracket) {
    Token before = tokens.get(index - 1);
    if (bracket >= 0) {
      int call = tokens.get(bracket).is("[") ? bracket - 2 : bracket - 1;
      boolean first = index == bracket + 1 || tokens.get(bracket).is("[");
      return first && tokens.get(call).isAny(READERS);
    }
    Token verb = tokens.get(0);
    return (verb.is("COPY") && (before.is("TO") || before.is("FROM")))
        || (verb.is("ATTACH") && !tokens.get(index).value().contains(":"))
        || ((verb.is("EXPORT") || verb.is("IMPORT")) && before.is("DATABASE"));
  }

  private String absolute(Token token, boolean mayBeTable) {
    String name = token.value();
    if (name.isEmpty() || name.startsWith("~") || (mayBeTable && !name.contains("."))) {
      return name;
    }
    try {
      return tokens.script().folder().resolve(name).toString();
    } catch (InvalidPathException invalid) {
      throw tokens.span(token).error("this is not a file name: " + invalid.getReason());
    }
  }

  private void coalesce(int index) {
    if (!tokens.get(index + 1).is("(") || tokens.get(index - 1).is(".")) {
      return;
    }
    int last = tokens.closing(index + 1);
    if (tokens.get(last + 1).is("AS") && tokens.get(last + 2).is("(")) {
      return;
    }
    for (String clause : List.of("FILTER", "OVER")) {
      if (tokens.get(last + 1).is(clause)) {
        last = tokens.closing(last + 2);
      }
    }
    replace(tokens.get(index).start(), tokens.get(index).start(), "coalesce(");
    replace(tokens.get(last).end(), tokens.get(last).end(), ", 0)");
  }
}
