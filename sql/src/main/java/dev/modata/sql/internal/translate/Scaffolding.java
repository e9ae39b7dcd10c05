package dev.modata.sql.internal.translate;

import dev.modata.logic.internal.normal.Unknowns;
import dev.modata.sql.internal.db.Database;
import dev.modata.sql.internal.print.Precision;
import dev.modata.sql.internal.print.Printer;
import dev.modata.sql.internal.tree.Family;
import dev.modata.sql.internal.tree.Rel;
import dev.modata.sql.internal.tree.Rewrite;
import dev.modata.sql.internal.tree.Scalar;
import dev.modata.sql.internal.tree.Scalar.Op;
import dev.modata.sql.internal.tree.Scalars;
import dev.modata.sql.internal.tree.Snapshot;
import dev.modata.sql.internal.tree.SqlType;
import dev.modata.sql.internal.tree.Var;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What a translation makes for itself: tables of known rows, which last until they are fetched, and
 * helper unknowns. Each helper has a definition that can be met whatever the script's unknowns are,
 * so a goal that is given the definitions of its helpers keeps just its own solutions.
 */
final class Scaffolding implements AutoCloseable {
  /** The blocks of closed windows and recursions, whose helpers all their readers share. */
  final Map<Object, List<Rel.Select>> shared = new HashMap<>();

  private final Database database;
  private final List<String> tables = new ArrayList<>();
  private final Map<Family, Scalar> definitions = new LinkedHashMap<>();

  Scaffolding(Database database) {
    this.database = database;
  }

  /** Returns the rows of a closed, known relation, computed once. */
  Rel.Frozen freeze(Rel known) {
    String name = database.newName();
    long size =
        Precision.attempt(precision -> database.create(name, new Printer(precision).stored(known)));
    tables.add(name);
    List<Var> columns = new ArrayList<>(List.of(new Var(SqlType.BIGINT, false)));
    known.columns().forEach(column -> columns.add(new Var(column.type(), false)));
    return new Rel.Frozen(new Snapshot(name, Snapshot.size(size)), (int) size, columns);
  }

  long count(Rel known) {
    return ask(known, "count(*)");
  }

  /** Returns the total of the one column of a known relation, which holds whole numbers. */
  long total(Rel known) {
    return ask(known, "coalesce(sum(#1::HUGEINT), 0)::BIGINT");
  }

  private long ask(Rel known, String aggregate) {
    return Precision.attempt(
        precision ->
            database.count("SELECT " + aggregate + " FROM " + new Printer(precision).from(known)));
  }

  List<List<@Nullable Object>> rows(Rel known) {
    return database.rows(new Printer(Precision.MACHINE).stored(known));
  }

  /** Returns helpers that only their definition limits. */
  static Family helpers(SqlType type, int size) {
    return new Family(
        "helper",
        type,
        switch (type.kind()) {
          case BOOLEAN, NULL -> Unknowns.Range.BOOLEAN;
          case FRACTION -> Unknowns.Range.REALS;
          default -> Unknowns.Range.INTEGERS;
        },
        size);
  }

  /** Defines helpers by a flat, closed condition. */
  void define(Family helpers, Scalar condition) {
    definitions.put(helpers, condition);
  }

  /** Defines the helper of each row of a table to equal a value, unless that is NULL. */
  void define(Rel table, Scalar helper, Scalar value) {
    Scalar differs = Scalars.not(Scalars.test(Op.EQUAL, helper, value));
    define(
        helper.family(),
        Scalars.not(
            Flattener.exists(
                List.of(Rel.select(List.of(table), List.of(), List.of())), cells -> differs)));
  }

  Scalar definition(Family helpers) {
    return Objects.requireNonNull(definitions.get(helpers));
  }

  /** Returns the helpers that an expression reads, and those that their definitions read. */
  Set<Family> under(Scalar root) {
    Set<Family> found = new LinkedHashSet<>();
    if (!definitions.isEmpty()) {
      new Rewrite() {
        @Override
        protected Scalar change(Scalar s) {
          if (s.is(Op.MEMBER) && definitions.containsKey(s.family()) && found.add(s.family())) {
            apply(definition(s.family()));
          }
          return s.isSymbolic() ? descend(s) : s;
        }
      }.apply(root);
    }
    return found;
  }

  @Override
  public void close() {
    tables.forEach(name -> database.cleanUp("DROP TABLE " + name));
  }
}
