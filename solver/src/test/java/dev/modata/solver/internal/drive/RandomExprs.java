package dev.modata.solver.internal.drive;

import static dev.modata.logic.internal.normal.Exprs.and;
import static dev.modata.logic.internal.normal.Exprs.atMost;
import static dev.modata.logic.internal.normal.Exprs.constant;
import static dev.modata.logic.internal.normal.Exprs.equal;
import static dev.modata.logic.internal.normal.Exprs.not;

import dev.modata.logic.Rational;
import dev.modata.logic.internal.normal.Column;
import dev.modata.logic.internal.normal.Expr;
import dev.modata.logic.internal.normal.Exprs;
import dev.modata.logic.internal.normal.Row;
import dev.modata.logic.internal.normal.Unknowns;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;

/** Random expressions in normal form, rich in the shapes that grounding treats apart. */
final class RandomExprs {
  /** Known columns, and perhaps an unknown cell in each row. */
  private record Table(int size, List<Column> columns, Unknowns cells) {}

  private record Alias(Row row, Table table) {}

  final List<Unknowns> families = new ArrayList<>();
  private final List<Table> tables = new ArrayList<>();
  private final List<Alias> scope = new ArrayList<>();
  private final Random random;
  private final boolean huge;

  RandomExprs(long seed, int mostRows) {
    random = new Random(seed * 104_729L);
    huge = random.nextInt(6) == 0;
    families.add(new Unknowns("x", 2, Unknowns.Range.integers(-1, 3)));
    families.add(
        switch (random.nextInt(4)) {
          case 0 -> new Unknowns("times", 3, Unknowns.Range.integers(0, 2));
          case 1 -> new Unknowns("cell", 2, Unknowns.Range.integers(-1, 3));
          default -> new Unknowns("pick", 4, Unknowns.Range.BOOLEAN);
        });
    tables.add(table(families.get(1).size(), families.get(1)));
    tables.add(table(1 + random.nextInt(mostRows), null));
    tables.add(table(1 + random.nextInt(mostRows), null));
  }

  private Table table(int size, Unknowns cells) {
    List<Column> columns = new ArrayList<>();
    for (int j = 0; j < 3; j++) {
      Rational[] values = new Rational[size];
      int denominator = j == 2 && random.nextBoolean() ? 2 : 1;
      int step = 1 + random.nextInt(2);
      for (int i = 0; i < size; i++) {
        values[i] = Rational.of(j == 0 ? (long) step * i - 1 : random.nextInt(7) - 2, denominator);
        if (huge && j > 0 && random.nextInt(4) == 0) {
          values[i] = values[i].multiply(Rational.of(1L << (30 + 15 * random.nextInt(3))));
        }
      }
      columns.add(Column.of(values));
    }
    return new Table(size, columns, cells);
  }

  private <T> T any(List<T> options) {
    return options.get(random.nextInt(options.size()));
  }

  private Alias latest() {
    return random.nextInt(3) > 0 ? scope.get(scope.size() - 1) : any(scope);
  }

  private Expr field(Alias alias) {
    return Exprs.field(alias.row, any(alias.table.columns));
  }

  private Expr cell(Alias alias) {
    return Exprs.unknown(alias.table.cells, Exprs.position(alias.row));
  }

  private Expr known() {
    return scope.isEmpty() || random.nextInt(5) == 0
        ? constant(Rational.of(random.nextInt(9) - 3, random.nextInt(8) == 0 ? 2 : 1))
        : field(latest());
  }

  /** Chooses between a family's first two members, at times by the data. */
  private Expr index() {
    return scope.isEmpty() || random.nextInt(4) > 0
        ? constant(random.nextInt(2))
        : Exprs.ifThenElse(
            atMost(field(latest()), constant(1)), constant(random.nextInt(2)), Exprs.ONE);
  }

  private Expr unknown() {
    List<Alias> symbolic = scope.stream().filter(alias -> alias.table.cells != null).toList();
    Expr unknown =
        !symbolic.isEmpty() && random.nextInt(5) > 0
            ? cell(any(symbolic))
            : Exprs.unknown(any(families), index());
    return switch (random.nextInt(10)) {
      case 0 -> Exprs.add(unknown, constant(1));
      case 1 -> Exprs.multiply(constant(Rational.of(random.nextInt(5) - 2, 2)), unknown);
      default -> unknown;
    };
  }

