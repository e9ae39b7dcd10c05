package dev.modata.sql.internal.files;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.StringJoiner;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Where the fast path takes a file, the general loader must read the same and warn of nothing. */
class PlainCsvTest {
  private static final String[][] KINDS = {
    {"0", "7", "-12", "450", "", "\"33\"", "-0", "123456789012345678"},
    {"1.5", "-0.25", "3", "1.250", "1e5", "2.5E-03", "", "0.1000000000000000055"},
    {"2024-02-29", "1999-12-31", "", "\"0001-01-01\""},
    {"2024-02-29 23:59:59", "2024-01-01T00:00:00.25", "2023-05-06", ""},
    {"true", "FALSE", "True", ""},
    {
      "oak",
      "\"a,b;c\"",
      "\"say \"\"hi\"\"\"",
      "Zürich",
      "\"two\nlines\"",
      "\"\"",
      "#1",
      "a\\",
      "NA"
    },
    {""},
  };
  private static final String[] ODDITIES = {
    "007",
    " 5",
    "5 ",
    "1.5",
    "x",
    "n/a",
    "2023-02-29",
    "2024-01-01 24:00:00",
    "1e999",
    "5\"",
    "-",
    "1.",
    ".5",
    "+5",
    "e\u0301",
    "\u00A0a",
    "1,2",
    "\n",
    "\r",
    "\r\n",
    "Total",
    "1_000",
    "0x1F",
    "\"a\"b",
    "\"open",
    "12345678901234567890",
    "\"a\r\nb\"",
    "a\0b",
    "\t",
    "1e",
    "-e5",
    "2024-1-2"
  };

  @TempDir Path folder;

  @Test
  void agreesWithTheGeneralLoader() throws Exception {
    int files = Integer.getInteger("files", 300);
    int plain = 0;
    for (int seed = 0; seed < files; seed++) {
      Random random = new Random(seed * 7919L);
      String content = randomFile(random);
      plain += agrees(content, 1 + random.nextInt(3)) ? 1 : 0;
    }
    assertThat(plain).isBetween(files / 4, files * 3 / 4);
  }

  @Test
  void carriesRecordsAcrossBuffersAndParts() throws Exception {
    String content = "n,note\r\n" + "12345,\"a\nquoted\nnote\"\r\n".repeat(30_000);
    for (int parts = 1; parts <= 3; parts++) {
      assertThat(agrees(content, parts)).isTrue();
    }
    assertThat(agrees(content + "012,x\r\n", 2)).isFalse();
  }

  @Test
  void takesWordsThatFirstAppearLate() throws Exception {
    String content = "n,note\n" + "1,\n".repeat(200) + "2,late\n3,NA\n4,later\n5,last\n6,7\n";
    assertThat(agrees(content, 1)).isTrue();
  }

  private boolean agrees(String content, int parts) throws Exception {
    Path path = Files.writeString(Files.createTempFile(folder, "t", ".csv"), content);
    List<String> warnings = new ArrayList<>();
    FileReference file = FileReference.parse("t.csv", warnings::add);
    TextFile text = new TextFile(file, path);
    CsvLines lines = CsvLines.of(file, text);
    Layout layout;
    try {
      layout = new Layout(file, lines);
    } catch (DataFileException refused) {
      return false;
    }
    Optional<String> fast =
        new PlainCsv(path, text.markLength(), lines.separator(), layout).tableExpression(parts);
    if (fast.isPresent()) {
      warnings.clear();
      String general =
          new TableLoader(Shared.DATABASE, file, lines, layout, lines.separator() == ';')
              .load("twin")
              .guarded(file, column -> false);
      List<String> expected = Shared.dump(general);
      Shared.DATABASE.execute("DROP TABLE twin");
      assertThat(Shared.dump(fast.get())).as(content).isEqualTo(expected);
      assertThat(warnings).as(content).isEmpty();
    }
    return fast.isPresent();
  }

  private static String randomFile(Random random) {
    String separator = String.valueOf(",,,;\t".charAt(random.nextInt(5)));
    String ending = random.nextInt(3) == 0 ? "\r\n" : "\n";
    int[] kinds = random.ints(1 + random.nextInt(4), 0, KINDS.length).toArray();
    int rows = random.nextInt(8) == 0 ? 130 : random.nextInt(7);
    int blankRows = rows > 100 && random.nextBoolean() ? 110 : 0;
    int oddCell = random.nextInt(2 * kinds.length * (rows + 1));
    StringJoiner file = new StringJoiner(ending, random.nextInt(8) == 0 ? "\uFEFF" : "", "");
    for (int row = 0; row <= rows; row++) {
      StringJoiner line = new StringJoiner(separator);
      for (int column = 0; column < kinds.length; column++) {
        String[] choices = oddCell-- == 0 ? ODDITIES : KINDS[kinds[column]];
        boolean name = row == 0 && oddCell != -1;
        String cell = column > 0 && row < blankRows ? "" : choices[random.nextInt(choices.length)];
        line.add(name ? "c" + column : cell);
      }
      file.add(line.toString());
    }
    return file + ending.repeat(random.nextInt(3));
  }
}
