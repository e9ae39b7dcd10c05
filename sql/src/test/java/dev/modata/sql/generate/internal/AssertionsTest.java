package dev.modata.sql.generate.internal;

import static dev.modata.sql.generate.internal.Fixtures.inserts;
import static dev.modata.sql.generate.internal.Fixtures.request;
import static dev.modata.sql.generate.internal.Fixtures.with;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.modata.sql.Script;
import dev.modata.sql.ScriptException;
import java.util.Arrays;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AssertionsTest {
  private static final String SCHEMA =
      """
      CREATE TABLE customer (id int PRIMARY KEY, name text NOT NULL, city text);
      CREATE TABLE invoice (id int PRIMARY KEY, customer_id int NOT NULL REFERENCES customer,
        day date NOT NULL, total numeric(12, 2) NOT NULL CHECK (total >= 0));
      CREATE TABLE line (invoice_id int REFERENCES invoice, line_no int CHECK (line_no BETWEEN 1 AND 9),
        quantity int NOT NULL CHECK (quantity > 0), price numeric(6, 2) NOT NULL,
        PRIMARY KEY (invoice_id, line_no))
      """;

  /** Has plain DuckDB confirm the conditions on the rows made for them. */
  private static void meets(int rows, String... conditions) throws Exception {
    String assertions =
        Arrays.stream(conditions)
            .map(each -> "ASSERT " + each + ";\n")
            .collect(Collectors.joining());
    try (Loaded loaded =
        Loaded.under(SCHEMA, inserts(request(SCHEMA, rows).withAssertions(with(assertions)), 0))) {
      loaded.shows(conditions);
      loaded.shows(
          "count(*) = " + rows + " FROM line",
          "count(DISTINCT price) > " + rows / 2 + " FROM line");
    }
  }

  @Test
  void aGroupGetsItsRowsAndItsSum() throws Exception {
    meets(
        500,
        "EXISTS (SELECT 1 FROM line GROUP BY invoice_id HAVING count(*) = 8 AND sum(quantity) = 99)");
  }

  @Test
  void aQueryWithPatternsAndProductsReturnsARow() throws Exception {
    meets(
        200,
        "EXISTS (SELECT * FROM customer c JOIN invoice i ON i.customer_id = c.id JOIN line l ON l.invoice_id = i.id"
            + " WHERE c.name LIKE 'Mc%' AND city IS NULL AND day BETWEEN '1999-01-01' AND '1999-01-03'"
            + " AND l.quantity * l.price > i.total + 50000)");
  }

  @Test
  void aReportOverAChainOfJoinsReturnsARow() throws Exception {
    meets(
        30,
        "EXISTS (SELECT city FROM customer c JOIN invoice i ON i.customer_id = c.id JOIN line l ON l.invoice_id = i.id"
            + " WHERE day > '2040-01-01' GROUP BY city HAVING sum(quantity * price) > 9000 AND count(*) > 1)");
  }

  @Test
  void assertionsOnAllRowsHoldTogether() throws Exception {
    meets(
        40,
        "NOT EXISTS (FROM line WHERE quantity > 3)",
        "(SELECT count(*) FROM customer WHERE city = 'Oslo') = 7",
        "NOT EXISTS (FROM invoice WHERE id NOT IN (SELECT invoice_id FROM line))",
        "NOT EXISTS (FROM invoice i WHERE total <> (SELECT sum(quantity * price) FROM line WHERE invoice_id = i.id))");
  }

  @Test
  void viewsAndQualifiedNamesAreUnderstood() throws Exception {
    String schema = "CREATE TABLE a.t (x int NOT NULL); CREATE TABLE public.t (\"Y\" int NOT NULL)";
    Script assertions =
        with(
            "CREATE VIEW v AS SELECT sum(x) s FROM a.t;\nASSERT (FROM v) = 123456; ASSERT (SELECT sum(y) FROM public.t) = 7");
    try (Loaded loaded =
        Loaded.under(
            "CREATE SCHEMA a; CREATE SCHEMA public;" + schema,
            inserts(request(schema, 3).withAssertions(assertions), 0))) {
      loaded.shows("sum(x) = 123456 FROM a.t", "sum(y) = 7 FROM public.t");
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "ASSERT true; ASSERT neg: EXISTS (FROM invoice WHERE total < 0) | with.sql:1:14: cannot honour the assertion neg",
        "ASSERT (SELECT count(*) FROM line) = 4 | with.sql:1:1: cannot honour the assertion line 1",
        "ASSERT true; ASSERT EXISTS (FROM line WHERE prize > 1) | with.sql:1:45: there is no column or declared unknown",
        "DELETE FROM line | with.sql:1:1: expected ASSERT",
      })
  void whatCannotHoldIsNamed(String assertions, String message) {
    assertThatThrownBy(() -> inserts(request(SCHEMA, 3).withAssertions(with(assertions)), 0))
        .isInstanceOf(ScriptException.class)
        .hasMessageStartingWith(message);
  }
}
