package dev.modata.sql.generate.internal.schema;

import dev.modata.sql.Script;
import dev.modata.sql.generate.internal.schema.PgConstraint.Role;
import dev.modata.sql.internal.syntax.Span;
import dev.modata.sql.internal.syntax.Token;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Follows a file's statements in order. */
public final class SchemaReader {
  private static final Set<String> HARMLESS =
      words(
          "abort analyze begin checkpoint cluster comment commit deallocate discard end explain"
              + " grant listen lock notify prepare reassign refresh reindex release reset revoke savepoint"
              + " security show start vacuum");
  private static final Set<String> OTHER_OBJECTS =
      words(
          "access aggregate cast collation conversion database default event extension foreign"
              + " group language materialized operator policy procedural procedure publication"
              + " recursive role sequence server statistics subscription tablespace temp"
              + " temporary global local text transform trusted user view");

  private final Schema schema = Schema.empty();
  private final Problems problems;
  private final GivenRows givenRows;
  private final TableReader tables;

  /** Where the unlisted tables were made that end with their session. */
  private final Set<Span> temporary = new HashSet<>();

  private SchemaReader(Problems problems) {
    this.problems = problems;
    givenRows = new GivenRows(schema, problems);
    tables = new TableReader(schema);
  }

  private static Set<String> words(String text) {
    return Set.of(text.split(" ", -1));
  }

  /** Reads all that it can. What it cannot goes to the problems. */
  public static Schema read(Script script, Problems problems) {
    SchemaReader reader = new SchemaReader(problems);
    problems.attempt(() -> PsqlSplitter.statements(Span.of(script)).forEach(reader::attempt));
    reader
        .schema
        .unlisted()
        .all()
        .forEach(
            (name, place) -> {
              if (!reader.temporary.contains(place)) {
                problems.warn(
                    place, name.get(1) + " does not list its columns, so it gets no rows");
              }
            });
    if (reader.schema.all().isEmpty() && problems.isEmpty()) {
      problems.add(Span.of(script, 0, 0).error("the file creates no table"));
    }
    return reader.schema;
  }

  private void attempt(DdlCursor in) {
    DdlCursor heading = in.copy().until("(", "add", "references");
    if (!problems.attempt(() -> statement(in))) {
      Set<String> names = heading.rest().stream().map(Token::value).collect(Collectors.toSet());
      schema.all().forEach(table -> table.root().unreadable |= names.contains(table.name));
    }
  }

  private void statement(DdlCursor in) {
    Span place = in.here();
    Token first = in.next();
    switch (first.type() == Token.Type.WORD ? first.value() : "") {
      case "create" -> create(in);
      case "alter" -> alter(in);
      case "drop" -> drop(in);
      case "set" -> set(in);
      case "do" -> DoBlocks.follow(in, place, this::stepOfBlock, problems);
      case "copy" -> givenRows.copy(in);
      case "insert" -> {
        in.expect("into");
        givenRows.insert(in);
      }
      case "update" -> givenRows.update(in);
      case "delete" -> {
        in.expect("from");
        givenRows.remove(in, !in.copy().skipPast("where"));
      }
      case "truncate" -> {
        in.accept("table");
        in.split(",").forEach(table -> givenRows.remove(table, true));
      }
      case "with", "merge", "call", "execute" -> {
        givenRows.doubt(in.copy());
        refuseHiddenStatement(in);
        problems.warn(
            place, "generate cannot tell what this statement does, and goes on without it");
      }
      case "select" -> {
        if (in.rest().stream().anyMatch(token -> token.is("setval") || token.is("nextval"))) {
          givenRows.noteSequenceMoved();
        }
        DdlCursor target = in.copy();
        if (target.skipPast("into")) {
          boolean passing = target.acceptAny("temp", "temporary");
          target.accept("unlogged");
          target.accept("table");
          unlist(target, passing);
        }
        refuseHiddenStatement(in);
      }
      default -> {
        if (first.type() != Token.Type.WORD || !HARMLESS.contains(first.value())) {
          throw place.error("generate cannot follow a statement that starts with " + place.text());
        }
        refuseHiddenStatement(in);
      }
    }
  }

  /** A missing semicolon must not make a table or a constraint vanish in a skipped statement. */
  private static void refuseHiddenStatement(DdlCursor in) {
    for (; !in.done(); in.skip()) {
      if (in.sees("create", "table") || in.sees("alter", "table") || in.sees("create", "unique")) {
        throw in.expected("a semicolon");
      }
    }
  }

