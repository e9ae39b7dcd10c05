package dev.modata.sql.generate.internal.solve;

import dev.modata.sql.Script;
import dev.modata.sql.generate.internal.plan.Scratch;
import dev.modata.sql.generate.internal.plan.Sheet;
import dev.modata.sql.generate.internal.rows.Wish;
import dev.modata.sql.generate.internal.schema.DdlCursor;
import dev.modata.sql.generate.internal.schema.PsqlSplitter;
import dev.modata.sql.internal.syntax.Span;
import dev.modata.sql.internal.syntax.Sql;
import dev.modata.sql.internal.syntax.Token;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The file of --with: assertions, and the views and macros that they use. */
public final class Assertions {
  /**
   * One ASSERT.
   *
   * @param bodies its condition, and the definitions that it uses
   * @param number its place among the assertions, from 0
   */
  record Assertion(String name, Span place, List<DdlCursor> bodies, int number) {
    /** Returns the text of its tokens of one sort. */
    Stream<String> texts(Token.Type sort) {
      return bodies.stream()
          .flatMap(body -> body.rest().stream())
          .filter(token -> token.type() == sort)
          .map(Token::value);
    }

    Set<String> names() {
      return Stream.concat(texts(Token.Type.WORD), texts(Token.Type.QUOTED))
          .map(Sql::fold)
          .collect(Collectors.toSet());
    }
  }

  private final Script script;
  private final List<Sheet> sheets;
  private final List<Assertion> all = new ArrayList<>();
  private final Map<String, DdlCursor> definitions = new LinkedHashMap<>();

  public Assertions(Script script, List<Sheet> sheets) {
    this.script = script;
    this.sheets = sheets;
    List<DdlCursor> statements = PsqlSplitter.statements(Span.of(script));
    for (DdlCursor statement : statements) {
      DdlCursor in = statement.copy();
      if (in.accept("create")) {
        in.accept("or", "replace");
        if (!in.acceptAny("view", "macro")) {
          throw in.expected("VIEW or MACRO");
        }
        definitions.put(Sql.fold(in.name()), statement);
      } else if (!in.sees("assert")) {
        throw in.here()
            .error(
                "expected ASSERT, CREATE VIEW or CREATE MACRO",
                "For a query that must return a row, write ASSERT EXISTS (query).");
      }
    }
    statements.stream().filter(statement -> statement.sees("assert")).forEach(this::read);
  }

  private void read(DdlCursor in) {
    Span place = in.place();
    in.next();
    String name = "line " + place.line();
    if (in.peek(1).is(":")) {
      name = in.here().text();
      in.next();
      in.next();
    }
    List<DdlCursor> bodies = new ArrayList<>(List.of(in));
    for (int i = 0; i < bodies.size(); i++) {
      for (Token token : bodies.get(i).rest()) {
        DdlCursor definition = token.isName() ? definitions.get(Sql.fold(token.value())) : null;
        if (definition != null && !bodies.contains(definition)) {
          bodies.add(definition);
        }
      }
    }
    all.add(new Assertion(name, place, bodies, all.size()));
  }

  List<Assertion> all() {
    return all;
  }

  /** Returns the tables that some assertions name. */
  List<Sheet> sheets(List<Assertion> assertions) {
    Set<String> names = names(assertions);
    return sheets.stream().filter(sheet -> names.contains(Sql.fold(sheet.table().name()))).toList();
  }

  private static Set<String> names(List<Assertion> assertions) {
    return assertions.stream().flatMap(each -> each.names().stream()).collect(Collectors.toSet());
  }

  /** Returns the table that a name such as schema.table stands for. */
  Optional<Sheet> sheet(List<String> path) {
    return sheets.stream()
        .filter(sheet -> sheet.table().name().equalsIgnoreCase(path.get(path.size() - 1)))
        .filter(
            sheet ->
                path.size() == 1
                    ? !alias(sheet).contains(".")
                    : schemaOf(sheet).equalsIgnoreCase(path.get(0)))
        .findFirst();
  }

  private static String schemaOf(Sheet sheet) {
    return sheet.table().schema().isEmpty() ? "public" : sheet.table().schema();
  }

  /** A table keeps its bare name unless it shares it, and is not the one in public. */
  private String alias(Sheet sheet) {
    String name = sheet.table().name();
    boolean shared =
        sheets.stream()
            .anyMatch(other -> other != sheet && other.table().name().equalsIgnoreCase(name));
    return shared && !schemaOf(sheet).equals("public") ? schemaOf(sheet) + "." + name : name;
  }

  /** Adds to a script the tables that some assertions read. */
  void show(List<Assertion> assertions, CellScript tables) {
    Set<String> names = names(assertions);
    sheets(assertions).forEach(sheet -> tables.show(sheet, alias(sheet), names));
  }

  /**
   * Returns the file with all but some assertions blanked out, so that errors keep their places.
   */
  Script only(List<Assertion> assertions) {
    String text = script.text();
    StringBuilder kept = new StringBuilder();
    text.chars().forEach(c -> kept.append(c == '\n' || c == '\r' ? (char) c : ' '));
    NavigableMap<Integer, Runnable> edits = new TreeMap<>();
    for (Assertion assertion : assertions) {
      for (DdlCursor body : assertion.bodies()) {
        Span place = body == assertion.bodies().get(0) ? assertion.place() : body.place();
        kept.replace(place.start(), place.end(), place.text());
        int end = place.end();
        edits.put(end, () -> kept.replace(end, text.startsWith(";", end) ? end + 1 : end, ";"));
        for (DdlCursor in = body.copy(); !in.done(); in.next()) {
          if (in.peek().isName() && in.peek(1).is(".") && in.peek(2).isName()) {
            int start = in.here().start();
            int last = in.peek(2).end();
            sheet(List.of(in.peek().value(), in.peek(2).value()))
                .map(sheet -> Sql.name(alias(sheet)))
                .map(name -> " ".repeat(Math.max(0, last - start - name.length())) + name)
                .ifPresent(name -> edits.put(start, () -> kept.replace(start, last, name)));
          }
        }
      }
    }
    edits.descendingMap().values().forEach(Runnable::run);
    return Script.of(script.name(), kept.toString(), script.folder());
  }

  /** Returns what the assertions suggest for single rows. */
  public List<Wish> wishes(Scratch scratch) {
    return all.stream()
        .flatMap(each -> new WishFinder(this, each, scratch).find().stream())
        .toList();
  }
}
