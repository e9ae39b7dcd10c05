package dev.modata.cli.internal;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Supplier;
import org.jline.reader.Candidate;
import org.jline.reader.EOFError;
import org.jline.reader.EndOfFileException;
import org.jline.reader.LineReader;
import org.jline.reader.LineReaderBuilder;
import org.jline.reader.ParsedLine;
import org.jline.reader.UserInterruptException;
import org.jline.reader.impl.DefaultParser;
import org.jline.terminal.Terminal;
import org.jline.terminal.TerminalBuilder;

/** Line editing by JLine, with history, entries of several lines, and completion. */
final class TerminalPrompt implements Prompt {
  private static final List<String> KEYWORDS =
      List.of(
          "ASSERT",
          "CREATE",
          "DECLARE",
          "EXISTS",
          "FROM",
          "INSERT",
          "MAXIMIZE",
          "MINIMIZE",
          "PICK",
          "SELECT",
          "SOLVE",
          "TABLE",
          "WHERE");

  private final Terminal terminal;
  private final LineReader reader;
  private Supplier<Map<String, List<String>>> tables = Map::of;

  TerminalPrompt() throws IOException {
    terminal = TerminalBuilder.builder().system(true).dumb(true).build();
    String history = System.getenv("MODATA_HISTORY");
    reader =
        LineReaderBuilder.builder()
            .terminal(terminal)
            .parser(new SqlWords().quoteChars(new char[0]).escapeChars(new char[0]))
            .completer((unused, line, candidates) -> complete(line, candidates))
            .variable(
                LineReader.HISTORY_FILE,
                history != null
                    ? Path.of(history)
                    : Path.of(System.getProperty("user.home"), ".modata_history"))
            .variable(LineReader.SECONDARY_PROMPT_PATTERN, "   ...> ")
            .option(LineReader.Option.CASE_INSENSITIVE, true)
            .option(LineReader.Option.DISABLE_EVENT_EXPANSION, true)
            .build();
  }

  /** Splits at punctuation, and asks for another line while the entry is not whole. */
  private static final class SqlWords extends DefaultParser {
    @Override
    public ParsedLine parse(String line, int cursor, ParseContext context) {
      if (context == ParseContext.ACCEPT_LINE && !Prompt.isWhole(line)) {
        throw new EOFError(-1, cursor, "unfinished");
      }
      return super.parse(line, cursor, context);
    }

    @Override
    public boolean isDelimiterChar(CharSequence line, int position) {
      char c = line.charAt(position);
      return !Character.isLetterOrDigit(c) && c != '_' && c != '"' && !(c == '.' && position == 0);
    }
  }

  private void complete(ParsedLine line, List<Candidate> candidates) {
    Set<String> words = new TreeSet<>(line.word().startsWith(".") ? Shell.COMMANDS : KEYWORDS);
    tables
        .get()
        .forEach(
            (table, columns) -> {
              words.add(asWritten(table));
              columns.forEach(column -> words.add(asWritten(column)));
            });
    words.forEach(
        word ->
            candidates.add(
                new Candidate(word, TableOutput.shown(word), null, null, null, null, false)));
  }

  private static String asWritten(String name) {
    return name.matches("[\\p{L}_][\\p{L}\\d_]*") ? name : '"' + name.replace("\"", "\"\"") + '"';
  }

  @Override
  public Optional<String> read(Supplier<Map<String, List<String>>> columnsByTable) {
    tables = columnsByTable;
    try {
      return Optional.of(reader.readLine("modata> "));
    } catch (UserInterruptException abandoned) {
      return Optional.of("");
    } catch (EndOfFileException end) {
      return Optional.empty();
    }
  }

  @Override
  public void onInterrupt(Runnable action) {
    terminal.handle(Terminal.Signal.INT, signal -> action.run());
  }

  @Override
  public boolean isTerminal() {
    return true;
  }

  @Override
  public void close() {
    try {
      terminal.close();
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }
}