  Expr number(int depth) {
    return switch (depth == 0 ? random.nextInt(4) : random.nextInt(15)) {
      case 0, 1 -> known();
      case 2 -> unknown();
      case 3 -> Exprs.multiply(known(), unknown());
      case 4 -> Exprs.subtract(number(depth - 1), number(depth - 1));
      case 5 -> Exprs.ifThenElse(condition(depth - 1), number(depth - 1), number(0));
      case 6 -> Exprs.floor(Exprs.divide(number(depth - 1), known()));
      case 7 -> Exprs.abs(Exprs.subtract(number(depth - 1), known()));
      case 9 -> Exprs.negate(Exprs.abs(Exprs.subtract(unknown(), known())));
      case 8 ->
          Exprs.max(List.of(each(depth - 1, 1), each(0, 1)).subList(0, 1 + random.nextInt(2)));
      default -> Exprs.sum(List.of(each(depth - 1, 1)));
    };
  }

  Expr condition(int depth) {
    return switch (depth == 0 ? random.nextInt(8) - 1 : 6 + random.nextInt(14)) {
      case -1 -> among(known());
      case 0, 1 -> equal(known(), unknown());
      case 2 -> atMost(known(), unknown());
      case 3 -> Exprs.less(unknown(), known());
      case 4 -> equal(known(), known());
      case 5 -> not(condition(0));
      case 6, 7, 8, 9 -> atMost(number(depth), number(random.nextInt(4) == 0 ? depth : 0));
      case 10 -> Exprs.or(condition(depth - 1), condition(depth - 1));
      case 11 -> equal(number(depth), number(0));
      case 12 -> distinct(depth - 1);
      case 13 -> repeatedKey();
      default -> {
        Expr each = each(depth - 1, 0);
        Expr exists = Exprs.exists(each.rows(), each.where());
        yield random.nextBoolean() ? exists : not(exists);
      }
    };
  }

  private Expr among(Expr value) {
    Alias slot = new Alias(new Row(tables.get(0).size), tables.get(0));
    Expr filter = random.nextBoolean() ? Exprs.TRUE : atMost(field(slot), constant(2));
    Expr inSlots = Exprs.exists(List.of(slot.row), and(filter, equal(value, cell(slot))));
    return switch (random.nextInt(3)) {
      case 0 -> inSlots;
      case 1 -> Exprs.or(equal(value, unknown()), inSlots);
      default -> Exprs.or(equal(value, unknown()), equal(unknown(), value));
    };
  }

  private Expr distinct(int depth) {
    Expr distinct = Exprs.distinct(List.of(each(depth, 1 + random.nextInt(2))));
    return random.nextInt(4) == 0 ? not(distinct) : distinct;
  }

  private Expr repeatedKey() {
    Table table = tables.get(0);
    Alias a = new Alias(new Row(table.size), table);
    Alias b = new Alias(new Row(table.size), table);
    Column order = any(table.columns);
    Expr apart = Exprs.less(Exprs.field(a.row, order), Exprs.field(b.row, order));
    return not(Exprs.exists(List.of(a.row, b.row), and(apart, equal(cell(a), cell(b)))));
  }

  /** Slots that each look up their own cell in one table, as a portfolio does. */
  Expr lookups() {
    Alias slot = new Alias(new Row(tables.get(0).size), tables.get(0));
    Alias data = new Alias(new Row(tables.get(1).size), tables.get(1));
    Expr where = equal(cell(slot), Exprs.field(data.row, data.table.columns.get(0)));
    if (random.nextBoolean()) {
      where = and(where, equal(field(data), Exprs.unknown(families.get(0))));
    }
    Expr listed = not(Exprs.exists(List.of(slot.row), not(Exprs.exists(List.of(data.row), where))));
    Expr total = Exprs.sum(List.of(slot.row, data.row), where, field(data));
    return and(listed, random.nextBoolean() ? repeatedKey() : Exprs.TRUE, atMost(total, number(0)));
  }

  private Expr each(int depth, int width) {
    int outer = scope.size();
    List<Row> rows = new ArrayList<>();
    List<Expr> conjuncts = new ArrayList<>();
    for (int count = 1 + random.nextInt(5) / 3 + random.nextInt(12) / 11; count > 0; count--) {
      Table table = any(tables);
      Alias alias = new Alias(new Row(table.size), table);
      if (!scope.isEmpty() && random.nextInt(3) == 0) {
        conjuncts.add(equal(field(alias), field(any(scope))));
      }
      if (table.cells != null && random.nextBoolean()) {
        conjuncts.add(atMost(Exprs.ONE, cell(alias)));
      }
      scope.add(alias);
      rows.add(alias.row);
      for (int i = random.nextInt(5) / 2 + (width == 0 ? 1 : 0); i > 0; i--) {
        conjuncts.add(condition(random.nextInt(3) == 0 ? depth : 0));
      }
    }
    List<Expr> values = new ArrayList<>();
    for (int i = 0; i < width; i++) {
      values.add(number(random.nextInt(3) == 0 ? depth : 0));
    }
    scope.subList(outer, scope.size()).clear();
    return Exprs.each(rows, and(conjuncts), values);
  }
}
