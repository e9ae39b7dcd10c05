package dev.modata.sql.internal.disk;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.normal.Unknowns;
import dev.modata.sql.internal.syntax.Place;
import dev.modata.sql.internal.tree.Aggregate;
import dev.modata.sql.internal.tree.Family;
import dev.modata.sql.internal.tree.Rel;
import dev.modata.sql.internal.tree.Scalar;
import dev.modata.sql.internal.tree.Scalar.Op;
import dev.modata.sql.internal.tree.Snapshot;
import dev.modata.sql.internal.tree.SqlType;
import dev.modata.sql.internal.tree.SqlType.Kind;
import dev.modata.sql.internal.tree.Template;
import dev.modata.sql.internal.tree.Var;
import dev.modata.sql.internal.tree.Window;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Bound trees as a list of entries. An entry starts with a tag and names earlier entries by their
 * positions, so what is shared stays shared; position -1 is nothing.
 */
final class TreeCodec {
  private TreeCodec() {}

  /** Gives each object an entry. */
  static final class Writer {
    private final List<Object> entries = new ArrayList<>();
    private final Map<Object, Integer> ids = new HashMap<>();

    List<Object> entries() {
      return entries;
    }

    List<Integer> ids(List<?> objects) {
      return objects.stream().map(this::id).toList();
    }

    int id(@Nullable Object object) {
      if (object == null) {
        return -1;
      }
      Integer id = ids.get(object);
      if (id == null) {
        List<?> entry = object instanceof Rel rel ? entry(rel) : entry(object);
        id = entries.size();
        entries.add(entry);
        ids.put(object, id);
      }
      return id;
    }

    private List<?> entry(Object object) {
      if (object instanceof Scalar s) {
        // A subquery's payload is only a hint from flattening.
        int payload = s.hasRel() ? -1 : id(s.payload());
        return List.of(
            "scalar",
            s.op().name(),
            id(s.type()),
            ids(s.args()),
            payload,
            id(s.hasRel() ? s.rel() : null));
      }
      if (object instanceof SqlType type) {
        return List.of("type", type.kind().name(), type.sql(), type.scale(), type.labels());
      }
      if (object instanceof Var column) {
        return List.of("column", id(column.type()), column.varies());
      }
      if (object instanceof Family family) {
        Unknowns.Range range = family.range();
        return List.of(
            "family",
            family.name(),
            id(family.type()),
            range.integer(),
            id(range.low()),
            id(range.high()),
            range.softEnds(),
            family.size());
      }
      if (object instanceof Snapshot snapshot) {
        return List.of("snapshot", snapshot.table(), snapshot.size());
      }
      if (object instanceof Aggregate call) {
        return List.of(
            "aggregate",
            call.type().name(),
            ids(call.operands()),
            id(call.filter()),
            call.distinct(),
            id(call.template()));
      }
      if (object instanceof Window window) {
        Window.Extent frame = window.frame();
        return List.of(
            "window",
            window.verb().name(),
            window.distinct(),
            window.skipsNulls(),
            window.partitions(),
            ids(window.order()),
            frame.measure().name(),
            id(frame.start()),
            id(frame.end()),
            frame.exclusion().name());
      }
      if (object instanceof Window.Direction direction) {
        return List.of("direction", direction.descending(), direction.nullsFirst());
      }
      if (object instanceof Long offset) {
        return List.of("offset", offset.toString());
      }
      if (object instanceof Template template) {
        return List.of("template", template.pieces());
      }
      return List.of(
          object instanceof Rational ? "number" : object instanceof Boolean ? "truth" : "text",
          object.toString());
    }

    private List<?> entry(Rel rel) {
      List<?> own;
      if (rel instanceof Rel.Select select) {
        own = List.of("select", select.where().size());
      } else if (rel instanceof Rel.Frozen frozen) {
        own = List.of("frozen", id(frozen.snapshot()), frozen.size());
      } else if (rel instanceof Rel.Stored stored) {
        own = List.of("stored", id(stored.definition()));
      } else if (rel instanceof Rel.Outer outer) {
        own = List.of("outer", outer.isFull());
      } else if (rel instanceof Rel.Group group) {
        own = List.of("group", ids(group.keys()), ids(group.aggregates()));
      } else if (rel instanceof Rel.Recursive recursion) {
        own = List.of("recursive", id(recursion.previous()), recursion.keepsAll());
      } else if (rel instanceof Rel.Previous) {
        own = List.of("previous");
      } else if (rel instanceof Rel.Union) {
        own = List.of("union");
      } else {
        own =
            List.of(
                rel instanceof Rel.Scan
                    ? "scan"
                    : rel instanceof Rel.Values ? "values" : "ordered");
      }
      return Rel.concat(
          List.of("relation", ids(rel.columns()), ids(rel.inputs()), ids(rel.scalars())), own);
    }
  }

