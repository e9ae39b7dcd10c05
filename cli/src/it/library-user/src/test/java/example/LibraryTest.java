package example;

import static org.junit.jupiter.api.Assertions.assertEquals;

import dev.modata.logic.Problem;
import dev.modata.logic.Rational;
import dev.modata.logic.Table;
import dev.modata.logic.Term;
import dev.modata.logic.Variable;
import dev.modata.solver.Options;
import dev.modata.solver.Result;
import dev.modata.solver.Solver;
import dev.modata.solver.Status;
import dev.modata.sql.Report;
import dev.modata.sql.Script;
import dev.modata.sql.Session;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.Statement;
import java.util.List;
import org.junit.jupiter.api.Test;

class LibraryTest {
  @Test
  void solvesAProblemInDelta() {
    Table parts = Table.ofColumns(new long[] {30, 50, 80}, new long[] {4, 9, 20});
    Term price = Variable.integer("price");
    Term power = Variable.integer("power");
    Result result =
        Solver.solve(
            Problem.of(Term.tuple(price, power).in(parts), price.atMost(60)).maximize(power));
    assertEquals(Status.OPTIMAL, result.status());
    assertEquals(Rational.of(50), result.evaluate(price));
  }

  @Test
  void solvesAScriptOnItsOwnJdbcData() throws Exception {
    try (Connection own = DriverManager.getConnection("jdbc:h2:mem:");
        Statement statement = own.createStatement();
        Session session = new Session()) {
      statement.execute("CREATE TABLE parts (name VARCHAR, price INT, power INT)");
      statement.execute("INSERT INTO parts VALUES ('a', 30, 4), ('b', 50, 9), ('c', 80, 20)");
      session.load("parts", statement.executeQuery("SELECT * FROM parts"));
      String model =
          """
          PICK bought AS FROM parts;
          ASSERT (SELECT sum(price) FROM bought) <= $budget;
          MAXIMIZE (SELECT sum(power) FROM bought);
          SELECT name FROM bought ORDER BY name;
          """;
      Report report =
          session.run(Script.of(model).withParameter("budget", 120), Options.defaults());
      assertEquals(List.of(Rational.of(24)), report.objectives());
      assertEquals(List.of(List.of("a"), List.of("c")), report.results().get(0).rows());
    }
  }
}
