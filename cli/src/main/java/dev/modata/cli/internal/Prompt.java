package dev.modata.cli.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;

/** Where the shell's input comes from: a terminal, or a pipe. */
interface Prompt extends AutoCloseable {
  /** Returns the next whole entry, or nothing at the end. Completion offers the given tables. */
  Optional<String> read(Supplier<Map<String, List<String>>> columnsByTable);

  /** Says what Ctrl-C does while an entry runs. From a pipe it ends the process, as ever. */
  default void onInterrupt(Runnable action) {}

  default boolean isTerminal() {
    return false;
  }

  @Override
  default void close() {}

  static Prompt open(Console console) {
    try {
      if (Boolean.getBoolean("modata.interactive")) {
        return new TerminalPrompt();
      }
    } catch (IOException failure) {
      console.tell(
          "warning: no line editing, since the terminal cannot be set up: " + failure.getMessage());
    }
    BufferedReader in = new BufferedReader(new InputStreamReader(console.in(), UTF_8));
    return unused -> readEntry(in);
  }

  private static Optional<String> readEntry(BufferedReader in) {
    StringBuilder entry = new StringBuilder();
    try {
      for (String line = in.readLine(); line != null; line = in.readLine()) {
        entry.append(line).append('\n');
        boolean mayEnd =
            line.contains(";") || line.contains("*/") || entry.length() == line.length() + 1;
        if (mayEnd && isWhole(entry.toString())) {
          break;
        }
      }
    } catch (IOException failure) {
      throw new Failure(Exit.BAD_INPUT, "standard input cannot be read: " + failure.getMessage());
    }
    return entry.isEmpty() ? Optional.empty() : Optional.of(entry.toString());
  }

  /** An entry is a dot command, or SQL that ends in a semicolon outside quotes and comments. */
  static boolean isWhole(String entry) {
    char last = ';';
    int at = 0;
    while (at < entry.length()) {
      char c = entry.charAt(at);
      if (entry.startsWith("--", at)) {
        int end = entry.indexOf('\n', at);
        at = end < 0 ? entry.length() : end;
        continue;
      }
      String closer =
          entry.startsWith("/*", at)
              ? "*/"
              : entry.startsWith("$$", at) ? "$$" : c == '\'' || c == '"' ? String.valueOf(c) : "";
      int end = closer.isEmpty() ? at + 1 : entry.indexOf(closer, at + closer.length());
      if (end < 0) {
        last = c;
        break;
      }
      last = Character.isWhitespace(c) || closer.equals("*/") ? last : c;
      at = end + closer.length();
    }
    return last == ';' || entry.stripLeading().startsWith(".");
  }
}
