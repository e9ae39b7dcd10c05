package dev.modata.sql.generate.internal;

import static dev.modata.sql.generate.internal.Fixtures.inserts;
import static dev.modata.sql.generate.internal.Fixtures.request;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.modata.solver.Cancellation;
import dev.modata.solver.Options;
import dev.modata.sql.Script;
import dev.modata.sql.ScriptException;
import dev.modata.sql.TestData;
import dev.modata.sql.generate.internal.plan.DemandPlanner;
import dev.modata.sql.generate.internal.plan.Scratch;
import dev.modata.sql.generate.internal.plan.Sheet;
import dev.modata.sql.generate.internal.plan.Verifier;
import dev.modata.sql.generate.internal.schema.PgTable;
import dev.modata.sql.generate.internal.schema.Problems;
import dev.modata.sql.generate.internal.schema.SchemaReader;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RefusalsTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          CREATE TABLE t (a int, b int                       | 1:16: this ( is never closed
          CREATE TABLE t (a int b int)                       | 1:23: expected a constraint or a comma, not b
          CREATE TABLE t (a int,)                            | 1:23: expected a name, not )
          CREATE TABLE t (a text DEFAULT 'x)                 | 1:32: this quote is never closed
          CREATE TABEL t (a int)                             | 1:8: expected TABLE
          CREATE TABLE t (a int) CREATE TABLE u (a int)      | 1:24: expected a semicolon
          SET x = 1 CREATE TABLE u (a int)                   | 1:11: expected a semicolon
          SELECT 1                                           | 1:1: the file creates no table
          \\i more.sql                                       | 1:1: \\i reads another file
          CREATE TABLE t (a int REFERENCES u)                | 1:34: there is no table u
          CREATE TABLE t (a int, UNIQUE (b))                 | 1:24: t has no column b
          CREATE TABLE t (a int REFERENCES t)                | 1:23: t has no primary key
          CREATE TABLE t (a int NOT NULL CHECK (a > 5 AND a < 6)) | check t_a_check of t: it leaves no value for a
          CREATE TABLE t (a int NOT NULL, b int NOT NULL, CONSTRAINT c CHECK (a < b AND b < a)) | check c of t: found no values
          CREATE TABLE t (a int CHECK (luhn(a)))             | check t_a_check of t: it uses luhn(integer)
          CREATE FUNCTION f(n int) RETURNS bool RETURN f(n); CREATE TABLE t (a int CHECK (f(a))) | it uses f(integer)
          CREATE FUNCTION f(n int) RETURNS bool AS 'SELECT n > 0 FROM u'; CREATE TABLE t (a int CHECK (f(a))) | it uses f(integer)
          CREATE FUNCTION f(n int) RETURNS bool RETURN n > 0; CREATE FUNCTION f(n text) RETURNS bool RETURN true; CREATE TABLE t (a int CHECK (f(a))) | it uses f(integer)
          CREATE TABLE t (a text NOT NULL CHECK (a ~ '(?=x)'))        | check t_a_check of t: modata cannot evaluate it
          CREATE TABLE t (a int); CREATE UNIQUE INDEX i ON t (f(a)) | unique key i of t: it uses f(integer)
          CREATE TABLE t (a uuid PRIMARY KEY REFERENCES auth.users) | 1:47: cannot honour the foreign key t_a_fkey of t: there is no table auth.users
          CREATE TABLE t (a geometry NOT NULL)               | column a of t: modata has no values of type geometry
          CREATE TABLE t (a circle, CONSTRAINT apart EXCLUDE USING gist (a WITH &&)) | exclusion constraint apart of t
          CREATE TABLE t (a int) PARTITION BY LIST (a)       | cannot honour the partitions of t
          """)
  void whatCannotLoadIsNamedAndNothingIsWritten(String schema, String message) {
    StringBuilder out = new StringBuilder();
    assertThatThrownBy(() -> request(schema, 3).write(out, Options.defaults()))
        .isInstanceOf(ScriptException.class)
        .hasMessageStartingWith("schema.sql:1:")
        .hasMessageContaining(message);
    assertThat(out).isEmpty();
  }

  @Test
  void aChildNeedsAParent() {
    TestData request =
        request(
            "CREATE TABLE p (id int PRIMARY KEY);\r\nCREATE TABLE c (p int NOT NULL REFERENCES p)",
            2);
    assertThatThrownBy(() -> inserts(request.withRows("P", 0), 0))
        .hasMessage("schema.sql:2:32: cannot honour the foreign key c_p_fkey of c: p has no rows");
    assertThatThrownBy(() -> inserts(request.withRows("q", 1), 0))
        .hasMessageContaining("--rows names q");
  }

  @Test
  void deepNestingIsRefused() {
    String check = "(".repeat(5000) + "a > 0" + ")".repeat(5000);
    assertThatThrownBy(() -> inserts(request("CREATE TABLE t (a int CHECK (" + check + "))", 1), 0))
        .hasMessageContaining("nested too deeply");
  }

  @Test
  void whatIsSureToLoadOnlyWarns() throws IOException {
    String schema =
        """
        CREATE TABLE t (shape geometry, seen timestamp);
        CREATE FUNCTION stamp() RETURNS trigger AS 'BEGIN NEW.seen = now(); RETURN NEW; END' LANGUAGE plpgsql;
        CREATE TRIGGER a BEFORE INSERT ON t FOR EACH ROW EXECUTE FUNCTION stamp();
        CREATE TRIGGER b BEFORE UPDATE ON t FOR EACH ROW EXECUTE FUNCTION anything();
        CREATE TABLE skipped (a int CHECK (luhn(a)))
        """;
    List<String> warnings = new ArrayList<>();
    StringBuilder out = new StringBuilder();
    request(schema, 1)
        .withRows("skipped", 0)
        .write(out, Options.defaults().withWarnings(warnings::add));
    assertThat(out).contains("  (NULL, ").doesNotContain("skipped");
    assertThat(warnings)
        .containsExactly(
            "schema.sql:1:17: the column shape of t stays NULL: modata has no values of type geometry",
            "schema.sql:3:16: the trigger a of t will overwrite seen");
  }

  @ParameterizedTest
  @CsvSource({
    "2, 1, ab, 3, ''",
    "1, 1, ab, 3, primary key t_pkey of t",
    "2, 9, ab, 3, foreign key t_up_fkey of t",
    "2, 1, abc, 3, type of the column s of t",
    "2, 1, , 3, NOT NULL on the column s of t",
    "2, 1, ab, 2, check t_n_check of t",
    "2, 1, ab, 0, check t_n_check of t",
    "2, 1, ab, 40000, type of the column n of t",
  })
  void theFinalCheckFindsEachSortOfFault(String id, String up, String s, String n, String breach) {
    String schema =
        "CREATE TABLE t (id int PRIMARY KEY, up int REFERENCES t, s varchar(2) NOT NULL, n smallint CHECK (7 / n = 2))";
    PgTable table =
        SchemaReader.read(Script.of(schema), new Problems(warning -> {})).roots().get(0);
    try (Scratch scratch = new Scratch(new Cancellation())) {
      Sheet sheet =
          DemandPlanner.plan(Map.of(table, 2), scratch, new Problems(warning -> {})).get(0);
      sheet.rows().addAll(List.of(new String[] {"1", null, "", null}, new String[] {id, up, s, n}));
      assertThat(Verifier.breach(sheet, scratch).orElse("")).isEqualTo(breach);
    }
  }

  @Test
  void oneRunReportsEveryProblemAndPointsToTheServer() {
    String schema =
        """
        CREATE TABLE a (id int PRIMARY KEY, n int oops);
        CREATE TABLE b (id int PRIMARY KEY, n int CHECK (luhn(n)), g geometry NOT NULL);
        CREATE TABLE c (n int NOT NULL CHECK (n > 1 AND n < 2));
        CREATE TABLE d (a int NOT NULL REFERENCES a);
        CREATE TABLE e (b int NOT NULL REFERENCES b);
        CREATE TABLE f (n int NOT NULL CHECK (n <> n))
        """;
    assertThatThrownBy(() -> inserts(request(schema, 3), 0))
        .isInstanceOfSatisfying(
            ScriptException.class,
            error -> {
              assertThat(
                      error
                          .describe()
                          .lines()
                          .filter(line -> line.startsWith("schema.sql:"))
                          .map(line -> line.split(":", -1)[1]))
                  .containsExactly("1", "2", "2", "3", "6");
              assertThat(error.describe()).containsOnlyOnce("jdbc:postgresql://");
            });
  }
}
