package dev.modata.sql.internal.files;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.modata.sql.internal.syntax.FileNames;
import dev.modata.sql.internal.syntax.Sql;
import java.io.OutputStream;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.GZIPOutputStream;
import org.dhatim.fastexcel.Workbook;
import org.dhatim.fastexcel.Worksheet;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DataFilesTest {
  private static final String CLEAN =
      "key,city,price,day\n00123,Zürich,1250.5,2024-01-31\n00456,Évora,-3.25,2024-03-04\n";
  private static final List<String> TABLE =
      List.of(
          "key VARCHAR|city VARCHAR|price DOUBLE|day DATE",
          "00123|Zürich|1250.5|2024-01-31",
          "00456|Évora|-3.25|2024-03-04");

  @TempDir Path folder;
  private final List<String> warnings = new ArrayList<>();
  private DataFiles files;

  @BeforeEach
  void open() {
    files = new DataFiles(Shared.DATABASE, folder, warnings::add);
  }

  private String expression(String reference) {
    return files.tableExpression(reference, column -> false);
  }

  private List<String> json(String content, String options) throws Exception {
    Files.writeString(folder.resolve("t.json"), content);
    return read("t.json" + options);
  }

  private void assertAmbiguous(String content, String... words) {
    assertThatThrownBy(() -> csv(content, ""))
        .hasMessageContaining("is ambiguous")
        .hasMessageContainingAll(words);
  }

  private List<String> read(String reference) throws Exception {
    return Shared.dump(expression(reference));
  }

  private List<String> csv(String content, String options) throws Exception {
    Files.writeString(folder.resolve("t.csv"), content);
    return read("t.csv" + options);
  }

  private void assertRefused(String content, String options, String... words) {
    assertThatThrownBy(() -> csv(content, options))
        .isInstanceOf(DataFileException.class)
        .hasMessageStartingWith("t.csv: ")
        .hasMessageContainingAll(words);
  }

  @Test
  void aCleanFileIsReadInPlace() throws Exception {
    assertThat(csv(CLEAN, "")).isEqualTo(TABLE);
    assertThat(expression("t.csv")).startsWith("read_csv(");
    assertThat(warnings).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "\uFEFFkey,city,price,day\r\n00123,Zürich,1250.5,2024-01-31\r00456,Évora,-3.25,2024-03-04",
        "key;city;price;day\n00123;Zürich;1.250,5;31.01.2024\n00456;Évora;-3,25;04.03.2024\n;;;\n",
        "key\tcity\tprice\tday\n00123\tZürich\t1\u00A0250,5\t31/01/2024\n\n00456\tÉvora\t−3,25\t04/03/2024",
        "key , city,price,day,\n00123, \"Zürich\",\"1,250.5\",1/31/2024,\n  \n00456, Évora ,(3.25),3/4/2024,",
        "sep=|\nkey|city|price|day\n00123|Zu\u0308rich|1'250.5|31 Jan 2024\n00456|Évora|3.25-|March 4, 2024",
      })
  void otherSpellingsGiveTheSameTableInSilence(String content) throws Exception {
    assertThat(csv(content, "")).isEqualTo(TABLE);
    assertThat(warnings).isEmpty();
  }

  @Test
  void encodingsAndCompression() throws Exception {
    for (Charset charset : List.of(UTF_16, UTF_16LE, Charset.forName("windows-1252"))) {
      Files.writeString(folder.resolve(charset + ".csv"), CLEAN, charset);
      assertThat(read(charset + ".csv")).isEqualTo(TABLE);
    }
    assertThat(warnings).singleElement().asString().contains("Windows-1252", "ü");
    try (OutputStream out =
        new GZIPOutputStream(Files.newOutputStream(folder.resolve("t.csv.gz")))) {
      out.write(CLEAN.getBytes(UTF_16));
    }
    assertThat(read("t.csv.gz")).isEqualTo(TABLE);
  }

  @Test
  void anotherCodePageMustBeNamed() throws Exception {
    Files.writeString(folder.resolve("t.csv"), "city\nКазань\n", Charset.forName("windows-1251"));
    assertThatThrownBy(() -> read("t.csv")).hasMessageContaining("'t.csv#encoding=windows-1251'");
    assertThat(read("t.csv#encoding=windows-1251")).containsExactly("city VARCHAR", "Казань");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "Prices\n\n",
        "Prices,,,\n,,,\n",
        "# a\n# b, c\n",
        "Place,,Sale,\n",
        "Prices\nfor,internal,use,only\n\n",
        "From,To,Branch\nsee,the,back\n",
        "Account,4711,,\nPrinted,2024-05-01,by,clerk\n\n",
        "Prices\nSpring\nDraft\nInternal\nPage one\n"
      })
  void titlesAreSkippedWithAWarning(String title) throws Exception {
    assertThat(csv(title + CLEAN, "")).isEqualTo(TABLE);
    assertThat(warnings).singleElement().asString().contains("above the header");
  }

  @Test
  void aHeaderIsNotMistakenForATitleOrForData() throws Exception {
    assertThat(csv(",name\nx,oak\n", "")).containsExactly("column0 VARCHAR|name VARCHAR", "x|oak");
    assertThat(csv("land,2023,2024\nPeru,5,6\n", ""))
        .contains("land VARCHAR|2023 BIGINT|2024 BIGINT");
    assertThat(csv("a,A\n1,2\n", "")).containsExactly("a BIGINT|A_1 BIGINT", "1|2");
    assertThat(csv("oak,3\nash,4\n", "")).hasSize(3).contains("column0 VARCHAR|column1 BIGINT");
    assertThat(csv("oak,3\nash,4\n", "#header=1")).containsExactly("oak VARCHAR|3 BIGINT", "ash|4");
    assertThat(csv("oak\nash\n", "#header=none")).containsExactly("column0 VARCHAR", "oak", "ash");
    assertThat(warnings).hasSize(3);
  }

  @Test
  void straySeparatorsAtTheEndsOfLinesHideNoColumn() throws Exception {
    assertThat(csv("Positions\nBond;Lots\nBund;4;\nGilt;2;;\n", ""))
        .containsExactly("Bond VARCHAR|Lots BIGINT", "Bund|4", "Gilt|2");
    assertThat(csv("notes\nred, green\nblue\ncyan, teal, navy\n", "")).hasSize(4);
    assertThat(warnings).hasSize(2).last().asString().contains("one column", "separator=,");
  }

  @Test
  void noDataIsTakenForNotes() throws Exception {
    assertThat(csv("a,n\nx,1\n\na,n\ny,2\n", "")).hasSize(4).startsWith("a VARCHAR|n VARCHAR");
    assertThat(csv("part,mass\nname,kg\nfan,2\n", "")).startsWith("part VARCHAR|mass VARCHAR");
    assertThat(csv("part,\"net\nmass\"\nname,kg\nfan,2\n", "")).hasSize(3);
    assertThat(csv("part,mass\n\ncam,none yet\n\nfan,2\n", "")).hasSize(3);
    assertRefused("a,b\nc,d\ne,f\nx,y,z\n1,2,3\n", "", "line 4 has 3 fields");
    assertRefused("a,b\nc,d\nname,town,land\nAl,Ulm,DE\n", "", "'t.csv#header=3'");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "- £7.25 | -7.25",
        "+ £7.25 | 7.25",
        "£ - 7.25 | -7.25",
        "£  (7.25) | -7.25",
        "( 7.25 ) € | -7.25",
        "7.25 - | -7.25",
        "£   - | 0",
        "- 7.25 % | -7.25",
        "31.12.19 | 2019-12-31",
        "01.02.03 08:15 | 2003-02-01 08:15:00",
        "- - 7.25 | - - 7.25"
      })
  void spacedSignsAndShortDottedDates(String cell, String value) throws Exception {
    assertThat(csv("k,v\na," + cell + "\n", "")).endsWith("a|" + value);
  }

  @ParameterizedTest
  @CsvSource({
    "USD 7.25, amounts",
    "R$ 7, amounts",
    "7.25 CR, amounts",
    "31-12-19, dates",
    "ABC 7,"
  })
  void whatLooksLikeAValueIsNotTextInSilence(String cell, String kind) throws Exception {
    assertThat(csv("k,v\na," + cell + "\n", "#text=v")).endsWith("a|" + cell);
    assertThat(warnings).isEmpty();
    assertThat(csv("k,v\na," + cell + "\n", "")).endsWith("a|" + cell);
    assertThat(warnings).hasSize(kind == null ? 0 : 1).allMatch(text -> text.contains(kind));
  }

  @Test
  void jsonThatMixesScalarsIsTextAndNumbersInStringsAreNoted() throws Exception {
    String albums = "[{\"name\":21,\"sold\":\"3,100\",\"key\":\"007\"},{\"name\":\"Blue\"}]";
    List<String> table =
        List.of("name VARCHAR|sold VARCHAR|key VARCHAR", "21|3,100|007", "Blue|null|null");
    assertThat(json(albums, "#text=name,SOLD")).isEqualTo(table);
    assertThat(warnings).isEmpty();
    assertThat(json(albums, "")).isEqualTo(table);
    assertThat(warnings).hasSize(2).last().asString().contains("numbers in strings", "text=sold");
    assertThat(json("[{\"v\":1},{\"v\":[2]}]", "")).startsWith("v JSON");
    assertThatThrownBy(() -> json(albums, "#text=year")).hasMessageContaining("no column 'year'");
  }

  @Test
  void anOptionReachesRowsInsideAJsonObject() throws Exception {
    String answer =
        """
        {"links": [{"to": "next"}], "tags": ["a", "b"],
         "body": {"v1.items": [{"id": 1, "at": "2024-01-31T12:00:00"}, {"id": "x"}]}}""";
    assertThat(json(answer, "")).hasSize(2);
    assertThat(warnings).singleElement().asString().contains("the 2 in", "#rows=body.v1.items'");
    assertThat(json(answer, "#rows=body.v1.items"))
        .containsExactly("id VARCHAR|at TIMESTAMP", "1|2024-01-31 12:00:00", "x|null");
    assertThat(json(answer, "#rows=tags")).containsExactly("tags VARCHAR", "a", "b");
    assertThatThrownBy(() -> json(answer, "#rows=body.items"))
        .hasMessageContaining("no key 'items' among [v1.items]");
  }

  @Test
  void anAmbiguityNamesItsColumnAndTheOptionThatSettlesIt() throws Exception {
    String dates = "n,due\n1,03/04/2024\n2,05/06/2024\n";
    assertAmbiguous(dates, "due", "line 2", "'t.csv#dates=dmy'", "'t.csv#dates=mdy'");
    assertThat(csv(dates, "#dates=dmy")).contains("1|2024-04-03");
    assertThat(csv(dates, "#dates=mdy")).contains("1|2024-03-04");
    String amounts = "n,sum\n1,\"1,250\"\n";
    assertAmbiguous(amounts, "sum", "1250 with 't.csv#decimal=.'", "'t.csv#decimal=,'");
    assertThat(csv(amounts, "#decimal=.")).contains("1|1250");
    assertThat(csv(amounts, "#decimal=,")).contains("1|1.25");
    assertAmbiguous("n;sum\n1;1.250\n", "line 2");
  }

  @Test
  void anotherColumnSettlesAnAmbiguity() throws Exception {
    assertThat(csv("a;b\n2,5;1.250\n", "")).contains("2.5|1250");
    assertThat(csv("a,b\n2.5,\"1,250\"\n", "")).contains("2.5|1250");
    assertThat(csv("a,b\n13/01/2024,03/04/2024\n", "")).contains("2024-01-13|2024-04-03");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "1.5 | DOUBLE | 1.5 |",
        "007 | VARCHAR | 007 | zeros",
        "about 5 | VARCHAR | about 5 | 'about 5' on line 30002",
        "n/a | BIGINT | null | has NULL for 'n/a'",
        "$5 | BIGINT | 5 | without the $",
        "12345678901234567890 | HUGEINT | 12345678901234567890 |",
      },
      quoteCharacter = '"')
  void anOddityOnTheLastLineIsSeen(String cell, String type, String value, String warning)
      throws Exception {
    List<String> table = csv("k,n\n" + "a,12\n".repeat(30_000) + "z," + cell, "");
    assertThat(table).hasSize(30_002).startsWith("k VARCHAR|n " + type).endsWith("z|" + value);
    assertThat(warnings).hasSize(warning == null ? 0 : 1).allMatch(text -> text.contains(warning));
  }

  @Test
  void noRowIsLostToBadStructure() throws Exception {
    assertRefused("a,b\n1,2\n3,4\n5,6,7\n", "", "line 4 has 3 fields", "'t.csv#skip=4'");
    assertThat(csv("a,b\n1,2\n3,4\n5,6,7\n", "#skip=4")).hasSize(3);
    assertRefused("a,b\n1,\"x\n2,y\n", "", "line 2 never closes");
    assertRefused("a,b\n1,\"x\n2,\"y\"\n", "", "opens on line 2");
    assertThat(csv("a,b\n1,5\" nail\n2,\"Big\" Jim\n3\n", ""))
        .endsWith("1|5\" nail", "2|\"Big\" Jim", "3|null");
    assertThat(warnings).singleElement().asString().contains("line 4 has fewer");
  }

  @Test
  void aTotalIsLeftOutOnlyIfItAddsUp() throws Exception {
    assertThat(csv("firm,n\nBP,2\nEni,3\nTotal,5\n", "")).hasSize(3);
    assertThat(csv("firm,n\nBP,2\nEni,3\nTotal,5\n", "#totals=keep")).hasSize(4);
    assertThat(csv("firm,n\nBP,2\nEni,3\nTotal,40\n", "")).hasSize(4);
    assertThat(csv("firm,n\nBP,2\nEni,3\nAccount Total,5\n", "")).hasSize(3);
    assertThat(warnings).hasSize(3);
  }

  @Test
  void oneOptionLeavesAFooterOut() throws Exception {
    String content = "firm,n\nBP,2\nEni,3\n\nNot advice\nPage one\n";
    assertThat(csv(content, "")).hasSize(5);
    assertThat(warnings).singleElement().asString().contains("'t.csv#skip=5,6'");
    assertThat(csv(content, "#skip=5,6")).hasSize(3);
  }

  @Test
  void timesBooleansAndLookalikes() throws Exception {
    assertThat(csv("a,b,c,d\n31/1/2024 2:30 PM,2024-01-31T12:00:00+05:30,9:05,TRUE\n", ""))
        .endsWith("2024-01-31 14:30:00|2024-01-31 06:30:00+00|09:05:00|true");
    assertThat(csv("a,b,c,d,e\n1.2.10,+4915112345678,NA,5²,2023-02-29\n", ""))
        .endsWith("1.2.10|+4915112345678|NA|5²|2023-02-29");
  }

  @Test
  void serialDatesStayNumbersWithAWarning() throws Exception {
    assertThat(csv("Order date,update\n45322,45322\n", "")).endsWith("45322|45322");
    assertThat(warnings).singleElement().asString().contains("\"Order date\"", "1899-12-30");
  }

  @Test
  void optionsAreChecked() throws Exception {
    assertThat(csv("a,b\n1,-99\n2,5\n", "#text=A&missing=-99"))
        .containsExactly("a VARCHAR|b BIGINT", "1|null", "2|5");
    assertRefused(CLEAN, "#date=dmy", "no option 'date'", "dates");
    assertRefused(CLEAN, "#dates=ymd", "dmy or mdy");
    assertRefused(CLEAN, "#text=town", "no column 'town'");
    assertRefused(CLEAN, "#encoding=klingon", "no encoding");
    assertRefused("", "", "nothing in it");
    assertThatThrownBy(() -> read("gone.csv")).hasMessageContaining("gone.csv: no such file");
  }

  @Test
  void namesStayText() throws Exception {
    Files.createDirectory(folder.resolve("k=v"));
    Files.writeString(folder.resolve("k=v/it's [1] #2.csv"), "\"a'\"\"b\",c\n1,2\n");
    assertThat(read("k=v/it's [1] #2.csv")).containsExactly("a'\"b BIGINT|c BIGINT", "1|2");
    assertThat(FileNames.alias("in/sales.xlsx#sheet=a/b.c")).isEqualTo("sales");
    assertThat(FileNames.isFile("sales")).isFalse();
  }

  @Test
  void wildcardsJoinFilesByColumnName() throws Exception {
    Files.writeString(folder.resolve("p1.csv"), "a,b\n1,2\n");
    Files.writeString(folder.resolve("p2.csv"), "b;a\nx;3\n");
    assertThat(read("p*.csv")).containsExactly("a BIGINT|b VARCHAR", "1|2", "3|x");
    assertThat(warnings).singleElement().asString().contains("p2.csv", "\"b\"");
  }

  @Test
  void aRolledBackCopyIsMadeAgain() throws Exception {
    Shared.DATABASE.execute("BEGIN");
    List<String> table = csv("a;b\n1,5;2\n", "");
    Shared.DATABASE.execute("ROLLBACK");
    assertThat(read("t.csv")).isEqualTo(table);
  }

  @Test
  void parquetAndJson() throws Exception {
    Files.writeString(folder.resolve("t.csv"), CLEAN);
    for (String name : List.of("t.parquet", "t.json")) {
      String target = Sql.string(folder.resolve(name).toString());
      Shared.DATABASE.execute("COPY (FROM " + expression("t.csv") + ") TO " + target);
      assertThat(read(name)).isEqualTo(TABLE);
    }
    Files.writeString(folder.resolve("u.json"), Files.readString(folder.resolve("t.json")), UTF_16);
    assertThat(read("u.json")).isEqualTo(TABLE);
    Files.writeString(
        folder.resolve("late.jsonl"),
        "{\"n\":1}\n".repeat(30_000) + "{\"n\":1.5,\"d\":\"03-04-2024\"}");
    assertThat(read("late.jsonl")).startsWith("n DOUBLE|d VARCHAR").endsWith("1.5|03-04-2024");
    assertThat(warnings).singleElement().asString().contains("\"d\" has dates");
    Files.writeString(folder.resolve("v.json"), "[{\"at\": \"2024-01-31T12:00:00+05:30\"}]");
    assertThat(read("v.json")).endsWith("2024-01-31 06:30:00+00");
  }

  @ParameterizedTest
  @ValueSource(strings = {"t.parquet", "t.json", "t.xlsx", "t.xls"})
  void aDamagedFileIsNamed(String name) throws Exception {
    Files.writeString(folder.resolve(name), "{\"not\": a workbook");
    assertThatThrownBy(() -> read(name))
        .isInstanceOf(DataFileException.class)
        .hasMessageStartingWith(name + ": ");
  }

  @Test
  void workbooks() throws Exception {
    try (OutputStream out = Files.newOutputStream(folder.resolve("t.xlsx"));
        Workbook book = new Workbook(out, "test", "1.0")) {
      book.newWorksheet("Notes").value(0, 0, "Exported by hand");
      Worksheet sheet = book.newWorksheet("P&L");
      sheet.value(0, 1, "Prices");
      List<String> names = List.of("key", "city", "price", "day");
      for (int i = 0; i < names.size(); i++) {
        sheet.value(2, i + 1, names.get(i));
      }
      sheet.value(3, 1, 123);
      sheet.style(3, 1).format("00000").set();
      sheet.value(3, 2, "Zürich ");
      sheet.value(3, 3, 1250.5);
      sheet.value(3, 4, LocalDate.of(2024, 1, 31));
      sheet.style(3, 4).format("d/m/yy").set();
      sheet.value(5, 1, "00456");
      sheet.value(5, 2, "Évora");
      sheet.value(5, 3, "-3.25");
      sheet.value(5, 4, "4 Mar 2024");
    }
    assertThat(read("t.xlsx")).isEqualTo(TABLE);
    assertThat(warnings).hasSize(2).first().asString().contains("sheet 'P&L'");
    assertThat(read("t.xlsx#sheet=p&l&header=3")).isEqualTo(TABLE);
    assertThatThrownBy(() -> read("t.xlsx#sheet=Q1")).hasMessageContaining("[Notes, P&L]");
  }
}
