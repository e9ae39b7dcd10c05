package dev.modata.sql;

import java.io.BufferedInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Collections;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.zip.GZIPInputStream;

/** The text of a model, the folder that its file names are relative to, and its parameters. */
public final class Script {
  /** A byte of a script takes up to about 64 as tokens. */
  private static final int LARGEST = (int) Math.min(Runtime.getRuntime().maxMemory() / 64, 1 << 30);

  private final String name;
  private final String text;
  private final Path folder;
  private final Map<String, Object> parameters;

  private Script(String name, String text, Path folder, Map<String, Object> parameters) {
    this.name = name;
    this.text = text;
    this.folder = folder;
    this.parameters = Collections.unmodifiableMap(parameters);
  }

  /** Returns a script whose file names are relative to the working folder. */
  public static Script of(String text) {
    return of("script", text, Path.of(""));
  }

  /** Returns a script that errors call by the given name. */
  public static Script of(String name, String text, Path folder) {
    String unmarked = text.startsWith("\uFEFF") ? text.substring(1) : text;
    return new Script(name, unmarked, folder.toAbsolutePath(), Map.of());
  }

  /**
   * Reads a file in UTF-8, in UTF-16 with a byte-order mark, or else in Windows-1252. It may be
   * compressed with gzip.
   *
   * @throws ScriptException if the file cannot be read, or is larger than a 64th of the heap
   */
  public static Script read(Path file) {
    try (InputStream in = opened(file)) {
      byte[] bytes = in.readNBytes(LARGEST + 1);
      if (bytes.length > LARGEST) {
        String reason =
            "the script is larger than "
                + (LARGEST >> 10)
                + " KB, the most that fits the Java heap";
        String hint = "Move its rows to a CSV or Parquet file, or give Java more memory.";
        throw new ScriptException(file.toString(), 1, 1, "", 0, reason, hint);
      }
      return of(file.toString(), decode(bytes), file.toAbsolutePath().resolveSibling(""));
    } catch (IOException failure) {
      String reason =
          failure instanceof NoSuchFileException
              ? "there is no such file"
              : failure instanceof AccessDeniedException
                  ? "there is no permission to read the file"
                  : failure instanceof EOFException
                      ? "the compressed file is cut short"
                      : "the file cannot be read: " + failure.getMessage();
      throw new ScriptException(file.toString(), 1, 1, "", 0, reason, "");
    }
  }

  private static InputStream opened(Path file) throws IOException {
    InputStream in = new BufferedInputStream(Files.newInputStream(file));
    try {
      in.mark(2);
      boolean compressed = (in.read() | in.read() << 8) == GZIPInputStream.GZIP_MAGIC;
      in.reset();
      return compressed ? new GZIPInputStream(in) : in;
    } catch (IOException unreadable) {
      in.close();
      throw unreadable;
    }
  }

  private static String decode(byte[] bytes) {
    int mark = bytes.length < 2 ? 0 : (bytes[0] & 0xFF) << 8 | (bytes[1] & 0xFF);
    if (mark == 0xFEFF || mark == 0xFFFE) {
      return new String(bytes, StandardCharsets.UTF_16);
    }
    try {
      return StandardCharsets.UTF_8.newDecoder().decode(ByteBuffer.wrap(bytes)).toString();
    } catch (CharacterCodingException notUtf8) {
      return new String(bytes, Charset.forName("windows-1252"));
    }
  }

  /**
   * Binds {@code $name} to a value, which is never read as SQL.
   *
   * @param value a {@code String}, {@code Boolean}, {@code Number}, {@code LocalDate} or {@code
   *     LocalDateTime}
   */
  public Script withParameter(String name, Object value) {
    return withParameters(Map.of(name, value));
  }

  /** Binds many parameters, each as {@link #withParameter} does. */
  public Script withParameters(Map<String, ?> values) {
    Map<String, Object> more = new HashMap<>(parameters);
    values.forEach(
        (key, value) -> more.put(key.toLowerCase(Locale.ROOT), Objects.requireNonNull(value)));
    return new Script(name, text, folder, more);
  }

  /** Returns the name by which errors call the script. */
  public String name() {
    return name;
  }

  /** Returns the statements. */
  public String text() {
    return text;
  }

  /** Returns the folder that file names are relative to. */
  public Path folder() {
    return folder;
  }

  /** Returns the parameters' values by their names in lower case. */
  public Map<String, Object> parameters() {
    return parameters;
  }
}