  /** Makes the object of each entry. */
  static final class Reader {
    private final List<Object> objects = new ArrayList<>();
    private final Place place;

    Reader(Items entries, Place place) {
      this.place = place;
      while (entries.hasNext()) {
        objects.add(object(entries.items()));
      }
    }

    <T> T one(Items from, Class<T> type) {
      return type.cast(objects.get(from.number()));
    }

    private <T> @Nullable T optional(Items from, Class<T> type) {
      int id = from.number();
      return id < 0 ? null : type.cast(objects.get(id));
    }

    <T> List<T> all(Items ids, Class<T> type) {
      List<T> all = new ArrayList<>();
      while (ids.hasNext()) {
        all.add(one(ids, type));
      }
      return all;
    }

    private Object object(Items entry) {
      String tag = entry.string();
      return switch (tag) {
        case "scalar" ->
            new Scalar(
                Op.valueOf(entry.string()),
                one(entry, SqlType.class),
                all(entry.items(), Scalar.class),
                optional(entry, Object.class),
                optional(entry, Rel.class),
                null);
        case "type" ->
            new SqlType(
                Kind.valueOf(entry.string()), entry.string(), entry.number(), entry.strings());
        case "column" -> new Var(one(entry, SqlType.class), entry.flag());
        case "family" ->
            new Family(
                entry.string(),
                one(entry, SqlType.class),
                new Unknowns.Range(
                    entry.flag(),
                    optional(entry, Rational.class),
                    optional(entry, Rational.class),
                    entry.flag()),
                entry.number());
        case "snapshot" -> new Snapshot(entry.string(), entry.number());
        case "aggregate" ->
            new Aggregate(
                Aggregate.Type.valueOf(entry.string()),
                all(entry.items(), Var.class),
                one(entry, Var.class),
                entry.flag(),
                one(entry, Template.class),
                place);
        case "window" ->
            new Window(
                Window.Verb.valueOf(entry.string()),
                entry.flag(),
                entry.flag(),
                entry.number(),
                all(entry.items(), Window.Direction.class),
                new Window.Extent(
                    Window.Measure.valueOf(entry.string()),
                    optional(entry, Long.class),
                    optional(entry, Long.class),
                    Window.Exclusion.valueOf(entry.string())));
        case "direction" -> new Window.Direction(entry.flag(), entry.flag());
        case "offset" -> Long.valueOf(entry.string());
        case "template" -> new Template(entry.strings());
        case "number" -> Rational.parse(entry.string());
        case "truth" -> Boolean.valueOf(entry.string());
        case "text" -> entry.string();
        case "relation" ->
            relation(
                all(entry.items(), Var.class),
                all(entry.items(), Rel.class),
                all(entry.items(), Scalar.class),
                entry);
        default -> throw new IllegalArgumentException(tag);
      };
    }

    private Rel relation(List<Var> columns, List<Rel> inputs, List<Scalar> scalars, Items entry) {
      String tag = entry.string();
      return switch (tag) {
        case "select" -> {
          int conditions = entry.number();
          int firstCell = scalars.size() - columns.size();
          yield new Rel.Select(
              inputs,
              scalars.subList(0, conditions),
              scalars.subList(conditions, firstCell),
              scalars.subList(firstCell, scalars.size()),
              columns);
        }
        case "frozen" -> new Rel.Frozen(one(entry, Snapshot.class), entry.number(), columns);
        case "stored" -> new Rel.Stored(one(entry, Rel.class), columns);
        case "outer" -> new Rel.Outer(inputs.get(0), inputs.get(1), scalars.get(0), entry.flag());
        case "group" ->
            new Rel.Group(
                inputs.get(0),
                all(entry.items(), Var.class),
                all(entry.items(), Aggregate.class),
                columns);
        case "previous" -> new Rel.Previous(columns, true);
        case "recursive" ->
            new Rel.Recursive(
                inputs.get(0),
                inputs.get(1),
                one(entry, Rel.Previous.class),
                entry.flag(),
                columns,
                place);
        case "union" -> new Rel.Union(inputs, columns);
        case "scan" -> new Rel.Scan(scalars.get(0), columns, List.of(), List.of());
        case "values" -> new Rel.Values(scalars, columns);
        case "ordered" ->
            new Rel.Ordered(
                inputs.get(0),
                scalars.subList(0, columns.size()),
                scalars.get(columns.size()),
                columns);
        default -> throw new IllegalArgumentException(tag);
      };
    }
  }
}
