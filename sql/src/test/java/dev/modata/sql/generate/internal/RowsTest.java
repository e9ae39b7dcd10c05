package dev.modata.sql.generate.internal;

import static dev.modata.sql.generate.internal.Fixtures.file;
import static dev.modata.sql.generate.internal.Fixtures.inserts;
import static dev.modata.sql.generate.internal.Fixtures.request;
import static org.assertj.core.api.Assertions.assertThat;

import dev.modata.sql.Script;
import dev.modata.sql.TestData;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RowsTest {
  @Test
  void randomSchemasTakeTheirRows() throws Exception {
    for (int seed = 0; seed < Integer.getInteger("schemas", 8); seed++) {
      String schema = RandomSchema.of(seed);
      try (Loaded loaded = Loaded.under(schema, inserts(request(schema, 30), seed))) {
        loaded.shows("count(*) = 30 FROM t0", "count(*) = 30 FROM t3");
      }
    }
  }

  @Test
  void aSeedRepeatsItsRowsAndAnotherDoesNot() throws IOException {
    TestData request = request(RandomSchema.of(1), 10);
    assertThat(inserts(request, 5))
        .isEqualTo(inserts(request, 5))
        .isNotEqualTo(inserts(request, 6));
  }

  @Test
  void typesDomainsAndChecksAreMetWithVariedValues() throws Exception {
    String inserts = inserts(TestData.of(file("shop"), 40), 0);
    try (Loaded loaded = Loaded.rowsOf(inserts)) {
      loaded.shows(
          "count(DISTINCT lower(email)) = 40 AND bool_and(email ~ '[a-z.0-9]+@example\\.\\w+') FROM customer",
          "bool_and(country IN (SELECT code FROM country) AND length(secret) >= 40) FROM customer",
          "bool_and(sku ~ 'P_[^a-z]*' AND pack % 6 = 0 AND price < 50 AND share < 0.01) FROM product",
          "count(DISTINCT price) > 30 AND bool_and(sale_price BETWEEN price / 2 AND price) FROM product",
          "bool_and(gross = net + tax AND tax = round(net * 0.19, 2)) AND count(DISTINCT net) > 30 FROM \"Order\"",
          "bool_and((stage IN ('new', 'paid', 'packed')) = (sent IS NULL)) FROM \"Order\"",
          "bool_or(stage = 'back\\slash') AND bool_or(channel = 'o''clock') FROM \"Order\"",
          "count(*) = count(DISTINCT customer_id) FROM address WHERE is_main",
          "count(DISTINCT (order_id, line_no)) = 40 AND max(quantity * price) < 1000 FROM line");
    }
    assertThat(inserts)
        .contains(
            "INSERT INTO \"sales\".\"line\"",
            "\"odd \"\"name\"\"\"",
            "OVERRIDING SYSTEM VALUE",
            "client_encoding")
        .doesNotContain("\"amount\"", "\"search\"");
  }

  @Test
  void overlappingAndCyclicKeysAreMet() throws Exception {
    String inserts = inserts(TestData.of(file("keys"), 40), 0);
    try (Loaded loaded = Loaded.rowsOf(inserts)) {
      loaded.shows(
          "count(DISTINCT (tenant_id, member_id, code)) = 40 FROM assignment JOIN project USING (tenant_id, code)"
              + " SEMI JOIN member m ON (m.tenant_id, m.id) = (assignment.tenant_id, member_id)",
          "count(*) > 0 AND count(*) = count(b.id) FROM member m LEFT JOIN member b"
              + " ON (b.tenant_id, b.id) = (m.tenant_id, m.boss_id) WHERE m.boss_id IS NOT NULL",
          "count(DISTINCT manager_id) = 40 FROM store JOIN staff ON manager_id = staff.id",
          "count(*) = 40 FROM staff JOIN store ON store_id = store.id",
          "count(*) = 40 FROM cat_visit v JOIN pet ON pet_id = id AND pet.kind = 'cat' AND v.kind = 'cat'",
          "count(*) = 40 FROM lease a JOIN lease b ON a.room = b.room AND a.starts <= b.ends AND b.starts <= a.ends",
          "bool_and(\"at\" LIKE '2031-01%' OR (\"at\" LIKE '2031-03%' AND region IN ('north', 'south'))) FROM event",
          "bool_and(wheels IN (2, 4) AND load > 5000) FROM truck");
    }
    assertThat(inserts)
        .containsPattern("WITH part1 AS \\(\nINSERT INTO \"st[^;]*\\)\nINSERT INTO \"st");
  }

  @Test
  void laterStatementsAndTheFilesOwnRowsCount() throws Exception {
    String inserts = inserts(TestData.of(file("migrations"), 20).withRows("unit", 0), 0);
    try (Loaded loaded = Loaded.rowsOf(inserts)) {
      loaded.shows(
          "min(id) = 3 AND NOT bool_or(label = 'Amber Field') FROM status",
          "bool_and(weight BETWEEN 2001 AND 32767 AND status_id <= 22) FROM parcel",
          "list(DISTINCT unit ORDER BY unit) = ['\\;', 'k''g'] FROM parcel");
    }
    assertThat(inserts).doesNotContain("gone", "scrap", "draft");
  }

  @Test
  void theSolverMeetsWhatDrawingDoesNot() throws Exception {
    try (Loaded loaded = Loaded.rowsOf(inserts(TestData.of(file("arithmetic"), 8), 0))) {
      loaded.shows(
          "count(*) = 8 FROM blend WHERE 3 * a + 2 * b + c = 90000"
              + " AND a + b + 5 * c = 70000 + a // 1000 AND cost * 100 - a = 3 * b");
    }
  }

  @Test
  void keysFillUpToTheirLastValue() throws Exception {
    String schema =
        """
        CREATE TABLE side (id int PRIMARY KEY);
        CREATE TABLE grid (x int REFERENCES side, y int REFERENCES side, PRIMARY KEY (x, y));
        CREATE TABLE square (x int NOT NULL REFERENCES side, y int NOT NULL REFERENCES side,
          z int NOT NULL REFERENCES side, UNIQUE (x, y), UNIQUE (x, z), UNIQUE (y, z));
        CREATE TABLE flag (b boolean UNIQUE)
        """;
    try (Loaded loaded =
        Loaded.under(schema, inserts(request(schema, 25).withRows("side", 5), 0))) {
      loaded.shows(
          "count(*) = 25 FROM grid", "count(*) = 25 FROM square", "count(b) = 2 FROM flag");
    }
  }

  @ParameterizedTest
  @CsvSource({"UTF-16,\\r\\n", "windows-1252,\\r", "UTF-8,\\r\\n"})
  void encodingsAndLineEndingsMakeNoDifference(String charset, String ending, @TempDir Path folder)
      throws IOException {
    String schema =
        file("migrations").text()
            + "-- größer\nCREATE TABLE maß (s text NOT NULL CHECK (s = 'café'));\n";
    Path saved = folder.resolve("saved.sql");
    Files.writeString(
        saved, schema.replace("\n", ending.translateEscapes()), Charset.forName(charset));
    assertThat(inserts(TestData.of(Script.read(saved), 2), 0))
        .isEqualTo(inserts(request(schema, 2), 0))
        .contains("'café'");
  }
}
