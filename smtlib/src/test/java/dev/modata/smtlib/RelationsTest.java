package dev.modata.smtlib;

import static dev.modata.smtlib.Solvers.modata;
import static dev.modata.smtlib.Solvers.z3Check;
import static org.assertj.core.api.Assertions.assertThat;

import dev.modata.solver.Engine;
import dev.modata.solver.Options;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Relations against their expansion into arithmetic, which Z3 decides. */
class RelationsTest {
  private static final String DECLARATIONS = "(declare-const x Int)(declare-const y Int)";

  private record Member(String guard, List<String> cells) {}

  /** A relation as text, and as the rows that it may hold. */
  private record Table(String text, int width, List<Member> members) {}

  private record Formula(String text, String expanded) {}

  /** A lambda, and its body at given cells. */
  private record Filter(String text, Function<List<String>, String> at) {}

  private Random random = new Random(0);

  private String cell() {
    return switch (random.nextInt(8)) {
      case 0 -> "x";
      case 1 -> "(+ y " + random.nextInt(3) + ")";
      default -> Integer.toString(random.nextInt(4));
    };
  }

  private List<String> cells(int width) {
    List<String> cells = new ArrayList<>();
    while (cells.size() < width) {
      cells.add(cell());
    }
    return cells;
  }

  private static String tuple(List<String> cells) {
    return "(tuple " + String.join(" ", cells) + ")";
  }

  private static String sort(int width) {
    return "(Tuple" + " Int".repeat(width) + ")";
  }

  private static String some(Table table, Function<List<String>, String> body) {
    return table.members.stream()
        .map(member -> "(and " + member.guard + " " + body.apply(member.cells) + ")")
        .collect(Collectors.joining(" ", "(or false ", ")"));
  }

  private static String holds(Table table, List<String> row) {
    return some(
        table,
        cells -> {
          StringBuilder same = new StringBuilder("(and true");
          for (int i = 0; i < row.size(); i++) {
            same.append(" (= ").append(cells.get(i)).append(' ').append(row.get(i)).append(')');
          }
          return same + ")";
        });
  }

  private static Table where(String text, Table table, Function<List<String>, String> test) {
    List<Member> kept = new ArrayList<>();
    for (Member member : table.members) {
      kept.add(
          new Member("(and " + member.guard + " " + test.apply(member.cells) + ")", member.cells));
    }
    return new Table(text, table.width, kept);
  }

  /** Nested lambdas all call their parameter t, and reach the outer one through a let. */
  private Filter filter(int width, int depth) {
    int field = random.nextInt(width);
    String head = "(lambda ((t " + sort(width) + ")) ";
    String selected = "((_ tuple.select " + field + ") t)";
    String relation = List.of("<=", "=", ">").get(random.nextInt(3));
    if (depth == 0 || random.nextBoolean()) {
      String compare = "(" + relation + " %s " + cell() + ")";
      return new Filter(
          head + compare.formatted(selected) + ")", cells -> compare.formatted(cells.get(field)));
    }
    Table inner = table(1, depth - 1);
    String body = "(lambda ((t (Tuple Int))) (" + relation + " outer ((_ tuple.select 0) t)))";
    return new Filter(
        head + "(let ((outer " + selected + ")) (set.some " + body + " " + inner.text + ")))",
        cells ->
            some(inner, row -> "(" + relation + " " + cells.get(field) + " " + row.get(0) + ")"));
  }

  private Table table(int width, int depth) {
    int kind = depth == 0 ? 0 : random.nextInt(width > 1 ? 6 : 5);
    List<Member> members = new ArrayList<>();
    if (kind == 0) {
      String text = "(as set.empty (Set " + sort(width) + "))";
      for (int i = random.nextInt(5); i > 0; i--) {
        members.add(new Member("true", cells(width)));
        String row = tuple(members.get(members.size() - 1).cells);
        text =
            (random.nextBoolean() ? "(set.insert %s %s)" : "(set.union (set.singleton %s) %s)")
                .formatted(row, text);
      }
      return new Table(text, width, members);
    }
    Table first = table(kind == 5 ? 1 : width, depth - 1);
    if (kind == 1) {
      Filter filter = filter(width, depth - 1);
      return where("(set.filter " + filter.text + " " + first.text + ")", first, filter.at);
    }
    Table second =
        kind == 5 && width == 2 && random.nextBoolean()
            ? first
            : table(kind == 5 ? width - 1 : width, depth - 1);
    String operands = " " + first.text + " " + second.text + ")";
    if (kind == 2 || kind == 3) {
      return kind == 2
          ? where("(set.inter" + operands, first, cells -> holds(second, cells))
          : where("(set.minus" + operands, first, cells -> "(not " + holds(second, cells) + ")");
    }
    if (kind == 4) {
      members.addAll(first.members);
      members.addAll(second.members);
      return new Table("(set.union" + operands, width, members);
    }
    for (Member left : first.members) {
      for (Member right : second.members) {
        List<String> cells = new ArrayList<>(left.cells);
        cells.addAll(right.cells);
        members.add(new Member("(and " + left.guard + " " + right.guard + ")", cells));
      }
    }
    return new Table("(rel.product" + operands, width, members);
  }

  private Formula formula() {
    Table table = table(1 + random.nextInt(2), 2);
    Filter filter = filter(table.width, 1);
    List<String> row = cells(table.width);
    String operands = " " + filter.text + " " + table.text + ")";
    return switch (random.nextInt(4)) {
      case 0 ->
          new Formula("(set.member " + tuple(row) + " " + table.text + ")", holds(table, row));
      case 1 ->
          new Formula("(not (set.is_empty " + table.text + "))", some(table, unused -> "true"));
      case 2 -> new Formula("(set.some" + operands, some(table, filter.at));
      default ->
          new Formula(
              "(set.all" + operands,
              "(not " + some(table, cells -> "(not " + filter.at.apply(cells) + ")") + ")");
    };
  }

  @ParameterizedTest
  @EnumSource(names = {"LAZY", "EAGER"})
  void meanWhatTheirExpansionsDo(Engine engine) {
    Set<String> seen = new HashSet<>();
    for (int seed = 0; seed < Integer.getInteger("seeds", 100); seed++) {
      random = new Random(seed * 31L);
      StringBuilder script = new StringBuilder(DECLARATIONS);
      StringBuilder expanded = new StringBuilder(DECLARATIONS);
      for (int i = 0; i < 2; i++) {
        Formula formula = formula();
        String assertion = random.nextInt(3) == 0 ? "(assert (not %s))" : "(assert %s)";
        script.append(assertion.formatted(formula.text));
        expanded.append(assertion.formatted(formula.expanded));
      }
      String status = modata(script + "(check-sat)", Options.defaults().withEngine(engine));
      assertThat(status).as("seed %d: %s", seed, script).isEqualTo(z3Check(expanded.toString()));
      seen.add(status);
    }
    assertThat(seen).containsExactlyInAnyOrder("sat", "unsat");
  }

  @Test
  void theExampleDecidesItsQuantifiedFormulas() throws IOException {
    assertThat(modata(Files.readString(Path.of("../examples/qbf.smt2"))))
        .isEqualTo("sat\n((w 1))\nunsat");
  }
}
