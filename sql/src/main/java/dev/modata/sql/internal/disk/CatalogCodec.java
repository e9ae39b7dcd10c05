package dev.modata.sql.internal.disk;

import dev.modata.sql.internal.catalog.Catalog;
import dev.modata.sql.internal.catalog.Definition;
import dev.modata.sql.internal.catalog.Field;
import dev.modata.sql.internal.catalog.Goal;
import dev.modata.sql.internal.catalog.Origin;
import dev.modata.sql.internal.catalog.Revision;
import dev.modata.sql.internal.catalog.SymbolicTable;
import dev.modata.sql.internal.syntax.Json;
import dev.modata.sql.internal.syntax.Place;
import dev.modata.sql.internal.syntax.Sql;
import dev.modata.sql.internal.syntax.SqlText;
import dev.modata.sql.internal.tree.Family;
import dev.modata.sql.internal.tree.Rel;
import dev.modata.sql.internal.tree.SqlType;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * Writes a catalog as JSON arrays, and reads it back. This and {@link TreeCodec} define the file
 * format: any change to what they write needs a new format number.
 */
final class CatalogCodec {
  private CatalogCodec() {}

  static String write(Catalog catalog) {
    TreeCodec.Writer trees = new TreeCodec.Writer();
    List<Object> declared = new ArrayList<>();
    catalog.declared().values().forEach(unknown -> declared.add(trees.id(unknown)));
    List<Object> functions = new ArrayList<>();
    catalog
        .functions()
        .values()
        .forEach(
            function ->
                functions.add(
                    List.of(trees.ids(function.parameters()), trees.id(function.results()))));
    List<Object> tables = new ArrayList<>();
    catalog.tables().values().forEach(table -> tables.add(write(table, trees)));
    List<Object> definitions =
        List.of(write(catalog.views()), write(catalog.macros()), write(catalog.tableMacros()));
    return Json.write(
        List.of(
            trees.entries(),
            declared,
            functions,
            tables,
            definitions,
            write(catalog.goals()),
            catalog.hasCollations()));
  }

  static void read(String json, Catalog catalog, Place place) {
    Items all = new Items((List<?>) Json.read(json));
    TreeCodec.Reader trees = new TreeCodec.Reader(all.items(), place);
    for (Family unknown : trees.all(all.items(), Family.class)) {
      catalog.declared().put(Sql.fold(unknown.name()), unknown);
    }
    for (Items function : all.lists()) {
      List<SqlType> parameters = trees.all(function.items(), SqlType.class);
      Family results = trees.one(function, Family.class);
      catalog.functions().put(Sql.fold(results.name()), new Catalog.Signature(parameters, results));
    }
    for (Items stored : all.lists()) {
      SymbolicTable table = table(stored, trees);
      catalog.tables().put(Sql.fold(table.name()), table);
    }
    Items definitions = all.items();
    for (Map<String, Definition> kind :
        List.of(catalog.views(), catalog.macros(), catalog.tableMacros())) {
      kind.putAll(definitions(definitions.lists(), place));
    }
    all.lists().forEach(goal -> catalog.addGoal(goal(goal)));
    if (all.flag()) {
      catalog.noteCollation();
    }
  }

  private static Object write(SymbolicTable table, TreeCodec.Writer trees) {
    return List.of(
        table.name(),
        table.fields().stream()
            .map(field -> List.of(field.name(), trees.id(field.type()), field.fallback()))
            .toList(),
        table.primaryKey(),
        trees.ids(table.parts()),
        write(table.constraints()),
        table.revisions().stream()
            .map(
                revision ->
                    List.of(revision.line(), revision.assigned(), trees.ids(revision.parts())))
            .toList());
  }

  private static SymbolicTable table(Items stored, TreeCodec.Reader trees) {
    String name = stored.string();
    List<Field> fields =
        stored.lists().stream()
            .map(
                field -> new Field(field.string(), trees.one(field, SqlType.class), field.string()))
            .toList();
    SymbolicTable table = new SymbolicTable(name, fields);
    table.setPrimaryKey(stored.strings());
    table.setParts(trees.all(stored.items(), Rel.class));
    stored.lists().forEach(constraint -> table.constrain(goal(constraint)));
    for (Items revision : stored.lists()) {
      table
          .revisions()
          .add(
              new Revision(
                  revision.number(),
                  revision.strings().stream().map(Integer::valueOf).toList(),
                  trees.all(revision.items(), Rel.class)));
    }
    return table;
  }

  private static Object write(Collection<Goal> goals) {
    List<Object> written = new ArrayList<>();
    for (Goal goal : goals) {
      SqlText key = goal.key();
      Origin origin = goal.origin();
      written.add(
          List.of(
              origin.file(),
              origin.line(),
              origin.source(),
              goal.name(),
              goal.sense().name(),
              goal.query().sql(),
              goal.query().context().name(),
              key == null ? "" : key.sql()));
    }
    return written;
  }

  private static Goal goal(Items stored) {
    Origin origin = new Origin(stored.string(), stored.number(), stored.string());
    String name = stored.string();
    Goal.Sense sense = Goal.Sense.valueOf(stored.string());
    SqlText query =
        SqlText.generated(stored.string(), origin.place())
            .in(SqlText.Context.valueOf(stored.string()));
    String key = stored.string();
    return new Goal(
        name, sense, query, key.isEmpty() ? null : SqlText.generated(key, query), origin);
  }

  private static Object write(Map<String, Definition> definitions) {
    List<Object> written = new ArrayList<>();
    new TreeMap<>(definitions)
        .forEach(
            (name, definition) ->
                written.add(
                    List.of(
                        name, definition.sql(), definition.names(), write(definition.defaults()))));
    return written;
  }

  private static Map<String, Definition> definitions(List<Items> stored, Place place) {
    Map<String, Definition> definitions = new HashMap<>();
    for (Items each : stored) {
      definitions.put(
          each.string(),
          new Definition(
              SqlText.generated(each.string(), place),
              each.strings(),
              definitions(each.lists(), place)));
    }
    return definitions;
  }
}
