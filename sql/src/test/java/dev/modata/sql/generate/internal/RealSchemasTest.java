package dev.modata.sql.generate.internal;

import static dev.modata.sql.generate.internal.Fixtures.file;
import static dev.modata.sql.generate.internal.Fixtures.request;
import static org.assertj.core.api.Assertions.assertThat;

import dev.modata.solver.Options;
import dev.modata.sql.TestData;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What migrations and applications put in a schema beside its tables. */
class RealSchemasTest {
  private final List<String> warnings = new ArrayList<>();

  private Loaded rows(TestData request) throws Exception {
    StringBuilder out = new StringBuilder();
    request.write(out, Options.defaults().withWarnings(warnings::add));
    return Loaded.rowsOf(out.toString());
  }

  /** Each follows: CREATE TABLE t (id int PRIMARY KEY, a int); CREATE TABLE old (id int). */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
      CREATE TRIGGER g AFTER INSERT ON t EXECUTE FUNCTION f()        | trigger g of t may refuse or change | true
      CREATE RULE r AS ON INSERT TO t DO INSTEAD NOTHING             | rule r of t may refuse or change    | true
      ALTER TABLE t FORCE ROW LEVEL SECURITY                         | forced row security of t            | true
      CREATE FUNCTION f() RETURNS trigger AS $$BEGIN NEW.a = (CASE WHEN true THEN 1 END); RETURN NEW; END$$; CREATE TRIGGER g BEFORE INSERT ON t EXECUTE FUNCTION f() | will overwrite a | true
      CREATE INDEX i ON t (f(a))                                     | would fail the index i of t         | true
      ALTER TABLE t ADD s text; CREATE INDEX ON t (normalize(s, NFD)) | ``                                 | true
      DO $$BEGIN EXECUTE 'x'; END$$                                  | what this DO block does             | true
      DO LANGUAGE 'plpgsql' $$DECLARE n int; BEGIN ALTER TABLE t ADD CHECK (id > 70); END$$ | ``           | min(id) > 70
      DO $$BEGIN IF f() THEN NULL; DROP TABLE t; END IF; ALTER TABLE t ADD CHECK (id > 70); END$$ | DO block | min(id) > 70
      CREATE TABLE b AS SELECT * FROM t; ALTER TABLE b ADD x int; ALTER TABLE b RENAME TO c | c does not list its columns | true
      CREATE TEMP TABLE b (x int); ALTER TABLE b ADD UNIQUE (x); INSERT INTO b VALUES (1) | `` | true
      CREATE TABLE b AS SELECT * FROM t; INSERT INTO b VALUES (1); DROP TABLE b | ``                       | true
      CREATE TABLE schema_migrations (version text)                  | --rows schema_migrations=0          | true
      CREATE TABLE bird_migrations (species text)                    | ``                                  | true
      SELECT * INTO b FROM t; ALTER TABLE b ADD x int                | b does not list its columns         | true
      ALTER TABLE t ADD CHECK (id > 70 AND (a IS NULL OR luhn(a)))   | a stays NULL                        | count(a) = 0 AND min(id) > 70
      ALTER TABLE t ADD j jsonb CHECK (j @> '{"v": 1}')              | j stays NULL                        | count(j) = 0
      CREATE FUNCTION f(int) RETURNS bool STRICT AS 'lib' LANGUAGE c; ALTER TABLE t ADD CHECK (f(a + id)) | a stays NULL | count(a) = 0
      ALTER TABLE t ADD s text NOT NULL CHECK (regexp_like(s, '^Q[0-9]$')) | ``                            | bool_and(s LIKE 'Q_')
      CALL tidy()                                                    | what this statement does            | true
      INSERT INTO t SELECT id, 1 FROM old                            | ``                                  | min(id) = 1
      INSERT INTO t SELECT count(*) FROM old                         | may break the primary key           | min(id) > 1000
      INSERT INTO t VALUES (4, 0); UPDATE t SET a = a + 1 WHERE a < 3 | ``                                 | min(id) = 5
      INSERT INTO t VALUES (4, 0); UPDATE t SET id = id + 1          | may break the primary key           | min(id) > 1000
      INSERT INTO t VALUES (4, 0), (4, 1) ON CONFLICT DO NOTHING     | ``                                  | min(id) = 5
      CREATE SCHEMA s CREATE TABLE u (x int) CREATE INDEX ON u (x); ALTER TABLE s.u ADD y int | ``         | (SELECT count(*) = 9 FROM (SELECT x, y FROM u))
      ALTER TABLE t ADD FOREIGN KEY (a) REFERENCES auth.users (id)   | stays NULL: there is no table auth.users | count(a) = 0
      """)
  void generationGoesOn(String statements, String warning, String fact) throws Exception {
    String schema = "CREATE TABLE t (id int PRIMARY KEY, a int); CREATE TABLE old (id int);";
    try (Loaded loaded = rows(request(schema + statements, 9))) {
      loaded.shows("count(*) = 9 AND " + fact + " FROM t");
    }
    assertThat(warnings)
        .hasSize(warning.isEmpty() ? 0 : 1)
        .allMatch(each -> each.contains(warning));
  }

  @ParameterizedTest
  @CsvSource({
    "DELETE FROM p WHERE id = 2",
    "UPDATE p SET id = 3 WHERE id = 2",
    "WITH gone AS (DELETE FROM p RETURNING id) SELECT 1"
  })
  void noRowRefersToOneThatMayBeGone(String step) throws Exception {
    String schema =
        "CREATE TABLE p (id int PRIMARY KEY); CREATE TABLE c (p int NOT NULL REFERENCES p); INSERT INTO p VALUES (1), (2);";
    try (Loaded loaded = rows(request(schema + step, 20).withRows("p", 1))) {
      loaded.shows("min(p) > 2 FROM c", "min(id) > 2 FROM p");
    }
  }

  /** Each is in a check ok(a, s), and asks that a be 7 or 8 and that s start with zq. */
  @ParameterizedTest
  @ValueSource(
      strings = {
        "ok(n int, w text) RETURNS boolean LANGUAGE sql AS $$ SELECT n IN (7, 8) AND w ~ '^zq' $$",
        "ok(integer, character varying(1)) RETURNS bool STRICT AS 'SELECT $1 BETWEEN 7 AND 8 AND $2 LIKE ''zq%'';' LANGUAGE sql",
        "ok(n bigint, w text) RETURNS boolean AS $f$ BEGIN RETURN n > 6 AND n < 9 AND w LIKE 'zq%'; END; $f$ LANGUAGE plpgsql",
        "ok(n int, w text) RETURNS boolean BEGIN ATOMIC SELECT n IN (7, 8) AND w ~ '^zq'; END",
        "ok(n int, w text) RETURNS boolean RETURN n < 0; CREATE FUNCTION half(n int) RETURNS int RETURN n / 2;"
            + " CREATE OR REPLACE FUNCTION ok(n int, w text) RETURNS boolean RETURN half(n + 1) = 4 AND w ~ '^zq'"
      })
  void aCheckMayCallAFunctionOfOneExpression(String function) throws Exception {
    String table = "; CREATE TABLE t (a int NOT NULL, s text NOT NULL, CHECK (ok(a, s)))";
    try (Loaded loaded = rows(request("CREATE FUNCTION " + function + table, 9))) {
      loaded.shows("count(*) = 9 AND bool_and(a IN (7, 8) AND s LIKE 'zq%') FROM t");
    }
  }

  @Test
  void aTableGetsAsManyRowsAsItCanHold() throws Exception {
    String schema =
        """
        CREATE TABLE single (one boolean PRIMARY KEY CHECK (one));
        CREATE TABLE seeded (one boolean PRIMARY KEY CHECK (one));
        INSERT INTO seeded VALUES (true);
        CREATE TABLE letter (a text PRIMARY KEY CHECK (a ~ '^[xy]$'));
        CREATE TABLE pair (a text REFERENCES letter, b text REFERENCES letter, PRIMARY KEY (a, b));
        CREATE TABLE free (a text NOT NULL REFERENCES letter, s boolean NOT NULL REFERENCES seeded)
        """;
    try (Loaded loaded = rows(request(schema, 9))) {
      loaded.shows(
          "count(*) = 1 FROM single",
          "count(*) = 2 FROM letter",
          "count(*) = 4 FROM pair",
          "count(*) = 9 FROM free");
    }
    assertThat(warnings)
        .map(warning -> warning.replaceAll(".*?: (.*) of the 9.*", "$1"))
        .containsExactlyInAnyOrder(
            "single gets 1", "seeded gets 0", "letter gets 2", "pair gets 4");
  }

  @Test
  void rowsAreOnesThatAnApplicationCouldHaveMade() throws Exception {
    try (Loaded loaded = rows(TestData.of(file("application"), 100))) {
      loaded.shows(
          "count(deleted_at) BETWEEN 1 AND 20 AND count(*) FILTER (is_locked) < 25 FROM task",
          "bool_and(created_at < started_at AND started_at < finished_at AND finished_at < updated_at) FROM task",
          "bool_and(updated_at < deleted_at) AND bool_and(started_at < due_on) AND max(due_on) < '2025' FROM task",
          "bool_and(t.created_at > o.created_at) FROM task t JOIN office o ON o.id = office_id",
          "bool_or(state = 'pending') AND NOT bool_or(state IN (SELECT state FROM office)) FROM task",
          "bool_or(state = 'Texas') FROM office",
          "mode(audience) = 'private' AND list(DISTINCT audience ORDER BY audience) = ['private', 'public'] FROM task",
          "bool_and(queue = 'mailers' AND steps LIKE '[%' AND mime_type LIKE '%/%') FROM task",
          "bool_and(timeout BETWEEN 15 AND 60 AND discount BETWEEN 0 AND 0.3) FROM task",
          "bool_or(contact_name LIKE 'A%a %') AND count(DISTINCT code) = 100 FROM office");
    }
  }
}