  private void create(DdlCursor in) {
    in.accept("or", "replace");
    in.acceptAny("unlogged", "constraint");
    boolean unique = in.accept("unique");
    if (in.accept("table")) {
      tables.create(in);
    } else if (in.accept("temp", "table") || in.accept("temporary", "table")) {
      in.accept("if", "not", "exists");
      unlist(in, true);
      refuseHiddenStatement(in);
    } else if (in.accept("index")) {
      index(unique, in);
    } else if (in.accept("schema")) {
      createSchema(in);
    } else if (in.accept("type")) {
      UserTypes.createType(in, schema);
    } else if (in.accept("domain")) {
      UserTypes.createDomain(in, schema);
    } else if (in.accept("trigger")) {
      Triggers.readTrigger(in, schema);
    } else if (in.accept("rule")) {
      Triggers.readRule(in, schema);
    } else if (in.accept("function")) {
      List<String> name = in.path();
      schema.routines().define(name, in.copy(), schema);
      if (in.skipPast("as") && in.peek().type() == Token.Type.STRING) {
        schema.functions().put(name, in);
      }
    } else if (OTHER_OBJECTS.contains(in.peek().value())) {
      refuseHiddenStatement(in);
    } else {
      throw in.expected("TABLE, INDEX or another kind of object");
    }
  }

  /**
   * Notes a table whose columns are not read, so that later statements about it are passed over.
   */
  private void unlist(DdlCursor name, boolean isTemporary) {
    Span place = name.here();
    if (isTemporary) {
      temporary.add(place);
    }
    schema.unlisted().put(name.path(), place);
  }

  private void index(boolean unique, DdlCursor in) {
    in.accept("concurrently");
    in.accept("if", "not", "exists");
    Span place = in.here();
    String name = in.sees("on") ? "" : in.name();
    in.expect("on");
    in.accept("only");
    // An index on anything else is on a materialized view.
    PgTable table = schema.tables().find(in.path());
    refuseHiddenStatement(in.copy());
    if (table != null) {
      new ConstraintReader(schema, table).index(unique, name, place, in);
    }
  }

  private void alter(DdlCursor in) {
    refuseHiddenStatement(in.copy());
    if (in.accept("table")) {
      tables.alter(in);
    } else if (in.acceptAny("type", "domain")) {
      UserTypes.alter(in, schema);
    } else if (in.accept("sequence") && !in.copy().skipPast("owned")) {
      givenRows.noteSequenceMoved();
    } else if (in.accept("schema") && in.peek(1).is("rename")) {
      throw in.place().error("generate cannot follow the renaming of a schema");
    }
  }

  private void drop(DdlCursor in) {
    refuseHiddenStatement(in.copy());
    String what = in.next().value();
    in.accept("concurrently");
    in.accept("if", "exists");
    for (DdlCursor item : in.split(",")) {
      switch (what) {
        case "table" -> {
          List<String> path = item.path();
          Span unlisted = schema.unlisted().find(path);
          if (unlisted != null) {
            schema.unlisted().remove(unlisted);
          } else {
            Optional.ofNullable(schema.tables().find(path)).ifPresent(schema::drop);
          }
        }
        case "function" -> schema.routines().drop(item.lastName());
        case "schema" -> {
          String name = item.name();
          schema.all().stream()
              .filter(table -> name.equals(table.schema.isEmpty() ? "public" : table.schema))
              .forEach(schema::drop);
        }
        case "index" -> {
          List<String> path = item.path();
          for (PgTable table : schema.all()) {
            List<String> beside = new ArrayList<>(path);
            String name = beside.set(path.size() - 1, table.name);
            if (schema.tables().find(beside) == table) {
              forget(table, name, Set.of(Role.UNIQUE, Role.INDEX));
            }
          }
        }
        case "trigger", "rule" -> {
          String name = item.name();
          item.expect("on");
          PgTable table = schema.tables().find(item.path());
          if (table != null) {
            forget(table, name, Set.of(what.equals("rule") ? Role.RULE : Role.TRIGGER));
          }
        }
        default -> {}
      }
    }
  }

  private static void forget(PgTable table, String name, Set<Role> roles) {
    table.constraints.removeIf(each -> roles.contains(each.role()) && each.name().equals(name));
  }

  private void set(DdlCursor in) {
    refuseHiddenStatement(in.copy());
    in.acceptAny("local", "session");
    if (in.accept("schema") || (in.accept("search_path") && in.acceptAny("to", "="))) {
      schema.setSearchPath(
          in.split(",").stream()
              .map(item -> item.peek().value())
              .filter(name -> !Set.of("", "$user", "pg_catalog", "default").contains(name))
              .toList());
    }
  }

  /** A block's data steps may or may not run, and may read its variables. */
  private void stepOfBlock(DdlCursor step, boolean certain) {
    if (certain && step.seesAny("create", "alter", "drop", "grant", "revoke", "comment")) {
      statement(step);
    } else {
      givenRows.doubt(step);
    }
  }

  /** The objects that follow a schema's name are made in it. */
  private void createSchema(DdlCursor in) {
    in.accept("if", "not", "exists");
    in.accept("authorization");
    List<String> outer = schema.searchPath();
    schema.setSearchPath(Stream.concat(Stream.of(in.name()), outer.stream()).toList());
    try {
      for (in.until("create"); in.accept("create"); ) {
        DdlCursor element = in.until("create", "grant");
        in.until("create");
        create(element);
      }
    } finally {
      schema.setSearchPath(outer);
    }
  }
}
